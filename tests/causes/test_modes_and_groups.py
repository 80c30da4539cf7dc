import numpy as np
import pytest
from scipy import integrate, optimize, stats
from statsmodels.duration.survfunc import survdiff

import reliability_kit as rk
from reliability_kit import plots
from reliability_kit.life._future import _count_cdf

EARLY, WORN, RUNNING = [3, 20, 45, 160, 240], [210, 260, 280, 300, 330, 350], [100, 320, 340]


@pytest.fixture(scope="module")
def modes():
    return rk.fit_modes(rk.Lives(EARLY + WORN, RUNNING, modes=["dirt"] * 5 + ["wear"] * 6))


def test_each_mode_sees_the_others_as_suspensions(modes):
    censored = stats.CensoredData(WORN, right=EARLY + RUNNING)
    shape, _, scale = stats.weibull_min.fit(censored, 5, floc=0, scale=300)
    assert list(modes.fits["wear"].params.values()) == pytest.approx([shape, scale], rel=1e-4)


def test_the_whole_part_against_quadrature(modes):
    dirt, wear = (modes.fits[name].distribution for name in ("dirt", "wear"))

    def served(age):
        return integrate.quad(lambda t: dirt.sf(t) * wear.sf(t), 0, age)[0]

    assert modes.mean == pytest.approx(served(1000))
    assert modes.reliability([0, modes.quantile(0.3), np.inf]) == pytest.approx([1, 0.7, 0])
    best = optimize.minimize_scalar(
        lambda t: (6 - 5 * dirt.sf(t) * wear.sf(t)) / served(t), (100, 300)
    )
    plan = rk.optimal_replacement(modes, 1, 6)
    assert (plan.age, plan.cost_rate) == pytest.approx((best.x, best.fun), rel=1e-4)
    assert plan.age in plan.age_interval()
    gains = modes.gains(0.1)
    assert gains.loc["dirt", ["age", "mean"]].tolist() == pytest.approx(
        [wear.ppf(0.1), wear.mean()]
    )
    assert (gains["lower"] >= 1).all()
    leading = modes.leading()
    crossing = optimize.brentq(
        lambda t: dirt.pdf(t) / dirt.sf(t) - wear.pdf(t) / wear.sf(t), 9, 350
    )
    assert leading["mode"].tolist() == ["dirt", "wear"]
    assert leading["start"][1] == pytest.approx(crossing, rel=0.005)


def test_rare_modes_are_joined_and_get_a_constant_rate():
    found = rk.fit_modes(rk.Lives([*WORN, 50, 70], modes=[*["wear"] * 6, "leak", None]))
    assert found.fits["the rest"].params == pytest.approx({"scale": (sum(WORN) + 120) / 2})
    kinds = {getattr(note, "kind", "") for note in found.notes}
    assert kinds >= {"assumed shape", "no mode"}
    assert "independent" in found.notes[-1]
    assert rk.spares_needed(found, 300, positions=3).stock >= 3
    assert rk.remaining_life(found, 0).mean == pytest.approx(found.mean, rel=1e-4)
    assert len(plots.probability_by_group(found).get_legend().get_texts()) == 2


def test_modes_that_cannot_be_fitted_get_a_reason():
    with pytest.raises(rk.DataError, match="two or more failure modes"):
        rk.fit_modes(rk.Lives(WORN))
    with pytest.raises(rk.DataError, match="None of the 3 modes has the 3 failures"):
        rk.fit_modes(rk.Lives(WORN, modes=list("aabbcc")))


def test_log_rank_is_that_of_statsmodels_with_ties_counts_and_late_entry():
    rng = np.random.default_rng(1)
    age, count = rng.integers(2, 15, 45).astype(float), rng.integers(1, 4, 45)
    failed, group = rng.random(45) < 0.7, np.arange(45) % 3
    entry = (np.floor(age * rng.random(45)) + 0.5) * (rng.random(45) < 0.3)

    def lives(own):
        f, s = own & failed, own & ~failed
        counts = {"failure_counts": count[f], "suspension_counts": count[s]}
        return rk.Lives(age[f], age[s], failure_entry=entry[f], suspension_entry=entry[s], **counts)

    test = rk.compare_lives({name: lives(group == name) for name in range(3)}).log_rank
    *columns, entered = (np.repeat(each, count) for each in (age, failed, group, entry))
    assert (test.statistic, test.p_value) == pytest.approx(survdiff(*columns, entry=entered))


def test_lognormal_groups_give_students_t_and_the_analysis_of_variance():
    logs = np.random.default_rng(2).normal([[5], [5.5], [5.2]], 0.4, (3, 7))
    found = rk.compare_lives({"a": np.exp(logs[0]), "b": np.exp(logs[1])}, "lognormal")
    test = stats.ttest_ind(logs[1], logs[0])
    assert list(found.ratio_interval(0.9)) == pytest.approx(
        np.exp(test.confidence_interval(0.9)), 1e-5
    )
    three = rk.compare_lives(dict(zip("abc", np.exp(logs), strict=True)), "lognormal")
    assert three.p_value == pytest.approx(stats.f_oneway(*logs).pvalue)
    assert three.shape_test.p_value == pytest.approx(stats.bartlett(*logs).pvalue, abs=0.01)
    assert three.ratios["c"] == pytest.approx(np.exp(logs[2].mean() - logs[0].mean()))
    assert three.ratios["c"] in three.ratio_interval(0.5, "c")


def test_thin_groups_are_named():
    with pytest.raises(rk.DataError, match=r"No part has failed in 'new' \(3 parts\)"):
        rk.compare_lives({"old": WORN, "new": rk.Lives(suspensions=RUNNING)})
    with pytest.raises(rk.DataError, match="at least 4 failures, and there are 3"):
        rk.compare_lives({"old": [1, 2], "new": [3]})
    with pytest.raises(rk.DataError, match="different units"):
        rk.compare_lives({"old": WORN, "new": rk.Lives(EARLY, time_unit="starts")})
    groups = {"old": WORN, "one": rk.Lives(intervals=[(300, 400)]), "new": rk.Lives([], RUNNING)}
    found = rk.compare_lives(groups)
    assert (list(found.ratios), found.shape_test, found.log_rank) == (["one"], None, None)
    assert [getattr(note, "kind", "") for note in found.notes[:2]] == [
        "no failures",
        "few failures",
    ]


@pytest.mark.parametrize("parts", [12, 900])
def test_future_failures_against_the_poisson_binomial(parts):
    law, ages = stats.weibull_min(2.5, scale=1000), np.linspace(0, 1200, parts)
    chances = 1 - law.sf(ages + 200) / law.sf(ages)
    pmf = np.ones(1)
    for chance in chances:
        pmf = np.convolve(pmf, [1 - chance, chance])
    ahead, cdf = rk.future_failures(law, 200, ages=ages), np.cumsum(pmf)
    assert ahead.expected == pytest.approx(chances.sum())
    assert list(ahead.interval(0.9)) == cdf.searchsorted([0.05, 0.95]).tolist()
    assert _count_cdf(chances[None], np.ones(parts))(parts // 4) == pytest.approx(
        cdf[parts // 4], abs=1e-3
    )
    halves = ahead.by_period(2)
    late = (law.sf(ages + 100) - law.sf(ages + 200)) / law.sf(ages)
    assert halves.loc[200, ["expected", "total"]].tolist() == pytest.approx(
        [late.sum(), chances.sum()], 1e-4
    )


def test_future_failures_carry_the_fits_uncertainty():
    """With a constant rate, a rare count is Poisson mixed by a gamma."""
    lives = rk.Lives([1, 1, 1, 1], [1], suspension_counts=[100_000])
    ahead = rk.future_failures(rk.fit_life(lives, "exponential"), 5)
    expected = stats.nbinom(4, 1 / 6).ppf([0.05, 0.95])
    assert list(ahead.interval(0.9)) == pytest.approx(expected, abs=1)
    assert "beyond the ages" in [getattr(note, "kind", "") for note in ahead.notes]


def test_future_failures_need_parts_in_service():
    with pytest.raises(rk.DataError, match="No part is known to be in service"):
        rk.future_failures(rk.fit_life(WORN), 100)


def test_parts_that_failed_otherwise_are_not_in_service():
    lives = rk.Lives([5, 20, 90, 100, 110, 120], [60], modes=["dirt"] * 3 + ["wear"] * 3)
    wear = rk.fit_modes(lives).fits["wear"]
    with pytest.raises(rk.DataError, match="failed in other ways"):
        rk.future_failures(wear, 10)
    assert rk.future_failures(wear, 10, ages=[60]).parts == 1


def test_modes_that_are_alike_have_no_sure_leader():
    ages = np.linspace(100, 1200, 12)
    alike = rk.fit_modes(rk.Lives(ages, modes=["a", "b"] * 6)).leading()
    apart = rk.fit_modes(rk.Lives(np.r_[ages / 100, 900 + ages / 9], modes="a" * 12 + "b" * 12))
    assert alike["support"].max() < 0.9 < apart.leading()["support"].min()
