"""What the notebooks that follow no paper (07 and 08) share."""

import json
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar

import pandas as pd

from .._cautions import cautions_in
from ..records.table._table import Table
from ..workbook import Study
from ._shared import Report

_T = TypeVar("_T")


class ExampleVoice(Report):
    """Marks the tables and figures of the notebook's own example as simulated."""

    def _read(self, reader: Callable[..., _T], opened: Table, **options: Any) -> _T:
        """Do as `Study.read`, but from `data` as it was `opened` to tell its kind."""
        return self._study.read(wraps(reader)(lambda _, **own: reader(opened, **own)), **options)

    def _table(self, name: str, table: pd.DataFrame, caption: str, **layout: Any) -> None:
        self._study.table(name, table, caption + " (simulated)" * self._study.own_data, **layout)

    def _notes(self, notes: Iterable[str], title: str) -> None:
        cautions = cautions_in(notes := list(notes))
        for caution in cautions:
            self._study.warn(caution)
        self._study.notes((note for note in notes if note not in cautions), title)


def assumed_inputs(study: Study) -> dict[str, Any]:
    """Return the values that the notebook's example assumes; none for a user's file."""
    return json.loads(study.own("assumed_inputs.json").read_text("utf-8")) if study.own_data else {}
