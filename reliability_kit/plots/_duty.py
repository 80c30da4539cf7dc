"""Hours and starts: in a trend, by month, and against the limits of an inspection."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from .._words import number, plural
from ..duty import InspectionPlan
from ..duty._contract import EQUIVALENT, HOURS, START_COUNT
from . import _style as style
from ._series import MARKERS, MOST_SERIES, first_of, side_legend

_SHOWN = pd.Timedelta(days=35)  # of a trend; in more, single starts cannot be told apart


@style.styled
def trend_starts(
    trend: pd.DataFrame, duty: pd.DataFrame, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw a trend, or five weeks of a long one, with the starts that `duty_from_trend` counted."""
    ax, power = style.axes(ax, 3.2), trend["power"].tz_localize(None)
    starts, threshold = pd.DatetimeIndex(duty.attrs["start_times"]), duty.attrs["running_above"]
    first = max(min([power.index[-1], *(starts[-1:] + _SHOWN / 7)]) - _SHOWN, power.index[0])
    shown = power[(power.index >= first) & (power.index <= first + _SHOWN)]
    marked = starts[starts >= first]
    ax.plot(shown.index, shown, color=style.OBSERVED, lw=0.7)
    ax.axhline(
        threshold, color=style.ESTIMATE, ls="--", lw=1, label=f"Runs above {number(threshold)} MW"
    )
    ax.plot(
        marked, np.full(len(marked), -0.05 * shown.max()), "^", color=style.ALERT, label="Start"
    )
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2)
    _date_ticks(ax)
    part = f" from {first:%Y-%m-%d} to {shown.index[-1]:%Y-%m-%d}"
    part += f", of {len(starts):,} in all" * (len(shown) < len(power))
    return style.label(ax, f"{plural(len(marked), 'start')}{part}", y="Power (MW)", name=name)


@style.styled
def monthly_duty(
    duty: pd.DataFrame, counter: str, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw one counter of each unit, month by month."""
    ax, units = style.axes(ax, 2.6), duty.index.unique("unit")
    labels = style.literals(units[:MOST_SERIES])
    for unit, label, marker in zip(units, labels, MARKERS, strict=False):
        own = duty.loc[unit]
        middle = own["from"] + (own["until"] - own["from"]) / 2
        monthly = own[counter] / own["months"].clip(lower=1)
        ax.plot(middle, monthly, marker=marker, ms=3, lw=1, label=label)
    if len(units) > 1:
        side_legend(ax, first_of(len(units)))
    ax.set_ylim(bottom=0)
    _date_ticks(ax)
    what = style.literal(counter).capitalize()
    return style.label(ax, f"{what}, month by month", y=f"{what} a month", name=name)


@style.styled
def hours_against_starts(
    plan: InspectionPlan, inspection: str | None = None, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw where each unit stands and heads, inside the limits of a kind of inspection.

    With no `inspection`, draw a year's duty. Of many units, those due first are drawn.
    """
    ax, both = style.axes(ax, 4.2), [HOURS, START_COUNT]
    rows = plan.per_year * 0
    rows = rows.assign(years=1.0) if inspection is None else plan.table.xs(inspection, level=1)
    rows = rows.loc[rows.index.isin(rows["years"].nsmallest(MOST_SERIES).index)]
    looks = zip(rows.index, style.literals(rows.index), style.PALETTE, MARKERS, strict=False)
    for unit, label, colour, marker in looks:
        now, years = rows.loc[unit, both].to_numpy(float), rows.loc[unit, "years"]
        now = np.nan_to_num(now)
        then = now + plan.per_year.loc[unit, both].to_numpy() * (years if years < np.inf else 0)
        ax.plot(*np.c_[[0, 0], now], color=colour)
        ax.plot(*np.c_[now, then], ":", color=colour)
        ax.plot(
            *(now if now.any() else then), marker, color=colour, ms=7, label=label, clip_on=False
        )
    title = "A year's duty: the steeper its line, the sooner starts set a unit's inspections"
    if inspection is not None:
        _draw_limits(ax, plan, plan.limits.loc[inspection])
        title = f"Each unit falls due where it meets a limit ({style.literal(inspection)})"
    ax.set(xlim=(0, None), ylim=(0, None))
    side_legend(ax, first_of(len(plan.per_year)))
    ax.yaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    style.plain_ticks(ax.yaxis)
    since = " since the last inspection" * (inspection is not None)
    return style.finish(ax, title, f"Factored hours{since}", "Factored starts", name=name, ticks=6)


def _draw_limits(ax: Axes, plan: InspectionPlan, limit: pd.Series) -> None:
    look: dict[str, Any] = {"color": style.OBSERVED, "ls": "--", "lw": 1.2}
    for measure, line in ((HOURS, ax.axvline), (START_COUNT, ax.axhline)):
        if limit[measure] < np.inf:
            line(limit[measure], **look)
    if (most := limit.get(EQUIVALENT, np.inf)) < np.inf:
        if plan._eoh_per_start:
            ax.plot([most, 0], [0, most / plan._eoh_per_start], **look)
        else:
            ax.axvline(most, **look)
    ax.plot([], [], **look, label="Limit")
    ax.plot([], [], ":", color=style.REFERENCE, label="To come")


def _date_ticks(ax: Axes) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=9)
    formats, firsts = ["%Y", "%b", "%d %b", *["%H:%M"] * 3], ["", "%Y", "%d %b", *["%d %b"] * 3]
    labels = dates.ConciseDateFormatter(locator, None, formats, None, firsts, show_offset=False)
    ax.xaxis.set(major_locator=locator, major_formatter=labels)
