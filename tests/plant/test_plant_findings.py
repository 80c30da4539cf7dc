"""The report's sentences on logs so thin that the usual wording would be false."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk


def log_of(days, hours=6.0, subsystem="fuel"):
    starts = pd.Timestamp("2023-01-01 03:00") + pd.to_timedelta(days, unit="D")
    rows = pd.DataFrame({"start": starts, "hours": hours, "subsystem": subsystem})
    return rk.read_outages(rows, "2023-01-01", "2024-01-01")


def test_one_failure_gives_no_median_no_range_and_no_ranking():
    log = log_of([100], hours=5.98)
    words, subsystems = rk.PlantFindings(log), rk.rank_subsystems(log)
    assert "the unit had 1 failure and 5.98 forced hours" in words.overview()
    assert "6 forced hours a year (all from one outage)" in words.worst_units(rk.rank_units(log))
    assert "1 failure took 5.98 h" in words.repairs()
    assert words.first_subsystem(subsystems) == ""
    limits = words.limits(rk.screen_trends(log.failures()), subsystems, None)
    assert "whether the unit is getting worse" in limits
    assert "the log names only fuel" in limits


def test_forced_hours_without_a_failure_are_explained():
    words = rk.PlantFindings(log_of([-1], hours=31))
    assert "0 failures and 10 forced hours, from an earlier failure" in words.overview()


def test_a_lead_in_doubt_is_no_order_to_work():
    log = log_of([50, 200], hours=[30, 10], subsystem=["oil", "fuel"])
    said = rk.PlantFindings(log).first_subsystem(rk.rank_subsystems(log))
    assert said.startswith("Look at oil first: it made 75%")


def test_a_saving_that_may_be_a_loss_says_so():
    row = {"verdict": "could pay", "age": 984, "saving": 0.3, "saving_lower": -0.1}
    screen = pd.DataFrame(row | {"saving_upper": 0.5}, index=["fuel"])
    said = rk.PlantFindings(log_of([100])).wear_out(screen, "so")
    assert "every 980 service hours could save 30% of its cost (from a loss of 10% to a" in said


def test_a_load_beyond_the_plant_is_never_met():
    log = log_of([50, 200])
    year = rk.forecast_year(log)
    assert "in no hour" in rk.PlantFindings(log).plant(rk.forecast_plant(year, 300, capacity=25))
    with pytest.raises(rk.DataError, match="not a mapping"):
        rk.forecast_plant(year, {"a": 1}, capacity=25)


def test_the_trend_is_told_from_the_plain_screen_with_the_worst_unit_first():
    # Of n failures at 8760 (i/n)^(1/4), those with i/n <= 1/16 fall in the first half.
    ages = {name: 8760 * (np.arange(1, n) / n) ** 0.25 for name, n in {"A": 20, "B": 40}.items()}
    history = rk.FailureHistory(ages, end=8760)
    rows = pd.DataFrame({"unit": ["A", "B"], "start": "2023-03-01 03:00", "hours": 5})
    trends = rk.screen_trends(history)
    said = rk.PlantFindings(rk.read_outages(rows)).trend(history, trends)
    assert said.startswith("B is getting worse: 2 failures in the first half of its operating")
    assert "and 37 in the second" in said
    assert said.endswith("Also worsening: A.")
    assert list(trends.index) == ["A", "B"]  # the caller's table is left as it was
