import builtins

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

import reliability_kit as rk


@pytest.fixture
def rows():
    rng = np.random.default_rng(0)
    heat, vendor = rng.uniform(500, 560, 24).round(), np.tile(["A", "B", "C"], 8)
    life = np.exp(9 - 0.01 * (heat - 500) + 0.4 * (vendor == "B") + 0.3 * rng.normal(size=24))
    return pd.DataFrame({"life": life, "heat": heat, "vendor": vendor})


def test_complete_lognormal_lives_give_least_squares_with_its_exact_ranges(rows):
    fit = rk.fit_life_regression(rows, "heat + C(vendor)", "lognormal")
    ols = smf.ols("np.log(life) ~ heat + C(vendor)", rows).fit()
    assert list(fit.coefficients.index) == ["Intercept", "vendor[B]", "vendor[C]", "heat"]
    assert fit.coefficients["estimate"].to_numpy() == pytest.approx(ols.params.to_numpy())
    effects, steps = fit.effects(0.8), np.array([[1], [1], [10]])
    assert effects["change"].tolist()[1:] == ["vendor C against A", "heat up 10"]
    expected = np.exp(steps * ols.conf_int(0.2).to_numpy()[1:])
    assert effects[["lower", "upper"]].to_numpy() == pytest.approx(expected, rel=1e-5)
    assert effects["p_value"].to_numpy() == pytest.approx(ols.pvalues.to_numpy()[1:], rel=1e-5)
    at = {"heat": 520, "vendor": "B"}
    median = np.exp(ols.get_prediction(pd.DataFrame([at])).conf_int(alpha=0.1)[0])
    assert fit.predict(at).loc[0.5, ["lower", "upper"]].tolist() == pytest.approx(median, rel=1e-5)


@pytest.mark.parametrize(
    ("family", "law"),
    [("weibull", stats.gumbel_l), ("lognormal", stats.norm), ("loglogistic", stats.logistic)],
)
def test_every_kind_of_row_against_a_likelihood_written_with_scipy(family, law):
    lower = np.array([50, 80, 120, 200, 260, 150, 300, 0, 100, 200.0])
    upper = np.array([50, 80, 120, 200, 260, np.inf, np.inf, 60, 180, 400])
    count, x = np.array([1, 2, 1, 1, 3, 4, 2, 1, 2, 1]), np.array([3, 2, 3, 1, 0, 2, 1, 4, 2, 0])
    entry = np.array([0, 30, 0, 100, 0, 90, 0, 0, 50, 0.0])

    def log_likelihood(theta):
        with np.errstate(all="ignore"):
            logs, own = np.log([lower, upper, entry]), law(theta[0] + theta[1] * x, theta[2])
        seen = np.where(
            lower == upper,
            own.pdf(np.log(lower + (lower == 0))) / upper,
            -np.diff(own.sf(logs[:2]), axis=0),
        )
        return np.log(seen.ravel() / own.sf(logs[2])) @ count

    table = pd.DataFrame({"lower": lower, "upper": upper, "count": count, "entry": entry, "x": x})
    fit = rk.fit_life_regression(table.replace(np.inf, np.nan), "x", family)
    found = np.r_[fit.coefficients["estimate"], fit.sigma]
    options = {"xatol": 1e-8, "fatol": 1e-12}
    best = optimize.minimize(
        lambda theta: -log_likelihood(theta), [6, -0.4, 0.5], method="Nelder-Mead", options=options
    )
    assert found == pytest.approx(best.x, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun)
    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess(found, log_likelihood))))
    assert fit.coefficients["standard_error"].to_numpy() == pytest.approx(errors[:2], rel=1e-3)


def test_units_of_measure_do_not_matter(rows):
    scaled = rows.assign(life=rows["life"] * 1e-9, heat=rows["heat"] * 1e6 + 1e12)
    first, second = (rk.fit_life_regression(each, "heat").effects() for each in (rows, scaled))
    assert second.iloc[0, 1:].tolist() == pytest.approx(first.iloc[0, 1:].tolist(), rel=1e-5)


@pytest.mark.parametrize(
    "formula",
    ["Firing temp (°C)", "firing temp", "`Firing temp (°C)`", "Q('firing temp')", "(FIRING_TEMP)"],
)
def test_a_column_may_have_spaces_and_a_unit(rows, formula):
    fit = rk.fit_life_regression(rows.rename(columns={"heat": "Firing temp (°C)"}), formula)
    plain = rk.fit_life_regression(rows, "heat")
    assert fit.coefficients.to_numpy() == pytest.approx(plain.coefficients.to_numpy())


@pytest.mark.parametrize(
    ("function", "by_hand"),
    [
        ("log", np.log),
        ("sqrt", np.sqrt),
        ("square", lambda x: x * x),
        ("inverse", lambda x: 1 / x),
        ("arrhenius", lambda x: 1 / 8.617333e-5 / (x + 273.15)),  # Boltzmann's constant in eV/K
    ],
)
def test_the_listed_functions_and_interactions(rows, function, by_hand):
    fit = rk.fit_life_regression(rows, f"{function}(heat) * vendor", "lognormal")
    ols = smf.ols("np.log(life) ~ x * vendor", rows.assign(x=by_hand(rows["heat"]))).fit()
    assert fit.coefficients["estimate"].to_numpy() == pytest.approx(ols.params.to_numpy(), rel=1e-5)


@pytest.mark.parametrize(
    "formula",
    [
        "touched()",
        "heat + I(touched())",
        "log(touched())",
        "C(vendor, touched())",
        "Q('heat' + touched())",
        "heat.__class__",
        "np.log(heat)",
        "life ~ heat",
        "heat - 1",
        "heat +",
        "(heat",
        "heat (vendor)x",
        "",
        None,
    ],
)
def test_a_formula_runs_no_code(rows, formula, monkeypatch):
    calls = []
    monkeypatch.setattr(builtins, "touched", lambda: calls.append(1), raising=False)
    with pytest.raises(rk.DataError, match="formula"):
        rk.fit_life_regression(rows, formula)
    assert calls == []


def test_a_header_that_reads_as_code_stays_a_name(rows):
    fit = rk.fit_life_regression(rows.rename(columns={"heat": "exit(1)"}), "exit(1) + vendor")
    assert fit.coefficients.index[-1] == "exit(1)"


def test_what_the_lives_cannot_tell_gets_its_reason(rows):
    status = np.where(rows["vendor"] == "C", "S", "F")
    for table, formula, reason in (
        (rows.head(4), "heat + vendor", "needs at least 6 failures, and there are 4"),
        (rows.assign(kelvin=rows["heat"] + 273), "heat + kelvin", "'heat' and 'kelvin' cannot be"),
        (rows.assign(site=rows["vendor"] + "x"), "vendor + site", "cannot be told apart"),
        (rows.assign(speed=3000), "heat + speed", "'speed' is the same for every part"),
        (rows.assign(status=status), "vendor", "No part has failed where 'vendor' is 'C'"),
        (rows.assign(status=status, x=2 + 3 * (status == "S")), "x", "too alike in 'x'"),
        (rows.assign(life=np.exp(rows["heat"] / 100)), "heat", "no peak"),
        (rows.assign(heat=rows["heat"] - 530), "log(heat)", "no finite number"),
        (rows, "log(vendor)", "no finite number where 'vendor' is 'A'"),
    ):
        with pytest.raises(rk.DataError, match=reason):
            rk.fit_life_regression(table, formula)


def test_a_group_that_had_all_failed_by_its_first_inspection_has_no_factor():
    conditions = {"x": list("AAAAABBB")}
    lives = rk.Lives([5, 8, 9, 12, 15], intervals=[(0, 10)] * 3, conditions=conditions)
    with pytest.raises(rk.DataError, match="no peak"):
        rk.fit_life_regression(lives, "x")


def test_a_prediction_outside_the_data_is_marked(rows):
    rows["load"] = rows["heat"] / 10 + np.tile([0, 0.3], 12)
    fit = rk.fit_life_regression(rows, "heat + load")
    assert "entangled" in [getattr(note, "kind", "") for note in fit.notes]

    def notes(heat, load):
        return " ".join(fit.predict({"heat": heat, "load": load}, 0.01).attrs["notes"])

    assert notes(530, 53.1) == ""
    assert "heat is 600, and the data have 500 to 556" in notes(600, 53)
    assert "no part ran at a combination like this" in notes(550, 51)
    with pytest.raises(rk.DataError, match="lack 'load'"):
        fit.predict({"heat": 500})


def test_residuals_are_alike_with_the_fitted_shape(rows):
    fit = rk.fit_life_regression(rows, "heat + vendor")
    pooled = rk.fit_life(fit.residuals)
    assert (pooled.quantile(0.5), pooled.params["shape"]) == pytest.approx((1, 1 / fit.sigma), 1e-5)


def test_a_prediction_outside_the_data_shows_it_in_the_table(rows):
    fit = rk.fit_life_regression(rows, "heat")
    assert [fit.predict({"heat": heat})["beyond_data"].any() for heat in (530, 700)] == [
        False,
        True,
    ]


@pytest.mark.parametrize(("header", "slope", "zero"), [("Gas (°F)", 1.8, 32), ("gas_K", 1, 273.15)])
def test_arrhenius_goes_by_the_scale_in_the_header(rows, header, slope, zero):
    """The same temperatures in another scale give the same activation energy."""
    celsius = rk.fit_life_regression(rows, "arrhenius(heat)")
    rows[header] = slope * rows.pop("heat") + zero
    fit = rk.fit_life_regression(rows, f"arrhenius({header})")
    assert fit.coefficients.to_numpy() == pytest.approx(celsius.coefficients.to_numpy())


def test_a_count_that_grows_with_age_is_no_condition(rows):
    rows["fired starts"] = (rows["life"] / 50 * np.tile([0.9, 1.1], 12)).round()
    rows["starts per hour"] = rows["fired starts"] / rows["life"]
    assert rk.fit_life_regression(rows, "fired starts").notes[0].kind == "meter"
    assert len(rk.fit_life_regression(rows, "starts per hour").notes) == 1


def test_terms_that_share_a_column_are_worded_so(rows):
    slopes = rk.fit_life_regression(rows, "heat:vendor").effects()["change"]
    assert not slopes.str.contains("against").any()  # each vendor has a slope of its own
    assert "Compare predictions" in rk.fit_life_regression(rows, "heat + square(heat)").notes[0]
