"""What the parts of notebook 02's report share."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from .._errors import DataError
from .._words import number, span
from ..multistate import MarkovModel, MarkovUnit
from ._shared import Report

Units = Mapping[str, MarkovUnit]
Tables = Mapping[str, pd.DataFrame | None]
ENOUGH_STOPS = 10


class MarkovPart(Report):
    """A part of the report, with the phrases that depend on the parameters."""

    def _shown(self, units: Units) -> Units:
        """Return the units to describe in detail: the chosen one, or else the first two."""
        chosen = self._given["unit"]
        return {name: units[name] for name in ([chosen] if chosen else list(units)[:2])}

    def _first(self, units: Units) -> tuple[str, MarkovUnit]:
        return next(iter(self._shown(units).items()))

    @property
    def _has_log(self) -> bool:
        return self._study.source("outages") is not None

    @property
    def _assumed(self) -> str:
        assumed = self._study.own_data and not self._given["state_capacities"]
        return " (assumed power levels)" if assumed else ""

    @property
    def _trend_name(self) -> str:
        given = self._given
        return "Simulated" if self._study.is_paper else given["unit"] or given["power_column"] or ""

    def _ranged(
        self,
        model: MarkovModel,
        quantity: str,
        write: Callable[[float], str] = number,
        suffix: str = "",
        **arguments: Any,
    ) -> str:
        """Write a quantity of the model, with its range where the record gives one."""
        value = write(getattr(model, quantity)(**arguments)) + suffix
        try:
            bounds = model.interval(quantity, self._level, **arguments)
        except DataError:
            return f"{value} (too little data for a range)"
        return f"{value} ({self._range} {span(bounds, write)}{suffix})"
