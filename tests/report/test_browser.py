"""The page in headless Chromium. A page is opened once, as drawing it takes seconds."""

import csv
import io
import shutil
import struct
from contextlib import contextmanager
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

from report.pages import AREA, MANY_TFRS, POLICY, PROJECTION_AS_FORMULA, Page

PATIENCE_MS = 180_000
OFFICIAL = "Life expectancy of men and official projections"
QUIET = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip

# For each figure: whether it fills its place, and whether it has marks with finite coordinates.
DRAWINGS = """figures => figures.map(figure => {
    const holder = figure.querySelector('.chart'), drawing = holder.querySelector('svg, canvas');
    const { width, height } = drawing;
    const pixels = drawing.getContext?.('2d').getImageData(0, 0, width, height).data;
    const hasMarks = pixels
        ? new Set(new Uint32Array(pixels.buffer)).size > 100
        : drawing.querySelector('.role-mark:is(.mark-line, .mark-rect) path[d]') !== null;
    const fits = Math.abs(drawing.getAttribute('width') - holder.clientWidth) < 3;
    const isFinite = !/NaN/.test(drawing.innerHTML);
    return [figure.querySelector('h3').textContent, fits && hasMarks && isFinite];
})"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no chromium on PATH")
    with sync_playwright() as playwright:
        expect.set_options(timeout=PATIENCE_MS)
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@contextmanager
def opened(browser, path, width):
    """The drawn page, which must log nothing and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
    page.set_default_timeout(PATIENCE_MS)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("body.drawn")
    yield page
    assert complaints == []
    assert requests == [path.as_uri()]
    assert page.evaluate("window.harmed") is None
    page.close()


def figure(page, title):
    return page.locator("figure").filter(has=page.get_by_role("heading", name=title, exact=True))


def assert_all_drawn(page, path):
    drawings = page.locator("figure").evaluate_all(DRAWINGS)
    assert drawings == [[title, True] for title in Page(path).titles]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def assert_controls_redraw(page, jump_off):
    pyramid = figure(page, "Population pyramid")
    outline, median = (pyramid.locator(".mark-line path").nth(at) for at in (0, 2))
    expect(median).not_to_have_attribute("d", start := outline.get_attribute("d"))
    pyramid.get_by_role("slider").press("Home")
    expect(pyramid.locator("output")).to_have_text(str(jump_off))
    expect(median).to_have_attribute("d", start)

    pyramid.get_by_role("button", name="Play").click()
    expect(pyramid.locator("output")).to_have_text(str(jump_off + 12))
    expect(pyramid.get_by_role("button", name="Play")).to_be_visible()
    pyramid.get_by_role("slider").press("Home")

    deaths = figure(page, "Death rate at one age")
    axis = deaths.locator(".role-axis-label").last
    before = axis.text_content()
    deaths.get_by_role("combobox").select_option("0")
    expect(axis).not_to_have_text(before)

    histogram = figure(page, "Population in one year")
    caption, axis = histogram.locator(".caption"), histogram.locator(".role-axis-label").first
    before = caption.text_content(), axis.text_content()
    histogram.get_by_role("slider").press("Home")
    expect(caption).not_to_have_text(before[0])
    expect(axis).not_to_have_text(before[1])

    correlogram = figure(page, "Autocorrelation")
    bar = correlogram.locator(".mark-rect.role-mark path").last
    before = bar.get_attribute("d")
    correlogram.get_by_role("combobox").select_option(index=1)
    expect(bar).not_to_have_attribute("d", before)


def assert_tooltip_is_text(page, last_year):
    chart = figure(page, "Premium rate")
    chart.scroll_into_view_if_needed()
    box = chart.locator(".mark-symbol.role-mark path").last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 - 2, box["y"] + box["height"] / 2)
    tooltip = page.locator("#vg-tooltip-element.visible")
    expect(tooltip.locator("h2")).to_have_text(f"{POLICY}, {last_year}")
    expect(tooltip).to_contain_text("95% interval")


def saved(page, title, format):
    with page.expect_download() as download:
        figure(page, title).get_by_role("button", name=format).click()
    assert download.value.suggested_filename.endswith(f".{format.lower()}")
    return download.value.path().read_bytes()


def assert_pictures_are_saved(page, jump_off):
    png = saved(page, "Mortality: residuals by age and year", "PNG")
    assert png.startswith(b"\x89PNG") and struct.unpack(">I", png[16:20])[0] > 2000
    words = " ".join(ElementTree.fromstring(saved(page, "Premium rate", "SVG")).itertext())
    assert all(text in words for text in (AREA, POLICY, "Per cent of wages", "Synthetic data"))
    assert f"Year: {jump_off}".encode() in saved(page, "Population pyramid", "SVG")


def assert_data_are_saved(page, path):
    title = "Death rates of men by age"
    text = saved(page, title, "CSV").decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    drawn = Page(path).rows(title)
    assert [float(row["Value or median"]) for row in rows] == drawn["y"].to_list()
    assert list(rows[-1])[:3] == ["Year", "Series", "Age"] and rows[-1]["Series"] == "Median"
    assert "per 1,000" in rows[-1]["Measure"]
    assert f'"\'{PROJECTION_AS_FORMULA}"'.encode() in saved(page, OFFICIAL, "CSV")


@pytest.mark.long
def test_a_reader_at_a_desk(browser, latest, jump_off):
    with opened(browser, latest, 1280) as page:
        assert_all_drawn(page, latest)
        assert AREA in page.title()
        assert_controls_redraw(page, jump_off)
        assert_tooltip_is_text(page, jump_off + 12)
        assert_pictures_are_saved(page, jump_off)
        assert_data_are_saved(page, latest)
        page.emulate_media(media="print")
        expect(page.get_by_role("button")).to_have_count(0)


@pytest.mark.long
def test_the_shortest_and_longest_run_on_a_phone(browser, extremes):
    with opened(browser, extremes, 360) as page:
        assert_all_drawn(page, extremes)
        key_figures = page.locator(".table", has_text="Key figures").locator(".scroll").last
        assert key_figures.evaluate("table => table.scrollWidth <= table.clientWidth")


def test_an_overview_is_sorted_by_a_click(browser, overview):
    with opened(browser, overview, 1280) as page:
        heading = page.get_by_role("button", name="Children per woman")
        cells = page.locator(".sorts tbody td:nth-child(6)")
        for order in (sorted(MANY_TFRS, reverse=True), sorted(MANY_TFRS)):
            heading.click()
            assert cells.all_text_contents() == [f"{tfr:.2f}" for tfr in order]
