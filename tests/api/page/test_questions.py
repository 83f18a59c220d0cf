"""Conditions, the plot, the tables, and a job that stores only some results."""

import networkx as nx
from playwright.sync_api import expect

from tests.api.harness import graph6

GRAPHS = graph6(*map(nx.cycle_graph, (4, 5, 5)), *map(nx.complete_graph, (4, 5, 6))).decode()


def test_a_condition_and_a_dot_choose_graphs_and_the_counts_follow(visitor, page):
    page.goto(f"/#/jobs/{visitor.solved(GRAPHS, 'graphs.g6')}")
    rows = visitor.panel("Results").locator("tbody tr")
    expect(rows).to_have_count(6)
    visitor.expected_refusals.add("422")
    page.get_by_label("Where").fill("fvs_size > vertex / 3")
    expect(page.get_by_role("alert")).to_contain_text("did you mean vertices?")
    page.get_by_label("Where").fill("fvs_size > vertices / 2")
    expect(rows).to_have_count(2)
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(visitor.panel("Counts").locator("tbody tr")).to_have_text(["51331", "61441"])
    assert visitor.download("Table as CSV").splitlines()[1:] == ["5,1,3,3,1,0", "6,1,4,4,1,0"]

    visitor.button("Clear filters").click()
    page.get_by_label("Horizontal axis").select_option("edges")
    dot = visitor.button("5 edges, FVS size 1: 2 graphs")
    dot.click()
    expect(rows).to_have_count(2)
    expect(rows.first).to_be_in_viewport()
    expect(dot).to_have_attribute("aria-pressed", "true")
    dot.click()
    expect(rows).to_have_count(6)

    page.get_by_label("Largest within").select_option("vertices")
    page.get_by_label("Largest", exact=True).check()
    expect(rows).to_have_count(3)
    page.get_by_label("Set contains").fill("5")
    page.get_by_label("Count by").select_option("vertex")
    expect(visitor.panel("Counts").locator("tbody tr").last).to_have_text("51100%")


def test_a_job_that_stores_some_results_says_so(visitor, page):
    job = visitor.solved(GRAPHS, "graphs.g6", store_where="girth == 3")
    page.goto(f"/#/jobs/{job}")
    results = visitor.panel("Results")
    expect(results.get_by_role("status")).to_have_text("3 stored of 6 results")
    expect(results).to_contain_text(f"left out: 3 results of job {job}.")
    visitor.button("FVS size 1: 3 graphs").click()
    expect(results.get_by_role("status")).to_have_text("0 stored of 3 results")
    visitor.button("Clear filters").click()
    results.locator("td.name a").first.click()
    expect(visitor.panel("Answer")).to_contain_text("Girth3")
