"""How old each unit was at a date, on the clock of `OutageLog.failures`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..._errors import DataError
from ..columns._word_columns import pick
from ..table._zones import moment
from ._log import OutageLog
from ._window import stamp


def ages_at(log: OutageLog, name: str, dates: Mapping[Any, Any], clock: str) -> dict[str, float]:
    """Return the hours from the start of each named unit's window to its date in `name`.

    A date outside the window gives its nearer end, unless all the dates lie outside.
    """
    windows, named, outside = log.windows.copy(), [], []
    for given, date in dates.items():
        named.append(unit := pick("unit", given, log.units))
        start, end = log.windows.loc[unit, ["start", "end"]]
        if not start < (when := moment(name, date, start.tzinfo)) < end:
            record = f"whose record runs from {stamp(start)} to {stamp(end)}"
            outside.append(f"{name} gives {stamp(when)} for {unit}, {record}.")
        windows.loc[unit, "end"] = min(max(when, start), end)
    if len(outside) == len(named):
        raise DataError(f"{outside[0]} The date must lie within it; start and end set the record.")
    closes = windows["end"].reindex(log.events["unit"]).set_axis(log.events.index)
    events = log.events.assign(end=log.events["end"].clip(upper=closes))
    earlier = replace(log, events=events[events["start"] < closes], windows=windows)
    ends = earlier.failures(clock).end
    return {unit: ends.get(unit, 0.0) for unit in named}
