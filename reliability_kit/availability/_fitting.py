"""From an outage log to a block for each unit or subsystem.

Availability rests on means, and the mean of a fitted lognormal or Weibull lies largely in a tail
that a few records do not fix. So each fit's mean is held against the plain average of the records,
and a fit that strays too far gives way to a family with a lighter tail.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import _checks
from .._errors import DataError
from .._words import listing, number
from ..life import LifeFit, fit_life
from ..records import Lives, OutageLog
from ..records.outages._log import (
    Stretches,
    has_kind,
    lacks_downtime,
    require_log,
    stretches,
    whole_lives,
)
from ._block_set import BlockSet, describe
from ._diagram import Block

_ENOUGH = 5  # failures needed for a family with two parameters
_LIFE_FACTOR, _REPAIR_FACTOR = 2.0, 1.5  # how far a fitted mean may lie from the average
_LEAST_SHAPE = 0.3  # below this the mean life is over 30 times the median

_REMARKS = {
    "none": "no failure, so one is assumed in the hours run, with the log's pooled repair times",
    "few": f"fewer than {_ENOUGH} failures, so life and repair are exponential at their averages",
    "few lives": (
        "too few lives run from one failure to the next on the same unit, so a constant failure "
        "rate is used"
    ),
    "life unfit": "no Weibull fits the lives, so a constant failure rate is used",
    "life tail": (
        f"the fitted Weibull's mean life is over {_LIFE_FACTOR:g} times above or below the "
        "average, so a constant failure rate is used"
    ),
    "bursts": (
        "failures come in bursts and the fitted Weibull's tail runs away, so a constant failure "
        "rate is used; single years vary more than it shows"
    ),
    "repair unfit": "too few different finished repairs for a lognormal, so an exponential is used",
    "repair tail": (
        f"the fitted lognormal's mean repair is over {_REPAIR_FACTOR:g} times above or below the "
        "average, so a Weibull or exponential that agrees with the records is used"
    ),
    "open": "down when the log ends, but modelled as starting up",
    "idle": "no service hours in the window, so left out",
}


class _Choice(NamedTuple):
    """A fit, why it is not the usual family (a key of the remarks), and the figures behind that."""

    fit: LifeFit
    reason: str = ""
    detail: str = ""


def fit_blocks(
    log: OutageLog, *, by: str = "unit", unit: str | None = None, commissioned: Any = None
) -> BlockSet:
    """Fit a Weibull life, in service hours, and a lognormal repair to each unit or subsystem.

    With `by="subsystem"` the units are pooled, unless `unit` names one. The stretch since the last
    failure and an outage still open count as suspensions. A block of one unit starts at the age it
    had when the log ended. The time to a unit's first failure counts towards a constant rate, but
    is a Weibull life only if `commissioned` (0, or the date) says that the unit was new then.

    With under five failures, or a fitted mean far from the average, a simpler family is used:
    `.notes` says so, and `.table` has the columns `thin`, `tail_replaced` and `remark`, beside
    `failures`, `service_hours`, `forced_hours` and `observed` (service over the sum of the two).
    """
    require_log(log)
    _checks.one_of("by", by, ("unit", "subsystem"))
    parts = _parts(log, by, unit, commissioned)
    if lacks_downtime(log):
        raise DataError("The log gives no downtime, so no repair time can be fitted.")
    if not log.repair_times().n:
        raise DataError("The log has no forced outage, so no life or repair can be fitted.")
    pooled = _repair(log.repair_times()).fit
    own_clock = by == "unit" or unit is not None or len(log.units) == 1
    blocks, rows, remarked = {}, {}, defaultdict(list)
    for name, (runs, repairs) in parts.items():
        if (service := float(sum(own.hours.sum() for own in runs))) <= 0:
            remarked["idle"].append(name)
            continue
        life = _life(runs, repairs.n, service)
        repair = _repair(repairs) if repairs.n else _Choice(pooled)
        age = runs[0].hours[-1] if own_clock and life.fit.family == "weibull" else 0.0
        blocks[name] = Block(name, life.fit, repair.fit, age=age)
        reasons = {c.reason: c.detail for c in (life, repair) if c.reason}
        if "few" in reasons:
            reasons.pop("repair unfit", None)
        if len(repairs.suspensions):
            reasons["open"] = ""
        for reason, detail in reasons.items():
            remarked[reason].append(name + detail)
        rows[name] = _observed(service, repairs) | describe(blocks[name]) | _flags(reasons)
    if not blocks:
        raise DataError("No unit has service hours in the window, so no life can be fitted.")
    notes = [
        f"{listing(remarked[key])}: {text}." for key, text in _REMARKS.items() if remarked[key]
    ]
    if by == "subsystem" and (quiet := [name for name in log.subsystems if name not in parts]):
        notes.append(f"{listing(quiet)}: no failure on {unit}, so left out.")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis(by)
    return BlockSet(blocks, table, _basis(log, own_clock), tuple(notes))


def _parts(
    log: OutageLog, by: str, unit: str | None, commissioned: Any
) -> dict[str, tuple[list[Stretches], Lives]]:
    """Return the up times and repair times of each unit or subsystem."""
    if by == "unit":
        units = log.units if unit is None else (unit,)
        return {
            name: (stretches(log, name, None, commissioned), log.repair_times(name))
            for name in units
        }
    parts = {
        name: (stretches(log, unit, name, commissioned), repairs)
        for name in log.subsystems
        if (repairs := log.repair_times(unit, name)).n
    }
    if not parts:
        raise DataError(
            f"No failure {f'of {unit}' if unit else 'in the log'} names a subsystem. If a column "
            "does, name it with columns={'subsystem': 'header'}."
        )
    return parts


def _life(runs: list[Stretches], failures: int, hours: float) -> _Choice:
    if failures < _ENOUGH:
        return _Choice(_constant_rate(failures, hours), "few" if failures else "none")
    ended = np.concatenate([own.hours[int(not own.new) : -1] for own in runs])
    if not ended.any() or len(ended) < _ENOUGH - 1:  # as many as one unit's five failures enclose
        return _Choice(_constant_rate(failures, hours), "few lives")
    lives = whole_lives(runs)
    if instant := len(ended) - lives.n_failures:
        # A failure with no service since the last one still counts: within the first hour.
        lives = Lives(lives.failures, lives.suspensions, [(0, 1)], interval_counts=[instant])
    fit = _attempt(lives, "weibull")
    if fit is None:
        return _Choice(_constant_rate(failures, hours), "life unfit")
    if (shape := fit.params["shape"]) < _LEAST_SHAPE:
        return _Choice(_constant_rate(failures, hours), "bursts", f" (shape {number(shape, 2)})")
    if _agrees(fit, hours / failures, _LIFE_FACTOR):
        return _Choice(fit)
    return _Choice(_constant_rate(failures, hours), "life tail", _against(fit, hours / failures))


def _repair(repairs: Lives) -> _Choice:
    """Choose the family. A lognormal that is passed over still counts in the ranges."""
    finished, hours = repairs.n_failures, _hours(repairs)
    fit = _attempt(repairs, "lognormal") if finished > 1 else None
    if fit is None or finished < _ENOUGH:
        return _Choice(replace(_constant_rate(finished, hours), _passed_over=fit), "repair unfit")
    if _agrees(fit, hours / finished, _REPAIR_FACTOR):
        return _Choice(fit)
    lighter = _attempt(repairs, "weibull")
    if not (lighter and _agrees(lighter, hours / finished, _REPAIR_FACTOR)):
        lighter = _constant_rate(finished, hours)
    lighter = replace(lighter, _passed_over=fit)
    return _Choice(lighter, "repair tail", _against(fit, hours / finished))


def _attempt(lives: Lives, family: str) -> LifeFit | None:
    try:
        return fit_life(lives, family)
    except DataError:
        return None


def _constant_rate(events: int, hours: float) -> LifeFit:
    """Fit an exponential, which depends on these two totals alone."""
    lives = Lives([hours / events], failure_counts=[events]) if events else Lives((), [hours])
    return fit_life(lives, "exponential")


def _agrees(fit: LifeFit, average: float, factor: float) -> bool:
    return average / factor <= fit.mean <= average * factor


def _against(fit: LifeFit, average: float) -> str:
    return f" (fitted {number(fit.mean)} h, average {number(average)} h)"


def _hours(lives: Lives) -> float:
    return float(np.sum(lives.failures) + np.sum(lives.suspensions))


def _observed(service: float, repairs: Lives) -> dict[str, object]:
    forced = _hours(repairs)
    return {
        "failures": repairs.n,
        "service_hours": service,
        "forced_hours": forced,
        "observed": service / (service + forced),
    }


def _flags(reasons: dict[str, str]) -> dict[str, object]:
    return {
        "thin": not reasons.keys().isdisjoint(
            ("none", "few", "few lives", "life unfit", "repair unfit")
        ),
        "tail_replaced": not reasons.keys().isdisjoint(("life tail", "bursts", "repair tail")),
        "remark": "; ".join(_REMARKS[reason] + detail for reason, detail in reasons.items()),
    }


def _basis(log: OutageLog, own_clock: bool) -> str:
    missing = [kind for kind in ("reserve", "planned") if not has_kind(log, kind)]
    text = (
        "These figures count forced outages only, over hours in which the unit is wanted: service "
        "plus forced hours. They compare with 1 − FOR, not with the availability factor of IEEE "
        "762, which also loses planned and maintenance hours and gains hours in reserve."
    )
    if missing:
        text += f" The log shows no {' or '.join(missing)} hours; any there were count as service."
    start = "at the age it had when the log ended" if own_clock else "as new"
    return f"{text} Each block starts {start}."
