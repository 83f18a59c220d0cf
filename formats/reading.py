"""From paths and streams to records, through any layers of compression and archives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from . import registry
from .containers import archives
from .containers.folders import cannot_read, entries
from .containers.streams import Blocks, blocks_of, peek, spool
from .limits import OverBudget, UnpackingBudget, check_archive_depth
from .readers import workbook
from .record import NO_LINE, Excerpt, Record, Unreadable, storable


@dataclass(frozen=True, slots=True)
class _Layer:
    source: str
    format: str | None
    budget: UnpackingBudget
    depth: int = 0

    def inside(self, member: str | None = None) -> _Layer:
        check_archive_depth(self.depth + 1)
        source = self.source if member is None else f"{self.source}/{storable(member)}"
        return replace(self, source=source, depth=self.depth + 1)


def read_paths(
    paths: Iterable[Path], format: str | None = None, root: Path | None = None
) -> Iterator[Record]:
    """The graphs of files, folders and archives, in a stable order.

    With `root`, nothing outside it is read, links included, and sources are relative to it.
    """
    for source, path, fault in entries(paths, root):
        if fault is None:
            try:
                stream = path.open("rb")
            except OSError as error:
                fault = cannot_read(error)
            else:
                with stream:
                    yield from read_stream(stream, source, format)
        if fault is not None:
            yield _refusal_record(source, fault)


def read_stream(stream: IO[bytes], source: str, format: str | None = None) -> Iterator[Record]:
    """The graphs of one file. It may be a pipe, compressed, or an archive."""
    if format is not None and format not in registry.FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(registry.FORMATS)}")
    seekable = getattr(stream, "seekable", bool)() and stream.tell() == 0
    layer = _Layer(storable(source), format, UnpackingBudget())
    return _read(blocks_of(stream), layer, stream if seekable else None)


def _refusal_record(source: str, cause: str) -> Record:
    return Record(source, 0, *Unreadable(cause, NO_LINE).excerpt())


def _read(blocks: Blocks, layer: _Layer, file: IO[bytes] | None = None) -> Iterator[Record]:
    """Never nothing: a file without graphs gives one invalid record."""
    source = layer.source
    index = 0
    found = False
    try:
        for item in _contents(blocks, layer, file):
            found = True
            if isinstance(item, Record):
                yield item
            else:
                yield Record(source, index, *item)
                index += 1
        if not found:
            raise Unreadable("the file holds no graph")
    except Unreadable as refusal:
        if isinstance(refusal, OverBudget) and layer.depth > 0:
            raise
        yield Record(source, index, *refusal.excerpt())


def _contents(blocks: Blocks, layer: _Layer, file: IO[bytes] | None) -> Iterator[Record | Excerpt]:
    """The file's own graphs as excerpts, or the records of its members."""
    head, blocks = peek(blocks, archives.HEAD_BYTES)
    if archives.is_compressed(head):
        inner = layer.inside()
        return _contents(archives.decompressed(head, blocks, layer.budget), inner, None)
    if archives.is_tar(head):
        return _members(archives.tar_members(blocks, layer.budget), layer)
    if archives.is_zip(head):
        return _zip_contents(blocks, layer, file)
    return registry.cut(blocks, layer.source, layer.format)


def _members(members: Iterator[tuple[str, Blocks]], layer: _Layer) -> Iterator[Record]:
    for name, blocks in members:
        yield from _read(blocks, layer.inside(name))


def _zip_contents(
    blocks: Blocks, layer: _Layer, file: IO[bytes] | None
) -> Iterator[Record | Excerpt]:
    with spool() as copy:
        if file is None:  # A zip is read from its end, so a pipe must be copied first.
            for block in blocks:
                copy.write(block)
            file = copy
        archive = archives.open_zip(file, layer.budget)
        if workbook.is_workbook(archive):
            yield from workbook.cut(archive, file, layer.format)
        else:
            yield from _members(archives.zip_members(archive, layer.budget), layer)
