"""A sweep, as the MLflow UI shows it."""

import pytest
from playwright.sync_api import expect

from tests.end_to_end.mlflow_ui import column, compare_all, mlflow_ui
from tests.workspace import TINY, command, runs_in

pytestmark = pytest.mark.slow
SWEEP = "method=iterative,two_step", "instance.holdout_share=0.5", "draw=true"


def test_find_a_sweeps_runs_compare_two_and_open_a_report(workspace):
    assert command(workspace, "-m", *TINY, *SWEEP)[0] == 0
    run = runs_in(workspace)[0].info
    with mlflow_ui(workspace) as (page, url):
        expect(column(page, "holdout.r")).to_be_visible()
        expect(page.get_by_text("calls · iterative · seed 0")).to_be_visible()
        expect(page.get_by_text("calls · two_step · seed 0")).to_be_visible()

        # Left alone, the link's columns are lost at a reload; `ui` names this button.
        page.get_by_role("button", name="Override saved view").click()
        page.reload()
        expect(column(page, "holdout.r")).to_be_visible()

        compare_all(page, 2)
        expect(page.get_by_text("cmclp_mexclp").first).to_be_attached()
        page.go_back()
        expect(column(page, "holdout.r")).to_be_visible()

        files = f"{url}/#/experiments/{run.experiment_id}/runs/{run.run_id}/artifacts"
        page.goto(f"{files}/report.html")
        report = page.frame_locator("iframe")
        expect(report.get_by_text("St. Mary's [bold]East").first).to_be_attached()
        expect(report.locator(".js-plotly-plot").first).to_be_attached()  # its scripts ran
