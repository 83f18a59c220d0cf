"""Reads a multipart form into one spool file.

Starlette's reader keeps up to a megabyte and a descriptor for each file, and takes a body that
was cut short for a whole one.
"""

from __future__ import annotations

import io
from typing import IO, TYPE_CHECKING, BinaryIO, NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import parameters_of

from .errors import ApiError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

MAX_PARTS = 100_000
MAX_TEXT_BYTES = 4096  # This limits a text field, and a part's header.
# A part with one of these names has the values of an option, one on each line, and any length.
LIST_PARTS = {each.file: (name, each) for name, each in parameters_of(Options).items() if each.file}


class ReceivedFile(NamedTuple):
    filename: str
    spool: IO[bytes]
    start: int
    size: int

    def open(self) -> BinaryIO:
        return io.BufferedReader(_Slice(self), 1 << 16)


class Form(NamedTuple):
    fields: list[tuple[str, str]]
    files: list[ReceivedFile]
    lists: list[ReceivedFile]  # Each has the name of its part in place of a file's.


class FormReader:
    def __init__(self, content_type: str, spool: IO[bytes]) -> None:
        self.fields: list[tuple[str, str]] = []
        self.files: list[ReceivedFile] = []
        self.lists: list[ReceivedFile] = []
        self._spool = spool
        self._header = bytearray()
        self._disposition: dict[bytes, bytes] = {}
        self._start = 0
        self._parts = 0
        self._ended = False
        boundary = parse_options_header(content_type)[1].get(b"boundary")
        if not boundary or len(boundary) > 200:
            raise ApiError(400, "the Content-Type of the form has no usable boundary")
        self._parser = MultipartParser(
            boundary,
            {
                "on_part_begin": self._begin_part,
                "on_header_field": self._add_to_header,
                "on_header_value": self._add_to_header,
                "on_header_end": self._end_header,
                "on_part_data": self._add_to_part,
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        )

    def feed(self, block: bytes) -> None:
        try:
            self._parser.write(block)
        except FormParserError:
            raise ApiError(400, "the multipart body is malformed") from None

    def finish(self) -> Form:
        if not self._ended:
            raise ApiError(400, "the multipart body ends before its closing boundary")
        if not self.files:
            raise ApiError(422, "file: the form needs at least one `file` part")
        return Form(self.fields, self.files, self.lists)

    def _begin_part(self) -> None:
        self._parts += 1
        if self._parts > MAX_PARTS:
            raise ApiError(413, f"the form has more than {MAX_PARTS:,} parts; send an archive")
        self._disposition = {}
        self._start = self._spool.tell()

    def _add_to_header(self, data: bytes, start: int, end: int) -> None:
        self._header += data[start:end]
        if len(self._header) > MAX_TEXT_BYTES:
            raise ApiError(413, f"a header in the form is above {MAX_TEXT_BYTES:,} bytes")

    def _end_header(self) -> None:
        # The header's name and value were joined. That is harmless, since only its options are
        # read.
        if self._header.lower().startswith(b"content-disposition"):
            self._disposition = parse_options_header(bytes(self._header))[1]
        self._header.clear()

    def _add_to_part(self, data: bytes, start: int, end: int) -> None:
        self._spool.write(data[start:end])

    def _end_part(self) -> None:
        name = self._disposition.get(b"name", b"").decode(errors="replace")
        filename = self._disposition.get(b"filename", b"").decode(errors="replace")
        size = self._spool.tell() - self._start
        if name == "file":
            if b"filename" not in self._disposition:
                raise ApiError(422, "file: the part has no filename (with curl: -F file=@PATH)")
            self.files.append(ReceivedFile(filename or "upload", self._spool, self._start, size))
        elif name in LIST_PARTS:
            self.lists.append(ReceivedFile(name, self._spool, self._start, size))
        elif filename:
            raise ApiError(422, f"{name}: a file must be in a part named `file`")
        elif size > MAX_TEXT_BYTES:
            raise ApiError(413, f"{name}: the field is above {MAX_TEXT_BYTES:,} bytes")
        else:
            self._spool.seek(self._start)
            self.fields.append((name, self._spool.read(size).decode(errors="replace")))

    def _end(self) -> None:
        self._ended = True


class _Slice(io.RawIOBase):
    """One file's stretch of the spool, as a file of its own."""

    def __init__(self, file: ReceivedFile) -> None:
        self._file = file
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._file.size)[whence]
        if position < 0:
            raise OSError("cannot seek before the start of the upload")
        self._position = position
        return position

    def readinto(self, buffer: WriteableBuffer) -> int:
        view = memoryview(buffer)
        wanted = min(len(view), self._file.size - self._position)
        if wanted <= 0:
            return 0
        self._file.spool.seek(self._file.start + self._position)
        view[:wanted] = self._file.spool.read(wanted)
        self._position += wanted
        return wanted
