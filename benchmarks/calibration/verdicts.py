"""How often the plant report names a unit as worsening, or as the worst. The first unit is as the
case says and any others are steady; each has 30 failures in five years.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk

TITLE = "Verdicts"
START, HOURS, FAILURES = pd.Timestamp("2020-01-01"), 5 * 8760, 30
Rng = np.random.Generator
Unit = Callable[[Rng], np.ndarray]  # the places of its failures in the window, from 0 to 1


def steady(rng: Rng, start: float = 0, end: float = 1, n: float = FAILURES) -> np.ndarray:
    return rng.uniform(start, end, rng.poisson(n))


def wearing(rng: Rng) -> np.ndarray:
    return np.sqrt(steady(rng))  # a power law with β = 2


def clustered(rng: Rng) -> np.ndarray:
    places = np.cumsum(rng.weibull(0.5, 20 * FAILURES) / 2 / FAILURES) - 3
    return kept if len(kept := places[(places > 0) & (places < 1)]) else clustered(rng)


CASES: dict[str, Unit] = {
    "steady": steady,
    "Weibull renewals, shape 0.5": clustered,
    "joins after 30% of the window": lambda rng: steady(rng, 0.3),
    "unrecorded from 10% to 45%": lambda rng: (steady(rng, 0.45, 1.1)) % 1,
    "half its failures in one late burst": lambda rng: np.r_[
        steady(rng, n=15), steady(rng, 0.93, 0.96, 15)
    ],
    "two bursts": lambda rng: np.r_[steady(rng, 0.5, 0.55, 15), steady(rng, 0.95, 1, 15)],
}


def simulate(rng: Rng, units: list[Unit]) -> rk.OutageLog:
    """Return a log of forced outages alone, read with the plant's own start and end."""
    places = [unit(rng) for unit in units]
    rows = pd.DataFrame(
        {
            "unit": np.repeat([f"U{i}" for i in range(len(units))], list(map(len, places))),
            "start": START + pd.to_timedelta(HOURS * np.concatenate(places), "h").round("s"),
        }
    )
    rows["hours"] = 4 * rng.lognormal(0, 1.2, len(rows))
    return rk.read_outages(rows, START, START + pd.Timedelta(hours=HOURS))


def named(rng: Rng, unit: Unit, others: int) -> dict:
    log = simulate(rng, [unit, *[steady] * others])
    trends = rk.screen_trends(log.failures())
    worse = trends["trend"] == "worsening"
    plainly = worse & (trends.get("reason", "") == "")
    if unit is wearing:
        return {
            ("Names it, with no doubt attached", None): plainly.get("U0", False),
            ("Names it, with or without a doubt", None): worse.get("U0", False),
        }
    found = {("Names any as worsening, with no doubt attached", 0.05): plainly.any()}
    if others and unit is steady:
        said = rk.PlantFindings(log).worst_units(rk.rank_units(log))
        found["Names a worst unit", 0.1] = "is the worst" in said
    return found


def cells():
    for case, unit in (CASES | {"wears out, β = 2": wearing}).items():
        for others, plant in ((0, "Alone"), (3, "One of four")):
            yield case, plant, partial(named, unit=unit, others=others)
