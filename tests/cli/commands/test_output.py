"""`--output`, and the filters that choose what it gets, on `solve`, `run` and `results`."""

import csv
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from cyclecut.cli.output.names import Names
from cyclecut.solver import Result
from tests.solver.undirected.oracles import brute_force
from tests.support.service import COMMAND, Service, cyclecut, environment

LABELS = ["007", "1e5", "=1+1", "MARCH1", "Bombus é", "#N/A"]
WAYS = ("local", "remote")
NEEDS_A_QUEUE = pytest.mark.queue


@pytest.fixture
def loops(command):
    """Each vertex has a loop, so the set has every label."""
    Path("data").mkdir()
    Path("data/loops.json").write_text(json.dumps({"edges": [[v, v] for v in LABELS]}))
    return "data/loops.json"


@pytest.fixture(
    params=["solve", *(pytest.param(way, marks=NEEDS_A_QUEUE) for way in ("run", "results"))]
)
def solved(request, command):
    """Takes an input and options, and gives those to one of the three commands."""

    def solve(path, *options):
        if request.param != "results":
            return command(request.param, path, *options)
        command("run", path)
        return command("results", *options)

    return solve


def sheet(path, name):
    headings, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_every_format_comes_from_one_command(command, solved, loops):
    names = [f"out.{extension}" for extension in ("jsonl", "csv", "xlsx", "g6", "graphml", "svg")]
    done = solved(loops, *(f"--output={name}" for name in [*names, "out.proof"]), "--certificates")
    assert done.status == command("verify", loops, "out.proof", "--strict").status == 0
    assert all(f" to {name}." in done.out for name in names)
    assert json.loads(Path("out.jsonl").read_text())["certificate"]["kind"] == "odd-cycle"
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbfid,job,")
    [row] = csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines())
    assert json.loads(row["fvs"]) == LABELS
    assert [row["fvs_size"] for row in sheet("out.xlsx", "graphs")] == [6]
    assert [row["vertex"] for row in sheet("out.xlsx", "vertices")] == LABELS
    assert nx.number_of_selfloops(nx.read_sparse6("out.g6")) == 6
    assert dict(nx.read_graphml("out.graphml").nodes(data="fvs")) == dict.fromkeys(LABELS, True)
    assert all(f">{label}<" in Path("out.svg").read_text() for label in LABELS)
    assert not list(Path().glob(".cyclecut*"))


def test_the_largest_go_into_a_pipe_with_nothing_else(solved, graphs, four_graphs):
    graphs.write_bytes(four_graphs * 2)
    done = solved(graphs, "--largest", "--output", "-")
    assert (done.status, done.out) == (0, "D~{\nD~{\n")
    assert "The largest set has 3 vertices, in 2 graphs." in done.err


def test_a_drawing_takes_one_graph_or_a_file_for_each(solved, graphs):
    done = solved(graphs, "--output=one.svg", "--output=all.csv", "--output=each/{}.graphml")
    assert done.status == 1
    assert "one.svg was not written" in done.err
    assert not Path("one.svg").exists()
    assert len(Path("all.csv").read_text().splitlines()) == 5
    sizes = [len(nx.read_graphml(f"each/graphs-{index}.graphml")) for index in range(4)]
    assert sizes == [4, 6, 6, 5]


def test_a_single_result_is_shown_whole(solved):
    nx.write_edgelist(nx.relabel_nodes(nx.complete_graph(40), "species_{}".format), "k.edges")
    out = solved("k.edges").out
    assert max(line.count("species_") for line in out.splitlines()) == 38


@NEEDS_A_QUEUE
def test_a_table_that_cuts_sets_short_says_where_the_rest_is(command):
    Path("in").mkdir()
    for name, size in (("a", 30), ("b", 6000)):
        Path(f"in/{name}.edges").write_text("".join(f"v{v} v{v}\n" for v in range(size)))
    assert "--source FILE" in command("run", "in").out
    assert "--id ID" in command("results").err
    assert "more (--json has all)" in command("results", "--source", "b.edges").out
    assert "v5998, v5999}" in command("results", "--id", 1_000_000_001).out


def test_a_graph6_line_is_its_graphs_identity(command, graphs, tmp_path):
    assert "graphs.g6[3] D~{: optimal" in command("solve", "graphs.g6").out
    piped = cyclecut(environment(tmp_path), "solve", "-", input=">>graph6<<D~{\n:Fa@x^\n")
    assert [line.split(": ")[0] for line in piped.stdout.splitlines()[:2]] == ["D~{", ":Fa@x^"]
    nx.write_graph6(nx.path_graph(200), "long.g6")
    assert command("solve", "long.g6", "--json").lines[0]["graph6"] is None


def test_graph6_is_that_of_the_graph_as_it_was_solved(command):
    Path("g.g6").write_text("Bw\n&BP_\n:Bd\n")
    assert command("solve", "g.g6", "--output", "-").out.split() == ["Bw", "Bw", "Bg"]
    assert command("solve", "g.g6", "--directed", "--output", "-").out.split() == [
        "&B\\o",
        "&BP_",
        "&BTO",
    ]


def test_the_largest_are_those_that_brute_force_finds(command):
    rng = random.Random(1)
    graphs = [nx.gnm_random_graph(7, rng.randint(5, 14), seed=seed) for seed in range(60)]
    lines = [nx.to_graph6_bytes(G, header=False).decode() for G in graphs]
    Path("g.g6").write_text("".join(lines))
    sizes = [brute_force(7, list(G.edges)) if len(G.edges) <= 12 else -1 for G in graphs]
    wanted = [line for line, size in zip(lines, sizes, strict=True) if size == max(sizes)]
    assert command("solve", "g.g6", "--max-edges=12", "--largest", "--output=top.g6").status == 0
    assert Path("top.g6").read_text() == "".join(wanted)


@NEEDS_A_QUEUE
def test_solve_and_results_choose_and_sort_alike(command):
    rng = random.Random(2)
    Path("in/deep").mkdir(parents=True)
    for name in ("in/a.g6", "in/deep/a.g6", "in/ba.g6"):
        graphs = [nx.gnp_random_graph(rng.randint(3, 8), 0.5, seed=rng) for _ in range(25)]
        Path(name).write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)) + b"C\n")
    Path("in/named.json").write_text('{"graph": {"name": "x"}, "edges": [[1, 1]]}')
    command("run", "in")
    options = [
        *("--largest", "--largest", "--chordal-bipartite", "--not-chordal-bipartite", "--name=x"),
        *("--source=a.g6", "--source=deep/a.g6", "--source=./in/a.g6", "--status=invalid"),
        *(f"--{end}-{size}=4" for end in ("min", "max") for size in ("vertices", "edges")),
        *("--min-fvs-size=2", "--max-fvs-size=1", "--limit=1", "--limit=30", "--sort=-input"),
        *("--sort=vertices", "--sort=-edges", "--sort=fvs_size", "--sort=-fvs_size"),
    ]
    for chosen in [[each] for each in options] + [rng.sample(options, 3) for _ in range(25)]:
        fresh, stored = (
            [(it["source"], it["index"]) for it in command(*start, "--json", *chosen).lines]
            for start in (["solve", "in"], ["results"])
        )
        assert fresh == stored, chosen
        assert fresh or len(chosen) > 1


def test_a_limit_ends_an_endless_input(tmp_path):
    with subprocess.Popen(["yes", "C~"], stdout=subprocess.PIPE) as endless:
        done = cyclecut(environment(tmp_path), "solve", "-", "--limit=2", stdin=endless.stdout)
        endless.kill()
    assert done.stdout.count("C~: optimal") == 2
    assert "2 graphs, up to where --limit was reached" in done.stdout


def test_a_graph_that_is_filtered_out_still_tells_its_error(command, graphs, four_graphs):
    graphs.write_bytes(four_graphs + b"C\n")
    done = command("solve", graphs, "--largest")
    assert done.status == 1
    assert "line 5" in done.err


def test_a_largest_set_that_may_not_be_minimum_is_called_so(command):
    nx.write_graph6(nx.random_regular_graph(6, 24, seed=1), "g.g6")
    assert (
        "minimum may be smaller" in command("solve", "g.g6", "--largest", "--memory-limit=1K").out
    )


@pytest.mark.parametrize("name", ["solve", pytest.param("run", marks=NEEDS_A_QUEUE)])
def test_a_redirected_summary_gets_a_hint(command, name):
    Path("x.csv").write_text("a,b\nb,c\nc,a\n")
    assert "--output FILE.csv" in command(name, "x.csv", "--format", "csv").err
    assert "--output FILE" not in command(name, "x.csv", "--format=csv", "--output=y.csv").err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("solve graphs.g6 --output out.png", ".xlsx"),
        ("solve graphs.g6 --output graphs.g6", "among the inputs"),
        ("run . --output link.g6", "among the inputs"),
        ("run graphs.g6 --output absent/out.csv", "no such folder"),
        ("solve graphs.g6 --output . --output-format csv", "folder"),
        ("solve graphs.g6 --output {}.csv", "graph by graph"),
        ("solve graphs.g6 --output out.csv --output-format xlsx", "xlsx"),
        ("solve graphs.g6 --output out.csv --certificates", "needs --json"),
        ("solve graphs.g6 --output out.csv --witness", ".svg"),
        ("solve graphs.g6 --json --output-format csv", "exclude"),
        ("results --source graphs.g6 --output graphs.g6", "among the inputs"),
        ("results --stats --output out.csv", "--stats"),
        ("results --id 1 --largest", "--largest does not go with --id"),
        ("results --limit 9007199254740992", "too large"),
    ],
)
def test_wrong_use_is_refused_before_any_work(command, graphs, four_graphs, arguments, said):
    Path("link.g6").symlink_to(graphs)
    done = command(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert said in done.err
    assert sorted(os.listdir()) == ["graphs.g6", "link.g6"]
    assert graphs.read_bytes() == four_graphs


def test_a_file_for_each_graph_spares_the_inputs(command):
    nx.write_graphml(nx.cycle_graph(4), "g.graphml")
    before = Path("g.graphml").read_bytes()
    assert command("solve", "g.graphml", "--output", "{}.graphml").status == 1
    assert Path("g.graphml").read_bytes() == before


@pytest.mark.parametrize(
    "names",
    [
        {"in/a/g.el": "a-g", "in/b/g.el": "b-g", "in/b/h.el": "h"},
        {"in/a/src/g.el": "a-g", "in/b/src/G.el": "b-G"},
        {"in/a/g.el": "a-g", "in/g.el": "g"},
        {"in/g.el": "g.el", "in/g.edges": "g.edges"},
        {"in/a-g.el": "a-g", "in/a/g.el": "a-g#2", "in/b/g.el": "b-g"},
    ],
)
@pytest.mark.parametrize("pattern", ["out/{}.graphml", "out/{}/graph.graphml"])
def test_files_of_one_name_are_told_apart_by_their_folders(command, names, pattern):
    for path, name in names.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(f"hub of_{name.replace('#', '_')}\n")
    assert command("solve", "in", "--output", pattern).status == 0
    assert len(os.listdir("out")) == len(names)
    for name in names.values():
        assert f'"of_{name.replace("#", "_")}"' in Path(pattern.format(name)).read_text()


def test_each_of_many_equal_names_is_found_in_few_steps():
    class Counting(set):
        looks = 0

        def __contains__(self, name):
            self.looks += 1
            return super().__contains__(name)

    names = Names()
    names._taken = Counting()
    given = [names.new(Result(status="optimal", source=f"m{n}/g.el")) for n in range(1000)]
    assert dict(names.corrections()) == {name: f"m{n}-g" for n, name in enumerate(given)}
    assert names._taken.looks < 10_000


def test_an_older_file_stays_until_the_new_one_is_whole(command, graphs):
    Path("empty").mkdir()
    for name in ("out.csv", "out.xlsx"):
        Path(name).write_text("precious")
        Path(name).chmod(0o640)
        assert command("solve", "empty", "--output", name).status == 1
        assert Path(name).read_text() == "precious"
        assert command("solve", graphs, "--output", name).status == 0
        assert Path(name).read_bytes() != b"precious"
        assert Path(name).stat().st_mode & 0o777 == 0o640
    assert not list(Path().glob(".cyclecut*"))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_an_error(graphs, tmp_path):
    arguments = ("solve", graphs, "--output", "/dev/full", "--output-format", "csv")
    done = cyclecut(environment(tmp_path), *arguments)
    assert done.returncode == 1
    assert "No space left" in done.stderr


@NEEDS_A_QUEUE
def test_a_service_and_its_database_give_the_same_files(command, loops, tmp_path, monkeypatch):
    Path("data/weighted.json").write_text(
        '{"nodes": [{"id": [0, 1], "weight": 0.1}, {"id": 0.7, "weight": 3}],'
        ' "edges": [[[0, 1], 0.7], [0.7, [0, 1]], [0.7, 0.7]], "directed": true}'
    )
    with Service(tmp_path / "service") as service:
        monkeypatch.setenv("CYCLECUT_HOME", str(service.home))
        for options in ([], ["--directed", "--analysis=optima"]):
            assert command("submit", "data", "--wait", *options).status == 0
        for way in WAYS:
            Path(way).mkdir()
            names = ("all.jsonl", "all.csv", "all.g6", "{}.graphml", "{}.svg", "{}.proof")
            assert command("results", *(f"--output={way}/{name}" for name in names)).status == 0
            found = command("results", "--lookup", loops, "--json", "--certificates")
            Path(way, "found").write_text(found.out)
            monkeypatch.setenv("CYCLECUT_URL", service.url)
    local, remote = ({it.name: it.read_bytes() for it in Path(way).iterdir()} for way in WAYS)
    assert len(local) == 16 and all(local.values())
    assert local == remote
    assert command("verify", *Path("remote").glob("*.proof"), "--require-minimality").status == 0


def test_local_results_need_no_web_server(tmp_path):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "results"]
    log = subprocess.run(command, env=environment(tmp_path), capture_output=True, text=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "No result matches." in log
    assert not imported & {"celery", "fastapi", "httpx", "starlette", "uvicorn"}
