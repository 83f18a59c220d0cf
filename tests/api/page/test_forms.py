"""The forms, as someone who is new and makes mistakes meets them."""

import re

import pytest
from playwright.sync_api import expect

from tests.api.page.visitor import as_json

SQUARE = "a b\nb c\nc d\nd a\n"
SCREENS = [{"width": 1920, "height": 1080}, {"width": 375, "height": 667}]


@pytest.mark.parametrize("screen", SCREENS, ids=["desktop", "phone"])
def test_the_button_and_the_field_at_fault_are_in_view(visit, service, screen):
    visitor = visit(service, viewport=screen)
    visitor.expected_refusals |= {"422", "403"}
    page = visitor.page
    page.goto("/#/schedules")
    visitor.button("New schedule").click()
    expect(visitor.button("Create")).to_be_in_viewport(ratio=1)
    page.get_by_label("Files").fill("in")
    for label, wrong, said in (
        ("Cron expression", "nightly", "five fields"),
        ("Time zone", "Mars", "unknown time zone"),
        ("Files", "../out", "outside the data folder"),
        ("Memory limit", "900G", "at most 2 GiB"),
        ("Memory limit", "much", "such as 500M"),
        ("Columns", "1", "two different columns"),
        ("Priority", "101", "100"),
    ):
        field = page.get_by_label(label)
        right = field.input_value()
        field.fill(wrong)
        page.get_by_label("Most sets").press("Enter")
        expect(page.get_by_role("alert")).to_have_text(re.compile(f"^{label}.*: .*{said}"))
        expect(page.get_by_role("alert")).to_be_in_viewport(ratio=0.9)
        expect(field).to_have_attribute("aria-invalid", "true")
        expect(field).to_be_focused()
        field.fill(right)
        expect(page.locator("[aria-invalid]")).to_have_count(0)


def test_a_path_says_what_it_matches(visitor, page, service):
    (service.data_dir / "arrivals").mkdir()
    (service.data_dir / "arrivals/a.g6").write_text("Cr")
    page.goto("/#/schedules")
    visitor.button("New schedule").click()
    page.get_by_label("Files").fill("arrivals/*")
    expect(page.get_by_role("dialog")).to_contain_text("It matches 1 file: arrivals/a.g6")
    page.get_by_label("Files").fill("arivals/*")
    hint = re.compile("No file matches this path yet.*arrivals/a.g6")
    expect(page.get_by_role("dialog")).to_contain_text(hint)
    visitor.confirm("Create")
    expect(visitor.panel("Settings")).to_contain_text(hint)
    page.close()
    service.http.delete(f"/v1/schedules/{page.url.rpartition('/')[2]}")


def test_the_options_explain_themselves_and_errors_name_them(visitor, page):
    visitor.expected_refusals.add("422")
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_label("Memory limit").fill("500M")
    expect(page.locator("summary")).to_contain_text("500M a graph")
    for analysis in page.get_by_role("group", name="Analyses").get_by_role("checkbox").all():
        expect(analysis).to_have_accessible_description(re.compile(r"(\w+ ){5}"))

    page.get_by_label("Directed", exact=True).check()
    page.get_by_label("Only chordal bipartite").check()
    page.get_by_text("Options").click()
    visitor.drop({"square.txt": SQUARE})
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("“Directed” and “Only chordal bipartite graphs” exclude")
    expect(alert).to_be_in_viewport()


def test_no_view_advises_a_flag_or_a_command(visit, visitor, page, locked_service):
    job = visitor.solved(as_json(["ab"], directed=True) + "\n[7]", "two.jsonl")
    page.goto(f"/#/jobs/{job}")
    expect(page.get_by_text("submit again with the option")).to_be_visible()
    texts = [page.locator("main").inner_text()]
    job = visitor.solved("0 1 1\n1 0 1\n1 1 0\n", "m.txt", strict=True)
    page.goto(f"/#/jobs/{job}")
    expect(visitor.panel("Results")).to_contain_text("“Format: adjacency")
    texts.append(page.locator("main").inner_text())

    waiting = visit(locked_service)
    waiting.sign_in()
    job = locked_service.submit(b"Cr")["id"]
    waiting.page.goto(f"/#/jobs/{job}")
    for words in "no worker is running", "paused until":
        expect(waiting.panel("Progress")).to_contain_text(words)
        texts.append(waiting.page.locator("main").inner_text())
        locked_service.http.post(f"/v1/jobs/{job}/pause")
    waiting.page.close()
    locked_service.http.delete(f"/v1/jobs/{job}")
    assert re.findall(r"--[a-z]+|`cyclecut", " ".join(texts)) == []


@pytest.mark.parametrize(
    ("keep", "remark", "kept"),
    [
        ("a \n \nb", "under constraints", ["a", "b"]),
        ("aa\nb", "under only some of your constraints", ["b"]),
        ("aa", "without your constraints", None),
    ],
)
def test_a_heading_claims_only_the_constraints_that_applied(visitor, page, keep, remark, kept):
    page.goto("/")
    page.get_by_text("Options").click()
    page.get_by_role("textbox", name="Keep").fill(keep)
    visitor.drop({"square.txt": SQUARE})
    expect(visitor.panel("Results")).to_contain_text(remark)
    visitor.panel("Results").get_by_role("link", name="square.txt").click()
    expect(page.locator(".heading")).to_contain_text(remark)
    result = visitor.service.http.get(f"/v1/results/{page.url.rpartition('/')[2]}").json()
    assert (result["constraints"] and result["constraints"]["keep"]) == kept


def test_two_people_edit_one_schedule(visit, service):
    made = service.http.post("/v1/schedules", json={"cron": "@yearly", "path": "x"})
    path = made.headers["location"]
    first, second, third = editors = [visit(service) for _ in range(3)]
    for editor in editors:
        editor.expected_refusals.add("412")
        editor.page.goto(path.replace("/v1", "/#"))
        editor.button("Edit").click()
    for editor, label, value in (first, "Priority", "5"), (second, "Time limit", "7"):
        editor.page.get_by_label(label).fill(value)
        editor.confirm("Save")
        expect(editor.page.get_by_role("dialog")).to_have_count(0)

    def stored():
        schedule = service.http.get(path).json()
        return schedule["priority"], schedule["options"]["time_limit"]

    assert stored() == (5, 7)
    third.page.get_by_label("Priority").fill("9")
    third.confirm("Save")
    expect(third.page.get_by_role("alert")).to_contain_text("changed this to 5")
    assert stored() == (5, 7)
    third.confirm("Save")
    expect(third.page.get_by_role("dialog")).to_have_count(0)
    assert stored() == (9, 7)
    for editor in editors:
        editor.page.close()
    service.http.delete(path)
