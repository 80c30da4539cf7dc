"""An outage log, and the failure ages, up times and repair times that follow from it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ... import _checks
from ..._cautions import GRAVE, Caution
from ..._errors import DataError
from ..._units import HOUR
from ..._words import listing, plural
from .._arrays import Floats
from .._history import FailureHistory
from .._lives import UNSPECIFIED, Lives
from .._record import Record
from ..columns._word_columns import for_each_unit, natural_order, pick
from ..table._cells import Mask
from ..table._zones import moment
from ._codes import Codes
from ._overlaps import EXCUSED, KINDS, OFF_RECORD, RESERVE, Ints
from ._window import stamp

_T = TypeVar("_T")
_SECOND = pd.Timedelta(seconds=1)
NO_DOWNTIME = "no downtime"


@dataclass(frozen=True, repr=False, eq=False)
class OutageLog(Record):
    """What each unit was doing throughout its window; made by `read_outages`.

    `events` has a row for each stretch, cut to the window and sorted by unit and time: unit,
    start, end, hours, kind, derate (the share of capacity lost), subsystem, failure (a forced
    outage that began in the window), open (still running at the window's end) and in_reserve (a
    derating during reserve). Outages and reserve never overlap, and all other hours are service,
    but for events of the kinds 'inactive' and 'unrecorded', which are no part of the period. GADS
    cause codes add the columns system and part. `windows` has each unit's start and end, and
    `rows` the fate of each row of the file. `capacity` has each unit's MW, if all are known.
    """

    events: pd.DataFrame
    windows: pd.DataFrame
    rows: pd.DataFrame
    notes: tuple[str, ...]
    capacity: Mapping[str, float] | None = None
    _own: "OutageLog | None" = None
    _failed_starts: pd.DataFrame | None = None  # as `events`; None if the log marks none
    _sites: Mapping[str, str] | None = None  # by unit; empty in a log of one plant
    _names: Mapping[str, str] | None = None  # in words, where the units go by codes

    @cached_property
    def units(self) -> tuple[str, ...]:
        """The names of the units."""
        return tuple(self.windows.index)

    @property
    def forced_outages(self) -> pd.DataFrame:
        """A row for each failure: unit, start, end, hours, subsystem, open; GADS system, part."""
        columns = ["unit", "start", "end", "hours", "subsystem", "open", "system", "part"]
        return self._failed.filter(columns)

    @cached_property
    def within_control(self) -> "OutageLog":
        """The log without the events outside management control; itself, if there are none.

        Their outages become events of the kind 'outside control': available, but not in service.
        """
        if self._own is None:
            return self
        own = of_units(self._own, self.windows)
        return replace(
            own, rows=self.rows, notes=self.notes, capacity=self.capacity, _sites=self._sites
        )

    @cached_property
    def subsystems(self) -> tuple[str, ...]:
        """The subsystems that failed, with 'unspecified' if only some failures name one."""
        return tuple(sorted(set(self._failed["subsystem"].unique()) - {""}, key=natural_order))

    def failures(
        self,
        clock: str = "service",
        commissioned: Any = None,
        *,
        by: str = "unit",
        subsystem: str | None = None,
    ) -> FailureHistory:
        """Return the ages at failure, in 'service' hours (running) or 'calendar' hours.

        Ages count from the window's start unless `commissioned` is given, for all units or as a
        dict by unit: the date a unit was new, or its age in hours on this clock when the window
        began. `subsystem` keeps the failures of that one alone. With `by='subsystem'`, each
        subsystem of each unit is a history of its own, named as 'GT1 / fuel'.
        """
        _checks.one_of("clock", clock, ("service", "calendar"))
        _checks.one_of("by", by, ("unit", "subsystem"))
        parts: list[str | None] = [self._subsystem(subsystem)]
        if by == "subsystem" and subsystem is None:
            parts = [self._subsystem(name) for name in self.subsystems or ["any"]]
        watched = self._watched[clock]
        units = [unit for unit in self.units if watched[unit] > 0]
        if not units:
            raise DataError("No unit has service hours in the window. Use clock='calendar'.")
        origins, notes = self._origins(commissioned, clock, units)
        ages, starts, ends = {}, {}, {}
        for unit in units:
            for part in parts:
                name = f"{unit} / {part}" if by == "subsystem" else unit
                ages[name] = origins[unit] + self._column(clock, unit, part)
                starts[name], ends[name] = max(origins[unit], 0), origins[unit] + watched[unit]
        if idle := [unit for unit in self.units if watched[unit] <= 0]:
            notes.append(f"Left out, with no service hours in the window: {listing(idle)}.")
        new = commissioned is not None
        return FailureHistory(ages, ends, starts, clock, from_new=new, notes=(*self.notes, *notes))

    def up_times(
        self, unit: str | None = None, subsystem: str | None = None, *, commissioned: Any = None
    ) -> Lives:
        """Return the service hours between failures, each unit's last stretch as a suspension.

        All units are pooled unless one is named. A subsystem's clock runs on through the
        failures of the others. The time to a unit's first failure is a life only if the unit was
        new when its window began, which `commissioned` can say: 0, or that date, as in `failures`.
        """
        own = stretches(self, unit, subsystem, commissioned)
        if any(new or (hours[1:-1] > 0).any() for hours, new in own):
            return whole_lives(own)
        doubt = (
            "No unit failed twice, so the log holds no whole life. Lives are counted from the "
            "start of the window, which is right only if the parts were new then."
        )
        return _up_times([hours for hours, _ in own], Caution(doubt, "first life", GRAVE))

    def repair_times(self, unit: str | None = None, subsystem: str | None = None) -> Lives:
        """Return the hours of each forced outage; one that is still open is a suspension."""
        part, units = self._subsystem(subsystem), self._units(unit)
        hours = np.concatenate([self._column("hours", name, part) for name in units])
        still = np.concatenate([self._column("open", name, part) for name in units])
        return _positive(
            hours[~still],
            hours[still],
            "with no downtime",
            "Repair times are whole forced outages, waiting included; an open one is a suspension.",
        )

    @cached_property
    def _stopped(self) -> pd.DataFrame:
        """The whole seconds by which each event stops each clock, which add up without rounding."""
        lengths = (self.events["end"] - self.events["start"]) // _SECOND
        off = {"calendar": OFF_RECORD, "service": (*OFF_RECORD, EXCUSED, *KINDS[: RESERVE + 1])}
        return pd.DataFrame({clock: lengths * is_kind(self, *off[clock]) for clock in off})

    @cached_property
    def _failed(self) -> pd.DataFrame:
        events, unit = self.events, unit_places(self)
        elapsed = (events["start"] - self.windows["start"].array[unit]) // _SECOND
        before = self._stopped.groupby(unit).cumsum() - self._stopped
        failed = events.assign(**{clock: (elapsed - before[clock]) / 3600 for clock in before})
        failed = failed[events["failure"]].reset_index(drop=True)
        for column in failed.columns.intersection(["subsystem", "system", "part"]):
            if (failed[column] != "").any():
                failed[column] = failed[column].replace("", UNSPECIFIED)
        return failed

    @cached_property
    def _known(self) -> dict[Hashable, Any]:
        return {}

    @cached_property
    def _watched(self) -> dict[str, dict[str, float]]:
        period = window_lengths(self) // _SECOND
        stopped = self._stopped.groupby(self.events["unit"]).sum()
        stopped = stopped.reindex(period.index, fill_value=0)
        return {clock: ((period - stopped[clock]) / 3600).to_dict() for clock in stopped}

    @cached_property
    def _arrays(self) -> tuple[dict[str, Any], dict[str, Any]]:
        names = ("calendar", "service", "hours", "open", "subsystem")
        columns = {name: self._failed[name].to_numpy() for name in names}
        return columns, self._failed.groupby("unit").indices

    def _column(self, name: str, unit: str, subsystem: str | None) -> Any:
        columns, positions = self._arrays
        rows = positions.get(unit, np.zeros(0, dtype=int))
        if subsystem is not None:
            rows = rows[columns["subsystem"][rows] == subsystem]
        return columns[name][rows]

    def _units(self, unit: str | None) -> tuple[str, ...]:
        return self.units if unit is None else (pick("unit", unit, self.units),)

    def _subsystem(self, name: str | None) -> str | None:
        if name is not None and not self.subsystems:
            raise DataError(
                "No failure in the log names a subsystem. If a column does, name it with "
                "columns={'subsystem': 'header'}."
            )
        return None if name is None else pick("subsystem", name, self.subsystems)

    def _origins(
        self, commissioned: Any, clock: str, units: list[str]
    ) -> tuple[dict[str, float], list[str]]:
        """Return each unit's age when its window began, which is negative if it came later."""
        counted = f"Ages are {clock} hours since"
        if commissioned is None:
            return dict.fromkeys(units, 0.0), [f"{counted} the window began (see commissioned)."]
        given = for_each_unit(commissioned, units, "commissioned names no date or age")
        notes = [f"{counted} commissioning."]
        origins = {unit: self._origin(unit, given[unit], clock) for unit in units}
        if clock == "service" and any(origins[u] > 0 and _is_date(given[u]) for u in units):
            notes.append(
                "Service hours before the window are assumed to have run at the same share of "
                "the time as within it. If you know them, give commissioned as those hours."
            )
        return origins, notes

    def _origin(self, unit: str, commissioned: Any, clock: str) -> float:
        if not _is_date(commissioned):
            age = _checks.non_negative("commissioned", commissioned)
            if isinstance(commissioned, int) and 1950 <= age <= 2050:
                raise DataError(
                    f"commissioned {commissioned} could be a year or an age. Write "
                    f"'{commissioned}-01-01' for the year, or {commissioned}.0 for hours."
                )
            return age
        start, end = self.windows.loc[unit]
        new = moment("commissioned", commissioned, start.tzinfo)
        hours = (start - new) / HOUR
        if hours >= 0:
            return float(hours * self._watched[clock][unit] / self._watched["calendar"][unit])
        first = self.events.loc[self.events["unit"] == unit, "start"].min()
        if new >= end or first < new:
            raise DataError(
                f"{unit!r} is commissioned on {stamp(new)}, after its record begins. Correct "
                "commissioned, or set start to that date."
            )
        return float(hours)

    def _rows(self) -> Mapping[str, object]:
        return {
            "units": listing(self.units),
            "events": len(self.events),
            "failures": len(self._failed),
        }


def once(log: OutageLog, step: Callable[..., _T], *settings: Hashable) -> _T:
    """Return `step(log, *settings)`, which the log then keeps. The caller must not change it."""
    if (key := (step, *settings)) not in log._known:
        log._known[key] = step(log, *settings)
    return log._known[key]


def require_log(log: object) -> None:
    """Refuse anything but a log."""
    if not isinstance(log, OutageLog):
        raise DataError(f"Give the result of read_outages, not {type(log).__name__}.")


def window_lengths(log: OutageLog) -> pd.Series:
    """Return how long each unit's window lasts."""
    return log.windows["end"] - log.windows["start"]


def first_and_last(log: OutageLog) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and the last second on record."""
    return log.windows["start"].min(), log.windows["end"].max() - _SECOND


def has_kind(log: OutageLog, *kinds: str) -> bool:
    """Tell whether the log has an event of any of these kinds."""
    return bool(_codes(log, "kind").found.isin(kinds).any())


def is_kind(log: OutageLog, *kinds: str) -> Mask:
    """Tell which events are of these kinds."""
    codes = _codes(log, "kind")
    return np.asarray(codes.found.isin(kinds)[codes.places])


def unit_places(log: OutageLog) -> Ints:
    """Return the place of each event's unit in `log.units`."""
    codes = _codes(log, "unit")
    return np.asarray(log.windows.index.get_indexer(codes.found)[codes.places])


def _codes(log: OutageLog, column: str) -> Codes:
    words, known = log.events[column], log._known.get(column)
    if known is None or not known.stand_for(words):
        known = log._known[column] = Codes(words)
    return known


def lacks_downtime(log: OutageLog) -> bool:
    """Tell whether the file gave no ends or durations, so that its hours mean nothing."""
    return any(caution.kind == NO_DOWNTIME for caution in log.cautions)


def of_units(log: OutageLog, windows: pd.DataFrame) -> OutageLog:
    """Keep the units that have these windows."""
    events = log.events[log.events["unit"].isin(windows.index)].reset_index(drop=True)
    return replace(log, events=events, windows=windows)


def unit_sites(log: OutageLog) -> pd.Series:
    """Return each unit's site: '' throughout in a log of one plant."""
    sites = log._sites or {}
    return pd.Series({unit: sites.get(unit, unit) if sites else "" for unit in log.units})


def inactive_at_end(log: OutageLog) -> list[str]:
    """Return the units whose window ends in an inactive spell."""
    if not has_kind(log, "inactive"):
        return []
    ends, inactive = log.windows["end"], log.events[is_kind(log, "inactive")]
    return list(ends.index[inactive.groupby("unit")["end"].max().reindex(ends.index) == ends])


class Stretches(NamedTuple):
    """A unit's service hours to its first failure, between failures, and after the last."""

    hours: Floats
    new: bool  # when the first began


def stretches(
    log: OutageLog, unit: str | None, subsystem: str | None, commissioned: Any
) -> list[Stretches]:
    """Return the stretches of one unit, or of each."""
    part, units, watched = log._subsystem(subsystem), log._units(unit), log._watched["service"]
    origins = log._origins(commissioned, "service", [u for u in units if watched[u] > 0])[0]
    found = []
    for name in units:
        origin = origins.get(name, 0.0)
        new = commissioned is not None and origin <= 0
        ages = np.r_[-origin if new else 0.0, log._column("service", name, part), watched[name]]
        found.append(Stretches(np.diff(ages), new))
    return found


def whole_lives(by_unit: list[Stretches]) -> Lives:
    """Return the lives that begin with a repair or a new unit; at least one unit must have one."""
    note = "Lives are service hours to the next failure, or to the window's end as a suspension."
    if not all(new for _, new in by_unit):
        note += " The time before a unit's first failure is left out, as its age then is unknown."
    kept = [hours if new else hours[1:] for hours, new in by_unit]
    return _up_times([hours for hours in kept if len(hours)], note)


def _up_times(by_unit: list[Floats], note: str) -> Lives:
    failures = np.concatenate([own[:-1] for own in by_unit])
    suspensions = np.array([own[-1] for own in by_unit])
    return _positive(failures, suspensions, "with no service since the last", note)


def _is_date(value: Any) -> bool:
    return not isinstance(value, int | float | np.number)


def _positive(failures: Floats, suspensions: Floats, zero: str, note: str) -> Lives:
    notes = [note]
    if count := (failures <= 0).sum():
        notes.append(f"Left out: {plural(count, 'failure')} {zero}.")
    return Lives(failures[failures > 0], suspensions[suspensions > 0], notes=notes)
