"""What the parameters of notebooks 01 and 03 come to, once the record has had its say."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from .._checks import non_negative, positive
from .._errors import DataError
from .._units import YEAR
from .._words import number
from ..decisions import FailureCosts
from ..decisions.plant._year_ahead import no_forecast, units_ahead
from ..records import (
    FailureCounts,
    FailureHistory,
    OutageLog,
    read_failures,
    read_outages,
    read_table,
    read_trend,
)
from ..records.readings._times import elapsed_hours
from ..repairable import yearly_hours
from ..workbook import Study
from ._shared import caution_unused, check_required_units, data_kind

Record = FailureHistory | FailureCounts
Basis = Literal["given", "example", "outages", "trend", "assumed"]

COST_ITEMS = (
    "repair_cost",
    "lost_power",
    "sale_price",
    "bought_power",
    "purchase_price",
    "maximum_demand",
    "demand_charge",
)
_PAPERS_PLANT = (3, 4)  # three of four generators must run


@dataclass(frozen=True)
class RunningYear:
    """A year on a record's clock: each unit's `hours`, and the `basis` on which they rest.

    `share` is the part of the record that one year makes. Next year is forecast from `record`, over
    `horizon`: a log goes by the calendar, as in `forecast_year`. Where a log gives no forecast,
    `record` is None and `withheld` says why.
    """

    hours: Mapping[str, float]
    basis: Basis
    share: float
    record: Record | None
    horizon: Mapping[str, float]
    withheld: str = ""

    @property
    def mean(self) -> float:
        """The hours of the average unit."""
        return fmean(self.hours.values())


def record_views(
    record: Record,
) -> tuple[FailureHistory | None, FailureHistory | None, FailureCounts | None]:
    """Return the record as ages at failure, as a fleet, and as counts; None for what it is not.

    `Study.maybe` passes over a step that is given None.
    """
    if isinstance(record, FailureCounts):
        return None, None, record
    return record, record if len(record.units) > 1 else None, None


def running_year(study: Study, record: Record, *, example: str | None = None) -> RunningYear:
    """Return a year's hours: `hours_per_year`, or as in a log or trend, or else all 8,760.

    `example` names a file of the study that gives `hours_per_year` for the study's own data.
    """
    given, ends = study.parameters["hours_per_year"], last_ages(record)
    basis: Basis
    calendar = None
    if given is not None:
        positive("hours_per_year", given)
        hours, basis = dict.fromkeys(ends, given), "given"
    elif example and study.own_data:
        hours, basis = dict.fromkeys(ends, _value(study, example, "hours_per_year")), "example"
    elif isinstance(record, FailureHistory) and (kind := data_kind(study)) in ("outages", "trend"):
        basis = "outages" if kind == "outages" else "trend"
        calendar = _calendar(study, basis)
        hours = yearly_hours(record, calendar)
    else:
        hours, basis = dict.fromkeys(ends, YEAR), "assumed"
    watched = record.exposure if isinstance(record, FailureHistory) else np.ptp(record.edges)
    share = float(sum(hours.values()) / watched)
    if not isinstance(calendar, FailureHistory):
        return RunningYear(hours, basis, share, record, hours)
    if withheld := no_forecast(log := _log(study)):
        return RunningYear(hours, basis, share, None, hours, withheld)
    ahead = calendar.select(units_ahead(log, calendar.units))
    horizon = dict.fromkeys(ahead.units, YEAR)
    return RunningYear(hours, basis, share, ahead, horizon)


def units_needed(study: Study, record: Record) -> int | None:
    """Return `required_units`; unset, it is three for the four units of the study's own data."""
    needed, units = study.parameters["required_units"], len(last_ages(record))
    if needed is None and study.own_data and units == _PAPERS_PLANT[1]:
        return _PAPERS_PLANT[0]
    check_required_units(needed, units, "the number of units")
    return needed


def failure_costs(study: Study, *, example: str | None = None) -> FailureCosts | None:
    """Return the cost of a failure, from `cost_per_failure` or from the items; None without either.

    `example` names a file of the study that gives `cost_per_failure` for the study's own data.
    """
    items, whole = cost_items(study), study.parameters["cost_per_failure"]
    if items and whole is not None:
        raise DataError("Give either cost_per_failure or the cost items, not both.")
    for name, amount in (items or {"cost_per_failure": whole or 0}).items():
        non_negative(name, amount)
    if items:
        return FailureCosts(**{name.removesuffix("_cost"): items[name] for name in items})
    if whole is None and example and study.own_data:
        whole = _value(study, example, "cost_per_failure")
    return None if whole is None else FailureCosts(repair=whole)


def downtimes(study: Study) -> OutageLog | list[float] | None:
    """Return what tells how long failures last: `downtime`, or an outage log, which it sums up."""
    given = study.parameters
    if not (given["lost_power"] or given["bought_power"]):
        caution_unused(study, ["downtime"], "no cost goes by the hour (lost_power, bought_power)")
    if given["downtime"] is not None:
        return [given["downtime"]]
    if data_kind(study) != "outages":
        return None
    with study.attempt("The downtime in the log"):
        log = _log(study)
        outages = log.repair_times(subsystem=given["subsystem"])
        if outages.n:
            hours = np.concatenate([outages.failures, outages.suspensions])
            still_open = " An outage that is still open counts with its hours so far."
            study.say(
                f"A failure in the log lasted {number(hours.mean())} h on average, and the longest "
                f"{number(hours.max())} h.{still_open if len(outages.suspensions) else ''}"
            )
            return hours.tolist() if given["subsystem"] else log
    return None


def cost_items(study: Study) -> dict[str, float]:
    """Return the items of a failure's cost that are set."""
    given = study.parameters
    return {name: given[name] for name in COST_ITEMS if given[name] is not None}


def last_ages(record: Record) -> Mapping[str, float]:
    """Return the age to which each unit was watched."""
    return record.end if isinstance(record, FailureHistory) else {"unit": record.edges[-1]}


def _log(study: Study) -> OutageLog:
    return read_outages(study.source(), **study.options(read_outages))


def _calendar(study: Study, kind: str) -> FailureHistory | float:
    """Return a log's failures on the calendar clock, or the hours that a trend spans."""
    if kind == "trend":
        times = read_trend(study.source(), **study.options(read_trend)).index
        return float(elapsed_hours(times)[-1])
    options = study.options(read_failures)
    options["clock"] = "calendar"
    record = read_failures(study.source(), **options)
    assert isinstance(record, FailureHistory)
    return record


def _value(study: Study, file: str, name: str) -> float:
    table = read_table(study.own(file))
    return float(table.numbers("value")[list(table.text("name")).index(name)])
