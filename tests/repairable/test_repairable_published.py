"""Published data sets, and real outage records, that the project may not carry."""

import pytest

import reliability_kit as rk


def test_power_law_of_mil_hdbk_189(published):
    history, expected = published("nhpp_mil189_27")
    fit = rk.fit_power_law(history)
    lower, upper = fit.interval("mtbf", 0.9)
    assert expected == {
        "beta": fit.beta,
        "lam": fit.lam,
        "mtbf_end": fit.mtbf(),
        "cvm": fit.goodness_of_fit().statistic,
        "crow90_lower_factor": lower / fit.mtbf(),
        "crow90_upper_factor": upper / fit.mtbf(),
    }


def test_trend_of_six_systems(published):
    history, expected = published("trend_six_systems")
    tests = rk.trend_tests(history)
    assert expected == {
        "laplace": tests.loc["laplace", "statistic"],
        "laplace_p": tests.loc["laplace", "p_value"],
        "mil": tests.loc["mil_hdbk_189", "statistic"],
        "mil_p": tests.loc["mil_hdbk_189", "p_value"],
        "lewis_robinson_failure_truncated": tests.loc["lewis_robinson", "statistic"],
    }


def test_mcf_of_valve_seats(published):
    history, expected = published("mcf_valve_seats")
    mcf = rk.mean_cumulative_function(history).rename(columns={"standard_error": "se"})
    cells = {name: name.split("_") for name in expected}
    assert expected == {name: mcf.loc[float(age), column] for name, (column, age) in cells.items()}


@pytest.mark.parametrize("case", ["kijima_offshore_compressor", "kijima_windshield"])
def test_kijima(published, case):
    history, expected = published(case)
    found = {}
    for model, (kind, q) in {
        "rp": (1, 0),
        "nhpp": (1, 1),
        "k1": (1, None),
        "k2": (2, None),
    }.items():
        fit = rk.fit_kijima(history, kind, q)
        values = {"loglik": fit.log_likelihood, "alpha": fit.scale, "beta": fit.beta, "q": fit.q}
        found |= {f"{model}_{name}": value for name, value in values.items()}
    assert expected == {name: found[name] for name in expected}
