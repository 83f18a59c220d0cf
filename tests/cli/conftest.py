import gc
import json
import os
import signal
import sys
import warnings
from typing import NamedTuple

import networkx as nx
import pytest

from cyclecut.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs a command in this process, which saves its start-up, from the test's own folder."""
    for name in [name for name in os.environ if name.startswith("CYCLECUT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CYCLECUT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(gc, "set_threshold", lambda *_: None)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cyclecut", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def four_graphs():
    """In graph6: a square, K(3,3), a hexagon and K5. Their minimum sets have sizes 1, 2, 1, 3."""
    square, hexagon = nx.cycle_graph(4), nx.cycle_graph(6)
    graphs = (square, nx.complete_bipartite_graph(3, 3), hexagon, nx.complete_graph(5))
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


@pytest.fixture
def graphs(tmp_path, four_graphs):
    (tmp_path / "graphs.g6").write_bytes(four_graphs)
    return tmp_path / "graphs.g6"
