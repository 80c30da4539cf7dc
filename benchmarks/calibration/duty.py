"""Due dates of a unit whose two limits lie close together, with the months on record and the years
to go; and the hours that a start is worth, on five years of monthly figures or of an outage log.
The priors of the due date, and the hours that a trip costs, were chosen on duty of these kinds.
"""

from functools import partial

import numpy as np
import pandas as pd

import reliability_kit as rk
from reliability_kit.records._duty import duty_table

TITLE = "Starts and inspections"
RUNS, AHEAD = 600, 600  # months
# Hours and starts a month, the deviation of their logarithms, its monthly correlation, the size
# of the seasons, and the deviation from year to year.
DUTIES = {
    "cycling": (350, 20, 0.25, 0.0, 0.0),
    "peaking": (50, 8, 0.7, 0.0, 0.0),
    "peaking, idle in winter": (50, 8, 0.4, 0.0, 2.0),
    "cycling, seasonal": (350, 20, 0.2, 0.0, 0.5),
    "cycling, with mild and harsh years": (350, 20, 0.1, 0.0, 0.0, 0.25),
    "cycling, persistent": (350, 20, 0.25, 0.5, 0.0),
}


def months_of(rng, count, hours, starts, spread, rho, season, yearly=0.0):
    """Draw lognormal demand, and from it hours and Poisson starts."""
    noise = rng.normal(size=(count, 2)) @ np.array([[1, 0.6], [0, 0.8]])
    for month in range(1, count):
        noise[month] = rho * noise[month - 1] + np.sqrt(1 - rho**2) * noise[month]
    wave = 1 + season * np.cos(2 * np.pi * (np.arange(count) / 12 + rng.random()))
    wave = wave.clip(0) / wave[:12].clip(0).mean()
    wave *= np.repeat(rng.lognormal(-(yearly**2) / 2, yearly, count // 12 + 1), 12)[:count]
    demand = wave[:, None] * np.exp(spread * noise - spread**2 / 2)
    return np.minimum(hours * demand[:, 0], 672), rng.poisson(starts * demand[:, 1])


def as_duty(units):
    """Return the table of duty for a list of each unit's counters."""
    rows = []
    for place, counters in enumerate(units):
        edges = pd.date_range("2020-01-01", periods=len(counters["hours"]) + 1, freq="MS")
        span = {"unit": f"GT{place}", "from": edges[:-1], "until": edges[1:]}
        rows.append(pd.DataFrame(span | counters))
    return duty_table(pd.concat(rows, ignore_index=True), ())


def due_date_holds(rng, duty, known, years):
    """Set both limits so that either may bind, about `years` after the record."""
    used = np.array(months_of(rng, known + AHEAD, *duty))
    limits = (known + 12 * years) * np.array(duty[:2]) * rng.uniform(0.9, 1.1, 2)
    limits += used[:, :known].sum(axis=1) - known * np.array(duty[:2])
    limits = np.maximum(limits, used[:, :known].sum(axis=1) + 1)
    totals = np.cumsum(np.c_[[0, 0], used], axis=1)
    truth = min(
        np.interp(*own, np.arange(totals.shape[1])) for own in zip(limits, totals, strict=True)
    )
    record = as_duty([{"hours": used[0, :known], "starts": used[1, :known]}])
    plan = rk.next_inspection(record, {"hours": limits[0], "starts": limits[1]}, "2020-01-01")
    row = plan.table.iloc[0]
    return row["years_lower"] <= (truth - known) / 12 <= row["years_upper"]


def hours_per_start_holds(rng, units, failures, unlike=0.0, bursts=False, truth=20):
    """Units from base load to peaking over five years, whose months vary in kind as well."""
    own = []
    for peaking in np.linspace(0.2, 0.8, units) if units > 1 else [0.5]:
        mix = np.clip(peaking + rng.normal(0, 0.3, 60), 0.02, 0.98)
        hours, starts = 650 * (1 - mix) * rng.uniform(0.6, 1, 60), rng.poisson(35 * mix)
        level = rng.gamma(unlike**-2, unlike**2) if unlike else 1
        mean = level * (hours + truth * starts) * failures / (units * 60 * 610)
        count = rng.poisson(mean * (rng.gamma(1, 1, 60) if bursts else 1))
        own.append({"hours": hours, "starts": starts, "failures": count})
    return truth in rk.fit_hours_and_starts(as_duty(own)).interval()


def simulated_log(rng, runs, length, a, b, repair):
    """Five years of three units: `runs` a month of `length` hours, cut short by failures."""
    rows, hours = [], 43_800
    for unit in "ABC":
        wanted, now, months = np.zeros(hours, bool), 0, rng.gamma(6, 1 / 6, (61, 2))
        while now < hours:
            rest, run = rng.gamma(
                3, months[now // 730] * (max(730 / runs - length, 15), length) / 3
            )
            wanted[now + 1 + int(rest) : (now := now + 2 + int(rest) + int(run))] = True
        state, free = np.where(wanted, "", "RS"), 0
        started = np.roll(wanted & ~np.roll(wanted, 1), 1)
        for hour in np.flatnonzero(wanted & (rng.random(hours) < a + b * started)):
            if hour > free:
                state[hour : (free := hour + 1 + int(repair * rng.lognormal(-0.5, 1)))] = "U1"
        edges = np.r_[0, np.flatnonzero(state[1:] != state[:-1]) + 1, hours]
        times = pd.Timestamp("2020-01-01") + pd.to_timedelta(edges, unit="h")
        own = pd.DataFrame(
            {"unit": unit, "start": times[:-1], "end": times[1:], "kind": state[edges[:-1]]}
        )
        rows.append(own[own["kind"] != ""])
    return rk.read_outages(pd.concat(rows), "2020-01-01", "2024-12-01")


def from_a_log_holds(rng, runs, length, a, b, repair):
    duty = rk.read_duty(simulated_log(rng, runs, length, a, b, repair))
    return b / a in rk.fit_hours_and_starts(duty).interval()


def _trial(rng, what, holds, arguments):
    return {(what, 0.9): holds(rng, *arguments)}


def cells():
    for name, duty in DUTIES.items():
        for known, years in ((12, 2), (36, 0.5), (36, 3)):
            trial = partial(
                _trial, what="Due date", holds=due_date_holds, arguments=(duty, known, years)
            )
            yield name, f"{known} months, {years:g} years", trial, RUNS
    for case, (holds, *arguments) in {
        "one unit, 60 failures": (hours_per_start_holds, 1, 60),
        "four units, 60 failures": (hours_per_start_holds, 4, 60),
        "four units, 240 failures": (hours_per_start_holds, 4, 240),
        "four units that differ by 40%, 240 failures": (hours_per_start_holds, 4, 240, 0.4),
        "four units, 240 failures in bursts": (hours_per_start_holds, 4, 240, 0, True),
        "the log of three cycling units": (from_a_log_holds, 20, 14, 0.0015, 0.03, 40),
        "the log of three peaking units": (from_a_log_holds, 8, 5, 0.005, 0.05, 60),
    }.items():
        yield (
            case,
            "Five years",
            partial(_trial, what="Hours per start", holds=holds, arguments=arguments),
        )
