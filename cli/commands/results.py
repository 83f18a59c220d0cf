"""`cyclecut results`: stored results, their statistics and their exports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Annotated, Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.report import Totals, describe, directions_warning, result_table
from cyclecut.cli.display.terminal import counted, remark, say, table, write, write_json
from cyclecut.cli.errors import WrongUse
from cyclecut.cli.inputs import check_paths, file_or_input
from cyclecut.cli.service import Service, connect
from cyclecut.formats import ReadOptions
from cyclecut.solver.graph import lost_directions
from cyclecut.solver.parameters import given_values
from cyclecut.storage.cursors import SORTS
from cyclecut.storage.results.filters import ResultFilter

_OUTPUTS = ("table", "jsonl", "csv", "graph6", "graphml")
_ROWS_SHOWN = 50
_OF_THE_LOOKUP = {"lookup_format", "columns", "two_mode"}


@parameters.with_declared_options
def results(
    job_argument: Annotated[int | None, parameters.JOB] = None,
    *,
    where: ResultFilter,
    sort: Annotated[
        str,
        typer.Option(
            callback=parameters.one_of(SORTS), help=f"A - sorts downwards: {', '.join(SORTS)}."
        ),
    ] = "input",
    limit: parameters.Limit = None,
    result_id: Annotated[int | None, parameters.identifier("--id", "Show one result.")] = None,
    lookup: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Find the results for the graph in this file."),
    ] = None,
    lookup_format: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help="Its format."),
    ] = None,
    columns: Annotated[
        str | None, typer.Option(metavar="A,B", help="With --lookup: the columns of its ends.")
    ] = None,
    two_mode: Annotated[
        bool, typer.Option("--two-mode", help="With --lookup: its columns are numbered separately.")
    ] = False,
    stats: Annotated[
        bool, typer.Option("--stats", help="Counts by status, class and FVS size.")
    ] = False,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
    output: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            callback=parameters.one_of(_OUTPUTS),
            help="What to print: table, jsonl, csv, graph6 (the graphs), or with --id graphml.",
        ),
    ] = None,
) -> None:
    """Show, count or export stored results. Ranges include their ends."""
    if json and output not in (None, "jsonl"):
        raise WrongUse(f"--json and --format {output} exclude each other")
    output = "jsonl" if json else output or "table"
    parameters.check_certificates(certificates, output == "jsonl")
    if where.job and job_argument and where.job != job_argument:
        raise WrongUse("give one job, as JOB or as --job")
    given: dict[str, Any] = {
        "job": job_argument,
        **given_values(where),
        "sort": None if sort == "input" else sort,
        "limit": limit,
        "id": result_id,
        "lookup": lookup,
        "lookup_format": lookup_format,
        "columns": columns,
        "two_mode": two_mode or None,
        "stats": stats or None,
        "certificates": certificates or None,
    }
    given = {option: value for option, value in given.items() if value is not None}
    _check_combination(given, output)
    if lookup is not None:
        check_paths([lookup])
    chosen = {
        "format": lookup_format,
        "columns": columns,
        "two_mode": two_mode,
        "directed": where.directed,
    }
    reading = parameters.declared_values(ReadOptions, chosen)
    with connect() as service:
        if result_id is not None:
            _show_one(service, result_id, output, certificates)
        elif lookup is not None:
            _show(islice(_look_up(service, lookup, reading, given), limit), output)
        elif given.pop("stats", False):
            _show_statistics(service.connection.request("GET", "/v1/stats", given), output)
        elif output == "table":
            _show_first(service, given)
        else:
            for block in service.connection.download("/v1/export", {**given, "format": output}):
                write(block)


def _check_combination(given: dict[str, Any], output: str) -> None:
    """An option that was silently ignored would give a wrong answer that looks right."""
    everything = set(given)
    if "id" in given:
        mode, options, outputs = "--id", {"id", "certificates"}, ["table", "jsonl", "graphml"]
    elif "lookup" in given:
        mode, outputs = "--lookup", ["table", "jsonl"]
        options = _OF_THE_LOOKUP | {"lookup", "job", "directed", "limit", "certificates"}
    elif "stats" in given:
        mode, outputs = "--stats", ["table", "jsonl"]
        options = everything - {"sort", "limit", "certificates"} - _OF_THE_LOOKUP
    else:
        mode, outputs = "a list of results", ["table", "jsonl", "csv", "graph6"]
        options = everything - _OF_THE_LOOKUP
    if surplus := sorted(everything - options):
        raise WrongUse(f"--{surplus[0].replace('_', '-')} does not go with {mode}")
    if output not in outputs:
        raise WrongUse(f"the formats for {mode} are {', '.join(outputs)}")


def _show_first(service: Service, query: dict[str, Any]) -> None:
    shown = query.pop("limit", None)
    most = shown or _ROWS_SHOWN + 1
    items = list(service.connection.items("GET", "/v1/results", query, most=most, exact=True))
    _show(items[: shown or _ROWS_SHOWN], "table")
    if shown is None and len(items) > _ROWS_SHOWN:
        remark(f"These are the first {_ROWS_SHOWN}; --limit shows more, and --json all.")


def _show(items: Iterable[dict[str, Any]], output: str) -> None:
    from cyclecut.client.records import stored_result

    if output == "jsonl":
        for item in items:
            write_json(item)
    elif found := [stored_result(item) for item in items]:
        lost = sum(bool(lost_directions(result.warnings)) for result in found)
        ids = [(result.id, result.job) for result in found]
        say(*result_table(found, ids), *directions_warning(lost))
    else:
        remark("No result matches.")


def _show_one(service: Service, result_id: int, output: str, certificates: bool) -> None:
    from cyclecut.client.records import stored_result

    path = f"/v1/results/{result_id}"
    if output == "graphml":
        for block in service.connection.download(f"{path}/graph", {"format": "graphml"}):
            write(block)
        return
    item = service.connection.request("GET", path, {"certificates": certificates}, exact=True)
    if output == "jsonl":
        write_json(item)
    else:
        result = stored_result(item)
        say(*describe(result))
        if result.reused_from is not None:
            say(f"  reused: this is the stored optimum of result {result.reused_from}")


def _look_up(
    service: Service, path: str, reading: ReadOptions, given: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    from cyclecut.client.uploads import multipart

    fields = {name: value for name, value in given_values(reading).items() if value}
    content_type, blocks = multipart(fields, file_or_input(path))
    for item in service.connection.items(
        "POST",
        "/v1/results/lookup",
        {"job": given.get("job")},
        body=b"".join(blocks),  # It is sent again for each page.
        headers={"Content-Type": content_type},
        exact=True,
    ):
        if "certificates" in given:
            route = f"/v1/results/{item['id']}"
            yield service.connection.request("GET", route, {"certificates": True}, exact=True)
        else:
            yield item


def _show_statistics(statistics: dict[str, Any], output: str) -> None:
    if output == "jsonl":
        write_json(statistics)
        return
    totals = Totals.of_statistics(statistics)
    say(f"{counted(totals.graphs, 'result')}:", *totals.status_lines())
    sizes: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for row in statistics["fvs_sizes"]:
        sizes[row["vertices"]][row["fvs_size"]] = row["count"]
    if sizes:
        rows = [
            (vertices, sum(counts.values()), min(counts), max(counts), counts[max(counts)])
            for vertices, counts in sizes.items()
        ]
        headings = ("vertices", "graphs", "least FVS size", "largest", "graphs with the largest")
        say("", *totals.histogram(), "", *table(headings, rows))
    if warning := directions_warning(totals.read_as_undirected):
        say(*warning)
