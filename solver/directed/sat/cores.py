"""What OLL has done, and the step of a proof that is made of it once that is asked for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cyclecut.solver.engine import steps as code
from cyclecut.solver.engine.proof import Steps, not_kept
from cyclecut.solver.engine.steps import encoded
from cyclecut.solver.limits import LONGEST_PROOF

from .cadical import Log
from .lemmas import LemmaWriter, Records, Unfounded
from .totalizer import Totalizer

MOST_IN_CLAUSES = 1 << 26  # The checker holds no more.
# A log is dropped once it takes this many times the memory of the longest proof that is wanted.
LOG_PER_PROOF_BYTE = 32


class _Clique(NamedTuple):
    variables: list[int]
    amount: int
    all_deleted: int


class _Core(NamedTuple):
    variables: list[int]
    amount: int
    totalizer: Totalizer
    hints: bytes


class CoreProof:
    """Its arguments are in the SAT solver's variables, of which the first are the vertices."""

    def __init__(self, vertices: int, log: Log | None, max_bytes: int) -> None:
        self._vertices, self._log, self._max_bytes = vertices, log, max_bytes
        self._records = None if log is None else Records()
        self._is_provable, self._logged = log is not None, 0
        self._cliques: list[_Clique] = []
        self._cores: list[_Core] = []

    def steps(self) -> Steps | None:
        """They show the bound so far. None if the log is lost, or too long to be rebuilt."""
        return self._written if self._is_provable else None

    def read_log(self, memory: int) -> None:
        """Follows each call of the solver. The log may have this much memory."""
        if self._log is None:
            return
        try:
            logged = self._log.take()
        except OSError:
            self._records, self._is_provable = None, False
            return
        self._logged += len(logged)
        self._is_provable &= self._logged <= LONGEST_PROOF
        if self._records is not None:
            self._records.read(logged)
            if self._records.memory > min(memory, LOG_PER_PROOF_BYTE * self._max_bytes):
                self._records = None

    def add_clique(self, variables: list[int], amount: int, all_deleted: int) -> None:
        self._cliques.append(_Clique(variables, amount, all_deleted))

    def add_core(self, variables: list[int], amount: int, totalizer: Totalizer) -> None:
        """The solver's last core must be among the variables. The totalizer may yet grow."""
        if self._records is not None:
            self._cores.append(_Core(variables, amount, totalizer, self._records.last_core))

    def _written(self) -> bytes:
        if self._records is None:
            return not_kept()
        writer, output = LemmaWriter(self._records), bytearray(encoded(code.CORES))
        try:
            for items in self._items(writer):
                output += items
                if len(output) > self._max_bytes or writer.held > MOST_IN_CLAUSES:
                    return not_kept()
        except (Unfounded, KeyError):  # The latter is for a hint that the log lacks.
            return not_kept()
        return bytes(output)

    def _items(self, writer: LemmaWriter) -> Iterator[bytes]:
        writer.define(range(1, self._vertices + 1), [])
        for variables, amount, all_deleted in self._cliques:
            writer.define([all_deleted], [[all_deleted, *(-v for v in variables)]])
            yield encoded(code.CLIQUE_ITEM, writer.renumbered(variables), amount)
        for variables, amount, totalizer, logged_hints in self._cores:
            core = writer.renumbered(variables)
            lemmas, hints = writer.derivation(core, logged_hints)
            writer.define(totalizer.variables(), totalizer.clauses())
            tail = encoded(amount, len(totalizer.more_than))
            yield b"".join((lemmas, encoded(code.CORE_ITEM, core), hints, tail))
        yield encoded(code.LAST_ITEM)
