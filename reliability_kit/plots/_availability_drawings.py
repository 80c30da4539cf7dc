"""Drawings of a plant: its block diagram, its functional tree, and the FMEA beside the log."""

from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from .._names import short_names
from .._words import number
from ..availability import Block, Diagram, FmeaAssessment
from . import _style
from ._style import axes, finish, label, literal, literals, name_rows, styled

_Item: TypeAlias = Block | Diagram | str  # text stands for the members that are left out

# A block's cell is 1 wide and 1 high.
_RAIL, _CAPTION, _ROW_WIDTH = 0.12, 0.45, 6.0
_MOST_STACKED, _MOST_CHAINED, _MOST_BRANCHES = 8, 30, 60
_PLAIN, _CRITICAL = "#E3F0F8", "#FBE0CC"


@styled
def block_diagram(system: Block | Diagram, ax: Axes | None = None) -> Axes:
    """Draw a block diagram; a long series is wrapped and a very large group shortened."""
    rows: list[list[_Item]] = [[]]
    for item in _shown(system) if _is_series(system) else [system]:
        if rows[-1] and _chain_size([*rows[-1], item])[0] > _ROW_WIDTH:
            rows.append([])
        rows[-1].append(item)
    blocks = system.blocks if isinstance(system, Diagram) else [system]
    names = short_names((block.name for block in blocks), 26)
    sizes = [_chain_size(row) for row in rows]
    width, height = max(w for w, _ in sizes), sum(h + 0.3 for _, h in sizes)
    scale = min(1.0, 6.5 / width, 22 / height)
    ax, top = axes(ax, 0.6 + 0.55 * scale * height), 0.0
    for place, (row, (own_width, own_height)) in enumerate(zip(rows, sizes, strict=True)):
        middle = top + own_height / 2
        _draw_chain(ax, row, 0.0, middle, 9 * scale, names)
        if place:
            _wire(ax, [-0.1, -0.1, 0], [top - 0.15, middle, middle])
        top += own_height + 0.3
        if place < len(rows) - 1:
            turn = [own_width, own_width + 0.1, own_width + 0.1, -0.1]
            _wire(ax, turn, [middle, middle, top - 0.15, top - 0.15])
    margin = max(0.15, (4.5 - width) / 2)
    ax.set(xlim=(-margin, width + margin), ylim=(height - 0.2, -0.1))
    ax.set_axis_off()
    return label(ax, "Block diagram: what must work for the system to be up")


def _is_series(item: _Item) -> bool:
    return isinstance(item, Diagram) and item.kind == "series"


def _shown(group: Block | Diagram) -> Sequence[_Item]:
    members = group.members if isinstance(group, Diagram) else (group,)
    most = _MOST_CHAINED if _is_series(group) else _MOST_STACKED
    if len(members) <= most:
        return members
    return [*members[: most - 2], f"… {len(members) - most + 2} more"]


def _chain_size(items: Sequence[_Item]) -> tuple[float, float]:
    widths, heights = zip(*map(_size, items), strict=True)
    return sum(widths), max(heights)


def _size(item: _Item) -> tuple[float, float]:
    if not isinstance(item, Diagram):
        return 1.0, 1.0
    if item.kind == "series":
        return _chain_size(_shown(item))
    widths, heights = zip(*map(_size, _shown(item)), strict=True)
    return max(widths) + 4 * _RAIL, sum(heights) + 2 * _CAPTION


def _draw_chain(
    ax: Axes, items: Sequence[_Item], x: float, y: float, font: float, names: Mapping[str, str]
) -> None:
    for item in items:
        _draw(ax, item, x, y, font, names)
        x += _size(item)[0]


def _draw(ax: Axes, item: _Item, x: float, y: float, font: float, names: Mapping[str, str]) -> None:
    """Draw an item with its entry at (x, y)."""
    if not isinstance(item, Diagram):
        _wire(ax, [x, x + 1], [y, y])
        name, face = (item, "white") if isinstance(item, str) else (item.name, _PLAIN)
        ax.add_patch(Rectangle((x + 0.06, y - 0.38), 0.88, 0.76, fc=face, ec=_style.ESTIMATE))
        lines = wrap(names.get(name, name), 13)
        ax.text(x + 0.5, y, "\n".join(map(literal, lines)), ha="center", va="center", size=font)
        return
    if item.kind == "series":
        _draw_chain(ax, _shown(item), x, y, font, names)
        return
    width, height = _size(item)
    left, right, top = x + _RAIL, x + width - _RAIL, y - height / 2 + _CAPTION
    rule = item.rule.replace(", ", ",\n")
    ax.text(x + width / 2, top + 0.05, rule, ha="center", va="bottom", size=font * 0.9)
    for place, member in enumerate(_shown(item)):
        own_width, own_height = _size(member)
        begin, middle = x + (width - own_width) / 2, top + own_height / 2
        dash = "--" if item.kind == "standby" and place >= item.k else "-"
        _wire(ax, [x, left, left, begin], [y, y, middle, middle], dash)
        _wire(ax, [x + width, right, right, begin + own_width], [y, y, middle, middle], dash)
        _draw(ax, member, begin, middle, font, names)
        top += own_height


def _wire(ax: Axes, x: Sequence[float], y: Sequence[float], dash: str = "-") -> None:
    ax.plot(x, y, dash, color=_style.REFERENCE, lw=1, zorder=0)


@styled
def functional_tree(fmea: FmeaAssessment, ax: Axes | None = None) -> Axes:
    """Draw systems, subsystems and components, with the critical ones marked."""
    tree, title = fmea.tree, "The functional tree, with critical components marked"
    if len(tree) > _MOST_BRANCHES:
        worst = tree.sort_values(["critical", "rating"], ascending=False).head(_MOST_BRANCHES)
        title = f"The {len(worst)} most critical of the functional tree's {len(tree)} branches"
        tree = worst.sort_index()
    levels = [level for level in ("system", "subsystem", "component") if (tree[level] != "").any()]
    ax = axes(ax, 0.9 + 0.26 * len(tree))
    rows = _draw_branches(ax, tree, levels, 0, 0, None)
    ax.set(xlim=(-0.1, max(len(levels), 2)), ylim=(rows - 0.3, -0.7))
    ax.set_axis_off()
    marked = f"Critical: rated above {fmea.threshold:g}, or named as critical"
    handle = Patch(fc=_CRITICAL, ec=_style.ALERT, label=marked)
    ax.figure.legend(handles=[handle], loc="outside lower right")
    return label(ax, title)


def _draw_branches(
    ax: Axes, tree: pd.DataFrame, levels: list[str], depth: int, row: int, parent: int | None
) -> int:
    """Draw one level of a subtree from `row` down, and return the next free row."""
    for name, branch in tree.groupby(levels[depth], sort=False):
        below = branch[(branch[levels[depth + 1 :]] != "").any(axis=1)]
        if not name and below.empty:
            continue
        own = branch.drop(below.index)
        critical, rating = own["critical"].any(), own["rating"].max()
        text = literals([name or "…"], 32, tree[levels[depth]])[0] + (
            "" if np.isnan(rating) else f" ({rating:g})"
        )
        face, edge = (_CRITICAL, _style.ALERT) if critical else (_PLAIN, _style.ESTIMATE)
        box = {"fc": face, "ec": edge, "lw": 0.8, "boxstyle": "round,pad=0.25"}
        ax.text(depth, row, text, va="center", size=8.5, bbox=box, weight=700 if critical else 400)
        if parent is not None:
            _wire(ax, [depth - 1, depth - 0.1, depth - 0.1, depth], [parent, parent, row, row])
        else:
            _wire(ax, [-0.06, -0.06, 0], [0, row, row])
        row = row + 1 if below.empty else _draw_branches(ax, below, levels, depth + 1, row, row)
    return row


@styled
def fmea_against_downtime(fmea: FmeaAssessment, ax: Axes | None = None) -> Axes:
    """Draw each subsystem's forced hours in the log, in the order in which the FMEA ranks them."""
    table = fmea.subsystems
    table = table[table.index.isin([*table.index[:10], *table["downtime"].nlargest(15).index])]
    ax = axes(ax, 1.6 + 0.3 * len(table))
    colours = np.where(table["critical_modes"] > 0, _style.ALERT, _style.REFERENCE)
    bars = ax.barh(range(len(table)), table["downtime"], color=colours)
    ax.bar_label(bars, [number(hours) for hours in table["downtime"]], padding=3)
    ranks = ["not rated" if np.isnan(rank) else f"rank {rank:g}" for rank in table["fmea_rank"]]
    shown = literals(table.index, 28, fmea.subsystems.index)
    names = [f"{name} ({rank})" for name, rank in zip(shown, ranks, strict=True)]
    name_rows(ax, names)
    ax.invert_yaxis()
    ax.margins(x=0.1)
    kinds = {"Has a critical failure mode": _style.ALERT, "Has none": _style.REFERENCE}
    handles = [Patch(color=colour, label=kind) for kind, colour in kinds.items()]
    ax.figure.legend(handles=handles, loc="outside lower center", ncols=2)
    return finish(ax, "The FMEA's ranking beside the log's downtime", "Forced outage hours")
