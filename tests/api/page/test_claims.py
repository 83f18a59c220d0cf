"""What the page says of a job or a schedule holds, also while that changes."""

import sqlite3
from contextlib import closing

import networkx as nx
import pytest
from playwright.sync_api import expect

from tests.api.harness import graph6
from tests.support.service import Service, cyclecut


@pytest.fixture(scope="module")
def idle(browser, tmp_path_factory):
    """It has no worker."""
    with Service(tmp_path_factory.mktemp("idle"), workers=0, CYCLECUT_SETTLE_SECONDS=0) as service:
        yield service


def test_a_retry_shows_what_is_left_and_what_a_delete_would_take(visit, idle):
    graphs = graph6(nx.cycle_graph(4), *(nx.random_regular_graph(6, 70, n) for n in range(8)))
    arguments = ("run", "-", "--time-limit", 0.001, "--workers", 1, "--name", "nine")
    cyclecut(idle.environment, *arguments, input=graphs.decode(), check=True)
    (job,) = idle.http.get("/v1/jobs", params={"name": "nine"}).json()["items"]
    assert idle.http.post(f"/v1/jobs/{job['id']}/retry").json()["completed"] == 1
    visitor = visit(idle)
    visitor.page.goto(f"/#/jobs/{job['id']}")
    expect(visitor.panel("Progress")).to_contain_text("1 of 9")
    filled = visitor.page.get_by_role("progressbar").evaluate(
        "bar => [...bar.children].reduce((sum, it) => sum + it.offsetWidth, 0) / bar.offsetWidth"
    )
    assert filled == pytest.approx(1 / 9, abs=0.01)
    visitor.button("Delete").click()
    expect(visitor.page.get_by_role("dialog")).to_contain_text("9 results")


def test_a_paused_job_has_its_own_state_in_the_list_and_its_pause_is_not_timed(visit, idle):
    paused, _ = (idle.submit(b"Cr", name=name)["id"] for name in ("resting", "waiting"))
    idle.http.post(f"/v1/jobs/{paused}/pause")
    visitor = visit(idle)
    page = visitor.page
    page.goto("/")
    for state, shown, hidden in ("paused", "resting", "waiting"), ("queued", "waiting", "resting"):
        page.get_by_label("State").select_option(state)
        expect(visitor.link(hidden)).to_have_count(0)
        expect(visitor.link(shown)).to_be_visible()

    with closing(sqlite3.connect(idle.home / "cyclecut.db", timeout=60)) as database, database:
        earlier = "created_at = created_at - 7200, queued_at = queued_at - 3600"
        database.execute(f"UPDATE jobs SET {earlier} WHERE id = ?", [paused])
    idle.http.post(f"/v1/jobs/{paused}/cancel")
    page.goto(f"/#/jobs/{paused}")
    expect(visitor.panel("Progress")).to_contain_text("Took1 h 0 min")


@pytest.mark.parametrize("kind", ["job", "schedule"])
def test_what_was_deleted_elsewhere_loses_its_buttons(visit, idle, kind):
    schedule = {"cron": "@yearly", "path": "none"}
    made = (
        idle.submit(b"Cr")
        if kind == "job"
        else idle.http.post("/v1/schedules", json=schedule).json()
    )
    visitor = visit(idle)
    visitor.expected_refusals.add("404")
    visitor.page.goto(f"/#/{kind}s/{made['id']}")
    visitor.button("Delete").click()
    idle.http.delete(f"/v1/{kind}s/{made['id']}")
    expect(visitor.page.get_by_text(f"This {kind} was deleted")).to_be_visible()
    expect(visitor.page.locator("main").get_by_role("button")).to_have_count(0)


def test_a_schedule_says_what_its_view_lacks(visit, idle):
    (idle.data_dir / "set.g6").write_text("Cr\n")
    path = idle.http.post("/v1/schedules", json={"cron": "@yearly", "path": "."}).headers[
        "location"
    ]
    job = idle.http.post(f"{path}/run").json()["job"]
    visitor = visit(idle)
    visitor.page.goto(path.replace("/v1", "/#"))
    note = visitor.panel("Settings").get_by_role("alert")
    expect(note).to_contain_text("a job has yet to solve")
    idle.http.post(f"/v1/jobs/{job}/cancel")
    idle.http.patch(path, json={"time_limit": 3})
    for words in "cancelled or deleted", "set.g6", "out of date":
        expect(note).to_contain_text(words)
    expect(visitor.panel("Results").locator(".caution")).to_have_text(["incomplete", "out of date"])
    visitor.button("Run now").click()
    expect(visitor.page.get_by_text("Submitted 1 file")).to_be_visible()


def test_an_export_has_the_selection_that_the_form_shows(visitor, page):
    job = visitor.solved("Cr\nC~\nBw\n", "three.g6")
    page.goto(f"/#/jobs/{job}")
    expect(visitor.link("graph6")).to_be_visible()
    page.route("**/v1/stats?*", lambda route: None)  # The new count never arrives.
    page.get_by_label("FVS size, min").fill("2")
    assert visitor.download("graph6") == "C~\n"
    page.unroute_all(behavior="ignoreErrors")
