"""What the plant report asks the kit about: the plant's need, and the units worth a close look."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import pandas as pd

from .._errors import DataError
from ..decisions.plant._capacity_year import _sizes_and_needs
from ..decisions.plant._findings import worsening_first
from ..multistate import read_load
from ..records import FailureHistory, OutageLog
from ..workbook import Study

_T = TypeVar("_T")
_MOST_DETAILED = 6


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

    A unit whose record is too thin for it gets None.
    """
    results: dict[str, _T | None] = dict.fromkeys(worst_units(trends, ranking))
    for unit in results:
        with suppress(DataError):
            results[unit] = analysis(history.select([unit]))
    return results


def worst_units(trends: pd.DataFrame, ranking: pd.DataFrame) -> list[str]:
    """Return the units that the report follows one by one."""
    worsening = worsening_first(trends).query("trend == 'worsening'").index
    # A unit that never ran is ranked, but has no history.
    ranked = ranking.index.intersection(trends.index, sort=False)
    return list(dict.fromkeys([*worsening, *ranked]))[:_MOST_DETAILED]
