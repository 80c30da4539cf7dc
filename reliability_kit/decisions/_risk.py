"""What failures cost: one failure item by item, and a year of them as a distribution.

A failure that lasts D hours costs

    repair + (lost_power × sale_price + bought_power × purchase_price) D
           + demand_charge × maximum_demand,

after Majid, Wassan and Mokhtar, "Gas Turbine Risk Assessment Based on Different Repair
Assumptions", Journal of Applied Sciences, eqs. 7-12.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from .._amounts import amounts
from .._errors import DataError
from .._quantiles import central, quantile
from .._results import Interval, Result
from .._words import number
from ..records import OutageLog
from ..repairable import FailureOutlook
from ..repairable._fleet_arrays import Array
from ._downtime import forced_hours, outage_hours

_PAIRS = {
    "lost production": ("lost_power", "sale_price"),
    "bought power": ("bought_power", "purchase_price"),
    "demand charge": ("maximum_demand", "demand_charge"),
}
_TOLD = 1.15  # times the record's mean downtime, from which the forecast's gets a note
MEASURED = "10th to 90th percentile"  # the `basis` of an input whose range comes from the record


@dataclass(frozen=True, repr=False, kw_only=True)
class FailureCosts(Result):
    """The cost items of one failure, in any one currency.

    `repair` is per failure. `lost_power`, `bought_power` and `maximum_demand` are in kW, the two
    prices per kWh and `demand_charge` per kW, paid at each failure; MW serves if used throughout.

    >>> costs = FailureCosts(repair=20_000, lost_power=4000, sale_price=0.25)
    >>> costs.per_failure(downtime=10)
    30000.0
    """

    repair: float = 0.0
    lost_power: float = 0.0
    sale_price: float = 0.0
    bought_power: float = 0.0
    purchase_price: float = 0.0
    maximum_demand: float = 0.0
    demand_charge: float = 0.0

    def __post_init__(self) -> None:
        for name, value in self._rows().items():
            object.__setattr__(self, name, _checks.non_negative(name, value))
        for item, (amount, price) in _PAIRS.items():
            if bool(getattr(self, amount)) != bool(getattr(self, price)):
                raise DataError(f"The cost of {item} needs both {amount} and {price}, or neither.")

    def items(self, downtime: float) -> pd.Series:
        """Return the cost of each item for one failure that lasts `downtime` hours."""
        hours = _checks.non_negative("downtime", downtime)
        items = {
            "repair": self.repair,
            "lost production": self.lost_power * self.sale_price * hours,
            "bought power": self.bought_power * self.purchase_price * hours,
            "demand charge": self.maximum_demand * self.demand_charge,
        }
        return pd.Series(items, name="cost").rename_axis("item")

    def per_failure(self, downtime: float) -> float:
        """Return the whole cost of one failure that lasts `downtime` hours."""
        return float(self.items(downtime).sum())

    def _rows(self) -> Mapping[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True, repr=False, eq=False)
class YearlyCost(Result):
    """The cost of the failures in an outlook's horizon.

    `samples` are simulated totals, and `downtime` the hours lost in the same runs. `items` splits
    the mean by cost item. `sensitivity` has a row an input, the one that moves the cost most
    first: the cost with it `low` and `high` and the rest at their means, the `swing` between
    them, and the `basis` of those two values.
    """

    mean: float
    samples: Array
    downtime: Array
    items: pd.Series
    sensitivity: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def p50(self) -> float:
        """The cost that is exceeded in one year of two."""
        return self.quantile(0.5)

    @property
    def p90(self) -> float:
        """The cost that is exceeded in one year of ten."""
        return self.quantile(0.9)

    def quantile(self, probability: float) -> float:
        """Return the cost that a year stays within with this probability."""
        chance = _checks.fraction("probability", probability)
        return float(quantile(self.samples, chance, drawn=True))

    def interval(self, level: float = 0.9) -> Interval:
        """Return the range in which the year's cost falls."""
        return Interval(*central(self.samples, level, drawn=True), level, "simulated")

    def _rows(self) -> Mapping[str, object]:
        return {
            "mean": self.mean,
            "P50": self.p50,
            "P90": self.p90,
            "moved most by": self.sensitivity.index[0],
        }


def yearly_cost(
    outlook: FailureOutlook,
    costs: FailureCosts,
    downtime: ArrayLike | OutageLog | None = None,
    *,
    price_swing: float = 0.2,
    runs: int = 10_000,
    seed: int = 0,
) -> YearlyCost:
    """Simulate the cost of the failures that `outlook` predicts, for all its units together.

    `downtime` is the hours that each past failure lasted, or one number for every failure. Given
    the outage log itself, and an outlook of its next year, the hours are those of `forecast_year`.
    Each run draws a count of failures, and a length for each: mostly from the record, but with room
    for longer ones. In the sensitivity, the count and the mean downtime go from their 10th to their
    90th percentile, and each price down and up by the share `price_swing`.
    """
    if not isinstance(outlook, FailureOutlook) or not isinstance(costs, FailureCosts):
        raise DataError("yearly_cost takes the result of failure_outlook, then FailureCosts.")
    swing = _checks.fraction("price_swing", price_swing)
    fixed = costs.per_failure(0)
    hourly = costs.per_failure(1) - fixed
    if not fixed + hourly:
        raise DataError("Every cost is 0. Give at least one, such as the cost of a repair.")
    log = downtime if isinstance(downtime, OutageLog) else None
    given = downtime.forced_outages["hours"] if isinstance(downtime, OutageLog) else downtime
    durations = amounts("downtime", 0 if given is None else given).ravel()
    if hourly and (given is None or not len(durations)):
        raise DataError("Costs by the hour need downtime: the hours that failures lasted.")

    by_unit, rng = outlook.draws(runs, seed=seed), np.random.default_rng([int(seed), 1])
    counts, alike = by_unit.to_numpy().sum(axis=1), not durations.any()
    alike = alike or (log is None and len(durations) == 1)
    if alike:
        length = float(durations.sum())
        hours, means = counts * length, np.ones(len(counts))
    else:
        if log:
            each, _, means = forced_hours(log, by_unit, rng)
        else:
            each, means = outage_hours(pd.Series(durations), pd.DataFrame({"all": counts}), rng)
        hours = each.sum(axis=1)
        length = hours.mean() / max(outlook.expected, 1e-300)
    items = costs.items(length) * outlook.expected
    return YearlyCost(
        float(items.sum()),
        fixed * counts + hourly * hours,
        hours,
        items,
        _sensitivity(items, counts, means, outlook.expected, swing),
        _notes(durations, length, alike) if hourly else (),
    )


def _sensitivity(
    items: pd.Series, counts: Array, means: Array, expected: float, swing: float
) -> pd.DataFrame:
    total, by_hour = items.sum(), items["lost production"] + items["bought power"]
    assumed = f"assumed ±{100 * swing:g}%"
    relative = quantile(counts, [0.1, 0.9], drawn=True) / max(expected, 1e-300)
    rows = {"number of failures": (*(total * relative), MEASURED)}
    if by_hour and np.ptp(means):
        rows["mean downtime"] = (*(total + by_hour * (quantile(means, [0.1, 0.9]) - 1)), MEASURED)
    elif by_hour:
        rows["mean downtime"] = (total - swing * by_hour, total + swing * by_hour, assumed)
    for item, cost in items[items > 0].items():
        name = "cost of a failure" if cost == total and item == "repair" else str(item)
        rows[name] = (total - swing * cost, total + swing * cost, assumed)
    table = pd.DataFrame.from_dict(rows, "index", columns=["low", "high", "basis"])
    table.insert(2, "swing", table["high"] - table["low"])
    return table.rename_axis("input").sort_values("swing", ascending=False, kind="stable")


def _notes(durations: Array, length: float, alike: bool) -> tuple[str, ...]:
    if alike:
        return ("Every failure is taken to last equally long, so the true range is wider.",)
    if length > _TOLD * durations.mean():
        return (
            f"The cost allows {number(length)} h a failure, against {number(durations.mean())} h "
            f"in the {len(durations):,} on record: a record seldom holds the longest outages.",
        )
    return ()
