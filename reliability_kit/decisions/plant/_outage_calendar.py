"""When each unit is out in the simulated years, which are laid end to end in hours."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._units import HOUR, YEAR
from ..._words import listing
from ...records import OutageLog
from ...records.outages._log import is_kind, unit_sites, window_lengths
from ...repairable._fleet_arrays import Array
from .._downtime import PLANNED
from ._coincidence import excess_of_days

_REACHES = (1, 24)  # hours within which failures begin together: a common trip, and a bad day
_CLEAR = 0.1  # p-value; lax, since a shared outage that is missed is the costlier error
_ROOM = 2  # times its length: the free time after an outage that lets it vary in full
_UNSEEN = 31 * 24  # hours of the year that a record may miss without a note

Spans = tuple[Array, Array]


class Planned(NamedTuple):
    """Each unit's planned outages in so many `years`, and how freely each can `stretch`.

    The log's end falls on the hour `now` of each year.
    """

    spans: list[Spans]
    stretch: list[Array]
    years: int
    now: float
    notes: list[str]


class Shared(NamedTuple):
    """Each unit's shared outages, and the share of its forced hours that it has `alone`."""

    spans: list[Spans]
    alone: Array
    note: str


def spans_of(
    events: pd.DataFrame, units: tuple[str, ...], first: Any, period: float
) -> list[Spans]:
    """Return each unit's events as hours since `first`, cut to the period."""
    starts, ends = (
        np.clip((events[side] - first) / HOUR, 0, period).to_numpy() for side in ("start", "end")
    )
    rows, none = events.groupby("unit").indices, np.zeros(0, int)
    return [(starts[rows.get(unit, none)], ends[rows.get(unit, none)]) for unit in units]


def planned_years(
    log: OutageLog, units: tuple[str, ...], opens: pd.Timestamp, always_out: Collection[str]
) -> Planned:
    """Cut the planned work into years back from the log's end, each turned to begin at `opens`.

    Where a unit was not yet on record, its latest year stands in.
    """
    windows, end = log.windows.loc[list(units)], log.windows["end"].max()
    watched = ((end - windows["start"]) / HOUR).to_numpy()
    years = max(int(np.ceil((watched.max() - _UNSEEN) / YEAR)), 1)
    events = log.events[is_kind(log, *PLANNED)]
    firsts = [end - pd.DateOffset(years=back + 1) for back in range(years)]
    by_year = [spans_of(events, units, first, YEAR) for first in firsts]
    begins = firsts[0].tz_localize(None)
    turn = (opens + pd.DateOffset(years=begins.year - opens.year) - begins) / HOUR % YEAR
    spans = []
    for place, unit in enumerate(units):
        pieces = [np.array([[0.0], [years * YEAR * (unit in always_out)]])]
        for back, own in enumerate(by_year):
            joined = (windows["start"].iloc[place] - firsts[back]) / HOUR
            year = np.hstack([own[place], np.minimum(by_year[0][place], max(joined, 0))])
            pieces += [np.clip(year - turn + lap, 0, YEAR) + back * YEAR for lap in (0, YEAR)]
        spans.append(union(*np.hstack(pieces)))
    short = listing(windows.index[watched < YEAR - _UNSEEN], 4)
    note = f"On record for under a year, so with no planned work in the other months: {short}."
    return Planned(spans, _stretch(spans), years, -turn % YEAR, [note] * bool(short))


def _stretch(spans: list[Spans]) -> list[Array]:
    """Return the share of its variation that each outage keeps, and the hour by which it must end.

    One that met no other unit's must not run into the next, since its planner would not let it.
    """
    starts, ends = (np.sort(np.concatenate(side)) for side in zip(*spans, strict=True))
    shares = []
    for begin, end in spans:
        later = np.searchsorted(starts, end)
        met = later - np.searchsorted(ends, begin, side="right") > 1
        year_end = np.ceil(end / YEAR) * YEAR
        limit = np.where(met, year_end, np.minimum(np.r_[starts, np.inf][later], year_end))
        shares.append(np.array([np.minimum((limit - end) / (end - begin) / _ROOM, 1), limit]))
    return shares


def shared_years(
    log: OutageLog, units: tuple[str, ...], runs: int, rng: np.random.Generator
) -> Shared:
    """Replay, at random times, the failures that began together more often than chance allows."""
    rows, real, within = _clearly_shared(log, units)
    if rows.empty:
        said = "The log shows no clear sign of shared outages, so units fail independently here."
        return Shared([(np.zeros(0), np.zeros(0))] * len(units), np.ones(len(units)), said)
    lag = ((rows["start"] - rows.groupby("group")["start"].transform("min")) / HOUR).to_numpy()
    # Units could fail together for as long as two of them were on record.
    years = window_lengths(log) / HOUR / YEAR
    group = pd.factorize(rows["group"])[0]
    watched = rows["unit"].map(years).groupby(group).nlargest(2).groupby(level=0).min()
    rates = real / np.maximum(watched.to_numpy(), min(years.max(), 1))
    repeats = rng.poisson(rng.gamma(len(rates), 1 / len(rates), (runs, 1)) * rates)
    at = [(np.repeat(np.arange(runs), n) + rng.random(n.sum())) * YEAR for n in repeats.T]
    own, lengths, spans = rows.groupby("unit").indices, rows["hours"].to_numpy(), []
    for unit in units:
        each = [np.add.outer([0, lengths[i]], at[group[i]] + lag[i]) for i in own.get(unit, [])]
        starts, ends = np.hstack([np.zeros((2, 0)), *each])
        spans.append((starts, ends))
    shared, whole = (
        r.groupby("unit")["hours"].sum().reindex(units) for r in (rows, log.forced_outages)
    )
    said = (
        f"Units fail within {within} h of each other more often than chance explains. Shared "
        f"outages ({len(rates):,} in the log) recur in the simulated years, as often as they did."
    )
    return Shared(spans, 1 - real * (shared / whole).fillna(0).to_numpy(), said)


def _clearly_shared(log: OutageLog, units: tuple[str, ...]) -> tuple[pd.DataFrame, float, int]:
    """Return shared outages with their `group`, the share that is not chance, and their reach."""
    found = []
    for within in _REACHES:
        with suppress(DataError):  # no two units of a site have failed
            excess, p_value = excess_of_days(log, within)
            if p_value < _CLEAR and excess > 0:
                found.append((excess, within))
    if not found:
        return pd.DataFrame(), 0, 0
    excess, within = max(found, key=lambda test: test[0])
    rows = log.forced_outages.sort_values("start").loc[lambda rows: rows["unit"].isin(units)]
    # Outages that did not meet cost the plant no more than independent ones.
    site = rows["unit"].map(unit_sites(log))
    until = rows["end"].clip(upper=rows["start"] + within * HOUR).groupby(site).cummax()
    opens = ~(rows["start"] <= until.groupby(site).shift())
    rows = rows.assign(group=opens.cumsum().where(opens).groupby(site).ffill())
    rows = rows[rows.groupby("group")["unit"].transform("nunique") > 1]
    pairs = rows.groupby("group").cumcount().sum()
    return rows, min(excess / max(pairs, 1), 1), within


def unit_outages(
    planned: Planned,
    place: int,
    counts: Array,
    hours: Array,
    variation: float,
    factors: Array,
    rng: np.random.Generator,
) -> Spans:
    """Return one unit's planned outages, `factors` as long, and `hours` in `counts` forced ones."""
    runs, (starts, ends) = len(counts), planned.spans[place]
    offsets = np.arange(runs) % planned.years * float(YEAR)
    # The unit's free clock stops during planned work.
    knots = np.r_[0, np.column_stack([starts, ends]).ravel(), planned.years * YEAR]
    free = np.r_[0, np.cumsum(np.diff(knots) * (np.arange(len(knots) - 1) % 2 == 0))]
    opens, closes = np.interp(offsets, knots, free), np.interp(offsets + YEAR, knots, free)
    hours = np.minimum(hours, closes - opens)

    run = np.repeat(np.arange(runs), counts)
    weights = rng.gamma(1 / max(variation, 0.01), size=len(run)) + 1e-12
    lengths = weights * hours[run] / np.bincount(run, weights, runs)[run]
    places = np.sort(run + rng.random(len(run))) - run
    totals = np.bincount(run, lengths, runs)
    earlier = np.cumsum(lengths) - lengths - (np.cumsum(totals) - totals)[run]
    begins = opens[run] + places * (closes - opens - hours)[run] + earlier

    share, limit = planned.stretch[place]
    longer = np.minimum(ends + (ends - starts) * share * (factors[:, None] - 1), limit)
    longer = np.minimum(longer - (longer - ends).mean(axis=0), limit)  # the limit cuts the mean

    def laid_out(closing: Array) -> Array:
        """Return each run's first hour, the starts and ends of its planned work, and its last."""
        turns = np.tile(knots, (runs, 1))
        turns[:, 2:-1:2] = closing
        hours = np.clip(turns - offsets[:, None], 0, YEAR) + np.arange(runs)[:, None] * YEAR
        return np.asarray(np.maximum.accumulate(hours, axis=1))

    # Forced outages keep their places in the time that the planned ones leave.
    before, after = laid_out(ends), laid_out(longer)
    forced = np.interp([begins, begins + lengths], free, knots) - offsets[run]
    forced = np.interp(np.clip(forced, 0, YEAR) + run * YEAR, before.ravel(), after.ravel())
    return np.r_[forced[0], after[:, 1:-1:2].ravel()], np.r_[forced[1], after[:, 2:-1:2].ravel()]


def open_outages(now: float, hours: Array) -> Spans:
    """Return outages that run on for `hours` from the log's end, round the turn of each year."""
    first = np.arange(len(hours)) * float(YEAR)
    ends = np.r_[first + np.minimum(now + hours, YEAR), first + now + hours - YEAR]
    return np.r_[first + now, first], ends


def union(starts: Array, ends: Array) -> Spans:
    """Cut spans so that none overlaps an earlier one; they come back in order."""
    real = np.flatnonzero(ends > starts)
    order = real[np.argsort(starts[real])]
    reach = np.maximum.accumulate(ends[order])
    return np.maximum(starts[order], np.r_[0, reach[:-1]]), reach
