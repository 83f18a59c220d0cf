"""What each status means, in a summary and for a single result."""

from cyclecut.solver.model.result import Result

SET_NAMES = {False: "FVS", True: "FAS"}  # These go by a result's `arcs`.
IN_SUMMARY = {
    "optimal": "the set is minimum",
    "bounded": "a limit was reached; the set is valid, but may not be minimum",
    "infeasible": "what is kept holds a cycle, so there is no set",
    "skipped": "not chordal bipartite",
    "invalid": "could not be read",
    "failed": "could not be solved",
}
MEANINGS = {
    "optimal": "Deleting this set leaves no cycle, and no cheaper set does.",
    "bounded": "Deleting this set leaves no cycle. "
    "A limit was reached before it was proved minimum.",
    "infeasible": "What must be kept holds a cycle, so no set can break every cycle.",
    "skipped": "The graph is not chordal bipartite, and the job asked to skip those.",
    "invalid": "The graph could not be read.",
    "failed": "The solver did not finish this graph. Retrying the job queues it again.",
}
UNDER_CONSTRAINTS = {
    "optimal": "Deleting this set leaves no cycle, "
    "and no cheaper set that meets the constraints does.",
    "bounded": f"{MEANINGS['bounded']} "
    "It meets the constraints, and its bound is for the sets that do.",
}
ASSUMED = "assumed reading"


def caution_of(result: Result) -> str | None:
    """What stands beside the status where the warnings themselves are not shown."""
    return ASSUMED if result.assumed else "warning" if result.warnings else None
