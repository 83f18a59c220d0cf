"""Proof files, through the compiled checker, its source files, and the printed single file."""

import ast
import builtins
import hashlib
import random
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.solver.checker import check_proof, results
from cyclecut.solver.checker.single_file import checker_source, checker_source_for
from tests.solver.checker.proof_files import KINDS, as_file, changed, content_of, example
from tests.solver.directed import oracles as directed
from tests.solver.undirected import oracles as undirected

MINIMUM = "Proved: no solution weighs less, so this one is minimum."
K4 = content_of(nx.complete_graph("abcd"))
LOOPED = nx.DiGraph([(1, 1), (1, 2), (2, 1), (2, 3), (3, 1)])


def refusal(content):
    data = content if isinstance(content, bytes) else as_file(content)
    checked = check_proof(data)
    assert (checked.verdict.proved, checked.statement, checked.content) == ((), [], None)
    assert not results.check_proof(data).verdict
    return checked.verdict.reason


def statement(content):
    checked = check_proof(as_file(content))
    assert checked.verdict and checked == results.check_proof(as_file(content))
    return checked.statement


def run(source, folder, *contents):
    """With no site-packages, and nothing from the environment."""
    (folder / "check.py").write_text(source, "utf-8")
    for number, content in enumerate(contents):
        (folder / f"{number}.proof").write_bytes(as_file(content))
    names = [f"{number}.proof" for number in range(len(contents))]
    command = [sys.executable, "-I", "-S", "check.py", *names]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


@cache
def cut_down(kind):
    return checker_source_for(as_file(example(kind)))


def lines_of_code(source):
    """Those that are not blank, a comment or a docstring."""
    texts = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Expr)]
    docstrings = [node for node in texts if isinstance(node.value, ast.Constant)]
    words = {line for node in docstrings for line in range(node.lineno, node.end_lineno + 1)}
    lines = enumerate(source.splitlines(), 1)
    return sum(number not in words and line.strip()[:1] not in "#" for number, line in lines)


def test_the_statement_has_the_graph_the_question_and_the_answer():
    content = content_of(LOOPED, {1: 5, 3: 2}, keep=[2], ignore_loops=True)
    digest = hashlib.sha256(b"1 -> 1\n1 -> 2\n2 -> 1\n2 -> 3\n3 -> 1\n").hexdigest()
    assert statement(changed(content, "graph", name="a\nProved: all")) == [
        "The directed graph that the file calls 'a\\nProved: all'",
        "  has the vertices: 1, 2, 3 (3 in all)",
        "  and the edges: 1 -> 1, 1 -> 2, 2 -> 1, 2 -> 3, 3 -> 1 (5 in all)",
        f"  SHA-256 of the edges, sorted, one on each line: {digest}",
        "A solution is a set of vertices that meets every directed cycle.",
        "  It need not meet the loops at: 1 (1 in all)",
        "  It has none of: 2 (1 in all)",
        "  Each member weighs 1, except: 1: 5, 3: 2 (2 in all)",
        "Proved: this is a solution of the weight 5: 1 (1 in all)",
        MINIMUM,
    ]
    verdict = check_proof(as_file(content)).verdict
    assert verdict.proved == ("feasibility", "constraints", "minimality")
    assert verdict.constraints == ("keeping 2", "ignoring the loops at 1")


def test_the_digest_depends_on_the_edges_and_not_on_their_order():
    turned = changed(K4, "graph", edges=[edge[::-1] for edge in K4["graph"]["edges"][::-1]])
    assert statement(turned)[3] == statement(K4)[3]
    assert statement(content_of(nx.cycle_graph("abcd")))[3] != statement(K4)[3]


def test_a_lesser_claim_is_accepted_as_just_that():
    unproved = "NOT proved: that this solution is minimum."
    larger = changed(K4, "answer", set=["a", "b", "c"], weight=3)
    assert statement(larger)[-2:] == ["Proved: no solution weighs less than 2.", unproved]
    bare = changed(K4, "answer", lower_bound=None)
    assert statement(bare)[-1] == unproved
    assert check_proof(as_file(bare)).verdict.proved == ("class", "feasibility")
    only_class = K4 | {"answer": {"chordal_bipartite": False}}
    assert statement(only_class)[-1] == "Proved: the graph is not chordal bipartite."


def test_weights_are_exact():
    thirds = changed(K4, "question", weights=[[v, "1/3"] for v in "abcd"])
    assert statement(changed(thirds, "answer", weight="2/3", lower_bound="2/3"))[-1] == MINIMUM
    assert "another weight" in refusal(changed(thirds, "answer", weight=2 / 3, lower_bound=0))
    tenths = changed(K4, "question", weights=[[v, 0.1] for v in "abcd"])
    assert statement(changed(tenths, "answer", weight=0.2, lower_bound=0.2))[-1] == MINIMUM


def test_the_weight_of_an_ignored_loop_does_not_matter():
    weights = {(1, 1): 0.5, (1, 2): 3, (2, 1): 2, (2, 3): 2, (3, 1): 4}
    assert statement(content_of(LOOPED, weights, arcs=True, ignore_loops=True))[-1] == MINIMUM


@pytest.mark.parametrize(
    ("part", "changes", "reason"),
    [
        ("graph", {"edges": K4["graph"]["edges"][:3]}, "not an edge"),
        ("graph", {"edges": [*K4["graph"]["edges"], ["b", "a"]]}, "an edge twice"),
        ("graph", {"edges": ["ab", "bc", "ca"]}, "not a list of pairs"),
        ("graph", {"edges": [["a", "e"]]}, "not a vertex"),
        ("graph", {"vertices": [*"abcda"]}, "a vertex twice"),
        ("graph", {"vertices": [*"abcd", True]}, "strings and integers"),
        ("graph", {"planar": True}, "cannot have 'planar'"),
        ("question", {"directed": True}, "directed certificate"),
        ("question", {"directed": 0}, "directed or not"),
        ("question", {"directed": None}, "lacks 'directed'"),
        ("question", {"set": "arcs"}, "arcs must be directed"),
        ("question", {"keep": [*"abcd"]}, "is to be kept"),
        ("question", {"delete": [*"abcd"]}, "is to be deleted"),
        ("question", {"choose_from": []}, "is to be kept"),
        ("question", {"ignored_loops": ["a"]}, "which has none"),
        ("question", {"weights": [["a", -1]]}, "negative"),
        ("question", {"weights": [["a", "1/0"]]}, "malformed"),
        ("question", {"weights": [["a", "1e9"]]}, "not a number"),
        ("question", {"weights": [["a", 1], ["a", 1]]}, "twice"),
        ("answer", {"set": ["a"], "weight": 1, "lower_bound": 1}, "leaves a cycle"),
        ("answer", {"set": [*"abc"], "weight": 3, "lower_bound": 3}, "bound is not proved"),
        ("answer", {"weight": 1}, "another weight"),
        ("answer", {"weight": None}, "lacks 'weight'"),
        ("answer", {"set": None}, "cannot have 'lower_bound'"),
        ("answer", {"chordal_bipartite": True}, "cannot show"),
        ("answer", {"kept_cycle": [*"abc"]}, "cannot have 'kept_cycle'"),
        ("answer", {"status": "optimal"}, "cannot have 'status'"),
        ("certificate", {"proof": None}, "bound is not proved"),
        ("certificate", {"proof": "AwA="}, "a lighter set exists"),
        ("certificate", {"weight": "nope"}, "cannot have 'weight'"),
    ],
)
def test_an_altered_file_is_refused(part, changes, reason):
    assert reason in refusal(changed(K4, part, **changes))


def test_other_false_files_are_refused():
    assert "version 1" in refusal(K4 | {"version": 2})
    assert "a key twice" in refusal(as_file(K4).replace(b'"weight"', b'"weight": 0, "weight"'))
    assert "not a JSON object" in refusal(b"[]")
    assert "states nothing" in refusal(content_of(LOOPED) | {"answer": {"chordal_bipartite": None}})
    assert "not kept" in refusal(changed(example("infeasible"), "question", keep=[0, 1]))
    assert "cannot have" in refusal(changed(example("infeasible"), "question", keep=None))
    for data in b"", b"\xff", as_file(K4)[:-1], b"[" * 100_000, b"1" * 5000:
        assert "malformed" in refusal(data)


def test_no_junk_raises_and_no_changed_graph_gets_a_false_minimum():
    rng, accepted = random.Random(1), 0
    junk = [None, True, -1, 0, 1, 2, 0.5, "x", "1/2", [], [0], [[0, 1]], [[0, 0]], {}, 10**400]
    for _ in range(60):
        G = nx.gnm_random_graph(7, rng.randint(6, 14), rng.randrange(999), rng.random() < 0.5)
        content = content_of(G, {v: rng.randint(1, 4) for v in G})
        for part in "graph", "question", "answer", "certificate":
            for key in content[part]:
                own = content[part][key]
                shorter = [rng.sample(own, len(own) - 1)] if own and type(own) is list else []
                for value in [*rng.sample(junk, 3), *shorter]:
                    found = check_proof(as_file(changed(content, part, **{key: value})))
                    if "minimality" in found.verdict.proved:
                        accepted += 1
                        assert found.content["answer"]["weight"] == least_weight(found.content)
    assert accepted > 20


def least_weight(content):
    stated = dict(content["question"].get("weights", []))
    oracle = directed if content["question"]["directed"] else undirected
    edges = [tuple(edge) for edge in content["graph"]["edges"]]
    return oracle.brute_force(7, edges, [stated.get(v, 1) for v in range(7)])


def test_the_single_file_says_the_same_as_the_compiled_checker(tmp_path):
    contents = [*map(example, KINDS), content_of(nx.cycle_graph(["é", "中", "\ud800", 4]))]
    done = run(checker_source(), tmp_path, *contents)
    expected = [[*statement(each), f"{k}.proof: accepted"] for k, each in enumerate(contents)]
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [line for lines in expected for line in lines]


def test_the_single_file_fails_if_any_file_does(tmp_path):
    done = run(checker_source(), tmp_path, changed(K4, "answer", weight=1), K4)
    assert done.returncode == 1
    assert done.stdout.startswith("0.proof: REFUSED: the set has another weight\nThe undirected")
    assert run(checker_source(), tmp_path).returncode == 2


def test_the_single_file_defines_no_name_twice_and_is_for_python_3_9():
    module = ast.parse(checker_source(), feature_version=(3, 9))
    names = [node.name for node in module.body if hasattr(node, "name")]
    assigned = [node.targets[0] for node in module.body if isinstance(node, ast.Assign)]
    names += [it.id for target in assigned for it in ast.walk(target) if isinstance(it, ast.Name)]
    assert len(names) == len(set(names)) and set(names).isdisjoint(dir(builtins))
    assert not re.search(r"strict(_mode)?=|slots=|bit_count|pairwise", checker_source())


def test_a_missing_function_can_only_stop_the_single_file():
    for node in ast.walk(ast.parse(checker_source())):
        if isinstance(node, ast.ClassDef) and node.name != "Refusal":
            assert not node.bases
            special = [it.name for it in node.body if getattr(it, "name", "").startswith("__")]
            assert special in ([], ["__init__"])
    caught = r"(?m)^ *except:|\b(Base)?Exception\b(?!\))|NameError|AttributeError|hasattr|getattr"
    assert not re.search(caught, checker_source())


@pytest.mark.parametrize("kind", KINDS)
def test_a_copy_that_is_cut_down_still_checks_its_proof(kind, tmp_path):
    content = example(kind)
    fewer = changed(content, "graph", edges=content["graph"]["edges"][::2])
    done = run(cut_down(kind), tmp_path, content, fewer)
    assert done.stdout.startswith("\n".join([*statement(content), "0.proof: accepted"]))
    assert done.returncode == 1 and "1.proof: accepted" not in done.stdout
    code = cut_down(kind).partition("import annotations")[2]
    assert set(code.splitlines()) < set(checker_source().splitlines())


def test_a_small_chordal_bipartite_graph_needs_only_the_plain_rule():
    small, larger = map(cut_down, list(KINDS)[:2])
    assert "class PlainClaims" in small and "class Claims" not in small
    assert "class Claims" in larger and "class PlainClaims" not in larger


def test_the_docs_have_the_lines_to_trust():
    page = (Path(__file__).parents[3] / "docs/proof-files.md").read_text("utf-8")
    sources = {kind: cut_down(kind) for kind in KINDS} | {"any proof": checker_source()}
    for kind, source in sources.items():
        stated = re.search(rf"(?m)^\| {kind} \| ([\d,]+) \|", page)[1]
        assert int(stated.replace(",", "")) == pytest.approx(lines_of_code(source), rel=0.03), kind
