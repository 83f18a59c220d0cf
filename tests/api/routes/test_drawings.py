"""A result's drawing."""

import networkx as nx

from cyclecut.output.drawing import MAX_VERTICES
from tests.api.harness import graph6, refused
from tests.output.drawing.figures import Figure


def test_a_drawing_is_inert_svg_with_the_witness_on_request(api):
    (result,) = api.finish(api.upload(graph6(nx.cycle_graph(6))))
    path = f"/v1/results/{result['id']}/drawing"
    answer = api.get(path)
    assert answer.headers["content-type"] == "image/svg+xml"
    assert answer.headers["content-security-policy"] == "default-src 'none'"
    figure = Figure(answer.content)
    assert [int(vertex.label) for vertex in figure.having("deleted")] == result["fvs"]
    assert not figure.having("on-cycle")
    assert len(Figure(api.get(f"{path}?witness=true").content).having("on-cycle")) == 6


def test_a_large_drawing_comes_from_a_helper_and_a_refusal_says_why(sqlite_api):
    graphs = graph6(nx.ladder_graph(150), nx.empty_graph(0))
    huge = nx.to_sparse6_bytes(nx.cycle_graph(MAX_VERTICES + 1), header=False)
    results = sqlite_api.finish(sqlite_api.upload(graphs + huge + b"C\n"))
    large, empty, too_large, invalid = (
        sqlite_api.get(f"/v1/results/{result['id']}/drawing") for result in results
    )
    assert len(Figure(large.content).vertices) == 300
    assert "nothing to draw" in refused(empty, 409)
    assert "too large to draw" in refused(too_large, 409)
    assert "no graph" in refused(invalid, 404)
    refused(sqlite_api.get("/v1/results/7/drawing"), 404)
