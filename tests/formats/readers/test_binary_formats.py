"""NumPy, SciPy and Parquet, beyond what the round trips through their writers show."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from tests.formats.reading import graph, outcomes, refusal, saved, sketch, zipped

PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_a_pickle_is_never_opened(tmp_path):
    trap = Trap(tmp_path / "opened")
    objects = np.array([[trap, trap]], dtype=object)
    for content in (saved(np.save, objects), saved(np.savez, objects), pickle.dumps(trap)):
        assert "pickle, which is never opened" in refusal(content)
    assert not trap.path.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (saved(np.save, np.arange(4)), "shape (4,)"),
        (saved(np.save, np.zeros((0, 2))), "shape (0, 2)"),
        (saved(np.save, PATH.astype(complex)), "plain numbers or text"),
        (saved(np.save, PATH)[:-1], "cut short"),
        (saved(np.save, PATH).replace(b"shape", b"shope"), "header"),
        (saved(pd.DataFrame({"a": [1]}).to_parquet), "fewer than two columns"),
        (saved(pd.DataFrame({"a": [1], "b": [2]}).to_parquet)[:-9], "damaged"),
    ],
    ids=range(7),
)
def test_a_refusal_names_its_cause(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("order", "CF")
def test_a_stack_of_matrices_is_a_collection(order):
    stack = np.array([PATH, 1 - np.eye(3)], order=order)
    assert list(map(sketch, outcomes(saved(np.save, stack)))) == ["0-1 1-2", "0-1 0-2 1-2"]


def test_each_array_of_an_archive_is_a_graph():
    found = outcomes(saved(np.savez, pairs=[[5, 6], [6, 7]], matrix=PATH))
    assert list(map(sketch, found)) == ["0-1 1-2", "5-6 6-7"]


def test_a_stored_zero_of_a_sparse_matrix_is_no_edge():
    matrix = scipy.sparse.csr_array(([1, 0], ([0, 0], [0, 1])), shape=(1, 2))
    assert sketch(graph(saved(scipy.sparse.save_npz, matrix))) == "column:0-row:0 column:1"


def test_a_sparse_matrix_beside_other_arrays():
    matrix = scipy.sparse.csr_array(PATH)
    parts = {
        f"adj_{part}": getattr(matrix, part) for part in ("data", "indices", "indptr", "shape")
    }
    assert sketch(graph(saved(np.savez, labels=[1, 2, 3], **parts))) == "0-1 1-2"


def test_a_square_sparse_matrix_of_either_kind_names_both_formats():
    content = saved(scipy.sparse.save_npz, scipy.sparse.csr_array([[0, 1], [0, 0]]))
    assert "--format adjacency" in refusal(content) and "--format biadjacency" in refusal(content)
    assert sketch(graph(content, format="adjacency")) == "0-1"


def test_parquet_with_chosen_columns_gaps_and_a_collection():
    table = pd.DataFrame({"p": [1, 2], "q": [2, None], "r": ["a", "a"], "tags": [[1], []]})
    assert sketch(graph(saved(table.to_parquet), columns="p,r")) == "1-a 2-a"
    assert sketch(graph(saved(table.to_parquet), columns="q,r")) == "2-a"
    table = pd.DataFrame({"graph": ["x", "y"], "source": [1, 2], "target": [2, 3]})
    found = outcomes(zipped({"t": saved(table.to_parquet)}))
    assert [(each.name, sketch(each)) for each in found] == [("x", "1-2"), ("y", "2-3")]


def test_parquet_without_its_extra_names_the_extra(monkeypatch):
    content = saved(pd.DataFrame({"source": [1], "target": [2]}).to_parquet)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "cyclecut[parquet]" in refusal(content)


def test_a_gene_named_like_parquets_mark_is_a_vertex():
    assert sketch(graph("PAR1\tF2\nF2\tF5\n")) == "F2-F5 F2-PAR1"
