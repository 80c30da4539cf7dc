"""What notebooks 01 to 06 share: the forms of `data`, and the settings that read an outage log."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk

NAMES = {path.stem[:2]: path.stem for path in Path(__file__).parents[2].glob("notebooks/0[1-6]*")}
TEMPLATES = Path(__file__).parents[2] / "data/templates"
STARTS = pd.Timestamp("2024-01-01") + pd.to_timedelta(
    np.cumsum([30, 70, 45, 90, 25, 60, 85, 40, 55, 75, 35, 65]), "h"
)
# Twelve failures of 5 h: one unit under two names, and every third failure is of the oil system.
LOG = pd.DataFrame(
    {
        "unit": ["Old 1", "GT1"] * 6,
        "start": STARTS,
        "end": STARTS + pd.Timedelta(hours=5),
        "kind": "forced",
        "description": ["gas valve stuck", "gas leak", "oil pump"] * 4,
    }
)
HOURS = pd.date_range("2024-01-01", "2024-01-31 23:00", freq="h")
DOWN = [((LOG["start"] <= hour) & (hour < LOG["end"])).any() for hour in HOURS]
TREND = pd.DataFrame({"time": HOURS, "power (MW)": np.where(DOWN, 0, 20)})
MERGED = {"rename": {"Old 1": "GT1"}}
CAUSES = {"causes": {"fuel": ["gas"], "lube": ["oil"]}}
each_notebook = pytest.mark.parametrize("number", sorted(NAMES))


@pytest.fixture
def on_log(run_notebook, tmp_path):
    """Run a notebook on an outage log, which notebook 02 takes beside a trend."""

    def run(number, log, **given):
        if number == "02":
            TREND.to_csv(tmp_path / "trend.csv", index=False)
            return run_notebook(NAMES[number], tmp_path / "trend.csv", outages=log, **given)
        return run_notebook(NAMES[number], log, **{"04": {"runs": 50}}.get(number, {}), **given)

    return run


def column(rows, name, value):
    return {row[name]: row[value] for row in rows}


@each_notebook
def test_rename_and_causes_reach_the_results(on_log, number):
    chosen = {"subsystem": "fuel"} if number in ("01", "03", "05") else {}
    family = {"family": "exponential"} if number == "05" else {}
    whole = on_log(number, LOG, **MERGED, **CAUSES, **chosen, **family)
    results = whole["results"]
    match number:
        case "01" | "03":
            assert results["failures"] == 8
            assert list(column(results["forecast"], "unit", "expected")) == ["GT1"]
        case "02":
            assert results["forced_outage_rate"] == pytest.approx(12 * 5 / 744, rel=0.002)
            assert "Setting causes has no effect" in " ".join(whole["cautions"])
        case "04" | "06":
            by_unit = results["units" if number == "04" else "indices"]
            assert column(by_unit, "unit", "failures") == {"GT1": 12}
            counts = column(results["subsystems"], "subsystem", "failures")
            assert counts == {"fuel": 8, "lube": 4}
        case "05":  # the service hours after the first failure, over the 7 lives that end in them
            assert results["mean_life"] == pytest.approx((744 - 30 - 12 * 5) / 7)


@each_notebook
def test_bad_rows_decides_whether_an_unreadable_row_ends_the_run(on_log, number):
    spoilt = LOG.astype(str).assign(unit="GT1")
    spoilt.loc[4, "start"] = "see the shift log"
    results = on_log(number, spoilt, bad_rows="skip")["results"]
    assert len(results["outages_rows_set_aside" if number == "02" else "rows_set_aside"]) == 1
    with pytest.raises(rk.DataError, match="see the shift log"):
        on_log(number, spoilt, bad_rows="refuse")


@each_notebook
def test_two_files_two_sheets_and_a_dataframe_give_what_one_file_gives(
    run_notebook, tmp_path, number
):
    whole = TREND if number == "02" else LOG.assign(unit="GT1")
    halves = {"early": whole[: len(whole) // 2], "late": whole[len(whole) // 2 :]}
    with pd.ExcelWriter(tmp_path / "both.xlsx") as book:
        for name, half in halves.items():
            half.to_csv(tmp_path / f"{name}.csv", index=False)
            half.to_excel(book, sheet_name=name, index=False)

    def results(data, **given):
        quick = {"runs": 50} if number == "04" else {}
        return run_notebook(NAMES[number], data, **given, **quick)["results"]

    expected = results(whole.to_csv(index=False))
    assert len(expected) > 5
    assert results([tmp_path / f"{name}.csv" for name in halves]) == expected
    assert results(tmp_path / "both.xlsx", sheet="all") == expected
    assert results(whole, paper_cells=True) == expected


DATES = LOG.assign(unit="GT1").drop(columns="end")


def test_a_log_of_dates_alone_cannot_split_a_trends_stops(on_log):
    with pytest.raises(rk.DataError, match="gives no downtime"):
        on_log("02", DATES)


def test_a_log_of_dates_alone_prices_no_downtime(on_log):
    result = on_log("03", DATES, end="2025-01-01", repair_cost=10, lost_power=1000, sale_price=0.1)
    assert "yearly_cost_mean" not in result["results"]
    assert "Costs by the hour need downtime" in " ".join(result["cautions"])


@pytest.mark.parametrize("number", ["01", "03", "06"])
def test_one_month_of_log_gives_no_years_forecast(on_log, number):
    result = on_log(number, LOG, **({} if number == "01" else {"repair_cost": 10}))
    assert "There is no forecast for next year: 31 days" in " ".join(result["findings"])
    assert "cost about" not in " ".join(result["findings"])
    assert result["results"]["expected_failures"] is None
    assert {row["expected"] for row in result["results"]["forecast"]} == {None}


def test_notebooks_03_and_06_give_one_cost_for_one_log(on_log):
    given = {"end": "2024-07-01", "repair_cost": 1000}
    risk = on_log("03", LOG, lost_power=100, sale_price=0.5, **given)["results"]
    plant = on_log("06", LOG, downtime_cost=50, **given)["results"]
    assert risk["expected_failures"] == plant["expected_failures"]
    assert risk["yearly_cost_mean"] == pytest.approx(plant["expected_cost"], rel=0.01)
    assert risk["yearly_cost_p90"] == pytest.approx(plant["cost_p90"], rel=0.001)


def test_a_log_of_dates_alone_gives_no_availability(on_log):
    result = on_log("04", DATES)
    assert result["results"] == {}
    assert "gives no downtime" in result["findings"][0]
    log = rk.read_outages(DATES, **CAUSES)
    with pytest.raises(rk.DataError, match="gives no downtime"):
        rk.fit_blocks(log)
    assessed = rk.assess_fmea(rk.read_fmea(TEMPLATES / "fmea.csv"), log=log)
    assert "downtime" not in assessed.subsystems


def test_a_log_of_dates_alone_gives_no_repair_times(on_log):
    with pytest.raises(rk.DataError, match=r"no (end|active|total)"):
        on_log("05", LOG, repair_times=DATES, material_cost=1, labour_rate=1, downtime_rate=1)


def test_notebook_02_says_where_an_outage_log_belongs(run_notebook):
    with pytest.raises(rk.DataError, match="beside a trend, as outages"):
        run_notebook(NAMES["02"], LOG)


@pytest.mark.parametrize(
    ("number", "data", "given"),
    [
        ("01", LOG, CAUSES),
        ("02", TEMPLATES / "state_counts.csv", {"hysteresis": 0.05, "timezone": "UTC"}),
        ("03", LOG, {"downtime": 4, **CAUSES}),
        ("04", TEMPLATES / "parameters.csv", {"start": "2024-01-01", "bad_rows": "skip", **MERGED}),
        ("04", None, {"units": ["GT1"], "sheet": "Log"}),
        ("04", LOG, {"criticality_threshold": 3, "fmea_sheet": "Modes", "alert_limit": 4}),
        ("05", TEMPLATES / "lives.csv", {"positions": 3, "service_level": 0.8}),
    ],
)
def test_each_setting_that_can_do_nothing_is_named(run_notebook, number, data, given):
    needed = {"runs": 50} if number == "04" else {}
    needed |= {"distributions": {"mttf": 90, "mttr": 10}} if data is None else {}
    cautions = run_notebook(NAMES[number], data, **given, **needed)["cautions"]
    lists = re.findall(r"Setting (.*?) has no effect", " ".join(cautions))
    assert {name for names in lists for name in re.split(", | and ", names)} == set(given)
