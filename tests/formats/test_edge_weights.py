"""Under `arcs`, every format gives its edge weights, and repeated arcs add up."""

import io
import json
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import igraph
import msgspec
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from cyclecut.formats import account_of, fingerprint, parse, same_content
from cyclecut.solver.isomorphism import are_isomorphic
from cyclecut.solver.model.diagnostics import assumptions_in

from .reading import graph, outcomes, records, refusal, warned, zipped

SIZE = 7


def weights_of(found):
    weights = found.edge_weights or [1] * found.edges
    arcs = found.first_edges(found.edges)
    return {(str(u), str(v)): Fraction(w) for (u, v), w in zip(arcs, weights, strict=True)}


def sketch(found):
    """`a>b:2 b>a:1`"""
    weights = found.edge_weights or [1] * found.edges
    arcs = zip(found.first_edges(found.edges), weights, strict=True)
    return " ".join(sorted(f"{u}>{v}:{weight}" for (u, v), weight in arcs))


def random_arcs(seed):
    """A ring and further arcs, some of them repeated. Quarters add up exactly in any writer."""
    rng = random.Random(seed)
    pairs = [(v, (v + 1) % SIZE) for v in range(SIZE)]
    pairs += [tuple(rng.sample(range(SIZE), 2)) for _ in range(12)]
    return [(u, v, rng.randint(1, 60) / 4) for u, v in pairs + rng.sample(pairs, 3)]


def multigraph(arcs):
    G = nx.MultiDiGraph()
    G.add_nodes_from(range(SIZE))
    G.add_weighted_edges_from(arcs)
    return G


def summed(arcs):
    return nx.from_numpy_array(dense(arcs), create_using=nx.DiGraph)


def dense(arcs):
    return nx.to_numpy_array(multigraph(arcs))


def sparse(arcs):
    tails, heads, weights = zip(*arcs, strict=True)
    return scipy.sparse.coo_array((weights, (tails, heads)), shape=(SIZE, SIZE))


def frame(arcs):
    return pd.DataFrame(arcs, columns=["source", "target", "Weight"])


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def by_igraph(arcs, format, folder):
    G = igraph.Graph(SIZE, [arc[:2] for arc in arcs], directed=True)
    G.vs["name"], G.es["weight"] = list(map(str, range(SIZE))), [arc[2] for arc in arcs]
    G.write(str(path := folder / "graph"), format)
    return path.read_bytes()


def lines(template, arcs, first=0):
    return "".join(template.format(u + first, v + first, w) + "\n" for u, v, w in arcs)


def rows(arcs):
    return "".join(" ".join(map(str, row)) + "\n" for row in dense(arcs))


def metis(arcs):
    G = summed(arcs)
    near = (" ".join(f"{v + 1} {data['weight']}" for v, data in G[u].items()) for u in G)
    return f"{SIZE} {G.number_of_edges()} 1\n" + "\n".join(near) + "\n"


def colons(arcs):
    G = summed(arcs)
    return "".join(
        f"{u} " + " ".join(f"{v}:{data['weight']}" for v, data in G[u].items()) + "\n" for u in G
    )


FROM_ZERO = {
    "a.csv": lambda a: frame(a).to_csv(index=False),
    "indexed.tsv": lambda a: frame(a).to_csv(sep="\t"),
    "german.csv": lambda a: frame(a).to_csv(sep=";", decimal=",", index=False),
    "a.xlsx": lambda a: saved(lambda file: frame(a).to_excel(file, index=False)),
    "a.parquet": lambda a: saved(frame(a).to_parquet),
    "records.json": lambda a: frame(a).to_json(orient="records"),
    "columns.json": lambda a: frame(a).to_json(),
    "weighted.txt": lambda a: saved(lambda file: nx.write_weighted_edgelist(multigraph(a), file)),
    "data.txt": lambda a: saved(lambda file: nx.write_edgelist(multigraph(a), file)),
    "data.csv": lambda a: saved(lambda file: nx.write_edgelist(multigraph(a), file, delimiter=",")),
    "counted.txt": lambda a: f"{SIZE} {len(a)}\n" + lines("{} {} {}", a),
    "printed.txt": lambda a: str(list(multigraph(a).edges(data=True))),
    "triples.json": json.dumps,
    "edges.json": lambda a: json.dumps({"edges": a}),
    "matrix.txt": rows,
    "matrix.csv": lambda a: pd.DataFrame(dense(a)).to_csv(),
    "matrix.xlsx": lambda a: saved(pd.DataFrame(dense(a)).to_excel),
    "a.npy": lambda a: saved(lambda file: np.save(file, dense(a))),
    "a.npz": lambda a: saved(lambda file: scipy.sparse.save_npz(file, sparse(a))),
    "links.json": lambda a: json.dumps(nx.node_link_data(multigraph(a), edges="links")),
    "adjacency.json": lambda a: json.dumps(nx.adjacency_data(multigraph(a))),
    "a.cyjs": lambda a: json.dumps(nx.cytoscape_data(multigraph(a))),
    "dicts.json": lambda a: json.dumps(nx.to_dict_of_dicts(summed(a))),
    "a.graphml": lambda a: "\n".join(nx.generate_graphml(multigraph(a))),
    "a.gexf": lambda a: "\n".join(nx.generate_gexf(multigraph(a))),
    "a.gml": lambda a: "\n".join(nx.generate_gml(multigraph(a))),
    "a.net": lambda a: "\n".join(nx.generate_pajek(nx.relabel_nodes(multigraph(a), str))),
    "multi.txt": lambda a: saved(lambda file: nx.write_multiline_adjlist(summed(a), file)),
    "a.adjlist": colons,
    "arrows.txt": lambda a: lines("{} -> {} [weight={}]", a),
    "a.dot": lambda a: "digraph {\n" + lines("{} -> {} [weight={}]", a) + "}",
    "a.gdf": lambda a: "edgedef>node1,node2,weight,directed\n" + lines("{},{},{},true", a),
    "a.xgmml": lambda a: (
        '<graph directed="1" xmlns="http://www.cs.rpi.edu/XGMML">'
        + lines('<edge source="{}" target="{}"><att name="weight" value="{}"/></edge>', a)
        + "</graph>"
    ),
    "out.konect": lambda a: "% asym posweighted\n" + lines("{} {} {}", a),
}
FROM_ONE = {
    "a.mtx": lambda a: saved(lambda file: scipy.io.mmwrite(file, sparse(a))),
    "dense.mtx": lambda a: saved(lambda file: scipy.io.mmwrite(file, dense(a))),
    "bare.txt": lambda a: f"{SIZE} {SIZE} {len(a)}\n" + lines("{} {} {}", a, 1),
    "a.gr": lambda a: f"p sp {SIZE} {len(a)}\n" + lines("a {} {} {}", a, 1),
    "a.metis": metis,
    "matrix.net": lambda a: f"*Vertices {SIZE}\n*Matrix\n" + rows(a),
    "matrix.dl": lambda a: f"DL n={SIZE}\ndata:\n" + rows(a),
    "list.dl": lambda a: f"DL n={SIZE} format=edgelist1\ndata:\n" + lines("{} {} {}", a, 1),
    "a.gw": lambda a: (
        f"LEDA.GRAPH\nvoid\ndouble\n-1\n{SIZE}\n"
        + "|{}|\n" * SIZE
        + f"{len(a)}\n"
        + lines("{} {} 0 |{{{}}}|", a, 1)
    ),
}


def totals(arcs, first=0):
    found = Counter()
    for u, v, weight in arcs:
        found[str(u + first), str(v + first)] += Fraction(weight)
    return found


@pytest.mark.parametrize("name", [*FROM_ZERO, *FROM_ONE])
def test_a_format_gives_the_weights_that_were_written(name):
    for seed in range(2):
        arcs = random_arcs(seed)
        content = (FROM_ZERO | FROM_ONE)[name](arcs)
        found = graph(content, name, arcs=True)
        assert weights_of(found) == totals(arcs, first=name in FROM_ONE)
        assert not warned(found, "count once")
    unweighted = graph(content, name, directed=True)
    assert unweighted.edge_weights is None
    assert len(assumptions_in(found.warnings)) <= len(assumptions_in(unweighted.warnings))
    assert weights_of(unweighted).keys() == weights_of(found).keys()
    assert "'lacking'" in refusal(content, name, arcs=True, edge_weight="lacking")
    counted = weights_of(graph(content, name, arcs=True, edge_weight="none"))
    assert sum(counted.values()) in (len(arcs), found.edges)


@pytest.mark.parametrize("format", ["graphml", "gml", "ncol", "lgl"])
def test_igraph_files(format, tmp_path):
    arcs = random_arcs(3)
    content = by_igraph(arcs, format, tmp_path)
    assert weights_of(graph(content, f"a.{format}", arcs=True, label="name")) == totals(arcs)


GRAPHML = """<graphml><key id="k" for="edge" attr.name="{}">{}</key><graph edgedefault="directed">
<edge source="a" target="b"><data key="k">2</data></edge>
<edge source="b" target="a"/></graph></graphml>"""
LONG = "0." + "0" * 39 + "1"


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a,b\nb,a\na,b\na,b\n", {}, "a>b:3 b>a:1"),
        ("winner,loser\nann,bob\nbob,ann\nann,bob\n", {}, "ann>bob:2 bob>ann:1"),
        ("loser,winner\n1,2\n2,3\n3,1\n", {}, "1>3:1 2>1:1 3>2:1"),
        ("importer,imported,weight\nos,re,2\nre,os,1\n", {}, "os>re:2 re>os:1"),
        ("source,target,weight\na,b,0\nb,a,2\n", {}, "a>b:0 b>a:2"),
        ("a b 0\nb a 2 # remark\n", {}, "a>b:0 b>a:2"),
        ("source,target,count\na,b,0\nb,a,2\n", {"edge_weight": "Count"}, "a>b:0 b>a:2"),
        ("source,target,count\na,b,0\nb,a,2\n", {"format": "long"}, "b>a:2"),
        ("u,v,n\n1,2,2\n2,1,1\n", {"edge_weight": "n"}, "1>2:2 2>1:1"),
        ("a b 7 2\nb a 8 3\n", {"edge_weight": "4"}, "a>b:2 b>a:3"),
        ("a b {'cost': 2}\nb a {'cost': 3}\n", {"edge_weight": "cost"}, "a>b:2 b>a:3"),
        ("a b {'weight': np.float64(2.5)}\nb a {'weight': 3}\n", {}, "a>b:2.5 b>a:3"),
        (f"from,to,weight\na,b,1\na,b,{LONG}\n", {}, f"a>b:1{LONG[1:]}"),
        ('from,to,weight\na,b,"1,234"\nb,a,0.5\n', {}, "a>b:1234 b>a:0.5"),
        ("from;to;weight\na;b;1.234,5\nb;a;1,250\n", {}, "a>b:1234.5 b>a:1.250"),
        (
            "from,to,weight,direction\na,b,2,back\nb,c,3,both\nc,c,4,both\n",
            {},
            "b>a:2 b>c:3 c>b:3 c>c:4",
        ),
        (",a,b,c\na,,x,\nb,,,2\nc,3,,\n", {}, "a>b:1 b>c:2 c>a:3"),
        ("a -> b: 2.5\nb -> a: 3\n", {"format": "adjlist"}, "a>b:2.5 b>a:3"),
        ("a b:2 c:1\nb a:3\nc\n", {"format": "adjlist"}, "a>b:2 a>c:1 b>a:3"),
        ("a: b:2 c:1\nb: a:3\n", {"format": "adjlist"}, "a>b:2 a>c:1 b>a:3"),
        ("a -> b 2\nb -> a 3\n", {"columns": "1,3"}, "a>b:2 b>a:3"),
        ("a -> b [weight=2]\n", {"columns": "1,3", "format": "edgelist-no-header"}, "a>b:2"),
        ("a -- b\nb -- a\n", {}, "a>b:1 b>a:1"),
        ("# Undirected graph\n1 2\n2 1\n", {}, "1>2:1 2>1:1"),
        ("p edge 2 2\ne 1 2 3\ne 2 1 3\n", {}, "1>2:3 2>1:3"),
        ("p edge 3 2\na 1 2 3\ne 2 3 4\n", {}, "1>2:3 2>3:4 3>2:4"),
        ("2 1 1\n2 5\n1 5\n", {"format": "metis"}, "1>2:5 2>1:5"),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 4\n", {}, "1>2:4 2>1:4"),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3 4 c Red\n", {}, "1>2:1 2>3:4 3>2:4"),
        ("graph {a -- b [weight=2]; b -- a}", {}, "a>b:3 b>a:3"),
        ("digraph {a -> b; edge [weight=4]; b -> c -> a}", {}, "a>b:1 b>c:4 c>a:4"),
        ("strict digraph {a -> b [weight=2]; a -> b [weight=3]; a -> b}", {}, "a>b:3"),
        (GRAPHML.format("weight", "<default>5</default>"), {}, "a>b:2 b>a:5"),
        (GRAPHML.format("cost", "<default>5</default>"), {"edge_weight": "cost"}, "a>b:2 b>a:5"),
        ('{"a": [["b", 2]], "b": [["a", 3]]}', {}, "a>b:2 b>a:3"),
        (json.dumps(nx.adjacency_data(nx.Graph([(1, 2, {"weight": 3})]))), {}, "1>2:3 2>1:3"),
        (
            '{"nodes": ["a", "b"], "edge_property": "directed", "edges": [[0, 1, 2], null]}',
            {},
            "a>b:2",
        ),
        ("targets, factors\na, b & !b\nb, a\n", {}, "a>b:1 b>a:1"),
        (nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1)])), {}, "0>1:2 1>0:2"),
    ],
)
def test_plain_readings(content, options, expected):
    found = graph(content, arcs=True, **options)
    assert (sketch(found), assumptions_in(found.warnings)) == (expected, [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "from,to,weight\na,b,1\nb,c,-2\n",
            "line 3: the weight of the arc 'b' -> 'c', '-2', is neg",
        ),
        ("from,to,weight\na,b,1\nb,c,\n", "line 3: the weight of the arc 'b' -> 'c' is missing"),
        ("from,to,weight\na,b,high\n", "'high', is not a number"),
        ("from,to,weight\na,b,inf\n", "is not a finite number"),
        ("from,to,weight\na,b,1e999\n", "over the limit"),
        ("from,to,weight\na,b,9e399\na,b,9e399\n", "over the limit"),
        ("from;to;weight\na;b;1,234\n", "decimals or thousands"),
        ("a b 1.5\nb c\nb a 2\n", "line 2: the weight of the arc 'b' -> 'c' is missing"),
        (",a,b\na,0,1\nb,-1,0\n", "line 3: the weight of the arc 'b' -> 'a'"),
        ("p sp 2 2\na 1 2 1\na 2 1\n", "line 3: the weight of the arc '2' -> '1' is missing"),
        ("3 3 1\n2 1\n3 -1\n1 1\n", "line 3: the weight of the arc '2' -> '3'"),
        (GRAPHML.format("weight", ""), "line 3: the weight of the arc 'b' -> 'a' is missing"),
        ("digraph {\na -> b [weight=-1]\n}", "line 2: the weight of the arc 'a' -> 'b'"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 1 weight -1 ] ]", "line 2: the weight"),
        ('{"edges": [{"from": 1, "to": 2, "weight": 1}, [2, 1]]}', "'2' -> '1' is missing"),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 4\n", "no weights"),
    ],
)
def test_a_faulty_weight_is_refused_with_a_remedy_that_works(content, words):
    cause = refusal(content, arcs=True)
    assert words in cause
    assert "--edge-weight none" in cause
    assert graph(content, arcs=True, edge_weight="none").edges


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("source,target,imports\na,b,2\nb,a,2\n", "imports"),
        ("source,target,id,unit cost\na,b,1,2\nb,a,2,2\n", "4"),
        ("a b {'value': 2}\nb a {'value': 2}\n", "value"),
        ('digraph {a -> b [label="2", penwidth=3]; b -> a [label=2]}', "label"),
        (GRAPHML.format("cost", "<default>2</default>"), "cost"),
    ],
)
def test_numbers_that_were_not_used_are_pointed_out(content, name):
    (doubt,) = assumptions_in(graph(content, arcs=True).warnings)
    assert f"--edge-weight {name};" in doubt
    for choice, expected in (name, "a>b:2 b>a:2"), ("none", "a>b:1 b>a:1"):
        assert sketch(graph(content, arcs=True, edge_weight=choice, strict=True)) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,n\na,b,1\n", "'source', 'target', 'n'"),
        (GRAPHML.format("value", ""), "they have 'value'"),
        ("&AW\n", "no named attributes"),
        ("targets, factors\na, b\nb, a\n", "no named attributes"),
    ],
)
def test_a_choice_that_does_not_exist_lists_those_that_do(content, words):
    assert words in refusal(content, arcs=True, edge_weight="cost")


def test_a_small_square_with_zeros_is_never_silently_an_edge_list():
    found = graph("0 2 0\n0 0 1.5\n4 0 0\n", arcs=True)
    assert sketch(found) == "0>1:2 1>2:1.5 2>0:4"
    assert warned(found, "--format edgelist")
    assert warned(graph("1 2 0\n0 0 3\n4 0 0\n", arcs=True), "--format adjacency")


def test_each_graph_of_a_table_has_its_own_weights():
    content = "graph,source,target,weight\nx,a,b,2\ny,a,b,-1\nx,a,b,0.5\n"
    first, second = outcomes(content, arcs=True)
    assert first.edge_weights == [Decimal("2.5")]
    assert "line 3" in second


def test_a_union_adds_up_its_parts():
    parts = {"1.csv": "from,to,weight\na,b,2\n", "2.csv": "from,to,weight\na,b,3\nb,a,1\n"}
    found = graph(zipped(parts), "parts.zip", arcs=True, union=True, strict=True)
    assert sketch(found) == "a>b:5 b>a:1"
    parts["3.csv"] = "from,to\nb,a\n"
    assert warned(graph(zipped(parts), "parts.zip", arcs=True, union=True), "differ in their edge")


def test_the_account_names_the_weights():
    content = "source,target,weight\na,b,2\n"
    with_arcs, without = (account_of(*records(content, arcs=it)) for it in (True, False))
    assert (with_arcs["edge_weights"], with_arcs["left_out"]) == ("the column 'weight'", [])
    assert "edge_weights" not in without
    assert "weight" in without["left_out"][0]


def test_only_a_record_with_edge_weights_has_their_field():
    content = "source,target,weight\na,b,2\n"
    for options, fields in ({"directed": True}, 8), ({"arcs": True}, 9):
        assert len(msgspec.msgpack.decode(records(content, **options)[0].data)) == fields
    lines = "&AW\n&AO\n:Fa@x^\n"
    assert records(lines, arcs=True) == records(lines, directed=True)


def test_edge_weights_tell_graphs_apart():
    def read(weights, **options):
        content = "from,to,weight\na,b,{}\nb,c,{}\nc,a,{}\n".format(*weights.split())
        return parse(*records(content, **options or {"arcs": True}))

    plain, ones = read("2 3 4", directed=True), read("1 1.0 1")
    first, respelled, turned, other = map(read, ("2 3 1", "2.0 3 1", "3 1 2", "3 2 1"))
    assert (fingerprint(plain), fingerprint(first)) == (fingerprint(ones), fingerprint(respelled))
    assert len(set(map(fingerprint, (plain, first, turned, other)))) == 4
    assert same_content(plain, ones)
    assert [same_content(first, it) for it in (respelled, turned, ones)] == [True, False, False]
    assert [are_isomorphic(first, it) for it in (turned, other, ones)] == [True, False, False]
