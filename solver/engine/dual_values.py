# cython: boundscheck=False
"""Writes the relaxation's dual values as a step of a proof, rounded down to whole numbers.

Lowering a dual value by δ lowers the bound by at most δ for an edge, and by δ times `needed` for a
row. So the values are rounded as coarsely as the bound's margin allows, to keep the proof short.
"""

from __future__ import annotations

import math
from array import array
from typing import NamedTuple

import cython

from cyclecut.solver.buffers import int32s

from .part import Part
from .steps import DEGREES, DUAL_VALUES, encoded

# A dual value keeps DUAL_BITS bits. The bound was lowered by far more than the rest are worth.
DUAL_BITS = 61
FINEST = -100  # The unit of rounding is at least 2 ** FINEST.


class DualValues(NamedTuple):
    """With a negative `root`, the only value is that of the degree bound."""

    part: Part
    root: int
    values: array[float]  # These are for the edges, and then for the rows.
    rows: int
    row_arrays: list[array[int]]  # They hold each row's start, its `needed`, and its variables.


@cython.final
@cython.cclass
class DualValueWriter:
    """Serves any part no larger than the one that it was made for."""

    free_slot: cython.int[::1]
    by_later_end: cython.int[::1]
    in_order: cython.int[::1]
    output: bytearray
    shift: int

    def __init__(self, part: Part, shift: int) -> None:
        """The dual values are for weights that lack their last `shift` bits."""
        (self.free_slot,) = int32s(1, len(part.original_ids) + 1)
        self.by_later_end, self.in_order = int32s(2, len(part.original_edge_ids))
        self.shift = shift

    def step(self, duals: DualValues, margin: float, deleted: list[int], kept: list[int]) -> bytes:
        """The step closes its case, unless it decides some vertices."""
        value: cython.double[::1] = duals.values
        edges: cython.int = len(duals.part.original_edge_ids)
        k: cython.int
        highest: cython.double = 0
        for k in range(len(value)):
            highest = max(highest, value[k])
        losses: cython.longlong = len(duals.part.original_ids) + edges
        if duals.rows:
            needed: cython.int[::1] = duals.row_arrays[1]
            for k in range(len(value) - edges):
                losses += needed[k]
        exponent = math.frexp(min(margin, 2.0**DUAL_BITS) / losses)[1] - 1
        exponent = max(exponent, math.frexp(highest)[1] - DUAL_BITS, FINEST)
        units = 1 << (self.shift + max(exponent, 0)), 1 << max(-exponent, 0)
        scale: cython.double = math.ldexp(1.0, -exponent)
        self.output = bytearray(encoded(DEGREES if duals.root < 0 else DUAL_VALUES, *units))
        if duals.root < 0:
            self._write(cython.cast(cython.longlong, value[0] * scale))
        else:
            if edges:
                self._write(duals.root)
                self._sort_edges(duals.part.ends, len(duals.part.original_ids))
            for k in range(edges):
                self._write(cython.cast(cython.longlong, value[self.in_order[k]] * scale))
            self._write_rows(duals, value, scale)
        self.output += encoded(deleted, kept)
        return bytes(self.output)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _sort_edges(self, end: cython.int[::1], vertices: cython.int) -> cython.void:
        """By their lower ends and then their higher ones, in two passes of a counting sort."""
        k: cython.int
        edges: cython.int = len(end) >> 1
        self._count(end, vertices, True)
        for k in range(edges):
            later: cython.int = max(end[2 * k], end[2 * k + 1])
            self.by_later_end[self.free_slot[later]] = k
            self.free_slot[later] += 1
        self._count(end, vertices, False)
        for k in range(edges):
            edge: cython.int = self.by_later_end[k]
            earlier: cython.int = min(end[2 * edge], end[2 * edge + 1])
            self.in_order[self.free_slot[earlier]] = edge
            self.free_slot[earlier] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _count(self, end: cython.int[::1], vertices: cython.int, later: cython.bint) -> cython.void:
        k: cython.int
        for k in range(vertices + 1):
            self.free_slot[k] = 0
        for k in range(0, len(end), 2):
            self.free_slot[(max(end[k], end[k + 1]) if later else min(end[k], end[k + 1])) + 1] += 1
        for k in range(vertices):
            self.free_slot[k + 1] += self.free_slot[k]

    @cython.cfunc
    def _write_rows(
        self, duals: DualValues, value: cython.double[::1], scale: cython.double
    ) -> cython.void:
        """Kept vertices and edges are left out, and so are rows that add nothing."""
        original_id: cython.int[::1] = duals.part.original_ids
        start: cython.int[::1]
        needed: cython.int[::1]
        variable: cython.int[::1]
        start, needed, variable = duals.row_arrays
        rows: cython.int = duals.rows
        first: cython.int = len(value) - rows
        row: cython.int
        k: cython.int
        count: cython.int = 0
        for row in range(rows):
            count += needed[row] > 0 and value[first + row] * scale >= 1
        self._write(count)
        for row in range(rows):
            if needed[row] > 0 and value[first + row] * scale >= 1:
                count = 0
                for k in range(start[row], start[row + 1]):
                    count += variable[k] < len(original_id) and original_id[variable[k]] >= 0
                self._write(count)
                for k in range(start[row], start[row + 1]):
                    if variable[k] < len(original_id) and original_id[variable[k]] >= 0:
                        self._write(variable[k])
                self._write(needed[row])
                self._write(cython.cast(cython.longlong, value[first + row] * scale))

    @cython.cfunc
    @cython.inline
    def _write(self, number: cython.longlong) -> cython.void:
        while number > 0x7F:
            self.output.append(cython.cast(cython.uchar, number & 0x7F | 0x80))
            number >>= 7
        self.output.append(cython.cast(cython.uchar, number))
