"""Which unit is worst? A table of `rank_units` in plain sentences."""

import pandas as pd

from ..._cautions import Finding
from ..._units import DAY, YEAR
from ..._words import duration, listing, number, percent, plural, rough, span
from ...records import OutageLog
from ...records.outages._log import window_lengths
from ...repairable._spells import SHORTEST_DAYS
from ._doubts import OF_UNITS
from ._ranking import ONE_OUTAGE, TIED, recent_start

_SURE = 0.9  # the chance of being the worst in the long run, from which a unit is called so
_NONE = "No unit stands out for downtime"
_NONE_OFTEN = "No unit fails clearly more often than the others."
_HABIT = 3  # failures, from which a bad spell is more than one event
_GLARING = 10  # times the others' rate: the finding cannot pass over such a unit in silence


def unit_finding(log: OutageLog, ranking: pd.DataFrame, range_name: str) -> str:
    """Say which unit lost most, whether that is luck or the past, and which fail more often."""
    top = ranking.iloc[0]
    if not top["forced_hours"]:
        return ""
    days = window_lengths(log) / DAY
    bounds = f"{range_name} {span(top[['lower', 'upper']], rough_hours)}"
    if days.max() < SHORTEST_DAYS:
        lost = f"{plural(ranking['forced_hours'].sum(), 'forced hour')} in {duration(days.max())}"
        ranks = " or a ranking of units" * (len(ranking) > 1)
        return f"The log's {lost} are too short a record for a year's rate{ranks}."
    if top.name in (young := days.index[days < SHORTEST_DAYS]):
        lost = f"{plural(round(top['forced_hours']), 'forced hour')} in {duration(days[top.name])}"
        return Finding(f"{top.name} lost the most: {lost} on record.", OF_UNITS, [top.name])
    a_year = ranking["forced_hours_a_year"].mask(ranking.index.isin(young), ranking["forced_hours"])
    ranking = ranking.assign(forced_hours_a_year=a_year)
    if len(ranking) == 1:
        if top["longest_share"] > ONE_OUTAGE:
            bounds = f"{_part(top)} from one outage"
        return Finding(f"The unit lost an average of {_a_year(top)} ({bounds}).", OF_UNITS)
    said = [_lead(log, ranking, bounds), _lately(log, ranking), _more_often(ranking)]
    named = [top.name, ranking["recent_hours"].idxmax(), *ranking.index[ranking["fails_more"]]]
    brief = [_lead(log, ranking, ""), *(text for text in said[1:] if text != _NONE_OFTEN)]
    text, short = (" ".join(filter(None, parts)) for parts in (said, brief))
    return Finding(text, OF_UNITS, named, brief=short)


def _lead(log: OutageLog, ranking: pd.DataFrame, bounds: str) -> str:
    top, hours = ranking.iloc[0], ranking["forced_hours_a_year"]
    if len(level := _level(hours)) > 1:
        return f"{_NONE}: {listing(level, 3)} each lost about {_a_year(top)}."
    if top["longest_share"] > ONE_OUTAGE:
        return f"{top.name} lost the most, {_a_year(top)}, but {_longest(log, top)}."
    second = f"{hours.index[1]} ({rough_hours(hours.iloc[1])})"
    if ranking.attrs.get("chance_first", 0) < _SURE:
        return f"{_NONE}: the lead of {top.name} ({_a_year(top)}) over {second} is within luck."
    then = f", then {second}" * bool(hours.iloc[1])
    if _overtaken(log, ranking):
        return f"{top.name} lost the most over the whole log, {_a_year(top)}{then}."
    return f"{top.name} is the worst unit, with {_a_year(top)}{bounds and f' ({bounds})'}{then}."


def _longest(log: OutageLog, unit: pd.Series) -> str:
    """Say how much one outage made, and whether it is over."""
    events, (start, end) = log.events, log.windows.loc[unit.name]
    own = events[(events["unit"] == unit.name) & (events["kind"] == "forced")]
    outage = own.loc[own["hours"].idxmax()]
    when = f"that ended on {outage['end']:%Y-%m-%d}"
    if outage["end"] >= end:
        when = f"from {outage['start']:%Y-%m-%d} to the end of its record"
        if outage["start"] <= start:
            when = "that spans its whole record"
    return f"{_part(unit)} in one outage {when}"


def _overtaken(log: OutageLog, ranking: pd.DataFrame) -> bool:
    """Tell whether the first unit has eased off, or another now keeps losing twice as much."""
    recent, top, since = ranking["recent_hours"], ranking.iloc[0], recent_start(log)
    if top.name in _level(recent):
        return False
    years = (log.windows["end"].max() - since) / pd.Timedelta(hours=YEAR)
    eased = top["recent_hours"] < years * top["forced_hours_a_year"] / 2
    outages = log.forced_outages
    failures = ((outages["unit"] == recent.idxmax()) & (outages["start"] >= since)).sum()
    return bool(eased or (failures >= _HABIT and recent.max() >= 2 * top["recent_hours"]))


def _lately(log: OutageLog, ranking: pd.DataFrame) -> str:
    """Where the first unit's hours lie in the past, say who loses most now."""
    if not ranking["recent_hours"].any() and ranking["longest_share"].iloc[0] <= ONE_OUTAGE:
        return f"No unit has lost an hour since {recent_start(log):%Y-%m-%d}."
    if not _overtaken(log, ranking):
        return ""
    recent, days = ranking["recent_hours"], (log.windows["end"].max() - recent_start(log)) / DAY
    level = _level(recent)
    most = f"{rough(recent.max())} h{' each' * (len(level) > 1)}"
    first = f", and {ranking.index[0]} {rough(recent.iloc[0])} h"
    first *= len(_level(ranking["forced_hours_a_year"])) == 1
    return f"In the last {duration(days)}, {listing(level, 3)} lost the most ({most}){first}."


def _more_often(ranking: pd.DataFrame) -> str:
    ranking = ranking.sort_values("times_others", ascending=False, kind="stable")
    often = ranking[ranking["fails_more"]]
    said = _NONE_OFTEN
    if len(often):
        who = f"{listing(often.index, 3)} fail{'s' * (len(often) == 1)}"
        times = "up to " * (len(often) > 1) + _times(often.iloc[0])
        said = f"{who} clearly more often per service hour ({times})."
    top = ranking.iloc[0]
    if top["reason"] and _GLARING <= top["times_others"] < float("inf"):
        said = said * bool(len(often)) + f" {top.name} has {_times(top)}, but that is unproven: "
        said += f"{top['reason']}."
    return said.strip()


def _times(unit: pd.Series) -> str:
    if unit["times_others"] == float("inf"):
        return "the only one to fail"
    return f"{rough(unit['times_others'])} times the others' rate"


def _level(hours: pd.Series) -> pd.Index:
    return hours.index[hours >= TIED * hours.max()]


def _part(unit: pd.Series) -> str:
    return "all" if unit["longest_share"] > 0.995 else percent(unit["longest_share"], 0)


def _a_year(unit: pd.Series) -> str:
    return f"{forced_hours(unit['forced_hours_a_year'])} a year"


def forced_hours(value: float) -> str:
    """Write a year's forced hours with their noun."""
    hours = rough_hours(value)
    return f"{hours} forced hour{'s' * (hours != '1')}"


def rough_hours(value: float) -> str:
    """Round hours a year; those that one year can hold, never to more than it has."""
    return number(min(float(f"{value:.2g}"), YEAR)) if value < YEAR + 1 else rough(value)
