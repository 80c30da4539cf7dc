"""Which column of a table of lives says how each part failed."""

import numpy as np

from ..._words import listing
from ..table._cells import Mask
from ..table._header_text import mentions
from ..table._table import Table
from . import _hints, _usual
from ._event_column import is_plain_event
from ._word_columns import labels

_HOW = "*cause *causa *ursache *mechanism *mecanism *ausfallart *fehlerart *schadensbild damage"
_MODE = "mode modes modo modus"
_SURELY_BLANK = 3  # suspensions, below which their empty cells show nothing


def names_modes(table: Table, header: str | None) -> bool:
    """Tell whether a header speaks of how parts fail, and not of which parts they are."""
    if header is None or "mode" in table.given:
        return header in table.matches("mode", ())
    of_failure = mentions(header, _hints.FAILED) and mentions(header, f"{_MODE} type code kind")
    return of_failure or mentions(header, _HOW) or header in table.named(["failuremode"])


def mode_header(table: Table, failed: Mask, survived: Mask) -> str | None:
    """Find the column whose words sort the failures, and the failures alone, into kinds."""
    if "mode" in table.given:
        table.use("mode", header := table.find("mode", ()))
        return header
    events = [h for h, (role, _) in table.account.roles.items() if role == "event"]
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
    table.use("mode", header, "" if names_modes(table, header) else "its words sort the failures")
    return header


def _signs(table: Table, header: str, failed: Mask, survived: Mask, *, is_event: bool) -> int:
    """Weigh the evidence that a column holds failure modes; 0 rules it out."""
    holds, bare = table.profile(header).holds, header in table.named(_MODE.split())
    headed = names_modes(table, header)
    if holds not in ("words", "names") and not (holds == "numbers" and (headed or bare)):
        return 0
    if _hints.names_machines(table, header) or header in table.named(_usual.UNIT):
        return 0
    names = labels(table.trial(), header)
    kinds, others = set(names[failed]) - {""}, set(names[survived]) - {""}
    if len(kinds) < 2 or (is_event and any(map(is_plain_event, kinds))):
        return 0
    damage = 2 * sum(map(_hints.is_damage, kinds)) >= len(kinds)
    if holds == "numbers" and len(kinds) > failed.sum() / 2:
        return 0
    # A word that survivors have too, such as a vendor or a way of running, makes a group.
    apart = not kinds & others and (len(others) < 2 or is_event)
    if headed or (apart and (damage or is_event)):
        return 1 + 2 * headed + damage + mentions(header, _MODE)
    repeated = len(kinds) <= failed.sum() / 2 and np.mean(names[failed] != "") > 0.8
    shown = survived.sum() >= _SURELY_BLANK or (bare and not survived.any())
    return int(apart and repeated and shown and not _hints.aside(header))
