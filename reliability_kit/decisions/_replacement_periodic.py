"""Replacement on a fixed period, with minimal repair in between.

A minimal repair leaves the part as old as it was, so the expected number of repairs by age `T` is
the cumulative hazard `H(T)`, and the cost for each hour is `(planned + repair H(T)) / T`.

Reference: Barlow and Hunter, Optimum preventive maintenance policies, Operations Research 8 (1960).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import positive
from .._results import Result
from .._words import number
from ..life._ageing import Service
from ..life._distribution import Law, PartLaw, as_part_law
from ..life._families import EXTREME, Array
from ._replacement import age_notes, lowest_near, over_ages, within_one_percent


@dataclass(frozen=True)
class _Costs:
    law: PartLaw
    planned: float
    repair: float

    def repairs(self, ages: Any) -> Any:
        return self.law.log_sf(0.0) - self.law.log_sf(ages)

    def rate(self, ages: Array) -> Array:
        with np.errstate(over="ignore"):
            return (self.planned + self.repair * self.repairs(ages)) / ages

    def slope(self, ages: Array) -> Array:
        return self.repair * (ages * self.law.hazard(ages) - self.repairs(ages)) - self.planned

    @cached_property
    def ages(self) -> Array:
        """Ages to search: repairs keep a part going far beyond the life of an unrepaired one."""
        lives = Service(self.law).ages
        ages = np.r_[lives[0] / 2, lives, lives[-1] * np.geomspace(1.1, 1e6, 120)]
        return ages[self.repairs(ages) < 1e100]

    @cached_property
    def unplanned(self) -> float:
        """The cost rate of repairing for ever: the repair cost times the final failure rate."""
        law = self.law
        if isinstance(law, Law) and law.family.log_time:
            if law.family.kernel is not EXTREME or law.sigma > 1:
                return 0.0
            return self.repair * math.exp(-law.mu) if law.sigma == 1 else math.inf
        return self.repair * float(law.hazard(self.ages[-1]))


@dataclass(frozen=True, repr=False, eq=False)
class PeriodicReplacement(Result):
    """The best period, as `age`; infinite, with a `reason`, when repairing for ever is cheapest."""

    age: float
    cost_rate: float
    expected_repairs: float
    reason: str
    notes: tuple[str, ...]
    _costs: _Costs

    def cost_rate_at(self, age: ArrayLike) -> Any:
        """Return the long-run cost per unit of time when the period is `age`."""
        return over_ages(self._costs.rate, age, self._costs.unplanned)

    @cached_property
    def near_best(self) -> tuple[float, float]:
        """The shortest and longest period that cost within 1% of the best."""
        ages = self._costs.ages
        return within_one_percent(self.cost_rate_at, np.r_[ages[0] * 1e-9, ages], self.age)

    def _rows(self) -> Mapping[str, object]:
        return {
            "period": "never replace" if math.isinf(self.age) else self.age,
            "cost rate": self.cost_rate,
            "repairs in a period": self.expected_repairs,
            "reason": self.reason,
        }


def periodic_replacement(
    distribution: Any, planned_cost: float, repair_cost: float
) -> PeriodicReplacement:
    """Find the best period between replacements when failures get a minimal repair.

    `distribution` is the life to the first failure of a new part.

    >>> from scipy import stats
    >>> life = stats.weibull_min(2.5, scale=1000)
    >>> round(periodic_replacement(life, planned_cost=1, repair_cost=5).age, 3)
    446.658
    """
    planned, repair = positive("planned_cost", planned_cost), positive("repair_cost", repair_cost)
    costs = _Costs(as_part_law(distribution), planned, repair)
    rates = costs.rate(costs.ages)
    dips = 1 + np.flatnonzero((rates[1:-1] < rates[:-2]) & (rates[1:-1] <= rates[2:]))
    reason = "The failure rate does not keep rising with age, so repairing for ever is cheapest."
    notes: tuple[str, ...] = ()
    if len(dips):
        age = lowest_near(costs.slope, costs.ages, dips[rates[dips].argmin()])
        rate = float(costs.rate(np.array(age)))
        if rate < costs.unplanned:
            reason = "Repairs come ever faster as the part ages."
            notes = age_notes(distribution, costs.law, age)
            return PeriodicReplacement(age, rate, float(costs.repairs(age)), reason, notes, costs)
        notes = (
            f"The cost rate has a local minimum of {number(rate)} at a period of {number(age)}. "
            "Use that if you doubt that the failure rate falls again at great ages.",
        )
    elif math.isinf(costs.unplanned):
        reason = "The failure rate rises so slowly that no period of practical length pays."
        return PeriodicReplacement(math.inf, float(rates[-1]), math.inf, reason, (), costs)
    return PeriodicReplacement(math.inf, costs.unplanned, math.inf, reason, notes, costs)
