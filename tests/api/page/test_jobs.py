"""Submitting, watching and controlling jobs, and looking through their results."""

import csv
import re
from collections import Counter

import networkx as nx
from playwright.sync_api import expect

from tests.api.page.visitor import as_json
from tests.support.servers import wait_until

BOWTIE = "hub a\na b\nb c\nc hub\nhub d\nd e\ne f\nf hub\n"


def test_from_dropping_a_file_to_seeing_its_drawing(visitor, page):
    page.goto("/")
    visitor.drop({"bowtie.txt": BOWTIE})
    expect(visitor.panel("Progress")).to_contain_text("1 optimal")
    visitor.panel("Results").get_by_role("link", name="bowtie.txt").click()
    expect(page.get_by_role("img", name="7 vertices and 8 edges")).to_be_visible()
    assert visitor.marked(".deleted") == {"hub"}
    assert visitor.marked("") == {"hub", *"abcdef"}
    expect(visitor.button("Sign out")).to_have_count(0)


def test_chosen_files_are_submitted_with_the_options(visitor, page, service):
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Name").fill("two files")
    page.get_by_label("Tags").fill("spring, field work,")
    page.get_by_label("Priority").fill("3")
    page.get_by_label("Time limit").fill("2.5")
    page.get_by_label("Memory limit").fill("1.5G")
    page.get_by_label("Only chordal bipartite").check()
    page.get_by_label("separators").check()
    texts = {"bowtie.txt": BOWTIE, "triangle.txt": "a b\nb c\nc a\n", "broken.json": '{"edges": ['}
    with page.expect_file_chooser() as chooser:
        visitor.button("Choose files").click()
    chooser.value.set_files(
        [{"name": name, "mimeType": "", "buffer": text.encode()} for name, text in texts.items()]
    )

    expect(visitor.panel("Progress")).to_contain_text("1 optimal1 skipped1 invalid")
    expect(page.get_by_text("2.5 s a graph, 1536 MiB a graph")).to_be_visible()
    job = service.http.get(f"/v1/jobs/{page.url.rsplit('/')[-1]}").json()
    assert (job["name"], job["priority"]) == ("two files", 3)
    assert set(job["tags"]) == {"spring", "field work"}
    options = {"time_limit": 2.5, "only_chordal_bipartite": True, "analyses": ["separators"]}
    untouched = {
        "directed": False,
        "keep": [],
        "delete": [],
        "max_sets": None,
        "invariants": False,
        "store_where": None,
        "arcs": False,
        "ignore_loops": False,
        "choose_from": [],
        "vertex_weights": [],
    }
    assert job["options"] == options | {"memory_limit": 1536 << 20} | untouched
    visitor.link("bowtie.txt").click()
    expect(visitor.panel("Analysis: separators")).to_contain_text('["hub"]')
    page.go_back()
    visitor.link("broken.json").click()
    expect(page.get_by_role("alert")).to_contain_text("broken.json")
    expect(visitor.link("Certificate")).to_have_count(0)


def test_a_dropped_folder_keeps_its_paths_and_leaves_its_litter(visitor, page, tmp_path):
    folder = tmp_path / "survey"
    (folder / "north").mkdir(parents=True)
    for name in ("north/one.txt", "two.txt", ".DS_Store"):
        (folder / name).write_text(BOWTIE)
    page.goto("/#/schedules")
    # Only a drag made by the browser itself carries a folder.
    browser = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(folder)], "dragOperationsMask": 1}

    def drag(*steps):
        for step in steps:
            browser.send("Input.dispatchDragEvent", {"type": step, "x": 9, "y": 300, "data": data})
        return page.locator("body.dragging").count()

    wait_until(lambda: drag("dragEnter", "dragOver"), "the page to notice the drag")
    drag("drop")
    expect(page.get_by_role("heading", level=1)).to_have_text("survey")
    expect(page.locator("tbody a")).to_have_text(["survey/north/one.txt", "survey/two.txt"])


def test_a_refused_upload_says_why(visitor, page):
    visitor.expected_refusals.add("422")
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Time limit").fill("0")
    visitor.drop({"bowtie.txt": BOWTIE})
    expect(page.get_by_role("alert")).to_contain_text("Nothing was submitted. Time limit")


def test_results_are_charted_filtered_paged_and_exported(visitor, page, service):
    graphs = [G for G in nx.graph_atlas_g()[1:] if len(G) <= 5]
    job = visitor.solved(b"".join(map(nx.to_graph6_bytes, graphs)).decode(), "atlas.g6")
    stored = service.http.get("/v1/results", params={"job": job}).json()["items"]
    sizes = Counter(result["fvs_size"] for result in stored)
    rows, matches = (
        visitor.panel("Results").locator("tbody tr"),
        visitor.panel("Results").get_by_role("status"),
    )
    page.goto(f"/#/jobs/{job}")

    expect(matches).to_have_text("52 results")
    expect(visitor.button("FVS size 3: 1 graph")).to_be_visible()
    visitor.button("Next").click()
    expect(rows.first).to_contain_text("atlas.g6[25]")
    rows.first.get_by_role("link").click()
    page.go_back()
    expect(rows.first).to_contain_text("atlas.g6[25]")
    visitor.button("Next").click()
    expect(rows).to_have_count(2)
    expect(visitor.button("Next")).to_be_disabled()

    visitor.button(f"FVS size 2: {sizes[2]} graphs").click()
    expect(rows).to_have_count(sizes[2])
    page.get_by_label("Vertices, max").fill("4")
    expect(matches).to_have_text("1 result")
    page.reload()
    expect(rows).to_have_count(1)
    (exported,) = csv.DictReader(visitor.download("CSV").removeprefix("\ufeff").splitlines())
    assert (exported["vertices"], exported["edges"]) == ("4", "6")
    assert visitor.download("graph6") == "C~\n"

    page.get_by_label("Chordal bipartite").select_option("Yes")
    expect(visitor.panel("Results")).to_contain_text("No result matches")
    visitor.button("Clear filters").click()
    page.get_by_label("Sort by").select_option("Largest set")
    expect(rows.first).to_contain_text("atlas.g6[51] D~{")


def test_the_largest_sets_are_one_choice_away_and_export_for_excel(visitor, page):
    job = visitor.solved("Bw\nC~\nCl\nD~?\n", "four.g6")
    page.goto(f"/#/jobs/{job}")
    visitor.panel("Results").locator("[name=largest]").check()
    expect(page.locator("tbody a")).to_have_text(["four.g6[1] C~", "four.g6[3] D~?"])
    page.reload()
    expect(visitor.panel("Results").get_by_role("status")).to_have_text("2 results")
    expect(visitor.button("FVS size 2: 2 graphs")).to_have_attribute("aria-pressed", "true")
    assert visitor.download("CSV").startswith("\ufeff")
    with page.expect_download() as download:
        visitor.link("Excel").click()
    assert download.value.suggested_filename.endswith(".xlsx")

    visitor.button("FVS size 1: 2 graphs").click()
    expect(page.locator("[name=largest]")).not_to_be_checked()
    visitor.link("four.g6[2] Cl").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("four.g6[2] Cl")
    expect(page.locator(".drawing .title")).to_have_text("four.g6[2] Cl")


def test_a_laptop_shows_eight_results_with_the_histogram_and_the_filters(visitor, page):
    page.set_viewport_size({"width": 1366, "height": 850})
    job = visitor.solved("Cl\nC~\n" * 15, "many.g6", tag="survey", time_limit=5)
    page.goto(f"/#/jobs/{job}")
    bar, clear = visitor.button("FVS size 2: 15 graphs"), visitor.button("Clear filters")
    for part in (bar, clear, visitor.panel("Results").locator("tbody tr").nth(7)):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_the_home_page_says_what_is_computed_and_its_examples_are_solved(visitor, page, service):
    examples = {
        "Plants and pollinators": [(17, False, 3)],
        "A directed network": [(12, True, 2)],
        "Eight small graphs": [
            (vertices, False, size)
            for vertices, size in zip(
                (4, 4, 5, 6, 6, 8, 8, 10), (1, 2, 1, 1, 2, 3, 3, 3), strict=True
            )
        ],
    }
    for title, expected in examples.items():
        page.goto("/#/")
        expect(page.get_by_text("whose removal leaves no cycle")).to_be_visible()
        visitor.button(title).click()
        expect(visitor.panel("Progress")).to_contain_text(f"{len(expected)} optimal")
        job = page.url.rsplit("/")[-1]
        results = service.http.get("/v1/results", params={"job": job}).json()["items"]
        assert [(it["vertices"], it["directed"], it["fvs_size"]) for it in results] == expected


def test_a_wide_range_of_sizes_is_charted_in_bins(visitor, page):
    loops = (as_json((v, v) for v in range(size)) for size in (3, 7, 9, 95))
    page.goto(f"/#/jobs/{visitor.solved(chr(10).join(loops), 'loops.jsonl')}")
    expect(visitor.button("FVS size 90 to 99: 1 graph")).to_be_visible()
    visitor.button("FVS size 0 to 9: 3 graphs").click()
    expect(visitor.panel("Results").locator("tbody tr")).to_have_count(3)


def test_a_job_is_cancelled_retried_and_deleted(visit, locked_service):
    visitor = visit(locked_service)
    page, http = visitor.page, locked_service.http
    job = locked_service.submit(BOWTIE.encode(), "waiting.txt")["id"]
    state = page.locator(".heading .badge")
    visitor.sign_in()
    page.goto(f"/#/jobs/{job}")
    expect(visitor.panel("Progress")).to_contain_text(re.compile("no .*worker", re.IGNORECASE))
    expect(visitor.panel("Results")).to_contain_text("No results yet")

    visitor.button("Cancel").click()
    expect(state).to_have_text("cancelled")
    visitor.button("Retry").click()
    page.get_by_label("Time limit").fill("30")
    visitor.confirm("Retry")
    expect(state).to_have_text("queued")
    assert http.get(f"/v1/jobs/{job}").json()["options"]["time_limit"] == 30

    visitor.expected_refusals.add("404")  # a look at the job may cross its deletion
    visitor.button("Delete").click()
    visitor.confirm("Go back")
    assert http.get(f"/v1/jobs/{job}").status_code == 200
    visitor.button("Delete").click()
    visitor.confirm("Delete")
    expect(page.get_by_role("heading", level=1)).to_have_text("Jobs")
    page.goto(f"/#/jobs/{job}")
    expect(page.get_by_role("alert")).to_contain_text(f"job {job}")


def test_the_list_follows_jobs_through_an_outage_and_keeps_the_focus(visit, locked_service):
    visitor = visit(locked_service)
    page = visitor.page
    visitor.expected_refusals.add("net::ERR_INTERNET_DISCONNECTED")
    job = locked_service.submit(BOWTIE.encode(), "a.txt", name="watched")["id"]
    visitor.sign_in()
    page.goto("/")
    visitor.link("watched").focus()

    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    locked_service.submit(BOWTIE.encode(), "b.txt", name="newer")
    locked_service.http.post(f"/v1/jobs/{job}/cancel")
    page.context.set_offline(False)

    expect(page.get_by_role("row", name="watched")).to_contain_text("cancelled")
    expect(visitor.link("newer")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(visitor.link("watched")).to_be_focused()
