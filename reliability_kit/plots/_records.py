"""Figures of an outage log: when the units were out, and what for."""

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from .. import _checks
from .._errors import DataError
from .._words import number, percent, plural
from ..records import OutageLog
from ..records.outages._log import is_kind, lacks_downtime
from ..records.outages._overlaps import UNRECORDED
from ..records.outages._systems import causes_of, has_systems
from ._style import ALERT, ESTIMATE, PALETTE, axes, finish, label, literals, name_rows, styled

# Colour and bar height, in the order of drawing: forced outages stand taller, and on top.
_LOOKS = {
    "reserve": ("#C8C8C8", 0.5),
    "inactive": ("#555555", 0.12),
    "derating": (PALETTE[4], 0.25),
    "planned": (ESTIMATE, 0.5),
    "maintenance": (PALETTE[5], 0.5),
    "forced": (ALERT, 0.8),
}


@styled
def outage_timeline(
    log: OutageLog, ax: Axes | None = None, *, most: int = 20, name: str = ""
) -> Axes:
    """Draw each unit's outages along the calendar; of a large fleet, the `most` worst units.

    Units are ordered by their forced outage hours, which stand at the right. An event too short
    to see is drawn as a hairline. A `name` opens the title.
    """
    events = log.events
    counted = lacks_downtime(log)
    sizes = events["failure"] * 1.0 if counted else events["hours"]
    forced = sizes.where(is_kind(log, "forced"), 0).groupby(events["unit"]).sum()
    forced = forced.reindex(log.windows.index, fill_value=0)
    shown = forced.sort_values(ascending=False, kind="stable").head(_checks.whole("most", most))
    ax = axes(ax, 1.5 + 0.27 * len(shown))
    opens, closes = (_days(log.windows.loc[shown.index, side]) for side in ("start", "end"))
    rows = np.arange(len(shown))
    ax.hlines(rows, opens, closes, color="#BBBBBB", linewidth=0.8, zorder=1)
    events = events[events["unit"].isin(shown.index)]
    if len(holes := events[events["kind"] == UNRECORDED]):
        since, until = (_days(holes[side]) for side in ("start", "end"))
        ax.hlines(shown.index.get_indexer(holes["unit"]), since, until, color="white", zorder=1.5)
    kinds = drawn_kinds(events)
    legend = []
    for kind, (colour, height) in _LOOKS.items():
        if len(these := events[kinds == kind]):
            bars = _bars(these, shown.index, height, (closes.max() - opens.min()) / 900)
            ax.add_artist(PathPatch(bars, facecolor=colour, linewidth=0, zorder=2, snap=True))
            legend.append(Patch(color=colour, label=kind))
    ax.set(xlim=(opens.min(), closes.max()), ylim=(len(shown) - 0.4, -0.6))
    locator = mdates.AutoDateLocator(minticks=3, maxticks=9)
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator, show_offset=False))
    name_rows(ax, literals(shown.index, 24, forced.index))
    totals = ax.secondary_yaxis("right", functions=(np.array, np.array))
    totals.set_yticks(rows, [number(hours) + " h" * (not counted) for hours in shown])
    totals.tick_params(length=0, labelcolor=ALERT)
    totals.spines["right"].set_visible(False)
    if legend:
        ax.legend(
            handles=legend[::-1], ncols=6, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0
        )
    first, last = (mdates.num2date(day).year for day in (opens.min(), closes.max() - 1e-4))
    years = f"{first}" if first == last else f"{first} to {last}"
    whose = "the unit was" if len(forced) == 1 else "each unit was"
    if len(shown) < len(forced):
        whose = f"the {len(shown)} worst of {len(forced):,} units were"
    right = "failures" if counted else "forced hours"
    label(ax, f"When {whose} out ({right} at right)", f"Date ({years})", name=name)
    ax.set_title(ax.get_title("left"), pad=22)
    return ax


@styled
def downtime_pareto(
    log: OutageLog, ax: Axes | None = None, *, by: str | None = None, most: int = 12, name: str = ""
) -> Axes:
    """Rank the subsystems or causes by the hours of their failures; a `name` opens the title.

    `by` is as in `rank_subsystems`. By default, GADS cause codes are ranked by their system.
    """
    causes = causes_of(log, by or ("system" if has_systems(log) else "subsystem"))
    coded = causes.name != "subsystem"  # such names are too long for the title
    ranked = log.forced_outages["hours"].groupby(causes).agg(["sum", "size"])
    ranked = ranked.sort_values("sum", ascending=False, kind="stable")
    total = ranked["sum"].sum()
    if not total:
        raise DataError("The log has no forced downtime to rank.")
    names = literals(ranked.index, 48 if coded else 28)
    top = percent(ranked["sum"].iloc[0] / total, 0)
    title = (
        f"One {causes.name} has {top} of downtime"
        if coded
        else f"The largest share of forced downtime is {top}"
    )
    if ranked["sum"].iloc[0] > ranked["sum"].iloc[1:].max() and not coded:
        title += f" ({names[0]})"
    hours, counts, colours = ranked["sum"].tolist(), ranked["size"].tolist(), [ALERT] * len(names)
    if len(names) > _checks.whole("most", most) + 1:
        names[most:], colours[most:] = [f"{len(names) - most:,} others"], ["#AAAAAA"]
        hours[most:], counts[most:] = [sum(hours[most:])], [sum(counts[most:])]
    ax = axes(ax, 1.3 + 0.3 * len(names))
    bars = ax.barh(np.arange(len(names)), hours, 0.7, color=colours)
    running = np.cumsum(hours) / total
    texts = [
        f"{plural(count, 'failure')}, {percent(min(round(share, 9), 1), 0)}"
        for count, share in zip(counts, running, strict=True)
    ]
    ax.bar_label(bars, texts, padding=4, fontsize=9)
    name_rows(ax, names)
    ax.set(xlim=(0, 1.35 * max(hours)), ylim=(len(names) - 0.4, -0.6))
    return finish(ax, title, "Forced hours (the percentages are running totals)", name=name)


def drawn_kinds(events: pd.DataFrame) -> pd.Categorical:
    """Return each event's kind, with all deratings as one."""
    codes, kinds = pd.factorize(events["kind"])
    return pd.Categorical(kinds.str.replace(r".* (derating)", r"\1", regex=True))[codes]


def _days(times: pd.Series) -> np.ndarray:
    return np.asarray(mdates.date2num(times.dt.tz_localize(None).to_numpy()))


def _bars(events: pd.DataFrame, units: pd.Index, height: float, least: float) -> Path:
    """Return one outline for all the events, as thousands of their own would be slow."""
    left = _days(events["start"])
    right = np.maximum(_days(events["end"]), left + least)
    row = units.get_indexer(events["unit"])
    low, high = row - height / 2, row + height / 2
    corners = np.array([(left, low), (right, low), (right, high), (left, high)])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))
