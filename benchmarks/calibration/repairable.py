"""How often the repairable-systems intervals hold, and how often the tests cry wolf.

A record for which a method gives a reason in place of a result is not counted.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

import reliability_kit as rk

SIZES = (5, 10, 25, 100)
YEAR = 8760.0
Rng = np.random.Generator
Outcome = dict[tuple[str, float], float]  # (what, promised): whether it happened


def power_law(rng: Rng, n: float, beta: float = 1, end: float = 1, start: float = 0) -> np.ndarray:
    """Simulate a unit with n t^β failures expected by the age of t years."""
    low, high = start**beta, end**beta
    return YEAR * np.sort(rng.uniform(low, high, rng.poisson(n * (high - low)))) ** (1 / beta)


def renewals(rng: Rng, n: float, shape: float, end: float = 1, run_in: float = 0) -> np.ndarray:
    """Simulate Weibull renewals, n a year, that began `run_in` years before the record."""
    gaps = rng.weibull(shape, int(4 * n * (end + run_in)) + 200) / special.gamma(1 + 1 / shape)
    years = np.cumsum(gaps) / n - run_in
    return YEAR * years[(years > 0) & (years < end)]


def kijima(rng: Rng, n: int, beta: float, q: float, kind: int) -> np.ndarray:
    age, gaps = 0.0, []
    for draw in rng.exponential(size=n):
        gaps.append((age**beta + draw) ** (1 / beta) - age)
        age = age + q * gaps[-1] if kind == 1 else q * (age + gaps[-1])
    return np.cumsum(gaps)


def _power_law_bounds(history: rk.FailureHistory, n: float) -> Outcome:
    fit = rk.fit_power_law(history)
    lam = n / YEAR**2
    return {
        ("Power law: bounds for β", 0.9): 2 in fit.interval("beta"),
        ("Power law: bounds for MTBF", 0.9): 1 / (2 * lam * fit.age) in fit.interval("mtbf"),
    }


def fixed_length(rng: Rng, n: int) -> Outcome:
    history = rk.FailureHistory(power_law(rng, n, 2), end=YEAR)
    fit, truth = rk.fit_power_law(history), np.exp(-n * (1.02**2 - 1))
    mission = fit.reliability_interval(0.02 * YEAR)
    return _power_law_bounds(history, n) | {
        ("Power law: bounds for λ", 0.9): n / YEAR**2 in fit.interval("lam"),
        ("Power law: bounds for mission reliability", 0.9): truth in mission,
    }


def to_a_failure(rng: Rng, n: int) -> Outcome:
    history = rk.FailureHistory(YEAR * np.sqrt(np.cumsum(rng.exponential(size=n)) / n))
    p_value = rk.fit_power_law(history).goodness_of_fit().p_value
    return _power_law_bounds(history, n) | {("Cramér-von Mises test", 0.05): p_value < 0.05}


def late_fleet(rng: Rng, n: int) -> Outcome:
    starts = {"A": 1, "B": 2, "C": 4, "D": 7}
    each = n / sum(2 * start + 1 for start in starts.values())
    ages = {unit: power_law(rng, each, 2, start + 1, start) for unit, start in starts.items()}
    first = {unit: YEAR * start for unit, start in starts.items()}
    history = rk.FailureHistory(ages, {unit: age + YEAR for unit, age in first.items()}, first)
    outcome = _power_law_bounds(history, each)
    with suppress(rk.DataError):
        outcome["Chi-square test", 0.05] = (
            rk.fit_power_law(history).goodness_of_fit().p_value < 0.05
        )
    return outcome


def grouped(rng: Rng, n: int) -> Outcome:
    edges = np.linspace(0, 1, 7)
    fit = rk.fit_power_law_grouped(edges, rng.poisson(n * np.diff(edges**1.5)))
    outcome = {("Power law: bounds for β", 0.9): float(1.5 in fit.interval("beta"))}
    with suppress(rk.DataError):
        outcome["Chi-square test", 0.05] = fit.goodness_of_fit().p_value < 0.05
    return outcome


def no_trend(rng: Rng, n: int, shape: float) -> Outcome:
    history = rk.FailureHistory(renewals(rng, n, shape, run_in=3), end=YEAR)
    tests = rk.trend_tests(history)["p_value"]
    outcome = {(f"Trend test: {name}", 0.05): float(p < 0.05) for name, p in tests.items()}
    change = rk.fit_rate_change(history, 0.4 * YEAR)
    outcome["Change of rate at a known age", 0.05] = change.p_value < 0.05
    outcome["Bounds for the ratio of rates", 0.9] = 1 in change.ratio_interval()
    with suppress(rk.DataError):
        outcome["Dependence test", 0.05] = rk.dependence_test(history).p_value < 0.05
    return outcome


def no_change(rng: Rng, n: int, shape: float) -> Outcome:
    history = rk.FailureHistory(renewals(rng, n, shape, run_in=3), end=YEAR)
    p_value = rk.fit_rate_change(history, seed=int(rng.integers(2**31))).p_value
    return {("Change of rate at a searched age", 0.05): p_value < 0.05}


def like_units(rng: Rng, n: int, shape: float) -> Outcome:
    history = rk.FailureHistory({i: renewals(rng, n / 5, shape, 1, 9) for i in range(5)}, end=YEAR)
    last = rk.mean_cumulative_function(history).iloc[-1]
    outcome = {("Bounds for the MCF", 0.9): float(last["lower"] <= n / 5 <= last["upper"])}
    with suppress(rk.DataError):
        outcome["Test that units differ", 0.05] = rk.heterogeneity_test(history).p_value < 0.05
    return outcome


def imperfect(rng: Rng, n: int, kind: int) -> Outcome:
    fit = rk.fit_kijima(rk.FailureHistory(kijima(rng, n, 2.5, 0.3, kind)), kind)
    return {
        ("Kijima: bounds for q", 0.9): 0.3 in fit.interval("q"),
        ("Kijima: bounds for β", 0.9): 2.5 in fit.interval("beta"),
        ("Kijima: bounds for λ", 0.9): 1 in fit.interval("lam"),
    }


def cost(rng: Rng, n: int) -> Outcome:
    history = rk.FailureHistory(power_law(rng, n), end=YEAR)
    costs = rk.FailureCosts(repair=10, lost_power=1, sale_price=1)
    past, coming = rng.lognormal(2, 1, history.n_failures), rng.lognormal(2, 1, rng.poisson(n))
    year = rk.yearly_cost(rk.failure_outlook(history), costs, past, runs=1000)
    truth = (10 + coming).sum()
    return {
        ("Yearly cost: range", 0.9): truth in year.interval(),
        ("Yearly cost: P90 not exceeded", 0.9): truth <= year.p90,
    }


def screen(rng: Rng, n: int, shape: float) -> Outcome:
    ages = {i: renewals(rng, n, shape, run_in=3 * (i % 2)) for i in range(30)}
    named = rk.screen_trends(rk.FailureHistory(ages, end=YEAR))["trend"] == "worsening"
    return {("Trend screen names a worsening unit (at most)", 0.05): named.any()}


def screen_power(rng: Rng, shape: float, beta: float, n: int = 40) -> bool:
    """Return whether one wearing unit is named among 29 with no trend."""
    ages = {0: power_law(rng, n, beta)} | {i: renewals(rng, 20, shape) for i in range(1, 30)}
    return rk.screen_trends(rk.FailureHistory(ages, end=YEAR))["trend"].iloc[0] == "worsening"


def _trials() -> Iterator[tuple[str, Callable[[Rng, int], Outcome], int]]:
    yield "one unit, fixed length", fixed_length, 300
    yield "one unit, to a failure", to_a_failure, 300
    yield "four units first watched late", late_fleet, 300
    yield "counts in six intervals", grouped, 300
    yield "Poisson failures, lognormal downtime", cost, 400
    for kind in (1, 2):
        yield f"type {'I' * kind}, β = 2.5, q = 0.3", partial(imperfect, kind=kind), 100
    for shape, case in ((1, "Poisson"), (0.58, "Weibull renewals, shape 0.58")):
        yield case, partial(no_trend, shape=shape), 300
        yield case, partial(no_change, shape=shape), 100
        yield f"five units, {case}", partial(like_units, shape=shape), 300
    for shape in (1, 0.58, 0.44):
        yield f"30 units, renewals of shape {shape}", partial(screen, shape=shape), 150


def study() -> list[dict]:
    rows = []
    for index, (case, trial, runs) in enumerate(_trials()):
        for n in SIZES:
            rng, found = np.random.default_rng([index, n]), {}
            for _ in range(runs):
                with suppress(rk.DataError):
                    for key, happened in trial(rng, n).items():
                        found.setdefault(key, []).append(happened)
            rows += [
                {"what": what, "case": case, "failures": n, "promised": promised}
                | {"measured": float(np.mean(seen)), "runs": len(seen)}
                for (what, promised), seen in found.items()
                if len(seen) >= runs / 2
            ]
    return rows


if __name__ == "__main__":
    results = pd.DataFrame(study())
    wide = results.pivot_table("measured", ["what", "case", "promised"], "failures")
    print(wide.round(3).to_string())
    for shape, beta in ((1, 2), (1, 3), (0.58, 3), (0.44, 3)):
        rng = np.random.default_rng(0)
        found = np.mean([screen_power(rng, shape, beta) for _ in range(200)])
        print(f"Screen names a β = {beta} unit among renewals of shape {shape}: {found:.0%}")
