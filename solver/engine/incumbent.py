"""The best set and the best bound so far, shared by the methods that work on one part."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass

from cyclecut.solver.model.result import Solution

from .part import Part
from .proof import BY_EXHAUSTION, Steps, written

WIDE_GAP = 30  # This counts vertices of the mean weight in the set.


@dataclass(slots=True)
class Incumbent:
    """A set lighter than `weight` is wanted; none is lighter than `lower_bound`."""

    weight: int
    vertices: list[int] | None = None  # This is a set of that weight, if one is known.
    lower_bound: int = 0
    proved: int = 0  # `proof` shows this much of the lower bound.
    proof: Steps = b""
    at_memory_cap: bool = False  # The cap ended one of the methods.
    by_sat: bool = False  # The SAT solver gave `lower_bound`. Its proofs are long.

    @classmethod
    def by_exhaustion(cls, vertices: list[int], weight: int) -> Incumbent:
        """For the minimum set of a part that is small enough for the checker to try every set."""
        return cls(weight, vertices, weight, weight, BY_EXHAUSTION)

    @property
    def is_optimal(self) -> bool:
        return self.lower_bound >= self.weight

    @property
    def is_proved(self) -> bool:
        return self.proved >= self.weight

    @property
    def has_short_proof(self) -> bool:
        return self.is_proved and not self.by_sat

    @property
    def is_far_from_optimal(self) -> bool:
        """Whether the gap is wider than a search can be expected to close."""
        return (self.weight - self.lower_bound) * len(self.vertices or ()) > WIDE_GAP * self.weight

    def offer(self, vertices: list[int], weight: int) -> None:
        if weight < self.weight:
            self.vertices, self.weight = vertices, weight

    def raise_bound(self, lower_bound: int, proof: Steps | None, by_sat: bool = False) -> None:
        if lower_bound > self.lower_bound:
            self.lower_bound, self.by_sat = lower_bound, by_sat
        if proof is not None and lower_bound > self.proved:
            self.proved, self.proof = lower_bound, proof

    def take(self, solution: Solution, part: Part) -> None:
        """Both the set and the bound of a solution in the part's own numbers."""
        self.offer(part.ids_of(solution.vertices), solution.weight)
        self.raise_bound(solution.lower_bound, solution.proof)

    def within_memory(self, work: Iterator[int]) -> Generator[int, None, None]:
        """The work of a method, which ends quietly if it runs out of memory."""
        try:
            yield from work
        except MemoryError:
            self.at_memory_cap = True

    def written_proof(self, max_bytes: int) -> bytes | None:
        """As `Solution.proof` has it: None if the steps show less than the lower bound."""
        return written(self.proof, max_bytes) if self.proved >= self.lower_bound else None
