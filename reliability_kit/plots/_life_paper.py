"""Probability paper: axes on which one family's distribution is a straight line."""

import math
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.gridspec import GridSpec

from .._errors import DataError
from .._words import number, percent
from ..life import LifeFit
from ..life._families import Array
from ..life._nonparametric import from_new, observed_points
from ._style import BAND_ALPHA, ESTIMATE, OBSERVED, axes, label, literal, styled

_MOST_POINTS = 1500
# In the order in which they get a tick, while there is room.
_FRACTIONS = (0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 0.999, 1e-4, 1e-5, 1e-6, 0.3, 0.7, 0.03)


@styled
def probability_plot(
    fit: LifeFit, ax: Axes | None = None, *, level: float | None = 0.9, title: str | None = None
) -> Axes:
    """Draw the failures and the fitted line on the family's own paper, with bounds at `level`."""
    ax, law = axes(ax), fit._law
    ages, positions = observed_points(fit.lives) if fit.lives.n_failures else (np.empty(0),) * 2
    positions = from_new(fit.lives, law, positions)
    shown = np.unique(np.r_[:100, thinned(len(ages)), len(ages) - 100 : len(ages)])
    shown = shown[(shown >= 0) & (shown < len(ages))]
    first, last = (positions[0], positions[-1]) if len(ages) else (0.1, 0.5)
    ends = np.array([min(first / 2, 0.04), min(3 * last, 1 - (1 - last) / 2)])
    x, line = _across(fit, ages[shown]), np.array([fit.quantile(end) for end in ends])
    ax.plot(_across(fit, line), _up(fit, ends), color=ESTIMATE)
    ax.plot(x, _up(fit, positions[shown]), "o", color=OBSERVED, markersize=3.5)
    low, high = ax.get_xlim()
    if level is not None and (band := quantile_band(fit, ends[0], ends[1], level)) is not None:
        fractions, lower, upper = band
        limits = low - (high - low) / 5, high + (high - low) / 10
        left, right = (np.clip(_across(fit, edge), *limits) for edge in (lower, upper))
        ax.fill_betweenx(_up(fit, fractions), left, right, color=ESTIMATE, alpha=BAND_ALPHA, lw=0)
        low, high = min(low, left.min()), max(high, right.max())
    ax.set(xlim=(low, high), ylim=tuple(_up(fit, ends)))
    mark_ticks(ax, fit, ends)
    title = title or "A good fit follows the line"
    return label(ax, title, _age_label(fit, "beyond the"), "Failed")


@styled
def probability_plots(fits: list[LifeFit]) -> list[Axes]:
    """Draw each fit on its own paper, three to a row: the straightest fits best."""
    columns = min(len(fits), 3)
    rows = math.ceil(len(fits) / columns)
    # Fixed margins: working them out for so many panels takes longer than drawing them.
    figure = plt.figure(figsize=(8.0, 1.9 * rows), layout="none")
    margins = 0.08, 0.22 / rows, 0.96, 1 - 0.14 / rows  # left, bottom, right, top
    grid = GridSpec(rows, columns, figure, *margins, wspace=0.26, hspace=0.58)
    made = [figure.add_subplot(grid[index]) for index in range(len(fits))]
    for index, (fit, ax) in enumerate(zip(fits, made, strict=True)):
        probability_plot(fit, ax, level=None)
        ax.set_title(fit.label[0].upper() + fit.label[1:], fontsize=9.5)
        ax.set_xlabel(_age_label(fit, "−"), fontsize=8)
        ax.set_ylabel("" if index % columns else "Failed", fontsize=8)
        ax.tick_params(labelsize=8)
    return made


def thinned(count: int) -> Any:
    """Return the positions of as many points as a figure can show."""
    return np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(int)


def quantile_band(
    fit: LifeFit, first: float, last: float, level: float
) -> tuple[Array, Array, Array] | None:
    """Return failed fractions with the bounds on their ages; None where the fit has no bounds."""
    from scipy.interpolate import CubicSpline

    kernel = fit._law.family.kernel
    scores = np.linspace(kernel.quantile(first), kernel.quantile(last), 7)
    try:
        bounds = np.array(
            [tuple(fit.quantile_interval(p, level)) for p in -np.expm1(kernel.log_sf(scores))]
        )
    except DataError:
        return None
    # Bounds are slow to find and smooth, so a few are joined by a spline.
    in_logs = fit._law.family.log_time and (bounds > 0).all()
    finer, edges = np.linspace(scores[0], scores[-1], 61), []
    for edge in np.log(bounds.T) if in_logs else bounds.T:
        if np.isfinite(edge).all():
            edges.append(CubicSpline(scores, edge)(finer))
        else:
            edges.append(np.interp(finer, scores, np.clip(edge, -1e300, 1e300)))
    lower, upper = np.exp(np.minimum(edges, 700)) if in_logs else edges
    return -np.expm1(kernel.log_sf(finer)), lower, upper


def _age_label(fit: LifeFit, less: str) -> str:
    shifted = f" {less} threshold" if fit._law.family.has_threshold and _is_log(fit) else ""
    return f"Age{shifted} ({literal(fit.lives.time_unit)})"


def _is_log(fit: LifeFit) -> bool:
    return fit._law.family.log_time and not fit._law.family.is_exponential


def _across(fit: LifeFit, ages: Array) -> Array:
    return np.log10(np.maximum(ages - fit._law.threshold, 1e-300)) if _is_log(fit) else ages


def _up(fit: LifeFit, fractions: Any) -> Any:
    family = fit._law.family
    return -np.log1p(-fractions) if family.is_exponential else family.kernel.quantile(fractions)


def mark_ticks(ax: Axes, fit: LifeFit, ends: Array) -> None:
    room, marked = np.ptp(_up(fit, ends)) / 7.5, {}  # type: Any, dict[float, str]
    for fraction in _FRACTIONS:
        height = float(_up(fit, fraction))
        if ends[0] <= fraction <= ends[1] and all(abs(height - other) > room for other in marked):
            marked[height] = f"{100 * fraction:g}%" if fraction > 1e-6 else percent(fraction)
    ax.set_yticks(list(marked), list(marked.values()))
    low, high = ax.get_xlim()
    ticks = _round_ages(10**low, 10**high) if _is_log(fit) else _even_ages(low, high)
    ax.set_xticks(np.log10(ticks) if _is_log(fit) else ticks, [number(t, 6) for t in ticks])


def _even_ages(low: float, high: float) -> Array:
    ticks = np.array(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high))
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    return ticks[::2] if len(ticks) > 3 and high > 5e4 else ticks


def _round_ages(low: float, high: float) -> Array:
    """Return two to four round ages for a logarithmic axis."""
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ([1], [1, 3], [1, 2, 5]):
        ticks = np.outer(decades, steps).ravel()
        ticks = ticks[(ticks >= low) & (ticks <= high)]
        if len(ticks) >= 3 or (len(ticks) == 2 and len(steps) == 3):
            return ticks[:: math.ceil(len(ticks) / 4)]
    return _even_ages(low, high)
