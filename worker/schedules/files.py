"""Which files a schedule's run takes: those that match, are complete, and are new to it."""

import hashlib
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cyclecut.formats import list_files
from cyclecut.formats.containers import data_sets
from cyclecut.formats.containers.litter import is_litter
from cyclecut.storage.schedules.files import FileVersion

from .times import InvalidSchedule

_WILDCARD = re.compile(r"[*?[]")
_UNFINISHED_SUFFIXES = (".part", ".partial", ".filepart", ".crdownload", ".tmp")
_NAMES_SHOWN = 3


class File(NamedTuple):
    source: str
    path: Path
    key: bytes  # This is the digest of its path.
    # Its graphs are read from these. The two files of a TU data set each have both.
    parts: list[Path]
    stamp: str  # This holds the size, times and inode of each part.

    def is_unchanged(self) -> bool:
        try:
            return _stamp(self.path, map(os.stat, self.parts)) == self.stamp
        except OSError:
            return False


@dataclass(slots=True)
class Selection:
    taken: list[File] = field(default_factory=list)
    # The schedule will remember these, by each file's key.
    versions: dict[bytes, FileVersion] = field(default_factory=dict)
    listed: dict[str, bytes] = field(default_factory=dict)  # This maps each source to its key.
    unchanged: list[File] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)

    def refuse(self, source: str, cause: str | None) -> None:
        self.unreadable.append(f"{source} ({cause})")

    def leave(self, changed: File) -> None:
        for file in [file for file in self.taken if file.parts == changed.parts]:
            self.taken.remove(file)
            del self.versions[file.key]
            self.unfinished.append(file.source)

    def by_file(self, sources: Sequence[str], union: bool) -> dict[bytes, list[str]]:
        """A source is the name of its file, and then those of the members of any archives.

        A file that has no source of its own is a part of a union or of a TU data set.
        """
        grouped: dict[bytes, list[str]] = {file.key: [] for file in self.taken}
        for source in sources:
            name = source
            while name and name not in self.listed:
                name = name.rpartition("/")[0]
            if name:
                grouped.setdefault(self.listed[name], []).append(source)
        of_first_part = {file.path: grouped[file.key] for file in self.taken}
        for file in self.taken:
            # The union of all the files that are no archives comes last.
            shared = [sources[-1]] if union else of_first_part.get(file.parts[0], [])
            grouped[file.key] = grouped[file.key] or shared
        return grouped

    def remarks(self) -> list[str]:
        causes = {"still being written": self.unfinished, "not read": self.unreadable}
        return [
            f"{cause}, left for the next run: {_first_few(sources)}"
            for cause, sources in causes.items()
            if sources
        ]


def check_pattern(pattern: str) -> None:
    parts = Path(pattern).parts
    if any("**" in part and part != "**" for part in parts):
        raise InvalidSchedule(
            "path: in a glob, ** must stand alone between slashes, as in in/**/*.g6"
        )
    if _WILDCARD.search(pattern) and ".." in parts:
        raise InvalidSchedule("path: a glob cannot contain ..")


def matching_sources(root: Path, pattern: str) -> Iterator[str]:
    """The files that a run would look at."""
    return (source for source, _ in list_files(_matches(root, pattern), root))


def select_files(
    root: Path,
    pattern: str,
    known: Mapping[bytes, FileVersion],
    settle: Callable[[float], None],
) -> Selection:
    """`settle(newest)` waits until `settle_seconds` have passed since that modification time."""
    selection = Selection()
    candidates: list[File] = []
    newest = 0.0
    found = list_files(_matches(root, pattern), root, selection.refuse)
    listed = {path: source for source, path in found}
    for path, source in listed.items():
        parts = [part for part in _data_set_of(path) if part in listed] or [path]
        try:
            statuses = list(map(os.stat, parts))
        except OSError as error:
            selection.refuse(source, error.strerror)
            continue
        key = hashlib.sha256(os.fsencode(os.path.relpath(path, root))).digest()
        file = File(source, path, key, parts, _stamp(path, statuses))
        selection.listed[source] = key
        if source.lower().endswith(_UNFINISHED_SUFFIXES):
            selection.unfinished.append(source)
        elif file.key in known and known[file.key].stamp == file.stamp:
            selection.unchanged.append(file)
        else:
            candidates.append(file)
            newest = max(newest, *(status.st_mtime for status in statuses))
    if candidates:
        settle(newest)
        _compare_contents(candidates, known, selection)
    # A file whose other part is taken is read with it, and so gets new results too.
    read = {part for file in selection.taken for part in file.parts}
    for file in selection.unchanged:
        if file.path in read:
            selection.taken.append(file)
            selection.versions.setdefault(file.key, known[file.key])
    selection.unchanged = [file for file in selection.unchanged if file.path not in read]
    return selection


def _compare_contents(
    files: Iterable[File], known: Mapping[bytes, FileVersion], selection: Selection
) -> None:
    being_written = set(_open_for_writing())
    digest_of = cache(_digest)  # The two files of a TU data set have the same parts.
    for file in files:
        is_open = not being_written.isdisjoint(map(os.path.realpath, file.parts))
        if is_open or not file.is_unchanged():
            selection.unfinished.append(file.source)
            continue
        try:
            digest = _mark(file.path).encode() + b"".join(map(digest_of, file.parts))
        except OSError as error:
            selection.refuse(file.source, error.strerror)
            continue
        selection.versions[file.key] = FileVersion(digest, file.stamp)
        if file.key in known and known[file.key].content_digest == digest:
            selection.unchanged.append(file)
        else:
            selection.taken.append(file)


def _matches(root: Path, pattern: str) -> list[Path]:
    parts = Path(pattern).parts
    fixed = len(parts)
    if not os.path.exists(root / pattern):  # A real name may hold brackets, and is then no pattern.
        fixed = next((n for n, part in enumerate(parts) if _WILDCARD.search(part)), fixed)
    base = root.joinpath(*parts[:fixed])
    if not _is_inside(base, root):
        return [base]  # The caller refuses it, and says why.
    if ".." in parts or not base.is_relative_to(root):
        base = Path(os.path.realpath(base))
    found = [base] if os.path.lexists(base) else []
    # The pattern is matched one level at a time, so that no folder outside the root is even listed.
    for part in parts[fixed:]:
        found = [path for folder in found if _is_inside(folder, root) for path in folder.glob(part)]
    # Litter includes hidden names, which rsync gives to partial files.
    return sorted(p for p in found if p == base or not is_litter(str(p.relative_to(base))))


def _is_inside(path: Path, root: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(root)


def _data_set_of(path: Path) -> list[Path]:
    """The two files that hold a TU data set's graphs, if this is one of them."""
    part = data_sets.part_of(path.name)
    needed = list(map(path.with_name, part.needed())) if part else []
    return needed if path in needed else []


def _mark(path: Path) -> str:
    """Earlier releases knew each file of a TU data set by itself. No such version may match."""
    return "TU " if _data_set_of(path) else ""


def _stamp(path: Path, statuses: Iterable[os.stat_result]) -> str:
    stamps = (f"{it.st_size}:{it.st_mtime_ns}:{it.st_ctime_ns}:{it.st_ino}" for it in statuses)
    return _mark(path) + " ".join(stamps)


def _digest(path: Path) -> bytes:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


def _open_for_writing() -> Iterator[str]:
    """Catches a writer that has paused, as far as Linux shows this user other processes."""
    with suppress(OSError):
        for process in filter(str.isdecimal, os.listdir("/proc")):
            with suppress(OSError), os.scandir(f"/proc/{process}/fd") as descriptors:
                for descriptor in descriptors:
                    with suppress(OSError):
                        if descriptor.stat(follow_symlinks=False).st_mode & stat.S_IWUSR:
                            yield os.readlink(descriptor.path)


def _first_few(sources: list[str]) -> str:
    more = len(sources) - _NAMES_SHOWN
    return ", ".join(sources[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
