"""What the spread of failures over each record says about bursts, and about a trend that lasts.

`counts` have a row a unit, and a column for each of the equal parts of its window.
"""

import numpy as np
from scipy import special

from .._fleet_arrays import Array

SHAPES = np.exp(np.arange(-15, 16) * 0.1)  # β from 0.22 to 4.5, with 1 among them
_SHAPE_SPREAD = 0.45  # prior standard deviation of ln β, given that there is a trend
_SWING = 0.05  # variance of the ln β that a whole fleet shows by seasons and drift alone
_USUAL_BURSTS = 1.4  # φ when one failure in six repeats the last: (1 + 1/6) / (1 - 1/6)
# Weights, in pairs of neighbouring parts: of that for the fleet, and of the fleet's for a unit.
_USUAL_PAIRS, _FLEET_PAIRS = 4, 40


def bursts(counts: Array) -> Array:
    """Return each unit's φ, the variance of its counts over their mean.

    It comes from the steps between neighbouring parts, which a slow trend does not touch.
    """
    steps = (np.diff(counts, axis=1) ** 2).sum(axis=1)
    sums = (counts[:, 1:] + counts[:, :-1]).sum(axis=1)
    pairs = np.clip(counts.sum(axis=1) - 1, 0, counts.shape[1] - 1)
    own = pairs * steps / np.maximum(sums, 1e-9)
    fleet = (own.sum() + _USUAL_PAIRS * _USUAL_BURSTS) / (pairs.sum() + _USUAL_PAIRS)
    return np.maximum((own + _FLEET_PAIRS * fleet) / (pairs + _FLEET_PAIRS), 1)


def shape_weights(counts: Array, phi: Array, fleet_phi: float) -> tuple[Array, Array]:
    """Return the chance of each of `SHAPES`, for each unit and for the fleet.

    The fleet departs from β = 1, and a unit from the fleet, only as far as the evidence passes a
    bar. That of a unit rises with their number, since some always drift by luck.
    """
    parts = np.linspace(0, 1, counts.shape[1] + 1) ** SHAPES[:, None]
    fit = counts @ np.log(np.diff(parts)).T
    fleet = _weigh(fit.sum(axis=0) / (fleet_phi + _SWING * counts.sum()), 1.0 * (SHAPES == 1), 1)
    if len(counts) == 1:
        return fleet[None], fleet
    return _weigh(fit / phi[:, None], fleet, 1 + np.log(len(counts)) / 2), fleet


def _weigh(log_likelihood: Array, otherwise: Array, bar: float) -> Array:
    chi_square = 2 * (log_likelihood.max(axis=-1) - log_likelihood @ otherwise)
    lasts = (1 - bar / np.maximum(chi_square, bar))[..., None]
    shapes = special.softmax(log_likelihood - (np.log(SHAPES) / _SHAPE_SPREAD) ** 2 / 2, axis=-1)
    return np.asarray(lasts * shapes + (1 - lasts) * otherwise)
