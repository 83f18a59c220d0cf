"""What a result says that the user changed in the graph: loops to ignore, and other weights."""

from array import array
from collections.abc import Sequence
from typing import Any

from .adjacency import Adjacency
from .constraints import some_of
from .labelled_graph import LabelledGraph, exact, whole_numbers
from .refusal import Refusal, require


def drop_loops(given: LabelledGraph, ends: Sequence[int], stated: object, every: bool) -> str:
    """Returns them in words. With `every`, the graph must be left with no loop."""
    ignored = set(given.vertices(() if stated is None else stated, "the list of ignored loops"))
    pairs = list(zip(ends[::2], ends[1::2], strict=True))
    looped = {u for u, v in pairs if u == v}
    for vertex in ignored - looped:
        raise Refusal(f"the result ignores a loop at {given.name(vertex)}, which has none")
    require(not every or ignored == looped, "the result counts loops, which were to be ignored")
    others = array("i", [end for u, v in pairs if u != v or u not in ignored for end in (u, v)])
    count = given.adjacency.vertices
    given.adjacency = Adjacency(count, others, given.adjacency.directed).induced(list(range(count)))
    return f"ignoring the loops at {some_of(given, sorted(ignored))}" if ignored else ""


def restate_weights(given: LabelledGraph, stated: Any, are_fixed: bool) -> str:
    """Returns them in words. If the graph's own `are_fixed`, they must be the same."""
    is_listed = isinstance(stated, (list, tuple)) and all(
        isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in stated
    )
    require(is_listed, "vertex_weights is not a list of vertices with their weights")
    vertices = given.vertices([label for label, _ in stated], "vertex_weights")
    weights = [exact(weight) / given.scale for weight in given.weights]
    for vertex, (_, weight) in zip(vertices, stated, strict=True):
        if are_fixed and exact(weight) != weights[vertex]:
            raise Refusal(f"the result gives {given.name(vertex)} another weight, {weight}")
        weights[vertex] = exact(weight)
    given.scale, given.weights = whole_numbers(weights, len(weights))
    return f"the weights that the result states for {some_of(given, vertices)}"
