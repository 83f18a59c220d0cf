"""The public `solve_many`, and the table of its results."""

import inspect
import signal
import subprocess
import sys
import threading
from dataclasses import fields, replace
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest

from cyclecut import Result, minimum_fvs, solve_many, to_dataframe, verify
from cyclecut.formats import ReadOptions
from cyclecut.solver.model.options import Options
from cyclecut.worker.processes.many import solving
from tests.support.servers import wait_until

TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]


def sizes(graphs, **settings):
    return [(each.name, each.fvs_size) for each in solve_many(graphs, **settings)]


def test_it_takes_every_option_of_the_command():
    declared = {field.name for options in (Options, ReadOptions) for field in fields(options)}
    given_as_weight = {"vertex_weights", "edge_weight"}
    lacking = declared - set(inspect.signature(solve_many).parameters)
    assert lacking == {"store_where", *given_as_weight}


@pytest.mark.parametrize("workers", [1, 2])
def test_results_are_those_of_minimum_fvs_in_labels_that_cannot_be_pickled(workers, monkeypatch):
    monkeypatch.setattr(solving, "ALONE_SECONDS", 0)
    labels = [threading.Lock(), (1, 2), frozenset({3}), 0.5, *range(5, 0, -1)]
    graphs = [
        nx.relabel_nodes(nx.gnp_random_graph(9, 0.35, seed), dict(enumerate(labels)))
        for seed in range(30)
    ]
    settings = {"weight": {labels[0]: Fraction(1, 3), 2: 4}, "keep": labels[1:4], "delete": [5]}
    results = solve_many(iter(graphs), certificates=True, workers=workers, **settings)
    expected = [minimum_fvs(G, **settings) for G in graphs]
    assert results == [replace(result, index=index) for index, result in enumerate(expected)]
    assert all(verify(G, result, **settings) for G, result in zip(graphs, results, strict=True))


def test_analyses_come_back_in_labels():
    G = nx.complete_bipartite_graph([(0, 1), 7], "xyz")
    (result,) = solve_many([G], analyses=["sets", "embedding"])
    assert result.analyses["sets"] == {"sets": [[(0, 1)], [7]], "complete": True}
    assert set(result.analyses["embedding"]["side"]) == {(0, 1), 7}


def test_a_bad_graph_costs_no_other(tmp_path):
    (tmp_path / "two.g6").write_text("Bw\nC\n")
    ring = np.eye(3)[[1, 2, 0]]
    graphs = [None, TRIANGLE, ring, tmp_path / "two.g6", "absent.csv", igraph.Graph.Full(4)]
    results = solve_many(graphs)
    assert [each.fvs_size for each in results] == [None, 1, None, 1, None, None, 2]
    assert all((each.status == "invalid") == bool(each.error) for each in results)
    assert [each.index for each in results] == [0, 1, 2, 0, 1, 0, 5]
    assert sizes([ring], format="biadjacency") == [(None, 0)]
    with pytest.raises(FileNotFoundError):
        solve_many("absent.csv")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_one_graph_is_told_from_several():
    grid = list(nx.grid_2d_graph(2, 2).edges)
    frame = pd.DataFrame(TRIANGLE * 2, columns=["source", "target"]).assign(graph=[*"ppp", *"qqq"])
    neighbours = nx.to_dict_of_lists(nx.Graph(TRIANGLE))
    for one in TRIANGLE, iter(TRIANGLE), grid, neighbours, 1 - np.eye(3), nx.Graph(grid).adj:
        assert sizes(one) == [(None, 1)]
    for two in [TRIANGLE, grid], [neighbours] * 2, np.stack([1 - np.eye(3)] * 2):
        assert sizes(two) == [(None, 1)] * 2
    for named in {"p": TRIANGLE, "q": grid}, {"p": neighbours, "q": grid}, frame.groupby("graph"):
        assert sizes(named) == [("p", 1), ("q", 1)]
    assert sizes({"p": TRIANGLE}.items()) == sizes(pd.Series({"p": TRIANGLE})) == [("p", 1)]
    assert sizes({0: nx.to_dict_of_lists(nx.cycle_graph(3))}) == [("0", 1)]
    assert sizes([]) == sizes({}) == []


def test_one_mapping_of_weights_serves_all(tmp_path):
    (tmp_path / "t.edges").write_text("a b\nb c\nc a\n")
    graphs = [TRIANGLE, tmp_path / "t.edges", [(1, 2)]]
    *known, other = solve_many(graphs, {"a": 3, "b": 2, "c": 4, "z": 1})
    assert all(each.fvs == ["b"] and "'z'" in each.warnings[0] for each in known)
    assert other.status == "invalid"


def test_dropped_directions_are_warned_of_once():
    with pytest.warns(UserWarning, match="directed=True") as caught:
        solve_many([nx.DiGraph(TRIANGLE)] * 2)
    assert [warning.filename for warning in caught] == [__file__]


def test_an_interrupt_ends_the_children_of_a_script_that_has_no_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import cyclecut, networkx as nx\n"
        "try:\n"
        "    cyclecut.solve_many([nx.gnm_random_graph(400, 4000, 1)] * 3, None, 600, workers=2)\n"
        "except KeyboardInterrupt:\n"
        "    print('interrupted', flush=True)\n"
        "    input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], **pipes) as script:
        try:
            children = psutil.Process(script.pid).children
            wait_until(
                lambda: sum(child.cpu_times().user > 0.3 for child in children()) == 2,
                "two children at work",
            )
            script.send_signal(signal.SIGINT)
            assert script.stdout.readline() == b"interrupted\n"
            assert children() == []
        finally:
            script.kill()


def test_the_table_has_the_same_dtypes_with_gaps_and_without_rows():
    table = to_dataframe(solve_many([TRIANGLE, None]))
    assert list(table) == [field.name for field in fields(Result)]
    assert table.dtypes.equals(to_dataframe([]).dtypes)
    chosen = table[["fvs_size", "fvs_weight", "chordal_bipartite", "status", "directed"]]
    assert list(map(str, chosen.dtypes)) == ["Int64", "Int64", "boolean", "string", "bool"]
    assert table.fvs_size.tolist() == [1, pd.NA] and len(table.fvs[0]) == 1
    assert to_dataframe(solve_many([TRIANGLE], {"a": Fraction(1, 4)})).fvs_weight[0] == 0.25


def test_only_the_table_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    results = solve_many([TRIANGLE])
    with pytest.raises(ImportError, match="pip install pandas"):
        to_dataframe(results)
