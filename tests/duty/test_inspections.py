"""Factored duty and due dates, against arithmetic and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliability_kit as rk

LIMITS = {"major": {"hours": 24_000, "starts": 1200}}


def monthly(count=24, unit="A", **counters):
    months = pd.period_range("2022-01", periods=count, freq="M").astype(str)
    return pd.DataFrame({"unit": unit, "month": months, "hours": 400, "starts": 25} | counters)


def row(*arguments, **options):
    return rk.next_inspection(*arguments, **options).table.iloc[0]


def test_the_worked_year():
    """1.032 (3,200 + 1.5 × 350 + 6 × 120) = 4,587.24 a year; 24,000 and 1,200 over a year's use."""
    year = {
        "year": [2025],
        "hours": [3670],
        "starts": [337],
        "gas": [3200],
        "oil": [350],
        "peak": [120],
    }
    weights = {"hour_weights": {"gas": 1, "oil": 1.5, "peak": 6}, "hour_factor": 1.032}
    plan = rk.next_inspection(
        pd.DataFrame(year), LIMITS | {"by hours": {"hours": 24_000}}, **weights
    )
    assert plan.per_year.iloc[0].tolist() == pytest.approx([4587.24, 337])
    assert plan.table["years"].round(2).tolist() == [3.56, 5.23]
    assert plan.table["binds"].tolist() == ["factored_starts", "factored_hours"]
    assert plan.table[["due", "share_used", "years_lower"]].isna().all(axis=None)


def test_equivalent_hours():
    """A month is 400 + 10 (25 + 5 × 1) = 700, so 21,000 takes 30 months, of which 24 are used."""
    options = {"start_weights": {"starts": 1, "trips": 5}, "eoh_per_start": 10}
    found = row(monthly(trips=1), {"eoh": 21_000}, "2022-01-01", **options)
    assert (found["share_used"], found["binds"]) == (pytest.approx(0.8), "equivalent_hours")
    assert {str(found[end].date()) for end in ("due", "due_lower", "due_upper")} <= {
        "2024-06-30",
        "2024-07-01",
    }


@pytest.mark.parametrize(
    "last",
    [
        "2023-01-01",
        {"a": "2023-01-01"},
        {"major": {"A": "2023-01-01"}},
        {"A": {"major": {"Fired hours": 34_400, "starts": 1175}}},
        {"date": "2023-07-01", "factored_hours": 2400, "factored_starts": 150},
    ],
)
def test_each_way_to_give_the_last_inspection(last):
    """Counters at the end of each month; the inspection is 12 months before the last."""
    totals = monthly(hours=30_000 + 400 * np.arange(24), starts=900 + 25 * np.arange(24))
    found = row(rk.read_duty(totals.rename(columns={"hours": "Fired hours"})), LIMITS, last)
    assert found[["factored_hours", "factored_starts", "years"]].tolist() == pytest.approx(
        [4800, 300, 3]
    )


def test_time_off_the_record_is_filled_and_said():
    plan = rk.next_inspection(monthly().drop(index=[5, 6]), LIMITS, "2021-01-01")
    assert plan.table["factored_starts"].item() == pytest.approx(36 * 25)
    assert "lies before the record" in plan.notes[-1]


def test_passed_and_never_reached():
    late = row(monthly(), {"starts": 500}, "2022-01-01")
    assert (late["share_used"], late["years"], late["years_upper"]) == (1.2, 0, 0)
    assert str(late["due"].date()) == "2023-09-01"  # 500 starts take 20 months
    idle = row(monthly(hours=0, starts=0), LIMITS, "2022-01-01")
    assert (idle["years"], idle["due"], idle["binds"]) == (np.inf, pd.NaT, None)


def test_twice_the_starts_takes_their_trips_along_and_leaves_the_past():
    options = {"start_weights": {"starts": 1, "trips": 5}, "what_if": {"starts": 2}}
    found = row(monthly(trips=1), LIMITS, "2022-01-01", **options)
    assert found[["factored_starts", "years"]].tolist() == pytest.approx([720, 480 / 60 / 12])


def test_the_date_follows_clear_seasons():
    """All 1,200 hours of a year come in July and August, so 600 more are used by August."""
    hours = np.tile(600 * np.isin(np.arange(12), (6, 7)), 3)
    assert (
        str(row(monthly(36, hours=hours), {"hours": 4200}, "2022-01-01")["due"].date())
        == "2025-08-01"
    )


def test_the_range_is_near_students_for_independent_normal_months():
    """Prediction of a sum of t months from n: its variance is s² (t + t² / n)."""
    hours = np.random.default_rng(3).normal(400, 30, 23).round()
    found = row(monthly(23, hours=hours), {"hours": 20 * hours.mean()})
    half = stats.t.ppf(0.95, 22) * hours.std(ddof=1) * np.sqrt(20 + 400 / 23) / hours.mean()
    assert 12 * found["years"] == pytest.approx(20)
    assert 1 < 6 * (found["years_upper"] - found["years_lower"]) / half < 1.25


def test_units_that_fall_due_together():
    duty = pd.concat(monthly(unit=unit) for unit in "ABC")
    last = {"A": "2022-01-01", "B": "2022-02-01", "C": "2023-01-01"}
    pairs = rk.next_inspection(duty, LIMITS, last).together(60)
    assert pairs[["unit", "other_unit", "days"]].to_numpy().tolist() == [["A", "B", 31]]


def test_weights_that_leave_out_the_plain_hours_get_a_caution():
    plan = rk.next_inspection(monthly(peak=10), LIMITS, hour_weights={"peak": 6})
    assert [note.kind for note in plan.notes if hasattr(note, "kind")] == ["weights"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start_weights": {"trips": 8}}, "has the counters 'hours' and 'starts'"),
        ({"limits": {"major": {"cycles": 9}}}, "must be 'hours', 'starts' or 'eoh'"),
        ({"limits": {"eoh": 9000}}, "set eoh_per_start"),
        ({"last_inspection": "2025-01-01"}, "after its record ends"),
        ({"last_inspection": {"hours": 100, "starts": 3}}, "no unbroken running counters"),
        ({"last_inspection": {"factored_hours": 100}}, "needs 'date'"),
        ({"last_inspection": {"B": "2023-01-01"}}, "names 'B'"),
        ({"last_inspection": {"A": {"majr": "2023-01-01"}}}, "names 'majr'"),
        ({"last_inspection": {"A": "2023-01-01", "major": "2022-01-01"}}, "names 'major'"),
        ({"last_inspection": {"date": "2023-01-01", "hours": 9}}, "a date beside 'hours'"),
        ({"limits": {"hours": 24.000, "starts": 1.200}}, "no thousands mark"),
        ({"what_if": {"starts": -1}}, "0 or more"),
    ],
)
def test_a_contract_that_cannot_be_followed(options, cause):
    with pytest.raises(rk.DataError, match=cause):
        rk.next_inspection(monthly(), **({"limits": LIMITS} | options))


def test_starts_that_are_weighed_as_hours_follow_the_starts():
    options = {"hour_weights": {"hours": 1, "attempts": 20}, "what_if": {"starts": 2}}
    plan = rk.next_inspection(monthly(attempts=26), **options)
    assert plan.per_year["factored_hours"].item() == pytest.approx(12 * (400 + 2 * 20 * 26))


SUMMER = np.tile(np.isin(np.arange(12), (5, 6, 7)), 3)


def test_time_off_the_record_leaves_a_summer_peakers_range_about_as_it_is():
    duty = monthly(36, hours=300 * SUMMER, starts=np.random.default_rng(0).poisson(25 * SUMMER))
    exact, unseen = (row(duty, LIMITS, last) for last in ("2022-01-01", "2021-12-01"))
    assert unseen["years_lower"] == pytest.approx(exact["years_lower"], abs=1.1)


def test_months_that_are_always_idle_do_not_narrow_the_range():
    """A 90% range holds under 32 times in 40 with chance 0.015."""
    held = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        starts = rng.poisson(25 * np.tile(SUMMER, 5))
        left = rng.uniform(250, 450)
        truth = np.interp(left, np.r_[0, starts[36:].cumsum()], np.arange(145)) / 12
        found = row(monthly(36, hours=0, starts=starts[:36]), {"starts": left})
        held += found["years_lower"] <= truth <= found["years_upper"]
    assert held >= 32


def test_a_limit_that_was_passed_before_the_record():
    assert str(row(monthly(), {"hours": 24_000}, "2012-01-01")["due"].date()) == "2017-01-01"


def test_equivalent_hours_follow_from_the_use_so_far():
    last = {"date": "2024-01-01", "factored_hours": 5000, "factored_starts": 100}
    assert row(monthly(), {"eoh": 14_000}, last, eoh_per_start=20)["share_used"] == 0.5
