"""Multipart bodies made as they are sent, so that one file is open at a time."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

_BLOCK_BYTES = 1 << 18
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\r": "%0D", "\n": "%0A"})


class OutgoingFile(NamedTuple):
    source: str
    blocks: Iterable[bytes]


def stream_blocks(stream: BinaryIO) -> Iterator[bytes]:
    while block := stream.read(_BLOCK_BYTES):
        yield block


def file_blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as stream:
        yield from stream_blocks(stream)


def multipart(
    fields: Mapping[str, Any], files: Iterable[OutgoingFile]
) -> tuple[str, Iterator[bytes]]:
    """The content type and the body. A list repeats its field, and None leaves it out."""
    boundary = secrets.token_hex(16)

    def head(disposition: str) -> bytes:
        text = f"--{boundary}\r\nContent-Disposition: form-data; {disposition}\r\n\r\n"
        return text.encode(errors="replace")

    def body() -> Iterator[bytes]:
        for name, given in fields.items():
            for value in given if isinstance(given, list) else [given]:
                if value is not None:
                    text = str(value).lower() if isinstance(value, bool) else str(value)
                    yield head(f'name="{name}"') + text.encode(errors="replace") + b"\r\n"
        for source, blocks in files:
            yield head(f'name="file"; filename="{source.translate(_ESCAPES)}"')
            yield from blocks
            yield b"\r\n"
        yield f"--{boundary}--\r\n".encode()

    return f"multipart/form-data; boundary={boundary}", body()
