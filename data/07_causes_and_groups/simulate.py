"""Simulate the lesson's combustion liners and outage log. No real plant is behind them.

Run `python simulate.py` in this folder to write both files again.
"""

from pathlib import Path

import numpy as np
import pandas as pd

LINERS = 150
# Cracking: Weibull, with this scale for a standard liner at 1,100 °C.
CRACK_SHAPE, CRACK_SCALE, COATING_FACTOR, FACTOR_PER_10_DEGREES = 4.0, 24_000, 1.5, 0.87
WELD_SHAPE, WELD_SCALE = 0.6, 400_000

START, END = pd.Timestamp("2020-01-01"), pd.Timestamp("2026-01-01")
FAILURES_A_YEAR = {"gas": 3.0, "dual fuel": 6.0}
UNIT_SPREAD = 0.25  # of the rates of like units, over their mean


def liners(rng):
    """The ceramic coating goes mostly to the hotter machines, which hides what it does."""
    ceramic = np.arange(LINERS) % 2 == 1
    heat = 5 * np.round(rng.normal(1100 + 30 * ceramic, 20) / 5)
    scale = CRACK_SCALE * COATING_FACTOR**ceramic * FACTOR_PER_10_DEGREES ** ((heat - 1100) / 10)
    ends = {
        "cracking": scale * rng.weibull(CRACK_SHAPE, LINERS),
        "weld defect": WELD_SCALE * rng.weibull(WELD_SHAPE, LINERS),
        "": rng.uniform(4000, 32_000, LINERS),  # the hours that it would have run by now
    }
    first = pd.DataFrame(ends)
    return pd.DataFrame(
        {
            "serial": [f"L{number:03}" for number in range(1, LINERS + 1)],
            "fired hours": (10 * np.ceil(first.min(axis=1) / 10)).astype(int),
            "status": np.where(first.idxmin(axis=1) == "", "in service", "failed"),
            "failure mode": first.idxmin(axis=1),
            "coating": np.where(ceramic, "ceramic", "bare"),
            "firing temperature (°C)": heat.astype(int),
        }
    )


def outages(rng):
    """Each unit fails at a steady rate of its own, so no modification has an effect."""
    rows, hours = [], (END - START) / pd.Timedelta(hours=1)
    for number in range(1, 9):
        fuel = "gas" if number <= 4 else "dual fuel"
        rate = FAILURES_A_YEAR[fuel] * rng.gamma(UNIT_SPREAD**-2, UNIT_SPREAD**2) / 8766
        now = rng.exponential(1 / rate)
        while now + (repair := 8 * rng.lognormal(0, 0.8)) < hours:
            rows.append((f"GT{number}", now, now + repair, "forced", fuel))
            now += repair + rng.exponential(1 / rate)
    log = pd.DataFrame(rows, columns=["unit", "start", "end", "kind", "fuel"])
    for side in ("start", "end"):
        times = START + pd.to_timedelta(log[side], unit="h")
        log[side] = times.dt.round("5min").dt.strftime("%Y-%m-%d %H:%M")
    return log.sort_values(["start", "unit"])


def simulate(seed=10):
    """Return the text of each CSV file by its name."""
    rng = np.random.default_rng(seed)
    tables = {"simulated_liners.csv": liners(rng), "simulated_outages.csv": outages(rng)}
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in simulate().items():
        Path(__file__).with_name(name).write_bytes(text.encode())
