"""The jobs: their seeded inputs, their targets, and how the answers are compared."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _agreement as agree

# Majid et al., Table 1: ten failures, and the end of observation.
GDC = {
    "ages": {"GT": np.array([27.0, 324, 927, 990, 1386, 1701, 2196, 2358, 2457, 3195])},
    "end": {"GT": 3276.0},
}
# Their Table 3 at q = 0.5, with λ to the digits that the same fit gives.
GDC_MODEL = {"q": 0.5, "beta": 0.861152, "lam": 0.00878623}
# Carazas and Souza, Tables 2 and 3: turbine 1.
TURBINE = {
    "life": {"shape": 0.58, "scale": 1014.56},
    "repair": {"mu": 1.52, "sigma": 1.12},
    "horizon": 8760.0,
}
SHARED_FAMILIES = [
    "weibull",
    "lognormal",
    "exponential",
    "loglogistic",
    "smallest_extreme_value",
    "normal",
    "logistic",
]
RUNS = 10_000


@dataclass(frozen=True)
class Job:
    """`kind` names a function of both sides. `target` is a speed-up over the fastest peer."""

    title: str
    kind: str
    inputs: dict[str, Any]
    target: float
    check: agree.Check
    no_target: tuple[str, ...] = ()


def jobs() -> list[Job]:
    return [*_life_jobs(), *_repairable_jobs(), *_availability_jobs(), *_other_jobs()]


def _life_jobs() -> list[Job]:
    same_fit = agree.relative(1e-4)
    found = [Job("Weibull fit, 13 lives", "weibull", _lives(13, 0), 10, same_fit)]
    for n in (10_000, 1_000_000):
        title = f"Weibull fit, {n:,} lives, 30% censored"
        found.append(Job(title, "weibull", _lives(n, 0.3), 20, same_fit))
    for n in (12, 10_000):
        for words, families in (("all families", None), ("the same 7 families", SHARED_FAMILIES)):
            inputs = {"failures": _lives(n, 0)["failures"], "families": families}
            title = f"Identify {words}, {n:,} lives"
            found.append(Job(title, "identify", inputs, 10, agree.likelihoods))
    for words, kind in (("arrays", "regression"), ("a DataFrame", "regression_on_table")):
        title = f"Weibull regression, 10,000 lives, 3 conditions, from {words}"
        found.append(Job(title, kind, _conditions(10_000), 10, agree.relative(1e-3)))
    return found


def _repairable_jobs() -> list[Job]:
    fleet = _kijima_fleet(units=100, failures=50) | {"kind": 1}
    years = GDC | GDC_MODEL | {"times": 3276.0 * np.arange(1, 7), "runs": RUNS}
    return [
        Job("Kijima I, the GDC data", "kijima", GDC | {"kind": 1}, 10, agree.kijima),
        Job("Kijima II, the GDC data", "kijima", GDC | {"kind": 2}, 10, agree.kijima),
        Job("Kijima I, 100 units of 50 failures", "kijima", fleet, 3, agree.kijima),
        Job(
            f"Expected failures, {RUNS:,} histories",
            "expected_failures",
            years,
            20,
            agree.simulated_counts(RUNS),
        ),
    ]


def _availability_jobs() -> list[Job]:
    simulations = [
        Job(
            f"Availability simulation, {RUNS:,} years, {words}",
            "simulation",
            TURBINE | {"k": k, "n": n, "runs": RUNS},
            20,
            agree.simulated_mean,
            no_target=("repyability, numba engine",),
        )
        for words, k, n in (("one unit", 1, 1), ("three of four", 3, 4))
    ]
    accuracy = agree.as_accurate(agree.exact_mission(**TURBINE))
    return [*simulations, Job("Mission availability by solver", "mission", TURBINE, 3, accuracy)]


def _other_jobs() -> list[Job]:
    part = {"shape": 2.5, "scale": 1000.0, "planned": 1.0, "failure": 5.0}
    path = _markov_path(states=5, transitions=2000)
    return [
        # reliability picks the age from a grid, which sets the tolerance.
        Job("Best replacement age", "replacement", part, 10, agree.relative(1e-3)),
        Job("Markov fit, 2,000 transitions", "markov", path, 100, agree.relative(1e-4)),
    ]


def _lives(n: int, censored: float) -> dict[str, np.ndarray]:
    """Weibull lives, censored by a rival Weibull of the same shape that wins the given share."""
    rng = np.random.default_rng(n)
    times = 1000 * (1 - censored) ** (1 / 1.8) * rng.weibull(1.8, n)
    failures = round(n * (1 - censored))
    return {"failures": times[:failures], "suspensions": times[failures:]}


def _conditions(n: int) -> dict[str, np.ndarray]:
    """Weibull lives that depend on two numbers and a flag; about 30% are censored."""
    rng = np.random.default_rng(n)
    conditions = np.c_[rng.normal(size=(n, 2)), rng.integers(0, 2, n)]
    lives = 1000 * np.exp(conditions @ [-0.3, 0.2, 0.5]) * rng.weibull(1.8, n)
    ends = rng.uniform(500, 3000, n)
    return {"times": np.minimum(lives, ends), "failed": lives <= ends, "conditions": conditions}


def _kijima_fleet(units: int, failures: int) -> dict[str, dict]:
    """Kijima I histories with β = 2 and q = 0.4, each ending midway to its next failure."""
    rng, beta, scale, q = np.random.default_rng(0), 2.0, 1000.0, 0.4
    ages = np.zeros((failures + 2, units))
    for i in range(failures + 1):
        virtual = q * ages[i]
        reached = scale * ((virtual / scale) ** beta + rng.exponential(size=units)) ** (1 / beta)
        ages[i + 1] = ages[i] + reached - virtual
    return {
        "ages": {f"unit {u}": ages[1:-1, u].copy() for u in range(units)},
        "end": {f"unit {u}": float(ages[-2:, u].mean()) for u in range(units)},
    }


def _markov_path(states: int, transitions: int) -> dict[str, np.ndarray]:
    """A chain that may move between any two states, with mean stays of 2, 4, 6, ... hours."""
    rng = np.random.default_rng(0)
    visited = np.cumsum(rng.integers(1, states, transitions + 1)) % states
    stays = rng.exponential(2.0 * (visited[:-1] + 1))
    return {"times": np.concatenate([[0], np.cumsum(stays)]), "states": visited}
