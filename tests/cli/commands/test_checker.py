"""`cyclecut checker`."""

import subprocess
import sys

import networkx as nx

from tests.solver.checker.proof_files import as_file, changed, content_of

SQUARE = content_of(nx.cycle_graph(4))


def test_it_prints_a_checker_that_is_whole_or_cut_down_to_a_proof(command, tmp_path):
    (tmp_path / "square.proof").write_bytes(as_file(SQUARE))
    whole, cut_down = command("checker").out, command("checker", "square.proof").out
    assert len(cut_down) < len(whole) / 3
    for source in whole, cut_down:
        (tmp_path / "check.py").write_text(source, "utf-8")
        printed = subprocess.check_output([sys.executable, "-I", "-S", "check.py", "square.proof"])
        assert printed.endswith(b"so this one is minimum.\nsquare.proof: accepted\n")


def test_it_prints_none_for_a_proof_that_is_missing_or_refused(command, tmp_path):
    assert command("checker", "square.proof") == (2, "", "cyclecut: square.proof: no such file\n")
    (tmp_path / "square.proof").write_bytes(as_file(changed(SQUARE, "answer", weight=0)))
    refused = "cyclecut: square.proof: refused: the set has another weight\n"
    assert command("checker", "square.proof") == (1, "", refused)
