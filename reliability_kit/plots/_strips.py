"""One unit's timeline as a small SVG. Matplotlib would take a minute for a fleet of them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..records import OutageLog
from ..records.outages._overlaps import UNRECORDED
from ._records import _LOOKS, drawn_kinds

_WIDTH, _HEIGHT, _MARGIN = 720, 30, 24  # pixels, which are also the steps of time
_MOST_TICKS = 9


def timeline_strips(log: OutageLog, units: Iterable[str]) -> dict[str, str]:
    """Draw each unit's events on the log's calendar. The drawings hold no text of the user's."""
    first, last = log.windows["start"].min(), log.windows["end"].max()

    def pixels(times: pd.Series) -> np.ndarray:
        return np.asarray((times - first) / (last - first) * _WIDTH)

    events = log.events
    kinds = drawn_kinds(events)
    starts = np.minimum(pixels(events["start"]).round(), _WIDTH - 1).astype(int)
    ends = np.maximum(pixels(events["end"]).round().astype(int), starts + 1)
    opens, closes = (
        dict(zip(log.units, pixels(log.windows[s]), strict=True)) for s in ("start", "end")
    )
    days = pd.date_range(first, last, normalize=True, inclusive="left")
    ticks = next(
        t
        for t in (days[days.is_year_start], days[days.is_month_start], days)
        if len(t) > 1 or t is days
    )
    form = "%Y" if ticks.is_year_start.all() else "%b %Y" if ticks.is_month_start.all() else "%d %b"
    ticks = ticks[:: len(ticks) // _MOST_TICKS + 1]
    axis = "".join(
        f'<path d="M{x:.0f} 0v{_HEIGHT + 4}" stroke="#ddd"/>'
        f'<text x="{x:.0f}" y="{_HEIGHT + 16}" text-anchor="middle">{tick:{form}}</text>'
        for x, tick in zip(pixels(ticks).clip(0), ticks, strict=True)
    )
    looks, rows, strips = {UNRECORDED: ("#fff", 0.1), **_LOOKS}, events.groupby("unit").indices, {}
    is_kind = {kind: np.asarray(kinds == kind) for kind in looks}
    middle = f" {_HEIGHT / 2:g}H"
    for unit in units:
        own = rows.get(unit, np.zeros(0, int))
        shapes = [f'<path d="M{opens[unit]:.0f} {_HEIGHT / 2}H{closes[unit]:.0f}" stroke="#bbb"/>']
        for place, kind in enumerate(kind for kind in looks if is_kind[kind][own].any()):
            (colour, share), these = looks[kind], own[is_kind[kind][own]]
            depth = np.bincount(starts[these], minlength=_WIDTH + 1)
            depth -= np.bincount(ends[these], minlength=_WIDTH + 1)
            runs = np.flatnonzero(np.diff(depth.cumsum() > 0, prepend=False)).reshape(-1, 2)
            path = "".join(f"M{a}{middle}{b}" for a, b in runs.tolist())
            shapes.append(
                f'<path d="{path}" stroke="{colour}" stroke-width="{share * _HEIGHT:g}"/>'
            )
            x, y = 105 * place, _HEIGHT + 26
            shapes.append(
                f'<path d="M{x} {y + 5}h10" stroke="{colour}" stroke-width="10"/>'
                f'<text x="{x + 14}" y="{y + 9}">{kind}</text>'
            )
        box = f"{-_MARGIN} 0 {_WIDTH + 2 * _MARGIN} {_HEIGHT + 42}"
        strips[unit] = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" font-family="sans-serif" '
            f'font-size="12" fill="#444">{axis}{"".join(shapes)}</svg>'
        )
    return strips
