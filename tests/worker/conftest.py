from tests.support.cluster import cluster, database  # noqa: F401
