"""The page in a real Chromium, served on loopback by this process."""

from contextlib import contextmanager
from dataclasses import replace
from threading import Thread

import pytest
from playwright.sync_api import expect

import trauma_exp as te
from tests.reports.drawing.browser import chromium_page
from tests.reports.drawing.cases import calls_at, instance_of
from trauma_exp._problem.problem import Problem
from trauma_exp._reports.explore.explorer import Explorer
from trauma_exp._reports.explore.server import server_of

pytestmark = pytest.mark.slow

TOWNS = [[0, 0], [400, 0], [480, 0]]
NAMES = ["St. Mary's", "Hôpital de Tromsø", "St. Mary's"]
# About 4 pixels part the second from the third, and the last two share a spot.
HELIPORTS = [[0, 100], [200, 100], [202.5, 100], [300, 100], [300, 100]]


def days(*calls_by_town):
    calls = calls_at([town for town, n in zip(TOWNS, calls_by_town, strict=True) for _ in range(n)])
    instance = instance_of(calls, TOWNS, HELIPORTS, names=NAMES, planar=True)
    return replace(instance, problem=Problem(centers=1, helicopters=2))


@contextmanager
def serving(explorer, port=0):
    server = server_of(explorer, port)
    Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield server.port
    finally:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def browser_page():
    with chromium_page() as page:
        yield page


@pytest.fixture
def explorer(tmp_path):
    case = te.Case(name="towns", instance=days(1, 2, 5), holdout=days(6, 1, 1))
    return Explorer(case, te.Plan(["c0"], {"h0": 1, "h1": 1}), tmp_path)


@pytest.fixture
def page(browser_page, explorer):
    with serving(explorer) as port:
        browser_page.goto(f"http://127.0.0.1:{port}/")
        yield settled(browser_page)


def settled(page):
    page.wait_for_selector("body[data-drawn]")
    return page


def click_at(page, x_km, y_km):
    """Move the real mouse to a point of the map, as plotly itself places it, and click."""
    x, y = settled(page).evaluate(
        """([x, y]) => {
          const { xaxis, yaxis } = map._fullLayout, box = map.getBoundingClientRect();
          return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
        }""",
        [x_km, y_km],
    )
    page.mouse.move(x, y, steps=3)
    expect(page.locator("#map .hovertext")).to_be_visible()
    page.wait_for_timeout(350)  # or plotly takes it for the second half of a double click
    page.mouse.click(x, y)


def test_a_helicopter_moves_to_the_heliport_that_was_clicked(page):
    def move_from_the_first(to):
        click_at(page, *HELIPORTS[0])
        page.get_by_role("button", name="Move one").click()
        click_at(page, *to)

    move_from_the_first(HELIPORTS[2])
    expect(page.locator("#changes li")).to_contain_text(["move a helicopter from h0 to h2"])
    page.keyboard.press("Control+z")
    expect(page.locator("#changes li")).to_have_count(0)
    move_from_the_first(HELIPORTS[4])
    page.get_by_role("button", name="Move it here").nth(1).click()
    expect(page.locator("#changes li")).to_contain_text(["move a helicopter from h0 to h4"])


def test_sites_are_found_and_told_apart_and_notices_move_no_button(page):
    buttons = page.locator("#answer button")
    places = [button.bounding_box() for button in buttons.all()]
    page.locator("#find").fill("tromso  HOPITAL")
    expect(page.locator("#center-list label")).to_have_text([NAMES[1]])
    page.locator("#find").fill("marys st")
    expect(page.locator("#center-list label")).to_have_text(["St. Mary's (c0)", "St. Mary's (c2)"])
    page.get_by_label("St. Mary's (c2)").check()
    expect(page.locator("#unmet")).to_contain_text("opens 2 centers")
    expect(settled(page).locator("#map .textpoint text")).to_have_text(["×1", "×1"])
    page.get_by_label("St. Mary's (c0)").uncheck()  # one more layer comes before the heliports'
    expect(page.locator("#changes")).to_contain_text("in place of")
    expect(settled(page).locator("#map .textpoint text")).to_have_text(["×1", "×1"])
    page.evaluate("scrollTo(0, 0)")
    assert [button.bounding_box() for button in buttons.all()] == places


def test_the_best_change_says_that_the_held_out_figure_fell(page):
    page.locator("#best").click()
    expect(page.locator("#said.notice")).to_contain_text("fell from 75.0 to", timeout=120_000)


def test_a_double_click_saves_once_with_a_report(page, tmp_path):
    page.locator("#save").dblclick()
    expect(page.locator("#said")).to_contain_text("report.html", timeout=120_000)
    assert [file.parent.name for file in tmp_path.glob("explored/*/report.html")] == ["1"]


def test_work_outlives_a_reload_and_the_server_and_old_figures_do_not(browser_page, explorer):
    page, changes = browser_page, browser_page.locator("#changes li")
    with serving(explorer) as port:
        page.goto(f"http://127.0.0.1:{port}/")
        settled(page).get_by_label(NAMES[1]).check()
        expect(changes).to_have_count(1)
        page.reload()
        expect(changes).to_contain_text([f"open {NAMES[1]}"])
        settled(page)
    page.get_by_label("One more at h3").click()
    expect(page.locator("#said")).to_contain_text("The server does not answer")
    assert not any(
        c.isdigit()
        for c in page.locator("#share, #against, #about, #regions").evaluate_all(
            "parts => parts.map((part) => part.textContent).join()"
        )
    )
    expect(page.locator("#map .point")).to_have_count(0)
    with serving(explorer, port):
        page.reload()
        expect(changes).to_have_count(2)
        for keys, count in ("Control+z", 1), ("Control+z", 0), ("Control+Shift+z", 1):
            page.keyboard.press(keys)
            expect(changes).to_have_count(count)
