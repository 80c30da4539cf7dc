"""Columns of words: the names of units, and the words for kinds of event."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._errors import DataError, suggest
from ..._words import listing, plural
from ..table import _header_text
from ..table._account import UNKNOWN
from ..table._cells import NOTHING, Mask, Texts, each, is_error
from ..table._profile import is_no
from ..table._table import Table

Units = str | Iterable[str] | None

_FILLER = re.compile(r"(?i)\b(outage|unavailability|event|indispon\w+|arr[êe]t|parada)\b")
_MOST_WORDS = 25  # in a question
_MANY_ROWS = 100  # among which a word that occurs once is a slip, not a kind


def natural_order(name: str) -> tuple[str, str]:
    """Sort GT2 before GT10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name


def spelling_key(name: str) -> str:
    """Return what all spellings of one name share.

    >>> {spelling_key(name) for name in ("GT3", "gt 3", "GT-03")}, spelling_key("1-12")
    ({'gt3'}, '1 12')
    """
    runs = re.findall(r"\d+|[^\d\s_.#/-]+|[-_]$", unicodedata.normalize("NFKC", name).casefold())
    spaced = " ".join(run.lstrip("0") or "0" for run in runs)
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced) or name


def labels(table: Table, header: str) -> Texts:
    """Return a column of names, with one spelling for those that differ by case or spaces."""
    codes, found = pd.factorize(table.text(header))
    distinct = sorted(found)
    # A program that took 251 for a number writes it back as 251.0.
    floats = all(re.fullmatch(r"(\d+\.0)?", text) for text in distinct)
    errors = set(np.array(distinct, dtype=object)[is_error(np.array(distinct, dtype=object))])
    chosen: dict[str, str] = {}
    spelling = {}
    for text in distinct:
        name = unicodedata.normalize("NFC", text.removesuffix(".0") if floats else text)
        name = " ".join(name.replace("\u200b", "").split())
        name = re.sub(r'^="(.*)"$', r"\1", name)
        name = "" if (name.lower() in NOTHING and name != "NA") or text in errors else name
        spelling[text] = chosen.setdefault(name.casefold(), name)
    if len(chosen) < len(distinct) and any(old != new != "" for old, new in spelling.items()):
        table.note(f"In {header!r}, names that differ only by case or spaces are taken as one.")
    return each(found, spelling.get)[codes]


def is_marked(table: Table, header: str) -> Mask:
    """Tell which rows have a flag set. NULL or N/A says no more than an empty cell."""
    return ~each(table.text(header), lambda text: is_no(text) or text.lower() in NOTHING, bool)


def coded(names: Texts) -> tuple[NDArray[np.intp], list[str]]:
    """Return each name's position among the distinct names, and those in natural order."""
    codes, found = pd.factorize(names)
    distinct = sorted(found, key=natural_order)
    return pd.Index(distinct, dtype=object).get_indexer(found)[codes], distinct


def pick(what: str, name: object, known: Collection[str]) -> str:
    """Return the known name that the user means, whatever its case or spaces."""
    text = str(name)
    if text in known:
        return text
    for candidate in known:
        if spelling_key(candidate) == spelling_key(text):
            return candidate
    raise DataError(
        f"There is no {what} {text!r}; the file has {listing(known, 12) or 'none'}."
        f"{suggest(text, known)}"
    )


def for_each_unit(value: Any, units: Iterable[str], lacking: str) -> dict[str, Any]:
    """Spread one value over the units, or look each up in a mapping, in any spelling.

    `lacking` opens the error for units left without a value, as in 'capacity gives no MW'.
    """
    given = dict.fromkeys(units, value)
    if isinstance(value, Mapping):
        by_name = {spelling_key(str(name)): item for name, item in value.items()}
        given = {unit: by_name.get(spelling_key(unit)) for unit in given}
    if missing := [unit for unit, item in given.items() if item is None]:
        raise DataError(f"{lacking} for {listing(missing)}. Add it.")
    return given


def chosen_units(units: Units, known: Collection[str]) -> list[str]:
    """Return the known units that the option `units` asks for: all of them when it is None."""
    if units is None:
        return list(known)
    asked = [units] if isinstance(units, str | int | float) else list(units)
    if not asked:
        raise DataError("units is empty. Name at least one unit, or leave it out for all.")
    wanted = {pick("unit", name, known) for name in asked}
    return [name for name in known if name in wanted]


def vocabulary(words: Mapping[str, str]) -> dict[str, str]:
    """Turn {meaning: 'word, word'} into {word's key: meaning}."""
    return {
        _header_text.key(w): meaning for meaning, text in words.items() for w in text.split(",")
    }


def interpreter(
    usual: Mapping[str, str], kinds: Mapping[str, str] | None, allowed: Collection[str]
) -> Callable[[str], str | None]:
    """Return a function from a word to its meaning, by `kinds` first and then by custom."""
    if not isinstance(kinds, Mapping | None):
        raise DataError(f"kinds must map words to kinds, as {{'Z1': 'forced'}}, not {kinds!r}.")
    given = {word: kind for word, kind in (kinds or {}).items() if kind != UNKNOWN}
    own = {str(word).strip().casefold(): str(kind).lower() for word, kind in given.items()}

    def meaning(word: str) -> str | None:
        if (kind := own.get(word.casefold())) is not None:
            if kind not in allowed:
                raise DataError(
                    f"kinds maps {word!r} to {kind!r}, which is none of "
                    f"{listing(map(repr, allowed), 12)}.{suggest(kind, allowed)}"
                )
            return kind
        if not _header_text.key(word):
            return None
        plain = (word.removesuffix(".0"), _FILLER.sub("", word))
        if whole := next(filter(None, (usual.get(_header_text.key(w)) for w in plain)), None):
            return whole
        code, *rest = map(_header_text.key, re.split(r"\s[-–]\s|:|\s*\(", word))
        # A code says all; but 'Maintenance (forced)' says two things.
        others = {usual[part] for part in rest if part in usual and len(code) > 3}
        return usual.get(code) if others <= {usual.get(code)} else None

    return meaning


def share_given(table: Table, header: str, kinds: Mapping[str, str] | None) -> float:
    """Return the share of a column's cells that `kinds` speaks of."""
    own, texts = {str(word).strip().casefold() for word in kinds or ()}, table.profile(header).texts
    return sum(text.casefold() in own for text in texts) / max(len(texts), 1)


def ask_words(table: Table, lead: str, words: Texts, allowed: Collection[str], role: str) -> None:
    """Ask what some words mean, the commonest first. No meaning is guessed."""
    counts = pd.Series(words).value_counts()
    shown = [f"{word!r} ({plural(n, 'row')})" for word, n in counts.head(_MOST_WORDS).items()]
    more = [f"{len(counts) - _MOST_WORDS:,} more"] * (len(counts) > _MOST_WORDS)
    table.ask(
        f"{lead} Unknown words: {listing(shown + more, _MOST_WORDS + 1)}. In kinds, map each to "
        f"one of {', '.join(map(repr, allowed))}. If the {role} is in another column or in none, "
        f"set columns={{{role!r}: 'header'}} or columns={{{role!r}: None}}.",
        kinds=dict.fromkeys(sorted(counts.index[:_MOST_WORDS]), UNKNOWN),
    )


def meanings(
    table: Table,
    header: str,
    meaning: Callable[[str], str | None],
    allowed: Collection[str],
    role: str,
) -> Texts:
    """Return the meaning of each word in a column, and ask about those that are unknown."""
    texts = table.text(header)
    seen = {word: meaning(word) for word in sorted(pd.unique(texts))}
    if unknown := [word for word, kind in seen.items() if kind is None]:
        counts = pd.Series(texts).value_counts()
        rare = counts[[word for word in unknown if word]] <= (len(table) >= _MANY_ROWS)
        # Beside commoner words that need a meaning, a rare one is asked about with them.
        slips = set(rare.index) if rare.all() and len(rare) <= 0.05 * len(table) else set()
        slips |= {""} if counts.get("", 0) <= max(1, 0.1 * len(table)) and "" in unknown else set()
        odd = pd.Series(texts).isin(unknown).to_numpy()
        bad = pd.Series(texts).isin(slips).to_numpy() | (odd & is_error(texts))
        table.flag(bad, header, f"is no known {role}. Correct it, or give its meaning in kinds.")
        if (odd & ~bad).any():
            row, problem = int(np.argmax(odd & ~bad)), f"is no known {role}."
            if (word := texts[row].lower()) in allowed:  # as 'inactive', which may be a status
                problem = (
                    f"may not mean the {role} of that name under this header. If it does, set "
                    f"kinds={ {texts[row]: word} }."
                )
            first = table.error(row, header, problem)
            ask_words(table, str(first), texts[odd & ~bad], allowed, role)
    by_kind: dict[str, list[str]] = {}
    for word, kind in seen.items():
        if kind and word.lower() != kind:
            by_kind.setdefault(kind, []).append(repr(word) if word else "an empty cell")
    if by_kind:
        said = "; ".join(f"{kind} for {listing(words, 5)}" for kind, words in by_kind.items())
        table.note(f"Column {header!r} is read as {said}.")
    # The first meaning stands in for an unknown one, so that the other rows can be checked.
    return each(texts, lambda word: seen[word] or next(iter(allowed)))
