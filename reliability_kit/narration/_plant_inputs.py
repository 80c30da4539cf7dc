"""What the plant report asks the kit about: the plant's need, and the units worth a close look."""

from collections.abc import Callable
from typing import Any, TypeVar

import pandas as pd

from .._errors import FIT_FAILURES
from ..decisions.plant._capacity_year import _sizes_and_needs
from ..multistate import read_load
from ..records import FailureHistory, OutageLog
from ..repairable._trend import WITHHELD
from ..workbook import Study
from ._shared import worsening_units

_T = TypeVar("_T")
_MOST_DETAILED = 6


class ByUnit(dict[str, _T | None]):
    """A result for each unit; None for those that have their `reasons`.

    `steady` has the histories of those in which the screen found no clear trend.
    """

    reasons: dict[str, str]
    steady: dict[str, FailureHistory]


def plant_need(study: Study, log: OutageLog) -> tuple[Any, Any]:
    """Return the `need` and `capacity` that the parameters give to `forecast_plant`.

    The need is `required_units`, or else `load` (read, if it names a file), or else None.
    """
    given = study.parameters
    if given["required_units"] is not None:
        return given["required_units"], None
    if given["load"] is None:
        return None, None
    load = given["load"]
    if study.path("load"):
        # Those three options describe the log's file, not the load's.
        load = study.read(read_load, "load", columns=None, sheet=None, date_order=None)
    # A wrong setting stops the run here; later it would pass for a limit of the data.
    _sizes_and_needs(log, load, given["capacity"])
    return load, given["capacity"]


def for_worst_units(
    analysis: Callable[[FailureHistory], _T],
    history: FailureHistory,
    trends: pd.DataFrame,
    ranking: pd.DataFrame,
) -> dict[str, _T | None]:
    """Apply `analysis` to each of six units: the worsening ones, then those with most downtime.

    A unit for which it fails gets None, as does one whose trend cannot be told: a model would
    take its bursts or its silence for wear.
    """
    results: ByUnit[_T] = ByUnit(dict.fromkeys(worst_units(trends, ranking)))
    results.reasons, results.steady = {}, {}
    for unit in results:
        verdict = trends.loc[unit]
        if verdict["trend"] == WITHHELD:
            results.reasons[unit] = f"{verdict['reason']}."
            continue
        try:
            results[unit] = analysis(own := history.select([unit]))
            if verdict["trend"] == "no clear trend":
                results.steady[unit] = own
        except FIT_FAILURES as reason:
            if verdict["trend"] != "too few failures":
                results.reasons[unit] = str(reason)
    return results


def worst_units(trends: pd.DataFrame, ranking: pd.DataFrame) -> list[str]:
    """Return the units that the report follows one by one."""
    # A unit that never ran is ranked, but has no history.
    ranked = ranking.index.intersection(trends.index, sort=False)
    return list(dict.fromkeys([*worsening_units(trends), *ranked]))[:_MOST_DETAILED]
