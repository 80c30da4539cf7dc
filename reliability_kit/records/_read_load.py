"""The load that a plant must serve, hour by hour."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .._errors import DataError
from .._words import number, plural
from ._read_table import Source, open_table
from ._settle import settle
from .columns import _usual
from .columns._age_columns import is_ordinal
from .columns._date_columns import has_own_time
from .columns._unused import account_for_columns
from .columns._word_columns import pick
from .readings._beside import numeric_headers
from .readings._missing import grade_headers
from .readings._power import doubt_quantity, is_power, megawatts
from .readings._tags import Tags, find_tags, keep_tags
from .readings._times import dates_at, elapsed_hours, own_times, time_columns
from .readings._undated import HOUR, check_hourly, doubt_blocks, undated_clock
from .table._conversion import When
from .table._table import Table

_LOAD = ("load", "demand", "total demand", "total load", "system load", "carga", "mw", "power")
_ROLES = ("load", "timestamp", "time_of_day", "tag", "value", "quality")


def read_load(
    source: Source,
    *,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> pd.Series:
    """Read a load as a Series of MW, one value an hour, with notes in `.attrs["notes"]`.

    Each row is one hour, unless a column of dates and times shows readings closer together, which
    are averaged by the hour. Missing readings are left out and counted in the notes. In a long
    file, `columns={'load': name}` chooses the zone or tag. A dated load has its first date in
    `.attrs["start"]`, by which `forecast_plant` finds its season.

    >>> read_load(pd.DataFrame({"hour": [1, 2], "Demand (kW)": [4000, 5500]})).tolist()
    [4.0, 5.5]
    """
    table = open_table(source, columns, sheet, encoding, decimal, date_order, timezone)
    return settle(table, lambda table: load_from(table, bad_rows), bad_rows)


def load_from(table: Table, bad_rows: str | None = None) -> pd.Series:
    """Read the load of a table."""
    table.check_roles(_ROLES)
    when = _dates(table)
    name, header = _choose(table, when)
    table.use("load", header)
    if when is None:
        check_hourly(table, header)
        doubt_blocks(table, header)
    else:
        when = own_times(table, header, when)
        table.use("timestamp", when[0])
        table.use("time_of_day", when[1])
    rows = np.ones(len(table), dtype=bool)
    values, _ = megawatts(table, name, header, rows, None, bad_rows == "refuse")
    table.skip(lost := np.isnan(values), "no load given")
    if not len(table):
        raise DataError(f"{table.name} has no number in column {header!r}. Is it the load?")
    if ((values := values[~lost]) < 0).any():
        raise table.bad(values < 0, header, "is negative. Write 0 where nothing is needed.")
    load = pd.Series(values, pd.RangeIndex(1, len(values) + 1, name="hour"), name="load")
    if when and len(load) > 1:
        load = _by_hour(table, when, load)
    table.note(f"The load covers {plural(len(load), 'hour')} and peaks at {number(load.max())} MW.")
    account_for_columns(table)
    load.attrs["notes"] = table.notes
    if when:
        load.attrs["start"] = dates_at(table, (when[0], None), rows[: len(table)]).min()
    return load


def _dates(table: Table) -> When | None:
    """Return the columns that date the load; here the role of the time is 'timestamp'."""
    table.account.consulted.add("timestamp")
    given = {"time" if role == "timestamp" else role: name for role, name in table.given.items()}
    dating = table.part(slice(None))
    dating.given = {role: name for role, name in given.items() if role != "load"}
    when = time_columns(dating, serials=False)
    if when is None or table.profile(when[0]).holds != "dates":
        return None
    if (
        when[1]
        and when[1] in table.named(HOUR)
        and table.text(when[1])[-1] == str(max(len(table), 25))
    ):
        return None  # the hours are counted through, from one date
    if when[1] or has_own_time(table, when[0]) or "time_of_day" in table.given:
        return when
    return when[0], next((h for h in table.headers if table.profile(h).holds == "times"), None)


def _choose(table: Table, when: When | None) -> tuple[str, str]:
    """Return the load's name and its column. In a long table, other zones' rows are skipped."""
    wanted = table.given.get("load") or None
    column = table.column(wanted) if wanted and table.named([wanted]) else None
    table.account.consulted.add("load")
    clock, hours = (None, None) if when else undated_clock(table, column)
    placed = when or ((clock, None) if clock else None)
    tags = find_tags(table, placed, [wanted] if wanted else [], hours) if placed else None
    others = [*(placed or ()), *(tags.headers if tags else ())]
    if tags is None or (len(tags.known) == 1 and (column or not wanted)):
        header = table.column(wanted) if wanted else _load_header(table, others)
        return (tags.known[0] if tags else header), header
    header = column or _load_header(table, others, "value")
    name = pick("tag", wanted, tags.known) if wanted and not column else _ask_which(table, tags)
    keep_tags(table, tags, [name])
    return name, header


def _ask_which(table: Table, tags: Tags) -> str:
    text = f"{table.name} holds several loads. Set columns={{'load': name}} to one of"
    table.ask(f"{text} {tags.offer()}", columns={"load": "?"})
    return tags.known[0]


def _load_header(table: Table, taken: list[str | None], role: str = "load") -> str:
    if header := table.find("value" if "value" in table.given else role, _LOAD):
        return header
    dates = [h for h in table.headers if table.profile(h).holds in ("dates", "times")]
    others = [*taken, *dates, *table.named(HOUR), *grade_headers(table)]
    rest = [h for h in table.headers if h not in others]
    if several := len(rest) > 1:
        rest = [h for h in numeric_headers(table, others) if not is_ordinal(table, h)]
        rest = [h for h in rest if table.profile(h).holds == "numbers"]
        rest = [h for h in rest if is_power(h)] or rest
    if len(rest) != 1:
        raise table.missing(role, _LOAD)
    if several and role == "load" and not (is_power(rest[0]) or table.named(_usual.VALUE)):
        text = f"{rest[0]!r} is taken as the load only because no other column holds numbers."
        table.caution("power column", text)
    else:
        doubt_quantity(table, rest[0], "load")
    return rest[0]


def _by_hour(table: Table, when: When, load: pd.Series) -> pd.Series:
    """Average readings into hours, counted from the first; refuse readings hours apart."""
    numbered = not (has_own_time(table, when[0]) or (when[1] and ":" in table.text(when[1])[0]))
    if numbered and pd.Series(table.text(when[0])).value_counts().median() == 24:
        return load  # a date beside the number of the hour, which reaches 25 once a year
    hours = elapsed_hours(dates_at(table, when, np.ones(len(table), dtype=bool)))
    hours = hours - hours.min()
    if np.median(np.diff(np.sort(hours))) == 0:
        raise DataError(
            f"{table.name} has several rows for each time in {when[0]!r}. Keep one load, with one "
            "row for each time."
        )
    if (step := np.median(np.diff(np.unique(hours)))) > 1.01:
        raise DataError(
            f"{table.name} has a reading every {number(step)} h, but the load is needed for every "
            "hour. Export it hourly, or give one constant load."
        )
    hourly = load.groupby(np.floor(hours + 1e-6).astype(int) + 1).mean().rename_axis("hour")
    if len(hourly) < len(load):
        table.note("Readings within one hour are averaged, which flattens shorter peaks.")
    if missing := hourly.index[-1] - len(hourly):
        table.note(f"Left out for want of a reading: {plural(missing, 'hour')}.")
    return hourly
