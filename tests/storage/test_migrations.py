import importlib
import pkgutil
import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import CheckConstraint, inspect, text

from cyclecut import storage
from cyclecut.formats import ReadOptions
from cyclecut.storage import migration
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable, StorageError
from cyclecut.storage.models import Base
from cyclecut.storage.queue.jobs import get_job
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.statistics import result_statistics
from cyclecut.storage.schedules.definitions import get_schedule

# The three results of tally 5 differ only in that the second has a warning.
AT_REVISION_10 = """
INSERT INTO jobs (id, state, priority, options, total, optimal, created_at, finished_at)
    VALUES (1, 'done', 0, '{}', 3, 3, 0, 0);
INSERT INTO tallies (id, job_id, source, status, count) VALUES (5, 1, 'a', 'optimal', 3);
INSERT INTO results (id, job_id, tally_id, source_index, source, status, name, warnings) VALUES
    (1000000000, 1, 5, 0, 'a', 'optimal', 'first', NULL),
    (1000000001, 1, 5, 1, 'a', 'optimal', 'second', '["a warning"]'),
    (1000000002, 1, 5, 2, 'a', 'optimal', 'third', NULL);
INSERT INTO schedules (id, cron, timezone, path, format, columns, two_mode, options, tags, priority,
    all_files, created_at) VALUES (1, '', '', '', 'csv', 'é,2', TRUE, '{}', '[]', 0, FALSE, 0)
"""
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


def test_a_tally_is_split_by_warnings_and_a_schedule_keeps_its_reading(database_url):
    with Database(database_url, migrate=False) as database, database.write() as connection:
        migration.upgrade(connection, "0010")
        for statement in AT_REVISION_10.split(";"):
            connection.execute(text(statement))
    with Database(database_url) as database:
        for name, total, warned in (None, 3, 1), ("first", 1, 0), ("second", 1, 1):
            counts = result_statistics(database, ResultFilter(name=name))
            assert (counts.total, counts.warned) == (total, warned)
        assert get_job(database, 1).warned == 1
        assert get_schedule(database, 1).reading == ReadOptions("csv", "é,2", True)


def test_an_expression_finds_the_weights_and_bounds_of_older_results(database_url):
    changes = """
        UPDATE tallies SET fvs_size = 2;
        UPDATE results SET fvs_size = 2, certified = TRUE;
        UPDATE results SET fvs_weight = '2.5' WHERE name = 'first';
        UPDATE results SET certified = NULL WHERE name = 'third'"""
    with Database(database_url, migrate=False) as database, database.write() as connection:
        migration.upgrade(connection, "0010")
        for statement in f"{AT_REVISION_10};{changes}".split(";"):
            connection.execute(text(statement))
    with Database(database_url) as database:
        for where, total in ("fvs_weight > 2", 1), ("not certified", 1), ("lower_bound = 2", 3):
            assert result_statistics(database, ResultFilter(where=where)).total == total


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
