"""Failures that come together, and seasons: cases counted by hand, and simulated truths."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.decisions.plant._together import shared_outages

SIMULATED = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/calibration/together.py"))
START, YEAR, as_log, steady = (SIMULATED[name] for name in ("START", "YEAR", "as_log", "steady"))


def rows_of(unit, times, hours=0.1, kind="forced"):
    starts = START + pd.to_timedelta(np.asarray(times, float), "h").round("min")
    return pd.DataFrame({"unit": unit, "start": starts, "hours": hours, "kind": kind})


def log_of(rows, years=1, **options):
    return rk.read_outages(pd.concat(rows), START, START + pd.DateOffset(years=years), **options)


def test_pairs_groups_and_days_by_hand():
    log = log_of(
        [
            rows_of("Alder 1", [10, 10.5, 500, 2000]),
            rows_of("Alder 2", [10.2, 501, 2001.5]),
            rows_of("Alder 3", [10.9]),
            rows_of("Birch 1", [10, 3000]),
            rows_of("Birch 2", [500]),
        ]
    )
    found = rk.coincident_failures(log)
    # Three units at 10 h make three pairs, as Alder 1's retrip counts with its trip; one at 500 h.
    assert found.sites["observed"].to_dict() == {"Alder": 4, "Birch": 0}
    assert found.days[["day", "site", "units"]].to_numpy().tolist() == [
        [START, "Alder", 3],
        [START + pd.Timedelta(days=20), "Alder", 2],
    ]
    assert shared_outages(log).tolist() == [0, -1, 1, -1, 0, 1, -1, 0, -1, -1, -1]
    assert rk.coincident_failures(log, within=2).observed == 5
    assert rk.coincident_failures(log).p_value == found.p_value


def test_chance_is_that_of_poisson_failures_in_the_time_that_units_share():
    rng = np.random.default_rng(0)
    fleet = [steady(rng, 4 * YEAR, 0.01) for _ in range(2)]
    log = as_log(fleet, 4 * YEAR, np.array([0, 2 * YEAR]))
    both = [(own > 2 * YEAR).sum() for own in fleet]
    # Each pair of failures is within an hour with the chance 2 h / 2 years.
    assert rk.coincident_failures(log).expected == pytest.approx(np.prod(both) / YEAR, rel=0.15)


def test_recorded_reserve_explains_failures_on_the_same_dates():
    rng, called = np.random.default_rng(0), np.arange(3, 1080, 10)
    failures = [rows_of(u, 24 * rng.choice(called, 40, replace=False), 2) for u in ("GT1", "GT2")]
    reserve = [rows_of(u, 24 * (called + 1), 9 * 24, "reserve") for u in ("GT1", "GT2")]
    unaware, aware = (rk.coincident_failures(log_of(r, 3)) for r in (failures, failures + reserve))
    assert unaware.p_value < 0.01
    assert "reserve shutdowns" in unaware.notes[0]
    assert aware.p_value > 0.05


@pytest.mark.parametrize(
    ("test", "name"),
    [
        *((rk.coincident_failures, name) for name in ("bad weeks", "peakers", "dates only")),
        *((rk.seasonality, name) for name in ("bad months", "one storm", "shared trend")),
    ],
)
def test_independent_units_seldom_raise_an_alarm(test, name):
    # At 5%, over 5 alarms in 30 records have a binomial chance of 0.003.
    assert SIMULATED["alarms"]([test], name, SIMULATED["NULLS"][test][name], 6, 2, 30) <= 5 / 30


def test_a_simulated_winter_is_named_whatever_month_the_record_opens_in():
    fleet = SIMULATED["winter"](4)(np.random.default_rng(0), 20, 4 * YEAR)
    found = rk.seasonality(as_log(fleet, 4 * YEAR, np.full(20, 3000)))
    assert found.p_value < 0.01
    assert found.by_month.query("worse").index.tolist() == [1, 2, 12]


def test_months_in_overhaul_or_reserve_are_no_season():
    rng, rows = np.random.default_rng(0), []
    for unit in range(12):
        times = steady(rng, 4 * YEAR, 0.003)
        rows.append(rows_of(f"GT{unit}", times[times % YEAR > 3000]))
        rows.append(rows_of(f"GT{unit}", YEAR * np.arange(4), 1000, "planned"))
        rows.append(rows_of(f"GT{unit}", YEAR * np.arange(4) + 1000, 2000, "reserve"))
    log = log_of(rows, 4)
    found = rk.seasonality(log)
    totals = found.by_month.sum()
    assert found.p_value > 0.05
    assert totals["service_hours"] == pytest.approx(rk.performance_indices(log)["SH"].sum())
    assert totals["expected"] == pytest.approx(len(log.forced_outages))


@pytest.mark.parametrize(
    ("times", "years", "reason"),
    [(np.arange(5, 2000, 90), 1, "about two years"), ([50, 9000, 18000], 3, "With 3 failures")],
)
def test_a_short_or_thin_record_cannot_tell_the_season(times, years, reason):
    found = rk.seasonality(log_of([rows_of("GT1", times)], years))
    assert (found.can_tell, found.p_value, found.by_month["worse"].any()) == (False, 1, False)
    assert reason in found.notes[0]


def test_days_and_months_are_those_of_the_plants_own_clock():
    rows = [rows_of(unit, [31 * 24 + 0.5, 5000 + shift]) for unit, shift in (("A", 0), ("B", 99))]
    log = log_of(rows, timezone="Europe/Paris")
    assert rk.coincident_failures(log).days["day"].tolist() == [pd.Timestamp("2021-02-01")]
    assert rk.seasonality(log).by_month.loc[2, "failures"] == 2


def test_bad_input_is_refused():
    log, idle = log_of([rows_of("GT1", [5, 900])]), log_of([rows_of("GT1", [5], 9, "planned")])
    assert shared_outages(idle).empty
    for call, message in [
        (lambda: rk.coincident_failures(log), "No two units"),
        (lambda: rk.coincident_failures(idle), "No two units"),
        (lambda: rk.coincident_failures(log, within=-1), "0 or more"),
        (lambda: rk.coincident_failures(log, within=3600), "in hours"),
        (lambda: rk.coincident_failures("log.csv"), "read_outages"),
        (lambda: rk.seasonality(log.failures()), "read_outages"),
        (lambda: rk.seasonality(idle), "no failure"),
    ]:
        with pytest.raises(rk.DataError, match=message):
            call()


@pytest.mark.parametrize("fuels", ["Fossil", ""])
def test_the_french_gas_and_oil_sites_are_found(external, fuels):
    rows = pd.read_csv(external / "real" / "entsoe_france_outages.csv")
    found = rk.coincident_failures(rk.read_outages(rows[rows["fuel"].str.contains(fuels)]))
    # The file's README: about thirty times within an hour, where chance gives about one.
    assert found.observed > 25 > 2 > found.expected
    clear = set(found.sites.query("false_discovery_rate < 0.05").index)
    assert clear >= {"VAIRES", "MARTIGUES PONTEAU", "DIRINON"}
