"""The plant as a whole in notebook 06: its pooled indices, and those of other plants."""

from typing import Any

import pandas as pd

from .._cautions import Finding
from .._names import short_name
from .._units import YEAR
from .._words import listing, percent, plural, rough
from ..availability import fleet_indices, performance_indices
from ..availability._indices import starts_note
from ..decisions.plant._doubts import OF_HOURS
from ..records import OutageLog
from ..records.outages._log import first_and_last, has_kind, lacks_downtime
from ..records.outages._overlaps import DERATINGS, KINDS
from ..records.outages._systems import causes_of, has_systems
from ._shared import Report

RATES = ["AF", "EAF", "FOR", "EFOR", "EFORd"]
_SHARES = [*RATES, "UOR"]
_FORMATS: dict[str, Any] = dict.fromkeys(_SHARES, ".2%") | {"FOH": ",.0f", "year": "d"}
_YEARLY = {"failures_a_year": "failures", "forced_hours_a_year": "forced hours"}
_VERDICTS = {"worse": "clearly worse in", "better": "clearly better in"}
_VERDICTS["within luck"] = "within luck in"
_TELLING = 0.2  # of the forced hours: causes outside control that make more are a finding


class FleetReport(Report):
    """Those sections of `PlantReport` that take all units together."""

    def fleet(
        self, log: OutageLog, pooled: pd.DataFrame, weighted: pd.DataFrame, own: pd.DataFrame
    ) -> None:
        """Set `fleet_indices` side by side: of all events, weighted, and within control."""
        self._record_rates(log, pooled.iloc[0])
        if lacks_downtime(log):
            self._study.say("The log gives no downtime, so it has no indices to pool.")
            return
        rows = {"All events": pooled}
        if log.within_control is not log:
            rows["Within management control"] = own
        if log.capacity and len(set(log.capacity.values())) > 1:
            rows["All events, weighted by capacity"] = weighted
        self._study.table(
            "fleet_indices",
            pd.concat(rows.values()).set_axis(pd.Index(rows, name="basis")),
            "All units together" if len(log.units) > 1 else "The unit",
            columns=["basis", "failures", "FOH", *_SHARES],
            formats=_FORMATS,
            labels={"FOH": "Forced (h)"},
        )
        self._outside(log, pooled.iloc[0], own.iloc[0])
        if log.capacity is None and len(log.units) > 1:
            self._study.say("Set capacity for every unit to weight these by size as well.")
        with self._study.folded("All units together, year by year"):
            self._periods(log)

    def _record_rates(self, log: OutageLog, total: pd.Series) -> None:
        """Keep what a batch needs to compare plants of other sizes, over other periods."""
        first, last = first_and_last(log)
        years = total["PH"] / YEAR
        self._study.record(
            period_covered=f"{first:%Y-%m-%d} to {last:%Y-%m-%d}",
            unit_years=years,
            failures_a_unit_year=total["failures"] / years if years else None,
        )
        if not lacks_downtime(log):
            self._study.record(
                efor=total["EFOR"],
                forced_outage_rate=total["FOR"],
                forced_hours_a_unit_year=total["FOH"] / years if years else None,
                has_planned_outages=bool(total["POH"] + total["MOH"]),
                has_reserve_shutdowns=bool(total["RSH"]),
                has_deratings=has_kind(log, *(KINDS[kind] for kind in DERATINGS)),
            )

    def _outside(self, log: OutageLog, whole: pd.Series, own: pd.Series) -> None:
        if log.within_control is log:
            if log.subsystems and self._given["outside_control"] is None:
                self._study.say(
                    "No event is taken to be outside management control. To see the figures "
                    "without storms or the grid, list those causes in outside_control."
                )
            return
        share = 1 - own["FOH"] / whole["FOH"] if whole["FOH"] else 0.0
        made = "no forced hours"
        if share > 0:
            made = f"{percent(share, 0)} of the forced hours{_chiefly(log)}"
        (self._study.finding if share >= _TELLING else self._study.say)(
            f"Causes outside management control made {made}. Without them, EFOR was "
            f"{percent(own['EFOR'], 2)} instead of {percent(whole['EFOR'], 2)}, and EAF "
            f"{percent(own['EAF'], 2)} instead of {percent(whole['EAF'], 2)}."
        )
        by_unit = performance_indices(log.within_control)
        self._study.table("indices_within_control", by_unit, "Within management control", rows=0)

    def _periods(self, log: OutageLog) -> None:
        for by in ("year", "month"):
            table, shown = fleet_indices(log, by), [by, "failures", "FOH", *RATES]
            if log.within_control is not log:
                table["EFOR_within_control"] = fleet_indices(log.within_control, by)["EFOR"]
                shown.append("EFOR_within_control")
            self._study.table(
                f"fleet_by_{by}",
                table,
                f"All events, by {by}",
                rows=20 if by == "year" and len(table) > 1 and len(log.units) > 1 else 0,
                columns=shown,
                formats=_FORMATS | {"EFOR_within_control": ".2%"},
                labels={"FOH": "Forced (h)", "EFOR_within_control": "EFOR within control"},
            )

    def starts(self, log: OutageLog, pooled: pd.DataFrame) -> None:
        """Count the starts, where the log records the reserve shutdowns that most of them end."""
        total = pooled.iloc[0]
        if lacks_downtime(log):
            return
        if not total["RSH"]:
            failed = f" It has {plural(total['failed_starts'], 'failed start')}."
            self._study.say(
                "The log records no reserve shutdown, so it cannot count the starts."
                + failed * bool(total["failed_starts"])
            )
            return
        run = f", with {rough(total['service_hours_a_start'])} service hours a start"
        self._study.say(
            f"There {'was' if total['starts'] == 1 else 'were'} {plural(total['starts'], 'start')}"
            f"{run * bool(total['starts'])}, and {plural(total['failed_starts'], 'failed start')}. "
            f"{starts_note(log)} Notebook 08 takes the same log, and gives the starting "
            "reliability and the dates of inspections: reliability-kit run 08 --data FILE."
        )

    def benchmark(self, log: OutageLog, compared: pd.DataFrame) -> None:
        """Show `compare_with_class`, and say what luck does not explain."""
        notes = compared.attrs["notes"]
        if compared.empty:
            unset = "Set unit_class, or give figures of your own as benchmark, to add this."
            self._study.say(" ".join(notes) or unset)
            return
        groups = compared.groupby("against", sort=False)
        said = [_against(rows, len(log.units)) for _, rows in groups]
        if log.within_control is not log:
            said.append("Causes outside management control count here.")
        brief = " ".join(_against(rows, len(log.units), brief=True) for _, rows in groups)
        self._study.finding(Finding(" ".join(said), (*OF_HOURS, "short record"), brief=brief))
        plant, benchmark, lower, upper = (
            compared["measure"].combine(compared[column], _written)
            for column in ("plant", "benchmark", "lower", "upper")
        )
        # Shares and counts stand in one column, so each is shown through a column of text.
        texts = {"figure": compared["measure"].map(_label), "this_plant": plant}
        texts |= {"its_benchmark": benchmark, "luck": lower + " to " + upper}
        with self._study.folded("The figures against the benchmark"):
            self._study.table(
                "benchmark",
                compared.assign(**texts),
                f"Against the benchmark, with the {self._range} of luck; all events count",
                columns=["against", "units", *texts, "verdict"],
                labels={"this_plant": "Plant", "its_benchmark": "Benchmark", "luck": "Luck alone"},
            )
        sources = compared[compared["source"] != compared["against"]].groupby("source", sort=False)
        cited = [
            f"{listing(dict.fromkeys(_YEARLY.get(m, m) for m in rows['measure']))}: {source}."
            for source, rows in sources
        ]
        assumed = "The simulated sample's class is assumed." * (
            self._study.own_data and self._given["unit_class"] is None
        )
        lines = [line[0].upper() + line[1:] for line in (*cited, *notes, assumed) if line]
        self._study.notes(lines, "Sources and limits")


def _against(rows: pd.DataFrame, units: int, *, brief: bool = False) -> str:
    """Sum up the rows of one class, in a log of that many units; if `brief`, the clear ones."""
    if brief and (clear := rows["verdict"] != "within luck").any():
        rows = rows[clear]
    name, most = rows["against"].iloc[0], int(rows["units"].max())
    lead = "your figures" if rows["source"].iloc[0] == name else f"NERC's average ({name})"
    if most == units:
        who = "the plant is"
    elif most > 1:
        who = f"the {most} units of that class together are"
    else:
        who = "the one unit of that class is"
    parts = []
    for verdict, words in _VERDICTS.items():
        each = [
            f"{_label(row.measure)} ({_written(row.measure, row.plant)} against "
            f"{_written(row.measure, row.benchmark)}"
            + f", for the {plural(row.units, 'unit')} with reserve hours" * (row.units < most)
            + ")"
            for row in rows[rows["verdict"] == verdict].itertuples()
        ]
        parts += [f"{words} {listing(each, 8)}"] * bool(each)
    return f"Against {lead}, {who} {'; '.join(parts)}."


def _label(measure: str) -> str:
    return f"{_YEARLY[measure]} a unit-year" if measure in _YEARLY else measure


def _written(measure: str, value: float) -> str:
    return percent(value, 2) if measure in _SHARES else f"{value:,.{2 * (value < 100)}f}"


def _chiefly(log: OutageLog) -> str:
    """Name the cause outside control whose failures took most hours."""
    if not log.subsystems:
        return ""
    by = "part" if has_systems(log) else "subsystem"
    hours = log.forced_outages["hours"].groupby(causes_of(log, by)).sum()
    if (own := log.within_control).subsystems and has_systems(own) == has_systems(log):
        kept = own.forced_outages["hours"].groupby(causes_of(own, by)).sum()
        hours = hours.sub(kept, fill_value=0)
    return f" (chiefly {short_name(hours.idxmax())})"
