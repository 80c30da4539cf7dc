"""Fit a life distribution, and ask the fit questions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._amounts import amounts
from .._checks import fraction, non_negative, one_of, positive
from .._errors import DataError
from .._results import Interval, Result
from .._words import number, percent, plural
from ..records import Lives
from ._bounds import Bounds, age_target, location_target, score_target, slope_target
from ._distribution import Law
from ._estimate import Estimate, estimate, first_failure
from ._families import EXTREME, family_named
from ._likelihood import Sample
from ._profile import Wald
from ._ranks import regress

METHODS = {
    "mle": "maximum likelihood",
    "rank_x": "rank regression, time on rank",
    "rank_y": "rank regression, rank on time",
}


@dataclass(frozen=True, repr=False, eq=False)
class LifeFit(Result):
    """A fitted life distribution; `fit_life` makes it.

    Bounds are two-sided and come from the likelihood, whichever way the line was fitted. With
    `method="auto"` they are exact for complete and failure-censored lives, and otherwise from the
    likelihood ratio with a small-sample correction. `"likelihood_ratio"` (uncorrected) and
    `"wald"` match other tools.
    """

    family: str
    method: str
    lives: Lives
    notes: tuple[str, ...]
    _law: Law
    _found: Estimate | None = field(default=None)
    # Where this fit stands in for one of a richer family, that fit, which ranges also draw on.
    _passed_over: "LifeFit | None" = field(default=None)

    @property
    def label(self) -> str:
        """The family's name as it reads in a sentence."""
        return self._law.family.label

    @property
    def params(self) -> dict[str, float]:
        """`shape` and `scale` (Weibull), `scale` (exponential) or `mu` and `sigma`; `threshold`."""
        law, family = self._law, self._law.family
        if family.is_exponential:
            values = {"scale": math.exp(law.mu)}
        elif family.kernel is EXTREME and family.log_time:
            values = {"shape": 1 / law.sigma, "scale": math.exp(law.mu)}
        else:
            values = {"mu": law.mu, "sigma": law.sigma}
        return values | ({"threshold": law.threshold} if family.has_threshold else {})

    @cached_property
    def log_likelihood(self) -> float:
        """The log-likelihood at these parameters; minus infinity if they rule out a failure."""
        if self._found is not None:
            return self._found.peak.value
        law = self._law
        if law.family.log_time and law.threshold >= first_failure(self.lives):
            return -math.inf
        sample = Sample(self.lives, law.family, law.threshold)
        with np.errstate(all="ignore"):
            return sample.at((law.mu - sample.centre) / law.sigma, sample.spread / law.sigma).value

    @cached_property
    def distribution(self) -> Any:
        """The fit as a frozen `scipy.stats` distribution."""
        return self._law.frozen()

    @property
    def mean(self) -> float:
        """The mean life (MTTF); infinite for a log-logistic with `sigma` of 1 or more."""
        return float(self._law.mean())

    def quantile(self, probability: float) -> float:
        """Return the age by which this fraction has failed: 0.1 gives the B10 life."""
        return float(self._law.inverse_log_sf(math.log1p(-fraction("probability", probability))))

    def reliability(self, age: ArrayLike) -> Any:
        """Return the chance that a new part outlives `age`."""
        return np.exp(self._law.log_sf(amounts("age", age, infinite=True)))[()]

    def hazard(self, age: ArrayLike) -> Any:
        """Return the failure rate of parts that have reached `age`."""
        # At the threshold itself the rate is its limit from above.
        ages = amounts("age", age, infinite=True)
        nudge = (ages == self._law.threshold) * 1e-12 * abs(self.quantile(0.5))
        return self._law.hazard(ages + nudge)[()]

    @cached_property
    def _peak(self) -> Estimate:
        return self._found or estimate(self.lives, self._law.family)

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self.lives, self._peak)

    @property
    def standard_errors(self) -> dict[str, float]:
        """Large-sample standard errors of the likelihood fit, any threshold taken as known."""
        if not self._peak.sample.n_failed:
            raise DataError("With no failures there are no standard errors. Use interval('scale').")
        law, peak, wald = self._peak.law, self._peak.peak, Wald(self._peak)
        mu, log_sigma = law.sigma * wald.error(1.0, -peak.a / peak.b), wald.error(0.0, 1 / peak.b)
        errors = {"mu": mu, "sigma": law.sigma * log_sigma, "shape": log_sigma / law.sigma}
        if "scale" in self.params:
            errors["scale"] = mu * math.exp(law.mu)
        return {name: errors[name] for name in self.params if name in errors}

    def interval(self, parameter: str, level: float = 0.9, *, method: str = "auto") -> Interval:
        """Return bounds on one of `params`."""
        one_of("parameter", parameter, self.params)
        if parameter == "threshold":
            return _noting_open_ends(self._bounds.threshold(level, method))
        if parameter in ("mu", "scale"):
            found = self._for_life(self._bounds.interval(location_target, level, method))
            if parameter == "scale":
                with np.errstate(over="ignore"):
                    found = _between(found, *np.exp([found.lower, found.upper]))
            return _noting_open_ends(found)
        if self._law.family.sigma is not None:
            shape = self.params["shape"]
            return Interval(shape, shape, fraction("level", level), "fixed, not estimated")
        found = self._bounds.interval(slope_target, level, method)
        if parameter == "sigma":
            found = _between(found, 1 / found.upper, 1 / found.lower if found.lower else math.inf)
        return _noting_open_ends(found)

    def quantile_interval(
        self, probability: float, level: float = 0.9, *, method: str = "auto"
    ) -> Interval:
        """Return bounds on the age by which this fraction has failed."""
        z = float(self._law.family.kernel.quantile(fraction("probability", probability)))
        found = self._bounds.interval(age_target(z), level, method)
        return _noting_open_ends(self._for_life(found))

    def reliability_interval(
        self, age: float, level: float = 0.9, *, method: str = "auto"
    ) -> Interval:
        """Return bounds on the chance that a new part outlives `age`."""
        found = self._bounds.interval(score_target(non_negative("age", age)), level, method)
        lower, upper = np.exp(self._law.family.kernel.log_sf(np.array([found.upper, found.lower])))
        return _between(found, lower, upper if self._peak.sample.n_failed else 1.0)

    def _for_life(self, found: Interval) -> Interval:
        return found if self._peak.sample.n_failed else replace(found, upper=math.inf)

    def _rows(self) -> Mapping[str, object]:
        sample = f"{plural(self.lives.n_failures, 'failure')} among {number(self.lives.n)}"
        rows = {"family": self.label, "method": METHODS[self.method], "lives": sample}
        return rows | self.params | {"mean": self.mean, "log-likelihood": self.log_likelihood}


def fit_life(
    lives: Lives | ArrayLike,
    family: str = "weibull",
    method: str = "mle",
    *,
    shape: float | None = None,
) -> LifeFit:
    """Fit one family to `Lives`, or to a plain array of failure ages.

    `family` is "weibull", "lognormal", "exponential", "loglogistic", one of these with a threshold
    ("weibull3", "lognormal3", "exponential2", "loglogistic3"), "smallest_extreme_value", "normal"
    or "logistic". `method` is "mle", or least squares on probability paper: "rank_x" (time on
    rank) or "rank_y". `shape` fixes the Weibull shape, for few failures or none.

    >>> fit = fit_life(Lives([2, 3, 5, 7, 8], suspensions=[9], suspension_counts=[150]))
    >>> round(fit.params["shape"], 3), round(fit.params["scale"], 1)
    (1.417, 100.3)
    >>> fit.interval("shape").method
    'corrected likelihood ratio'
    """
    checked, chosen = as_lives(lives), family_named(family)
    one_of("method", method, METHODS)
    if shape is not None:
        if family != "weibull":
            raise DataError(f"shape fixes the shape of the family 'weibull', not of {family!r}.")
        chosen = replace(chosen, sigma=1 / positive("shape", shape))
    found = estimate(checked, chosen) if method == "mle" else None
    law = found.law if found else regress(checked, chosen, method)
    return LifeFit(family, method, checked, _notes(checked, law), law, found)


def as_lives(lives: Lives | ArrayLike) -> Lives:
    """Return `lives` as checked `Lives` with no failure at age zero."""
    checked = lives if isinstance(lives, Lives) else Lives(lives)
    if np.count_nonzero(checked.failures) < len(checked.failures):
        raise DataError(
            f"Failure {checked.failures.argmin() + 1} (counting rows of failures from 1) has a "
            "life of zero, which no life distribution allows. Leave out a part that never worked, "
            "or give the life as an interval from 0 to the first check."
        )
    return checked


def _notes(lives: Lives, law: Law) -> tuple[str, ...]:
    family, notes = law.family, []
    if family.sigma is not None and not family.is_exponential:
        notes.append(
            f"The shape is assumed to be {number(1 / family.sigma)}; bounds hold only if it is."
        )
    if not lives.n_failures:
        notes.append(
            "No part has failed, so the scale is a cautious figure, not an estimate: it is what a "
            "failure now would give, a 63% lower bound."
        )
    elif lives.n_failures < 5:
        notes.append(f"With {plural(lives.n_failures, 'failure')} the bounds are very wide.")
    if not family.log_time or law.threshold < 0:
        negative = -math.expm1(law.log_sf(0.0))
        if negative > 0.001:
            notes.append(f"This fit gives {percent(negative)} of parts a life below zero.")
    if family.has_threshold and law.threshold >= first_failure(lives):
        notes.append("The threshold lies beyond the first failure, which this fit rules out.")
    return tuple(notes)


def _between(found: Interval, lower: float, upper: float) -> Interval:
    return replace(found, lower=float(lower), upper=float(upper))


def _noting_open_ends(found: Interval) -> Interval:
    if math.isfinite(found.lower) and math.isfinite(found.upper):
        return found
    return replace(found, notes=(*found.notes, "The data set no limit on one side."))
