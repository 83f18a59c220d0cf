import importlib
import pkgutil
import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import CheckConstraint, inspect, text

from cyclecut import storage
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable, StorageError
from cyclecut.storage.models import Base

OPEN_ON_CUE = """
import sys, alembic.command
from cyclecut.storage.database import Database
print(flush=True)
sys.stdin.readline()
print(Database(sys.argv[1]).id)
"""


# SQLite cannot reflect the index on the start of a name; PostgreSQL compares it.
@pytest.mark.filterwarnings("ignore:.*expression-based index")
def test_the_migrations_give_the_models_schema(database):
    for module in pkgutil.walk_packages(storage.__path__, f"{storage.__name__}."):
        importlib.import_module(module.name)
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Base.metadata) == []
        for table in Base.metadata.sorted_tables:
            made = {
                check["name"] for check in inspect(connection).get_check_constraints(table.name)
            }
            assert made == {c.name for c in table.constraints if isinstance(c, CheckConstraint)}


def test_processes_that_start_together_migrate_once(database_url):
    command = [sys.executable, "-c", OPEN_ON_CUE, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    starters = [subprocess.Popen(command, **pipes) for _ in range(3)]
    for starter in starters:
        starter.stdout.readline()
    for starter in starters:
        starter.stdin.write(b"\n")
        starter.stdin.flush()
    ids = {starter.communicate()[0] for starter in starters}
    assert [starter.returncode for starter in starters] == [0, 0, 0]
    assert len(ids) == 1


def test_a_database_from_a_later_release_is_refused(database, database_url):
    with database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StorageError, match=r"schema 9999.*upgrade cyclecut"):
        Database(database_url)


@pytest.mark.parametrize("url", ["nonsense", "mysql://me:sesame@127.0.0.1/x", "sqlite://"])
def test_an_unusable_url_is_refused_without_repeating_it(url):
    with pytest.raises(StorageError, match="must look like") as refusal:
        Database(url)
    assert "sesame" not in str(refusal.value)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("my notes\n" * 500)
    with pytest.raises(DatabaseUnavailable, match="not a database"):
        Database(f"sqlite:///{path}")
    assert path.read_text() == "my notes\n" * 500
