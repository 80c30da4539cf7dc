"""Failures of the same unit and cause soon after a repair, against what chance gives.

Say that m more failures of that unit and cause lie within six weeks of one. By chance they fall
anywhere in the unit's up time of those weeks. If the week after the repair holds a share a of that
time, a repeat has the chance 1 - (1 - a)^m. So seasons and drifting rates do not pass for repeats.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import _checks
from ..._cautions import SLIGHT, Caution, cautions_in
from ..._discrete import binom_sf
from ..._errors import DataError
from ..._results import Result
from ..._units import HOUR
from ..._words import listing
from ...records import OutageLog
from ...records._arrays import Floats
from ...records.outages._log import (
    UNSPECIFIED,
    has_kind,
    is_kind,
    lacks_downtime,
    require_log,
    unit_places,
)
from ...records.outages._overlaps import DERATINGS, KINDS

_IDLE_SPELLS = "idle spells"  # the kind of caution that idle time may pass for repeats
# Times `within`, on either side of a failure. The far reach sees a chain of repeats for what it is,
# but needs enough failures of other causes to tell it from a season of running.
_NEAR, _FAR, _OTHERS = 6, 26, 10
_LONGEST = 720  # hours: with more, the time near a failure takes in other seasons
_MARGIN = 1.3  # times chance: what a short season of running gives, with no faulty repair
_BUSY_FAILURES = 3  # the weight of the fleet's bunching in a unit's, and of none in the fleet's
_FALSE_ALARMS = 0.05  # of the whole table, in equal parts for the plant, the units and the causes


@dataclass(frozen=True, repr=False, eq=False)
class RepeatFailures(Result):
    """Failures that came `within` so many hours of a repair of the same unit and cause.

    `table` is indexed by `scope` ('plant', 'unit' or 'cause') and `name` ('' for the plant). It has
    `failures`, `repeats`, those `expected` by chance, their `forced_hours`, the `excess_hours`
    beyond chance's share, a `p_value` that allows for all rows, and whether the excess is `clear`.
    `outages` lists the repeats, with their `cause` and `hours_since_repair`.
    """

    within: float
    table: pd.DataFrame
    outages: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def plant(self) -> pd.Series:
        """The row of `table` for all units together."""
        return self.table.iloc[0]

    @property
    def alarms(self) -> pd.DataFrame:
        """The rows of `table` that are clear, the most `excess_hours` first."""
        clear = self.table[self.table["clear"]]
        return clear.sort_values(["excess_hours", "repeats"], ascending=False)

    @property
    def _may_be_idle_spells(self) -> bool:
        return any(note.kind == _IDLE_SPELLS for note in cautions_in(self.notes))

    def _rows(self) -> Mapping[str, object]:
        return {
            f"repeats within {self.within:g} h": self.plant["repeats"],
            "expected by chance": self.plant["expected"],
            "clear": listing(name or scope for scope, name in self.alarms.index) or "none",
        }


def repeat_failures(log: OutageLog, within: float = 168) -> RepeatFailures:
    """Count the failures that follow a repair of the same unit and cause `within` so many hours.

    Chance allows for each unit's rate of each cause at the time, for its outages and reserve, and
    for how far its other causes bunch too, as they do in a unit that runs only now and then. In a
    log that names no causes, any failure of the same unit counts.

    >>> from reliability_kit import read_outages
    >>> first = pd.date_range("2021-01-15", periods=8, freq="90D")
    >>> starts = first.append(first + pd.Timedelta(days=2))
    >>> found = repeat_failures(read_outages(pd.DataFrame({"start": starts, "hours": 5})))
    >>> found.alarms[["repeats", "forced_hours"]].to_numpy().tolist()
    [[8.0, 40.0]]
    """
    require_log(log)
    if (within := _checks.positive("within", within)) > _LONGEST:
        raise DataError(f"within is in hours, and must be {_LONGEST} or less, not {within:g}.")
    failed = log.forced_outages.rename(columns={"subsystem": "cause"})
    unnamed = failed["cause"] == UNSPECIFIED
    if len(failed := failed[~unnamed].reset_index(drop=True)) < 2:
        raise DataError("It takes two failures to make a repeat.")
    others_seen = len(failed) - failed["cause"].value_counts().max()
    reach = within * (_FAR if others_seen >= _OTHERS else _NEAR)
    start, end, share = _shares(log, failed, within, reach)
    unit, same = failed["unit"], failed.groupby(["unit", "cause"]).ngroup().to_numpy()
    near, soon = _neighbours(same, start, end, within, reach)
    all_near, all_soon = _neighbours(np.zeros_like(same), start, end, within, reach)
    others = pd.DataFrame({"seen": all_soon - soon, "due": (all_near - near) * share})
    fleet = (others["seen"].sum() + _BUSY_FAILURES) / (others["due"].sum() + _BUSY_FAILURES)
    own = others.groupby(unit).transform("sum")
    busy = ((own["seen"] + _BUSY_FAILURES * fleet) / (own["due"] + _BUSY_FAILURES)).clip(lower=1)

    gap = start - pd.Series(end).groupby(same).shift()
    repeat = gap.between(0, within, "right")
    terms = pd.DataFrame(
        {
            "failures": 1,
            "repeats": repeat,
            "expected": 1 - (1 - (busy * share).clip(upper=1)) ** near,
            "forced_hours": failed["hours"] * repeat * (np.nan if lacks_downtime(log) else 1),
            "at most": 1 - (1 - (_MARGIN * busy * share).clip(upper=1)) ** near,
            "trials": near > 0,
        }
    )
    outages = failed.assign(hours_since_repair=gap)[repeat]
    outages = outages[["unit", "start", "end", "hours", "cause", "hours_since_repair"]]
    notes = _notes(log, failed["cause"].nunique(), int(unnamed.sum()))
    return RepeatFailures(within, _table(terms, failed), outages.reset_index(drop=True), notes)


def _shares(
    log: OutageLog, failed: pd.DataFrame, within: float, reach: float
) -> tuple[Floats, Floats, Floats]:
    """Return the failures' starts and ends, with the units far apart on one axis, and each one's a.

    It is taken of available hours and of service hours, since a peaker may fail by either clock,
    and the larger counts.
    """
    origin = log.windows["start"].min()
    stride = np.ceil((log.windows["end"].max() - origin) / HOUR + 4 * reach)

    def spans(rows: pd.DataFrame, unit: np.ndarray) -> Floats:
        hours = np.column_stack([(rows[side] - origin) / HOUR for side in ("start", "end")])
        return np.asarray(hours + stride * unit[:, None])

    (start, end), shares = spans(failed, log.windows.index.get_indexer(failed["unit"])).T, []
    events = spans(log.events, unit_places(log))
    windows = spans(log.windows, np.arange(len(log.units))).ravel()
    stops = ~is_kind(log, *(KINDS[kind] for kind in DERATINGS))
    for down in (stops & ~is_kind(log, "reserve"), stops):
        turns = np.sort(np.r_[windows, events[down].ravel()])
        clock = np.r_[0, (np.diff(turns) * (np.arange(len(turns) - 1) % 2 == 0)).cumsum()]
        first, back, after, last = np.interp(
            [start - reach, end, end + within, end + reach], turns, clock
        )
        shares.append((after - back) / np.maximum(last - first, 1e-9))
    return start, end, np.maximum(*shares)


def _neighbours(
    group: Floats, start: Floats, end: Floats, within: float, reach: float
) -> tuple[Floats, Floats]:
    """Count the other failures of each one's group that begin near it, and soon after it."""
    shift = group * 2 * np.ceil(end.max() + reach)
    edges = np.array([start - reach, end, end + within, end + reach]) + shift
    first, back, after, last = np.searchsorted(np.sort(start + shift), edges, side="right")
    return last - first - 1, after - back


def _table(terms: pd.DataFrame, failed: pd.DataFrame) -> pd.DataFrame:
    groups = {"plant": pd.Series("", failed.index)}
    groups |= {scope: failed[scope] for scope in ("unit", "cause") if failed[scope].nunique() > 1}
    parts = {scope: terms.groupby(names).sum(min_count=1) for scope, names in groups.items()}
    table = pd.concat(parts, names=["scope", "name"])
    trials = table.pop("trials").clip(lower=1)
    # Unequal chances scatter less than the binomial of their mean (Hoeffding).
    p_value = binom_sf(table["repeats"] - 1, trials, table.pop("at most") / trials)
    tests = len(parts) * (trials > 1).groupby("scope").transform("sum").clip(lower=1)
    beyond = (1 - table["expected"] / table["repeats"].clip(lower=1)).clip(lower=0)
    table = table.assign(excess_hours=beyond * table["forced_hours"], p_value=p_value * tests)
    return table.assign(
        p_value=table["p_value"].clip(upper=1), clear=table["p_value"] < _FALSE_ALARMS
    )


def _notes(log: OutageLog, causes: int, unnamed: int) -> tuple[str, ...]:
    notes = [f"Failures that name no cause are left out: {unnamed:,}."] * bool(unnamed)
    if causes == 1 and not has_kind(log, "reserve"):
        text = (
            "With no causes to compare and no reserve shutdowns in the log, a unit that runs only "
            "now and then looks as if its repairs did not hold."
        )
        notes.append(Caution(text, _IDLE_SPELLS, SLIGHT))
    return tuple(notes)
