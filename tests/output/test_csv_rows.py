"""The guard against formulas, beside its definition."""

import csv
import io
import json
import random
import re
import subprocess

import pytest

from cyclecut.output.writers.csv_rows import _cell, cells
from tests.support.service import COMMAND

BY_DEFINITION = re.compile(r"""(^|[;\t\r\n])(?=[\s"\x00]*[-+=@＝＋－＠])""")


def test_a_quote_stands_wherever_a_formula_could_start():
    generator = random.Random(1)
    for _ in range(3000):
        texts = ["".join(generator.choices('a; \t\r\n"\0=-＠', k=k)) for k in (3, 8)]
        texts = texts[: generator.randint(1, 2)]
        expected = [BY_DEFINITION.sub(r"\1'", text) for text in texts]
        assert list(map(_cell, texts)) == expected
        row = b",".join(cells(texts, is_json=False)).decode().replace("\0", "0")
        assert next(csv.reader(io.StringIO(row, newline=""))) == [
            text.replace("\0", "0") for text in expected
        ]


@pytest.mark.parametrize("mark", ["\t", ","])
def test_a_name_of_very_many_separators_is_written(mark):
    """In quadratic time, this would outlast the limit for any test."""
    graph = json.dumps({"name": f"a{mark * 1_000_000}b", "edges": [[1, 2]]})
    command = [*COMMAND, "solve", "-", "--output-format", "csv"]
    done = subprocess.run(command, input=graph.encode(), capture_output=True, timeout=100)
    assert mark.encode() * 1_000_000 in done.stdout
