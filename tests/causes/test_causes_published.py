"""The cases of reference/cases.json, whose answers come from R's survival package."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliability_kit as rk
from reliability_kit.life._future import _count_cdf


def test_capacitors(reference_case):
    (path,), expected = reference_case("regression_capacitors")
    fit = rk.fit_life_regression(path, "temperature + voltage")
    assert expected == {
        **fit.coefficients["estimate"].rename(str.lower),
        "voltage_se": fit.coefficients.loc["voltage", "standard_error"],
        "sigma": fit.sigma,
        "log_likelihood": fit.log_likelihood,
    }


def test_motors(reference_case):
    (path,), expected = reference_case("regression_motors")
    found = rk.fit_life_regression(pd.read_csv(path), "temp").coefficients.rename(str.lower)
    assert expected == {**found["estimate"], "temp_se": found.loc["temp", "standard_error"]}


def test_device_g(reference_case):
    (path,), expected = reference_case("modes_device_g")
    lives = rk.read_lives(path)  # in cycles; the case is in thousands
    modes = rk.fit_modes(lives)
    surge, wear = (modes.fits[name].params for name in ("Surge", "Wearout"))
    assert expected == {
        "surge_scale": surge["scale"] / 1000,
        "surge_shape": surge["shape"],
        "wear_scale": wear["scale"] / 1000,
        "wear_shape": wear["shape"],
        "mean": modes.mean / 1000,
        "reliability_100": modes.reliability(100_000),
        "pooled_shape": rk.fit_life(lives).params["shape"],
    }


def test_armature_bars(reference_case):
    (path,), expected = reference_case("modes_armature_bars")
    fits = rk.fit_modes(rk.read_lives(path)).fits
    names = {"degradation": "Degradation", "defect": "ProcessDefect"}
    assert expected == {
        f"{key}_{name}": value for key in names for name, value in fits[names[key]].params.items()
    }


def test_ovarian(reference_case):
    (path,), expected = reference_case("logrank_ovarian")
    lives = rk.read_lives(path, conditions="rx", columns={"life": "futime", "event": "fustat"})
    test = rk.compare_lives(lives.split("rx")).log_rank
    assert expected == {"chi_square": test.statistic, "p": test.p_value}


def test_bleed_systems(reference_case):
    (path,), expected = reference_case("groups_bleed_systems")
    found = rk.compare_lives(rk.read_lives(path, conditions="base").split("base"))
    d, other = (found.fits[name].params for name in ("D", "Other"))
    assert expected == {"d_scale": d["scale"], "d_shape": d["shape"], "other_shape": other["shape"]}
    assert found.shape_test.p_value < 0.05


def test_bearing_cages(reference_case):
    (path,), expected = reference_case("future_bearing_cages")
    fit = rk.fit_life(rk.read_lives(path))
    ages = np.repeat(fit.lives.suspensions, fit.lives.suspension_counts.astype(int))
    plugged = rk.future_failures(fit.distribution, 300, ages=ages)
    ahead = rk.future_failures(fit, 300)
    assert expected == {
        "expected": ahead.expected,
        "chance_of_at_most_8": _count_cdf(plugged._failed(plugged._laws, 300), plugged._counts)(8),
    }
    assert ahead.interval().upper > plugged.interval().upper


@pytest.mark.parametrize(
    ("case", "columns", "estimate", "error"),
    [
        (
            "rates_braking_grids",
            ["locomotive", "batch", "day2", "status"],
            "log_ratio",
            "robust_se",
        ),
        ("rates_bladder", ["id", "rx", "stop", "event"], "rx", "rx_robust_se"),
    ],
)
def test_the_ratio_of_rates_is_near_andersen_and_gills(
    reference_case, case, columns, estimate, error
):
    """Their model is another: its rate may change with time, and in the bladder case with size."""
    (path,), expected = reference_case(case)
    rows = pd.read_csv(path)[columns].set_axis(["unit", "group", "age", "failed"], axis=1)
    units = rows.groupby("unit")
    ages = {unit: own["age"][own["failed"] == 1] for unit, own in units}
    history = rk.FailureHistory(ages, end=units["age"].max().to_dict())
    found = rk.compare_rates(history, units["group"].first().sort_values().to_dict())
    theirs, spread = expected[estimate].expected, expected[error].expected
    assert abs(np.log(found.ratio) - theirs) < spread / 4
    lower, upper = np.log(list(found.interval(0.9)))
    assert 0.9 < (upper - lower) / 2 / stats.norm.ppf(0.95) / spread < 1.5


def test_real_units_put_in_groups_by_lot_seldom_differ(external):
    """The promise is 5%; real units differ widely, in their hours as in their rates."""
    log = rk.read_outages(
        external / "real" / "entsoe_france_outages.csv", "2024-06-01", "2026-06-01"
    )
    history, rng, alarms = log.failures(), np.random.default_rng(0), []
    while len(alarms) < 400:
        groups = {unit: i // 4 for i, unit in enumerate(rng.choice(history.units, 8, False))}
        with suppress(rk.DataError):  # a group with no failure
            alarms.append(rk.compare_rates(history, groups).p_value < 0.05)
    assert np.mean(alarms) < 0.08
