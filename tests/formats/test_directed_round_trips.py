"""The arcs that other programs write come back, and so do those that we write.

A longer run: python -m tests.formats.test_directed_round_trips SEED COUNT
"""

import io
import json
import random
import shutil
import subprocess
import sys
import tempfile
from array import array
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.formats import fingerprint, same_content
from cyclecut.output.writers.graph6 import MAX_DIGRAPH6_VERTICES, to_graph6
from cyclecut.output.writers.graphml import to_graphml
from cyclecut.output.writers.node_link import to_node_link
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result
from tests.formats.reading import advice_in, arcs, graph, outcomes, to_networkx
from tests.formats.test_common_writers import LABELLINGS, NAMES, written
from tests.formats.writers import WRITERS, Writer, dumped, numbered, text


def lines(head, line, tail=""):
    """Writes each arc by the pattern `line`, with vertices that are numbered from 1."""

    def render(made):
        body = "".join(line.format(u + 1, v + 1) for u, v in numbered(made).edges)
        return head.format(n=len(made), m=len(made.edges)) + body + tail

    return text(render)


def successors(made):
    rows = (" ".join(str(v + 1) for v in near) for _, near in numbered(made).adjacency())
    return f"{len(made)} {len(made.edges)} 0\n" + "".join(f"{row}\n" for row in rows)


def rules(made):
    terms = {v: " & !".join(f"x{u}" for u in made.pred[v]) or "1" for v in made}
    return "targets, factors\n" + "".join(f"x{v}, {term}\n" for v, term in terms.items())


def digraph6(made):
    bits = "".join(str(int(made.has_edge(u, v))) for u in made for v in made)
    sixes = (bits[at : at + 6].ljust(6, "0") for at in range(0, len(bits), 6))
    return "&" + chr(63 + len(made)) + "".join(chr(63 + int(six, 2)) for six in sixes)


MORE = {
    "nx.graphml": nx.write_graphml_xml,
    "nx.gexf": nx.write_gexf,
    "nx.gml": nx.write_gml,
    "node-link.json": dumped(nx.node_link_data),
    "adjacency-data.json": dumped(nx.adjacency_data),
    "cytoscape.json": dumped(nx.cytoscape_data),
    "pace": text(successors),
    "rules.txt": text(rules),
    "nauty.d6": text(digraph6),
    "roads.gr": lines("p sp {n} {m}\n", "a {} {} 7\n"),
    "out.konect": lines("% asym unweighted\n% {m} {n} {n}\n", "{} {}\n"),
    "ucinet.dl": lines("dl n={n} format=edgelist1\ndata:\n", "{} {} 1\n"),
    "counted.txt": lines("{n} {m} 0\n", "{} {}\n"),
    "headless.mtx": lines("{n} {n} {m}\n", "{} {}\n"),
}
EDGES_ONLY = {
    "guess.gdf": lines("edgedef>node1,node2,directed BOOLEAN\n", "{},{},true\n"),
    "subdue.gspan": lines("t # 0\nv 1 x\n", "d {} {} x\n"),
    "cytoscape.sif": lines("", "{} activates {}\n"),
    "trivial.tgf": lines("1\n#\n", "{} {}\n"),
    "arrows.txt": lines("", "{} -> {}\n"),
    "back.txt": lines("", "{1} <- {0}\n"),
    "turned.csv": lines("target,source\n", "{1},{0}\n"),
}
ALL = [
    *(writer for writer in WRITERS if not writer.needs_sides),
    *(Writer(name, write, True, False, False) for name, write in MORE.items()),
    *(Writer(name, write, False, False, False) for name, write in EDGES_ONLY.items()),
]


def random_digraph(chance):
    """It has a two-way pair, often a loop, and differs from its reverse."""
    while True:
        size = chance.randint(5, len(NAMES))
        made = nx.gnm_random_graph(size, chance.randint(size, 3 * size), chance, directed=True)
        made.add_edges_from([(0, 1), (1, 0), *[(2, 2)] * chance.randint(0, 1)])
        if not nx.is_isomorphic(made, made.reverse()):
            nx.set_edge_attributes(made, {e: chance.randint(1, 9) for e in made.edges}, "weight")
            return nx.relabel_nodes(made, chance.choice(LABELLINGS))


def fault_of(writer, made, folder):
    content, is_right = written(writer, made, folder)
    (first,) = outcomes(content, writer.name, directed=True)
    advised = (outcomes(content, writer.name, directed=True, **a)[0] for a in advice_in(first))
    if is_right(first) or (not writer.is_clean and any(map(is_right, advised))):
        return None
    return f"wrong, with {first if isinstance(first, str) else first.warnings} for {content[:300]}"


@pytest.mark.parametrize("writer", ALL, ids=lambda writer: writer.name)
def test_saved_arcs_come_back(writer, tmp_path):
    chance = random.Random(1)
    for _ in range(4):
        assert fault_of(writer, random_digraph(chance), tmp_path) is None


def test_what_we_write_keeps_its_arcs():
    chance = random.Random(2)
    for made in (numbered(random_digraph(chance)) for _ in range(20)):
        ours = graph(json.dumps(nx.node_link_data(made)), directed=True)
        assert to_graph6(ours).decode() == digraph6(made)
        document = io.BytesIO(b"".join(to_graphml(ours, Result(status="optimal", fvs=[]))))
        for theirs in nx.read_graphml(document, int), nx.node_link_graph(to_node_link(ours)):
            assert theirs.is_directed() and set(theirs.edges) == set(made.edges)


@pytest.mark.skipif(not shutil.which("nauty-amtog"), reason="nauty is not installed")
def test_digraph6_is_nautys():
    made = nx.gnm_random_graph(70, 300, seed=1, directed=True)
    rows = ("".join(str(int(made.has_edge(u, v))) for v in made) for u in made)
    command = ["nauty-amtog", "-zq"]
    line = subprocess.check_output(command, input="\n".join(["n=70 m", *rows, ""]).encode())
    found = graph(line, directed=True)
    assert set(to_networkx(found).edges) == set(made.edges)
    assert to_graph6(found) == line.strip()


def test_a_graph_too_large_for_digraph6_leaves_a_comment_that_says_so():
    line = to_graph6(Graph(MAX_DIGRAPH6_VERTICES + 1, array("i"), directed=True))
    assert line.startswith(b"# ") and b"GraphML" in line
    assert arcs(graph(line + b"\n&AO\n", directed=True)) == "0>1"


def test_content_and_fingerprint_know_the_directions():
    first = graph("0 1\n1 2\n", directed=True)
    same = graph('{"edges": [[1, 2], [0, 1]]}', directed=True)
    assert same_content(first, same) and fingerprint(first) == fingerprint(same)
    others = [graph(each, directed=True) for each in ("1 0\n2 1\n", "0 1\n2 1\n")]
    for other in [*others, graph("0 1\n1 2\n")]:
        assert not same_content(first, other) and fingerprint(first) != fingerprint(other)
    for ends in [], [0, 0]:
        one, other = (Graph(1, array("i", ends), directed=each) for each in (False, True))
        assert not same_content(one, other) and fingerprint(one) != fingerprint(other)
    # Databases hold fingerprints, so this must never change.
    assert fingerprint(first) == 9011088900282189241


if __name__ == "__main__":
    seed, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        for writer in ALL:
            chance = random.Random(seed)
            graphs = (random_digraph(chance) for _ in range(count))
            faults = [fault for made in graphs if (fault := fault_of(writer, made, Path(folder)))]
            if faults:
                print(f"{writer.name}: {len(faults)} of {count}: {min(faults, key=len)}")
