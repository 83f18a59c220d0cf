"""The files of `--keep-from` and `--vertex-weights`, as people save them."""

import pytest

from cyclecut.formats.member_files import as_file, values_in
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import parameters_of

LABELS, WEIGHTS = map(parameters_of(Options).get, ("keep", "vertex_weights"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_labels(encoding, ending):
    lines = ["# the café's", "", "  a b ", "café", '"#1"', '" x ""y"""', "a,b", '"a","b"']
    found = values_in(ending.join(lines).encode(encoding), LABELS)
    assert found == ["a b", "café", "#1", ' x "y"', "a,b", '"a","b"']


@pytest.mark.parametrize(
    "text",
    [
        "Smith, J 1,2.50\nb,3\n",
        'name,cost\n"Smith, J 1",2.50\n"b","3"\nb,3.0\n',
        "vertex\tweight\nSmith, J 1\t2.50\nb\t3",
        "Smith, J 1; 2.50\nb;3",
        '"Smith, J 1"   2.50\nb 3\n',
    ],
)
def test_weights(text):
    assert values_in(text.encode(), WEIGHTS) == [("Smith, J 1", "2.50"), ("b", "3")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"a 1\n\nb", "line 3: expected a label and its weight, not 'b'"),
        (b"a 1\nb -2", "line 2: the weight of vertex 'b', '-2', is negative"),
        (b"a 1\nb high", "line 2: the weight of vertex 'b', 'high', is not a number"),
        (b"a NaN", "line 1: the weight of vertex 'a', 'NaN', is not a finite number"),
        (b"a;1,5", "'1,5', is not a number"),
        (b"a 1e999", "is over the limit of 400 digits"),
        (b"a 1\na 2", "line 2: the weight of vertex 'a', '2', differs"),
        (b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!\0", "text"),
    ],
)
def test_a_bad_line_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        values_in(text, WEIGHTS)


def test_any_label_survives_the_way_to_a_service():
    labels = ["#", " a ", 'q"', '"q"', "two\nlines", "a,1", "\t", "日本", "a->b", "7"]
    assert values_in(as_file(labels), LABELS) == labels
    pairs = [(label, "0.10") for label in labels]
    assert values_in(as_file(pairs), WEIGHTS) == pairs
