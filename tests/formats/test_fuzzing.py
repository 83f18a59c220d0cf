from array import array

import pytest

from cyclecut.formats import kernels

from .fuzzing import run


def test_damaged_files_give_sound_graphs_or_a_refusal():
    read, refused = run(seed=1, count=6000)
    assert min(read, refused) > 1000


@pytest.mark.parametrize(
    "call",
    [
        lambda: kernels.triangle_edges(b"B~~~", 1, 1),
        lambda: kernels.without_repeats(array("i", [0, 7]), 2),
        lambda: kernels.content_hash(2, array("i", [0, 7]), [b"a", b"b"]),
    ],
)
def test_the_kernels_check_their_bounds_even_when_misused(call):
    with pytest.raises(IndexError):
        call()
