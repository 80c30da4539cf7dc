"""Failures to come, with a range that allows for what the record leaves uncertain."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks
from ..._errors import DataError, suggest
from ..._units import YEAR
from ..._words import listing, number
from ...records import FailureCounts, FailureHistory
from .._fleet_arrays import Array, flatten
from ._outlook import FailureOutlook
from ._trends import SHAPES, bursts, shape_weights
from ._unit_rates import JEFFREYS, learn_rates

Horizon = float | Mapping[Any, float]

_PARTS = 12  # of each window, in which bursts and trends are judged
_MOST_YEARS = 10  # that are told apart; the oldest takes in all before it
_SHARED, _SHARED_YEARS = 0.025, 3  # variance of a whole fleet's yearly ln λ, and its weight
_MOST_FAILURES = 1e9
_TOLD = 0.2  # a trend that moves a forecast by this share gets a note


def failure_outlook(
    history: FailureHistory | FailureCounts, horizon: Horizon = YEAR
) -> FailureOutlook:
    """Predict the failures in the `horizon` hours after each unit's record ends.

    The horizon is on the history's own clock: one number, or a dict by unit. Each count is
    negative binomial. Rates drift, so recent years weigh more and each unit is drawn toward the
    fleet; the range allows for that drift, for bursts, and for how little a short record fixes.
    A trend is followed as far as the evidence goes, and for at most as long as it was watched.

    Units are compared by the hour. Of an outage log take the calendar clock, as `forecast_year`
    does: a unit that seldom runs fails far more often than its service hours suggest.
    """
    units, watched, parts, counts, ago = _binned(history)
    ahead = _horizons(horizon, units)
    phi, fleet_phi = bursts(parts), float(bursts(parts.sum(axis=0, keepdims=True))[0])
    weights, fleet = shape_weights(parts, phi, fleet_phi)
    # The time in each year, stretched by the trend, so that the rate is the record's average.
    shares = -np.diff((1 - ago / watched[:, None])[..., None] ** SHAPES, axis=1)
    years = np.einsum("uys,us->uy", shares, weights) * watched[:, None] / YEAR
    rates, doubt, drift = learn_rates(counts, years, phi)
    growth, growth_doubt = _growth(weights, ahead / watched)
    means = rates * ahead / YEAR * growth
    if means.max() > _MOST_FAILURES:
        raise DataError("The horizon is far too long for this record. Give both in one unit.")

    # What all units share: the year, the error of the fleet's rate, storms, and the fleet's trend.
    shared = (
        _shared_years(counts.sum(axis=0), rates @ years, fleet_phi)
        + fleet_phi / (counts.sum() + JEFFREYS)
        + max(fleet_phi - phi.mean(), 0) / max(means.sum(), 1)
        + _growth(fleet[None], np.array([ahead.sum() / watched.sum()]))[1][0]
    )
    variation = np.maximum(doubt + drift + growth_doubt, shared * (len(units) > 1))
    notes = _notes(units, counts.sum(), phi.mean(), growth, any(ahead > watched))
    excess = np.maximum(phi - 1 + variation * means, 1e-9)
    return FailureOutlook(units, notes, means, excess, float(shared) if units[1:] else 1e-9)


def forecast_failures(
    history: FailureHistory | FailureCounts, horizon: Horizon = YEAR, level: float = 0.9
) -> pd.DataFrame:
    """Return each unit's failures in the next `horizon` hours: `expected`, `lower` and `upper`.

    This is `failure_outlook(history, horizon).by_unit(level)`; the outlook also gives the fleet's
    total and simulated counts. Caveats are in `.attrs["notes"]`.

    >>> fleet = FailureHistory({"GT1": [900, 2500, 4100, 7000], "GT2": []}, end=8760)
    >>> forecast_failures(fleet, horizon=8760)["lower"].tolist()
    [0, 0]
    """
    return failure_outlook(history, horizon).by_unit(level)


def yearly_hours(history: FailureHistory, calendar: FailureHistory | float) -> dict[str, float]:
    """Return each unit's hours a year on the history's clock: the horizon that is "next year".

    `calendar` is the same record on the calendar clock, or the calendar hours that it spans.
    Units are taken to run the same share of the 8,760 hours as they did on record.

    >>> yearly_hours(FailureHistory([900], end=6000, clock="service"), calendar=17_520)
    {'unit': 3000.0}
    """
    if isinstance(calendar, FailureHistory):
        spans = flatten(calendar.select(history.units)).watched
    else:
        spans = np.array(_checks.positive("calendar", calendar))
    hours = YEAR * np.minimum(flatten(history).watched / spans, 1)
    return dict(zip(history.units, hours.tolist(), strict=True))


def _binned(
    history: FailureHistory | FailureCounts,
) -> tuple[tuple[str, ...], Array, Array, Array, Array]:
    """Return the units, their hours watched, and their counts by equal part and by year.

    Years count back from the end; last come their edges, in hours before it.
    """
    if isinstance(history, FailureCounts):
        edges, so_far = history.edges, np.r_[0, np.cumsum(history.counts)]
        watched = np.ptp(edges, keepdims=True)
        ago = _year_edges(watched)
        cuts = np.linspace(edges[0], edges[-1], min(len(history.counts), _PARTS) + 1)
        parts, counts = (np.diff(np.interp(at, edges, so_far)) for at in (cuts, edges[-1] - ago))
        return ("unit",), watched, parts[None], -counts, ago
    flat = flatten(history)
    watched = flat.watched
    ago = _year_edges(watched)
    counts = np.zeros((len(watched), ago.shape[1] - 1))
    back = np.ceil((flat.end[flat.unit] - flat.ages) / YEAR) - 1
    np.add.at(counts, (flat.unit, back.clip(0, counts.shape[1] - 1).astype(int)), 1)
    return history.units, watched, flat.interior().binned(_PARTS), counts, ago


def _year_edges(watched: Array) -> Array:
    years = min(np.ceil(watched.max() / YEAR), _MOST_YEARS)
    return np.minimum(np.r_[np.arange(years) * YEAR, np.inf], watched[:, None])


def _horizons(horizon: Horizon, units: tuple[str, ...]) -> Array:
    if not isinstance(horizon, Mapping | pd.Series):
        return np.full(len(units), _checks.positive("horizon", horizon))
    given = {str(unit): hours for unit, hours in horizon.items()}
    for unit in units:
        if unit not in given:
            raise DataError(f"horizon gives no hours for {unit!r}.{suggest(unit, given)}")
    return np.array([_checks.non_negative(f"The horizon of {u!r}", given[u]) for u in units])


def _growth(weights: Array, ahead: Array) -> tuple[Array, Array]:
    """Return the rate to come over the record's average, and its squared relative error.

    `ahead` is the horizon as a multiple of the record.
    """
    ahead = np.maximum(ahead, 1e-6)[:, None]
    trending = np.minimum(ahead, 1)
    held = (ahead - trending) * SHAPES * (1 + trending) ** (SHAPES - 1)
    growth = ((1 + trending) ** SHAPES - 1 + held) / ahead
    mean = (weights * growth).sum(axis=1)
    return mean, (weights * growth**2).sum(axis=1) / mean**2 - 1


def _shared_years(seen: Array, due: Array, fleet_phi: float) -> float:
    """Return the variance of the fleet's next ln λ about its past, from its yearly totals."""
    strays = ((seen - due) ** 2 - fleet_phi * due).sum() / (due**2).mean()
    years = due.sum() / due.max()
    variance = (max(strays, 0) + _SHARED_YEARS * _SHARED) / (years - 1 + _SHARED_YEARS)
    return float(variance * (1 + 1 / years))


def _notes(
    units: tuple[str, ...], failures: float, phi: float, growth: Array, far: bool
) -> tuple[str, ...]:
    notes = []
    if failures < 10:
        notes.append(
            "With under 10 failures the forecast leans on its cautious starting assumptions: "
            "the expected number lies above the plain average, and the range is wide."
        )
    elif phi > 1.5:
        notes.append(
            f"Counts scatter about {number(phi, 2)} times as much (in variance) as those of "
            "independent failures would, and the ranges are widened for it."
        )
    for word, moved in (("rising", growth > 1 + _TOLD), ("falling", growth < 1 - _TOLD)):
        if names := [unit for unit, yes in zip(units, moved, strict=True) if yes]:
            whose = f" of {listing(names, 4)}" * (len(units) > 1)
            notes.append(
                f"The rate{whose} may be {word}. The forecast leans that way, and its range is "
                "wider for the doubt."
            )
    if far:
        notes.append(
            "The horizon is longer than the record. A trend is carried on only for as long as "
            "it was watched, and the rate is held after that."
        )
    notes.append(
        "Rates are taken to drift from year to year, as they do in real fleets, so a steady "
        "unit's range holds more often than its level says. A change of duty is not foreseen."
    )
    return tuple(notes)
