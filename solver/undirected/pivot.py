# cython: boundscheck=False
"""Two rules for choosing the *pivot*, the vertex of an undirected part to branch on."""

from __future__ import annotations

from array import array

import cython

from cyclecut.solver.engine.part import Part

# This is added to each factor of a score, so that a zero does not wipe out all else.
FLOOR = cython.declare(cython.double, 0.05)
# A pivot gains activity when it closes a branch, and all earlier gains then decay by the factor
# DECAY. A vertex's score is multiplied by 1 + BONUS * (its activity) / (the highest activity).
DECAY = cython.declare(cython.double, 0.95)
BONUS = cython.declare(cython.double, 2)
# A vertex has a *pseudocost* for being deleted and one for being kept: the mean gain in the bound
# from that branch, over the mean for all vertices. Each trial counts MEMORY times as much as the
# next, and all start from PRIOR_TRIALS trials of the value PRIOR.
MEMORY = cython.declare(cython.double, 0.9)
PRIOR_TRIALS = cython.declare(cython.double, 0.5)
PRIOR = cython.declare(cython.double, 1.2)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fractionality(survival: cython.double) -> cython.double:
    """A measure that is highest for a vertex of which the relaxation deletes half."""
    return survival * (1 - survival) + FLOOR


@cython.final
@cython.cclass
class PivotChooser:
    """Serves any part no larger than the one that it was made for."""

    original_id: cython.int[::1]
    end: cython.int[::1]
    degree: cython.double[::1]
    kept_degree: cython.double[::1]  # This adds up the degrees of a vertex's kept neighbours.
    survival: cython.double[::1]  # This is the fraction of a vertex that the relaxation keeps.
    # These are sums over a vertex's neighbours.
    near_survival: cython.double[::1]
    near_fractionality: cython.double[::1]
    # This is indexed by original id. Gains grow with time, which makes old ones decay.
    activity: cython.double[::1]
    next_gain: cython.double
    max_activity: cython.double
    # These sums are at 2 * original id + is_kept. Their last two places are for all vertices.
    gains: cython.double[::1]
    trials: cython.double[::1]

    def __init__(self, vertices: int) -> None:
        zeros = [array("d", [0]) * vertices for _ in range(6)]
        self.degree, self.kept_degree, self.survival, self.activity = zeros[:4]
        self.near_survival, self.near_fractionality = zeros[4:]
        self.next_gain = self.max_activity = 1
        self.gains, self.trials = [array("d", [0]) * (2 * vertices + 2) for _ in range(2)]

    def learn(
        self, original_id: cython.int, is_kept: cython.int, gain: cython.double, is_closed: bool
    ) -> None:
        """A branch that was closed might have gained more, so it never lowers a pseudocost."""
        own: cython.int = 2 * original_id + is_kept
        overall: cython.int = len(self.gains) - 2 + is_kept
        if is_closed:
            self._credit(original_id)
            if self.trials[own]:
                gain = max(gain, self.gains[own] / self.trials[own])
        self.gains[own] = MEMORY * self.gains[own] + gain
        self.trials[own] = MEMORY * self.trials[own] + 1
        self.gains[overall] += gain
        self.trials[overall] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pseudocost(self, vertex: cython.int, is_kept: cython.int) -> cython.double:
        own: cython.int = 2 * self.original_id[vertex] + is_kept
        overall: cython.int = len(self.gains) - 2 + is_kept
        if not self.gains[overall]:
            return 1
        gains: cython.double = self.gains[own] * self.trials[overall] / self.gains[overall]
        return (gains + PRIOR_TRIALS * PRIOR) / (self.trials[own] + PRIOR_TRIALS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _credit(self, original_id: cython.int) -> cython.void:
        """Raise a vertex's activity: what closed one branch is likely to close those near it."""
        k: cython.int
        self.activity[original_id] += self.next_gain
        self.max_activity = max(self.max_activity, self.activity[original_id])
        self.next_gain /= DECAY
        if self.next_gain > 1e100:
            for k in range(len(self.activity)):
                self.activity[k] /= self.next_gain
            self.max_activity /= self.next_gain
            self.next_gain = 1

    def most_in_doubt(self, part: Part, share: cython.double[::1]) -> cython.int:
        """The vertex for which both branches are most likely to raise the bound.

        That is a fractional vertex with many surviving neighbours and high pseudocosts. Next to a
        kept vertex, keeping it also merges the two, which lets more rules apply.
        """
        vertex: cython.int
        k: cython.int
        self._load(part)
        for vertex in range(len(self.original_id)):
            self.survival[vertex] = 1 - min(max(share[vertex], 0.0), 1.0)
            self.near_fractionality[vertex] = self.near_survival[vertex] = 0
        for k in range(len(self.end)):
            survival: cython.double = self.survival[self.end[k ^ 1]]
            self.near_survival[self.end[k]] += survival + FLOOR
            self.near_fractionality[self.end[k]] += _fractionality(survival)
        best: cython.int = -1
        highest: cython.double = -1
        for vertex in range(len(self.original_id)):
            if self.original_id[vertex] < 0:
                continue
            degree: cython.double = self.degree[vertex]
            # Each factor counts twice as much as the next, since the product so far is squared.
            score: cython.double = (
                _fractionality(self.survival[vertex]) * degree * self.near_survival[vertex]
            )
            score *= 1 + BONUS * self.activity[self.original_id[vertex]] / self.max_activity
            score *= score * self.near_fractionality[vertex]
            score *= score * (1 + self.kept_degree[vertex] / degree)
            learnt: cython.double = self._pseudocost(vertex, 0) * self._pseudocost(vertex, 1)
            score *= learnt * learnt * learnt
            if score > highest:
                best, highest = vertex, score
        return best

    def beside_kept(self, part: Part) -> cython.int:
        """A vertex of the highest degree, and if possible next to a kept vertex.

        The kept tree then grows in one piece, as in Iwata and Imanishi's PACE 2016 solver. In a
        mesh, each decision forces many others.
        """
        vertex: cython.int
        self._load(part)
        best: cython.int = -1
        highest: cython.double = -1
        for vertex in range(len(self.original_id)):
            is_beside_kept: cython.bint = self.kept_degree[vertex] > 0
            score: cython.double = self.degree[vertex] + is_beside_kept * len(self.end)
            if self.original_id[vertex] >= 0 and score > highest:
                best, highest = vertex, score
        return best

    @cython.cfunc
    def _load(self, part: Part) -> cython.void:
        k: cython.int
        self.original_id, self.end = part.original_ids, part.ends
        for k in range(len(self.original_id)):
            self.degree[k] = self.kept_degree[k] = 0
        for k in range(len(self.end)):
            self.degree[self.end[k]] += 1
        for k in range(len(self.end)):
            if self.original_id[self.end[k]] < 0:
                self.kept_degree[self.end[k ^ 1]] += self.degree[self.end[k]]
