"""Each unit's rate today, from its own yearly counts and the fleet's.

The units' ln λ are normal, with mean μ and spread τ. A year that lies j years back has a negative
binomial count of mean m = λt and variance φm + c(1 + j/2)m²: φ is for bursts, and c for drift.
All of λ, μ, τ and c are summed over grids, so nothing has to converge.

The priors are judgements, chosen on benchmarks/calibration/_fleets.py: after changing one, measure
the forecast again with `make bench`.
"""

import numpy as np
from scipy import special

from .._fleet_arrays import Array

_STEPS = np.linspace(-2, 2, 7)  # standard deviations of the lognormal priors of c and τ
_DRIFTS, _SPREADS = 0.12 * np.exp(0.8 * _STEPS), 0.5 * np.exp(0.7 * _STEPS)
_FADING = 0.5  # of c, added for each year back
JEFFREYS = 0.5  # failures that Jeffreys's prior adds, so that none seen is not a rate of zero
_RATES, _MEANS = 90, 25  # points in the grids of ln λ and μ


def learn_rates(counts: Array, years: Array, phi: Array) -> tuple[Array, Array, float]:
    """Return each unit's yearly rate, the variance of its logarithm, and c.

    `counts` and `years`, the time on record, have a row a unit and a column a year, latest first.
    """
    stale = 1 + _FADING * np.arange(counts.shape[1])
    plain = np.log((counts.sum(axis=1) + JEFFREYS) / years.sum(axis=1))
    logs = np.linspace(plain.min() - 4, plain.max() + 2.5, _RATES)
    fit = np.zeros((len(_DRIFTS), len(counts), _RATES))
    for n, time, age in zip(counts.T[..., None], years.T[..., None], stale, strict=True):
        mean = np.exp(logs) * np.maximum(time, 1e-12)
        excess = phi[:, None] - 1 + _DRIFTS[:, None, None] * age * mean + 1e-9
        size = mean / excess
        fit += special.gammaln(n + size) - special.gammaln(size)
        fit += n * np.log(excess) - (n + size) * np.log1p(excess)
    fit = np.exp(np.maximum(fit - fit.max(axis=(0, 2), keepdims=True), -200))

    # Four standard errors of the fleet's ln λ, and room for the median to be off centre.
    reach = 4 * np.sqrt(phi.mean() / (counts.sum() + JEFFREYS) + 1 / len(counts)) + 0.3
    centre = np.median(plain)
    means = np.linspace(max(centre - reach, logs[0]), min(centre + reach, logs[-1]), _MEANS)
    spreads = np.maximum(_SPREADS, logs[1] - logs[0])[:, None]
    fleets = special.softmax(-(((logs - means[:, None, None]) / spreads) ** 2) / 2, axis=2)
    fleets = fleets.reshape(-1, _RATES)
    prior = (JEFFREYS * means[:, None] - _STEPS**2 / 2).ravel() - _STEPS[:, None] ** 2 / 2
    by_unit = fit @ fleets.T  # c, unit, (μ, τ)
    chance = special.softmax(np.log(by_unit).sum(axis=1) + prior)
    posterior = (fit * ((chance[:, None] / by_unit) @ fleets)).sum(axis=0)

    variance = posterior @ logs**2 - (posterior @ logs) ** 2
    rates = np.exp(posterior @ logs + variance / 2)
    # Drawing units together must not move the fleet's total.
    rates *= (counts.sum(axis=0) @ (1 / stale) + JEFFREYS) / (rates @ years @ (1 / stale))
    return rates, variance, float(chance.sum(axis=1) @ _DRIFTS)
