"""Arc sets, explanations, and the options that list vertices."""

import re

import networkx as nx
from playwright.sync_api import expect

from tests.api.page.visitor import as_json


def load(page, title, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_title(f"Fill in “{title}”").click()
    chooser.value.set_files({"name": "list.txt", "mimeType": "text/plain", "buffer": content})


def test_an_arc_job_is_submitted_charted_and_explained(visitor, page):
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Arc set", exact=True).check()
    page.get_by_label("explain", exact=True).check()
    page.get_by_label("Edge weight").fill("cost")
    page.get_by_role("textbox", name="Keep").fill("b->a")
    head = "source,target,cost\na,b,5\nb,a,1\n"
    visitor.drop({"one.csv": head, "two.csv": head + "b,c,1\nc,c,2\n"})
    rows = visitor.panel("Results").locator("tbody tr")
    expect(rows).to_have_count(2)
    expect(visitor.button("3 vertices, FAS size 2: 1 graph")).to_be_visible()
    page.get_by_label("Where").fill("edges > 0 or vertices > 0")
    visitor.button("FAS size 2: 1 graph").click()
    expect(rows).to_have_count(1)
    expect(visitor.panel("Counts").locator("tbody tr")).to_have_text(["31221"])
    assert not re.search("fvs", page.locator("main").inner_text(), re.IGNORECASE)

    visitor.link("two.csv").click()
    expect(visitor.panel("Answer")).to_contain_text(re.compile("2 arcs to delete.*Weight7"))
    expect(visitor.panel("Feedback arc set").locator("li")).to_have_text(["a → b", "c → c"])
    expect(visitor.panel("Constraints")).to_contain_text("1 arcb → a")
    expect(visitor.panel("Explanation")).to_contain_text("a → ba → b → a")
    expect(visitor.panel("Ordered matrix")).to_contain_text("arc of the set")
    page.get_by_label("Remove the set").check()
    expect(page.locator(".graph .arc").first).to_be_hidden()


def test_lists_come_from_files_and_a_large_graph_shows_its_cycles(visitor, page):
    G = nx.relabel_nodes(nx.star_graph(2500), "#{}".format)
    G.add_edges_from([("#1", "#2"), ("#3", "#3")])
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Ignore loops").check()
    page.get_by_label("explain", exact=True).check()
    load(
        page, "Choose from", "\n".join(["# leaves", *(f'"{v}"' for v in G)][::-1]).encode("utf-16")
    )
    load(page, "Vertex weights", b'gene,cost\n"#2",0.5\n')
    expect(page.locator("summary")).to_contain_text("and 2,496 more, weights for 1 vertex")
    page.get_by_role("textbox", name="Keep").fill("#0")
    visitor.drop({"star.json": as_json(G.edges)})
    visitor.panel("Results").get_by_role("link", name="star.json").click()
    assert visitor.marked(".deleted") == {"#2 (weight 0.5)"}
    expect(visitor.panel("Drawing")).to_contain_text("on cycles is drawn: 3 vertices")
    expect(visitor.panel("Changes to the graph")).to_contain_text(re.compile("#3.*#2: 0.5"))
    visitor.panel("Explanation").get_by_label("Find a vertex").fill("#2499")
    expect(visitor.panel("Explanation").locator("li")).to_have_text([re.compile("^2#2499 · ")])


def test_a_schedule_keeps_its_weights_through_an_edit(visitor, page, service):
    fields = {"cron": "@yearly", "path": "x", "vertex_weights": {"a, b": 2, "#c": 3}}
    path = service.http.post("/v1/schedules", json=fields).headers["location"]
    page.goto(path.replace("/v1", "/#"))
    visitor.button("Edit").click()
    weights = page.get_by_role("textbox", name="Vertex weights")
    weights.fill(f"{weights.input_value()}\nd e 0.5")
    visitor.confirm("Save")
    expect(visitor.panel("Settings")).to_contain_text("weights for 3 vertices")
    stored = service.http.get(path).json()["options"]["vertex_weights"]
    assert dict(stored) == {"a, b": "2", "#c": "3", "d e": "0.5"}
    page.close()
    service.http.delete(path)
