"""Each unit's own window. The hours are counted on the calendar."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk


@pytest.fixture
def fleet(regular):
    """2020 to 2023: A throughout, B from 2022, C up to 2021, and D but for 2021 and 2022."""
    years = {"A": range(2020, 2024), "B": (2022, 2023), "C": (2020, 2021), "D": (2020, 2023)}
    rows = (regular(unit, f"{year}-01-01", freq="MS") for unit in years for year in years[unit])
    return pd.concat(rows)


def test_time_off_record_is_no_service(fleet):
    log = rk.read_outages(fleet)
    days = rk.performance_indices(log)["PH"] / 24
    assert days.to_dict() == {"A": 1461, "B": 730, "C": 731, "D": 731}
    assert rk.performance_indices(log, by="year").loc["D"].index.tolist() == [2020, 2023]
    (caution,) = log.cautions
    assert (
        "B (2022-01-01) joined late; C (2022-01-01) left; D (2021-01-01 to 2023-01-01)" in caution
    )
    history = log.failures("calendar")
    assert (history.end["D"], history.ages["D"][12]) == (731 * 24, 366 * 24)
    assert log.failures("service").end["D"] == 731 * 24 - 24 * 6
    said = rk.PlantFindings(log).next_year(rk.forecast_year(log), (1, 2))
    assert "That leaves out C: no longer on record" in said


def test_start_and_end_overrule_the_rows(fleet):
    whole = rk.read_outages(fleet, "2020-01-01", "2024-01-01")
    assert set(rk.performance_indices(whole)["PH"]) == {1461 * 24}
    assert [caution.kind for caution in whole.cautions] == ["silence"]
    one = rk.read_outages(fleet, start={"B": "2021-01-01"})
    assert (rk.performance_indices(one)["PH"] / 24).tolist() == [1461, 1095, 731, 731]


def test_a_year_missing_from_the_whole_log_is_missing_for_a_quiet_unit(fleet, regular):
    busy = fleet[(fleet["unit"] == "A") & (fleet["start"].dt.year != 2021)]
    log = rk.read_outages(pd.concat([busy, regular("Q", "2020-06-01", 2, "1100D")]))
    assert set(rk.performance_indices(log)["PH"] / 24) == {1461 - 365}


def test_a_straggler_does_not_keep_a_record_open(fleet, regular):
    rows = [fleet, regular("E", "2020-01-01", 100, "7D"), regular("E", "2022-09-10", 1)]
    period = rk.performance_indices(rk.read_outages(pd.concat(rows)))["PH"]
    assert period["E"] / 24 == 366 + 334 + 30  # to November 2021, and September 2022


def test_a_late_burst_of_failures_is_no_late_arrival(fleet, regular):
    log = rk.read_outages(pd.concat([fleet, regular("E", "2023-11-01", 20, "3D")]))
    assert log.windows.loc["E", "start"] == pd.Timestamp("2020-01-01")


@pytest.mark.parametrize("shape", [1, 2])
def test_simulated_units_that_were_there_throughout_keep_their_window(shape):
    # At a constant rate hardly any; with wear-out, which a late arrival resembles, one in twenty.
    random = np.random.default_rng(0)
    unit = np.repeat(np.arange(600), random.choice([4, 12, 30], 600))
    at = pd.to_timedelta(43_800 * random.random(len(unit)) ** (1 / shape), "h").round("min")
    frame = pd.DataFrame({"unit": unit, "start": pd.Timestamp("2020-01-01") + at, "hours": 1})
    period = rk.performance_indices(rk.read_outages(frame))["PH"]
    assert np.mean(period < period.max()) <= (0.01 if shape == 1 else 0.05)


@pytest.mark.parametrize(
    ("first", "before"), [("2024-01-03", "2023-12-31"), ("2023-04-03", "2023-03-31")]
)
def test_a_row_carried_over_adds_no_month(regular, first, before):
    last = pd.Timestamp(before) + pd.DateOffset(years=1)
    edges = [regular(start=day, periods=1, hours=48) for day in (before, last)]
    log = rk.read_outages(pd.concat([regular(start=first), *edges]))
    assert rk.performance_indices(log)[["PH", "failures"]].sum().tolist() == [8784, 13]


@pytest.mark.parametrize(
    ("cut", "resumed", "hours"),
    [
        ("2023-12-31 23:59", "2024-01-01 00:00", 72),
        ("2023-12-31 23:59:59", "2024-01-01 00:00", 72),
        ("2023-12-31 24:00", "2024-01-01 00:01", 72),
        ("2023-12-31", "2024-01-01", 72),
    ],
)
def test_rows_cut_at_the_years_end_are_one_outage(cut, resumed, hours):
    frame = pd.DataFrame({"start": ["2023-12-30", resumed], "end": [cut, "2024-01-02"]})
    assert rk.read_outages(frame).forced_outages["hours"].tolist() == [hours]
    apart = rk.read_outages(frame.assign(unit=["GT1", "GT2"]))
    assert apart.forced_outages["hours"].sum() < hours
