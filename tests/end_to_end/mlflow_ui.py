"""The real MLflow UI, in a real browser."""

import re
import sys
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.reports.drawing.browser import chromium_page
from tests.workspace import answers, free_port, started, wait_until

expect.set_options(timeout=60_000)


@contextmanager
def mlflow_ui(folder, python=sys.executable):
    """Yields the page at the link that `ui` prints, and the server's address."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    with (
        chromium_page(1700, 1000) as page,
        started(folder, "ui", "--port", str(port), python=python) as server,
    ):
        page.route(lambda address: not address.startswith(url), lambda route: route.abort())
        wait_until(lambda: answers(url), server)
        lines = iter(server.stdout.readline, "")
        page.goto(next(line for line in lines if line.startswith(url)).strip())
        yield page, url


def column(page, name):
    return page.get_by_role("columnheader").get_by_text(name, exact=True)


def compare_all(page, runs):
    page.locator(".ag-header-select-all input:visible").first.check()
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_text(re.compile(f"Comparing {runs} Runs", re.I)).first).to_be_visible()


def scroll_to(page, metric):
    """The compare page draws only the rows of its metrics that are in view."""
    grids = page.get_by_role("grid")
    expect(grids.get_by_text("ceiling", exact=True)).to_have_count(1)
    for _ in range(40):
        if grids.get_by_text(metric, exact=True).count():
            return
        grids.evaluate_all("grids => grids.forEach(grid => grid.scrollBy(0, 100))")
        page.wait_for_timeout(200)
