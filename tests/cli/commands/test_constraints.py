"""`--keep`, `--delete` and the analyses of all minimum sets in the commands."""

import json

import networkx as nx
import pytest

from cyclecut.output.minimum_sets import count_in_words

KEPT = ("--keep", "Smith, J.", "--keep", "b", "--keep", "c")


@pytest.fixture(autouse=True)
def files(tmp_path):
    cycles = (["Smith, J.", "b", "c", "d"], ["Smith, J.", "b", "c"])
    lines = (json.dumps({"edges": list(nx.utils.pairwise(c, cyclic=True))}) for c in cycles)
    (tmp_path / "g.jsonl").write_text("\n".join(lines))


def test_solve_says_what_is_under_constraints(command):
    done = command("solve", "g.jsonl", *KEPT, "--directed")
    assert done.status == 0
    lines = done.out.splitlines()
    assert lines[:2] == [
        "g.jsonl[0]: optimal under constraints: 4 vertices, 4 arcs, directed; FVS size 1: {d}",
        "  keep: {Smith, J., b, c}",
    ]
    assert lines[2].startswith("g.jsonl[1]: infeasible: ") and "b -> c" in lines[2]
    assert "  1 infeasible: what is kept holds a cycle, so there is no set" in lines
    assert "  2 are under constraints: only sets that comply with them count" in lines


@pytest.mark.parametrize("name", ["solve", "run", "submit", "verify"])
def test_bad_labels_are_wrong_use(command, name):
    for labels, cause in (("--delete", "b"), "both kept and deleted"), (("--keep", ""), "empty"):
        done = command(name, "g.jsonl", "g.jsonl", *KEPT, *labels)
        assert done.status == 2 and cause in done.err


def test_verify_names_the_constraints_and_can_demand_them(command, tmp_path):
    solved = command("solve", "g.jsonl", *KEPT, "--json", "--certificates")
    (tmp_path / "results.jsonl").write_text(solved.out)
    arguments = ("verify", "g.jsonl", "results.jsonl")
    done = command(*arguments, *KEPT, "--require-minimality")
    assert done.status == 0
    assert "1 proved constraints" in done.out and "1 proved infeasibility" in done.out
    assert "2 checked under constraints: keeping 'Smith, J.', 'b', 'c'" in done.out
    assert command(*arguments, "--json").lines[0]["constraints"] == [
        "keeping 'Smith, J.', 'b', 'c'"
    ]
    assert command(*arguments, "--keep", "b").out.count("refused:") == 2


def test_verify_names_only_the_first_of_many_constraints(command, tmp_path):
    (tmp_path / "loops.jsonl").write_text(
        "".join(f'{{"edges": [[{v}, {v}]]}}\n' for v in range(30))
    )
    deleted = [f"--delete={v}" for v in range(30)]
    solved = command("solve", "loops.jsonl", *deleted, "--json", "--certificates")
    (tmp_path / "results.jsonl").write_text(solved.out)
    summary = command("verify", "loops.jsonl", "results.jsonl").out
    assert summary.count("under constraints: ") == 10
    assert "20 checked under other constraints" in summary


def test_solve_shows_the_minimum_sets(command):
    asked = ("--analysis", "optima", "--analysis", "sets", "--max-sets", 2)
    lines = command("solve", "g.jsonl", "--keep", "b", *asked).out.splitlines()
    assert lines[2:7] == [
        "  minimum sets: 3",
        "    always: 0 vertices",
        "    sometimes: 3 vertices: {Smith, J. (33%), c (33%), d (33%)}",
        "    never: 1 vertex",
        "  sets: 2 listed; the list is not complete",
    ]
    assert "  sets: 2 listed; that is all" in lines
    assert count_in_words("996" + "0" * 50_000) == "about 1.0e+50003"


@pytest.mark.queue
def test_stored_results_are_those_that_solve_prints(command):
    options = ("g.jsonl", *KEPT, "--delete", "d", "--analysis", "optima", "--analysis", "sets")
    done = command("run", *options, "--workers", 1)
    assert done.status == 0
    for words in "optimal under constraints", "kept cycle: ", "always: 1 vertex: {d}":
        assert words in done.out
    stored = command("results", "--json", "--certificates").lines
    solved = command("solve", *options, "--json", "--certificates").lines
    assert [result | own for result, own in zip(stored, solved, strict=True)] == stored


def test_a_schedule_sets_and_unsets_the_options(command, monkeypatch, tmp_path):
    monkeypatch.setenv("CYCLECUT_DATA_DIR", str(tmp_path))

    def options(*arguments):
        (schedule,) = command("schedule", *arguments, "--json").lines
        return [schedule["options"][name] for name in ("keep", "delete", "max_sets")]

    created = options("create", "g.jsonl", "--cron", "@daily", *KEPT, "--max-sets", 3)
    assert created == [["Smith, J.", "b", "c"], [], 3]
    assert options("edit", 1, "--unset", "keep", "--delete", "b") == [[], ["b"], 3]
    assert options("edit", 1, "--unset", "max-sets") == [[], ["b"], None]
