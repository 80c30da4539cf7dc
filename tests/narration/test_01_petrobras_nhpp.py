"""The branches of notebook 01's narration, each on the smallest record that reaches it."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit import narration

OWN = pd.DataFrame({"age": [100, 300]})
STEPS = np.arange(1, 30) / 30
RISING, STEADY, FALLING = (rk.FailureHistory(9000 * STEPS**k, end=9000) for k in (0.3, 1, 3))
COUNTS = rk.FailureCounts([0, 3000, 6000, 9000], [2, 10, 30])


@pytest.fixture
def power_law(listener):
    def make(data=OWN, **given):
        files = {"data": "simulated_failures.csv"}
        study = listener("01_petrobras_nhpp", files, data=data, **given)
        return study, narration.PowerLawReport(study)

    return make


@pytest.mark.parametrize(
    ("record", "verdict", "advice"),
    [
        (RISING, "is worsening", "coming faster"),
        (STEADY, "no clear trend", "does not show wear"),
        (FALLING, "is improving", "thinning out"),
    ],
)
def test_the_advice_follows_the_trend(power_law, record, verdict, advice):
    (study, report), tests = power_law(), rk.trend_tests(record)
    report.trend(tests)
    report.advice(record, tests, None, rk.fit_power_law(record), rk.failure_outlook(record))
    assert verdict in study.heard["finding"]
    assert advice in study.heard["say"]


def test_bursts_give_no_trend_and_no_advice_to_overhaul(power_law):
    record = rk.FailureHistory(np.add.outer([5000, 8800], 10 * np.arange(12)).ravel(), end=9000)
    (study, report), tests, fit = power_law(), rk.trend_tests(record), rk.fit_power_law(record)
    report.trend(tests)
    report.power_law(record, fit, None)
    report.advice(record, tests, None, fit, rk.failure_outlook(record))
    assert "No trend can be told: all 24 failures came in two bursts." in study.heard["finding"]
    assert "do not plan on these" in study.heard["finding"]
    assert "cannot show wear or rule it out" in study.heard["say"]


def test_counts_are_judged_by_the_bounds_of_the_shape(power_law):
    (study, report), fit = power_law(bias_corrected=True), rk.fit_power_law_grouped(COUNTS)
    report.failures(COUNTS)
    report.power_law(COUNTS, fit, None)
    report.fit_figures(COUNTS, fit, None)
    report.advice(COUNTS, None, None, fit, rk.failure_outlook(COUNTS))
    assert "holds 42 failures of 1 unit. " in study.heard["say"]
    assert "coming faster" in study.heard["say"]
    assert "not corrected" in study.heard["warn"]
    assert "fitted rate in each interval" in study.heard["figure"]


def test_a_worsening_unit_is_named_and_unlike_units_get_a_caution(power_law):
    ages = {"A": [4500], "B": np.sort(np.r_[RISING.ages["unit"], 8990 * STEPS**0.31]), "C": [10]}
    (study, report), fleet = power_law(), rk.FailureHistory(ages, end=9000)
    screen = rk.screen_trends(fleet)
    report.unit_trends(screen)
    report.power_law(fleet, rk.fit_power_law(fleet), rk.heterogeneity_test(fleet))
    report.advice(fleet, None, screen, None, rk.failure_outlook(fleet))
    assert "getting worse: B." in study.heard["finding"]
    assert "starting with B" in study.heard["say"]
    assert "The units differ" in study.heard["warn"]


def test_clusters_qualify_the_finding_and_fail_the_test_of_fit(power_law):
    bursts = rk.FailureHistory(np.add.outer([500, 4000, 4400], np.arange(15)).ravel(), end=9000)
    for record in (bursts, STEADY):
        (study, report), fit = power_law(), rk.fit_power_law(record)
        report.power_law(record, fit, None)
        report.goodness_of_fit(fit.goodness_of_fit())
        assert ("too narrow" in study.heard["finding"]) == (record is bursts)
        assert "The test is" in study.heard["warn" if record is bursts else "say"]


def test_steps_left_out_claim_nothing(power_law):
    study, report = power_law()
    for section in (report.trend, report.unit_trends, report.goodness_of_fit, report.models):
        section(None)
    report.backtest(None)
    report.assumptions(None, None)
    report.power_law(STEADY, None, None)
    report.fit_figures(STEADY, None, None)
    report.rate_change(STEADY, None)
    report.examples({"NIST": rk.fit_power_law(STEADY)})
    assert not study.heard
    report.mission(STEADY, None)
    report.plant_mission(STEADY, None, None)
    assert "could not be fitted" in study.heard["say"]
    assert "needs the records of several units" in study.heard["say"]
    assert not study.kept


def test_three_of_four_is_assumed_for_the_sample_alone(power_law):
    four = rk.FailureHistory(dict.fromkeys("ABCD", (50,)), end=100)
    assert narration.units_needed(power_law(data=None)[0], four) == 3
    assert narration.units_needed(power_law()[0], four) is None
    with pytest.raises(rk.DataError, match="required_units must be from 1 to 4"):
        narration.units_needed(power_law(required_units=5)[0], four)


def test_a_step_is_a_finding_only_if_its_age_was_asked_about(power_law):
    for age, kind in ((None, "say"), (6000, "finding")):
        (study, report), change = power_law(change_age=age), rk.fit_rate_change(RISING, age)
        report.rate_change(RISING, change)
        assert study.heard[kind].strip() == change.summary(0.9)


def test_a_forecast_far_beyond_its_record_gets_a_caution(power_law):
    for hours in (9000, 90_000):
        study, report = power_law(hours_per_year=hours)
        year = narration.running_year(study, STEADY)
        report.next_year(STEADY, year, rk.failure_outlook(STEADY, year.hours))
        assert f"A year is taken as {hours:,} h for each unit." in study.heard["finding"]
        assert ("10 times as long as the record" in study.heard["warn"]) == (hours > 9000)
