"""What the XML formats share: a streaming parser that expands no entity."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NoReturn
from xml.parsers import expat

from cyclecut.formats import limits, parsed
from cyclecut.formats.building import GraphBuilder
from cyclecut.formats.containers.encoding import decode
from cyclecut.formats.containers.streams import Blocks, ending_with
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.record import Excerpt, Unreadable, shown
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

Attributes = dict[str, str]

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})""")
_EXTERNAL_DTD = re.compile(rb"(<!DOCTYPE\s+[\w:]+)(\s+(?:SYSTEM|PUBLIC)[^\[<>]*)")


class XmlReader:
    """Passes the elements to a subclass, which builds their graphs. Namespaces are ignored."""

    format: str
    default_weight: int | None = None  # The format gives this to an edge that has none.
    max_nesting = limits.MAX_NESTING

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.path: list[str] = []
        self.builder = GraphBuilder()
        self._text: list[str] = []
        self._text_depth = self._graph_line = self._bytes_since_graph = self._lines_before = 0
        self._fault: Unreadable | None = None
        self._encoding: str | None = None
        self._warnings: tuple[Diagnostic, ...] = ()
        self._excerpts: list[Excerpt] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity

    @classmethod
    def cut(cls, blocks: Blocks, options: ReadOptions) -> Iterator[Excerpt]:
        return cls(options)._read(blocks)

    def start(self, tag: str, attributes: Attributes) -> None:
        """Called for each element, when `path` already ends with it."""

    def end(self, tag: str, text: str) -> None:
        """Called while `path` still ends with the element. `text` is empty unless gathered."""

    def gather_text(self) -> None:
        """Of the element that has just started, and no longer of one around it."""
        self._text, self._text_depth = [], len(self.path)

    def start_graph(self) -> None:
        weights = EdgeWeights.of(self.options, default=self.default_weight)
        self.builder = GraphBuilder(self.options.directed, self.options.label, weights)
        self._fault, self._graph_line = None, self.line()

    def reject(self, cause: str, line: int | None = None) -> None:
        """Makes the open graph invalid. Those after it are still read."""
        self._fault = self._fault or Unreadable(cause, line or self.line())

    def leave_out(self, what: str) -> None:
        """Warns of the first part of the open graph that is not read, and could hold edges."""
        template = "{what} in line {line} could hold edges, and was left out"
        self.builder.warn_once("left-out", template, what=what, line=self.line())

    def end_graph(self) -> None:
        self._bytes_since_graph = 0
        self._excerpts.append(parsed.excerpt(self._graph_line, self.reading))

    def reading(self) -> parsed.Reading:
        if self._fault:
            raise self._fault
        self.builder.warn_of_undeclared()
        self.builder.warnings += self._warnings
        left_out = self.builder.relabelling.left_out()
        return parsed.Reading(self.builder.build(), self.format, left_out=left_out)

    def _read(self, blocks: Blocks) -> Iterator[Excerpt]:
        is_at_end = False
        try:
            for number, block in enumerate(ending_with(blocks, b">")):
                self._feed(self._first(block) if number == 0 else block)
                yield from self._excerpts
                self._excerpts.clear()
            is_at_end = True
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            yield from self._excerpts
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            if is_at_end and self.path:
                cause = f"the XML ends inside {shown(self.path[-1])}: the file may be cut short"
            raise Unreadable(cause, self._lines_before + error.lineno) from None
        except Unreadable:
            yield from self._excerpts
            raise
        yield from self._excerpts

    def line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber

    def _first(self, block: bytes) -> bytes:
        start = block.lstrip()
        self._lines_before = block.count(b"\n", 0, len(block) - len(start))
        if declared := _DECLARED_ENCODING.match(start):
            with suppress(LookupError, ValueError):
                self._encoding = codecs.lookup(declared[1].decode()).name
        # Given a DTD that it does not fetch, expat would drop unknown entities in silence.
        return _EXTERNAL_DTD.sub(lambda dtd: dtd[1] + b"\n" * dtd[2].count(b"\n"), start, count=1)

    def _feed(self, block: bytes) -> None:
        self._bytes_since_graph += len(block)
        limits.check_graph_bytes(self._bytes_since_graph, self.line())
        self._parser.Parse(self._decoded(block).encode(errors="replace"), False)

    def _decoded(self, block: bytes) -> str:
        # Editors change the encoding and leave the declaration, so valid UTF-8 is believed first.
        for encoding in ("utf-8", self._encoding):
            if encoding is not None and not encoding.startswith(("utf-16", "utf-32")):
                with suppress(ValueError, LookupError):
                    return block.decode(encoding)
        text, self._warnings = decode(block)
        return text

    def _refuse_entity(self, *_: object) -> NoReturn:
        raise Unreadable("XML entities are never expanded; write the text out", self.line())

    def _characters(self, text: str) -> None:
        if self._text_depth:
            self._text.append(text)

    def _start(self, name: str, attributes: Attributes) -> None:
        self.path.append(tag := name.rpartition(":")[2])
        if len(self.path) > self.max_nesting:
            limits.check_nesting(len(self.path), self.line(), self.max_nesting)
        self.start(tag, attributes)

    def _end(self, _: str) -> None:
        text = ""
        if self._text_depth == len(self.path):
            text, self._text_depth = "".join(self._text).strip(), 0
        self.end(self.path[-1], text)
        self.path.pop()
