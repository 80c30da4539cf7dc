"""The hours and indices of IEEE 762, from an outage log."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._errors import DataError
from .._words import listing
from ..records import OutageLog
from ..records._arrays import Floats
from ..records.columns._word_columns import for_each_unit
from ..records.outages._log import has_kind, is_kind, lacks_downtime, once, unit_places
from ..records.outages._overlaps import EXCUSED, OFF_RECORD, Ints
from ..records.table._zones import on_clock

_STOPS = {"RSH": "reserve", "FOH": "forced", "MOH": "maintenance", "POH": "planned"}
_STOPS["excused"] = EXCUSED
_DERATED = {"EFDH": "forced", "EMDH": "maintenance", "EPDH": "planned"}
_SHOWN = ["failures", "PH", "SH", "RSH", "FOH", "MOH", "POH", "AH", *_DERATED]
SEAM = 60  # seconds between two stops that are no run, as from 23:59 to midnight
_NO_MW = "capacity gives no MW"


def performance_indices(log: OutageLog, by: str | None = None) -> pd.DataFrame:
    """Return the IEEE 762 hours and indices of each unit, in all or `by` 'year' or 'month'.

    The hours are period (PH), service (SH), reserve (RSH), forced, maintenance and planned outage
    (FOH, MOH, POH), available (AH = SH + RSH) and equivalent derated (EFDH, EMDH, EPDH). Then

        AF = AH / PH                EAF = (AH - EFDH - EMDH - EPDH) / PH
        FOR = FOH / (FOH + SH)      EFOR = (FOH + EFDH) / (FOH + SH + EFDH in reserve)
        EFORd = (f FOH + EFDH outside reserve) / (SH + f FOH)
        UOR = (FOH + MOH) / (FOH + MOH + SH)

    with f = (1/r + 1/T) / (1/r + 1/T + 1/D), where r is the mean forced outage, T the reserve
    hours per attempted start and D the service hours per start (NERC GADS Data Reporting
    Instructions, Appendix F). f is 1 with no reserve or no service. `starts` are returns to
    service. `failed_starts` are SF events or, in a log with no word for them, failures straight
    out of reserve. With no start, `service_hours_a_start` is SH. A rate with no hours to rest on
    is 0, and `attrs["notes"]` says so. A failure counts in the period in which it began.

    >>> from reliability_kit import read_outages
    >>> log = read_outages(pd.DataFrame({"start": ["2024-04-10"], "hours": [72]}))
    >>> performance_indices(log).loc["unit", ["PH", "FOH", "AF"]].tolist()
    [720.0, 72.0, 0.9]
    """
    terms = index_terms(log, by, "performance_indices")
    frame = index_table(terms, terms)
    idle = frame.index[frame["SH"] + frame["FOH"] == 0].get_level_values("unit").unique()
    note = f"With no service or forced hours, the outage rates are shown as 0: {listing(idle)}."
    frame.attrs["notes"] = (note,) * bool(len(idle)) + _notes(log)
    return frame


def fleet_indices(log: OutageLog, by: str | None = None, capacity: Any = None) -> pd.DataFrame:
    """Return the columns of `performance_indices` for all units together: one row, or `by` period.

    Hours and counts are sums. Each index pools its numerators and its denominators, with f worked
    out for each unit first. With `capacity` (MW, as a dict by unit), each unit's terms are
    multiplied by its own, which gives the weighted forms of GADS: WAF, WEAF, WEFOR and so on.

    >>> from reliability_kit import read_outages
    >>> rows = {"unit": ["A", "B"], "start": ["2024-04-10", "2024-04-20"], "hours": [72, 144]}
    >>> log = read_outages(pd.DataFrame(rows))
    >>> [fleet_indices(log, capacity=c)["FOR"].item() for c in (None, {"A": 300, "B": 100})]
    [0.15, 0.125]
    """
    terms = index_terms(log, by, "fleet_indices")
    given = for_each_unit(1 if capacity is None else _by_unit(capacity), log.units, _NO_MW)
    sizes = pd.Series({unit: _checks.positive("capacity", mw) for unit, mw in given.items()})
    weighted = terms.mul(sizes[terms.index.get_level_values("unit")].to_numpy(), axis=0)
    group = terms.index.get_level_values(by) if by else pd.Index(["fleet"] * len(terms))
    frame = index_table(terms.groupby(group).sum(), weighted.groupby(group).sum())
    how = "pooled" if capacity is None else "pooled and weighted by capacity"
    frame.attrs["notes"] = (f"The indices are {how}.", *_notes(log))
    return frame


def _by_unit(capacity: Any) -> Any:
    return capacity.to_dict() if isinstance(capacity, pd.Series) else capacity


def starts_note(log: OutageLog) -> str:
    """Say where the counts of starts come from."""
    failed = "a failure straight out of reserve is taken as a failed start"
    if log._failed_starts is not None:
        failed = "failed starts are those that the log marks as such"
    said = f"Starts are inferred from returns to service, and {failed}."
    if has_kind(log, "reserve"):
        return said
    return f"{said} The log records no reserve shutdown, so starts after one are missed."


def _notes(log: OutageLog) -> tuple[str, ...]:
    timeless = ("The log gives no downtime, so only its failures count.",) * lacks_downtime(log)
    return (*timeless, starts_note(log))


def index_terms(log: OutageLog, by: str | None, caller: str) -> pd.DataFrame:
    """Return the hours and counts of each unit and period, all of which add up over units."""
    if not isinstance(log, OutageLog):
        raise DataError(f"{caller} takes the log that read_outages returns.")
    _checks.one_of("by", by, (None, "year", "month"))
    return once(log, _terms, by).copy()


def _terms(log: OutageLog, by: str | None) -> pd.DataFrame:
    edges, periods = _periods(log.windows, by)
    opens, closes = (_seconds(log.windows[side])[:, None] for side in ("start", "end"))
    period = (np.minimum(closes, edges[1:]) - np.maximum(opens, edges[:-1])).ravel()
    seconds, counts = _sums(log, edges)
    seconds["PH"] = period - seconds.pop("off record")
    seconds["SH"] = seconds["PH"] - sum(seconds[name] for name in _STOPS)
    terms = {name: own / 3600 for name, own in seconds.items()} | counts
    terms["AH"] = terms["SH"] + terms["RSH"] + terms["excused"]
    terms["FOH in demand"] = _demand_factor(terms) * terms["FOH"]
    index = log.windows.index
    if by:
        index = pd.MultiIndex.from_product([index, periods], names=["unit", by])
    return pd.DataFrame(terms, index)[terms["PH"] > 0]


def index_table(terms: pd.DataFrame, weighted: pd.DataFrame) -> pd.DataFrame:
    """Return the hours and counts of `terms`, and the indices of `weighted`."""
    indices = _indices({name: column.to_numpy() for name, column in weighted.items()})
    unplanned = indices.pop("UOR")
    return (
        terms[_SHOWN]
        .assign(
            **indices,
            starts=terms["starts"],
            failed_starts=terms["failed starts"],
            service_hours_a_start=terms["SH"] / terms["starts"].clip(lower=1),
            UOR=unplanned,
        )
        .astype(dict.fromkeys(["failures", "starts", "failed_starts"], int))
    )


def _seconds(times: Any) -> Ints:
    return np.asarray(pd.DatetimeIndex(times).as_unit("s").asi8)


def _periods(windows: pd.DataFrame, by: str | None) -> tuple[Ints, list[Any]]:
    """Return the edges of the periods on the log's own clock, and their names."""
    first, last = windows["start"].min(), windows["end"].max()
    if by is None:
        return _seconds([first, last]), []
    ends = (time.tz_localize(None) for time in (first, last))
    periods = pd.period_range(*ends, freq=by[0].upper())
    starts = periods.append(periods[-1:] + 1).start_time
    edges = on_clock(starts, first.tzinfo)
    return _seconds(edges), list(periods.year if by == "year" else periods.strftime("%Y-%m"))


def _sums(log: OutageLog, edges: Ints) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Return seconds, and counts, for each unit and period, as flat arrays."""
    events, width = log.events, len(edges) - 1
    unit = unit_places(log)
    start, end = _seconds(events["start"]), _seconds(events["end"])
    first = np.searchsorted(edges, start, side="right") - 1
    spanned = np.maximum(np.searchsorted(edges, end) - first, 1)
    # One piece for each period that an event reaches into.
    event = np.repeat(np.arange(len(events)), spanned)
    period = first[event] + np.arange(len(event)) - (np.cumsum(spanned) - spanned)[event]
    seconds = np.minimum(end[event], edges[period + 1]) - np.maximum(start[event], edges[period])
    cell, opening = unit[event] * width + period, period == first[event]

    def total(of_event: Any, of_piece: Any) -> Floats:
        own = np.flatnonzero((of_event := np.asarray(of_event)).astype(bool)[event])
        weights = of_event[event[own]] * np.broadcast_to(of_piece, len(event))[own]
        return np.bincount(cell[own], weights, len(log.units) * width).astype(float)

    kind, derate = partial(is_kind, log), events["derate"].to_numpy()
    sums = {name: total(kind(word), seconds) for name, word in _STOPS.items()}
    sums |= {n: total(kind(f"{word} derating") * derate, seconds) for n, word in _DERATED.items()}
    sums["EFDH in reserve"] = total(
        kind("forced derating") * derate * events["in_reserve"], seconds
    )
    sums["off record"] = total(kind(*OFF_RECORD), seconds)
    stops = np.flatnonzero(kind(*_STOPS.values(), "inactive"))
    chained = (unit[stops][1:] == unit[stops][:-1]) & (start[stops][1:] - end[stops][:-1] <= SEAM)
    restarts, from_reserve = np.zeros((2, len(events)), dtype=bool)
    restarts[stops] = end[stops] < _seconds(log.windows["end"])[unit[stops]]
    restarts[stops[:-1]] &= ~chained
    from_reserve[stops[1:]] = chained & kind("reserve")[stops[:-1]]
    failed = total(from_reserve & kind("forced"), opening)
    if (marked := log._failed_starts) is not None:
        own = log.windows.reindex(marked["unit"]).set_axis(marked.index)
        marked = marked[
            marked["failure"] & marked["start"].between(own["start"], own["end"], "left")
        ]
        cells = log.windows.index.get_indexer(marked["unit"]) * width
        cells += np.searchsorted(edges, _seconds(marked["start"]), side="right") - 1
        failed = np.bincount(cells, minlength=len(failed)).astype(float)
    return sums, {
        "failures": total(events["failure"], opening),
        "forced outages": total(kind("forced"), 1),
        "starts": total(restarts, period == (first + spanned - 1)[event]),
        "failed starts": failed,
    }


def _ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    return np.divide(top, bottom, out=np.full(len(top), otherwise), where=bottom > 0)


def _demand_factor(terms: Mapping[str, Floats]) -> Floats:
    """Return f, the share of forced hours in which the unit would have been wanted."""
    leaving = _ratio(terms["forced outages"], terms["FOH"])
    leaving += _ratio(terms["starts"] + terms["failed starts"], terms["RSH"])
    demand = _ratio(leaving, leaving + _ratio(terms["starts"], terms["SH"]), 1.0)
    return np.where(terms["RSH"] == 0, 1.0, demand)


def _indices(terms: Mapping[str, Floats]) -> dict[str, Floats]:
    forced, service, derated = terms["FOH"], terms["SH"], terms["EFDH"]
    in_reserve, wanted = terms["EFDH in reserve"], terms["FOH in demand"]
    unplanned = forced + terms["MOH"]
    return {
        "AF": _ratio(terms["AH"], terms["PH"]),
        "EAF": _ratio(terms["AH"] - sum(terms[name] for name in _DERATED), terms["PH"]),
        "FOR": _ratio(forced, forced + service),
        "EFOR": _ratio(forced + derated, forced + service + in_reserve),
        "EFORd": _ratio(wanted + derated - in_reserve, service + wanted),
        "UOR": _ratio(unplanned, unplanned + service),
    }
