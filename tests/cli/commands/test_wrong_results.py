"""A result cannot choose its question under `strict`, and no result makes `verify` raise."""

import json
import random
from decimal import Decimal
from functools import reduce
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from cyclecut import minimum_fas, minimum_fvs, read_graphs, recognize, verify

K4 = "".join(f"{u} {v}\n" for u, v in nx.complete_graph("abcd").edges)
DODGES = [
    ["--directed"],
    ["--arcs"],
    [word for vertex in "abcd" for word in ("--delete", vertex)],
    [word for vertex in "abc" for word in ("--keep", vertex)],  # This one is infeasible.
    ["--choose-from", "two.txt"],
    ["--vertex-weights", "weights.txt"],
    ["--ignore-loops"],
    ["--only-chordal-bipartite"],
]


def solved(command, *options):
    done = command("solve", "g.edges", "--json", "--certificates", "--workers=1", *options)
    Path("r.jsonl").write_text(done.out)
    return done.lines[0]


@pytest.mark.parametrize("options", DODGES, ids=lambda options: options[0])
def test_strict_refuses_the_answer_to_another_question(command, options):
    Path("g.edges").write_text(K4 + "d d\n" * ("--ignore-loops" in options))
    Path("two.txt").write_text("a\nb\n")
    Path("weights.txt").write_text("a,0\n")
    (G,) = read_graphs("g.edges")
    assert verify(G, solved(command), strict=True)
    assert command("verify", "g.edges", "r.jsonl", "--strict").status == 0
    result = solved(command, *options)
    assert command("verify", "g.edges", "r.jsonl", "--require-minimality").status == 0
    assert command("verify", "g.edges", "r.jsonl", "--strict").status == 1
    assert not verify(G, result, strict=True)
    if "--only-chordal-bipartite" not in options:
        assert command("verify", "g.edges", "r.jsonl", "--strict", *options).status == 0


def test_strict_goes_by_the_arguments_in_python():
    G = nx.complete_graph(4, nx.DiGraph)
    nx.set_node_attributes(G, 2, "cost")
    nx.set_edge_attributes(G, 2, "weight")
    questions = [
        (minimum_fvs, {"directed": False}),
        (minimum_fvs, {"directed": True}),
        (minimum_fvs, {"directed": True, "weight": "cost"}),
        (minimum_fvs, {"directed": True, "delete": [0]}),
        (minimum_fas, {}),
        (minimum_fas, {"weight": "none"}),
    ]
    for place, (solve, asked) in enumerate(questions):
        result = solve(G, **asked)
        found = [verify(G, result, strict=True, arcs=f is minimum_fas, **it) for f, it in questions]
        assert [at for at, verdict in enumerate(found) if verdict] == [place]
    assert not verify(G, recognize(G), strict=True)
    bounded = minimum_fvs(G, directed=False).to_dict() | {"status": "bounded"}
    bounded |= {"fvs": [0, 1, 2], "fvs_size": 3, "fvs_weight": 3}
    assert verify(G, bounded) and "not proved minimum" in verify(G, bounded, strict=True).reason


def test_strict_refuses_an_assumed_reading_in_python():
    rows = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    with pytest.warns(UserWarning):
        assert "assumed" in verify(rows, minimum_fvs(rows), strict=True).reason


@pytest.mark.parametrize("name", ["nope", "none", "other", None])
def test_a_certificate_cannot_switch_off_the_weights_of_a_file(tmp_path, name):
    nodes = [{"id": v, "weight": 2 + v} for v in range(3)]
    edges = [{"source": v, "target": (v + 1) % 3, "weight": 2 + v} for v in range(3)]
    (tmp_path / "g.json").write_text(json.dumps({"nodes": nodes, "edges": edges}))
    bare = nx.cycle_graph(3, nx.DiGraph)
    for arcs, result in (False, minimum_fvs(bare, directed=True)), (True, minimum_fas(bare)):
        (G,) = read_graphs(tmp_path / "g.json", directed=True, arcs=arcs)
        nx.set_node_attributes(G, 1, "other")
        nx.set_edge_attributes(G, 1, "other")
        result.certificate["weight"] = name
        assert not verify(G, result)
        assert verify(G, result, "other")


def nested(depth):
    return reduce(lambda inner, _: [inner], range(depth), [])


IN_JSON = [
    None,
    True,
    False,
    -1,
    0.5,
    "",
    "nope",
    "\0",
    [],
    [[]],
    [None],
    [[1, 2, 3]],
    {},
    {"a": 1},
]
JUNK_TEXTS = [
    *map(json.dumps, IN_JSON),
    *("9" * 4000, "9" * 5000, "1e999999999", "1e-99999999999999999999", '"\\ud800"', "NaN"),
    *("[" * depth + "]" * depth for depth in (400, 900, 5000)),
]
JUNK = [
    *IN_JSON,
    *(10**5000, -(10**5000), Decimal("sNaN"), Decimal("1e999999999"), float("nan"), float("inf")),
    *(nested(900), nested(5000), "\ud800", b"x", 1j, object(), {1}, np.arange(3), np.zeros((2, 2))),
]
MARK = "the junk goes here"


def places(value, path=()):
    """Each field, and the first item of each list."""
    items = value.items() if isinstance(value, dict) else ()
    for key, item in enumerate(value[:1]) if isinstance(value, list) else items:
        yield (*path, key)
        yield from places(item, (*path, key))


def with_junk(value, path, junk):
    if not path:
        return junk
    changed = value.copy()
    changed[path[0]] = with_junk(value[path[0]], path[1:], junk)
    return changed


@pytest.mark.parametrize(
    "options",
    [
        ["--ignore-loops", "--keep", "a", "--delete", "b", "--vertex-weights", "weights.txt"],
        ["--keep", "d"],
        ["--directed"],
        ["--arcs", "--keep", "a->b"],
    ],
    ids=lambda options: options[0],
)
def test_no_junk_in_any_field_raises(command, options):
    Path("g.edges").write_text("a b\nb c\nc d\nd a\nd d\n")
    Path("weights.txt").write_text("c,0.5\n")
    result, rng = solved(command, *options), random.Random(1)
    result["certificate"] = {"weight": None, "weight_mapping": None} | result["certificate"]
    (G,) = read_graphs("g.edges", directed=result["directed"], arcs=result["arcs"])
    assert verify(G, result)
    lines = []
    for path in places(result):
        for junk in JUNK:
            verdict = verify(G, with_junk(result, path, junk), strict=rng.random() < 0.2)
            assert str(verdict).startswith("proved" if verdict else "refused")
        for junk in JUNK_TEXTS:
            marked = with_junk(result | {"index": len(lines)}, path, MARK)
            lines.append(json.dumps(marked).replace(f'"{MARK}"', junk))
    edges = [line.split() for line in Path("g.edges").read_text().splitlines()]
    Path("g.edges").write_text(f"{json.dumps({'edges': edges})}\n" * len(lines))
    Path("r.jsonl").write_text("\n".join(lines))
    for more in [], ["--json", "--strict"]:
        done = command("verify", "g.edges", "r.jsonl", "--workers=1", *more)
        assert (done.status, done.err) == (1, "")


@pytest.mark.parametrize("kind", [["--keep=0", "--delete=1"], ["--arcs", "--keep=0->1"]])
def test_no_junk_in_a_proof_file_raises(command, kind):
    edges = [{"source": v, "target": (v + 1) % 3, "weight": 2} for v in range(3)]
    graph = {"directed": True, "nodes": [{"id": 2, "weight": 2}], "edges": edges}
    Path("g.json").write_text(json.dumps(graph))
    command("solve", "g.json", "--output=g.proof", "--workers=1", *kind)
    proof, names = json.loads(Path("g.proof").read_text()), ["g.proof"]
    almost_whole = [f"{whole}.00000000000000000001" for whole in (1, 2)]
    for path in places(proof):
        for junk in *JUNK_TEXTS, *almost_whole, "1e9999", f'"{"9" * 5000}/7"':
            names.append(f"{len(names)}.proof")
            text = json.dumps(with_junk(proof, path, MARK))
            Path(names[-1]).write_text(text.replace(f'"{MARK}"', junk))
    done = command("verify", "g.json", *names, "--strict", "--json", *kind)
    assert (done.status, done.err, len(done.lines)) == (1, "", len(names))
    assert done.lines[0]["ok"]


def test_a_result_of_a_kind_that_the_arguments_do_not_suit_is_refused(tmp_path):
    (tmp_path / "g.edges").write_text(K4)
    (G,) = read_graphs(tmp_path / "g.edges")
    result = minimum_fvs(G).to_dict()
    for claim in {"directed": True}, {"arcs": True}:
        assert "without its directions" in verify(G, result | claim).reason
    for asked in {"keep": ["a"]}, {"weight": {"a": 2}}:
        assert not verify(iter(G.edges), result | {"arcs": True}, **asked)
    with pytest.raises(ValueError, match="without its directions"):
        verify(G, result, directed=True)
