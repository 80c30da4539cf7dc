"""Rows of an outage log that stand for no outage: cancelled, revised, not begun, not stopping."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ..._words import listing
from ..columns import _hints, _usual
from ..columns._period_columns import Period
from ..columns._word_columns import is_marked, vocabulary
from ..table._cells import Mask, Texts, each
from ..table._conversion import rough_numbers
from ..table._date_fields import date_fields
from ..table._header_text import key, mentions, words
from ..table._table import Table
from ._kinds import kind_header, kind_meaning, share_mapped

_STATUSES = vocabulary(
    {
        "cancelled or deleted": """can, cancel, cancelled, canceled, dlfl, dlt, deleted, lovm,
            withdrawn, denied, dismissed, void, rejected, a09, a13, storniert, geloscht, cancelado,
            cancelada, anulado, anulada, annule, annulee""",
        "live": """active, approved, close, closed, comp, completed, inprg, open, teco, cnf, noco,
            finished, confirmed, complete, done, ended, implemented, in progress, ongoing, osno,
            nopr, mmab, mofn, miar, abgs, a05""",
        "work not started": "wappr, appr, wsch, wmatl, wpcond, draft, crtd, rel, erof",
    }
)
REVISED = "revised by a later row"
_CANCELLED, _WAITING = "cancelled or deleted", "work not started"
_MANY_COPIES = 10
_IDS = ("outage id", "mrid", "message id", "event id")
_OWN_STATUS = "*status outage event message doc order notification wo work ticket request umm"


def void_rows(table: Table, period: Period, kinds: Mapping[str, str] | None) -> Texts:
    """Return why each row stands for no outage, or ''."""
    reasons = np.full(len(table), "", dtype=object)
    if kinds and (kind := kind_header(table.trial(), kinds)):  # its words are not about statuses
        own = {text.casefold() for text in set(table.text(kind))}
        kinds = {word: meant for word, meant in kinds.items() if str(word).casefold() not in own}
    statuses = _status_headers(table, kinds, period.blind)
    dates = [when[0] for when in (period.start, period.end) if when]
    waiting = np.full(len(table), mentions(dates[0], _hints.ACTUAL))
    for header in statuses:
        found = each(table.text(header), partial(_statuses, kinds=kinds))
        _ask_about_copies(table, header, ~found.astype(bool), dates[0])
        reasons[[_CANCELLED in own for own in found]] = _CANCELLED
        waiting |= [_WAITING in own for own in found]
    for header in dates if waiting.any() else ():
        waiting[waiting] = date_fields(table.text(header)[waiting]).blank
    reasons[waiting & (reasons == "")] = _WAITING
    for header in (h for h in table.unused() if table.profile(h).holds == "flags"):
        marked = is_marked(table, header)
        if header in table.named(_usual.SUPERSEDED):
            table.use("revision", header)
            reasons[marked] = REVISED
        elif _STATUSES.get(key(header).removeprefix("is")) == _CANCELLED:
            table.use("status", header)
            reasons[marked] = _CANCELLED
        elif period.end and mentions(header, _hints.STOPPED) and "breakdown" not in table.given:
            if not marked.any():
                table.caution(
                    "kind", f"Check column {header!r}: no row has it set. It is not used."
                )
            else:
                table.use("stopped", header, "it says whether the work stopped the machine")
                reasons[~marked] = "the machine was not stopped"
        elif mentions(header, _hints.OWN_UNIT) and marked.any() and not marked.all():
            remedy = f"If it says that it stopped, set columns={{'breakdown': {header!r}}}."
            table.caution("kind", f"Check column {header!r}: it is not used. {remedy}")
    return reasons


def revised(table: Table, start: str) -> Mask:
    """Tell which rows are messages that a later one revises."""
    revision = table.find("revision", ["revision", "version"])
    if revision is None and "revision" not in table.given:
        revision = next((h for h in table.unused() if mentions(h, "*version *revision rev")), None)
    identity, none = table.find("id", _IDS), np.zeros(len(table), dtype=bool)
    if revision is None and "revision" not in table.given:
        revision = _doubt_versions(table, start)
    if revision is None or table.profile(revision).numeric < 0.8:
        return none
    numbers = pd.Series(rough_numbers(table, revision))
    if identity is None and "id" not in table.given and numbers.nunique() > 1:
        identity = _message_id(table, revision) or _numbered_in(table, revision, start)
        if identity is None and not table.named(_usual.SUPERSEDED):
            table.caution(
                "revision",
                f"Check column {revision!r}: every version counts. If a column tells which rows "
                "are one message, name it with columns={'id': 'header'}.",
            )
    if identity is None:
        return none
    table.use("id", identity, "no version occurs twice under it" * (not table.named(_IDS)))
    table.use("revision", revision)
    earlier = numbers < numbers.groupby(table.text(identity)).transform("max")
    return np.asarray(earlier.to_numpy() & (table.text(identity) != ""))


def _message_id(table: Table, revision: str) -> str | None:
    """Find the code of a message: within one unit, and with each of its versions once."""
    hinted = [h for h in table.headers if mentions(h, _hints.UNIT)]
    units = table.named(_usual.UNIT) + [h for h in hinted if table.profile(h).holds != "numbers"]
    for header in table.unused():
        coded = mentions(header, "id *ident code no number *mrid *message *instance umm")
        if header not in (revision, *units) and coded and len(table.profile(header).distinct) > 1:
            ids = pd.Series(table.text(header))
            one_unit = all(
                pd.Series(table.text(h)).groupby(ids).nunique().max() == 1 for h in units
            )
            if one_unit and (ids + "\0" + table.text(revision)).duplicated().mean() < 0.1:
                return header
    return None


def _doubt_versions(table: Table, start: str) -> str | None:
    """Point to numbers that may be versions, and ask where they could pass for the unit."""
    units = table.named(_usual.UNIT)
    for header in (h for h in table.unused() if h not in units):
        if code := _numbered_in(table, header, start):
            doubt = (
                f"{header!r} numbers the rows of each {code!r}, which begin together. If they are "
                f"versions of one message, set columns={{'revision': {header!r}}}; if every row "
                "counts, set columns={'revision': None}."
            )
            if not units:
                table.ask(doubt, columns={"revision": "?"})
                return header
            table.caution("revision", doubt)
    return None


def _numbered_in(table: Table, revision: str, start: str) -> str | None:
    """Find a code whose rows begin together and are numbered 1, 2, ... in `revision`."""
    if not {"1", "2"} <= set(table.profile(revision).distinct) <= set(map(str, range(1, 30))):
        return None
    rows = pd.DataFrame({"number": rough_numbers(table, revision), "start": table.text(start)})
    later = rows["number"] > 1
    if rows["start"].duplicated(keep=False)[later].mean() <= 0.5:
        return None
    for header in (h for h in table.unused() if table.profile(h).holds not in ("dates", "text")):
        by_code = rows.groupby(table.text(header))
        together = by_code["start"].transform("nunique")[later] == 1
        if (by_code["number"].rank() == rows["number"]).all() and together.mean() > 0.5:
            return header
    return None


def _status_headers(table: Table, kinds: Mapping[str, str] | None, blind: bool) -> list[str]:
    """Return the columns of the rows' own status, and doubt what may mean 'cancelled'."""
    named, found = table.matches("status", _usual.STATUS), []
    free = table.unused() if "status" not in table.given else named
    free = [h for h in free if h in named or h not in table.named([*_usual.KIND, *_usual.UNIT])]
    for header in (h for h in free if h in named or table.profile(h).holds == "words"):
        meant = {text: _statuses(text, kinds) for text in set(table.text(header)) - {""}}
        unknown = sorted(text for text, own in meant.items() if not own)
        if header in named:
            if len(unknown) < len(meant):
                found.append(header)
            _doubt_words(table, header, unknown if len(meant) > 1 else [], kinds)
            continue
        cancelled = [text for text in meant if _CANCELLED in meant[text] and _is_one_status(text)]
        # 'Permit' and 'RCA status' are about something else, and alone CAN may be Canada.
        others = [word for word in words(header) if not mentions(word, _OWN_STATUS)]
        own = not unknown and (blind or not others)
        if cancelled and (
            (own and set(meant) != {"CAN"}) or any(_ignored(t, kinds) for t in meant)
        ):
            found.append(header)
        elif cancelled and len(meant) > 1:
            _doubt_words(table, header, cancelled, kinds)
            table.use("status?", header, "it may cancel rows, but is not used")
    # A column that the user's words mark as the kind is no status.
    found = [h for h in found if not share_mapped(table, h, kinds)]
    for header in found:
        table.use("status", header, "" if header in named else "its words are statuses")
    return found


def _ask_about_copies(table: Table, header: str, unknown: Mask, start: str) -> None:
    """Rows of an unknown status that begin when others do may be their earlier versions."""
    unknown = unknown & (table.text(header) != "")
    starts = pd.Series(table.text(start))
    if unknown.sum() >= _MANY_COPIES and starts[unknown].isin(set(starts[~unknown])).mean() > 0.5:
        found = sorted(set(table.text(header)[unknown]))
        table.ask(
            f"Most rows with {listing(map(repr, found))} in {header!r} begin when another row "
            "does. If they are earlier versions, map those words to 'ignore' in kinds; if all "
            "rows count, set columns={'status': None}.",
            kinds=dict.fromkeys(found, "?"),
        )


def _doubt_words(
    table: Table, header: str, texts: list[str], kinds: Mapping[str, str] | None
) -> None:
    if odd := [repr(word) for word in texts if kind_meaning(kinds)(word) is None]:
        table.caution(
            "status",
            f"Rows with {listing(odd, 4)} in {header!r} count as outages. If some never took "
            "place, map those words to 'ignore' in kinds.",
        )


def _is_one_status(text: str) -> bool:
    """SAP lists several codes in a cell; but in 'CAN TEMP HIGH' there is no status."""
    return " " not in text or bool({"dlfl", "lovm"} & set(map(key, text.split())))


def _ignored(text: str, kinds: Mapping[str, str] | None) -> bool:
    return any(
        str(w).casefold() == text.casefold() and k == "ignore" for w, k in (kinds or {}).items()
    )


def _statuses(text: str, kinds: Mapping[str, str] | None) -> set[str]:
    codes = (word for word in text.split() if word != "can")
    found = {_STATUSES.get(key(word)) for word in (text, *codes)}
    return {_CANCELLED} if _ignored(text, kinds) else set(filter(None, found))
