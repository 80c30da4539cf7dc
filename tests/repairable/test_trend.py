from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import reliability_kit as rk


def statistic(history, test):
    return rk.trend_tests(history).loc[test, "statistic"]


def test_three_failures_by_hand():
    history = rk.FailureHistory([70, 80, 90], end=100)
    assert statistic(history, "laplace") == pytest.approx(1.8)
    assert statistic(history, "mil_hdbk_189") == pytest.approx(-2 * np.log(0.7 * 0.8 * 0.9))
    # Cut at 90 h: U = 30 / (90 / sqrt(24)), and the gaps 70, 10, 10 have a CV of sqrt(1200) / 30.
    assert statistic(history, "lewis_robinson") == pytest.approx(np.sqrt(2))
    assert set(rk.trend_tests(history)["direction"]) == {"worsening"}


def test_a_closing_failure_only_marks_the_end():
    closed, timed = rk.FailureHistory([70, 80, 90, 100]), rk.FailureHistory([70, 80, 90], end=100)
    for test in ("laplace", "mil_hdbk_189"):
        assert statistic(closed, test) == pytest.approx(statistic(timed, test))


def test_a_late_window_and_an_idle_unit_change_nothing(nist):
    moved = rk.FailureHistory({"A": nist.ages["unit"] + 9e4, "B": []}, end=91_500, start=9e4)
    assert rk.trend_tests(moved)["statistic"].tolist() == pytest.approx(
        rk.trend_tests(nist)["statistic"].tolist(), rel=1e-4
    )


def test_robust_test_is_laplaces_when_gaps_are_regular():
    history = rk.FailureHistory([30, 55, 75, 90, 100, 108], end=110)
    assert statistic(history, "robust_laplace") == pytest.approx(
        statistic(history, "laplace"), 1e-4
    )


def test_late_clusters_alarm_laplace_alone():
    ages = [800, 801, 2900, 5200, 5203, 6900, 6901, 6904, 8000, 8001, 8003, 8500, 8502, 8505]
    tests = rk.trend_tests(rk.FailureHistory(ages, end=8760))["p_value"]
    assert tests["laplace"] < 0.05 < tests["robust_laplace"]


def test_a_test_that_cannot_be_made_is_left_out_with_its_reason():
    tests = rk.trend_tests(rk.FailureHistory([0, 40, 90], end=100))
    assert "mil_hdbk_189" not in tests.index
    assert "start of the window" in tests.attrs["notes"][-1]


@pytest.mark.parametrize(("shape", "scale"), [(1, 40), (0.58, 25), (0.44, 15)])
def test_screen_seldom_names_a_unit_without_a_trend(renewal_ages, shape, scale):
    fleets = [{i: renewal_ages(shape, scale) for i in range(30)} for _ in range(60)]
    screens = [rk.screen_trends(rk.FailureHistory(fleet, end=1000)) for fleet in fleets]
    assert np.mean([(screen["trend"] == "worsening").any() for screen in screens]) <= 0.1


def test_screen_finds_the_units_that_change(power_law_ages):
    screens = []
    for _ in range(30):
        ages = {f"steady {i}": power_law_ages(20) for i in range(27)}
        ages |= {"worn": power_law_ages(40, 3), "settling": power_law_ages(80, 0.4), "idle": []}
        screens.append(rk.screen_trends(rk.FailureHistory(ages, end=1000))["trend"])
    worn, settling, idle = np.array(screens)[:, -3:].T
    assert np.mean(worn == "worsening") >= 0.85
    assert np.mean(settling == "improving") >= 0.85
    assert set(idle) == {"too few failures"}


def test_dependence_statistic_is_standardised_over_all_orderings():
    orders = permutations([1, 2, 2, 7, 11])
    z = [rk.dependence_test(rk.FailureHistory(np.cumsum(gaps))).statistic for gaps in orders]
    assert (np.mean(z), np.std(z)) == pytest.approx((0, 1), abs=1e-9)


def test_bad_spells_show_as_dependence(rng):
    gaps = np.tile(np.repeat([1, 50], 10), 3) * rng.uniform(0.5, 1.5, 60)
    test = rk.dependence_test(rk.FailureHistory(np.cumsum(gaps)))
    assert test.p_value < 0.001
    assert test.summary.startswith("Short gaps follow short gaps")


def test_units_differ_by_rate_and_not_by_age(power_law_ages):
    unlike = {i: power_law_ages(n) for i, n in enumerate([5, 10, 40, 60])}
    assert rk.heterogeneity_test(rk.FailureHistory(unlike, end=1000)).p_value < 0.001
    ends = {i: 500 * (i + 1) for i in range(4)}
    alike = {i: power_law_ages(20, 2, end) for i, end in ends.items()}
    assert rk.heterogeneity_test(rk.FailureHistory(alike, end=ends)).p_value > 0.05


def test_mcf_matches_the_textbook_sums_with_ties_and_late_entry(rng):
    start, end = rng.integers(0, 20, 8), rng.integers(25, 50, 8)
    ages = [rng.integers(s + 1, e + 1, rng.poisson(4)) for s, e in zip(start, end, strict=True)]
    mcf = rk.mean_cumulative_function(
        rk.FailureHistory(*(dict(enumerate(x)) for x in (ages, end, start)))
    )
    t = mcf.index.to_numpy()
    watched = (start[:, None] < t) & (t <= end[:, None])
    failed = np.array([(each[:, None] == t).sum(axis=0) for each in ages])
    step = failed.sum(axis=0) / watched.sum(axis=0)
    residuals = np.cumsum(watched * (failed - step) / watched.sum(axis=0), axis=1)
    assert mcf["mcf"].to_numpy() == pytest.approx(np.cumsum(step))
    assert mcf["standard_error"].to_numpy() == pytest.approx(np.sqrt((residuals**2).sum(axis=0)))


def test_a_unit_is_not_at_risk_at_the_age_it_enters():
    # R's survfit: C is watched over (1000, 4000], so one of two units fails at 1,000.
    ages = {"A": [1000, 3000], "B": [2000], "C": [1500, 2500]}
    mcf = rk.mean_cumulative_function(rk.FailureHistory(ages, end=4000, start={"C": 1000}))
    lives = rk.Lives([1000, 2000, 1500], failure_entry=[0, 0, 1000])
    assert mcf["at_risk"].tolist() == [2, 3, 3, 3, 3]
    assert mcf["mcf"].iloc[0] == 0.5
    assert rk.kaplan_meier(lives)["at_risk"].tolist() == [2, 2, 1]


def test_a_failure_at_the_very_start_is_shared_by_the_units_that_start_then():
    history = rk.FailureHistory({"A": [0, 30], "B": [20], "C": []}, end=40)
    assert rk.mean_cumulative_function(history)["mcf"].tolist() == pytest.approx([1 / 3, 2 / 3, 1])


def test_mcf_of_one_unit_has_garwoods_poisson_bounds(nist):
    last = rk.mean_cumulative_function(nist).iloc[-1]
    assert [last["lower"], last["upper"]] == pytest.approx(
        stats.chi2.ppf([0.05, 0.95], [20, 22]) / 2
    )


def test_change_at_a_known_age_is_a_binomial_split():
    ages = [100, 190, 300, 420, 500, 640, 750, 900, 2500]
    change = rk.fit_rate_change(rk.FailureHistory(ages, end=4000), 1000)
    assert change.rates == pytest.approx((8 / 1000, 1 / 3000))
    assert change.p_value == pytest.approx(
        2 * stats.binom.sf(8, 9, 0.25) + stats.binom.pmf(8, 9, 0.25)
    )
    share = np.array(stats.binomtest(1, 9).proportion_ci(0.9))
    assert tuple(change.ratio_interval()) == pytest.approx(share / (1 - share) / 3)


def test_search_finds_a_real_step(power_law_ages):
    ages = np.r_[power_law_ages(200, end=400), power_law_ages(30, start=400)]
    change = rk.fit_rate_change(rk.FailureHistory(ages, end=1000))
    assert change.age == pytest.approx(400, abs=40)
    assert change.p_value < 0.01
    with pytest.raises(rk.DataError, match="no fair bounds"):
        change.ratio_interval()


def test_search_pays_for_looking(power_law_ages):
    searched, naive = [], []
    for _ in range(60):
        history = rk.FailureHistory(power_law_ages(20), end=1000)
        change = rk.fit_rate_change(history)
        searched.append(change.p_value < 0.05)
        naive.append(rk.fit_rate_change(history, change.age).p_value < 0.05)
    assert np.mean(searched) <= 0.1 < np.mean(naive)


def test_change_outside_the_record_is_refused(nist):
    with pytest.raises(rk.DataError, match="inside the record, which runs from 0 to 1500"):
        rk.fit_rate_change(nist, 2000)
