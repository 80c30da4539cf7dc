"""Simulated fleets with the traits of real ones, on which the forecast is chosen and checked.

`Traits()` follows figures of 299 US steam units: 4.7 failures a unit-year, with a rank correlation
of 0.4 from one year to the next; 16% of failures within a day of the last return; twice as many in
January as in November, and a cold day on which many units fail; and the outage lengths of
`_LENGTHS`. The planned work is assumed.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

import reliability_kit as rk

START = pd.Timestamp("2021-01-01")
YEAR, MONTH = 8760, 730
_SEASON = np.array([1.45, 1.15, 0.95, 0.8, 0.9, 1.1, 1.2, 1.1, 0.9, 0.75, 0.72, 0.98])
# Hours at each quantile. The last two make the longest 1% about 42% of all hours.
_LENGTHS = {1e-4: 0.05, 0.1: 1.2, 0.5: 15, 0.9: 109, 0.99: 820, 0.997: 3500, 0.9999: 12_000}


@dataclass(frozen=True)
class Traits:
    """Spreads are standard deviations of logarithms."""

    rate: float = 4.7  # failures a unit-year
    unlike: float = 0.4  # spread of the units' long-run rates
    drift: float = 0.42  # spread of a unit's rate about its own
    memory: float = 0.93  # correlation of that from month to month
    jumps: float = 0.0  # spread of a factor that is drawn anew each year
    spells: float = 0.0  # bad months a unit-year, at eight times the rate
    shared: float = 0.12  # spread of a yearly factor that all units share
    seasons: bool = True
    repeats: float = 0.16
    lengths: float | None = None  # spread of lognormal lengths; None for `_LENGTHS`
    unlike_lengths: float = 0.3
    planned: float = 600.0  # median hours in a year that has planned work
    peakers: float = 0.0  # share of units that are mostly in reserve
    part_way: float = 0.0  # share of units that join late or leave
    wear: float = 1.0  # β of the first unit, whose rate stays its mean over the record


def failure_times(rng, traits, units, years):
    """Return each unit's failures in hours, for `years` on record and one more."""
    months = 12 * (years + 1)
    swing = rng.normal(size=(units, months))
    for month in range(1, months):
        fresh = np.sqrt(1 - traits.memory**2) * swing[:, month]
        swing[:, month] = traits.memory * swing[:, month - 1] + fresh
    yearly = _factor(rng, traits.jumps, (units, years + 1)) * _factor(rng, traits.shared, years + 1)
    bad = traits.spells / 12
    rate = (
        traits.rate
        * (1 - traits.repeats)
        / 12
        * _factor(rng, traits.unlike, (units, 1))
        * np.exp(traits.drift * swing - traits.drift**2 / 2)
        * yearly.repeat(12, axis=1)
        * np.where(rng.random((units, months)) < bad, 8, 1)
        / (1 + 7 * bad)
        * (np.tile(_SEASON, years + 1) if traits.seasons else 1)
    )
    rate[0] *= 12 * years * np.diff((np.arange(months + 1) / (12 * years)) ** traits.wear)
    cold = YEAR * np.arange(years + 1) + rng.uniform(0, MONTH, years + 1)
    times = []
    for counts in rng.poisson(rate):
        own = (np.repeat(np.arange(months), counts) + rng.random(counts.sum())) * MONTH
        hit = cold[rng.random(len(cold)) < 0.07 * traits.seasons]
        times.append(np.sort(np.r_[own, hit + rng.uniform(0, 24, len(hit))]))
    return times


def events(rng, traits, units, years):
    """Return rows of unit, start and end in hours, and kind. No two of a unit overlap."""
    rows = []
    for unit, times in enumerate(failure_times(rng, traits, units, years)):
        due = [(at, "forced", 0.0) for at in times] + _planned(rng, traits, years)
        scale, free = rng.lognormal(0, traits.unlike_lengths), 0.0
        idle = rng.random() < traits.peakers
        running = np.minimum(rng.lognormal(-3.5, 1.0, years + 2), 0.9)  # swings tenfold
        for at, kind, hours in [*sorted(due), ((years + 1) * YEAR, "", 0.0)]:
            if at <= free and kind == "forced":
                continue
            if idle and at > free:
                ran = (at - free) * running[int(at // YEAR)] / 2
                rows.append((unit, free + ran, at - ran, "reserve"))
            at = max(at, free)
            while kind:
                free = at + (hours or scale * _length(rng, traits))
                rows.append((unit, at, free, kind))
                if kind != "forced" or rng.random() >= traits.repeats:
                    break
                at = free + rng.uniform(0.5, 24)
    types = {"unit": int, "start": float, "end": float, "kind": str}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def fleet(rng, traits, units, years):
    """Return the log of `years`, and what each unit that stays on record did in the next."""
    rows, cut = events(rng, traits, units, years), years * YEAR
    part_way = rng.random(units) < traits.part_way
    leaves, when = rng.random(units) < 0.5, rng.uniform(0.1, 0.75, units) * cut
    opens, closes = np.where(part_way & ~leaves, when, 0), np.where(part_way & leaves, when, cut)
    # A short stop at the opening names every unit, as the routine rows of an export do.
    first = {"unit": range(units), "start": opens, "end": opens + 0.02, "kind": "reserve"}
    seen = (rows["start"] < closes[rows["unit"]]) & (rows["end"] > opens[rows["unit"]])
    known = pd.concat([pd.DataFrame(first), rows[seen]], ignore_index=True)
    names = np.array([f"U{unit}" for unit in range(units)])
    table = known.assign(unit=names[known["unit"]], start=_date(known.start), end=_date(known.end))
    start, end = (dict(zip(names, _date(side), strict=True)) for side in (opens, closes))
    later = rows.assign(
        unit=names[rows["unit"]],
        failure=(rows["kind"] == "forced") & rows["start"].between(cut, cut + YEAR),
        **{side: (rows[side] - cut).clip(0, YEAR) for side in ("start", "end")},
    )
    later = later[(later["kind"] != "reserve") & (later["end"] > later["start"])]
    return rk.read_outages(table, start, end), later[later["unit"].isin(names[closes == cut])]


def outcome(later, units):
    """Return the units' `failures`, `forced_hours` and `availability` in the year `later`."""
    hours = later["end"] - later["start"]
    sums = {"failures": later["failure"], "forced_hours": hours * (later["kind"] == "forced")}
    table = pd.DataFrame(sums | {"out": hours}).groupby(later["unit"]).sum()
    table = table.reindex(units, fill_value=0)
    return table.assign(availability=1 - table.pop("out") / YEAR)


def _factor(rng, spread, size):
    return rng.lognormal(-(spread**2) / 2, spread, size)


def _length(rng, traits):
    if traits.lengths is not None:
        return max(rng.lognormal(2, traits.lengths), 0.02)
    return np.exp(np.interp(rng.normal(), _SCORES, _LOGS))


def _planned(rng, traits, years):
    """Draw work in spring or autumn: none in one year of five, and a major overhaul in another."""
    if not traits.planned:
        return []
    usual = traits.planned * rng.lognormal(0, 0.3)
    hours = usual * rng.choice([0, 1, 1, 1, 2.5], years + 1) * rng.lognormal(0, 0.5, years + 1)
    starts = YEAR * np.arange(years + 1) + MONTH * rng.choice([2, 3, 4, 8, 9, 10], years + 1)
    return [(at, "planned", length) for at, length in zip(starts, hours, strict=True) if length]


def _date(hours):
    return START + pd.to_timedelta(np.round(np.asarray(hours, float) * 3600), "s")


_SCORES, _LOGS = special.ndtri(list(_LENGTHS)), np.log(list(_LENGTHS.values()))
