"""Units are simulated from the Weibull lives and lognormal repairs of notebook 04, and taken
through `fit_blocks` and `availability_uncertainty`. Turbine 2 fails in bursts (shape 0.44) and has
a long tail of repairs (σ = 1.95). The signal for `time_to_limit` is a line with autocorrelated
noise.
"""

from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import signal

import reliability_kit as rk

TITLE = "Availability"
LEVEL = 0.9
START = pd.Timestamp("1990-01-01")

# Weibull shape and scale; lognormal mu and sigma.
UNITS = {
    "like turbine 1": (0.58, 1014.56, 1.52, 1.12),
    "like turbine 2": (0.44, 497.24, 1.88, 1.95),
    "wear-out": (2.0, 1500.0, 2.5, 0.6),
}


def _block(case, **options):
    shape, scale, mu, sigma = UNITS[case]
    life = {"family": "weibull", "shape": shape, "scale": scale}
    return rk.Block("unit", life, {"family": "lognormal", "mu": mu, "sigma": sigma}, **options)


def _outages(rng, case, size):
    """Return the hours at which outages start and end, a row a unit."""
    shape, scale, mu, sigma = UNITS[case]
    up, down = scale * rng.weibull(shape, size), rng.lognormal(mu, sigma, size)
    back = np.cumsum(up + down, axis=-1)
    return back - down, back


@cache
def _window(case, failures, units=2000):
    """Return the hours that hold `failures` on average."""
    starts, _ = _outages(np.random.default_rng(0), case, (units, 4 * failures + 40))
    return np.sort(starts, axis=None)[units * failures]


def simulate_log(rng, case, failures):
    window, (starts, ends) = _window(case, failures), _outages(rng, case, 4 * failures + 40)

    def dates(hours):
        return (START + pd.to_timedelta(np.minimum(hours, 1.01 * window), unit="h")).round("s")

    inside = starts < window
    rows = {"start": dates(starts[inside]), "end": dates(ends[inside]), "kind": "forced"}
    return rk.read_outages(pd.DataFrame(rows), START, dates(window))


def from_a_log(rng, case, failures):
    """Cover the whole route from a log, with its simpler fits where data are thin."""
    log, seed = simulate_log(rng, case, failures), int(rng.integers(2**31))
    (block,) = rk.fit_blocks(log).values()
    truth = _block(case, age=log.up_times().suspensions.sum())
    doubt = rk.availability_uncertainty(block, seed=seed, level=LEVEL)
    years = rk.simulate_availability(truth, runs=500, seed=seed + 1).samples
    lower, upper = doubt.single_run
    return {
        ("Mean availability, from a log", LEVEL): rk.solve_availability(truth) in doubt.expected,
        ("Next year's availability, from a log", LEVEL): np.mean(
            (years >= lower) & (years <= upper)
        ),
    }


@cache
def _exact(case, delay):
    return rk.solve_availability(_block(case, delay=delay))


def monte_carlo(rng, case):
    block, later, seed = _block(case), _block(case, delay=5), int(rng.integers(2**31))
    truth, loss = _exact(case, 0), _exact(case, 5) - _exact(case, 0)
    mean = rk.simulate_availability(block, runs=1000, seed=seed).interval(LEVEL)
    row = rk.compare_scenarios({"now": block, "later": later}, runs=1000, seed=seed).loc["later"]
    return {
        ("Monte Carlo interval of availability", LEVEL): truth in mean,
        ("Monte Carlo interval of a difference", LEVEL): row["lower"] <= loss <= row["upper"],
    }


def alert(rng, readings, correlation):
    """A signal that rises from 0 to 1 in 1000 h, and so reaches 1.5 after 500 more."""
    hours = np.linspace(0, 1000, readings)
    shocks = rng.normal(0, 0.1 * np.sqrt(1 - correlation**2), readings + 100)
    noise = signal.lfilter([1], [1, -correlation], shocks)[100:]
    forecast = rk.time_to_limit(pd.Series(hours / 1000 + noise, hours), 1.5, level=LEVEL)
    return {("Time to an alert limit", LEVEL): 500 in forecast.interval}


def cells():
    for case in UNITS:
        for n in (5, 10, 25, 100) if case == "like turbine 2" else (5, 25):
            yield case, n, partial(from_a_log, case=case, failures=n)
    yield "like turbine 2, 1,000 histories", None, partial(monte_carlo, case="like turbine 2")
    for readings, correlation in ((5, 0), (25, 0), (25, 0.5), (100, 0.5), (100, 0.9)):
        trial = partial(alert, readings=readings, correlation=correlation)
        yield f"{readings} readings, correlation {correlation}", None, trial, 800
