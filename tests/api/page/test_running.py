"""Steering jobs and schedules from the page, and the page behind a proxy."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from cyclecut.solver.progress import RunningGraph
from cyclecut.storage.database import Database
from cyclecut.storage.queue.chunks import claim_chunk, renew_lease
from tests.support.servers import wait_until
from tests.support.service import Service
from tests.support.surroundings import Nginx
from tests.support.terminal import at_a_terminal


@pytest.fixture(scope="module")
def own_service(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("running")
    with Service(
        folder, token="all", CYCLECUT_READ_TOKEN="look", CYCLECUT_SETTLE_SECONDS=0
    ) as service:
        yield service


def sign_in(visitor, address, token):
    visitor.expected_refusals.add("401")
    visitor.page.goto(address)
    visitor.page.get_by_label("Token").fill(token)
    visitor.button("Sign in").click()
    return visitor.page


def test_a_job_is_paused_and_given_a_priority(visit, locked_service):
    visitor = visit(locked_service)
    job = locked_service.submit(b"Cr\n")
    page = sign_in(visitor, f"/#/jobs/{job['id']}", locked_service.token)
    visitor.button("Pause").click()
    expect(page.locator(".heading .badge")).to_have_text("paused")
    visitor.button("Set priority").click()
    page.get_by_role("dialog").get_by_label("Priority").fill("-7")
    visitor.confirm("Save")
    expect(visitor.panel("Progress")).to_contain_text("Priority-7")
    visitor.button("Resume").click()
    expect(page.locator(".heading .badge")).to_have_text("queued")
    locked_service.http.delete(f"/v1/jobs/{job['id']}")


def test_a_slow_graph_is_shown_on_the_page_and_at_a_terminal(visit, locked_service, tmp_path):
    """The test does the worker's part, since a real search would take a core meanwhile."""
    visitor, job = visit(locked_service), locked_service.submit(b"Cr\n")["id"]
    figures = {"seconds": 12.0, "size": 1234, "weight": 20.5, "lower_bound": 17}
    graph = RunningGraph(id=1, source="graphs.g6", index=3, name=None, **figures)
    with Database(f"sqlite:///{locked_service.home}/cyclecut.db") as database:
        claim = claim_chunk(database, "test", 600, [job])
        renew_lease(database, claim, 600, graph)
        sign_in(visitor, f"/#/jobs/{job}", locked_service.token)
        cells = visitor.panel("Being solved").get_by_role("cell")
        expect(cells).to_have_text(["graphs.g6[3]", "12 s", "1,234", "20.5", "17"])

        settings = {"CYCLECUT_URL": locked_service.url, "CYCLECUT_TOKEN": locked_service.token}
        line = b"12 s: best FVS size 1234, weight 20.5, lower bound 17 (graphs.g6[3])"
        with at_a_terminal(tmp_path, "jobs", str(job), "--wait", **settings) as terminal:
            wait_until(lambda: line in terminal.read(), "the graph's line")
            assert terminal.ctrl_c() == b""

        renew_lease(database, claim, 600)
        expect(cells).to_have_count(0)
    visitor.page.close()
    locked_service.http.delete(f"/v1/jobs/{job}")


def test_a_schedule_is_edited_and_shows_its_current_results(visit, own_service):
    (own_service.data_dir / "set.g6").write_text("Cr\n")
    visitor = visit(own_service)
    page = sign_in(visitor, "/#/schedules", "all")
    visitor.button("New schedule").click()
    page.get_by_label("Files").fill("set.g6")
    page.get_by_label("Tags").fill("b, a")
    page.get_by_label("Priority").fill("4")
    page.get_by_label("Time limit").fill("2.5")
    page.get_by_label("separators").check()
    visitor.confirm("Create")
    visitor.button("Run now").click()
    expect(visitor.panel("Results").get_by_role("status")).to_have_text("1 result")

    before = own_service.http.get("/v1/schedules/1").json()
    assert (before["tags"], before["priority"]) == (["a", "b"], 4)
    visitor.button("Edit").click()
    page.get_by_label("Cron expression").fill("0 3 29 2 *")
    visitor.confirm("Save")
    expect(visitor.panel("Settings")).to_contain_text("0 3 29 2 *")
    after = own_service.http.get("/v1/schedules/1").json()
    assert {name for name in before if before[name] != after[name]} == {"cron", "next_run_at"}

    (own_service.data_dir / "set.g6").write_text("Cr\nC~\n")
    visitor.button("Run now").click()
    expect(visitor.panel("Results").get_by_role("status")).to_have_text("2 results")


def test_a_reader_is_offered_nothing_that_changes_things(visit, own_service):
    job = own_service.wait(own_service.submit(b"Cr\n", name="to read")["id"])
    visitor = visit(own_service)
    sign_in(visitor, "/", "look")
    expect(visitor.link(job["name"])).to_be_visible()
    expect(visitor.button("Choose files")).to_have_count(0)
    expect(visitor.button("Plants and pollinators")).to_have_count(0)
    visitor.link(job["name"]).click()
    expect(visitor.panel("Progress")).to_contain_text("a second")
    expect(visitor.button("Delete")).to_have_count(0)


@pytest.mark.parametrize("directives", [None, "proxy_set_header Host $host;"])
def test_the_page_and_the_api_docs_work_behind_nginx(visit, own_service, directives):
    with Nginx(own_service, directives) as nginx:
        visitor = visit(SimpleNamespace(url=nginx.url), ignore_https_errors=True)
        page = sign_in(visitor, f"{nginx.url}/", "all")
        expect(visitor.button("Choose files")).to_be_visible()
        visitor.drop({"square.g6": "Cr\n"})
        expect(visitor.panel("Progress")).to_contain_text("1 optimal")
        visitor.link("API").click()
        page.get_by_text("/v1/workers").click()
        visitor.button("Try it out").click()
        visitor.button("Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text("reaches_broker")
        page.close()
