"""The Weibull has a shape of 2, unless a case gives another. A time-censored test has four parts
for each expected failure, and a randomly censored one two. Families with a threshold count only the
samples whose likelihood has a peak. The weights of their adjustment were chosen on complete samples
of `weibull3`, `lognormal3` and `exponential2`, with other seeds.
"""

from functools import partial

import numpy as np
from scipy import stats

import reliability_kit as rk

TITLE = "Life data"
WEIBULL = stats.weibull_min(2.0, scale=1000)
TRUTHS = {
    "weibull": (WEIBULL, "shape", 2.0),
    "lognormal": (stats.lognorm(0.5, scale=1000), "sigma", 0.5),
    "loglogistic": (stats.fisk(4.0, scale=1000), "sigma", 0.25),
    "exponential": (stats.expon(scale=1000), "scale", 1000.0),
    "weibull3, shape 2.5": (stats.weibull_min(2.5, loc=500, scale=1000), "threshold", 500.0),
    "weibull3, shape 1.7": (stats.weibull_min(1.7, loc=500, scale=1000), "threshold", 500.0),
    "lognormal3": (stats.lognorm(0.7, loc=500, scale=1000), "threshold", 500.0),
    "loglogistic3": (stats.fisk(3.0, loc=500, scale=1000), "threshold", 500.0),
    "exponential2": (stats.expon(loc=500, scale=1000), "threshold", 500.0),
}
SIZES = (5, 10, 25, 100)


def complete(truth, failures, generator):
    return rk.Lives(truth.rvs(failures, random_state=generator))


def time_censored(truth, failures, generator):
    """Four parts for each expected failure, all stopped at one age."""
    ages, stop = truth.rvs(4 * failures, random_state=generator), truth.ppf(0.25)
    return rk.Lives(ages[ages <= stop], [stop], suspension_counts=[max((ages > stop).sum(), 1)])


def randomly_censored(truth, failures, generator):
    ages, stops = truth.rvs((2, 2 * failures), random_state=generator)
    return rk.Lives(ages[ages <= stops], stops[ages > stops])


def inspected(truth, failures, generator):
    """Failures found at inspections every 250 h, on a schedule of each part's own."""
    ages, offset = truth.rvs(failures, random_state=generator), 250 * generator.random(failures)
    upper = offset + 250 * np.ceil((ages - offset) / 250)
    return rk.Lives(intervals=np.c_[np.maximum(upper - 250, 0), upper])


def late_entry(truth, failures, generator):
    entry = truth.ppf(0.5) * generator.random(failures)
    return rk.Lives(truth.isf(truth.sf(entry) * generator.random(failures)), failure_entry=entry)


def parameter_and_b10(lives, family, generator):
    truth, name, value = TRUTHS[family]
    fit = rk.fit_life(lives, family.partition(",")[0])
    return {
        f"Bounds on {name}": value in fit.interval(name),
        "Bounds on B10": truth.ppf(0.1) in fit.quantile_interval(0.1),
    }


def other_bounds(lives, family, generator):
    truth, fit = TRUTHS[family][0], rk.fit_life(lives, family)
    return {
        "Bounds on scale": 1000 in fit.interval("scale"),
        "Bounds on reliability": truth.sf(400) in fit.reliability_interval(400),
        "Wald bounds on B10 (on request)": truth.ppf(0.1)
        in fit.quantile_interval(0.1, method="wald"),
    }


TRUE_PLAN = rk.optimal_replacement(WEIBULL, 1, 5)


def decisions(lives, family, generator):
    fit = rk.fit_life(lives)
    plan = rk.optimal_replacement(fit, 1, 5)
    saving = 1 - TRUE_PLAN.cost_rate_at(plan.age) / TRUE_PLAN.run_to_failure_rate
    left = WEIBULL.isf(WEIBULL.sf(500) * generator.random()) - 500
    held = {
        "Bounds on the best age": TRUE_PLAN.age in plan.age_interval(),
        "Prediction of remaining life": left in rk.remaining_life(fit, 500).interval,
    }
    if np.isfinite(plan.age):
        held["Bounds on the saving"] = saving in plan.saving_interval()
    return held


def observed_curve(lives, family, generator):
    seen = rk.kaplan_meier(lives)
    row = seen[seen["age"] <= WEIBULL.ppf(0.4)].tail(1)
    return (
        {"Kaplan-Meier bounds": row["lower"].item() <= 0.6 <= row["upper"].item()}
        if len(row)
        else {}
    )


def trend(lives, family, generator):
    return {"False alarms of the trend test": rk.life_trend(lives).found}


def goodness(lives, family, generator):
    seed = int(generator.integers(2**31))
    table = rk.identify_distribution(lives, families=[family], simulations=19, seed=seed)
    p_value = table["p_value"].item()
    return (
        {} if np.isnan(p_value) else {"False alarms of the goodness-of-fit test": p_value <= 0.05}
    )


def _trial(generator, check, design, family, failures, promised):
    found = check(design(TRUTHS[family][0], failures, generator), family, generator)
    return {(what, promised): outcome for what, outcome in found.items()}


PLAN = [
    (parameter_and_b10, complete, "weibull", SIZES, 1200, 0.9),
    (parameter_and_b10, time_censored, "weibull", SIZES, 700, 0.9),
    (parameter_and_b10, randomly_censored, "weibull", SIZES, 700, 0.9),
    (parameter_and_b10, inspected, "weibull", (10,), 400, 0.9),
    (parameter_and_b10, late_entry, "weibull", (10,), 400, 0.9),
    (parameter_and_b10, complete, "lognormal", (5,), 500, 0.9),
    (parameter_and_b10, time_censored, "lognormal", (10,), 400, 0.9),
    (parameter_and_b10, time_censored, "loglogistic", (10,), 400, 0.9),
    (parameter_and_b10, time_censored, "exponential", (5, 10), 500, 0.9),
    (parameter_and_b10, complete, "weibull3, shape 2.5", (10, 25, 100), 500, 0.9),
    (parameter_and_b10, complete, "weibull3, shape 1.7", (25, 100), 500, 0.9),
    (parameter_and_b10, time_censored, "weibull3, shape 2.5", (25,), 400, 0.9),
    (parameter_and_b10, randomly_censored, "lognormal3", (25,), 400, 0.9),
    (parameter_and_b10, complete, "loglogistic3", (25,), 400, 0.9),
    (parameter_and_b10, complete, "exponential2", (10, 100), 500, 0.9),
    (other_bounds, complete, "weibull", SIZES, 500, 0.9),
    (decisions, complete, "weibull", SIZES, 400, 0.9),
    (decisions, time_censored, "weibull", (10,), 400, 0.9),
    (observed_curve, complete, "weibull", SIZES, 500, 0.9),
    (trend, complete, "weibull", SIZES, 1000, 0.05),
    (goodness, complete, "weibull", SIZES, 400, 0.05),
    (goodness, randomly_censored, "weibull", (10,), 400, 0.05),
]


def cells():
    for check, design, family, sizes, runs, promised in PLAN:
        trial = partial(_trial, check=check, design=design, family=family, promised=promised)
        for n in sizes:
            case = f"{family}, {design.__name__.replace('_', ' ')}"
            yield case, n, partial(trial, failures=n), runs
