"""Solving in child processes, through the function and through `cyclecut solve`."""

import importlib
import itertools
import json
import signal
import subprocess
from contextlib import closing, contextmanager, suppress

import psutil
import pytest

from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.options import Options
from cyclecut.worker.processes.many import solving, team
from cyclecut.worker.processes.many.solving import solve_many
from cyclecut.worker.processes.many.task import Task
from tests.support.servers import wait_until
from tests.support.service import COMMAND
from tests.support.workloads import quick_graphs, records_of, runs_of, slow_graph

RESULTS = Task(Options(time_limit=0.25), False, Batch.results)


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(solving, "ALONE_SECONDS", 0)


def solvers(pid=None):
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * (team.child.__name__ in child.cmdline())
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def solving_from_a_pipe(graphs):
    """The input stays open. Blank lines fill the sample from which the format is found."""
    command = [*COMMAND, "solve", "-", "--json", "--workers=2", "--time-limit=600"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        try:
            process.stdin.write(b"\n".join(graphs) + b"\n" * 70_000)
            process.stdin.flush()
            yield process
        finally:
            process.kill()


def test_little_work_starts_no_process(monkeypatch):
    monkeypatch.setattr(solving, "ALONE_SECONDS", 600)
    for _ in solve_many(records_of(quick_graphs(3)), RESULTS, 2):
        assert not solvers()


def test_children_give_the_same_results_though_few_may_wait(at_once, monkeypatch):
    monkeypatch.setattr(team, "_HELD_BYTES", 5000)
    graphs = [*quick_graphs(700), slow_graph(), b"C", *quick_graphs(700)]

    def failing():
        yield from runs_of(graphs)
        raise OSError("the disk broke")

    found = {1: [], 2: []}
    for processes, results in found.items():
        with pytest.raises(OSError, match="the disk broke"):
            results.extend(itertools.chain.from_iterable(solve_many(failing(), RESULTS, processes)))
        assert results.pop(700).status == "bounded"
    assert found[1] == found[2]
    assert [result.status for result in found[2][699:702]] == ["optimal", "invalid", "optimal"]
    assert not solvers()


def test_a_death_amid_a_batch_costs_only_the_graph_that_causes_it(at_once, tmp_path, monkeypatch):
    (tmp_path / "fatal_digest.py").write_text(
        "import os\n"
        "def statuses(batch):\n"
        "    results, records = batch.results(), batch.column('record')\n"
        "    if any(each.index == 150 and each.status != 'failed' for each in results):\n"
        "        os._exit(1)\n"
        "    pairs = zip(results, records, strict=True)\n"
        "    return [(record[1], result.status) for result, record in pairs]\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    task = Task(Options(), False, importlib.import_module("fatal_digest").statuses)
    found = itertools.chain.from_iterable(solve_many(runs_of(quick_graphs(300)), task, 2))
    assert list(found) == [(k, "failed" if k == 150 else "optimal") for k in range(300)]


def test_an_endless_input_is_read_only_a_little_ahead(at_once):
    (record,) = records_of(quick_graphs(1))
    numbers = itertools.count()
    endless = (record._replace(index=number) for number in numbers)
    with closing(solve_many(endless, RESULTS, 2)) as digests:
        assert next(digests)[0].index == 0
        assert solvers()
    assert not solvers()
    assert next(numbers) < 30_000


def test_a_stream_is_answered_as_it_comes_and_a_death_costs_one_graph():
    with solving_from_a_pipe([slow_graph(), *quick_graphs(50)]) as process:
        wait_until(lambda: len(solvers(process.pid)) == 2, "two children")

        def busy():
            """The other child has little to do."""
            quick, slow = sorted(solvers(process.pid), key=lambda child: child.cpu_times().user)
            return slow.cpu_times().user > quick.cpu_times().user + 0.4 and slow

        wait_until(busy, "work on the slow graph").kill()
        results = [json.loads(process.stdout.readline()) for _ in range(51)]
        assert [result["status"] for result in results] == ["failed"] + ["optimal"] * 50
        process.stdin.write(quick_graphs(1)[0] + b"\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["index"] == 51

        children = solvers(process.pid)
        process.stdout.close()
        process.stdin.write(quick_graphs(1)[0] + b"\n")
        process.stdin.flush()
        assert process.stderr.read().decode() == team.DIED + "\n"
        assert process.wait() == 141
        assert all(map(has_ended, children))


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_child_outlives_the_command(number, status):
    with solving_from_a_pipe([slow_graph()] * 3) as process:
        wait_until(lambda: len(solvers(process.pid)) == 2, "two children")
        children = psutil.Process(process.pid).children()
        process.send_signal(number)
        remarks = [line for line in process.stderr if not line.startswith(b"cyclecut: interrupted")]
        assert (remarks, process.wait()) == ([], status)
        wait_until(lambda: all(map(has_ended, children)), "the children's end")
