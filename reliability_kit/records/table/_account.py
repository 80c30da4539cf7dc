"""What a reading has found so far: notes, the use of each column, questions and bad rows."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

#: Stands in a setting where only the user knows the value.
UNKNOWN = "?"


class Question(NamedTuple):
    """What the file cannot tell, and the settings that would answer it."""

    text: str
    settings: Mapping[str, Any]


@dataclass
class Account:
    """Shared by a table and its parts.

    While it is `patient`, questions and bad rows are gathered so that one error can list them
    all. Otherwise the first of them is raised.
    """

    notes: list[str] = field(default_factory=list)
    roles: dict[str, tuple[str, str]] = field(default_factory=dict)  # header: role, and why
    consulted: set[str] = field(default_factory=set)  # the roles that the reader has looked for
    questions: list[Question] = field(default_factory=list)
    faults: list[pd.DataFrame] = field(default_factory=list)  # by row: column, value, problem
    patient: bool = False

    def copy(self) -> "Account":
        """Return an account that goes on from here by itself."""
        return Account(**{name: copy(value) for name, value in vars(self).items()})

    def bad_rows(self) -> pd.DataFrame:
        """Return the first fault of each bad row, in the order of the file."""
        if not self.faults:
            return pd.DataFrame(columns=["column", "value", "problem"])
        found = pd.concat(self.faults)
        return found[~found.index.duplicated()].sort_index()
