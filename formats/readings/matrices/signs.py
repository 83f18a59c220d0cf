"""The evidence that a table is a matrix, against an edge list that counts as usual.

A matrix has zeros or blanks in most columns and never repeats a row's label. An edge list has few
columns, repeats its vertices, and calls its other columns `weight` or the like.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from cyclecut.formats.readings import plain, vocabulary
from cyclecut.formats.readings.evidence import (
    LIKELY,
    NO_EVIDENCE,
    NONE,
    POSSIBLE,
    USUAL,
    Evidence,
    Strength,
)
from cyclecut.formats.tables.cells import is_empty, whole_numbers
from cyclecut.formats.tables.grid import column_of, counts_up

from .frame import Frame, are_distinct, is_mostly_text

_WIDE = 6  # An edge list is taken to have at most this many columns of numbers.
_FRACTION = re.compile(r"\d*[.,]0*[1-9]\d*|.*[eE]-\d+")


class Sign(NamedTuple):
    """A rule that gives evidence if it holds. In a list, the first that holds decides."""

    strength: Strength
    words: str
    holds: Callable[[Frame], object]


def _names_edge_columns(frame: Frame) -> bool:
    return frame.width <= _WIDE and vocabulary.names_edge_columns(frame.names)


def names_ends(frame: Frame) -> bool:
    """Species may be called `sp1` and `sp2` too, but their columns hold no text."""
    header = frame.table.grid[0] if frame.header_rows else []
    known = vocabulary.paired(header)
    if known and len(header[known[0]]) > 2 and not frame.holds_bits:
        return True
    return any(set(pair) <= set(frame.text_columns) for pair in vocabulary.pairs_in(header))


def _is_ragged(frame: Frame) -> bool:
    """A matrix of bits with a short row does not count: it is to be refused as such."""
    is_ragged = len(set(map(len, frame.rows))) > 1 and all(map(all, frame.rows))
    is_damaged = frame.width > 2 and len(frame.rows) > 2 and frame.holds_bits
    return is_ragged and not frame.header_rows and not is_damaged


def _text_columns_share_names(frame: Frame) -> bool:
    one, other = (set(column_of(frame.rows, at)) for at in frame.text_columns[:2])
    return 2 * len(one & other) > min(len(one), len(other))


def _has_ranks(frame: Frame) -> bool:
    header = frame.table.grid[frame.header_rows - 1] if frame.header_rows else []
    return sum(map(vocabulary.is_rank, frame.labels_in(header))) > 1


def _has_a_column_of_labels(frame: Frame) -> bool:
    return any(are_distinct(column_of(frame.rows, at)) for at in frame.text_columns)


def _has_same_labels(frame: Frame) -> bool:
    are_same = len(frame.names) > 1 and set(frame.names) == set(frame.labels)
    return are_same and (not counts_up(frame.names) or frame.holds_bits or _is_symmetric(frame))


def _is_symmetric(frame: Frame) -> bool:
    """Whether the sample is a symmetric matrix with nothing on its diagonal."""
    return (
        frame.width == len(frame.rows)
        and list(map(frame.values_in, frame.rows)) == frame.columns
        and all(is_empty(column[at]) for at, column in enumerate(frame.columns))
    )


def _is_square_of_weights(frame: Frame) -> bool:
    """For an arc set, a zero in an edge list raises no doubt, so a small square needs a sign."""
    is_square = frame.table.options.arcs and frame.width == len(frame.rows) > 2
    return is_square and len(frame.text_columns) < 2 and not _names_edge_columns(frame)


def _starts_with_fractions(frame: Frame) -> bool:
    return any(map(_FRACTION.fullmatch, {*frame.columns[0], *frame.columns[1]}))


def _repeats_bits(frame: Frame) -> bool:
    has_repeats = len(set(map(tuple, frame.rows))) < len(frame.rows)
    return frame.holds_bits and has_repeats and any(map(str.__eq__, *frame.columns))


ANY_SIGNS: list[Sign] = [
    Sign(NONE, "it has no values", lambda it: not it.width or not it.rows),
    Sign(NONE, "its rows differ in length", _is_ragged),
    Sign(LIKELY, "its rows and columns have the same labels", _has_same_labels),
    Sign(NONE, "its header names the ends of an edge", names_ends),
    Sign(
        LIKELY,
        "it is square, with nothing on its diagonal",
        lambda it: (
            _is_square_of_weights(it) and all(is_empty(c[at]) for at, c in enumerate(it.columns))
        ),
    ),
]

# These are for a table with several columns of text, which could be the ends of edges.
DESCRIBED_SIGNS: list[Sign] = [
    Sign(NONE, "its numbers describe edges", lambda it: it.width < 2 or _names_edge_columns(it)),
    Sign(LIKELY, "its rows are labelled by a taxonomy", _has_ranks),
    Sign(NONE, "two columns share their names", _text_columns_share_names),
    Sign(NONE, "it has few zeros", lambda it: it.width < 3 or 2 * it.gaps <= it.width),
    Sign(
        LIKELY,
        "one column labels the rows, and most others have zeros",
        lambda it: it.header_rows and _has_a_column_of_labels(it),
    ),
]

# This is for one whose labels stand on the right.
RIGHT_SIGNS: list[Sign] = [
    Sign(
        USUAL,
        "its last column labels the rows",
        lambda it: it.gaps > 2 and are_distinct(it.labels) and not _names_edge_columns(it),
    ),
]

# pandas and R number the rows of any table, under an empty corner.
INDEXED_SIGNS: list[Sign] = [
    Sign(NONE, "it names the columns of an edge list", _names_edge_columns),
    Sign(LIKELY, "it holds only zeros and ones", lambda it: it.holds_bits or it.width == 1),
    Sign(
        LIKELY,
        "its columns have ids",
        lambda it: whole_numbers(it.names) and not counts_up(it.names),
    ),
    Sign(
        LIKELY,
        "it has many columns, or zeros in most",
        lambda it: it.width > _WIDE or it.gaps > max(2, it.width - 2),
    ),
    Sign(USUAL, "its first columns hold fractions", _starts_with_fractions),
    Sign(POSSIBLE, "it has labels on both sides", lambda it: it.width > 2 or counts_up(it.names)),
]

LABELLED_SIGNS: list[Sign] = [
    Sign(
        LIKELY,
        "it has labels around an empty corner",
        lambda it: it.header_rows and not it.table.grid[0][0] and len(it.label_columns) == 1,
    ),
    Sign(
        NONE,
        "it has one column of values, or repeats its labels",
        lambda it: (
            it.width == 1 or (it.width <= _WIDE and 5 * len(set(it.labels)) < 4 * len(it.rows))
        ),
    ),
    Sign(
        LIKELY,
        "it holds only zeros and ones",
        lambda it: it.holds_bits and (it.width > 2 or (it.gaps and it.header_rows)),
    ),
    Sign(
        NONE,
        "it names the columns of an edge list",
        lambda it: (
            _names_edge_columns(it)
            or (it.width == 2 and all(map(vocabulary.is_thing, it.table.grid[0][:2])))
        ),
    ),
    Sign(LIKELY, "it has many zeros", lambda it: it.width > 3 and it.gaps > 1),
    Sign(NONE, "it has no header", lambda it: not it.header_rows and it.width <= _WIDE),
    Sign(NONE, "its rows are numbered", lambda it: counts_up(it.labels) and it.width <= 3),
    Sign(USUAL, "it has labels beside values", lambda it: True),
]

BARE_SIGNS: list[Sign] = [
    Sign(NONE, "it names the columns of an edge list", _names_edge_columns),
    Sign(POSSIBLE, "it repeats rows of bits", lambda it: it.width == 2 and _repeats_bits(it)),
    Sign(NONE, "it has two columns", lambda it: it.width <= 2),
    Sign(
        LIKELY,
        "it holds only zeros and ones",
        lambda it: it.holds_bits and (len(it.rows) > 1 or it.width > 3),
    ),
    Sign(LIKELY, "it is symmetric", _is_symmetric),
    Sign(
        LIKELY,
        "it has zeros throughout",
        lambda it: it.width > 3 and it.gaps >= it.width - 1 and it.share_of_gaps() >= 0.25,
    ),
    Sign(USUAL, "it is wide", lambda it: it.width > _WIDE),
    Sign(USUAL, "its first columns hold fractions", _starts_with_fractions),
    Sign(
        POSSIBLE,
        "it is square",
        lambda it: _is_square_of_weights(it) and any(map(is_empty, it.columns[-1])),
    ),
]


def evidence_of(frame: Frame) -> Evidence:
    if len(frame.text_columns) > 1:
        signs = DESCRIBED_SIGNS
    elif not frame.label_columns:
        signs = BARE_SIGNS
    elif frame.label_columns[0] > 0:
        signs = RIGHT_SIGNS
    elif frame.header_rows and not frame.table.grid[0][0] and whole_numbers(frame.labels):
        signs = INDEXED_SIGNS
    else:
        signs = LABELLED_SIGNS
    held = (Evidence(sign.strength, sign.words) for sign in ANY_SIGNS + signs if sign.holds(frame))
    evidence = next(held, NO_EVIDENCE)
    return plain.MATRIX if evidence.strength >= USUAL and _is_plain(frame) else evidence


def _is_plain(frame: Frame) -> bool:
    """Whether its labels are surely labels, and its entries surely entries."""
    if not frame.header_rows and not frame.label_columns:
        return frame.table.options.directed and frame.holds_bits
    if frame.header_rows != 1 or frame.label_columns != [0]:
        return False
    if _has_same_labels(frame):
        return True
    if not frame.table.grid[0][0]:
        return frame.holds_bits or not counts_up(frame.labels)
    are_words = is_mostly_text(frame.names) and is_mostly_text(frame.labels)
    return are_words and (frame.holds_bits or 2 * frame.gaps > frame.width > 2)
