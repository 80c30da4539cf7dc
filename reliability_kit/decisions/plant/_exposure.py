"""The hours in which each unit could fail, by day or by month of the plant's own calendar."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...records import OutageLog
from ...records._arrays import Floats
from ...records.outages._log import is_kind, unit_places
from ...records.outages._overlaps import EXCUSED, OFF_RECORD

#: The kinds of event that take a unit away, whether or not it has failed.
AWAY = (*OFF_RECORD, EXCUSED, "maintenance", "planned")
DAY = 86_400  # seconds


def wall_seconds(times: "pd.Series | pd.DatetimeIndex") -> np.ndarray:
    """Return seconds since 1970 as the clock on the wall shows them, which a rhythm follows."""
    return pd.DatetimeIndex(times).tz_localize(None).as_unit("s").to_numpy().astype(np.int64)


def hours_between(log: OutageLog, edges: np.ndarray, without: Collection[str]) -> Floats:
    """Return each unit's hours on record between `edges`, less its events of these kinds."""
    these = is_kind(log, *without)
    spans = np.column_stack([wall_seconds(log.events[side][these]) for side in ("start", "end")])
    opens, closes = (wall_seconds(log.windows[side]) for side in ("start", "end"))
    unit, so_far = pd.Series(unit_places(log)[these]), np.zeros((len(log.units), len(edges)))
    rows = unit.groupby(unit).indices
    for place in range(len(log.units)):
        # The running maximum absorbs the hour that the clock repeats in autumn.
        turns = np.r_[opens[place], spans[rows.get(place, [])].ravel(), closes[place]]
        turns = np.maximum.accumulate(turns)
        counted = np.diff(turns) * (np.arange(len(turns) - 1) % 2 == 0)
        so_far[place] = np.interp(edges, turns, np.r_[0, counted.cumsum()])
    return np.diff(so_far, axis=1) / 3600
