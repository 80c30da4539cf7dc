"""Pages: a run's report, and an index of reports. Each is one file that opens offline."""

import base64
import json
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .._display import HIDDEN, findings_html
from .._folds import fold_html
from .._front import front_html, front_scale
from ._kernel import without_colours
from ._markdown import Renderer

_IMAGES = ("image/png", "image/svg+xml", "image/jpeg", "image/gif")
_HEADINGS = re.compile(r"\s*(<h\d.*?</h\d>\s*)*")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["link"] = quote
    environment.filters["value"] = lambda v: (
        v if isinstance(v, str) else json.dumps(v, ensure_ascii=False)
    )
    return environment


def page(template: str, **content: Any) -> bytes:
    """Fill one of the templates."""
    return _templates().get_template(template).render(content).encode()


def findings_list(result: Mapping[str, Any], most: int | None = None) -> Markup:
    """List a result's findings with their cautions, which a file of an older release lacks."""
    beside, grave = result.get("finding_cautions", [])[:most], result.get("grave_cautions", [])
    return Markup(findings_html(result["findings"][:most], beside, grave))


def report_page(notebook: NotebookNode, result: Mapping[str, Any]) -> tuple[bytes, str]:
    """Return the report and its title: findings, contents, the folded notebook, provenance."""
    markdown = Renderer()
    blocks: list[dict[str, Any]] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            blocks.append({"kind": "html", "html": Markup(_prose(cell, markdown))})
        elif cell.cell_type == "code" and cell.source.strip():
            # Cells with nothing to show share one fold with those that follow.
            if not blocks or blocks[-1]["kind"] != "code":
                blocks.append({"kind": "code", "cells": []})
            blocks[-1]["cells"].append(_highlighted(cell.source))
            if "findings" not in cell.metadata.get("tags", ()):
                blocks += filter(None, (_block(output, markdown) for output in cell.outputs))
    title = Markup(markdown.title) if markdown.title else result["notebook"]
    unfolded = set(result["grave_cautions"]).union(*result["finding_cautions"])
    folded = [caution for caution in result["cautions"] if caution not in unfolded]
    front, chart = result.get("first_page"), None
    if front:
        title, folded = Markup.escape(front["title"]) or title, front["other_cautions"]
        if chart := next((block for block in blocks if block["kind"] == "figure"), None):
            blocks.remove(chart)
    content = page(
        "report.html",
        title=title,
        sections=[(anchor, Markup(text)) for anchor, text in markdown.sections],
        blocks=blocks,
        findings=findings_list(result),
        front=front and Markup(front_html(front)),
        scale=front and front_scale(front),
        chart=chart,
        folded=folded,
        result=result,
        code_style=Markup(HtmlFormatter(style="friendly").get_style_defs(".highlight")),
    )
    return content, (front and front["title"]) or unescape(Markup(title).striptags())


@lru_cache(maxsize=256)  # the runs of a batch share their cells
def _highlighted(source: str) -> Markup:
    return Markup(highlight(source, PythonLexer(stripall=True), HtmlFormatter()))


def _prose(cell: NotebookNode, markdown: Renderer) -> str:
    """Render a Markdown cell with its pasted pictures; one tagged `method` is folded."""
    html = markdown.render(cell.source)
    for name, data in cell.get("attachments", {}).items():
        html = html.replace(f'"attachment:{quote(name)}"', f'"{escape(_picture(data) or "")}"')
    if "method" in cell.metadata.get("tags", ()) and (headings := _HEADINGS.match(html)):
        return headings[0] + fold_html("Method", html[headings.end() :])
    return html


def _picture(data: Mapping[str, str]) -> str | None:
    """Return an image as a data address. Shown through <img>, an SVG can run no script."""
    for kind in filter(data.__contains__, _IMAGES):
        content = data[kind].strip()
        if content.startswith("<"):  # an SVG output is stored as text
            if "xmlns=" not in content:  # inline in Jupyter it needs none; as an image it does
                content = content.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
            content = base64.b64encode(content.encode()).decode()
        return f"data:{kind};base64,{content}"
    return None


def _block(output: NotebookNode, markdown: Renderer) -> dict[str, Any] | None:
    """Choose how one output shows in the report."""
    if output.output_type == "stream":
        return {"kind": "text", "text": without_colours(output.text)}
    data, metadata = output.get("data", {}), output.get("metadata", {})
    if metadata.get(HIDDEN):
        return None
    if picture := _picture(data):
        alts = (metadata.get(kind, {}).get("alt") for kind in _IMAGES)
        return {"kind": "figure", "source": picture, "alt": next(filter(None, alts), "Figure")}
    if "text/html" in data:
        return {"kind": "html", "html": Markup(data["text/html"])}
    if "text/markdown" in data:
        return {"kind": "html", "html": Markup(markdown.render(data["text/markdown"]))}
    return {"kind": "text", "text": data["text/plain"]} if "text/plain" in data else None
