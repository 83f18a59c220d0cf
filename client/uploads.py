"""Sends files as a job. The body is made as it is sent, so that one file is open at a time."""

import secrets
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from string import punctuation
from typing import Any, BinaryIO, NamedTuple
from urllib.parse import quote

from cyclecut.solver.json_codec import as_label, decode, encode
from cyclecut.solver.model.members import arc_text
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import Parameter, parameters_of

from .connection import Connection
from .records import Job, job_from

_BLOCK_BYTES = 1 << 18
_LABELS_AS_FIELDS = 10_000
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


def outgoing_files(paths: Iterable[Path]) -> list[OutgoingFile]:
    from cyclecut.formats import list_files

    def refuse(source: str, cause: str) -> None:
        raise OSError(f"{source}: {cause}")

    return [
        OutgoingFile(source, file_blocks(path)) for source, path in list_files(paths, None, refuse)
    ]


def upload_job(
    connection: Connection,
    files: Iterable[OutgoingFile],
    settings: Mapping[str, Any],
) -> Job:
    # A service of an earlier release refuses a flag that it does not know, even if it is off.
    fields = {name: value for name, value in settings.items() if value is not False}
    for name, parameter in parameters_of(Options).items():
        if parameter.kind == "choices":
            fields[parameter.singular or name] = _listed(fields.pop(name, ()))
        elif parameter.file and (values := fields.pop(name, None)) is not None:
            fields |= _listing(name, parameter, values, bool(settings.get("arcs")))
    fields["tag"] = _listed(fields.pop("tags", ()))
    key = fields.pop("idempotency_key", None)
    content_type, body = multipart(fields, files)
    headers = {"Content-Type": content_type}
    if key is not None:
        headers["Idempotency-Key"] = quote(key, safe=punctuation)  # A header must be ASCII.
    return job_from(connection.request("POST", "/v1/jobs", body=body, headers=headers))


def _listed(values: Sequence[str]) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def _listing(name: str, parameter: Parameter, values: Any, arcs: bool) -> dict[str, Any]:
    """A few labels go as fields, which an earlier release knows, and any others as lines."""
    from cyclecut.formats.member_files import as_file

    if parameter.kind == "weights":
        pairs = values.items() if hasattr(values, "items") else values
        texts: list[Any] = [(_text_of(label), str(weight)) for label, weight in pairs]
    else:
        texts = label_texts(values, arcs)
    if parameter.file != name and len(texts) <= _LABELS_AS_FIELDS:
        return {name: texts}
    if not texts and parameter.kind == "labels":
        raise ValueError(f"{name} is empty")
    return {str(parameter.file): as_file(texts).decode()} if texts else {}


def label_texts(labels: Any, arcs: bool = False) -> list[str]:
    """With `arcs`, a label that is no text is a pair."""
    listed: Any = [labels] if isinstance(labels, str | int | float) else labels
    return [
        arc_text(map(_text_of, each)) if arcs and not isinstance(each, str) else _text_of(each)
        for each in listed
    ]


def _text_of(label: Hashable) -> str:
    """The text of the label that the service reads from this one's JSON."""
    if label == "":  # The service would take the field for one that was left blank.
        raise ValueError("a label cannot be empty")
    with suppress(TypeError):  # A label that JSON cannot hold may still name a vertex of a file.
        label = as_label(decode(encode(label)))
    return str(label)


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
