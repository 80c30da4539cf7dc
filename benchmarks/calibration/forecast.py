"""The prediction intervals of `forecast_year` and `forecast_plant`, on the path that the plant
report takes. "Wandering" is one year of a rate whose logarithm moves month by month (deviation 0.5,
correlation 0.8), with lognormal outages of σ = 1.8. "Steam" is three years with the traits of a
real fleet of steam units: drift, bursts, seasons, shared bad years, peakers and overhauls. "Bursts"
are Weibull gaps of shape 0.58, and a unit that wears out has β = 2 and 30 failures.

The forecast's constants were chosen on fleets of these kinds, so these figures are not blind;
[validation.md](validation.md#real-records) has a real fleet.
"""

from dataclasses import replace
from functools import partial

import numpy as np

import reliability_kit as rk

from ._fleets import YEAR, Traits, failure_times, fleet, outcome
from .repairable import renewals

TITLE = "Next year"
STEADY = Traits(unlike=0, drift=0, shared=0, seasons=False, repeats=0, planned=0, unlike_lengths=0)
WANDERING = replace(STEADY, unlike=0.4, drift=0.5, memory=0.8, lengths=1.8)
REAL = Traits(rate=5.3, peakers=0.2)  # some of those failures fall in an outage, which leaves 4.7


def year(rng, traits, units, years):
    log, later = fleet(rng, traits, units, years)
    ahead = rk.forecast_year(log)
    if ahead.forced_hours is None:
        return {}
    truth, counts = outcome(later, ahead.outlook.units), ahead.outlook.by_unit()
    bounds = ahead.by_unit().assign(failures_lower=counts["lower"], failures_upper=counts["upper"])
    found = {}
    for name in ("failures", "forced_hours", *["availability"] * bool(traits.planned)):
        held = truth[name].between(bounds[f"{name}_lower"], bounds[f"{name}_upper"])
        found[f"A unit's {name}"] = held.mean()
        total = truth[name].mean() if name == "availability" else truth[name].sum()
        if units > 1:
            whole = ahead.outlook.interval() if name == "failures" else ahead.interval(name)
            found[f"All units' {name}"] = total in whole
    if units == 4:
        down = np.zeros(YEAR + 1)
        for side, step in (("start", 1), ("end", -1)):
            np.add.at(down, later[side].round().to_numpy(int), step)
        for need in (3, 4):
            enough = np.mean(down[:-1].cumsum() <= 4 - need)
            found[f"Hours with {need} of 4"] = enough in rk.forecast_plant(ahead, need).interval()
    return {(what.replace("_", " "), 0.9): held for what, held in found.items()}


def first_unit(times, years):
    history = rk.FailureHistory(dict(enumerate(times)), end=(years + 1) * YEAR + 1)
    row = rk.forecast_failures(history.until(years * YEAR)).iloc[0]
    count = np.sum(times[0] > years * YEAR)
    return {("A unit's failures", 0.9): row["lower"] <= count <= row["upper"]}


def wearing(rng, units, years):
    traits = replace(STEADY, rate=30 / years, wear=2)
    return first_unit(failure_times(rng, traits, units, years), years)


def bursty(rng, failures):
    return first_unit([renewals(rng, failures, 0.58, end=2, run_in=3)], 1)


def _column(units):
    return f"{units} units" if units > 1 else "1 unit"


def cells():
    for n, sizes in ((5, (1, 4, 30)), (25, (1, 30))):
        for units in sizes:
            trial = partial(year, traits=replace(WANDERING, rate=n), units=units, years=1)
            yield f"wandering, {n} failures each", _column(units), trial
    for units, traits in ((1, REAL), (4, REAL), (30, replace(REAL, part_way=1 / 3))):
        yield "steam", _column(units), partial(year, traits=traits, units=units, years=3)
    for n in (5, 25, 100):
        yield f"bursts, {n} failures", _column(1), partial(bursty, failures=n), 1000
    for years, record in ((1, "one year"), (3, "three years")):
        for units in (1, 4, 30):
            trial = partial(wearing, units=units, years=years)
            yield f"it wears out, {record} on record", _column(units), trial, 1000
