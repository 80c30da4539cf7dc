"""The distribution of failures to come: for each unit, a negative binomial."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import _checks
from ..._discrete import nbinom_ppf
from ..._quantiles import central, tails
from ..._results import Interval, Result
from ..._words import listing
from .._fleet_arrays import Array


@dataclass(frozen=True, repr=False, eq=False)
class FailureOutlook(Result):
    """The distribution of each unit's count of failures over its horizon."""

    units: tuple[str, ...]
    notes: tuple[str, ...]
    _means: Array
    _excess: Array  # variance over mean, less 1
    _shared: float  # variance of a factor on all units' rates, which is part of that excess

    @property
    def expected(self) -> float:
        """The expected number of failures of all units together."""
        return float(self._means.sum())

    def by_unit(self, level: float = 0.9) -> pd.DataFrame:
        """Return a row a unit: `expected`, and the whole numbers `lower` and `upper`."""
        lower, upper = map(self._quantile, tails(level))
        table = pd.DataFrame(
            {"expected": self._means, "lower": lower, "upper": upper},
            index=pd.Index(self.units, name="unit"),
        )
        table.attrs["notes"] = self.notes
        return table

    def interval(self, level: float = 0.9, *, seed: int = 0) -> Interval:
        """Return the range of the count of all units together; a fleet's is simulated."""
        if len(self.units) == 1:
            lower, upper = (self._quantile(p)[0] for p in tails(level))
        else:
            runs = int(np.clip(400_000 // len(self.units), 4000, 20_000))
            totals = self.draws(runs, seed=seed).to_numpy().sum(axis=1)
            lower, upper = central(totals, level, drawn=True)
        return Interval(float(lower), float(upper), level, "posterior predictive")

    def draws(self, runs: int = 10_000, *, seed: int = 0) -> pd.DataFrame:
        """Return simulated counts, a row a run and a column a unit.

        A bad year is partly shared by all units, so a row's sum is a draw of the fleet's total.
        """
        runs = _checks.whole("runs", runs)
        rng = np.random.default_rng(_checks.whole("seed", seed, minimum=0))
        shared = self._shared
        own = np.maximum(
            (self._excess / np.maximum(self._means, 1e-12) - shared) / (1 + shared), 1e-9
        )
        year = rng.gamma(1 / shared, shared, (runs, 1))
        counts = rng.poisson(self._means * year * rng.gamma(1 / own, own, (runs, len(own))))
        return pd.DataFrame(counts, columns=pd.Index(self.units, name="unit"))

    def _quantile(self, probability: float) -> Array:
        size = np.maximum(self._means, 1e-12) / self._excess
        return np.asarray(nbinom_ppf(probability, size, 1 / (1 + self._excess)), dtype=int)

    def _rows(self) -> Mapping[str, object]:
        return {"units": listing(self.units), "expected": self.expected, "range": self.interval()}
