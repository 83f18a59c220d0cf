"""A graph as vertices that are settled and independent parts that are still open."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from cyclecut.solver.limits import Deadline, OutOfTime

from .incumbent import Incumbent
from .kernels import Reduces, SolvesSmallParts
from .part import KEPT, SMALL_PART, Part, deletable_ids, total_weight, vertex_weights
from .proof import PartProof, Steps, split
from .scheduler import SLICE, Subsolver, schedule

TURN = 10 * SLICE  # An open part works for this number of steps before the next one does.
# In a part with more edges than this, the search would not get far with a proof.
MOST_EDGES_TO_PROVE = 5000

# From a part's ends and weights, some of its vertices, and the ends of the edges that these leave,
# this makes a minimal set. All are in the part's own numbers.
Repair = Callable[["array[int]", list[int], list[int], "array[int]"], list[int]]


class Division(NamedTuple):
    """What the rules made of a multigraph: the weight that they deleted, and the parts left."""

    rules: bytes
    weight: int
    parts: list[tuple[array[int], Incumbent | Division]]

    @property
    def proved(self) -> int:
        return self.weight + sum(part.proved for _, part in self.parts)

    @property
    def proof(self) -> Steps:
        parts = [PartProof(places, part.proved, part.proof) for places, part in self.parts]
        return split(self.rules, parts)


class DividedGraph(ABC):
    """Call `divide`, then `conquer` or `take_turns`. After `divide`, `incumbent` is always valid.

    At the deadline, `conquer` returns, and the other two raise `OutOfTime`.
    """

    _division: Division
    _small: SolvesSmallParts

    def __init__(self, weights: Sequence[int], deadline: Deadline) -> None:
        self._weights = weights
        self._deadline = deadline
        self._settled: list[int] = []
        self._open: list[tuple[Part, Incumbent]] = []  # The rules could not settle these.
        self._first_step = b""
        # Once one part has no short proof, none is sought for the others.
        self._is_provable = deadline.max_proof_bytes > 0

    @abstractmethod
    def divide(self, graph: Part) -> None: ...

    def start_from(self, vertices: Sequence[int], repair: Repair) -> None:
        """Offers each open part its share of a set for the whole graph.

        The rules have taken some of its vertices away, so the share may miss cycles of the part.
        """
        chosen = set(vertices)
        for part, incumbent in self._open:
            if self._deadline.expired():
                return
            share = [place for place, v in enumerate(part.original_ids) if v in chosen]
            gone, ends = set(share), iter(part.ends)
            edges = filter(gone.isdisjoint, zip(ends, ends, strict=True))
            rest = array("i", chain.from_iterable(edges))
            weights = vertex_weights(part, self._weights)
            repaired = repair(part.ends, weights, share, rest)
            incumbent.offer(part.ids_of(repaired), total_weight(repaired, weights))

    def conquer(self) -> Incumbent:
        with suppress(OutOfTime):
            for _ in self.take_turns():
                pass
        return self.incumbent()

    def take_turns(self) -> Iterator[int]:
        """The parts take turns, so that a hard one keeps no time from the others."""
        deadline, all_ends = self._deadline, sum(len(part.ends) for part, _ in self._open)
        subsolvers = []
        for part, incumbent in sorted(self._open, key=lambda each: len(each[0].ends)):
            share = Deadline(deadline, deadline.memory * len(part.ends) // all_ends)
            subsolvers.append(Subsolver(self._work(part, incumbent, share)))
        for steps in schedule(*subsolvers, quantum=TURN):
            deadline.enforce()
            yield steps

    def incumbent(self) -> Incumbent:
        """The set and the bounds of the whole graph, as they are now."""
        parts = [incumbent for _, incumbent in self._open]
        vertices = self._settled + [v for part in parts for v in part.vertices or ()]
        return Incumbent(
            total_weight(vertices, self._weights),
            vertices,
            total_weight(self._settled, self._weights) + sum(part.lower_bound for part in parts),
            self._division.proved,
            [self._first_step, self._division.proof],
            any(part.at_memory_cap and not part.is_optimal for part in parts),
        )

    @abstractmethod
    def _work(self, part: Part, incumbent: Incumbent, deadline: Deadline) -> Iterator[int]:
        """Runs the methods for an open part, and yields the steps that they take."""

    def _reduce(self, reducer: Reduces, part: Part) -> tuple[bytes, list[int], list[Part]]:
        """The rules that applied, the vertices that they deleted, and the parts that are left."""
        weights, ids = self._weights, part.original_ids
        weightless = [place for place, v in enumerate(ids) if v != KEPT and weights[v] == 0]
        reduced = reducer.reduce(part, weightless, ())
        assert reduced is not None, "the rules never keep a whole cycle of their own accord"
        return reducer.rules, *reduced

    def _divided(self, rules: bytes, deleted: list[int], parts: list[Part]) -> Division:
        self._settled += deleted
        weight = total_weight(deleted, self._weights)
        return Division(rules, weight, [(part.places, self._add(part)) for part in parts])

    def _add(self, part: Part) -> Incumbent:
        """Settles a small part, and opens any other."""
        self._deadline.enforce()
        if part.vertices <= SMALL_PART:
            vertices = self._small.solve(part, self._weights)
            self._settled += vertices
            return Incumbent.by_exhaustion(vertices, total_weight(vertices, self._weights))
        vertices = deletable_ids(part)
        incumbent = Incumbent(total_weight(vertices, self._weights), vertices)
        self._open.append((part, incumbent))
        return incumbent

    def _prove(
        self, part: Part, incumbent: Incumbent, search: Subsolver, max_steps: int
    ) -> Iterator[int]:
        """The incumbent is optimal. If it lacks a short proof, the search has `max_steps` more."""
        if len(part.ends) <= 2 * MOST_EDGES_TO_PROVE:
            yield from schedule(
                search,
                until=lambda: incumbent.has_short_proof or not self._is_provable,
                max_steps=max_steps,
            )
        self._is_provable &= incumbent.has_short_proof
