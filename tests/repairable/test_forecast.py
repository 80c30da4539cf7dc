import numpy as np
import pytest
from scipy import stats

import reliability_kit as rk


def evenly(n, end=1000):
    return (np.arange(n) + 0.5) * end / n


def test_the_expected_count_of_a_steady_unit_is_its_average_and_half_a_failure():
    """Jeffreys's prior adds a half."""
    row = rk.forecast_failures(rk.FailureHistory(evenly(600), end=1000), 100).loc["unit"]
    assert row["expected"] == pytest.approx(60.05)


def test_years_of_steady_counts_narrow_the_range_toward_poissons():
    def width(years):
        history = rk.FailureHistory(
            {unit: evenly(50 * years, 8760 * years) for unit in range(20)}, end=8760 * years
        )
        row = rk.forecast_failures(history).iloc[0]
        return row["upper"] - row["lower"]

    assert np.ptp(stats.poisson.interval(0.9, 50)) <= width(8) < width(2) < width(1)


def test_recent_years_weigh_more():
    """The same counts in three years, in the opposite order: too little for a trend."""

    def expected(counts):
        ages = np.concatenate([8760 * year + evenly(n, 8760) for year, n in enumerate(counts)])
        return rk.failure_outlook(rk.FailureHistory(ages, end=3 * 8760)).expected

    # The weights are 1, 2/3 and 1/2, latest first.
    assert expected([9, 10, 11]) == pytest.approx((11 + 10 / 1.5 + 9 / 2 + 0.5) / (13 / 6))
    assert expected([11, 10, 9]) == pytest.approx((9 + 10 / 1.5 + 11 / 2 + 0.5) / (13 / 6))


def test_ranges_hold_when_the_rate_is_drawn_anew_each_year(rng):
    held = []
    for rates in 40 * rng.lognormal(0, 0.35, (300, 2)):
        before, after = rng.poisson(rates)
        row = rk.forecast_failures(rk.FailureHistory(rng.uniform(0, 8760, before), end=8760))
        held.append(row["lower"].iloc[0] <= after <= row["upper"].iloc[0])
    assert np.mean(held) >= 0.86


def test_no_failures_still_give_a_range_that_shrinks_with_the_record():
    short, long = (
        rk.forecast_failures(rk.FailureHistory([], end=t)).iloc[0] for t in (8760, 87_600)
    )
    assert short["lower"] == long["lower"] == 0
    assert 0 < long["expected"] < short["expected"] < 2
    assert long["upper"] < short["upper"] < 10


def test_a_burst_at_the_end_does_not_run_away():
    history = rk.FailureHistory([8700, 8720, 8750], end=8760)
    assert rk.forecast_failures(history).loc["unit", "expected"] < 4 * 3


def test_units_are_drawn_together_only_when_alike():
    def expected(counts):
        history = rk.FailureHistory({i: evenly(n) for i, n in enumerate(counts)}, end=1000)
        return rk.forecast_failures(history, 1000)["expected"]

    assert expected([9] + [4, 5, 6] * 10).iloc[0] < 6.5
    assert expected([9] + [1, 5, 40] * 10).iloc[0] > 8


def test_one_bad_year_is_drawn_toward_the_fleet_and_five_are_not():
    def expected(years):
        ages = {i: evenly(n * years, 8760 * years) for i, n in enumerate([60] + [1, 2, 3] * 10)}
        return rk.forecast_failures(rk.FailureHistory(ages, end=8760 * years))["expected"].iloc[0]

    assert 30 < expected(1) < 50 < expected(5) <= 60


def test_clusters_widen_the_range(rng):
    clustered = {i: np.repeat(rng.uniform(0, 1000, 6), 5) for i in range(10)}
    scattered = {i: rng.uniform(0, 1000, 30) for i in range(10)}
    wide, narrow = (
        rk.forecast_failures(rk.FailureHistory(x, end=1000), 1000) for x in (clustered, scattered)
    )
    # Fives multiply a variance of 30 by five. Drift, common to both, adds about 0.1 × 30².
    assert (wide["upper"] - wide["lower"]).median() > 1.3 * (
        narrow["upper"] - narrow["lower"]
    ).median()


def test_ranges_hold_for_a_unit_that_really_wears_out(power_law_ages):
    histories = [rk.FailureHistory(power_law_ages(30, 2, end=2000), end=2000) for _ in range(250)]
    assert np.mean([rk.backtest_forecast(history).coverage for history in histories]) >= 0.85


def test_a_fleets_clear_trend_is_followed_for_as_long_as_it_was_watched(power_law_ages):
    history = rk.FailureHistory({i: power_law_ages(100, 2) for i in range(30)}, end=1000)
    n = history.n_failures
    assert rk.failure_outlook(history, 1000).expected == pytest.approx(3 * n, rel=0.1)
    assert rk.failure_outlook(history, 3000).expected == pytest.approx((3 + 2 * 4) * n, rel=0.12)


def test_a_sharp_rise_late_in_life_is_seen(power_law_ages):
    history = rk.FailureHistory(9e4 + power_law_ages(200, 2), start=9e4, end=91_000)
    assert rk.failure_outlook(history, 100).expected == pytest.approx(200 * 0.21, rel=0.25)


def test_draws_agree_with_the_table(power_law_ages):
    history = rk.FailureHistory({i: power_law_ages(5 * i, 1.3) for i in range(6)}, end=1000)
    outlook = rk.failure_outlook(history, 700)
    table, draws = outlook.by_unit(), outlook.draws(40_000, seed=1)
    assert draws.mean().to_numpy() == pytest.approx(table["expected"].to_numpy(), rel=0.03)
    assert draws.quantile(0.95).to_numpy() == pytest.approx(table["upper"].to_numpy(), abs=1)
    assert draws.equals(outlook.draws(40_000, seed=1))


def test_the_total_of_like_units_carries_the_doubt_about_their_common_rate():
    history = rk.FailureHistory({i: evenly(6) for i in range(50)}, end=1000)
    # 300 failures seen and 300 to come are each uncertain by their root.
    assert rk.failure_outlook(history, 1000).draws().sum(axis=1).std() >= 0.95 * np.sqrt(600)


def test_each_unit_has_its_own_horizon():
    history = rk.FailureHistory({"A": evenly(50), "B": evenly(50), "C": evenly(50)}, end=1000)
    table = rk.forecast_failures(history, {"A": 100, "B": 200, "C": 0})
    assert table["expected"].tolist() == pytest.approx([5, 10, 0], rel=0.03)
    assert table.loc["C", "upper"] == 0
    with pytest.raises(rk.DataError, match="no hours for 'C'"):
        rk.forecast_failures(history, {"A": 100, "B": 200})


def test_counts_give_the_forecast_of_the_ages_behind_them(power_law_ages):
    ages, edges = power_law_ages(40, 2), np.linspace(0, 1000, 25)
    counts = rk.FailureCounts(edges, np.histogram(ages, edges)[0])
    exact = rk.failure_outlook(rk.FailureHistory(ages, end=1000), 200)
    assert rk.failure_outlook(counts, 200).expected == pytest.approx(exact.expected, rel=0.01)


def test_backtest_hides_the_later_part_and_scores_it():
    history = rk.FailureHistory([100, 300, *np.linspace(510, 990, 40)], end=1000)
    backtest = rk.backtest_forecast(history)
    row, blind = backtest.table.iloc[0], rk.forecast_failures(history.until(500), 500).iloc[0]
    assert (row["earlier"], row["observed"], row["upper"]) == (2, 40, blind["upper"])
    assert backtest.score == pytest.approx(row["upper"] - row["lower"] + 20 * (40 - row["upper"]))
    assert "outside the 90% range" in backtest.summary


def test_a_year_on_the_service_clock():
    service = rk.FailureHistory({"A": [], "B": []}, end={"A": 4380, "B": 17_000}, clock="service")
    calendar = rk.FailureHistory({"idle": [], "B": [], "A": []}, end=17_520, clock="calendar")
    assert rk.yearly_hours(service, calendar) == pytest.approx({"A": 2190, "B": 8500})
