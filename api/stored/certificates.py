"""The JSON certificates of stored results.

A proof that was too large to store is rebuilt by running this module as a process of its own:
there it holds neither the server's interpreter lock nor, afterwards, its memory.
"""

from __future__ import annotations

import subprocess
import sys
import threading
from typing import Any

import msgspec

from cyclecut.formats import Record, parse
from cyclecut.solver.certificate import lacks_its_proof, unpack
from cyclecut.solver.json_codec import encode

_one_rebuild_at_a_time = threading.Lock()


class RebuildFailed(Exception):
    pass


def certificate(packed: bytes, record: Record, *, proof: bool = True) -> Any:
    """Ready for `json_codec.encode`. Without `proof`, only the order or the cycle."""
    if proof and lacks_its_proof(packed):
        return msgspec.Raw(_rebuilt(packed, record))
    content = unpack(packed, parse(record))
    if not proof:
        content.pop("bounds", None)
    return content


def _rebuilt(packed: bytes, record: Record) -> bytes:
    command = [sys.executable, "-P", "-m", __name__]
    with _one_rebuild_at_a_time:
        task = msgspec.msgpack.encode((packed, record))
        ended = subprocess.run(command, input=task, capture_output=True, check=False)
    if ended.returncode != 0:
        last_line = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = last_line.partition(":")[0] or f"exit status {ended.returncode}"
        raise RebuildFailed(
            f"the proof for {record.source}[{record.index}] could not be rebuilt ({cause}); "
            "the machine may be short of memory"
        )
    return ended.stdout


if __name__ == "__main__":
    from cyclecut.solver.solving import full_certificate

    stored, source = msgspec.msgpack.decode(sys.stdin.buffer.read(), type=tuple[bytes, Record])
    sys.stdout.buffer.write(encode(full_certificate(stored, parse(source))))
