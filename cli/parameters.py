"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from cyclecut.formats import ReadOptions
from cyclecut.formats.member_files import values_in
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import (
    MAX_INTEGER,
    MAX_SECONDS,
    Declared,
    Parameter,
    from_values,
    parameters_of,
    size_in_bytes,
)
from cyclecut.solver.model.query.expressions import InvalidExpression
from cyclecut.solver.model.query.tables import Tabulation
from cyclecut.solver.model.weights import exact_decimal
from cyclecut.storage.cursors import SORTS
from cyclecut.storage.results.filters import ResultFilter

from .environment import is_unicode
from .errors import WrongUse
from .gate import Gate
from .output.targets import EXTENSIONS

MAX_PROCESSES = 1024
_TEXT_METAVARS = {"label": "ATTRIBUTE", "edge_weight": "NAME"}


def one_of(choices: Collection[str], synonyms: Collection[str] = ()) -> Callable[[Any], Any]:
    """A callback that refuses any other value, or any other in a list."""

    def check(given: Any) -> Any:
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value not in choices and value not in synonyms:
                raise typer.BadParameter(f"{value!r} is not one of {', '.join(choices)}")
        return given

    return check


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 < value <= MAX_SECONDS:
        raise typer.BadParameter(f"it must be above 0 and at most {MAX_SECONDS:,.0f} seconds")
    return value


def _size(text: str) -> int:
    try:
        return size_in_bytes(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def _gate(text: str) -> Gate:
    try:
        return Gate(Decimal(exact_decimal(text)))
    except ValueError as fault:
        raise typer.BadParameter(f"{text!r} {fault}") from None


def _names(given: Any) -> Any:
    for value in given if isinstance(given, list) else [given]:
        if value is not None and not (0 < len(value) <= 200 and value.isprintable()):
            raise typer.BadParameter("it must be 1 to 200 printable characters")
    return given


def _labels(given: list[str] | None) -> list[str] | None:
    for label in given or ():
        if not label or not is_unicode(label):
            raise typer.BadParameter("a label must be valid UTF-8, and not empty")
    return given


def labels(option: str, help: str) -> Any:
    return typer.Option(option, metavar="LABEL", callback=_labels, help=f"{help} Repeatable.")


def seconds(option: str, help: str) -> Any:
    return typer.Option(option, metavar="SECONDS", callback=_seconds, help=help)


def size(option: str, help: str) -> Any:
    return typer.Option(option, metavar="SIZE", parser=_size, help=help)


def _whole(least: int) -> Callable[[Any], int]:
    """Typer's own range would print its upper end, which is only a limit of JSON, in the help."""

    def read(text: Any) -> int:
        try:
            value = int(text)
        except ValueError:
            raise typer.BadParameter(f"{text!r} is not a whole number") from None
        if not least <= value <= MAX_INTEGER:
            raise typer.BadParameter(
                f"it must be at least {least}" if value < least else "it is too large"
            )
        return value

    read.__name__ = "number"
    return read


def number(option: str, help: str, metavar: str = "N", least: int = 1) -> Any:
    return typer.Option(option, metavar=metavar, parser=_whole(least), help=help)


def id_argument(metavar: str, help: str) -> Any:
    return typer.Argument(metavar=metavar, parser=_whole(1), help=help)


PATHS = typer.Argument(metavar="PATH", help="Files, folders or archives; - is standard input.")
JOB = id_argument("JOB", "The job's id, as `cyclecut jobs` lists it.")
PRIORITY = typer.Option(
    "--priority", metavar="N", min=-100, max=100, help="A job with a higher priority runs first."
)

Paths = Annotated[list[str], PATHS]
JobId = Annotated[int, JOB]
Limit = Annotated[int | None, number("--limit", "Take only the first N.")]
Sort = Annotated[
    str,
    typer.Option(
        metavar="ORDER",
        callback=one_of(SORTS),
        help="Sort by input, vertices, edges, fvs_size or fas_size. A - in front descends.",
    ),
]
# The strings name the fields of `ResultFilter` that get no option.
FilterOfUnstored = Annotated[ResultFilter, "job", "schedule", "tag", "search", "directed", "arcs"]
# These are the options that change the question, which `verify` can demand.
_QUESTION = ("keep", "delete", "choose_from", "vertex_weights", "ignore_loops", "arcs")
Question = Annotated[Options, *(name for name in parameters_of(Options) if name not in _QUESTION)]
Output = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        metavar="FILE",
        help="Write the results to FILE, in the format of its extension: .xlsx, .csv, .jsonl, "
        ".parquet, .g6 (the graphs), or for one graph .svg, .graphml or .proof; with {} in the "
        "name, each graph gets its own. - is standard output, by default in graph6. Repeatable.",
    ),
]
OutputFormat = Annotated[
    str | None,
    typer.Option(
        metavar="FORMAT",
        callback=one_of(EXTENSIONS),
        help=f"What to print, or to write if FILE does not tell: {', '.join(EXTENSIONS)}.",
    ),
]
Witness = Annotated[
    bool,
    typer.Option(
        "--witness",
        help="In an .svg, mark a cycle which shows that the graph is not chordal bipartite.",
    ),
]
FullSize = Annotated[
    bool,
    typer.Option(
        "--full-size", help="Make an .svg as wide as its labels need, and not fit a printed page."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Stats = Annotated[
    bool, typer.Option("--stats", help="Count the results by status, class and the set's size.")
]
ByVertex = Annotated[
    bool, typer.Option("--by-vertex", help="Count in how many of the sets each label is.")
]
Certificates = Annotated[
    bool,
    typer.Option("--certificates", help="With --json or a .jsonl file: add what `verify` checks."),
]
FailAbove = Annotated[
    Gate | None,
    typer.Option(
        "--fail-above",
        metavar="N",
        parser=_gate,
        help="Exit with status 3 unless each graph has a set that weighs at most N.",
    ),
]
Wait = Annotated[bool, typer.Option("--wait", help="Show progress until the job has finished.")]
JobName = Annotated[
    str | None,
    typer.Option("--name", metavar="NAME", callback=_names, help="A name for the job."),
]
Tags = Annotated[
    list[str] | None,
    typer.Option(
        "--tag", metavar="TAG", callback=_names, help="A word to find the job by. Repeatable."
    ),
]
Priority = Annotated[int, PRIORITY]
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


def with_declared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Turns a parameter such as `Options` or `ResultFilter` into one option for each field."""
    offered: dict[str, inspect.Parameter] = {}  # Two dataclasses may share an option.
    gathered: dict[str, tuple[type, dict[str, Parameter]]] = {}
    for given in inspect.signature(command).parameters.values():
        declared, *left_out = get_args(given.annotation) or [given.annotation]
        if declared in (Options, ReadOptions, ResultFilter):
            fields = {
                name: it for name, it in parameters_of(declared).items() if name not in left_out
            }
            gathered[given.name] = declared, fields
            for name, each in fields.items():
                offered |= {} if each.file == name else {name: _declared_option(name, each)}
                offered |= {each.file: _file_option(name, each)} if each.file else {}
        else:
            offered[given.name] = given.replace(kind=inspect.Parameter.KEYWORD_ONLY)

    def call(**values: Any) -> None:
        own = dict(values)
        for name, (declared, fields) in gathered.items():
            taken = {*fields, *(each.file for each in fields.values())}
            own = {key: value for key, value in own.items() if key not in taken}
            chosen = {field: _value_of(field, each, values) for field, each in fields.items()}
            own[name] = declared_values(declared, chosen)
        command(**own)

    # Typer reads the name, the help and the options from these.
    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__signature__ = inspect.Signature(list(offered.values()))  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in offered.values()}
    return call


def _value_of(name: str, parameter: Parameter, values: Mapping[str, Any]) -> Any:
    """What was typed, and what its files hold."""
    if not (parameter.file and values[parameter.file]):
        return values[name]
    found = [] if parameter.file == name else list(values[name] or ())
    for path in values[parameter.file]:
        try:
            found += values_in(Path(path).read_bytes(), parameter)
            if not found and parameter.file == name:  # It would pass for no such option.
                raise ValueError("the file is empty")
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise WrongUse(f"--{parameter.file.replace('_', '-')} {path}: {cause}") from None
    return found


def _file_option(name: str, parameter: Parameter) -> inspect.Parameter:
    assert parameter.file is not None
    meaning = parameter.help if parameter.file == name else f"As --{name}, for many."
    line = "a label and its weight" if parameter.kind == "weights" else "one"
    help = f"{meaning} FILE has {line} on each line."
    option = typer.Option(f"--{parameter.file.replace('_', '-')}", metavar="FILE", help=help)
    annotation = Annotated[list[str] | None, option]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(parameter.file, keyword, default=None, annotation=annotation)


def tabulation_of(
    where: ResultFilter, stats: bool, by_vertex: bool, given: Mapping[str, object]
) -> Tabulation | None:
    """The table that is asked for, if any. It refuses the `given` options that only suit a list."""
    if stats and by_vertex:
        raise WrongUse("--stats and --by-vertex exclude each other")
    is_table = by_vertex or bool(where.group_by and (stats or not where.largest))
    if is_table or stats:
        mode = "--by-vertex" if by_vertex else "--stats" if stats else "--group-by alone"
        for option in "sort", "certificates", *(() if is_table else ["limit"]):
            if given[option]:
                raise WrongUse(f"--{option} does not go with {mode}")
    return Tabulation(where.group_by, by_vertex) if is_table else None


def declared_values(declared: type[Declared], values: dict[str, Any]) -> Declared:
    try:
        return from_values(declared, values)
    except InvalidExpression as error:
        refusal = WrongUse(f"--{error.option.replace('_', '-')}: {error}")
        refusal.__notes__ = list(error.pointer)
        raise refusal from None
    except ValueError as error:
        raise WrongUse(str(error)) from None


def _declared_option(name: str, parameter: Parameter) -> inspect.Parameter:
    word, help = (parameter.singular or name).replace("_", "-"), parameter.help
    annotation: Any
    match parameter.kind:
        case "flag":
            annotation = Annotated[bool, typer.Option(f"--{word}", help=help)]
        case "yes-or-no":
            annotation = Annotated[bool | None, typer.Option(f"--{word}/--not-{word}", help=help)]
        case "text":
            text = typer.Option(
                f"--{word}", metavar=_TEXT_METAVARS.get(name, word.upper()), help=help
            )
            annotation = Annotated[str | None, text]
        case "expression":
            annotation = Annotated[str | None, typer.Option(f"--{word}", metavar="EXPR", help=help)]
        case "fields":
            fields = typer.Option(f"--{word}", metavar="FIELD,...", help=help)
            annotation = Annotated[list[str] | None, fields]
        case "id" | "count":
            least = 1 if parameter.kind == "id" else 0
            annotation = Annotated[int | None, number(f"--{word}", help, least=least)]
        case "labels":
            annotation = Annotated[list[str] | None, labels(f"--{word}", help)]
        case "seconds":
            annotation = Annotated[float | None, seconds(f"--{word}", help)]
        case "size":
            annotation = Annotated[int | None, size(f"--{word}", help)]
        case "pair":
            annotation = Annotated[str | None, typer.Option(f"--{word}", metavar="A,B", help=help)]
        case "choice":
            help += f" One of: {', '.join(parameter.choices)}."
            check = one_of(parameter.choices, parameter.synonyms)
            choice = typer.Option(f"--{word}", metavar=word.upper(), callback=check, help=help)
            annotation = Annotated[str | None, choice]
        case "choices":
            help += f" Repeatable: {', '.join(parameter.choices)}."
            check = one_of(parameter.choices)
            choice = typer.Option(f"--{word}", metavar=word.upper(), callback=check, help=help)
            annotation = Annotated[list[str] | None, choice]
    default = False if parameter.kind == "flag" else None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )
