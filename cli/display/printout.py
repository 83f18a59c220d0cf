"""A run of results as the bytes that `solve` prints, made in the process that solved them."""

from __future__ import annotations

from cyclecut.formats.registry import RecordFields
from cyclecut.solver.json_codec import encode
from cyclecut.solver.result import Result

from .report import Mark, describe, mark_of
from .terminal import encoded_lines

# This has blocks for standard output, each with any remark that follows it, and each result's mark.
Printout = tuple[list[tuple[bytes, str | None]], list[Mark]]


def as_json(results: list[Result], records: list[RecordFields]) -> Printout:
    blocks: list[tuple[bytes, str | None]] = []
    lines = []
    for result in results:
        lines.append(encode(result.to_dict()))
        if result.error is not None or result is results[-1]:
            blocks.append((b"\n".join(lines) + b"\n", result.error))
            lines = []
    return blocks, list(map(mark_of, results))


def as_text(encoding: str, results: list[Result], records: list[RecordFields]) -> Printout:
    block = b"".join([encoded_lines(describe(result), encoding) for result in results])
    return [(block, None)], list(map(mark_of, results))
