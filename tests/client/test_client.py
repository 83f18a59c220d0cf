import pickle
import warnings
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from cyclecut import to_dataframe
from cyclecut.client import Client, Job, ServiceError, StoredResult
from cyclecut.client.records import JobOptions
from cyclecut.solver import Result, verify
from tests.support.servers import free_port
from tests.support.service import Service

pytestmark = pytest.mark.queue


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("service"), token="open sesame") as running:
        yield running


@pytest.fixture
def client(service):
    with Client(service.url, service.token) as opened:
        yield opened


def test_sets_come_back_in_the_graphs_own_labels(client):
    graphs = [nx.grid_2d_graph(2, 5), nx.Graph([("007", 7), (7, 0.5), (0.5, "007")])]
    graphs[0].name = "ladder"
    seen = []
    job = client.wait(client.submit(graphs, tags=["mixed"]).id, progress=seen.append)
    assert seen[-1] == job
    assert (job.state, job.completed, job.tags) == ("done", 2, ["mixed"])
    results = list(client.results(job=job.id, certificates=True))
    assert [(result.name, result.fvs_size) for result in results] == [("ladder", 2), (None, 1)]
    for graph, result in zip(graphs, results, strict=True):
        assert verify(graph, result)
        graph.remove_nodes_from(result.fvs)
        assert nx.is_forest(graph)


def test_weights_stay_exact_and_a_graph_is_found_by_content(client):
    square = nx.cycle_graph("abcd")
    light = Decimal("0.1000000000000001")
    nx.set_node_attributes(square, {"a": 3, "b": 0.25, "c": light, "d": 2}, "cost")
    job = client.wait(client.submit(square, weight="cost").id)
    [result] = client.lookup(square, weight="cost")
    assert (result.job, result.fvs, result.fvs_weight) == (job.id, ["c"], light)
    assert not list(client.lookup(square, job=job.id))
    [certified] = client.results(job=job.id, certificates=True)
    assert "minimality" in verify(square, certified, weight="cost").proved


def test_files_and_folders_are_sent_and_results_are_paged(client, tmp_path):
    (tmp_path / 'a "b" é\\c.g6').write_text("Cr\n" * 1200)
    (tmp_path / "triangle.txt").write_text("a b\nb c\nc a\n")
    (tmp_path / ".DS_Store").write_text("litter")
    job = client.wait(client.submit_files(tmp_path, only_chordal_bipartite=True).id)
    results = list(client.results(job=job.id))
    assert [result.index for result in results] == [*range(1200), 0]
    assert results[0].source == str(tmp_path / 'a "b" é\\c.g6')
    assert len(list(client.results(job=job.id, limit=1001))) == 1001
    assert client.statistics(job=job.id, status="skipped").total == 1
    assert b"".join(client.export("graph6", job=job.id, chordal_bipartite=False)) == b"Bw\n"


def test_a_missing_file_makes_no_job(client, tmp_path):
    (tmp_path / "there.g6").write_text("Cr\n")
    with pytest.raises(OSError, match="absent"):
        client.submit_files([tmp_path / "there.g6", tmp_path / "absent"], name="half")
    assert not list(client.jobs(name="half"))


def test_a_slow_job_is_given_up_on_cancelled_retried_and_deleted(client):
    job = client.submit(nx.gnm_random_graph(400, 4000, seed=1), time_limit=600)
    with pytest.raises(TimeoutError):
        client.wait(job.id, timeout=0.1)
    assert client.cancel(job.id).state == "cancelled"
    assert client.wait(client.retry(job.id, time_limit=0.05).id).counts["bounded"] == 1
    client.delete(job.id)
    with pytest.raises(ServiceError) as refusal:
        client.job(job.id)
    assert (refusal.value.status, refusal.value.code) == (404, "not_found")


def test_the_environment_gives_the_defaults(service, monkeypatch):
    monkeypatch.setenv("CYCLECUT_URL", service.url + "/")
    monkeypatch.setenv("CYCLECUT_TOKEN", service.token)
    with Client() as client:
        assert client.statistics(tag="none").total == 0
    with Client(token="wrong") as client, pytest.raises(ServiceError) as refusal:
        client.statistics()
    assert refusal.value.status == 401


def test_no_answer_is_an_error_without_a_status_or_a_secret():
    url = f"http://me:hunter2@127.0.0.1:{free_port()}"
    with Client(url) as client, pytest.raises(ServiceError) as failure:
        client.job(1)
    assert failure.value.status is None
    assert "hunter2" not in str(failure.value)


@pytest.mark.parametrize("url", ["localhost:8000", "ftp://127.0.0.1", "http://"])
def test_a_malformed_url_is_refused(url):
    with pytest.raises(ValueError, match="must look like"):
        Client(url)


def test_files_are_read_as_told(client, tmp_path):
    (tmp_path / "visits.csv").write_text('day,"who, then",what\n5,1,1\n5,1,2\n')
    job = client.submit_files(tmp_path / "visits.csv", columns=("who, then", 3), two_mode=True)
    (result,) = client.results(job=client.wait(job.id).id)
    assert (result.vertices, result.edges) == (3, 2)


def test_answers_that_an_earlier_release_pickled_still_open():
    """Such a pickle holds the values of the fields that there were, in their order."""
    for kind, released_fields in ((Job, 12), (JobOptions, 3), (Result, 16), (StoredResult, 18)):
        answer = object.__new__(kind)
        answer.__setstate__(list(range(released_fields)))
        assert pickle.loads(pickle.dumps(answer)) == answer
    assert (answer.analyses, answer.certified, answer.id, answer.job) == (15, None, 16, 17)
    assert answer.reused_from is None


def test_directed_graphs_travel_with_their_arcs_or_with_a_warning(client):
    pair = nx.DiGraph([("app", "lib"), ("lib", "app"), ("lib", "util")])

    def solved(graph, **settings):
        job = client.wait(client.submit(graph, **settings).id)
        (result,) = client.results(job=job.id)
        assert job.options.directed == result.directed == bool(settings.get("directed"))
        return result

    directed = solved(pair, directed=True)
    assert (directed.fvs_size, directed.edges, directed.warnings) == (1, 3, [])
    assert list(client.lookup(pair, directed=True, job=directed.job)) == [directed]
    assert list(client.lookup(pair.reverse(), directed=True, job=directed.job)) == []
    assert "two arcs" in solved(nx.Graph(pair), directed=True).warnings[0]
    with pytest.warns(UserWarning, match="directed=True") as caught:
        unasked = solved(pair)
        assert list(client.lookup(pair, job=unasked.job)) == [unasked]
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert unasked.fvs == [] and "--directed" in unasked.warnings[0]
    assert client.statistics(job=unasked.job).read_as_undirected == 1
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert solved(pair, directed=False).warnings == []


def test_any_label_can_be_kept_and_comes_back_as_it_was_sent(client):
    ring = [(0, 1), (0.5, "a"), 7, 1e-7]
    G = nx.cycle_graph(ring)

    def solved(**settings):
        job = client.wait(client.submit(G, **settings).id)
        (result,) = client.results(job=job.id, certificates=True)
        assert job.counts["infeasible"] == (result.fvs is None) and result.warnings == []
        return result

    blocked = solved(keep=G)
    assert set(blocked.cycle) == set(G) and blocked.constraints == {"keep": ring, "delete": []}
    assert solved(delete=7).fvs == [7]
    optima, listing = solved(keep=ring[2:], analyses=["optima", "sets"]).analyses.values()
    assert (optima["never"], dict(optima["shares"])) == (ring[2:], dict.fromkeys(ring[:2], 0.5))
    assert {label for (label,) in listing["sets"]} == set(ring[:2])
    with pytest.raises(ServiceError, match="both kept and deleted"):
        solved(keep=[7], delete=[7])
    with pytest.raises(ValueError, match="empty"):
        solved(keep=[""])


def test_other_kinds_of_graph_are_sent_alone_or_together(client):
    edges = [("a", "b"), ("b", "c"), ("c", "a")]
    frame = pd.DataFrame(edges, columns=["source", "target"])
    weights = {"a": 3, "b": 0.5, "c": 2}

    def solved(graphs, **settings):
        job = client.wait(client.submit(graphs, **settings).id)
        return list(client.results(job=job.id, certificates=True))

    (result,) = solved(iter(edges), weight=weights)
    assert result.fvs == ["b"] and verify(frame, result, weights)
    assert "pass that as weight" in str(verify(frame, result))
    assert [each.id for each in client.lookup(frame, weight=weights)] == [result.id]
    table = to_dataframe(solved({"list": edges, "frame": frame}))
    assert (table.name.tolist(), table.fvs_size.tolist()) == (["list", "frame"], [1, 1])
    with pytest.warns(UserWarning, match="read as an adjacency matrix") as caught:
        (result,) = solved(1 - np.eye(3))
    assert (result.edges, result.assumed, result.warnings) == (3, True, [str(caught[0].message)])
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="directed=True"):
        assert "--directed" in solved([*edges, ("b", "a")])[0].warnings[0]
    with pytest.raises(TypeError, match="submit_files"):
        client.submit("edges.csv")


def test_arc_sets_come_back_as_pairs_of_the_graphs_own_labels(client):
    G = nx.MultiDiGraph()
    G.add_weighted_edges_from([((0, 1), "b", 2), ("b", 0.5, 0.1), ("b", 0.5, 0.2)], "cost")
    G.add_edge(0.5, (0, 1), cost=3)
    for keep, fas in ((), ("b", 0.5)), ([("b", 0.5)], ((0, 1), "b")):
        job = client.submit(G, weight="cost", arcs=True, keep=keep, analyses=["explain"])
        (result,) = client.results(job=client.wait(job.id).id, certificates=True)
        assert (result.fas, result.analyses["explain"]["cycles"][0][0]) == ([fas], fas)
        assert result.fas_weight == (2 if keep else Decimal("0.3"))
        assert "minimality" in verify(G, result, "cost").proved
    assert result.id in [each.id for each in client.lookup(G, weight="cost", arcs=True)]


def test_long_lists_and_weights_reach_the_service(client):
    light = Decimal("0.10000000000000000001")
    weights = {"a": light, "b, c": 5, 7: 5}
    keep = [7, *(f"absent {k}" for k in range(10_000))]
    job = client.submit(nx.cycle_graph(weights), vertex_weights=weights, keep=keep)
    (result,) = client.results(job=client.wait(job.id).id)
    assert (result.fvs, result.vertex_weights) == (["a"], list(weights.items()))
    assert (len(job.options.keep), job.options.vertex_weights[1]) == (10_001, ("b, c", "5"))
    client.delete(job.id)
