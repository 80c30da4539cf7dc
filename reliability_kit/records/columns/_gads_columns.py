"""The columns that only a NERC GADS log has. A log is one if its kinds are GADS event codes."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..table._cells import Mask, Texts, each, is_nothing
from ..table._conversion import rough_numbers
from ..table._header_text import mentions
from ..table._table import Table
from . import _hints, _usual
from ._word_columns import is_marked

_CODE = "U[123]|SF|M[OEB]|P[OEDU]|SE|D[1-4MPE]|R[SU]|NC|CO|IR"
_CODED = re.compile(rf"({_CODE})(?:\s*[-–:(].*|\s[^\W\d].*)?|.*\(({_CODE})\)", re.IGNORECASE)
# Alone, the others may be countries, states or the codes of another system.
_TELLING = re.compile("U[123]|SF|[MP]O|D[1-4]|PD|RS")
_NUMBERED = re.compile("[UD][1-4]")
_MOSTLY = 0.9

_PRIMARY = re.compile(r"(?i)0?1(?!\d)|prim|main|$")
_CONTRIBUTIONS = {"1", "2", "3", "4", "5"}
_CAPACITIES = {
    "mw_available": "*avail avl *dispon nac gac",
    "dependable": "*depend dep ndc gdc",
    "capacity": "*max nmc gmc",
}
_SIZED = "*cap mw net gross nac gac ndc gdc nmc gmc"


class GadsColumns(NamedTuple):
    """The column of each role, or None. `number` tells one event of a unit's year from another."""

    kind: str
    number: str | None
    revision: str | None
    contribution: str | None
    dominant: str | None


def event_code(word: str) -> str:
    """Return the GADS event type that a cell gives, or ''.

    >>> [event_code(word) for word in ("u1", "MO - Maintenance", "Planned (PO)", "PM")]
    ['U1', 'MO', 'PO', '']
    """
    found = _CODED.fullmatch(word)
    return (found[1] or found[2]).upper() if found else ""


def event_codes(table: Table, header: str) -> Texts:
    """Return the event type of each row."""
    return each(table.text(header), event_code)


def holds_event_codes(table: Table, header: str) -> bool:
    """Tell whether a column holds GADS event types, perhaps with a few of the plant's own."""
    found = table.profile(header)
    if found.holds not in ("words", "names", "text"):
        return False
    codes = [event_code(text) for text in found.texts]
    if any(map(_NUMBERED.fullmatch, codes)):  # no other scheme has these
        return 2 * (codes.count("") - found.texts.count("FO")) < len(codes)
    return any(map(_TELLING.fullmatch, codes)) and codes.count("") <= (1 - _MOSTLY) * len(codes)


def find_gads_columns(table: Table, kind: str, times: list[str]) -> GadsColumns:
    """Choose the columns that say how rows make events, and account for them."""
    table.use("kind", kind, "its words are GADS event types")

    def headed(role: str, *words: str) -> str | None:
        found = (h for h in table.unused() if all(mentions(h, some) for some in words))
        return table.find(role, ()) if role in table.given else next(found, None)

    number = headed("id", "event *event evt", "no nr num number id *eventn")
    revision = headed("revision", "*revision *version rev") if number else None
    found = {"id": number, "revision": revision, "dominant": headed("dominant", "*dominant dom")}
    found["contribution"] = headed("contribution", "*contribution contrib")
    if (flag := headed("contribution", "*primary")) and table.profile(flag).holds == "flags":
        found["contribution"] = found["contribution"] or flag
    for role, header in found.items():
        table.use(role, header)
    if found["dominant"] is None and "dominant" not in table.given:
        found["dominant"] = _dominant(table, kind)
    if found["contribution"] is None and "contribution" not in table.given:
        found["contribution"] = _contribution(table, [kind, *times])
    return GadsColumns(kind, number, revision, found["contribution"], found["dominant"])


def _dominant(table: Table, kind: str) -> str | None:
    """Find a column that marks some deratings with a D, or point to another such flag."""
    for header in table.unused():
        lettered = table.profile(header).distinct == ["D"]
        if not (lettered or table.profile(header).holds == "flags"):
            continue
        marked = is_marked(table, header)
        derating = each(table.text(kind), lambda word: "D" in event_code(word), bool)
        if not (marked.any() and derating[marked].all()):
            continue
        if lettered:
            table.use("dominant", header, "it marks some deratings with a D")
            return header
        if not marked[derating].all():
            remedy = f"If it marks the dominant ones, set columns={{'dominant': {header!r}}}."
            table.caution("size", f"Check column {header!r}: it is set on some deratings. {remedy}")
    return None


def primary_rows(table: Table, header: str) -> Mask:
    """Tell which rows give the cause of their event: by code 1, by a word, or by a flag."""
    if table.profile(header).holds == "flags":
        return is_marked(table, header)
    return each(table.text(header), lambda text: bool(_PRIMARY.match(text)), bool)


def _contribution(table: Table, event: list[str]) -> str | None:
    """Find a column whose rows of 2 to 5 each repeat a row with a 1, but for the cause."""
    for header in table.unused():
        if not {"1"} < set(table.profile(header).distinct) <= _CONTRIBUTIONS:
            continue
        rows, first = table.to_frame().drop(columns=header), table.text(header) == "1"
        same = list(dict.fromkeys([*event, *table.named(_usual.UNIT)]))
        if header in same or mentions(header, f"{_hints.UNIT} {_hints.SITE}"):
            continue
        caused = pd.Series(first).groupby([rows[h].to_numpy() for h in same]).transform("any")
        if caused.all() and not rows.duplicated(keep=False)[~first].all():
            table.use("contribution", header, "each event has a row with a 1")
            return header
    return None


def capacity_columns(table: Table, kind: str, rated: bool) -> dict[str, str | None]:
    """Match the available capacity with a maximum and a dependable one: net, or else gross.

    `rated` says that the user has given the capacity. With no available capacity, nothing is said.
    """
    numeric = [h for h in table.unused() if table.profile(h).numeric > 0.5]
    numeric = [h for h in numeric if table.unit(h) in (None, "MW", "%")]
    found: dict[str, list[str]] = {}
    for role, words in _CAPACITIES.items():
        own = [h for h in numeric if mentions(h, words) and mentions(h, _SIZED)]
        numeric = [h for h in numeric if h not in own]
        found[role] = table.matches(role, ()) if role in table.given else own
    # An export may fill the basis that it does not use with zeros.
    left = found["mw_available"] or table.matches("mw_available", _usual.AVAILABLE)
    left.sort(key=lambda h: (not (rough_numbers(table, h) > 0).any(), _basis(h) == "gross"))
    if not left:
        return {}
    if "capacity" not in table.given:
        named = table.matches("capacity", _usual.CAPACITY)
        found["capacity"] += [h for h in named if h not in found["dependable"]]
    chosen, unlike = _alike(table, left[0], found), found["capacity"] + found["dependable"]
    if (
        unlike
        and not (chosen["capacity"] or rated)
        and "D" in "".join(set(event_codes(table, kind)))
    ):
        table.ask(
            f"{left[0]!r} is {_basis(left[0])} and {unlike[0]!r} is {_basis(unlike[0])}, so their "
            f"difference is no derating. Set capacity to each unit's {_basis(left[0])} maximum in "
            "MW.",
            capacity="?",
        )
        chosen["capacity"] = unlike[0]
    if _basis(left[0]) == "net" and _basis(left[-1]) == "gross":
        _fill_from(table, chosen, _alike(table, left[-1], found))
    return chosen if unlike else {"mw_available": left[0]}


def _alike(table: Table, left: str, found: dict[str, list[str]]) -> dict[str, str | None]:
    """Return the columns that go with the available capacity `left`."""
    other = {"net": "gross", "gross": "net"}.get(_basis(left))
    whole, dependable = (
        sorted(
            (h for h in found[role] if role in table.given or _basis(h) != other),
            key=lambda h: (_basis(h) != _basis(left), _basis(h) == "gross"),
        )
        for role in ("capacity", "dependable")
    )
    first = {"capacity": whole + dependable, "dependable": dependable}
    return {"mw_available": left} | {role: next(iter(own), None) for role, own in first.items()}


def _fill_from(table: Table, net: dict[str, str | None], gross: dict[str, str | None]) -> None:
    """Where a row gives gross capacities alone, put all three in the place of the net ones."""
    blank = [is_nothing(table.text(str(own["mw_available"]))) for own in (net, gross)]
    if not (net["capacity"] and gross["capacity"] and (rows := blank[0] & ~blank[1]).any()):
        return
    net["dependable"] = net["dependable"] or gross["dependable"]
    for role, header in net.items():
        if header and (role != "dependable" or header != net["capacity"]):
            table.use(role, source := gross[role] or str(gross["capacity"]), "some rows are gross")
            own = table.cells(header).astype(object) if header != source else ""
            table.put(header, np.where(rows, table.cells(source).astype(object), own))


def _basis(header: str) -> str:
    if mentions(header, "*gross gac gdc gmc"):
        return "gross"
    return "net" if mentions(header, "net *netav *netmax *netdep nac ndc nmc") else ""
