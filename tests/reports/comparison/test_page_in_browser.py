"""The comparison in a real Chromium, with the network blocked."""

import pytest
from playwright.sync_api import expect

from tests.reports.comparison.results import seeds, write
from tests.reports.drawing.browser import chromium_page

pytestmark = pytest.mark.slow

SCRIPT = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """Whatever the tests do, the page logs no error and asks for nothing but itself."""
    folder = tmp_path_factory.mktemp("comparison")
    results = seeds("iterative", [0.6, 0.62, 0.61], SCRIPT)
    results += seeds("search", [0.8, 0.83, 0.8], SCRIPT)
    assert write(results, folder, failures=[("a job", SCRIPT)], command=SCRIPT) == []
    address, complaints, requests = (folder / "comparison.html").as_uri(), [], set()
    with chromium_page() as page:
        page.context.set_offline(True)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("request", lambda request: requests.add(request.url))
        page.goto(address)
        yield page
    assert (complaints, requests) == ([], {address})


def test_the_answer_comes_first_and_the_users_text_stays_text(page):
    expect(page.locator("h1")).to_contain_text("“search”")
    expect(page.locator("h1")).to_contain_text(SCRIPT)
    expect(page.locator("#answer")).to_be_in_viewport()
    assert page.locator("script").count() == 0


def test_every_figure_is_drawn(page):
    widths = page.eval_on_selector_all("figure img", "all => all.map(img => img.naturalWidth)")
    assert len(widths) >= 2
    assert min(widths) > 300


def test_a_table_folds_by_keyboard_and_links_lead_somewhere(page):
    table = page.locator("details table").first
    expect(table).to_be_visible()
    page.locator("summary").first.press("Enter")
    expect(table).to_be_hidden()
    page.locator("summary").first.press("Enter")
    page.get_by_role("link", name="1 job that failed").click()
    expect(page.locator("#failures")).to_be_in_viewport()


@pytest.mark.parametrize("width", [375, 1280])
def test_the_page_is_no_wider_than_the_window(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
