"""The structures by definition and by brute force, with none of the product's code."""

import random
from functools import cache
from itertools import combinations, pairwise

import networkx as nx

from benchmarks.graphs import families


def is_chordal_bipartite(G):
    return all(len(cycle) == 4 for cycle in nx.chordless_cycles(G))


@cache
def small_bipartite_graphs():
    """Every one of up to 7 vertices, and seeded ones of 8 to 10 with shuffled vertices."""
    rng = random.Random(1)
    graphs = [G for G in nx.graph_atlas_g() if nx.is_bipartite(G)]
    for _ in range(150):
        sizes = rng.randint(3, 5), 5
        G = nx.bipartite.random_graph(*sizes, rng.uniform(0.3, 0.8), seed=rng)
        graphs.append(shuffled(G, rng))
    return graphs


@cache
def small_graphs():
    """The chordal bipartite ones: empty, edgeless, disconnected and twinned graphs among them."""
    return [G for G in small_bipartite_graphs() if is_chordal_bipartite(G)]


def family_members(vertices, seeds):
    return [
        nx.Graph(families.edges(family, vertices, seed))
        for family in families.FAMILIES
        for seed in range(seeds)
    ]


def shuffled(G, rng):
    copy = nx.Graph()
    copy.add_nodes_from(rng.sample(list(G), len(G)))
    copy.add_edges_from(rng.sample(list(G.edges), len(G.edges)))
    return copy


def colour_classes(G):
    colour = nx.bipartite.color(G)
    return [{v for v in G if colour[v] == own} for own in (0, 1)]


def subsets(items):
    items = list(items)
    return (set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def components(G, without):
    left, found = set(G) - without, []
    while left:
        reached = [left.pop()]
        for v in reached:
            reached += left.intersection(G[v])
            left.difference_update(G[v])
        found.append(set(reached))
    return found


def neighbourhood(G, vertices):
    return {u for v in vertices for u in G[v]} - vertices


def full_components(G, separator):
    return [part for part in components(G, separator) if neighbourhood(G, part) == separator]


@cache
def separators_by_subsets(G):
    return {frozenset(S) for S in subsets(G) if len(full_components(G, S)) >= 2}


def separators_by_closure(G):
    """The method of Berry, Bordat and Cogis, which suits any graph."""
    found, removals = set(), [{v, *G[v]} for v in G]
    while removals:
        for part in components(G, removals.pop()):
            separator = frozenset(neighbourhood(G, part))
            if separator not in found:
                found.add(separator)
                removals += [{*separator, *G[v]} for v in separator]
    return found


def is_bisimplicial(G, u, v):
    return all(G.has_edge(x, y) for x in G[u] for y in G[v])


def is_simple(G, v):
    closed = sorted(({u, *G[u]} for u in (v, *G[v])), key=len)
    return all(smaller <= larger for smaller, larger in pairwise(closed))


def with_cliques(G, cliques):
    completed = nx.Graph(G)
    completed.add_edges_from(edge for clique in cliques for edge in combinations(clique, 2))
    return completed


def is_strongly_chordal(G):
    """Every induced subgraph has a simple vertex; as that is hereditary, any one may go first."""
    G = nx.Graph(G)
    while G:
        simple = next((v for v in G if is_simple(G, v)), None)
        if simple is None:
            return False
        G.remove_node(simple)
    return True


def is_k_tree(G, k):
    G = nx.Graph(G)
    while len(G) > k + 1:
        leaves = (v for v in G if len(G[v]) == k and is_clique(G, G[v]))
        leaf = next(leaves, None)
        if leaf is None:
            return False
        G.remove_node(leaf)
    return len(G) == k + 1 and is_clique(G, G)


def is_clique(G, vertices):
    return all(G.has_edge(u, v) for u, v in combinations(vertices, 2))


def incidence_graph(sets):
    return nx.Graph((("set", i), v) for i, members in enumerate(sets) for v in members)


def k_trees_of(embedding):
    tree = nx.empty_graph(embedding["side"])
    for entry in embedding["k_trees"]:
        tree.add_edges_from(entry["added_edges"])
        yield tree.copy()
