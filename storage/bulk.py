"""The fastest way to insert many rows on each database."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from sqlalchemy import Connection, FromClause

_ROWS_PER_STATEMENT = 50

# These change no value. Without them the driver searches in vain for a way to adapt each None,
# bool and bytes, which takes a third of an insert's time.
sqlite3.register_adapter(type(None), dict[None, None]().get)
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(bytes, bytes)


def insert_rows(connection: Connection, table: FromClause, rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows that give every column, in the table's order and in the stored form."""
    if not rows:
        return
    target = f"{table.description} ({', '.join(column.name for column in table.columns)})"
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            marks = f"({', '.join('?' * len(table.columns))})"
            # Many rows to a statement are faster. Rows that come as a stream may be too large.
            size, rest = _ROWS_PER_STATEMENT if isinstance(rows, list) else 1, iter(rows)
            while some := list(islice(rest, size)):
                statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(some))}"
                cursor.execute(statement, list(chain.from_iterable(some)))
            return
        with cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types(type_names(connection, table))
            write_row = copy.write_row
            for row in rows:
                write_row(row)
    finally:
        cursor.close()


def type_names(connection: Connection, table: FromClause) -> list[str]:
    return [column.type.compile(connection.dialect).lower() for column in table.columns]
