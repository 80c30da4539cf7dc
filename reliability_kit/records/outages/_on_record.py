"""When each unit was on record: a silence that its other rows cannot explain is no service.

Rows are counted by the months in which they begin, so that one burst is no evidence. If k of the
s months next to a silence of g months have rows, and months with rows fell at random, all k would
miss the silence with the chance C(s, k) / C(s + g, k).
"""

from math import comb

import numpy as np
import pandas as pd

from .._arrays import Floats
from ..table._cells import Mask
from ._overlaps import Ints

_SHORTEST_EDGE, _SHORTEST_HOLE = 6, 12  # months
# A record has two edges, but many gaps within.
_CHANCE_EDGE, _CHANCE_HOLE = 2.5e-3, 1e-4
_NEAREST = 12  # months with rows: farther ones would hide a trend in the pace
# Failures can bunch for months. Planned work and reserve are entered as long as a record is kept.
_FEWEST_MONTHS, _FEWEST_WITH_ROUTINE = 6, 3
_STRAGGLERS, _ROWS_A_STRAGGLER = 2, 40
_STEEPEST, _CLEARLY = 3, 3.5  # a shape, and a difference of log-likelihoods


def off_record(
    units: Ints, first: Floats, last: Ints, routine: Mask, months: range
) -> pd.DataFrame:
    """Return each unit's silences as months, from `start` up to `end`.

    `first` is when each row begins, in months, and `last` the month in which it ends. `routine`
    tells the rows that are not failures. A year in which the whole log is silent is so for all.
    """
    rows = pd.DataFrame({"unit": units, "at": first, "last": last, "routine": routine})
    rows = rows[(rows["last"] >= months.start) & (rows["at"] < months.stop)]
    rows["first"] = np.floor(rows["at"]).astype(np.int64).clip(lower=months.start)
    active = _by_month(rows.assign(rows=1))
    found = _silences(active, rows, months)
    for _, start, end in _silences(_by_month(active.assign(unit=0)), rows.assign(unit=0), months):
        if start > months.start and end < months.stop:
            covered = {unit for unit, first, last in found if first <= start and last >= end}
            found += [(unit, start, end) for unit in set(active["unit"]) - covered]
    return pd.DataFrame(sorted(found), columns=["unit", "start", "end"], dtype=np.int64)


def _by_month(rows: pd.DataFrame) -> pd.DataFrame:
    joined = {"last": "max", "routine": "any", "rows": "sum"}
    return rows.groupby(["unit", "first"], as_index=False).agg(joined)


def _silences(
    active: pd.DataFrame, rows: pd.DataFrame, months: range
) -> list[tuple[int, int, int]]:
    by_unit = active.groupby("unit")
    active = active.assign(until=by_unit["last"].cummax() + 1)
    active["next"] = by_unit["first"].shift(-1, fill_value=months.stop)
    late = by_unit["first"].transform("min") - months.start
    quiet = active["unit"][np.maximum(active["next"] - active["until"], late) >= _SHORTEST_EDGE]
    rows = rows[rows["unit"].isin(quiet)]
    at = rows["at"].to_numpy() - months.start
    positions, found = rows.groupby("unit").indices, []
    for unit, own in active[active["unit"].isin(quiet)].groupby("unit"):
        opens, closes = np.r_[months.start, own["until"]], np.r_[own["first"], months.stop]
        for place in np.flatnonzero(closes - opens >= _SHORTEST_EDGE):
            if _is_off_record(own, int(place), closes[place] - opens[place], at[positions[unit]]):
                found.append((int(unit), int(opens[place]), int(closes[place])))
    return found


def _is_off_record(active: pd.DataFrame, place: int, gap: int, since: Floats) -> bool:
    """Judge the `gap` months before the active month at `place`; `since` has the unit's rows."""
    # An order or two that is entered long before or after the rest does not keep a record open.
    stragglers = min(_STRAGGLERS, len(since) // _ROWS_A_STRAGGLER)
    before, after = active["rows"][:place].sum(), active["rows"][place:].sum()
    edge = min(before, after) <= stragglers
    if not edge:
        near = active[max(place - _NEAREST // 2, 0) : place + _NEAREST // 2]
    else:
        near = active[place:][:_NEAREST] if before < after else active[:place][-_NEAREST:]
    span = near["until"].iloc[-1] - near["first"].iloc[0] - gap * (not edge)
    chance = comb(span, len(near)) / comb(span + gap, len(near))
    if len(near) < (_FEWEST_WITH_ROUTINE if near["routine"].all() else _FEWEST_MONTHS):
        return False
    if not edge:
        return gap >= _SHORTEST_HOLE and chance < _CHANCE_HOLE
    failures_only = before < after and near["routine"].mean() < 0.5
    return chance < _CHANCE_EDGE and not (failures_only and _may_wear_out(np.sort(since)[before:]))


def _may_wear_out(since: Floats) -> bool:
    """Tell whether wear-out explains a late first failure; `since` is months from the opening.

    A power law from the opening is set against a steady rate from the first failure on. Failures
    of one week count once. The power law's shape stops at one that few machines exceed.
    """
    since = np.unique(np.floor(4 * since.clip(0)) + 0.5)
    logs = np.log(since / (since[-1] + 0.5))
    shape = min(-1 / logs.mean(), _STEEPEST)
    rising = np.sum(np.log(shape) + (shape - 1) * logs)
    steady = -len(since) * np.log1p(-np.exp(logs[0]))
    missed = len(since) * np.exp(shape * logs[0])  # failures that wear-out puts in the silence
    return bool(max(steady - rising, missed) < _CLEARLY)
