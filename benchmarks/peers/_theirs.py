"""The peers' side of each job: the quickest documented call found that gives the answer."""

import warnings
from functools import partial

import lifelines
import numpy as np
import pandas as pd
import relife.lifetime_models
import relife.policies
import repyability
import surpyval
from reliability import Fitters, Repairable_systems
from surpyval.multistate import ParametricMultiState
from surpyval.recurrent import GeneralizedRenewal

warnings.simplefilter("ignore")

# The peers' names for the kit's families.
SURPYVAL = {
    "Weibull": "weibull",
    "LogNormal": "lognormal",
    "Exponential": "exponential",
    "LogLogistic": "loglogistic",
    "Gumbel": "smallest_extreme_value",
    "Normal": "normal",
    "Logistic": "logistic",
}
RELIABILITY = {
    "Weibull_2P": "weibull",
    "Lognormal_2P": "lognormal",
    "Exponential_1P": "exponential",
    "Loglogistic_2P": "loglogistic",
    "Gumbel_2P": "smallest_extreme_value",
    "Normal_2P": "normal",
}
RELIABILITY_THRESHOLDS = ["Weibull_3P", "Lognormal_3P", "Exponential_2P", "Loglogistic_3P"]
RELIABILITY_ONLY = [
    "Gamma_2P",
    "Gamma_3P",
    "Beta_2P",
    "Weibull_Mixture",
    "Weibull_CR",
    "Weibull_DS",
]
# relife's fit builds an n-by-n array, so it cannot take a million lives.
RELIFE_LIVES = 10_000


def weibull(failures, suspensions):
    times = np.concatenate([failures, suspensions])
    failed = np.arange(len(times)) < len(failures)
    censored = (~failed).astype(int)
    if len(times) <= RELIFE_LIVES:
        # Given hours, its optimiser sometimes returns its starting point, as for the 13 lives.
        thousands = times / 1000
        yield (
            "relife",
            lambda: relife.lifetime_models.Weibull().fit(thousands, failed),
            lambda fit: [fit.get_params()[0], 1000 / fit.get_params()[1]],
        )
    yield "surpyval", lambda: surpyval.Weibull.fit(times, c=censored), lambda fit: fit.params[::-1]
    yield (
        "lifelines",
        lambda: lifelines.WeibullFitter().fit(times, failed),
        lambda fit: [fit.rho_, fit.lambda_],
    )
    quiet = {"show_probability_plot": False, "print_results": False}
    yield (
        "reliability",
        lambda: Fitters.Fit_Weibull_2P(failures, suspensions, **quiet),
        lambda fit: [fit.beta, fit.alpha],
    )


def identify(failures, families):
    def surpyval_answer(result):
        aic = result[1].set_index("model")["aic"]
        return {
            ours: (1 if ours == "exponential" else 2) - aic[theirs] / 2
            for theirs, ours in SURPYVAL.items()
        }

    include = list(SURPYVAL) if families else None
    yield (
        f"surpyval, {len(SURPYVAL) if families else 'its 16'} families",
        lambda: surpyval.fit_best(failures, include=include, return_table=True),
        surpyval_answer,
    )
    if not families:
        plots = ("histogram", "PP", "probability", "best_distribution_probability")
        quiet = {f"show_{plot}_plot": False for plot in plots} | {"print_results": False}
        yield (
            f"reliability, {len(RELIABILITY) + len(RELIABILITY_THRESHOLDS)} of the kit's families",
            lambda: Fitters.Fit_Everything(failures, exclude=list(RELIABILITY_ONLY), **quiet),
            lambda fit: {
                ours: getattr(fit, f"{theirs}_loglik") for theirs, ours in RELIABILITY.items()
            },
        )


def regression(times, failed, conditions):
    """Each answer is the three effects on the logarithm of life, and the shape."""
    models, thousands, columns = relife.lifetime_models, times / 1000, list(conditions.T)

    def by_relife():
        model = models.ParametricAcceleratedFailureTime(models.Weibull())
        return model.fit(thousands, columns, failed)

    def by_lifelines():
        table = pd.DataFrame(conditions, columns=list("abc")).assign(time=times, failed=failed)
        return lifelines.WeibullAFTFitter().fit(table, "time", "failed")

    yield "relife", by_relife, lambda fit: fit.get_params()[:4]
    yield (
        "surpyval",
        lambda: surpyval.WeibullAFT.fit(times, conditions, c=(~failed).astype(int)),
        lambda fit: [*-np.asarray(fit.params[2:]), fit.params[1]],
    )
    yield (
        "lifelines",
        by_lifelines,
        lambda fit: [*fit.params_["lambda_"][list("abc")], np.exp(fit.params_["rho_"].iloc[0])],
    )


regression_on_table = regression  # the peers keep their quickest call, from arrays


def kijima(ages, end, kind):
    rows = [np.append(unit_ages, end[unit]) for unit, unit_ages in ages.items()]
    times = np.concatenate(rows)
    units = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    ended = np.concatenate([np.arange(len(row)) == len(row) - 1 for row in rows]).astype(int)

    def answer(model):
        q = model.q
        if q > 1:  # outside the kit's range, and it takes no bound: its fit at q = 0 stands in
            gaps = np.concatenate([np.diff(row, prepend=0) for row in rows])
            model = surpyval.Weibull.fit(gaps, c=ended)
        return {
            "log_likelihood": model.log_likelihood,
            "beta": model.params[-1],
            "q": q if q <= 1 else 0.0,
            "unbounded_q": q,
        }

    yield "surpyval", lambda: GeneralizedRenewal.fit(times, units, ended, kijima="i" * kind), answer


def expected_failures(ages, end, q, beta, lam, times, runs):
    model = GeneralizedRenewal.from_params([lam ** (-1 / beta), beta], q)
    yield "surpyval", lambda: model.mcf(times, items=runs, random_state=0), list


def _diagram(life, repair, k, n):
    """Return a function that builds a fresh diagram, so that no call reuses another's curves."""
    unit = {
        "reliability": surpyval.Weibull.from_params([life["scale"], life["shape"]]),
        "repairability": surpyval.LogNormal.from_params([repair["mu"], repair["sigma"]]),
    }
    edges = [edge for name in range(n) for edge in (("in", name), (name, "out"))]
    return lambda: repyability.RepairableRBD(edges, dict.fromkeys(range(n), unit), k={"out": k})


def simulation(life, repair, k, n, horizon, runs):
    diagram = _diagram(life, repair, k, n)
    # By default it also solves the system exactly and keeps a whole curve; the kit does neither.
    plain = {"control_variate": False, "conditional": False, "curve_points": 1}

    def simulate(engine):
        return diagram().availability(horizon, mc_samples=runs, seed=0, engine=engine, **plain)

    def answer(result):
        shares = np.asarray(result.uptimes) / horizon
        return [shares.mean(), shares.std(ddof=1) / np.sqrt(runs)]

    yield "repyability, Python engine", partial(simulate, "python"), answer
    yield "repyability, numba engine", partial(simulate, "numba"), answer


def mission(life, repair, horizon):
    diagram = _diagram(life, repair, 1, 1)
    yield "repyability", lambda: diagram().mission_availability(horizon), float


def replacement(shape, scale, planned, failure):
    relife_life = relife.lifetime_models.Weibull(shape, 1 / scale)
    surpyval_life = surpyval.Weibull.from_params([scale, shape])
    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}

    def by_relife():
        policy = relife.policies.AgeReplacementPolicy(relife_life)
        return policy.compute_optimal_ar(cp=planned, cf=failure)

    def by_repyability():
        part = repyability.NonRepairable(surpyval_life)
        part.set_costs_planned_and_unplanned(planned, failure)
        return part.find_optimal_replacement()

    def by_reliability():
        return Repairable_systems.optimal_replacement_time(planned, failure, scale, shape, **quiet)

    yield "relife", by_relife, lambda age: [age]
    yield "repyability", by_repyability, lambda age: [age]
    yield "reliability", by_reliability, lambda result: [result.ORT]


def markov(times, states):
    def answer(fit):
        order = np.lexsort(np.transpose(fit.transitions.transitions)[::-1])
        return np.asarray(fit.params)[order]

    # Its PanelMultiState fits the same model far more slowly.
    yield (
        "surpyval, ParametricMultiState",
        lambda: ParametricMultiState.fit(
            times[1:], states[1:], states[:-1], times[:-1], dist=surpyval.Exponential, clock="reset"
        ),
        answer,
    )
