"""Graphs of NetworkX on the vertices from 0, as the solver's graphs and as nauty's lines."""

from array import array
from itertools import chain, product

import networkx as nx

from cyclecut.solver.model.graph import Graph


def as_graph(graph):
    weights = [graph.nodes[vertex].get("weight", 1) for vertex in range(len(graph))]
    ends = array("i", chain.from_iterable(graph.edges))
    return Graph(len(graph), ends, weights=weights, directed=graph.is_directed())


def line_of(graph):
    if not graph.is_directed():
        write = nx.to_sparse6_bytes if nx.number_of_selfloops(graph) else nx.to_graph6_bytes
        ordered = nx.empty_graph(len(graph))
        ordered.add_edges_from(graph.edges)
        return write(ordered, header=False)
    size = len(graph)
    bits = "".join("01"[graph.has_edge(*arc)] for arc in product(range(size), repeat=2)) + "00000"
    head = [size] if size < 63 else [63, 0, size >> 6, size & 63]
    body = [int(bits[start : start + 6], 2) for start in range(0, size * size, 6)]
    return b"&" + bytes(63 + value for value in head + body) + b"\n"


def shuffled(graph, rng):
    return nx.relabel_nodes(
        graph, dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    )
