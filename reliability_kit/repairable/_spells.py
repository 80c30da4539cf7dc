"""Bursts and silences: what a trend test takes for a trend, though the rate is otherwise steady.

Given their number, n failures at a steady rate fall uniformly over the window. If a share c of
the window has a rate of its own and holds m of them, the log-likelihood gains
m ln(m / nc) + (n - m) ln((n - m) / n(1 - c)). A burst is such a stretch, and a silence one with
m = 0. Either counts only if it gains more than a power law does, after a charge for the search.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._words import duration, rough, spelt
from ..records import FailureHistory
from ..records.outages._coverage import coverage_in
from ._fleet_arrays import Array

SHORTEST_DAYS = 90  # in less than a season, one bad spell is the whole record
_WIDEST = 0.2  # of the window: a change that lasts longer is no burst
_SMALLEST, _MOST_BURSTS = 4, 3
_NEARLY_ALL = 0.8  # of the failures: the rest are too few to show a trend of their own
_LATEST = 0.25  # of its own length, between a burst that may still be going on and the end
_STEEPEST = 4.0  # few machines wear faster; a free shape would pass any late burst for wear
_POSSIBLE = 2.0  # of log-likelihood: a silence within this of the power law is not ruled out
_MOST_EDGES = 120  # failures tried as the ends of a burst, so that long records stay quick


@dataclass(frozen=True, eq=False)
class Spells:
    """What is odd about a unit's record, as a `reason` to follow its name and a colon.

    `rest` has the places of its failures, from 0 to 1, once the odd stretches are cut out. It is
    empty where they leave nothing to test. A silence that is not `likely` is merely possible: a
    trend tells the record about as well.
    """

    reason: str
    rest: Array
    likely: bool = True


def find_spells(history: FailureHistory, unit: str) -> Spells | None:
    """Return the bursts or the silence that could tell a unit's record in place of a trend."""
    ages, start = history.ages[unit], history.start[unit]
    hours, window = history._watched(unit), coverage_in(history.notes)
    days = hours / 24 if history.clock == "calendar" else np.inf
    if window is not None:
        days = window.days.get(unit, days)
    if days < SHORTEST_DAYS:
        return Spells(f"on record for only {duration(days)}", ages[:0])

    places = (ages - start) / hours
    dates = np.array([] if window is None else window.failed.get(unit, []))

    def length(first: float, last: float) -> str:
        """Tell a stretch by the calendar, unless a unit that seldom runs would be misjudged so."""
        if len(dates) == len(ages):  # else the history is that of one subsystem
            edges, calendar = np.r_[0, places, 1], np.r_[0, dates, days]
            opens = calendar[np.searchsorted(edges, first)]
            spanned = calendar[np.searchsorted(edges, last, "right") - 1] - opens
            if spanned <= 2 * max(last - first, _WIDEST) * days:
                return duration(spanned)
        return f"{rough((last - first) * hours)} {history.clock} hours"

    bursts, rest = find_bursts(places)
    if bursts:
        held = [int(np.sum((first <= places) & (places <= last))) for first, last in bursts]
        some = "all" if sum(held) == len(ages) else f"{sum(held):,} of"
        (first, last), when = bursts[0], f"in {spelt(len(bursts))} bursts"
        if len(bursts) == 1:
            when = f"in one burst of {length(first, last)}"
            if 1 - last <= max(_LATEST * (last - first), 1 / len(ages) ** 2):
                when = f"in the last {length(first, 1)}"
        rest = rest[: 0 if sum(held) >= _NEARLY_ALL * len(ages) else None]
        return Spells(f"{some} {len(ages):,} failures came {when}", rest)
    # Only a log's window is in doubt: a table of ages states its own.
    if window is None or unit in window.vouched or len(np.unique(places)) < _SMALLEST:
        return None
    first, last, lead = _silence(places)
    if lead < -_POSSIBLE:
        return None
    quiet = length(first, last)
    reason = f"no failure for {quiet}, so perhaps unrecorded then"
    if first == 0:
        reason = f"no failure in the first {quiet}, so perhaps not yet on record"
    elif last == 1:
        reason = f"no failure in the last {quiet}, so perhaps no longer on record"
    return Spells(reason, _without(places, [(first, last)]), lead > 0)


def find_bursts(places: Array) -> tuple[list[tuple[float, float]], Array]:
    """Return the first and last place of each burst, and the places with each burst as one."""
    distinct = np.unique(places)
    found: list[tuple[float, float]] = []
    kept, best = 0, _trend_gain(distinct)
    charge = 2 * np.log(max(len(distinct), 1)) + 1  # for the choice of two ends and a rate
    while len(found) < _MOST_BURSTS and (burst := _densest(distinct, found)) is not None:
        found.append(burst)
        first, last = np.transpose(found)
        held = np.searchsorted(distinct, last, "right") - np.searchsorted(distinct, first)
        # The failures that open and close a burst were chosen, so it reaches a gap beyond them.
        shares = (last - first) * (held + 1) / (held - 1)
        held, shares = np.r_[held, len(distinct) - held.sum()], np.r_[shares, 1 - shares.sum()]
        gain = special.rel_entr(held, len(distinct) * shares).sum() - charge * len(found)
        if shares[-1] > 0 and gain > best:
            kept, best = len(found), gain
    return sorted(found[:kept]), _without(places, found[:kept])


def _densest(places: Array, taken: list[tuple[float, float]]) -> tuple[float, float] | None:
    """Return the short stretch that gains most, outside those `taken`."""
    part, room = np.zeros(len(places)), 1.0
    for first, last in taken:
        part += np.where(places < first, 0, np.where(places > last, 1, np.nan))
        room -= last - first
    places, part = places[~np.isnan(part)], part[~np.isnan(part)]
    if (n := len(places)) < _SMALLEST:
        return None
    edges = np.arange(n)
    if n > _MOST_EDGES:  # bursts begin and end at the longest gaps
        after = np.argsort(np.diff(places))[-_MOST_EDGES // 2 :]
        edges = np.unique(np.r_[0, after, after + 1, n - 1])
    width, held = places[edges] - places[edges, None], edges - edges[:, None] + 1
    short = (held >= _SMALLEST) & (width <= _WIDEST) & (part[edges] == part[edges, None])
    held = held.take(pairs := np.flatnonzero(short))
    share = width.take(pairs) * (held + 1) / (held - 1) / room
    if not (dense := held > n * share).any():
        return None
    pairs, held, share = pairs[dense], held[dense], share[dense]
    gain = special.rel_entr(held, n * share) + special.rel_entr(n - held, n * (1 - share))
    opens, closes = divmod(pairs[np.argmax(gain)], len(edges))
    return float(places[edges[opens]]), float(places[edges[closes]])


def _silence(places: Array) -> tuple[float, float, float]:
    """Return the ends of the likeliest silence, and what it gains beyond a power law."""
    distinct = np.unique(places)
    n = len(distinct)
    edges = np.r_[0, distinct, 1]
    # A silence at an edge has one end to choose, as a power law has one shape; others have two.
    charge = np.r_[0, np.full(n - 1, np.log(n)), 0] + np.log(n) - 1
    gains = -n * np.log1p(-np.diff(edges)) - charge
    best = int(np.argmax(gains))
    return edges[best], edges[best + 1], gains[best] - _trend_gain(distinct)


def _trend_gain(places: Array) -> float:
    """Return the log-likelihood that the best power law gains on a steady rate."""
    logs = np.log(places[(places > 0) & (places < 1)])
    if not len(logs):
        return 0.0
    shape = min(-1 / logs.mean(), _STEEPEST)
    return float(np.sum(np.log(shape) + (shape - 1) * logs))


def _without(places: Array, stretches: list[tuple[float, float]]) -> Array:
    """Shrink each stretch to a point, and spread the rest over the window."""
    edges = np.r_[0, np.ravel(sorted(stretches)), 1]
    kept = np.diff(edges) * (np.arange(len(edges) - 1) % 2 == 0)
    return np.unique(np.interp(places, edges, np.r_[0, np.cumsum(kept)] / kept.sum()))
