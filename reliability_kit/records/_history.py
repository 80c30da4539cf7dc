"""The failures of repairable units: at known ages, or counted by interval."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import DataError, suggest
from .._words import listing
from ._arrays import Floats, beside, times
from ._record import Record

PerUnit = float | Mapping[Any, float | None] | None


@dataclass(frozen=True, repr=False, init=False, eq=False)
class FailureHistory(Record):
    """The ages at which one or more repairable units failed, and the ages they were watched at.

    `ages` is a list, or a dict of lists by unit. A unit is watched from the age `start` (0 unless
    given) to the age `end`; each is one number or a dict by unit. Without an `end`, the record
    stops at the unit's last failure, and `failure_truncated` says so. `clock` names the hours
    counted. `from_new` is False when age 0 is merely the beginning of the record.

    >>> history = FailureHistory({"GT1": [700, 90], "GT2": []}, end=8760)
    >>> history.n_failures, history.exposure, history.gaps("GT1").tolist()
    (2, 17520.0, [90.0, 610.0])
    """

    ages: Mapping[str, Floats]
    start: Mapping[str, float]
    end: Mapping[str, float]
    failure_truncated: Mapping[str, bool]
    clock: str
    from_new: bool
    notes: tuple[str, ...]

    def __init__(
        self,
        ages: ArrayLike | Mapping[Any, ArrayLike],
        end: PerUnit = None,
        start: PerUnit = None,
        clock: str = "operating",
        *,
        from_new: bool = True,
        notes: Iterable[str] = (),
    ) -> None:
        given = ages if isinstance(ages, Mapping) else {"unit": ages}
        by_unit = {str(unit): _sorted(unit, values) for unit, values in given.items()}
        if not by_unit or len(by_unit) < len(given):
            raise DataError("ages must name at least one unit, and each unit once.")
        starts = {u: age or 0.0 for u, age in _per_unit("start", start, by_unit).items()}
        ends = _per_unit("end", end, by_unit)
        self.__dict__.update(
            ages=by_unit,
            start=starts,
            end={u: _checked_end(u, by_unit[u], starts[u], ends[u]) for u in by_unit},
            failure_truncated={unit: age is None for unit, age in ends.items()},
            clock=clock,
            from_new=from_new,
            notes=tuple(notes),
        )

    @property
    def units(self) -> tuple[str, ...]:
        """The names of the units; a lone list of ages is called "unit"."""
        return tuple(self.ages)

    @property
    def n_failures(self) -> int:
        """The number of failures of all units."""
        return sum(map(len, self.ages.values()))

    @property
    def exposure(self) -> float:
        """The hours watched, summed over the units."""
        return float(sum(map(self._watched, self.ages)))

    def gaps(self, unit: str | None = None) -> Floats:
        """Return a unit's times between failures, the first counted from its `start`."""
        if unit is None and len(self.ages) > 1:
            raise DataError(f"Name the unit whose gaps you want: {listing(self.units)}.")
        name = self.units[0] if unit is None else _known(unit, self.ages)
        return np.diff(self.ages[name], prepend=self.start[name])

    def select(self, units: str | Iterable[str]) -> "FailureHistory":
        """Return the history of the named unit or units alone."""
        names = [_known(u, self.ages) for u in ([units] if isinstance(units, str) else units)]
        return self._with({u: self.ages[u] for u in names}, {u: self._given_end(u) for u in names})

    def until(self, age: float | Mapping[Any, float]) -> "FailureHistory":
        """Return what was known at `age`, leaving out units not yet watched by then."""
        ages, ends = {}, {}
        for unit, cut in _per_unit("age", age, self.ages).items():
            if cut is None or cut >= self.end[unit]:
                ages[unit], ends[unit] = self.ages[unit], self._given_end(unit)
            elif cut > self.start[unit]:
                ages[unit], ends[unit] = self.ages[unit][self.ages[unit] <= cut], cut
        if not ages:
            raise DataError("No unit had been watched by that age. Choose a later one.")
        return self._with(ages, ends)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each failure: unit, failure (1, 2, ...), age and gap."""
        sizes = [len(ages) for ages in self.ages.values()]
        return pd.DataFrame(
            {
                "unit": np.repeat(self.units, sizes),
                "failure": np.concatenate([np.arange(1, size + 1) for size in sizes]),
                "age": np.concatenate(list(self.ages.values())),
                "gap": np.concatenate([self.gaps(unit) for unit in self.ages]),
            }
        )

    def _watched(self, unit: str) -> float:
        return self.end[unit] - self.start[unit]

    def _given_end(self, unit: str) -> float | None:
        return None if self.failure_truncated[unit] else self.end[unit]

    def _with(self, ages: Mapping[str, Floats], end: PerUnit) -> "FailureHistory":
        start = {unit: self.start[unit] for unit in ages}
        return FailureHistory(
            ages, end, start, self.clock, from_new=self.from_new, notes=self.notes
        )

    def _rows(self) -> Mapping[str, object]:
        return {
            "units": listing(self.units),
            "failures": self.n_failures,
            f"{self.clock} hours watched": self.exposure,
            "ages count": "from new" if self.from_new else "since the window began",
        }


@dataclass(frozen=True, repr=False, init=False, eq=False)
class FailureCounts(Record):
    """Failures counted by interval: `counts[i]` fell between `edges[i]` and `edges[i + 1]`.

    >>> FailureCounts([0, 8760, 17520], [3, 5]).n_failures
    8
    """

    edges: Floats
    counts: Floats
    notes: tuple[str, ...]

    def __init__(self, edges: ArrayLike, counts: ArrayLike, *, notes: Iterable[str] = ()) -> None:
        bounds = times("edges", edges)
        if len(bounds) < 2 or (np.diff(bounds) <= 0).any():
            raise DataError("edges must be two or more ages, each above the one before.")
        numbers = beside("counts", times("counts", counts), len(bounds) - 1, 0, whole=True)
        self.__dict__.update(edges=bounds, counts=numbers, notes=tuple(notes))

    @property
    def n_failures(self) -> int:
        """The number of failures in all intervals."""
        return int(self.counts.sum())

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each interval: lower, upper and count."""
        return pd.DataFrame(
            {"lower": self.edges[:-1], "upper": self.edges[1:], "count": self.counts.astype(int)}
        )

    def _rows(self) -> Mapping[str, object]:
        return {
            "intervals": len(self.counts),
            "failures": self.n_failures,
            "from": float(self.edges[0]),
            "to": float(self.edges[-1]),
        }


def _sorted(unit: object, values: ArrayLike) -> Floats:
    ages = np.sort(times(f"The failure ages of {unit!r}", values))
    ages.flags.writeable = False
    return ages


def _known(unit: object, units: Mapping[str, object]) -> str:
    name = str(unit)
    if name not in units:
        raise DataError(f"There is no unit {name!r}, only {listing(units)}.{suggest(name, units)}")
    return name


def _per_unit(name: str, value: PerUnit, units: Mapping[str, object]) -> dict[str, float | None]:
    given = value if isinstance(value, Mapping) else dict.fromkeys(units, value)
    result: dict[str, float | None] = dict.fromkeys(units)
    for unit, age in given.items():
        result[_known(unit, units)] = None if age is None else _checks.non_negative(name, age)
    return result


def _checked_end(unit: str, ages: Floats, start: float, end: float | None) -> float:
    if end is None and not len(ages):
        raise DataError(f"{unit!r} has no failures, so give end, the age it was watched to.")
    last = float(ages[-1]) if end is None else end
    if len(ages) and ages[0] < start:
        raise DataError(
            f"{unit!r} fails at {ages[0]:g}, before its start of {start:g}. "
            "Count the ages and start from the same zero."
        )
    if len(ages) and ages[-1] > last:
        raise DataError(
            f"{unit!r} fails at {ages[-1]:g}, after its end of {last:g}. "
            "Raise end, or leave it out to stop at the last failure."
        )
    if last <= start:
        raise DataError(f"{unit!r} must end after its start of {start:g}, not at {last:g}.")
    return last
