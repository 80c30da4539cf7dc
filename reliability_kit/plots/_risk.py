"""The yearly cost of failures. A `name`, where given, opens the figure's title."""

import numpy as np
from matplotlib.axes import Axes

from .._words import rough
from ..decisions._risk import MEASURED, YearlyCost
from . import _style as style


@style.styled
def cost_distribution(
    cost: YearlyCost, ax: Axes | None = None, *, currency: str = "", name: str = ""
) -> Axes:
    """Draw the chance that a year costs more than each amount, with the mean, P50 and P90."""
    ax = style.axes(ax, 3.4)
    amounts = np.linspace(0, max(cost.quantile(0.99), 2 * cost.mean), 500)
    above = 1 - np.searchsorted(np.sort(cost.samples), amounts, "right") / len(cost.samples)
    ax.plot(amounts, above, color=style.ESTIMATE)
    marks = (
        ("P50", cost.p50, style.GOOD, ":"),
        ("Mean", cost.mean, style.OBSERVED, "--"),
        ("P90", cost.p90, style.ALERT, "-."),
    )
    for label, amount, color, dashes in marks:
        rounded = rough(amount, 3)
        ax.axvline(amount, color=color, ls=dashes, lw=1.3, label=f"{label}: {rounded}")
    ax.set_ylim(0, 1.02)
    ax.legend(loc="upper right")
    style.percent_ticks(ax.yaxis)
    title = "At most one year in ten costs more than P90"
    return style.finish(ax, title, _cost_label(currency), "Chance of more", name=name, ticks=5)


@style.styled
def cost_sensitivity(
    cost: YearlyCost, ax: Axes | None = None, *, currency: str = "", name: str = ""
) -> Axes:
    """Draw how far each input moves the yearly cost, the others staying at their means."""
    table = cost.sensitivity
    ax = style.axes(ax, 1.3 + 0.42 * len(table))
    ax.use_sticky_edges = False
    colors = np.where(table["basis"] == MEASURED, style.ESTIMATE, style.REFERENCE)
    ax.barh(range(len(table)), table["swing"], 0.6, left=table["low"], color=colors)
    ax.axvline(cost.mean, color=style.OBSERVED, ls="--", lw=1.2)
    labels = [f"{str(row).capitalize()}\n({basis})" for row, basis in table["basis"].items()]
    style.name_rows(ax, labels, fontsize=9)
    ax.invert_yaxis()
    title = "The longest bar is the input that matters most"
    return style.finish(ax, title, _cost_label(currency), name=name, ticks=5)


def _cost_label(currency: str) -> str:
    return "Cost of a year's failures" + (f" ({style.literal(currency)})" if currency else "")
