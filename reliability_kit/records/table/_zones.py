"""Offsets, time zones and the hours that daylight saving repeats or skips."""

import datetime as dt
import re
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._errors import DataError, suggest
from ..._units import HOUR
from ..._words import plural
from .._arrays import Floats
from ._cells import Mask
from ._date_fields import date_fields

ORDERS = ("day-first", "month-first")
# One zone for each widespread rule of daylight saving.
_USUAL_ZONES = (
    *("Europe/Paris", "Europe/London", "Europe/Athens", "America/New_York", "America/Chicago"),
    *("America/Denver", "America/Los_Angeles", "America/Halifax", "America/Sao_Paulo"),
    *("America/Santiago", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland"),
)


def zone_named(name: str | None) -> dt.tzinfo | None:
    """Return the zone of a name such as 'Europe/Berlin', 'UTC' or '-03:00'."""
    if name is None:
        return None
    fixed = re.fullmatch(r"(?:UTC|GMT)?([-+])([01]?\d):?([0-5]\d)?", str(name).strip().upper())
    if fixed:
        shift = dt.timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return dt.timezone(-shift if fixed[1] == "-" else shift)
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise DataError(
            f"timezone {name!r} is unknown. Give a name such as 'Europe/Berlin' or an offset "
            f"such as '-03:00'.{suggest(str(name), available_timezones())}"
        ) from None


def place(
    wall: NDArray[np.datetime64], offset: Floats, zone: dt.tzinfo | None, *, in_order: bool = False
) -> tuple[pd.DatetimeIndex, list[str]]:
    """Return wall-clock times as instants, and notes on how they were placed.

    With `in_order`, a time that the autumn change repeats is summer time only until the clock
    is seen to step back.
    """
    local, notes = pd.DatetimeIndex(wall), []
    marked = ~np.isnan(offset) & ~np.isnat(wall)
    if zone is None and not marked.any():
        return local, []
    utc = wall - np.where(marked, offset, 0).astype(int).astype("m8[s]")
    if zone is None:
        zone, said = _zone_of(utc[marked], wall[marked], offset[marked])
        notes.append(said)
    else:
        notes.append(f"Times are in the zone {zone}.")
    bare = ~marked & ~np.isnat(wall)
    if bare.any():
        summer = _before_step_back(local[bare], zone) if in_order else np.ones(bare.sum(), bool)
        placed = local[bare].tz_localize(zone, ambiguous=summer, nonexistent=HOUR)
        utc[bare] = placed.tz_convert(None).to_numpy()
        if odd := local[bare].tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna().sum():
            taken = "in the order of the rows" if in_order else "on the clock before the change"
            notes.append(f"In an hour of a clock change, {plural(odd, 'time')} read {taken}.")
        if marked.any():
            notes.append(f"No offset on {plural(bare.sum(), 'time')}: taken to be in that zone.")
    return pd.DatetimeIndex(utc).tz_localize("UTC").tz_convert(zone), notes


def on_clock(walls: pd.DatetimeIndex, zone: dt.tzinfo | None) -> pd.DatetimeIndex:
    """Place edges such as midnights in `zone`: a repeated hour first, a skipped one at its end."""
    return walls.tz_localize(zone, np.ones(len(walls), bool), "shift_forward")


def moment(name: str, value: Any, zone: dt.tzinfo | None, order: str | None = None) -> pd.Timestamp:
    """Return an option's date in the file's own time, which is `zone`."""
    stamp = pd.NaT
    if isinstance(value, str):
        fields = date_fields(np.array([value.strip()], dtype=object))
        readings = {first: fields.moments(first == "month-first")[0] for first in ORDERS}
        possible = {reading for reading in readings.values() if not np.isnat(reading)}
        if len(possible) == 1 or (possible and order):
            wall = np.array([readings[order] if order and len(possible) > 1 else possible.pop()])
            stamp = place(wall, fields.offset, None)[0][0]
    elif isinstance(value, dt.date | np.datetime64):
        stamp = pd.Timestamp(value)
    if pd.isna(stamp):
        raise DataError(f"{name} must be a date such as '2024-01-31 06:00', not {value!r}.")
    if stamp.tzinfo is None:
        return stamp.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    if zone is None and stamp.utcoffset():
        raise DataError(
            f"{name} {value!r} has an offset and the file's times have none. Leave it off, or "
            "set timezone to the file's zone."
        )
    return stamp.tz_convert(zone)


def _zone_of(utc: NDArray[Any], wall: NDArray[Any], offset: Floats) -> tuple[dt.tzinfo, str]:
    fixed = dt.timezone(dt.timedelta(seconds=float(offset.min())))
    if offset.min() == offset.max():
        return fixed, f"Times are in the file's own zone, {fixed}."
    instants = pd.DatetimeIndex(utc).tz_localize("UTC")
    for name in _USUAL_ZONES:
        if (instants.tz_convert(name).tz_localize(None) == wall).all():
            return ZoneInfo(name), f"The offsets are honoured; they change as those of {name} do."
    return fixed, f"The offsets vary and are honoured; times are shown in {fixed} (see timezone)."


def _before_step_back(local: pd.DatetimeIndex, zone: dt.tzinfo) -> Mask:
    newest_first = local[0] > local[-1]
    summer = np.ones(len(local), dtype=bool)
    twice = np.flatnonzero(local.tz_localize(zone, "NaT", "shift_forward").isna())
    twice = twice[::-1] if newest_first else twice
    times = pd.Series(local[twice])
    stepped = times.groupby(times.dt.date).diff() <= pd.Timedelta(0)
    summer[twice] = ~stepped.groupby(times.dt.date).cummax().to_numpy(bool)
    return summer
