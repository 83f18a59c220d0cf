"""Puts a whole figure together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import ceil, sqrt

from cyclecut.output.text import xml_text
from cyclecut.solver import allowance
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result

from . import captions, ink, wording
from .ink import Look, element
from .layout.arrangement import MARGIN, arranged
from .layout.free_labels import tags_where_free
from .limits import is_within_limits
from .sketch import Label, Sketch
from .subject import Subject, subject_of
from .text import FONTS
from .walks import Edge

_NARROWEST = 590
_UNITS_PER_ITEM = 100  # Drawing an edge takes about as long as reading 100 bytes.
_UNITS_PER_UNDRAWN_ITEM = 5
_ARCS_THAT_HIDE_A_SET = 600
_MANY_CUT_EDGES = 2_000
_SHAPES = {0: "circle", 1: "square", None: "diamond"}


def to_svg(
    graph: Graph, result: Result, *, witness: bool = False, full_size: bool = False
) -> bytes:
    """`witness` marks an odd cycle or a long induced one, if there is one. Raises `CannotDraw`.

    With `full_size` the figure is as wide as its labels need, and not fitted to a printed page.
    `drawn_part` says how much of a large graph it shows.
    """
    allowance.spend(_UNITS_PER_UNDRAWN_ITEM * (graph.vertices + graph.edges))
    subject = subject_of(graph, result, witness, full_size)
    allowance.spend(_UNITS_PER_ITEM * (subject.graph.vertices + subject.graph.edges))
    loose, scale, is_fitted = arranged(subject, full_size)
    box, margin = loose.box, MARGIN * scale
    room = max(box.width / scale, _NARROWEST)
    header, header_height = captions.header(subject, len(loose.labels), room)
    legend, legend_height = captions.legend(subject, room)
    top = margin + (header_height + 18) * scale
    bottom = top + box.height + 18 * scale
    sketch = Sketch()
    sketch.add(loose, complex(margin, top) - box.corner)
    width, height = ceil(room * scale + 2 * margin), ceil(bottom + legend_height * scale + margin)

    def caption(markup: str, y: float, kind: str) -> str:
        transform = f"translate({margin:.1f} {y:.1f}) scale({scale:.3f})"
        return element("g", markup, class_=kind, transform=transform)

    name = _accessible_name(subject)
    tags = tags_where_free(sketch, wording.arc_tags(subject), width)
    body = _body(subject, sketch, tags, scale, subject.has_set and not is_fitted)
    has_more = is_fitted or (subject.is_part and is_within_limits(graph.vertices, graph.edges))
    parts = [
        element("title", xml_text(name)),
        element("rect", class_="paper", width=width, height=height, fill=ink.PAPER),
        caption(header, margin, "caption"),
        element("g", "".join(body) if sketch.spots else "", class_="graph"),
        caption(legend, bottom, "key"),
    ]
    return element(
        "svg",
        "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        class_="drawing",
        data_fitted="" if has_more and sketch.spots else None,
        width=round(width / scale),
        height=round(height / scale),
        viewBox=f"0 0 {width} {height}",
        role="img",
        aria_label=name,
        font_family=FONTS,
        stroke_linejoin="round",
        text_rendering="geometricPrecision",
    ).encode()


def _accessible_name(subject: Subject) -> str:
    title = wording.title(subject)
    kind = "directed graph" if subject.graph.directed else "graph"
    start = f"{title}: a" if title else "A"
    return " ".join([f"{start} {kind} of {wording.size(subject)}.", *wording.answer(subject)])


def _body(
    subject: Subject, sketch: Sketch, tags: Sequence[Label], scale: float, labels_have_room: bool
) -> Iterator[str]:
    """From the back to the front."""
    on_cycle, cycle_edges = set(subject.cycle), set(subject.cycle_edges)
    kept, staying = subject.on_kept_cycle, subject.staying
    yield _cut_edges(subject, sketch, scale)
    labels = (label for vertex, label in sketch.labels.items() if vertex not in kept)
    plates = ink.plates(label.box for label in (*labels, *sketch.headings.values()))
    # The stroke width falls as the average degree rises. A forest has the full width.
    pen = max(0.25, min(1.6, 1.8 * sqrt(len(sketch.spots) / (1 + len(staying))) - 0.3))
    pen *= min(1.5, scale**0.3, 0.5 * min(spot.radius for spot in sketch.spots.values()))
    others = [edge for edge in staying if edge not in cycle_edges]
    edges = _staying(subject, sketch, others, pen)
    is_faded = kept or (subject.deleted_arcs and len(others) > _ARCS_THAT_HIDE_A_SET)
    edges = element("g", edges, opacity="0.4") if is_faded and others else edges
    edges += _cycle(subject, sketch, 5 * sqrt(scale))
    edges += _staying(subject, sketch, sorted(cycle_edges & set(staying)), pen)
    edges += _deleted_arcs(subject, sketch, pen)
    yield plates + edges if labels_have_room else edges + plates
    if tags:
        texts = "".join(ink.text(tag, ink.RED, "tag") for tag in tags)
        yield element("g", ink.plates((tag.box for tag in tags), 1) + texts, class_="cut")
    for vertex in sorted(sketch.spots, key=lambda vertex: (vertex in kept, vertex)):
        spot = sketch.spots[vertex]
        if vertex in kept and vertex in sketch.labels:
            yield ink.plates([sketch.labels[vertex].box])
        kinds = ["vertex", *["deleted"] * (vertex in subject.deleted)]
        kinds += ["on-cycle"] * (vertex in on_cycle)
        parts = element("title", xml_text(wording.tooltip(subject, vertex)))
        parts += ink.vertex(spot, _look(subject, vertex))
        if vertex in sketch.labels:
            colour = ink.RED if vertex in subject.deleted else ink.INK
            parts += ink.text(sketch.labels[vertex], colour, "name")
        role = subject.roles.get(vertex)
        yield element("g", parts, class_=" ".join(kinds), data_vertex=vertex, data_role=role)
    for part, heading in sketch.headings.items():
        colour, kind = (ink.RED, "deleted") if part == "set" else (ink.BLUE, "remaining")
        yield ink.text(heading, colour, f"part {kind}")


def _staying(subject: Subject, sketch: Sketch, edges: Sequence[Edge], pen: float) -> str:
    kept = [edge for edge in edges if subject.arc_constraints.get(edge) == "keep"]
    free = [edge for edge in edges if subject.arc_constraints.get(edge) != "keep"]
    markup = _links(subject, sketch, free, ink.BLUE, pen, 8, "")
    return markup + _links(subject, sketch, kept, ink.INK, 2 * pen, 9, " kept")


def _deleted_arcs(subject: Subject, sketch: Sketch, pen: float) -> str:
    """A few are bold, even above a dense graph. Many get no wider than the arcs that remain."""
    arcs, markup = sorted(subject.deleted_arcs), []
    pen = max(pen, min(1.8, 10 / sqrt(1 + len(arcs))))
    for arc in arcs:
        title = element("title", xml_text(wording.arc_tooltip(subject, arc)))
        line = _links(subject, sketch, [arc], ink.RED, pen, 8, " set")
        markup.append(element("g", title + line, class_="arc"))
    return element("g", "".join(markup), class_="cut", stroke_dasharray="5 3") if arcs else ""


def _cut_edges(subject: Subject, sketch: Sketch, scale: float) -> str:
    """Opacity falls with their number. One vertex's edges are one path, so overlaps stay pale."""
    groups = defaultdict(list)
    for u, v in subject.edges:
        if not subject.deleted.isdisjoint((u, v)):
            groups[u if u in subject.deleted else v].append((u, v))
    total = sum(map(len, groups.values()))
    opacity = min(0.9, max(0.1, 3.8 / sqrt(1 + total)))
    links = (
        _links(subject, sketch, edges, ink.PALE_RED, 0.9 * sqrt(scale), 7, " cut")
        for edges in groups.values()
    )
    return element(
        "g",
        "".join(links),
        class_="cut",
        stroke_opacity=f"{opacity:.2f}",
        fill_opacity=f"{sqrt(opacity):.2f}",
        # Even where very many overlap, they then stay paler than the forest.
        opacity="0.45" if total > _MANY_CUT_EDGES else None,
    )


def _cycle(subject: Subject, sketch: Sketch, pen: float) -> str:
    """It is dashed where the set breaks it."""
    whole = [edge for edge in subject.cycle_edges if subject.deleted.isdisjoint(edge)]
    broken = [edge for edge in subject.cycle_edges if not subject.deleted.isdisjoint(edge)]
    return "".join(
        ink.lines(map(sketch.curves.__getitem__, edges), ink.AMBER, pen, "witness", **more)
        for edges, more in ((whole, {}), (broken, {"stroke_dasharray": f"{1.6 * pen:.1f}"}))
    )


def _links(
    subject: Subject,
    sketch: Sketch,
    edges: Sequence[Edge],
    colour: str,
    pen: float,
    head: float,
    kind: str,
) -> str:
    markup = ink.lines((sketch.curves[edge] for edge in edges), colour, pen, f"edges{kind}")
    if subject.graph.directed:
        arcs = ((sketch.curves[u, v], sketch.spots[v].radius) for u, v in edges)
        head = min(head, 1 + 2 * min((sketch.spots[v].radius for _, v in edges), default=head))
        markup += ink.heads(arcs, colour, head, f"heads{kind}")
    return markup


def _look(subject: Subject, vertex: int) -> Look:
    side = subject.sides.get(vertex) if subject.sides else 0
    plain = "filled" if vertex in subject.deleted else "tinted" if side else "hollow"
    return Look(subject.roles.get(vertex, plain), _SHAPES[side], subject.constraints.get(vertex))
