"""Bounds on the Weibull shape of parts that were long in service when the log opened."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy import special

import reliability_kit as rk

from .together import as_log

TITLE = "Lives from a log"
HOURS = 43_800
FLEETS = ((1, 12), (4, 3), (40, 1.2))  # units, and failures of each


def simulate_log(rng, units, failures, shape):
    scale = HOURS / failures / special.gamma(1 + 1 / shape)
    times = np.cumsum(scale * rng.weibull(shape, (units, 250)), axis=1)
    times -= rng.uniform(30, 60, (units, 1)) * HOURS / failures
    return as_log(list(times), HOURS)


def _up_times(log):
    lives = log.up_times()
    # With no whole life the first stretches stand in, under a grave caution.
    return None if lives.cautions else rk.fit_life(lives).interval("shape")


def _blocks(log):
    fit = rk.fit_blocks(log)["GT0"].life if len(log.units) == 1 else None
    return fit.interval("shape") if fit and fit.family == "weibull" else None


ROUTES = {
    "`up_times`": _up_times,
    "`fit_blocks`": _blocks,
    "`fit_kijima` with q = 0": lambda log: rk.fit_kijima(log.failures(), q=0).interval("beta"),
}


def shape_held(rng, units, failures, shape):
    log, held = simulate_log(rng, units, failures, shape), {}
    for route, bounds in ROUTES.items():
        with suppress(rk.DataError):
            if found := bounds(log):
                held[f"Shape, by {route}", 0.9] = shape in found
    return held


def cells():
    for units, failures in FLEETS:
        case = f"{units} units, {failures:g} failures each" if units > 1 else f"{failures} failures"
        for shape in (0.7, 2.0, 4.0):
            trial = partial(shape_held, units=units, failures=failures, shape=shape)
            yield case, f"Shape {shape:g}", trial, 800
