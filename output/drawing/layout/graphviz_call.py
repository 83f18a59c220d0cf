"""One call to Graphviz. It also runs as a script, on JSON, so it imports nothing of cyclecut."""

import json
import sys
from collections.abc import Mapping, Sequence


def lay_out(
    program: str,
    inches: Sequence[tuple[int, str]],
    edges: Sequence[Sequence[int]],
    settings: Mapping[str, float | str],
) -> list[str]:
    """`inches` has each node and its width. Returns their places, each as `x,y`."""
    from pygraphviz import AGraph

    graph = AGraph(directed=True, strict=False)
    try:
        graph.graph_attr.update(splines="none", **settings)
        graph.node_attr.update(shape="box", label="", fixedsize="true")
        for node, width in inches:
            graph.add_node(node, width=width, height=width)
        graph.add_edges_from(edges)
        graph.layout(program)
        return [graph.get_node(node).attr["pos"] for node, _ in inches]
    finally:
        graph.close()


if __name__ == "__main__":
    json.dump(lay_out(*json.load(sys.stdin)), sys.stdout)
