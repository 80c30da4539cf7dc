"""A life distribution with its parameters, a hundred times quicker to call than SciPy's."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._distributions import as_distribution, scipy_parameters
from .._errors import DataError
from ._families import FAMILIES, NORMAL, Family


@dataclass(frozen=True)
class Law:
    """One member of a family, or many at once when `mu` and `sigma` are arrays."""

    family: Family
    mu: Any
    sigma: Any
    threshold: float = 0.0

    def score(self, age: Any) -> Any:
        """Return z at `age`: minus infinity up to the threshold."""
        if not self.family.log_time:
            return (age - self.mu) / self.sigma
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(age - self.threshold, 0.0)) - self.mu) / self.sigma

    def age(self, z: Any) -> Any:
        y = self.mu + self.sigma * z
        if not self.family.log_time:
            return y
        with np.errstate(over="ignore"):
            return self.threshold + np.exp(y)

    def log_sf(self, age: Any) -> Any:
        return self.family.kernel.log_sf(self.score(age))

    def inverse_log_sf(self, value: Any) -> Any:
        return self.age(self.family.kernel.inverse_log_sf(value))

    def isf(self, chance: Any) -> Any:
        return self.age(self.family.kernel.isf(chance))

    def hazard(self, age: Any) -> Any:
        kernel, z = self.family.kernel, np.maximum(self.score(age), -1e100)
        per_score = -kernel.survival(z)[1] / self.sigma
        if not self.family.log_time:
            return per_score
        elapsed = age - self.threshold
        return per_score / np.where(elapsed > 0, elapsed, np.inf)

    def mean(self) -> Any:
        if not self.family.log_time:
            return self.mu + self.sigma * self.family.kernel.mean
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            return self.threshold + np.exp(self.mu) * self.family.kernel.mean_of_exp(self.sigma)

    def frozen(self) -> Any:
        """Return the same distribution as SciPy's."""
        from scipy import stats

        make = getattr(stats, self.family.scipy_name)
        if not self.family.log_time:
            return make(loc=self.mu, scale=self.sigma)
        shape = self.sigma if self.family.kernel is NORMAL else 1 / self.sigma
        shapes = () if self.family.is_exponential else (shape,)
        return make(*shapes, loc=self.threshold, scale=math.exp(self.mu))


@dataclass(frozen=True)
class SciPyLaw:
    """Any other continuous distribution, behind the methods of `Law` that other folders use."""

    distribution: Any

    def log_sf(self, age: Any) -> Any:
        with np.errstate(all="ignore"):
            return self.distribution.logsf(age)

    def inverse_log_sf(self, value: Any) -> Any:
        early, late = self.distribution.ppf(-np.expm1(value)), self.distribution.isf(np.exp(value))
        return np.where(value > -0.7, early, late)

    def isf(self, chance: Any) -> Any:
        return self.distribution.isf(chance)

    def hazard(self, age: Any) -> Any:
        with np.errstate(all="ignore"):
            return np.exp(self.distribution.logpdf(age) - self.log_sf(age))

    def mean(self) -> Any:
        mean = float(self.distribution.mean())
        return math.inf if math.isnan(mean) else mean  # SciPy's word for a mean that diverges


@dataclass(frozen=True)
class SeriesLaw:
    """The life of a part that fails with the first of several independent `laws` in log time."""

    laws: tuple[Law, ...]

    def without(self, place: int) -> "SeriesLaw":
        return SeriesLaw(self.laws[:place] + self.laws[place + 1 :])

    def log_sf(self, age: Any) -> Any:
        return sum(law.log_sf(age) for law in self.laws)

    def hazard(self, age: Any) -> Any:
        return sum(law.hazard(age) for law in self.laws)

    def _first(self, value: Any) -> Any:
        """Return the logarithm of the earliest age at which one law alone reaches `value`."""
        with np.errstate(divide="ignore"):
            logs = [
                law.mu + law.sigma * law.family.kernel.inverse_log_sf(value) for law in self.laws
            ]
        return np.clip(np.min(logs, axis=0), -700, 700)

    def inverse_log_sf(self, value: Any) -> Any:
        low, high = self._first(value / len(self.laws)), self._first(value)
        for _ in range(45):
            middle = (low + high) / 2
            early = self.log_sf(np.exp(middle)) > value
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.exp(high)

    def isf(self, chance: Any) -> Any:
        return self.inverse_log_sf(np.log(chance))

    def mean(self) -> Any:
        """Integrate R over the logarithm of age, where the trapezoid rule is all but exact."""
        if len(self.laws) == 1:
            return self.laws[0].mean()
        middle = self._first(-1.0)
        # The nodes crowd round the middle, and reach far into both tails.
        steps, width = np.linspace(-1, 1, 801, retstep=True)
        logs = np.minimum(middle + 0.05 * np.sinh(8 * steps), 700)
        heights = np.exp(logs + self.log_sf(np.exp(logs))) * 0.4 * np.cosh(8 * steps)
        mean = width * heights.sum(axis=-1, keepdims=np.ndim(middle) > 0)
        # Log-logistic tails can be too long for any mean.
        return np.where(width * heights[..., -1:].reshape(mean.shape) > 1e-4 * mean, np.inf, mean)


AnyLaw = Law | SciPyLaw
PartLaw = AnyLaw | SeriesLaw
_BY_SCIPY_NAME = {f.scipy_name: f for f in FAMILIES.values() if not f.has_threshold}


def as_part_law(given: Any, name: str = "distribution") -> PartLaw:
    """Like `as_law`, but also take the fit of a part's failure modes."""
    law = getattr(given, "_law", None)
    return law if isinstance(law, SeriesLaw) else as_law(given, name)


def as_law(given: Any, name: str = "distribution") -> AnyLaw:
    """Return the law of a fit or of a frozen SciPy distribution."""
    law = getattr(given, "_law", None)
    if isinstance(law, Law):
        return law
    distribution = as_distribution(name, given)
    if not hasattr(distribution, "logpdf"):
        raise DataError(f"{name} must be continuous, not discrete: a time can take any value.")
    values = (*distribution.args, *distribution.kwds.values())
    if any(map(np.ndim, values)):
        raise DataError(f"Each parameter of {name} must be one number, not {values}.")
    scipy_name, shapes, loc, scale = scipy_parameters(distribution)
    family = _BY_SCIPY_NAME.get(scipy_name)
    sound = all(0 < value < math.inf for value in (*shapes, scale)) and math.isfinite(loc)
    if not (sound if family else np.isfinite(distribution.median())):
        raise DataError(f"The parameters of {name} ({scipy_name}) are outside their range.")
    if family is None:
        return SciPyLaw(distribution)
    if not family.log_time:
        return Law(family, loc, scale)
    shape = shapes[0] if shapes else 1.0
    return Law(family, math.log(scale), shape if family.kernel is NORMAL else 1 / shape, loc)
