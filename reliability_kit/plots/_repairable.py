"""Failure histories and the power law. A `name`, where given, opens the figure's title."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._words import as_set, number
from ..records import FailureCounts, FailureHistory
from ..repairable import PowerLawFit, RateChange, mean_cumulative_function
from . import _style as style
from ._life_paper import thinned

MOST_UNITS = 20


def age_label(history: FailureHistory) -> str:
    hours = f"{style.literal(history.clock)} hours"
    return f"Age ({hours})" if history.from_new else f"{hours.capitalize()} since the window began"


def _thinned(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[thinned(len(table))]


def _observed(ax: Axes, history: FailureHistory, mcf: pd.DataFrame) -> tuple[Any, pd.DataFrame]:
    """Draw the steps from the first age watched to the last, and return their corners."""
    ages = np.r_[min(history.start.values()), mcf.index, max(history.end.values())]
    rows = pd.concat([0 * mcf.iloc[:1], mcf, mcf.iloc[-1:]])
    ax.step(ages, rows["mcf"], where="post", color=style.OBSERVED, lw=1.3, label="Observed")
    return ages, rows


@style.styled
def failure_events(history: FailureHistory, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw a line for each unit's window and a tick for each failure; of many, the busiest."""
    units = list(history.units)
    title = "Each tick is a failure; the line is the time watched"
    if len(units) > MOST_UNITS:
        title += f" (the {MOST_UNITS} of {len(units)} units that failed most)"
        units = sorted(units, key=lambda unit: -len(history.ages[unit]))[:MOST_UNITS]
    ax = style.axes(ax, 1.3 + 0.24 * len(units))
    rows = np.arange(len(units))
    starts, ends = ([ages[unit] for unit in units] for ages in (history.start, history.end))
    ax.hlines(rows, starts, ends, color=style.REFERENCE, lw=1)
    ages = [history.ages[unit] for unit in units]
    heights = np.repeat(rows, [len(each) for each in ages])
    ax.plot(np.concatenate(ages), heights, "|", color=style.ALERT, ms=11, mew=1.4)
    style.name_rows(ax, style.literals(units, 24, history.units))
    ax.set_ylim(len(units) - 0.4, -0.6)
    return style.finish(ax, title, age_label(history), name=name)


@style.styled
def mean_cumulative(
    history: FailureHistory,
    ax: Axes | None = None,
    *,
    fit: PowerLawFit | None = None,
    level: float = 0.9,
    name: str = "",
) -> Axes:
    """Draw the mean cumulative function with its bounds, and a fitted power law if given."""
    mcf = _thinned(mean_cumulative_function(history, level=level))
    ax = style.axes(ax)
    ages, rows = _observed(ax, history, mcf)
    band: dict[str, Any] = {"color": style.REFERENCE, "alpha": style.BAND_ALPHA, "lw": 0}
    bounds = f"{as_set(level)} bounds"
    ax.fill_between(ages, rows["lower"], rows["upper"], step="post", label=bounds, **band)
    if fit is not None:
        grid = np.linspace(ages[0], ages[-1], 200)
        fitted = fit.expected_failures(grid, since=grid[0])
        ax.plot(grid, fitted, color=style.ESTIMATE, label=f"Power law, β = {number(fit.beta)}")
    ax.legend(loc="upper left")
    title = "An upward bend means that failures are coming faster"
    return style.finish(ax, title, age_label(history), "Failures per unit so far", name=name)


@style.styled
def duane_plot(
    history: FailureHistory, fit: PowerLawFit, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw hours per failure so far against age, on log scales, where a power law is straight."""
    first = min(history.start.values())
    mcf = mean_cumulative_function(history)
    mcf = _thinned(mcf[mcf.index > first])
    ax = style.axes(ax)
    ages = mcf.index.to_numpy()
    ax.loglog(
        ages, (ages - first) / mcf["mcf"], "o", color=style.OBSERVED, ms=3.5, label="Observed"
    )
    grid = np.geomspace(ages[0], fit.age, 100)
    fitted = (grid - first) / fit.expected_failures(grid, since=first)
    ax.plot(grid, fitted, color=style.ESTIMATE, label=f"Power law, β = {number(fit.beta)}")
    ax.legend()
    style.plain_ticks(ax.yaxis)
    title = "On this Duane plot, falling points mean a worsening unit"
    return style.finish(ax, title, age_label(history), "Hours per failure so far", name=name)


@style.styled
def failure_counts(
    counts: FailureCounts,
    ax: Axes | None = None,
    *,
    fit: PowerLawFit | None = None,
    name: str = "",
) -> Axes:
    """Draw the failure rate in each interval, and a fitted power law's if given."""
    ax = style.axes(ax, 3.2)
    edges = counts.edges
    thousands = np.diff(edges) / 1000
    ax.stairs(counts.counts / thousands, edges, fill=True, color="#CCCCCC", label="Observed")
    if fit is not None:
        due = fit.expected_failures(edges[1:], since=edges[:-1]) / thousands
        ax.stairs(due, edges, baseline=None, color=style.ESTIMATE, lw=2, label="Power law")
        ax.legend()
    title = "The failure rate in each interval"
    return style.finish(ax, title, "Age (h)", "Failures per 1,000 h", name=name)


@style.styled
def failure_intensity(
    fit: PowerLawFit, ax: Axes | None = None, *, since: float = 0, name: str = ""
) -> Axes:
    """Draw the fitted intensity over the ages watched, from `since` to today."""
    ax = style.axes(ax)
    ages = np.linspace(since, fit.age, 101)[2:]
    ax.plot(ages, 1000 * fit.intensity(ages), color=style.ESTIMATE)
    ax.set_ylim(bottom=0)
    title = "The fitted failure intensity"
    return style.finish(ax, title, "Age (h)", "Failures per 1,000 h", ticks=4, name=name)


@style.styled
def count_probabilities(
    fit: PowerLawFit, duration: float, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw the chance of each number of failures in the next `duration` hours."""
    ax = style.axes(ax)
    mean = float(fit.expected_failures(fit.age + duration, since=fit.age))
    reach = 4 * np.sqrt(mean) + 2
    counts = np.unique(np.linspace(max(mean - reach, 0), mean + reach, 80).round())
    ax.bar(counts, fit.probability(counts, duration), 0.8 * np.diff(counts).min())
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    style.percent_ticks(ax.yaxis)
    title = f"Failures in the next {number(duration)} h"
    return style.finish(ax, title, "Failures of one unit", "Chance", name=name)


@style.styled
def mission_reliability(curves: pd.DataFrame, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each column, a chance of success, against the mission's length in the index."""
    ax = style.axes(ax, 3.4)
    for (case, chance), dashes in zip(curves.items(), cycle(("-", "--", ":"))):
        ax.plot(chance, dashes, label=style.literal(case))
    ax.set_ylim(0, 1.02)
    ax.legend()
    style.percent_ticks(ax.yaxis)
    title = "The longer the mission, the lower the chance of completing it"
    return style.finish(ax, title, "Length of the mission (h)", "Mission reliability", name=name)


@style.styled
def rate_change(
    history: FailureHistory, change: RateChange, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw the cumulative failures with the two constant rates that meet at the change."""
    ax = style.axes(ax, 3.4)
    ages, _ = _observed(ax, history, _thinned(mean_cumulative_function(history)))
    corners = np.array([ages[0], change.age, ages[-1]])
    heights = np.r_[0, np.cumsum(np.diff(corners) * change.rates)]
    ax.plot(corners, heights, color=style.ESTIMATE, label="Two constant rates")
    which = "Sharpest change" if change.searched else "Given age"
    ax.axvline(change.age, color=style.ALERT, ls="--", lw=1.2, label=which)
    ax.legend(loc="upper left")
    title = "The slopes are the failure rates before and after"
    return style.finish(ax, title, age_label(history), "Failures per unit so far", name=name)
