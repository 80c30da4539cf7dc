"""Write the simulated duty of notebook 08: python simulate.py."""

from pathlib import Path

import numpy as np
import pandas as pd

MONTHS = pd.period_range("2022-01", "2025-12", freq="M")
# Hours and starts in an average month, how much the months vary, and the starting reliability.
UNITS = {
    "GT1": (640, 3, 0.08, 0.99),
    "GT2": (360, 19, 0.2, 0.995),
    "GT3": (330, 21, 0.2, 0.985),
    "GT4": (90, 27, 0.35, 0.95),
}
PER_HOUR, PER_START = 0.001, 0.02  # failures, so that a start is worth 20 hours


def unit(rng, name, hours, starts, spread, reliability):
    demand = rng.gamma(spread**-2, spread**2, (2, len(MONTHS)))
    fired = np.minimum(hours * demand[0], 24 * MONTHS.days_in_month).round().astype(int)
    liquid, peak = rng.binomial(fired, 0.08), rng.binomial(fired, 0.02)
    attempts = rng.poisson(starts * np.sqrt(demand[0] * demand[1]))
    actual = rng.binomial(attempts, reliability)
    failures = rng.poisson(PER_HOUR * fired + PER_START * actual)
    return pd.DataFrame(
        {
            "unit": name,
            "month": MONTHS,
            "fired hours": fired,
            "gas hours": fired - liquid - peak,
            "liquid hours": liquid,
            "peak hours": peak,
            "attempted starts": attempts,
            "actual starts": actual,
            "fast starts": rng.binomial(actual, 0.05),
            "trips": rng.binomial(failures, 0.5),
            "failures": failures,
        }
    )


def simulate(seed=0):
    """Return the text of the CSV file."""
    rng = np.random.default_rng(seed)
    duty = pd.concat(unit(rng, name, *own) for name, own in UNITS.items())
    return duty.to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    Path(__file__).with_name("simulated_duty.csv").write_bytes(simulate().encode())
