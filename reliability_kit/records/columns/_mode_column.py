"""Which column of a table of lives says how each part failed."""

import re
from collections.abc import Mapping

import numpy as np

from ..._cautions import GRAVE, SLIGHT
from ..._words import listing
from ..table._cells import Mask
from ..table._header_text import mentions
from ..table._table import Table
from . import _hints, _usual
from ._event_column import SUSPENSION, event_header, is_plain_event
from ._unused import used_as
from ._word_columns import labels

_HOW = "*cause *causa *ursache *mechanism *mecanism *ausfallart *fehlerart *schadensbild damage"
_MODE = "mode modes modo modus"
_DONE = "*action *remedy *repair *massnahme work"
# The whole cell says that the part came out sound; 'No start' and 'Planetary gear' are failures.
_SOUND = re.compile(
    r"(?i)(scheduled|planned|preventa?t?ive)( (removal|replacement|maintenance|change|outage))?"
    r"|no failure|not failed|kein ausfall"
)
_PERHAPS_SOUND = re.compile(
    r"(?i)^(scheduled|planned|preventa?t?ive)\b|^(nff|keine?r?|overhaul|upgraded?|retired)$"
    r"|\b(no|kein\w*) (fault|defect|damage|finding|fehler|schaden|befund)"
)
_SURELY_BLANK = 3  # suspensions, below which their empty cells show nothing


def names_modes(table: Table, header: str | None) -> bool:
    """Tell whether a header speaks of how parts fail, and not of which parts they are."""
    if header is None or "mode" in table.given:
        return header in table.matches("mode", ())
    of_failure = mentions(header, _hints.FAILED) and mentions(header, f"{_MODE} type code kind")
    return of_failure or mentions(header, _HOW) or header in table.named(["failuremode"])


def may_name_modes(table: Table, header: str) -> bool:
    """Tell whether a header speaks of modes at all, be they of failing or of running."""
    return names_modes(table, header) or header in table.named(_MODE.split())


def sorts_failures(table: Table, header: str | None, kinds: Mapping[str, str] | None) -> bool:
    """Tell whether a column of subsystems holds modes: by its words, or as survivors have none."""
    if header is None or names_modes(table, header):
        return header is not None
    words = table.profile(header).distinct
    if may_name_modes(table, header) and 2 * sum(map(_hints.is_damage, words)) >= len(words):
        return True
    status, blank = event_header(table.trial(), kinds), table.text(header) == ""
    if "mode" in table.given or status is None or not blank.any():
        return False
    return set(table.text(status)[blank]).isdisjoint(table.text(status)[~blank])


def status_names_modes(table: Table, kinds: Mapping[str, str] | None) -> bool:
    """Tell whether the status says how parts failed, as with Wear, Surge and Suspended."""
    status = event_header(table.trial(), kinds)
    return status is not None and any(map(_hints.is_damage, table.profile(status).distinct))


def doubt_modes(table: Table, header: str, failed: Mask, kinds: Mapping[str, str] | None) -> None:
    """Ask about a mode such as 'Scheduled', and point to 'none', if no status settles it."""
    events = used_as(table, "event")
    if events not in ([], [header]) or table.given.get("event") == "" or not failed.any():
        return
    if not events and not failed.all():  # bounds or dates have told them apart
        return
    texts, stated = table.text(header)[failed], {str(word).casefold() for word in kinds or ()}
    empty = labels(table.trial(), header)[failed] == ""
    words = {word for word in set(texts) if _SOUND.fullmatch(word) or _PERHAPS_SOUND.search(word)}
    words |= set(texts[empty])
    words -= set() if "mode" in table.given else {""}  # which has had its caution
    if not (doubted := sorted(word for word in words if word.casefold() not in stated)):
        return
    text = (
        f"Column {header!r} gives the failure modes, but {listing(map(repr, doubted))} may mean "
        "that the part has not failed."
    )
    if "mode" in table.given or any(map(_SOUND.fullmatch, doubted)):
        remedy = "In kinds, map each to 'failure' or 'suspension'."
        table.ask(f"{text} {remedy}", columns={"event": header}, kinds=dict.fromkeys(doubted, "?"))
    else:  # it may as well be a failure whose mode nobody wrote down
        remedy = f"columns={{'event': {header!r}}}, kinds={dict.fromkeys(doubted, SUSPENSION)}"
        table.caution(
            "event", f"{text} It counts as a failure; if it is none, set {remedy}.", GRAVE
        )


def mode_header(table: Table, failed: Mask, survived: Mask) -> str | None:
    """Find the column whose words sort the failures, and the failures alone, into kinds."""
    if "mode" in table.given:
        table.use("mode", header := table.find("mode", ()))
        return header
    events = used_as(table, "event")
    signs = {
        header: _signs(table, header, failed, survived, is_event=header in events)
        for header in (*events, *table.unused())
    }
    best = max(signs.values(), default=0)
    if not best:
        return None
    header, *others = (h for h in signs if signs[h] == best)
    if others:
        table.note(
            f"The failure modes are taken from {header!r}, not {listing(map(repr, others))}. To "
            "choose, set columns={'mode': 'header'}."
        )
    if best == 1:
        text = f"Column {header!r} is taken for failure modes, as its words sort the failures. If "
        table.caution("mode", f"{text}it is something else, set columns={{'mode': None}}.", SLIGHT)
    table.use("mode", header, "" if names_modes(table, header) else "its words sort the failures")
    return header


def _signs(table: Table, header: str, failed: Mask, survived: Mask, *, is_event: bool) -> int:
    """Weigh the evidence that a column holds failure modes; 0 rules it out."""
    holds, bare = table.profile(header).holds, header in table.named(_MODE.split())
    headed = names_modes(table, header)
    coded = holds in ("numbers", "text")  # as codes, or as long phrases from a list
    if holds not in ("words", "names") and not (coded and (headed or bare)):
        return 0
    if _hints.names_machines(table, header) or header in table.named(_usual.UNIT):
        return 0
    names = labels(table.trial(), header)
    kinds, others = set(names[failed]) - {""}, set(names[survived]) - {""}
    if len(kinds) < 2 or (is_event and any(map(is_plain_event, kinds))):
        return 0
    damage = 2 * sum(map(_hints.is_damage, kinds)) >= len(kinds)
    if coded and len(kinds) > failed.sum() / 2:
        return 0
    # A word that survivors have too, such as a vendor or a way of running, makes a group.
    apart = not kinds & others and (len(others) < 2 or is_event)
    if headed or (apart and (damage or is_event)):
        return 2 + 2 * headed + damage + mentions(header, _MODE)
    repeated = len(kinds) <= failed.sum() / 2 and np.mean(names[failed] != "") > 0.8
    shown = survived.sum() >= _SURELY_BLANK or (bare and not any(map(_hints.is_duty, kinds)))
    aside = _hints.aside(header) or mentions(header, _DONE)
    return int(apart and repeated and shown and not aside)
