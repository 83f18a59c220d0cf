import subprocess
import sys

import pytest

PROGRAM = """
import atexit, sys, threading
import networkx as nx
import cyclecut
from cyclecut.solver.directed import plan

plan.HEAD_START = -1  # The SAT solver then goes first.

def solve():
    if threading.current_thread() is not threading.main_thread():
        threading.main_thread().join()
    result = cyclecut.minimum_fvs(nx.gnm_random_graph(60, 420, 1, True), directed=True)
    print(result.fvs_size > 0, "pysat" in sys.modules)

"""


@pytest.mark.parametrize(
    "start", ["threading.Thread(target=solve).start()", "atexit.register(solve)"]
)
def test_the_sat_solver_works_after_the_main_thread_has_ended(start):
    done = subprocess.run([sys.executable, "-c", PROGRAM + start], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True True\n", "")
