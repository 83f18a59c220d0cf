"""Constraints in the forms, and the roles, the sets and a kept cycle in a result."""

import networkx as nx
from playwright.sync_api import expect

from tests.api.page.visitor import as_json


def test_the_form_sets_constraints_and_the_result_shows_roles_and_sets(visitor, page):
    G = nx.cycle_graph(["Smith, J.", "b", "c", "d"])
    G.add_edge("d", "tail")
    page.goto("/")
    page.get_by_text("Options", exact=True).click()
    page.get_by_role("checkbox", name="optima").check()
    page.get_by_role("checkbox", name="sets").check()
    page.get_by_label("Most sets to list").fill("1")
    page.get_by_role("textbox", name="Keep").fill("Smith, J.\nb\n")
    page.get_by_role("textbox", name="Delete").fill("tail")
    visitor.drop({"roles.json": as_json(G.edges)})
    expect(visitor.panel("Progress")).to_contain_text("keep “Smith, J.” “b”, delete “tail”")
    expect(visitor.panel("Results")).to_contain_text("under constraints")
    visitor.panel("Results").get_by_role("link", name="roles.json").click()

    always = "tail (must be deleted; in every minimum set)"
    assert visitor.marked("[data-role=always]") == {always}
    sometimes = {f"{v} (in 50% of the minimum sets)" for v in "cd"}
    assert visitor.marked("[data-role=sometimes]") == sometimes
    assert len(visitor.marked("[data-role=never]")) == 2
    assert len(visitor.marked(".deleted")) == 2
    expect(page.locator(".matrix [data-role=sometimes]")).to_have_count(2)
    expect(page.locator(".heading")).to_contain_text("under constraints")
    expect(visitor.panel("Minimum sets")).to_contain_text("2 minimum sets")
    expect(visitor.panel("List of minimum sets")).to_contain_text("1 set; the list is not complete")


def test_a_huge_count_is_shortened_and_a_long_list_comes_in_parts(visitor):
    ladder = as_json(nx.ladder_graph(120).edges)
    visitor.open_result(ladder, analysis=["optima", "sets"], max_sets=150)
    expect(visitor.panel("Answer")).to_contain_text("about 7.0 × 10¹⁹")
    listing = visitor.panel("List of minimum sets")
    expect(listing.locator(".sets li")).to_have_count(100)
    visitor.panel("List of minimum sets").get_by_role("button", name="Show more").click()
    expect(listing.locator(".sets li")).to_have_count(150)


def test_an_infeasible_result_shows_its_kept_cycle(visitor, page):
    arcs = as_json(["ab", "bc", "ca", "cd", "dc"])
    result = visitor.open_result(arcs, directed=True, keep=list("abc"))
    assert visitor.marked(".on-cycle") == {f"{v} (must be kept)" for v in "abc"}
    expect(visitor.panel("Answer")).to_contain_text("holds a directed cycle")
    expect(visitor.panel("Kept cycle").locator("li")).to_have_text(result["cycle"])
    page.goto(f"/#/jobs/{result['job']}?status=infeasible")
    expect(visitor.panel("Progress")).to_contain_text("1 infeasible")
    expect(visitor.panel("Results").locator(".badge")).to_have_text(["infeasible"])
    expect(visitor.panel("Results")).to_contain_text(f"Kept cycle: {', '.join(result['cycle'])}")
