"""Lives, and the curves of a fitted life distribution."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from .._words import as_set
from ..life import LifeFit, kaplan_meier
from ..life._families import Array
from ..life._nonparametric import from_new
from ..records import Lives
from ..records._lives import oldest_age
from ._life_paper import quantile_band, thinned
from ._style import (
    ALERT,
    BAND_ALPHA,
    ESTIMATE,
    OBSERVED,
    PALETTE,
    REFERENCE,
    axes,
    finish,
    label,
    literal,
    percent_ticks,
    plain_ticks,
    styled,
)


@styled
def lives_in_order(lives: Lives, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each row of lives, failures first in the order given; a bigger mark is more parts."""
    ax, first = axes(ax, 3.0), 1
    largest = lives.to_frame()["count"].max()
    small = 1.0 if lives.to_frame().shape[0] < 200 else 0.2
    for ages, counts, words, colour in (
        (lives.failures, lives.failure_counts, "Failed", OBSERVED),
        (lives.intervals, lives.interval_counts, "Failed within", ALERT),
        (lives.suspensions, lives.suspension_counts, "Not failed", ESTIMATE),
    ):
        shown = thinned(len(ages))
        weight = small * (1 + 5 * np.sqrt((counts[shown] - 1) / largest))
        if len(ages) and ages.ndim == 2:
            lower, upper = ages[shown].T
            ax.vlines(first + shown, lower, upper, lw=1.5 * weight, label=words, color=colour)
        elif len(ages):
            marker: Any = "o" if ages is lives.failures else "^"
            ax.scatter(
                first + shown, ages[shown], 22 * weight, marker=marker, label=words, color=colour
            )
        first += len(ages)
    ax.set_ylim(bottom=0, top=1.03 * ax.get_ylim()[1])
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1, nbins=7))
    plain_ticks(ax.yaxis)
    if len(lives.suspensions) or len(lives.intervals):
        ax.legend()
    x = "Position in the list, failures first"
    return label(ax, "Each life in turn", x, _age_label(lives), name=name)


@styled
def life_reliability(
    fit: LifeFit, ax: Axes | None = None, *, level: float = 0.9, unreliability: float | None = None
) -> Axes:
    """Draw the fitted reliability and its bounds beside the Kaplan-Meier estimate."""
    ax, ages = axes(ax), _ages(fit)
    ax.plot(ages, fit.reliability(ages), color=ESTIMATE, label="Fit")
    if (band := quantile_band(fit, 0.002, 0.995, level)) is not None:
        edges = np.clip(band[1:], -ages[-1], 2 * ages[-1])
        words = f"{as_set(level)} bounds"
        ax.fill_betweenx(1 - band[0], *edges, color=ESTIMATE, alpha=BAND_ALPHA, lw=0, label=words)
    if fit.lives.n_failures:
        seen = kaplan_meier(fit.lives)
        seen = seen.iloc[thinned(len(seen))]
        failed = from_new(fit.lives, fit._law, np.r_[0, 1 - seen["reliability"]])
        words = "Turnbull" if len(fit.lives.intervals) else "Kaplan–Meier"
        start = fit.lives.to_frame()["entry"].min()
        steps = np.r_[start, seen["age"]], 1 - failed
        ax.step(*steps, where="post", color=OBSERVED, linewidth=1.1, label=words)
    if unreliability is not None:
        words = f"{as_set(unreliability)} failed"
        ax.axhline(1 - unreliability, color=ALERT, linewidth=1, linestyle="--", label=words)
    ax.set(xlim=(0, ages[-1]), ylim=(0, 1.02))
    percent_ticks(ax.yaxis)
    ax.legend(fontsize=8)
    title = "The share of parts still working"
    return finish(ax, title, _age_label(fit.lives), "Reliability", ticks=4)


@styled
def life_density(fit: LifeFit, ax: Axes | None = None) -> Axes:
    """Draw the fitted density, with a tick for each failure."""
    ax, ages = axes(ax), _ages(fit)[1:]
    ax.plot(ages, fit.hazard(ages) * fit.reliability(ages), color=ESTIMATE)
    failures = fit.lives.failures[thinned(len(fit.lives.failures))]
    ax.plot(failures, np.zeros(len(failures)), "|", color=OBSERVED, markersize=14)
    ax.set(xlim=(0, ages[-1]), ylim=(0, None))
    plain_ticks(ax.yaxis)
    y = f"Density (1/{literal(fit.lives.time_unit)})"
    return finish(ax, "The ages at which failures fall", _age_label(fit.lives), y, ticks=4)


@styled
def life_hazard(fit: LifeFit, ax: Axes | None = None, *, others: Sequence[LifeFit] = ()) -> Axes:
    """Draw the failure rate against age, and that of other fits to the same lives."""
    ax, ages = axes(ax), _ages(fit)[1:]
    ax.plot(ages, fit.hazard(ages), color=ESTIMATE, label=fit.label, zorder=3)
    top = 1.6 * fit.hazard(ages[4:]).max()
    for other, colour in zip(others, (*PALETTE[1:4], REFERENCE), strict=False):
        ax.plot(ages, other.hazard(ages), "--", color=colour, linewidth=1.1, label=other.label)
    ax.set(xlim=(0, ages[-1]), ylim=(0, top))
    plain_ticks(ax.yaxis)
    if others:
        ax.legend(fontsize=8)
    y = f"Failure rate (1/{literal(fit.lives.time_unit)})"
    return finish(ax, "A rising rate means wear-out", _age_label(fit.lives), y, ticks=4)


def _age_label(lives: Lives) -> str:
    return f"Age ({literal(lives.time_unit)})"


def _ages(fit: LifeFit) -> Array:
    """Return ages from zero to the end of the fit, but not far beyond the data."""
    oldest = oldest_age(fit.lives)
    return np.linspace(0, min(max(fit.quantile(0.99), 1.05 * oldest), 2 * oldest), 300)
