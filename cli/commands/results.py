"""`cyclecut results`: stored results, their statistics and their exports."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Annotated, cast

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.summary import show_statistics, view_lines
from cyclecut.cli.display.terminal import remark, say, write
from cyclecut.cli.environment import load_settings
from cyclecut.cli.errors import SOME_INPUT_FAILED, WrongUse
from cyclecut.cli.gate import Gate
from cyclecut.cli.inputs import check_paths
from cyclecut.cli.output.outputs import Outputs
from cyclecut.cli.output.tables import check_for_counts, put_table
from cyclecut.cli.output.targets import (
    EXTENSIONS,
    OF_ONE_GRAPH,
    STANDARD_OUTPUT,
    Target,
    targets_of,
)
from cyclecut.cli.service import connect
from cyclecut.formats import ReadOptions
from cyclecut.output.descriptions import describe, rest_of_sets, result_table
from cyclecut.output.totals import Totals, closing_warnings, largest_lines
from cyclecut.output.writers.entries import LINES, Entry
from cyclecut.solver.model.parameters import given_values
from cyclecut.solver.model.query.tables import Tabulation
from cyclecut.solver.model.result import Result, lost_its_directions
from cyclecut.storage.results.filters import ResultFilter

if TYPE_CHECKING:
    from cyclecut.cli.local.local_results import LocalResults
    from cyclecut.cli.remote_results import RemoteResults
    from cyclecut.storage.cursors import Sort

_ROWS_SHOWN = 50
_READING = ("columns", "two_mode", "label", "union", "strict", "edge_weight")
_OF_THE_LOOKUP = {"lookup_format", *_READING, "isomorphic"}
_Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        "--output-format",
        metavar="FORMAT",
        callback=parameters.one_of(("table", *EXTENSIONS)),
        help=f"What to print, or to write if FILE does not tell: table, {', '.join(EXTENSIONS)}.",
    ),
]


@parameters.with_declared_options
def results(
    job_argument: Annotated[int | None, parameters.JOB] = None,
    *,
    where: ResultFilter,
    sort: parameters.Sort = "input",
    limit: parameters.Limit = None,
    result_id: Annotated[
        int | None,
        parameters.number("--id", "Show the result with this id from the table, whole.", "ID"),
    ] = None,
    lookup: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Find the results for the graph in this file."),
    ] = None,
    isomorphic: Annotated[
        bool, typer.Option("--isomorphic", help="With --lookup: ignore the labels.")
    ] = False,
    lookup_format: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help="With --lookup: that file's format, as for `solve`."),
    ] = None,
    columns: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="With --lookup: the columns that hold an edge's ends."),
    ] = None,
    two_mode: Annotated[
        bool, typer.Option("--two-mode", help="With --lookup: its columns are numbered separately.")
    ] = False,
    label: Annotated[
        str | None,
        typer.Option(metavar="ATTRIBUTE", help="With --lookup: its vertices go by this attribute."),
    ] = None,
    union: Annotated[
        bool, typer.Option("--union", help="With --lookup: its files are parts of one graph.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="With --lookup: refuse a reading that is assumed.")
    ] = False,
    edge_weight: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="With --lookup and --arcs: its arcs' weights."),
    ] = None,
    gate: parameters.FailAbove = None,
    stats: parameters.Stats = False,
    by_vertex: parameters.ByVertex = False,
    output: parameters.Output = None,
    format: _Format = None,
    witness: parameters.Witness = False,
    full_size: parameters.FullSize = False,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
) -> None:
    """Show, count or export stored results.

    A result must pass every filter, and ranges include their ends. Example:

    \b
      cyclecut results --source meadow.csv --output meadow.xlsx --output meadow.svg
    """
    if format == "table" and (json or output):
        raise WrongUse(f"--{'json' if json else 'output'} and --format table exclude each other")
    if format in OF_ONE_GRAPH and result_id is None and not output:
        raise WrongUse(f"{format} needs --id or --output; a list prints as jsonl, csv or graph6")
    if where.job and job_argument and where.job != job_argument:
        raise WrongUse("give one job, as JOB or as --job")
    where = replace(where, job=where.job or job_argument)
    format = None if format == "table" else format
    drawing = {"witness": witness, "full_size": full_size}
    targets = targets_of(output, format, json=json, certificates=certificates, drawing=drawing)
    chosen = dict(
        zip(_READING, (columns, two_mode, label, union, strict, edge_weight), strict=True)
    )
    given = {
        "sort": None if sort == "input" else sort,
        "limit": limit,
        "id": result_id,
        "lookup": lookup,
        "lookup_format": lookup_format,
        **chosen,
        "isomorphic": isomorphic,
        "fail_above": gate,
        "stats": stats,
        "by_vertex": by_vertex,
        "certificates": certificates,
    }
    _check_combination({*given_values(where), *filter(given.get, given)})
    tabulation = parameters.tabulation_of(where, stats, by_vertex, given)
    order = cast("Sort", sort)
    check_paths([] if lookup is None else [lookup])
    inputs = [path for path in (lookup, where.source) if path is not None]
    reading = parameters.declared_values(
        ReadOptions,
        chosen | {"format": lookup_format, "directed": where.directed, "arcs": where.arcs},
    )

    if stats or tabulation:
        check_for_counts(targets, inputs, is_table=bool(tabulation))
        with _stored(certificates) as stored:
            _count(stored, where, tabulation, targets, limit)
        return _enforce(gate, where)
    outputs = Outputs(targets, inputs, drawing=drawing, certificates=certificates)
    with outputs, _stored(outputs.needs_certificates) as stored:
        if where.schedule is not None:
            remark(*view_lines(stored.schedule(where.schedule)))
        if result_id is not None:
            entries = stored.with_id(result_id)
        elif lookup is not None:
            entries = islice(stored.of_graph(lookup, reading, where.job, isomorphic), limit)
        elif hasattr(stored, "export") and _prints_lines(targets) and not where.largest:
            # The service writes them faster than they could be fetched and written here.
            for block in stored.export(targets[0].format, where, order, limit):
                write(block)
            _warn(stored.notice)
            return _enforce(gate, where)
        elif targets:
            stored.write(outputs, where, order, limit)
            entries = iter(())
        else:
            entries = stored.matching(where, order, limit or _ROWS_SHOWN + 1)
        if targets:
            outputs.add(entries)
        elif result_id is not None:
            _show_one(next(entries))
        else:
            _show_table(entries, limit)
        if where.largest:
            largest = Totals.of_statistics(stored.statistics(where))
            remark(*largest_lines(largest, bool(where.group_by)))
        all_written = outputs.finish(stored.notice)
        _warn(stored.notice)
    if not all_written:
        raise typer.Exit(SOME_INPUT_FAILED)
    return _enforce(gate, where)


def _enforce(gate: Gate | None, where: ResultFilter) -> None:
    if gate is None:
        return
    with _stored(False) as stored:
        notices = []

        def fetch(wanted: ResultFilter, limit: int) -> list[Result]:
            found = [entry.result for entry in stored.matching(wanted, "input", limit)]
            notices.append(stored.notice)
            return found

        # Results that were not stored may be the ones that fail.
        gate.enforce(gate.stored_reasons(fetch, where) or list(filter(None, notices)))


def _count(
    stored: "LocalResults | RemoteResults",
    where: ResultFilter,
    tabulation: Tabulation | None,
    targets: Sequence[Target],
    limit: int | None,
) -> None:
    schedule = {} if where.schedule is None else stored.schedule(where.schedule)
    remark(*view_lines(schedule))
    if tabulation is not None:
        table = stored.table(where, tabulation.by_vertex, limit)
        put_table(table, targets, limit)
        _warn(table.notice)
        return
    statistics = stored.statistics(where)
    show_statistics(statistics, as_json=bool(targets))
    # A service starts this notice with the schedule's own.
    _warn((statistics.get("notice") or "").removeprefix(schedule.get("notice") or "").strip())


def _warn(notice: str | None) -> None:
    if notice:
        remark(f"WARNING: {notice}")


def _check_combination(given: set[str]) -> None:
    """An option that was silently ignored would give a wrong answer that looks right."""
    if "id" in given:
        mode, options = "--id", {"id", "certificates"}
    elif "lookup" in given:
        mode = "--lookup"
        options = _OF_THE_LOOKUP | {"lookup", "job", "directed", "arcs", "limit", "certificates"}
    else:
        mode = "--stats" if "stats" in given else "a list of results"
        options = given - _OF_THE_LOOKUP
    if surplus := sorted(given - options):
        raise WrongUse(f"--{surplus[0].replace('_', '-')} does not go with {mode}")


@contextmanager
def _stored(certificates: bool) -> "Iterator[LocalResults | RemoteResults]":
    settings = load_settings()
    if settings.url is not None:
        from cyclecut.cli.remote_results import RemoteResults

        with connect() as service:
            yield RemoteResults(service.connection, certificates)
        return
    from cyclecut.api.stored.certificates import Proofs
    from cyclecut.cli.local.local_results import LocalResults
    from cyclecut.storage.database import Database
    from cyclecut.worker.logs import configure_logging

    configure_logging(settings.model_copy(update={"log_level": "ERROR"}))
    with Database(settings.database) as database:
        proofs = Proofs(settings.proofs, settings.max_memory_limit)
        yield LocalResults(database, proofs if certificates else None)


def _prints_lines(targets: Sequence[Target]) -> bool:
    return len(targets) == 1 and targets[0].path == STANDARD_OUTPUT and targets[0].format in LINES


def _show_table(entries: Iterator[Entry], limit: int | None) -> None:
    shown = list(islice(entries, limit or _ROWS_SHOWN))
    if not shown:
        remark("No result matches.")
        return
    found = [entry.result for entry in shown]
    ids = [(entry.stored["id"], entry.stored["job"]) for entry in shown if entry.stored]
    whole, hint = rest_of_sets(found, "`cyclecut results --id ID`")
    lost = sum(map(lost_its_directions, found))
    assumed = sum(result.assumed for result in found)
    say(*result_table(found, ids), *whole, *closing_warnings(assumed, lost))
    remark(*hint)
    if any(result.warnings for result in found):
        remark("`cyclecut results --id ID` shows a result's warnings.")
    if limit is None and next(entries, None):
        remark(f"These are the first {_ROWS_SHOWN}; --limit shows more, and --output FILE has all.")


def _show_one(entry: Entry) -> None:
    say(*describe(entry.result, whole=True))
    if entry.stored and entry.stored["reused_from"] is not None:
        say(f"  reused: this is the stored optimum of result {entry.stored['reused_from']}")
