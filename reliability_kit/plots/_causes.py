"""Failure modes, groups and conditions side by side, and the failures to come."""

from itertools import cycle

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from .._words import as_set
from ..life import FutureFailures, LifeComparison, LifeFit, LifeRegression, ModesFit
from ..life._nonparametric import from_new, observed_points
from ..records._lives import oldest_age
from ..repairable import RateComparison
from . import _style as style
from ._life_paper import mark_ticks, thinned
from ._series import MARKERS, MOST_SERIES, first_of, side_legend

_MOST_NAMED = 16  # units


@style.styled
def probability_by_group(
    found: LifeComparison | ModesFit, ax: Axes | None = None, *, name: str = ""
) -> Axes:
    """Draw each group, or each failure mode, with its fitted line on one probability paper."""
    if isinstance(found, ModesFit):
        drawn = {key: (fit.lives, fit._law) for key, fit in found.fits.items()}
        title = "The steeper a mode's line, the more it is wear"
    else:
        laws = dict(found._laws) | {key: fit._law for key, fit in found.fits.items()}
        drawn = {key: (lives, laws[key]) for key, lives in found.lives.items()}
        title = "Further right is longer-lived; parallel lines share a shape"
    ax, (lives, law) = style.axes(ax), next(iter(drawn.values()))
    paper = next((own for _, own in drawn.values() if not own.family.is_exponential), law)
    height, seen = paper.family.kernel.quantile, [0.1, 0.5]
    looks = zip(drawn.values(), style.literals(drawn), style.PALETTE, MARKERS, cycle(style.DASHES))
    for (lives, law), words, colour, marker, dash in looks:
        ages, failed = observed_points(lives)
        failed, shown = from_new(lives, law, failed), thinned(len(ages))
        ax.plot(np.log10(ages[shown]), height(failed[shown]), marker, color=colour, ms=3.5)
        line = np.geomspace(ages.min(initial=oldest_age(lives)) / 1.3, 1.1 * oldest_age(lives))
        fitted = height(np.clip(-np.expm1(law.log_sf(line)), 1e-12, 1 - 1e-12))
        ax.plot(np.log10(line), fitted, dash, color=colour)
        ax.plot([], [], dash, marker=marker, color=colour, label=words)
        seen += [*failed[:1], *failed[-1:]]
    ends = np.array([min(seen) / 2, 1 - (1 - max(seen)) / 2])
    ax.set_ylim(*height(ends))
    mark_ticks(ax, LifeFit("", "mle", lives, (), paper), ends)
    ax.legend(loc="upper left", title=first_of(len(drawn)))
    return style.label(ax, title, f"Age ({style.literal(lives.time_unit)})", "Failed", name=name)


@style.styled
def mode_hazards(modes: ModesFit, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw the failure rate of each mode, and their sum, over the ages that were seen."""
    ax, unit = style.axes(ax), style.literal(modes.lives.time_unit)
    ages = np.linspace(0, oldest_age(modes.lives), 201)[2:]
    ax.plot(ages, 1000 * modes._law.hazard(ages), color=style.OBSERVED, lw=2.6, label="All modes")
    names = style.literals(modes.fits)[:MOST_SERIES]
    for fit, words, dash in zip(modes.fits.values(), names, cycle(style.DASHES)):
        ax.plot(ages, 1000 * fit.hazard(ages), dash, label=words)
    ax.set(xlim=(0, ages[-1]), ylim=(0, None))
    ax.legend(loc="upper center")
    style.plain_ticks(ax.yaxis)
    title, rate = "The highest mode rules at each age", f"Failures per 1,000 {unit}"
    return style.finish(ax, title, f"Age ({unit})", rate, name=name, ticks=5)


@style.styled
def regression_residuals(fit: LifeRegression, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each life over its fitted median against that median; a slope or a bend is a misfit."""
    ax, rows, medians = style.axes(ax), fit.lives.to_frame(), fit._medians
    ratios = rows[["lower", "upper"]].mean(axis=1).to_numpy() / medians
    failed = rows["upper"].notna().to_numpy()
    for where, marker, colour, words in (
        (~failed, "^", style.PALETTE[5], "Not failed: lies higher"),
        (failed, "o", style.OBSERVED, "Failed" + ", mid-interval" * bool(len(fit.lives.intervals))),
    ):
        if len(shown := np.flatnonzero(where)[thinned(where.sum())]):
            ax.semilogy(medians[shown], ratios[shown], marker, color=colour, ms=3.5, label=words)
    ax.axhline(1, color=style.REFERENCE, linestyle="--", linewidth=1.2)
    ax.set_ylim(bottom=ratios[failed].min() / 2)  # younger survivors say next to nothing
    ax.legend(loc="lower right")
    style.plain_ticks(ax.yaxis)
    across = f"Fitted median life ({style.literal(fit.lives.time_unit)})"
    title = "A good formula leaves no bend or funnel"
    return style.finish(ax, title, across, "Life over fitted median", name=name, ticks=4)


@style.styled
def rates_by_group(found: RateComparison, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each unit's failure rate beside that of its group, or before and after its change."""
    ax, table = style.axes(ax, 3.2), found.table
    groups = table.groupby("group", sort=False)
    place, rate = groups.ngroup().to_numpy(float), 1000 * table["rate"].to_numpy()
    pooled = 1000 * groups["failures"].sum() / groups["hours"].sum()
    middles = np.arange(len(pooled))
    ax.hlines(pooled, middles - 0.35, middles + 0.35, color=style.ESTIMATE, label="All together")
    place += 0.6 * ((groups.cumcount() + 0.5) / groups["unit"].transform("size") - 0.5).to_numpy()
    if found.no_effect_ratio is not None:
        ax.plot(place.reshape(2, -1), rate.reshape(2, -1), color=style.REFERENCE, lw=0.6)
    ax.plot(place, rate, "o", color=style.OBSERVED, label="One unit")
    if len(table) <= _MOST_NAMED:
        above = {"xytext": (0, 5), "textcoords": "offset points", "ha": "center", "size": 8}
        for unit, x, y in zip(style.literals(table["unit"], 12), place, rate, strict=True):
            ax.annotate(unit, (x, y), **above)  # type: ignore[arg-type]
    ax.set_xticks(middles, style.literals(pooled.index, 80 // len(pooled)))
    ax.set_ylim(0, 1.15 * rate.max())
    ax.grid(axis="x", visible=False)
    side_legend(ax)
    title = "A difference must stand out from the spread of the units"
    return style.label(ax, title, "", "Failures per 1,000 h", name=name)


@style.styled
def failures_ahead(
    ahead: FutureFailures,
    ax: Axes | None = None,
    *,
    periods: int = 8,
    level: float = 0.9,
    unit: str = "h",
    name: str = "",
) -> Axes:
    """Draw the failures from now on among the parts in service, with their range."""
    ax, table = style.axes(ax, 3.2), ahead.by_period(periods, level)
    ends = np.r_[0, table.index]
    total, lower, upper = (np.r_[0, table[c]] for c in ("total", "total_lower", "total_upper"))
    band = f"{as_set(level)} range"
    ax.fill_between(
        ends, lower, upper, color=style.ESTIMATE, alpha=style.BAND_ALPHA, lw=0, label=band
    )
    ax.plot(ends, total, "o-", color=style.ESTIMATE, label="Expected")
    ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    ax.legend(loc="upper left")
    across = f"Further running of each part ({style.literal(unit)})"
    title = "Failures to come among the parts in service"
    return style.finish(ax, title, across, "Failures from now", name=name)
