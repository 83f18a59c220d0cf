"""Reports on a slow graph, an end at an interrupt, and a start from an earlier result."""

import random
from array import array
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import networkx as nx
import pytest

import cyclecut
from cyclecut.solver import reporting
from cyclecut.solver.engine.division import DividedGraph
from cyclecut.solver.json_codec import decode, encode
from cyclecut.solver.limits import interrupt
from cyclecut.solver.model.constraints import by_label
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.result import ANSWER_FIELDS, answer_of
from cyclecut.solver.solving import Solver
from tests.solver.graphs import member

KINDS = ("undirected", "directed", "arcs")
LONG = 600  # No test waits for this time limit.


@pytest.fixture(autouse=True)
def frequent_reports(monkeypatch):
    monkeypatch.setattr(reporting, "REPORT_SECONDS", 0)
    monkeypatch.setattr(reporting, "_SHARE_OF_TIME", 1)
    monkeypatch.setattr(interrupt, "requested", False)


class Question:
    """A random graph with tuples for labels, decimal weights, and members to keep and to delete."""

    def __init__(self, kind, vertices=300, edges=1500):
        self.arcs, self.directed = kind == "arcs", kind != "undirected"
        G = nx.gnm_random_graph(vertices, edges, seed=1, directed=self.directed)
        self.G = G = nx.relabel_nodes(G, lambda v: ("v", v))
        rng, every = random.Random(1), list(G.edges if self.arcs else G)
        self.weights = {each: Decimal(rng.randint(10, 30)) / 10 for each in every}
        self.lists = {"keep": every[:2], "delete": every[2:5]}

    def solve(self, progress, time_limit=LONG):
        given = {"time_limit": time_limit, "progress": progress, **self.lists}
        if self.arcs:
            return cyclecut.minimum_fas(self.G, self.weights, **given)
        return cyclecut.minimum_fvs(self.G, self.weights, directed=self.directed, **given)

    def retry(self, earlier, progress=None, time_limit=LONG):
        """The earlier set takes the trip through JSON that a stored one does."""
        if earlier is not None:
            stored = decode(encode(answer_of(earlier).members))
            earlier = replace(earlier, **{ANSWER_FIELDS[self.arcs][0]: stored})
        ends = array("i", [v for edge in self.G.edges for _, v in edge])
        weights = {"edge_weights" if self.arcs else "weights": list(self.weights.values())}
        graph = Graph(len(self.G), ends, list(self.G), directed=self.directed, **weights)
        options = Options(time_limit=time_limit, directed=self.directed, arcs=self.arcs)
        constraints = by_label(graph, **self.lists, arcs=self.arcs)
        solver = Solver(options, progress=progress)
        return solver.solve(graph, constraints=constraints, earlier=earlier)[0]

    def is_broken_by(self, members):
        rest = self.G.copy()
        (rest.remove_edges_from if self.arcs else rest.remove_nodes_from)(members)
        return (nx.is_directed_acyclic_graph if self.directed else nx.is_forest)(rest)

    def check(self, members, size, weight):
        assert self.is_broken_by(members)
        assert (size, weight) == (len(set(members)), sum(map(self.weights.get, members)))
        assert set(self.lists["delete"]) <= set(members)
        assert set(self.lists["keep"]).isdisjoint(members)


def until_sets(count, reports):
    """A callback that interrupts the search once it has seen this number of sets."""

    def note(progress):
        reports.append(progress)
        interrupt.requested = len({each.weight for each in reports}) >= count

    interrupt.requested = False
    return note


@pytest.mark.parametrize("kind", KINDS)
def test_reports_improve_and_an_interrupt_gives_a_checked_result(kind):
    question, reports = Question(kind), []
    result = question.solve(until_sets(3, reports))
    for report in {each.weight: each for each in reports}.values():
        question.check(report.members, report.size, report.weight)
    for before, after in pairwise(reports):
        assert before.seconds < after.seconds
        assert 0 < before.lower_bound <= after.lower_bound < after.weight <= before.weight
    assert result.status == "bounded"
    assert result.lower_bound >= reports[-1].lower_bound
    assert answer_of(result).weight <= reports[-1].weight
    verification = cyclecut.verify(question.G, result, question.weights)
    assert verification.ok, verification.reason
    members = set(answer_of(result).members)
    for each in list(members - set(question.lists["delete"]))[:10]:
        assert not question.is_broken_by(members - {each})


@pytest.mark.parametrize("kind", KINDS)
def test_reports_do_not_change_the_search(kind):
    question, reports = Question(kind, 45, 190), []
    result = question.solve(reports.append)
    assert result.status == "optimal"
    assert result == question.solve(None)
    assert reports[-1].lower_bound <= result.lower_bound <= reports[-1].weight


def test_the_recurrence_reports_its_approximation():
    G, reports = member("convex-sparse", 3000), []
    result = cyclecut.minimum_fvs(G, progress=reports.append)
    assert (result.method, result) == ("recurrence", cyclecut.minimum_fvs(G))
    assert cyclecut.is_feedback_vertex_set(G, reports[-1].members)
    assert 0 < reports[-1].lower_bound <= result.fvs_size <= reports[-1].size


def test_there_is_no_report_before_its_time(monkeypatch):
    monkeypatch.setattr(reporting, "REPORT_SECONDS", LONG)
    assert Question("undirected").solve(pytest.fail, 0.05).status == "bounded"


def test_an_exception_in_the_callback_propagates():
    question = Question("undirected")
    with pytest.raises(ZeroDivisionError):
        question.solve(lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cyclecut.solve_many([question.G], time_limit=LONG, progress=lambda _: 1 / 0)


def test_many_graphs_report_from_other_processes_in_their_own_names(monkeypatch):
    class Enough(Exception):
        pass

    def note(progress):
        reports.setdefault(progress.name, []).append(progress)
        if len(reports) == 2 and min(map(len, reports.values())) == 2:
            raise Enough

    monkeypatch.setattr(reporting, "REPORT_SECONDS", LONG)  # This holds for this process alone.
    slow, reports = Question("undirected").G, {}
    graphs = {"bad": None, "quick": [(1, 2)], "a": slow, "b": nx.relabel_nodes(slow, str)}
    with pytest.raises(Enough):
        cyclecut.solve_many(graphs, time_limit=LONG, workers=2, progress=note)
    for index, name in (2, "a"), (3, "b"):
        for report in reports[name]:
            assert (report.index, report.size) == (index, len(report.members))
            assert cyclecut.is_feedback_vertex_set(graphs[name], report.members)


@pytest.mark.parametrize("kind", KINDS)
def test_a_retry_starts_from_the_earlier_set(kind, monkeypatch):
    question, reports = Question(kind), []
    earlier = question.retry(None, until_sets(4, reports))
    first, weight = reports[0].weight, answer_of(earlier).weight

    # With no time to divide the graph, the earlier set is kept whole.
    interrupt.requested = False
    assert answer_of(question.retry(None, time_limit=1e-9)).weight > weight
    assert answer_of(question.retry(earlier, time_limit=1e-9)) == answer_of(earlier)

    # The reports begin where they left off.
    question.retry(earlier, until_sets(1, reports := []))
    assert (reports[0].weight, reports[0].lower_bound) == (weight, earlier.lower_bound)

    # With neither that set to fall back on nor any search, the parts alone have most of its gain.
    monkeypatch.setattr(DividedGraph, "take_turns", lambda _: iter(()))
    monkeypatch.setattr("cyclecut.solver.solving.Solution", heaviest)
    interrupt.requested = False
    projected = answer_of(question.retry(earlier))
    question.check(*projected)
    assert projected.weight < (first + weight) / 2


def heaviest(vertices, weight, *rest):
    return reporting.Solution(vertices, 10**9, *rest)
