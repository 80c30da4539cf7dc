"""The stock of spares that lasts until an order arrives.

A position whose part has age `a` needs `k` or more spares within the lead time when the part's
remaining life and `k - 1` new lives add up to less than that time. Those sums are convolutions on a
grid; the positions' counts are then added by one more convolution.

Reference: Cox, Renewal Theory (1962), chapter 3.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft

from .._amounts import amounts
from .._checks import fraction, positive, whole
from .._errors import DataError
from .._results import Result
from .._words import number, percent
from ..life._ageing import plausible_laws, threshold_notes
from ..life._distribution import Law, PartLaw, SeriesLaw, as_part_law
from ..life._families import Array
from ..life._remaining import check_reachable, lasting, pooled_ages

# Limits on the work. Each different age costs a convolution for each life in the lead time.
_MOST_AGES = 64  # more are grouped by count and by width, which keeps the oldest apart
_MOST_LIVES, _MOST_DEMAND = 200, 100_000  # median lives in the lead time: one position, and all
_LAWS = 144  # plausible fits to average over; their lattice needs a Fibonacci number
_STEPS_A_LIFE = 20  # across the middle half of lives, so that the grid keeps their spread
_FEWEST_STEPS, _MOST_STEPS = 128, 2048
# One position's demand is followed to this many times its median lives, plus so many: the worst
# plausible fits need far more than the best, and what lies beyond counts as not covered.
_FOLLOWED_TIMES, _FOLLOWED_PLUS = 5, 50
_NEGLIGIBLE = 1e-10  # expected demand at which following it stops sooner
_ROOM = 10  # standard deviations, and as many parts again, or the FFT would wrap the tail round
# A stock over this many times the best fit's, plus so many, measures ignorance and not demand.
_SENSIBLE_TIMES, _SENSIBLE_PLUS = 5, 20
_ROUNDING = 1e-12  # a chance that equals the service level meets it
_SHOWN_CHANCE, _SHOWN_BEYOND = 0.999, 3  # `coverage` goes on until more stock adds next to nothing


@dataclass(frozen=True, repr=False, eq=False)
class Spares(Result):
    """The smallest `stock` that meets the service level, and the chance `achieved` with it.

    `coverage` gives, for each stock, the chance that it is enough.
    """

    stock: int
    achieved: float
    service_level: float
    expected_demand: float
    positions: int
    lead_time: float
    coverage: pd.Series
    notes: tuple[str, ...]

    def _rows(self) -> Mapping[str, object]:
        return {
            "stock": self.stock,
            "chance that it is enough": percent(self.achieved),
            "expected demand": self.expected_demand,
            "positions": self.positions,
            "lead time": self.lead_time,
        }


def spares_needed(
    distribution: Any,
    lead_time: float,
    *,
    positions: int | None = None,
    ages: ArrayLike | None = None,
    service_level: float = 0.95,
) -> Spares:
    """Find the stock that covers the failures of the coming `lead_time` with this chance.

    Give the `ages` of the parts now fitted, or the number of `positions` with new parts (one by
    default). Parts run to failure and are replaced at once by new ones. For a fit, the demand
    allows for the uncertainty of its parameters, which all positions share.

    >>> from scipy import stats
    >>> spares_needed(stats.expon(scale=1000), 500, positions=4).stock  # Poisson, mean 2
    5
    """
    law, lead_time = as_part_law(distribution), positive("lead_time", lead_time)
    service_level = fraction("service_level", service_level)
    fitted, counts, notes = _positions(positions, ages)
    check_reachable(law, float(fitted.max()))
    late, median, early = law.inverse_log_sf(np.log([0.25, 0.5, 0.75]))
    if median <= 0:
        raise DataError("This distribution gives most parts a life below zero. Use another.")
    if lead_time > _MOST_LIVES * median or lead_time * counts.sum() > _MOST_DEMAND * median:
        raise DataError(
            f"A lead time of {number(lead_time)} against a median life of {number(median)} is "
            "too many lives to count one by one. Check that both are in the same unit."
        )
    steps = _STEPS_A_LIFE * lead_time / min(late - early, median)
    times = np.linspace(0, lead_time, int(np.clip(steps, _FEWEST_STEPS, _MOST_STEPS)) + 1)
    most = _FOLLOWED_PLUS + _FOLLOWED_TIMES * math.ceil(lead_time / median)
    demands = [_demand(each, fitted, counts, times, most) for each in _each_law(distribution)]
    chances = np.zeros(max(map(len, demands)))
    for demand in demands:
        chances[: len(demand)] += demand / len(demands)
    covered = np.minimum(np.cumsum(chances), 1.0)
    stock = int(np.searchsorted(covered, service_level - _ROUNDING))
    best_fit = np.cumsum(_demand(law, fitted, counts, times, most))
    plain = int(np.searchsorted(best_fit, service_level - _ROUNDING))
    if stock == len(covered) or stock > _SENSIBLE_TIMES * plain + _SENSIBLE_PLUS:
        raise DataError(
            f"No sensible stock can be shown to reach {percent(service_level)}: the life is too "
            "uncertain. Ask for a lower service_level, or fix the Weibull shape."
        )
    if stock > plain:
        notes += (f"Were the fit exact, {plain:,} would do; the rest covers its uncertainty.",)
    notes += threshold_notes(distribution)
    shown = max(stock + _SHOWN_BEYOND, int(np.searchsorted(covered, _SHOWN_CHANCE)) + 1)
    coverage = pd.Series(covered[:shown], name="coverage").rename_axis("stock")
    expected = float(chances @ np.arange(len(chances)))
    total, achieved = int(counts.sum()), float(covered[stock])
    return Spares(stock, achieved, service_level, expected, total, lead_time, coverage, notes)


def _positions(
    positions: int | None, ages: ArrayLike | None
) -> tuple[Array, Array, tuple[str, ...]]:
    """Return the different ages, how many positions have each, and a note if they were grouped."""
    if ages is None:
        count = 1 if positions is None else whole("positions", positions)
        return np.zeros(1), np.array([float(count)]), ("Every position starts with a new part.",)
    given = np.ravel(amounts("ages", ages))
    if not len(given) or positions not in (None, len(given)):
        raise DataError(
            f"ages lists {len(given)} parts. Give one age for each position, and leave positions "
            "out or make it agree."
        )
    pooled, sizes = pooled_ages(given, np.ones(len(given)), _MOST_AGES)
    grouped = len(np.unique(given)) > _MOST_AGES
    return pooled, sizes, (f"Ages were put in {len(sizes)} groups.",) * grouped


def _each_law(distribution: Any) -> Iterator[PartLaw]:
    return _one_by_one(plausible_laws(distribution, _LAWS))


def _one_by_one(laws: PartLaw) -> Iterator[Any]:
    if isinstance(laws, SeriesLaw):
        yield from map(SeriesLaw, zip(*map(_one_by_one, laws.laws), strict=True))
    elif isinstance(laws, Law) and np.ndim(laws.mu):
        for mu, sigma in zip(laws.mu.ravel(), laws.sigma.ravel(), strict=True):
            yield Law(laws.family, mu, sigma, laws.threshold)
    else:
        yield laws


def _on_grid(law: PartLaw, ages: Array, times: Array) -> tuple[Array, Array]:
    """Return the remaining life at each age as probabilities on `times`, and its chance to end.

    The probability in each cell is split between the cell's ends so that its mean is kept.
    """
    # The two Gauss-Legendre points of each cell.
    inside = times[:-1, None] + times[1] * (0.5 + np.array([-1, 1]) / math.sqrt(12))
    working = lasting(law, ages[:, None, None], inside).mean(axis=2)
    at_end = lasting(law, ages[:, None], times[-1])
    return -np.diff(np.hstack([np.ones_like(at_end), working, at_end])), 1 - at_end[:, 0]


def _demand(law: PartLaw, ages: Array, counts: Array, times: Array, most: int) -> Array:
    """Return the chance of each total demand; more than `most` in one position is left out."""
    first, failing = _on_grid(law, ages, times)
    size = fft.next_fast_len(2 * len(times))
    new = fft.rfft(_on_grid(law, np.zeros(1), times)[0][0], size)
    ended = 1 - lasting(law, 0.0, times)  # the chance that k new lives have ended, k = 1 at first
    at_least = [np.ones(len(ages)), failing]
    while at_least[-1] @ counts > _NEGLIGIBLE and len(at_least) <= most:
        at_least.append(first @ ended[::-1])
        ended = fft.irfft(new * fft.rfft(ended, size), size)[: len(times)]
    each = np.maximum(-np.diff(at_least, axis=0), 0.0).T
    mean = each @ np.arange(each.shape[1])
    variance = np.maximum(each @ np.arange(each.shape[1]) ** 2 - mean**2, 0.0)
    length = int(counts @ mean + _ROOM * math.sqrt(counts @ variance)) + 2 * each.shape[1] + _ROOM
    total = np.prod(fft.rfft(each, length) ** counts[:, None], axis=0)
    return np.maximum(fft.irfft(total, length), 0.0)
