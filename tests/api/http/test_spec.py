"""The OpenAPI description against the service's real answers, and the page that shows it."""

import os
import re

import networkx as nx
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.specs.openapi.checks import positive_data_acceptance

from tests.api.harness import SQUARE, graph6, open_api

EXAMPLES = int(os.environ.get("CYCLECUT_TEST_API_EXAMPLES", 5))  # for each route and mode
TOKEN = "token"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.mark.parametrize("mode", schemathesis.GenerationMode)
def test_generated_requests_get_the_answers_described(tmp_path, mode):
    with open_api(f"sqlite:///{tmp_path}/cyclecut.db", tmp_path, token=TOKEN) as api:
        api.headers.update(BEARER)
        api.finish(api.upload(graph6(nx.cycle_graph(4), nx.cycle_graph(5)) + b"bad line\n"))
        config = schemathesis.Config.from_dict({"generation": {"with-security-parameters": False}})
        description = schemathesis.openapi.from_asgi(
            "/openapi.json", api.app, headers=BEARER, config=config
        )
        operations = [found.ok() for found in description.get_all_operations()]
        assert len(operations) > 20
        for operation in sorted(operations, key=lambda operation: operation.method == "delete"):
            takes_input = operation.body or any(True for _ in operation.iter_parameters())
            if takes_input or mode.is_positive:
                exercise(operation, mode)


def exercise(operation, mode):
    # A request can fit the schema and still be refused: a cursor, a path or a cron expression.
    excluded = [positive_data_acceptance]
    if operation.path == "/healthz":  # it says 503, as there is no broker here
        excluded.append(schemathesis.checks.not_a_server_error)

    @given(operation.as_strategy(generation_mode=mode))
    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    def check(case):
        case.call_and_validate(headers=BEARER, excluded_checks=excluded)

    check()


def test_stored_results_fit_the_description(sqlite_api):
    """Generated ids do not hit a result."""
    description = schemathesis.openapi.from_dict(sqlite_api.read("/openapi.json"))
    weighted = SQUARE | {"nodes": [{"id": "a", "weight": 0.5}]}
    *solved, _ = sqlite_api.solve(weighted, {"edges": [[1, 1]]}, 7, analysis=["separators"])
    requests = [("/v1/results", 0, {"certificates": True}), ("/v1/stats", 0, {})]
    for result in solved:
        for suffix in ("", "/certificate", "/proof", "/graph", "/reading"):
            requests.append(("/v1/results/{result_id}" + suffix, result["id"], {}))
    for path, result_id, query in requests:
        response = sqlite_api.get(path.format(result_id=result_id), params=query)
        assert response.status_code == 200
        description[path]["GET"].validate_response(response)


def test_every_field_of_a_certificate_is_described(sqlite_api):
    schemas = sqlite_api.read("/openapi.json")["components"]["schemas"]
    given = nx.ladder_graph(8), nx.gnm_random_graph(30, 90, seed=1)
    results = sqlite_api.finish(sqlite_api.upload(graph6(*given)))
    order, cycle = (sqlite_api.read(f"/v1/results/{each['id']}/certificate") for each in results)
    assert {"proof", "vertices"} <= cycle.keys() <= schemas["CycleCertificate"]["properties"].keys()
    assert {"bounds"} <= order.keys() <= schemas["OrderCertificate"]["properties"].keys()


def test_the_docs_page_needs_no_other_host(sqlite_api):
    page = sqlite_api.get("/docs")
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page.text)
    assert len(links) >= 3
    assert all("//" not in link and sqlite_api.get(f"/{link}").is_success for link in links)
    assert page.headers["content-security-policy"].startswith("default-src 'self'")
