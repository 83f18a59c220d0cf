"""Arc sets, the options that state a question, and `--fail-above`, in the commands."""

import csv
import json
import random
from itertools import combinations
from pathlib import Path

import networkx as nx
import openpyxl
import pyarrow.parquet
import pytest

IMPORTS = "source,target,weight\na,b,5\nb,c,4\nc,a,0.5\nc,a,1\nd,d,2\nc,x y,1\nx y,c,3\n"
CIRCUIT = "source,target\nf1,g\ng,f2\nf2,h\nh,f1\nf1,f1\n"


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "imports.csv").write_text(IMPORTS)
    (tmp_path / "circuit.csv").write_text(CIRCUIT)


def solved(command, *arguments):
    done = command("solve", *arguments, "--json", "--certificates")
    Path("results.jsonl").write_text(done.out)
    return json.loads(done.out)


def test_an_arc_set_is_shown_written_and_verified(command):
    outputs = [f"--output=out.{kind}" for kind in ("csv", "xlsx", "parquet", "graphml")]
    shown = command("solve", "imports.csv", "--arcs", "--analysis", "explain", *outputs)
    assert "FAS size 3 (weight 4.5): {c -> a, c -> x y, d -> d}" in shown.out
    assert "    c -> a: c -> a -> b -> c" in shown.out.splitlines()
    fas = [["c", "a"], ["c", "x y"], ["d", "d"]]
    (row,) = csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines())
    assert (json.loads(row["fas"]), row["fas_weight"], row["fvs"]) == (fas, "4.5", "")
    assert [list(row[4:6]) for row in openpyxl.load_workbook("out.xlsx")["arcs"].values][1:] == fas
    assert pyarrow.parquet.read_table("out.parquet")["fas"].to_pylist() == [fas]
    drawn = nx.read_graphml("out.graphml")
    assert [[u, v] for u, v, is_member in drawn.edges(data="fas") if is_member] == fas
    assert solved(command, "imports.csv", "--arcs")["fas"] == fas
    for graph in "imports.csv", "out.graphml":
        checked = command("verify", graph, "results.jsonl", "--require-minimality")
        assert checked.status == 0 and "checked with the weights in the file" in checked.out


def test_verify_reads_each_graph_as_its_result_needs(command):
    lines = command("solve", "imports.csv", "--arcs", "--json", "--certificates").out
    lines += command("solve", "circuit.csv", "--directed", "--json", "--certificates").out
    Path("both.jsonl").write_text(lines)
    arguments = "verify", "imports.csv", "circuit.csv", "both.jsonl"
    assert "2 results accepted" in command(*arguments).out
    assert (
        "circuit.csv[0]: refused: the result is not for a set of arcs"
        in command(*arguments, "--arcs").out
    )


@pytest.mark.parametrize("named", ["c->x y", "c -> x y", "c,x y", "c x y", '"c";"x y"', "c\tx y"])
def test_an_arc_has_several_spellings(command, named):
    Path("keep.txt").write_text(f"# agreed\n{named}\n")
    for option in ("--keep", named), ("--keep-from", "keep.txt"):
        result = solved(command, "imports.csv", "--arcs", *option)
        assert (result["constraints"]["keep"], result["fas_weight"]) == ([["c", "x y"]], 6.5)
        assert (
            "keeping 'c' -> 'x y'" in command("verify", "imports.csv", "results.jsonl", *option).out
        )
    assert command("verify", "imports.csv", "results.jsonl", "--keep", "a->b").status == 1


def test_a_text_that_names_no_arc_is_reported(command):
    result = solved(command, "imports.csv", "--arcs", "--keep", "a", "--delete", "b->a")
    assert result["warnings"][-2:] == [
        "the graph has no arc 'a' to keep",
        "the graph has no arc 'b->a' to delete",
    ]
    both = command("solve", "imports.csv", "--arcs", "--keep", "a,b", "--delete", "a->b")
    assert both.status == 1 and "invalid: " in both.out and "both kept and deleted" in both.out


def test_loops_weights_and_choices_come_from_files_and_verify_names_them(command):
    Path("flops.txt").write_text("f1\nf2\nf3\n")
    Path("costs.csv").write_text("cell,cost\nf1,2.5\nf2,0.25\ng,0\nh,0\n")
    Path("other.csv").write_text("f1,2.5\nf2,0.5\ng,0\nh,0\n")
    question = "--ignore-loops", "--choose-from", "flops.txt", "--vertex-weights", "costs.csv"
    result = solved(command, "circuit.csv", "--directed", *question)
    assert (result["fvs"], result["fvs_weight"], result["ignored_loops"]) == (["f2"], 0.25, ["f1"])
    assert result["warnings"] == ["the graph has no vertex 'f3' to choose"]
    verify = "verify", "circuit.csv", "results.jsonl", "--require-minimality"
    named = command(*verify).out
    assert "choosing only from 'f1', 'f2'; ignoring the loops at 'f1'" in named
    assert "checked with the weights that the result states for 'f1', 'g', 'f2', 'h'" in named
    assert "checked with the weights of --vertex-weights" in command(*verify, *question).out
    assert "another weight, 0.25" in command(*verify, "--vertex-weights", "other.csv").out
    shown = command("solve", "circuit.csv", "--directed", *question).out.splitlines()
    assert "optimal under constraints without loops" in shown[0]
    assert shown[1:3] == ["  choose from: {f1, f2}", "  loops ignored at: {f1}"]


def test_small_graphs_leave_the_batch_path_for_these_options(command):
    Path("loops.d6").write_text("&Ao\n" * 100)  # The arcs are 0 -> 0 and 0 -> 1.
    Path("one.txt").write_text("1\n")
    Path("costs.txt").write_text("0 7\n1 1\n")
    for options, field, value in (
        ((), "fvs_size", 1),
        (("--arcs",), "fas", [[0, 0]]),
        (("--ignore-loops",), "fvs_size", 0),
        (("--choose-from", "one.txt"), "status", "infeasible"),
        (("--vertex-weights", "costs.txt"), "fvs_weight", 7),
    ):
        lines = command("solve", "loops.d6", "--directed", "--json", "--workers=1", *options).lines
        assert [line[field] for line in lines] == [value] * 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--keep-from absent.txt", "--keep-from absent.txt: No such file"),
        ("--choose-from empty.txt", "--choose-from empty.txt: the file is empty"),
        ("--vertex-weights circuit.csv", "--vertex-weights circuit.csv: line 2: the weight of"),
        ("--arcs --analysis optima", "the only analysis is 'explain'"),
        ("--arcs --only-chordal-bipartite", "--arcs and --only-chordal-bipartite exclude"),
        ("--edge-weight cost", "--edge-weight needs --arcs"),
        ("--fail-above -1", "'-1' is negative"),
        ("--fail-above 1 --limit 1", "needs every result"),
    ],
)
def test_wrong_use(command, arguments, message):
    Path("empty.txt").write_text("# nothing\n")
    refused = command("solve", "imports.csv", *arguments.split())
    assert refused.status == 2 and message in refused.err


def test_the_gate_goes_by_the_exact_weight(command):
    assert command("solve", "imports.csv", "--arcs", "--fail-above", "4.5").status == 0
    for options in (), ("--stats",), ("--status", "bounded"):
        failed = command(
            "solve", "imports.csv", "--arcs", "--fail-above=4.4999999999999999999", *options
        )
        assert failed.status == 3 and "imports.csv[0]: its minimum set weighs 4.5" in failed.err
    kept = command("solve", "imports.csv", "--arcs", "--keep", "d->d", "--fail-above", "99")
    assert kept.status == 3 and "no set complies" in kept.err
    Path("bad.g6").write_text("not a graph\n")
    assert command("solve", "imports.csv", "bad.g6", "--arcs", "--fail-above", "0").status == 1


def test_the_gate_fails_a_bounded_result_unless_its_set_is_light_enough(command):
    rng = random.Random(1)
    pairs = (pair[:: rng.choice((1, -1))] for pair in combinations(range(40), 2))
    Path("games.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in pairs))
    hasty = "games.csv", "--arcs", "--memory-limit", "1"
    result = solved(command, *hasty)
    bound, weight = result["lower_bound"], result["fas_weight"]
    assert command("solve", *hasty, "--fail-above", weight).status == 0
    for most, reason in (bound, f"between {bound} and {weight}"), (bound - 1, f"at least {bound}"):
        failed = command("solve", *hasty, "--fail-above", most)
        assert failed.status == 3 and reason in failed.err


def test_the_gate_names_the_first_graphs_of_a_batch(command, four_graphs):
    Path("many.g6").write_bytes(four_graphs * 50)
    failed = command("solve", "many.g6", "--fail-above", "2", "--workers", "1")
    assert failed.status == 3
    assert [line.split()[0] for line in failed.err.splitlines()[:11]] == [
        *(f"many.g6[{index}]" for index in range(3, 40, 4)),
        "...",
    ]


@pytest.mark.queue
def test_a_stored_job_keeps_its_question_and_can_fail_a_build(command):
    Path("keep.txt").write_text("c,a\n")
    question = "--arcs", "--ignore-loops", "--keep-from", "keep.txt"
    done = command("run", "imports.csv", *question, "--workers", "1", "--fail-above", "4")
    assert done.status == 3 and "its minimum set weighs 5" in done.err
    assert "FAS size" in done.out and "1 is solved for a set of arcs" in done.out
    assert [command("results", 1, "--fail-above", most).status for most in (5, 4.9)] == [0, 3]
    assert "least FAS size" in command("results", "--stats").out
    assert "FVS" not in command("results", "--group-by", "vertices").out
    found = command("results", "--lookup", "imports.csv", "--arcs", "--json", "--certificates")
    Path("stored.jsonl").write_text(found.out)
    assert command("verify", "imports.csv", "stored.jsonl", *question).status == 0
    assert command("results", "--lookup", "imports.csv", "--directed", "--json").out == ""
