"""A history as flat arrays, so that a fleet is worked on without a loop over its units."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import DataError
from .._words import plural
from ..records import FailureCounts, FailureHistory

Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Flat:
    """`ages` and `unit` have an entry a failure, in order within units; the rest one a unit."""

    ages: Array
    unit: Array
    start: Array
    end: Array
    truncated: Array

    def total(self, values: Array | None = None) -> Array:
        """Sum `values`, one a failure, by unit; with none, count the failures."""
        return np.bincount(self.unit, values, len(self.end))

    @property
    def watched(self) -> Array:
        """The length of each unit's window."""
        return self.end - self.start

    @property
    def first(self) -> Array:
        """Whether each failure is the first of its unit."""
        return np.diff(self.unit, prepend=-1) != 0

    @property
    def last(self) -> Array:
        """Whether each failure is the last of its unit."""
        return np.diff(self.unit, append=-1) != 0

    @property
    def previous(self) -> Array:
        """The age at which the gap before each failure began."""
        return np.where(self.first, self.start[self.unit], np.roll(self.ages, 1))

    @property
    def gaps(self) -> Array:
        return self.ages - self.previous

    @property
    def latest(self) -> Array:
        """Each unit's age at its last failure, or its start if it has none."""
        ages, last = self.start.copy(), self.last
        ages[self.unit[last]] = self.ages[last]
        return ages

    @property
    def positions(self) -> Array:
        """Where each failure falls in its unit's window, from 0 to 1."""
        return (self.ages - self.start[self.unit]) / self.watched[self.unit]

    def keep(self, wanted: Array) -> "Flat":
        return replace(self, ages=self.ages[wanted], unit=self.unit[wanted])

    def interior(self) -> "Flat":
        """Drop each failure that ends a record: it fixes the window, and is not random in it."""
        return self.keep(~(self.last & self.truncated[self.unit]))

    def distinct(self) -> "Flat":
        """Drop each failure that follows the one before, or the start, with no time between."""
        return self.keep(self.gaps > 0)

    def warped(self, beta: float) -> "Flat":
        """Move to the clock t^β, on which a power-law process has a constant rate."""
        top = self.end.max()
        ages, start, end = ((x / top) ** beta for x in (self.ages, self.start, self.end))
        return replace(self, ages=ages, start=start, end=end)

    def binned(self, bins: int) -> Array:
        """Count each unit's failures in equal parts of its window."""
        part = np.minimum((self.positions * bins).astype(int), bins - 1)
        counts = np.bincount(self.unit * bins + part, minlength=len(self.end) * bins)
        return counts.reshape(-1, bins)


def flatten(history: FailureHistory) -> Flat:
    if isinstance(history, FailureCounts):
        raise DataError(
            "It needs the age at each failure, and the data are counts per interval. "
            "Give failure ages or an outage log."
        )
    if not isinstance(history, FailureHistory):
        raise DataError(
            f"history must be a FailureHistory, not {type(history).__name__}. Make one with "
            "FailureHistory(ages, end=...), read_failures(path) or log.failures()."
        )
    units = history.units
    ages = [history.ages[unit] for unit in units]
    return Flat(
        np.concatenate(ages),
        np.repeat(np.arange(len(units)), [len(each) for each in ages]),
        np.array([history.start[unit] for unit in units], dtype=float),
        np.array([history.end[unit] for unit in units], dtype=float),
        np.array([history.failure_truncated[unit] for unit in units]),
    )


def require(found: int, needed: int, what: str) -> None:
    """Refuse a record with too few failures for `what`."""
    if found < needed:
        raise DataError(
            f"{what} needs at least {plural(needed, 'usable failure')}, and the record has "
            f"{found}. Pool similar units or take a longer window."
        )


def origin_notes(history: FailureHistory) -> tuple[str, ...]:
    if history.from_new:
        return ()
    return (
        "Ages count since the window began, not from new, so the fit describes this window "
        "and not the unit's whole life. Give the commissioning date to count from new.",
    )
