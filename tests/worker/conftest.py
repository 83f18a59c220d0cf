from tests.api.conftest import api  # noqa: F401
from tests.support.cluster import cluster, database  # noqa: F401
