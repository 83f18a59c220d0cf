from tests.support.cluster import database  # noqa: F401
