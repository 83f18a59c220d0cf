"""The two promises, held against each folder of releases/: programs work, and data opens."""

import dataclasses
import json
import lzma
import pickle
import subprocess
import sys
import tarfile
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.client import Client
from cyclecut.solver import verify
from cyclecut.solver.json_codec import encode
from cyclecut.storage.database import Database
from cyclecut.storage.migration import is_current
from tests.api.harness import open_api
from tests.compatibility import samples
from tests.compatibility.questions import (
    SCHEDULED_FILE,
    ask,
    differences,
    exact,
    submit_keyed_job,
    submit_reusable_job,
)
from tests.compatibility.surface import public_objects, surface
from tests.support.service import Service, cyclecut, environment
from tests.support.work import finish_jobs

RELEASES = sorted(Path(__file__).with_name("releases").iterdir())
FIRST_RELEASE = "37fca3d"

# The first release's folder has no client, pickles, backup, directed results or constraints.
after_the_first_release = pytest.mark.parametrize(
    "release", [each.name for each in RELEASES if each.name != FIRST_RELEASE], indirect=True
)


@pytest.fixture(params=[each.name for each in RELEASES])
def release(request):
    return Path(__file__).with_name("releases") / request.param


@pytest.fixture
def answers(release, database_url, request):
    """Puts the release's data into the test's database, and returns what the release said of it."""
    kind, _, place = database_url.partition(":///")
    if kind == "sqlite":
        Path(place).write_bytes(unpacked(release / "sqlite.db.xz"))
        return released_answers(release, "sqlite")
    psql = request.getfixturevalue("postgres_server").binaries / "psql"
    command = [psql, "--no-psqlrc", "--quiet", "--set", "ON_ERROR_STOP=1", database_url]
    subprocess.run(command, input=unpacked(release / "postgresql.sql.xz"), check=True)
    return released_answers(release, "postgresql")


@pytest.fixture
def api(answers, database_url, tmp_path):
    with open_api(database_url, tmp_path, settle_seconds=0) as api:
        yield api


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def released_answers(release, database):
    answers = exact(unpacked(release / f"{database}.answers.json.xz"))
    for job in stored_jobs(answers):
        if job["state"] == "running":  # Its rate falls with each second that it stands still.
            job.pop("rate", None)
            job.pop("seconds_left", None)
    return answers


def spot_checks(release, answers):
    """Every list, count and export, but only some of a later release's many single results."""
    step = 1 if release.name == FIRST_RELEASE else 13
    return {
        path: answer
        for number, (path, answer) in enumerate(answers["as stored"].items())
        if number % step == 0 or not path.startswith("/v1/results/")
    }


def departures(http, released):
    return [
        difference
        for path, answer in released.items()
        for difference in differences(answer, ask(http, path), path)
    ]


def stored_results(answers):
    return answers["as stored"]["/v1/results?limit=1000"][1]["items"]


def released_graphs(answers):
    """Each result that has a graph, with that graph as the release served it."""
    for result in stored_results(answers):
        status, graph = answers["as stored"][f"/v1/results/{result['id']}/graph"]
        if status == 200:
            yield result, graph


def stored_jobs(answers):
    return answers["as stored"]["/v1/jobs"][1]["items"]


def job_named(name, answers):
    (job,) = [job for job in stored_jobs(answers) if job["name"] == name]
    return job


def test_nothing_public_is_gone(release):
    released = (release / "surface.txt").read_text().splitlines()
    assert sorted(set(released) - set(surface())) == []


def test_printed_certificates_verify(release, tmp_path):
    arguments = ("verify", "graphs", "certificates.jsonl", "--json")
    done = cyclecut(environment(tmp_path), *arguments, cwd=release)
    results = map(exact, (release / "certificates.jsonl").read_text().splitlines())
    assert done.returncode == 0, done.stdout
    for result, verdict in zip(results, map(exact, done.stdout.splitlines()), strict=True):
        is_certified = result["chordal_bipartite"] or release.name != FIRST_RELEASE
        assert ("minimality" in verdict["proved"]) == is_certified


def test_jobs_results_graphs_and_certificates_are_as_they_were(release, api, answers):
    # Both databases hold the same records and certificates, so one of them is asked for them all.
    asked = answers["as stored"] if api.database.is_sqlite else spot_checks(release, answers)
    assert departures(api, asked) == []


def assert_warnings_are_counted(api):
    for job in api.read("/v1/jobs")["items"]:
        results = api.read("/v1/results", job=job["id"], brief=True, limit=1000)["items"]
        counts = api.read("/v1/stats", job=job["id"])
        warned = sum(bool(result["warnings"]) for result in results)
        assert job["warned"] == counts["warned"] == warned


def assert_queries_see_the_stored_values(api):
    results = exact(api.get("/v1/results?limit=1000&brief=true").text)["items"]
    wanted = [it["id"] for it in results if it["certified"] and it["lower_bound"] != it["fvs_size"]]
    condition = "certified and lower_bound != fvs_size"
    found = api.read("/v1/results", where=condition, limit=1000, brief=True)["items"]
    assert [result["id"] for result in found] == wanted != []
    with api.database.read() as connection:
        query = f"SELECT id FROM result_view WHERE {condition} ORDER BY id"
        assert connection.exec_driver_sql(query).scalars().all() == wanted
        members = connection.exec_driver_sql("SELECT count(*) FROM set_member_view").scalar()
    assert members == sum(result["fvs_size"] or 0 for result in results)


def test_stored_values_and_warnings_are_found_and_no_stored_result_is_assumed(api, answers):
    assert_queries_see_the_stored_values(api)
    assert_warnings_are_counted(api)
    warned = [result["id"] for result in stored_results(answers) if result["warnings"]]
    found = api.read("/v1/results", warned=True, assumed=False, limit=1000)["items"]
    assert [result["id"] for result in found] == warned != []
    assert {job["reading"] for job in api.read("/v1/jobs")["items"]} == {None}


def test_stored_and_rebuilt_certificates_verify(release, api, answers):
    seen = set()
    for result, graph in released_graphs(answers):
        _, certificate = ask(api, f"/v1/results/{result['id']}/certificate")
        verdict = verify(nx.node_link_graph(graph), result | {"certificate": certificate})
        assert verdict, (result["source"], verdict)
        if result["status"] == "optimal" and result["chordal_bipartite"]:
            assert "minimality" in verdict.proved
        certified = api.read(f"/v1/results/{result['id']}")["certified"]
        if result["status"] == "bounded" and release.name != FIRST_RELEASE:
            assert certified is bool({"lower bound", "minimality"} & set(verdict.proved))
        else:
            assert certified is (None if result["fvs"] is None else "minimality" in verdict.proved)
        seen.add((result["status"], result["chordal_bipartite"]))
    # Optimal and bounded each occur for chordal bipartite graphs and for others, and skipped only
    # for others. Later releases add both for directed graphs, and infeasible for all three kinds.
    assert len(seen) == (5 if release.name == FIRST_RELEASE else 10)


def test_stored_fingerprints_find_their_graphs(api, answers):
    # Both databases hold the same records, so one of them is asked for them all.
    for result, graph in list(released_graphs(answers))[:: 1 if api.database.is_sqlite else 7]:
        headers = {"Content-Type": "application/json"}
        path = f"/v1/results/lookup?job={result['job']}"
        body = {"graph": graph} | ({"directed": True} if result.get("directed") else {})
        found = api.post(path, content=encode(body), headers=headers).json()["items"]
        assert result["id"] in [each["id"] for each in found], result["source"]


def test_a_stored_idempotency_key_still_names_its_job(api, answers):
    assert submit_keyed_job(api).json()["id"] == job_named("keyed", answers)["id"]


def test_a_schedule_remembers_the_files_that_it_took(api):
    (api.data_dir / SCHEDULED_FILE).write_bytes(samples.small_graphs())
    assert api.post("/v1/schedules/1/run").json()["reason"] == "no new or changed file"


def test_a_retry_replaces_stored_results_and_their_counts(api, answers):
    job = job_named("bounded", answers)
    assert api.post(f"/v1/jobs/{job['id']}/retry", json={"time_limit": 200}).status_code == 202
    finish_jobs(api.database)
    counts = api.read("/v1/stats", job=job["id"])
    assert counts["total"] == counts["by_status"]["optimal"] == job["counts"]["bounded"]


@after_the_first_release
def test_a_retry_moves_each_result_out_of_the_tally_that_counted_it(api, answers):
    """The release hashed other values for a tally's id than this one does."""
    names = ("bounded", "bounded, directed", "bounded, constrained", "failed")
    for job in [job for job in stored_jobs(answers) if job["name"] in names]:
        assert job["counts"]["bounded"] + job["counts"]["failed"] == job["total"]
        assert api.post(f"/v1/jobs/{job['id']}/retry", json={"time_limit": 200}).status_code == 202
        finish_jobs(api.database)
        counts = api.read("/v1/stats", job=job["id"])
        assert counts["total"] == counts["by_status"]["optimal"] == job["total"]
        assert not any(
            count for status, count in counts["by_status"].items() if status != "optimal"
        )
        results = api.read("/v1/results", job=job["id"])["items"]
        directed_inputs = sum(result["source"].startswith("arcs.") for result in results)
        expected = (directed_inputs, 0) if job["options"]["directed"] else (0, directed_inputs)
        assert (counts["directed"], counts["read_as_undirected"]) == expected
        assert counts["constrained"] == (job["total"] if job["options"]["keep"] else 0)
    assert_warnings_are_counted(api)


@after_the_first_release
def test_a_new_job_reuses_a_stored_optimum_with_its_warnings(api, answers):
    (result,) = api.finish(submit_reusable_job(api))
    (earlier,) = [each for each in stored_results(answers) if each["id"] == result["reused_from"]]
    own = {key: result[key] for key in ("id", "job", "reused_from")}
    assert len(earlier["warnings"]) == 4 and list(differences(earlier | own, result)) == []


@pytest.mark.queue
def test_unfinished_jobs_end_as_they_would_have(answers, database_url, tmp_path):
    half_done, waiting = job_named("half done", answers), job_named("never started", answers)
    assert half_done["total"] > half_done["completed"] > waiting["completed"] == 0
    with Service(tmp_path, CYCLECUT_DATABASE_URL=database_url) as service:
        unfinished = [job for job in stored_jobs(answers) if job["state"] in ("queued", "running")]
        assert half_done in unfinished and waiting in unfinished
        assert {service.wait(job["id"])["state"] for job in unfinished} == {"done"}
        assert departures(service.http, answers["once finished"]) == []


def test_a_schedule_has_the_results_that_it_stored_in_its_current_view(api):
    job = api.read("/v1/schedules/1/runs")["items"][-1]["job"]
    assert api.read("/v1/stats", schedule=1) == api.read("/v1/stats", job=job)
    assert api.read("/v1/stats", schedule=1)["total"] > 0


def test_a_backup_leaves_the_data_as_it_is_and_restores_it(
    release, answers, database_url, tmp_path
):
    def schema_is_current():
        with Database(database_url, migrate=False) as database, database.read() as connection:
            return is_current(connection)

    was_current = release.name != FIRST_RELEASE and schema_is_current()
    backup = tmp_path / "backup"
    cyclecut(
        environment(tmp_path, CYCLECUT_DATABASE_URL=database_url), "backup", backup, check=True
    )
    assert schema_is_current() == was_current
    cyclecut(environment(tmp_path / "new"), "restore", backup, check=True)
    with open_api(f"sqlite:///{tmp_path}/new/cyclecut.db", tmp_path) as api:
        assert departures(api, spot_checks(release, answers)) == []


@after_the_first_release
def test_a_released_backup_restores(release, database_url, tmp_path):
    settings = environment(tmp_path, CYCLECUT_DATABASE_URL=database_url)
    cyclecut(settings, "restore", release / "postgresql.backup", check=True)
    answers = released_answers(release, "postgresql")
    with open_api(database_url, tmp_path) as api:
        assert departures(api, spot_checks(release, answers)) == []


@after_the_first_release
def test_released_pickles_open_with_every_field(release):
    pairs = pickle.loads((release / "answers.pickle").read_bytes())
    for answer, fields in pairs:
        assert list(differences(fields, dataclasses.asdict(answer))) == [], answer
        assert pickle.loads(pickle.dumps(answer)) == answer
    public = [value for _, value in public_objects()]
    assert {type(answer).__name__ for answer, _ in pairs if type(answer) in public} == {
        *("Result", "Recognition", "Verification"),
        *("Job", "StoredResult", "Statistics"),
    }


BESIDE_NEWER_JOBS = """
import sys
from cyclecut.client import Client

with Client(sys.argv[1]) as client:
    stated, arcs, *_ = client.jobs()
    *_, of_arcs, of_stated = client.results(certificates=True)
    assert (of_arcs.job, of_arcs.status, of_arcs.fvs) == (arcs.id, "optimal", None)
    assert (of_stated.job, of_stated.fvs) == (stated.id, [0])
    assert client.statistics(job=arcs.id).fvs_sizes == []
    assert all(each.fvs is not None for each in client.results(min_fvs_size=0))
    assert len(b"".join(client.export("csv", job=arcs.id)).splitlines()) == 2
"""


@pytest.mark.queue
@after_the_first_release
def test_the_released_client_works_with_this_service(release, tmp_path):
    folder = tmp_path / "released"
    with tarfile.open(release / "client.tar.xz") as archive:
        for member in archive:
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    with Service(tmp_path) as service:
        # Python looks beside the script first, so it finds the released package there.
        tour = [sys.executable, folder / "client_tour.py", service.url]
        printed = subprocess.check_output(tour, cwd=tmp_path, env=environment(tmp_path))
        with Client(service.url) as client:
            G = nx.DiGraph([(0, 1), (1, 0), (1, 1)])
            client.wait(client.submit(G, arcs=True, keep=[(0, 1)], analyses=["explain"]).id)
            question = {"ignore_loops": True, "choose_from": [0], "vertex_weights": {0: 0.5}}
            client.wait(client.submit(G, directed=True, **question).id)
        (folder / "beside.py").write_text(BESIDE_NEWER_JOBS)
        beside = [sys.executable, folder / "beside.py", service.url]
        subprocess.run(beside, cwd=tmp_path, env=environment(tmp_path), check=True)
    modules = json.loads(printed)
    assert "cyclecut.client" in modules
    assert [file for file in modules.values() if not Path(file).is_relative_to(folder)] == []
