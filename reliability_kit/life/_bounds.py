"""Choose how to bound a fit, and carry the bounds from the standard scale to the user's."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import special

from .._checks import fraction, one_of
from .._errors import DataError
from .._results import Interval
from ..records import Lives
from ._conditional import Conditional
from ._distribution import Law
from ._estimate import Estimate
from ._families import EXTREME, Array
from ._likelihood import Sample
from ._profile import Profile, Wald
from ._thresholds import Thresholds

Engine = Conditional | Profile | Wald
Target = Callable[[Engine, Sample, float], float]  # its value at a signed normal deviate

_METHODS = ("auto", "likelihood_ratio", "wald")
# Beyond these sizes the corrected likelihood ratio agrees with the exact bounds and is quicker.
_MOST_EXACT_ROWS, _MOST_EXACT_WEIBULL_ROWS = 300, 20_000
# Below this many lives the correction, which is made of sums over the rows, can shrink the bounds
# to a fraction of their right width.
_FEWEST_TO_CORRECT = 8
_FIBONACCI = {144: 89, 610: 377}


def lattice(count: int) -> Array:
    """Return two rows of fractions that cover the unit square evenly."""
    index = np.arange(count)
    return (np.array([index, index * _FIBONACCI[count] % count]) + 0.5) / count


def slope_target(engine: Engine, sample: Sample, deviate: float) -> float:
    """Bound `1 / sigma`."""
    return engine.slope(deviate) / sample.spread


def location_target(engine: Engine, sample: Sample, deviate: float) -> float:
    """Bound `mu`."""
    return sample.centre + sample.spread * engine.position(0.0, deviate)


def age_target(z: float) -> Target:
    """Bound the age at which the standard score is `z`."""

    def target(engine: Engine, sample: Sample, deviate: float) -> float:
        return float(sample.law(0.0, 1.0).age(engine.position(z, deviate)))

    return target


def score_target(age: float) -> Target:
    """Bound the standard score at `age`."""

    def target(engine: Engine, sample: Sample, deviate: float) -> float:
        if sample.family.log_time and age <= sample.threshold:
            return -math.inf
        return engine.score(float(sample.standard(age)), deviate)

    return target


class Bounds:
    """The uncertainty of one maximum likelihood estimate."""

    def __init__(self, lives: Lives, found: Estimate) -> None:
        self._lives, self._found, self._sample = lives, found, found.sample

    @cached_property
    def _is_pivotal(self) -> bool:
        """Whether every suspension falls at a failure, as when a test stops at the r-th."""
        lives, sample = self._lives, self._sample
        most = _MOST_EXACT_WEIBULL_ROWS if sample.kernel is EXTREME else _MOST_EXACT_ROWS
        if not sample.is_simple or len(sample.counts) > most:
            return False
        return bool(np.isin(lives.suspensions, lives.failures).all())

    @cached_property
    def _is_tiny(self) -> bool:
        """Whether two parameters rest on a handful of lives, of which some are suspensions."""
        sample = self._sample
        usual = sample.is_simple and sample.family.sigma is None and not sample.family.has_threshold
        few = sample.n_failed > 1 and self._lives.n < _FEWEST_TO_CORRECT
        return bool(usual and few and not self._is_pivotal)

    @cached_property
    def _conditional(self) -> Conditional:
        quick = self._sample.kernel is EXTREME and self._sample.is_simple
        exact = self._is_pivotal or not self._sample.n_failed
        weights = Conditional(self._found, 161 if quick or exact else 61)
        if not (exact or self._is_tiny) and self._sample.family.sigma is None:
            weights.centre_on(self._corrected.slope(-1.0), self._corrected.slope(1.0))
        return weights

    @cached_property
    def _corrected(self) -> Profile:
        return Profile(self._found, corrected=True)

    def interval(self, target: Target, level: float, method: str) -> Interval:
        """Return the two-sided bounds of `target`."""
        deviate = self._deviate(level, method)
        if self._sample.family.has_threshold and method != "wald":
            return self._over_thresholds(target, level, method)
        engine, name = self._engine(method)
        engines = [engine]
        if method == "auto" and self._is_tiny:
            engines, name = [engine, self._conditional], "widened likelihood ratio"
        lower = min(target(each, self._sample, -deviate) for each in engines)
        upper = max(target(each, self._sample, deviate) for each in engines)
        return Interval(lower, upper, level, name, self._notes(method))

    def _deviate(self, level: float, method: str) -> float:
        one_of("method", method, _METHODS)
        tail = (1 + fraction("level", level)) / 2
        family = self._sample.family
        if family.has_threshold and method == "auto":
            # The root that a t statistic would give: exact for a normal mean, a guide here.
            n = self._sample.n_failed
            freedom = max(n - family.n_parameters + 1, 1)
            return math.sqrt(n * math.log1p(special.stdtrit(freedom, tail) ** 2 / freedom))
        return float(special.ndtri(tail))

    def _engine(self, method: str) -> tuple[Engine, str]:
        if not self._sample.n_failed:
            return self._conditional, "exact, no failures"
        if method == "wald":
            return Wald(self._found), "Wald"
        if method == "auto" and self._is_pivotal:
            return self._conditional, "exact"
        if method == "auto" and self._corrected.corrected:
            return self._corrected, "corrected likelihood ratio"
        return Profile(self._found, corrected=False), "likelihood ratio"

    def _notes(self, method: str) -> tuple[str, ...]:
        sample, notes = self._sample, []
        if sample.family.has_threshold:
            notes.append(
                "These bounds treat the threshold as known, so they are too narrow."
                if method == "wald"
                else "With a threshold the bounds are approximate."
                if method == "auto"
                else "With a threshold these bounds hold less often than stated."
            )
        elif method != "auto" and sample.n_failed < 50:
            notes.append("With under 50 failures these bounds hold less often than stated.")
        elif 0 < sample.n_failed < 5 and not self._is_pivotal:
            notes.append("With under 5 failures among censored lives the level is approximate.")
        return tuple(notes)

    @cached_property
    def _adjusted_thresholds(self) -> Thresholds:
        return Thresholds(self._lives, self._found, adjusted=True)

    def _thresholds(self, method: str) -> tuple[Thresholds, str]:
        if method == "auto":
            return self._adjusted_thresholds, "adjusted likelihood ratio"
        return Thresholds(self._lives, self._found, adjusted=False), "likelihood ratio"

    def _over_thresholds(self, target: Target, level: float, method: str) -> Interval:
        """Return the extremes of `target` over the likelihood region of all the parameters."""
        thresholds, name = self._thresholds(method)
        corrected = method == "auto" and self._lives.n >= _FEWEST_TO_CORRECT
        values = [target(Wald(self._found), self._sample, 0.0)]  # the estimate itself
        for found, left in thresholds.slices(self._deviate(level, method)):
            engine = Profile(found, corrected=corrected)
            values += [target(engine, found.sample, side * left) for side in (-1, 1)]
        return Interval(min(values), max(values), level, name, self._notes(method))

    def threshold(self, level: float, method: str) -> Interval:
        """Return the profile likelihood bounds of the threshold."""
        deviate = self._deviate(level, method)
        if method == "wald":
            raise DataError("A threshold has no Wald bounds. Leave method at 'auto'.")
        thresholds, name = self._thresholds(method)
        return Interval(*thresholds.bounds(deviate), level, name, self._notes(method))

    def plausible(self, count: int) -> Law:
        """Return `count` equally plausible laws as one, its parameters in a column.

        They come from a Fibonacci lattice, so nothing is random. A threshold stays where it is.
        """
        first, second = lattice(count)
        peak, sample = self._found.peak, self._sample
        if sample.n_failed < 300:
            a, b = self._conditional.draws(first, second)
        else:  # the likelihood is as good as normal
            free = sample.family.sigma is None
            error = Wald(self._found).error(0.0, 1 / peak.b) if free else 0.0
            b = peak.b * np.exp(error * special.ndtri(first))
            a = peak.a - (b - peak.b) * peak.ab / peak.aa + special.ndtri(second) / peak.aa**0.5
        law = sample.law(a[:, None], b[:, None])
        return Law(law.family, law.mu, law.sigma * np.ones((count, 1)), law.threshold)
