"""Three years of like units with lognormal repairs. Failures are those of each unit."""

from functools import partial

import numpy as np
import pandas as pd
from scipy import special

import reliability_kit as rk

TITLE = "The plant report"
START = pd.Timestamp("2020-01-01")
YEAR = 8760
YEARS = 3
MEDIAN_REPAIR, REPAIR_SIGMA = 4.0, 1.2
MEAN_REPAIR = MEDIAN_REPAIR * np.exp(REPAIR_SIGMA**2 / 2)
SHARES = {"fuel": 0.4, "oil": 0.3, "controls": 0.2, "air": 0.1}


def simulate_fleet(rng, units, failures, shape=1.0):
    """Return the log of like units, each expecting `failures` in it."""
    mean_life = YEARS * YEAR / failures - MEAN_REPAIR
    size = (units, 12 * failures + 150)
    lives = rng.weibull(shape, size) * mean_life / special.gamma(1 + 1 / shape)
    repairs = MEDIAN_REPAIR * rng.lognormal(0, REPAIR_SIGMA, size)
    ends = np.cumsum(lives + repairs, axis=1) - YEARS * YEAR  # the log opens on running units
    starts = ends - repairs
    unit, _ = logged = np.nonzero((starts > 0) & (starts < YEARS * YEAR))
    rows = pd.DataFrame(
        {
            "unit": [f"U{number}" for number in unit] + [f"U{number}" for number in range(units)],
            "start": START
            + pd.to_timedelta(np.r_[starts[logged], np.zeros(units)], "h").round("s"),
            "hours": np.r_[repairs[logged], np.full(units, 0.01)],
            "kind": ["forced"] * len(unit) + ["planned"] * units,
            "subsystem": rng.choice(list(SHARES), len(unit) + units, p=list(SHARES.values())),
        }
    )
    return rk.read_outages(rows, START, START + pd.Timedelta(hours=YEARS * YEAR))


def _ranges(rng, failures):
    """Return, for one simulated plant of four units, whether each kind of range held."""
    log = simulate_fleet(rng, 4, failures)
    unit = rk.rank_units(log).loc["U0"]
    fuel = rk.rank_subsystems(log).reindex(["fuel"]).iloc[0]
    a_year = failures * MEAN_REPAIR / YEARS
    return {
        ("A unit's long-run forced hours", 0.9): unit.lower <= a_year <= unit.upper,
        ("A subsystem's share of downtime", 0.9): fuel.lower <= SHARES["fuel"] <= fuel.upper,
    }


def _alarms(rng, failures, shape):
    log = simulate_fleet(rng, 30, failures, shape)
    trends = rk.screen_trends(log.failures())["trend"]
    return {
        ("Names a worsening unit", 0.05): (trends == "worsening").any(),
        ("Names a unit that fails more often", 0.05): rk.rank_units(log)["fails_more"].any(),
    }


def cells():
    for n in (5, 25, 100):
        yield "4 units", n, partial(_ranges, failures=n)
    for shape, sizes in ((1.0, (5, 100)), (0.58, (25,)), (0.44, (5, 100))):
        for n in sizes:
            yield (
                f"30 units, Weibull gaps of shape {shape:g}",
                n,
                partial(_alarms, failures=n, shape=shape),
            )
