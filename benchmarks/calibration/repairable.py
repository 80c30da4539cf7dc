"""The power law has β = 2, or 1.5 for counts. A Kijima unit is watched from new to a failure,
unless its case says otherwise; "in service" has as many failures again before its window, and the
first in it is not counted. The adjustment of Kijima's bounds was chosen on cases of these kinds,
with other seeds.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np
from scipy import special

import reliability_kit as rk

TITLE = "Repairable systems"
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


@cache
def _age_at(n: int, model: tuple[float, float, int]) -> float:
    """Return the median age at the n-th failure."""
    rng = np.random.default_rng(0)
    return float(np.median([kijima(rng, n, *model)[-1] for _ in range(99)]))


def from_new(rng: Rng, n: int, model: tuple[float, float, int]) -> rk.FailureHistory:
    return rk.FailureHistory(YEAR * kijima(rng, n, *model))


def five_units(rng: Rng, n: int, model: tuple[float, float, int]) -> rk.FailureHistory:
    end, units = _age_at(n // 5, model), [kijima(rng, n + 10, *model) for _ in range(5)]
    ages = {unit: YEAR * own[own < end] for unit, own in enumerate(units)}
    return rk.FailureHistory(ages, end=YEAR * end)


def in_service(rng: Rng, n: int, model: tuple[float, float, int]) -> rk.FailureHistory:
    start, end, own = _age_at(n, model), _age_at(2 * n, model), kijima(rng, 5 * n, *model)
    return rk.FailureHistory(YEAR * own[(own > start) & (own < end)], YEAR * end, YEAR * start)


def imperfect(rng: Rng, n: int, model: tuple[float, float, int], watch: Callable) -> Outcome:
    beta, q, kind = model
    fit = rk.fit_kijima(watch(rng, n, model), kind)
    return {
        ("Kijima: bounds for q", 0.9): q in fit.interval("q"),
        ("Kijima: bounds for β", 0.9): beta in fit.interval("beta"),
        ("Kijima: bounds for λ", 0.9): YEAR**-beta in fit.interval("lam"),
    }


def cost(rng: Rng, n: int) -> Outcome:
    history = rk.FailureHistory(power_law(rng, n), end=YEAR)
    costs = rk.FailureCosts(repair=10, lost_power=1, sale_price=1)
    past, coming = rng.lognormal(2, 1, history.n_failures), rng.lognormal(2, 1, rng.poisson(n))
    year = rk.yearly_cost(rk.failure_outlook(history), costs, past, runs=1000)
    truth = (10 + coming).sum()
    return {
        ("Yearly cost: prediction", 0.9): truth in year.interval(),
        ("Yearly cost: P90 not exceeded", 0.9): truth <= year.p90,
    }


KIJIMA = [
    ((2.5, 0.3, 1), from_new, SIZES),
    ((2.5, 0.3, 2), from_new, SIZES),
    ((2.0, 1.0, 2), from_new, (10, 25)),
    ((0.7, 0.4, 2), five_units, (25,)),
    ((2.0, 0.2, 1), in_service, (25,)),
    ((2.0, 0.5, 2), in_service, (25,)),
]


def _trials() -> Iterator[tuple[str, Callable[..., Outcome], tuple[int, ...], int]]:
    yield "one unit, fixed length", fixed_length, SIZES, 600
    yield "one unit, to a failure", to_a_failure, SIZES, 600
    yield "four units first watched late", late_fleet, SIZES, 600
    yield "counts in six intervals", grouped, SIZES, 600
    for model, watch, sizes in KIJIMA:
        case = f"type {'I' * model[2]}, β = {model[0]:g}, q = {model[1]:g}"
        how = "" if watch is from_new else f", {watch.__name__.replace('_', ' ')}"
        yield case + how, partial(imperfect, model=model, watch=watch), sizes, 500
    yield "Poisson failures, lognormal downtime", cost, SIZES, 400
    for shape, case in ((1, "Poisson"), (0.58, "Weibull renewals, shape 0.58")):
        yield case, partial(no_trend, shape=shape), SIZES, 600
        yield case, partial(no_change, shape=shape), SIZES[1:], 400
        yield f"five units, {case}", partial(like_units, shape=shape), SIZES, 600


def cells() -> Iterator[tuple]:
    for case, trial, sizes, runs in _trials():
        for n in sizes:
            yield case, n, partial(trial, n=n), runs
