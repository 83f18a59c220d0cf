"""What a figure says in words."""

from cyclecut.output.text import counted, percent
from cyclecut.output.titles import figure_title
from cyclecut.solver.model.result import lost_its_directions

from .subject import Subject
from .text import shortened

ROLES = {
    "always": "in every minimum set",
    "sometimes": "in some minimum sets",
    "never": "in no minimum set",
    "undecided": "undecided",
}
CONSTRAINTS = {"keep": "must be kept", "delete": "must be deleted"}
_LONGEST_TOOLTIP = 500


def title(subject: Subject) -> str:
    name = figure_title(subject.result, subject.graph.name)
    return shortened(name, 41) if name else ""


def size(subject: Subject) -> str:
    graph = subject.graph
    links = counted(graph.edges, "arc" if graph.directed else "edge")
    return f"{_vertices(graph.vertices)} and {links}"


def answer(subject: Subject) -> list[str]:
    """Its sentences. A figure travels without its result, so it tells of the warnings."""
    result, cautions = subject.result, []
    if result.assumed:
        cautions.append("The reading of the input was assumed.")
    if lost_its_directions(result):
        cautions.append("The input's directions were ignored.")
    if any(each["code"] == "unknown-vertex" for each in result.diagnostics):
        cautions.append("A vertex to keep or delete is not in the graph.")
    if result.warnings and not cautions:
        cautions.append(f"The result has {counted(len(result.warnings), 'warning')}.")
    return _outcome(subject) + cautions


def _outcome(subject: Subject) -> list[str]:
    result, cycle = subject.result, "directed cycle" if subject.graph.directed else "cycle"
    if result.status == "infeasible":
        return [f"The vertices that must be kept hold a {cycle}, so there is no set."]
    if not subject.has_set:
        return ["The graph was skipped, as it is not chordal bipartite."]
    if not subject.deleted:
        return [f"The graph has no {cycle}."]
    certificate = result.certificate or {}
    has_weights = subject.graph.weights is not None or "weight_mapping" in certificate
    weighted = has_weights or result.fvs_weight != result.fvs_size
    weight = f" of weight {result.fvs_weight}" if weighted else ""
    done = f"Deleting {_vertices(len(subject.deleted))}{weight} leaves no {cycle}."
    if result.status == "bounded":
        return [done, f"A better set may exist: the lower bound is {result.lower_bound}."]
    rivals = "set that meets the constraints" if result.constraints else "set"
    return [done, f"No {'lighter' if weighted else 'smaller'} {rivals} does."]


def set_heading(subject: Subject) -> str:
    is_minimum = subject.result.status == "optimal" and not subject.result.constraints
    return f"{'Minimum feedback' if is_minimum else 'Feedback'} vertex set"


def remainder_heading(subject: Subject, vertices: int, components: int) -> str:
    if not subject.has_set:
        return ""
    if subject.graph.directed:
        start = "What remains" if subject.deleted else "In layers"
        return f"{start}: {_vertices(vertices)}, with arcs from left to right"
    start = "The forest that remains" if subject.deleted else "The forest"
    return f"{start}: {_vertices(vertices)} in {counted(components, 'tree')}"


def lone_heading(subject: Subject, vertices: int) -> str:
    link = "arc" if subject.graph.directed else "edge"
    return f"{_vertices(vertices)} {'left ' if subject.deleted else ''}with no {link}"


def side(subject: Subject, number: int) -> str:
    """Its best connected vertex tells a reader what kind of thing the side holds."""
    members = [vertex for vertex, side in subject.sides.items() if side == number]
    example = min(members, key=lambda vertex: (-len(subject.neighbours[vertex]), vertex))
    name = shortened(subject.names[example], 23)
    return f"{('one side', 'the other side')[number]} ({len(members):,}), such as {name}"


def cycle(subject: Subject) -> str:
    length = len(subject.cycle)
    if subject.result.cycle:
        return f"a cycle of {_vertices(length)} that must be kept"
    kind = "loop" if length == 1 else f"{'odd' if length % 2 else 'induced'} cycle of {length}"
    broken = ", which the set breaks (dashed)" if subject.has_set else ""
    return f"not chordal bipartite: the input has this {kind}{broken}"


def tooltip(subject: Subject, vertex: int) -> str:
    weights, role = subject.graph.weights, subject.roles.get(vertex)
    remarks = [] if weights is None else [f"weight {weights[vertex]}"]
    if vertex in subject.constraints:
        remarks.append(CONSTRAINTS[subject.constraints[vertex]])
    if role == "sometimes" and vertex in subject.shares:
        remarks.append(f"in {percent(subject.shares[vertex])} of the minimum sets")
    elif role:
        remarks.append(ROLES[role])
    name = subject.names[vertex]
    if len(name) > _LONGEST_TOOLTIP:
        name = f"{name[: _LONGEST_TOOLTIP - 1]}…"
    return f"{name} ({'; '.join(remarks)})" if remarks else name


def _vertices(count: int) -> str:
    return counted(count, "vertex")
