"""The inputs of notebook 05 for one kind of part."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import Caution
from .._errors import DataError
from ..life import LIFE_FAMILIES, read_repair_times
from ..records import Lives, OutageLog, read_outages
from ..records._lives import hides_failures
from ..workbook import Study
from ._shared import data_kind

COSTS = ("planned_cost", "failure_cost")
RATES = ("material_cost", "labour_rate", "downtime_rate")
NEVER_FAILED = "never failed"
_DEFAULTS = {"method": "mle", "unreliability": 0.1}

ByUnit = dict[str, Lives] | None
Costs = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """The notebook's parameters as attributes, with a default for each that is unset.

    On the notebook's example the defaults are the paper's, and some assumed ones, from the two JSON
    files beside its data. Every value is looked up afresh, so that a rerun sees a change.
    """

    _study: Study
    _example: str = "Filter"

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._study.parameters:
            raise AttributeError(f"The notebook has no parameter {name!r}.")
        given = self._study.parameters
        if given[name] is not None:
            return given[name]
        if name == "family" and given["shape"] is not None:
            return "weibull"
        if name == "ages" and given["positions"]:
            return None
        return self._defaults().get(name)

    @property
    def rates(self) -> tuple[Any, ...]:
        """The three `RATES` for `replacement_costs`, a given cost standing in for its own.

        A failure takes the same job as a planned replacement, and the downtime besides.
        """
        if self.planned_cost is not None:
            return self.planned_cost, 0.0, self.downtime_rate
        if self.failure_cost is not None:
            return self.material_cost, self.labour_rate, 0.0
        return tuple(getattr(self, name) for name in RATES)

    def by_unit(self) -> ByUnit:
        """Return each unit's whole lives if `data` is an outage log, and otherwise None."""
        study = self._study
        if data_kind(study) != "outages":
            return None
        log = read_outages(study.source(), **study.options(read_outages))
        failed = log.failures("service", subsystem=self.subsystem).ages
        return {u: _unit_lives(log, u, self.subsystem, failed.get(u, ())) for u in log.units}

    def in_order(self, lives: Lives, by_unit: ByUnit = None) -> Lives | ByUnit:
        """Return the lives whose order means something, or None if it means nothing."""
        steps = np.diff(lives.failures)
        is_sorted = len(steps) > 3 and ((steps >= 0).all() or (steps <= 0).all())
        if self.successive is False or (is_sorted and not (self.successive or by_unit)):
            return None
        return by_unit or lives

    def repairs(self) -> pd.DataFrame | None:
        """Read `repair_times`, if there is such a file for this part."""
        # The paper times only the connector's repairs.
        if self._name == "Filter" or self._study.source("repair_times") is None:
            return None
        return self._study.read(read_repair_times, "repair_times", sheet=None)

    def costs(self, built: Costs | None = None) -> Costs | tuple[None, None]:
        """Return the planned and the failure cost, each as given or else as built; or neither."""
        planned, failure = built or (None, None)
        planned, failure = self.planned_cost or planned, self.failure_cost or failure
        return (None, None) if planned is None or failure is None else (planned, failure)

    def in_service(self, lives: Lives, by_unit: ByUnit = None) -> list[float] | None:
        """Return the ages of the parts now fitted: `ages`, or the suspensions; None for new."""
        if self.ages or self.positions:
            return self.ages or None
        if by_unit:
            return [float(own.suspensions.sum()) for own in by_unit.values()]
        if hides_failures(lives):
            return None
        return np.repeat(lives.suspensions, lives.suspension_counts.astype(int)).tolist() or None

    @property
    def _name(self) -> str:
        return self._example if self._study.own_data else ""

    def _defaults(self) -> dict[str, Any]:
        files = ("paper_inputs.json", "assumed_inputs.json") if self._name else ()
        found: dict[str, Any] = dict(_DEFAULTS)
        for name in files:
            found |= json.loads(self._study.own(name).read_text("utf-8"))[self._name]
        return found


def _unit_lives(log: OutageLog, unit: str, subsystem: str | None, failed_at: Any) -> Lives:
    """Return the lives between a unit's failures, and the present part's age as a suspension."""
    gaps = np.diff(failed_at)
    notes = () if len(failed_at) else (Caution("No failure in the log.", NEVER_FAILED),)
    return Lives(gaps[gaps > 0], log.up_times(unit, subsystem).suspensions, notes=notes)


def check_parameters(study: Study) -> None:
    """Refuse a wrong value at once: later it would only leave a step out."""
    given = {name: value for name, value in study.parameters.items() if value is not None}
    for name, allowed in {"family": LIFE_FAMILIES, "method": ("mle", "rank_x", "rank_y")}.items():
        if given.get(name, allowed[0]) not in allowed:
            raise DataError(f"{name} must be one of {', '.join(allowed)}, not {given[name]!r}.")
    for name in ("shape", "lead_time", "positions", *COSTS, "repair_cost", *RATES):
        if given.get(name, 1) < 0 or (given.get(name) == 0 and name not in RATES):
            raise DataError(f"{name} must be above 0, not {given[name]:g}.")
    for name in ("unreliability", "service_level", "level"):
        if not 0 < given.get(name, 0.5) < 1:
            raise DataError(f"{name} must be a fraction between 0 and 1, such as 0.9 for 90%.")
    ages = given.get("ages", [])
    if min(given.get("simulations", 0), given.get("seed", 0), *ages) < 0:
        raise DataError("simulations, seed and ages cannot be negative.")
    if ages and given.get("positions", len(ages)) != len(ages):
        raise DataError("Give ages, one for each position, or positions, but not both.")
    if "shape" in given and given.get("family", "weibull") != "weibull":
        raise DataError(
            f"shape fixes the shape of the family 'weibull', not of {given['family']!r}."
        )
