"""The three ways in which results are written: by the line, as a whole, and graph by graph."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from cyclecut.cli.display.terminal import remark, write
from cyclecut.cli.errors import CommandError
from cyclecut.output.titles import figure_title, title_of
from cyclecut.output.writers.entries import Entry, Line, Part
from cyclecut.output.writers.files import new_result_file
from cyclecut.output.writers.graphml import to_graphml
from cyclecut.output.writers.proof import ONLY_FEASIBILITY, lacks_a_bound, to_proof

from .files import Inputs, check_writable, written_whole
from .names import Names
from .targets import PLACEHOLDER, STANDARD_OUTPUT, Target

_BLOCK_BYTES = 1 << 18


class Sink(ABC):
    """Takes results one by one. What it could not write is in `faults`, and stops no other sink."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.written = 0
        self.faults: list[str] = []
        self.is_spent = False  # No further result can change what it writes.

    @abstractmethod
    def add(self, entry: Entry) -> None: ...

    @abstractmethod
    def finish(self, notice: str | None) -> None:
        """A format that has room for it keeps the `notice`, which says what the results lack."""


class LineSink(Sink):
    """With `most`, it takes only the first `most` lines."""

    def __init__(
        self,
        target: Target,
        line: Line,
        opened: ExitStack,
        head: bytes = b"",
        most: int | None = None,
    ) -> None:
        super().__init__(target)
        self.line = line
        self.most = most
        self._write = writer_to(target.path, opened)
        self._block = bytearray(head)

    def add(self, entry: Entry) -> None:
        if not self.is_spent and (line := self.line(entry)):
            self.written += 1
            self._block += line
            self.is_spent = self.written == self.most
        if len(self._block) >= _BLOCK_BYTES:
            self.flush()

    def print_lines(self, lines: Sequence[bytes]) -> None:
        """Takes lines that another process has made, and writes them at once."""
        if self.most is not None:
            lines = lines[: self.most - self.written]
        self.print_block(b"".join(lines), len(lines) - lines.count(b""))

    def print_block(self, block: bytes, lines: int) -> None:
        self.written += lines
        if self._block:
            self.flush()
        self._write(block)

    def flush(self) -> None:
        block, self._block = bytes(self._block), bytearray()
        self._write(block)

    def finish(self, notice: str | None) -> None:
        self.flush()


class WholeFileSink(Sink):
    """A workbook, or a Parquet file."""

    def __init__(self, target: Target, opened: ExitStack) -> None:
        super().__init__(target)
        self._write = writer_to(target.path, opened)
        self._file = new_result_file(target.format)
        opened.callback(self._file.discard)

    def add(self, entry: Entry) -> None:
        self._file.add(entry)
        self.written += 1

    def add_part(self, part: Part) -> None:
        self._file.add_part(part)
        self.written += part.size

    def finish(self, notice: str | None) -> None:
        write_spooled(partial(self._file.save, notice=notice), self._write)


class GraphSink(Sink):
    """GraphML, SVG or a proof: a file for the one graph, or with the placeholder for each."""

    def __init__(
        self, target: Target, inputs: Inputs, drawing: Mapping[str, bool], opened: ExitStack
    ) -> None:
        super().__init__(target)
        self._inputs = inputs
        self._drawing = drawing
        self._only: Entry | None = None
        self._names = Names()
        self._paths: set[str] = set()
        opened.callback(self._correct_names)  # An interrupted command does this too.

    def add(self, entry: Entry) -> None:
        path = self.target.path
        if self.is_spent or not entry.has_graph:
            return
        if self.target.format == "proof" and entry.result.status == "failed":
            return
        if PLACEHOLDER in path:
            self._write(entry, path.replace(PLACEHOLDER, self._names.new(entry.result)))
        elif self._only is None:
            self._only = entry
        else:
            self.is_spent = True
            self.faults.append(
                f"{path} was not written: it holds one graph, and there are more. Choose one with "
                f"a filter, or write a file for each with --output '{{}}.{self.target.format}'"
            )

    def finish(self, notice: str | None) -> None:
        if self._only is not None and not self.is_spent:
            self._write(self._only, self.target.path)
        elif not self.written and not self.faults:
            self.faults.append(f"{self.target.path} was not written: no result has a graph for it")

    def _write(self, entry: Entry, path: str) -> None:
        try:
            blocks = self._blocks(entry)
            if path != STANDARD_OUTPUT:
                Path(path).parent.mkdir(parents=True, exist_ok=True)
                check_writable(Path(path), self._inputs)
        except CommandError as error:
            self.faults.append(f"{title_of(entry.result)} was not written: {error}")
            return
        with ExitStack() as opened:
            put = writer_to(path, opened)
            for block in blocks:
                put(block)
        self._paths.add(path)
        self.written += 1

    def _blocks(self, entry: Entry) -> Iterable[bytes]:
        if self.target.format == "graphml":
            return to_graphml(entry.graph(), entry.result)
        if self.target.format == "proof":
            if lacks_a_bound(entry.fields):
                remark(f"Note: for {title_of(entry.result)}, {ONLY_FEASIBILITY}.")
            return to_proof(entry.graph(), entry.fields, figure_title(entry.result, None))
        from cyclecut.output.drawing import CannotDraw, to_svg

        try:
            return [to_svg(entry.graph(), entry.result, **self._drawing)]
        except CannotDraw as error:
            raise CommandError(str(error)) from None

    def _correct_names(self) -> None:
        for names in self._names.corrections():
            old, new = (self.target.path.replace(PLACEHOLDER, name) for name in names)
            if old in self._paths and Path(new) not in self._inputs:
                with _naming(new):
                    Path(new).parent.mkdir(parents=True, exist_ok=True)
                    os.replace(old, new)
                if Path(old).parent != Path(new).parent:
                    with suppress(OSError):
                        Path(old).parent.rmdir()


def write_spooled(save: Callable[[IO[bytes]], None], put: Callable[[bytes], None]) -> None:
    """An archive is written with seeks, which a pipe lacks."""
    with TemporaryFile() as spool:
        save(spool)
        spool.seek(0)
        while block := spool.read(_BLOCK_BYTES):
            put(block)


def writer_to(path: str, opened: ExitStack) -> Callable[[bytes], None]:
    if path == STANDARD_OUTPUT:
        return write
    with _naming(path):
        file = opened.enter_context(written_whole(Path(path)))

    def put(block: bytes) -> None:
        with _naming(path):
            file.write(block)
            file.flush()

    return put


@contextmanager
def _naming(path: str) -> Iterator[None]:
    """Puts `path` into the error, which would name the temporary file, or none at all."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None
