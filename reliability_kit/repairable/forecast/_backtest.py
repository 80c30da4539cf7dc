"""Would the forecast have come true on this record?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ... import _checks
from ..._discrete import poisson_ppf
from ..._quantiles import tails
from ..._results import SIGNIFICANT, Result
from ..._words import as_set, percent, plural, span
from ...records import FailureHistory
from .._fleet_arrays import Array, flatten
from ._predict import forecast_failures


@dataclass(frozen=True, repr=False, eq=False)
class Backtest(Result):
    """A forecast made from the earlier part of each record, beside what then happened.

    `table` has a row a unit: `earlier` failures, `expected`, `lower`, `upper`, `observed`, `held`
    and `score`. The score is the range's width plus 2/(1 - level) times the distance by which
    the truth lies outside; lower is better (Gneiting and Raftery, 2007). `plain_held` and
    `plain_score` are those of a Poisson range about the unit's earlier rate.
    """

    table: pd.DataFrame
    level: float
    split: float

    @property
    def coverage(self) -> float:
        """The share of units whose range held the truth."""
        return float(self.table["held"].mean())

    @property
    def score(self) -> float:
        """The mean interval score."""
        return float(self.table["score"].mean())

    @property
    def summary(self) -> str:
        """The outcome in plain words."""
        rows, level = self.table, as_set(self.level)
        held = int(rows["held"].sum())
        opening = (
            f"As a test, the last {percent(1 - self.split, 0)} of the record was forecast from the "
            f"rest: {plural(round(rows['expected'].sum(), 1), 'failure')} expected, and "
            f"{rows['observed'].sum():,} occurred"
        )
        if len(rows) == 1:
            bounds = span(rows[["lower", "upper"]].iloc[0])
            return f"{opening}, {'inside' if held else 'outside'} the {level} range of {bounds}."
        text = (
            f"{opening}. The {level} ranges held for {held:,} of {len(rows):,} units "
            f"({percent(self.coverage, 0)}); plain Poisson ranges about each unit's past rate "
            f"held for {rows['plain_held'].sum():,}."
        )
        if special.bdtr(held, len(rows), self.level) < SIGNIFICANT:
            text += " That is too few to be chance, so take the forecast's ranges as too narrow."
        return text

    def _rows(self) -> Mapping[str, object]:
        return {"ranges that held": self.coverage, "score": self.score, "summary": self.summary}


def backtest_forecast(
    history: FailureHistory, *, split: float = 0.5, level: float = 0.9
) -> Backtest:
    """Forecast from the first `split` of each unit's window, and score it on the rest."""
    split, level = _checks.fraction("split", split), _checks.fraction("level", level)
    flat = flatten(history)
    cut = flat.start + split * flat.watched
    known = history.until(dict(zip(history.units, cut, strict=True)))
    table = forecast_failures(known, dict(zip(history.units, flat.end - cut, strict=True)), level)
    earlier = flatten(known).total()
    observed = flat.total() - earlier
    plain = poisson_ppf(np.c_[list(tails(level))], np.maximum(earlier * (1 - split) / split, 1e-12))
    table.insert(0, "earlier", earlier)
    table["observed"] = observed
    own = table["lower"].to_numpy(), table["upper"].to_numpy()
    table["held"], table["score"] = _judge(*own, observed, level)
    table["plain_held"], table["plain_score"] = _judge(plain[0], plain[1], observed, level)
    return Backtest(table, level, split)


def _judge(lower: Array, upper: Array, observed: Array, level: float) -> tuple[Array, Array]:
    miss = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return miss == 0, upper - lower + 2 / (1 - level) * miss
