"""Shorthand for making files, reading them and describing what came of them."""

import io
import tarfile
import zipfile

import openpyxl

from cyclecut.formats import InvalidGraph, parse, read_stream


def records(content, name="input", format=None):
    data = content.encode() if isinstance(content, str) else content
    return list(read_stream(io.BytesIO(data), name, format))


def outcome(record):
    """The graph, or the text of its refusal."""
    try:
        return parse(record)
    except InvalidGraph as error:
        return str(error)


def outcomes(content, name="input", format=None):
    return [outcome(record) for record in records(content, name, format)]


def graph(content, name="input", format=None):
    (record,) = records(content, name, format)
    return parse(record)


def refusal(content, name="input", format=None):
    (found,) = outcomes(content, name, format)
    assert isinstance(found, str), f"read as {sketch(found)}"
    return found


def labels(graph):
    return graph.labels_of(range(graph.vertices))


def edges(graph):
    ends = list(map(str, graph.labels_of(graph.ends)))
    return sorted(tuple(sorted(pair)) for pair in zip(ends[::2], ends[1::2], strict=True))


def sketch(graph):
    """`a-b b-c d`: the edges, then the isolated vertices."""
    alone = set(range(graph.vertices)) - set(graph.ends)
    return " ".join([*map("-".join, edges(graph)), *sorted(map(str, graph.labels_of(alone)))])


def warned(graph, words):
    return any(words in warning for warning in graph.warnings)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def tarred(files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
