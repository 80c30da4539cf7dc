"""The manager's page and the units' fold-outs, on logs whose answers can be counted by hand."""

import base64
import json
import re
import shutil
from xml.dom import minidom

import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.decisions.plant._actions import Actions, first_actions
from reliability_kit.narration._plant_front import _headline, _names
from reliability_kit.plots._strips import timeline_strips
from reliability_kit.workbook._cli import main

BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
TITLE = "Łódź <b>& Sons</b> " + "with a very long name " * 6


def monthly(unit, cause, hours, day, first="2023-01", last="2024-12", every=1):
    months = pd.period_range(first, last, freq="M")[::every].start_time
    return [(unit, at + pd.Timedelta(days=day, hours=day), hours, cause) for at in months]


def table_of(rows):
    return pd.DataFrame(rows, columns=["unit", "start", "hours", "cause"])


def log_of(rows, start="2023-01-01", end="2025-01-01"):
    return rk.read_outages(table_of(rows), start, end)


# A year has 12 × 20 h of fuel, 24 × 2 h of controls and 4 × 30 h of oil.
ROWS = monthly("A", "fuel", 20, 2) + monthly("B", "oil", 30, 9, every=3)
ROWS += monthly("B", "controls", 2, 15) + monthly("A", "controls", 2, 22)


def causes(log, per_hour=1, per_failure=0):
    found = Actions(log).of_causes(rk.rank_subsystems(log))
    return first_actions(found, per_hour, per_failure)


def test_the_figures_are_those_of_the_last_twelve_months_and_the_twelve_before():
    period, figures = _headline(log_of([*ROWS, ("A", "2023-06-05", 400, "fire")]))
    assert period.startswith("January 2024 to December 2024, 2 units.")
    # 408 of 2 × 8,784 h in 2024, and 808 of 2 × 8,760 h in 2023.
    assert [(f.label, f.value, f.before) for f in figures] == [
        ("Availability", "97.7%", "year before: 95.4%"),
        ("Forced outage rate (EFOR)", "2.32%", "year before: 4.61%"),
        ("Failures", "40", "year before: 41"),
    ]


def test_a_fleet_that_grew_is_compared_by_its_rate():
    rows = monthly("A", "fuel", 5, 2) + monthly("B", "fuel", 5, 9, first="2024-01")
    figure = _headline(log_of(rows, {"A": "2023-01-01", "B": "2024-01-01"}))[1][-1]
    assert (figure.label, figure.value, figure.before) == (
        "Failures a unit-year",
        "12",
        "year before: 12",
    )


def test_eighteen_months_have_no_year_before():
    period, figures = _headline(log_of(ROWS, start="2023-07-01"))
    assert "does not cover the year before" in period
    assert not any(figure.before for figure in figures)


@pytest.mark.parametrize(("failed", "shown"), [("SF", ["90.0%"]), ("forced", [])])
def test_starting_reliability_is_shown_only_where_failed_starts_are_marked(failed, shown):
    """Nine reserve shutdowns end in eight starts and a failed one, whose repair ends in a ninth."""
    starts = pd.date_range("2024-03-01", periods=9, freq="3D")
    reserve = "RS" if failed == "SF" else "reserve"
    rows = [(at, 24, reserve) for at in starts] + [(starts[0] + pd.Timedelta("24h"), 2, failed)]
    log = rk.read_outages(pd.DataFrame(rows, columns=["start", "hours", "kind"]))
    assert [f.value for f in _headline(log)[1] if f.label.startswith("Starting")] == shown


def test_things_to_do_go_by_hours_or_by_money():
    log = log_of(ROWS)
    assert [a.hours for a in causes(log)] == pytest.approx([240, 120, 48], rel=0.01)
    assert "fuel: 24 failures, the most hours on A" in causes(log)[0].text
    # At 1,000 a repair and 1 an hour: 24,048 for the controls, 12,240 for fuel.
    assert [a.failures for a in causes(log, 1, 1000)] == pytest.approx([24, 12, 4], rel=0.01)


def test_one_long_outage_years_ago_is_no_thing_to_do_and_a_recent_one_is():
    old, new = (log_of([*ROWS, ("B", f"{y}-02-20", 500, "oil")]) for y in (2023, 2024))
    assert [a.hours for a in causes(old)] == pytest.approx([240, 120], rel=0.01)
    assert not list(Actions(old).of_outages())
    (action,) = Actions(new).of_outages()
    assert (action.hours, "B's outage of 2024-02-20 (oil)" in action.text) == (500, True)


def test_a_unit_that_is_still_down_is_named_and_one_that_left_is_not():
    (action,) = Actions(log_of([*ROWS, ("C", "2024-12-01", 5000, "fire")])).of_outages()
    assert action.text.startswith("Get C back") and action.hours == 31 * 24
    ends = {"A": "2024-01-01", "B": "2025-01-01"}
    assert all("fuel" not in action.text for action in causes(log_of(ROWS, end=ends)))


def test_an_action_that_restates_another_is_passed_over():
    log = log_of(ROWS)
    fuel = causes(log)[0]
    assert first_actions([fuel, fuel._replace(hours=1)], 1, 0) == [fuel]


def test_coded_units_go_by_name_on_the_first_page():
    table = table_of(ROWS).rename(columns={"unit": "unit_eic"})
    table["unit_name"] = table["unit_eic"].map({"A": "ALDER 1", "B": "BIRCH 1"})
    table["unit_eic"] = "17W100P100P000" + table["unit_eic"]
    log = rk.read_outages(table, unit_column="unit_eic")
    assert _names(log) == {"17W100P100P000A": "ALDER 1", "17W100P100P000B": "BIRCH 1"}


def test_a_strip_puts_an_outage_at_its_place():
    """The second half of 2023 is the second quarter of 720 pixels."""
    row = pd.DataFrame({"unit": ["<A>"], "start": "2023-07-02 18:00", "end": "2024-01-01 12:00"})
    log = rk.read_outages(row, "2023-01-01", "2025-01-01")
    svg = timeline_strips(log, log.units)["<A>"]
    assert "M180 15H360" in [p.getAttribute("d") for p in _paths(svg)]


def _paths(svg):
    return minidom.parseString(svg).getElementsByTagName("path")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The routine of docs/running.md: saved settings, a month's export added, the report."""
    folder = tmp_path_factory.mktemp("routine")
    table = table_of(ROWS + monthly("<i>C</i>", "air", 1, 5))
    december = table["start"] >= "2024-12-01"
    table[~december].to_csv(first := folder / "history.csv", index=False)
    settings = folder / "plant.yaml"
    assert main(["inspect", str(first), "--save", str(settings), "-p", "title", TITLE]) == 0
    table[december].to_csv(second := folder / "2024-12.csv", index=False)
    costs = ["-p", "downtime_cost", "100", "-p", "currency", "EUR", "-p", "required_units", "2"]
    files = [str(first), str(second), "-f", str(settings), "--out", str(folder)]
    assert main(["report", *files, *costs]) == 0
    return folder / "06_plant_report.html"


def test_the_page_has_the_new_month_and_the_money_at_stake(report):
    result = json.loads(report.with_suffix(".json").read_bytes())
    page = result["first_page"]
    assert result["title"] == page["title"] == TITLE
    assert page["findings"][0]["text"].startswith("December 2024 had 4 failures and 25 forced")
    # A loses 12 × 22 h a year, nearly all to fuel, which is so not named a second time.
    assert page["actions"][0]["text"].endswith("with fuel. At stake: 26,000 EUR (260 h) a year.")
    assert "fuel" not in page["actions"][1]["text"]
    assert len(page["actions"]) == 3


def test_each_unit_has_a_fold_out_and_names_stay_text(report):
    html = report.read_text("utf-8")
    cards = re.findall(r'<details class="card">.*?</details>', html, re.S)
    assert len(cards) == 3
    assert "<b>A</b>: 48 failures and 528 forced hours" in cards[0]
    for part in ("Indices by year", "Main causes", "Longest forced outages", "Next year: "):
        assert part in cards[0]
    assert _paths(base64.b64decode(re.search(r'base64,([^"]+)', cards[0])[1]))
    assert "<i>C" not in html and "<b>& Sons" not in html and "<script" not in html


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium or Chrome on the path")
def test_the_first_page_fits_one_sheet_of_letter_paper(report):
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=quiet)
        # 8.5 by 11 inches, less the margins of 14 and 16 mm, at 96 pixels an inch.
        page = browser.new_context(offline=True, viewport={"width": 710, "height": 935}).new_page()
        page.emulate_media(media="print")
        page.goto(report.as_uri())
        assert page.locator(".front").bounding_box()["height"] <= 935
        assert page.locator(".front img").count() == 1
        assert page.inner_text("h1") == TITLE.strip()
        assert not page.locator(".fold p").first.is_visible()
        browser.close()


def test_a_unit_that_left_is_not_said_to_be_getting_worse():
    """Of 40 failures at (i/40)^(1/3) of two years, those with i <= 5 fall in the first half."""
    hours = [round(17_400 * (i / 40) ** (1 / 3)) for i in range(1, 41)]
    rows = [("B", pd.Timestamp("2022-01-01") + pd.Timedelta(hours=h), 2, "oil") for h in hours]
    ends = {"A": "2025-01-01", "B": "2024-01-01"}
    log = log_of(rows + monthly("A", "fuel", 5, 2, first="2022-01"), "2022-01-01", ends)
    history = log.failures()
    said = rk.PlantFindings(log).trend(history, rk.screen_trends(history))
    assert said.startswith("B was getting worse before it left: 5 failures in the first half")
