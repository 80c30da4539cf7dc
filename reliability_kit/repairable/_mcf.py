"""The mean cumulative function: failures per unit by each age, with no model assumed."""

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from ..records import FailureHistory
from ._fleet_arrays import Array, Flat, flatten, require

_FEWEST_FOR_ROBUST = 3


def mean_cumulative_function(history: FailureHistory, *, level: float = 0.9) -> pd.DataFrame:
    """Return Nelson's estimate M(t) = Σ d/r: failures d over units watched r, at each age.

    A row an age at which a unit failed: `at_risk`, `mcf`, `standard_error`, `lower`, `upper`.
    A unit is watched over (start, end]: not yet at the age it enters, and still at the last.
    The standard error is that of Lawless and Nadeau (1995, Technometrics 37, 158-168), which
    holds when units differ or failures cluster. The bounds are symmetric in ln M, on Student's t.
    With one or two units there is no spread between units to go by, and failures are taken as
    Poisson; `.attrs["notes"]` says so.

    >>> fleet = FailureHistory({"A": [10, 30], "B": [20], "C": []}, end={"A": 40, "B": 25, "C": 40})
    >>> mean_cumulative_function(fleet)["mcf"].round(3).tolist()
    [0.333, 0.667, 1.167]
    """
    tail = (1 - _checks.fraction("level", level)) / 2
    flat = flatten(history)
    require(len(flat.ages), 1, "The mean cumulative function")
    ages, index, failures = np.unique(flat.ages, return_inverse=True, return_counts=True)
    enters, leaves = _entries(flat, ages), np.searchsorted(ages, flat.end, "right")
    change = np.bincount(enters, minlength=len(ages) + 1) - np.bincount(leaves, None, len(ages) + 1)
    at_risk = np.cumsum(change)[:-1]
    mcf, poisson = np.cumsum(failures / at_risk), np.cumsum(failures / at_risk**2)
    units = len(flat.end)
    if units < _FEWEST_FOR_ROBUST:
        variance, size = poisson, mcf**2 / poisson
        lower = special.gammaincinv(size, tail) * mcf / size
        upper = special.gammainccinv(size + 1, tail) * mcf / size
        notes = ["With under 3 units the bounds assume Poisson failures, and are cautious."]
    else:
        variance = _robust_variance(flat, index, at_risk, poisson, enters, leaves)
        # A few units can agree by chance, or share one age: never claim less than half Poisson's.
        spread = np.sqrt(np.maximum(variance * units / (units - 1), poisson / 2)) / mcf
        factor = np.exp(special.stdtrit(units - 1, 1 - tail) * spread)
        lower, upper = mcf / factor, mcf * factor
        notes = ["With few units the bounds hold more often than their level says."] * (units < 10)
    if flat.start.any():
        notes.append("Ages at which no unit was watched add nothing to the curve.")
    columns = {"at_risk": at_risk, "mcf": mcf, "standard_error": np.sqrt(variance)}
    table = pd.DataFrame({**columns, "lower": lower, "upper": upper}, pd.Index(ages, name="age"))
    table.attrs["notes"] = tuple(notes)
    return table


def _entries(flat: Flat, ages: Array) -> Array:
    """Return the first of `ages` at which each unit is at risk: the first after its start.

    Where a unit fails at its very start, as in a log of dates, those that start then are watched.
    """
    opening = np.isin(flat.start, flat.ages[flat.ages == flat.start[flat.unit]])
    return np.searchsorted(ages, flat.start, "right") - opening


def _robust_variance(
    flat: Flat, index: Array, at_risk: Array, drift: Array, enters: Array, leaves: Array
) -> Array:
    """Return Σ over units of (A - C)², A the unit's own Σ 1/r and C its share Σ d/r² so far.

    While a unit is watched, A - C is a step function less the common `drift`, so the sum needs
    only running totals of the steps and their squares, and no table of units by ages.
    """
    size = len(at_risk) + 1
    before = np.append(0, drift)
    jump = 1 / at_risk[index]
    own = flat.total(jump)
    after = np.cumsum(jump) - (np.cumsum(own) - own - before[enters])[flat.unit]
    first, last = before[enters], before[enters] + own

    def running(power: int) -> Array:
        steps = np.bincount(index, after**power - (after - jump) ** power, size)
        steps += np.bincount(enters, first**power, size) - np.bincount(leaves, last**power, size)
        return np.cumsum(steps)[:-1]

    retired = np.cumsum(np.bincount(leaves, (last - before[leaves]) ** 2, size))[:-1]
    return np.maximum(running(2) - 2 * drift * running(1) + at_risk * drift**2 + retired, 0)
