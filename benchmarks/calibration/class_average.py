"""How often `compare_with_class` calls a plant that truly is average "within luck". A case gives
the variance of a unit's yearly rate over its mean squared, and σ of the lognormal outage lengths.
The second is the fleet that the method assumes.
"""

from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk

TITLE = "Class averages"
START, YEAR = pd.Timestamp("2020-01-01"), 8760
FAILURES, FORCED_HOURS = 4.17, 300  # a unit-year
FLEETS = ((0.001, 1.0), (0.3, 1.7), (0.5, 2.0))


def simulate_plant(rng, units, years, variance, sigma):
    """Return the log of a plant that is average in the long run."""
    counts = rng.poisson(FAILURES * rng.gamma(1 / variance, variance, (units, years)))
    unit, year = (np.repeat(index.ravel(), counts.ravel()) for index in np.indices(counts.shape))
    starts = YEAR * (year + rng.random(len(year)))
    hours = FORCED_HOURS / FAILURES * rng.lognormal(-(sigma**2) / 2, sigma, len(year))
    rows = {
        "unit": [f"U{number}" for number in (*unit, *range(units))],
        "start": START + pd.to_timedelta(np.r_[starts, np.zeros(units)], "h").round("s"),
        "hours": np.r_[np.minimum(hours, 1.9 * YEAR), np.full(units, 0.01)],
        "kind": ["forced"] * len(unit) + ["planned"] * units,
    }
    end = START + pd.Timedelta(hours=years * YEAR)
    return rk.read_outages(pd.DataFrame(rows), START, end, unit_column="unit")


def within_luck(rng, units, variance, sigma):
    found = rk.compare_with_class(simulate_plant(rng, units, 3, variance, sigma), "gas turbine")
    held = (found["verdict"] == "within luck").groupby(found["measure"]).mean()
    return {(measure.replace("_", " ").capitalize(), 0.9): own for measure, own in held.items()}


def cells():
    for variance, sigma in FLEETS:
        for units in (1, 8):
            trial = partial(within_luck, units=units, variance=variance, sigma=sigma)
            yield f"variance {variance:.1f}, σ = {sigma}", f"{3 * units} unit-years", trial
