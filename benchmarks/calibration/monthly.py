"""How often `what_changed` and `repeat_failures` raise a false alarm, and find a real change."""

import sys

import numpy as np
import pandas as pd

import reliability_kit as rk

from ._fleets import MONTH, START, YEAR, Traits, events

PERIODS = {"month": 1, "quarter": 3, "year": 12}
SIZES = {1: 4, 4: 4, 30: 3, 300: 2}  # units, and their whole years on record
CAUSES = {"controls": 0.35, "fuel": 0.2, "oil": 0.15, "starting": 0.1, "combustion": 0.1}
CAUSES |= {f"rare {number}": 0.005 for number in range(20)}
STEADY = {"unlike": 0, "drift": 0, "shared": 0, "seasons": False, "repeats": 0, "planned": 0}
FLEETS = {
    "Poisson": Traits(**STEADY, lengths=1.0, unlike_lengths=0),
    "realistic": Traits(peakers=0.2, part_way=1 / 3),
}
LONG = {"month": 500, "quarter": 1500, "year": 3000}  # hours of one very long outage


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


def false_changes(rng, runs):
    for name, traits in FLEETS.items():
        for units in SIZES:
            for _ in range(runs):
                log = as_log(*simulate(rng, traits, units))
                for period in PERIODS:
                    verdicts = rk.what_changed(log, period).table.filter(like="verdict")
                    yield (
                        f"{name}, {units} units",
                        period,
                        verdicts.isin(["above", "below"]).any(axis=None),
                    )
    for _ in range(runs):  # as most users give it: a handful of failures, and no window
        rows = events(rng, Traits(rate=2.0, planned=0), 1, 3)
        if len(rows) > 2:
            table = pd.DataFrame({side: _date(rows[side]) for side in ("start", "end")})
            try:
                review = rk.what_changed(rk.read_outages(table))
            except rk.DataError:
                continue
            yield "one unit, 8 failures, no window given", "month", len(review.alarms) > 0


def found_changes(rng, runs):
    """Count an alarm on the row that changed; in a fleet of one, the plant is the unit."""
    for units in SIZES:
        wanted = {"unit": [("unit", "U000") if units > 1 else ("plant", "")]}
        wanted |= {"cause": [("cause", "fuel")], "long": [*wanted["unit"], ("cause", "fuel")]}
        for _ in range(runs):
            rows, windows = simulate(rng, FLEETS["realistic"], units)
            for period in PERIODS:
                for change, named in wanted.items():
                    if (rows["kind"] == "forced").any():
                        log = as_log(changed(rng, rows, windows, period, change), windows)
                        verdicts = rk.what_changed(log, period).table.filter(like="verdict")
                        alarms = verdicts.index[verdicts.eq("above").any(axis=1)]
                        yield f"{change}, {units} units", period, alarms.isin(named).any()


def repeats(rng, runs):
    """Yield alarms in fleets with no repeats, and at last in those with the usual one in six."""
    sound = Traits(repeats=0, peakers=0.2, part_way=1 / 3)
    for units in SIZES:
        for _ in range(runs):
            rows, windows = simulate(rng, sound, units)
            failed = rows[rows["kind"] == "forced"]
            day = failed["start"] // 24 * 24
            cases = {
                "realistic": (rows, windows),
                "no causes": (rows.assign(subsystem=""), windows),
                "dates only": (
                    failed.assign(start=day, end=day)[
                        ~failed.assign(d=day).duplicated(["unit", "d"])
                    ],
                    windows,
                ),
                "summers only, no causes or reserve": (
                    _squeezed(failed, YEAR, 1 / 3).assign(subsystem=""),
                    windows,
                ),
                "one week in six, no reserve": (_squeezed(failed, 1008, 1 / 6), windows),
                "one week in six, no causes or reserve": (
                    _squeezed(failed, 1008, 1 / 6).assign(subsystem=""),
                    windows,
                ),
                "real repeats": simulate(rng, FLEETS["realistic"], units),
            }
            for case, made in cases.items():
                log = as_log(*made)
                yield (
                    case,
                    f"{units} units",
                    len(log.forced_outages) > 1 and len(rk.repeat_failures(log).alarms) > 0,
                )


def _squeezed(failed, cycle, share):
    """Move the failures into the first `share` of each cycle, as if the unit ran only then."""
    start = failed["start"] - failed["start"] % cycle * (1 - share)
    return failed.assign(
        start=start, end=start + share * (failed["end"] - failed["start"]).clip(upper=24)
    )


def _date(hours):
    return START + pd.to_timedelta(np.round(np.asarray(hours, float) * 3600), "s")


def _rates(trials):
    table = pd.DataFrame(trials, columns=["case", "of", "alarm"])
    return table.groupby(["case", "of"], sort=False)["alarm"].agg(["mean", "size"])


def study(runs=400):
    rng, rows = np.random.default_rng(0), []
    for what, promised, trials in (
        ("What changed", 0.1, false_changes),
        ("Repeats", 0.05, repeats),
    ):
        for (case, of), measured, size in _rates(trials(rng, runs)).itertuples():
            if case != "real repeats":
                row = {
                    "what": f"{what}: any false alarm",
                    "case": f"{case}, {of}",
                    "failures": None,
                }
                rows.append(row | {"promised": promised, "measured": measured, "runs": size})
    return rows


if __name__ == "__main__":  # python -m benchmarks.calibration.monthly found_changes 200
    trials = globals()[sys.argv[1]](np.random.default_rng(0), int(sys.argv[2]))
    print(_rates(trials)["mean"].unstack(sort=False).round(3).to_string())
