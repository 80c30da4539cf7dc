"""Availability and the forced outage rate over time."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from .._errors import DataError
from .._words import percent
from . import _style as style

_SIZE = (7.2, 2.4)  # inches: the width of a printed page
_MOST_UNITS = 3
_DASHES = ("--", ":", "-.")  # so that the lines differ in grey too
_MOST_TICKS = 5
_PANELS = {"AF": "Availability", "FOR": "Forced outage rate"}


@style.styled
def rolling_availability(
    table: pd.DataFrame,
    ax: Sequence[Axes] | None = None,
    *,
    units: Iterable[str] = (),
    name: str = "",
) -> list[Axes]:
    """Draw `rolling_indices` on two axes: the plant, and the first three of `units` it has."""
    axes = list(plt.subplots(1, 2, figsize=_SIZE)[1] if ax is None else ax)
    if len(axes) != len(_PANELS):
        raise DataError("Give two axes: one for availability, and one for the forced outage rate.")
    plant, known = table.loc["plant", ""], table.index.unique("name").drop("")
    months = pd.period_range(plant.index[0], plant.index[-1], freq="M")
    named = [unit for unit in units if unit in known and len(known) > 1][:_MOST_UNITS]
    lines = [(plant, "All units" if len(known) > 1 else "The unit", style.OBSERVED, "-", 2.2)]
    labels = style.literals(named, 22, known)
    for unit, label, colour, dash in zip(named, labels, style.PALETTE, _DASHES, strict=False):
        lines.append((table.loc["unit", unit], label, colour, dash, 1.4))
    monthly = plant["months"].iloc[0] == 1
    for own, (column, title) in zip(axes, _PANELS.items(), strict=True):
        for rows, label, colour, dash, width in lines:
            values = rows[column].reindex(months.strftime("%Y-%m")).to_numpy()
            # A value with no neighbour would draw nothing.
            dots = "o" if monthly or len(rows) == 1 else ""
            look: Any = {"c": colour, "ls": dash, "lw": width, "marker": dots, "ms": 1.8 * width}
            own.plot(months.asi8, values, label=label, clip_on=False, **look)
        if pd.notna(last := plant[column].iloc[-1]):
            beside: Any = {"xytext": (5, 0), "textcoords": "offset points", "va": "center"}
            own.annotate(percent(last), (months.asi8[-1], last), size=8, weight="bold", **beside)
        low, high = own.get_ylim()
        own.set_ylim((max(low, 0), min(high, 1)) if column == "AF" else (0, min(high, 1)))
        own.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        style.percent_ticks(own.yaxis)
        # Ticks count back from the last month, which is the one that the reader looks for.
        steps = (1, 2, 3, 6, *range(12, len(months) + 13, 12))
        ticks = months[:: -next(step for step in steps if len(months) <= step * _MOST_TICKS)]
        own.set_xticks(ticks.asi8, ticks.strftime("%b\n%Y"))
        own.tick_params(labelsize=8)
        span = "month by month" if monthly else "rolling 12 months"
        lead = f"{style.literal(name, 12)}: {title.lower()}" if name and own is axes[0] else title
        own.set_title(f"{lead}, {span}", fontsize=9, pad=8)
    if named and ax is None:
        handles = axes[0].get_lines()
        axes[0].figure.legend(handles=handles, loc="outside lower center", ncols=4, fontsize=8)
    elif named:
        axes[0].legend(fontsize=8)
    return axes
