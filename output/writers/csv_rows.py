"""Results as CSV that a spreadsheet shows as it is, and never runs."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from cyclecut.solver.json_codec import encode, encode_each
from cyclecut.solver.model.analyses import ROLES, OptimaAnswer
from cyclecut.solver.model.query.tables import Table
from cyclecut.solver.model.result import RESULT_FIELDS

# Released columns keep their places. All other fields of a result follow them.
_FIELDS = (
    *("id", "job", "source", "index", "name", "vertices", "edges", "status", "chordal_bipartite"),
    *("fvs", "fvs_size", "fvs_weight", "lower_bound", "method", "warnings", "error"),
    *("certificate", "analyses", "certified", "directed", "reused_from", "constraints", "cycle"),
)
_OPTIMA = ("minimum_sets", *ROLES)
_LATER_FIELDS = [name for name in RESULT_FIELDS if name not in _FIELDS]
_HEADER = (*_FIELDS, *_OPTIMA, *_LATER_FIELDS)

_fields_of = itemgetter(*_FIELDS)
_NO_OPTIMA = (None,) * len(_OPTIMA)
SPREADSHEET_DIGITS = 15

# A spreadsheet set to split at semicolons or tabs starts a cell there too, inside quotes or not.
_CELL_START = re.compile(r"[;\t\r\n]")
_BLANK = r'[\s"\x00]'
_BEFORE_FORMULA = rf"{_BLANK}*+(?=[-+=@＝＋－＠])"
# A run of blanks is matched from its start alone, or a long one would take quadratic time.
_TEXT_FORMULA = re.compile(rf"(?:(^)|;|(?<!{_BLANK}){_BLANK}){_BEFORE_FORMULA}")
_JSON_FORMULA = re.compile(f";(?={_BEFORE_FORMULA})")
_QUOTED = re.compile('[",\r\n]')


def header_line(for_excel: bool = False) -> bytes:
    """Excel reads a CSV file as UTF-8 only if it starts with a byte order mark."""
    return codecs.BOM_UTF8 * for_excel + _line(_HEADER)


def result_line(result: Mapping[str, Any]) -> bytes:
    """For a stored result as JSON has it."""
    optima = result["analyses"] and result["analyses"].get("optima")
    cells = _optima_cells(optima) if optima else _NO_OPTIMA
    return _line((*_fields_of(result), *cells, *map(result.get, _LATER_FIELDS)))


def table_lines(table: Table, for_excel: bool) -> Iterator[bytes]:
    yield codecs.BOM_UTF8 * for_excel + _line(table.columns)
    yield from map(_line, table.rows)


def cells(values: Sequence[Any], is_json: bool) -> Sequence[bytes]:
    """A column of whole numbers or of text, as `result_line` writes each. Text may be None."""
    if isinstance(values[0], int):
        return encode_each(values)
    texts = values if all(values) else [text or "" for text in values]
    joined = "\n".join(texts)
    if joined.count("\n") < len(texts) and not any(mark in joined for mark in '";\t\r'):
        if is_json:
            quoted = [f'"{text}"' if "," in text else text for text in texts]
            return "\n".join(quoted).encode().split(b"\n")
        if "," not in joined and not _TEXT_FORMULA.search(joined):
            return joined.encode().split(b"\n")
    plain = (_JSON_FORMULA.sub(r"\\u003b", text) if is_json else _cell(text) for text in texts)
    return [_quoted(str(text)).encode() for text in plain]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _QUOTED.search(text) else text


def _optima_cells(optima: OptimaAnswer) -> tuple[object, ...]:
    count = optima["count"]
    if count is not None and len(count) > SPREADSHEET_DIGITS:
        count = f"'{count}"  # As a number, it would lose its last digits.
    return (count, *(optima[role] for role in ROLES))


def _line(row: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_cell, row))
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if value is None or type(value) is int:
        return value
    if isinstance(value, str):
        return _TEXT_FORMULA.sub(_disarmed, value)
    return _JSON_FORMULA.sub(r"\\u003b", encode(value).decode())


def _disarmed(blanks: re.Match[str]) -> str:
    """With a quote wherever a cell may start in the blanks before a formula."""
    return "'" * (blanks[1] is not None) + _CELL_START.sub(r"\g<0>'", blanks[0])
