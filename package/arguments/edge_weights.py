"""The argument `weight` of an arc set: a mapping from arc to weight, and remedies that name it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic, Part, Remedy, unclassified

from .objects.given import GivenGraph, is_instance, type_name


def arc_mapping(weight: Any) -> Mapping[Any, Any]:
    if isinstance(weight, Mapping):
        return weight
    if not is_instance(weight, "pandas", "Series"):
        raise TypeError(
            "weight is the name of an edge attribute, or a mapping from (tail, head) to weight, "
            f"not {type_name(weight)}"
        )
    if not weight.index.is_unique:
        twice = weight.index[weight.index.duplicated()].tolist()[0]
        raise ValueError(f"the weights name {twice!r} more than once")
    return dict(weight.items())


def weigh_by_mapping(given: GivenGraph, mapping: Mapping[Any, Any], is_shared: bool) -> None:
    """An arc has its weight however often it is listed. An undirected edge needs only one key."""
    graph = given.graph
    arcs = graph.first_edges(graph.edges)
    keys = [arc[::-1] if given.is_undirected and arc not in mapping else arc for arc in arcs]
    for arc, key in zip(arcs, keys, strict=True):
        if key not in mapping:
            raise ValueError(f"the weights lack the arc {arc!r}")
    known = set(keys)
    if not is_shared and (strangers := [key for key in mapping if key not in known]):
        raise ValueError(
            f"the weights name arcs that the graph lacks ({len(strangers):,}, as {strangers[0]!r})"
        )
    weights = EdgeWeights(None)
    weights.extend("" if mapping[key] is None else mapping[key] for key in keys)
    notes = tuple(note for note in graph.warnings if note.code != "repeated-edges")
    try:
        given.graph = weights.weigh(replace(graph, warnings=notes), graph.ends, graph.ends[:0])
    except Unreadable as refusal:
        raise ValueError(str(in_weight_keyword(refusal.cause))) from None


def in_weight_keyword(message: str) -> Diagnostic:
    """Remedies for a function on arc sets, whose keyword for `edge_weight` is `weight`."""

    def keyword(part: Part) -> Part:
        if not isinstance(part, Remedy):
            return part
        if part.option != "edge_weight":
            return part._replace(words=part.words.replace("(data, ", "(data, arcs=True, "))
        value = "None" if part.value == NO_WEIGHTS else f'"{part.value or "NAME"}"'
        return Remedy("weight", part.value, f"weight={value}")

    return (unclassified() + message).reworded(keyword)
