"""The fit of a × hours + b × starts, against statsmodels and simulations with a known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import reliability_kit as rk


def months(seed=0, count=120, a=0.002, b=0.04, unit="A"):
    rng = np.random.default_rng(seed)
    hours, starts = rng.uniform(20, 650, count).round(), rng.integers(1, 40, count)
    dates = pd.period_range("2010-01", periods=count, freq="M").astype(str)
    rows = {"unit": unit, "month": dates, "hours": hours, "starts": starts}
    return pd.DataFrame(rows | {"failures": rng.poisson(a * hours + b * starts)})


@pytest.mark.filterwarnings("ignore:The Identity link")
def test_it_is_the_glm_with_its_profile_bounds():
    rows = months()
    glm = sm.GLM(
        rows["failures"],
        rows[["hours", "starts"]],
        sm.families.Poisson(sm.families.links.Identity()),
    ).fit(tol=1e-12)
    fit = rk.fit_hours_and_starts(rows)
    assert [fit.per_hour, fit.per_start] == pytest.approx(list(glm.params), rel=1e-5)
    for bound in fit.interval(0.9):
        wear = rows["hours"] + bound * rows["starts"]
        held = sm.GLM(
            rows["failures"], np.ones(len(rows)), sm.families.Poisson(), exposure=wear
        ).fit()
        assert held.deviance - glm.deviance == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


def test_hours_and_starts_in_step_cannot_be_told_apart():
    rows = months()
    fit = rk.fit_hours_and_starts(rows.assign(hours=12 * rows["starts"]))
    assert ([*fit.interval()], fit.correlation) == ([0, np.inf], pytest.approx(1))


def test_a_weak_unit_that_starts_often_does_not_blame_its_starts():
    weak = months(1, a=0.008, b=0, unit="B")
    rows = pd.concat([months(2, b=0), weak.assign(starts=weak["starts"] + 60)])
    assert rk.fit_hours_and_starts(rows).interval().lower == 0


def test_the_restarts_that_failures_cause_are_not_blamed():
    rows = months(b=0)
    rows["starts"] = rows["starts"] % 3 + rows["failures"]
    blind = rk.fit_hours_and_starts(rows)
    assert (blind.interval().lower > 0, blind.notes[0].kind, blind.notes[0].weight) == (
        True,
        "restarts",
        3,
    )
    assert rk.fit_hours_and_starts(rows.assign(restarts=rows["failures"])).interval().lower == 0


def test_a_log_whose_failures_follow_hours_alone_seldom_blames_starts():
    """A one-sided 5% bound excludes 0 in more than 4 of 20 logs with chance 0.003."""
    blamed = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        lengths = np.c_[rng.exponential(200, 150), rng.exponential(20, 150)].cumsum().reshape(-1, 2)
        times = pd.Timestamp("2020-01-01") + pd.to_timedelta(lengths.ravel().round(), unit="h")
        rows = {"start": times[::2], "end": times[1::2], "kind": rng.choice(["U1", "RS"], 150)}
        blamed += rk.fit_hours_and_starts(rk.read_duty(pd.DataFrame(rows))).interval().lower > 0
    assert blamed <= 4


def test_too_little_to_fit():
    with pytest.raises(rk.DataError, match="needs 5 failures"):
        rk.fit_hours_and_starts(months().assign(failures=0))
    with pytest.raises(rk.DataError, match="failures or trips"):
        rk.fit_hours_and_starts(months().drop(columns="failures"))


def test_hours_that_failures_cost_do_not_make_hours_look_harmless():
    """Every month is wanted alike, so whatever tells hours from starts comes of the failures."""
    rows = months().assign(starts=10, restarts=0, lost_hours=lambda rows: 40 * rows["failures"])
    rows["hours"] = 600 - rows["lost_hours"]
    assert rk.fit_hours_and_starts(rows.drop(columns="lost_hours")).interval().lower > 0
    assert [*rk.fit_hours_and_starts(rows).interval()] == [0, np.inf]
