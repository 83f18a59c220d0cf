"""Results as CSV that a spreadsheet shows as it is, and never runs."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from cyclecut.solver.json_codec import encode

# A spreadsheet set to split at semicolons or tabs starts a cell there too, inside quotes or not.
_CELL_START = r"[;\t\r\n]"
_FORMULA = r"(?=[\s\"\x00]*[-+=@＝＋－＠])"
_TEXT_FORMULA = re.compile(rf"(^|{_CELL_START}){_FORMULA}")
_JSON_FORMULA = re.compile(f";{_FORMULA}")


def csv_line(row: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_cell, row))
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if value is None or type(value) is int:
        return value
    if isinstance(value, str):
        return _TEXT_FORMULA.sub(r"\1'", value)
    return _JSON_FORMULA.sub(r"\\u003b", encode(value).decode())
