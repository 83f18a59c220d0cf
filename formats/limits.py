"""The limits on input. docs/formats.md states them; keep the two alike."""

from cyclecut.solver import allowance

from .record import NO_LINE, Unreadable

MAX_UPLOAD_BYTES = 4 << 30
MAX_UNPACKED_BYTES = 16 << 30  # Bytes and members are summed over one file's nested archives.
MAX_ARCHIVE_MEMBERS = 250_000
MAX_ARCHIVE_DEPTH = 6  # A .tar.gz is two layers.
MAX_GRAPH_BYTES = 256 << 20  # This limits the text of one graph.
MAX_NESTING = 100  # This limits brackets in JSON, GML and DOT, and elements in XML.
MAX_MATHML_NESTING = 100_000  # Programs write a long formula in SBML as a chain of pairs.
MAX_VERTICES = 10_000_000
MAX_EDGES = 50_000_000
MAX_SHEET_CELLS = 25_000_000  # This limits the tables that are held whole, such as a workbook.
MAX_EXPANDED_ITEMS = 5_000_000  # This and the next limit what a file expands to: see `Expansion`.
MAX_ITEMS_PER_BYTE = 20

_CHARACTERS_PER_ITEM = 100
_ITEMS_PER_GRAPH = 50


def check_size(vertices: int = 0, edges: int = 0, line: int = 1) -> None:
    if vertices + edges > allowance.UNITS:
        allowance.exceed()
    if vertices > MAX_VERTICES:
        raise Unreadable(f"{vertices:,} vertices are over the limit of {MAX_VERTICES:,}", line)
    if edges > MAX_EDGES:
        raise Unreadable(f"{edges:,} edges are over the limit of {MAX_EDGES:,}", line)


def check_graph_bytes(size: int, line: int = 1) -> None:
    if size > MAX_GRAPH_BYTES:
        raise Unreadable(f"one graph's text is over the limit of {MAX_GRAPH_BYTES:,} bytes", line)


def check_cells(cells: int, line: int = 1) -> None:
    if cells > allowance.UNITS:
        allowance.exceed()
    if cells > MAX_SHEET_CELLS:
        raise Unreadable(f"the table is over the limit of {MAX_SHEET_CELLS:,} cells", line)


def check_nesting(depth: int, line: int = 1, most: int = MAX_NESTING) -> None:
    if depth > most:
        raise Unreadable(f"the nesting is over the limit of {most:,} levels", line)


class Expansion:
    """The cells, edges and vertices that one file has stood for so far.

    Shared strings, runs, declared sizes and products of sets let a few bytes stand for millions.
    """

    def __init__(self, file_bytes: int) -> None:
        self._limit = MAX_EXPANDED_ITEMS + MAX_ITEMS_PER_BYTE * file_bytes
        self._items = 0.0

    def spend(
        self, items: int = 0, characters: int = 0, line: int = NO_LINE, graphs: int = 1
    ) -> None:
        self._items += items + characters / _CHARACTERS_PER_ITEM + (graphs - 1) * _ITEMS_PER_GRAPH
        if self._items > allowance.UNITS:
            allowance.exceed()
        if self._items > self._limit:
            raise Unreadable(
                f"the file expands over the limit for its size: {self._limit:,} cells, edges or "
                f"vertices, where {_CHARACTERS_PER_ITEM} characters of text count as one more, "
                f"and a graph as {_ITEMS_PER_GRAPH}",
                line,
            )

    def spend_on_vertices(self, vertices: int, graph_bytes: int, line: int) -> None:
        """For those of one graph that its own bytes do not pay for. Its reader refuses too many."""
        if MAX_ITEMS_PER_BYTE * graph_bytes < vertices <= MAX_VERTICES:
            self.spend(vertices - MAX_ITEMS_PER_BYTE * graph_bytes, line=line)


class OverBudget(Unreadable):
    """Ends the whole file, and not only the member in which it is met."""


class UnpackingBudget:
    """What has come out of one file so far."""

    def __init__(self) -> None:
        self._bytes = 0
        self._members = 0

    def expect(self, size: int = 0, members: int = 0) -> None:
        if size > allowance.UNITS:
            allowance.exceed()
        if self._bytes + size > MAX_UNPACKED_BYTES:
            cause = f"the unpacked size is over the limit of {MAX_UNPACKED_BYTES:,} bytes"
            raise OverBudget(cause, NO_LINE)
        if self._members + members > MAX_ARCHIVE_MEMBERS:
            cause = f"the archive's members are over the limit of {MAX_ARCHIVE_MEMBERS:,}"
            raise OverBudget(cause, NO_LINE)

    def spend(self, size: int = 0, members: int = 0) -> None:
        self.expect(size, members)
        allowance.spend(size)
        self._bytes += size
        self._members += members

    def charged(self, block: bytes) -> bytes:
        self.spend(len(block))
        return block


def check_archive_depth(depth: int) -> None:
    if depth > MAX_ARCHIVE_DEPTH:
        cause = f"archives are nested over the limit of {MAX_ARCHIVE_DEPTH} layers"
        raise Unreadable(cause, NO_LINE)
