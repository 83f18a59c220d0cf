import networkx as nx

from cyclecut.solver.model.options import Options
from cyclecut.storage.queue.jobs import encode_options
from cyclecut.worker.settings import Settings
from cyclecut.worker.turns import take_turns
from tests.api.harness import graph6, open_api, refused

SEARCHED = graph6(nx.random_regular_graph(6, 24, seed=1))


def test_a_graph_that_met_the_limit_is_retried_with_more(sqlite_api):
    api = sqlite_api
    assert api.finish(api.upload(SEARCHED, memory_limit="1K"))[0]["status"] == "bounded"
    assert "at most 2 GiB" in refused(
        api.post("/v1/jobs/1/retry", json={"memory_limit": "3G"}), 422
    )
    retried = api.post("/v1/jobs/1/retry", json={"memory_limit": 1 << 30})
    assert retried.json()["options"]["memory_limit"] == 1 << 30
    assert api.finish(retried)[0]["status"] == "optimal"
    assert "500M" in refused(api.upload(SEARCHED, memory_limit="plenty"), 422)


def test_nobody_gets_more_than_the_operator_allows(tmp_path):
    url = f"sqlite:///{tmp_path}/cyclecut.db"
    with open_api(url, tmp_path, max_memory_limit="8G") as api:
        schedule = {"cron": "@yearly", "path": "in", "memory_limit": "8G"}
        assert api.post("/v1/schedules", json=schedule).status_code == 201
        assert api.upload(SEARCHED, memory_limit="8G").status_code == 202
        too_much = {"memory_limit": "9G"}
        for answer in (
            api.upload(SEARCHED, **too_much),
            api.post("/v1/schedules", json=schedule | too_much),
            api.patch("/v1/schedules/1", json=too_much),
        ):
            assert "at most 8 GiB" in refused(answer, 422)
        take_turns(api.database, Settings(max_memory_limit="1K"), "a small worker")
        assert api.read("/v1/results")["items"][0]["status"] == "bounded"


def test_the_stored_text_of_the_defaults_is_that_of_the_first_release():
    assert encode_options(Options()) == (
        '{"time_limit":null,"only_chordal_bipartite":false,"analyses":[],"memory_limit":2147483648}'
    )


def test_a_proof_is_rebuilt_within_the_operators_ceiling(tmp_path):
    ladder = nx.ladder_graph(30)  # The batch path leaves out its proof.
    url = f"sqlite:///{tmp_path}/db"
    with open_api(url, tmp_path) as api:
        (result,) = api.finish(api.upload(graph6(ladder)))
    for ceiling, is_rebuilt in ("100", False), ("64G", True):
        with open_api(url, tmp_path, max_memory_limit=ceiling) as api:
            answer = api.read(f"/v1/results/{result['id']}", certificates=True)
        assert ("bounds" in answer["certificate"], answer["certified"]) == (is_rebuilt, is_rebuilt)
