"""The period that a log covers, for each unit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._cautions import Caution
from ..._errors import DataError
from ..._units import HOUR
from ..._words import listing, plural
from .._arrays import Floats
from ..columns._word_columns import pick
from ..table._cells import Mask
from ..table._table import Table
from ..table._zones import moment
from ._coverage import Coverage
from ._on_record import off_record
from ._overlaps import Ints

_SECOND = np.timedelta64(1, "s")
_STRAY = np.timedelta64(92, "D")
_QUIET_HOURS = 180 * 24
_FEWEST_ROWS = 3  # within a period, to show that it is the export's
_MISSED_ROWS = 4  # that a month would have had, if it were on record


def stamp(time: pd.Timestamp) -> str:
    """Write a date, with its time unless that is midnight."""
    return f"{time:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def windows(
    table: Table,
    units: Sequence[str],
    codes: Ints,
    times: tuple[pd.DatetimeIndex, pd.DatetimeIndex],
    routine: Mask,
    given: Mapping[str, Any],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each unit's start and end, and the stretches between them that went unrecorded.

    What is not `given` is the whole months that the log spans, less those in which the unit's
    own rows show that it was not on record. `routine` tells the rows that are not failures.
    """
    zone, order = times[0].tz, table.form.date_order
    began, ended = (side.tz_localize(None).to_numpy().astype("M8[s]") for side in times)
    stated = {}
    for name, value in given.items():
        own = value if isinstance(value, Mapping) else {} if value is None else {None: value}
        dates = {unit: moment(name, date, zone, order) for unit, date in own.items()}
        stated[name] = (
            dict.fromkeys(units, dates[None])
            if None in dates
            else {pick("unit", unit, units): date for unit, date in dates.items()}
        )
    months = _whole_months(began, ended)
    last = np.where(np.isnat(ended), months.stop, _month(np.maximum(began, ended - _SECOND)))
    days = (began - began.astype("M8[M]")) / np.timedelta64(31, "D")
    silent = off_record(codes, _month(began) + days, last, routine, months)

    def date(month: int) -> pd.Timestamp:
        return moment("window", np.datetime64(month, "M"), zone)

    edges = {"start": date(months.start), "end": date(months.stop)}
    found = {side: dict.fromkeys(units, edge) | stated[side] for side, edge in edges.items()}
    said: dict[str, list[str]] = {"joined late": [], "left": [], "went unrecorded": []}
    holes = []
    for code, first, after in silent.to_numpy().tolist():
        unit, opens, closes = units[code], date(first), date(after)
        open_sides = [side for side in stated if unit not in stated[side]]
        if first == months.start:
            if "start" in open_sides and closes < found["end"][unit]:
                found["start"][unit] = closes
                said["joined late"].append(f"{unit} ({stamp(closes)})")
        elif after == months.stop:
            if "end" in open_sides and opens > found["start"][unit]:
                found["end"][unit] = opens
                said["left"].append(f"{unit} ({stamp(opens)})")
        elif open_sides:
            holes.append((unit, opens, closes))
            said["went unrecorded"].append(f"{unit} ({stamp(opens)} to {stamp(closes)})")
    bounds = {
        side: pd.DatetimeIndex(list(own.values())).as_unit("us") for side, own in found.items()
    }
    frame = pd.DataFrame(bounds, index=pd.Index(units, name="unit"))
    for unit, start, end in frame[frame["end"] <= frame["start"]].head(1).itertuples():
        raise DataError(
            f"The window of {unit!r} runs from {stamp(start)} to {stamp(end)}. Set start before "
            f"end; the log's events begin from {stamp(times[0].min())} to {stamp(times[0].max())}."
        )
    text = _described(frame, [side for side in stated if len(stated[side]) < len(units)])
    named = [unit for side in given if isinstance(given[side], Mapping) for unit in stated[side]]
    table.note(Coverage(text, named, len(stated["end"]) < len(units)))
    if parts := [f"{listing(names, 4)} {what}" for what, names in said.items() if names]:
        text = (
            f"To judge by their rows, {'; '.join(parts)}. The time off record does not count as "
            "service. If a unit ran through it with no event, set start and end."
        )
        table.note(Caution(text, "off record", units=(units[code] for code in silent["unit"])))
    return frame, pd.DataFrame(holes, columns=["unit", "start", "end"])


def _month(times: Any) -> Any:
    return np.asarray(times).astype("M8[M]").astype(np.int64)


def _whole_months(began: np.ndarray, ended: np.ndarray) -> range:
    """Return the months, since 1970, that an export covers.

    It holds every event that overlaps its period, so some stick out of it at either end.
    """
    first, stop = int(_month(began.min())), int(_month(began.max())) + 1
    closed = ~np.isnat(ended)
    if not closed.any():
        return range(first, stop)
    # A row that stops at 23:59 runs to midnight.
    earliest = np.where(ended > began, ended + 60 * _SECOND, ended)[closed].min()
    inner = int(_month(earliest))
    carried = int(np.sum(_month(began) < inner))
    within = len(began) - carried
    if carried and within >= max(_FEWEST_ROWS, carried):
        missed = within * (inner - first) / (stop - inner) - carried
        long = np.sum(began < earliest - _STRAY) >= _FEWEST_ROWS
        if long or ((stop - first) % 12 and (missed >= _MISSED_ROWS or (stop - inner) % 12 == 0)):
            first = inner
        first = max(first, inner - inner % 12)
    latest = ended[closed].max() - _SECOND
    whole_years = len(began) > _FEWEST_ROWS and 0 in (stop % 12, (stop - first) % 12)
    if latest <= began.max() + _STRAY and not whole_years:
        stop = max(stop, int(_month(latest)) + 1)
    return range(first, stop)


def _described(frame: pd.DataFrame, assumed: list[str]) -> str:
    span = f"from {stamp(frame['start'].min())} up to {stamp(frame['end'].max())}"
    if len(frame.drop_duplicates()) > 1:
        span = f"{span} at the widest, and differs by unit"
    if not assumed:
        return f"The window runs {span}."
    which = " and ".join(assumed)
    return (
        f"The window runs {span}. Its {which} {'are' if len(assumed) > 1 else 'is'} assumed from "
        f"the whole months that the events span: set {which} if the log covers another period."
    )


def silences(events: pd.DataFrame, bounds: pd.DataFrame) -> list[Caution]:
    """Name the units that report nothing for suspiciously long.

    Of the n + 1 gaps between n random events, the longest exceeds a share s of their sum with a
    chance of at most (n + 1)(1 - s)^n. A gap of half a year or more is named if that is below
    1%, or if it is over 10 times the mean gap of the fleet's middle unit.
    """
    origin = bounds["start"].min()

    def hours(times: pd.Series) -> Floats:
        return np.asarray((times - origin) / HOUR)

    # Each window's end closes the last gap, as if it were one more event.
    own = bounds.index.get_indexer(events["unit"])
    codes = np.r_[own, np.arange(len(bounds))]
    starts, ends = (np.r_[hours(events[side]), hours(bounds["end"])] for side in ("start", "end"))
    since = pd.Series(ends).groupby(codes).cummax().groupby(codes).shift().to_numpy()
    since = np.where(np.isnan(since), hours(bounds["start"])[codes], since)
    gaps = pd.Series(starts - since)
    unit = gaps[gaps > 0].groupby(codes[gaps > 0]).agg(["max", "sum", "size", "mean", "idxmax"])
    chance = unit["size"] * np.maximum(1 - unit["max"] / unit["sum"], 0) ** (unit["size"] - 1)
    silent = ~unit.index.isin(own)
    odd = (chance < 0.01) | (unit["max"] > 10 * unit["mean"].median()) | silent
    found = unit[odd & (unit["max"] >= _QUIET_HOURS)].sort_values("max", ascending=False)
    if found.empty:
        return []
    named = [
        f"{bounds.index[code]} ({plural(round(length / 24), 'day')} from "
        f"{origin + pd.Timedelta(hours=since[row]):%Y-%m-%d})"
        for code, length, row in found[["max", "idxmax"]].itertuples()
    ]
    text = (
        f"Silent for suspiciously long: {listing(named, 4)}. Those hours count as service; if a "
        "unit was not yet built, was retired or went unrecorded, set its own start or end."
    )
    return [Caution(text, "silence", units=bounds.index[found.index])]
