"""How often the plant report names a unit: without cause, and when it truly wears out."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import reliability_kit as rk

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


def named(unit: Unit, others: int, runs: int) -> dict[str, float]:
    """Return how often the first unit, or any, is called worsening; and any the worst."""
    rng, seen = np.random.default_rng(others), []
    for _ in range(runs):
        log = simulate(rng, [unit, *[steady] * others])
        trends = rk.screen_trends(log.failures())
        worse = trends["trend"] == "worsening"
        plainly = worse & (trends.get("reason", "") == "")
        alike = others and unit is steady
        worst = alike and "is the worst" in rk.PlantFindings(log).worst_units(rk.rank_units(log))
        seen.append(
            {"first": worse.get("U0", False), "first, with no doubt": plainly.get("U0", False)}
            | {"any": plainly.any(), "worst": bool(worst)}
        )
    return pd.DataFrame(seen).mean().to_dict()


def study(runs: int = 400) -> list[dict]:
    rows = []
    for others, plant in ((0, "one unit"), (3, "one unit of four")):
        for case, unit in CASES.items():
            found = named(unit, others, runs)
            row = {"case": f"{plant}: {case}", "failures": None, "runs": runs}
            what = "Verdicts: names a worsening unit with no doubt (at most)"
            rows.append(row | {"what": what, "promised": 0.05, "measured": found["any"]})
            if others and unit is steady:
                what = "Verdicts: names a worst unit (at most)"
                rows.append(row | {"what": what, "promised": 0.1, "measured": found["worst"]})
    return rows


if __name__ == "__main__":
    for others in (0, 3):
        print(f"A β = 2 unit among {others} others is named: {named(wearing, others, 400)}")
    print(pd.DataFrame(study())[["what", "case", "measured"]].to_string())
