"""Simulate the sample outage log: four gas turbines over five years. No real plant is behind it.

Run `python simulate.py` in this folder to write simulated_outages.csv again.
"""

from pathlib import Path

import numpy as np
import pandas as pd

START, END = pd.Timestamp("2021-01-01"), pd.Timestamp("2026-01-01")
HOURS = (END - START) / pd.Timedelta(hours=1)
UNITS = ("GT1", "GT2", "GT3", "GT4")
# Weibull shape and scale of the life in service hours; median repair in hours.
SUBSYSTEMS = {
    "instruments": (1.0, 4500, 3),
    "fuel": (1.0, 11_000, 9),
    "lube oil": (3.0, 6500, 14),
    "combustion": (1.0, 22_000, 60),
    "air inlet": (1.0, 25_000, 6),
}
REPAIR_SIGMA = 0.8
# GT3's combustion system ages and repairs do not undo it: (hours / scale) ** beta more failures.
AGEING_BETA, AGEING_SCALE, AGEING_REPAIR = 4.0, 16_000, 20
# Many repairs of the fuel system do not hold: it fails again within days, and for longer.
REPEAT_CHANCE, REPEAT_AFTER, REPEAT_REPAIR = 0.5, (6, 96), 24
FAILED_START = 0.04  # share of the starts after a short reserve shutdown
CAPACITY = (85, 85, 85, 120)  # MW
# The GADS cause codes that each subsystem's events take by turns.
CODES = {
    "instruments": (5250, 4740, 5255),
    "fuel": (5041, 5049),
    "lube oil": (5110,),
    "combustion": (5070, 5079),
    "air inlet": (5009,),
    "starting": (5130,),
    "storm": (9035,),
    "grid": (3600,),
    "gas compressor": (5048,),
    "exciter": (4600,),
}
STORM, GRID_FAULT = 3 * 8766 + 4950, 8766 + 700  # hours from START
# The gas compressor that all units share trips some of them: when, and which.
TRIPS = {9060: (0, 1, 3), 12_400: (1, 2), 35_620: (0, 1, 2), 37_010: (0, 2, 3), 42_710: (1, 3)}
EXCITER = HOURS - 545, 410  # GT2's long outage in the last month: its start and its hours


def stops(position, rng):
    """Yield start, length, event type and subsystem of the stops that wear does not bring."""
    yield STORM, 96, "U1", "storm"
    if position < 2:
        yield GRID_FAULT, 7, "U1", "grid"
    if position == 1:
        yield *EXCITER, "U1", "exciter"
    for start, tripped in TRIPS.items():
        if position in tripped:
            yield start + position / 12, rng.uniform(3, 9), "U1", "gas compressor"
    for start in np.arange(150 + 168 * position, HOURS - 100, 730):
        start, length = start + rng.uniform(0, 48), rng.uniform(24, 60)
        yield start, length, "RS", ""
        if rng.random() < FAILED_START:
            yield start + length, rng.uniform(1, 6), "SF", "starting"
    for year in range(5):
        first = 8766 * year
        yield first + 1900 + 800 * position, 480 if year == 2 else 168, "PO", ""
        start, length = first + 5600 + 650 * position, int(rng.integers(200, 600))
        yield start, length, "RS", ""
        if year == position:
            yield start + length, 2 + position, "SF", "starting"


def unit_rows(position, rng):
    """Yield start, end, kind, derating and subsystem of each of one unit's events."""
    due = {name: scale * rng.weibull(shape) for name, (shape, scale, _) in SUBSYSTEMS.items()}
    ageing = AGEING_SCALE * np.cumsum(rng.exponential(size=200)) ** (1 / AGEING_BETA)
    extra = list(ageing) if UNITS[position] == "GT3" else [np.inf]
    now, served, again = 0.0, 0.0, np.inf
    for stop, length, kind, cause in [*sorted(stops(position, rng)), (HOURS, 0, "", "")]:
        while True:
            name = min(due, key=due.get)
            age = min(due[name], extra[0], again)
            if now + age - served >= stop:
                break
            now, served = now + age - served, age
            if age == extra[0]:
                name, median = "combustion", AGEING_REPAIR
                extra.pop(0)
            elif age == again:
                name, median, again = "fuel", REPEAT_REPAIR, np.inf
            else:
                shape, scale, median = SUBSYSTEMS[name]
                due[name] = age + scale * rng.weibull(shape)
            if name == "fuel" and rng.random() < REPEAT_CHANCE:
                again = age + rng.uniform(*REPEAT_AFTER)
            repair = median * rng.lognormal(0, REPAIR_SIGMA)
            yield now, now + repair, "U1", "", name
            now += repair
        served += max(stop - now, 0)
        now = max(now, stop) + length
        if kind:
            yield now - length, now, kind, "", cause
    for start in rng.uniform(0, HOURS - 200, 3):
        yield start, start + rng.uniform(20, 120), "D1", 20, "air inlet"


def simulate(seed=10):
    """Return the log as the text of a CSV file."""
    rng = np.random.default_rng(seed)
    rows = [(unit, *row) for i, unit in enumerate(UNITS) for row in unit_rows(i, rng)]
    log = pd.DataFrame(
        rows, columns=["unit", "start", "end", "kind", "derate_percent", "subsystem"]
    )
    turn = log.groupby("subsystem").cumcount()
    codes = [CODES.get(name, ("",)) for name in log["subsystem"]]
    log["cause_code"] = [own[i % len(own)] for own, i in zip(codes, turn, strict=True)]
    log["capacity_mw"] = log["unit"].map(dict(zip(UNITS, CAPACITY, strict=True)))
    for side in ("start", "end"):
        times = START + pd.to_timedelta(log[side].clip(upper=HOURS), unit="h")
        log[side] = times.dt.round("5min").dt.strftime("%Y-%m-%d %H:%M")
    return log.sort_values(["start", "unit"]).to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    Path(__file__).with_name("simulated_outages.csv").write_bytes(simulate().encode())
