from tests.api.conftest import api, sqlite_api  # noqa: F401
from tests.support.cluster import cluster, database  # noqa: F401
