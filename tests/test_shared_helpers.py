"""The helpers that every folder shares: array checks, ranges of draws, exports and laws."""

from importlib import import_module

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliability_kit as rk
from reliability_kit import plots
from reliability_kit._quantiles import central

LIFE = stats.weibull_min(2, scale=100)
TAKING_HOURS = {
    "life": lambda t: rk.fit_life([35, 44, 92, 114]).reliability(t),
    "remaining life": lambda t: rk.remaining_life(LIFE, 10).reliability(t),
    "spares": lambda t: rk.spares_needed(LIFE, 50, ages=t),
    "power law": lambda t: rk.fit_power_law(rk.FailureHistory([5, 9, 20], end=30)).intensity(t),
    "availability": lambda t: rk.point_availability(LIFE, 5, t),
}


def test_results_and_figures_do_not_round_a_level_or_a_limit():
    history = rk.FailureHistory(np.arange(100, 3000, 100), end=3000)
    signal = pd.Series(np.arange(20.0) + np.tile([0, 0.5], 10))
    assert "97.5% range" in rk.backtest_forecast(history, level=0.975).summary
    assert "97.5% range" in rk.time_to_limit(signal, 30, level=0.975).sentence
    ax = plots.life_reliability(rk.fit_life([35, 44, 92, 114]), unreliability=0.025)
    assert "2.5% failed" in ax.get_legend_handles_labels()[1]
    plt.close(ax.figure)


@pytest.mark.parametrize("call", TAKING_HOURS.values(), ids=TAKING_HOURS)
@pytest.mark.parametrize(
    ("hours", "words"),
    [
        ([5, -1, 7], r"0 or more, not -1 \(value 2 of 3\)"),
        ([5, np.nan], "not nan"),
        (["five"], "numbers only"),
        (pd.to_timedelta([5, 7], "h"), "timedelta64"),
    ],
)
def test_bad_hours_are_refused_in_one_wording(call, hours, words):
    with pytest.raises(rk.DataError, match=words):
        call(hours)


def test_no_part_lasts_for_ever():
    assert TAKING_HOURS["life"](np.inf) == 0


def test_a_range_of_smooth_draws_is_interpolated_for_each_column():
    """Of 0, 1, ..., 10, the quantile p is 10 p."""
    lower, upper = central(np.outer(np.arange(11), [1, 2]), 0.9)
    assert [*lower, *upper] == pytest.approx([0.5, 1, 9.5, 19])


def test_a_range_of_drawn_values_keeps_counts_whole_and_allows_infinity():
    assert central(np.arange(11), 0.9, drawn=True) == (0, 10)
    assert central([1, 2, np.inf, np.inf], 0.4, drawn=True) == (2, np.inf)


def test_the_folders_export_what_the_package_does():
    folders = ["records", "life", "repairable", "multistate", "availability", "duty", "decisions"]
    names = {name for part in folders for name in import_module(f"reliability_kit.{part}").__all__}
    assert names == set(rk.__all__) - {"DataError", "Interval", "plots"}


@pytest.mark.parametrize(
    "life",
    [
        stats.weibull_min(2, loc=20, scale=300),
        stats.lognorm(1, scale=50),
        stats.fisk(2, scale=300),
        stats.norm(100, 20),
        stats.truncnorm(-1, np.inf, loc=100, scale=100),
    ],
    ids=lambda life: life.dist.name,
)
def test_a_block_and_a_part_both_follow_scipys_distribution(life):
    block, ages = rk.Block("A", life, 1), [0, 10, 100, 400]
    assert block.mttf == pytest.approx(life.mean())
    assert block.reliability(ages) == pytest.approx(life.sf(ages))
    assert block._laws.life.isf(0.3) == pytest.approx(life.isf(0.3))
    assert rk.remaining_life(life, 0).reliability(ages) == pytest.approx(life.sf(ages), rel=1e-6)
