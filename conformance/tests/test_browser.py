"""The pages in real Chromium, on a desktop, on a phone and in print."""

import io
import json
import shutil
import subprocess
import sys

import pypdf
import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = "<script>alert(1)</script><img src=x onerror=alert(2)>"
SCREENS = {"desktop": {"width": 1280, "height": 720}, "phone": {"width": 375, "height": 667}}
VERDICTS = {
    "pass": "conformant",
    "failure": "nonconformant",
    "partial": "partial",
    "certificate": "fail",
}
WRONG_SUBJECT = f"""
import nearfield
scan_poynting = nearfield.scan.poynting
def loop_admittance(**arguments): return nearfield.loop.admittance(**arguments).conjugate()
def loop_inductance(**arguments): raise RuntimeError({HOSTILE!r})
def handshake(): return {{"name": {HOSTILE!r}}}
"""

pytestmark = [
    pytest.mark.skipif(
        not CHROMIUM, reason="chromium is not installed, so the pages were left out"
    ),
    pytest.mark.xdist_group("browser"),
]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "wrong.py").write_text(WRONG_SUBJECT)
    for words in (
        "check --out pass",
        "check --out failure --impl wrong.py",
        "check --out partial --only loop.admittance",
        "init loop-inductance --faulty",
        "certify plan.toml --out certificate",
    ):
        command = [sys.executable, "-m", "nearfield_conformance", *words.split()]
        subprocess.run(command, cwd=folder, capture_output=True)
    return {kind: next((folder / kind).glob("*.html")) for kind in VERDICTS}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, pages):
    """Open a page, and fail on any request, script error or dialog."""
    events = []
    context = browser.new_context(offline=True)

    def open_page(kind, screen="desktop"):
        page, address = context.new_page(), pages[kind].as_uri()
        page.set_viewport_size(SCREENS[screen])
        page.on("request", lambda r: r.url.startswith((address, "data:")) or events.append(r.url))
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda found: events.append(found))
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert events == []


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("kind", VERDICTS)
def test_the_verdict_and_first_fix_show_without_scrolling(visit, kind, screen):
    page = visit(kind, screen)
    assert VERDICTS[kind] in page.inner_text("#verdict").lower()  # in words, not colour alone
    for selector in ["#verdict"] + ["#first-fix"] * (kind in ("failure", "certificate")):
        box = page.locator(selector).bounding_box()
        assert box["y"] + box["height"] <= SCREENS[screen]["height"]
    page.evaluate("document.querySelectorAll('details').forEach(row => row.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= SCREENS[screen]["width"]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


@pytest.mark.parametrize("kind", VERDICTS)
def test_the_verdict_prints_on_the_first_page(visit, kind):
    printed = pypdf.PdfReader(io.BytesIO(visit(kind).pdf(page_ranges="1")))
    assert VERDICTS[kind] in printed.pages[0].extract_text().lower()


def test_filters_narrow_the_list_and_a_link_undoes_them(visit, pages):
    page = visit("failure")
    results = json.loads(pages["failure"].with_name("results.json").read_bytes())["requirements"]
    page.select_option("#method", "scan")
    page.select_option("#outcome", "pass")
    shown = [row.get_attribute("id") for row in page.locator("details:visible").all()]
    wanted = [r["id"] for r in results if r["id"].startswith("SCAN") and r["outcome"] == "pass"]
    assert shown == wanted != []
    page.click("#first-fix a")
    page.wait_for_selector("details[open]:target")


def test_a_failure_shows_where_the_error_lies_and_its_text_stays_text(visit):
    page = visit("failure")
    assert HOSTILE in page.inner_text("header")
    charts = page.locator("details[data-outcome=fail] svg[aria-label$=' kb'] .failures")
    assert any(chart.get_attribute("d") for chart in charts.all())
