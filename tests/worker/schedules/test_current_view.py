"""A schedule's current view, and edits to a schedule."""

import json
import random
import zipfile
from itertools import permutations

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations
from alembic.script import ScriptDirectory
from sqlalchemy import update

from cyclecut.storage import migration
from cyclecut.storage.models import ChunkRow
from cyclecut.storage.queue.chunks import claim_chunk
from cyclecut.storage.queue.removal import hide_expired_jobs
from cyclecut.storage.schedules.runs import start_manual_run
from cyclecut.worker.schedules.scheduler import Scheduler
from cyclecut.worker.settings import Settings
from tests.api.harness import open_api, refused
from tests.support.work import finish_jobs
from tests.worker.schedules.conftest import START

EDGES = {"Cr": 4, "C~": 6, "Bw": 3}


@pytest.fixture
def api(database_url, tmp_path):
    with open_api(database_url, tmp_path, settle_seconds=0) as api:
        api.post("/v1/schedules", json={"cron": "@yearly", "path": ".", "tags": ["set"]})
        yield api


def run(api, schedule=1):
    ran = Scheduler(Settings(data_dir=api.data_dir, settle_seconds=0), api.database).run_now(
        schedule
    )
    finish_jobs(api.database)
    return ran


def view(api, **query):
    results = api.read("/v1/results", schedule=1, limit=1000, **query)["items"]
    lines = api.get("/v1/export", params={"schedule": 1, **query}).text.splitlines()
    assert list(map(json.loads, lines)) == results
    assert api.read("/v1/stats", schedule=1)["total"] == len(results)
    return sorted((result["source"], result["index"], result["edges"]) for result in results)


def edit(api, **fields):
    answer = api.patch("/v1/schedules/1", json=fields)
    assert answer.status_code == 200, answer.text
    return answer.json()


def test_a_run_and_the_view_count_assumed_and_warned_results(api):
    (api.data_dir / "matrix.txt").write_text("0 1 1\n1 0 1\n1 1 0\n")
    (api.data_dir / "arcs.dot").write_text("digraph { a -> b }")
    run(api)
    last_run = api.read("/v1/schedules/1")["last_run"]
    for counts in last_run, api.read("/v1/jobs/1"), api.read("/v1/stats", schedule=1):
        assert (counts["assumed"], counts["warned"]) == (1, 2)


def test_a_union_is_always_of_all_its_parts(api):
    edit(api, union=True)
    (folder := api.data_dir / "parts").mkdir()
    (folder / "a.csv").write_text("source,target\na,b\n")
    (folder / "b.csv").write_text("source,target\nb,c\nc,d\n")
    assert run(api).files == 2 and view(api) == [("parts", 0, 3)]
    assert run(api).state == "skipped"
    (folder / "c.csv").write_text("source,target\nd,e\n")
    (folder / "d.part").write_text("source,target\ne,f\n")
    assert "d.part" in run(api).reason and view(api) == [("parts", 0, 3)]
    (folder / "d.part").rename(folder / "d.csv")
    assert run(api).files == 4 and view(api) == [("parts", 0, 5)]
    (folder / "a.csv").unlink()
    assert run(api).files == 3 and view(api) == [("parts", 0, 4)]


def change_a_file(folder, files, generator):
    """`files` has what the folder holds: for each file, the graphs under each source."""
    name = generator.choice(
        ["a.g6", "b.g6", "sub/a.g6", "c.zip", "é" * 100 + "/" + "n" * 120 + ".g6"]
    )
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    if name in files and generator.random() < 0.3:
        path.unlink()
        del files[name]
        return
    members = generator.sample(["/x.g6", "/y/z.g6", "/w.g6"], 2) if name == "c.zip" else [""]
    contents = {each: generator.choices(list(EDGES), k=generator.randint(1, 2)) for each in members}
    files[name] = {name + member: graphs for member, graphs in contents.items()}
    if name != "c.zip":
        path.write_text("\n".join(contents[""]))
        return
    with zipfile.ZipFile(path, "w") as archive:
        for member, graphs in contents.items():
            archive.writestr(member[1:], "\n".join(graphs))


def graphs_in(files):
    sources = [item for each in files.values() for item in each.items()]
    return sorted(
        (source, *each) for source, graphs in sources for each in enumerate(map(EDGES.get, graphs))
    )


def test_an_appended_line_counts_once(api):
    (api.data_dir / "set.g6").write_text("Cr\n" * 44)
    run(api)
    (api.data_dir / "set.g6").write_text("Cr\n" * 45)
    run(api)
    assert (len(view(api)), api.read("/v1/stats", tag="set")["total"]) == (45, 89)
    assert "no schedule 2" in refused(api.get("/v1/stats", params={"schedule": 2}), 404)


@pytest.mark.parametrize("all_files", [False, True])
def test_the_view_is_what_the_folder_holds(api, all_files):
    edit(api, all_files=all_files)
    api.post("/v1/schedules", json={"cron": "@yearly", "path": "."})
    generator, files = random.Random(all_files), {}
    for _ in range(25):
        for _ in range(generator.randint(0, 2)):
            change_a_file(api.data_dir, files, generator)
        run(api)
        run(api, schedule=2)
        hide_expired_jobs(api.database, 60, retention_seconds=0)
        assert view(api, sort=generator.choice(["input", "-input", "edges"])) == graphs_in(files)
        assert api.read("/v1/schedules/1")["files"] == len(files)
    assert len(api.read("/v1/jobs")["items"]) <= 2 * len(files)


def test_the_migration_finds_the_view_of_a_schedule_that_has_run(api):
    generator, files = random.Random(2), {}
    for _ in range(12):
        change_a_file(api.data_dir, files, generator)
        run(api)
    (api.data_dir / "waiting.g6").write_text("Cr")
    files["waiting.g6"] = {"waiting.g6": ["Cr"]}
    api.post("/v1/schedules/1/run")
    module = ScriptDirectory(str(migration._FOLDER)).get_revision("0004").module
    with (
        api.database.write() as connection,
        Operations.context(MigrationContext.configure(connection)),
    ):
        connection.exec_driver_sql("DROP TABLE schedule_sources")
        connection.exec_driver_sql("ALTER TABLE schedule_files DROP COLUMN present")
        module._create_sources()
        connection.exec_driver_sql("ALTER TABLE schedule_sources ADD COLUMN graphs BIGINT")
    finish_jobs(api.database)
    assert run(api).job is None
    assert view(api) == graphs_in(files)


def test_a_data_set_of_two_files_follows_a_change_to_either(api):
    (api.data_dir / "T_A.txt").write_text("1, 2\n2, 1\n3, 4\n4, 3\n")
    (api.data_dir / "T_graph_indicator.txt").write_text("1\n1\n1\n1\n")
    run(api)
    (api.data_dir / "T_graph_indicator.txt").write_text("1\n1\n2\n2\n")
    run(api)
    assert view(api) == [("T_A.txt", 0, 1), ("T_A.txt", 1, 1)]


def test_a_data_set_is_read_again_when_one_of_its_files_goes_or_returns(api):
    (api.data_dir / "T_A.txt").write_text("1, 2\n2, 1\n3, 4\n4, 3\n")
    (api.data_dir / "T_graph_indicator.txt").write_text("1\n1\n2\n2\n")
    whole = [("T_A.txt", 0, 1), ("T_A.txt", 1, 1)]
    run(api)
    for gone, left in permutations(["T_graph_indicator.txt", "T_A.txt"]):
        (api.data_dir / gone).rename(api.data_dir / ".away")
        assert run(api).files == 1 and view(api) == [(left, 0, None)]
        (api.data_dir / ".away").rename(api.data_dir / gone)
        with (api.data_dir / gone).open("a"):
            assert "still being written" in run(api).reason
        assert run(api).files == 2 and view(api) == whole
        assert run(api).job is None


def gaps(api):
    schedule = api.read("/v1/schedules/1")
    assert api.read("/v1/stats", schedule=1).get("notice") == schedule["notice"]
    keys = ("files_without_results", "sources_without_results", "files_being_solved", "out_of_date")
    found = {key: schedule[key] for key in keys if schedule[key]}
    assert bool(found) == bool(schedule["notice"])
    return found


@pytest.mark.parametrize("ending", ["cancel", "delete"])
def test_a_file_without_all_its_results_is_counted_named_and_taken_again(api, ending):
    for name, graphs in ("a", 3), ("b", 100_000), ("c", 1):
        (api.data_dir / f"{name}.g6").write_text("Cr\n" * graphs)
    job = api.post("/v1/schedules/1/run").json()["job"]
    assert gaps(api) == {"files_being_solved": 3}
    first = claim_chunk(api.database, "test", 60)
    api.database.write_at_once(update(ChunkRow).values(owner="other", lease_ends_at=1e12))
    mine = update(ChunkRow).where(ChunkRow.id <= first.chunk_id + 1)
    api.database.write_at_once(mine.values(owner=None, lease_ends_at=None))
    finish_jobs(api.database)
    assert 3 < api.read("/v1/stats", schedule=1)["total"] < 100_000
    assert gaps(api) == {"files_being_solved": 2}

    api.post(f"/v1/jobs/{job}/cancel") if ending == "cancel" else api.delete(f"/v1/jobs/{job}")
    lost = ["a.g6", "b.g6", "c.g6"][ending == "cancel" :]
    assert gaps(api) == {"files_without_results": len(lost), "sources_without_results": lost}
    assert run(api).files == len(lost)
    assert (gaps(api), api.read("/v1/stats", schedule=1)["total"]) == ({}, 100_004)


def test_a_retry_fills_the_gap_of_a_cancelled_union(api):
    edit(api, union=True)
    for name in "ab":
        (api.data_dir / f"{name}.csv").write_text(f"source,target\n{name},c\n")
    job = api.post("/v1/schedules/1/run").json()["job"]
    api.post(f"/v1/jobs/{job}/cancel")
    assert gaps(api)["files_without_results"] == 2
    assert api.read("/v1/schedules/1")["last_run"]["reason"] == "its job was cancelled"
    api.finish(api.post(f"/v1/jobs/{job}/retry"))
    assert (gaps(api), run(api).job) == ({}, None)


@pytest.mark.parametrize("change", [{"time_limit": 5}, {"strict": True}, {"path": "b*"}])
def test_the_view_is_out_of_date_from_an_edit_until_the_next_run(api, change):
    (api.data_dir / "a.g6").write_text("Cr")
    run(api)
    edit(api, name="renamed", priority=1)
    assert gaps(api) == {}
    edit(api, **change)
    assert gaps(api) == {"out_of_date": True}
    run(api)
    assert gaps(api) == {}


def test_an_edit_that_names_an_earlier_version_is_refused(api):
    version = {"If-Match": api.get("/v1/schedules/1").headers["etag"]}
    run(api)
    weak = {"If-Match": f"W/{version['If-Match']}"}
    assert api.patch("/v1/schedules/1", json={"priority": 1}, headers=weak).status_code == 200
    refused(api.patch("/v1/schedules/1", json={"priority": 2}, headers=version), 412)
    assert api.read("/v1/schedules/1")["priority"] == 1


def test_a_path_is_matched_as_a_run_would(api):
    for name in "a.g6", "b.g6", ".hidden":
        (api.data_dir / name).write_text("Cr")

    def match(path):
        return api.post("/v1/schedules/match", json={"path": path})

    assert match("*").json() == {"files": 2, "first": ["a.g6", "b.g6"], "others": []}
    assert match("in/*").json() == {"files": 0, "first": [], "others": ["a.g6", "b.g6"]}
    assert refused(match("../*"), 403).startswith("path: ")


def test_an_edit_changes_only_what_it_names(api):
    before = edit(
        api, name="sets", time_limit=5, analyses=["separators"], priority=3, columns="1,2"
    )
    assert before["options"] == {
        "directed": False,
        "time_limit": 5,
        "memory_limit": 2 << 30,
        "only_chordal_bipartite": False,
        "analyses": ["separators"],
        "keep": [],
        "delete": [],
        "max_sets": None,
        "invariants": False,
        "store_where": None,
        "arcs": False,
        "ignore_loops": False,
        "choose_from": [],
        "vertex_weights": [],
    }
    assert edit(api) == before
    assert edit(api, tags=["b", "a"], name=None) == before | {"tags": ["a", "b"], "name": None}
    assert edit(api, cron="* * * * *")["next_run_at"] < before["next_run_at"]
    assert edit(api, paused=True)["next_run_at"] is edit(api, cron="@daily")["next_run_at"] is None

    before = api.read("/v1/schedules/1")
    for fields, status in (
        ({"cron": "nightly"}, 422),
        ({"cron": None}, 422),
        ({"priority": 101}, 422),
        ({"format": "graph6"}, 422),
        ({"colour": "red"}, 422),
        ({"path": "../outside"}, 403),
    ):
        refused(api.patch("/v1/schedules/1", json={"name": "changed", **fields}), status)
    assert api.read("/v1/schedules/1") == before


def test_new_options_take_every_file_again(api):
    (api.data_dir / "a.g6").write_text("C~")
    run(api)
    edit(api, priority=1, tags=["new"])
    assert run(api).job is None
    edit(api, only_chordal_bipartite=True)
    assert api.read(f"/v1/jobs/{run(api).job}")["tags"] == ["new"]
    assert [each["status"] for each in api.read("/v1/results", schedule=1)["items"]] == ["skipped"]

    start_manual_run(api.database, 1, START, 60)
    assert "reading" in refused(api.patch("/v1/schedules/1", json={"time_limit": 1}), 409)
