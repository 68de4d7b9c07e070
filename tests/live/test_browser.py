"""The page as a user meets it, in Chromium with WebGL in software."""

import io
import shutil

import numpy as np
import pytest
from PIL import Image

from quakecalc import analyse
from quakecalc.live import html_report
from support import ROOT
from support.commands import edit
from support.live_projects import PORTAL, SWAYING

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"]
TITLE = "<b id=marked>Portal</b>"
TEMPLATE = "<body style='height: 4000px'><h1>{{ project.revision }}</h1><script>parent.document.title = 'ran'</script>"
VIEWER = """async () => {
    const {viewer} = await import("/static/model.js");
    await new Promise(requestAnimationFrame);
    return %s;
}"""


@pytest.fixture
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with (
        playwright.sync_playwright() as driver,
        driver.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as browser,
    ):
        page = browser.new_page(viewport={"width": 1100, "height": 600})
        page.set_default_timeout(120_000)  # only so that a broken page does not hang the tests
        yield page


def camera(page):
    return page.evaluate(VIEWER % "[...viewer.camera.position.toArray(), viewer.camera.zoom]")


def on_screen(page, point):
    """Of a point of the model, whose middle in plan is the scene's origin."""
    x, y = page.evaluate(VIEWER % f"viewer.camera.position.clone().set(...{point}).project(viewer.camera).toArray()")[
        :2
    ]
    box = page.locator("canvas").bounding_box()
    return box["x"] + (1 + x) / 2 * box["width"], box["y"] + (1 - y) / 2 * box["height"]


def picture(page):
    """The middle of the canvas, which no panel covers."""
    box = page.locator("canvas").bounding_box()
    clip = box | {"x": box["x"] + 200, "y": box["y"] + 20, "width": box["width"] - 400, "height": box["height"] - 120}
    return np.asarray(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB"), int)


def eventually(condition):
    assert any(condition() for _ in range(200))


def moves(page):
    first = picture(page)
    eventually(lambda: (picture(page) != first).any())


@pytest.mark.slow
def test_the_page_follows_the_file(serve, page, tmp_path, monkeypatch):
    monkeypatch.setattr(html_report, "PAINTERS", 1)
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "report.html.j2").write_text(TEMPLATE)
    text = PORTAL.replace("Portal", f"'{TITLE}', revision: A") + "report: {templates: own}\n"
    served, errors, asked = serve(text), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: asked.append(request.url))
    page.goto(served.origin)
    page.wait_for_selector("#field:enabled")
    assert page.inner_text("h1") == TITLE and not page.locator("#marked").count()

    # Turned and zoomed, a click still finds the column.
    before = camera(page)
    page.mouse.move(500, 300)
    page.mouse.down()
    page.mouse.move(470, 310)
    page.mouse.up()
    page.mouse.wheel(0, 100)
    eventually(lambda: camera(page)[3] < before[3])
    turned = camera(page)
    assert turned[:3] != before[:3]
    page.mouse.click(*on_screen(page, [3, 0, 1.5]))
    page.wait_for_selector("#picked:has-text('C-B-1'):has-text('0.3 × 0.5 m'):has-text('line 10'):has-text('Envelope')")

    # A save keeps the view and the choice, and tells the change.
    edit(served.path, "b: 0.3, h: 0.5", "b: 0.3, h: 0.4")
    page.wait_for_selector("#picked:has-text('0.3 × 0.4 m'):has-text('Envelope')")
    row = page.inner_text("#results tr[data-id='period.1']")
    assert f"{analyse(served.path)['modes']['period'][0]:#.4g} s" in row and "▲" in row
    assert camera(page) == pytest.approx(turned)
    page.keyboard.press("Escape")
    page.wait_for_selector("#picked", state="hidden")

    plain = picture(page)
    page.select_option("#field", "Envelope: My, moment")
    page.wait_for_selector("#legend:has-text('kNm')")
    eventually(lambda: (np.abs(picture(page) - plain).sum(axis=2) > 60).mean() > 0.02)
    page.select_option("#mode", "1")
    moves(page)
    page.select_option("#mode", "0")

    page.click("button[value=plan]")
    page.select_option("#storey", "2")
    page.mouse.click(*on_screen(page, [0, 0, 0]))
    page.wait_for_selector("#picked:has-text('B-A-B-2')")
    page.keyboard.press("Escape")
    page.select_option("#storey", "1")
    page.click("button[value=space]")
    page.select_option("#storey", "0")

    # The project's own template is shown, keeps its place, and runs no script.
    page.click("button[value=report]")
    frame = "#report:not(.old) iframe:not(.coming)"
    page.locator(frame).evaluate("frame => frame.contentWindow.scrollTo(0, 700)")
    edit(served.path, "revision: A", "revision: B")
    page.frame_locator(frame).get_by_text("B", exact=True).wait_for()
    assert page.locator(frame).evaluate("frame => frame.contentWindow.scrollY") == 700 and page.title() != "ran"
    page.click("button[value=results]")

    edit(served.path, "h: 0.6", "h: <i>deep</i>")
    page.wait_for_selector("#faults:has-text('line 6'):has-text('<i>deep</i>')")
    assert "Old model" in page.inner_text("#stamp") and page.is_visible("#results.old") and page.is_disabled("#build")

    served.path.write_text(SWAYING)
    page.wait_for_selector("#stamp:has-text('mechanism')")
    page.wait_for_selector("#field:disabled")
    eventually(lambda: page.evaluate(VIEWER % "viewer.solids.swing.value"))
    moves(page)

    served.stop()
    page.wait_for_selector("#status[data-status=lost]")
    assert not errors and all(address.startswith(served.origin) for address in asked)


@pytest.mark.slow
def test_the_slider_runs_along_the_capacity_curve(serve, page):
    path = ROOT / "tests" / "pushover" / "portal.yaml"
    page.goto(serve(path.read_text("utf-8")).origin)
    page.click("#pushover-tab")
    page.wait_for_selector("#push-frame .hinge")
    assert page.locator("#push-frame .hinge").count() == 4

    page.fill("#push-point", "1")
    assert page.locator("#push-frame .hinge").count() == 1
    assert "153.7 kN" in page.inner_text("#push-event")
    page.select_option("#push-case", "x- uniform")
    assert "190.0 kN" in page.inner_text("#push-event")
