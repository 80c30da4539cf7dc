"""The command itself, on a sample export whose units have awkward names."""

import json
import shutil

import openpyxl
import pandas as pd
import pytest

from reliability_kit.workbook._cli import main
from reliability_kit.workbook._locate import SHIPPED

SAMPLES = SHIPPED / "tests" / "samples"
NAMES = {"<script>": "GT1", "=1+1": "GT2", "cost $5_$": "GT1", "../x": "GT2"}
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    rows = pd.read_csv(SAMPLES / "outages_clean.csv", dtype=str)
    renamed = pd.concat(rows[rows["unit"] == old].assign(unit=new) for new, old in NAMES.items())
    renamed["subsystem"] = renamed["subsystem"].replace("turbine", "<b>$x^$</b>")
    renamed.to_csv(folder / "log.csv", index=False)
    options = ["-p", "required_units", "3", "-p", "downtime_cost", "100", "-p", "currency", "US$"]
    assert main(["report", str(folder / "log.csv"), "--out", str(folder), *options]) == 0
    return folder / "06_plant_report.html"


def test_the_findings_are_those_of_the_rows(report):
    result = json.loads(report.with_suffix(".json").read_bytes())
    expected = json.loads((SAMPLES / "expected.json").read_bytes())
    for row in result["results"]["indices"]:
        answers = expected[NAMES[row["unit"]]]
        assert {name: row[name] for name in answers} == pytest.approx(answers, abs=1e-8)
    findings = " ".join(result["findings"])
    assert (
        "4 units had 20 failures and 387 forced hours" in findings
    )  # twice (6 + 4), twice (142 + 51.5)
    assert "Look at <b>$x^$</b> first: it made 37%" in findings  # 72 h of 193.5
    assert "simulated" not in findings.lower()


def test_names_stay_text_in_the_spreadsheet(report):
    book = openpyxl.load_workbook(report.with_suffix(".xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value in NAMES]
    assert {cell.value for cell in cells} == set(NAMES)
    assert {cell.data_type for cell in cells} == {"s"}


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium or Chrome on the path")
def test_the_report_reads_offline_in_a_browser(report):
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=BROWSER, args=[*quiet, "--disable-quic"]
        )
        page = browser.new_context(offline=True, viewport={"width": 1280, "height": 800}).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
        assert page.locator("script").count() == 0
        assert all(name in page.inner_text("main") for name in NAMES)
        findings = page.locator("#findings").bounding_box()
        assert findings["y"] + findings["height"] <= 800
        assert page.locator("details.fold p").first.is_hidden()
        page.get_by_text("Method", exact=True).first.click()
        assert page.locator("details.fold p").first.is_visible()
        assert not page.locator("details.code pre").first.is_visible()
        images = page.evaluate("[...document.images].map(image => [image.naturalWidth, image.alt])")
        assert len(images) >= 5
        assert all(width and alt for width, alt in images)
        page.set_viewport_size({"width": 375, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        browser.close()
