"""A log's whole months, and its indices over a window that rolls through them."""

import numpy as np
import pandas as pd

from .._errors import DataError
from ..records import OutageLog
from ..records.outages._coverage import coverage_in
from ..records.outages._log import is_kind, lacks_downtime
from ..records.outages._overlaps import OFF_RECORD
from ._indices import index_table, index_terms

_TWELVE = 12
_FEWEST_MONTHS = 15  # that give a line of four rolling values
_RATES = ["FOR", "EFOR"]
_KEPT = ["failures", "PH", "SH", "RSH", "FOH", "AF", "EAF", *_RATES, "starts", "failed_starts"]
# An export stops short of its last month's end if it is silent for longer than a long weekend,
# and by more than this chance.
_WEEKEND, _SILENT_BY_CHANCE = 4, 1e-3


def rolling_indices(log: OutageLog) -> pd.DataFrame:
    """Return hours and indices over the twelve months up to each month, pooled from the hours.

    The index is `scope` ('plant' or 'unit'), `name` ('' for the plant) and `month`, and the columns
    are those of `fleet_indices`. `months` says how many each row covers: 12, or 1 in a log of under
    15 months. A unit has a row only if it was on record in all of them. Part months at the log's
    ends are left out, and a rate with no hours to rest on is NaN.

    >>> from reliability_kit import read_outages
    >>> rows = pd.DataFrame({"start": ["2022-04-10"], "hours": [876]})
    >>> table = rolling_indices(read_outages(rows, "2022-01-01", "2023-07-01"))
    >>> table.loc["plant", "AF"].iloc[[0, -1]].tolist()
    [0.9, 1.0]
    """
    terms = index_terms(log, "month", "rolling_indices")
    if lacks_downtime(log):
        raise DataError("The log gives no downtime, so it has no availability to follow.")
    months = whole_months(log)[0].strftime("%Y-%m")
    width = _TWELVE if len(months) >= _FEWEST_MONTHS else 1
    grid = terms.reindex(pd.MultiIndex.from_product([log.units, months]), fill_value=0)
    cube = grid.to_numpy().reshape(len(log.units), len(months), -1)
    cube = np.concatenate([cube.sum(axis=0, keepdims=True), cube])
    windows = np.lib.stride_tricks.sliding_window_view(cube, width, axis=1)
    on_record = windows[:, :, terms.columns.get_loc("PH")] > 0
    kept = np.array(on_record.all(axis=-1))
    kept[0] = on_record[0].any(axis=-1)
    row, last = np.nonzero(kept)
    names = np.array(["", *log.units], dtype=object)[row]
    index = pd.MultiIndex.from_arrays(
        [np.where(row, "unit", "plant"), names, months[last + width - 1]],
        names=["scope", "name", "month"],
    )
    sums = pd.DataFrame(windows.sum(axis=-1)[kept], index, terms.columns)
    table = index_table(sums, sums)[_KEPT].assign(months=width)
    table.loc[table["SH"] + table["FOH"] == 0, _RATES] = np.nan
    return table.sort_index()


def end_is_assumed(log: OutageLog) -> bool:
    """Tell whether the window's end was taken from the events, and not given."""
    return (window := coverage_in(log.notes)) is not None and window.end_assumed


def whole_months(log: OutageLog) -> tuple[pd.PeriodIndex, str]:
    """Return the months that the log covers in full, and why the next is left out, if it is."""
    opens = log.windows["start"].min().tz_localize(None)
    closes = log.windows["end"].max().tz_localize(None)
    first, last = (opens - pd.Timedelta(seconds=1)).to_period("M") + 1, closes.to_period("M") - 1
    why = "the log ends part-way through it" * (closes > (last + 1).start_time)
    begun = log.events.loc[~is_kind(log, *OFF_RECORD), "start"].dt.tz_localize(None)
    if end_is_assumed(log) and len(begun):
        days = (closes - begun.dt.normalize()).dt.days
        silent = days.min() - 1
        span = min((closes - opens).days, silent + 365)
        busy = days[days <= span].nunique() / max(span - silent, 1)
        if (latest := begun.max().to_period("M")) < last:
            last, why = latest, "no event begins in it, so the export may stop before it"
        elif silent > _WEEKEND and (1 - min(busy, 1)) ** silent < _SILENT_BY_CHANCE:
            last, why = last - 1, f"its events stop on {begun.max():%Y-%m-%d}"
        why += why and ". If the log covers it in full, set end"
    if last < first:
        raise DataError("The log covers no whole calendar month.")
    note = why and f"{(last + 1).strftime('%B %Y')} is left out: {why}."
    return pd.period_range(first, last), note
