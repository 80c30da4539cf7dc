"""Starts, hours and trips in trends that are built from a known number of each."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk


def days(count=10, step="1min", first="2024-01-27"):
    """Each day a ramp to 100 MW from 06:00 to 06:20, and down from 18:00 to 18:20."""
    times = pd.date_range(first, pd.Timestamp(first) + pd.Timedelta(days=count), freq=step)[:-1]
    minutes = 60 * times.hour + times.minute
    return pd.Series(np.interp(minutes, [360, 380, 1080, 1100], [0, 100, 100, 0]), times)


@pytest.mark.parametrize("step", ["1min", "10min", "30min", "1h"])
def test_a_start_a_day_in_its_own_month(step):
    duty = rk.duty_from_trend(days(step=step))
    assert duty["starts"].to_dict() == {("unit", "2024-01"): 5, ("unit", "2024-02"): 5}
    # Above 5 MW from 06:01 to 18:19.
    assert duty["hours"].tolist() == pytest.approx([5 * 12.3] * 2, abs=1.6)
    assert duty["months"].tolist() == pytest.approx([5 / 31, 5 / 29])
    assert ("trips" in duty) == (step == "1min")


@pytest.mark.parametrize("step", ["1min", "10min", "30min"])
def test_no_gap_or_flicker_makes_a_start(step):
    power = days(step=step)
    clean = rk.duty_from_trend(power)["hours"].sum()
    power["2024-01-28 12:00"], power["2024-01-29 02:00"] = 0, 90
    power["2024-01-30 09:00":"2024-01-30 11:59"] = np.nan
    power["2024-02-02 00:00":"2024-02-02 03:00"] = np.resize([4.5, 5.5], 181)[
        : len(power["2024-02-02 00:00":"2024-02-02 03:00"])
    ]
    duty = rk.duty_from_trend(power.drop(power["2024-01-31 09:00":"2024-01-31 10:59"].index))
    assert duty["starts"].sum() == 10
    assert duty["hours"].sum() == pytest.approx(clean - 5)
    assert duty.filter(["trips"]).to_numpy().sum() == 0


def test_a_trip_needs_fine_readings():
    power = days()
    power["2024-01-29 12:03":"2024-01-29 15:00"] = 0
    fine, coarse = rk.duty_from_trend(power), rk.duty_from_trend(power[::10])
    assert (fine["trips"].tolist(), fine["starts"].sum(), coarse["starts"].sum()) == (
        [1, 0],
        11,
        11,
    )
    assert "trips" not in coarse


def test_a_trend_stored_on_change_holds_its_zeros():
    power = days(20)
    power["2024-02-01":"2024-02-10"] = 0
    duty = rk.duty_from_trend(power[power.diff().ne(0) | (power.index == power.index[-1])])
    whole = rk.duty_from_trend(power)
    assert duty[["hours", "starts", "months"]].to_numpy() == pytest.approx(
        whole[["hours", "starts", "months"]].to_numpy()
    )


def test_a_night_without_its_hour():
    times = pd.date_range("2024-03-01", "2024-04-30 23:00", freq="h", tz="Europe/Paris")
    duty = rk.duty_from_trend(pd.Series(50.0, times))
    assert duty[["hours", "starts", "months"]].to_numpy().tolist() == [[743, 0, 1], [720, 0, 1]]


def test_the_threshold_is_stated_and_can_be_set():
    power = days() + 8
    assert rk.duty_from_trend(power, 15)["starts"].sum() == 10
    assert "above 5 MW" in " ".join(rk.duty_from_trend(days()).attrs["notes"])


@pytest.mark.parametrize(
    ("trend", "cause"),
    [
        (days(30, "6h"), "too far to count starts"),
        (days() + 8, "often near 8 MW"),
        (days().replace(0, np.nan).where(days() > 5), "gaps_are_idle"),
        (days() / 500, "noise of a unit at rest"),
        (days().reset_index(drop=True), "with dates"),
    ],
)
def test_what_a_trend_cannot_tell(trend, cause):
    with pytest.raises(rk.DataError, match=cause):
        rk.duty_from_trend(trend)


def test_a_reading_only_at_each_start_and_stop():
    hours = np.cumsum([0, 6, 11, 3, 2, 40, 9, 5, 20, 7, 1, 4])
    trend = pd.Series(
        np.resize([0, 80], 12), pd.Timestamp("2024-05-02") + pd.to_timedelta(hours, unit="h")
    )
    duty = rk.duty_from_trend(trend[:-1])
    assert duty[["hours", "starts"]].to_numpy().tolist() == [[11 + 2 + 9 + 20 + 1, 5]]


@pytest.mark.parametrize("step", ["10min", "1h"])
def test_power_that_is_blank_or_absent_at_rest(step):
    power = days(step=step)
    expected = rk.duty_from_trend(power)[["hours", "starts"]].sum().tolist()
    blank = power.where(power > 0)
    for trend in (blank, pd.concat([power[:1], blank.dropna(), power[-1:]])):
        duty = rk.duty_from_trend(trend, gaps_are_idle=True)
        assert duty[["hours", "starts"]].sum().tolist() == pytest.approx(expected)
        assert duty["months"].sum() == pytest.approx(5 / 31 + 5 / 29)


def test_sampling_that_changes_on_the_way():
    parts = days(20, "1h"), days(20, "10min", "2024-02-16")
    expected = sum(rk.duty_from_trend(part)[["hours", "starts", "months"]].sum() for part in parts)
    found = rk.duty_from_trend(pd.concat(parts))[["hours", "starts", "months"]].sum()
    assert found.tolist() == pytest.approx(expected.tolist())


def test_idle_gaps_make_no_start_of_a_brief_loss_or_of_a_steady_load():
    lossy, ramps = days(step="10min"), days()
    lossy["2024-01-29 12:00":"2024-01-29 12:10"] = np.nan
    for trend in (lossy, ramps[ramps.diff().ne(0)]):
        assert rk.duty_from_trend(trend, gaps_are_idle=True)["starts"].sum() == 10


def test_a_sliced_or_saved_duty_keeps_the_time_on_record(tmp_path):
    power = days(60, "10min", "2024-01-01")
    duty = rk.duty_from_trend(power[power.index.day <= 15])
    duty.to_csv(tmp_path / "duty.csv")
    forms = duty, duty.loc["unit"], duty.reset_index(), rk.read_duty(tmp_path / "duty.csv")
    paces = [rk.next_inspection(form).per_year["factored_starts"].item() for form in forms]
    assert paces == pytest.approx([12 * 30 / (15 / 31 + 15 / 29)] * 4)
