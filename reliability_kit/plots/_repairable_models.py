"""Models of repair, and forecasts. A `name`, where given, opens the figure's title."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._words import as_set
from ..repairable import Backtest, KijimaFit
from . import _style as style
from ._repairable import MOST_UNITS


@style.styled
def virtual_age_paths(paths: pd.DataFrame, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw each column, a virtual age, against the hours on record in the index."""
    ax = style.axes(ax, 3.4)
    for index, (case, ages) in enumerate(paths.items()):
        ax.plot(ages, style.DASHES[index % 4], lw=1.4, label=style.literal(case))
    ax.legend(loc="upper left")
    style.plain_ticks(ax.yaxis)
    title = "The lower q is, the further a repair sets the virtual age back"
    return style.finish(ax, title, "Hours on record", "Virtual age (h)", name=name)


@style.styled
def kijima_profile(
    fits: Iterable[KijimaFit], ax: Axes | None = None, *, level: float = 0.9, name: str = ""
) -> Axes:
    """Draw each fit's best log-likelihood against q, and the cut that bounds q at `level`."""
    ax = style.axes(ax)
    for fit, color, dashes in zip(fits, style.PALETTE, style.DASHES, strict=False):
        model = f"Kijima {'I' * fit.kind}"
        ax.plot(fit.profile()["log_likelihood"], dashes, color=color, label=model)
        ax.plot(fit.q, fit.log_likelihood, "o", color=color)
        cut = f"{as_set(level)} cut, {model}"
        ax.axhline(
            fit.likelihood_cut(level), color=color, ls=(fit.kind * 3, (2, 4)), lw=1.2, label=cut
        )
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    title = "Every q at which a curve lies above its cut fits the data"
    return style.finish(
        ax, title, "q (0: as good as new; 1: as bad as old)", "Log-likelihood", name=name
    )


@style.styled
def expected_failure_curves(
    curves: pd.DataFrame, ax: Axes | None = None, *, watched: float | None = None, name: str = ""
) -> Axes:
    """Draw each column of expected failures against the years in the index.

    `watched` shades the years that the record covers.
    """
    ax = style.axes(ax)
    if watched:
        covered = min(watched, curves.index.max())
        ax.axvspan(0, covered, color="#EEEEEE", zorder=0, label="Ages on record")
    for index, (case, counts) in enumerate(curves.items()):
        ax.plot(counts, style.DASHES[index % 4], label=style.literal(case))
    ax.legend(loc="upper left")
    title = "Expected failures under each assumption about repair"
    return style.finish(ax, title, "Years from new", "Expected failures so far", name=name)


def _ranges(table: pd.DataFrame, ax: Axes | None, level: float) -> tuple[Axes, pd.DataFrame, str]:
    shown = table.sort_values("expected", ascending=False, kind="stable").head(MOST_UNITS)
    ax = style.axes(ax, 1.7 + 0.22 * len(shown))
    rows, bounds = np.arange(len(shown)), f"{as_set(level)} range"
    color = style.ESTIMATE
    ax.hlines(rows, shown["lower"], shown["upper"], color=color, lw=7, alpha=0.3, label=bounds)
    ax.plot(shown["expected"], rows, "o", color=color, label="Expected")
    style.name_rows(ax, style.literals(shown.index, 24, table.index))
    ax.set_ylim(len(shown) - 0.4, -0.6)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    which = f" (the top {MOST_UNITS} of {len(table)} units)" if len(shown) < len(table) else ""
    return ax, shown, which


def _legend(ax: Axes) -> None:
    ax.set_xlim(left=-0.02 * ax.get_xlim()[1])
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


@style.styled
def failure_forecast(
    forecast: pd.DataFrame, ax: Axes | None = None, *, level: float = 0.9, name: str = ""
) -> Axes:
    """Draw a table from `forecast_failures`, which was made at `level`; of many units, the top."""
    ax, _, which = _ranges(forecast, ax, level)
    _legend(ax)
    title = f"Failures to expect, with their ranges{which}"
    return style.finish(ax, title, "Number of failures", name=name)


@style.styled
def forecast_backtest(backtest: Backtest, ax: Axes | None = None, *, name: str = "") -> Axes:
    """Draw the forecast from the earlier part of the record, and what then happened."""
    ax, shown, which = _ranges(backtest.table, ax, backtest.level)
    ax.plot(shown["observed"], range(len(shown)), "x", color=style.ALERT, mew=2, label="Occurred")
    _legend(ax)
    title = f"A cross on its bar is a forecast that came true{which}"
    return style.finish(ax, title, "Failures in the later part of the record", name=name)
