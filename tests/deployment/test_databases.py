"""Databases as operators have them: behind a pooler, in an old encoding, with too few rights."""

import json
import random
import sqlite3

import psycopg
import pytest

from cyclecut.storage.database import Database
from cyclecut.storage.errors import StorageError
from tests.api.harness import open_api
from tests.support.service import Service, cyclecut, environment
from tests.support.surroundings import PgBouncer
from tests.support.workloads import quick_graphs


def test_the_service_works_through_pgbouncer_in_transaction_mode(tmp_path, postgres_server):
    direct = postgres_server.new_database()
    with PgBouncer(postgres_server) as pooler:
        url = direct.replace(f":{postgres_server.port}/", f":{pooler.port}/")
        with Service(tmp_path, workers=2, CYCLECUT_DATABASE_URL=url) as service:
            for _ in range(8):
                job = service.wait(service.submit(b"\n".join(quick_graphs(500)))["id"])
                assert job["counts"]["optimal"] == 500
            assert service.http.get("/v1/export").text.count("\n") == 4000
        assert '"error"' not in service.log.read_text()
        with psycopg.connect(url, autocommit=True, prepare_threshold=None) as other_program:
            settings = {other_program.execute("SHOW lock_timeout").fetchone() for _ in range(6)}
        assert settings == {("0",)}


def test_a_job_with_a_name_that_latin1_lacks_ends(tmp_path, postgres_server):
    (tmp_path / "中.edges").write_text("甲 乙\n乙 é\né 甲\n甲 甲\n")
    settings = environment(tmp_path, CYCLECUT_DATABASE_URL=postgres_server.new_database("LATIN1"))
    done = cyclecut(settings, "run", "中.edges", "--json", cwd=tmp_path, timeout=45)
    result = json.loads(done.stdout)
    assert (result["source"], result["status"], result["fvs"]) == ("中.edges", "optimal", ["甲"])


@pytest.mark.parametrize("encoding", ["LATIN1", "WIN1251", "EUC_JP", "SQL_ASCII"])
def test_any_text_comes_back_and_is_found_in_any_encoding(tmp_path, postgres_server, encoding):
    generator = random.Random(encoding)
    pieces = ["a", "é", "ж", "中", "🙂", "\x1a", "u004e2d", "\x1au004e2d", "\uffff", "\\", "%", "€"]
    names = {"".join(generator.choices(pieces, k=generator.choice((1, 3, 150)))) for _ in range(40)}
    graphs = [{"graph": {"name": name}, "edges": [[name, name]]} for name in names]
    with open_api(postgres_server.new_database(encoding), tmp_path) as api:
        results = api.solve(*graphs, name="中é", tags=["🙂"])
        assert [(each["name"], *each["fvs"]) for each in results] == [
            (name, name) for name in names
        ]
        for result in results:
            assert api.read("/v1/results", name=result["name"], tag="🙂")["items"] == [result]
            assert api.read("/v1/stats", name=result["name"])["total"] == 1
        assert [job["tags"] for job in api.read("/v1/jobs", name="中é")["items"]] == [["🙂"]]


def test_text_that_the_encoding_has_is_stored_as_it_is(tmp_path, postgres_server):
    url = postgres_server.new_database("LATIN1")
    with open_api(url, tmp_path) as api:
        api.solve({"edges": [[1, 2]]}, name="café")
    with psycopg.connect(url) as connection:
        assert connection.execute("SELECT name FROM jobs").fetchall() == [("café",)]


@pytest.mark.parametrize("owner_came_first", [False, True])
def test_a_role_without_rights_gets_one_clear_line(tmp_path, postgres_server, owner_came_first):
    url = postgres_server.new_database()
    role = f"guest_of_{url.rpartition('/')[2]}"
    postgres_server.execute(f"CREATE ROLE {role} LOGIN")
    if owner_came_first:
        Database(url).close()
    settings = environment(tmp_path, CYCLECUT_DATABASE_URL=url.replace("postgres@", f"{role}@"))
    for arguments in (["run", "-"], ["serve", "--port", "0"], ["worker"]):
        done = cyclecut(settings, *arguments, input="Cr\n", timeout=45)
        (line,) = done.stderr.splitlines()
        assert (done.returncode, "USAGE and CREATE" in line) == (1, True)


def test_an_old_sqlite_gets_one_clear_line(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StorageError, match=r"needs 3\.35"):
        Database(f"sqlite:///{tmp_path}/cyclecut.db")
