"""Damaged files must give sound graphs or a refusal.

A longer run: python -m tests.formats.fuzzing SEED COUNT
"""

import gzip
import io
import json
import lzma
import random
import sys
import zipfile

import numpy
import scipy.sparse

from cyclecut.formats import FORMATS, fingerprint
from cyclecut.output.writers.node_link import to_node_link
from cyclecut.solver import json_codec
from tests.formats.readers import test_documents, test_models, test_text_formats
from tests.formats.reading import outcomes, saved, tarred, workbook, zipped
from tests.formats.readings import test_plain, test_readings, test_tables
from tests.formats.test_inputs import INPUTS

TOKENS = [
    *(bytes([byte]) for byte in b"\n\r\t ,;\"'#%[]{}()<>&:~?\\-.019\0\x7f\xff"),
    *(b"-1", b"99999", b"9" * 5000, b"1e999", b"null", b"true", b"[]", b"{}", b"NaN", b"graph"),
    *(
        b"->",
        b"--",
        b"*",
        b"weight",
        b"source",
        b"Total",
        b"\xef\xbb\xbf",
        "²".encode(),
        "٣".encode(),
        b"\xc2\x85",
    ),
]
JSON_KEYS = (
    *("nodes", "edges", "links", "adjacency", "vertices", "graph", "elements", "data", "id", "key"),
    *("source", "directed", "weight", "package", "dependencies", "imports", "edge_property", "a"),
)


def samples():
    cases = (
        test_tables.PLAIN
        + test_tables.GUESSED
        + test_plain.ASSUMED
        + test_tables.ASSUMED
        + test_tables.AMBIGUOUS
    )
    cases += test_text_formats.PLAIN + test_text_formats.ASSUMED + test_text_formats.COLLECTIONS
    texts = [case[0] for case in cases] + test_text_formats.WEIGHTED
    texts += ["graph,u,v\n1,a,b\n2,b,c\n", "~??~" + "G" * 326, ":~??~abcdefgh"] * 5
    cases = (
        test_readings.PLAIN + test_readings.GUESSED + test_readings.ASSUMED + test_readings.ADVISED
    )
    texts += [case[0] for case in cases + test_readings.BROKEN]
    texts += [case[1] for case in test_text_formats.BROKEN]
    cases = test_models.PLAIN + test_models.ASSUMED + test_documents.DIRECTED + test_documents.PLAIN
    cases += test_documents.ASSUMED + test_documents.BROKEN + test_documents.LABELLED
    texts += [test_documents.text_of(case[0]) for case in cases]
    files = {"a.g6": b"Bw\n", "b/c.csv": b"a,b\n"}
    packed = [zipped(files), tarred(files)[:2560], gzip.compress(b"Bw", mtime=0)]
    packed += [lzma.compress(b"Bw", preset=0), workbook(a=[[None, "x"], ["y", 1]])]
    packed += [
        tarred({"s_A.txt": b"1, 2\n2, 1\n3, 3\n", "s_graph_indicator.txt": b"1\n1\n2\n"})[:3072]
    ]
    packed += [saved(numpy.save, numpy.array(rows)) for rows in ([[0, 1], [1, 2]], [["a", "b"]])]
    packed += [path.read_bytes() for path in INPUTS.glob("*.*")]
    return [text.encode() if isinstance(text, str) else text for text in texts if text] + packed * 3


def damaged_sparse_matrix(others, chance):
    """The archive's checksums would catch damage to the whole, so one member is damaged."""
    layout = chance.choice(["csr", "csc", "coo", "bsr", "dia"])
    matrix = scipy.sparse.coo_array([[0, 1, 1], [1, 0, 2]]).asformat(layout)
    with zipfile.ZipFile(io.BytesIO(saved(scipy.sparse.save_npz, matrix))) as archive:
        members = {name: bytearray(archive.read(name)) for name in archive.namelist()}
    name = chance.choice(sorted(members))
    if chance.random() < 0.5:
        members[name] = damaged(members[name], others, chance)
    else:
        members[name][chance.randrange(128, len(members[name]))] = chance.choice([0, 1, 3, 255])
    return zipped({name: bytes(data) for name, data in members.items()})


def json_values():
    cases = test_documents.DIRECTED + test_documents.PLAIN + test_documents.ASSUMED
    cases += test_documents.BROKEN + test_documents.LABELLED
    return [case[0] for case in cases if not isinstance(case[0], str)]


def damaged_value(value, others, chance):
    """Damage to its bytes seldom leaves valid JSON, so one part is replaced, renamed or removed."""
    if not value or not isinstance(value, list | dict) or chance.random() < 0.15:
        return chance.choice([None, True, 0, 1, 0.5, "", "a", [], {}, [1], chance.choice(others)])
    copy = value.copy()
    key = chance.choice(list(value)) if isinstance(value, dict) else chance.randrange(len(value))
    if chance.random() < 0.8:
        copy[key] = damaged_value(value[key], others, chance)
        return copy
    part = copy.pop(key)
    if isinstance(value, dict) and chance.random() < 0.7:
        copy[chance.choice(JSON_KEYS)] = part
    return copy


def damaged(data, others, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randint(0, len(data))
        other = chance.choice(others)
        start = chance.randrange(len(other))
        insert = chance.choice(
            [b"", chance.randbytes(1), other[start : start + 20], *chance.choices(TOKENS, k=3)]
        )
        data[at : at + chance.choice([0, 1, len(insert), len(insert), 4, len(data)])] = insert
    return bytes(data)


def check(graph):
    pair = tuple if graph.directed else frozenset
    pairs = list(map(pair, zip(graph.ends[::2], graph.ends[1::2], strict=True)))
    assert all(0 <= end < graph.vertices for end in graph.ends)
    assert len(set(pairs)) == len(pairs)
    assert all(
        each is None or len(each) == graph.vertices for each in (graph.labels, graph.weights)
    )
    assert graph.edge_weights is None or len(graph.edge_weights) == graph.edges
    if graph.vertices < 1000:
        assert graph.labels is None or len(set(graph.labels)) == graph.vertices
        assert all(weight >= 0 for weight in graph.weights or ())
        assert -(1 << 63) <= fingerprint(graph) < 1 << 63
        json_codec.encode([to_node_link(graph), graph.warnings])


def run(seed, count):
    """How many graphs were read, and how many refused."""
    chance = random.Random(seed)
    originals, values = samples(), json_values()
    read = refused = 0
    for _ in range(count):
        data = damaged(chance.choice(originals), originals, chance)
        if chance.random() < 0.03:
            data = damaged_sparse_matrix(originals, chance)
        elif chance.random() < 0.15:
            data = json.dumps(damaged_value(chance.choice(values), values, chance)).encode()
        options = chance.choice(
            [{}] * 12
            + [{"format": chance.choice(FORMATS)}] * 3
            + [{"columns": "3,1"}, {"two_mode": True}, {"label": "name"}]
            + [{"strict": True}, {"union": True}]
            + [{"directed": True}] * 3
            + [{"arcs": True}] * 3
        )
        try:
            for found in outcomes(data, "input", **options):
                if isinstance(found, str):
                    assert found.startswith("input") and b"\0" not in found.encode()
                    refused += 1
                else:
                    check(found)
                    read += 1
        except Exception as error:
            error.add_note(f"{options}, input {data!r}")
            raise
    return read, refused


if __name__ == "__main__":
    print("read {:,}, refused {:,}".format(*run(int(sys.argv[1]), int(sys.argv[2]))))
