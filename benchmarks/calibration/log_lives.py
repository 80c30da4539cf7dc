"""How often bounds on a Weibull shape hold, for parts long in service when a log opens."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import special

import reliability_kit as rk

from .together import as_log

HOURS = 43_800
FLEETS = ((1, 12), (4, 3), (12, 1.5), (40, 1.2), (40, 4))  # units, and failures of each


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
    "up times": _up_times,
    "a block": _blocks,
    "a renewal fit": lambda log: rk.fit_kijima(log.failures(), q=0).interval("beta"),
}


def study(runs=400):
    """Each figure is over those of the runs in which the route gave bounds."""
    rows = []
    for shape in (0.7, 2.0, 4.0):
        for units, failures in FLEETS:
            rng, held = np.random.default_rng(units), {route: [] for route in ROUTES}
            for _ in range(runs):
                log = simulate_log(rng, units, failures, shape)
                for route, bounds in ROUTES.items():
                    with suppress(rk.DataError):
                        held[route] += [shape in found] if (found := bounds(log)) else []
            case = f"shape {shape:g}, {units} units with {failures:g} failures each"
            rows += [
                {"what": f"Weibull shape from a log, by {route}", "case": case, "failures": None}
                | {"promised": 0.9, "measured": np.mean(own), "runs": len(own)}
                for route, own in held.items()
                if own
            ]
    return rows


if __name__ == "__main__":
    print(pd.DataFrame(study()).drop(columns=["failures", "promised"]).to_string())
