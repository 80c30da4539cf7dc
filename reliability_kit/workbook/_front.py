"""A report's first page, which stands alone: figures, short findings and things to do."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from html import escape
from typing import Any

from .._cautions import Finding
from ._display import Cautions
from ._ledger import Page

_LINE, _LINES = 92, 34  # characters and lines that fit on Letter paper, in a wide typeface
_SMALLEST = 0.72  # 7 points
# Inline, as JupyterLab has none of the report's styles.
_TILES = "display:flex;flex-wrap:wrap;gap:.5rem;padding-right:1px"
_TILE = "flex:1 1 8rem;border:1px solid #d9dee3;border-radius:6px;padding:.35rem .7rem"


@dataclass(frozen=True)
class Figure:
    """A headline figure as text, with its value in the year `before`, if that is known."""

    label: str
    value: str
    before: str = ""


@dataclass(frozen=True)
class Front:
    """What a first page has besides the findings. All of it is plain text.

    `period` says what the `figures` cover, and takes the cautions that could overturn them.
    `ranked` says how the `actions` are ordered. `names` has the words to show for codes and
    for very long names. The report adds the notebook's first figure.
    """

    title: str
    period: Finding
    figures: Sequence[Figure]
    actions: Sequence[Finding]
    ranked: str
    names: Mapping[str, str]


def front_record(front: Front, page: Page) -> dict[str, Any]:
    """Return the page as the result file keeps it: each sentence with its cautions."""
    placed: set[str] = set()
    names = "|".join(map(re.escape, sorted(front.names, key=len, reverse=True)))

    def named(text: str) -> str:
        return re.sub(names, lambda name: front.names[name[0]], text) if names else str(text)

    def stated(text: str, finding: str) -> dict[str, Any]:
        placed.update(cautions := page.beside(finding))
        return {"text": named(text), "cautions": list(map(named, cautions))}

    briefs = ((getattr(finding, "brief", finding), finding) for finding in page.findings)
    period = stated(front.period, front.period)
    findings = [stated(brief, finding) for brief, finding in briefs if brief]
    actions = [stated(action, action) for action in front.actions]
    grave = page.grave(placed)
    return {
        "title": front.title,
        "period": period,
        "figures": [asdict(figure) for figure in front.figures],
        "findings": findings,
        "actions": actions,
        "ranked": front.ranked,
        "grave_cautions": list(map(named, grave)),
        "other_cautions": [text for text in page.cautions if text not in {*placed, *grave}],
    }


def front_lines(front: Mapping[str, Any]) -> list[str]:
    """Return all that a `front_record` says, each sentence once."""
    lines = [front["period"], *front["findings"], *front["actions"]]
    texts = [" ".join(figure.values()).strip() for figure in front["figures"]]
    texts += [text for line in lines for text in (line["text"], *line["cautions"])]
    return list(dict.fromkeys(texts + front["grave_cautions"]))


def front_scale(front: Mapping[str, Any]) -> float:
    """Return the size of type, as a share of the usual, at which the page fits one sheet."""
    lines = sum(math.ceil(len(text) / _LINE) + 0.3 for text in front_lines(front))
    lines += 2 * (len(front["title"]) // (_LINE // 2))
    return round(min(max((_LINES / lines) ** 0.6, _SMALLEST), 1), 2)


def front_html(front: Mapping[str, Any]) -> str:
    """Write a `front_record`, but for its title and chart."""
    cautions = Cautions()

    def items(lines: Iterable[Mapping[str, Any]]) -> str:
        return cautions.items((line["text"], line["cautions"]) for line in lines)

    tiles = "".join(
        f'<div class="tile" style="{_TILE}">{escape(figure["label"])}<br>'
        f'<b style="font-size:1.5em">{escape(figure["value"])}</b><br>'
        f'<span class="aside">{escape(figure["before"])}</span></div>'
        for figure in front["figures"]
    )
    doubts = cautions.html([*front["period"]["cautions"], *front["grave_cautions"]])
    return (
        f'<p class="period">{escape(front["period"]["text"])}</p>'
        f'<div style="{_TILES}">{tiles}</div>{doubts}'
        '<section class="summary" id="findings"><h2>Findings</h2>'
        f"<ul>{items(front['findings'])}</ul></section>"
        '<section class="actions" id="actions"><h2>What to do</h2>'
        f"<ol>{items(front['actions'])}</ol>"
        f'<p class="aside">{escape(front["ranked"])}</p></section>'
    )
