"""A real worker whose process dies on every graph of five vertices, as a crashing kernel would."""

import os
import signal

from cyclecut.solver.solving import Solver
from cyclecut.worker.main import run_worker
from cyclecut.worker.settings import Settings

solve = Solver.solve


def solve_or_die(solver, graph, *arguments):
    if graph.vertices == 5:
        os.kill(os.getpid(), signal.SIGKILL)
    return solve(solver, graph, *arguments)


Solver.solve = solve_or_die

if __name__ == "__main__":
    run_worker(Settings(), processes=2)
