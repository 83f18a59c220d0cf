"""`cyclecut inspect`: how files are read, without solving them."""

from collections import Counter
from itertools import groupby
from typing import Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.terminal import say, write_json
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError
from cyclecut.cli.inputs import NO_GRAPH, check_paths, read_inputs
from cyclecut.formats import InvalidGraph, ReadOptions, Record, account_of, parse
from cyclecut.output.statuses import ASSUMED
from cyclecut.output.text import counted
from cyclecut.output.titles import graph_title
from cyclecut.solver.model.diagnostics import assumptions_in
from cyclecut.solver.model.parameters import MAX_INTEGER

_EDGES_SHOWN = 5
_GRAPHS_SHOWN = 3

_Limit = Annotated[
    int | None,
    parameters.number(
        "--limit",
        f"How many graphs of each file to show. By default {_GRAPHS_SHOWN}, or with --json all.",
    ),
]


@parameters.with_declared_options
def inspect(
    paths: parameters.Paths,
    json: parameters.Json = False,
    limit: _Limit = None,
    *,
    reading: ReadOptions,
) -> None:
    """Show how each file is read: its format, counts, first edges and what was left out."""
    check_paths(paths)
    limit = limit or (MAX_INTEGER if json else _GRAPHS_SHOWN)
    everywhere: Counter[str] = Counter()
    for source, records in groupby(read_inputs(paths, reading), lambda record: record.source):
        totals: Counter[str] = Counter()
        for found in map(_findings, records):
            totals.update(graphs=1, invalid=found["error"] is not None)
            totals.update(assumed=found["assumed"], warned=bool(found["warnings"]))
            is_first_of_its_kind = (found["error"] and totals["invalid"] == 1) or (
                found["assumed"] and totals["assumed"] == 1
            )
            if json and totals["graphs"] <= limit:
                write_json(found)
            elif not json and (totals["graphs"] <= limit or is_first_of_its_kind):
                say(*_lines(found))
        if totals["graphs"] > limit and not json:
            say(
                f"{source}: {counted(totals['graphs'], 'graph')} in all, "
                f"{totals['invalid']:,} invalid and {totals['warned']:,} with warnings"
                + f", of which {totals['assumed']:,} assumed"
                * bool(totals["assumed"])
            )
        everywhere += totals
    if not everywhere:
        raise CommandError(NO_GRAPH)
    if everywhere["invalid"]:
        raise typer.Exit(SOME_INPUT_FAILED)


def _findings(record: Record) -> dict[str, Any]:
    found = {
        "source": record.source,
        "index": record.index,
        **account_of(record),
        **dict.fromkeys(("name", "vertices", "edges", "weighted", "directed", "error")),
        "first_edges": [],
        "warnings": [],
        "assumed": False,
    }
    try:
        graph = parse(record)
    except InvalidGraph as error:
        return found | {"error": str(error)}
    if graph.edge_weights:
        found["first_edge_weights"] = graph.edge_weights[:_EDGES_SHOWN]
    return found | {
        "name": graph.name,
        "vertices": graph.vertices,
        "edges": graph.edges,
        "weighted": graph.weights is not None,
        "directed": graph.directed,
        "first_edges": graph.first_edges(_EDGES_SHOWN),
        "warnings": graph.warnings,
        "assumed": bool(assumptions_in(graph.warnings)),
    }


def _lines(found: dict[str, Any]) -> list[str]:
    title = graph_title(found["source"], found["index"], found["name"])
    if found["error"] is not None:
        return [f"{title}: invalid: {found['error']}"]
    vertices = counted(found["vertices"], "vertex")
    weights = " with weights" if found["weighted"] else ""
    mark, word = ("->", "arc") if found["directed"] else ("--", "edge")
    edges = [f"{one} {mark} {other}" for one, other in found["first_edges"]]
    for at, weight in enumerate(found.get("first_edge_weights", ())):
        edges[at] += f" ({weight})"
    caution = f", {ASSUMED}" * found["assumed"]
    facts = [
        ("format", ", since ".join(filter(None, [found["format"], found["evidence"]]))),
        ("columns", " and ".join(found["columns"] or ())),
        ("edge weights", found.get("edge_weights")),
        (f"first {word}s", ", ".join(edges + ["..."] * (found["edges"] > len(edges)))),
        *(("left out", part) for part in found["left_out"]),
        *(("warning", warning) for warning in found["warnings"]),
    ]
    return [
        f"{title}: {vertices}{weights}, {counted(found['edges'], word)}{caution}",
        *(f"  {name}: {text}" for name, text in facts if text),
    ]
