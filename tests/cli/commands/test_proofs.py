"""Proof files and graph exports, from the command that writes them to `verify`."""

import json
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.api.stored.certificates import Proofs
from cyclecut.solver.certificate import unpack, without_proof
from tests.api.harness import open_api

LABELS = {"text": "v {}".format, "number": lambda v: 7 - v, "tuple": lambda v: [v, "x", 0.5]}
ARCS = [*nx.gnm_random_graph(8, 22, seed=2, directed=True).edges, (3, 3)]
QUESTIONS = [
    [],
    ["--directed", "--ignore-loops", "--vertex-weights", "weights.txt"],
    ["--keep-from", "first.txt", "--delete-from", "second.txt"],
    ["--choose-from", "first.txt"],  # This one is infeasible.
    ["--arcs"],
]


def write_graph(label, weighted=True, name="g.json"):
    def weight(value):
        return {"weight": value} if weighted else {}

    nodes = [{"id": label(v), **weight(1 + v / 4)} for v in range(8)]
    edges = [{"source": label(u), "target": label(v), **weight(1 + u / 2)} for u, v in ARCS]
    Path(name).write_text(json.dumps({"directed": True, "nodes": nodes, "edges": edges}))


def write_lists(label):
    def text(vertex):
        own = label(vertex)
        return f"\"({vertex}, 'x', Decimal('0.5'))\"" if isinstance(own, list) else str(own)

    Path("first.txt").write_text(text(0))
    Path("second.txt").write_text(text(1))
    Path("weights.txt").write_text(f"{text(2)},0.1\n")


def solve(command, *arguments):
    done = command("solve", *arguments, "--workers=1")
    assert done.status == 0, done
    return done


def with_results(*paths):
    return [word for path in (*paths, "r.jsonl") for word in ("--output", path)] + [
        "--certificates"
    ]


def holds(command, *arguments):
    done = command("verify", *arguments)
    assert done.status in (0, 1), done
    return done.status == 0


@pytest.mark.parametrize("kind", LABELS)
def test_each_export_and_the_proof_answer_their_question_and_no_other(command, kind):
    write_graph(LABELS[kind])
    write_lists(LABELS[kind])
    for question in QUESTIONS:
        solve(command, "g.json", *question, *with_results("out.graphml", "g.proof"))
        assert "unknown-vertex" not in Path("r.jsonl").read_text()
        for answer in "g.proof", "r.jsonl":
            assert holds(command, "out.graphml", answer, "--strict", *question)
        other = QUESTIONS[QUESTIONS.index(question) - 1 - list(LABELS).index(kind)]
        assert not holds(command, "g.json", "g.proof", "--strict", *other)


@pytest.mark.parametrize("constraint", ["--choose-from=c.txt", "--keep=a->a", "--delete=a->a"])
def test_an_ignored_loop_is_no_arc_to_keep_or_to_delete(command, constraint):
    Path("g.edges").write_text("a b\nb c\nc a\na a\n")
    Path("c.txt").write_text("a->b\n")
    question = ["--arcs", "--ignore-loops", constraint]
    assert "FAS size 1" in solve(command, "g.edges", *question, *with_results("g.proof")).out
    for answer in "g.proof", "r.jsonl":
        assert holds(command, "g.edges", answer, "--strict", *question)


def test_the_services_exports_verify(command, tmp_path):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path) as api:
        for kind, flags in ("number", []), ("text", ["directed"]), ("tuple", ["arcs"]):
            write_graph(LABELS[kind])
            given = json.loads(Path("g.json").read_text())
            invalid, result = api.solve(7, given, **dict.fromkeys(flags, True))
            assert api.get(f"/v1/results/{invalid['id']}/proof").status_code == 404
            files = {
                "r.json": "?certificates=true",
                "p.proof": "/proof",
                "out.json": "/graph",
                "out.graphml": "/graph?format=graphml",
            }
            for name, ending in files.items():
                Path(name).write_bytes(api.get(f"/v1/results/{result['id']}{ending}").content)
            for graph in "out.json", "out.graphml":
                for answer in "r.json", "p.proof":
                    assert holds(command, graph, answer, "--strict", *(f"--{it}" for it in flags))


@pytest.mark.parametrize("question", [[], ["--directed"], ["--arcs"], ["--keep", "0"]])
def test_graph6_verifies_if_the_labels_are_its_numbers(command, question):
    write_graph(str, weighted=False)
    solve(command, "g.json", *question, *with_results("out.g6"))
    assert holds(command, "out.g6", "r.jsonl", "--strict", *question)


@pytest.mark.parametrize(("label", "weighted"), [(LABELS["text"], False), (int, True)])
def test_a_refusal_says_what_graph6_has_lost(command, label, weighted):
    write_graph(label, weighted)
    solve(command, "g.json", *with_results("out.g6"))
    assert "graph6 keeps no labels or weights" in command("verify", "out.g6", "r.jsonl").out


@pytest.mark.parametrize("choice", [[], ["--min-fvs-size=2"], ["--sort=-fvs_size", "--limit=5"]])
def test_exports_of_many_graphs_find_their_results(command, four_graphs, choice):
    Path("a.g6").write_bytes(four_graphs * 3)
    Path("b.g6").write_bytes(four_graphs[:3])
    solve(command, "a.g6", "b.g6", *choice, *with_results("top.g6", "out/{}.graphml"))
    assert holds(command, "top.g6", "r.jsonl", "--strict")
    assert holds(command, "out", "r.jsonl", "--strict")


def test_each_graph_gets_a_proof_and_needs_one(command, graphs):
    done = solve(command, graphs, "--output", "out/{}.proof", "--json", "--only-chordal-bipartite")
    assert [result["certificate"] for result in done.lines] == [None] * 4
    proofs = sorted(Path("out").iterdir())
    done = command("verify", graphs, *proofs)
    assert done.status == 0 and "4 proofs accepted" in done.out
    assert (
        "graphs.g6[0]: refused: its proof is missing" in command("verify", graphs, *proofs[1:]).out
    )
    verdicts = command("verify", *proofs, "--json", "--strict").lines
    assert [verdict["ok"] for verdict in verdicts] == [True, True, False, False]
    assert "Proved: the graph is chordal bipartite." in verdicts[0]["statement"]


def test_a_proof_must_be_of_the_given_graph_with_its_weights(command):
    write_graph(LABELS["text"])
    solve(command, "g.json", "--output", "g.proof")
    write_graph(LABELS["text"], weighted=False, name="plain.json")
    write_graph(LABELS["number"], name="renamed.json")
    Path("less.json").write_text(
        Path("g.json").read_text().replace('"target": "v 3"', '"target": "v 4"')
    )
    for arguments, said in [
        (["plain.json"], "the weight 1.25, not 1"),
        (["--strict"], "the weight 1.25, not 1"),
        (["renamed.json"], "their vertices differ"),
        (["less.json"], "their edges differ"),
        (["--directed"], "not for a set of vertices of a directed graph"),
        (["--delete", "v 0"], "need not delete 'v 0'"),
        (["--ignore-loops"], "counts loops"),
    ]:
        done = command("verify", *arguments, "g.proof")
        assert done.status == 1 and said in done.out
    Path("cut.proof").write_text(Path("g.proof").read_text()[:-9])
    assert "1 proof accepted, 1 refused" in command("verify", "g.proof", "cut.proof").out
    assert command("verify", "g.json").status == 2


def test_a_file_with_no_lower_bound_comes_with_a_note(command, tmp_path, monkeypatch):
    def not_rebuilt(self, packed, record, graph, result):
        return without_proof(unpack(packed, graph))

    monkeypatch.setattr(Proofs, "certificate", not_rebuilt)
    monkeypatch.setenv("CYCLECUT_DATABASE_URL", url := f"sqlite:///{tmp_path}/cyclecut.db")
    with open_api(url, tmp_path) as api:
        (result,) = api.solve({"edges": ARCS})
        answer = api.get(f"/v1/results/{result['id']}/proof")
    note = "only that the set leaves no cycle"
    assert note in answer.headers["Cyclecut-Notice"]
    assert note in command("results", "--output", "g.proof").err
    assert Path("g.proof").read_bytes() == answer.content
    assert holds(command, "g.proof") and not holds(command, "g.proof", "--require-minimality")


def test_a_proof_is_never_taken_for_a_graph(command):
    Path("in").mkdir()
    write_graph(LABELS["text"], name="in/g.json")
    for _ in range(2):
        assert len(solve(command, "in", "--output", "in/{}.proof", "--json").lines) == 1
    done = command("solve", Path("in/g.proof").rename("proof.json"), "--workers=1")
    assert done.status == 1 and "check it with `cyclecut verify`" in done.out
    assert holds(command, "proof.json")
