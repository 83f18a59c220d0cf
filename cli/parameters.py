"""Arguments and options that several commands share."""

from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

from cyclecut.formats import FORMATS
from cyclecut.solver.options import ANALYSIS_NAMES, GENERAL_TIME_LIMIT, Options

MAX_INTEGER = 2**53 - 1
MAX_PROCESSES = 1024
_MAX_SECONDS = 10**9


def one_of(choices: Collection[str]) -> Callable[[Any], Any]:
    """A callback that refuses any other value, or any other in a list."""

    def check(given: Any) -> Any:
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value not in choices:
                raise typer.BadParameter(f"{value!r} is not one of {', '.join(choices)}")
        return given

    return check


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 < value <= _MAX_SECONDS:
        raise typer.BadParameter(f"it must be above 0 and at most {_MAX_SECONDS:,} seconds")
    return value


def _names(given: Any) -> Any:
    for value in given if isinstance(given, list) else [given]:
        if value is not None and not (0 < len(value) <= 200 and value.isprintable()):
            raise typer.BadParameter("it must be 1 to 200 printable characters")
    return given


def seconds(help: str) -> Any:
    return typer.Option("--time-limit", metavar="SECONDS", callback=_seconds, help=help)


def identifier(option: str, help: str) -> Any:
    return typer.Option(option, metavar="ID", min=1, max=MAX_INTEGER, help=help)


PATHS = typer.Argument(metavar="PATH", help="Files, folders or archives; - is standard input.")
JOB = typer.Argument(metavar="JOB", min=1, max=MAX_INTEGER, help="The job's id.")

Paths = Annotated[list[str], PATHS]
JobId = Annotated[int, JOB]
Limit = Annotated[
    int | None,
    typer.Option("--limit", metavar="N", min=1, max=MAX_INTEGER, help="Show at most this many."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Certificates = Annotated[
    bool, typer.Option("--certificates", help="With --json: add what `verify` checks.")
]
Wait = Annotated[bool, typer.Option("--wait", help="Show progress until the job has finished.")]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        callback=one_of(FORMATS),
        help=f"The input's format, by default found from its content: {', '.join(FORMATS)}.",
    ),
]
TimeLimit = Annotated[
    float | None,
    seconds(
        "For each graph. By default chordal bipartite graphs have no limit, "
        f"and others {GENERAL_TIME_LIMIT:g} s."
    ),
]
OnlyChordalBipartite = Annotated[
    bool,
    typer.Option("--only-chordal-bipartite", help="Skip graphs outside the class."),
]
Analyses = Annotated[
    list[str] | None,
    typer.Option(
        "--analysis",
        metavar="NAME",
        callback=one_of(ANALYSIS_NAMES),
        help=f"Also compute this; repeatable: {', '.join(ANALYSIS_NAMES)}.",
    ),
]
JobName = Annotated[
    str | None,
    typer.Option("--name", metavar="NAME", callback=_names, help="A name for the job."),
]
Tags = Annotated[
    list[str] | None,
    typer.Option("--tag", metavar="TAG", callback=_names, help="A tag; repeatable."),
]
Priority = Annotated[
    int,
    typer.Option("--priority", metavar="N", min=-100, max=100, help="Higher is first."),
]
IdempotencyKey = Annotated[
    str | None,
    typer.Option(metavar="KEY", callback=_names, help="A repeat with this key makes no new job."),
]
Workers = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=MAX_PROCESSES,
        metavar="N",
        help="Worker processes; by default one for each core.",
    ),
]


def solver_options(
    time_limit: float | None, only_chordal_bipartite: bool, analyses: list[str] | None
) -> Options:
    return Options(time_limit, only_chordal_bipartite, tuple(dict.fromkeys(analyses or ())))


def check_certificates(certificates: bool, json: bool) -> None:
    if certificates and not json:
        raise typer.BadParameter("it needs --json", param_hint="--certificates")
