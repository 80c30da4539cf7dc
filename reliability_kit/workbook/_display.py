"""Notebook outputs that are the same on every run, and in which users' text stays text."""

import re
import warnings
from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest
from typing import Any

from IPython.display import DisplayHandle, display

from .._words import listing
from ._ahead import FIGURE, hand_ahead, takes_figures

_NO_GLYPH = re.compile(r"Glyph (\d+) .*missing from")
# Outputs with this mark are for nbval; reports leave them out.
HIDDEN = "reliability_kit_hidden"


def bundle(html: str, text: str) -> dict[str, str]:
    """Pair HTML with plain text; the classes stop Jupyter from reading "$5 to $10" as a formula."""
    return {
        "text/html": f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>',
        "text/plain": text,
    }


def show(html: str, text: str, metadata: dict[str, Any] | None = None) -> None:
    """Display HTML whose users' text is already escaped."""
    display(bundle(html, text), raw=True, metadata=metadata)


def show_paragraph(text: str, kind: str, lead: str = "") -> None:
    """Display plain text as a paragraph of CSS class `kind`."""
    opening = f"<b>{lead}</b> " if lead else ""
    show(f'<p class="{kind}">{opening}{escape(text)}</p>', f"{lead} {text}".strip())


def show_hidden(text: str) -> None:
    """Store plain text for nbval to compare; Jupyter shows the empty HTML in its place."""
    display({"text/html": "<span></span>", "text/plain": text}, raw=True, metadata={HIDDEN: True})


def show_progress(text: str) -> DisplayHandle:
    """Display plain text that will be replaced."""
    handle = DisplayHandle()
    handle.display({"text/plain": text}, raw=True)
    return handle


def list_html(lines: Iterable[str], tag: str = "ul") -> str:
    """Write plain texts as an HTML list."""
    return f"<{tag}>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + f"</{tag}>"


class Cautions:
    """Writes each caution out once, and refers to it by its number after that."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def items(self, lines: Iterable[tuple[str, Iterable[str]]]) -> str:
        """Write each sentence as an item of a list, with its cautions."""
        return "".join(f"<li>{escape(text)}{self.html(own)}</li>" for text, own in lines)

    def html(self, cautions: Iterable[str]) -> str:
        """Return a pointer to those that have been seen, and a paragraph for each new one."""
        lines, again, numbers = [], [], self._numbers
        for caution in cautions:
            if caution in numbers:
                again.append(numbers[caution])
            else:
                numbers[caution] = len(numbers) + 1
                lines.append(f"<b>Caution {len(numbers)}.</b> {escape(caution)}")
        html = "".join(f'<p class="caution">{line}</p>' for line in lines)
        if not again:
            return html
        verb = "Cautions {} apply" if len(again) > 1 else "Caution {} applies"
        also = verb.format(listing(sorted(again), len(again)))
        return f' <b class="again">{also} here too.</b>{html}'


def findings_html(
    findings: Iterable[str], beside: Iterable[Sequence[str]], grave: Iterable[str] = ()
) -> str:
    """List findings, each with the cautions `beside` it, and then the `grave` ones."""
    cautions, pairs = Cautions(), zip_longest(findings, beside, fillvalue="")
    items = cautions.items((str(text), own) for text, own in pairs)
    return f"<ul>{items}</ul>{cautions.html(grave)}"


def show_figure(figure: Any, alt: str) -> None:
    """Display a figure as a PNG, whichever backend matplotlib was told to use."""
    from ..plots._pictures import draws_quietly, packed, png_text

    elsewhere = takes_figures() and draws_quietly(figure)
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _NO_GLYPH.pattern)
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")  # said again
        picture = (elsewhere and hand_ahead(FIGURE, packed(figure))) or png_text(figure)
    lacking: dict[str, None] = {}
    for warning in caught:
        if glyph := _NO_GLYPH.match(str(warning.message)):
            lacking[chr(int(glyph[1]))] = None
        else:
            warnings.showwarning(
                warning.message, warning.category, warning.filename, warning.lineno
            )
    data = {"image/png": picture, "text/plain": alt}
    width = round(figure.get_figwidth() * 100)
    display(data, raw=True, metadata={"image/png": {"alt": alt, "width": width}})
    if letters := [letter for letter in lacking if letter.isprintable()]:
        show_paragraph(
            f"This figure shows boxes in place of {listing(letters)}: no font was found for them. "
            "The tables spell the names. Install a font for that script, such as one of the Noto "
            "family, and run again.",
            "routine",
        )
