"""What the reports have in common, above all those on repairable units (01, 03 and 06)."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .._errors import DataError
from .._words import as_set, listing, number, plural, rough, span
from ..decisions.plant._trend_findings import with_verdict, worsening_first
from ..records import record_kind
from ..repairable import Backtest, FailureOutlook, KijimaFit, ModelComparison
from ..workbook import Study

MODELS = {
    "constant_rate": "Constant rate",
    "renewal": "Weibull renewal",
    "power_law": "Power law",
    "kijima_1": "Kijima I",
    "kijima_2": "Kijima II",
}
FIT_LABELS = {
    "beta": "Shape β",
    "lam": "Scale λ",
    "q": "Repair effect q",
    "log_likelihood": "Log-likelihood",
}
# The optional steps' parameters that are not None while unset.
_DEFAULTS = {
    "criticality_threshold": 6,
    "hysteresis": 0.01,
    "no_output": 0.02,
    "service_level": 0.95,
}
_FAR = 4  # a forecast this many times as long as its record gets a caution


class Report:
    """A notebook's report. It holds only the study, so its cells may be rerun in any order."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @property
    def _given(self) -> Mapping[str, Any]:
        return self._study.parameters

    @property
    def _level(self) -> float:
        return float(self._given["level"])

    @property
    def _sure(self) -> str:
        return as_set(self._level)

    @property
    def _range(self) -> str:
        return f"{self._sure} range"

    @property
    def _period(self) -> str:
        return f"{number(self._given['horizon'])} h"

    @property
    def _mark(self) -> str:
        """What opens the title of a figure, in a notebook whose example is simulated."""
        return "Simulated" if self._study.own_data else ""

    def _check_causes(self) -> None:
        if self._given["subsystem"] is None:
            caution_unused(self._study, ["causes"], "no subsystem is chosen, so all failures count")

    def _models_table(self, comparison: ModelComparison) -> None:
        labels = FIT_LABELS | {"aicc": "AICc", "delta_aicc": "Above the best"}
        self._study.table(
            "models",
            comparison.table.rename(MODELS),
            "Rival accounts of the same failures",
            formats={"weight": ".0%"} | dict.fromkeys(labels, ".2f"),
            labels=labels,
        )
        self._study.record(preferred_model=comparison.preferred)

    def _forecast(
        self, outlook: FailureOutlook, year: str, share: float, rows: int
    ) -> pd.DataFrame:
        """State next year's failures, and return them by unit.

        The sentence `year` says what a year is, and `share` what part of the record it makes.
        """
        total, units = outlook.interval(self._level), len(outlook.units)
        self._study.record(expected_failures=outlook.expected, expected_failures_interval=total)
        whole = f" for the {units} units together" if units > 1 else ""
        self._study.finding(
            f"Expect about {failures(outlook.expected)} next year{whole} "
            f"({self._range} {span(total)}). {year}"
        )
        if share > _FAR:
            self._study.warn(
                f"A year is {rough(share)} times as long as the record, so next year's figures "
                "reach far beyond the data. Take a longer record before you plan on them."
            )
        ranked = most_failures_first(outlook, self._level)
        caption = f"Failures next year, with {self._range}s"
        self._study.table("forecast", ranked, caption, formats={"expected": ".1f"}, rows=rows)
        return ranked

    def _no_forecast(self, units: Iterable[str], *results: str) -> None:
        """Keep the names of a forecast's `results` for the programs that read them, as nulls."""
        self._study.record(**dict.fromkeys(["expected_failures", *results]))
        columns = dict.fromkeys(["expected", "lower", "upper"])
        empty = pd.DataFrame(columns, pd.Index(units, name="unit"))
        self._study.table("forecast", empty, "Failures next year: not forecast", rows=0)

    def _backtest_table(self, backtest: Backtest) -> None:
        self._study.record(backtest_coverage=backtest.coverage, backtest_score=backtest.score)
        self._study.table("backtest", backtest.table, "Backtest by unit", rows=0)


def estimates(fit: KijimaFit) -> dict[str, float]:
    """Return a fit as a row of a table."""
    return {name: getattr(fit, name) for name in FIT_LABELS}


def failures(expected: float) -> str:
    """Write an expected count to two digits."""
    return plural(float(f"{expected:.2g}"), "failure")


def most_failures_first(outlook: FailureOutlook, level: float) -> pd.DataFrame:
    """Return the forecast by unit, in the order in which every report shows it."""
    return outlook.by_unit(level).sort_values("expected", ascending=False, kind="stable")


def worsening_units(screen: pd.DataFrame | None) -> list[str]:
    """Return the units that `screen_trends` names as worsening, the clearest first."""
    return [] if screen is None else list(with_verdict(worsening_first(screen), "worsening").index)


def data_kind(study: Study) -> str:
    """Return the `record_kind` of `data`; naming a power column makes it a trend."""
    if study.parameters.get("power_column"):
        return "trend"
    return record_kind(study.source(), **study.options(record_kind))


def caution_unused(study: Study, names: Iterable[str], reason: str) -> None:
    """Caution about those of the parameters that are set, since for `reason` they do nothing."""
    if idle := [name for name in names if _is_set(study, name)]:
        study.warn(f"Setting {listing(idle, len(idle))} has no effect here: {reason}.")


def _is_set(study: Study, name: str) -> bool:
    return study.parameters.get(name) not in (None, _DEFAULTS.get(name))


def check_required_units(required: int | None, units: int, which: str) -> None:
    """Refuse a number of required units that the plant does not have."""
    if required is not None and not 1 <= required <= units:
        raise DataError(f"required_units must be from 1 to {units}, {which}, not {required}.")
