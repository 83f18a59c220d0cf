"""The commands that talk to a service."""

import codecs
import csv
import io
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from tests.support.servers import free_port, wait_until
from tests.support.service import Service, cyclecut

pytestmark = pytest.mark.queue


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("service"), token="open sesame") as running:
        yield running


@pytest.fixture(scope="module")
def job(service, four_graphs):
    return service.wait(service.submit(four_graphs, tag="four")["id"])["id"]


@pytest.fixture(autouse=True)
def connected(command, service, monkeypatch):
    monkeypatch.setenv("CYCLECUT_URL", service.url)
    monkeypatch.setenv("CYCLECUT_TOKEN", service.token)


@pytest.fixture
def hard_graph():
    """Far beyond any exact search."""
    nx.write_edgelist(nx.gnm_random_graph(400, 4000, seed=1), "hard.txt", data=False)
    return "hard.txt"


def test_submit_waits_and_summarises(command, graphs):
    done = command("submit", "graphs.g6", "--wait", "--name", "mine", "--tag", "a", "--tag", "b")
    assert done.status == 0
    assert "4 optimal" in done.out
    assert "graphs.g6[3]" in done.out
    [listed] = command("jobs", "--name", "mine", "--json").lines
    assert (listed["state"], listed["tags"], listed["total"]) == ("done", ["a", "b"], 4)
    assert "a,b" in command("jobs", "--tag", "a").out
    assert command("jobs", listed["id"]).out == done.out


def test_submit_with_an_invalid_graph_gives_status_1(command, graphs, four_graphs):
    graphs.write_bytes(four_graphs + b"C\n")
    done = command("submit", graphs, "--wait", "--json")
    assert (done.status, done.lines[0]["counts"]["invalid"]) == (1, 1)


def test_submit_refuses_a_folder_that_it_cannot_read_whole(command, graphs):
    Path("in").mkdir()
    graphs.rename("in/graphs.g6")
    Path("in/broken.g6").symlink_to("nowhere")
    done = command("submit", "in")
    assert done.status == 1
    assert "broken.g6" in done.err


def test_an_idempotency_key_gives_the_same_job_again(command, graphs):
    arguments = ("submit", graphs, "--json", "--idempotency-key", "schlüssel")
    assert command(*arguments).lines[0]["id"] == command(*arguments).lines[0]["id"]
    assert command(*arguments, "--priority", "5").status == 1


def test_cancel_retry_and_delete(command, hard_graph):
    job = command("submit", hard_graph, "--time-limit", "600", "--json").lines[0]["id"]
    assert "Nothing was resumed" in command("resume", job).out
    assert ["Nothing" in command("pause", job).out for _ in range(2)] == [False, True]
    assert command("cancel", job).out.startswith(f"Job {job} cancelled")
    assert "Nothing was cancelled" in command("cancel", job).out
    assert command("jobs", job, "--wait").status == 1
    done = command("retry", job, "--time-limit", "0.05", "--wait")
    assert done.status == 0
    assert "1 bounded" in done.out
    assert command("delete", job).status == 0
    gone = command("results", job)
    assert gone.status == 1
    assert f"no job {job}" in gone.err


@pytest.mark.parametrize(
    ("options", "indices"),
    [
        ("", [0, 1, 2, 3]),
        ("--tag four --source graphs.g6 --status optimal --status failed", [0, 1, 2, 3]),
        ("--tag other", []),
        ("--source other.g6", []),
        ("--name other", []),
        ("--status skipped", []),
        ("--chordal-bipartite", [0, 1]),
        ("--not-chordal-bipartite", [2, 3]),
        ("--min-vertices 5 --max-vertices 5", [3]),
        ("--min-edges 5 --max-edges 9", [1, 2]),
        ("--min-fvs-size 2 --max-fvs-size 2", [1]),
        ("--max-fvs-size 0", []),
        ("--largest --chordal-bipartite", [1]),
        ("--sort -fvs_size --limit 3", [3, 1, 0]),
    ],
)
def test_results_are_filtered_and_sorted(command, job, options, indices):
    assert [
        r["index"] for r in command("results", job, "--json", *options.split()).lines
    ] == indices
    rows = command("results", "--job", job, *options.split()).out.splitlines()[1:]
    assert [row.split()[2] for row in rows] == [f"graphs.g6[{index}]" for index in indices]


def test_a_long_table_says_that_it_is_cut(command, service, four_graphs):
    job = service.wait(service.submit(four_graphs * 13)["id"])["id"]
    done = command("results", job)
    assert len(done.out.splitlines()) == 51
    assert "first 50" in done.err
    assert len(command("results", job, "--limit", "60").out.splitlines()) == 53


def test_cancelling_a_finished_job_says_that_it_did_nothing(command, job):
    done = command("cancel", job, "--json")
    assert (done.status, done.lines[0]["state"]) == (0, "done")
    assert f"Nothing was cancelled: job {job} had already ended" in done.err


def test_the_service_exports_for_excel(service, job):
    route = f"/v1/jobs/{job}/export"
    book = openpyxl.load_workbook(io.BytesIO(service.http.get(f"{route}?format=xlsx").content))
    assert [sheet.max_row - 1 for sheet in book] == [4, 1 + 2 + 1 + 3]
    plain, marked = (service.http.get(f"{route}?format=csv&bom={it}").content for it in (0, 1))
    assert marked == codecs.BOM_UTF8 + plain
    assert service.http.get(f"{route}?format=graph6&largest=true").text == "D~{\n"


def test_statistics(command, job):
    [counted] = command("results", job, "--stats", "--json", "--min-vertices", "6").lines
    assert counted["fvs_sizes"] == [
        {"vertices": 6, "fvs_size": 1, "count": 1},
        {"vertices": 6, "fvs_size": 2, "count": 1},
    ]
    assert "2 are chordal bipartite" in command("results", job, "--stats").out


def test_exports(command, job, four_graphs):
    rows = list(csv.DictReader(io.StringIO(command("results", job, "--format", "csv").out)))
    assert [row["fvs_size"] for row in rows] == ["1", "2", "1", "3"]
    assert command("results", job, "--format", "graph6").out.encode() == four_graphs
    graphml = command("results", "--id", rows[3]["id"], "--format", "graphml").out
    assert nx.parse_graphml(graphml).number_of_edges() == 10
    assert "FVS size 3" in command("results", "--id", rows[3]["id"]).out


def test_stored_certificates_verify(command, job, graphs):
    Path("r").write_text(command("results", job, "--json", "--certificates", "--sort=edges").out)
    done = command("verify", graphs, "r", "--require-minimality")
    assert done.status == 0
    assert "4 proved minimality" in done.out


def test_a_graph_is_looked_up_by_its_content(command, job, four_graphs):
    Path("hexagon.g6").write_bytes(four_graphs.splitlines()[2])
    [found] = command("results", job, "--lookup", "hexagon.g6", "--json", "--certificates").lines
    assert (found["index"], found["certificate"]["kind"]) == (2, "induced-cycle")
    Path("path.txt").write_text("a b\nb c\n")
    assert "No result" in command("results", "--lookup", "path.txt").err


def test_commands_tell_of_a_path_without_files_and_a_view_with_gaps(command, monkeypatch, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/a.g6").write_text("Cr")
    monkeypatch.delenv("CYCLECUT_URL")
    monkeypatch.setenv("CYCLECUT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("CYCLECUT_SETTLE_SECONDS", "0")
    hint = command("schedule", "create", "*.g7", "--cron", "@yearly").err
    assert "No file matches *.g7 yet. The data folder has files such as a.g6." in hint
    assert command("schedule", "edit", 1, "--path", "*.g6").err == ""
    command("schedule", "run", 1)
    assert "a job has yet to solve" in command("results", "--schedule", 1, "--json").err
    command("cancel", 1)
    for arguments in ("schedule", "list"), ("results", "--schedule", 1, "--stats"):
        assert "without results: a.g6" in command(*arguments).err


def test_schedule_commands(command, service, four_graphs):
    (service.data_dir / "a.g6").write_bytes(four_graphs)
    options = ("--cron", "0 3 29 2 *", "--timezone", "Asia/Tokyo", "--only-chordal-bipartite")
    [made] = command("schedule", "create", "*.g6", *options, "--json").lines
    assert "is paused" in command("schedule", "pause", made["id"]).out
    assert "paused" in command("schedule", "list").out
    [run] = command("schedule", "run", made["id"], "--json").lines
    assert service.wait(run["job"])["counts"]["skipped"] == 2
    assert "no new or changed file" in command("schedule", "run", made["id"]).out
    assert f"job {run['job']}, 1 file" in command("schedule", "runs", made["id"]).out
    assert "runs next" in command("schedule", "resume", made["id"]).out
    assert command("schedule", "delete", made["id"]).status == 0
    assert command("schedule", "list", "--json").lines == []
    assert command("schedule", "create", ".", "--cron", "daily").status == 2


def test_a_wrong_token_is_named(command, monkeypatch):
    monkeypatch.setenv("CYCLECUT_TOKEN", "wrong")
    done = command("jobs")
    assert done.status == 1
    assert "CYCLECUT_TOKEN" in done.err


def test_a_service_that_is_down_is_named(command, monkeypatch):
    url = f"http://127.0.0.1:{free_port()}"
    monkeypatch.setenv("CYCLECUT_URL", url)
    done = command("jobs")
    assert done.status == 1
    assert url in done.err


def test_a_service_on_the_same_home_is_found_without_its_url(command, service, monkeypatch):
    monkeypatch.delenv("CYCLECUT_URL")
    monkeypatch.setenv("CYCLECUT_HOME", str(service.home))
    # Only the service knows the data folder.
    [made] = command("schedule", "create", "in", "--cron", "@yearly", "--json").lines
    assert service.http.delete(f"/v1/schedules/{made['id']}").status_code == 204


def test_run_works_beside_the_service(service, graphs):
    done = cyclecut(service.environment, "run", graphs, "--name", "beside", "--workers", "1")
    assert done.returncode == 0
    [job] = service.http.get("/v1/jobs?name=beside").json()["items"]
    assert job["counts"]["optimal"] == 4


def test_a_taken_port_is_refused(service):
    done = cyclecut(service.environment, "serve", "--port", service.port)
    assert done.returncode == 1
    assert f"cannot listen on 127.0.0.1 port {service.port}" in done.stderr


def test_a_running_job_shows_its_start_and_worker_and_takes_a_priority(command, hard_graph):
    [job] = command("submit", hard_graph, "--time-limit", 600, "--json").lines
    wait_until(lambda: command("workers", "--json").lines[0]["jobs"] == [job["id"]], "a claim")
    assert "reached" in command("workers").out
    assert "; started 20" in command("jobs", job["id"]).out
    assert command("priority", job["id"], -5, "--json").lines[0]["priority"] == -5
    assert command("priority", job["id"], -500).status == 2
    command("delete", job["id"])


def test_a_schedule_is_edited_option_by_option(command):
    create = ("schedule", "create", "none", "--cron", "@yearly", "--only-chordal-bipartite")
    [made] = command(*create, "--tag", "a", "--time-limit", 5, "--json").lines
    edit = ("schedule", "edit", made["id"])
    [edited] = command(*edit, "--priority", 2, "--analysis", "separators", "--json").lines
    options = made["options"] | {"analyses": ["separators"]}
    assert edited == made | {"priority": 2, "options": options}
    unset = ("--unset", "time-limit", "--unset", "tag", "--unset", "analysis", "--priority", 0)
    [edited] = command(*edit, *unset, "--json").lines
    assert edited == made | {"tags": [], "options": made["options"] | {"time_limit": None}}
    for change, size in (("--memory-limit=1G", 1), ("--priority=0", 1), ("--memory-limit=2G", 2)):
        assert command(*edit, change, "--json").lines[0]["options"]["memory_limit"] == size << 30
    assert [command(*edit, *wrong).status for wrong in ([], ["--unset", "colour"])] == [2, 2]
    assert command("results", "--schedule", made["id"], "--stats", "--json").lines[0]["total"] == 0
    command("schedule", "delete", made["id"])
