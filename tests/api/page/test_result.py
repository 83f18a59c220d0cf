"""One result: its drawing, its matrix and its downloads, for any size and any labels."""

import json
import re
from itertools import combinations

import networkx as nx
import pytest
from playwright.sync_api import expect

from cyclecut.output.drawing.text import FONTS
from cyclecut.solver import verify
from tests.api.page.visitor import as_json
from tests.output.drawing.figures import overlap

MARKUP = [
    "<img src=x onerror=alert(1)>",
    "</text><script>alert(2)</script>",
    '"><svg onload=alert(3)>',
    "&lt;b&gt;",
]


def test_the_matrix_is_the_graph_in_the_order_of_a_certificate_that_verifies(visitor, page):
    G = nx.ladder_graph(5)
    result = visitor.open_result(as_json(G.edges))
    certificate = json.loads(visitor.download("Certificate"))
    assert "minimality" in verify(G, {**result, "certificate": certificate}).proved
    assert visitor.marked(".deleted") == set(map(str, result["fvs"]))

    rows, columns = certificate["rows"], certificate["columns"]
    expect(page.locator(".matrix .row")).to_have_text(list(map(str, rows)))
    expect(page.locator(".matrix .column")).to_have_text(list(map(str, columns)))
    cell = float(page.locator(".matrix .ground").get_attribute("width")) / len(columns)
    shapes = "".join(path.get_attribute("d") for path in page.locator(".matrix .entries").all())
    entries = [
        (rows[int(float(y) / cell)], columns[int(float(x) / cell)])
        for x, y in re.findall(r"M([\d.]+),([\d.]+)", shapes)
    ]
    assert nx.utils.edges_equal(entries, G.edges)
    assert len(nx.parse_graphml(visitor.download("GraphML")).edges) == len(G.edges)

    page.get_by_label("Remove the set").check()
    expect(page.locator(".vertex:visible")).to_have_count(len(G) - result["fvs_size"])


def test_a_graph_that_is_not_chordal_bipartite_shows_its_witness_on_request(visitor, page, service):
    G = nx.cycle_graph(6)
    nx.add_path(G, [0, "tail", "tip"])
    path = f"/v1/results/{visitor.open_result(as_json(G.edges))['id']}/drawing"
    assert visitor.marked(".on-cycle") == set()
    assert visitor.download("SVG") == service.http.get(path).text
    page.get_by_label("Why not chordal bipartite").check()
    expect(visitor.panel("Drawing")).to_contain_text("which the set breaks")
    assert visitor.marked(".on-cycle") == set("012345")
    assert visitor.download("SVG") == service.http.get(f"{path}?witness=true").text
    assert len(visitor.marked(".deleted")) == 1
    expect(visitor.panel("Answer")).to_contain_text("no: an induced cycle of 6")
    expect(visitor.panel("Answer")).to_contain_text("the certificate proves the set minimum")
    expect(visitor.panel("Ordered matrix")).to_have_count(0)


@pytest.mark.parametrize("font", [FONTS, "'DejaVu Sans', sans-serif"], ids=["named", "fallback"])
def test_labels_keep_apart_in_a_real_font_and_the_drawing_zooms(visitor, page, font):
    parts = [nx.ladder_graph(12), nx.star_graph(6), nx.empty_graph(3), nx.complete_graph(5)]
    names = ["Illicium lilliputii", "MAMMAMW", "Bombus hortorum", "Épervière orangée", "x"]
    G = nx.relabel_nodes(nx.disjoint_union_all(parts), lambda v: f"{names[v % 5]} {v}")
    visitor.open_result(as_json(G.edges, nodes=[{"id": v} for v in G]))
    assert visitor.marked("") == set(G)
    page.locator("svg.drawing").evaluate("(it, font) => it.setAttribute('font-family', font)", font)
    boxes = page.locator(".drawing text").evaluate_all(
        "all => all.map(it => it.getBoundingClientRect()).map(it => "
        "[it.left, it.top + it.height / 8, it.right, it.bottom - it.height / 8])"
    )
    assert not any(overlap(*pair) for pair in combinations(boxes, 2))
    frame = page.locator(".frame").bounding_box()
    assert all(frame["x"] < box[0] < box[2] < frame["x"] + frame["width"] for box in boxes)

    width = page.locator("svg.drawing").bounding_box()["width"]
    visitor.button("Zoom in").click()
    assert page.locator("svg.drawing").bounding_box()["width"] == pytest.approx(2 * width, abs=1)


def test_the_drawing_follows_the_dark_setting(visitor, page):
    def colour(selector, part):
        return page.locator(selector).first.evaluate(f"it => getComputedStyle(it).{part}")

    page.emulate_media(color_scheme="dark")
    visitor.open_result(as_json(nx.cycle_graph(4).edges))
    assert colour(".drawing .paper", "fill") == colour(".panel", "backgroundColor")
    assert colour(".drawing .vertex:not(.deleted) .name", "fill") == colour("body", "color")


def test_the_empty_graph_has_nothing_to_draw(visitor):
    visitor.open_result("?\n", "empty.g6")
    expect(visitor.panel("Drawing")).to_contain_text("The graph has no vertices")


def test_markup_in_labels_and_names_stays_text(visitor, page):
    text = as_json(nx.cycle_graph(MARKUP).edges, graph={"name": MARKUP[0]})
    injected = page.locator("main :is(img, script, b, [onload], [onerror])")
    visitor.open_result(text, "<b>.json", name=MARKUP[1], tag=MARKUP[2], analysis="separators")
    assert visitor.marked("") == set(MARKUP)
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP[0])
    expect(visitor.panel("Answer")).to_contain_text("<b>.json")
    expect(injected).to_have_count(0)

    visitor.link(MARKUP[1]).click()
    expect(visitor.panel("Results").get_by_role("link", name=MARKUP[0])).to_be_visible()
    expect(injected).to_have_count(0)
    page.goto("/#/")
    expect(page.get_by_role("row", name=MARKUP[1])).to_contain_text(MARKUP[2])
    expect(injected).to_have_count(0)


def test_labels_and_weights_are_not_rounded_or_merged(visitor):
    cheap, dear, weight = 2**53 + 1, 2**53, "0.12345678901234567891"
    nodes = [{"id": v, "weight": "?" if v == cheap else 5} for v in (cheap, dear, 7, "__proto__")]
    G = nx.cycle_graph([node["id"] for node in nodes])
    visitor.open_result(as_json(G.edges, nodes=nodes).replace('"?"', weight))
    assert visitor.marked(".deleted") == {f"{cheap} (weight {weight})"}
    assert len(visitor.marked("")) == 4
    expect(visitor.panel("Answer")).to_contain_text(weight)


def test_the_largest_drawing_and_beyond_it_a_summary(visitor, page):
    visitor.open_result(as_json(nx.ladder_graph(1000).edges))
    assert len(visitor.marked("")) == 2000

    asked = []
    visitor.expected_refusals.add("409")
    page.on("request", lambda request: asked.append(request.url))
    result = visitor.open_result(as_json(nx.ladder_graph(10_000).edges))
    expect(visitor.panel("Drawing")).to_contain_text("20,000 vertices and 29,998 edges lie on")
    expect(visitor.panel("Ordered matrix")).to_contain_text("Too large to show")
    expect(visitor.panel("Feedback vertex set")).to_contain_text(f"of {result['fvs_size']:,}")
    expect(visitor.link("Certificate")).to_be_visible()
    assert page.locator("main *").count() < 1000
    assert not [url for url in asked if re.search("/graph|/certificate", url)]


def test_the_result_says_how_its_file_was_read_and_the_form_can_steer_that(visitor, page):
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Columns").fill("<b>who</b>,what")
    page.get_by_label("Two-mode").check()
    visitor.drop({"visits.csv": "when,<b>who</b>,what\n9,1,1\n9,1,2\n"})
    visitor.link("visits.csv").last.click()
    answer = visitor.panel("Answer")
    expect(answer).to_contain_text("Vertices3")
    expect(answer).to_contain_text("Read asedgelist, since an option says so")
    expect(answer).to_contain_text("Columns<b>who</b> and what")
    expect(answer).to_contain_text("Left outthe other columns ('when')")


def test_directions_are_warned_of_until_they_are_asked_for_and_then_drawn(visitor, page):
    files = {"net.dot": "digraph { a -> b -> c -> a; c -> d -> c; e -> e -> a }"}
    page.goto("/")
    visitor.drop(files)
    warning = page.get_by_role("alert").filter(has_text="solved as undirected")
    expect(warning).to_contain_text("the option “Directed”")
    visitor.link("net.dot").click()
    expect(visitor.panel("Answer")).to_contain_text("Edges")
    expect(warning).to_be_visible()

    page.goto("/")
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Directed", exact=True).check()
    visitor.drop(files)
    expect(visitor.panel("Progress")).to_contain_text("directed")
    visitor.link("net.dot").click()
    assert visitor.marked(".deleted") == {"c", "e"}
    expect(visitor.panel("Answer")).to_contain_text("no directed cycle")
    expect(warning).to_have_count(0)

    def shapes(selector):
        return "".join(path.get_attribute("d") for path in page.locator(selector).all())

    heads = re.findall(r"M([\d.]+),([\d.]+)", shapes(".drawing .heads"))
    assert len(set(heads)) == 7
    expect(page.locator(".matrix .row")).to_have_text(list("adbce"))
    cell = float(page.locator(".matrix .ground").get_attribute("width")) / 5
    corners = re.findall(r"M([\d.]+),([\d.]+)", shapes(".matrix .entries"))
    entries = {"".join("adbce"[int(float(at) / cell)] for at in (y, x)) for x, y in corners}
    assert entries == {"ab", "bc", "ca", "cd", "dc", "ee", "ea"}


def test_the_mark_of_an_assumed_result_leads_to_the_field_that_settles_it(visitor, page):
    files = {"symmetric.txt": "0 1 1\n1 0 1\n1 1 0\n", "plain.g6": "Bw\n"}
    page.goto("/")
    visitor.drop(files)
    expect(page.locator("td.status")).to_have_text(["optimalassumed", "optimal"])
    expect(page.locator("td.status [data-tone=optimal]")).to_have_count(1)
    page.goto("/#/")
    page.get_by_role("row", name="symmetric.txt and").get_by_role("link", name="1 assumed").click()
    expect(page.locator("td.status")).to_have_text(["optimalassumed"])
    visitor.link("assumed").click()
    warnings = visitor.panel("Warnings")
    expect(warnings).to_contain_text("use “Format: biadjacency”")
    expect(warnings.get_by_role("listitem")).to_have_text(["0 — 1", "0 — 2", "1 — 2"])
    visitor.button("Submit again with “Format: biadjacency”").click()
    expect(page.get_by_label("Format")).to_be_focused()
    visitor.drop({"symmetric.txt": files["symmetric.txt"]})
    expect(visitor.panel("Progress")).to_contain_text(re.compile("1 optimal.*biadjacency"))
    expect(page.locator(".caution")).to_have_count(0)
    visitor.open_result("1,a,b\n2,b,c\n3,c,a\n", "numbered.csv")
    visitor.button("Submit again with “Format: edgelist” and “Columns: 2,3”").click()
    visitor.drop({"numbered.csv": "1,a,b\n2,b,c\n3,c,a\n"})
    expect(visitor.panel("Progress")).to_contain_text(re.compile("1 optimal.*edgelist.*2,3"))
    expect(page.locator(".caution")).to_have_count(0)
    visitor.open_result("1 1 0\n0 1 1\n1 0 1\n", "𝔞mbiguous.txt")
    expect(page.get_by_text("𝔞mbiguous.txt, line 1")).to_contain_text("use “Format: adjacency”")
