"""The names that take the place of `{}`, where each graph gets a file of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from cyclecut.solver.model.result import Result

_STEM_BYTES = 150
_FOLDER_BYTES = 60
_PACKED = re.compile(r"\.(gz|bz2|xz|zst)$")


class _Named(NamedTuple):
    source: PurePath
    place: str  # This is a dash and the graph's index, if its file has several.
    name: str


class Names:
    """A graph is named after its file. Files that share a name are told apart by their folders.

    Which files do is known only at the end, so `corrections` then renames their graphs.
    """

    def __init__(self) -> None:
        self._by_stem: defaultdict[str, list[_Named]] = defaultdict(list)
        self._taken: set[str] = set()
        self._copies: Counter[str] = Counter()

    def new(self, result: Result) -> str:
        source = PurePath(result.source or "")
        stem = _harmless(_stem(source))
        place = f"-{result.index}" if result.index or result.graph6 else ""
        name = self._unused(stem + place)
        self._by_stem[stem.casefold()].append(_Named(source, place, name))
        return name

    def corrections(self) -> Iterator[tuple[str, str]]:
        """Each name that was given and its better one, in an order in which none is in the way."""
        while self._by_stem:
            _, graphs = self._by_stem.popitem()
            sources = list(dict.fromkeys(graph.source for graph in graphs))
            if len(sources) == 1:
                continue
            stems = _distinct_stems(sources)
            better = {graph.name: stems[graph.source] + graph.place for graph in graphs}
            for name in sorted(better, key=lambda name: better[name].casefold() in self._taken):
                if name != better[name]:
                    yield name, self._unused(better[name])
                    self._taken.remove(name.casefold())

    def _unused(self, wanted: str) -> str:
        """Some file systems ignore case."""
        name, key = wanted, wanted.casefold()
        while name.casefold() in self._taken:
            self._copies[key] += 1
            name = f"{wanted}#{self._copies[key] + 1}"
        self._taken.add(name.casefold())
        return name


def _distinct_stems(sources: Sequence[PurePath]) -> dict[PurePath, str]:
    """Each starts with the folders in which it differs. Within a folder, it keeps its extension."""
    shared = _shared_length([source.parent.parts for source in sources])
    own = [source.parent.parts[shared:] for source in sources]
    ending = _shared_length([folders[::-1] for folders in own])
    if any(len(folders) == ending for folders in own):
        ending = 0
    crowded = Counter(source.parent for source in sources)
    stems = {}
    for source, folders in zip(sources, own, strict=True):
        start = "-".join(folders[: len(folders) - ending]).encode(errors="replace")
        name = _stem(source) if crowded[source.parent] == 1 else source.name
        folder = start[-_FOLDER_BYTES:].decode(errors="ignore").strip("./-")
        stems[source] = f"{_harmless(folder)}-{_harmless(name)}" if folder else _harmless(name)
    return stems


def _stem(source: PurePath) -> str:
    return PurePath(_PACKED.sub("", source.name)).stem


def _shared_length(paths: Sequence[Sequence[str]]) -> int:
    """How many names all these start with."""
    return len(list(takewhile(lambda names: len(set(names)) == 1, zip(*paths, strict=False))))


def _harmless(name: str) -> str:
    """It may come from an archive or a service."""
    name = re.sub(r"[^\w.+ -]", "_", name).lstrip(".- ") or "graph"
    return name.encode()[:_STEM_BYTES].decode(errors="ignore")
