"""What kind of event each row of an outage log is."""

import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ..._cautions import GRAVE
from ..._words import listing
from .._arrays import Floats
from ..columns import _hints, _usual
from ..columns._gads_columns import event_code, holds_event_codes
from ..columns._unused import used_as
from ..columns._word_columns import (
    ask_words,
    interpreter,
    is_marked,
    meanings,
    share_given,
    vocabulary,
)
from ..table._cells import IS_ERROR, Mask, Texts, each, is_error
from ..table._header_text import key, mentions
from ..table._table import Table
from ._overlaps import KINDS

Meaning = Callable[[str], str | None]

_WORDS = vocabulary(
    {
        "forced": """forced, forced outage, fo, u1, u2, u3, sf, cm, em, bd, m2, a54, unplanned,
            unplanned outage, unscheduled, unscheduled outage, trip, tripped, unit trip, failure,
            fault, breakdown, corrective, corrective maintenance, emergency, start failure,
            startup failure, failed start, emergency maintenance, forced unavailability,
            malfunction report, storung, ausfall, ungeplant, storungsmeldung, forcada, falha,
            parada forcada, corretiva, nao programada, forzada, falla, fallo, averia, correctivo,
            correctiva, no programada, fortuite, fortuit, arret fortuit, panne, correctif,
            forced shutdown, unplanned shutdown, unscheduled shutdown, emergency shutdown,
            unplanned maintenance, unscheduled maintenance, guasto, storing, ongepland,
            brkdwn""",
        "maintenance": """maintenance, maintenance outage, mo, me, wartung, instandhaltung,
            manutencao, mantenimiento, entretien""",
        "planned": """planned, planned outage, po, pe, pm, a53, scheduled, scheduled outage,
            planned maintenance, scheduled maintenance, planned unavailability, preventive,
            preventative, preventive maintenance, overhaul, inspection, geplant, revision,
            programada, parada programada, planejada, preventiva, preventivo, programado,
            planificada, planifiee, planifie, programme, programmee, preventif,
            planned shutdown, scheduled shutdown, programmata, gepland""",
        "reserve": """reserve, reserve shutdown, rs, standby, not required, economic shutdown,
            bereitschaft, reserva""",
        "forced derating": """derating, derate, derated, forced derating, forced derate,
            unplanned derating, partial outage, d1, d2, d3""",
        "maintenance derating": "maintenance derating, maintenance derate, d4, dm",
        "planned derating": "planned derating, planned derate, pd, dp",
        "ignore": "nc, noncurtailing, in service, running",
    }
)
# Outside a GADS log, these codes could mean anything.
_GADS = _WORDS | vocabulary(
    {"extension": "se", "derating extension": "de", "inactive": "ir, mb, ru", "ignore": "pu, co"}
)
_FAILED_STARTS = {"sf", "startfailure", "startupfailure", "failedstart"}
_ALLOWED = (*KINDS, "derating", "ignore")
_ASKED = (*KINDS, "ignore")
_PLANNED = re.compile(
    r"(?i)(?<![\w-])(?<!not )(planned|scheduled|overhaul|annual|geplant\w*|programad.)\b"
)
_WORK_CODES = {"cm", "em", "pm", "bd"}  # of maintenance systems, which GADS does not mix with
_MOST_KINDS = 12  # with more words than this, a column gives causes or names


def kind_meaning(kinds: Mapping[str, str] | None, gads: bool = False) -> Meaning:
    """Return the function from a word to its kind: by `kinds` first, and then by custom."""
    usual = interpreter(_WORDS, kinds, _ALLOWED)
    return (lambda word: usual(word) or _GADS.get(event_code(word).lower())) if gads else usual


def kind_header(table: Table, kinds: Mapping[str, str] | None) -> str | None:
    """Choose the column whose words are best understood, whatever its header."""
    if "kind" in table.given:
        table.use("kind", given := table.find("kind", ()))
        return given
    named, units = table.matches("kind", _usual.KIND), table.named(_usual.UNIT)
    typed = [h for h in table.headers if mentions(h, _hints.KIND) and not mentions(h, _hints.UNIT)]
    named += [h for h in typed if holds_event_codes(table, h)]
    free = [h for h in table.unused() if h in named or not (h in units or mentions(h, "*priority"))]
    ranks = {h: _rank(table, h, kinds, h in named) for h in dict.fromkeys(named + free)}
    ranks = {header: rank for header, rank in ranks.items() if header in free and any(rank[:4])}
    header = max(ranks, key=lambda header: ranks[header], default=None)
    if _flag(table, "breakdown", _usual.BREAKDOWN):
        # The flag says which rows are failures, so words that are not all known can be spared.
        header = header if header and (ranks[header][0] or ranks[header][-1] == 1) else None
    elif header is None:
        plain = (h for h in named if h in free and key(h) not in ("status", "event"))
        header = next(plain, None)
    table.use("kind", header, "" if header in named else "its words are kinds of outage")
    return header


def share_mapped(table: Table, header: str, kinds: Mapping[str, str] | None) -> float:
    """Return the share of a column's cells that `kinds` maps to a kind of event."""
    events = {word: kind for word, kind in (kinds or {}).items() if kind not in ("ignore", "?")}
    return share_given(table, header, events)


def _rank(
    table: Table, header: str, kinds: Mapping[str, str] | None, named: bool
) -> tuple[bool, bool, bool, bool, bool, float]:
    found, meaning = table.profile(header), kind_meaning(kinds, holds_event_codes(table, header))
    known = {word: kind for word in found.distinct if (kind := meaning(word))}
    share = len(known) / max(len(found.distinct), 1)
    mapped = share_mapped(table, header, kinds) > (0 if named or found.holds == "words" else 0.5)
    # Alone, 'ME' may be Maine and U1 a unit; 'Running' and 'Standby' may be what went before.
    spelt, meant = [kind for word, kind in known.items() if len(word) > 2], set(known.values())
    codes = {key(word) for word in known}
    coded = len(meant) > 1 and any(kind.startswith("forced") for kind in meant)
    coded &= codes.isdisjoint(_WORK_CODES) or codes <= _WORK_CODES
    outages = bool(meant - {"reserve", "ignore"})
    mostly = share > 0.5 and (named or (outages and bool(spelt or coded)))
    telling = any(kind not in ("forced", "ignore") for kind in spelt)
    telling &= (found.holds == "words" or share > 0.2) and (outages or share < 1)
    varied = mostly and len(meant) > 1
    return mapped, varied, mostly, telling or (named and share > 0), named, share


def read_kinds(
    table: Table, header: str | None, kinds: Mapping[str, str] | None, gads: bool
) -> Texts:
    """Return the kind of each row: one of KINDS, 'ignore', or in a GADS log an extension."""
    flag = _flag(table, "breakdown", _usual.BREAKDOWN)
    meaning, planned = kind_meaning(kinds, gads), _flag(table, "planned", ["planned", "scheduled"])
    if key(header or "") == "kind":  # under another header, 'Inactive' may be a message's status
        meaning = kind_meaning({"inactive": "inactive", **(kinds or {})}, gads)
    one_word = header and len(table.profile(header).distinct) == 1 and "kind" not in table.given
    if header and not (one_word and planned and table.profile(planned).distinct[1:]):
        found = meanings(table, header, meaning, _ASKED, "kind")
        found[found == "derating"] = "forced derating"
        _compare_others(table, header, found, meaning, planned)
    elif planned:
        found = np.where(_is_set(table, "planned", planned), "planned", "forced").astype(object)
        table.note(f"Rows with {planned!r} set are planned outages, and the others forced.")
    elif not flag and (forced := _flag(table, "breakdown", _usual.FORCED)):
        found = np.where(_is_set(table, "breakdown", forced), "forced", "planned").astype(object)
        table.note(f"Rows with {forced!r} set are forced outages, and the others planned.")
    else:
        found = np.full(len(table), "forced", dtype=object)
        which = f"with {flag!r} set" if flag else "(there is no kind column)"
        table.note(f"Every row {which} is taken as a forced outage.")
    statuses = kinds and used_as(table, "status") and set(kinds.values()) == {"ignore"}
    if kinds and not (header or "kind" in table.given or statuses):
        table.ask_column("kind", f"No column has the words of kinds, {listing(map(repr, kinds))}.")
    if flag:
        unset = ~_is_set(table, "breakdown", flag) & (found == "forced")
        table.skip(unset, "no breakdown flag")
        return found[~unset]
    return found


def doubt_all_forced(table: Table, hours: Floats, blind: bool) -> None:
    """Where every row is taken as forced, ask about a column that could say otherwise."""
    if used_as(table, "kind", "breakdown", "planned") or "kind" in table.given:
        return
    suspects = []
    for header in table.unused():
        found = table.profile(header)
        few = found.holds == "flags" or 1 < len(found.distinct) <= _MOST_KINDS
        few &= _hints.makes_groups(table, header)
        headed = mentions(header, _hints.KIND) and not mentions(header, f"{_hints.UNIT} fuel")
        other = _hints.aside(header) or mentions(header, f"{_hints.UNIT} {_hints.SITE} *status")
        long = few and _hints.lengths_differ(table.text(header), hours)
        other |= few and not long and _hints.follows_unit(table, header)
        coded = found.holds == "numbers" and (headed or blind or long) and not table.unit(header)
        wordy = found.holds in ("words", "flags") or coded
        if all(re.fullmatch("U[123]", word) for word in found.distinct):
            table.use("kind", header, "its words are kinds of outage")
        elif few and wordy and (headed or not other):
            filled = np.mean(table.text(header)[:2000] != "") > 0.9 or len(found.distinct) == 1
            suspects.append(
                (headed or _abbreviates(found.distinct), long and filled, filled, header)
            )
    for *signs, header in sorted(suspects, key=lambda signs: signs[:3], reverse=True)[:1]:
        sure, others = blind or any(signs[:2]), [repr(s[-1]) for s in suspects if s[-1] != header]
        lead = f"Column {header!r} may tell forced outages from others"
        lead += f" (or else {listing(others)})." if others else "."
        if sure:
            table.use("kind?", header, "its words need a meaning")
            ask_words(table, lead, table.text(header), _ASKED, "kind")
            return
        table.caution("kind", f"Check the kinds. {lead} If so, map its words in kinds.")
    _doubt_planned_work(table)


def _abbreviates(words: list[str]) -> bool:
    """Tell whether most words begin as usual kinds do, as CORR and PREV."""
    begun = [
        len(word) > 3 and any(known.startswith(key(word)) for known in _WORDS) for word in words
    ]
    return 2 * sum(begun) > len(words)


def _doubt_planned_work(table: Table) -> None:
    """Point to hours or words of planned work among rows that are all taken as forced."""
    for header in table.headers:
        other = mentions(header, "planned scheduled reserve standby") and table.unit(header) == "h"
        if other and header in table.unused():
            doubt = f"Check column {header!r}: every row is forced, although it gives other hours."
            table.caution("kind", f"{doubt} Add a column 'kind'.", GRAVE)
            return
        if rows := [i for i, text in enumerate(table.text(header)[:2000]) if _PLANNED.search(text)]:
            table.caution(
                "kind",
                f"Check {table.ledger.named(table.rows[rows])}: counted as forced, although "
                f"{header!r} speaks of planned work. Add a column 'kind'.",
                GRAVE,
            )
            return


def _compare_others(
    table: Table, header: str, found: Texts, meaning: Meaning, planned: str | None
) -> None:
    """Point to a second column of kinds, or a flag for planned work, that disagrees."""
    for other in (h for h in table.unused() if h not in table.named(_usual.UNIT)):
        words = table.profile(other).distinct if table.profile(other).holds == "words" else []
        if other == planned:
            said = np.where(is_marked(table, other), "planned", "forced")
            remedy = "columns={'kind': None}"
        elif words and all(meaning(word) not in (None, "ignore") for word in words):
            said = each(table.text(other), lambda word: meaning(word) or "")
            remedy = f"columns={{'kind': {other!r}}}"
        else:
            continue
        off = (said != "") & np.isin(found, KINDS[:3]) & ((said == "forced") != (found == "forced"))
        if {"forced"} < set(said) - {""} and off.mean() > 0.1:
            table.caution(
                "kind",
                f"Check {table.ledger.named(table.rows[off])}: {other!r} disagrees with "
                f"{header!r} on what is forced. To use it, set {remedy}.",
                GRAVE,
            )


def failed_starts(table: Table, header: str | None) -> Mask:
    """Tell which rows say that a start failed."""
    if header is None:
        return np.zeros(len(table), dtype=bool)
    return each(table.text(header), lambda w: key(event_code(w) or w) in _FAILED_STARTS, bool)


def _flag(table: Table, role: str, names: Iterable[str]) -> str | None:
    for header in table.matches(role, names):
        if role in table.given or table.profile(header).holds in ("flags", "nothing"):
            return header
    return None


def _is_set(table: Table, role: str, header: str) -> Mask:
    table.use(role, header)
    table.flag(is_error(table.text(header)), header, IS_ERROR)
    return is_marked(table, header)
