"""Any record gets finite numbers or a reason; any unit name gets drawn."""

import runpy
from contextlib import suppress
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import reliability_kit as rk
from reliability_kit import plots


@st.composite
def histories(draw):
    """Small fleets with ties, zero gaps, idle units and late starts, on any scale."""
    scale, start = draw(st.sampled_from([1e-3, 1, 1e4])), draw(st.sampled_from([0, 0, 7, 5000]))
    steps = st.lists(st.sampled_from([0, 0.001, 1, 1, 2, 5, 40]), max_size=9)
    ages, ends = {}, {}
    for unit in range(draw(st.integers(1, 4))):
        gaps, tail = draw(steps), draw(st.sampled_from([None, 0.001, 3, 500]))
        ages[unit] = scale * (start + np.cumsum(gaps))
        if tail or not sum(gaps):
            ends[unit] = scale * (start + sum(gaps) + (tail or 1))
    return rk.FailureHistory(ages, ends, scale * start)


def power_law(history):
    fit = rk.fit_power_law(history)
    bounds = [*fit.interval("beta"), *fit.interval("mtbf"), *fit.interval("lam")]
    yield [fit.beta, fit.lam, fit.mtbf(), *bounds, *fit.reliability_interval(fit.age / 10)]
    yield fit.goodness_of_fit().p_value


def kijima(history):
    fit = rk.fit_kijima(history, 1 + history.n_failures % 2)
    yield [fit.beta, fit.scale, *fit.interval("q"), *fit.interval("beta"), *fit.interval("lam")]
    yield fit.expected_failures(history.exposure / 9, from_today=True, unit="0", runs=100)


def forecast(history):
    outlook = rk.failure_outlook(history, history.exposure)
    yield outlook.by_unit()
    yield outlook.draws(10)


METHODS = [
    power_law,
    kijima,
    forecast,
    lambda h: [rk.trend_tests(h)[["statistic", "p_value"]]],
    lambda h: [rk.screen_trends(h).drop(columns=["trend", "reason"])],
    lambda h: [rk.mean_cumulative_function(h)],
    lambda h: [rk.compare_repair_models(h).table],
    lambda h: [rk.dependence_test(h).p_value],
    lambda h: [rk.heterogeneity_test(h).p_value],
    lambda h: [rk.fit_rate_change(h).p_value],
    lambda h: [rk.fit_rate_change(h, (h.start["0"] + h.end["0"]) / 2).p_value],
]


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(histories())
def test_every_method_gives_finite_numbers_or_a_reason(history):
    for method in METHODS:
        with suppress(rk.DataError):
            for numbers in method(history):
                assert np.isfinite(np.asarray(numbers, dtype=float)).all()


def test_unit_names_stay_text_in_figures(power_law_ages):
    history = rk.FailureHistory({"cost $5_$": power_law_ages(20), "_x": []}, end=1000)
    figures = [
        plots.failure_events(history),
        plots.failure_forecast(rk.forecast_failures(history)),
        plots.forecast_backtest(rk.backtest_forecast(history)),
    ]
    for ax in figures:
        ax.figure.canvas.draw()
        assert r"cost \$5_\$" in [label.get_text() for label in ax.get_yticklabels()]
        plt.close(ax.figure)


def test_the_simulated_log_is_what_its_script_gives():
    folder = Path(__file__).parents[2] / "data" / "01_petrobras_nhpp"
    simulated = runpy.run_path(str(folder / "simulate.py"))["simulate"]()
    pd.testing.assert_frame_equal(simulated, pd.read_csv(folder / "simulated_failures.csv"))
