"""`cyclecut backup` and `restore`, from each kind of database into each."""

import gzip
import shutil
import subprocess
import zlib
from contextlib import suppress

import pytest
from sqlalchemy import select

from cyclecut.storage.database import Database
from cyclecut.storage.models import Base
from cyclecut.storage.queue.chunks import claim_chunk
from tests.api.harness import SQUARE, open_api
from tests.support.service import COMMAND, Service, cyclecut, environment
from tests.support.work import finish_jobs
from tests.support.workloads import quick_graphs


@pytest.fixture(params=["sqlite", "postgresql"])
def target_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'new/cyclecut.db'}"
    return request.getfixturevalue("postgres_server").new_database("LATIN1")


@pytest.fixture(scope="module")
def backup_bytes(tmp_path_factory):
    home = tmp_path_factory.mktemp("backed-up")
    with open_api(f"sqlite:///{home}/cyclecut.db", home) as api:
        api.finish(api.upload(b"\n".join(quick_graphs(2000))))
    assert cyclecut(environment(home), "backup", home / "backup").returncode == 0
    return (home / "backup").read_bytes()


@pytest.fixture
def backup(backup_bytes, tmp_path):
    (tmp_path / "backup").write_bytes(backup_bytes)
    return tmp_path / "backup"


def on(url, tmp_path, *arguments, **options):
    return cyclecut(environment(tmp_path, CYCLECUT_DATABASE_URL=url), *arguments, **options)


def rows(url, *left_out):
    with Database(url) as database, database.read() as connection:
        return {
            name: sorted(map(repr, connection.execute(select(table))))
            for name, table in Base.metadata.tables.items()
            if name not in left_out
        }


def test_a_backup_restores_whole_into_either_database(database_url, target_url, tmp_path):
    with open_api(database_url, tmp_path, settle_seconds=0) as api:
        odd = {"nodes": [{"id": "中\0", "weight": 0.1}], "edges": [["中\0", "中\0"]]}
        api.solve(SQUARE, odd, {"edges": 7}, name="é中", tags=["a"], analyses=["separators"])
        (api.data_dir / "in.g6").write_text("Cr\n")
        api.post("/v1/schedules", json={"cron": "@daily", "path": "."})
        api.post("/v1/schedules/1/run")
        finish_jobs(api.database)
        api.upload(b"\n".join(quick_graphs(6000)), headers={"Idempotency-Key": "k"})
        assert claim_chunk(api.database, "a worker that will not be back", 3600)
        api.delete(f"/v1/jobs/{api.upload(b'Cr').json()['id']}")
        export = api.get("/v1/export", params={"certificates": True}).content

    said = "3 jobs with 6,004 graphs, and 1 schedule"
    assert said in on(database_url, tmp_path, "backup", tmp_path / "backup").stdout
    assert said in on(target_url, tmp_path, "restore", tmp_path / "backup").stdout

    assert rows(target_url, "installation", "chunks") == rows(
        database_url, "installation", "chunks"
    )
    with open_api(target_url, tmp_path) as api:
        assert api.get("/v1/export", params={"certificates": True}).content == export
        finish_jobs(api.database)
        assert api.read("/v1/jobs/3")["counts"]["optimal"] == 6000
        assert api.upload(b"Cr").json()["id"] == 5
        assert api.post("/v1/schedules", json={"cron": "@daily", "path": "."}).json()["id"] == 2


def test_a_backup_taken_while_a_job_runs_goes_on_to_the_same_end(database_url, tmp_path):
    with Service(tmp_path, CYCLECUT_DATABASE_URL=database_url) as service:
        job = service.submit(b"\n".join(quick_graphs(60_000)))
        taken = subprocess.run(
            [*COMMAND, "backup", "-"], env=service.environment, capture_output=True
        )
    other = environment(tmp_path / "other")
    subprocess.run([*COMMAND, "restore", "-"], env=other, input=taken.stdout, check=True)
    with open_api(f"sqlite:///{tmp_path}/other/cyclecut.db", tmp_path) as api:
        finish_jobs(api.database)
        assert api.read("/v1/stats", job=job["id"])["by_status"]["optimal"] == 60_000


def test_a_wrong_path_gives_no_backup_and_no_database(database_url, tmp_path):
    done = on(database_url, tmp_path, "backup", tmp_path / "backup")
    assert (done.returncode, "no cyclecut database" in done.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == []


def test_a_backup_replaces_no_file(backup, tmp_path):
    Database(f"sqlite:///{tmp_path}/cyclecut.db").close()
    before = backup.read_bytes()
    assert "exists" in cyclecut(environment(tmp_path), "backup", backup).stderr
    assert backup.read_bytes() == before


def test_restore_takes_only_an_empty_database(backup, target_url, tmp_path):
    Database(target_url).close()
    assert on(target_url, tmp_path, "restore", backup).returncode == 0
    before = rows(target_url)
    done = on(target_url, tmp_path, "restore", backup)
    assert (done.returncode, "not empty" in done.stderr, rows(target_url)) == (1, True, before)


def test_restore_leaves_the_database_of_another_program_alone(backup, target_url, tmp_path):
    with Database(target_url, migrate=False) as database, database.write() as connection:
        connection.exec_driver_sql("CREATE TABLE recipes (name TEXT)")
    assert "'recipes'" in on(target_url, tmp_path, "restore", backup).stderr


def with_a_harmful_bit_flipped(packed):
    """Some flips leave the content as it was, since one run of zeros is as good as another."""
    plain = gzip.decompress(packed)
    for place in range(5000, len(packed)):
        flipped = packed[:place] + bytes([packed[place] ^ 1]) + packed[place + 1 :]
        with suppress(zlib.error):
            if zlib.decompress(flipped[10:], wbits=-15) != plain:  # No header, and no checksum.
                return flipped
    raise AssertionError("no flip changes the content")


def test_a_damaged_backup_restores_nothing(backup, tmp_path):
    whole = backup.read_bytes()
    plain = gzip.decompress(whole)
    flipped = with_a_harmful_bit_flipped(whole)
    other = environment(tmp_path / "other")
    for content in (whole[:-3], flipped, plain[: len(plain) // 2], b"", b"PGDMP"):
        backup.write_bytes(content)
        done = cyclecut(other, "restore", backup)
        assert done.returncode == 1
        assert "damaged" in done.stderr or "not a file that" in done.stderr
    backup.write_bytes(plain)
    assert "2,000 graphs" in cyclecut(other, "restore", backup).stdout


@pytest.fixture(scope="module")
def killed_home(tmp_path_factory):
    """Its six jobs are only in the write-ahead log. Meanwhile it was restored while in use."""
    folder = tmp_path_factory.mktemp("killed")
    with Service(folder, workers=0) as service:
        for _ in range(6):
            service.submit(b"Cr")
        in_use = cyclecut(environment(folder / "copy"), "restore", service.home / "cyclecut.db")
        service.process.kill()
    return service.home, in_use


def test_a_database_that_is_in_use_restores_whole(killed_home):
    assert "6 jobs" in killed_home[1].stdout


@pytest.mark.parametrize("way", ["path", "link", "redirected", "without its index"])
def test_the_database_of_a_killed_service_restores_with_its_log(killed_home, tmp_path, way):
    database = shutil.copytree(killed_home[0], tmp_path / "old") / "cyclecut.db"
    log = database.with_name("cyclecut.db-wal")
    (tmp_path / "link").symlink_to(database)
    if way == "without its index":
        database.with_name("cyclecut.db-shm").unlink()
    before = database.read_bytes(), log.read_bytes()
    with database.open("rb") as file:
        given = {"link": tmp_path / "link", "redirected": "-"}.get(way, database)
        done = cyclecut(environment(tmp_path / "new"), "restore", given, stdin=file)
    assert (done.returncode, "6 jobs" in done.stdout, done.stderr) == (0, True, "")
    assert (database.read_bytes(), log.read_bytes()) == before


def test_a_database_that_comes_without_its_log_does_not_pass_for_whole(backup, tmp_path):
    (tmp_path / "plain.db").write_bytes(gzip.decompress(backup.read_bytes()))
    assert cyclecut(environment(tmp_path / "a"), "restore", backup).stderr == ""
    assert "-wal" in cyclecut(environment(tmp_path / "b"), "restore", tmp_path / "plain.db").stderr

    subprocess.run(["gzip", tmp_path / "plain.db"], check=True)
    (tmp_path / "plain.db-wal").touch()
    done = cyclecut(environment(tmp_path / "c"), "restore", tmp_path / "plain.db.gz")
    assert (done.returncode, "needs its write-ahead log" in done.stderr) == (1, True)
