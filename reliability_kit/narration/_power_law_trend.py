"""Notebook 01 on whether the failure rate changes, and on what the power law assumes."""

import pandas as pd

from .._cautions import Finding
from .._results import SIGNIFICANT
from .._words import listing, p_words
from ..decisions.plant._doubts import OF_TRENDS
from ..decisions.plant._trend_findings import doubts_said, worsening_first
from ..repairable import (
    SignificanceTest,
)
from ..repairable._trend import clear_direction
from ._shared import Report, worsening_units

_TESTS = {
    "laplace": "Laplace",
    "mil_hdbk_189": "MIL-HDBK-189",
    "lewis_robinson": "Lewis-Robinson",
    "robust_laplace": "Robust Laplace",
}


class TrendSections(Report):
    """The sections on the trend of the fleet and of each unit."""

    def trend(self, tests: pd.DataFrame | None) -> None:
        """Show `trend_tests`, and state the robust test's verdict."""
        if tests is None:
            return
        self._study.table(
            "trend_tests",
            tests.rename(_TESTS),
            "Tests for a trend",
            formats={"p_value": ".2g"},
            labels={"p_value": "p-value", "direction": "Leans toward"},
        )
        self._study.notes(tests.attrs["notes"])
        if "robust_laplace" not in tests.index:
            return
        p_value, reason = tests.loc["robust_laplace", "p_value"], tests.attrs["reason"]
        self._study.record(laplace=tests.loc["laplace", "statistic"], trend_p_value=p_value)
        verdict = "The data show no clear trend in the failure rate"
        if direction := clear_direction(tests):
            verdict = f"The failure rate is {direction}"
        verdict += f" (robust Laplace test, {p_words(p_value)})."
        if tests.attrs["withheld"]:
            verdict = f"No trend can be told: {reason}."
        elif reason:
            verdict += f" But check the window: {reason}."
        self._study.finding(Finding(verdict, OF_TRENDS))

    def unit_trends(self, screen: pd.DataFrame | None) -> None:
        """Show `screen_trends`, and name the units that are getting worse."""
        if screen is None:
            return
        self._study.table(
            "unit_trends",
            worsening_first(screen),
            "Trend by unit",
            formats={"statistic": ".2f", "p_value": ".2g", "q_value": ".2g"},
            labels={
                "statistic": "Robust U",
                "p_value": "Two-sided p-value",
                "q_value": "False discovery rate",
                "reason": "Doubt",
            },
            columns=["unit", "failures", "statistic", "p_value", "q_value", "trend"]
            + ["reason"] * any(screen["reason"]),
            rows=10,
        )
        doubts = doubts_said(worsening_first(screen))
        if worsening := worsening_units(screen):
            said = f"Units whose own record shows them getting worse: {listing(worsening)}."
            self._study.finding(Finding(" ".join([said, *doubts]), OF_TRENDS, worsening))
        else:
            said = "No unit can be named as getting worse on its own record alone."
            (self._study.finding if doubts else self._study.say)(" ".join([said, *doubts]))

    def assumptions(
        self, difference: SignificanceTest | None, dependence: SignificanceTest | None
    ) -> None:
        """Say whether the units differ, and whether a gap depends on the last."""
        if difference is not None:
            notes = () if units_differ(difference) else difference.notes
            self._study.say(" ".join([difference.summary, *notes]))
        if dependence is not None:
            self._study.say(dependence.summary)


def units_differ(difference: SignificanceTest | None) -> bool:
    return difference is not None and difference.p_value < SIGNIFICANT
