"""Figures of a Markov model and of a plant's capacity."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from .._words import number
from ..multistate import CapacityDistribution, MarkovModel
from ._series import side_legend
from ._style import (
    ALERT,
    BAND_ALPHA,
    DASHES,
    ESTIMATE,
    PALETTE,
    REFERENCE,
    axes,
    finish,
    label,
    literals,
    percent_ticks,
    styled,
)

_CAUSES = {"forced outage": "#111111", "planned outage": "#8C6D31", "not needed": "#BBBBBB"}
_STOPPED = ("#777777", "#444444", "#999999")
_RUNNING = (*PALETTE[:6], PALETTE[7])
_LABELLED_ARROWS = 20


def state_colours(states: pd.Index, capacities: pd.Series | None) -> dict[Any, str]:
    """Give each state one colour for all figures: greys for no output."""
    stopped, running = cycle(_STOPPED), cycle(_RUNNING)
    pools = (stopped if capacities is not None and capacities[s] == 0 else running for s in states)
    return {s: _CAUSES.get(s) or next(pool) for s, pool in zip(states, pools, strict=True)}


def state_label(state: object, states: Iterable[object]) -> str:
    """Write a state's name, with the word 'state' before a bare number."""
    return f"state {state}" if str(state).isdigit() else literals([state], 30, states)[0]


@styled
def state_diagram(model: MarkovModel, *, name: str = "", ax: Axes | None = None) -> Axes:
    """Draw the states on a ring, with an arrow for each move, thicker where its rate is higher."""
    ax = axes(ax, 4.8)
    rates, n = model.rates.to_numpy(), len(model.states)
    angles = np.pi - 2 * np.pi * np.arange(n) / n
    places = np.c_[1.7 * np.cos(angles), np.sin(angles)]
    colours = list(state_colours(model.states, model.capacities).values())
    nodes = []
    for state, (x, y), colour in zip(model.states, places, colours, strict=True):
        box = {"boxstyle": "round,pad=0.6", "fc": "white", "ec": colour, "lw": 2}
        text = state_label(state, model.states).replace(" (", "\n(")
        nodes.append(ax.text(x, y, text, ha="center", va="center", bbox=box))
    moves = np.argwhere(rates > 0)
    for i, j in moves:
        width = 0.7 + 2.8 * np.sqrt(rates[i, j] / rates.max())
        rate = number(rates[i, j], 2) if len(moves) <= _LABELLED_ARROWS else ""
        _arrow(ax, nodes[i], nodes[j], colours[i], width, rate)
    ax.set(xlim=(-2.1, 2.1), ylim=(-1.2, 1.2) if n > 2 else (-0.6, 0.6), aspect="equal")
    ax.set_axis_off()
    return label(ax, "Moves between states, per hour in the state left", name=name)


@styled
def state_probabilities(
    model: MarkovModel, start: Any, horizon: float, *, name: str = "", ax: Axes | None = None
) -> Axes:
    """Draw the probability of each state over `horizon` hours from the state `start`."""
    ax = axes(ax, 3.2)
    curves = model.probabilities(_times(horizon), start)
    for state, colour in state_colours(model.states, model.capacities).items():
        ax.plot(curves[state], color=colour, label=state_label(state, model.states))
    ax.set(xlim=(0, horizon), ylim=(0, 1.02))
    percent_ticks(ax.yaxis)
    side_legend(ax)
    title = f"Where the unit will be, starting from {state_label(start, model.states)}"
    return label(ax, title, "Hours from now", "Probability", name=name)


@styled
def outage_curves(
    models: Mapping[str, MarkovModel],
    starts: Iterable[Any],
    horizon: float,
    *,
    down: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw FOR(t), the chance of being in a `down` state: of each unit, or from each start."""
    ax, starts = axes(ax, 3.2), list(starts)
    for name, model, colour, dash in zip(
        literals(models), models.values(), cycle(PALETTE), cycle(DASHES)
    ):
        colours = state_colours(model.states, model.capacities)
        for start in starts:
            parts = [name] * (len(models) > 1) + [state_label(start, model.states)] * (
                len(starts) > 1
            )
            ax.plot(
                model.outage_probability(_times(horizon), start, down=down),
                color=colours[start] if len(starts) > 1 else colour,
                linestyle=dash,
                label=", ".join(parts) or name,
            )
    ax.set(xlim=(0, horizon), ylim=(0, 1.02))
    percent_ticks(ax.yaxis)
    if len(starts) == 1:
        ax.legend()
        return label(ax, f"From {state_label(starts[0], ())}", "Hours from now", "FOR(t)")
    side_legend(ax, "State now")
    title = "How long the present state matters to FOR(t)"
    return label(ax, title, "Hours from now", "FOR(t)")


@styled
def capacity_distribution(
    capacity: CapacityDistribution, load: Any = None, *, name: str = "", ax: Axes | None = None
) -> Axes:
    """Draw the chance of having at least each power, with the range of the `load` if given."""
    ax = axes(ax, 3.2)
    top = max(capacity.capacities[-1], 0.0 if load is None else np.max(load)) * 1.05 or 1.0
    power = np.linspace(0, top, 1500)
    ax.plot(power, 1 - capacity.shortfall_probability(power), color=ESTIMATE, label="plant")
    if load is not None:
        if np.ptp(load):
            low, high = np.min(load), np.max(load)
            ax.axvspan(low, high, color=ALERT, alpha=BAND_ALPHA, lw=0, label="range of the load")
        else:
            ax.axvline(np.max(load), color=ALERT, linestyle="--", label="load")
        side_legend(ax)
    ax.set(xlim=(0, top), ylim=(0, 1.02))
    percent_ticks(ax.yaxis)
    title = "Chance that the plant gives at least this much"
    return finish(ax, title, "Power (MW)", "Probability", name=name)


@styled
def shortfall_curves(
    chances: pd.Series, long_run: float, *, name: str = "", ax: Axes | None = None
) -> Axes:
    """Draw the chance of falling short against the hours from now, and its long-run value."""
    ax = axes(ax, 3.0)
    ax.plot(chances, color=ALERT, label="from the present")
    ax.axhline(long_run, color=REFERENCE, linestyle="--", label="long run")
    ax.set(xlim=(0, chances.index[-1]), ylim=(0, None))
    percent_ticks(ax.yaxis)
    side_legend(ax)
    title = "Chance of falling short in the hours ahead"
    return label(ax, title, "Hours from now", "Probability", name=name)


def _times(horizon: float) -> np.ndarray:
    """Return times that crowd toward zero, where fast states settle."""
    return horizon * np.linspace(0, 1, 150) ** 2


def _arrow(ax: Axes, tail: Text, head: Text, colour: str, width: float, text: str) -> None:
    a, b, bend = np.array(tail.get_position()), np.array(head.get_position()), 0.12
    ax.add_patch(
        FancyArrowPatch(
            tuple(a),
            tuple(b),
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>",
            mutation_scale=14,
            patchA=tail.get_bbox_patch(),
            patchB=head.get_bbox_patch(),
            shrinkA=5,
            shrinkB=5,
            zorder=4,  # a box has its size only once its text is drawn
            color=colour,
            linewidth=width,
        )
    )
    # The point at 0.36 of the way along the same quadratic curve, clear of the opposite arrow.
    control = (a + b) / 2 + bend * np.array([b[1] - a[1], a[0] - b[0]])
    x, y = 0.64**2 * a + 2 * 0.64 * 0.36 * control + 0.36**2 * b
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": colour, "lw": 0.8}
    ax.text(
        x, y, text, ha="center", va="center", fontsize=8.5, zorder=5, bbox=box if text else None
    )
