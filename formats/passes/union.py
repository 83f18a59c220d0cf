"""Joins the graphs of several files into one."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import groupby, takewhile
from pathlib import Path

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import UNUSED_LABELS, GraphBuilder, set_weight
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Account, Reading
from cyclecut.formats.readings.labels import find_twins
from cyclecut.formats.record import (
    EMPTY_FILE,
    NO_LINE,
    InvalidGraph,
    Unreadable,
    as_directed,
    cause_in,
)
from cyclecut.formats.registry import account_of, parse
from cyclecut.formats.tables.edge_rows import NO_ROWS
from cyclecut.formats.weights import UNITS, EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.record import Record, Run, each_record

_ONE_OF = re.compile(r"-\d{5}-of-(\d{5})")
_OTHER_WEIGHTS = "the parts differ in their edge weights: one has {one}, and another {other}"
_BY_LABELS = Diagnostic(
    "assumed-meaning", "the parts were joined by their labels, which some vertices lack or share"
)
_BY_IDS = Diagnostic(
    "assumed-meaning",
    "the parts were joined by their ids, though each may number its own vertices; "
    "to say what joins them, use {label=id} or {label=}",
)


def unions(
    items: Iterable[Record | Run], folders: Mapping[str, Path | None], options: ReadOptions
) -> Iterator[Record]:
    """A graph for each folder and archive, and then one for all the other files.

    By the time that a file's records come, `folders` has the folder that was given for it, if any.
    """

    def whole_of(item: Record | Run) -> Path | str | None:
        file = item.source
        while file not in folders and "/" in file:
            file = file.rpartition("/")[0]
        return folders.get(file) or (None if file == item.source else file)

    loose: list[Record | Run] = []
    for whole, parts in groupby(items, whole_of):
        if whole is None:
            loose += parts
        else:
            yield _united(parts, options)
    if loose:
        yield _united(loose, options)


def _united(parts: Iterable[Record | Run], options: ReadOptions) -> Record:
    """Its source is the folder that holds the parts, or else the first of them."""
    sources: dict[str, None] = {}

    def noted(part: Record | Run) -> Record | Run:
        sources[part.source] = None
        return part

    records = each_record(map(noted, parts))
    found = parsed.excerpt(NO_LINE, partial(_union, records, options))
    deque(records, maxlen=0)  # A refusal has the same source as the graph would have had.
    first, *others = sources
    levels = zip(*(source.split("/")[:-1] for source in sources), strict=False)
    shared = takewhile(lambda names: len(set(names)) == 1, levels)
    folder = "/".join(names[0] for names in shared) if others else ""
    return Record(folder or first, 0, *(as_directed(found) if options.directed else found))


def _union(parts: Iterable[Record], options: ReadOptions) -> Reading:
    """Vertices whose labels have the same text are one. Any part's fault refuses the whole."""
    builder = GraphBuilder(
        options.directed, edge_weights=EdgeWeights(None) if options.arcs else None
    )
    vertex_by_text: dict[str, int] = {}
    accounts, listed, declared = [], 0, 0
    for part in parts:
        if one_of := _ONE_OF.search(part.source):
            listed, declared = listed + (part.index == 0), max(declared, int(one_of[1]))
        if cause_in(part.kind, part.data) == EMPTY_FILE:
            continue
        try:
            graph = parse(part)
        except InvalidGraph as refusal:
            raise Unreadable("a part cannot be read: " + refusal.args[0], NO_LINE) from None
        _add(builder, vertex_by_text, graph)
        for warning in graph.warnings:
            if warning != NO_ROWS and not builder.has_warned(warning.code):
                is_general = warning.code in ("read-as-undirected", "edges-as-arcs")
                builder.warn(warning if is_general else f"in {part.source}: " + warning)
        if graph.ends:
            accounts.append(account_of(part))
    if not vertex_by_text:
        raise Unreadable("no part holds a graph", NO_LINE)
    if listed < declared:
        raise Unreadable(f"only {listed:,} of its {declared:,} parts are there", NO_LINE)
    origins = list(dict.fromkeys(it["edge_weights"] for it in accounts if "edge_weights" in it))
    if builder.edge_weights:
        builder.edge_weights.origin = origins[0] if origins else UNITS
    if origins[1:]:
        builder.warn(
            Diagnostic("assumed-meaning", _OTHER_WEIGHTS, one=origins[0], other=origins[1])
        )
    reading = Reading(
        builder.build(), "edgelist", f"it is the union of {len(accounts):,} parts with edges"
    )
    if accounts:
        reading.format, reading.columns = accounts[0]["format"] or "", accounts[0]["columns"]
    if accounts[1:]:
        reading.warn(_doubts(reading.graph, accounts, options))
    return reading


def _doubts(graph: Graph, accounts: list[Account], options: ReadOptions) -> Iterator[Diagnostic]:
    """Whether the parts fit together. Each has been judged by itself."""
    ways = sorted({" ".join([str(it["format"]), *(it["columns"] or ())]) for it in accounts})
    if len(ways) > 1:
        template = "the parts were read in different ways, as {one!q} and {other!q}"
        yield Diagnostic("assumed-format", template, one=ways[0], other=ways[1])
    if not options.reading and (twins := find_twins(list(map(str, graph.all_labels)))):
        template = "{one!q} and {other!q} were not joined"
        yield Diagnostic("assumed-meaning", template, one=twins[0], other=twins[1])
    if options.label and any(warning.code == "ids-as-labels" for warning in graph.warnings):
        yield _BY_LABELS
    if not options.label and any(
        UNUSED_LABELS in what for it in accounts for what in it["left_out"]
    ):
        yield _BY_IDS


def _add(builder: GraphBuilder, vertex_by_text: dict[str, int], graph: Graph) -> None:
    vertices = []
    for label in graph.all_labels:
        if (text := str(label)) not in vertex_by_text:
            vertex_by_text[text] = builder.numbers[label]
        vertices.append(vertex_by_text[text])
    for vertex, label, weight in zip(vertices, graph.all_labels, graph.weights or (), strict=False):
        if weight != 1:
            set_weight(builder.weights, vertex, weight, label, NO_LINE)
    builder.ends.extend(map(vertices.__getitem__, graph.ends))
    if builder.edge_weights:
        builder.edge_weights.extend(graph.edge_weights or [1] * graph.edges, NO_LINE)
    limits.check_size(edges=len(builder.ends) // 2, line=NO_LINE)
