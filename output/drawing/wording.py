"""What a figure says in words."""

from cyclecut.output.text import counted, percent
from cyclecut.output.titles import figure_title
from cyclecut.solver.model.result import answer_of, lost_its_directions

from .subject import Subject
from .text import shortened
from .walks import Edge

ROLES = {
    "always": "in every minimum set",
    "sometimes": "in some minimum sets",
    "never": "in no minimum set",
    "undecided": "undecided",
}
CONSTRAINTS = {"keep": "must be kept", "delete": "must be deleted"}
FORCED = "\N{MULTIPLICATION SIGN}"
_PURPOSES = {"choose": "choose from", "weigh": "weigh"}
_LONGEST_TOOLTIP = 500


def title(subject: Subject) -> str:
    name = figure_title(subject.result, subject.graph.name)
    return shortened(name, 41) if name else ""


def size(subject: Subject) -> str:
    return _size(subject, subject.result.vertices or 0, subject.result.edges or 0)


def _size(subject: Subject, vertices: int, edges: int) -> str:
    return f"{_vertices(vertices)} and {counted(edges, link(subject))}"


def link(subject: Subject) -> str:
    return "arc" if subject.graph.directed else "edge"


def answer(subject: Subject) -> list[str]:
    """Its sentences. A figure travels without its result, so it tells of the warnings."""
    result, cautions = subject.result, []
    if result.assumed:
        cautions.append("The reading of the input was assumed.")
    if lost_its_directions(result):
        cautions.append("The input's directions were ignored.")
    lacking = (each["arguments"] for each in result.diagnostics if each["code"] == "unknown-vertex")
    member = "An arc" if result.arcs else "A vertex"
    for purpose in sorted(
        {_PURPOSES.get(str(it.get("action")), "keep or delete") for it in lacking}
    ):
        cautions.append(f"{member} to {purpose} is not in the graph.")
    if result.warnings and not cautions:
        cautions.append(f"The result has {counted(len(result.warnings), 'warning')}.")
    return _outcome(subject) + _omissions(subject) + cautions


def _omissions(subject: Subject) -> list[str]:
    graph, result, sentences = subject.graph, subject.result, []
    if result.ignored_loops:
        sentences.append(f"Ignored, and not drawn: {counted(len(result.ignored_loops), 'loop')}.")
    if subject.is_part and not graph.vertices:
        sentences.append("Of so large a graph only the cycles are drawn, and it has none.")
    elif subject.is_part:
        part = _size(subject, graph.vertices, graph.edges)
        sentences.append(f"Only what lies on cycles is drawn: {part}.")
    if hidden := (answer_of(result).size or 0) - len(subject.deleted) - len(subject.deleted_arcs):
        sentences.append(f"The set has {_members(subject, hidden)} on no cycle.")
    return sentences


def _outcome(subject: Subject) -> list[str]:
    result, cycle = subject.result, "directed cycle" if subject.graph.directed else "cycle"
    _, members, total = answer_of(result)
    if result.status == "infeasible":
        kept = "arcs" if result.arcs else "vertices"
        return [f"The {kept} that must be kept hold a {cycle}, so there is no set."]
    if not subject.has_set:
        return ["The graph was skipped, as it is not chordal bipartite."]
    if not members:
        return [f"The graph has no {'other ' * bool(result.ignored_loops)}{cycle}."]
    certificate = result.certificate or {}
    weights = subject.arc_weights or None if result.arcs else subject.graph.weights
    weighted = weights is not None or "weight_mapping" in certificate or total != members
    weight = f" of weight {total}" if weighted else ""
    done = f"Deleting {_members(subject, members)}{weight} leaves no {cycle}."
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
    if subject.deleted_arcs:
        return f"In layers: {_vertices(vertices)}, with the arcs that remain from left to right"
    if subject.graph.directed:
        start = "What remains" if subject.deleted else "In layers"
        return f"{start}: {_vertices(vertices)}, with arcs from left to right"
    start = "The forest that remains" if subject.deleted else "The forest"
    return f"{start}: {_vertices(vertices)} in {counted(components, 'tree')}"


def lone_heading(subject: Subject, vertices: int) -> str:
    return f"{_vertices(vertices)} {'left ' if subject.deleted else ''}with no {link(subject)}"


def side(subject: Subject, number: int) -> str:
    """Its best connected vertex tells a reader what kind of thing the side holds."""
    members = [vertex for vertex, side in subject.sides.items() if side == number]
    example = min(members, key=lambda vertex: (-len(subject.neighbours[vertex]), vertex))
    name = shortened(subject.names[example], 23)
    return f"{('one side', 'the other side')[number]} ({len(members):,}), such as {name}"


def cycle(subject: Subject) -> str:
    length = len(subject.cycle)
    if subject.result.cycle:
        return f"a cycle of {_members(subject, length)} that must be kept"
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
    return _remarked(_name(subject, vertex), remarks)


def arc_tooltip(subject: Subject, arc: Edge) -> str:
    remarks = [f"weight {subject.arc_weights[arc]}"] if subject.arc_weights else []
    if arc in subject.arc_constraints:
        remarks.append(CONSTRAINTS[subject.arc_constraints[arc]])
    return _remarked(" → ".join(_name(subject, end) for end in arc), remarks)


def arc_tags(subject: Subject) -> dict[Edge, str]:
    """What is written on arcs: a sign on each that must be deleted, and the set's weights."""
    tags = {arc: FORCED for arc, kind in subject.arc_constraints.items() if kind == "delete"}
    weights = subject.arc_weights
    for arc in sorted(subject.deleted_arcs if weights else (), key=lambda it: (-weights[it], it)):
        tags[arc] = f"{tags.get(arc, '')} {shortened(str(weights[arc]), 8)}".lstrip()
    return tags


def _name(subject: Subject, vertex: int) -> str:
    name = subject.names[vertex]
    return f"{name[: _LONGEST_TOOLTIP - 1]}…" if len(name) > _LONGEST_TOOLTIP else name


def _remarked(name: str, remarks: list[str]) -> str:
    return f"{name} ({'; '.join(remarks)})" if remarks else name


def _members(subject: Subject, count: int) -> str:
    return counted(count, "arc" if subject.result.arcs else "vertex")


def _vertices(count: int) -> str:
    return counted(count, "vertex")
