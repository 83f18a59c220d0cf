"""`verify` in child processes."""

import importlib
import json
import os
import re
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.cli.checking.results import DIED, check_all
from cyclecut.cli.display import progress
from cyclecut.cli.inputs import read_runs
from cyclecut.cli.result_file import ResultFile
from cyclecut.formats import ReadOptions
from cyclecut.solver.model.options import Options
from cyclecut.worker.processes import mapping

FATAL_CHECKER = """
import os
from cyclecut.cli.checking.results import Checker

class FatalChecker(Checker):
    def check(self, batch, report):
        if any(ways[0].index == 50 for pairs in batch for ways, _ in pairs.each()):
            os._exit(1)
        return super().check(batch, report)
"""


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(mapping, "ALONE_SECONDS", 0)


def solved(command, *options):
    return command("solve", "g.g6", "--json", "--certificates", "--workers=1", *options).lines


def test_children_give_each_graph_its_own_verdict_in_order(command, four_graphs, monkeypatch):
    large = nx.to_graph6_bytes(nx.gnm_random_graph(45, 170, seed=1), header=False)
    Path("g.g6").write_bytes(four_graphs * 25)
    directed = solved(command, "--directed")
    Path("g.g6").write_bytes(four_graphs * 25 + large)
    results = solved(command)
    results[60:70] = directed[60:70]
    results[80]["fvs"] = []
    del results[90]
    Path("r").write_text("\n".join(map(json.dumps, results)))

    verdicts = command("verify", "g.g6", "r", "--json", "--workers=2").lines
    assert [(each["index"], each["ok"], each["directed"]) for each in verdicts] == [
        (index, index not in (80, 90), 60 <= index < 70) for index in range(101)
    ]
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0)
    done = command("verify", "g.g6", "r", "--workers=1")
    assert "99 results accepted, 2 refused" in done.out
    assert "10 checked for directed cycles only" in done.out
    assert re.search(r"Checking result 101: \d+% of its proof \(g.g6\[100\]\)", done.err)


def test_a_death_costs_only_the_graph_that_causes_it(command, four_graphs, tmp_path, monkeypatch):
    Path("fatal_checker.py").write_text(FATAL_CHECKER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    checker = importlib.import_module("fatal_checker").FatalChecker(
        False, Options(), [(False, False)]
    )
    Path("g.g6").write_bytes(four_graphs * 20)
    lines = [json.dumps(result).encode() for result in solved(command)]
    with closing(ResultFile(lines, ["g.g6"])) as results:
        batches = check_all(zip(read_runs(["g.g6"], ReadOptions())), results, checker, 2, print)
        verdicts = [verdict for batch in batches for verdict in batch]
    found = [(each.index + k, each.reason) for each in verdicts for k in range(each.graphs)]
    assert found == [(index, DIED if index == 50 else None) for index in range(80)]
