"""What a person at a terminal sees of slow graphs, and gets from Ctrl-C. The commands are real."""

import json
import os
import re
import signal
import subprocess

import pytest

from tests.support.servers import wait_until
from tests.support.service import COMMAND
from tests.support.terminal import at_a_terminal
from tests.support.workloads import slow_graph


@pytest.mark.parametrize(("workers", "running", "solved"), [(1, [1], 2), (2, [1, 3], 4)])
def test_solve_shows_slow_graphs_and_ctrl_c_gives_their_sets(
    command, tmp_path, workers, running, solved
):
    slow = slow_graph()
    (tmp_path / "graphs.g6").write_bytes(b"\n".join([b"Cr", slow, b"C~", slow, slow, b"Cr\n"]))
    options = "--time-limit", "600", "--workers", str(workers), "--certificates"
    outputs = "--json", "--output", "sets.jsonl"
    with at_a_terminal(tmp_path, "solve", "graphs.g6", *options, *outputs) as terminal:
        shown = {index: terminal.figures(index) for index in running}
        children = terminal.process.children()
        printed = terminal.ctrl_c()
    assert not any(child.is_running() for child in children)
    assert b"lower bound" not in terminal.shown.rpartition(b"\x1b[J")[2]
    assert printed == (tmp_path / "sets.jsonl").read_bytes()
    results = [json.loads(line) for line in printed.splitlines()]
    expected = list(enumerate(["optimal", "bounded"] * 2))[:solved]
    assert [(each["index"], each["status"]) for each in results] == expected
    for index, (size, bound) in shown.items():
        assert bound <= results[index]["lower_bound"] < results[index]["fvs_size"] <= size
    verdicts = command("verify", "graphs.g6", "sets.jsonl", "--workers", 1, "--json").lines
    reasons = [None] * solved + ["its result is missing"] * (6 - solved)
    assert [verdict["reason"] for verdict in verdicts] == reasons


@pytest.mark.parametrize("workers", ["1", "2"])
def test_ctrl_c_ends_a_wait_for_input_and_keeps_the_results(tmp_path, workers):
    arguments = "solve", "-", "--workers", workers, "--output", "sets.csv"
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, **streams) as process:
        process.stdin.write(b"Cr" + b"\n" * 70_000)  # This fills the first block that is read.
        process.stdin.flush()
        assert b"optimal" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(90) == 130
        assert process.stderr.read().startswith(b"cyclecut: interrupted")
    assert len((tmp_path / "sets.csv").read_text().splitlines()) == 2


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="it reads pending signals from /proc")
def test_a_second_ctrl_c_does_not_wait_for_the_sets(tmp_path):
    """The children are frozen, so their sets never come."""
    (tmp_path / "graphs.g6").write_bytes((slow_graph() + b"\n") * 2)
    options = "--time-limit", "600", "--workers", "2", "--output", "sets.csv"
    with at_a_terminal(tmp_path, "solve", "graphs.g6", *options) as terminal:
        terminal.figures(0)
        children = [it for it in terminal.process.children() if "-m" in it.cmdline()]
        for child in children:
            child.suspend()
        terminal.process.send_signal(signal.SIGINT)
        wait_until(
            lambda: any(map(has_sigint_pending, children)), "the first Ctrl-C to be passed on"
        )
        assert terminal.ctrl_c() == b""
    assert not any(child.is_running() for child in children)
    assert [path.name for path in tmp_path.iterdir()] == ["graphs.g6"]


def has_sigint_pending(process):
    with open(f"/proc/{process.pid}/status") as status:
        return int(re.search(r"ShdPnd:\s*(\w+)", status.read())[1], 16) >> signal.SIGINT - 1 & 1
