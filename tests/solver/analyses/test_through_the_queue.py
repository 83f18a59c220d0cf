import json

import networkx as nx
import pytest

from cyclecut import solver
from tests.support.service import Service

NAMES = ["edge-elimination", "simple-elimination", "separators", "embedding"]


@pytest.mark.queue
def test_each_structure_of_a_job_reads_back_from_the_api(tmp_path):
    inside, outside = nx.relabel_nodes(nx.ladder_graph(4), str), nx.cycle_graph(6)
    lines = [json.dumps(nx.node_link_data(G, edges="edges")) for G in (inside, outside)]
    with Service(tmp_path) as service:
        job = service.submit("\n".join(lines).encode(), "two.jsonl", analysis=NAMES)
        service.wait(job["id"])
        first, second = service.http.get("/v1/results", params={"job": job["id"]}).json()["items"]

    assert first["analyses"] == {
        "edge-elimination": list(map(list, solver.edge_elimination_ordering(inside))),
        "simple-elimination": solver.simple_elimination_ordering(inside),
        "separators": solver.minimal_separators(inside),
        "embedding": solver.maximal_embedding(inside),
    }
    assert second["analyses"] == dict.fromkeys(NAMES)
    assert (second["status"], second["fvs_size"]) == ("optimal", 1)
    assert "not chordal bipartite" in second["warnings"][0]
