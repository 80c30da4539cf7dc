"""Figures of a trend and the states found in it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes

from .._words import number, percent
from ..multistate import DailyPattern, StateTrend
from ..multistate._exponential_stays import stay_times
from ._multistate_model import state_colours, state_label
from ._series import side_legend
from ._style import (
    ESTIMATE,
    REFERENCE,
    axes,
    finish,
    label,
    name_rows,
    percent_ticks,
    plain_ticks,
    styled,
)

_MOST_POINTS = 12_000


@styled
def state_trend(
    states: StateTrend,
    *,
    between: tuple[Any, Any] = (None, None),
    name: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw power over time, coloured by state; all of it, or `between` two times."""
    ax = axes(ax, 3.2)
    shown = _thinned(states.readings.loc[slice(*between)])
    dated = isinstance(shown.index, pd.DatetimeIndex)
    times, power = shown.index.tz_localize(None) if dated else shown.index, shown["power"]
    ax.plot(times, power, color="#CCCCCC", linewidth=0.6, drawstyle="steps-post")
    size = 6 if len(shown) < 200 else 2
    for state, colour in _colours(states).items():
        own = (shown["state"] == state).to_numpy()
        named = state_label(state, _colours(states))
        ax.plot(times[own], power[own], "o", ms=size, mew=0, color=colour, label=named)
    period = "Hours"
    if dated:
        locator = ax.xaxis.get_major_locator()
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))
        period = " to ".join(dict.fromkeys(f"{time:%Y-%m-%d}" for time in times[[0, -1]]))
    _dot_legend(ax)
    return label(ax, "The trend, by state", period, "Power (MW)", name=name)


@styled
def state_plane(states: StateTrend, *, name: str = "", ax: Axes | None = None) -> Axes:
    """Draw fuel flow against power, both normalised; without fuel, the histogram of power."""
    ax = axes(ax, 3.4)
    if "fuel" not in states.readings or not states.readings["fuel"].max() > 0:
        return _histogram(states, name, ax)
    shown = _thinned(states.readings)
    top = shown["fuel"][shown["fuel"] > 0].quantile(0.999)
    for state, colour in _colours(states).items():
        own = shown[shown["state"] == state]
        size = 6 if len(shown) < 200 or states.capacities[state] == 0 else 2
        x, y = own["power"] / states.rated_power, own["fuel"] / top
        named = state_label(state, _colours(states))
        ax.plot(x, y, "o", ms=size, mew=0, color=colour, label=named)
    for edge in states.edges:
        ax.axvline(edge / states.rated_power, color=REFERENCE, linestyle=":", linewidth=1)
    for edge in states.fuel_edges:
        ax.axhline(edge / top, color=REFERENCE, linestyle=":", linewidth=1)
    ax.set_ylim(-0.05, 1.1)
    percent_ticks(ax.xaxis)
    percent_ticks(ax.yaxis)
    _dot_legend(ax)
    title = "The states in the plane of power and fuel"
    return label(ax, title, "Power, of rated", "Fuel flow, of its highest", name=name)


@styled
def state_hours(states: StateTrend, *, name: str = "", ax: Axes | None = None) -> Axes:
    """Draw the hours spent in each state."""
    table = states.to_frame()
    ax = axes(ax, 1.1 + 0.28 * len(table))
    bars = ax.barh(range(len(table)), table["hours"], color=list(_colours(states).values()))
    ax.bar_label(bars, [percent(share) for share in table["share"]], padding=4)
    name_rows(ax, [state_label(state, table.index) for state in table.index])
    ax.margins(x=0.1)
    return finish(ax, "Time in each state", "Hours", name=name)


@styled
def stay_survival(states: StateTrend, *, name: str = "", ax: Axes | None = None) -> Axes:
    """Draw the Kaplan-Meier share of stays that outlast each multiple of their state's mean.

    Exponential stays follow one straight line, whatever the state.
    """
    from scipy.stats import CensoredData, ecdf  # slow to load

    ax, colours = axes(ax, 3.4), _colours(states)
    for state, stays in stay_times(states).groupby("state", observed=True):
        if stays["ended"].sum() >= 5:
            ages = stays["hours"] * stays["ended"].sum() / stays["hours"].sum()
            curve = ecdf(CensoredData.right_censored(ages, ~stays["ended"])).sf
            x, y = np.r_[0, curve.quantiles], np.r_[1, np.maximum(curve.probabilities, 1e-3)]
            named = state_label(state, _colours(states))
            ax.step(x, y, where="post", color=colours[state], label=named)
    ax.plot([0, 5], np.exp([0, -5]), color="black", linestyle="--", lw=1, label="exponential")
    ax.set(yscale="log", xlim=(0, 5), ylim=(0.007, 1.1))
    plain_ticks(ax.yaxis)
    percent_ticks(ax.yaxis)
    side_legend(ax)
    title = "The stays of a Markov model would follow the dashed line"
    return label(
        ax, title, "Length of stay, in multiples of its mean", "Stays that last longer", name=name
    )


@styled
def daily_output(pattern: DailyPattern, *, name: str = "", ax: Axes | None = None) -> Axes:
    """Draw the mean power in each hour of the day."""
    ax = axes(ax, 2.6)
    power = pattern.by_hour["power"]
    ax.bar(power.index + 0.5, power, width=0.9, color=ESTIMATE)
    ax.axhline(
        power.mean(), color=REFERENCE, linestyle="--", label=f"mean, {number(power.mean())} MW"
    )
    ax.set_xticks(range(0, 25, 3), [f"{hour:02}:00" for hour in range(0, 25, 3)])
    ax.set_xlim(0, 24)
    side_legend(ax)
    return label(ax, "Output by hour of the day", "", "Mean power (MW)", name=name)


def _histogram(states: StateTrend, name: str, ax: Axes) -> Axes:
    readings = states.readings
    power = readings["power"]
    bins = np.linspace(min(0, power.min()), max(states.rated_power, power.max()), 61)
    below = np.zeros(len(bins) - 1)
    for state, colour in _colours(states).items():
        above = below + np.histogram(power[readings["state"] == state], bins)[0]
        named = state_label(state, _colours(states))
        ax.stairs(above, bins, baseline=below, fill=True, color=colour, label=named)
        below = above
    for edge in states.edges:
        ax.axvline(edge, color=REFERENCE, linestyle=":", linewidth=1)
    ax.set(yscale="log", ylim=(0.7, 1.5 * below.max()))
    plain_ticks(ax.yaxis)
    side_legend(ax)
    title = "Where the readings gather, and the band edges"
    return label(ax, title, "Power (MW)", "Readings (log scale)", name=name)


def _colours(states: StateTrend) -> dict[str, str]:
    return state_colours(states.capacities.index, states.capacities)


def _thinned(readings: pd.DataFrame) -> pd.DataFrame:
    return readings.iloc[:: 1 + len(readings) // _MOST_POINTS]


def _dot_legend(ax: Axes) -> None:
    side_legend(ax)
    for handle in getattr(ax.get_legend(), "legend_handles", ()):
        handle.set(markersize=7)
