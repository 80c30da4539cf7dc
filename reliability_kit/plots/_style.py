"""One look for every figure, applied without touching matplotlib's global settings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from textwrap import wrap
from typing import Any, ParamSpec, TypeVar

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.rcsetup import cycler

from .._names import short_names, width
from .._words import number
from ._fonts import lend_fonts

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A900")
ESTIMATE, ALERT, GOOD = PALETTE[:3]
OBSERVED = "#222222"
REFERENCE = "#777777"
BAND_ALPHA = 0.18
DASHES = ("-", "--", "-.", ":")

_SETTINGS: Any = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "grid.color": "#E6E6E6",
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "figure.constrained_layout.use": True,
}
_WIDTH = 8.0

_P = ParamSpec("_P")
_T = TypeVar("_T")


@contextmanager
def _kit_settings() -> Iterator[None]:
    # Not rc_context, which puts back every setting: Jupyter's backend loads with the first figure
    # and turns on "interactive", without which the user's own plots would never show.
    before: Any = {name: plt.rcParams[name] for name in _SETTINGS}
    plt.rcParams.update(_SETTINGS)
    try:
        yield
    finally:
        plt.rcParams.update(before)


def styled(draw: Callable[_P, _T]) -> Callable[_P, _T]:
    """Run a plotting function under the kit's settings."""

    @wraps(draw)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with _kit_settings():
            return draw(*args, **kwargs)

    return wrapper


def axes(ax: Axes | None, height: float = 3.8) -> Axes:
    """Return `ax`, or the axes of a new figure of the report's width."""
    return plt.subplots(figsize=(_WIDTH, height))[1] if ax is None else ax


@styled
def panels(rows: int, columns: int, *, height: float = 3.2, count: int | None = None) -> list[Axes]:
    """Return the first `count` axes of a new figure, row by row; `height` is inches a row."""
    grid = plt.subplots(rows, columns, figsize=(_WIDTH, height * rows), squeeze=False)[1]
    made = list(grid.flat)
    for spare in made[count:] if count is not None else ():
        spare.remove()
    return made[:count]


def literal(text: object, most: int = 40) -> str:
    """Make a user's text safe as a label: no formula, not hidden from legends, not endless."""
    return literals([text], most)[0]


def literals(names: Iterable[object], most: int = 40, among: Iterable[object] = ()) -> list[str]:
    """Make each name a `literal` that differs from the others, and from those it is `among`."""
    own = list(map(str, names))
    short = short_names([*own, *among], most)
    shown = (" ".join(short[name].split()).replace("$", r"\$") for name in own)
    return [" " + text if text.startswith("_") else text for text in shown]


def label(ax: Axes, title: str, x: str = "", y: str = "", *, name: str = "") -> Axes:
    """Set the axis labels, and the title wrapped to the width of the axes; a `name` opens it."""
    if name:
        title = f"{literal(name, 50)}: {title[0].lower()}{title[1:]}"
    spec = ax.get_subplotspec()
    share = len(spec.colspan) / spec.get_gridspec().ncols if spec else 1.0
    ax.set_title(_wrapped(ax, title, int(76 * share) - (share < 1) * 4))
    ax.set_xlabel(x)
    ax.set_ylabel(y)
    return ax


def _wrapped(ax: Axes, title: str, room: int) -> str:
    """Break a title into lines, leaving room for the names of rows, beside which it starts."""
    rows = (
        ax.get_yticklabels()
        if isinstance(ax.yaxis.get_major_locator(), ticker.FixedLocator)
        else []
    )
    widest = max((_span(line) for row in rows for line in row.get_text().split("\n")), default=0)
    room = max(room - int(max(widest - 8, 0)), room // 2)
    # A break must not part a dollar from its backslash.
    title = title.replace(r"\$", "\0")
    for letters in range(room, room // 3, -1):
        lines = wrap(title, letters)
        if all(_span(line) <= room + 2 for line in lines):
            break
    return "\n".join(lines).replace("\0", r"\$")


def _span(text: str) -> float:
    """Estimate a text's width in small letters."""
    return width(text) + 0.3 * sum(map(str.isupper, text)) + 0.6 * sum(map(text.count, "MW"))


def finish(
    ax: Axes, title: str, x: str, y: str = "", *, name: str = "", ticks: int | None = None
) -> Axes:
    """Label a figure whose x is a plain number; long numbers need few `ticks`."""
    if ticks:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(ticks))
    plain_ticks(ax.xaxis)
    return label(ax, title, x, y, name=name)


def name_rows(ax: Axes, names: Sequence[str], **text: Any) -> None:
    """Name the rows 0, 1, 2, ... of a chart of bars or ranges, which needs no lines across."""
    ax.set_yticks(range(len(names)), names, **text)
    ax.grid(axis="y", visible=False)


def plain_ticks(axis: Axis) -> None:
    """Write ticks as 1,000 and 0.01; call it after the data are drawn and the scale is set."""
    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        steps = (1.0,) if high > 300 * low else (1.0, 2.0, 5.0)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(_plain_tick)


def percent_ticks(axis: Axis) -> None:
    """Write fractions on an axis as percentages."""
    axis.set_major_formatter(_percent_tick)


# Not lambdas, with which a figure could not be handed to another process.
def _plain_tick(value: float, _: float) -> str:
    return number(value, 6)


def _percent_tick(value: float, _: float) -> str:
    return f"{100 * value:.6g}%"


@contextmanager
def rendering(ax: Any) -> Iterator[Any]:
    """Yield the figure of `ax`, or of a list of axes, under the kit's settings; then close it."""
    figure = (ax if hasattr(ax, "figure") else np.ravel(ax)[0]).figure
    try:
        with _kit_settings():
            lend_fonts(figure)
            yield figure
    finally:
        plt.close(figure)
