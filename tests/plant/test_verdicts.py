"""Verdicts on trends and worst units. Expected counts and dates are those of the rows made here."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit import narration
from reliability_kit.decisions.plant import _replacement_screen

CASES = Path(__file__).with_name("cases")
JOINS_LATE = CASES.parents[1] / "records" / "cases" / "unit_joins_late.csv"
START, DAYS = pd.Timestamp("2020-01-01"), 1827


def even(n, first=0, last=DAYS):
    return first + (np.arange(n) + 0.5) / n * (last - first)


def rows_of(unit, days, hours=5.0, kind="forced", **columns):
    starts = START + pd.to_timedelta(np.round(24 * np.asarray(days)), unit="h")
    return pd.DataFrame({"unit": unit, "start": starts, "hours": hours, "kind": kind, **columns})


def log_of(*rows, start=START):
    return rk.read_outages(pd.concat(rows, ignore_index=True), start, "2025-01-01")


def trend(log):
    history = log.failures()
    table = rk.screen_trends(history)
    assert (table["q_value"] >= table["p_value"]).all()
    return table, rk.PlantFindings(log).trend(history, table)


def worst(log):
    return rk.PlantFindings(log).worst_units(rk.rank_units(log))


@pytest.mark.parametrize(
    ("file", "start", "words"),
    [
        (CASES / "late_burst.csv", None, "GT4: all 15 failures came in the last two months"),
        (CASES / "two_bursts.csv", "2023-01-01", "all 25 failures came in two bursts"),
        (CASES / "two_bursts.csv", None, "all 25 failures came in two bursts"),
        (CASES / "one_storm.csv", None, "24 failures came within five days"),
        (JOINS_LATE, None, "No unit is clearly getting worse"),
        (JOINS_LATE, "2022-01-01", "GT3: no failure in the first 2.1 years"),
    ],
)
def test_bursts_and_late_starts_are_no_trend_and_name_no_unit(file, start, words):
    log = rk.read_outages(file, start)
    table, said = trend(log)
    assert words in said
    assert not table["trend"].isin(["worsening", "improving"]).any()
    assert "worst" not in worst(log)


@pytest.mark.parametrize("size", [5, 12, 200])
@pytest.mark.parametrize("others", [0, 3])
def test_a_late_burst_of_any_size_is_told_as_one(size, others):
    steady = [rows_of(f"U{i}", even(20) + i) for i in range(others)]
    log = log_of(rows_of("X", even(size, DAYS - 61), hours=1), *steady)
    assert f"all {size} failures came in the last " in trend(log)[1]
    tests = rk.trend_tests(log.failures())
    assert tests.attrs["withheld"] or tests.loc["robust_laplace", "p_value"] > 0.05


def test_a_burst_on_top_of_a_steady_rate_is_no_wear():
    table, said = trend(log_of(rows_of("X", np.r_[even(15, 0, 1600), even(15, 1700, 1730)])))
    assert table.loc["X", "q_value"] < 0.05
    assert "15 of 30 failures came in one burst of 28 days" in said


def test_a_storm_that_all_units_share_is_no_trend_of_the_fleet():
    rows = [rows_of(f"U{i}", [100 + 40 * i, 900 + 40 * i, 1810 + i / 9, 1814]) for i in range(20)]
    log = log_of(*rows)
    assert rk.trend_tests(log.failures()).attrs["withheld"]
    assert "together they are" not in trend(log)[1]


def test_a_silence_is_no_doubt_once_the_unit_is_known_to_have_been_on_record():
    failures, overhauls = rows_of("X", even(40, 800)), rows_of("X", even(5), kind="planned")
    assert "perhaps not yet on record" in trend(log_of(failures))[1]
    for log in (log_of(failures, overhauls), log_of(failures, start={"X": START})):
        assert trend(log)[1].startswith("The unit is getting worse")


@pytest.mark.parametrize("others", [0, 3])
def test_a_unit_that_wears_out_is_usually_named(others):
    rng, note = np.random.default_rng(0), log_of(rows_of("U0", [5, 900])).notes
    named = []
    for _ in range(150):
        ages = {f"U{i}": rng.random(30) ** (1 if i else 0.5) * 4e4 for i in range(others + 1)}
        table = rk.screen_trends(rk.FailureHistory(ages, end=4e4, notes=note))
        named.append(table.loc["U0", "trend"] == "worsening")
    assert np.mean(named) > 0.6  # "usually", with room for the luck of 150 runs


def test_a_lead_is_named_only_beyond_luck():
    def said(failures):
        return worst(log_of(rows_of("A", even(failures)), rows_of("B", even(20))))

    assert "A and B each lost about 20 forced hours a year" in said(20)
    assert "within luck" in said(24)
    assert said(60).startswith("A is the worst unit, with 60 forced hours a year")


def test_one_old_outage_is_told_from_a_unit_that_is_bad_now():
    old = rows_of("A", [10, 400, 800, 1200], hours=[2400, 5, 5, 5])
    said = worst(log_of(old, rows_of("B", even(20), hours=50)))
    assert "99% in one outage that ended on 2020-04-20" in said
    assert "In the last twelve months, B lost the most (200 h), and A 0 h." in said
    assert "worst" not in said
    assert "range" not in said


def test_a_glaring_rate_that_is_not_named_has_its_reason():
    peaker = rows_of("P", [0, 1826], hours=[1826 * 24 - 100, 1], kind=["reserve", "forced"])
    log = log_of(peaker, *(rows_of(f"U{i}", even(5) + i) for i in range(9)))
    row = rk.rank_units(log).loc["P"]
    assert (row["fails_more"], row["reason"]) == (False, "only 1 failure in 120 service hours")
    assert "P has 71 times the others' rate, but that is unproven" in worst(log)


def test_a_share_that_one_outage_made_has_no_range_and_a_tie_no_first():
    def advice(hours):
        log = log_of(rows_of("A", even(4), hours, subsystem=["oil", "oil", "air", "air"]))
        return rk.PlantFindings(log).first_subsystem(rk.rank_subsystems(log))

    assert advice([80, 10, 5, 5]).endswith("but 89% of that was one of its 2 failures.")
    assert advice([5, 5, 5, 5]).startswith("No one cause comes first: air and oil")


def test_a_fit_that_fails_for_one_unit_or_subsystem_gives_its_reason(monkeypatch):
    def broken(*_):
        raise FloatingPointError("overflow")

    log = log_of(rows_of("A", even(20), subsystem="oil"))
    history = log.failures()
    found = narration.for_worst_units(broken, history, trend(log)[0], rk.rank_units(log))
    assert (found, found.reasons) == ({"A": None}, {"A": "overflow"})
    monkeypatch.setattr(_replacement_screen, "optimal_replacement", broken)
    screen = rk.screen_replacement(log_of(rows_of("A", even(20) ** 0.99, subsystem="oil")), 5)
    assert (screen.loc["oil", "verdict"], screen.attrs["notes"]) == (
        "cannot tell",
        ("oil: overflow",),
    )
