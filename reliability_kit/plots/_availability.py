"""Figures of availability: one block, the spread of a year, shares of downtime, scenarios."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._units import YEAR
from .._words import as_set, number, percent
from ..availability import (
    AvailabilitySimulation,
    AvailabilityUncertainty,
    Block,
    LimitForecast,
)
from ..availability._renewal import chance_down
from . import _style
from ._style import DASHES, axes, finish, label, literal, literals, name_rows, percent_ticks, styled

_MOST_BARS, _MOST_READINGS = 15, 3000


@styled
def block_reliability(blocks: Mapping[str, Block], ax: Axes | None = None) -> Axes:
    """Draw the chance that each block runs a given time without a failure."""
    ax = axes(ax)
    longest = max(float(block._laws.life.isf(0.05)) for block in blocks.values())
    hours = longest * np.linspace(0, 1, 300) ** 2
    for place, (name, block) in enumerate(_labelled(blocks)):
        ax.plot(hours, block.reliability(hours), DASHES[place % 4], label=name)
    ax.set(xlim=(0, longest), ylim=(0, 1))
    ax.locator_params("x", nbins=5)
    percent_ticks(ax.yaxis)
    _legend_below(ax)
    return finish(ax, "Chance of running this long", "Hours since the last repair", "Reliability")


@styled
def block_maintainability(blocks: Mapping[str, Block], ax: Axes | None = None) -> Axes:
    """Draw the chance that each block's repair is done within a given time."""
    ax = axes(ax)
    ends = np.array([block._laws.repair.isf(np.array([0.98, 0.005])) for block in blocks.values()])
    hours = np.geomspace(max(0.8 * ends.min(), 1e-5 * ends.max()), 1.2 * ends.max(), 300)
    for place, (name, block) in enumerate(_labelled(blocks)):
        ax.plot(hours, block.maintainability(hours), DASHES[place % 4], label=name)
    ax.set(xscale="log", xlim=(hours[0], hours[-1]), ylim=(0, 1))
    percent_ticks(ax.yaxis)
    _legend_below(ax)
    return finish(ax, "Chance that the repair is done", "Hours of repair", "Maintainability")


@styled
def availability_over_time(
    blocks: Mapping[str, Block], horizon: float = YEAR, ax: Axes | None = None
) -> Axes:
    """Draw each block's chance of being up through the horizon, without preventive maintenance."""
    ax, cells = axes(ax), 2048
    hours = np.r_[0, (np.arange(cells) + 0.5) * horizon / cells]
    for place, (name, block) in enumerate(_labelled(blocks)):
        up = np.r_[1, 1 - chance_down(block, horizon, cells)]
        ax.plot(hours, up, DASHES[place % 4], label=name)
    percent_ticks(ax.yaxis)
    _legend_below(ax)
    return finish(ax, "Chance of being up, hour by hour", "Hours from the start", "Availability")


@styled
def downtime_exceedance(
    results: Mapping[str, AvailabilitySimulation],
    target: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the chance that one run loses more than a given number of hours; dots mark the means."""
    ax = axes(ax)
    horizon = max(result.horizon for result in results.values())
    lost = [np.sort((1 - result.samples) * result.horizon) for result in results.values()]
    allowed = None if target is None else (1 - target) * horizon
    top = max(*(1.2 * np.quantile(own, 0.998) for own in lost), 2 * (allowed or 0), horizon / 1e3)
    hours = np.geomspace(min(top / 100, horizon / YEAR), top, 300)
    for place, (name, own) in enumerate(zip(literals(results, 45), lost, strict=True)):
        beyond = 1 - np.searchsorted(own, hours, "right") / len(own)
        (line,) = ax.plot(hours, beyond, DASHES[place % 4], label=name)
        ax.plot(own.mean(), np.mean(own > own.mean()), "o", color=line.get_color())
    if allowed and target:
        ax.axvline(allowed, color=_style.REFERENCE, lw=1, label=f"Target {percent(target)}")
    ax.set(xscale="log", xlim=(hours[0], top), ylim=(0, 1.02))
    percent_ticks(ax.yaxis)
    _legend_below(ax)
    title = "Chance of losing more than a given time (dots: the mean)"
    return finish(ax, title, f"Hours down in {number(horizon)} h", "Chance of more")


@styled
def availability_ranges(
    results: Mapping[str, tuple[AvailabilitySimulation, AvailabilityUncertainty]],
    ax: Axes | None = None,
) -> Axes:
    """Draw the ranges that luck, the error of the fits, and both together leave."""
    ax = axes(ax, 1.7 + 0.6 * len(results))
    kinds = ("One period: luck", "The mean: error of the fits", "One period: both")
    for row, (simulated, doubt) in enumerate(results.values()):
        ranges = simulated.spread(doubt.expected.level), doubt.expected, doubt.single_run
        for place, (kind, (lower, upper)) in enumerate(zip(kinds, ranges, strict=True)):
            height, name = row + 0.22 * (place - 1), "" if row else kind
            ax.hlines(height, lower, upper, _style.PALETTE[place], lw=5, label=name)
        dots = row - 0.33, row + 0.33
        ax.vlines(simulated.mean, *dots, _style.OBSERVED, lw=1, label="" if row else "Estimate")
    name_rows(ax, literals(results, 30))
    ax.set_ylim(len(results) - 0.5, -0.5)
    percent_ticks(ax.xaxis)
    _legend_below(ax)
    return label(ax, "What luck and the error of the fits each leave open", "Availability")


@styled
def downtime_shares(importance: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw each block's share of system downtime, from `AvailabilitySimulation.importance`."""
    shown = importance.head(_MOST_BARS)
    ax = axes(ax, 1.3 + 0.3 * len(shown))
    bars = ax.barh(range(len(shown)), shown["share"], color=_style.ESTIMATE)
    ax.bar_label(bars, [percent(share, 0) for share in shown["share"]], padding=3)
    name_rows(ax, literals(shown.index, 30, importance.index))
    ax.invert_yaxis()
    ax.margins(x=0.1)
    percent_ticks(ax.xaxis)
    part = f" (top {len(shown)} of {len(importance)})" if len(shown) < len(importance) else ""
    return label(ax, f"Where the downtime comes from{part}", "Share of the system's downtime")


@styled
def scenario_differences(
    comparison: pd.DataFrame, horizon: float = YEAR, ax: Axes | None = None
) -> Axes:
    """Draw the hours that each scenario of `compare_scenarios` gains over the first."""
    gains = comparison.iloc[1:][["difference", "lower", "upper"]] * horizon
    ax = axes(ax, 1.4 + 0.4 * len(gains))
    colours = [_style.GOOD if gain > 0 else _style.ALERT for gain in gains["difference"]]
    half = (gains["upper"] - gains["lower"]) / 2
    ax.barh(range(len(gains)), gains["difference"], 0.6, color=colours, xerr=half, capsize=3)
    ax.axvline(0, color=_style.OBSERVED, lw=1)
    name_rows(ax, literals(gains.index, 45, comparison.index))
    ax.invert_yaxis()
    gained = f"Hours gained in {number(horizon)} h (whiskers: Monte Carlo error)"
    return label(ax, "What each change is worth", gained)


@styled
def alert_trend(forecast: LimitForecast, name: str = "Signal", ax: Axes | None = None) -> Axes:
    """Draw a signal, its trend extended toward the alert limit, and the range of the crossing."""
    ax, readings = axes(ax), forecast.readings
    shown = readings.iloc[:: 1 + len(readings) // _MOST_READINGS]
    past = -readings["hours"].iloc[0]
    lower, upper = forecast.interval
    ahead = min(max(1.15 * upper, 0.1 * past), max(3 * past, min(1.15 * forecast.hours, 9 * past)))
    hours = np.array([-past, ahead if np.isfinite(forecast.hours) else past / 2])
    ax.plot(shown["hours"], shown["value"], ".", color=_style.OBSERVED, ms=4, label="Readings")
    ax.plot(hours, readings["trend"].iloc[-1] + forecast.slope * hours, label="Trend")
    ax.axhline(forecast.limit, color=_style.ALERT, ls="--", lw=1.3, label="Alert limit")
    if lower < hours[1]:
        reached = f"Limit reached ({as_set(forecast.interval.level)} range)"
        ax.axvspan(lower, min(upper, hours[1]), alpha=_style.BAND_ALPHA, lw=0, label=reached)
    _legend_below(ax)
    title = "The signal's trend against its alert limit"
    return finish(ax, title, "Hours after the last reading", literal(name))


def _labelled(blocks: Mapping[str, Block]) -> Iterator[tuple[str, Block]]:
    return zip(literals(blocks, 45), blocks.values(), strict=True)


def _legend_below(ax: Axes) -> None:
    """Keep the legend off the curves; panels that name the same things share one."""
    handles, names = ax.get_legend_handles_labels()
    if not ax.figure.legends:
        columns = 4 if sum(map(len, names)) < 75 else 2 if max(map(len, names)) <= 45 else 1
        ax.figure.legend(handles, names, loc="outside lower center", ncols=columns)
    elif names != [text.get_text() for text in ax.figure.legends[0].get_texts()]:
        ax.legend()
