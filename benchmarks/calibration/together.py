"""Units fail eight times a year. How often `coincident_failures` and `seasonality` give p ≤ 0.05
when units are independent and have no season, and when there is something to find. The tests use
199 shuffles here, which gives the same level as more, and nearly the same power.
"""

from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

import reliability_kit as rk
from reliability_kit.decisions.plant import _coincidence, _seasons

TITLE = "Together and seasons"
START = pd.Timestamp("2021-01-01")
MINUTE = pd.Timedelta(minutes=1)
YEAR = 8760
RATE = 8 / YEAR  # failures an hour, in every kind of record
FLEETS = ((2, 2), (4, 5), (30, 2))  # units and years


def steady(rng, hours, rate=RATE):
    return rng.uniform(0, hours, rng.poisson(rate * hours))


def retrips(rng, hours):
    """Half of all failures bring another, about six hours later."""
    first = steady(rng, hours, RATE / 2)
    runs = [t + np.cumsum(rng.exponential(6, rng.geometric(0.5) - 1)) for t in first]
    return np.concatenate([first, *runs])


def bad_weeks(rng, hours):
    """Bursts of five failures on average, over ten days."""
    first = steady(rng, hours + 240, RATE / 5) - 240
    return np.repeat(first, sizes := rng.poisson(5, len(first))) + rng.uniform(0, 240, sizes.sum())


def bad_months(rng, hours):
    """Spells of two months on average, a fifth of the time, at ten times the usual rate."""
    turns = np.cumsum(rng.exponential(np.tile([5840, 1460], 60))) - 3 * YEAR
    times = steady(rng, hours, RATE * 10 / 2.8)
    return times[(np.searchsorted(turns, times) % 2 == 1) | (rng.random(len(times)) < 0.1)]


def weibull_gaps(rng, hours):
    """A renewal process of shape 0.5, long under way."""
    return np.cumsum(rng.weibull(0.5, 600) / RATE / 2) - 5 * YEAR


def thinned(rng, hours, weight, most, source=retrips):
    """Return failures whose rate is `weight(time)` times the usual, which is at most `most`."""
    times = np.concatenate([source(rng, hours) for _ in range(most)])
    return times[rng.random(len(times)) < weight(times) / most]


def alone(source):
    return lambda rng, units, hours: [source(rng, hours) for _ in range(units)]


def shared(weight, most):
    return alone(lambda rng, hours: thinned(rng, hours, lambda t: weight(t, hours), most))


def working_days(rng, units, hours):
    return shared(lambda t, _: 4 * (t // 24 % 7 < 5) * (abs(t % 24 - 12) < 4), 4)(rng, units, hours)


def peakers(rng, units, hours):
    """All are called on the same tenth of the days, for the evening; the log does not say so."""
    called = np.flatnonzero(rng.random(hours // 24) < 0.1)
    fleet = []
    for _ in range(units):
        days = rng.choice(called, rng.poisson(RATE * hours / 1.3))
        first = 24 * days + rng.uniform(16, 21, len(days))
        again = first[rng.random(len(first)) < 0.3]
        fleet.append(np.r_[first, again + rng.exponential(1, len(again))])
    return fleet


def dates_only(rng, units, hours):
    """Bursts, entered by date; those of the weekend on Monday."""
    days = [times // 24 for times in alone(bad_weeks)(rng, units, hours)]
    return [24 * (own + np.where(own % 7 < 5, 0, 7 - own % 7)) for own in days]


def storm(rng, units, hours):
    day = rng.uniform(0, hours - 72)
    return [np.r_[retrips(rng, hours), day + rng.uniform(0, 72, 3)] for _ in range(units)]


def bad_years(rng, units, hours):
    levels = np.minimum(rng.lognormal(0, 0.4, hours // YEAR + 2), 3)
    return shared(lambda t, _: levels[(t // YEAR).astype(int)], 3)(rng, units, hours)


def common_trips(rng, units, hours):
    """A fifth of the failures are trips of two units at once."""
    fleet = alone(retrips)(rng, units, hours)
    for time in steady(rng, hours, RATE * units / 8):
        for unit in rng.choice(units, 2, replace=False):
            fleet[unit] = np.r_[fleet[unit], time + rng.uniform(0, 0.2)]
    return fleet


def winter(factor):
    weight = 12 / (9 + 3 * factor)
    return shared(lambda t, _: weight * np.where((t + 744) % YEAR < 2160, factor, 1), 3)


BURSTS = {
    "steady": alone(steady),
    "retrips": alone(retrips),
    "bad weeks": alone(bad_weeks),
    "bad months": alone(bad_months),
    "Weibull gaps": alone(weibull_gaps),
    "joining late": alone(bad_weeks),
    "shared trend": shared(lambda t, hours: 3 * (t / hours) ** 2, 3),
}
NULLS = {
    rk.coincident_failures: BURSTS
    | {"working days": working_days, "peakers": peakers, "dates only": dates_only},
    rk.seasonality: BURSTS | {"one storm": storm, "shared bad years": bad_years},
}
EFFECTS = {
    rk.coincident_failures: {"a fifth of failures shared": common_trips},
    rk.seasonality: {"winter twice as bad": winter(2), "winter four times as bad": winter(4)},
}


def as_log(fleet, hours, opens=None):
    """Return the log of these failure times, built directly since reading is the slow part."""
    opens = np.zeros(len(fleet)) if opens is None else opens
    names = pd.Index([f"GT{number}" for number in range(len(fleet))], name="unit")
    own = [
        np.unique(t[(t >= at) & (t < hours)] * 60 // 1) for t, at in zip(fleet, opens, strict=True)
    ]
    starts = START + pd.to_timedelta(np.concatenate(own).astype(int), "min")
    events = {"unit": names.repeat([len(t) for t in own]), "start": starts, "end": starts + MINUTE}
    events |= {"hours": 1 / 60, "kind": "forced", "derate": 1.0, "subsystem": ""}
    events |= {"failure": True, "open": False, "in_reserve": False}
    windows = {
        "start": START + pd.to_timedelta(opens, "h"),
        "end": START + pd.Timedelta(hours=hours),
    }
    return rk.OutageLog(pd.DataFrame(events), pd.DataFrame(windows, names), pd.DataFrame(), ())


@patch.object(_coincidence, "_MOST_DRAWS", 199)
@patch.object(_seasons, "_DRAWS", 199)
def significant(rng, tests, name, make, units, years):
    """Return whether each test is significant at 5%, on a record where two units or more fail."""
    hours, late = years * YEAR, name == "joining late"
    while True:
        opens = 24 * rng.integers(hours // 48, size=units) * (np.arange(units) % 2) * late
        log = as_log(make(rng, units, hours), hours, opens)
        if log.forced_outages["unit"].nunique() > 1:
            return [test(log).p_value <= 0.05 for test in tests]


def alarms(tests, name, make, units, years, runs):
    """Return the share of records on which each test is significant."""
    rng = np.random.default_rng([units, years])
    return np.mean([significant(rng, tests, name, make, units, years) for _ in range(runs)], axis=0)


def _trial(rng, cases, name, make, fleet):
    tests = [test for test in cases if name in cases[test]]
    what, promised = ("false alarms", 0.05) if cases is NULLS else ("finds it", None)
    found = zip(tests, significant(rng, tests, name, make, *fleet), strict=True)
    return {(f"`{test.__name__}`: {what}", promised): alarm for test, alarm in found}


def cells():
    for cases in (NULLS, EFFECTS):
        makers = {name: make for own in cases.values() for name, make in own.items()}
        for name, make in makers.items():
            for fleet in FLEETS:
                trial = partial(_trial, cases=cases, name=name, make=make, fleet=fleet)
                yield name, "{} units, {} years".format(*fleet), trial
