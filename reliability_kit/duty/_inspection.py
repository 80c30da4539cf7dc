"""When each unit's inspections fall due."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .._checks import fraction, non_negative, whole
from .._results import Result
from .._words import number
from . import _contract as contract
from ._sources import as_duty
from ._unit_use import COLUMNS, UnitUse, cautions


@dataclass(frozen=True, repr=False, eq=False)
class InspectionPlan(Result):
    """Each unit's pace and due dates; made by `next_inspection`.

    `per_year` has a row a unit: factored_hours, factored_starts and perhaps equivalent_hours.
    `limits` has those of each kind of inspection. `table` has a row for each unit and kind: what
    is used of each measure, the largest share_used of a limit, the measure that `binds`, the
    `years` from the record's end and the `due` date, each with a lower and an upper end. A limit
    that is passed has 0 years, and the date on which it was. With no last inspection, years is a
    whole interval, with no date.
    """

    per_year: pd.DataFrame
    limits: pd.DataFrame
    table: pd.DataFrame
    level: float
    notes: tuple[str, ...]
    _eoh_per_start: float | None = None

    def together(self, days: float = 60) -> pd.DataFrame:
        """Return each pair of inspections, of two units, that will fall due within `days`."""
        due = (
            self.table["due"][self.table["years"] > 0]
            .dropna()
            .sort_values(kind="stable")
            .reset_index()
        )
        apart = (due["due"].to_numpy() - due["due"].to_numpy()[:, None]) / np.timedelta64(1, "D")
        units = pd.factorize(due["unit"])[0]
        near = (apart <= non_negative("days", days)) & (units != units[:, None])
        first, second = np.nonzero(np.triu(near))
        other = due.iloc[second].add_prefix("other_").reset_index(drop=True)
        return due.iloc[first].reset_index(drop=True).join(other).assign(days=apart[first, second])

    def _rows(self) -> Mapping[str, object]:
        return {
            f"{unit}, {kind}": f"{number(row['years'])} years, by {row['binds']}"
            for (unit, kind), row in self.table.iterrows()
        }


def next_inspection(
    duty: pd.DataFrame,
    limits: Mapping[str, Any] | None = None,
    last_inspection: Any = None,
    *,
    hour_weights: Mapping[str, float] | None = None,
    start_weights: Mapping[str, float] | None = None,
    hour_factor: float = 1.0,
    start_factor: float = 1.0,
    eoh_per_start: float | None = None,
    what_if: Mapping[str, float] | None = None,
    pace_months: int = 36,
    level: float = 0.9,
) -> InspectionPlan:
    """Return when each unit reaches the first limit of each kind of inspection.

    Factored hours are `hour_factor` times the sum of the counters in `hour_weights`, each at its
    weight; by default the plain hours. Factored starts go likewise. Equivalent operating hours add
    `eoh_per_start` for each factored start. `limits` gives 'hours', 'starts' or 'eoh' by kind of
    inspection. `last_inspection` may go by unit and by kind. Each entry is a date; or the readings
    of the running counters then; or the use so far, as {'date': ..., 'factored_hours': ...}.

    The pace is that of the last `pace_months`, and `what_if` multiplies it by counter, as
    {'starts': 2}. The range is a prediction interval from the way those months have varied.

    >>> months = pd.period_range("2023-01", periods=12, freq="M").astype(str)
    >>> duty = pd.DataFrame({"month": months, "hours": 400, "starts": 25})
    >>> plan = next_inspection(duty, {"major": {"hours": 24000, "starts": 1200}}, "2023-01-01")
    >>> row = plan.table.loc["unit", "major"]
    >>> row["binds"], float(row["share_used"]), str(row["due"].date())
    ('factored_starts', 0.25, '2027-01-01')
    """
    duty, level = as_duty(duty), fraction("level", level)
    weights, notes = contract.weight_table(
        duty, (hour_weights, hour_factor), (start_weights, start_factor), eoh_per_start
    )
    bounds = contract.limit_table({} if limits is None else limits, weights.columns)
    factors = contract.what_if_factors(duty, weights, what_if)
    window, names = whole("pace_months", pace_months), list(duty.index.unique("unit"))
    units = {name: UnitUse(name, duty.loc[name], weights, factors, window) for name in names}
    rows = {}
    for (name, unit), (kind, limit) in product(units.items(), bounds.iterrows()):
        given = contract.entry(last_inspection, name, str(kind), names, bounds.index)
        standing = contract.standing(duty, name, given, weights, limit, eoh_per_start)
        rows[name, kind] = unit.due(standing, limit, level)
    index = pd.MultiIndex.from_tuples(list(rows), names=["unit", "inspection"])
    table = pd.DataFrame(list(rows.values()), index, [*weights.columns, *COLUMNS])
    per_year = pd.DataFrame([unit.pace.per_year for unit in units.values()], names, weights.columns)
    return InspectionPlan(
        per_year.rename_axis("unit"),
        bounds.rename_axis("inspection"),
        table.astype(dict.fromkeys(COLUMNS[-3:], "datetime64[s]")),
        level,
        (*notes, *cautions(units.values())),
        eoh_per_start,
    )
