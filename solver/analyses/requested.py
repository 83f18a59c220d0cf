"""Runs all the analyses that the options ask for, on one graph."""

import math
from collections.abc import Callable
from typing import Any

from cyclecut.solver.chordal.solving import ChordalSolver
from cyclecut.solver.limits import Limits
from cyclecut.solver.model.analyses import ANALYSES_OF_ANY_GRAPH, Analyses
from cyclecut.solver.model.constraints import Constraints
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import DEFAULT_MAX_SETS, GENERAL_TIME_LIMIT, Options
from cyclecut.solver.model.result import Solution

from .by_name import analyse
from .explanation import explanation
from .refusal import AnalysisRefused

_NONE = "no {analysis} analysis: {cause}"


def requested_analyses(
    graph: Graph,
    solution: Solution | None,
    chordal: ChordalSolver | None,
    constraints: Constraints,
    options: Options,
    stop: Callable[[], bool] | None,
) -> tuple[Analyses, list[Diagnostic]]:
    """The answers, and notes on those that are None or partial. Each has the time limit to itself.

    If the graph is chordal bipartite, `chordal` has just worked on it.
    """
    answers: Any = dict.fromkeys(options.analyses)
    outside = f"the graph is {'directed' if graph.directed else 'not chordal bipartite'}"
    is_skipped = options.only_chordal_bipartite and not graph.directed
    if chordal is None and (is_skipped or answers.keys().isdisjoint(ANALYSES_OF_ANY_GRAPH)):
        return answers, [Diagnostic("no-analysis", "no analysis: {cause}", cause=outside)]
    seconds = options.time_limit or (math.inf if chordal else GENERAL_TIME_LIMIT)
    notes: list[Diagnostic] = []
    optima = None
    for name in options.analyses:
        limits, note = Limits(seconds, options.memory_limit, stop), None
        if name == "explain" and solution is None:
            note = Diagnostic("no-analysis", _NONE, analysis=name, cause="there is no set")
        elif name == "explain" and solution is not None:
            answers[name], note = explanation(graph, solution.vertices, options.arcs, limits)
        elif name in ANALYSES_OF_ANY_GRAPH:
            from cyclecut.solver.optima.answers import optima_answer, sets_answer
            from cyclecut.solver.optima.optima import Optima

            solved = chordal if chordal and chordal.finished else None
            optima = optima or Optima(graph, constraints, limits.memory, solved)
            if name == "optima":
                answers[name], note = optima_answer(optima, graph, limits)
            else:
                most = options.max_sets or DEFAULT_MAX_SETS
                answers[name], note = sets_answer(optima, graph, limits, most)
        elif chordal is None:
            note = Diagnostic("no-analysis", _NONE, analysis=name, cause=outside)
        else:
            order = chordal.recogniser.rows(), chordal.recogniser.columns()
            try:
                answers[name] = analyse(name, graph, *order, limits)
            except AnalysisRefused as refusal:
                note = Diagnostic("no-analysis", _NONE, analysis=name, cause=refusal)
        notes += [note] if note else []
    return answers, notes
