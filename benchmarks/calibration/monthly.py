"""Any false alarm in a report of `what_changed` or `repeat_failures`, and how often they find what
is there. Units fail about five times a year, and have two to five years on record. "Steam" is the
fleet of [Next year](#next-year); for false repeats it has none of its own. In the last period one
unit, or one cause, fails at five times its rate, or one outage lasts 500 h (a month) or 3,000 h (a
year).
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk

from ._fleets import MONTH, START, YEAR, Traits, events

TITLE = "Changes and repeats"
PERIODS = {"month": 1, "quarter": 3, "year": 12}
SIZES = {1: 4, 4: 4, 30: 3, 300: 2}  # units, and their whole years on record
CAUSES = {"controls": 0.35, "fuel": 0.2, "oil": 0.15, "starting": 0.1, "combustion": 0.1}
CAUSES |= {f"rare {number}": 0.005 for number in range(20)}
STEADY = {"unlike": 0, "drift": 0, "shared": 0, "seasons": False, "repeats": 0, "planned": 0}
FLEETS = {
    "Poisson": Traits(**STEADY, lengths=1.0, unlike_lengths=0),
    "steam": Traits(peakers=0.2, part_way=1 / 3),
}
LONG = {"month": 500, "year": 3000}  # hours of one very long outage


def simulate(rng, traits, units):
    """Return events with causes, and windows that close at the end of any month of the year."""
    years = SIZES[units]
    rows = events(rng, traits, units, years)
    cause = pd.Series(rng.choice(list(CAUSES), len(rows), p=list(CAUSES.values())))
    failed = rows[rows["kind"] == "forced"]
    if traits.repeats:  # a failure within a day of the last keeps its cause
        again = (failed["start"] - failed.groupby("unit")["end"].shift()).lt(24)
        cause[failed.index] = cause[failed.index].mask(again).ffill()
    end = (START + pd.DateOffset(months=12 * years + rng.integers(12)) - START).days * 24
    part_way = (rng.random(units) < traits.part_way) & (np.arange(units) > 0)
    leaves, when = rng.random(units) < 0.5, rng.uniform(0.1, 1, units) * end
    windows = np.where(part_way & ~leaves, when, 0), np.where(part_way & leaves, when, end)
    return rows.assign(subsystem=cause.where(rows["kind"] == "forced", "")), windows


def as_log(rows, windows):
    """Make the log that `read_outages` would, in a fraction of its time."""
    opens, closes = (side[rows["unit"]] for side in windows)
    names = np.array([f"U{unit:03}" for unit in range(len(windows[0]))])
    start, end = np.maximum(rows["start"], opens), np.minimum(rows["end"], closes)
    table = rows.assign(
        unit=names[rows["unit"]],
        start=_date(start),
        end=_date(end),
        hours=end - start,
        derate=1.0,
        failure=(rows["kind"] == "forced") & (rows["start"] >= opens),
        open=rows["end"] > closes,
        in_reserve=False,
    )[(rows["start"] < closes) & (rows["end"] > opens)]
    sides = {"start": _date(windows[0]), "end": _date(windows[1])}
    bounds = pd.DataFrame(sides, pd.Index(names, name="unit"))
    return rk.OutageLog(table.reset_index(drop=True), bounds, pd.DataFrame(), ())


def changed(rng, rows, windows, period, change):
    """Add failures to the last period: of the first unit, of the cause 'fuel', or one long one."""
    end, length, units = windows[1].max(), PERIODS[period] * MONTH - 24, len(windows[0])
    failed = rows[(rows["kind"] == "forced") & (rows["start"] < end)]
    like = failed[failed["unit"] == 0] if change == "unit" else failed.query("subsystem == 'fuel'")
    new = like.sample(rng.poisson(4 * len(like) * length / end), replace=True, random_state=rng)
    hours = rng.choice((failed["end"] - failed["start"]).to_numpy(), len(new))
    new = new.assign(start=end - rng.uniform(0, length, len(new)))
    if change == "cause":
        new["unit"] = rng.integers(units, size=len(new))
    if change == "long":
        hours, start = LONG[period], end - rng.uniform(LONG[period], length)
        new = pd.DataFrame([{"unit": 0, "start": start, "kind": "forced", "subsystem": "fuel"}])
        rows = rows[(rows["unit"] > 0) | (rows["end"] < start) | (rows["start"] > start + hours)]
    rows = pd.concat([rows[rows["kind"] != "reserve"], new.assign(end=new["start"] + hours)])
    rows = rows.sort_values(["unit", "start"], ignore_index=True)
    free = rows.groupby("unit")["end"].cummax().groupby(rows["unit"]).shift()
    return rows[~(rows["start"] <= free)]  # a unit that is out cannot fail


def false_changes(rng, traits, units):
    log, found = as_log(*simulate(rng, traits, units)), {}
    for period in PERIODS:
        verdicts = rk.what_changed(log, period).table.filter(like="verdict")
        found[f"False change in a {period}", 0.1] = verdicts.isin(["above", "below"]).any(axis=None)
    return found


def no_window(rng):
    """As most users give it: a handful of failures, and no window."""
    rows = events(rng, Traits(rate=2.0, planned=0), 1, 3)
    if len(rows) < 3:
        return {}
    log = rk.read_outages(pd.DataFrame({side: _date(rows[side]) for side in ("start", "end")}))
    return {("False change in a month", 0.1): len(rk.what_changed(log).alarms) > 0}


def found_change(rng, units, period, change):
    """Count an alarm on the row that changed."""
    rows, windows = simulate(rng, FLEETS["steam"], units)
    log = as_log(changed(rng, rows, windows, period, change), windows)
    verdicts = rk.what_changed(log, period).table.filter(like="verdict")
    alarms = verdicts.index[verdicts.eq("above").any(axis=1)]
    unit, cause = ("unit", "U000"), ("cause", "fuel")
    named = {"unit": [unit], "cause": [cause], "long": [unit, cause]}[change]
    return {(f"Finds the change in a {period}", None): alarms.isin(named).any()}


def _dates_only(failed):
    day = failed["start"] // 24 * 24
    return failed.assign(start=day, end=day)[~failed.assign(d=day).duplicated(["unit", "d"])]


# What a log of forced outages alone makes of them.
RECORDS = {
    "dates only": _dates_only,
    "runs in summer; no causes or reserve": lambda failed: _squeezed(failed, YEAR, 1 / 3).assign(
        subsystem=""
    ),
    "runs one week in six; no reserve": lambda failed: _squeezed(failed, 1008, 1 / 6),
    "runs one week in six; no causes or reserve": lambda failed: _squeezed(
        failed, 1008, 1 / 6
    ).assign(subsystem=""),
}


def repeats(rng, units, share=0.0, record=None):
    rows, windows = simulate(rng, replace(FLEETS["steam"], repeats=share), units)
    log = as_log(record(rows[rows["kind"] == "forced"]) if record else rows, windows)
    alarm = len(log.forced_outages) > 1 and len(rk.repeat_failures(log).alarms) > 0
    return {("Finds repeats", None) if share else ("False repeats", 0.05): alarm}


def _squeezed(failed, cycle, share):
    """Move the failures into the first `share` of each cycle, as if the unit ran only then."""
    start = failed["start"] - failed["start"] % cycle * (1 - share)
    return failed.assign(
        start=start, end=start + share * (failed["end"] - failed["start"]).clip(upper=24)
    )


def _date(hours):
    return START + pd.to_timedelta(np.round(np.asarray(hours, float) * 3600), "s")


def cells():
    column = {units: f"{units} units" if units > 1 else "1 unit" for units in SIZES}
    for name, sizes in (("steam", SIZES), ("Poisson", (4,))):
        for units in sizes:
            yield name, column[units], partial(false_changes, traits=FLEETS[name], units=units)
    yield "8 failures, no window given", column[1], no_window
    changes = {"unit": "one unit", "cause": "one cause", "long": "one long outage"}
    for period in LONG:
        for change, case in changes.items():
            for units in (4, 30):
                trial = partial(found_change, units=units, period=period, change=change)
                yield case, column[units], trial
    for units in SIZES:
        yield "steam", column[units], partial(repeats, units=units)
    for case, record in RECORDS.items():
        for units in (1, 30):
            yield case, column[units], partial(repeats, units=units, record=record)
    for units in (1, 4, 30):
        yield "one failure in six", column[units], partial(repeats, units=units, share=0.16)
