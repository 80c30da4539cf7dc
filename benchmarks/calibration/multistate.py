"""Records are simulated from a Markov model of three states, with about 20 h between stops, which
are the failures here; or from GTG-1 of notebook 02, over a record as long as its own.
"""

from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numpy as np

import reliability_kit as rk

TITLE = "States and capacity"
COUNTS = Path(__file__).parents[2] / "data" / "02_taurus60s_markov" / "counts.csv"
# No output, part load and full load; about 20 h between stops.
UNIT = rk.MarkovModel.from_rates([[0, 0.15, 0.05], [0.1, 0, 0.3], [0.04, 0.15, 0]], [0, 20, 50])
QUESTIONS = [
    ("mean_time_to_stop", {"start": 2}),
    ("outage_probability", {"t": 4, "start": 2}),
    ("no_stop_probability", {"horizon": 8, "start": 2}),
    ("expected_energy", {"horizon": 24, "start": 2}),
]


def hours_for(stops: int) -> float:
    return stops / (UNIT.steady_state()[0] * -UNIT.rates.loc[0, 0])


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def refit(rng: np.random.Generator, truth: rk.MarkovModel, hours: float) -> rk.MarkovModel:
    path = rk.simulate_states(truth, hours, seed=_seed(rng))
    return rk.fit_markov(path.index, path, end=hours, capacities=truth.capacities)


@cache
def _taurus() -> rk.MarkovModel:
    table = rk.read_state_counts(COUNTS)
    return rk.MarkovModel.from_counts(table.counts["GTG-1"], table.hours["GTG-1"])


def taurus_rates(rng: np.random.Generator) -> dict:
    """The rates of GTG-1 that the paper saw 50 times or more."""
    truth = _taurus()
    frequent = truth.rate_intervals().query("count >= 50")["rate"]
    found = refit(rng, truth, truth.hours.sum()).rate_intervals().loc[frequent.index]
    return {("Bounds on a rate", 0.9): frequent.between(found["lower"], found["upper"]).mean()}


def bounds(rng: np.random.Generator, stops: int) -> dict:
    """A record with `stops` stops on average, asked one of the short-term questions."""
    model = refit(rng, UNIT, hours_for(stops))
    if not model.hours.all():
        return {}
    rate = model.rate_intervals().loc[(1, 0)]
    long_run = model.steady_state_intervals(seed=_seed(rng))
    inside = UNIT.steady_state().between(long_run["lower"], long_run["upper"])
    name, given = QUESTIONS[rng.integers(len(QUESTIONS))]
    held = {
        "a rate": rate["lower"] <= UNIT.rates.loc[1, 0] <= rate["upper"],
        "the long-run FOR": inside[0],
        "the share of full load": inside[2],
        "short-term answers": getattr(UNIT, name)(**given)
        in model.interval(name, seed=_seed(rng), **given),
    }
    return {(f"Bounds on {what}", 0.9): own for what, own in held.items()}


def plant(rng: np.random.Generator, stops: int) -> dict:
    units = [refit(rng, UNIT, hours_for(stops)) for _ in range(2)]
    found = rk.adequacy(units, 45, 1).interval("lolp", seed=_seed(rng))
    return {("Bounds on LOLP", 0.9): rk.adequacy([UNIT, UNIT], 45, 1).lolp in found}


def alarms(rng: np.random.Generator, stops: int) -> dict:
    found = rk.find_states(rk.simulate_trend(UNIT, hours_for(stops), step=0.5, seed=_seed(rng)))
    raised = {}
    with suppress(rk.DataError):
        against = rk.stay_time_tests(found)["verdict"] != "no sign against"
        raised["Test of exponential stays", 0.05] = against.any()
    with suppress(rk.DataError):
        raised["Test for a daily pattern", 0.05] = rk.daily_pattern(found).found
    return raised


def cells():
    yield "GTG-1, rates seen 50 times or more", None, taurus_rates
    for case, trial in (
        ("three states, exact times", bounds),
        ("two units of three states", plant),
        ("three states, read every 30 min", alarms),
    ):
        for n in (5, 10, 25, 100):
            yield case, n, partial(trial, stops=n)
