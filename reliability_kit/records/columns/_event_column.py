"""Which column tells failures from suspensions, and what each row is."""

import re
from collections.abc import Mapping

import numpy as np

from ..._cautions import GRAVE
from ..._words import listing, plural
from ..table._cells import Texts, each
from ..table._header_text import key, mentions
from ..table._origins import FILE
from ..table._table import Table
from . import _hints, _usual
from ._age_columns import is_ordinal
from ._word_columns import ask_words, interpreter, meanings, share_given, vocabulary

FAILURE, SUSPENSION, BEFORE, OPENING = "failure", "suspension", "failed before", "start"

_WORDS = vocabulary(
    {
        FAILURE: """f, failure, failures, failed, fail, fault, broken, trip, forced, exact,
            complete, uncensored, corrective, cm, repair, ausfall, ausgefallen, falha, falhou,
            falla, fallo, panne, defaillance""",
        SUSPENSION: """s, c, suspension, suspensions, suspended, susp, censored, right censored, rc,
            running, still running, in service, working, operating, survived, ok, alive, not failed,
            no failure, end, e, end of observation, end of test, preventive, pm, planned, zensiert,
            in betrieb, suspensao, suspenso, censurado, censura, censure, suspendu, right, still in,
            still fitted, still installed, in place""",
        BEFORE: "left, left censored, lc",
        OPENING: "start, begin, entry, start of observation",
        "yes": "1, yes, y, true, x, ja, sim, si, oui, wahr",
        "no": "0, no, n, false, nein, nao, non, falsch",
    }
)
_ALLOWED = (FAILURE, SUSPENSION, BEFORE, OPENING, "ignore")
_INVERTED = re.compile("censor|censur|suspen|zensiert|running|inservice|surviv|alive")
_SURE = re.compile("status|state|failed|censor|suspen")
_OUTCOME = "why *reason *remov *outcome *result *condition *grund *motiv"
_NEGATED = re.compile(r"(?i)(?<![a-z])(un|(not|non|nicht|nao|no)[\W_]+)(?=[a-z])")
_CODE = r"\b(\w+(?=\s*=)|\d)\s*[-–=:]\s*"
_LEGEND = re.compile(rf"{_CODE}([^\W\d_][^=,;/()\[\]]*?)(?=\s*(?:[,;/)\]]|$)|\s+{_CODE})")
_OPPOSITE = {FAILURE: SUSPENSION, SUSPENSION: FAILURE}
_SIDES = {"left", "right"}
_STILL_RUNS = re.compile(r"(?i)\b(still (in|running|fitted)|not failed|no failure|suspen|censor)")
_MARKED = re.compile(r"(?:>\s*(\d.*))|(?:(.*\d)\s*[+*])")
_MOST_OUTCOMES = 8


def event_header(table: Table, kinds: Mapping[str, str] | None = None) -> str | None:
    """Find the column that tells failures from suspensions."""
    if "event" in table.given:
        return table.find("event", ())
    meaning, named = interpreter(_WORDS, kinds, _ALLOWED), table.matches("event", _usual.EVENT)
    free = [h for h in table.headers if table.account.roles.get(h, ("event",))[0] == "event"]
    for header in (h for h in dict.fromkeys((*named, *free)) if h in free):
        if not _holds_marks(table, header):
            continue
        words = set(table.text(header)) - {""}
        found = [meaning(word) for word in words if header in named or word[0].isalpha()]
        sure = _SURE.search(key(header))
        understood = 2 * sum(map(bool, found)) >= max(len(found), 1) or bool(found and sure)
        understood = understood or _lists_damage({word: meaning(word) for word in words})
        if header in named and (sure or not is_ordinal(table, header)) and understood:
            return header
        # Under an unusual header, F and S or a word such as "censored" still show what it is.
        spelt = {meaning(word) for word in words if len(word) > 4 and word[0].isalpha()}
        lettered = {FAILURE, SUSPENSION} <= set(found) <= set(_ALLOWED)
        phases = OPENING in found and FAILURE not in found  # as at start, or while running
        evident = lettered or (SUSPENSION in spelt and not phases) or set(found) == {FAILURE}
        explained = FAILURE in map(meaning, _legend(header).values())
        if (evident and not _holds_sides(table, header, found)) or explained:
            return header
        if share_given(table, header, kinds) > 0.5:
            return header
    return None


def marks_suspensions(table: Table) -> bool:
    """Tell whether a column has a word for a suspension that no log of outages or states has."""
    header = event_header(table)
    words = set(map(key, table.profile(header).distinct)) if header else set()
    failed = any(_WORDS.get(word) == FAILURE for word in words)
    return failed and any(re.fullmatch("s|e|(suspen|censor|censur|zensiert).*", w) for w in words)


def names_survivors(header: str) -> bool:
    """Tell whether a header speaks of the parts that have not failed."""
    bare = re.split(r"[(\[]|\w+\s*=", header)[0] or header
    if _WORDS.get(key(bare)) in _OPPOSITE:
        return _WORDS[key(bare)] == SUSPENSION
    return bool(_INVERTED.search(key(bare)) and not _NEGATED.search(bare))


def is_plain_event(word: str) -> bool:
    """Tell whether a word says only that a part failed or did not, and not how."""
    return interpreter(_WORDS, None, _ALLOWED)(word) is not None


def describes_failures(table: Table, header: str) -> bool:
    """Tell whether a column says what failed or how, and so not whether or on which machine."""
    named = _hints.names_machines(table, header)
    return not named and (mentions(header, _hints.FAILED) or _hints.speaks_of_plant(table, header))


def _lists_damage(meant: Mapping[str, str | None]) -> bool:
    """Tell whether a column has kinds of damage where it might have had a word for failure."""
    damage = [word for word, kind in meant.items() if not kind and _hints.is_damage(word)]
    return len(damage) > 1 and set(meant.values()) == {None, SUSPENSION}


def _holds_marks(table: Table, header: str) -> bool:
    found = table.profile(header)
    if found.holds != "numbers":
        return found.holds not in ("dates", "text")
    # Under 'Failed' or 'Survived', numbers beyond a flag's count the parts.
    counted = header in table.named([*_usual.FAILURES, "survived", *_usual.SUSPENSIONS])
    return len(found.distinct) <= (2 if counted else 9)


def _holds_sides(table: Table, header: str, found: list[str | None]) -> bool:
    """Tell whether Left and Right are places on a machine, and no kinds of censoring."""
    if mentions(header, "side position hand"):
        return True
    if _SIDES.isdisjoint(map(key, table.profile(header).distinct)) or FAILURE in found:
        return False
    # Parts found failed or sound were inspected in batches, so ages repeat or have counts.
    ages = [h for h in table.headers if table.profile(h).holds == "numbers"]
    batched = table.named(_usual.COUNT) or any(_hints.repeats(table, h) for h in ages)
    bounded = table.named(_usual.LOWER) and table.named(_usual.UPPER)
    return bool(bounded) or None in found or any(map(_all_failed, ages)) or not batched


def _all_failed(times: str) -> bool:
    return mentions(times, "*failure ttf tbf *falha *falla *panne *ausfall")


def _legend(header: str) -> dict[str, str]:
    """Return the codes that a header explains, as 'Status (1=failed, 0=censored)' does."""
    return {code.casefold(): word for code, word, _ in _LEGEND.findall(header)}


def read_events(
    table: Table,
    times: str,
    kinds: Mapping[str, str] | None,
    *,
    blind: bool = False,
    repairs: bool = False,
) -> Texts:
    """Return what each row is: a failure, unless a column or a mark such as 120+ says otherwise.

    `blind` says that no header showed which column holds the times, and `repairs` that they are
    repair times, which are seldom cut short.
    """
    header = event_header(table, kinds)
    found = np.full(len(table), FAILURE, dtype=object)
    if header is not None:
        why = "" if header in table.named(_usual.EVENT) else "its words tell failures from others"
        table.use("event", header, why)
        found = meanings(table, header, _meaning(table, header, kinds).get, _ALLOWED, "event")
        _compare_others(table, header, found)
        table.skip(found == "ignore", "of a kind to ignore")
        found = found[found != "ignore"]
    elif kinds and "event" not in table.given:
        table.ask_column("event", f"No column has the words of kinds, {listing(map(repr, kinds))}.")
    marks = each(table.text(times), _MARKED.fullmatch)
    if (marked := marks != None).any():  # noqa: E711
        bare = [m[1] or m[2] if m else t for m, t in zip(marks, table.text(times), strict=True)]
        starred = any(text.endswith("*") for text in table.text(times)[marked])
        table.put(times, np.where(marked, np.array(bare, dtype=object), table.cells(times)))
        said = f"Taken as suspensions: {plural(marked.sum(), 'time')} marked"
        if starred:
            table.caution("event", f"{said} *. Check that the star means so.")
        else:
            table.note(f"{said} + or >.")
    elif header is None:
        doubt_all_failed(table, times, blind=blind, ask=not repairs)
        table.note("No column marks suspensions, so every row is a failure.")
    return np.where(marked, SUSPENSION, found).astype(object)


def _compare_others(table: Table, header: str, found: Texts) -> None:
    """Ask about a second status in the same words that disagrees; point to one in other words."""
    for other in table.named(_usual.EVENT) if "event" not in table.given else ():
        if other not in table.unused() or table.profile(other).holds not in ("words", "flags"):
            continue
        meant = _meaning(table.trial(), other, None)
        said = each(table.text(other), meant.get)
        off = (said != found) & np.isin(found, list(_OPPOSITE)) & (table.text(other) != "")
        if set(meant.values()) != set(_OPPOSITE) or not off.any():
            continue
        rows = table.ledger.named(table.rows[off])
        doubt = f"{header!r} and {other!r} disagree on what failed, in {rows}."
        if set(meant) <= set(table.text(header)) and table.profile(other).holds == "words":
            table.ask_column("event", doubt)
        else:
            table.caution(
                "event", f"{doubt} To use the second, set columns={{'event': {other!r}}}."
            )


def doubt_all_failed(table: Table, times: str, *, blind: bool = False, ask: bool = True) -> None:
    """Ask about, or point to, an unused column that may mark suspensions."""
    spoken_for = table.named([*_usual.COUNT, *_usual.UNIT, *_usual.ORDINAL, FILE])
    for header in table.unused() if "event" not in table.given else ():
        if header in spoken_for or _hints.names_machines(table, header):
            continue
        found, words = table.profile(header), set(table.text(header)[:2000])
        if all(map(_hints.is_damage, words)) or all(map(_hints.is_duty, words)):
            continue
        few = 1 < len(words) <= _MOST_OUTCOMES and _hints.repeats(table, header)
        lead, headed = f"Column {header!r} may mark suspensions.", mentions(header, _OUTCOME)
        remedy = None
        if few and found.holds == "flags" and not is_ordinal(table, header):
            remedy = (
                f"If 1, X or yes there is a failure, set columns={{'event': {header!r}}}; if it is "
                "a suspension, also say so in kinds; if it is something else, set "
                "columns={'event': None}."
            )
            if ask:
                flags = [h for h in table.unused() if table.profile(h).holds == "flags"]
                rest = listing((repr(h) for h in flags if h != header), 12)
                others = rest and f" Other such columns are {rest}."
                table.ask(f"{lead} {remedy}{others}", columns={"event": "?"})
                return
        elif "" in words and _names_modes(table, header):
            remedy = f"If a part with none has not failed, set columns={{'event': {header!r}}}."
        elif few and _may_be_outcomes(table, header, times):
            if ask and not _all_failed(times) and (headed or blind) and not _hints.aside(header):
                table.use("event?", header, "its words need a meaning")
                ask_words(table, lead, table.text(header), _ALLOWED, "event")
                return
            remedy = "If so, map its words in kinds."
        elif any(map(_STILL_RUNS.search, found.distinct)):
            remedy = "If so, add a column with F or S for each row."
        if remedy:
            table.caution("event", f"Check the rows. {lead} {remedy}", GRAVE)


def _names_modes(table: Table, header: str) -> bool:
    worded = table.profile(header).holds in ("words", "names")
    return worded and mentions(header, f"{_hints.FAILED} mode *cause *causa *ursache")


def _may_be_outcomes(table: Table, header: str, times: str) -> bool:
    if header in table.named(_usual.SUBSYSTEM) or mentions(header, _hints.FAILED):
        return False
    if mentions(header, f"{_OUTCOME} *disposit"):
        return not (_all_failed(times) and _hints.speaks_of_plant(table, header))
    if table.profile(header).holds != "words" or _hints.speaks_of_plant(table, header):
        return False
    # Remarks that keep to two forms are a status.
    terse = mentions(header, _hints.REMARKS) and len(set(table.text(header))) == 2
    telling = terse or mentions(header, _hints.KIND) or not _hints.aside(header)
    return telling and not _all_failed(times)


def _meaning(table: Table, header: str, kinds: Mapping[str, str] | None) -> dict[str, str | None]:
    usual, legend = interpreter(_WORDS, None, _ALLOWED), _legend(header)
    words = set(table.text(header))
    plain = {word: usual(word) if word[:1] != "-" else None for word in words}
    if {"s", "n"} <= set(map(key, words)) and FAILURE not in plain.values():
        plain |= {word: "yes" for word in words if key(word) == "s"}  # sí, sim
    if words == {"1", "2"}:
        plain["1"] = None  # in R's survival data, 1 is a suspension and 2 a failure
    given = interpreter({}, kinds, _ALLOWED)
    stated = {w: usual(legend[w.casefold()]) for w in words if w.casefold() in legend}
    if unknown := [w for w, kind in stated.items() if not (kind or given(w))]:
        stated = {word: kind for word, kind in stated.items() if kind}
        if not stated and not kinds and all(plain[word] for word in unknown):
            text = f"Check the codes of {header!r}: the words in its header are unknown."
            table.caution("event", f"{text} If they are misread, map the codes in kinds.")
    stated |= {word: given(word) for word in words if given(word)}
    found = plain | stated
    usual_mode = header in table.named(["failure mode", "mode", "cause", "failure cause"])
    usual_mode |= header in table.named(filter(None, [table.given.get("mode")]))
    if _lists_damage(plain):
        found |= {word: FAILURE for word in words if not found[word] and _hints.is_damage(word)}
    if usual_mode or (_names_modes(table, header) and "" in words and not any(found.values())):
        found = {word: kind or (FAILURE if word else SUSPENSION) for word, kind in found.items()}
    if "" in found and found[""] is None:
        # In a column of ticks, no tick is a no.
        ticked = set(plain.values()) - {None} == {"yes"}
        found[""] = "no" if ticked else None if FAILURE in found.values() else FAILURE
    yes = SUSPENSION if names_survivors(header) else FAILURE
    # What is stated for one value of a flag settles the other.
    for word, kind in stated.items():
        if kind in _OPPOSITE and plain[word] in ("yes", "no"):
            yes = kind if plain[word] == "yes" else _OPPOSITE[kind]
    flags = {"yes": yes, "no": _OPPOSITE[yes]}
    return {word: flags.get(kind or "", kind) for word, kind in found.items()}


def has_unknown_words(table: Table, header: str) -> bool:
    """Tell whether a column of events has a word that needs a meaning."""
    return None in _meaning(table, header, None).values()
