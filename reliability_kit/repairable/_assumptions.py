"""Checks of what the models assume: independent gaps, like units, no clusters."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from .._errors import DataError
from .._results import SignificanceTest, judged
from ..records import FailureHistory
from ._fleet_arrays import Array, Flat, flatten, require
from ._likelihood import Shapes, log_ages

_PARTS = 4


def dependence_test(history: FailureHistory) -> SignificanceTest:
    """Test whether a gap between failures says anything about the next one.

    The statistic is the sum of products of neighbouring gaps' ranks within each unit, standardised
    by its mean and variance over all orderings (Wald and Wolfowitz, 1943). It is positive when
    short gaps follow short ones, as they do in bad spells and under a trend.
    """
    flat = flatten(history)
    flat = flat.keep((flat.total() >= 4)[flat.unit])
    if not len(flat.ages):
        raise DataError("The test of dependence between gaps needs a unit with 4 failures or more.")
    n = np.maximum(flat.total(), 4)
    ranks = pd.Series(flat.gaps).groupby(flat.unit).rank().to_numpy()
    scores = (ranks / (n + 1)[flat.unit]) - 0.5
    s2, s4 = flat.total(scores**2), flat.total(scores**4)
    products = (scores * np.roll(scores, 1))[~flat.first].sum()
    variance = (((n * n - n + 1) * s2**2 / n - (n + 1) * s4) / (n * (n - 1))).sum()
    if variance <= 1e-12:
        raise DataError("The test of dependence between gaps needs gaps that are not all equal.")
    z = (products + (s2 / n).sum()) / np.sqrt(variance)
    pattern = "Short gaps follow short gaps" if z > 0 else "Short and long gaps alternate"
    return judged(
        "lag-1 rank correlation",
        z,
        2 * special.ndtr(-abs(z)),
        f"{pattern}, so the gaps are not independent draws from one distribution",
        "There is no clear sign that one gap between failures depends on the one before",
    )


def heterogeneity_test(history: FailureHistory) -> SignificanceTest:
    """Test whether the units' failure rates differ by more than chance.

    Pearson's statistic compares the units' counts with those of one power law for all, so that
    windows and ages are allowed for. Dividing by the dispersion of counts within the units keeps
    clusters from passing as differences, and makes it an F test.
    """
    flat = flatten(history)
    if len(flat.end) < 2:
        raise DataError("Comparing units needs two units or more.")
    require(len(flat.ages), 5, "Comparing units")
    even = flat.warped(_common_shape(flat))
    exposure = np.maximum(even.watched, 1e-300)
    counts, expected = flat.total(), len(flat.ages) * exposure / exposure.sum()
    between = ((counts - expected) ** 2 / expected).sum() / (len(counts) - 1)
    parts = even.binned(_PARTS)[counts > 0]
    within = (parts.var(axis=1, ddof=1) / parts.mean(axis=1)).mean()
    ratio = between / max(within, clustering(even))
    test = judged(
        "F test of counts between and within units",
        ratio,
        special.fdtrc(len(counts) - 1, len(parts) * (_PARTS - 1), ratio),
        "The units' failure rates differ by more than chance",
        "The units' failure rates differ no more than chance would explain",
    )
    note = "The test can miss modest differences."
    return replace(test, notes=(note,))


def clustering(flat: Flat) -> float:
    """Return the gaps' squared coefficient of variation if it is clearly above 1, and else 1.

    Each unit's gaps are taken about its own mean, by Greenwood's statistic.
    """
    tail = flat.end - flat.latest
    pieces = flat.total() + (tail > 0)
    squares = (flat.total(flat.gaps**2) + tail**2) / np.maximum(flat.watched, 1e-150) ** 2
    return greenwood_dispersion(squares, pieces)


def greenwood_dispersion(squares: Array, pieces: Array) -> float:
    """Pool Σx²/(Σx)² of stretches cut into `pieces`; its Poisson mean is 2/(pieces + 1)."""
    m = pieces[pieces > 1]
    excess = ((squares[pieces > 1] * (m + 1) - 2) * (m - 1)).sum()
    variance = (4 * (m - 1) ** 3 / ((m + 2) * (m + 3))).sum()
    return float(1 + excess / (m - 1).sum()) if excess > 2 * np.sqrt(variance) else 1.0


def _common_shape(flat: Flat) -> float:
    ages = flat.ages[flat.ages > 0]
    if not len(ages):
        return 1.0
    logs = log_ages(flat.end)[None], log_ages(flat.start)[None]
    beta, _ = Shapes.of(len(ages), np.log(ages).sum(keepdims=True), *logs).maximise()
    return float(np.clip(beta[0], 0.2, 5))
