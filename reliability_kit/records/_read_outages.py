"""Read an outage log."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ._read_table import Source, open_table
from ._settle import settle
from ._several_tables import sheet_of_outages
from .columns._unit_names import Rename
from .columns._word_columns import Units
from .outages._causes import Causes
from .outages._depths import Capacity
from .outages._log import OutageLog
from .outages._outside_control import OutsideControl
from .outages._read import LogOptions, log_from


def read_outages(
    source: Source,
    start: Any = None,
    end: Any = None,
    *,
    unit_column: str | None = None,
    kinds: Mapping[str, str] | None = None,
    units: Units = None,
    capacity: Capacity = None,
    rename: Rename = None,
    causes: Causes = None,
    outside_control: OutsideControl = None,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> OutageLog:
    """Read an outage log as SAP PM, Maximo, GADS, ENTSO-E or a spreadsheet gives it.

    `source` is a file, a DataFrame, a list of them or a pattern. Columns are chosen by content
    and header; where these do not settle it, one error asks for all that is needed.

    `start` and `end` bound the window, each a date or a dict of dates by unit; by default it is
    the whole months in which each unit was on record. `kinds` maps the file's own words to
    'forced', 'maintenance', 'planned', 'reserve', 'inactive', 'forced derating' (and the like) or
    'ignore'. `units` keeps only those named, after `rename` has mapped old names to new.
    `capacity` (MW, or a dict by unit) sizes deratings given in MW. `causes` maps a group to the
    words that put a row in it. `outside_control` lists the causes outside management control, in
    place of the list of GADS: words, codes, or ranges such as '9000-9040'. `bad_rows` is 'skip',
    'refuse', or 'auto': skip up to a tenth of 100 rows or more. The other options are those of
    `read_table`.

    Rows of one kind that touch or overlap are merged. An outage overrides reserve, and of two
    outages the one that began first keeps the shared hours. A derating counts outside full
    outages. Where they overlap the deepest applies, but in a GADS log they add up. An open outage
    runs to the window's end.

    >>> import pandas as pd
    >>> rows = {"start": ["2024-03-05 06:00", "2024-03-05 09:00"], "hours": [4, 2]}
    >>> read_outages(pd.DataFrame(rows)).forced_outages["hours"].tolist()
    [5.0]
    """
    table = open_table(source, columns, sheet, encoding, decimal, date_order, timezone)
    options = LogOptions(
        start, end, unit_column, kinds, units, capacity, rename, causes, outside_control
    )
    return settle(sheet_of_outages(table), partial(log_from, options=options), bad_rows)
