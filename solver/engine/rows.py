"""The relaxation's pool of cutting planes.

A *row* lists variables whose values must sum to at least `needed`. In a part with n vertices, the
variable v is the share of the vertex v, and the variable n + e is the total flow of the edge e. A
row's vertices come before its edges. Between kernels, rows are passed in one array: for each, the
count of its variables, `needed`, and the variables.
"""

from array import array

import cython

from cyclecut.solver.buffers import int32s


@cython.final
@cython.cclass
class Rows:
    """The variables of a row are in `variable`, from `start[row]` up to `start[row + 1]`."""

    start: cython.int[::1]
    variable: cython.int[::1]
    needed: cython.int[::1]
    dual: cython.double[::1]
    age: cython.int[::1]  # This counts the purges since the row's dual value was last of use.
    key: cython.longlong[::1]
    count: cython.int
    keys: set[int]
    arrays: "list[array[int]]"  # These are `start`, `needed` and `variable`.

    def __init__(self, max_rows: int, max_entries: int) -> None:
        self.arrays = int32s(2, max_rows + 1) + int32s(1, max_entries)
        self.start, self.needed, self.variable = self.arrays
        (self.age,) = int32s(1, max_rows)
        self.dual, self.key = array("d", [0]) * max_rows, array("q", [0]) * max_rows

    @cython.cfunc
    def clear(self) -> cython.void:
        self.count, self.keys = 0, set()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def entries(self) -> cython.int:
        """The variables of a new row are written from this place on."""
        return self.start[self.count]

    @cython.cfunc
    def add(self, found: cython.int[::1]) -> cython.void:
        """Adds the rows that are new and fit."""
        place: cython.int = 0
        k: cython.int
        while place < len(found) and self.count < len(self.dual):
            size: cython.int = found[place]
            if self.entries() + size <= len(self.variable):
                for k in range(size):
                    self.variable[self.entries() + k] = found[place + 2 + k]
                self.close(size, found[place + 1], 0)
            place += size + 2

    @cython.cfunc
    def close(self, size: cython.int, needed: cython.int, dual: cython.double) -> cython.void:
        """Ends a new row, unless its hash is known. A clash of hashes only weakens the bound."""
        k: cython.int
        first: cython.int = self.entries()
        key: cython.longlong = needed
        for k in range(first, first + size):
            mixed: cython.longlong = cython.cast(cython.longlong, self.variable[k] + 1) * 48271
            mixed &= 0xFFFFFFF
            key += mixed * mixed * 127 % 1000000007
        if key not in self.keys:
            self.keys.add(key)
            self._append(size, needed, dual, key, 0)

    @cython.cfunc
    def purge(
        self, best_dual: cython.double[::1], negligible: cython.double, max_age: cython.int
    ) -> cython.int:
        """Drops each row whose dual value has been negligible for more than `max_age` purges.

        `best_dual` has other values for the first rows. It keeps those with a positive one, and
        shrinks with the pool. The result is its new length.
        """
        row: cython.int
        k: cython.int
        rows: cython.int = self.count
        stop: cython.int = 0
        best_rows: cython.int = 0
        self.count = 0
        for row in range(rows):
            first: cython.int = stop
            stop = self.start[row + 1]
            age: cython.int = 0 if self.dual[row] > negligible else self.age[row] + 1
            if age > max_age and not (row < len(best_dual) and best_dual[row] > 0):
                self.keys.remove(self.key[row])
                continue
            if row < len(best_dual):
                best_dual[best_rows] = best_dual[row]
                best_rows += 1
            if self.count < row:
                for k in range(stop - first):
                    self.variable[self.entries() + k] = self.variable[first + k]
            self._append(stop - first, self.needed[row], self.dual[row], self.key[row], age)
        return best_rows

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _append(
        self,
        size: cython.int,
        needed: cython.int,
        dual: cython.double,
        key: cython.longlong,
        age: cython.int,
    ) -> cython.void:
        row: cython.int = self.count
        self.needed[row], self.dual[row], self.key[row], self.age[row] = needed, dual, key, age
        self.start[row + 1] = self.start[row] + size
        self.count += 1
