"""Claims by verdict."""

import pandas as pd
from matplotlib.axes import Axes

from ._series import side_legend
from ._style import ALERT, GOOD, REFERENCE, axes, label, literal, styled

_COLOURS = {"reproduced": GOOD, "differs": ALERT, "unverifiable": REFERENCE}


@styled
def scorecard(counts: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw a bar for each row of `counts`, whose columns are the verdicts."""
    ax = axes(ax, height=2.8)
    names = [literal(name) for name in counts.index]
    starts = counts.cumsum(axis=1) - counts
    for verdict in counts:
        ax.barh(
            names, counts[verdict], left=starts[verdict], color=_COLOURS[verdict], label=verdict
        )
    for row, total in enumerate(counts.sum(axis=1)):
        if not total:
            ax.text(0, row, " none to check", va="center", color=REFERENCE)
    ax.invert_yaxis()
    ax.grid(visible=False, axis="y")
    side_legend(ax)
    return label(ax, "How many of each study's printed numbers come out", "Claims")
