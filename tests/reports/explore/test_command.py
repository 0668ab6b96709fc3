"""`explore` on a run's folder, as a planner meets it."""

import json
import re
import shutil
import signal

import pytest
from playwright.sync_api import expect

from tests.reports.drawing.browser import chromium_page
from tests.reports.drawing.test_report_in_browser import hover
from tests.workspace import TINY, command, started, write_tables
from trauma_exp import Plan
from trauma_exp._cli.commands.explore import explorer_of
from trauma_exp._support.errors import InputError

pytestmark = pytest.mark.slow

EAST = "St. Mary's [bold]East"


def evaluated(project, plan, folder):
    """The result of method=evaluate, from the command line."""
    settings = "method=evaluate", f"plan={plan}", "instance.holdout_share=0.5"
    code, output = command(project, *TINY, *settings, f"hydra.run.dir={folder}")
    assert code == 0, output
    return json.loads((project / folder / "result.json").read_text())


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    project = tmp_path_factory.mktemp("made")
    write_tables(project)
    (project / "today.json").write_text('{"centers": ["A"], "helicopters": {"P": 1}}')
    evaluated(project, "today.json", "run")
    return project


@pytest.fixture
def project(made, here):
    """Moved since the run was made, and not where the user is."""
    hidden = made.rename(made.with_name("hidden"))
    yield shutil.copytree(hidden, here / "project")
    hidden.rename(made)


def test_a_browser_changes_the_plan_and_evaluate_agrees_with_it(project, here):
    own_plan, complaints, asked = (project / "run/plan.json").read_bytes(), [], set()
    with started(here, "explore", "project/run") as server, chromium_page() as page:
        address = next(
            line.strip() for line in server.stdout if line.startswith("http://127.0.0.1:")
        )
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda request: asked.add(request.url))
        page.goto(address)
        changes = page.locator("#changes li")

        def settled():
            page.wait_for_selector("body[data-drawn]")

        def on_map(symbol, choice=None):
            settled()
            expect(hover(page, page, symbol, 0)).to_be_visible()
            page.mouse.down()
            page.mouse.up()
            if choice:
                page.locator("#menu").get_by_role("button", name=choice).click()

        on_map("Heliport with helicopters", "Move one")
        on_map("Heliport, not used")
        on_map("Open center", "Close this center")
        expect(changes).to_contain_text([f"close {EAST}", "move a helicopter from P to Q"])
        expect(page.locator("#share")).to_have_text("0.0")

        page.locator("#find").focus()
        page.keyboard.type("wes")
        for key in "Tab", "Space":
            page.keyboard.press(key)
        expect(changes.first).to_contain_text(f"open West in place of {EAST}")
        expect(page.get_by_role("checkbox", name="West")).to_be_focused()
        page.locator("#room").select_option("center")
        page.locator("#best").press("Enter")
        expect(page.locator("#said")).to_contain_text("best change found", timeout=120_000)
        expect(page.locator("#about")).to_contain_text("2 centers")
        page.locator("#undo").press("Enter")
        page.locator("#find").fill("")
        with page.expect_response(
            lambda r: r.url.endswith("/figures") and '"P":1' in r.request.post_data
        ) as last:
            page.get_by_label("One more at P").press("Enter")
        figures = last.value.json()
        settled()
        shown = page.locator("#share").inner_text()
        page.locator("#save").press("Enter")
        expect(page.locator("#said")).to_contain_text("explored/1/plan.json")
        server.send_signal(signal.SIGINT)
        assert "Traceback" not in server.communicate(timeout=30)[0]
    result = evaluated(project, "run/explored/1/plan.json", "check")
    assert result["plan"] == {"centers": ["B"], "helicopters": {"P": 1, "Q": 1}}
    assert (figures["r"], figures["holdout_r"]) == (result["r"], result["holdout"]["r"])
    assert shown == f"{100 * result['holdout']['r']:.1f}"
    assert (project / "run/plan.json").read_bytes() == own_plan
    assert complaints == []
    assert all(url.startswith(address) for url in asked)


def rewrite(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_an_input_that_is_gone_is_named(project):
    (project / "centers.csv").unlink()
    with pytest.raises(InputError, match=r"no longer be read.*centers\.csv"):
        explorer_of(project / "run")


@pytest.mark.parametrize("day", ["01", "04"], ids=["planned for", "held out"])
def test_calls_that_changed_are_refused(project, day):
    calls = project / "calls.csv"
    calls.write_text(f"{calls.read_text()}\n2020-01-{day}T12:34,5,5")
    with pytest.raises(InputError, match=r"no longer what this run had.*calls\.csv"):
        explorer_of(project / "run")


def test_a_file_that_changed_but_holds_the_same_sites_is_only_mentioned(project):
    assert not explorer_of(project / "run").warnings
    rewrite(project / "centers.csv", "West", "Western")
    (warning,) = explorer_of(project / "run").warnings
    assert "centers.csv" in warning


def test_a_folder_of_runs_gets_one_of_them_suggested(project):
    with pytest.raises(InputError, match=re.escape(f"such as {project / 'run'}")):
        explorer_of(project)


def test_a_runs_own_dispatch_rule_is_found_from_another_folder(project):
    rule = project / "trauma_plugins/dispatch/nobody.py"
    rule.parent.mkdir(parents=True)
    rule.write_text("from trauma_exp import hookimpl\n\n@hookimpl\ndef dispatch():\n    pass\n")
    settings = "method=evaluate", "plan=today.json", "dispatch=nobody", "draw=false"
    code, output = command(project, *TINY, *settings, "hydra.run.dir=ruled")
    assert code == 0, output
    explorer = explorer_of(project / "ruled")
    assert (explorer.warnings, explorer.figures(Plan(["A", "B"]))["r"]) == ([], 0)
    rule.unlink()
    with pytest.raises(InputError, match="nobody, is gone"):
        explorer_of(project / "ruled")
