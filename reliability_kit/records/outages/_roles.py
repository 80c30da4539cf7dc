"""Choose the columns of an outage log, and skip the rows that stand for no outage."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..columns import _usual
from ..columns._date_columns import hours_beside, hours_of
from ..columns._gads_columns import (
    GadsColumns,
    capacity_columns,
    find_gads_columns,
    holds_event_codes,
)
from ..columns._overlap_evidence import Overlaps
from ..columns._period_columns import Period, find_period
from ..columns._size_columns import Sizes, find_sizes
from ..columns._unit_column import outage_unit_headers
from ..columns._unit_names import fill_down
from ..columns._word_columns import spelling_key
from ..table._cells import Mask, each
from ..table._conversion import When, rough_numbers
from ..table._origins import FILE, skip_copies
from ..table._table import Table
from ._cause_codes import code_header
from ._causes import cause_header
from ._gads import spare_rows
from ._kinds import Meaning, kind_header, kind_meaning
from ._repeats import REPLACED, exported_again
from ._states import running_rows, state_header
from ._void_rows import REVISED, revised, void_rows

_EVIDENCE = 20_000  # rows in which overlaps are counted


class Columns(NamedTuple):
    """The column of each role. `gads` and `code` are None but in a GADS log."""

    start: When
    period: Period
    kind: str | None
    sizes: Sizes
    unit: list[str]
    cause: str | None
    running: Mask | None  # in a log of changes of state, the returns to service
    gads: GadsColumns | None
    code: str | None


def choose_columns(
    table: Table, unit_column: str | None, kinds: Mapping[str, str] | None, rated: bool
) -> Columns:
    """Do this module's work. `rated` says that the user has given a capacity."""
    period = find_period(table)
    if (start := period.start) is None:
        raise table.missing("start", _usual.START)
    if period.duration:
        hours_beside(table, period.duration)
    if unit_column:
        table.use("unit", table.column(unit_column), "you named it")
    if named := unit_column or next(iter(table.matches("unit", _usual.UNIT)), None):
        fill_down(table, table.column(named))
    else:
        skip_copies(table, start[0])
    gads = _gads_columns(table, kinds, period)
    meaning = kind_meaning(kinds, bool(gads))
    if state := state_header(table, period, meaning):
        period = period._replace(duration=None)
    void = void_rows(table, period, kinds)
    if not (gads and gads.revision):
        void[revised(table, start[0])] = REVISED
    if all(void):
        table.skip_for(void)
        raise nothing_left(table)
    kind = gads.kind if gads else kind_header(table, kinds)
    sizes = find_sizes(table, capacity_columns(table, gads.kind, rated) if gads else {})
    some = table.part(void == "").trial(_EVIDENCE)
    overlaps = _overlaps(some, _roughly(some, start, period, kind, []), meaning)
    unit = outage_unit_headers(table, unit_column, overlaps, period.blind)
    if not unit:
        table.note("There is no unit column, so all rows are taken as one unit (see unit_column).")
    if FILE in table.headers:
        outages = _roughly(table, start, period, kind, unit)
        void[exported_again(table, outages) & (void == "")] = REPLACED
    table.skip_for(void)
    if gads:
        table.skip_for(spare_rows(table, gads, partial(_roughly, table, start, period, kind, unit)))
    running = None
    if not (period.end or period.duration) and table.given.get("running") != "":
        running = running_rows(table, state, _roughly(table, start, period, kind, unit), meaning)
    cause = cause_header(table)
    code = code_header(table, cause) if gads else None
    if "subsystem" not in table.given:
        cause = cause or code
    return Columns(start, period, kind, sizes, unit, cause, running, gads, code)


def _gads_columns(
    table: Table, kinds: Mapping[str, str] | None, period: Period
) -> GadsColumns | None:
    if not any(holds_event_codes(table, header) for header in table.headers):
        return None
    kind = kind_header(table.copy(), kinds)
    if not (kind and holds_event_codes(table, kind)):
        return None
    return find_gads_columns(
        table, kind, [h for when in (period.start, period.end) if when for h in when if h]
    )


def nothing_left(table: Table) -> DataError:
    """Return the error that every row has been skipped."""
    return DataError(f"{table.name} has no outage left. {table.notes[1]} Check the export.")


def _roughly(
    table: Table, start: When, period: Period, kind: str | None, unit: list[str]
) -> pd.DataFrame:
    """Return each row's unit, start, end (in hours) and word for its kind, with no check."""
    names = np.full(len(table), "", dtype=object)
    for header in unit:
        names = names + each(table.text(header), spelling_key) + " "
    began = ended = hours_of(table, start)
    if period.end:
        ended = hours_of(table, period.end)
    elif period.duration:
        ended = began + rough_numbers(table, period.duration, "h")
    words = table.text(kind) if kind else ""
    return pd.DataFrame({"unit": names, "start": began, "end": ended, "kind": words})


def _overlaps(some: Table, rows: pd.DataFrame, meaning: Meaning) -> Overlaps:
    # Deratings may overlap on one machine.
    partial = each(rows["kind"].to_numpy(object), lambda w: "derating" in (meaning(w) or ""), bool)
    return Overlaps(some, rows["start"].to_numpy(), np.where(partial, rows["start"], rows["end"]))
