"""What the sections of notebook 08 share."""

import json
from collections.abc import Iterable
from typing import Any

import pandas as pd

from .._cautions import cautions_in
from ._shared import Report


class DutyVoice(Report):
    """On the notebook's example, a parameter that is unset has an assumed value."""

    def _assumes(self, name: str) -> bool:
        return self._study.own_data and self._given[name] is None

    def _asked(self, name: str) -> Any:
        if not self._assumes(name):
            return self._given[name]
        return json.loads(self._study.own("assumed_inputs.json").read_text("utf-8")).get(name)

    @property
    def _mark(self) -> str:
        return "Simulated" * self._study.own_data

    def _name(self, unit: str) -> str:
        return "the unit" if unit == "unit" else unit

    def _table(self, name: str, table: pd.DataFrame, caption: str, **layout: Any) -> None:
        self._study.table(name, table, caption + " (simulated)" * self._study.own_data, **layout)

    def _notes(self, notes: Iterable[str], title: str) -> None:
        cautions = cautions_in(notes := list(notes))
        self._study.notes((note for note in notes if note not in cautions), title)
        for caution in cautions:
            self._study.warn(caution)
