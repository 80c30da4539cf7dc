"""Failures are those expected in each group, mode or period. "Differ by 50%" is the standard
deviation of like units' rates over their mean.

The rows on a useless change are regression to the mean. Where a bad record prompted the change, the
p-value alone misleads; notebook 07 credits a change only if its whole interval lies below
`no_effect_ratio`.
"""

from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk

TITLE = "Modes, groups and conditions"
SHAPE, LEVEL, ALARM = 2.0, 0.9, 0.05
WEAR, CHANCE = (4.0, 1.0), (0.8, 1.55)  # shape and scale of two modes, which fail equally often


def watch(rng, lives, scales, how):
    """Return bounds on lives as a scheme of observation shows them; half or more are failures."""
    lower, upper, entry = lives.copy(), lives.copy(), np.zeros(len(lives))
    if how == "inspected":
        lower = np.floor(lives / 0.4) * 0.4
        upper = lower + 0.4
    elif how == "late entry":  # a Weibull life, given that it reached its entry
        entry = scales * rng.uniform(0, 0.8, len(lives))
        lower = upper = (entry**SHAPE + lives**SHAPE) ** (1 / SHAPE)
    elif how != "complete":
        ends = scales * (0.64 if how == "time censored" else rng.weibull(SHAPE, len(lives)))
        lower, upper = np.minimum(lives, ends), np.where(lives <= ends, lives, np.nan)
    return lower, upper, entry


PARTS = {"complete": 10, "time censored": 30, "randomly censored": 20}
PARTS |= {"inspected": 10, "late entry": 10}


def draw(rng, scales, how, conditions=None):
    lower, upper, entry = watch(rng, scales * rng.weibull(SHAPE, len(scales)), scales, how)
    kinds = [np.flatnonzero(rows) for rows in (lower == upper, np.isnan(upper), lower < upper)]
    return rk.Lives(
        lower[kinds[0]],
        lower[kinds[1]],
        np.c_[lower, upper][kinds[2]],
        failure_entry=entry[kinds[0]],
        conditions=None if conditions is None else conditions.iloc[np.concatenate(kinds)],
    )


def groups(rng, how):
    """With no difference, so that one fit gives the range's coverage and the false alarms."""
    found = rk.compare_lives({name: draw(rng, np.ones(PARTS[how]), how) for name in "AB"})
    yield ("Bounds on the ratio of lives", LEVEL), 1 in found.ratio_interval(LEVEL)
    yield ("False alarms of the ratio of lives", ALARM), found.p_value < ALARM
    for name, test in (("log-rank test", found.log_rank), ("test of shapes", found.shape_test)):
        if test:
            yield (f"False alarms of the {name}", ALARM), test.p_value < ALARM


def regression(rng, how):
    """Vendor B lasts 1.5 times as long, each unit of heat costs 30%, and dust does nothing."""
    vendor = np.repeat([0, 1], PARTS[how])
    heat, dust = rng.uniform(0, 2, (2, len(vendor))) + np.array([[0.5], [0]]) * vendor
    table = pd.DataFrame({"vendor": np.array(["A", "B"])[vendor], "heat": heat, "dust": dust})
    lives = draw(rng, 1.5**vendor * 0.7**heat, how, table)
    fit = rk.fit_life_regression(lives, "vendor + heat + dust")
    effects = fit.effects(LEVEL)
    for term, name, truth in (("vendor[B]", "a group", 1.5), ("heat", "a number", 0.7)):
        _, _, lower, upper, _ = effects.loc[term]
        yield (f"Regression: bounds on the factor of {name}", LEVEL), lower <= truth <= upper
    yield ("Regression: false alarms", ALARM), effects.loc["dust", "p_value"] < ALARM
    _, lower, upper, _ = fit.predict({"vendor": "B", "heat": 1, "dust": 1}, [0.1], LEVEL).iloc[0]
    yield (
        ("Regression: bounds on B10", LEVEL),
        lower <= 1.05 * (-np.log(0.9)) ** (1 / SHAPE) <= upper,
    )


def modes(rng, parts, end):
    wear, chance = (scale * rng.weibull(shape, parts) for shape, scale in (WEAR, CHANCE))
    lives = np.minimum(wear, chance)
    failed, names = lives <= end, np.where(wear < chance, "wear", "chance")
    fit = rk.fit_modes(rk.Lives(lives[failed], [end] * (~failed).sum(), modes=names[failed]))
    ages = np.geomspace(1e-6, 3, 4000)
    hazards = [(ages / scale) ** shape for shape, scale in (WEAR, CHANCE)]
    b10, wear_b10 = (np.interp(-np.log(0.9), h, ages) for h in (sum(hazards), hazards[0]))
    reliability = np.exp(-sum(hazards))
    yield ("Modes: bounds on B10", LEVEL), b10 in fit.quantile_interval(0.1, LEVEL)
    truth = np.interp(0.7, ages, reliability)
    yield ("Modes: bounds on reliability", LEVEL), truth in fit.reliability_interval(0.7, LEVEL)
    gain = fit.gains(0.1, LEVEL).loc["chance"]
    yield ("Modes: bounds on the gain", LEVEL), gain["lower"] <= wear_b10 / b10 <= gain["upper"]
    served = np.cumsum(reliability * np.gradient(ages))
    best = ages[np.argmin((1 + 4 * (1 - reliability)) / served)]
    yield (
        ("Modes: bounds on the best age", LEVEL),
        best in rk.optimal_replacement(fit, 1, 5).age_interval(),
    )


def future(rng, horizon):
    """A fleet of 300 that entered service over time, of which ten are expected to have failed."""
    ages, lives = rng.uniform(0, 0.32, 300), rng.weibull(SHAPE, 300)
    fit = rk.fit_life(rk.Lives(lives[lives <= ages], ages[lives > ages]))
    count = np.sum((lives > ages) & (lives <= ages + horizon))
    yield (
        ("Prediction of future failures", LEVEL),
        count in rk.future_failures(fit, horizon).interval(LEVEL),
    )


def unit_rates(rng, size, spread):
    return rng.gamma(spread**-2, spread**2, size) if spread else np.ones(size)


def rates(rng, failures, spread, hours=(1, 1, 1, 1), ratio=1.0):
    hours = np.tile(hours, 2) / np.sum(hours)
    means = failures * hours * unit_rates(rng, 8, spread) * np.repeat([1, ratio], 4)
    ages = {unit: rng.uniform(0, hours[unit], n) for unit, n in enumerate(rng.poisson(means))}
    history = rk.FailureHistory(ages, end=dict(enumerate(hours)))
    found = rk.compare_rates(history, {unit: unit // 4 for unit in ages})
    yield ("Rates of groups: bounds on the ratio", LEVEL), ratio in found.interval(LEVEL)
    if ratio == 1:
        yield ("Rates of groups: false alarms", ALARM), found.p_value < ALARM


def change(rng, failures, spread, wander):
    """Four units, each changed at its own age; their rates `wander` from one period to the next."""
    dates, level = rng.uniform(0.5, 1.5, 4), failures / 4 * unit_rates(rng, 4, spread)
    edges, ages = np.c_[np.zeros(4), dates, np.full(4, 2)], {}
    for unit in range(4):
        counts = rng.poisson(level[unit] * np.diff(edges[unit]) * unit_rates(rng, 2, wander))
        ages[unit] = rng.uniform(edges[unit, :2].repeat(counts), edges[unit, 1:].repeat(counts))
    found = rk.compare_rates(rk.FailureHistory(ages, end=2), modified=dict(enumerate(dates)))
    yield ("Before and after: bounds on the ratio", LEVEL), 1 in found.interval(LEVEL)
    yield ("Before and after: false alarms", ALARM), found.p_value < ALARM


def picked(rng, by_spell):
    """A useless change to four units: the worst of 16, or each after its closest three failures."""
    ages = dict(enumerate(np.sort(rng.uniform(0, 2, n)) for n in rng.poisson(5, 16)))
    if by_spell:
        runs = {unit: own for unit, own in ages.items() if len(own) > 2}
        dates = {u: own[2 + np.argmin(own[2:] - own[:-2])] for u, own in list(runs.items())[:4]}
    else:
        dates = dict.fromkeys(sorted(ages, key=lambda unit: -np.sum(ages[unit] <= 1))[:4], 1)
    found = rk.compare_rates(rk.FailureHistory(ages, end=2), modified=dates)
    fell = found.p_value < ALARM and found.ratio < 1
    yield ("Useless change: false alarms by the p-value alone", ALARM), fell
    beyond = fell and found.interval(LEVEL).upper < found.no_effect_ratio
    yield ("Useless change: false alarms beyond no_effect_ratio", ALARM), beyond


def _cases():
    for how in PARTS:
        yield how, 10, partial(groups, how=how), 1000
        yield how, 10, partial(regression, how=how), 500
    yield "two modes, complete", 10, partial(modes, parts=20, end=np.inf), 400
    yield "two modes, time censored", 10, partial(modes, parts=27, end=0.92), 400
    for horizon, expected in ((0.05, 5), (0.15, 20)):
        yield f"about {expected} to come", 10, partial(future, horizon=horizon), 400
    for n in (10, 100):
        for words, spread in (("alike", 0), ("differ by 50%", 0.5), ("differ by 100%", 1)):
            yield f"4 units, {words}", n, partial(rates, failures=n, spread=spread), 1000
        uneven = partial(rates, failures=n, spread=0.5, hours=(1, 2, 4, 8))
        yield "4 units, differ by 50%, hours 1:2:4:8", n, uneven, 1000
        doubled = partial(rates, failures=n, spread=0.5, ratio=2.0)
        yield "4 units, differ by 50%, true ratio 2", n, doubled, 1000
        for words, wander in (("steady", 0), ("wandering by 50%", 0.5)):
            trial = partial(change, failures=n, spread=0.5, wander=wander)
            yield f"4 units, differ by 50%, {words}", n, trial, 1000
    yield "the worst 4 of 16", 10, partial(picked, by_spell=False), 600
    yield "4 units, each after a bad spell", 10, partial(picked, by_spell=True), 600


def cells():
    for case, failures, trial, runs in _cases():
        yield case, failures, lambda rng, trial=trial: dict(trial(rng)), runs
