"""The inputs of notebook 07: what its file holds, and what its parameters come to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._checks import fraction, non_negative, one_of, positive, whole
from .._errors import DataError
from .._words import listing
from ..life._formula import parse_formula
from ..life._regression import LOG_FAMILIES
from ..records import FailureHistory, Lives, OutageLog, inspect_file
from ..records._conditions import as_groups, read_conditions
from ..records._inspect import OPTIONS
from ..records._read_lives import kind_apart_from
from ..records._read_table import open_table
from ..records.columns._word_columns import labels, spelling_key
from ..records.table._table import Table
from ..workbook import Study
from ._example_voice import assumed_inputs

Machines = OutageLog | FailureHistory
_MOST_GROUPS = 8  # in a column that is offered for `groups`


@dataclass(frozen=True)
class Asked:
    """The notebook's parameters as attributes; on its example, those unset have assumed values."""

    _study: Study

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._study.parameters:
            raise AttributeError(f"The notebook has no parameter {name!r}.")
        given = self._study.parameters
        # The example's conditions for a prediction belong to its own formula.
        if given[name] is not None or (name == "at" and given["formula"]):
            return given[name]
        return assumed_inputs(self._study).get(name)

    @property
    def horizon(self) -> float | None:
        """The periods together."""
        return self.period_length and self.period_length * self.periods

    def of_mode(self, lives: Lives | None) -> Lives | None:
        """Return the lives as `mode` sees them, if it is set."""
        return lives.for_mode(self.mode) if lives is not None and self.mode else lives

    def by_group(self, lives: Lives | None) -> dict[str, Lives] | None:
        """Return the lives of each group, if `groups` names a column."""
        if lives is None or not isinstance(self.groups, str):
            return None
        return self._study.maybe("The comparison of lives", lives.split, self.groups)

    def if_modified(self, machines: Machines | None) -> Machines | None:
        """Return the units if `modified` is set, and otherwise None, which leaves a step out."""
        return None if self.modified is None else machines

    def unit_groups(self, machines: Machines | None) -> Mapping[str, Any] | None:
        """Return the group of each unit: `groups` itself, or from the column that it names."""
        if machines is None or not isinstance(self.groups, str):
            return self.groups
        if self._study.own_data:
            return assumed_inputs(self._study)["unit_groups"]
        table, roles = self._table(), self._reading().columns["role"]
        header, named = table.column(self.groups), list(roles.index[roles == "unit"])
        renamed = {spelling_key(old): new for old, new in (self.rename or {}).items()}
        units = {spelling_key(unit): unit for unit in machines.units}
        keys = map(spelling_key, labels(table, named[0])) if len(named) == 1 else [""] * len(table)
        owners = [units.get(spelling_key(renamed.get(key, key))) for key in keys]
        rows = pd.DataFrame({"unit": owners})
        rows["group"] = as_groups(read_conditions(table, [header])[header])
        rows = rows.dropna().drop_duplicates().sort_values("group")
        if len(mixed := rows["unit"][rows["unit"].duplicated()].unique()) or rows.empty:
            raise DataError(
                f"Column {header!r} does not give one group to {listing(mixed) or 'any unit'}. "
                "Name another, or set groups by unit, as {'GT1': 'gas', 'GT2': 'dual'}."
            )
        return dict(rows.to_numpy())

    def _table(self) -> Table:
        return open_table(self._study.source(), **self._study.options(open_table))

    def _reading(self) -> Any:
        given = self._study.parameters
        return inspect_file(self._study.source(), **{name: given.get(name) for name in OPTIONS})

    def _conditions(self, table: Table) -> list[str]:
        """Return the columns that `groups` and `formula` name."""
        named = [table.column(self.groups)] if isinstance(self.groups, str) else []
        return named + (parse_formula(self.formula, table.headers).headers if self.formula else [])

    def _holds(self, table: Table) -> str:
        """Tell whether the file has 'outages', 'lives', or the 'failures' of repaired units."""
        kind = kind_apart_from(table, [] if self._study.own_data else self._conditions(table))
        if kind in ("trend", "counts"):
            what = "a trend of readings" if kind == "trend" else "failures counted by interval"
            raise DataError(
                f"{table.name} looks like {what}, and this notebook needs lives of parts, failure "
                "ages by unit or an outage log. If a column holds lives, name it with "
                "columns={'life': 'header'}."
            )
        if self._study.own_data or "life" in table.given:
            return "lives"
        if kind == "outages":
            return "lives" if "suspension" in (self.kinds or {}).values() else kind
        if self.modified is not None or isinstance(self.groups, Mapping):
            return "failures"
        reading = self._reading()
        by_row = (
            self.formula
            or self.mode
            or (self.groups and "unit" not in set(reading.columns["role"]))
        )
        return "failures" if reading.read_as == "failures" and not by_row else "lives"

    def _offer(self) -> str:
        """Name the unused columns that sort the rows into a few groups."""
        table, roles = self._table(), self._reading().columns["role"]
        found = [
            repr(header)
            for header in roles.index[roles == "not used"]
            if 1 < len(table.profile(header).distinct) <= min(_MOST_GROUPS, len(table) / 2)
        ]
        return f" It might be {listing(found).replace(' and ', ' or ')}." if found else ""

    def _check(self) -> None:
        """Refuse a wrong value at once: later it would only leave a step out."""
        one_of("life_family", self.life_family, LOG_FAMILIES)
        one_of("clock", self.clock, ("service", "calendar", None))
        fraction("level", self.level)
        whole("periods", self.periods)
        for name in ("period_length", "planned_cost", "failure_cost"):
            positive(name, 1 if getattr(self, name) is None else getattr(self, name))
        non_negative("ages", min(self.ages or [0]))
        if not isinstance(self.groups, str | Mapping | None):
            raise DataError(
                "groups must be a column's header, or as {'GT1': 'gas', 'GT2': 'dual'}."
            )
