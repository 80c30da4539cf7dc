"""Which columns of a table of duty give the month, the hours, the starts and the other counters."""

import re

import numpy as np
import pandas as pd

from ..._words import listing
from ..table._cells import each
from ..table._header_text import key, mentions, parted_words
from ..table._table import Table
from ._calendar_column import YEAR_NUMBER, period_named
from ._date_columns import holds_dates, holds_numbers

COUNTS = ("starts", "attempts", "failed_starts", "trips", "failures")
COUNTERS = ("hours", *COUNTS)

HOURS = "*hours *stunden *laufzeit hour hrs hr h sh fh horas heures ore uren runtime"
STARTS = "*starts *startups partidas arranques demarrages avviamenti anfahrten *startzahl"
TRIPS = "*trips trip *schnellschl disparos desarmes declenchements"
MONTH = "month *monat mes mois mese maand period periodo periode quarter quartal trimestre"
_ATTEMPTS = (
    "*attempt *versuch *tentativ *attstart intentos tried requested requests demanded demands"
)
_FAILED = "*fail *fehl *falh *fall *abort *echou *echec unsuccessful false missed rates"
_FAILURES = "failures *ausfalle *storungen falhas fallas averias pannes guasti"
_SUCCEEDED = "actual *success *erfolg *exitos *reussi fired sucesso"
_NO_AMOUNT = (
    "per avg average mean rate ratio reliability cost factored equivalent eoh since restarts"
)
# Words that leave a counter whole. Any other may make it a part, as 'peak' and 'cold' do.
_WHOLE = (
    f"{HOURS} {STARTS} {TRIPS} {_SUCCEEDED} month *monat mes mois start ups up fired "
    "operating operation run running service online time *betrieb operacao operacion marcha "
    "marche fonctionnement funcionamiento funcionamento total gesamt totales all number no nr n "
    "num of de in the this per count counter meter reading *zahl numero nombre cumulative cum "
    "*kumul *acumul lifetime to date ytd monthly daily gt unit turbine engine min minutes pv value "
    "column"
)
_SEVERAL = "Parts may be named as a sum, 'A + B'; units need rows of their own."


def counter_headers(table: Table) -> dict[str, list[str]]:
    """Return the columns that add up to each of COUNTERS, as far as the table has them."""
    found = {role: _given(table, role) for role in COUNTERS if role in table.given}
    taken = {header for headers in found.values() for header in headers}
    numeric = [h for h in table.headers if h not in taken and _holds_amounts(table, h)]
    for role in COUNTERS:
        if role not in found:
            found[role] = _choose(table, role, [h for h in numeric if _role(table, h) == role])
    for role, headers in found.items():
        table.use(role, headers[0] if len(headers) == 1 else None)
    return {role: found[role] for role in COUNTERS if found[role]}


def names_counters(table: Table) -> bool:
    """Tell whether `columns` or the headers speak of counted starts."""
    roles = {_role(table, h) for h in table.headers if _holds_amounts(table, h)}
    named = {role for role, header in table.given.items() if header}
    return "hours" in named or not {"starts", "attempts"}.isdisjoint(roles | named)


def _holds_amounts(table: Table, header: str) -> bool:
    holds = table.profile(header).holds
    numeric = holds in ("numbers", "times") or (
        holds == "flags" and holds_numbers(table, header, 0)
    )
    return numeric and table.unit(header) not in ("%", "MW", "MWh")


def _given(table: Table, role: str) -> list[str]:
    table.account.consulted.add(role)
    name = table.given[role]
    parts = [name] if table.named([name]) else name.split("+")
    return [table.column(part) for part in parts] if name else []


def _role(table: Table, header: str) -> str | None:
    if mentions(re.sub(r"(?i)per.month", "", header), _NO_AMOUNT):
        return None
    starting = mentions(header, "*start *partida *arranque *demarrage")
    if mentions(header, _ATTEMPTS) or (starting and mentions(header, _FAILED)):
        return "failed_starts" if mentions(header, _FAILED) else "attempts"
    timed = table.unit(header) == "h" or mentions(header, "fired operating running run service")
    if mentions(header, HOURS) or (timed and mentions(header, "time")):
        return "hours"
    if mentions(header, STARTS) or (starting and mentions(header, "*count ups number *zahl")):
        return "starts"
    if mentions(header, TRIPS):
        return None if starting else "trips"
    return "failures" if mentions(header, _FAILURES) or key(header) == "forcedoutages" else None


def _choose(table: Table, role: str, rivals: list[str]) -> list[str]:
    """Take the column that counts the whole. Parts alone, such as hot and cold, are asked about."""
    main = role in ("hours", "starts")
    whole = [h for h in rivals if all(mentions(word, _WHOLE) for word in parted_words(h))]
    if not main and not whole:
        whole = rivals
    if role == "starts" and len(sure := [h for h in whole if mentions(h, _SUCCEEDED)]) == 1:
        failed = any(_role(table, h) == "failed_starts" for h in table.headers)
        if (others := [h for h in whole if h not in sure]) and not failed:
            remedy = f"set columns={{'attempts': {others[0]!r}}}"
            table.caution("attempts", f"If {others[0]!r} counts the attempts, {remedy}.")
        whole = sure
    if len(whole) != 1 and rivals:
        doubt = f"The {role} could be in {listing(map(repr, whole or rivals))}."
        table.ask_column(role, f"{doubt} {_SEVERAL}", optional=True)
    return (whole or rivals)[:1]


def period_headers(table: Table, taken: list[str]) -> list[str]:
    """Return the column of dates or months, or those of the month and the year; none if none."""
    year = table.find("year", ())
    if named := table.find("month", ()) or table.find("date", ()):
        free = [named]
    else:
        free = [h for h in table.headers if h not in taken and table.profile(h).holds != "nothing"]
    # A month's own name comes before a date on which it was reported, or the unit was built.
    ranked = sorted(
        free,
        key=lambda h: (
            not mentions(h, MONTH),
            -len(table.profile(h).distinct) * (table.profile(h).holds == "dates"),
        ),
    )
    for header in ranked:
        dated = header == free[0] or mentions(header, f"{MONTH} *dat")
        if _most(table, header, "") and not _all_years(table, header):
            return [header]
        if holds_dates(table, header, serials=dated and not _all_years(table, header)):
            return [header]
    year = year or next((h for h in table.headers if h not in taken and _all_years(table, h)), None)
    for header in (h for h in free if year and h != year):
        worded = table.profile(header).holds != "numbers" or mentions(header, MONTH) or named
        if worded and _most(table, header, " 2000"):
            return [header, str(year)]
    return [year] if year and not named else []


def periods(table: Table, headers: list[str]) -> list[pd.Period | None]:
    """Return each row's month, quarter or year; None where it names none."""
    texts = table.text(headers[0])
    if len(headers) > 1:
        years = pd.Series(table.text(headers[1])).replace("", None).ffill().fillna("")
        quarter = "Q" * mentions(headers[0], "quarter quartal trimestre")
        texts = each(texts, lambda text: re.sub(r"^(\d+)(\.0)?$", rf"{quarter}\1", text))
        texts = texts + " " + years.to_numpy(object)
    return list(each(texts, period_named))


def _all_years(table: Table, header: str) -> bool:
    texts = table.profile(header).texts
    return sum(bool(re.fullmatch(YEAR_NUMBER, text)) for text in texts) > 0.8 * len(texts)


def _most(table: Table, header: str, year: str) -> bool:
    texts = table.profile(header).texts[:40]
    return bool(
        np.mean([period_named(t.removesuffix(".0") + year) is not None for t in texts]) > 0.7
    )
