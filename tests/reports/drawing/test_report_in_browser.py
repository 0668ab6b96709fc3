"""The report in a real Chromium, with the network blocked."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

import trauma_exp as te
from tests.reports.drawing import cases
from tests.reports.drawing.browser import chromium_page
from trauma_exp._reports.drawing.report import write_report

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    result, file = cases.full_result(), tmp_path_factory.mktemp("drawing") / "report.html"
    step = te.Iteration(plan=result.plan, r=0.5, workload=np.zeros(2), seconds=1, objective=200)
    steps = step, replace(step, label=cases.SCRIPT)
    write_report(replace(result, iterations=steps), file, cases.SCRIPT)
    return file


@pytest.fixture
def page(report):
    """Whatever a test does, the page logs no error and asks for nothing but the report."""
    complaints, requests = [], set()
    with chromium_page() as page:
        page.context.set_offline(True)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("request", lambda request: requests.add(request.url))
        yield page
    assert complaints == []
    assert requests <= {report.as_uri()}


def show(page, report):
    page.goto(report.as_uri())
    page.wait_for_selector("body[data-drawn]")


def hover(page, frame, trace_label, number):
    """Move the real mouse onto a site's marker, and return the label that shows."""
    uid = frame.locator("#map").evaluate(
        "(map, label) => map._fullData.find((trace) => trace.meta?.label === label).uid",
        trace_label,
    )
    frame.locator("#map").scroll_into_view_if_needed()
    box = frame.locator(f"#map .trace{uid} .point").nth(number).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    return frame.locator("#map .hovertext")


def test_names_show_as_typed_in_tables_and_on_hover(page, report):
    show(page, report)
    for name in cases.NAMES:
        expect(page.locator("#centers")).to_contain_text(name)
    expect(page.locator("#regions")).to_contain_text("North <i>End</i>")
    expect(page.locator("pre")).to_have_text(cases.SCRIPT)
    assert page.title().startswith("<u>case</u>: ")
    label = hover(page, page, "Open center", 0)
    expect(label).to_contain_text(cases.MARKUP)
    expect(label).to_contain_text("Heliport with 2 helicopters")  # on the hospital's roof
    expect(hover(page, page, "Open center", 1)).to_contain_text(cases.KOREAN)
    label = hover(page, page, "New center", 0)
    expect(label).to_contain_text("</script><script>")
    expect(label).to_contain_text("$x_$ %{x} &lt;")


def test_the_map_pans_zooms_and_hides_a_layer(page, report):
    show(page, report)
    view, scale = page.locator("#map"), page.locator("#scale").inner_text()
    west = view.evaluate("map => map.layout.xaxis.range[0]")
    view.hover()
    page.mouse.down()
    page.mouse.move(1000, 450, steps=3)
    page.mouse.up()
    assert view.evaluate("map => map.layout.xaxis.range[0]") < west
    for _ in range(2):
        page.get_by_label("Zoom in").click()
    expect(page.locator("#scale")).not_to_have_text(scale)
    traces = view.locator(".scatterlayer .trace")
    count = traces.count()
    page.get_by_label("In time, by air").uncheck()
    expect(traces).to_have_count(count - 1)


def test_it_works_in_a_frame_that_allows_only_scripts(page, report):
    page.set_content('<iframe sandbox="allow-scripts" width="1100" height="850"></iframe>')
    page.locator("iframe").evaluate(
        "(frame, text) => { frame.srcdoc = text }", report.read_text("utf-8")
    )
    frame = page.frame_locator("iframe")
    frame.locator("body[data-drawn]").wait_for()
    expect(frame.locator("#hours .bars .point")).to_have_count(6 * 24)
    expect(hover(page, frame, "Open center", 1)).to_contain_text(cases.KOREAN)


def test_it_fits_a_phone(page, report):
    page.set_viewport_size({"width": 375, "height": 700})
    show(page, report)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    expect(page.locator("#hours .barlayer .point").first).to_be_visible()


def test_on_paper_the_map_is_whole_and_nothing_is_lost(page, tmp_path):
    if not shutil.which("pdftoppm"):
        pytest.skip("Poppler is not on PATH; install it to test printing.")
    result = cases.full_result()
    warned = replace(result, case=replace(result.case, warnings=("Check the positions.",)))
    write_report(warned, tmp_path / "report.html", None)
    page.set_content((tmp_path / "report.html").read_text("utf-8"))
    page.wait_for_selector("body[data-drawn]")
    # A color that nothing else has marks the map's far corner, and another a bar.
    page.add_style_tag(content="#centers .bar { background: #00ff00 }")
    page.evaluate("""() => {
      const [[west, east], [south, north]] = ["xaxis", "yaxis"].map((a) => map.layout[a].range);
      const inside = (from, to) => [0.97 * from + 0.03 * to, 0.03 * from + 0.97 * to];
      const corners = { x: inside(west, east), y: inside(north, south), mode: "markers" };
      return Plotly.addTraces(map, { ...corners, marker: { color: "#ff00ff", size: 14 } });
    }""")
    page.pdf(path=tmp_path / "report.pdf", format="A4")
    subprocess.run(["pdftoppm", "-r", "50", "-png", "report.pdf", "p"], cwd=tmp_path, check=True)
    sheets = [imread(file)[..., :3] for file in sorted(tmp_path.glob("p-*.png"))]

    def found(color):
        spots = (np.argwhere((np.abs(sheet - color) < 0.05).all(axis=2)) for sheet in sheets)
        return [on_sheet for on_sheet in spots if len(on_sheet)]

    (corners,) = found([1, 0, 1])
    assert (np.ptp(corners, axis=0) > [200, 300]).all()
    assert found([0, 1, 0])
    text = subprocess.check_output(["pdftotext", "report.pdf", "-"], cwd=tmp_path, text=True)
    assert "Check the positions." in text
    assert "Drag to pan" not in text
