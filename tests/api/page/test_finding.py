"""Finding a graph, a vertex or a bar."""

import networkx as nx
from playwright.sync_api import expect

from tests.api.harness import graph6
from tests.api.page.visitor import as_json


def test_a_graph_is_found_by_what_the_table_shows_or_by_a_part_of_it(visitor, page):
    files = {
        "small.g6": "Cr\nC~\n",
        "Meadow_2019.edges": "a b\n",
        "many.jsonl": "\n".join([as_json(["ab"], name="Wet  heath"), as_json(["ab", "bc"])]),
    }
    page.goto("/")
    visitor.drop(files)
    links = visitor.panel("Results").locator("td.name a")
    expect(links).to_have_count(5)
    titles = links.all_inner_texts()
    for text, title in [*zip(titles, titles, strict=True), ("meadow", "Meadow_2019.edges")]:
        page.get_by_label("Search").fill(text)
        expect(links).to_have_text([title])
    expect(visitor.panel("Results").get_by_role("status")).to_have_text("1 result")


def test_a_long_list_of_roles_is_searched_and_shown_whole(visitor, page):
    edges = [(f"v{u}", f"v{v}") for u, v in nx.cycle_graph(450).edges]
    visitor.open_result(as_json([*edges, ("v0", "leaf")]), analysis="optima")
    panel = visitor.panel("Minimum sets")
    labels = panel.locator(".chips bdi")
    expect(labels).to_have_count(201)
    for count in 401, 451:
        panel.get_by_role("button", name="Show more").click()
        expect(labels).to_have_count(count)
    panel.get_by_label("Find a vertex").fill("V449")
    expect(labels).to_have_text(["v449"])


def test_every_bar_is_in_view_on_a_phone(visit, service):
    visitor = visit(service, viewport={"width": 360, "height": 740})
    rare = graph6(*(nx.complete_graph(size) for size in range(2, 72, 5)))
    job = visitor.solved((rare + graph6(nx.complete_graph(72)) * 5).decode(), "graphs.g6")
    visitor.page.goto(f"/#/jobs/{job}")
    bars = visitor.panel("Graphs by FVS size").get_by_role("button")
    expect(bars).to_have_count(15)
    bars.first.evaluate("bar => scrollBy(0, bar.getBoundingClientRect().top - 10)")
    for bar in bars.all():
        expect(bar).to_be_in_viewport(ratio=0.99)


def test_the_saved_drawing_is_the_one_that_was_chosen(visitor, page):
    tree = nx.relabel_nodes(nx.random_labeled_tree(300, seed=1), "Bombus hortorum {}".format)
    visitor.open_result(as_json(tree.edges))
    expect(visitor.panel("Drawing")).to_contain_text("room to label")
    assert "room to label" in visitor.download("SVG")
    page.get_by_label("Full size").check()
    assert "room to label" not in visitor.download("SVG")
