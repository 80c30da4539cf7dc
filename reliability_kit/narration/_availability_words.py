"""What the parts of notebook 04's report share."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from .._words import number, percent
from ..availability import AvailabilitySimulation
from ..workbook import Study
from ._shared import Report

MOST_UNITS = 4
FITS = ["life", "repair", "mttf", "mttr", "failures", "thin", "tail_replaced"]
THIN_LOG = "Where the log is too thin for the usual fits"
LABELS = {
    "block": "Block",
    "mttf": "MTTF (h)",
    "mttr": "MTTR (h)",
    "downtime": "Downtime (h)",
    "observed": "In the log",
    "long_run": "MTTF / (MTTF + MTTR)",
    "standard_error": "Standard error",
    "p5": "P5",
    "p50": "P50",
    "p95": "P95",
    "thin": "Thin data",
    "tail_replaced": "Tail replaced",
    "missed": "Chance of a miss",
}
_SHARES = ["availability", "long_run", "observed", "simulated", "p5", "p50", "p95"]
FORMATS: dict[str, Any] = {
    **dict.fromkeys(_SHARES, ".2%"),
    **dict.fromkeys(["mttf", "mttr", "failures", "downtime"], number),
    "standard_error": ".3%",
    "missed": ".1%",
    "share": ".1%",
}
LOOK: dict[str, Any] = {"labels": LABELS, "formats": FORMATS}


class AvailabilityPart(Report):
    """A part of the report, with the phrases that depend on the parameters."""

    @property
    def _simulated(self) -> str:
        return "Simulated data. " if self._study.is_paper else ""

    @property
    def _tell(self) -> Callable[[str], None]:
        """What comes of a made-up example is said, and kept out of the findings."""
        return self._study.say if self._study.is_paper else self._study.finding

    def _miss(self, year: AvailabilitySimulation) -> str:
        if (target := self._given["target"]) is None:
            return ""
        return f" It misses the target of {share(target)} with chance {chance_below(year, target)}."

    def _spread(self, years: Mapping[str, AvailabilitySimulation]) -> pd.DataFrame:
        target = self._given["target"]
        rows = {
            name: {"p5": s.quantile(0.05), "p50": s.quantile(0.5), "p95": s.quantile(0.95)}
            | {"failures": s.failures, "downtime": s.downtime}
            | ({} if target is None else {"missed": s.chance_below(target)})
            for name, s in years.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("case")


def examples_stand_in(study: Study) -> bool:
    """Whether the study's own files are used: only while the user gives no input of their own."""
    given = study.parameters
    files = (given[name] for name in ("data", "diagram", "fmea", "signal"))
    return study.is_paper or not (given["distributions"] or any(f is not None for f in files))


def share(value: float) -> str:
    """Write an availability, with more digits the nearer it is to 100%."""
    return percent(value, 4 if 0.9999 < value < 1 else 3 if 0.999 < value < 1 else 2)


def chance_below(year: AvailabilitySimulation, goal: float) -> str:
    """Write the chance of missing a goal; what no run showed is rare, not impossible."""
    found = year.chance_below(goal)
    return percent(found) if found else f"under {percent(min(3 / year.runs, 1))}"


def marked(ax: Any, mark: str) -> Any:
    """Put `mark` before the title of a figure."""
    ax.set_title(f"{mark}{ax.get_title(loc='left')}", loc="left", size=11, weight="bold")
    return ax
