"""Proof files that are written here, from the documented format, and one of each kind."""

import json
from functools import cache
from unittest import mock

import networkx as nx

from cyclecut import minimum_fas, minimum_fvs
from cyclecut.solver.directed import plan
from tests.solver.graphs import member


def content_of(G, weights=None, arcs=False, **asked):
    """For integer weights."""
    if arcs:
        result = minimum_fas(G, weights, **asked)
    else:
        result = minimum_fvs(G, weights, directed=G.is_directed(), **asked)
    question = {"set": "arcs" if arcs else "vertices", "directed": G.is_directed()}
    question |= {"weights": list(weights.items())} if weights else {}
    question |= {key: asked[key] for key in ("keep", "delete", "choose_from") if key in asked}
    question |= {"ignored_loops": result.ignored_loops} if result.ignored_loops else {}
    answer = {} if G.is_directed() else {"chordal_bipartite": result.chordal_bipartite}
    if result.cycle:
        answer["kept_cycle"] = result.cycle
    else:
        answer["set"] = result.fas if arcs else result.fvs
        answer["weight"] = result.fas_weight if arcs else result.fvs_weight
        answer["lower_bound"] = result.lower_bound
    content = {
        "format": "cyclecut proof",
        "version": 1,
        "graph": {"vertices": list(G), "edges": list(G.edges)},
        "question": question,
        "answer": answer,
        "certificate": {k: v for k, v in result.certificate.items() if not k.startswith("weight")},
    }
    return json.loads(json.dumps(content))


def as_file(content):
    return json.dumps(content).encode()


def changed(content, part, **changes):
    """A change to None takes the key away."""
    merged = content[part] | changes
    return content | {part: {key: value for key, value in merged.items() if value is not None}}


def by_sat_solver():
    with mock.patch.multiple(plan, HEAD_START=-(10**12), STEPS_TO_PROVE=-1):
        return content_of(nx.gnm_random_graph(50, 260, 1, True))


KINDS = {
    "chordal bipartite, up to 1,000 edges": lambda: content_of(member("tree-balls", 60)),
    "chordal bipartite, larger": lambda: content_of(member("tree-balls", 400)),
    "directed, up to 14 vertices": lambda: content_of(nx.gnm_random_graph(14, 50, 1, True)),
    "undirected, up to 14 vertices": lambda: content_of(nx.petersen_graph()),
    "directed, by search": lambda: content_of(nx.gnm_random_graph(50, 260, 1, True)),
    "directed, by the SAT solver": by_sat_solver,
    "undirected, by search": lambda: content_of(nx.gnm_random_graph(50, 170, 1)),
    "an arc set": lambda: content_of(nx.gnm_random_graph(30, 130, 1, True), arcs=True),
    "infeasible": lambda: content_of(nx.complete_graph(4), keep=[0, 1, 2]),
}


@cache
def example(kind):
    return KINDS[kind]()
