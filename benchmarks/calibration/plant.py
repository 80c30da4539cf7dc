"""How often the plant report's ranges hold, and how often it names a unit without cause."""

import numpy as np
import pandas as pd
from scipy import special

import reliability_kit as rk

START = pd.Timestamp("2020-01-01")
YEAR = 8760
YEARS = 3
MEDIAN_REPAIR, REPAIR_SIGMA = 4.0, 1.2
MEAN_REPAIR = MEDIAN_REPAIR * np.exp(REPAIR_SIGMA**2 / 2)
SHARES = {"fuel": 0.4, "oil": 0.3, "controls": 0.2, "air": 0.1}


def simulate_fleet(rng, units, failures, shape=1.0):
    """Return the log of like units, each expecting `failures` in it."""
    mean_life = YEARS * YEAR / failures - MEAN_REPAIR
    size = (units, 12 * failures + 150)
    lives = rng.weibull(shape, size) * mean_life / special.gamma(1 + 1 / shape)
    repairs = MEDIAN_REPAIR * rng.lognormal(0, REPAIR_SIGMA, size)
    ends = np.cumsum(lives + repairs, axis=1) - YEARS * YEAR  # the log opens on running units
    starts = ends - repairs
    unit, _ = logged = np.nonzero((starts > 0) & (starts < YEARS * YEAR))
    rows = pd.DataFrame(
        {
            "unit": [f"U{number}" for number in unit] + [f"U{number}" for number in range(units)],
            "start": START
            + pd.to_timedelta(np.r_[starts[logged], np.zeros(units)], "h").round("s"),
            "hours": np.r_[repairs[logged], np.full(units, 0.01)],
            "kind": ["forced"] * len(unit) + ["planned"] * units,
            "subsystem": rng.choice(list(SHARES), len(unit) + units, p=list(SHARES.values())),
        }
    )
    return rk.read_outages(rows, START, START + pd.Timedelta(hours=YEARS * YEAR))


def _ranges(rng, failures):
    """Return, for one simulated plant of four units, whether each kind of range held."""
    log = simulate_fleet(rng, 4, failures)
    unit = rk.rank_units(log).loc["U0"]
    fuel = rk.rank_subsystems(log).reindex(["fuel"]).iloc[0]
    a_year = failures * MEAN_REPAIR / YEARS
    return {
        "a unit's long-run forced hours": unit.lower <= a_year <= unit.upper,
        "a subsystem's share of downtime": fuel.lower <= SHARES["fuel"] <= fuel.upper,
    }


def _alarms(rng, failures, shape):
    log = simulate_fleet(rng, 30, failures, shape)
    return {
        "names a worsening unit": (rk.screen_trends(log.failures())["trend"] == "worsening").any(),
        "names a unit that fails more often": rk.rank_units(log)["fails_more"].any(),
    }


def study(runs=120):
    rng = np.random.default_rng(0)
    rows = []
    for failures in (5, 10, 25, 100):
        trials = [
            ("4 units, lognormal repairs", 0.9, [_ranges(rng, failures) for _ in range(runs)])
        ]
        for shape in (1.0, 0.58, 0.44):
            alarms = [_alarms(rng, failures, shape) for _ in range(runs)]
            trials.append((f"30 like units, Weibull shape {shape:g}", 0.05, alarms))
        for case, promised, outcomes in trials:
            for what, measured in pd.DataFrame(outcomes).mean().items():
                row = {"what": f"Plant report: {what}", "case": case, "failures": failures}
                rows.append(row | {"promised": promised, "measured": measured, "runs": runs})
    return rows


if __name__ == "__main__":
    print(
        pd.DataFrame(study()).pivot(index=["what", "case"], columns="failures", values="measured")
    )
