"""Figures of the plant report."""

import pandas as pd
from matplotlib.axes import Axes

from .._words import as_set
from ..records import FailureHistory, OutageLog
from ..records.outages._systems import causes_of, has_systems
from . import _style as style
from ._repairable import age_label
from ._series import side_legend

_MOST_ROWS = 12


@style.styled
def unit_ranking(
    ranking: pd.DataFrame, ax: Axes | None = None, *, level: float = 0.9, name: str = ""
) -> Axes:
    """Draw the top of a table from `rank_units`, which was made at `level`."""
    shown = ranking.head(_MOST_ROWS)
    ax = style.axes(ax, 1.5 + 0.28 * len(shown))
    rows = range(len(shown))
    ax.hlines(
        rows,
        shown["lower"],
        shown["upper"],
        lw=9,
        alpha=2 * style.BAND_ALPHA,
        color=style.ESTIMATE,
        label=f"{as_set(level)} range of the long-run value",
    )
    ax.plot(shown["forced_hours_a_year"], rows, "o", color=style.OBSERVED, label="In the log")
    style.name_rows(ax, style.literals(shown.index, 24, ranking.index))
    ax.set(xlim=(0, None), ylim=(len(shown) - 0.5, -0.5))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4, ncols=2)
    which = (
        f"the worst {len(shown)} of {len(ranking):,} units"
        if len(ranking) > len(shown)
        else "each unit"
    )
    title = f"Hours that {which} lost to failures"
    return style.finish(ax, title, "Forced hours a year", name=name)


@style.styled
def outage_lengths(log: OutageLog, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw how long forced outages last: by GADS part, by subsystem, or else by unit."""
    by, outages = "subsystem" if log.subsystems else "unit", log.forced_outages
    if has_systems(log):
        outages = outages.assign(subsystem=causes_of(log, "part"))
    outages = outages.query("hours > 0")
    order = outages.groupby(by)["hours"].sum().nlargest(_MOST_ROWS).index
    shown = outages[outages[by].isin(order)]
    ax = style.axes(ax, 1.3 + 0.3 * len(order))
    ax.scatter(
        shown["hours"].to_numpy(),
        order.get_indexer(shown[by]),
        marker="|",
        s=130,
        linewidth=1,
        alpha=0.5,
        color=style.ESTIMATE,
        label="One outage",
    )
    medians = outages.groupby(by)["hours"].median()
    ax.plot(medians[order], range(len(order)), "D", color=style.ALERT, label="Median")
    style.name_rows(ax, style.literals(order, 48 if has_systems(log) else 24, medians.index))
    ax.set(xscale="log", ylim=(len(order) - 0.5, -0.5))
    side_legend(ax)
    title = "How long forced outages last, most downtime first"
    return style.finish(ax, title, "Hours out of service (log scale)", name=name)


@style.styled
def failure_paths(history: FailureHistory, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each unit's failures so far against its age; a few units at most stay readable."""
    ax = style.axes(ax)
    for unit, shown in zip(history.units, style.literals(history.units, 24), strict=True):
        ages = history.ages[unit]
        steps = [history.start[unit], *ages, history.end[unit]]
        ax.step(steps, [*range(len(ages) + 1), len(ages)], where="post", label=shown)
    side_legend(ax)
    ax.locator_params(axis="y", integer=True)
    title = "A line that bends upward is a unit getting worse"
    return style.finish(ax, title, age_label(history), "Failures so far", name=name)
