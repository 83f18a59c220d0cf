"""Reaching the page: with the token, by keyboard and on a phone."""

import networkx as nx
from playwright.sync_api import expect

from tests.api.page.visitor import as_json


def test_the_token_opens_the_page_that_was_asked_for(visit, locked_service):
    visitor = visit(locked_service)
    page, token = visitor.page, locked_service.token
    visitor.expected_refusals.add("401")
    page.goto("/#/schedules")
    assert page.request.get("/page/main.js").status == 401
    page.get_by_label("Token").fill("a guess")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That is not the token.")
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")
    expect(page.get_by_text("No schedules yet")).to_be_visible()

    visitor.drop({"edge.txt": "a b\n"})
    expect(visitor.panel("Progress")).to_contain_text("0 of 1")
    kept = page.evaluate("JSON.stringify([localStorage, sessionStorage, location])")
    assert token not in kept + str(page.context.cookies())

    visitor.button("Sign out").click()
    expect(page.get_by_label("Token")).to_be_visible()
    assert page.request.get("/v1/jobs").status == 401


def test_a_sign_in_that_ran_out_is_asked_for_again(visit, locked_service):
    visitor = visit(locked_service)
    visitor.expected_refusals.add("401")
    visitor.sign_in()
    visitor.page.goto("/#/schedules")
    expect(visitor.page.get_by_text("No schedules yet")).to_be_visible()
    visitor.page.context.clear_cookies()
    visitor.page.evaluate("location.hash = '#/'")
    expect(visitor.page.get_by_label("Token")).to_be_visible()


def test_the_keyboard_alone_goes_from_a_file_to_its_certificate(visitor, page, tmp_path):
    def press(target):
        target.wait_for()
        for _ in range(60):
            page.keyboard.press("Tab")
            if target.evaluate("element => element.matches(':focus-visible')"):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {target}")

    file = tmp_path / "keys.txt"
    file.write_text("a b\nb c\nc d\nd a\n")
    page.goto("/")
    with page.expect_file_chooser() as chooser:
        press(visitor.button("Choose files"))
    chooser.value.set_files(file)

    press(visitor.button("Delete"))
    expect(visitor.button("Go back")).to_be_focused()
    page.keyboard.press("Escape")
    expect(visitor.button("Delete")).to_be_focused()
    press(visitor.button("FVS size 1: 1 graph"))
    expect(page.get_by_label("FVS size, min")).to_have_value("1")
    press(visitor.link("keys.txt"))
    with page.expect_download():
        press(visitor.link("Certificate"))
    press(visitor.button("Zoom in"))
    expect(page.locator(".frame.zoomed")).to_be_visible()


def test_no_view_is_wider_than_a_small_phone(visit, service):
    visitor = visit(service, viewport={"width": 320, "height": 640}, color_scheme="dark")
    page, long = visitor.page, "unbroken" * 20

    def check_width_with(text):
        page.get_by_text(text).first.wait_for()
        # Tables scroll inside their panels when they must, but ordinary ones must not have to.
        wide = page.locator("html, .listing, dialog").evaluate_all(
            "all => all.filter(it => it.scrollWidth > it.clientWidth).map(it => it.outerHTML)"
        )
        assert wide == []

    G = nx.relabel_nodes(nx.ladder_graph(20), lambda v: f"{long}{v}")
    result = visitor.open_result(as_json(G.edges), f"{long}.json", name=long, tag=long[:90])
    check_width_with("Remove the set")
    page.goto(f"/#/jobs/{result['job']}")
    check_width_with(f"{long}.json")
    page.goto("/#/")
    page.get_by_text("Options").click()
    check_width_with(long)
    page.goto("/#/schedules")
    visitor.button("New schedule").click()
    check_width_with("Cron expression")


def test_the_files_are_revalidated_and_allow_no_other_source(service):
    answer = service.http.get("/page/main.js")
    assert answer.headers["content-type"].startswith("text/javascript")
    unchanged = service.http.get("/page/main.js", headers={"If-None-Match": answer.headers["etag"]})
    assert unchanged.status_code == 304
    assert service.http.get("/page/missing.js").status_code == 404
    policy = service.http.get("/").headers["content-security-policy"]
    assert policy.startswith("default-src 'none'; script-src 'self'; style-src 'self';")
