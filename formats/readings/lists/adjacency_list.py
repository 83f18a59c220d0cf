"""A vertex and its neighbours on each line, with any separator."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import dropwhile, takewhile
from operator import itemgetter

from cyclecut.formats.building import DIRECTED
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim, objection
from cyclecut.formats.readings.edges.header import find_header
from cyclecut.formats.readings.evidence import (
    CERTAIN,
    LIKELY,
    NO_EVIDENCE,
    POSSIBLE,
    USUAL,
    Evidence,
)
from cyclecut.formats.readings.split_labels import SPACED_LABELS, has_split_labels
from cyclecut.formats.record import Unreadable
from cyclecut.formats.tables.cells import is_number, whole_number
from cyclecut.formats.tables.grid import Grid, further_cells_are_vertices, recurs
from cyclecut.formats.tables.rows import Dialect, lines_in, words_of
from cyclecut.formats.tables.table import Table, Text
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

from .neighbours import ADJACENCY_LIST, Habit, graph_of_lists, weights_apart

NETWORKX_STAMP = re.compile(r"#.*\n# GMT .*\n#.*\n")

_HEADING = re.compile(r"(?i)neighbou?rs?|adj(?:acent|acency)?(?:[ _]?(?:list|nodes))?|successors")
_ANY_SEPARATOR = re.compile(r"[\s,;|]+")
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}")


def _without_numbers(rows: Grid) -> Grid:
    """Drops a first line that counts the others, and a column of degrees."""
    heads = {row[0] for row in rows[1:]}
    if len(rows) > 2 and rows[0] == [str(len(rows) - 1)] and not heads.isdisjoint((*rows[0], "0")):
        rows = rows[1:]
    if len(rows) > 2 and all(row[1:2] == [str(len(row) - 2)] for row in rows):
        neighbours = {cell for row in rows for cell in row[2:]}
        if neighbours and neighbours <= {row[0] for row in rows} and len(set(map(len, rows))) > 1:
            rows = [[row[0], *row[2:]] for row in rows]
    return rows


def _starts_with_header(table: Table, rows: Grid, were_split: bool) -> bool:
    """Its words are found nowhere else, and name neighbours or stand above lists of them."""
    first, *rest = rows or [[]]
    if table.has_header is not None or len(first) < 2 or any(map(is_number, first)):
        return bool(table.has_header and rows)
    if table.is_spaced or not rest or recurs(first, rest):
        return bool(_HEADING.fullmatch(first[1]) and not recurs(first, rest))
    heads = {row[0] for row in rest}
    is_closed = all(heads.issuperset(filter(None, row)) for row in rest) and any(
        row[1:] for row in rest
    )
    return is_closed or (
        len(table.grid[0]) == 2 and (were_split or bool(_HEADING.fullmatch(first[1])))
    )


class Lists:
    def __init__(self, table: Table, rows: Grid, were_split: bool = False) -> None:
        self.has_header = _starts_with_header(table, rows, were_split)
        below = rows[self.has_header :]
        rows, self.weights = weights_apart(_without_numbers(below), table.options.arcs)
        self.rows = rows
        self.table, self.were_split = table, were_split or rows is not below
        self.heads = {row[0] for row in rows}
        self.neighbours = [cell for row in rows for cell in row[1:]]
        # A lone word at the top may be a title.
        self.widths = set(map(len, dropwhile(lambda row: len(row) == 1, rows)))

    def has_repeated_heads(self) -> bool:
        return len(self.heads) < len(self.rows)

    @cached_property
    def closure(self) -> float:
        """The share of neighbours that have a line of their own."""
        return sum(map(self.heads.__contains__, self.neighbours)) / max(1, len(self.neighbours))

    def has_plain_rows(self) -> bool:
        """Whether each names different vertices, and all are numbers or all are words."""
        rows = (row for row in self.rows if len(row) > 1)
        return (
            all(all(row) and len(set(row[1:])) == len(row) - 1 for row in rows)
            and len(set(map(is_number, set(self.neighbours)))) == 1
            and all(whole_number(n) is not None for n in set(self.neighbours) if is_number(n))
        )

    def is_symmetric(self) -> bool:
        arcs = {(row[0], other) for row in self.rows for other in row[1:]}
        return all(head != other and (other, head) in arcs for head, other in arcs)

    def evidence(self) -> Evidence:
        if self.has_repeated_heads():
            return NO_EVIDENCE
        is_closed, is_ragged, is_tidy = (
            self.closure == 1,
            len(self.widths) > 1,
            self.has_plain_rows(),
        )
        if is_closed and (1 in self.widths or (is_tidy and (is_ragged or self.is_symmetric()))):
            return Evidence(LIKELY, "every vertex has its own line")
        if is_tidy and is_ragged and self.were_split:
            return Evidence(LIKELY, "its lines hold lists")
        if (
            not is_tidy
            or find_header(self.table.body) == (True, None)
            or has_split_labels(self.table)
        ):
            return NO_EVIDENCE
        if len(self.widths) > 2 or (
            len(self.widths - {1}) > 1 and further_cells_are_vertices(self.rows)
        ):
            return Evidence(USUAL, "its lines differ in length, and each has another first vertex")
        may_be = is_closed and len(self.rows) > 4
        return Evidence(POSSIBLE, "every cell is a vertex") if may_be else NO_EVIDENCE


def claims(table: Table) -> Iterator[Claim]:
    is_stamped = table.text is not None and NETWORKX_STAMP.match(table.text.content) is not None
    if table.options.reading:
        yield _claim(_declared_lists(table), plain.TOLD)
    elif is_stamped or "adjlist" in table.extension:
        lists = _declared_lists(table)
        is_unsound = lists.has_repeated_heads() or lists.closure < 1
        if is_stamped and is_unsound and has_split_labels(table):
            yield objection(CERTAIN, Unreadable(SPACED_LABELS, table.line))
        else:
            yield _claim(lists, plain.NAMED, is_stamped)
    elif len(table.grid[0]) == 2 and _HEADING.fullmatch(table.grid[0][1]):
        evidence = Evidence(LIKELY, "the header names the neighbours")
        yield _claim(_with_cells_split(table, _rows(table)), evidence)
    elif _is_worth_reading(table) and (lists := _found_lists(table)).widths - {2}:
        yield _claim(lists, lists.evidence())


def has_its_shape(table: Table) -> bool:
    grid = table.grid
    lists = _with_cells_split(table, grid)
    if lists.widths <= {2} or not lists.has_plain_rows():
        return False
    if has_split_labels(table) and lists.closure <= 0.5:
        return False
    are_alike = is_number(lists.rows[-1][0]) == is_number(lists.neighbours[0])
    return are_alike and (lists.has_header or not find_header(table.body)[0])


def _is_worth_reading(table: Table) -> bool:
    """The sample may already say no, which spares a pass over a long edge list or matrix."""
    grid = table.grid
    has_empty_rows = table.is_short and len(grid) < (table.height or 0)
    widths = set(map(len, grid))
    if has_empty_rows or table.body.names_ends or (widths == {2} and not _has_inner_lists(grid)):
        return False
    pairs = None if table.is_short or table.text is None else table.text.scan(table.line, (0, 1))
    if pairs and 2 * len(set(pairs.ends[::2])) < len(pairs.ends):
        return False  # A vertex starts several rows.
    if len(widths) > 1:
        return True
    sample = Lists(table, grid)
    return not sample.has_repeated_heads() and (max(widths) < 3 or sample.has_plain_rows())


def _has_inner_lists(grid: Grid) -> bool:
    last_cells = map(itemgetter(-1), grid)
    return max(map(len, grid)) < 3 and _ANY_SEPARATOR.search("".join(last_cells)) is not None


def _found_lists(table: Table) -> Lists:
    if _has_inner_lists(table.grid):
        return _with_cells_split(table, _rows(table))
    return Lists(table, _rows(table))


def _claim(lists: Lists, evidence: Evidence, is_stamped: bool = False) -> Claim:
    def read() -> Reading:
        table = lists.table
        rows = ([cell for cell in row if cell] for row in lists.rows if any(row))
        habit: Habit = "both" if table.text is None else "first"
        warnings = [DIRECTED] * (lists.has_header and table.grid[0][-1].lower() == "successors")
        if is_stamped and lists.neighbours and lists.closure < 1:
            name = next(name for name in lists.neighbours if name not in lists.heads)
            template = "NetworkX gives each vertex a line, but {label!q} has none"
            warnings.append(Diagnostic("suspect-row", template, label=name))
        if weights := EdgeWeights.of(table.options):
            lines = [line for line, _ in (table.text.lines() if table.text else table.rows())]
            for line, values in zip(lines[-len(lists.weights) :], lists.weights, strict=False):
                weights.extend(values, line)
        graph = graph_of_lists(rows, table.options, habit, warnings, weights)
        left_out = [f"line {table.line} was read as a header"] * lists.has_header
        return Reading(graph, "adjlist", left_out=left_out)

    return Claim(ADJACENCY_LIST, evidence, read)


def _rows(table: Table) -> Grid:
    return [table.without_remarks(cells) for _, cells in table.rows()]


def _declared_lists(table: Table) -> Lists:
    """Most lines may hold one vertex and no separator, so any that occurs is tried."""
    if table.text is None:
        return Lists(table, _rows(table))
    return _with_cells_split(table, _separated(table.text))


def _separated(text: Text) -> Grid:
    content = re.sub(r'"[^"\n]*"|\([^()\n]*\)', "", "\n".join(line for _, line in text.lines()))
    if separator := next((mark for mark in "\t;,|" if mark in content), None):
        rows = Dialect(text.content, separator).rows(lines_in(text.content))
        return [cells for _, cells in rows]
    split = words_of if re.search('["(\xa0]', text.content) else str.split
    lines = (list(takewhile("#".__ne__, split(line))) for _, line in text.lines())
    return [words for words in lines if words]


def _with_cells_split(table: Table, rows: Grid) -> Lists:
    """A cell may hold several neighbours, as in `1<tab>2,3`, or one name with a space."""
    whole = Lists(table, rows)
    if not re.search(r"[\s,;|:\[{]", "".join(map("".join, rows))):
        return whole
    pieces = [[word for cell in row for word in _words(cell)] for row in rows]
    split = Lists(table, [row for row in pieces if row], were_split=True)
    are_numbers = all(map(str.isdecimal, split.neighbours))
    are_listed = 3 * sum(bool(re.search(r"[,;|]\S|^\[", row[-1])) for row in rows) > len(whole.rows)
    is_better = split.closure > max(0.5, whole.closure) or are_numbers or are_listed
    return split if is_better and not split.has_repeated_heads() and whole.closure < 1 else whole


def _words(cell: str) -> list[str]:
    if cell.startswith("("):
        return [cell]
    if inner := _BRACKETED.fullmatch(cell):
        cell = re.sub("['\"]", "", inner[1] or inner[2] or "")
    return [word.removesuffix(":") for word in _ANY_SEPARATOR.split(cell) if word.strip(":")]
