import math

import numpy as np
import pytest
from scipy import optimize, stats

import reliability_kit as rk

CENSORED = rk.Lives([12, 25, 31, 47, 52, 70], [20, 60, 80, 80, 80])


@pytest.mark.parametrize("n", [3, 10, 100])
def test_exact_bounds_for_a_normal_are_the_t_chi_square_and_noncentral_t_ones(n):
    x = np.random.default_rng(0).normal(100, 10, n)
    fit, s, tails = rk.fit_life(x, "normal"), x.std(ddof=1), np.array([0.05, 0.95])
    t = stats.t.ppf(tails, n - 1)
    shifted = stats.nct.ppf(tails, n - 1, stats.norm.ppf(0.1) * n**0.5)
    sigma = s * np.sqrt((n - 1) / stats.chi2.isf(tails, n - 1))
    assert fit.interval("mu").method == "exact"
    assert [*fit.interval("mu")] == pytest.approx(x.mean() + t * s / n**0.5, rel=1e-5)
    assert [*fit.interval("sigma")] == pytest.approx(sigma, rel=1e-5)
    assert [*fit.quantile_interval(0.1)] == pytest.approx(x.mean() + shifted * s / n**0.5, rel=1e-5)


def test_exact_bounds_for_an_exponential_stopped_at_a_failure_are_the_chi_square_ones():
    fit = rk.fit_life(rk.Lives([10, 20, 50], [50, 50]), "exponential")
    expected = 2 * 180 / stats.chi2.isf([0.1, 0.9], 6)
    assert [*fit.interval("scale", 0.8)] == pytest.approx(expected, rel=1e-5)


def test_with_no_failures_the_lower_bound_is_where_seeing_none_has_a_chance_of_5_percent():
    fit = rk.fit_life(rk.Lives([], [300, 400]), shape=2)
    lower, upper = fit.interval("scale")
    assert stats.weibull_min(2, scale=lower).sf([300, 400]).prod() == pytest.approx(0.05, rel=1e-4)
    assert upper == math.inf
    assert fit.reliability_interval(100).upper == 1


def test_with_no_failures_only_the_time_under_watch_counts():
    fit = rk.fit_life(rk.Lives([], [500], suspension_entry=[300]), shape=2)
    assert fit.params["scale"] == pytest.approx(400)
    assert fit.interval("scale").lower == pytest.approx(400 / math.log(20) ** 0.5, rel=1e-4)


def test_plain_likelihood_ratio_bounds_sit_where_scipys_profile_has_dropped():
    fit = rk.fit_life(CENSORED)
    for b10 in fit.quantile_interval(0.1, method="likelihood_ratio"):

        def loss(shape, b10=b10):
            life = stats.weibull_min(shape, scale=b10 / (-math.log(0.9)) ** (1 / shape))
            return -life.logpdf(CENSORED.failures).sum() - life.logsf(CENSORED.suspensions).sum()

        best = optimize.minimize_scalar(loss, bounds=(0.2, 10), method="bounded").fun
        assert 2 * (fit.log_likelihood + best) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


def test_wald_bounds_of_a_complete_lognormal_have_the_textbook_errors():
    fit = rk.fit_life([3, 8, 9, 20, 41], "lognormal")
    mu, sigma = fit.params.values()
    reach = stats.norm.ppf([0.05, 0.95])
    assert [*fit.interval("mu", method="wald")] == pytest.approx(mu + reach * sigma / 5**0.5)
    assert [*fit.interval("sigma", method="wald")] == pytest.approx(sigma * np.exp(reach / 10**0.5))


def test_the_correction_brings_the_likelihood_ratio_to_the_exact_bounds():
    ages = stats.weibull_min(2).ppf((np.arange(15) + 0.5) / 15)
    exact = np.array([*rk.fit_life(ages).interval("shape")])
    nearly = rk.fit_life(rk.Lives(ages, [1e-6]))  # a suspension that says nothing
    corrected, plain = (nearly.interval("shape", method=m) for m in ("auto", "likelihood_ratio"))
    assert corrected.method == "corrected likelihood ratio"
    assert (abs([*corrected] - exact) < abs([*plain] - exact) / 3).all()


@pytest.mark.parametrize("lives", [CENSORED, CENSORED.failures])
@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "exponential"])
def test_bounds_on_reliability_and_on_ages_draw_the_same_band(lives, family):
    fit = rk.fit_life(lives, family)
    youngest, oldest = fit.quantile_interval(0.2)
    assert fit.reliability_interval(youngest).lower == pytest.approx(0.8, abs=1e-5)
    assert fit.reliability_interval(oldest).upper == pytest.approx(0.8, abs=1e-5)
    assert [*fit.reliability_interval(0)] == [1, 1]


def test_b10_bounds_hold_with_10_failures_among_40_time_censored_parts():
    generator, truth, runs = np.random.default_rng(0), stats.weibull_min(2), 300
    stop, b10, held = truth.ppf(0.25), truth.ppf(0.1), 0
    for ages in generator.weibull(2, (runs, 40)):
        lives = rk.Lives(ages[ages < stop], [stop], suspension_counts=[(ages >= stop).sum()])
        held += b10 in rk.fit_life(lives).quantile_interval(0.1)
    assert held / runs == pytest.approx(0.9, abs=2.6 * math.sqrt(0.09 / runs))


def test_an_unknown_threshold_widens_the_bounds_beyond_walds():
    fit = rk.fit_life(500 + stats.weibull_min(2.5, scale=300).rvs(40, random_state=2), "weibull3")
    assert fit.interval("shape").upper > fit.interval("shape", method="wald").upper
    assert fit.quantile(0.1) in fit.quantile_interval(0.1)


@pytest.mark.parametrize("n", [8, 30, 3000])
def test_the_lower_bound_on_an_exponentials_threshold_has_its_level(n):
    # n (first - threshold) over the unbiased scale is F on 2 and 2n - 2 degrees of freedom.
    ages = 500 + np.random.default_rng(n).exponential(100, n)
    lower = rk.fit_life(ages, "exponential2").interval("threshold").lower
    pivot = n * (ages.min() - lower) / ((ages - ages.min()).sum() / (n - 1))
    assert stats.f.sf(pivot, 2, 2 * n - 2) == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize(("method", "weight"), [("auto", 0.25), ("likelihood_ratio", 0)])
def test_bounds_on_a_threshold_sit_where_the_lognormals_closed_form_has_dropped(method, weight):
    ages = 500 + stats.lognorm(0.7, scale=300).ppf((np.arange(40) + 0.5) / 40)

    def loss(threshold):
        logs = np.log(ages - threshold)
        life = stats.lognorm(logs.std(), threshold, np.exp(logs.mean()))
        return -life.logpdf(ages).sum() - weight * life.logcdf(ages[0])

    best = optimize.minimize_scalar(loss, bounds=(300, ages[0] - 5), method="bounded").fun
    by_t = 40 * math.log1p(stats.t.ppf(0.95, 38) ** 2 / 38)
    for bound in rk.fit_life(ages, "lognormal3").interval("threshold", method=method):
        drop = by_t if weight else stats.chi2.ppf(0.9, 1)
        assert 2 * (loss(bound) - best) == pytest.approx(drop, abs=0.01)


def test_b10_bounds_hold_above_a_threshold():
    generator, truth, runs = np.random.default_rng(1), stats.expon(500, 100), 100
    fits = [rk.fit_life(ages, "exponential2") for ages in truth.rvs((runs, 15), generator)]
    too_high = sum(fit.quantile_interval(0.1).lower > truth.ppf(0.1) for fit in fits)
    assert too_high <= stats.binom(runs, 0.05).ppf(0.999)


def test_a_bound_that_the_data_do_not_set_is_open_and_says_so():
    # Inspections at two ages that find 2 and 3 of 5 failed fit a nearly flat line too.
    lives = rk.Lives(
        [], [10, 20], [(0, 10), (0, 20)], suspension_counts=[3, 2], interval_counts=[2, 3]
    )
    bounds = rk.fit_life(lives).quantile_interval(0.9)
    assert bounds.upper == math.inf
    assert "no limit" in bounds.notes[-1]


def test_bounds_of_a_rank_regression_come_from_the_likelihood():
    by_ranks, by_likelihood = (rk.fit_life(CENSORED, method=m) for m in ("rank_x", "mle"))
    assert by_ranks.interval("shape") == by_likelihood.interval("shape")
    assert by_ranks.log_likelihood < by_likelihood.log_likelihood


def test_two_failures_and_a_suspension_seldom_prove_a_shape_too_high():
    """The lower end of a 90% range should exceed the truth in 5% of samples."""
    rng, too_high = np.random.default_rng(0), []
    while len(too_high) < 100:
        lives, watched = rng.weibull(2, 3), rng.uniform(0, 2, 3)
        if (failed := lives < watched).sum() == 2:
            fit = rk.fit_life(rk.Lives(lives[failed], watched[~failed]))
            too_high.append(fit.interval("shape", 0.9).lower > 2)
    assert sum(too_high) <= stats.binom(100, 0.05).ppf(0.999)


def test_a_young_suspension_does_not_turn_two_failures_into_proof_of_wear_out():
    exact = rk.fit_life([5100, 7100]).interval("shape", 0.9)
    censored = rk.fit_life(rk.Lives([5100, 7100], [3200])).interval("shape", 0.9)
    assert exact.lower < censored.lower < 1
