"""The reading with one edge in each row: PACE, SNAP, NetworkX's edge lists, CSV."""

from collections.abc import Iterator
from functools import partial

from cyclecut.formats.parsed import Answer, Doubt, Reading
from cyclecut.formats.readings import labels, plain, vocabulary
from cyclecut.formats.readings.choice import Claim, objection
from cyclecut.formats.readings.evidence import USUAL
from cyclecut.formats.readings.split_labels import SPACED_LABELS, has_split_labels
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import is_empty, is_value
from cyclecut.formats.tables.column_names import plain_names
from cyclecut.formats.tables.edge_rows import Columns, Pairs
from cyclecut.formats.tables.table import Table
from cyclecut.formats.two_sides import LEFT_AND_RIGHT
from cyclecut.solver.model.diagnostics import advice

from . import directions, meaning, odd_rows, other_columns
from .columns import answer_for, find_columns
from .edges import Edges
from .header import find_header

FORMATS = ("edgelist", "edgelist-header", "edgelist-no-header", "long")

ANSWER = Answer("an edge list", "{format=edgelist}")


def claims(table: Table) -> Iterator[Claim]:
    table = table.body
    has_header, doubt = find_header(table)
    read = partial(_read, table, has_header, doubt)
    if table.options.reading or table.options.columns:
        yield Claim(ANSWER, plain.TOLD, read)
    elif fault := _fault_of(table, has_header):
        yield objection(USUAL, fault)
    else:
        yield Claim(
            ANSWER, plain.NAMED_ENDS if has_header and table.names_ends else plain.TWO_ENDS, read
        )


def _fault_of(table: Table, has_header: bool) -> Unreadable | None:
    header = table.grid[0] if has_header else []
    # Gephi saves such a table beside its table of edges.
    if plain_names(header[:2]) in (["id", "label"], ["id", "name"]) and not vocabulary.paired(
        header
    ):
        cause = "this table describes vertices, and has no two columns for the ends of an edge"
        return Unreadable(cause + advice("; if it has, use {columns=}"), table.line)
    fits_header = has_header and len(set(map(len, table.grid))) == 1
    if not fits_header and has_split_labels(table):
        return Unreadable(SPACED_LABELS, next(n for n, row in table.sample if len(row) > 2))
    return None


def _read(table: Table, has_header: bool, header_doubt: Doubt | None) -> Reading:
    columns, doubt = find_columns(table, has_header)
    return read_columns(table, has_header, columns, doubt, header_doubt)


def read_columns(
    table: Table,
    has_header: bool,
    columns: Columns,
    columns_doubt: Doubt | None = None,
    header_doubt: Doubt | None = None,
) -> Reading:
    """The reading has its doubts, and an answer whose options settle them all."""
    edges = Edges(table, has_header, columns)
    is_long, long_doubt = meaning.is_long(edges)
    is_two_mode, sides_doubt = meaning.is_two_mode(edges)
    reading = _reading(edges, is_long, is_two_mode)
    reading.doubts += filter(None, (columns_doubt, header_doubt, long_doubt, sides_doubt))
    labels.check(edges.pairs.labels, table, reading)
    if not table.options.reading:
        reading.doubts += odd_rows.doubts_about(edges)
        reading.doubts += other_columns.doubts_about(edges, is_long, columns_doubt is not None)

    what, chosen = answer_for(columns, edges.header)
    remedies = []
    if is_long:
        what += ", in which a row with a zero is no edge"
        remedies.append("{format=long}")
    elif header_doubt:
        remedies.append("{format=edgelist-header}" if has_header else "{format=edgelist-no-header}")
    elif not columns_doubt or reading.doubts != [columns_doubt] or not has_header:
        remedies.append(ANSWER.remedy)
    if columns_doubt and (has_header or columns != (0, 1)):
        remedies.append(chosen)
    if is_two_mode and not table.options.two_mode:
        what += ", with two sides that are numbered separately"
        remedies.append("{two_mode=true}")
    reading.answer = Answer(what, " and ".join(remedies))
    return reading


def _reading(edges: Edges, is_long: bool, is_two_mode: bool) -> Reading:
    table, pairs = edges.table, edges.pairs
    left_out: list[str] = [*table.left_out]
    if is_two_mode:
        are_named = all(edges.names) and len(set(edges.names)) == 2
        pairs = pairs.apart((edges.names[0], edges.names[1]) if are_named else LEFT_AND_RIGHT)
    counts = edges.value_column if is_long else None
    pairs = pairs._replace(weights=edges.weights(counts))
    kept = _without_zeros(edges, pairs, left_out) if is_long else pairs
    used = {*edges.columns, edges.direction_column, edges.weight_column, counts}
    names = [edges.name_of(at) or str(at + 1) for at in range(max(edges.width, *edges.columns) + 1)]
    if unused := [name for at, name in enumerate(names[: edges.width]) if at not in used]:
        left_out.append(f"the other columns ({shown(', '.join(unused))})")
    graph = directions.graph_of(edges, pairs, kept, [*table.left_out, *odd_rows.shortfall(edges)])
    chosen = [names[at] for at in edges.columns]
    return Reading(graph, "long" if is_long else "edgelist", None, chosen, left_out)


def _without_zeros(edges: Edges, pairs: Pairs, left_out: list[str]) -> Pairs:
    """The vertices of a row with a zero stay, as an empty row of a matrix does."""
    column = edges.value_column
    if column is None:
        raise Unreadable("a long table needs a third column, of counts", edges.table.line)
    kept, are_kept = pairs.ends[:0], []
    for at, (line, cells) in enumerate(edges.rows()):
        value = cells[column] if column < len(cells) else ""
        if not is_value(value):
            raise Unreadable(f"{shown(value)} in column {column + 1} is not a count", line)
        are_kept.append(not is_empty(value))
        if are_kept[-1]:
            kept += pairs.ends[2 * at : 2 * at + 2]
    if pairs.weights:
        pairs.weights.repeat(are_kept)
    zeros = (len(pairs.ends) - len(kept)) // 2
    left_out.append(f"the {zeros:,} rows with a zero or nothing in column {column + 1}")
    return pairs._replace(ends=kept)
