"""Each parameter of notebooks 01, 03 and 06 has its effect. Expected values are worked by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk

POWER_LAW, REPAIR, PLANT = "01_petrobras_nhpp", "03_gdc_grp_risk", "06_plant_report"
ROOT = Path(__file__).parents[2]
LOG = ROOT / "tests/samples/outages_clean.csv"  # GT1 fails 6 times in 2024, and GT2 4 times
SIMULATED = ROOT / "data/06_plant_report/simulated_outages.csv"
NIST = ROOT / "data/01_petrobras_nhpp/nist_example.csv"
GAPS = "TTF (h)\n410\n655\n120\n980\n75\n300\n1500\n220\n640\n90\n45\n510\n"


def column(result, table, name):
    return [row[name] for row in result["results"][table]]


def failure_ages(notebook, result):
    return column(
        result, "failure_ages" if notebook == REPAIR else "mean_cumulative_function", "age"
    )


@pytest.mark.parametrize("notebook", [POWER_LAW, REPAIR, PLANT])
def test_the_options_for_reading_reach_the_reader(run_notebook, notebook, tmp_path):
    rows = ["Stroj;Beginn;Hours;Kind", "Łódź;02/03/2024 00:00;1,500;Z1"]
    rows += ["Łódź;02/04/2024 00:00;2,000;Z1", "Łódź;01/05/2024 00:00;4,000;Z2"]
    (tmp_path / "log.csv").write_bytes("\n".join(rows).encode("cp1250"))
    result = run_notebook(
        notebook,
        tmp_path / "log.csv",
        encoding="cp1250",
        decimal=",",
        date_order="day-first",
        timezone="Europe/Paris",
        unit_column="Stroj",
        columns={"start": "Beginn"},
        kinds={"Z1": "forced", "Z2": "planned"},
        start="2024-01-01",
        end="2024-07-01",
    )
    assert column(result, "forecast", "unit") == ["Łódź"]
    window = 182 * 24 - 1  # the clocks go forward on 31 March
    if notebook == PLANT:
        assert column(result, "indices", "SH") == [window - 7.5]
        assert column(result, "trends", "first_half") == [1]
    else:
        assert failure_ages(notebook, result) == [61 * 24, 92 * 24 - 1 - 1.5]
        year = 8760 * (window - 7.5) / window
        assert f"{year:,.0f} service hours" in " ".join(result["findings"])


@pytest.mark.parametrize("notebook", [POWER_LAW, REPAIR, PLANT])
def test_the_sheet_and_the_capacity_are_used(run_notebook, notebook, tmp_path):
    starts = ["2024-01-10 06:00", "2024-05-10 06:00", "2024-12-10 06:00"]
    log = pd.DataFrame({"unit": "GT1", "start": starts, "hours": 10, "kind": "forced"})
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        log.to_excel(book, sheet_name="first", index=False)
        derated = log.assign(kind=["forced", "derating", "forced"], **{"derate (MW)": [40, 10, 40]})
        derated.to_excel(book, sheet_name="second", index=False)
    result = run_notebook(notebook, tmp_path / "book.xlsx", sheet="second", capacity=40)
    assert result["results"]["failures"] == 2
    if notebook == PLANT:
        assert column(result, "indices", "EAF") == [pytest.approx(1 - 22.5 / 8784)]
    with pytest.raises(rk.DataError):  # 10 MW cannot be lost from 5
        run_notebook(notebook, tmp_path / "book.xlsx", sheet="second", capacity=5)


@pytest.mark.parametrize("notebook", [POWER_LAW, REPAIR])
def test_the_record_is_narrowed_and_aged_as_asked(run_notebook, notebook):
    given = {"units": ["GT1"], "subsystem": "lube oil", "clock": "calendar", "commissioned": 1000}
    result = run_notebook(notebook, LOG, **given, hours_per_year=2000, level=0.5)
    # 5 January 06:00, 10 May 08:00 and 23 November 16:00
    hours = np.array([4 * 24 + 6, 130 * 24 + 8, 327 * 24 + 16])
    assert failure_ages(notebook, result) == list(1000 + hours)
    outlook = rk.failure_outlook(rk.read_failures(LOG, **given), 2000)
    assert result["results"]["expected_failures"] == pytest.approx(outlook.expected)
    assert "50% range" in " ".join(result["findings"])
    assert "90% range" not in " ".join(result["findings"])


def test_the_power_law_takes_its_correction_its_mission_and_its_change(run_notebook):
    given = {"bias_corrected": True, "mission_hours": 100, "required_units": 1, "change_age": 400}
    results = run_notebook(POWER_LAW, NIST, **given)["results"]
    beta, lam = 0.483506, 0.2913003  # NIST/SEMATECH e-Handbook, 8.4.5.2
    chance = np.exp(-lam * (1600**beta - 1500**beta))
    assert results["beta"] == pytest.approx(beta, abs=1e-6)
    assert results["mission_reliability"] == pytest.approx(chance, abs=1e-5)
    assert results["plant_mission_reliability"] == pytest.approx(chance, abs=1e-5)
    assert results["change_age"] == 400


def test_the_tables_of_repair_take_their_type_their_q_and_their_years(run_notebook):
    result = run_notebook(REPAIR, GAPS, kind=2, imperfect_q=0.3, years=2, cost_per_failure=500)
    history = rk.FailureHistory(np.cumsum([int(gap) for gap in GAPS.split()[2:]]))
    imperfect = result["results"]["kijima_fits"][3]
    assert imperfect["beta"] == pytest.approx(rk.fit_kijima(history, 2, 0.3).beta)
    assert column(result, "expected_by_year", "year") == [1, 2]
    failures = np.array(column(result, "expected_by_year", "minimal"))
    assert column(result, "risk_by_year", "minimal") == pytest.approx(500 * failures)


def test_every_item_enters_the_cost_of_a_failure(run_notebook):
    costs = {"repair_cost": 1000, "lost_power": 400, "sale_price": 0.5, "bought_power": 300}
    costs |= {"purchase_price": 0.1, "maximum_demand": 20, "demand_charge": 3, "downtime": 10}
    result = run_notebook(REPAIR, GAPS, **costs, currency="EUR")
    assert column(result, "cost_items", "per_failure") == pytest.approx([1000, 2000, 300, 60])
    assert "At 3,360 EUR a failure" in " ".join(result["findings"])


def test_failures_are_found_in_a_trend_during_demand(run_notebook):
    times = pd.date_range("2024-03-04", periods=14 * 24, freq="h")  # from a Monday
    trend = pd.DataFrame({"other": 9000, "output": 4000}, index=times.rename("time"))
    # On a weekday at noon, at night, and on a Saturday: only the first is a failure.
    trend.loc[["2024-03-05 12:00", "2024-03-06 02:00", "2024-03-09 12:00"], "output"] = 1000
    text = trend.drop(times[(times.day == 12) & times.hour.isin([10, 11])]).to_csv()
    given = {"power_column": "output", "power_unit": "kW", "power_limit": 1.5}
    given |= {"demand_days": "weekdays", "demand_hours": "8:00-17:00"}
    bridged = run_notebook(REPAIR, text, **given, max_gap=3)
    assert failure_ages(REPAIR, bridged) == [9 + 4]
    years = [r["results"]["hours_per_year"] for r in (bridged, run_notebook(REPAIR, text, **given))]
    assert years[0] == pytest.approx(8760 * 90 / 335)  # ten days of 9 h, in 335 h
    assert years[1] < years[0]


def test_the_plant_report_takes_its_question_and_its_costs(run_notebook):
    costs = {"repair_cost": 1000, "downtime_cost": 50, "currency": "EUR", "cost_ratio": 8}
    result = run_notebook(PLANT, SIMULATED, **costs, level=0.8, required_units=3)
    results, findings = result["results"], " ".join(result["findings"])
    by_hand = 1000 * results["expected_failures"] + 50 * results["expected_forced_hours"]
    assert results["expected_cost"] == pytest.approx(by_hand, rel=0.02)  # counts are simulated
    assert "EUR (80% range" in findings
    assert "a failure costs 8 times a planned replacement," in findings
    assert "at least 3 of its 4 units" in findings
    assert results["worsening_units"] == ["GT3"]  # as simulate.py builds in

    other = run_notebook(PLANT, SIMULATED, load=100, capacity=40, seed=1, false_discovery_rate=1e-9)
    # 100 MW takes three units of 40.
    three = rk.forecast_plant(rk.forecast_year(rk.read_outages(SIMULATED), seed=1), 3, seed=1)
    assert other["results"]["plant_availability"] == pytest.approx(three.availability)
    assert other["results"]["expected_forced_hours"] != results["expected_forced_hours"]
    assert other["results"]["worsening_units"] == []


def test_the_plant_report_keeps_and_ages_units_as_asked(run_notebook):
    result = run_notebook(PLANT, LOG, units=["GT1"], clock="calendar", commissioned=50_000)
    history = rk.read_outages(LOG, units=["GT1"]).failures("calendar", 50_000)
    assert result["results"]["failures"] == 6
    expected = rk.failure_outlook(history, 8760).expected
    assert result["results"]["expected_failures"] == pytest.approx(expected)
    assert "calendar hours" in " ".join(result["findings"])
