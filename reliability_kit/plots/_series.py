"""Several series in one figure: how many fit, their markers, and their legend."""

from matplotlib.axes import Axes

from ._style import PALETTE

MOST_SERIES = len(PALETTE)
MARKERS = "os^Dv<>P"


def side_legend(ax: Axes, title: str | None = None) -> None:
    """Put the legend to the right of the axes, where it covers nothing."""
    columns = 1 + len(ax.get_legend_handles_labels()[0]) // 15
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), title=title, ncols=columns)


def first_of(count: int) -> str | None:
    """Return the title of a legend, if not all of so many series are drawn."""
    return f"The first {MOST_SERIES}" if count > MOST_SERIES else None
