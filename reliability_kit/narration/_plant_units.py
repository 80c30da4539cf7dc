"""A fold-out for each unit, in notebook 06."""

from collections.abc import Iterable, Iterator

import pandas as pd

from .._words import number, percent, plural, rough, span
from ..decisions import PeriodReview, YearAhead
from ..decisions.plant._year_ahead import no_forecast
from ..plots._strips import timeline_strips
from ..records import OutageLog
from ..records.outages._log import UNSPECIFIED, lacks_downtime
from ..records.outages._systems import causes_of, has_systems
from ..workbook._folds import Card
from ._shared import Report, failures

_FIRST, _MOST = 10, 400  # units in view by their rank alone, and with a fold-out at all
_ROWS = 5  # of causes, and of outages
_RATES = ["AF", "EAF", "FOR", "EFOR"]
_Rows = dict[str, list[list[str]]]


class UnitsReport(Report):
    """That section of `PlantReport` which takes the units one by one."""

    def unit_pages(
        self,
        log: OutageLog,
        by_year: pd.DataFrame,
        ranking: pd.DataFrame,
        trends: pd.DataFrame,
        year: YearAhead,
        change: PeriodReview | None,
    ) -> None:
        """Give each unit a fold-out. Those that lost most, or that a finding names, are in view."""
        marks: dict[str, list[str]] = {unit: [] for unit in ranking.index}
        for unit in trends.index[trends["trend"] == "worsening"]:
            marks[unit].append("getting worse")
        for unit in ranking.index[ranking["fails_more"]]:
            marks[unit].append("fails more often")
        for scope, unit in () if change is None else change.alarms.index:
            if change and scope == "unit":
                marks[unit].append(f"out of range in {change.name}")
        first = [unit for place, unit in enumerate(marks) if place < _FIRST or marks[unit]]
        first = first[: 3 * _FIRST]
        units = list(dict.fromkeys([*first, *marks]))[:_MOST]
        cards = list(self._cards(log, units, marks, by_year, ranking, year))
        self._study.cards(cards[: len(first)])
        with self._study.folded(f"The other {plural(len(units) - len(first), 'unit')}"):
            self._study.cards(cards[len(first) :])
        if rest := len(marks) - len(units):
            self._study.say(
                f"There is no fold-out for the {plural(rest, 'unit')} with the fewest forced "
                "hours. To see one, name it in the parameter units."
            )

    def _cards(
        self,
        log: OutageLog,
        units: list[str],
        marks: dict[str, list[str]],
        by_year: pd.DataFrame,
        ranking: pd.DataFrame,
        year: YearAhead,
    ) -> Iterator[Card]:
        timed, strips = not lacks_downtime(log), timeline_strips(log, units)
        years, causes, longest = _years(by_year, timed), _causes(log, timed), _longest(log)
        ahead, totals = self._forecasts(log, year), ranking.to_dict("index")
        for unit in units:
            line = plural(totals[unit]["failures"], "failure")
            line += f" and {plural(round(totals[unit]['forced_hours']), 'forced hour')}" * timed
            yield Card(
                f"{log._names[unit]} ({unit})" if log._names and unit in log._names else unit,
                "; ".join([line + " on record", *marks[unit]]),
                strips[unit],
                f"When {unit} was out, coloured by kind.",
                [ahead.get(unit, "This unit has no forecast for next year.")],
                [
                    ("Indices by year", years.get(unit, [])),
                    ("Main causes", causes.get(unit, [])),
                    ("Longest forced outages", longest.get(unit, [])),
                ],
            )

    def _forecasts(self, log: OutageLog, year: YearAhead) -> dict[str, str]:
        if no_forecast(log):
            return {}
        said = {}
        for unit, mean, *ends in year.outlook.by_unit(self._level).itertuples():
            said[unit] = f"Next year: {failures(mean)} ({self._range} {span(ends)})"
        for unit, *row in (
            () if year.forced_hours is None else year.by_unit(self._level).itertuples()
        ):
            said[unit] += (
                f", {rough(row[0])} forced hours ({span(row[1:3], rough)}) and an availability of "
                f"{percent(row[3])} ({span(row[4:], percent)})"
            )
        return {unit: f"{text}." for unit, text in said.items()}


def _by_unit(header: list[str], rows: Iterable[list[str]]) -> _Rows:
    """Sort rows by the unit that opens each."""
    tables: _Rows = {}
    for unit, *row in rows:
        tables.setdefault(unit, [header]).append(row)
    return tables


def _years(by_year: pd.DataFrame, timed: bool) -> _Rows:
    header = ["Year", "On record (h)", "Failures", *["Service (h)", "Forced (h)", *_RATES] * timed]
    table = by_year[["PH", "failures", *["SH", "FOH", *_RATES] * timed]]
    rows = (
        [unit, str(year), *(f"{x:,.0f}" for x in row[:4]), *(percent(x, 2) for x in row[4:])]
        for (unit, year), *row in table.itertuples()
    )
    return _by_unit(header, rows)


def _named(log: OutageLog) -> pd.Series:
    if not log.subsystems:
        return log.forced_outages["subsystem"]
    return causes_of(log, "part" if has_systems(log) else "subsystem")


def _causes(log: OutageLog, timed: bool) -> _Rows:
    if not set(log.subsystems) - {UNSPECIFIED}:
        return {}
    failed = log.forced_outages
    sums = failed["hours"].groupby([failed["unit"], _named(log)]).agg(["size", "sum"])
    first = sums.sort_values(["sum", "size"], ascending=False).groupby(level=0).head(_ROWS)
    rows = ([*key, f"{n:,}", *[number(hours)] * timed] for key, n, hours in first.itertuples())
    return _by_unit(["Cause", "Failures", *["Forced (h)"] * timed], rows)


def _cause(subsystem: str, part: str) -> str:
    return f"{subsystem} ({part})" if part and subsystem.isdecimal() else subsystem


def _longest(log: OutageLog) -> _Rows:
    # The events, since an outage that began before the window may be the longest.
    forced, named = log.events.query("kind == 'forced' and hours > 0"), bool(log.subsystems)
    first = forced.sort_values("hours", ascending=False).groupby("unit").head(_ROWS)
    rows = (
        [
            row.unit,
            f"{'' if row.failure else 'before '}{row.start:%Y-%m-%d %H:%M}",
            f"{'over ' * (row.open or not row.failure)}{number(row.hours)}",
            *[_cause(row.subsystem, getattr(row, "part", ""))] * named,
        ]
        for row in first.itertuples()
    )
    return _by_unit(["Began", "Hours", *["Cause"] * named], rows)
