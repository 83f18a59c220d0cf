"""The plain rule for claims against brute force, and the fast form against the plain one."""

import doctest
import random
from itertools import count, product

import networkx as nx
import pytest

from benchmarks.graphs.families import FAMILIES
from benchmarks.graphs.shapes import SHAPES
from cyclecut import minimum_fvs, recognize
from cyclecut.solver.buffers import leb128
from cyclecut.solver.checker.adjacency import Adjacency
from cyclecut.solver.checker.chordal import plain
from cyclecut.solver.checker.chordal.claims import Claims
from cyclecut.solver.checker.chordal.plain import PlainClaims
from cyclecut.solver.checker.reader import Reader
from cyclecut.solver.checker.refusal import Refusal
from tests.solver.checker.forging import numbers_in
from tests.solver.graphs import grown_graph, member, optimum, with_weights
from tests.solver.undirected.oracles import brute_force, flat


def ordered(G):
    """The matrix with no Γ, and the weights of its lines."""
    certificate = recognize(G).certificate
    order = certificate["rows"] + certificate["columns"]
    number = {vertex: line for line, vertex in enumerate(order)}
    edges = [(number[u], number[v]) for u, v in G.edges]
    return Adjacency(len(G), flat(edges)), [G.nodes[v]["w"] for v in order]


def bound_by(form, matrix, weights, numbers):
    """None if the claims are refused."""
    reader = Reader(leb128(numbers), sum(weights), lambda share: None)
    try:
        return form(matrix, weights).proved_bound(reader, reader.end, range(matrix.vertices))
    except Refusal:
        return None


def test_the_worked_example():
    outcome = doctest.testmod(plain)
    assert outcome.attempted and not outcome.failed


def test_each_claim_that_the_plain_rule_accepts_is_true_in_any_bipartite_graph():
    """The order has Γs, and the traces are any sets that have the entry's own lines."""
    rng, tight = random.Random(1), 0
    for _ in range(60):
        rows, lines = rng.randint(3, 4), rng.randint(6, 8)
        edges = [edge for edge in product(range(rows), range(rows, lines)) if rng.random() < 0.8]
        rule = PlainClaims(Adjacency(lines, flat(edges)), rng.choices(range(1, 6), k=lines))
        for row, column in rule.entries:
            before = {v for v in rule.near if v <= (row if v < rows else column)}
            piece = rule.component(before, row)
            some = {v for v in piece if rng.random() < 0.7} | {row, column}
            columns, own_rows = some - rule.rows, some & rule.rows
            for p, q in (set(), set()), (columns, set()), (set(), own_rows), (columns, own_rows):
                line = row if q or (not p and rng.random() < 0.5) else column
                bound = next(b for b in count() if not rule.follows(piece, p, q, line, b + 1))
                least = cost_of_claim(edges, rule.weights, piece, p, q)
                assert bound <= least
                tight += bound == least > 0
                rule.accepted.setdefault(piece, []).append((p | q, bound))
    assert tight > 500


def cost_of_claim(edges, weights, piece, p, q):
    extra = len(weights)
    within = [edge for edge in edges if piece.issuperset(edge)]
    added = [(v, extra) for v in p] + [(v, extra + 1) for v in q] + [(extra, extra + 1)]
    return brute_force(extra + 2, within + added, [*weights, 1000, 1000])


@pytest.mark.parametrize("family", [*FAMILIES, *SHAPES])
def test_both_forms_accept_the_solvers_claims(family):
    rng = random.Random(family)
    for heaviest in 1, 30:
        G = with_weights(member(family, 45), lambda top=heaviest: rng.randint(1, top))
        result = minimum_fvs(G, "w")
        numbers, problem = numbers_in(result.certificate["bounds"]), ordered(G)
        assert bound_by(Claims, *problem, numbers) == result.fvs_weight
        assert bound_by(PlainClaims, *problem, numbers) == result.fvs_weight


def test_the_fast_form_accepts_no_altered_claims_that_the_plain_form_refuses():
    rng, accepted, refused = random.Random(2), 0, 0
    for _ in range(25):
        G = with_weights(grown_graph(rng, rng.randint(7, 10)), lambda: rng.randint(1, 5))
        numbers = numbers_in(minimum_fvs(G, "w").certificate["bounds"])
        problem, least = ordered(G), optimum(G)
        for place in rng.sample(range(len(numbers)), min(len(numbers), 30)):
            for other in numbers[place] + 1, max(numbers[place] - 1, 0):
                altered = [*numbers[:place], other, *numbers[place + 1 :]]
                plainly = bound_by(PlainClaims, *problem, altered)
                assert bound_by(Claims, *problem, altered) in (None, plainly)
                assert plainly is None or plainly <= least
                accepted, refused = accepted + (plainly is not None), refused + (plainly is None)
    assert accepted > 50 and refused > 500


@pytest.mark.parametrize("few_parts", [0, 8])
def test_the_fast_forms_strongest_claims_reach_the_optimum_and_pass_the_plain_form(
    few_parts, monkeypatch
):
    monkeypatch.setattr("cyclecut.solver.checker.chordal.claims.FEW_PARTS", few_parts)
    rng = random.Random(few_parts)
    graphs = [grown_graph(rng, rng.randint(6, 11)) for _ in range(20)]
    graphs += [member("staircase", 12), member("book", 8), member("two-hubs", 12)]
    for G in [*graphs, nx.complete_bipartite_graph(4, 4)]:
        problem = ordered(with_weights(G, lambda: rng.randint(0, 9)))
        numbers = strongest_claims(Claims(*problem), rng)
        assert bound_by(Claims, *problem, numbers) == optimum(G)
        assert bound_by(PlainClaims, *problem, numbers) == optimum(G)


def test_a_trace_counts_only_within_its_piece():
    """Row 1 has the columns 3 and 4, but the piece of the entry (0, 4) has only the latter."""
    matrix = Adjacency(6, flat([(0, 4), (0, 5), (1, 3), (1, 4), (1, 5), (2, 3), (2, 4)]))
    rule, reader = PlainClaims(matrix, [1] * 6), Reader(bytes([3, 1, 2, 1, 1, 1]), 6, print)
    rule.proved_bound(reader, reader.end, range(6))
    assert rule.accepted == {frozenset({0, 4}): [({0, 4}, 1)]}


def strongest_claims(fast, rng):
    """For each entry and each pair of traces, the highest bound that the fast form accepts."""
    fast.shape, numbers = [0] * 100_000, []
    for entry in range(fast.matrix.edges):
        pending, step = {}, min(entry, 1)
        for (p, row_numbers), (q, column_numbers) in product(
            traces(fast, fast.twin[entry]), traces(fast, entry)
        ):
            kind = bool(row_numbers) + 2 * bool(column_numbers) or rng.choice([0, 4])
            bound = next(b for b in count() if not fast.follows(b + 1, entry, p, q, kind == 4))
            if bound >= fast.plain[entry]:
                excess = bound - fast.plain[entry]
                numbers += [5 * step + kind, *row_numbers, *column_numbers, excess]
                pending[p[1] - p[0], fast.crossing[p[0]], q[1] - q[0], fast.crossing[q[0]]] = bound
                fast.plain[entry], step = bound if kind % 4 == 0 else fast.plain[entry], 0
        fast._store(entry, pending)
    return numbers


def traces(fast, place):
    """None, and each that ends at the twin of this place or of a later one, with its numbers."""
    found = [((0, 0), ())]
    for later in range(place, fast.start[fast.parts.line(place) + 1]):
        end = fast.twin[later] + 1
        for first in range(fast.start[fast.crossing[later]], end):
            found.append(((first, end), (later - place, end - first)))
    return found
