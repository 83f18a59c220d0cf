import pytest

from tests.api.harness import open_api


@pytest.fixture
def api(database_url, tmp_path):
    """On each database in turn."""
    with open_api(database_url, tmp_path) as api:
        yield api


@pytest.fixture
def sqlite_api(tmp_path):
    """For behaviour that the database has no part in."""
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path) as api:
        yield api
