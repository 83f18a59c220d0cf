"""The JSON certificates of stored results. A proof that was not stored is rebuilt on request."""

import fcntl
import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import thread_time
from typing import Any

from cyclecut.formats import Record
from cyclecut.solver import allowance
from cyclecut.solver.certificate import lacks_its_proof, unpack
from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.constraints import as_solved
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.result import Result

_KEPT_BYTES = 1 << 30
_DIGEST_BYTES = 32
# A proof that is rebuilt sooner is not kept, as a census has too many of them for a file each.
_WORTH_KEEPING_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Proofs:
    """Rebuilt proofs, kept in a folder that may be emptied at any time. With None, none is kept."""

    folder: Path | None = None
    memory_limit: int | None = None  # This is the operator's ceiling, if there is one.

    def certificate(
        self, packed: bytes, record: Record, graph: Graph, result: Result
    ) -> dict[str, Any]:
        if lacks_its_proof(packed):
            allowance.exceed()
            from cyclecut.solver.solving import with_its_proof

            content = b"%b %d %b%b" % (record.kind.encode(), len(packed), packed, record.data)
            changes = encode((result.ignored_loops, result.vertex_weights))
            name, solved = hashlib.sha256(changes + content).hexdigest(), as_solved(graph, result)
            packed = self._once(
                name, partial(with_its_proof, packed, solved, memory_limit=self.memory_limit)
            )
            if lacks_its_proof(packed):
                log.error("a proof was not rebuilt within its time and CYCLECUT_MAX_MEMORY_LIMIT")
        return unpack(packed, graph)

    def _once(self, name: str, rebuild: Callable[[], bytes]) -> bytes:
        """A file holds a hash and the proof. Whoever wants the same proof waits for its lock."""
        if self.folder is None:
            return rebuild()
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            file = (self.folder / name).open("a+b", buffering=0)
        except OSError:
            return rebuild()
        with file:
            fcntl.flock(file, fcntl.LOCK_EX)
            file.seek(0)
            digest, proof = file.read(_DIGEST_BYTES), file.read()
            if hashlib.sha256(proof).digest() != digest or lacks_its_proof(proof):
                started = thread_time()
                proof = rebuild()
                with suppress(OSError):
                    if thread_time() - started < _WORTH_KEEPING_SECONDS:
                        (self.folder / name).unlink()
                        return proof
                    file.truncate(0)
                    file.write(hashlib.sha256(proof).digest() + proof)
                    _drop_oldest(self.folder)
            with suppress(OSError):
                os.utime(file.fileno())
        return proof


def _drop_oldest(folder: Path) -> None:
    """Keeps the newest files, until they reach `_KEPT_BYTES`. So the very newest always stays."""
    total = 0
    for path in sorted(folder.iterdir(), key=os.path.getmtime, reverse=True):
        if total >= _KEPT_BYTES:
            path.unlink()
        else:
            total += path.stat().st_size
