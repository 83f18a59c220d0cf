"""Column types and SQL expressions that behave alike on SQLite and PostgreSQL."""

import re
import sqlite3
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Dialect,
    Double,
    Integer,
    Text,
    TypeDecorator,
    literal,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import InstrumentedAttribute
from sqlalchemy.sql.functions import FunctionElement
from sqlalchemy.types import UserDefinedType

from cyclecut.solver.json_codec import encode

Column = ColumnElement[Any] | InstrumentedAttribute[Any]

# SQLite makes a primary key the row id only if it is spelled INTEGER.
Key = BigInteger().with_variant(Integer(), "sqlite")

_UNSTORABLE = re.compile("[\0\ud800-\udfff\uffff]")
_ESCAPED = re.compile("\uffff([0-9a-f]{4})")


def escape_text(text: str) -> str:
    """Write what a text column refuses (NUL, lone surrogates) as U+FFFF and four hex digits."""
    return _UNSTORABLE.sub(lambda found: f"\uffff{ord(found[0]):04x}", text)


def unescape_text(text: str) -> str:
    if "\uffff" not in text:
        return text
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


class AnyText(TypeDecorator[str]):
    """Text that may hold any Python string."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return None if value is None else escape_text(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> str | None:
        return None if value is None else unescape_text(value)


class now(FunctionElement[float]):
    """Seconds since 1970 by the database's clock, the only one that all machines share."""

    type = Double()
    inherit_cache = True


@compiles(now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', clock_timestamp())"


class text_size(FunctionElement[int]):
    """About how many bytes a text has. Where the database allows, the text itself is not read."""

    type = Key
    inherit_cache = True


@compiles(text_size)
def _text_size(element: text_size, compiler: Any, **options: Any) -> str:
    is_old = compiler.dialect.name == "sqlite" and sqlite3.sqlite_version_info < (3, 43)
    text = compiler.process(element.clauses, **options)
    return f"coalesce({'length' if is_old else 'octet_length'}({text}), 0)"


class position_in(FunctionElement[int]):
    """Where a text has another, from 1, or else 0. The case of ASCII letters is ignored."""

    type = Key
    inherit_cache = True


@compiles(position_in)
def _position_in(element: position_in, compiler: Any, **options: Any) -> str:
    text, part = (compiler.process(each, **options) for each in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"instr(lower({text}), lower({part}))"
    return f'strpos(lower(({text}) COLLATE "C"), lower(({part}) COLLATE "C"))'


class KeyArray(UserDefinedType[Sequence[int]]):
    """Keys as one text, which the driver makes far faster: an array, or for SQLite JSON."""

    cache_ok = True
    render_bind_cast = True

    def get_col_spec(self, **_: Any) -> str:
        return "BIGINT[]"

    def bind_processor(self, dialect: Dialect) -> Callable[[Any], str]:
        start, end = "[]" if dialect.name == "sqlite" else "{}"
        return lambda keys: start + encode(keys)[1:-1].decode() + end


class _is_listed(FunctionElement[bool]):
    inherit_cache = True


@compiles(_is_listed)
def _is_listed_in(element: _is_listed, compiler: Any, **options: Any) -> str:
    column, keys = (compiler.process(each, **options) for each in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"({column} IN (SELECT value FROM json_each({keys})))"
    return f"({column} = ANY({keys}))"


def among(column: Column, keys: Sequence[int]) -> ColumnElement[bool]:
    """`column.in_(keys)`, for any number of keys."""
    if isinstance(keys, range) and keys.step == 1:
        return column.between(keys.start, keys.stop - 1)
    return _is_listed(column, literal(list(keys), KeyArray()))


def as_range(keys: list[int]) -> Sequence[int]:
    """A range, if the keys are one, is quicker to look up and to send to another process."""
    consecutive = range(keys[0], keys[0] + len(keys)) if keys else range(0)
    return consecutive if keys == list(consecutive) else keys


def as_key(number: int) -> ColumnElement[int]:
    """A 64-bit parameter. Beside a 32-bit column, PostgreSQL would refuse a large number."""
    return literal(min(number, 2**63 - 1), Key)
