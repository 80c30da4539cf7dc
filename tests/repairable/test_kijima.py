import contextlib

import numpy as np
import pytest
from scipy import optimize, special, stats

import reliability_kit as rk


def repaired(age, gap, q, kind):
    return age + q * gap if kind == 1 else q * (age + gap)


def simulate(rng, n, beta, q, kind):
    age, gaps = 0.0, []
    for draw in rng.exponential(size=n):
        gaps.append((age**beta + draw) ** (1 / beta) - age)
        age = repaired(age, gaps[-1], q, kind)
    return 100 * np.cumsum(gaps)


def log_likelihood(history, beta, lam, q, kind):
    total = 0.0
    for unit, ages in history.ages.items():
        age = 0.0
        for gap in history.gaps(unit):
            total += np.log(lam * beta * (age + gap) ** (beta - 1))
            total -= lam * ((age + gap) ** beta - age**beta)
            age = repaired(age, gap, q, kind)
        total -= lam * ((age + history.end[unit] - max(ages, default=0)) ** beta - age**beta)
    return total


@pytest.mark.parametrize(
    ("q", "beta", "lam", "height"),
    [
        (0, 1.339347, 0.00038967, -67.337122),
        (0.5, 0.861152, 0.00878623, -67.827989),
        (1, 0.824511, 0.01263453, -67.719181),
    ],
)
def test_gdc_fits_match_an_independent_recomputation(gdc, q, beta, lam, height):
    fit = rk.fit_kijima(gdc, q=q)
    assert (fit.beta, fit.log_likelihood) == pytest.approx((beta, height), abs=1e-6)
    assert fit.lam == pytest.approx(lam, abs=1e-8)


def test_the_papers_beta_lies_on_the_flat_top_of_the_likelihood(gdc):
    lam = 10 / (np.append(gdc.gaps(), 81) ** 1.339436).sum()
    assert lam == pytest.approx(0.000389, abs=1e-6)
    assert log_likelihood(gdc, 1.339436, lam, 0, 1) == pytest.approx(-67.337122, abs=5e-7)


@pytest.mark.parametrize("kind", [1, 2])
def test_gdc_data_cannot_tell(gdc, kind):
    fit = rk.fit_kijima(gdc, kind)
    assert (fit.q, *fit.interval("q")) == (0, 0, 1)
    assert fit.repair_summary().startswith("These data cannot tell")


@pytest.mark.parametrize("kind", [1, 2])
def test_fleet_likelihood_matches_a_plain_loop(rng, kind):
    ages = {i: simulate(rng, n, 2, 0.4, kind) for i, n in enumerate([9, 0, 20, 1])}
    history = rk.FailureHistory(ages, end={0: ages[0][-1] + 30, 1: 70, 3: 500})
    fit = rk.fit_kijima(history, kind, 0.37)
    assert fit.log_likelihood == pytest.approx(
        log_likelihood(history, fit.beta, fit.lam, 0.37, kind)
    )


@pytest.mark.parametrize("kind", [1, 2])
def test_the_peak_is_the_highest_on_a_dense_grid(rng, kind):
    near = np.geomspace(1e-8, 0.5, 40)
    for _ in range(5):
        ages = simulate(rng, rng.integers(8, 60), rng.choice([0.5, 1, 2]), rng.random() ** 3, kind)
        history = rk.FailureHistory(ages)
        heights = [rk.fit_kijima(history, kind, q).log_likelihood for q in [0, *near, *1 - near, 1]]
        assert rk.fit_kijima(history, kind).log_likelihood >= max(heights) - 1e-6


@pytest.mark.parametrize("kind", [1, 2])
def test_a_large_fleet_gives_back_its_parameters(rng, kind):
    history = rk.FailureHistory({i: simulate(rng, 30, 2.5, 0.3, kind) for i in range(50)})
    fit = rk.fit_kijima(history, kind)
    for name, truth in {"q": 0.3, "beta": 2.5, "lam": 100**-2.5}.items():
        assert truth in fit.interval(name, 0.99)
    # One end lies on the cut; the adjusted likelihood takes the other a little further.
    heights = [rk.fit_kijima(history, kind, q).log_likelihood for q in fit.interval("q")]
    assert max(heights) == pytest.approx(fit.likelihood_cut(), abs=0.01)
    assert "but not all the way to new" in fit.repair_summary()
    assert rk.compare_repair_models(history).preferred == f"kijima_{kind}"


def test_the_lower_bound_for_beta_is_where_scipys_adjusted_profile_has_dropped(rng):
    history = rk.FailureHistory(simulate(rng, 15, 3, 0.3, 2))
    fit = rk.fit_kijima(history, 2)

    def loss(log_scale, logit, beta):
        height = log_likelihood(history, beta, np.exp(-beta * log_scale), special.expit(logit), 2)
        return np.log(beta**2 + 0.25) - height

    start, lower = [np.log(fit.scale), -1], fit.interval("beta").lower
    peak = optimize.minimize(lambda x: loss(*x), [*start, fit.beta], method="Nelder-Mead").fun
    edge = optimize.minimize(lambda x: loss(*x, lower), start, method="Nelder-Mead").fun
    assert 2 * (edge - peak) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.01)


@pytest.mark.parametrize("start", [0, 20], ids=["from new", "in service"])
def test_ten_minimal_repairs_seldom_pass_for_good_ones(start):
    # One end of a 90% interval should miss 5% of the time; the plain likelihood misses 30%.
    rng, missed = np.random.default_rng(4), []
    while len(missed) < 80:
        ages = simulate(rng, 10, 2, 1, 2)
        with contextlib.suppress(rk.DataError):
            fit = rk.fit_kijima(rk.FailureHistory(ages[ages > start], start=start), 2)
            missed.append(fit.interval("q").upper < 1)
    assert sum(missed) <= stats.binom(80, 0.05).ppf(0.999)


def test_bounds_for_beta_lie_on_the_cut(gdc):
    fit = rk.fit_kijima(gdc, q=0.5)
    for beta in fit.interval("beta"):
        found = optimize.minimize_scalar(
            lambda x, b=beta: -log_likelihood(gdc, b, np.exp(x), 0.5, 1), bounds=(-20, 2)
        )
        assert -found.fun == pytest.approx(fit.likelihood_cut(), abs=1e-4)


@pytest.mark.parametrize("kind", [1, 2])
def test_minimal_repair_is_the_power_law_in_a_late_window_too(power_law_ages, kind):
    ages = {"A": power_law_ages(10, 2, 3000, 1000), "B": power_law_ages(10, 2, 3000)}
    history = rk.FailureHistory(ages, end=3000, start={"A": 1000})
    fit, power_law = rk.fit_kijima(history, kind, 1), rk.fit_power_law(history)
    assert (fit.beta, fit.log_likelihood) == pytest.approx(
        (power_law.beta, power_law.log_likelihood)
    )
    assert fit.virtual_ages == pytest.approx({"A": 3000, "B": 3000})


@pytest.mark.parametrize(
    ("q", "expected"),
    [(0, [9.95, 30.26, 60.75]), (0.5, [9.96, 26.04, 47.62]), (1, [10, 24.740, 43.812])],
)
def test_expected_failures_match_a_million_independent_histories(gdc, q, expected):
    found = rk.fit_kijima(gdc, q=q).expected_failures(3276 * np.array([1, 3, 6]))
    assert found == pytest.approx(expected, abs=0.07)


@pytest.mark.parametrize("kind", [1, 2])
def test_expected_failures_from_today_match_rejection_sampling(rng, kind):
    ages = simulate(rng, 12, 3, 0.4, kind)
    history = rk.FailureHistory(ages, end=ages[-1] + 15)
    fit, age = rk.fit_kijima(history, kind, 0.4), 0.0
    for gap in history.gaps():
        age = repaired(age, gap, 0.4, kind)
    life, virtual = stats.weibull_min(fit.beta, scale=fit.scale), np.full(60_000, age)
    gaps = []
    for _ in range(25):
        gaps.append(life.isf(life.sf(virtual) * rng.random(len(virtual))) - virtual)
        virtual = repaired(virtual, gaps[-1], 0.4, kind)
    times = np.cumsum(gaps, axis=0)[:, gaps[0] > 15]
    assert fit.virtual_ages["unit"] == pytest.approx(age + 15)
    assert fit.expected_failures(60, from_today=True) == pytest.approx(
        (times <= 75).sum(axis=0).mean(), rel=0.015
    )


def test_a_runaway_extrapolation_is_refused(rng):
    fit = rk.fit_kijima(rk.FailureHistory(simulate(rng, 30, 3, 0.5, 1)), q=0.5)
    with pytest.raises(rk.DataError, match="shorter time"):
        fit.expected_failures(1e6)


def test_tied_failures_count_once_and_say_so(gdc):
    tied = rk.FailureHistory([0, *gdc.ages["unit"], 990], end=3276)
    fit = rk.fit_kijima(tied)
    assert fit.beta == pytest.approx(rk.fit_kijima(gdc).beta)
    assert "leaves out 2 failures" in fit.notes[0]


def test_equal_gaps_have_no_estimate():
    with pytest.raises(rk.DataError, match="too regular"):
        rk.fit_kijima(rk.FailureHistory([10, 20, 30, 40, 50]))


def test_gdc_comparison_prefers_a_constant_rate(gdc):
    comparison = rk.compare_repair_models(gdc)
    aicc = comparison.table["aicc"]
    assert aicc["constant_rate"] == pytest.approx(2 * 67.917934 + 2 + 4 / 8)
    assert aicc["kijima_2"] == pytest.approx(2 * 67.337122 + 6 + 24 / 6)
    assert comparison.preferred == aicc.index[0] == "constant_rate"


def test_advice_follows_the_model(power_law_ages, renewal_ages):
    worn = rk.FailureHistory(power_law_ages(80, 3), end=1000)
    clustered = rk.FailureHistory(renewal_ages(0.5, 4), end=1000)
    assert "weigh an overhaul" in rk.compare_repair_models(worn).advice
    assert "soon after repairs" in rk.compare_repair_models(clustered).advice


def test_advice_to_overhaul_gives_way_to_the_rules_of_the_trend_test(power_law_ages):
    ages = power_law_ages(80, 3)
    worn, brief = (rk.FailureHistory(ages, end=1000, clock=c) for c in ("operating", "calendar"))
    assert "But" not in rk.compare_repair_models(worn).advice
    assert rk.trend_tests(brief).attrs["withheld"]  # 1,000 calendar hours are under 90 days
    assert "no trend can be told (on record for only 42" in rk.compare_repair_models(brief).advice
    ages = [293, 307, 337, 400, 487, 625, 656, 658, 692, 719, 763, 766, 857, 859, 895]
    weak = rk.FailureHistory(ages, end=1000)
    assert rk.trend_tests(weak).loc["robust_laplace", "p_value"] > 0.3
    assert "But the robust trend test does not" in rk.compare_repair_models(weak).advice


@pytest.mark.parametrize("kind", [1, 2])
@pytest.mark.parametrize("origin", [{"from_new": False}, {"start": 50}])
def test_a_unit_not_watched_from_new_counts_from_its_first_failure(kind, origin):
    ages = {"A": [60, 400, 900, 1250], "B": [200, 720, 1100], "C": []}
    history = rk.FailureHistory(ages, end=1400, **origin)
    # SciPy's fit to the gaps between failures, and the two that are still open.
    gaps = stats.CensoredData([340, 500, 350, 520, 380], right=[150, 300])
    shape, _, scale = stats.weibull_min.fit(gaps, 5, floc=0, scale=450)
    fit = rk.fit_kijima(history, kind, q=0)
    assert (fit.beta, fit.scale, fit.n_failures) == pytest.approx((shape, scale, 5), rel=1e-4)
    heights = rk.compare_repair_models(history).table["log_likelihood"]
    assert heights["renewal"] == pytest.approx(fit.log_likelihood)
    assert heights["constant_rate"] == pytest.approx(5 * np.log(5 / (1340 + 1200)) - 5)
    # The power law on the same failures: each unit is watched from its first.
    later = rk.FailureHistory({u: ages[u][1:] for u in "AB"}, 1400, {"A": 60, "B": 200})
    assert heights["power_law"] == pytest.approx(rk.fit_power_law(later).log_likelihood)


def test_first_failures_alone_tell_nothing_about_repairs():
    history = rk.FailureHistory({u: [100 * u] for u in range(1, 7)}, end=1000, from_new=False)
    with pytest.raises(rk.DataError, match=r"from one failure to the next.*commissioned"):
        rk.fit_kijima(history)
    table = rk.compare_repair_models(history).table
    assert set(table.index) == {"constant_rate", "power_law"}
    assert table.loc["power_law", "beta"] == pytest.approx(rk.fit_power_law(history).beta)
