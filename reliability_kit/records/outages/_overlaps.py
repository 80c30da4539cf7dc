"""Overlapping rows resolved into what each unit was doing at each moment.

All units lie end to end on one axis of whole seconds, `STRIDE` apart, so that a few sorts and
running maxima do the work for a whole fleet.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._arrays import Floats
from ..table._cells import Mask

Ints = NDArray[np.int64]

#: In order of precedence on a tie.
KINDS = (
    *("forced", "maintenance", "planned", "reserve"),
    *("forced derating", "maintenance derating", "planned derating", "inactive"),
)
FORCED, RESERVE, INACTIVE = 0, 3, 7
DERATINGS = (4, 5, 6)
STRIDE = 2**36  # about 2,000 years
NEVER = STRIDE // 2 - 1  # the end of an open row
#: The kind of the events that mark a unit's years off record, which are no part of its period.
UNRECORDED = "unrecorded"
#: The kind of outages with a cause outside management control, in a log that leaves them out.
EXCUSED = "outside control"
#: The kinds whose hours are no part of a unit's period.
OFF_RECORD = (UNRECORDED, KINDS[INACTIVE])


class Spans(NamedTuple):
    """Stretches of time on the common axis."""

    start: Ints
    end: Ints
    kind: Ints
    depth: Floats
    subsystem: Ints
    row: Ints  # the position of the row that opens the stretch

    @property
    def is_open(self) -> Mask:
        """Which of the stretches have no end yet."""
        return np.asarray(self.end - unit_of(self.start) * STRIDE == NEVER)

    def take(self, where: Any) -> "Spans":
        """Return the stretches at `where`."""
        if isinstance(where, np.ndarray) and where.dtype == bool:
            where = np.flatnonzero(where)  # once, and not for each column
        return Spans(*(column[where] for column in self))


def seconds(times: Any) -> Ints:
    """Return times on a unit's own stretch of the axis."""
    index = pd.DatetimeIndex(times)
    return np.where(index.isna(), NEVER, index.as_unit("us").asi8 // 10**6)


def unit_of(moments: Ints) -> Ints:
    """Return the unit on whose stretch of the axis each moment lies."""
    return (moments + STRIDE // 2) // STRIDE


def join(*parts: Spans) -> Spans:
    """Return all the stretches of `parts`, in order of their start."""
    whole = Spans(*map(np.concatenate, zip(*parts, strict=True)))
    return whole.take(np.lexsort((whole.kind, whole.start)))


def merge(rows: Spans) -> Spans:
    """Join the rows of one kind that touch or overlap."""
    rows = rows.take(np.lexsort((rows.subsystem, rows.start)))
    reach = np.maximum.accumulate(rows.end)
    opens = rows.start > _before(reach)
    return rows.take(opens)._replace(end=reach[np.roll(opens, -1)])


def full_outages(merged: Spans) -> Spans:
    """Give hours that two outages share to the one that began first."""
    taken = _before(np.maximum.accumulate(merged.end))
    instant = (merged.start == merged.end) & (merged.start >= taken)
    kept = merged._replace(start=np.maximum(merged.start, taken))
    return kept.take((kept.start < kept.end) | instant)


def outside(rows: Spans, outages: Spans, reserve: Spans) -> Spans:
    """Return what is left of `rows` outside `outages`; of overlapping rows, the deepest.

    The pieces are cut wherever `reserve` begins or ends.
    """
    return pieces(rows, outages, reserve, cut_at(rows, outages, reserve)) if len(rows.row) else rows


def cut_at(*parts: Spans) -> Ints:
    """Return every start and end once, in order."""
    cuts = np.sort(np.concatenate([bound for part in parts for bound in part[:2]]))
    return np.asarray(cuts[cuts > _before(cuts)])


def pieces(
    rows: Spans, outages: Spans, reserve: Spans, cuts: Ints, depths: Floats | None = None
) -> Spans:
    """Do the work of `outside`. `depths`, one after each cut, stand in for the deepest row's."""
    if not len(rows.start):
        return rows
    rows = rows.take(np.lexsort((-rows.subsystem, -rows.kind, rows.depth)))
    winner = _highest(np.searchsorted(cuts, rows.start), np.searchsorted(cuts, rows.end), len(cuts))
    free = np.flatnonzero((winner >= 0) & ~covers(outages, cuts))
    found = rows.take(winner[free])._replace(start=cuts[free], end=cuts[free + 1])
    if depths is not None:
        found = found._replace(depth=depths[free])
    opens = found.start > _before(found.end)
    for trait in (found.kind, found.depth, found.subsystem, covers(reserve, found.start)):
        opens[1:] |= trait[1:] != trait[:-1]
    return found.take(opens)._replace(end=found.end[np.roll(opens, -1)])


def covers(spans: Spans, moments: Ints) -> Mask:
    """Tell which moments lie in one of `spans`, which must be sorted and apart."""
    last = np.searchsorted(spans.start, moments, side="right") - 1
    return moments < np.append(spans.end, np.iinfo(np.int64).min)[last]


def _before(values: Ints) -> Ints:
    return np.r_[np.iinfo(np.int64).min, values][:-1]


def _highest(left: Ints, right: Ints, size: int) -> Ints:
    """Return for each position the last range [left, right) that holds it, or -1.

    A range is two overlapping blocks of a power of two; each level of blocks is then handed
    down to the level of half the length. That takes n log n steps however the ranges nest.
    """
    level = np.frexp(right - left)[1] - 1
    best = np.full(size, -1)
    for power in range(int(level.max()), -1, -1):
        length = 1 << power
        best[length:] = np.maximum(best[length:], best[: size - length])
        (ranges,) = np.nonzero(level == power)
        np.maximum.at(best, left[ranges], ranges)
        np.maximum.at(best, right[ranges] - length, ranges)
    return best
