"""Sort orders, and cursors: a place in one order, which rows that arrive later cannot shift."""

import re
from base64 import b64decode, urlsafe_b64encode
from typing import Literal, NamedTuple, get_args

Sort = Literal[
    "input",
    "-input",
    "vertices",
    "-vertices",
    "edges",
    "-edges",
    "fvs_size",
    "-fvs_size",
    "fas_size",
    "-fas_size",
]
SORTS: tuple[Sort, ...] = get_args(Sort)

# Eighteen digits always fit a 64-bit column. The final dot reveals a cursor that was cut short.
_LAYOUT = re.compile(rb"1:([-a-z_]{1,20}):(\d{0,18}):(\d{1,18})\.")


class InvalidCursor(ValueError):
    pass


class Position(NamedTuple):
    """The last row of a page: its id, and its value in the sorted column, if it has one."""

    id: int
    value: int | None = None


def encode_cursor(order: str, position: Position) -> str:
    value = "" if position.value is None else position.value
    return urlsafe_b64encode(f"1:{order}:{value}:{position.id}.".encode()).decode().rstrip("=")


def decode_cursor(order: str, cursor: str) -> Position:
    try:
        match = _LAYOUT.fullmatch(b64decode(cursor + "=" * (-len(cursor) % 4), "-_", validate=True))
    except ValueError:
        match = None
    if match is None:
        raise InvalidCursor("the cursor is malformed; pass the `next` of a page as it is")
    if (made_for := match[1].decode()) != order:
        raise InvalidCursor(f"the cursor is for the order {made_for!r}, not {order!r}")
    return Position(int(match[3]), int(match[2]) if match[2] else None)
