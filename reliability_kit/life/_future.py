"""How many of the parts now in service will fail in the time ahead.

Each part fails with the chance `1 - R(age + t) / R(age)`. The count's distribution is averaged over
the fits that the lives leave plausible, since all the parts share the fit's error.

Reference: Escobar and Meeker, Technometrics 41 (1999), 113-124.
"""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from .._amounts import amounts
from .._cautions import Caution
from .._checks import positive, whole
from .._errors import DataError
from .._quantiles import tails
from .._results import Interval, Result
from .._words import number, plural
from ..records._lives import hides_failures, oldest_age
from ._ageing import PLAUSIBLE, is_uncertain, plausible_laws, threshold_notes
from ._distribution import PartLaw, as_part_law
from ._families import Array
from ._remaining import check_reachable, lasting, pooled_ages

_MOST_EXACT = 100  # parts; the count of more is the binomial with the same mean and variance
_MOST_AGES = 500  # more are pooled with their neighbours
_MOST_PERIODS = 120


@dataclass(frozen=True, repr=False, eq=False)
class FutureFailures(Result):
    """The failures among the `parts` in service within `horizon`; from `future_failures`.

    `expected` follows the best fit. The ranges also carry the fit's uncertainty.
    """

    expected: float
    horizon: float
    parts: int
    notes: tuple[str, ...]
    _distribution: Any
    _ages: Array
    _counts: Array

    @cached_property
    def _laws(self) -> PartLaw:
        return plausible_laws(self._distribution, PLAUSIBLE)

    def _failed(self, law: PartLaw, time: float) -> Array:
        return np.atleast_2d(1 - lasting(law, self._ages, time))

    def interval(self, level: float = 0.9) -> Interval:
        """Return the range of the number of failures within the horizon."""
        how = "prediction" + ", with the fit's uncertainty" * is_uncertain(self._distribution)
        return Interval(*self._range(self._failed(self._laws, self.horizon), level), level, how)

    def by_period(self, periods: int, level: float = 0.9) -> pd.DataFrame:
        """Cut the horizon into equal periods, and return a row for each by its `end`.

        The period's own failures are `expected`, from `lower` to `upper`; those from now to its end
        are `total`, from `total_lower` to `total_upper`.
        """
        if whole("periods", periods) > _MOST_PERIODS:
            raise DataError(f"periods must be at most {_MOST_PERIODS}, not {periods}.")
        ends = np.linspace(0, self.horizon, int(periods) + 1)[1:]
        rows, before, so_far = [], np.zeros(1), 0.0
        for end in ends:
            failed = self._failed(self._laws, end)
            total = float(self._failed(as_part_law(self._distribution), end)[0] @ self._counts)
            own = self._range(np.maximum(failed - before, 0.0), level)
            rows.append((total - so_far, *own, total, *self._range(failed, level)))
            before, so_far = failed, total
        columns = ["expected", "lower", "upper", "total", "total_lower", "total_upper"]
        return pd.DataFrame(rows, pd.Index(ends, name="end"), columns)

    def _range(self, chances: Array, level: float) -> tuple[int, int]:
        at_most = _count_cdf(chances, self._counts)
        lower, upper = (bisect_left(range(self.parts), q, key=at_most) for q in tails(level))
        return lower, upper

    def _rows(self) -> Mapping[str, object]:
        rows = {"parts in service": self.parts, "horizon": self.horizon, "expected": self.expected}
        return rows | {"range": self.interval()}


def future_failures(fit: Any, horizon: float, *, ages: ArrayLike | None = None) -> FutureFailures:
    """Predict how many of the parts in service fail while each runs a further `horizon`.

    The parts are the suspensions of the fit, or those of these `ages`. A part that fails is not
    followed by another; `spares_needed` counts the replacements too.

    >>> from scipy import stats
    >>> ahead = future_failures(stats.expon(scale=1000), 100, ages=[0] * 50)
    >>> round(ahead.expected, 2), tuple(ahead.interval(0.9))
    (4.76, (2, 8))
    """
    law, horizon = as_part_law(fit, "fit"), positive("horizon", horizon)
    lives, notes = fit.lives if is_uncertain(fit) else None, []
    if ages is not None:
        running = np.ravel(amounts("ages", ages))
        counts = np.ones(len(running))
    elif lives is not None:
        if hides_failures(lives):
            raise DataError(
                "This is the fit of one mode, whose suspensions include parts that failed in other "
                "ways. Give the ages of the parts in service, or forecast from fit_modes."
            )
        running, counts = lives.suspensions, lives.suspension_counts
        notes.append(
            f"The parts in service are taken to be the {plural(counts.sum(), 'suspension')}. If "
            "some of those were removed, give ages."
        )
    if (ages is None and lives is None) or not counts.sum():
        raise DataError("No part is known to be in service. Give the ages of those that are.")
    check_reachable(law, float(running.max()))
    expected = float((1 - lasting(law, running, horizon)) @ counts)
    if lives is not None:
        oldest = oldest_age(lives)
        known = (1 - lasting(law, running, np.clip(oldest - running, 0, horizon))) @ counts
        if known < expected / 2:
            text = f"Most of these failures fall at ages above any yet seen ({number(oldest)}), so "
            notes.append(Caution(f"{text}the forecast rests on the family.", "beyond the ages"))
        if not lives.n_failures:
            text = "No part has failed yet, so the expected number is a cautious figure."
            notes.append(Caution(text, "no failures"))
    notes += ["Parts that replace the failed ones are not counted.", *threshold_notes(fit)]
    pooled = pooled_ages(running[counts > 0], counts[counts > 0], _MOST_AGES)
    return FutureFailures(expected, horizon, int(counts.sum()), tuple(notes), fit, *pooled)


def _count_cdf(chances: Array, counts: Array) -> Callable[[int], float]:
    """Return the chance of at most `k` failures, averaged over the rows of `chances`."""
    if (parts := int(counts.sum())) <= _MOST_EXACT:
        exact = np.eye(parts + 1, 1) * np.ones(len(chances))
        for chance in np.repeat(chances.T, counts.astype(int), axis=0):
            exact += chance * (np.roll(exact, 1, axis=0) - exact)
        cdf = np.cumsum(exact.mean(axis=1))
        return lambda k: min(float(cdf[k]), 1.0)
    mean = np.maximum(chances @ counts, 1e-100)
    chance = np.clip(chances**2 @ counts / mean, mean / parts, 1.0)

    def at_most(k: int) -> float:
        left = mean / chance - k
        return float(np.where(left > 0, special.betaincc(k + 1, left.clip(1e-9), chance), 1).mean())

    return at_most
