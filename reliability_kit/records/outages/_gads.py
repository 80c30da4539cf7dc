"""How the rows of a GADS log make events: contributing causes, extensions and retirement."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..._cautions import SLIGHT
from ..._words import listing
from ..columns._gads_columns import GadsColumns, primary_rows
from ..table._cells import Mask, Texts, is_nothing
from ..table._conversion import rough_numbers
from ..table._table import Table
from ._overlaps import seconds
from ._void_rows import REVISED

#: Each kind of extension, and the kinds that it can extend; the first stands in for none.
EXTENDED = {
    "extension": ("planned", "maintenance"),
    "derating extension": ("planned derating", "maintenance derating"),
}


def spare_rows(table: Table, gads: GadsColumns, roughly: Callable[[], pd.DataFrame]) -> Texts:
    """Return why each row adds no hours to its event, or ''. `roughly` gives unit, start, kind."""
    reasons = np.full(len(table), "", dtype=object)
    if not (gads.contribution or gads.revision):
        return reasons
    rows = roughly()
    begun = [rows["unit"], rows["start"].fillna(0), rows["kind"]]
    numbered = begun
    if gads.number:
        number = table.text(gads.number)
        # Numbers begin anew each year.
        year = pd.to_datetime(rows["start"], unit="h", errors="coerce").dt.year.fillna(0)
        numbered = [rows["unit"], year, np.where(number == "", rows["start"].astype(str), number)]
    if gads.contribution:
        first = pd.Series(primary_rows(table, gads.contribution))
        # With no first row of its event in the file, the row is all that is known of those hours.
        caused = first.groupby(numbered).transform("any") | rows["start"].isna()
        reasons[~first & caused] = "a contributing cause, which adds no hours"
    if gads.revision:
        revision = pd.Series(rough_numbers(table, gads.revision)).where(reasons == "")
        reasons[revision < revision.groupby(numbered).transform("max")] = REVISED
        odd = revision.isna() & (reasons == "") & ~is_nothing(table.text(gads.revision))
        if odd.any():
            table.caution(
                "revision",
                f"Check {table.ledger.named(table.rows[odd])}: {gads.revision!r} is no number, and "
                "the event counts. If that mark deletes it, remove the event's rows.",
            )
    return reasons


def with_extensions(
    table: Table, kinds: Texts, units: Texts, began: pd.DatetimeIndex, ended: pd.DatetimeIndex
) -> Texts:
    """Give each extension the kind of the earlier scheduled row that ends nearest to its start."""
    kinds, start, end, alone = kinds.copy(), seconds(began), seconds(ended), []
    for word, extended in EXTENDED.items():
        if not len(open_ := np.flatnonzero(kinds == word)):
            continue
        of_unit = pd.Series(units).groupby(units).indices
        settled = pd.Series(kinds).isin(extended).to_numpy().copy()
        for row in open_[np.argsort(start[open_], kind="stable")]:
            own = of_unit[units[row]]
            own = own[settled[own] & (start[own] <= start[row])]
            nearest = own[np.lexsort((-start[own], np.abs(end[own] - start[row])))][:1]
            kinds[row], settled[row] = next(iter(kinds[nearest]), extended[0]), True
            alone += [row] * (not len(own))
    if alone:
        rows = table.ledger.named(table.rows[sorted(alone)])
        text = f"Taken as planned, since what they extend is not in the file: {rows}."
        table.caution("kind", text, SLIGHT)
    return kinds


def retired_for_good(table: Table, rows: pd.DataFrame, retired: Mask) -> pd.Series:
    """Return the rows' ends, with none for a retirement that only the reporting period closes."""
    if not retired.any():
        return rows["end"]
    last = rows["start"] == rows.groupby("unit")["start"].transform("max")
    retired = retired & last & rows["end"].notna()
    turn = rows["end"] + pd.Timedelta(minutes=1)
    cut = (turn.dt.day == 1) & (turn - turn.dt.normalize() <= pd.Timedelta(minutes=1))
    cut |= rows["end"] == rows["start"]
    if len(others := rows["unit"][retired & ~cut & (rows["end"] < rows["start"].max())]):
        table.caution(
            "off record",
            f"Retired, but the row ends: {listing(pd.unique(others))}. Later hours count as "
            "service. If the unit did not return, clear the row's end.",
        )
    return rows["end"].mask(retired & cut)
