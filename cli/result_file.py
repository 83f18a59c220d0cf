"""A file of results, handed out graph by graph whatever its order and its names for the files."""

from __future__ import annotations

import codecs
import re
import sqlite3
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from itertools import chain, takewhile
from pathlib import PurePath
from typing import NamedTuple

import msgspec

UNREADABLE = (msgspec.MsgspecError, ValueError, ArithmeticError, RecursionError)
_SPAN_BYTES = 1 << 16
_PAST_ALL_LINES = 1 << 62
_INSERT_SPAN = "INSERT INTO spans VALUES (?, ?, ?, ?)"
_INDEXED = re.compile(r"(.+)-(\d{1,18})")  # This is how `--output '{}.graphml'` names a file.

Reading = tuple[bool, bool]  # These are the options `directed` and `arcs`.


def reading_for(directed: object, arcs: object) -> Reading:
    """From the fields of a result, whatever they hold."""
    return directed is True or arcs is True, arcs is True


class _Place(msgspec.Struct):
    status: str
    source: str | None = None
    index: int = 0
    directed: object = False
    arcs: object = False


class _Span(msgspec.Struct):
    """Consecutive lines with the results of consecutive graphs. The numbers are the first one's."""

    line: int
    source: int
    index: int
    texts: list[bytes]

    @staticmethod
    def of_row(row: tuple[int, int, int, bytes]) -> _Span:
        return _Span(*row[:3], msgspec.msgpack.decode(row[3]))

    def row(self) -> tuple[int, int, int, bytes]:
        return self.line, self.source, self.index, msgspec.msgpack.encode(self.texts)

    def take(self, count: int) -> list[bytes]:
        taken = self.texts[:count]
        del self.texts[:count]
        self.line += len(taken)
        self.index += len(taken)
        return taken


class _Match(NamedTuple):
    """Where the results of a file of graphs are."""

    source: int | None
    first_index: int = 0
    may_be_export: bool = False  # No result names the file, so its graphs may be from anywhere.


class ResultFile:
    """Keeps the lines in a temporary database on disk, so that memory does not grow with them.

    A row holds a span of lines, so results in the order of their graphs need few rows.

    Which result goes with which graph decides only the wording of a refusal: each pair is checked
    in full, so a wrong match cannot prove anything false.
    """

    def __init__(self, lines: Iterable[bytes], graph_files: Collection[str]) -> None:
        self._store = sqlite3.connect("")
        self._store.execute("PRAGMA page_size = 16384")
        self._store.execute(
            "CREATE TABLE spans (line INTEGER PRIMARY KEY, source INT, place INT, text BLOB)"
        )
        self._store.execute("CREATE TABLE unreadable (line INTEGER PRIMARY KEY, reason TEXT)")
        self._sources: dict[str, int] = {}
        self._counts: Counter[int] = Counter()
        self._ends: dict[int, int] = {}  # For each source, this is above the indices of its spans.
        self.readings: set[Reading] = set()  # This has each one that a result needs.
        self._store.executemany(_INSERT_SPAN, map(self._counted_row, self._spans(lines)))
        self._store.execute("CREATE INDEX places ON spans (source, place)")
        self._in_use: _Span | None = None
        self._matched: dict[str, _Match] = {}
        self._taken: set[int] = set()
        # If a folder has moved, each file has kept its path below the folder that holds them all.
        self._new_folder = _common_folder(graph_files)
        self._old_folder = _common_folder(self._sources)
        file_names = {path.rpartition("/")[2] for path in graph_files}
        # A source is listed under every ending of its path, so that moved files are found.
        self._by_ending: defaultdict[tuple[str, ...], deque[int]] = defaultdict(deque)
        for source, number in sorted(self._sources.items(), key=lambda item: item[0].count("/")):
            parts = tuple(source.split("/"))
            for start in range(len(parts)):
                self._by_ending[parts[start:]].append(number)
        # No graph file has the name of these sources, so they were renamed or exported.
        self._orphans = {
            number: source
            for source, number in self._sources.items()
            if source.rpartition("/")[2] not in file_names
        }
        self._by_stem = {PurePath(source).stem: number for number, source in self._orphans.items()}
        # A source of which only some results are here was not renamed, but filtered for an export.
        self._renamed = deque(
            takewhile(lambda it: self._counts[it] >= self._ends[it], self._orphans)
        )
        self._next_orphan_line = 0

    def close(self) -> None:
        self._store.close()

    def take(self, source: str, index: int, graphs: int, max_bytes: int) -> list[bytes | None]:
        """The lines for up to `graphs` graphs from this one on, with None for each that is missing.

        It stops once it has `max_bytes`. A file's graphs must be asked for in turn, from the first.
        """
        if source not in self._matched:
            self._matched[source] = self._match(source)
        number, first_index, may_be_export = self._matched[source]
        lines: list[bytes | None] = []
        while len(lines) < graphs and max_bytes > 0:
            span = self._span_at(number, first_index + index + len(lines))
            if span is None and may_be_export:
                span = self._next_orphan()
            if span is None:
                lines.append(None)
                continue
            taken = span.take(graphs - len(lines))
            max_bytes -= sum(map(len, taken))
            lines += taken
        return lines

    def leftovers(self) -> Iterator[tuple[int, str]]:
        """Each line that is no result, then each that no graph has taken: its number, and why."""
        self._put_back()
        yield from self._store.execute("SELECT line, reason FROM unreadable")
        names = list(self._sources)
        for span in map(_Span.of_row, self._store.execute("SELECT * FROM spans")):
            for offset in range(len(span.texts)):
                place = f"{names[span.source]}[{span.index + offset}]"
                yield span.line + offset, f"a surplus result: no graph is left for {place}"

    def _span_at(self, source: int | None, index: int) -> _Span | None:
        """The earliest span that begins with this result. It stays in memory while it is in use."""
        span = self._in_use
        if span is not None and span.texts and (span.source, span.index) == (source, index):
            return span
        self._put_back()
        row = self._store.execute(
            "SELECT * FROM spans WHERE source = ? AND place = ? ORDER BY line LIMIT 1",
            (source, index),
        ).fetchone()
        return None if row is None else self._use(row)

    def _next_orphan(self) -> _Span | None:
        """An export has its graphs in the order of their results."""
        rows = self._store.execute("SELECT * FROM spans WHERE line >= ?", (self._next_orphan_line,))
        with closing(rows):
            row = next((each for each in rows if each[1] in self._orphans), None)
        self._next_orphan_line = _PAST_ALL_LINES if row is None else row[0]
        return None if row is None else self._use(row)

    def _use(self, row: tuple[int, int, int, bytes]) -> _Span:
        self._store.execute("DELETE FROM spans WHERE line = ?", row[:1])
        self._in_use = _Span.of_row(row)
        return self._in_use

    def _split_at(self, source: int, index: int) -> None:
        """Makes a span begin with this result, if one has it further on."""
        self._put_back()
        row = self._store.execute(
            "SELECT * FROM spans WHERE source = ? AND place < ? ORDER BY place DESC LIMIT 1",
            (source, index),
        ).fetchone()
        if row is not None:
            rest = self._use(row)
            start = _Span(rest.line, source, rest.index, rest.take(index - rest.index))
            self._store.execute(_INSERT_SPAN, start.row())

    def _put_back(self) -> None:
        if self._in_use is not None and self._in_use.texts:
            self._store.execute(_INSERT_SPAN, self._in_use.row())
        self._in_use = None

    def _counted_row(self, span: _Span) -> tuple[int, int, int, bytes]:
        self._counts[span.source] += len(span.texts)
        end = span.index + len(span.texts)
        self._ends[span.source] = max(end, self._ends.get(span.source, 0))
        return span.row()

    def _spans(self, lines: Iterable[bytes]) -> Iterator[_Span]:
        """A span of several lines has only indices above all that its source has had.

        So each of its lines is the first for its graph, and is reached from the span's start.
        """
        decode_place = msgspec.json.Decoder(_Place).decode
        span, name, bytes_left = None, None, 0
        next_line = next_index = 0
        for number, line in enumerate(lines, 1):
            text = line.removeprefix(codecs.BOM_UTF8).strip()
            if not text:
                continue
            try:
                place = decode_place(text)
                if not 0 <= place.index < 2**63:
                    raise ValueError("its index is out of range")
            except UNREADABLE as error:
                reason = f"not a result as --json prints it: {error}"
                self._store.execute("INSERT INTO unreadable VALUES (?, ?)", (number, reason))
                continue
            self.readings.add(reading_for(place.directed, place.arcs))
            is_next = number == next_line and place.index == next_index and place.source == name
            if span is None or not is_next or len(text) > bytes_left:
                if span is not None:
                    yield span
                name = place.source
                source = self._sources.setdefault(name or "", len(self._sources))
                span = _Span(number, source, place.index, [])
                bytes_left = _SPAN_BYTES if place.index >= self._ends.get(source, 0) else 0
            span.texts.append(text)
            bytes_left -= len(text)
            next_line, next_index = number + 1, place.index + 1
        if span is not None:
            yield span

    def _match(self, source: str) -> _Match:
        """The source of the same name, else of the same place in a folder that has moved.

        Failing those, it is the free one with the longest common ending, and then the least deep.
        A file with no such source is a renamed one, or an export.
        """
        before_move = self._old_folder + source.removeprefix(self._new_folder)
        parts = tuple(source.split("/"))
        by_name = (self._sources.get(name) for name in (source, before_move))
        by_ending = (self._by_ending.get(parts[start:]) for start in range(len(parts)))
        number = self._first_free(chain(by_name, *map(_drained, by_ending)))
        if number is not None:
            return _Match(number)
        path = PurePath(source)
        if path.suffix == ".graphml":
            indexed = _INDEXED.fullmatch(path.stem)
            for stem, index in [(path.stem, "0"), *([indexed.groups()] if indexed else [])]:
                if stem in self._by_stem:
                    self._split_at(self._by_stem[stem], int(index))
                    return _Match(self._by_stem[stem], int(index), may_be_export=True)
        return _Match(self._first_free(_drained(self._renamed)), may_be_export=True)

    def _first_free(self, sources: Iterable[int | None]) -> int | None:
        for number in sources:
            if number is not None and number not in self._taken:
                self._taken.add(number)
                return number
        return None


def _drained(sources: deque[int] | None) -> Iterator[int]:
    while sources:
        yield sources.popleft()


def _common_folder(paths: Collection[str]) -> str:
    """With its last slash, or empty."""
    folders = zip(*(path.split("/")[:-1] for path in paths), strict=False)
    shared = takewhile(lambda names: len(set(names)) == 1, folders)
    return "".join(f"{names[0]}/" for names in shared)
