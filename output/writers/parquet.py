"""Results as a Parquet file, with a column of its own type for each field. It needs pyarrow."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from decimal import Decimal
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO, Any

import pyarrow
from pyarrow.parquet import ParquetWriter, write_table

from cyclecut.solver.json_codec import decode, encode
from cyclecut.solver.model.batch import JSON_FIELDS
from cyclecut.solver.model.query.fields import label_text
from cyclecut.solver.model.query.tables import Table
from cyclecut.solver.model.result import Result

from .entries import NOT_STORED, Entry, Part

_ROWS_PER_GROUP = 100_000
_BYTES_PER_GROUP = 64 << 20
_HELD_ENTRIES = 256

_Kind = tuple[Any, Callable[[Any], Any] | None]  # This has a type, and how a value gets it.


def _nearest_float(weight: Any) -> float:
    return float(Decimal(weight))  # A whole number that is too large would raise.


def _valid(text: str) -> str:
    """A file's name need not be valid Unicode."""
    return text.encode(errors="replace").decode()


_TEXTS = pyarrow.list_(pyarrow.string())
# By the annotation of a field. Any other field is JSON text.
_KINDS: dict[str, _Kind] = {
    "int": (pyarrow.int64(), None),
    "bool": (pyarrow.bool_(), None),
    "Weight": (pyarrow.float64(), _nearest_float),
    "str": (pyarrow.string(), _valid),
    "Status": (pyarrow.string(), None),
    "list[str]": (_TEXTS, lambda texts: list(map(_valid, texts))),
    "list[Hashable]": (_TEXTS, lambda labels: list(map(label_text, labels))),
    "list[Arc]": (pyarrow.list_(_TEXTS), lambda arcs: [list(map(label_text, arc)) for arc in arcs]),
}
_AS_JSON: _Kind = pyarrow.string(), lambda value: encode(value).decode()
_COLUMNS = dict.fromkeys(("id", "job"), _KINDS["int"]) | {
    item.name: _KINDS.get(str(item.type).removesuffix(" | None"), _AS_JSON)
    for item in fields(Result)
    if item.name != "certificate"
}
_COLUMNS["reused_from"] = _KINDS["int"]
_SCHEMA = pyarrow.schema({name: kind for name, (kind, _) in _COLUMNS.items()})


class ParquetFile:
    """Rows wait in a temporary file, so memory does not grow with them."""

    def __init__(self) -> None:
        self._spool = TemporaryFile()  # noqa: SIM115 (`discard` closes it.)
        self._writer = ParquetWriter(self._spool, _SCHEMA, store_schema=False)
        self._rows: list[Mapping[str, Any]] = []
        self._tables: list[Any] = []
        self._held_rows = self._held_bytes = 0

    def add(self, entry: Entry) -> None:
        self._rows.append(entry.stored or NOT_STORED | entry.result.to_dict())
        if len(self._rows) == _HELD_ENTRIES:
            self._convert_rows()

    def add_part(self, part: Part) -> None:
        batch, stored = part.columns()
        self._convert_rows()
        groups = stored or [NOT_STORED | group.to_dict() for group in batch.groups]
        places = pyarrow.array(batch.group_of, pyarrow.int32())
        self._hold(
            _varying(name, batch.column(name))
            if name in batch.columns
            else _array(name, [group[name] for group in groups]).take(places)
            for name in _COLUMNS
        )

    def save(self, file: IO[bytes], notice: str | None = None) -> None:
        self._convert_rows()
        self._write_held()
        self._writer.add_key_value_metadata({"notice": notice} if notice else {})
        self._writer.close()
        self._spool.seek(0)
        copyfileobj(self._spool, file)

    def discard(self) -> None:
        with suppress(OSError), self._spool:
            self._writer.close()

    def _convert_rows(self) -> None:
        rows, self._rows = self._rows, []
        if rows:
            self._hold(_array(name, [row[name] for row in rows]) for name in _COLUMNS)

    def _hold(self, arrays: Any) -> None:
        table = pyarrow.Table.from_arrays(list(arrays), schema=_SCHEMA)
        self._tables.append(table)
        self._held_rows += len(table)
        self._held_bytes += table.nbytes
        if self._held_rows >= _ROWS_PER_GROUP or self._held_bytes >= _BYTES_PER_GROUP:
            self._write_held()

    def _write_held(self) -> None:
        if self._tables:
            self._writer.write_table(pyarrow.concat_tables(self._tables))
        self._tables, self._held_rows, self._held_bytes = [], 0, 0


def write_parquet_table(table: Table, file: IO[bytes]) -> None:
    columns = {}
    for place, name in enumerate(table.columns):
        values = [row[place] for row in table.rows]
        columns[name] = _array(name, values) if name in _COLUMNS else pyarrow.array(values)
    write_table(pyarrow.table(columns, metadata=table.notice and {"notice": table.notice}), file)


def _array(name: str, values: Sequence[Any]) -> Any:
    kind, convert = _COLUMNS[name]
    if convert is not None:
        values = [None if value is None else convert(value) for value in values]
    return pyarrow.array(values, kind)


def _varying(name: str, values: Sequence[Any]) -> Any:
    if name not in JSON_FIELDS:
        return pyarrow.array(values, _COLUMNS[name][0])
    texts = pyarrow.array(
        values, pyarrow.string()
    ).dictionary_encode()  # A census repeats its sets.
    return _array(name, list(map(decode, texts.dictionary.to_pylist()))).take(texts.indices)
