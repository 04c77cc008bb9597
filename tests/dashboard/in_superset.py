"""The dashboard in a real Superset, as a browser shows it. `make superset` runs this file.

The charts' requests are the browser's own. Pictures of the tabs are left in build/superset.
"""

import copy
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from cohortcast import Warehouse
from dashboard import cases, server
from dashboard.cases import EARLIER, ELSEWHERE, LATEST, POPULATION

PICTURES = server.ROOT / "build" / "superset"
PATIENCE_MS = 180_000
LAST_YEAR, WIDTH = 2075, 1440
TABS = {
    "Population": ["Run", "Before you use this run", cases.PYRAMID, *list(cases.FANS)[:4]],
    "Births, deaths and migration": list(cases.FANS)[4:],
    "Pensions": ["Notes on the policies", *cases.POLICY_CHARTS],
    "Policies in one year": list(cases.POLICY_TABLES),
    "Checks and sources": ["Checks, notes and sources"],
}
# Superset's pages have a tracking pixel built in, so the browser can reach nothing but the server.
OFFLINE = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-quic", "--disable-gpu", "--no-first-run",
]  # fmt: skip
# Of the columns of pixels that the median crosses, the shares that have the outer and inner band.
BANDED = """canvas => {
    const { width, height, data } =
        canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height - 40);
    const [line, outer, inner] = [new Set(), new Set(), new Set()];
    for (let at = 0; at < width * height; at++) {
        const [red, , blue, alpha] = data.subarray(4 * at, 4 * at + 4);
        if (blue < 170 || blue - red < 50) continue;
        if (red < 10) line.add(at % width);
        else if (alpha > 70 && alpha < 85) outer.add(at % width);
        else if (alpha > 122 && alpha < 138) inner.add(at % width);
    }
    return [outer.size / line.size, inner.size / line.size];
}"""


def year_of(milliseconds):
    return (datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds)).year


class Visit:
    """A user who has signed in, and the latest request that each chart has sent."""

    def __init__(self, page, password):
        self.page, self.requests, self.titles = page, {}, {}
        account = {"username": server.USER, "password": password}
        page.request.post("/login/", form=account | {"csrf_token": self._login_token()})
        token = page.request.get("/api/v1/security/csrf_token/").json()["result"]
        self.headers = {"X-CSRFToken": token}
        page.on("request", self._remember)

    def _login_token(self):
        self.page.goto("/login/", wait_until="commit")
        return self.page.locator("#csrf_token").first.get_attribute("value")

    def _remember(self, request):
        if "/api/v1/chart/data" in request.url:
            body = request.post_data_json
            if title := self.titles.get(body["form_data"].get("slice_id")):
                self.requests[title] = body

    def add(self, bundle):
        """Imports a ZIP, and gives the number of its dashboard."""
        file = {"name": bundle.name, "mimeType": "application/zip", "buffer": bundle.read_bytes()}
        reply = self.page.request.post(
            "/api/v1/dashboard/import/", multipart={"formData": file}, headers=self.headers
        )
        assert reply.ok, reply.text()
        number = max(self.page.request.get("/api/v1/dashboard/").json()["ids"])
        charts = self.page.request.get(f"/api/v1/dashboard/{number}/charts").json()["result"]
        self.titles |= {chart["id"]: chart["slice_name"] for chart in charts}
        return number

    def open(self, dashboard):
        self.page.goto(f"/superset/dashboard/{dashboard}/?standalone=1")
        self.wait_for(TABS["Population"])

    def chart(self, title):
        return self.page.locator(f'[data-test-chart-name="{title}"]')

    def wait_for(self, titles):
        for title in titles:
            self.chart(title).locator("canvas, table, .ant-empty").first.wait_for()

    def choose(self, position, value):
        self.page.locator(".ant-select-selector").nth(position).click()
        self.page.locator(".ant-select-item-option").get_by_text(value, exact=True).click()

    def picture(self, name):
        self.page.mouse.move(0, 0)
        self.page.wait_for_timeout(2000)  # Charts take a moment to fit their places.
        tabs = self.page.locator(".dashboard-component-tabs").bounding_box()
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": tabs["y"] + tabs["height"] + 16}
        self.page.screenshot(path=PICTURES / f"{name}.png", clip=clip)

    def ask(self, title, **filters):
        """The reply to a chart's request, with other values in its filters. None drops one."""
        body = copy.deepcopy(self.requests[title])
        [query] = body["queries"]
        query["filters"] = [
            each | {"val": [filters[each["col"]]]} if each["col"] in filters else each
            for each in query["filters"]
            if filters.get(each["col"], "") is not None
        ]
        return self.page.request.post("/api/v1/chart/data", data=body, headers=self.headers)

    def rows(self, title, **filters):
        reply = self.ask(title, **filters)
        assert reply.ok, reply.text()
        return reply.json()["result"][0]["data"]

    def points(self, title, **filters):
        x, place = ("age", int) if title == cases.PYRAMID else ("year", year_of)
        return {
            (place(row[x]), series.replace("\\,", ",")): value
            for row in self.rows(title, **filters)
            for series, value in row.items()
            if series != x and value is not None
        }


@pytest.fixture(scope="module")
def db(built_once, demo_warehouse, tmp_path_factory):
    built = built_once("superset_runs", lambda path: cases.build(demo_warehouse, path, 1000, 50))
    (folder := tmp_path_factory.mktemp("data") / cases.ODD_FOLDER).mkdir()
    return Path(shutil.copy(built, folder / "demo.duckdb"))


@pytest.fixture(scope="module")
def visit(built_once, tmp_path_factory):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "This test needs chromium on PATH."
    prepared = built_once("superset.db", lambda path: server.prepare(path.parent)).parent
    home = shutil.copytree(prepared, tmp_path_factory.mktemp("superset") / "home")
    expect.set_options(timeout=PATIENCE_MS)
    with server.serving(home) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        context = browser.new_context(base_url=address, viewport={"width": WIDTH, "height": 1120})
        context.set_default_timeout(PATIENCE_MS)
        yield Visit(context.new_page(), server.password(home))


@pytest.fixture(scope="module")
def dashboard(visit, db):
    """The number of the imported dashboard, all of whose tabs have been looked at."""
    Warehouse(db).dashboard(bundle := db.with_name("superset.zip"))
    visit.open(number := visit.add(bundle))
    for position, (tab, titles) in enumerate(TABS.items(), start=1):
        visit.page.get_by_role("tab", name=tab).click()
        visit.wait_for(titles)
        visit.picture(f"tab-{position}")
    return number


def test_every_chart_opens_on_the_latest_run(visit, dashboard):
    assert set(visit.requests) == set(visit.titles.values())
    for title, body in visit.requests.items():
        assert {"col": "run", "op": "IN", "val": [LATEST]} in body["queries"][0]["filters"], title
    assert [row["run"] for row in visit.rows("Run")] == [LATEST]


@pytest.mark.parametrize(("run", "year"), [(LATEST, LAST_YEAR), (EARLIER, 2026), (ELSEWHERE, 2026)])
def test_the_numbers_are_those_of_the_trajectories(visit, dashboard, db, run, year):
    filters = {} if run == LATEST else {"run": run, "chosen_year": year}
    for title in cases.DRAWN:
        expected = cases.points(db, title, run, year)
        assert expected or run == ELSEWHERE
        assert visit.points(title, **filters) == pytest.approx(expected, rel=1e-6), title
    for title in cases.POLICY_TABLES:
        rows = visit.rows(title, **filters)
        found = {(row["policy"], name): row[name] for row in rows for name in cases.QUANTILES}
        assert found == pytest.approx(cases.cells(db, title, run, year), rel=1e-6), title


def test_every_fan_is_drawn_with_both_bands(visit, dashboard):
    for tab, titles in TABS.items():
        visit.page.get_by_role("tab", name=tab).click()
        for title in cases.FANS.keys() & titles:
            # In the first years a band may be narrower than the line.
            assert min(visit.chart(title).locator("canvas").evaluate(BANDED)) > 0.7, title


def test_a_chart_without_the_run_filter_refuses_to_mix_runs(visit, dashboard):
    assert "Quantiles cannot be added" in visit.ask(POPULATION, run=None).text()


def test_a_name_stays_text(visit, dashboard):
    visit.page.get_by_role("tab", name="Policies in one year").click()
    expect(visit.chart("Premium rate in the chosen year")).to_contain_text(cases.POLICY)


def test_another_run_shows_its_failed_check_and_its_own_years(visit, dashboard):
    visit.page.get_by_role("tab", name="Population").click()
    visit.choose(0, EARLIER)
    visit.page.get_by_title("2027").wait_for()
    visit.page.get_by_role("button", name="Apply").click()
    expect(visit.chart("Before you use this run")).to_contain_text(cases.FAILURE)
    visit.wait_for(TABS["Population"])
    visit.picture("failed-check")
    filters = visit.requests[cases.PYRAMID]["queries"][0]["filters"]
    assert {each["col"]: each["val"] for each in filters} == {
        "run": [EARLIER],
        "chosen_year": [2027],
    }


def test_queries_succeed_while_a_run_is_written(visit, dashboard, db):
    expected = cases.points(db, POPULATION, LATEST, None)
    simulate = [sys.executable, "-m", "cohortcast", "simulate", "DEMO", "--run", "new", "--db", db]
    answered = []
    with subprocess.Popen(simulate, stdout=subprocess.DEVNULL) as job:
        while job.poll() is None:
            is_writing = any(db.parent.glob(".*.work/*"))
            assert visit.points(POPULATION, run=LATEST) == pytest.approx(expected, rel=1e-6)
            answered.append(is_writing)
    print(f"{len(answered)} queries were answered, {sum(answered)} of them during the write.")
    assert job.returncode == 0
    assert any(answered)
    visit.open(dashboard)
    assert [row["run"] for row in visit.rows("Run")] == ["new"]
    expected = cases.points(db, POPULATION, "new", None)
    assert visit.points(POPULATION) == pytest.approx(expected, rel=1e-6)


def test_an_export_gets_a_dashboard_of_its_own(visit, dashboard, db):
    export, bundle = db.with_name("export.duckdb"), db.with_name("export.zip")
    Warehouse(db).export([EARLIER], output=export)
    Warehouse(export).dashboard(bundle)
    number = visit.add(bundle)
    assert number != dashboard
    visit.open(number)
    for title in (POPULATION, cases.PYRAMID):
        assert visit.points(title) == pytest.approx(
            cases.points(db, title, EARLIER, 2027), rel=1e-6
        )
