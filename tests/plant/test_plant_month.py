"""What changed, repeat failures and the rolling indices."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliability_kit as rk
from reliability_kit.decisions.plant._period_ranges import _LOGS, Counts, hour_limits
from reliability_kit.workbook._locate import SHIPPED

DAY = pd.Timedelta(days=1)
MONTHLY = pd.date_range("2022-01-01", periods=24, freq="MS") + 9 * DAY + pd.Timedelta(hours=8)


@pytest.fixture(scope="module")
def sample():
    return rk.read_outages(SHIPPED / "data" / "06_plant_report" / "simulated_outages.csv")


def log_of(starts, hours=5.0, window=(), **columns):
    rows = pd.DataFrame({"start": pd.DatetimeIndex(starts), "hours": hours, **columns})
    return rk.read_outages(rows, *window)


def test_the_sample_shows_what_its_readme_says_is_built_in(sample):
    review = rk.what_changed(sample)
    assert list(review.alarms.index) == [("unit", "GT2")]
    assert review.alarms.iloc[0][["chiefly", "forced_hours"]].tolist() == ["exciter", 410]
    assert list(rk.repeat_failures(sample).alarms.loc["cause"].index) == ["fuel"]
    assert rk.coincident_failures(sample).p_value < 0.01
    years = rk.fleet_indices(sample, "year")
    assert years.loc[2025, "EFOR"] > 1.5 * years.loc[2024, "EFOR"]
    assert (years["failed_starts"] > 0).all()


@pytest.mark.parametrize(("period", "months"), [("month", 1), ("quarter", 3), ("year", 12)])
def test_the_figures_are_those_of_the_indices_and_the_verdicts_those_of_the_ranges(
    sample, period, months
):
    table = rk.what_changed(sample, period).table
    indices = rk.fleet_indices(sample, "month").tail(months)[["failures", "FOH"]].sum().tolist()
    for _, rows in table.groupby("scope"):
        assert rows[["failures", "forced_hours"]].sum().tolist() == pytest.approx(indices)
    for name, seen in (("failures", "failures"), ("hours", "forced_hours")):
        inside = table[seen].round().between(table[f"{name}_lower"], table[f"{name}_upper"])
        assert inside.equals(table[f"{name}_verdict"] == "within")


def test_the_prediction_does_not_see_the_period():
    window = "2022-01-01", "2024-01-01"
    burst = MONTHLY.append(pd.date_range("2023-12-12 08:00", periods=9, freq="2D"))
    quiet, loud = (rk.what_changed(log_of(s, window=window)) for s in (MONTHLY, burst))
    predicted = "expected|lower|upper"
    assert quiet.table.filter(regex=predicted).equals(loud.table.filter(regex=predicted))
    assert (len(quiet.alarms), loud.plant["failures_verdict"]) == (0, "above")


def test_the_limits_of_hours_agree_with_a_simulation():
    rng, runs, period, lengths = np.random.default_rng(0), 200_000, 720, np.exp(_LOGS[[20, 45]])
    mix = np.zeros((2, 1, len(_LOGS)))
    mix[..., [20, 45]] = 0.8, 0.2
    counts, carried = Counts(*np.array([[6.0], [1.0], [0.25]])), (np.array([0]), np.array([50.0]))
    chances = np.array([[0.05], [0.99]])
    mean, limits = hour_limits(counts, (mix, np.array([np.inf])), carried, period, chances)
    run = np.repeat(np.arange(runs), rng.poisson(6 * rng.gamma(4, 0.25, runs)))
    each = np.minimum(rng.choice(lengths, len(run), p=[0.8, 0.2]), rng.uniform(0, period, len(run)))
    hours = np.bincount(run, each, runs) + np.minimum(50 / rng.random(runs) - 50, period)
    assert mean == pytest.approx(hours.mean(), rel=0.01)
    assert limits.ravel() == pytest.approx(np.quantile(hours, chances.ravel()), rel=0.01, abs=3)


def test_a_month_that_the_log_does_not_cover_is_left_out():
    part = rk.what_changed(log_of(MONTHLY, window=("2022-01-01", "2023-12-20")))
    assert (part.name, "part-way" in part.notes[0]) == ("November 2023", True)
    hours = [5] * 19 + [600]  # from 10 August to 4 September
    assert rk.what_changed(log_of(MONTHLY[:20], hours)).name == "August 2023"
    stated = rk.what_changed(log_of(MONTHLY[:20], hours, (None, "2023-10-01")))
    assert stated.name == "September 2023"
    assert stated.plant[["failures", "forced_hours"]].tolist() == [0, 3 * 24 + 8]
    daily = log_of(pd.date_range("2023-01-01 08:00", "2023-08-12"))
    assert rk.what_changed(daily).name == rk.rolling_indices(daily).pipe(last_month) == "July 2023"


def last_month(table):
    return pd.Period(table.index[-1][-1]).strftime("%B %Y")


def test_a_short_record_gives_the_figures_and_no_verdict():
    review = rk.what_changed(log_of(MONTHLY[:3]))
    assert (review.plant["failures"], review.plant["failures_verdict"]) == (1, "")
    assert review.alarms.empty
    with pytest.raises(rk.DataError, match="no whole year"):
        rk.what_changed(log_of(MONTHLY[:3]), "year")


def test_a_new_unit_is_not_judged_and_one_that_left_is_not_listed():
    starts = MONTHLY.append([MONTHLY[:12], MONTHLY[-1:]])
    window = {"A": "2022-01-01", "B": "2022-01-01", "C": "2023-12-01"}, {"B": "2023-01-01"}
    log = log_of(starts, window=window, unit=["A"] * 24 + ["B"] * 12 + ["C"])
    review = rk.what_changed(log)
    assert review.table.loc["unit", "failures_verdict"].to_dict() == {"A": "within", "C": ""}
    assert review.plant["expected_failures"] == pytest.approx(2, rel=0.1)  # one a unit-month


def test_a_first_failure_of_ordinary_length_is_no_alarm():
    log = log_of(MONTHLY[[0, -1]], 30, ("2022-01-01", "2024-01-01"), kind=["planned", "forced"])
    assert rk.what_changed(log).alarms.empty


def test_bare_gads_codes_go_by_system():
    log = log_of(MONTHLY, kind="U1", cause_code=[5041, 4600, 5070] * 8)
    assert list(rk.what_changed(log).table.loc["cause"].index) == ["gas turbine", "generator"]


def test_a_log_with_no_failure_or_no_downtime_is_still_reviewed():
    assert rk.what_changed(log_of(MONTHLY, kind="planned")).plant["failures_verdict"] == "within"
    dated = rk.read_outages(pd.DataFrame({"start": MONTHLY.normalize()}))
    assert rk.what_changed(dated).plant[["failures_verdict", "hours_verdict"]].tolist() == [
        "within",
        "",
    ]
    with pytest.raises(rk.DataError, match="no downtime"):
        rk.rolling_indices(dated)


def test_the_chance_of_a_repeat_is_worked_by_hand():
    first = MONTHLY[2:22:4]
    found = rk.repeat_failures(
        log_of(first.append(first + 10 * DAY), 1, ("2022-01-01", "2024-01-01"))
    )
    share = 168 / (12 * 168 - 1)  # a week, of twelve less the other failure's hour
    assert found.plant[["repeats", "expected"]].tolist() == pytest.approx([0, 10 * share])
    found = rk.repeat_failures(
        log_of(first.append(first + 2 * DAY), 1, ("2022-01-01", "2024-01-01"))
    )
    share = (167 + 168) / 2 / (12 * 168 - 1)  # that hour lies in the first's week
    assert found.plant["p_value"] == pytest.approx(stats.binom.sf(4, 10, 1.3 * share))
    assert found.outages["hours_since_repair"].tolist() == [47] * 5


def test_a_peakers_spells_of_running_are_not_repeats():
    first = MONTHLY[::2]
    starts = first.append(first + 2 * DAY)
    assert len(rk.repeat_failures(log_of(starts)).alarms) == 1
    idle = log_of(
        starts.append(first + 4 * DAY),
        [5] * 24 + [24 * 54] * 12,
        kind=["forced"] * 24 + ["reserve"] * 12,
    )
    assert rk.repeat_failures(idle).alarms.empty
    causes = ["fuel"] * 24 + ["oil"] * 24
    assert rk.repeat_failures(log_of(starts.append(starts + DAY), subsystem=causes)).alarms.empty


def test_twelve_rolling_months_are_the_year_of_the_indices(sample):
    table, columns = rk.rolling_indices(sample), ["failures", "AF", "FOR", "EFOR", "starts"]
    plant = rk.fleet_indices(sample, "year").loc[2024, columns].tolist()
    unit = rk.performance_indices(sample, "year").loc[("GT3", 2024), columns].tolist()
    assert table.loc[("plant", "", "2024-12"), columns].tolist() == pytest.approx(plant)
    assert table.loc[("unit", "GT3", "2024-12"), columns].tolist() == pytest.approx(unit)


def test_a_short_log_is_drawn_month_by_month_and_names_stay_text():
    log = log_of(MONTHLY[:14], unit=["$x^$", "_b"] * 7)
    axes = rk.plots.rolling_availability(rk.rolling_indices(log), units=log.units)
    axes[0].figure.canvas.draw()
    assert all("month by month" in ax.get_title("left") for ax in axes)
    assert len(axes[0].figure.legends[0].get_texts()) == 3
    plt.close("all")


def test_bad_arguments_are_refused(sample):
    for call, message in (
        (lambda: rk.what_changed(sample, "monthly"), "period must be one of"),
        (lambda: rk.what_changed(sample, level=90), "level"),
        (lambda: rk.what_changed(sample.events), "read_outages"),
        (lambda: rk.repeat_failures(sample, 0), "within"),
        (lambda: rk.repeat_failures(log_of(MONTHLY[:1])), "two failures"),
    ):
        with pytest.raises(rk.DataError, match=message):
            call()


def test_a_chain_of_one_cause_is_seen_among_other_causes():
    """A seal fails six times, three days apart, and never else: five are repeats."""
    others = pd.date_range("2021-01-10", periods=20, freq="50D")
    chain = pd.date_range("2022-03-02", periods=6, freq="3D")
    causes = ["fuel", "oil"] * 10 + ["seal"] * 6
    rows = pd.DataFrame({"start": others.append(chain), "hours": 10, "cause": causes})
    found = rk.repeat_failures(rk.read_outages(rows)).alarms
    assert found.loc[("cause", "seal"), ["repeats", "forced_hours"]].tolist() == [5, 50]
