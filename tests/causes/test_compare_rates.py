import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import reliability_kit as rk

FUELS = dict(enumerate(["gas"] * 4 + ["oil"] * 4))


def fleet(counts, end=1000):
    ends = np.broadcast_to(end, len(counts))
    ages = {unit: (np.arange(n) + 0.5) * ends[unit] / max(n, 1) for unit, n in enumerate(counts)}
    return rk.FailureHistory(ages, end=dict(enumerate(ends)))


def test_with_many_failures_the_units_are_the_sample():
    """Poisson's part then vanishes, and Student's t on the units' relative rates is left."""
    counts = np.array([[700, 1300, 900, 1100], [1000, 2600, 2400, 2000]])
    found = rk.compare_rates(fleet(counts.ravel()), FUELS)
    error = np.sqrt(np.sum((counts / counts.mean(axis=1, keepdims=True)).var(axis=1, ddof=1) / 4))
    expected = 2 * np.exp(stats.t(6).ppf([0.05, 0.95]) * error)
    assert found.ratio == pytest.approx(2)
    assert list(found.interval(0.9)) == pytest.approx(expected, rel=0.002)
    assert found.interval(1 - found.p_value).lower == pytest.approx(1)


def test_units_that_agree_by_chance_get_no_narrower_range_than_poissons():
    found = rk.compare_rates(fleet([5] * 4 + [6] * 4), FUELS)
    ratios = np.array([1.2, *found.interval(0.9)])
    best, *ends = stats.binom.logpmf(24, 44, ratios / (1 + ratios))
    assert 2 * (best - np.array(ends)) == pytest.approx([stats.chi2(1).ppf(0.9)] * 2)


def test_false_alarms_stay_rare_with_four_unlike_units_a_group():
    rng = np.random.default_rng(0)
    counts = rng.poisson(25 * rng.gamma(4, 0.25, (200, 8)))
    alarms = [rk.compare_rates(fleet(own), FUELS).p_value < 0.05 for own in counts]
    assert np.mean(alarms) < 0.09  # 5% and 2.6 standard errors; failures as the sample give 45%


def test_before_and_after_is_a_poisson_model_with_a_level_for_each_unit():
    ages = {"A": [1, 2, 3, 9], "B": [1, 2, 4, 5, 6, 7, 9.5], "C": [3, 8], "D": []}
    found = rk.compare_rates(rk.FailureHistory(ages, 10), modified={"A": 3, "B": 7, "C": 5, "D": 2})
    assert found.table["failures"].tolist() == [3, 6, 1, 0, 1, 1, 1, 0]
    rows = found.table[found.table["unit"] != "D"]
    terms = pd.get_dummies(rows["unit"]).assign(after=rows["group"] == "after").astype(float)
    hours = rows["hours"].to_numpy()  # statsmodels 0.14 gives NaN for a Series here
    glm = sm.GLM(rows["failures"], terms, sm.families.Poisson(), exposure=hours).fit()
    assert found.ratio == pytest.approx(np.exp(glm.params["after"]))


def test_a_useless_fix_on_the_worst_units():
    """The largest of 40 Poisson counts of mean 50 has the mean sum(1 - F^40)."""
    found = rk.compare_rates(fleet([100] * 40), modified={0: 500})
    worst = np.sum(1 - stats.poisson(50).cdf(np.arange(200)) ** 40)
    assert found.no_effect_ratio == pytest.approx(50 / worst, rel=0.01)
    assert "Had the worst 1 of 40 like units been picked" in " ".join(found.notes)


def test_a_useless_fix_after_a_bad_spell_matters_less_in_a_long_record():
    short, long = (rk.compare_rates(fleet([n] * 4), modified=500) for n in (8, 200))
    assert short.no_effect_ratio < 0.6 < 0.9 < long.no_effect_ratio < 1


def test_dates_become_hours_on_the_clock_of_the_log():
    rows = [("GT1", f"2024-01-{day:02}", 24, "forced") for day in (2, 4, 6, 20)]
    rows += [("GT1", "2024-01-10", 72, "planned"), ("GT2", "2024-01-25", 24, "forced")]
    table = pd.DataFrame(rows, columns=["unit", "start", "hours", "kind"])
    log = rk.read_outages(table, "2024-01-01", "2024-01-31", timezone="Europe/Paris")
    dates = {"gt 1": "2024-01-11", "GT2": "2024-01-21"}
    assert rk.compare_rates(log, modified=dates).table["hours"].tolist() == [144, 480, 408, 216]
    found = rk.compare_rates(log, modified=dates, clock="calendar")
    assert found.table["hours"].tolist() == [240, 480, 480, 240]
    assert found.table["failures"].tolist() == [3, 0, 1, 1]
    with pytest.raises(rk.DataError, match="must lie within"):
        rk.compare_rates(log, modified="2025-01-01")
    one = rk.compare_rates(log, modified=dates | {"GT2": "2023-01-01"})
    assert {"one side", "one unit"} <= {getattr(note, "kind", "") for note in one.notes}


def test_three_groups_and_one_with_no_failure():
    groups = dict(enumerate("aabbccdd"))
    found = rk.compare_rates(fleet([4, 6, 10, 10, 2, 3, 0, 0]), groups)
    assert found.ratios == pytest.approx({"b": 2, "c": 0.5})
    assert 0.5 in found.interval(0.5, "c")
    assert found.notes[0].kind == "no failures"


@pytest.mark.parametrize(
    ("counts", "options", "reason"),
    [
        ([3] * 4 + [0] * 4, {"groups": FUELS}, "no failure in the 4,000 h of 'oil'.*about 12"),
        ([1] + [0] * 6 + [1], {"groups": FUELS}, "at least 4 usable failures"),
        ([3] * 8, {"groups": {0: "gas", 1: "gas"}}, "two or more groups"),
        ([3] * 8, {"groups": {9: "gas"}}, "no unit '9'"),
        ([3] * 8, {}, "either groups"),
        ([3] * 8, {"modified": 2000}, "none after it"),
        ([3] * 8, {"modified": "2024-01-01"}, "an age here"),
    ],
)
def test_what_gives_no_ratio_gets_its_reason(counts, options, reason):
    with pytest.raises(rk.DataError, match=reason):
        rk.compare_rates(fleet(counts), **options)


def test_one_unit_a_group_and_unlike_ages_are_cautions():
    found = rk.compare_rates(fleet([5, 40], [1000, 8000]), {0: "gas", 1: "oil"})
    assert [getattr(note, "kind", "") for note in found.notes[:2]] == ["one unit", "ages"]


def kinds(found):
    return [getattr(note, "kind", "") for note in found.notes]


def changed(before, after):
    ages = np.r_[(np.arange(before) + 0.5) / before, 1 + (np.arange(after) + 0.5) / after]
    return rk.compare_rates(rk.FailureHistory(dict.fromkeys("ABCD", ages), end=2), modified=1)


def test_a_fall_that_a_bad_spell_would_explain_says_so_first():
    found = changed(6, 2)
    assert found.p_value < 0.05
    assert kinds(found)[0] == "no proof"
    assert "p-value, if the dates were set beforehand" in repr(found)
    assert "no proof" not in kinds(changed(60, 6))


def test_a_rate_that_falls_all_along_is_not_put_down_to_the_change():
    """The ages are the quantiles of a power law with the shape 0.5, and nothing was changed."""
    ages = dict.fromkeys("ABCD", ((np.arange(30) + 0.5) / 30) ** 2)
    assert "trend" in kinds(rk.compare_rates(rk.FailureHistory(ages, end=1), modified=0.5))
    assert "trend" not in kinds(changed(60, 6))


def test_dates_and_blanks_are_no_groups():
    with pytest.raises(rk.DataError, match="give them as modified"):
        rk.compare_rates(fleet([5, 9]), {0: "2021-01-01", 1: pd.Timestamp("2022-03-01")})
    found = rk.compare_rates(fleet([5] * 8), FUELS | {0: None, 7: np.nan})
    assert found.table["unit"].tolist() == list("123456")
