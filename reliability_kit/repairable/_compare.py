"""Which model of failure and repair do the data support?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._errors import DataError
from .._results import SIGNIFICANT, Result
from .._words import listing, number
from ..records import FailureHistory
from ._assumptions import heterogeneity_test
from ._fleet_arrays import flatten, origin_notes, require
from ._kijima import fitted, left_out_notes
from ._trend import clear_direction, trend_tests
from ._virtual_age import Stretches

# name: (words, parameters, kind, q)
_MODELS = {
    "constant_rate": ("a constant rate", 1, 1, 1.0),
    "renewal": ("a Weibull renewal process", 2, 1, 0.0),
    "power_law": ("a power law", 2, 1, 1.0),
    "kijima_1": ("Kijima I", 3, 1, None),
    "kijima_2": ("Kijima II", 3, 2, None),
}
_FEWEST = 4  # failures, for the AICc of a model with two parameters
_TIE = 2.0  # a difference in AICc below this decides nothing


@dataclass(frozen=True, repr=False, eq=False)
class ModelComparison(Result):
    """Rival models of one history, best AICc first.

    `table` has a row a model: `parameters`, `beta`, `q`, `log_likelihood`, `aicc`, `delta_aicc`
    and Akaike's `weight`; at β = 1 the value of q has no effect.
    `preferred` names the simplest model within 2 of the best AICc, and
    `advice` says what follows from it.
    """

    table: pd.DataFrame
    preferred: str
    advice: str
    notes: tuple[str, ...]

    def _rows(self) -> Mapping[str, object]:
        return {**{f"ΔAICc {k}": v for k, v in self.table["delta_aicc"].items()}, "": self.advice}


def compare_repair_models(history: FailureHistory) -> ModelComparison:
    """Rank a constant rate, Weibull renewal, the power law and Kijima I and II on one history.

    AICc = -2 l + 2k + 2k(k + 1)/(n - k - 1), for k parameters and n failures. A model that cannot
    be fitted is left out, with the reason in `notes`. A fleet shares one set of parameters.
    In every model, a unit that is not watched from new counts from its first failure on. If that
    leaves too few failures, the constant rate and the power law are compared on all of them.

    >>> ages = [27, 324, 927, 990, 1386, 1701, 2196, 2358, 2457, 3195]
    >>> compare_repair_models(FailureHistory(ages, end=3276)).preferred
    'constant_rate'
    """
    given = flatten(history)
    flat = given.distinct()
    stretches = Stretches.of(flat, 1, history.from_new)
    require(stretches.n, _FEWEST, "A comparison of models")
    if whole_record := stretches.n_counted < _FEWEST:
        stretches = stretches.in_full()
    n = stretches.n_counted
    by_unit = np.split(flat.ages, np.cumsum(flat.total())[:-1])
    untied = FailureHistory(
        dict(zip(history.units, by_unit, strict=True)),
        history.end,
        history.start,
        from_new=history.from_new,
    )
    notes = [*origin_notes(history), *left_out_notes(given, stretches)]
    rows = {"constant_rate": (1, 1.0, 1.0, n * np.log(n / stretches.exposure) - n)}
    rivals = ["power_law"] if whole_record else list(_MODELS)[1:]
    if whole_record:
        notes.append(
            "The comparison leaves out the models in which repairs matter: they need "
            f"{_FEWEST} times from one failure to the next on the same unit."
        )
    for name in rivals:
        words, k, kind, q = _MODELS[name]
        try:
            require(n, k + 2, "Its AICc")
            fit = fitted(untied, kind, q, whole_record)
        except DataError as reason:
            notes.append(f"The comparison leaves out {words}. {reason}")
        else:
            rows[name] = (k, fit.beta, fit.q, fit.log_likelihood)
    table = _ranked(rows, n)
    close = table[table["delta_aicc"] < _TIE]
    preferred = str(close["parameters"].idxmin())
    advice = _advice(preferred, close) + _against_trend(history, preferred, close)
    if _units_differ(history):
        advice += (
            " But the units' rates differ, which one model for all can mistake for clustering: "
            "compare the models unit by unit before acting."
        )
    return ModelComparison(table, preferred, advice, tuple(notes))


def _ranked(rows: Mapping[str, tuple[int, float, float, float]], n: int) -> pd.DataFrame:
    columns = ["parameters", "beta", "q", "log_likelihood"]
    table = pd.DataFrame.from_dict(dict(rows), "index", columns=columns).rename_axis("model")
    k = table["parameters"]
    table["aicc"] = -2 * table["log_likelihood"] + 2 * k * n / (n - k - 1)
    table["delta_aicc"] = table["aicc"] - table["aicc"].min()
    support = np.exp(-table["delta_aicc"] / 2)
    table["weight"] = support / support.sum()
    return table.iloc[np.argsort(table["aicc"].round(8).to_numpy(), kind="stable")]


def _units_differ(history: FailureHistory) -> bool:
    try:
        return heterogeneity_test(history).p_value < SIGNIFICANT
    except DataError:
        return False


def _against_trend(history: FailureHistory, preferred: str, close: pd.DataFrame) -> str:
    """Keep a burst or a short record from passing for the trend on which the advice rests."""
    wears = preferred.startswith("kijima") and close.loc[preferred, "beta"] >= 1
    if not (wears or preferred == "power_law"):
        return ""
    tests = trend_tests(history)
    if tests.attrs["withheld"]:
        return f" But no trend can be told ({tests.attrs['reason']}), so do not act on this."
    # Wear that repairs keep in check shows no trend, so only the power law needs one.
    if not (wears or clear_direction(tests)):
        return " But the robust trend test does not confirm that the rate changes."
    return f" But check the window: {tests.attrs['reason']}." * bool(tests.attrs["reason"])


def _advice(preferred: str, close: pd.DataFrame) -> str:
    beta, q = close.loc[preferred, "beta"], close.loc[preferred, "q"]
    if preferred == "constant_rate":
        action = "plan on the average rate, since neither ageing nor the kind of repair shows"
    elif preferred == "power_law" and beta > 1:
        action = (
            "failures grow more frequent with age and repairs do not undo it, so weigh an overhaul"
        )
    elif preferred == "power_law":
        action = "failures grow less frequent with age, so an overhaul has nothing to undo"
    elif beta < 1:
        action = "failures follow soon after repairs, so look for faults that repairs leave behind"
    elif preferred == "renewal":
        action = "risk builds up after each repair, so preventive work between failures may pay"
    else:
        action = (
            f"wear builds up and repairs undo part of it (q = {number(q, 2)}), so weigh an overhaul"
        )
    shape = "" if preferred == "constant_rate" else f" with β = {number(beta)}"
    advice = (
        f"The simplest model that the data support is {_MODELS[preferred][0]}{shape}: {action}."
    )
    rivals = [_MODELS[name][0] for name in close.index if name != preferred]
    return advice + (f" The data cannot tell it from {listing(rivals)}." if rivals else "")
