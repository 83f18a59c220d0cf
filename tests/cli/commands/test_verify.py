import json
import re
from pathlib import Path

import networkx as nx
import pytest

from cyclecut.cli.display import progress


@pytest.fixture
def results(command, graphs):
    return command("solve", "graphs.g6", "--json", "--certificates").lines


def save(results, name="results.jsonl"):
    lines = (line if isinstance(line, str) else json.dumps(line) for line in results)
    Path(name).write_text("".join(f"{line}\n" for line in lines))
    return name


def without_proof(result):
    cycle = {key: result["certificate"][key] for key in ("kind", "cycle")}
    return result | {"certified": False, "certificate": cycle | {"version": 1}}


def test_it_says_what_was_proved_and_what_was_not(command, results):
    done = command("verify", "graphs.g6", save([*results[:3], without_proof(results[3])]))
    assert done.status == 0
    for said in ("4 proved class", "4 proved feasibility", "3 proved minimality"):
        assert said in done.out
    assert "4 checked with unit weights" in done.out
    assert "1 not proved: minimality has no certificate" in done.out


def test_json_has_a_verdict_for_each_graph(command, results):
    done = command("verify", "graphs.g6", save(results), "--json", "--require-minimality")
    assert done.status == 0
    found = [(v["ok"], len(v["proved"]), v["weights"]) for v in done.lines]
    assert found == [(True, 3, "unit weights")] * 4


def test_minimality_can_be_required(command, results):
    larger = {"status": "bounded", "fvs": [0, 1, 2, 3], "fvs_size": 4, "fvs_weight": 4}
    name = save([*results[:2], results[2] | larger, without_proof(results[3])])
    assert "1 proved lower bound" in command("verify", "graphs.g6", name).out
    done = command("verify", "graphs.g6", name, "--require-minimality")
    assert done.status == 1
    assert "[2]: refused: the set is not proved minimum" in done.out
    assert "[3]: refused: the set is called minimum, but has no proof" in done.out


def test_a_skipped_graph_has_no_set_that_could_be_required_to_be_minimum(command, graphs):
    solved = command("solve", graphs, "--json", "--certificates", "--only-chordal-bipartite")
    assert command("verify", graphs, save(solved.lines), "--require-minimality").status == 0


def test_a_long_check_shows_progress(command, monkeypatch):
    Path("g.g6").write_bytes(nx.to_graph6_bytes(nx.gnm_random_graph(45, 170, seed=1)))
    name = save(command("solve", "g.g6", "--json", "--certificates").lines)
    assert command("verify", "g.g6", name).err == ""
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0)
    assert re.search(r"Checking result 1: \d+% of its proof", command("verify", "g.g6", name).err)


@pytest.mark.parametrize(
    ("alter", "said"),
    [
        (lambda r: [{**r[0], "fvs": [], "fvs_size": 0}, *r[1:]], "graphs.g6[0]: refused"),
        (
            lambda r: [{**r[0], "fvs": [0, 1], "fvs_size": 2, "fvs_weight": 2}, *r[1:]],
            "graphs.g6[0]: refused",
        ),
        (lambda r: [*r[:2], {**r[2], "chordal_bipartite": True}, r[3]], "graphs.g6[2]: refused"),
        (lambda r: [{**r[1], "index": 0}, {**r[0], "index": 1}, *r[2:]], "2 refused"),
        (lambda r: [{**r[0], "certificate": None}, *r[1:]], "--certificates"),
        (lambda r: [{**r[0], "status": "invalid"}, *r[1:]], "nothing to check"),
        (lambda r: [r[0], *r[2:]], "graphs.g6[1]: refused: its result is missing"),
        (lambda r: [], "0 results accepted, 4 refused"),
        (lambda r: [*r, r[0]], "line 5: refused: a surplus result"),
        (lambda r: [*r, {**r[0], "source": "other.g6"}], "line 5: refused: a surplus result"),
        (lambda r: [*r[:3], json.dumps(r[3])[:-9]], "line 4: refused: not a result"),
        (lambda r: [*r, "[1, 2]"], "line 5: refused: not a result"),
        (lambda r: [*r, {**r[0], "index": 2**63}], "line 5: refused: not a result"),
        (lambda r: [*r, '{"x":' + "[" * 100_000], "line 5: refused: not a result"),
    ],
)
def test_false_missing_surplus_and_unreadable_results_are_refused(command, results, alter, said):
    done = command("verify", "graphs.g6", save(alter(results)))
    assert done.status == 1
    assert said in done.out


def test_a_refusal_is_told_once_however_often_it_occurs(command, graphs, four_graphs):
    graphs.write_bytes(four_graphs * 20)
    results = command("solve", "graphs.g6", "--json").lines
    done = command("verify", "graphs.g6", save([*results[1:], *["junk"] * 9]))
    assert done.out.count("no certificate") == done.out.count("not a result") == 1
    assert "and 78 more like it: graphs.g6[2], " in done.out
    assert "graphs.g6[0]: refused: its result is missing" in done.out
    assert "0 results accepted, 89 refused" in done.out


def test_a_graph6_line_must_be_that_of_the_graph_in_any_format(command, results):
    forged = [results[0] | {"graph6": results[3]["graph6"]}, results[1] | {"graph6": 7}]
    done = command("verify", "graphs.g6", save([*forged, *results[2:]]))
    assert "that of another graph" in done.out
    assert "2 results accepted, 2 refused" in done.out
    Path("g.s6").write_bytes(b"".join(map(nx.to_sparse6_bytes, nx.read_graph6("graphs.g6"))))
    assert command("verify", "g.s6", save(results)).status == 0


def test_order_blank_lines_and_a_byte_order_mark_do_not_matter(command, results):
    text = "\r\n\r\n".join(json.dumps(result) for result in reversed(results))
    Path("r").write_bytes(text.encode("utf-8-sig"))
    assert command("verify", "graphs.g6", "r").status == 0


def test_a_renamed_file_is_matched(command, graphs, results):
    assert command("verify", graphs.rename("other.g6").absolute(), save(results)).status == 0


def test_files_of_one_name_are_told_apart_after_their_folder_moved(command, four_graphs):
    for folder, line in zip("abcd", four_graphs.splitlines(), strict=True):
        Path("old", folder).mkdir(parents=True)
        Path("old", folder, "g.g6").write_bytes(line)
    results = command("solve", "old", "--json", "--certificates").lines
    Path("old").rename("new")
    assert command("verify", "new/d", "new/c", "new/a", "new/b", save(results)).status == 0


@pytest.mark.parametrize("places", [["", "sub/"], ["", "new/", "new/new/", "old/"]])
@pytest.mark.parametrize("step", [1, -1])
def test_files_at_several_depths_of_a_folder_that_moved(command, four_graphs, places, step):
    for place, line in zip(places, four_graphs.splitlines(), strict=False):
        Path("old", place).mkdir(parents=True, exist_ok=True)
        Path("old", place, "g.g6").write_bytes(line)
    results = command("solve", "old", "--json", "--certificates").lines
    Path("old").rename("new")
    for folder in ("new", Path("new").absolute()):
        assert command("verify", folder, save(results[::step])).status == 0


def test_a_file_without_results_does_not_take_those_of_another(command, results):
    Path("first.txt").write_text("a b\n")
    done = command("verify", "first.txt", "graphs.g6", save(results))
    assert "first.txt[0]: refused: its result is missing" in done.out
    assert "4 results accepted, 1 refused" in done.out


def test_decimal_weights_are_checked_exactly(command):
    weights = ("0.10000000000000000001", "0.1", "0.2", "0.3")
    nodes = ",".join(f'{{"id":{n},"weight":{weight}}}' for n, weight in enumerate(weights))
    Path("g.json").write_text(f'{{"nodes":[{nodes}],"edges":[[0,1],[1,2],[2,3],[3,0]]}}')
    line = command("solve", "g.json", "--json", "--certificates").out
    assert "1 proved minimality" in command("verify", "g.json", save([line])).out
    assert '"fvs":[1]' in line
    assert command("verify", "g.json", save([line.replace('"fvs":[1]', '"fvs":[0]')])).status == 1


def test_an_invalid_graph_gives_status_1(command, graphs, four_graphs):
    graphs.write_bytes(four_graphs + b"C\n")
    results = command("solve", graphs, "--json", "--certificates").lines
    done = command("verify", graphs, save(results))
    assert done.status == 1
    assert "the graph is invalid" in done.out
    assert "4 results accepted, 1 refused" in done.out
