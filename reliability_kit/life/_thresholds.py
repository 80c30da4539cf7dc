"""The thresholds that lives allow.

The first failure always lies above the threshold, but the likelihood gives no weight to the gap
between them, and so puts the threshold too high. The adjusted profile adds `w log F(first
failure)`, a fraction of the term that the product of spacings has for that gap.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .._errors import DataError
from ..records import Lives
from ._estimate import LOG_GAPS, Estimate, ThresholdProfile, at_threshold, first_failure, refine
from ._families import Array

# Chosen by simulation, to even out the two tails. The exponential needs more, since its density
# jumps at the threshold: twice its drop in log-likelihood is χ² on two degrees of freedom, not one.
_WEIGHT, _EXPONENTIAL_WEIGHT = 0.25, 0.75


class Thresholds:
    """The profile likelihood of the threshold, about the peak that the fit took."""

    def __init__(self, lives: Lives, found: Estimate, *, adjusted: bool) -> None:
        self._lives, self._family = lives, found.sample.family
        self._estimate, first = found.sample.threshold, first_failure(lives)
        # A failure found at an inspection already counts by its probability.
        adjusted = adjusted and first in lives.failures
        weight = _EXPONENTIAL_WEIGHT if self._family.is_exponential else _WEIGHT
        self._profile = ThresholdProfile(lives, self._family, weight if adjusted else 0.0)
        unit = first - float(self._profile.threshold(0.0))
        self._best = max(math.log((first - self._estimate) / unit), LOG_GAPS[0])
        if adjusted:
            self._best = self._climb()
        self._top = self._profile(self._best) if adjusted else found.peak.value

    def _climb(self) -> float:
        """Return the log gap of the adjusted peak, which lies at a lower threshold."""
        index = min(int(np.searchsorted(LOG_GAPS, self._best)), len(LOG_GAPS) - 1)
        for gap in LOG_GAPS[index + 1 :]:
            if not self._profile(gap) > self._profile(LOG_GAPS[index]):
                break
            index += 1
        return max(self._best, refine(self._profile, index), key=self._profile)

    def _log_gaps(self, deviate: float) -> tuple[float, float]:
        """Return the log gaps between which the profile stays near its peak."""
        from scipy.optimize import brentq

        def height(log_gap: float) -> float:
            return max(self._profile(log_gap) - self._top + deviate**2 / 2, -1e6)

        def edge(steps: Array) -> float:
            near = self._best
            for far in steps:
                if height(far) < 0:
                    return float(brentq(height, near, far, xtol=1e-4))
                near = far
            return float(near)

        return edge(LOG_GAPS[self._best > LOG_GAPS][::-1]), edge(LOG_GAPS[self._best < LOG_GAPS])

    def bounds(self, deviate: float) -> tuple[float, float]:
        """Return the lowest and highest threshold; the estimate always lies between them."""
        (low, high), threshold = self._log_gaps(deviate), self._profile.threshold
        lower = -math.inf if high == LOG_GAPS[-1] else float(threshold(high))
        upper = first_failure(self._lives) if low == LOG_GAPS[0] else float(threshold(low))
        return min(lower, self._estimate), max(upper, self._estimate)

    def slices(self, deviate: float) -> Iterator[tuple[Estimate, float]]:
        """Yield fits at likely thresholds, each with the deviate left for its other parameters."""
        low, high = self._log_gaps(deviate)
        middle = max(low, high - 8)
        grid = np.r_[self._best, np.linspace(low, middle, 5), np.linspace(middle, high, 17)]
        for log_gap in np.unique(grid):
            drop = 2 * max(self._top - self._profile(log_gap), 0.0)
            threshold = float(self._profile.threshold(log_gap))
            with suppress(DataError):
                found = at_threshold(self._lives, self._family, threshold)
                yield found, math.sqrt(max(deviate**2 - drop, 0.0))
