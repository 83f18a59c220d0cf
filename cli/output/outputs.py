"""All the places to which one command writes its results."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from cyclecut.cli.display.terminal import remark, say
from cyclecut.output.text import counted
from cyclecut.output.writers.csv_rows import header_line
from cyclecut.output.writers.entries import LINES, Entry, Line, Part
from cyclecut.output.writers.files import WHOLE_FORMATS

from .files import Inputs, check_writable
from .sinks import GraphSink, LineSink, Sink, WholeFileSink
from .targets import OF_ONE_GRAPH, PLACEHOLDER, STANDARD_OUTPUT, Target

_NOUNS = dict.fromkeys(("graph6", *OF_ONE_GRAPH), "graph") | {"proof": "proof"}


class Outputs:
    """Refuses a bad path before any work is done. Files appear only when `finish` is called."""

    def __init__(
        self,
        targets: Sequence[Target],
        inputs: Sequence[str] = (),
        *,
        drawing: Mapping[str, bool] | None = None,
        lines: Mapping[str, Line] = LINES,
        certificates: bool = False,
    ) -> None:
        self.sinks: list[Sink] = []
        self.is_piped = any(target.path == STANDARD_OUTPUT for target in targets)
        # Words for a person must keep out of the way of results on standard output.
        self.tell = remark if self.is_piped else say
        self._targets = targets
        self._inputs = Inputs(inputs)
        self._drawing = drawing or {}  # These are the options of `to_svg`.
        self._lines = lines
        # A proof file needs the certificates. No other file gets them unless they were asked for.
        self.needs_certificates = certificates or any(it.format == "proof" for it in targets)
        self._hides_certificates = self.needs_certificates and not certificates
        self._opened = ExitStack()

    def __enter__(self) -> Self:
        for path, _ in self._targets:
            if path != STANDARD_OUTPUT and PLACEHOLDER not in path:
                check_writable(Path(path), self._inputs)
        with ExitStack() as opened:
            self.sinks = [self._sink(target, opened) for target in self._targets]
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        # Whatever `finish` has not closed is given up, so that its draft is removed.
        self._opened.__exit__(_Unfinished, _Unfinished(), None)

    def also_print(self, line: Line, most: int | None) -> None:
        self.sinks.append(LineSink(Target(STANDARD_OUTPUT, "text"), line, self._opened, most=most))

    @property
    def line_sinks(self) -> list[LineSink]:
        return [sink for sink in self.sinks if isinstance(sink, LineSink)]

    @property
    def is_spent(self) -> bool:
        """Whether further results would be wasted."""
        return bool(self._targets) and all(
            sink.is_spent for sink in self.sinks[: len(self._targets)]
        )

    def add(self, entries: Iterable[Entry]) -> None:
        self._add(entries, self.sinks)

    def add_parts(self, parts: Iterable[Part]) -> None:
        """A Parquet file takes each part as columns, which is far quicker."""
        whole = [sink for sink in self.sinks if isinstance(sink, WholeFileSink)]
        by_column = [sink for sink in whole if sink.target.format == "parquet"]
        for part in parts:
            for sink in by_column:
                sink.add_part(part)
            if others := [sink for sink in self.sinks if not (sink in by_column or sink.is_spent)]:
                self._add(part.entries(), others)
            if self.is_spent:
                break

    def _add(self, entries: Iterable[Entry], sinks: list[Sink]) -> None:
        for entry in entries:
            shown = entry.without_certificate() if self._hides_certificates else entry
            for sink in sinks:
                sink.add(entry if sink.target.format == "proof" else shown)
            if self.is_spent:
                break
        for sink in self.line_sinks:
            sink.flush()

    def finish(self, notice: str | None = None) -> bool:
        """Puts the files in place and says so. Returns whether all could be written."""
        for sink in self.sinks:
            sink.finish(notice)
        self._opened.close()
        for sink in self.sinks:
            path, format = sink.target
            if path != STANDARD_OUTPUT and (sink.written or not sink.faults):
                noun = _NOUNS.get(format, "result")
                self.tell(f"Wrote {counted(sink.written, noun)} to {path}.")
            remark(*(f"cyclecut: {fault}" for fault in sink.faults))
        return not any(sink.faults for sink in self.sinks)

    def _sink(self, target: Target, opened: ExitStack) -> Sink:
        if target.format in OF_ONE_GRAPH:
            return GraphSink(target, self._inputs, self._drawing, opened)
        if target.format in WHOLE_FORMATS:
            return WholeFileSink(target, opened)
        # A file is for a spreadsheet, and a pipe is for a program.
        head = header_line(target.path != STANDARD_OUTPUT) if target.format == "csv" else b""
        return LineSink(target, self._lines[target.format], opened, head)


class _Unfinished(Exception):
    pass
