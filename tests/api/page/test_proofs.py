"""From the page to someone who has only Python."""

import json
import subprocess
import sys

import networkx as nx
from playwright.sync_api import expect

from cyclecut import read_graphs, verify
from tests.api.page.visitor import as_json

LADDER, PETERSEN = nx.ladder_graph(5), nx.petersen_graph()
DIGRAPH = nx.gnm_random_graph(9, 30, seed=1, directed=True)


def named(G):
    return nx.relabel_nodes(G, "é {}".format)


CASES = [
    (LADDER, {}),
    (named(LADDER), {}),
    (named(PETERSEN), {}),
    (DIGRAPH, {"directed": True}),
    (PETERSEN, {"keep": "0", "delete": "1"}),
    (named(DIGRAPH), {"arcs": True}),
]


def altered(proof):
    """A set that is too small, and the true set with one edge less to break."""
    answer, graph = proof["answer"], proof["graph"]
    size = answer["weight"] - 1
    yield proof | {"answer": answer | {"set": answer["set"][1:], "weight": size}}
    yield proof | {"graph": graph | {"edges": graph["edges"][: len(graph["edges"]) // 2]}}


def test_python_alone_accepts_a_downloaded_proof_and_refuses_an_altered_one(visitor, tmp_path):
    def check(command, text):
        _, *arguments = command.split()
        (tmp_path / arguments[-1]).write_text(text, encoding="utf-8")
        python = [sys.executable, "-I", "-S", *arguments]
        return subprocess.run(python, cwd=tmp_path, capture_output=True, text=True)

    for G, options in CASES:
        result = visitor.open_result(as_json(G.edges), **options)
        shown = visitor.panel("Proof file").locator("pre")
        expect(shown).to_have_text(f"python check.py result-{result['id']}.proof")
        if not (tmp_path / "check.py").exists():
            (tmp_path / "check.py").write_text(visitor.download("Checker"), encoding="utf-8")
        command, text = shown.text_content(), visitor.download("Proof")
        done = check(command, text)
        assert done.returncode == 0 and "this one is minimum" in done.stdout, done
        proof = json.loads(text)
        assert sorted(map(tuple, proof["graph"]["edges"])) == sorted(G.edges)
        assert proof["answer"]["set"] == (result["fas"] or result["fvs"])
        for other in altered(proof):
            done = check(command, json.dumps(other))
            assert (done.returncode, "Traceback" in done.stderr) == (1, False), done


def test_the_downloaded_graph_verifies_against_the_downloaded_result(visitor, tmp_path):
    visitor.open_result(as_json(PETERSEN.edges))
    (tmp_path / "g.graphml").write_text(visitor.download("GraphML"))
    (G,) = read_graphs(tmp_path / "g.graphml")
    assert verify(G, json.loads(visitor.download("JSON")), strict=True)
