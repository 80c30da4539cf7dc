"""The lives of parts: failed, still running, or found failed between two inspections."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._cautions import SLIGHT, Caution
from .._errors import DataError
from .._words import listing, plural
from ._arrays import Floats, beside, times
from ._conditions import as_groups, header_named
from ._record import Record
from .columns._word_columns import natural_order, pick

UNSPECIFIED = "unspecified"
_OTHER_MODES = "other modes"
_MOST_BLANK = 0.1  # of the failures, or of the other parts, that may lack a condition
_FEW = 4  # of more than so many, one may


@dataclass(frozen=True, repr=False, init=False, eq=False)
class Lives(Record):
    """Lives of like parts, in the order given.

    `failures` are ages at failure and `suspensions` ages reached without one. `intervals` are
    (lower, upper) pairs that hold a failure; a lower bound of 0 means "some time before upper".
    The `_counts` say how many parts share a row (1 unless given), and the `_entry` ages when
    each part was first watched (0, from new, unless given).

    `modes` names how each row of `failures`, then of `intervals`, failed; it is empty where that
    is not known. `conditions` is None, or a table with a row for each row of `to_frame`.

    >>> lives = Lives(failures=[35, 44], suspensions=[120], intervals=[(50, 80)])
    >>> lives.n_failures, lives.n
    (3, 4)
    """

    failures: Floats
    suspensions: Floats
    intervals: Floats
    failure_counts: Floats
    suspension_counts: Floats
    interval_counts: Floats
    failure_entry: Floats
    suspension_entry: Floats
    interval_entry: Floats
    time_unit: str
    notes: tuple[str, ...]
    modes: tuple[str, ...]
    conditions: pd.DataFrame | None

    def __init__(
        self,
        failures: ArrayLike = (),
        suspensions: ArrayLike = (),
        intervals: ArrayLike = (),
        *,
        failure_counts: ArrayLike | None = None,
        suspension_counts: ArrayLike | None = None,
        interval_counts: ArrayLike | None = None,
        failure_entry: ArrayLike | None = None,
        suspension_entry: ArrayLike | None = None,
        interval_entry: ArrayLike | None = None,
        time_unit: str = "h",
        notes: Iterable[str] = (),
        modes: Iterable[object] = (),
        conditions: pd.DataFrame | Mapping[str, ArrayLike] | None = None,
    ) -> None:
        fields = self.__dict__
        for kind, values, counts, entry in (
            ("failure", failures, failure_counts, failure_entry),
            ("suspension", suspensions, suspension_counts, suspension_entry),
            ("interval", intervals, interval_counts, interval_entry),
        ):
            ages = fields[f"{kind}s"] = times(f"{kind}s", values, pairs=kind == "interval")
            fields[f"{kind}_counts"] = beside(f"{kind}_counts", counts, len(ages), 1, whole=True)
            fields[f"{kind}_entry"] = beside(f"{kind}_entry", entry, len(ages), 0)
            if entry is not None:
                _check_entry(kind, ages, fields[f"{kind}_entry"])
        fields.update(time_unit=time_unit, notes=tuple(notes), modes=(), conditions=None)
        if named := tuple(modes):
            fields["modes"] = _checked_modes(named, len(self.failures) + len(self.intervals))
        if conditions is not None:
            rows = len(self.failures) + len(self.suspensions) + len(self.intervals)
            fields["conditions"] = _checked_conditions(conditions, rows)
        if len(self.intervals):
            _check_intervals(self.intervals)

    @property
    def n_failures(self) -> int:
        """The number of parts that failed, at a known age or within an interval."""
        return int(self.failure_counts.sum() + self.interval_counts.sum())

    @property
    def n(self) -> int:
        """The number of parts."""
        return self.n_failures + int(self.suspension_counts.sum())

    def to_frame(self) -> pd.DataFrame:
        """Return the columns lower, upper (missing for a suspension), count and entry."""
        unknown = np.full(len(self.suspensions), np.nan)
        counts = np.r_[self.failure_counts, self.suspension_counts, self.interval_counts]
        return pd.DataFrame(
            {
                "lower": np.r_[self.failures, self.suspensions, self.intervals[:, 0]],
                "upper": np.r_[self.failures, unknown, self.intervals[:, 1]],
                "count": counts.astype(int),
                "entry": np.r_[self.failure_entry, self.suspension_entry, self.interval_entry],
            }
        )

    def for_mode(self, mode: str) -> "Lives":
        """Return the lives as one failure mode sees them: the other failures are suspensions.

        A part that failed otherwise within an interval is suspended at its middle.

        >>> Lives([10, 30, 50], modes=["wear", "impact", "wear"]).for_mode("wear").suspensions
        array([30.])
        """
        if not self.modes:
            raise DataError(
                "The lives have no failure modes. If a column gives them, name it with "
                "columns={'mode': 'header'}."
            )
        name = pick("mode", mode, sorted(set(self.modes), key=natural_order))
        rows = self._with_modes()
        other = rows["upper"].notna() & (rows["mode"] != name)
        rows.loc[other, "lower"] = (rows["lower"] + rows["upper"])[other] / 2
        rows.loc[other, "upper"] = np.nan
        text = f"Failures from other modes than {name!r} count as suspensions."
        return self._from_rows(rows, *[Caution(text, _OTHER_MODES, SLIGHT)] * bool(other.any()))

    def split(self, column: str) -> dict[str, "Lives"]:
        """Return the lives of each group that a column of `conditions` names.

        >>> lives = Lives([10, 30], [50], conditions={"vendor": ["B", "A", "B"]})
        >>> {vendor: own.n for vendor, own in lives.split("vendor").items()}
        {'A': 1, 'B': 2}
        """
        header = header_named(column, condition_table(self).columns)
        whole = complete(self, [header])
        rows, groups = whole._with_modes(), as_groups(condition_table(whole)[header])
        return {name: whole._from_rows(rows[groups == name]) for name in groups.categories}

    def _with_modes(self) -> pd.DataFrame:
        rows = self.to_frame().assign(mode="")
        if self.modes:
            rows.loc[rows["upper"].notna(), "mode"] = self.modes
        return rows

    def _from_rows(self, rows: pd.DataFrame, *notes: str) -> "Lives":
        conditions = None if self.conditions is None else self.conditions.iloc[rows.index]
        return lives_between(
            *rows[["lower", "upper", "count", "entry"]].to_numpy(float).T,
            modes=rows["mode"].to_numpy(object) if self.modes else None,
            conditions=conditions,
            time_unit=self.time_unit,
            notes=(*self.notes, *notes),
        )

    def _rows(self) -> Mapping[str, object]:
        modes = {"modes": listing(sorted(set(self.modes)))} if self.modes else {}
        return {
            "failures": int(self.failure_counts.sum()),
            "suspensions": int(self.suspension_counts.sum()),
            "failures within intervals": int(self.interval_counts.sum()),
            "time unit": self.time_unit,
        } | modes


def lives_between(
    lower: Floats,
    upper: Floats,
    counts: Floats,
    entry: Floats,
    *,
    modes: Any,
    conditions: pd.DataFrame | None,
    **others: Any,
) -> Lives:
    """Sort rows of bounds into failures, suspensions (no upper bound) and intervals."""
    exact, running, within = map(np.flatnonzero, (lower == upper, np.isnan(upper), lower < upper))
    return Lives(
        lower[exact],
        lower[running],
        np.c_[lower, upper][within],
        failure_counts=counts[exact],
        suspension_counts=counts[running],
        interval_counts=counts[within],
        failure_entry=entry[exact],
        suspension_entry=entry[running],
        interval_entry=entry[within],
        modes=() if modes is None else modes[np.r_[exact, within]],
        conditions=None if conditions is None else conditions.iloc[np.r_[exact, running, within]],
        **others,
    )


def with_modes(lives: Lives, modes: Iterable[str]) -> Lives:
    """Return the same lives under other names for their modes."""
    rows = lives.to_frame()
    rows.loc[rows["upper"].notna(), "mode"] = list(modes)
    return lives._from_rows(rows)


def hides_failures(lives: Lives) -> bool:
    """Tell whether some suspensions are parts that failed in another way, and so run no more."""
    return any(caution.kind == _OTHER_MODES for caution in lives.cautions)


def oldest_age(lives: Lives) -> float:
    """Return the highest age at which a part was seen."""
    return float(
        max(x.max(initial=0) for x in (lives.failures, lives.suspensions, lives.intervals))
    )


def condition_table(lives: Lives) -> pd.DataFrame:
    """Return the conditions of the lives, or say how to give them some."""
    if lives.conditions is None:
        raise DataError(
            "These lives carry no conditions. Read them with read_lives(..., conditions=[...]), "
            "naming the columns."
        )
    return lives.conditions


def complete(lives: Lives, headers: list[str]) -> Lives:
    """Leave out the few parts that lack one of these conditions; refuse if many do."""
    table = condition_table(lives)
    blank = {header: table[header].isna().to_numpy() for header in headers}
    if not (lacking := [repr(header) for header in headers if blank[header].any()]):
        return lives
    rows, gone = lives._with_modes(), np.any(list(blank.values()), axis=0)
    failed = rows["upper"].notna()
    lost = int(rows["count"][gone & failed].sum()), int(rows["count"][gone & ~failed].sum())
    text = (
        f"{plural(lost[0], 'failure')} and {plural(lost[1], 'suspension')} have no value in "
        f"{listing(lacking)}"
    )
    totals = lives.n_failures, lives.n - lives.n_failures
    if any(
        part > max(_MOST_BLANK * total, total > _FEW)
        for part, total in zip(lost, totals, strict=True)
    ):
        raise DataError(f"{text}. Leaving out so many would bias the answer: fill them in.")
    return lives._from_rows(rows[~gone], Caution(f"{text}, and are left out.", "no condition"))


def _checked_modes(modes: tuple[Any, ...], size: int) -> tuple[str, ...]:
    if len(modes) != size:
        raise DataError(
            f"modes needs {size} names, one for each row of failures and then of intervals, but "
            f"has {len(modes)}."
        )
    return tuple(UNSPECIFIED if pd.isna(mode) or mode == "" else str(mode) for mode in modes)


def _checked_conditions(conditions: Any, size: int) -> pd.DataFrame:
    try:
        table = pd.DataFrame(conditions).reset_index(drop=True)
        table.columns = list(map(str, table.columns))
    except (TypeError, ValueError):
        raise DataError("conditions must be a table: named columns of one length.") from None
    if len(table) != size or not table.columns.is_unique:
        raise DataError(
            f"conditions needs {size} rows (failures, then suspensions, then intervals) and a name "
            f"for each column, but has {len(table)} rows of {listing(map(repr, table.columns))}."
        )
    return table


def _check_entry(kind: str, ages: Floats, entry: Floats) -> None:
    earliest = ages[:, 0] if ages.ndim == 2 else ages
    for row in np.flatnonzero(entry > earliest)[:1]:
        raise DataError(
            f"{kind}_entry {entry[row]:g} is above the age {earliest[row]:g} it belongs to. "
            "The entry is the age at which the part was first watched."
        )


def _check_intervals(intervals: Floats) -> None:
    for lower, upper in intervals[intervals[:, 0] >= intervals[:, 1]][:1]:
        raise DataError(
            f"The interval ({lower:g}, {upper:g}) must end after it begins. "
            "A failure at a known age belongs in failures."
        )
