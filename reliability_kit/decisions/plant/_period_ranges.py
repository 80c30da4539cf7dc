"""What a short period should bring, far into the tails: failures, and their hours within it.

A report judges hundreds of units at once, so its limits lie where simulated years are too few. The
rates are the yearly forecast's. Lengths are mixed as in `_downtime.py`, and added up by Fourier
transform, with an exponential tilt against wrapping round.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ..._units import YEAR
from ...repairable._fleet_arrays import Array
from ...repairable.forecast._predict import _shared_years
from ...repairable.forecast._trends import bursts
from ...repairable.forecast._unit_rates import JEFFREYS, learn_rates
from .._downtime import _UNSEEN_OUTAGES, length_spread

_SWING, _SWING_MONTHS = 0.05, 6  # variance of a whole fleet's monthly ln λ, and its weight
_NEW_UNIT = 1.0  # squared relative error of the rate of a unit with no record
_USUAL_LENGTH = 15  # hours: the median of real fleets, for a log that has seen none
_TAIL = 4  # degrees of freedom of unseen ln(length): real tails are heavier than lognormal
_ORDINARY = 0.75  # quantile of length: one such outage is no alarm, however seldom the unit fails
_OTHERS = 10  # outages: the others' record counts as this many of a unit's or cause's own
_LOGS = np.linspace(np.log(0.05), np.log(2 * YEAR), 65)  # the lengths that are told apart
_POINTS, _FEWEST_POINTS, _MOST_POINTS = 40_000, 256, 4096  # in all grids of hours, and in one
_TILT = 12  # e^-12 of what lies beyond the grid wraps round to its start


class Counts(NamedTuple):
    """Negative binomial counts, with the variance `phi * mean + variation * mean**2`."""

    mean: Array
    phi: Array
    variation: Array

    def shape(self) -> tuple[Array, Array]:
        """Return SciPy's n and p."""
        excess = self.phi - 1 + self.variation * self.mean + 1e-6
        return np.maximum(self.mean, 1e-9) / excess, 1 / (1 + excess)


def own_counts(seen: Array, hours: Array, ahead: Array) -> Counts:
    """Predict each row's failures in its hours `ahead`, from its monthly failures and hours."""
    known = hours.sum(axis=1) > 0
    rates, variation, phi = np.zeros((3, len(seen)))
    phi[known] = bursts(seen[known])
    learnt, doubt, drift = learn_rates(
        _yearly(seen[known]), _yearly(hours[known]) / YEAR, phi[known]
    )
    rates[known], variation[known] = learnt, doubt + drift
    rates[~known], variation[~known], phi[~known] = learnt.mean(), _NEW_UNIT, phi[known].mean()
    return Counts(rates * ahead / YEAR, phi, variation)


def shared_variation(seen: Array, due: Array, phi: float, months: int) -> tuple[float, float]:
    """Return the variance of the ln λ that all units share: by season or storm, and by year.

    `seen` and `due` are the fleet's monthly failures, and what steady rates would give.
    """
    due = due * (seen.sum() + JEFFREYS) / due.sum()
    strays = max(((seen - due) ** 2 - phi * due).sum() / (due**2).sum(), 0)
    swing = (len(seen) * strays + _SWING_MONTHS * _SWING) / (len(seen) + _SWING_MONTHS)
    # Neighbouring months are alike, so swings cancel slowly; a short record has missed seasons.
    swing *= 1 / np.sqrt(months) + (len(seen) < 12)
    return float(swing), _shared_years(_yearly(seen[None])[0], _yearly(due[None])[0], phi)


def length_chances(lengths: Array, row: Array, rows: int) -> tuple[Array, Array]:
    """Return each row's chances of the lengths in `_LOGS`, and how many outages they rest on.

    The chances come twice: a best guess for the mean, and with a heavier tail for the limits.
    """
    logs = np.log(lengths[lengths > 0])
    n = len(logs)
    centre = logs.mean() if n else np.log(_USUAL_LENGTH)
    spread = length_spread(logs)
    edges = (_LOGS[1:] + _LOGS[:-1]) / 2
    scales = np.sqrt(spread * (1 + 1 / max(n, 1)) * np.array([[1 - 2 / _TAIL], [1]]))
    unseen = np.diff(special.stdtr(_TAIL, (np.r_[-np.inf, edges, np.inf] - centre) / scales))[
        :, None
    ]
    own = np.zeros((rows, len(_LOGS)))
    np.add.at(own, (row, np.searchsorted(np.exp(edges), lengths)), 1)
    new = _UNSEEN_OUTAGES + np.sqrt(len(lengths))  # the longest seen is never the longest
    fleet = (own.sum(axis=0) + new * unseen) / (len(lengths) + new)
    weight = own.sum(axis=1) + _OTHERS
    return fleet if rows == 1 else (own + _OTHERS * fleet) / weight[:, None], weight


def hour_limits(
    counts: Counts,
    lengths: tuple[Array, Array],
    carried: tuple[Array, Array],
    period: float,
    chances: Array,
) -> tuple[Array, Array]:
    """Return each row's mean forced hours in a `period`, and their quantiles at `chances`.

    `carried` has the row and the hours so far of each outage that is open when the period begins.
    Such an outage is as likely as not to last as long again.
    """
    ((guess, mix), weight), (row, so_far) = lengths, carried
    cut, so_far = np.minimum(np.exp(_LOGS), period), np.maximum(so_far, 1)
    # An outage that begins at a random time is cut short by the period's end.
    inside = cut - cut**2 / (2 * period)
    first, second = mix @ inside, mix @ (cut**2 - cut**3 / (1.5 * period))
    counts = counts._replace(variation=counts.variation + (second / first**2 - 1) / weight)
    size, p = counts.shape()
    mean = counts.mean * (guess @ inside)
    variance = counts.mean * second + (1 / p - 1) * counts.mean * first**2
    reach = counts.mean * first + 8 * np.sqrt(variance)
    reach += period * (1 + np.bincount(row, minlength=len(mix)))
    np.add.at(mean, row, so_far * np.log1p(period / so_far))

    points = fft.next_fast_len(int(np.clip(_POINTS // len(mix), _FEWEST_POINTS, _MOST_POINTS)))
    step, tilt = reach.max() / points, np.exp(-_TILT * np.arange(points) / points)
    grid = np.minimum(step * np.arange(points + 1), period)

    def transform(limited_means: Array) -> Array:
        # Steps in E min(X, x) put X on the grid and keep its mean.
        return np.asarray(fft.rfft(-np.diff(np.diff(limited_means) / step, prepend=1) * tilt))

    within = np.minimum(cut[:, None], grid)
    one = transform(mix @ (within - within**2 / (2 * period)))
    total = (p[:, None] / (1 - (1 - p[:, None]) * one)) ** size[:, None]
    np.multiply.at(total, row, transform(so_far[:, None] * np.log1p(grid / so_far[:, None])))
    below = (fft.irfft(total, points) / tilt).cumsum(axis=1)
    lower, upper = ((below < chance[:, None]).sum(axis=1) for chance in chances)
    # A step is added for what the grid rounds off; past its end, nothing is known.
    upper = np.where(upper < points, upper + 1, np.inf)
    ordinary = cut[(mix.cumsum(axis=1) < _ORDINARY).sum(axis=1)]
    return mean, np.array([step * np.maximum(lower - 1, 0), np.maximum(step * upper, ordinary)])


def _yearly(monthly: Array) -> Array:
    """Add up the months by year, the latest first."""
    return np.add.reduceat(monthly[:, ::-1], np.arange(0, monthly.shape[1], 12), axis=1)
