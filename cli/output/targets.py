"""What the options say of where results go. Nothing is opened here."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from cyclecut.cli.display.terminal import remark
from cyclecut.cli.errors import WrongUse
from cyclecut.output.writers.files import WHOLE_FORMATS, why_unavailable

STANDARD_OUTPUT = "-"
PLACEHOLDER = "{}"
EXTENSIONS = {
    "jsonl": (".jsonl", ".ndjson"),
    "csv": (".csv",),
    "xlsx": (".xlsx",),
    "parquet": (".parquet",),
    "graph6": (".g6", ".d6", ".graph6"),
    "graphml": (".graphml",),
    "svg": (".svg",),
    "proof": (".proof",),
}
OF_ONE_GRAPH = ("graphml", "svg", "proof")

_BY_EXTENSION = {each: format for format, known in EXTENSIONS.items() for each in known}
_IN_A_PIPE = "graph6"


class Target(NamedTuple):
    path: str
    format: str


def targets_of(
    paths: Sequence[str] | None,
    format: str | None,
    *,
    json: bool,
    certificates: bool,
    drawing: Mapping[str, bool],
) -> list[Target]:
    """`format` is for the paths whose names do not tell, or without any for standard output."""
    paths = list(paths or [STANDARD_OUTPUT] * (format is not None))
    targets = [_target(path, format or ("jsonl" if json else None)) for path in paths]
    if format is not None and all(target.format != format for target in targets):
        raise WrongUse(f"{paths[0]} is no name for a file of the format {format}")
    targets = list(dict.fromkeys(targets + [Target(STANDARD_OUTPUT, "jsonl")] * json))
    printed = [target.format for target in targets if target.path == STANDARD_OUTPUT]
    if len(printed) > 1:
        raise WrongUse(f"{printed[0]} and {printed[1]} on standard output exclude each other")
    if printed and printed[0] in WHOLE_FORMATS and sys.stdout.isatty():
        raise WrongUse(f"{printed[0]} is not for a terminal; use --output FILE.{printed[0]}")
    formats = {target.format for target in targets}
    for cause in filter(None, map(why_unavailable, formats)):
        raise WrongUse(cause)
    if certificates and "jsonl" not in formats:
        raise WrongUse("--certificates needs --json, or --output FILE.jsonl")
    for option, is_set in drawing.items():
        if is_set and "svg" not in formats:
            raise WrongUse(f"--{option.replace('_', '-')} needs --output FILE.svg")
    return targets


def hint_at_output(input_format: str | None, targets: Sequence[Target]) -> None:
    """For one who redirects the summary, and takes --format to be the format of the results."""
    if input_format in EXTENSIONS and not targets and not sys.stdout.isatty():
        remark(
            f"Note: here --format names the input's format. To write {input_format}, use "
            f"--output FILE{EXTENSIONS[input_format][0]}."
        )


def _target(path: str, fallback: str | None) -> Target:
    format = _BY_EXTENSION.get(PurePath(path).suffix.lower(), fallback)
    if path == STANDARD_OUTPUT or _is_standard_output(path):
        return Target(STANDARD_OUTPUT, format or _IN_A_PIPE)
    if format is None:
        known = ", ".join(extensions[0] for extensions in EXTENSIONS.values())
        raise WrongUse(f"--output {path}: end the name with one of {known}, or add --output-format")
    if PLACEHOLDER in path and format not in OF_ONE_GRAPH:
        raise WrongUse(
            f"--output {path}: only .graphml, .svg and .proof are written graph by graph"
        )
    return Target(path, format)


def _is_standard_output(path: str) -> bool:
    with suppress(OSError, ValueError):
        return os.path.samestat(os.stat(path), os.fstat(1))
    return False
