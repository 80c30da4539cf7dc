"""Parts of a report that open on a click, with no script."""

import base64
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import NamedTuple

from IPython.utils.capture import capture_output

from . import _display
from ._tables import texts_html


class Card(NamedTuple):
    """One thing's fold-out, in plain text: its `name` and a `line` about it stand outside.

    `drawing` is an SVG. Each of the `tables` is a caption, and rows of which the first is a header.
    """

    name: str
    line: str
    drawing: str
    alt: str
    sentences: Sequence[str]
    tables: Sequence[tuple[str, Sequence[Sequence[str]]]]


@contextmanager
def folded(title: str) -> Iterator[None]:
    """Gather what the block displays into one fold."""
    with capture_output(stdout=False, stderr=False) as caught:
        yield
    parts, texts = [], []
    for output in caught.outputs:
        texts.append(output.data["text/plain"])
        if picture := output.data.get("image/png"):
            parts.append(f'<img src="data:image/png;base64,{picture}" alt="{escape(texts[-1])}">')
        elif not output.metadata.get(_display.HIDDEN):
            parts.append(output.data["text/html"])
    if parts:
        _display.show(fold_html(title, "".join(parts)), "\n".join(texts))
    elif texts:
        _display.show_hidden("\n".join(texts))


def fold_html(title: str, html: str) -> str:
    """Put HTML under a title in plain text."""
    return f'<details class="fold"><summary>{escape(title)}</summary>{html}</details>'


def show_cards(cards: Sequence[Card]) -> None:
    """Display a fold for each card."""
    html, lines = [], []
    for card in cards:
        drawing = base64.b64encode(card.drawing.encode()).decode()
        html += [
            f'<details class="card"><summary><b>{escape(card.name)}</b>: {escape(card.line)}'
            f'</summary><img src="data:image/svg+xml;base64,{drawing}" alt="{escape(card.alt)}">',
            *(f"<p>{escape(sentence)}</p>" for sentence in card.sentences),
            *(_table(caption, rows) for caption, rows in card.tables if rows[1:]),
            "</details>",
        ]
        lines += [f"{card.name}: {card.line}", *card.sentences]
        lines += [" | ".join(row) for _, rows in card.tables for row in rows[1:]]
    if cards:
        _display.show("".join(html), "\n".join(lines))


def _table(caption: str, rows: Sequence[Sequence[str]]) -> str:
    """Write a few rows without pandas, which is slow for a thousand such tables."""
    columns = {header: cells for header, *cells in zip(*rows, strict=True)}
    return texts_html(columns, {header: header for header in columns}, caption=caption)
