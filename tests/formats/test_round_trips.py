"""What NetworkX and SciPy write comes back, and what we write, NetworkX reads."""

import csv
import io
import json
import random
from array import array
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest
import scipy.io

from cyclecut.formats import ReadOptions, fingerprint, kernels, parse, read_paths, same_content
from cyclecut.output.writers.graph6 import to_graph6
from cyclecut.output.writers.graphml import to_graphml
from cyclecut.output.writers.node_link import to_node_link
from cyclecut.solver import json_codec
from cyclecut.solver.interpreted import interpreted
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result
from tests.formats.reading import edges, graph, labels, sketch

PROJECT = Path(__file__).parents[2]
DATA = PROJECT.parent / "shared" / "data"
WORDS = ["007", "7", "NA", "null", "é", "東京", "a#b", "x&y", "<v>", "-1", "p", "c", "e", "it's"]
PHRASES = [*WORDS, "two words", 'a "quote"', "a,b", "a;b", "[x]", "%", "{}"]


def random_graphs(names=None, loops=True, isolated=True, count=40):
    chance = random.Random(1)
    for _ in range(count):
        size = chance.randint(2, len(names) if names else chance.choice([4, 8, 16, 70]))
        made = nx.gnm_random_graph(size, chance.randint(1, 2 * size), seed=chance)
        if loops and chance.random() < 0.3:
            made.add_edge(*[chance.randrange(size)] * 2)
        if not isolated:
            made.remove_nodes_from(list(nx.isolates(made)))
        yield nx.relabel_nodes(made, dict(enumerate(chance.sample(names, size)))) if names else made


def assert_same(found, expected):
    assert sorted(map(str, labels(found))) == sorted(map(str, expected))
    assert edges(found) == sorted(tuple(sorted(map(str, edge))) for edge in expected.edges())


def written(write, made, **options):
    stream = io.BytesIO()
    write(made, stream, **options)
    return stream.getvalue()


def as_json(convert):
    return lambda made, stream, **options: stream.write(
        json.dumps(convert(made), **options).encode()
    )


@pytest.mark.parametrize(
    ("write", "options", "kinds"),
    [
        (nx.write_graph6, {}, {"loops": False}),
        (nx.write_graph6, {"header": False}, {"loops": False}),
        (nx.write_sparse6, {}, {}),
        (nx.write_sparse6, {"header": False}, {}),
        (nx.write_edgelist, {}, {"isolated": False, "names": WORDS}),
        (nx.write_edgelist, {"data": False}, {"isolated": False}),
        (nx.write_edgelist, {"data": False, "delimiter": ","}, {"isolated": False}),
        (nx.write_edgelist, {"delimiter": "\t"}, {"isolated": False, "names": PHRASES[:15]}),
        (nx.write_adjlist, {}, {"names": WORDS}),
        (nx.write_multiline_adjlist, {}, {"names": WORDS}),
        (nx.write_pajek, {}, {"names": PHRASES[:15]}),
    ],
)
def test_structure_survives(write, options, kinds):
    for made in random_graphs(**kinds):
        assert_same(graph(written(write, made, **options)), made)


@pytest.mark.parametrize(
    ("write", "options"),
    [
        (nx.write_gml, {}),
        (nx.write_graphml_xml, {}),
        (nx.write_graphml_xml, {"encoding": "utf-16", "named_key_ids": True}),
        (nx.write_gexf, {}),
        (as_json(nx.node_link_data), {}),
        (as_json(lambda made: nx.node_link_data(made, edges="links")), {"indent": 2}),
        (as_json(nx.adjacency_data), {"ensure_ascii": False}),
        (as_json(nx.cytoscape_data), {"indent": 0}),
    ],
)
def test_labels_and_weights_survive(write, options):
    chance = random.Random(2)
    for made in random_graphs(PHRASES):
        weights = {node: chance.randrange(300) / 100 for node in made}
        nx.set_node_attributes(made, weights, "weight")
        nx.set_edge_attributes(made, -5.0, "weight")
        found = graph(written(write, made, **options))
        assert_same(found, made)
        assert found.weights == [Decimal(str(weights[label])) for label in labels(found)]
        assert found.warnings == ()


def test_edge_weights_never_make_an_edge_list_a_matrix():
    chance = random.Random(3)
    for made in random_graphs(loops=False, isolated=False, count=300):
        nx.set_edge_attributes(made, {e: chance.randint(1, 3) for e in made.edges}, "weight")
        assert_same(graph(written(nx.write_weighted_edgelist, made)), made)


def test_matrices_survive():
    for made in random_graphs(PHRASES[:-2], loops=False):
        table = io.StringIO()
        rows = ([u, *(int(made.has_edge(u, v)) for v in made)] for u in made)
        csv.writer(table).writerows([["", *made], *rows])
        assert_same(graph(table.getvalue()), made)
        for sparse in (True, False):
            matrix = nx.to_scipy_sparse_array(made)
            stream = io.BytesIO()
            scipy.io.mmwrite(stream, matrix if sparse else matrix.toarray())
            assert_same(graph(stream.getvalue()), nx.convert_node_labels_to_integers(made, 1))


@pytest.mark.parametrize("size", [0, 1, 28, 60, 62, 63, 64, 300])
def test_graph6_of_every_kind_of_size(size):
    made = nx.path_graph(size)
    line = nx.to_graph6_bytes(made, header=False)
    assert_same(graph(line), made)
    assert to_graph6(graph(line)) == line.strip()


def test_graph6_falls_back_to_sparse6():
    padded_with_care = nx.empty_graph(4)
    padded_with_care.add_edges_from([(0, 0), (0, 1), (1, 2)])
    for made in [*random_graphs(count=200), padded_with_care]:
        line = to_graph6(graph(nx.to_sparse6_bytes(made)))
        read = nx.from_sparse6_bytes if nx.number_of_selfloops(made) else nx.from_graph6_bytes
        assert nx.utils.graphs_equal(read(line), made)
    assert sketch(graph(to_graph6(Graph(1, array("i", [0, 0]))))) == "0-0"
    large = graph(to_graph6(Graph(300_000, array("i", [5, 299_999]))))
    assert (large.vertices, list(large.ends)) == (300_000, [5, 299_999])


def test_our_graphml_and_node_link_read_back():
    for made in random_graphs([*PHRASES, "line\nbreak"]):
        made.graph["name"] = "a <name>"
        nx.set_node_attributes(made, 0.1, "weight")
        ours = graph(json.dumps(nx.node_link_data(made)))
        chosen = labels(ours)[::2]
        document = b"".join(to_graphml(ours, Result(status="optimal", fvs=chosen)))
        theirs = nx.parse_graphml(document)
        assert_same(ours, theirs)
        assert [node for node, marked in theirs.nodes(data="fvs") if marked] == chosen
        for again in (graph(document), graph(json_codec.encode(to_node_link(ours)))):
            assert same_content(again, ours) and again.name == "a <name>"


def test_the_fingerprint_is_of_content_alone():
    same = ["Bg", "2 1\n1 0", '{"nodes": [{"id": "2", "weight": 1.0}], "edges": [[0,1], ["2",1]]}']
    others = ["BW", "Cg", "1 2\n2 3", '{"edges": [[0,1], [1,2]], "weights": {"0": 2}}']
    first = graph(same[0])
    for text in same + others:
        expected = text in same
        assert same_content(first, graph(text)) == expected
        assert (fingerprint(first) == fingerprint(graph(text))) == expected
    # Databases hold fingerprints, so these must never change.
    assert (fingerprint(first), fingerprint(graph(others[-1]))) == (
        3531262810014256394,
        7968692573884990387,
    )


def test_the_kernels_agree_with_their_uncompiled_source(monkeypatch):
    lines = [nx.to_sparse6_bytes(made) for made in random_graphs()] + [
        b"Bw",
        b"a longer-label\nlonger-label a",
    ]
    compiled = [graph(line) for line in lines]
    hashes = list(map(fingerprint, compiled))
    source = interpreted(kernels)
    monkeypatch.setattr("cyclecut.formats.readers.graph6.kernels", source)
    monkeypatch.setattr("cyclecut.formats.tables.edge_rows.kernels", source)
    monkeypatch.setattr("cyclecut.formats.building.without_repeats", source.without_repeats)
    monkeypatch.setattr("cyclecut.formats.content.content_hash", source.content_hash)
    monkeypatch.setattr("cyclecut.formats.containers.streams.BracketScanner", source.BracketScanner)
    assert [graph(line) for line in lines] == compiled
    assert list(map(fingerprint, compiled)) == hashes
    assert sketch(graph('[{"edges": [["]\\"", 1]]}]')) == '1-]"'


def test_the_examples_read_without_remark():
    found = [parse(record) for record in read_paths([PROJECT / "examples"])]
    assert len(found) > 40 and not any(each.warnings for each in found)


@pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not here")
def test_public_data_reads_with_its_known_counts():
    for row in csv.DictReader((DATA / "expected.tsv").read_text().splitlines(), delimiter="\t"):
        reading = ReadOptions(directed=row["file"].startswith(("regulatory", "pace-2022")))
        (found,) = map(parse, read_paths([DATA / row["file"]], reading))
        counts = int(row["vertices"]), int(row["edges"])
        assert (found.vertices, found.edges) == counts, row["file"]
