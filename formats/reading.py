"""From paths and streams to records, through any layers of compression and archives."""

from __future__ import annotations

import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from cyclecut.solver import allowance
from cyclecut.solver.model.diagnostics import advice
from cyclecut.solver.model.record import Record, Run, as_record, each_record

from . import parsed, registry
from .containers import archives, data_sets
from .containers.encoding import normalised
from .containers.folders import cannot_read, entries
from .containers.streams import (
    BLOCK_BYTES,
    Blocks,
    Shelf,
    blocks_of,
    failing,
    only_block,
    peek,
    spool,
    whole,
)
from .limits import Expansion, OverBudget, UnpackingBudget, check_archive_depth, check_graph_bytes
from .options import NO_OPTIONS, ReadOptions
from .passes.parts import with_parts_marked
from .passes.strict import without_assumptions
from .passes.union import unions
from .readers import tu
from .readers.binary import npy, parquet, sparse, workbook
from .readers.json import documents
from .record import NO_LINE, Excerpt, Lines, Unreadable, as_directed, storable
from .small_files import MapBatches, SmallFile, with_small_files_read

Runs = Iterator[Record | Run]
Items = Iterator[Record | Run | SmallFile]
Contents = Iterator[Record | Run | SmallFile | Excerpt]
READER_FAILED = "cyclecut failed while reading this file"
# A fault of the disk is not among these: the job must not be stored without its file.
_READER_FAULTS = (
    ArithmeticError,
    AttributeError,
    LookupError,
    MemoryError,
    RuntimeError,
    TypeError,
    ValueError,
)


class _Layer(NamedTuple):
    source: str
    options: ReadOptions
    budget: UnpackingBudget
    depth: int = 0
    packed_bytes: int = 0  # This is the size of the zip archive around it, if there is one.

    def inside(self, member: str | None = None) -> _Layer:
        check_archive_depth(self.depth + 1)
        source = self.source if member is None else f"{self.source}/{storable(member)}"
        return self._replace(source=source, depth=self.depth + 1)


class _File(NamedTuple):
    layer: _Layer
    blocks: Blocks
    seekable: IO[bytes] | None = None


def read_paths(
    paths: Iterable[Path], options: ReadOptions = NO_OPTIONS, root: Path | None = None
) -> Iterator[Record]:
    """As `runs_in_paths`, with a record for each graph."""
    return each_record(runs_in_paths(paths, options, root))


def read_stream(
    stream: IO[bytes], source: str, options: ReadOptions = NO_OPTIONS
) -> Iterator[Record]:
    """As `runs_in_streams` for one file, with a record for each graph."""
    return each_record(runs_in_streams([(stream, source)], options))


def runs_in_paths(
    paths: Iterable[Path],
    options: ReadOptions = NO_OPTIONS,
    root: Path | None = None,
    map_batches: MapBatches | None = None,
) -> Runs:
    """The graphs of files, folders and archives, in a stable order.

    With `root`, nothing outside it is read, links included, and sources are relative to it.
    `map_batches` can spread the reading of small files over processes.
    """

    folders: dict[str, Path | None] = {}

    def listed() -> Iterator[tuple[str, Path, str | None]]:
        if not options.union:
            yield from entries(paths, root)
            return
        for given in paths:
            folder = given if (given if root is None else root / given).is_dir() else None
            for entry in entries([given], root):
                folders[entry[0]] = folder or folders.get(entry[0])
                yield entry

    def files() -> Iterator[_File]:
        for source, path, fault in listed():
            if fault is None:
                try:
                    stream = path.open("rb")
                except OSError as error:
                    fault = cannot_read(error)
                else:
                    with stream:
                        yield _file(stream, source, options)
            if fault is not None:
                layer = _Layer(source, options, UnpackingBudget())
                yield _File(layer, failing(Unreadable(fault, NO_LINE)))

    return _runs(files(), options, folders, map_batches)


def runs_in_streams(
    streams: Iterable[tuple[IO[bytes], str]], options: ReadOptions = NO_OPTIONS
) -> Runs:
    """The graphs of files, each with its name. A file may be a pipe, compressed, or an archive."""
    folders: dict[str, Path | None] = {}

    def files() -> Iterator[_File]:
        for stream, source in streams:
            folders[storable(source)] = None
            yield _file(stream, source, options)

    return _runs(files(), options, folders, None)


def json_records(
    graphs: Iterable[Any], source: str, options: ReadOptions = NO_OPTIONS
) -> Iterator[Record]:
    """Records for graphs that are already decoded."""
    records = documents.json_records(graphs, source, options)
    if options.union:
        records = unions(records, {}, options)
    return each_record(without_assumptions(records)) if options.strict else records


def _runs(
    files: Iterable[_File],
    options: ReadOptions,
    folders: dict[str, Path | None],
    map_batches: MapBatches | None,
) -> Runs:
    runs = with_small_files_read(_read_together(files), _read_small_files, map_batches)
    runs = unions(runs, folders, options) if options.union else with_parts_marked(runs)
    return without_assumptions(runs) if options.strict else runs


def _read_small_files(files: list[SmallFile]) -> list[Record | Run]:
    found: list[Any] = []  # Text holds no further files.
    for source, options, data in files:
        cut = partial(registry.cut, iter([data]), source, options)
        found += _records(_Layer(source, options, UnpackingBudget()), cut)
    return found


def _file(stream: IO[bytes], source: str, options: ReadOptions) -> _File:
    seekable = getattr(stream, "seekable", bool)() and stream.tell() == 0
    layer = _Layer(storable(source), options, UnpackingBudget())
    return _File(layer, map(_spent, blocks_of(stream)), stream if seekable else None)


def _spent(block: bytes) -> bytes:
    allowance.spend(len(block))
    return block


def _read_together(files: Iterable[_File]) -> Items:
    """Each file's records. The parts of a TU data set wait on a shelf for each other."""
    waiting: dict[str, _Layer] = {}
    complete: set[str] = set()
    with closing(Shelf()) as shelf:
        for file in files:
            part = data_sets.part_of(file.layer.source)
            if part is not None and part.role == data_sets.EDGES:
                head, blocks = _peeked(file.blocks)
                file = file._replace(blocks=blocks)
                part = part if tu.could_be_edges(head) else None
            if part is None:
                yield from _records(file.layer, partial(_contents, file))
            elif part.prefix not in complete:
                shelf.put(file.layer.source, file.blocks)
                waiting[file.layer.source] = file.layer
                needed = part.needed()
                if all(name in waiting for name in needed):
                    complete.add(part.prefix)
                    edges, indicator = (normalised(shelf.get(name)) for name in needed)
                    cut = partial(tu.cut, edges, indicator, file.layer.options)
                    yield from _records(waiting[needed[0]], cut)
        for name, layer in waiting.items():
            if (part := data_sets.part_of(name)) and part.prefix not in complete:
                yield from _records(layer, partial(_lone_part, _File(layer, shelf.get(name)), part))


def _peeked(blocks: Blocks) -> tuple[bytes, Blocks]:
    try:
        return peek(blocks, BLOCK_BYTES)
    except Unreadable as refusal:
        return b"", failing(refusal)


def _lone_part(file: _File, part: data_sets.Part) -> Contents:
    """Without the rest of its data set, it may be an ordinary file with such a name."""
    head, blocks = peek(file.blocks, BLOCK_BYTES)
    edges, indicator = (name.rpartition("/")[2] for name in part.needed())
    needs = "this is part of a TU data set, and needs {} beside it"
    if not file.layer.options.format and part.role == data_sets.INDICATOR:
        raise Unreadable(needs.format(edges), NO_LINE)
    if not file.layer.options.format and part.role == data_sets.EDGES and tu.is_surely_edges(head):
        alone = advice("; if it is one graph, use {format=edgelist}")
        raise Unreadable(needs.format(indicator) + alone, NO_LINE)
    return _contents(file._replace(blocks=blocks))


def _records(layer: _Layer, contents: Callable[[], Contents]) -> Items:
    """Never nothing: a file without graphs gives one invalid record."""
    source, directed = layer.source, layer.options.directed
    index = 0
    found = False
    expansion = Expansion(0)
    try:
        for item in contents():
            found = True
            if isinstance(item, (Record, Run, SmallFile)):
                yield item
                continue
            line, kind, data = item
            expansion.spend_on_vertices(registry.declared_vertices(kind, data), len(data), line)
            if directed:
                line, kind, data = as_directed(item)
            if isinstance(item, Lines):
                yield (run := Run(source, index, line, kind, data, data.count(b"\n") + 1))
                index += run.graphs
            else:
                yield as_record((source, index, line, kind, data))
                index += 1
        if not found:
            raise Unreadable("the file holds no graph")
    except Unreadable as refusal:
        if isinstance(refusal, OverBudget) and layer.depth > 0:
            raise
        yield Record(source, index, *refusal.excerpt())
    except _READER_FAULTS as error:  # One file must not cost a job all its others.
        cause = f"{READER_FAILED} ({type(error).__name__})"
        yield Record(source, index, *Unreadable(cause, NO_LINE).excerpt())


def _contents(file: _File) -> Contents:
    """The file's own graphs as excerpts, or the records of its members."""
    layer = file.layer
    head, blocks = peek(file.blocks, archives.HEAD_BYTES)
    if archives.is_compressed(head):
        return _contents(_File(layer.inside(), archives.decompressed(head, blocks, layer.budget)))
    if archives.is_tar(head):
        return _members(archives.tar_members(blocks, layer.budget), layer)
    if archives.is_zip(head):
        return _zip_contents(blocks, layer, file.seekable)
    if head.startswith(npy.MAGIC):
        return npy.cut(whole(blocks, NO_LINE), layer.packed_bytes, layer.options)
    if head.startswith(parquet.MAGIC):
        allowance.exceed()  # Its library alone is large, and a small file can unpack to any size.
        return parquet.cut(whole(blocks, NO_LINE), layer.options)
    data, blocks = only_block(blocks)
    if data is not None:
        return iter([SmallFile(layer.source, layer.options, data)])
    return registry.cut(blocks, layer.source, layer.options)


def _members(members: Iterator[tuple[str, Blocks]], layer: _Layer) -> Items:
    return _read_together(_File(layer.inside(name), blocks) for name, blocks in members)


def _zip_contents(blocks: Blocks, layer: _Layer, file: IO[bytes] | None) -> Contents:
    with spool() as copy:
        if file is None:  # A zip is read from its end, so a pipe must be copied first.
            for block in blocks:
                copy.write(block)
            file = copy
        archive = archives.open_zip(file, layer.budget)
        if workbook.is_workbook(archive):
            yield from workbook.cut(archive, layer.options)
        elif parts := sparse.members_of(archive.namelist()):
            yield parsed.excerpt(1, partial(_sparse_matrix, archive, parts, layer))
        else:
            layer = layer._replace(packed_bytes=sum(it.compress_size for it in archive.infolist()))
            yield from _members(archives.zip_members(archive, layer.budget), layer)


def _sparse_matrix(
    archive: zipfile.ZipFile, parts: dict[str, str], layer: _Layer
) -> parsed.Reading:
    check_graph_bytes(sum(archive.getinfo(name).file_size for name in parts), NO_LINE)
    members = archives.zip_members(archive, layer.budget)
    contents = {parts[name]: whole(blocks, NO_LINE) for name, blocks in members if name in parts}
    file_bytes = sum(archive.getinfo(name).compress_size for name in parts)
    return sparse.read(contents, file_bytes, layer.options)
