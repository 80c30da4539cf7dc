"""When to replace a part that has not yet failed.

Replacing at age `T`, or at failure if that comes first, costs in the long run

    C(T) = (planned R(T) + failure F(T)) / M(T),    M(T) = integral of R from 0 to T,

for each hour in service. Running to failure costs `failure / mean life`.

Reference: Barlow and Proschan, Mathematical Theory of Reliability (1965), chapter 4.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._amounts import floats
from .._checks import one_of, positive
from .._errors import DataError
from .._quantiles import central
from .._results import Interval, Result
from .._words import number, percent
from ..life._ageing import (
    PLAUSIBLE,
    Service,
    is_uncertain,
    likeliest,
    plausible_laws,
    threshold_notes,
)
from ..life._distribution import PartLaw, SeriesLaw, as_part_law
from ..life._families import Array
from ..records._lives import oldest_age

_NO_LIMIT = 100.0  # a plan that may cost this many times too much has no useful lower bound
_LEAST_SAVING = 1e-6  # a smaller gain needs an age that next to no part reaches


@dataclass(frozen=True)
class _Costs:
    """The cost of an age policy under one law, or under many."""

    service: Service
    planned: float
    failure: float

    def rate(self, ages: Array, served: Array | None = None) -> Array:
        served = self.service.until(ages) if served is None else served
        failed = -np.expm1(self.service.law.log_sf(ages))
        with np.errstate(over="ignore", divide="ignore"):
            return (self.planned + (self.failure - self.planned) * failed) / served

    def rate_slope(self, ages: Array) -> Array:
        """Return something with the sign of the slope of `rate`."""
        law, extra = self.service.law, self.failure - self.planned
        wear = law.hazard(ages) * self.service.until(ages) + np.expm1(law.log_sf(ages))
        return extra * wear - self.planned

    def relative(self, ages: Array, served: Array | None = None) -> Array:
        """Return equation 3 of Ivankić, Četković and Matika."""
        served = self.service.until(ages) if served is None else served
        cost = self.planned / ages + self.failure * (1 / served - 1 / ages)
        return cost / (self.planned + self.failure)

    def relative_slope(self, ages: Array) -> Array:
        share = self.service.until(ages) / ages
        survived = np.exp(self.service.law.log_sf(ages))
        return (self.failure - self.planned) * share**2 - self.failure * survived

    @property
    def unplanned(self) -> Any:
        with np.errstate(over="ignore", divide="ignore"):
            return self.failure / self.service.whole


@dataclass(frozen=True, repr=False, eq=False)
class Replacement(Result):
    """The best age at which to replace; infinite, with a `reason`, for "run to failure".

    Cost rates are per unit of time in service, and `saving` is the fraction of the
    `run_to_failure_rate` that is saved.
    """

    age: float
    cost_rate: float
    run_to_failure_rate: float
    objective: str
    reason: str
    notes: tuple[str, ...]
    _distribution: Any
    _costs: _Costs

    @property
    def saving(self) -> float:
        return 0.0 if math.isinf(self.age) else 1 - self.cost_rate / self.run_to_failure_rate

    def cost_rate_at(self, age: ArrayLike) -> Any:
        """Return the long-run cost per unit of time when parts are replaced at `age`."""
        return over_ages(self._costs.rate, age, self.run_to_failure_rate)

    def objective_at(self, age: ArrayLike) -> Any:
        """Return the function that was minimised: the cost rate, unless another was asked for."""
        if self.objective == "cost_rate":
            return self.cost_rate_at(age)
        total = self._costs.planned + self._costs.failure
        return over_ages(self._costs.relative, age, self.run_to_failure_rate / total)

    @cached_property
    def near_best(self) -> tuple[float, float]:
        """The youngest and oldest age at which the objective is within 1% of its best."""
        ages = self._costs.service.ages
        return within_one_percent(self.objective_at, np.r_[ages[0] * 1e-9, ages], self.age)

    @cached_property
    def _plausible(self) -> _Costs:
        if not is_uncertain(self._distribution):
            raise DataError("Only a fit knows its uncertainty. Pass the result of fit_life.")
        service = Service(plausible_laws(self._distribution, PLAUSIBLE), self._costs.service.law)
        return replace(self._costs, service=service)

    @cached_property
    def _savings(self) -> Array:
        costs = self._plausible
        if math.isinf(self.age):
            return np.zeros(1)
        with np.errstate(all="ignore"):
            ratio = costs.rate(np.array([self.age])) / costs.unplanned
        return np.where(ratio < _NO_LIMIT, 1 - ratio, -np.inf).ravel()

    def saving_interval(self, level: float = 0.9) -> Interval:
        """Return the range of the saving from replacing at `age`, given the fit's uncertainty.

        The lower end is minus infinity when the lives set no useful limit on the loss.
        """
        return self._range(self._savings, level)

    @property
    def chance_of_saving(self) -> float:
        """The confidence that replacing at `age` costs less than running to failure."""
        count = len(self._savings)
        return min(float((self._savings > 0).sum()), count - 0.5) / count

    def age_interval(self, level: float = 0.9) -> Interval:
        """Return the range of the age with the lowest cost rate, given the fit's uncertainty."""
        costs = self._plausible
        rates = costs.rate(costs.service.ages, costs.service.at_ages)
        pays = rates.min(axis=1) < (1 - _LEAST_SAVING) * costs.unplanned.ravel()
        ages = np.where(pays, _vertices(costs.service.ages, rates), np.inf)
        # The best age first falls and then rises with the shape, so its quantiles alone hold too
        # seldom. Its extremes within the likelihood contour allow for that bend.
        found, inside = self._range(ages, level), ages[likeliest(PLAUSIBLE, level)].tolist()
        if isinstance(costs.service.law, SeriesLaw):  # several fits have no one such contour
            return found
        return replace(found, lower=min(found.lower, *inside), upper=max(found.upper, *inside))

    def _range(self, values: Array, level: float) -> Interval:
        notes = ["The level is approximate, and takes the family and both costs as right."]
        notes += threshold_notes(self._distribution)
        return Interval(*central(values, level, drawn=True), level, "plausible fits", tuple(notes))

    def _rows(self) -> Mapping[str, object]:
        return {
            "age": "run to failure" if math.isinf(self.age) else self.age,
            "cost rate": self.cost_rate,
            "cost rate, run to failure": self.run_to_failure_rate,
            "saving": percent(self.saving),
            "reason": self.reason,
        }


def optimal_replacement(
    distribution: Any, planned_cost: float, failure_cost: float, *, objective: str = "cost_rate"
) -> Replacement:
    """Find the age at which replacing a working part costs least in the long run.

    `failure_cost` is the whole cost of a replacement after failure, the part included.
    `objective="relative_cost"` minimises the function of Ivankić, Četković and Matika instead,
    for comparison; `cost_rate` is then what their age really costs.

    >>> from scipy import stats
    >>> best = optimal_replacement(stats.weibull_min(2.5, scale=1000), 1, 5)
    >>> round(best.age), round(best.saving, 2)
    (493, 0.39)
    >>> optimal_replacement(stats.weibull_min(0.8, scale=1000), 1, 5).age
    inf
    """
    law = as_part_law(distribution)
    planned, failure = (
        positive("planned_cost", planned_cost),
        positive("failure_cost", failure_cost),
    )
    one_of("objective", objective, ("cost_rate", "relative_cost"))
    costs = _Costs(Service(law), planned, failure)
    unplanned = float(costs.unplanned)
    age = _best_age(costs, objective) if planned < failure and unplanned > 0 else math.inf
    rate = unplanned if math.isinf(age) else float(costs.rate(np.array([age]))[0])
    reason, notes = _reason(costs, age, objective), age_notes(distribution, law, age)
    return Replacement(age, rate, unplanned, objective, reason, notes, distribution, costs)


def _best_age(costs: _Costs, objective: str) -> float:
    service = costs.service
    curve, slope, limit = costs.rate, costs.rate_slope, costs.unplanned
    if objective == "relative_cost":
        curve, slope = costs.relative, costs.relative_slope
        limit /= costs.planned + costs.failure
    values = curve(service.ages, service.at_ages)
    best = int(values.argmin())
    if not values[best] < (1 - _LEAST_SAVING) * limit:
        return math.inf
    return lowest_near(slope, service.ages, best)


def _vertices(ages: Array, rates: Array) -> Array:
    """Return the age of each row's minimum, by a parabola through its three lowest points."""
    around = np.clip(rates.argmin(axis=1), 1, len(ages) - 2)[:, None] + [-1, 0, 1]
    x, y = ages[around], np.take_along_axis(rates, around, axis=1)
    with np.errstate(all="ignore"):
        before, after = (np.diff(y) / np.diff(x)).T
        share = np.nan_to_num(before / (before - after), nan=0.5).clip(0, 1)
    return (x[:, 0] + x[:, 1] + share * (x[:, 2] - x[:, 0])) / 2


def lowest_near(slope: Callable[[Array], Array], ages: Array, index: int) -> float:
    """Return where `slope` turns positive beside `ages[index]`, the lowest point of a grid."""
    lower, upper = ages[max(index - 1, 0)], ages[min(index + 1, len(ages) - 1)]
    for _ in range(3):  # one call for many ages costs no more than one call for one
        finer = lower + (upper - lower) * np.arange(33) / 32
        slopes = slope(finer)
        turn = int((slopes > 0).argmax())
        if turn == 0:  # the lowest point is at an end of the grid
            return float(lower if slopes[0] > 0 else upper)
        lower, upper = finer[turn - 1 : turn + 1]
    if lower <= ages[index] <= upper:  # the grid has a point on a threshold's corner
        return float(ages[index])
    return float(lower + (upper - lower) * slopes[turn - 1] / (slopes[turn - 1] - slopes[turn]))


def over_ages(curve: Callable[[Array], Array], age: ArrayLike, at_infinity: float) -> Any:
    """Evaluate `curve` at one age or at many, keeping the shape."""
    ages = floats("age", age)
    if not (ages > 0).all():
        raise DataError(f"age must be above 0, not {number(float(ages.min()))}.")
    values = np.full(ages.shape, at_infinity)
    if np.isfinite(ages).any():
        values[np.isfinite(ages)] = curve(ages[np.isfinite(ages)])
    return values[()]


def within_one_percent(
    curve: Callable[[Any], Any], ages: Array, best: float
) -> tuple[float, float]:
    """Return the ends of the stretch around `best` where `curve` is within 1% of its value."""
    from scipy.optimize import brentq

    ceiling = 1.01 * float(curve(best))
    ages = np.unique(np.r_[ages, best])
    outside, middle = np.flatnonzero(curve(ages) > ceiling), np.searchsorted(ages, best)

    def crossing(index: int) -> float:
        if math.isinf(ages[index + 1]):
            return math.inf
        bracket = ages[index], ages[index + 1]
        return float(brentq(lambda age: curve(age) - ceiling, *bracket, xtol=1e-12 * bracket[1]))

    before, after = outside[outside < middle], outside[outside > middle]
    lower = crossing(before[-1]) if len(before) else 0.0
    return lower, crossing(after[0] - 1) if len(after) else math.inf


def _reason(costs: _Costs, age: float, objective: str) -> str:
    law = costs.service.law
    if math.isfinite(age):
        if objective == "relative_cost":
            return "This age minimises the relative cost, which is not the long-run cost."
        return "Old parts fail more often, and a failure costs more than a planned replacement."
    if costs.planned >= costs.failure:
        return "A planned replacement costs at least as much as a failure."
    if costs.unplanned == 0:
        return "The tail of this distribution is so long that its mean life is infinite."
    hazard = law.hazard(law.inverse_log_sf(-np.geomspace(0.01, 7, 20)))
    if (np.diff(hazard) <= 1e-9 * hazard[1:]).all():
        return "The failure rate does not rise with age, so a new part is no better than an old."
    return "The failure rate rises too little with age to repay the life thrown away."


def age_notes(distribution: Any, law: PartLaw, age: float) -> tuple[str, ...]:
    """Say where a best age leans on something other than the data."""
    notes = []
    negative = -math.expm1(law.log_sf(0.0))
    if negative > 0.001:
        notes.append(f"The {percent(negative)} of lives below zero count as failing at once.")
    if is_uncertain(distribution) and math.isfinite(age):
        lives = distribution.lives
        oldest = oldest_age(lives)
        if not lives.n_failures:
            notes.append(
                "No part has failed, so this age rests on a lower bound for life. Parts may last "
                "far longer, and replacing them at this age may then be a waste."
            )
        elif age > oldest:
            notes.append(
                f"The best age lies beyond the oldest part seen ({number(oldest)}), so it rests on "
                "the assumed family and not on data."
            )
    return tuple(notes)
