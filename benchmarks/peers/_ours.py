"""The kit's side of each job, from plain arrays or a given distribution to the answer."""

import numpy as np
import pandas as pd
from scipy import stats

import reliability_kit as rk

KIT = "reliability-kit"


def weibull(failures, suspensions):
    yield (
        KIT,
        lambda: rk.fit_life(rk.Lives(failures, suspensions), "weibull"),
        lambda fit: [fit.params["shape"], fit.params["scale"]],
    )


def identify(failures, families):
    chosen = {"families": families} if families else {}
    yield (
        KIT,
        lambda: rk.identify_distribution(rk.Lives(failures), method="mle", **chosen),
        lambda table: table["log_likelihood"].dropna().to_dict(),
    )


def regression(times, failed, conditions):
    def fit():
        rows = np.r_[conditions[failed], conditions[~failed]]
        columns = dict(zip("abc", rows.T, strict=True))
        lives = rk.Lives(times[failed], times[~failed], conditions=columns)
        return rk.fit_life_regression(lives, "a + b + c")

    yield KIT, fit, lambda fit: [*fit.coefficients["estimate"].iloc[1:], 1 / fit.sigma]


def regression_on_table(times, failed, conditions):
    """The path that users take: the kit finds the columns, and codes the vendor's names."""
    x1, x2, flag = conditions.T
    columns = {"time": times, "event": failed.astype(int), "x1": x1, "x2": x2}
    table = pd.DataFrame(columns | {"vendor": np.where(flag, "B", "A")})
    yield (
        KIT,
        lambda: rk.fit_life_regression(table, "x1 + x2 + C(vendor)"),
        lambda fit: [*fit.coefficients["estimate"][["x1", "x2", "vendor[B]"]], 1 / fit.sigma],
    )


def kijima(ages, end, kind):
    yield (
        KIT,
        lambda: rk.fit_kijima(rk.FailureHistory(ages, end=end), kind=kind),
        lambda fit: {"log_likelihood": fit.log_likelihood, "beta": fit.beta, "q": fit.q},
    )


def expected_failures(ages, end, q, beta, lam, times, runs):
    fit = rk.fit_kijima(rk.FailureHistory(ages, end=end), kind=1, q=q)
    yield KIT, lambda: fit.expected_failures(times, runs=runs), list


def _laws(life, repair):
    return (
        stats.weibull_min(life["shape"], scale=life["scale"]),
        stats.lognorm(repair["sigma"], scale=np.exp(repair["mu"])),
    )


def simulation(life, repair, k, n, horizon, runs):
    laws = _laws(life, repair)

    def simulate():
        blocks = [rk.Block(f"unit {number}", *laws) for number in range(n)]
        system = rk.k_out_of_n(k, blocks) if n > 1 else blocks[0]
        result = rk.simulate_availability(system, horizon=horizon, runs=runs, seed=0)
        return [result.mean, result.standard_error]

    yield KIT, simulate, list


def mission(life, repair, horizon):
    laws = _laws(life, repair)
    yield KIT, lambda: rk.mission_availability(*laws, horizon=horizon), float


def replacement(shape, scale, planned, failure):
    life = stats.weibull_min(shape, scale=scale)
    yield KIT, lambda: [rk.optimal_replacement(life, planned, failure).age], list


def markov(times, states):
    def answer(rates):
        return rates.to_numpy()[~np.eye(len(rates), dtype=bool)]

    yield KIT, lambda: rk.fit_markov(times, states).rates, answer
