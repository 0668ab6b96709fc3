"""The real MLflow UI, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.reports.drawing.browser import chromium_page
from tests.workspace import TINY, answers, command, free_port, runs_in, started, wait_until

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)
SWEEP = "method=iterative,two_step", "instance.holdout_share=0.5", "draw=true"


def test_find_a_sweeps_runs_compare_two_and_open_a_report(workspace):
    with chromium_page(1700, 1000) as page:
        assert command(workspace, "-m", *TINY, *SWEEP)[0] == 0
        run, port = runs_in(workspace)[0], free_port()
        url = f"http://127.0.0.1:{port}"
        experiment = f"{url}/#/experiments/{run.info.experiment_id}"
        page.route(lambda address: not address.startswith(url), lambda route: route.abort())
        with started(workspace, "ui", "--port", str(port)) as server:
            wait_until(lambda: answers(url), server)
            lines = iter(server.stdout.readline, "")
            page.goto(next(line for line in lines if line.startswith(url)).strip())
            expect(
                page.get_by_role("columnheader").get_by_text("holdout.r", exact=True)
            ).to_be_visible()
            expect(page.get_by_text("calls · iterative · seed 0")).to_be_visible()
            expect(page.get_by_text("calls · two_step · seed 0")).to_be_visible()

            page.locator(".ag-header-select-all input:visible").first.check()
            page.get_by_role("button", name="Compare").click()
            expect(page.get_by_text(re.compile("Comparing 2 Runs", re.I)).first).to_be_visible()
            expect(page.get_by_text("cmclp_mexclp").first).to_be_attached()

            page.goto(f"{experiment}/runs/{run.info.run_id}/artifacts/report.html")
            report = page.frame_locator("iframe")
            expect(report.get_by_text("St. Mary's [bold]East").first).to_be_attached()
            expect(report.locator(".js-plotly-plot").first).to_be_attached()  # its scripts ran
