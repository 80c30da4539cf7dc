"""Maximum likelihood estimates: whether one exists, and the search for a threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._errors import DataError, NeedsShape
from .._words import number
from ..records import Lives
from ._distribution import Law
from ._families import EXTREME, LOGISTIC, NORMAL, Array, Family
from ._likelihood import Point, Sample
from ._maximise import maximise

# Distances from the threshold to the first failure that are tried first, as logarithms of
# multiples of the spread of the early failures.
LOG_GAPS = math.log(10) * np.concatenate([np.arange(-8, -3), np.arange(-9, 4) / 3, [1.5, 2, 3]])

_LIMITS = {EXTREME: "smallest_extreme_value", NORMAL: "normal", LOGISTIC: "logistic"}
_FIX_THE_SHAPE = "Fit a Weibull with a shape known from like parts, such as shape=2."


@dataclass(frozen=True)
class Estimate:
    """A sample with the peak of its likelihood."""

    sample: Sample
    peak: Point

    @property
    def law(self) -> Law:
        return self.sample.law(self.peak.a, self.peak.b)


def estimate(lives: Lives, family: Family) -> Estimate:
    """Fit `family` by maximum likelihood."""
    check_estimable(lives, family)
    found = _with_threshold(lives, family) if family.has_threshold else at_threshold(lives, family)
    if family.log_time and abs(found.law.mu - found.sample.centre) > 200:
        raise NeedsShape(
            f"The {family.label} scale runs off to a number with no meaning. {_FIX_THE_SHAPE}"
        )
    return found


def at_threshold(lives: Lives, family: Family, threshold: float = 0.0) -> Estimate:
    sample = Sample(lives, family, threshold)
    return Estimate(sample, maximise(sample))


def check_estimable(lives: Lives, family: Family) -> None:
    """Refuse lives that some distribution with no spread, or no failures, explains perfectly."""
    if not len(lives.failures) and not len(lives.intervals):
        if family.n_parameters == 1 and len(lives.suspensions):
            return
        raise NeedsShape(
            "There are no failures, so no life distribution can be estimated. A Weibull with a "
            "shape known from like parts, such as shape=2, still gives a lower bound on life."
        )
    first = first_failure(lives)
    survived = max(
        float(ages.max(initial=0.0))
        for ages in (lives.failures, lives.suspensions, lives.intervals[:, 0])
    )
    if survived == 0:
        raise DataError(
            "Every part had already failed when first inspected, so life may be as short as you "
            "like. Add the parts that were found working, with their ages."
        )
    if family.n_parameters == 1 or survived > first:
        return
    if len(lives.intervals):
        cause = f"One age, {number(first, 6)}, agrees with every inspection and failure"
    elif lives.failure_counts.sum() > 1:
        cause = f"All failures are equal, at {number(first, 6)}, and no part has outlived them"
    else:
        cause = f"There is one failure, at {number(first, 6)}, and no part has outlived it"
    raise NeedsShape(f"{cause}, so the spread of life has no finite estimate. {_FIX_THE_SHAPE}")


def first_failure(lives: Lives) -> float:
    """Return the earliest age by which some part is known to have failed."""
    known = (lives.failures, lives.intervals[:, 1])
    return min(float(ages.min(initial=np.inf)) for ages in known)


def threshold_scale(lives: Lives, family: Family) -> Callable[[Array | float], Array]:
    """Return the map from the entries of `LOG_GAPS` to thresholds."""
    ages = np.unique(np.concatenate([lives.failures, lives.intervals[:, 1]]))
    if len(ages) < family.n_parameters:
        raise DataError(
            f"The {family.label} needs failures at {family.n_parameters} or more different ages, "
            f"and there are {len(ages)}. Use a family with no threshold."
        )
    first, spread = ages[0], ages[len(ages) // 2] - ages[0]
    return lambda log_gap: first - np.maximum(spread * np.exp(log_gap), 1e-14 * first)


class ThresholdProfile:
    """The highest log-likelihood at each log gap; minus infinity where there is no peak.

    `weight` times the log of the fitted share that has failed by the first failure is added.
    """

    def __init__(self, lives: Lives, family: Family, weight: float = 0.0) -> None:
        self._lives, self._family, self._weight = lives, family, weight
        self.threshold = threshold_scale(lives, family)
        self._last: Point | None = None
        self._known: dict[float, float] = {}

    def __call__(self, log_gap: float) -> float:
        if log_gap not in self._known:
            sample = Sample(self._lives, self._family, float(self.threshold(log_gap)))
            try:
                self._last = maximise(sample, self._last)
            except DataError:
                self._last = None
            self._known[log_gap] = self._last.value if self._last else -math.inf
            if self._last and self._weight:
                z = self._last.b * sample.standard(first_failure(self._lives)) - self._last.a
                self._known[log_gap] += self._weight * float(sample.kernel.log_cdf(z))
        return self._known[log_gap]

    def uphill(self) -> int | None:
        """Walk `LOG_GAPS` from the middle to a peak; None if the walk runs off either end."""
        index = int(np.abs(LOG_GAPS).argmin())
        while 0 < index < len(LOG_GAPS) - 1:
            before, here, after = (self(gap) for gap in LOG_GAPS[index - 1 : index + 2])
            if not math.isfinite(before + here + after):
                break
            if here > max(before, after):
                return index
            if here == max(before, after):
                break
            index += 1 if after > before else -1
        return None


def refine(height: Callable[[float], float], index: int) -> float:
    """Return the log gap at which `height` peaks between the neighbours of `LOG_GAPS[index]`."""
    from scipy.optimize import minimize_scalar

    around = LOG_GAPS[max(index - 1, 0)], LOG_GAPS[min(index + 1, len(LOG_GAPS) - 1)]
    found = minimize_scalar(
        lambda x: -max(height(x), -1e100), bounds=around, method="bounded", options={"xatol": 1e-6}
    )
    return float(found.x)


def _with_threshold(lives: Lives, family: Family) -> Estimate:
    """Take the highest local peak of the profile likelihood.

    The global maximum is useless: the likelihood grows without limit as the threshold nears the
    first failure. Reference: Smith, Biometrika 72 (1985).
    """
    profile = ThresholdProfile(lives, family)
    if family.is_exponential and not len(lives.intervals):
        return at_threshold(lives, family, float(profile.threshold(-np.inf)))
    # Many failures leave one peak, and make a full scan slow.
    index = profile.uphill() if len(lives.failures) > 1000 else None
    if index is None:
        index = _highest_peak(lives, family, np.array([profile(gap) for gap in LOG_GAPS]))
    return at_threshold(lives, family, float(profile.threshold(refine(profile, index))))


def _highest_peak(lives: Lives, family: Family, heights: Array) -> int:
    if family.is_exponential and np.isfinite(heights).any():
        return int(heights.argmax())
    before, inner, after = heights[:-2], heights[1:-1], heights[2:]
    is_peak = (inner > np.maximum(before, after) + 1e-9) & np.isfinite(before + after)
    if not is_peak.any():
        raise DataError(_why_no_threshold(lives, family, heights))
    return 1 + int(np.where(is_peak, inner, -np.inf).argmax())


def _why_no_threshold(lives: Lives, family: Family, heights: Array) -> str:
    if not np.isfinite(heights).all():
        return f"The {family.label} likelihood has no peak. Use a family with no threshold."
    if heights[-1] > heights[-2]:
        return no_lowest_threshold(family, "likelihood")
    if len(lives.failures) and lives.failures.min() == first_failure(lives):
        return (
            f"The {family.label} likelihood is unbounded: it grows without limit as the threshold "
            "nears the first failure, and has no peak on the way. Use a family with no threshold, "
            "or rank regression."
        )
    return (
        f"The {family.label} likelihood has no peak: the inspections do not locate the threshold. "
        "Use a family with no threshold."
    )


def no_lowest_threshold(family: Family, measure: str) -> str:
    return (
        f"The {family.label} has no best threshold: the {measure} keeps rising as the threshold "
        f"falls to minus infinity. Use the family it tends to, {_LIMITS[family.kernel]!r}."
    )
