import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from tests.support.service import COMMAND, cyclecut, environment


def test_json_has_one_result_a_line_in_input_order(command, graphs):
    done = command("solve", "graphs.g6", "--json")
    assert (done.status, done.err) == (0, "")
    assert [(r["index"], r["fvs_size"], r["chordal_bipartite"]) for r in done.lines] == [
        (0, 1, True),
        (1, 2, True),
        (2, 1, False),
        (3, 3, False),
    ]


def test_solver_options_reach_the_solver(command, graphs):
    done = command("solve", graphs, "--json", "--only-chordal-bipartite", "--analysis=separators")
    assert [r["status"] for r in done.lines] == ["optimal", "optimal", "skipped", "skipped"]
    assert sorted(map(sorted, done.lines[0]["analyses"]["separators"])) == [[0, 2], [1, 3]]


def test_the_memory_limit_reaches_the_solver(command):
    nx.write_graph6(nx.random_regular_graph(6, 24, seed=1), "g.g6")
    results = [command("solve", "g.g6", "--json", "--memory-limit", size) for size in ("1K", "4G")]
    assert [done.lines[0]["status"] for done in results] == ["bounded", "optimal"]


def test_an_invalid_graph_gives_status_1_and_the_rest_is_solved(command, graphs, four_graphs):
    graphs.write_bytes(four_graphs + b"C\n" + four_graphs)
    done = command("solve", "graphs.g6")
    assert done.status == 1
    assert "graphs.g6[4]: invalid" in done.out
    assert "8 optimal" in done.out


def test_labels_cannot_steer_the_terminal(command):
    Path("g.json").write_text('{"edges": [["\\u001b[2J", "\\u001b[2J"]]}')
    done = command("solve", "g.json")
    assert "\\x1b[2J" in done.out
    assert "\x1b" not in done.out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("solve", "PATH"),
        ("solve absent.g6", "absent.g6: no such file"),
        ("solve graphs.g6 --time-limit 0", "above 0"),
        ("solve graphs.g6 --time-limit nan", "above 0"),
        ("solve graphs.g6 --memory-limit much", "500M"),
        ("solve graphs.g6 --workers 0", "--workers"),
        ("solve graphs.g6 --format png", "graph6"),
        ("solve graphs.g6 --analysis all", "separators"),
        ("solve graphs.g6 --certificates", "needs --json"),
        ("solve - -", "only once"),
        ("run", "PATH"),
        ("run graphs.g6 --resume", "--resume"),
        ("run graphs.g6 --workers 0", "--workers"),
        ("serve --host 0.0.0.0", "CYCLECUT_TOKEN"),
        ("scheduler", "CYCLECUT_DATA_DIR"),
        ("cancel one", "JOB"),
        ("jobs --wait", "JOB"),
        ("results --stats --sort edges", "--sort does not go with --stats"),
        ("results --id 1 --status failed", "--status does not go with --id"),
        ("results --format graphml", "csv"),
        ("results --json --format csv", "exclude"),
        ("verify graphs.g6", "RESULTS"),
        ("verify graphs.g6 .", "folder"),
    ],
)
def test_wrong_use_gives_status_2_and_stores_nothing(command, graphs, arguments, said):
    done = command(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert said in done.err
    assert not Path("home").exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CYCLECUT_BROKER_URL", "amqp://me:hunter2@127.0.0.1"),
        ("CYCLECUT_LEASE_SECONDS", "hunter2"),
        ("CYCLECUT_MAX_MEMORY_LIMIT", "hunter2"),
        ("CYCLECUT_HOME", "~hunter2/data"),
        ("CYCLECUT_HOME", "hunter2\udcff"),
    ],
)
def test_a_wrong_setting_is_named_but_not_quoted(command, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    done = command("jobs")
    assert done.status == 2
    assert name in done.err
    assert "hunter2" not in done.err


def test_a_folder_without_graphs_is_an_error(command):
    Path("empty").mkdir()
    done = command("solve", "empty")
    assert done.status == 1
    assert "no graph" in done.err


def test_standard_input_is_read(tmp_path):
    done = cyclecut(environment(tmp_path), "solve", "-", input="a b\nb c\nc a\n")
    assert done.returncode == 0
    assert "FVS size 1" in done.stdout


def test_a_closed_pipe_ends_the_command_quietly(graphs, four_graphs):
    graphs.write_bytes(four_graphs * 2000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", graphs, "--json"], **pipes) as process:
        assert process.stdout.readline().startswith(b"{")
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_closed_streams_do_no_harm(graphs):
    command = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *COMMAND, "solve", graphs]
    assert subprocess.run(command).returncode == 0


def test_solve_imports_no_heavy_library(graphs):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", graphs]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"celery", "sqlalchemy", "networkx", "fastapi", "httpx"}
