"""The SAT solver's log: its proofs, its limits, its file, and the solver's absence."""

import os
import random
import subprocess
import sys
import tempfile

import pytest

from cyclecut.functions.verification import verify_graph
from cyclecut.solver import certificate, solving
from cyclecut.solver.checker.directed import cores as checked
from cyclecut.solver.directed import plan
from cyclecut.solver.directed.sat import cadical, cores, lemmas
from cyclecut.solver.directed.sat.max_sat import MaxSat
from cyclecut.solver.engine.incumbent import Incumbent
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.solving import Solver, with_its_proof
from tests.solver.directed.oracles import as_part, assert_proves, sparse_arcs
from tests.solver.undirected.oracles import flat

PROVED = ("feasibility", "minimality")
ARCS = sparse_arcs(random.Random(1), 50, 250)
GRAPH = Graph(50, flat(ARCS), directed=True)


@pytest.fixture(autouse=True)
def sat_solver_first(monkeypatch):
    monkeypatch.setattr(plan, "HEAD_START", -(10**12))
    monkeypatch.setattr(plan, "STEPS_TO_PROVE", -1)


def course(**limits):
    """The steps and the bound after each slice, and the incumbent at the end."""
    incumbent = Incumbent(50)
    work = MaxSat(as_part(50, ARCS), [1] * 50, incumbent, Limits(**limits)).run()
    return [(steps, incumbent.lower_bound) for steps in work], incumbent


def outcome():
    result = Solver(Options()).certify(GRAPH)
    assert (result.status, result.method) == ("optimal", "max-sat")
    verdict = verify_graph(GRAPH, result)
    assert verdict.ok and result.certified == (verdict.proved == PROVED)
    return result.certified


def test_a_bound_on_the_way_is_proved_too():
    incumbent, proved = Incumbent(50), set()
    for _ in MaxSat(as_part(50, ARCS), [1] * 50, incumbent, Limits())._work():
        if incumbent.lower_bound and incumbent.lower_bound not in proved:
            assert_proves(incumbent.proof, incumbent.lower_bound, 50, ARCS, [1] * 50)
            proved.add(incumbent.lower_bound)
    assert len(proved) > 5


def test_the_log_does_not_change_the_course():
    (logged, first), (silent, second) = course(), course(max_proof_bytes=0)
    assert (logged, first.vertices) == (silent, second.vertices)
    assert first.is_proved and not second.is_proved


def test_a_log_that_outgrows_the_memory_is_dropped_and_the_work_goes_on(monkeypatch):
    monkeypatch.setattr(lemmas, "BYTES_PER_RECORD", 10**6)
    _, incumbent = course(memory=10**7)
    assert incumbent.is_optimal and incumbent.written_proof(10**9) == b""


@pytest.mark.parametrize("most_bytes", [20, 300], ids=["log dropped", "proof too long"])
def test_a_proof_that_was_left_out_is_rebuilt(most_bytes, monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", most_bytes)
    monkeypatch.setattr(cores, "LOG_PER_PROOF_BYTE", most_bytes)
    result, packed = Solver(Options()).solve(GRAPH)
    assert result.certified and result.method == "max-sat" and certificate.lacks_its_proof(packed)
    whole = certificate.unpack(with_its_proof(packed, GRAPH), GRAPH)
    assert verify_graph(GRAPH, result.to_dict() | {"certificate": whole}).proved == PROVED


@pytest.mark.parametrize("limit", ["LONGEST_PROOF", "MOST_IN_CLAUSES"])
def test_no_proof_is_given_that_is_too_large_for_the_checker(limit, monkeypatch):
    assert cores.MOST_IN_CLAUSES == checked.MOST_IN_CLAUSES
    assert lemmas.HELD_FOR_A_CLAUSE == checked.HELD_FOR_A_CLAUSE
    monkeypatch.setattr(cores, limit, 1000)
    assert not outcome()


@pytest.mark.parametrize("hints", [b"", b"\x01"], ids=["no hint", "unknown hint"])
def test_a_core_that_does_not_follow_gives_no_proof(hints, monkeypatch):
    add_core = cores.CoreProof.add_core

    def with_other_hints(self, *arguments):
        self._records.last_core = hints
        add_core(self, *arguments)

    monkeypatch.setattr(cores.CoreProof, "add_core", with_other_hints)
    assert not outcome()


@pytest.mark.parametrize("has_folder", [True, False])
@pytest.mark.parametrize("in_memory", [True, False])
def test_the_log_needs_one_place_and_leaves_nothing(in_memory, has_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_folder else tmp_path / "none"))
    if not in_memory:
        monkeypatch.delattr(os, "memfd_create", raising=False)
    assert outcome() == (has_folder or hasattr(os, "memfd_create"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("time_limit", [None, 0.05])
def test_the_log_is_closed(time_limit, monkeypatch):
    closed, close = [], cadical.Log.close
    monkeypatch.setattr(cadical.Log, "close", lambda log: (close(log), closed.append(log._file)))
    hard = Graph(200, flat(sparse_arcs(random.Random(2), 200, 1400)), directed=True)
    Solver(Options(time_limit=time_limit)).solve(hard if time_limit else GRAPH)
    with pytest.raises(OSError, match="Bad file descriptor"):
        os.fstat(*closed)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_costs_only_the_proof(monkeypatch):
    monkeypatch.setattr(cadical, "_nameless_file", lambda: os.open("/dev/full", os.O_RDWR))
    assert not outcome()


def test_a_library_that_has_no_log_costs_only_the_proof(monkeypatch):
    monkeypatch.delattr(cadical.pysolvers, "cadical300_tracepr")
    assert not outcome()


def test_without_the_library_the_search_goes_on_alone():
    program = """if True:
        import sys
        sys.modules["pysat"] = sys.modules["pysolvers"] = None
        import networkx as nx, cyclecut
        from cyclecut.solver.directed import plan
        plan.HEAD_START = -10**12
        G = nx.gnm_random_graph(40, 200, 1, True)
        result = cyclecut.minimum_fvs(G, directed=True)
        print(result.status, result.method, *cyclecut.verify(G, result).proved)
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal branch-and-reduce feasibility minimality\n", "")


def test_without_the_library_a_proof_is_rebuilt_by_the_search_or_stays_out(monkeypatch):
    monkeypatch.setattr(solving, "STORED_PROOF_BYTES", 20)
    result, packed = Solver(Options()).solve(GRAPH)
    monkeypatch.setitem(sys.modules, "pysolvers", None)
    whole = certificate.unpack(with_its_proof(packed, GRAPH), GRAPH)
    assert verify_graph(GRAPH, result.to_dict() | {"certificate": whole}).proved == PROVED

    assert with_its_proof(packed, GRAPH, time_limit=1e-9) == packed
    bare = {"certified": False, "certificate": certificate.unpack(packed, GRAPH)}
    assert verify_graph(GRAPH, result.to_dict() | bare).proved == ("feasibility",)
