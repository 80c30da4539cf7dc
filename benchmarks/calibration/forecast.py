"""How often next year's ranges hold, on the path that the plant report takes."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk

from ._fleets import YEAR, Traits, failure_times, fleet, outcome
from .repairable import renewals

RUNS = 400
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
    return found


def first_unit(times, years):
    history = rk.FailureHistory(dict(enumerate(times)), end=(years + 1) * YEAR + 1)
    row = rk.forecast_failures(history.until(years * YEAR)).iloc[0]
    return {"A unit's failures": row["lower"] <= np.sum(times[0] > years * YEAR) <= row["upper"]}


def wearing(rng, units, years):
    traits = replace(STEADY, rate=30 / years, wear=2)
    return first_unit(failure_times(rng, traits, units, years), years)


def bursty(rng, failures):
    return first_unit([renewals(rng, failures, 0.58, end=2, run_in=3)], 1)


def _trials():
    """Yield the case, a unit's failures on record, and the trial."""
    for units in (1, 4, 15):
        for n in (5, 25, 100):
            trial = partial(year, traits=replace(WANDERING, rate=n), units=units, years=1)
            yield f"{units} wandering, heavy tails, one year", n, trial
    for units, traits in ((1, REAL), (4, REAL), (30, replace(REAL, part_way=1 / 3))):
        trial = partial(year, traits=traits, units=units, years=3)
        yield f"{units} like the steam fleet, three years", None, trial
    for n in (5, 25, 100):
        yield "1 in bursts, one year", n, partial(bursty, failures=n)
    for units in (1, 4, 30):
        for years in (1, 3):
            case = f"1 of {units} with β = 2 and 30 failures, in {years} y"
            yield case, None, partial(wearing, units=units, years=years)


def study():
    rows = []
    for index, (case, failures, trial) in enumerate(_trials()):
        rng, found, runs = np.random.default_rng([15, index]), defaultdict(list), 0
        while runs < RUNS:
            held = trial(rng)
            runs += bool(held)
            for what, value in held.items():
                found[what.replace("_", " ")].append(value)
        rows += [
            {"what": f"Next year: {what}", "case": case, "failures": failures, "promised": 0.9}
            | {"measured": float(np.mean(seen)), "runs": runs}
            for what, seen in found.items()
        ]
    return rows


if __name__ == "__main__":
    print(pd.DataFrame(study()).to_string())
