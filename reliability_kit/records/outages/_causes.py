"""What each outage is put down to: a column of subsystems or causes, grouped by their words."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from itertools import combinations

import numpy as np
import pandas as pd

from ..._cautions import SLIGHT
from ..._errors import DataError
from ..._words import listing, plural
from ..columns import _hints, _usual
from ..columns._word_columns import coded, labels
from ..table._cells import Mask, Texts, each
from ..table._header_text import mentions
from ..table._table import Table
from ._cause_codes import NO_CODE, meaning_of
from ._overlaps import Ints

Causes = Mapping[str, Iterable[str] | str] | None

_OTHER = "other"
_CODES = 10_001  # four digits, and NO_CODE
_COMPARED = 60  # the commonest causes
_STEM = 4  # letters, which 'leak' and 'leaking' share


def cause_header(table: Table) -> str | None:
    """Find the column of subsystems or causes; free text that seldom repeats is none."""
    free = table.unused()
    named = table.matches("subsystem", _usual.SUBSYSTEM)
    if "subsystem" in table.given:
        free = named
    header, why = next((h for h in named if h in free), None), ""
    if header is None and "subsystem" not in table.given:
        wordy = [h for h in free if table.profile(h).holds in ("words", "names")]
        wordy = [h for h in wordy if _hints.repeats(table, h) and not mentions(h, _hints.REMARKS)]
        wordy = [h for h in wordy if not mentions(h, f"{_hints.UNIT} {_hints.SITE} fuel")]
        headed = [h for h in wordy if mentions(h, _hints.CAUSE)]
        telling = [h for h in wordy if _hints.speaks_of_plant(table, h)]
        header = next(iter([h for h in headed if h in telling] or headed or telling), None)
        why = "" if header in headed else "its words name parts or faults"
    table.use("subsystem", header, why)
    return header


def read_causes(table: Table, header: str | None, causes: Causes, failed: Mask) -> Texts:
    """Return each row's cause, or ''. `causes` puts a row in the first group whose words it has."""
    own = labels(table, header) if header else np.full(len(table), "", dtype=object)
    texts = [h for h in table.unused() if _is_prose(table, h)]
    if not causes:
        if header:
            _suggest_groups(table, own[failed])
        elif texts:
            table.note(f"To rank the causes in {texts[0]!r}, group them by their words in causes.")
        return own
    patterns = _patterns(causes)

    def group(text: str) -> str:
        plain = plain_words(text)
        return next((name for name, words in patterns.items() if words.search(plain)), "")

    found = each(own, group)
    for other in texts:
        table.use("cause", other, "it is searched for the words in causes")
        found = np.where(found == "", each(table.text(other), group), found)
    if absent := [repr(name) for name in patterns if name not in set(found)]:
        searched = listing(map(repr, filter(None, [header, *texts]))) or "no column of words"
        text = f"No row has the words that causes gives for {listing(absent)} (in {searched})."
        if len(absent) == len(patterns):
            table.ask(f"{text} Change them, or name the column: columns={{'subsystem': 'header'}}.")
        table.caution("idle option", text)
    table.note(
        f"causes groups {(found != '')[failed].sum():,} of {plural(failed.sum(), 'forced row')}."
    )
    keep = header is not None and _hints.repeats(table, header)
    return np.where(found != "", found, own if keep else _OTHER).astype(object)


def numbered_causes(rows: pd.DataFrame) -> tuple[Ints, pd.DataFrame]:
    """Number each row's cause, code and flag `outside`, and say what each number stands for.

    Rows with no cause come last, so that a named one wins a tie. The very last is for no row.
    """
    cause, names = coded(np.append(rows["cause"].to_numpy(object), ""))
    cause = np.where(cause == cause[-1], len(names), cause)
    code, outside = np.append(rows["code"], NO_CODE), np.append(rows["outside"], False)
    order = (cause * _CODES + code % _CODES) * 2 + ~outside
    _, first, numbers = np.unique(order, return_index=True, return_inverse=True)
    found = pd.DataFrame({"subsystem": pd.Index([*names, ""])[cause[first]]})
    if (code != NO_CODE).any():
        found[["system", "part"]] = [meaning_of(own) for own in code[first]]
    return numbers[:-1], found.assign(outside=outside[first])


def _is_prose(table: Table, header: str) -> bool:
    if table.profile(header).holds not in ("words", "names", "text"):
        return False
    headed = mentions(header, f"{_hints.CAUSE} {_hints.REMARKS}")
    return headed or table.profile(header).holds == "text" or _hints.speaks_of_plant(table, header)


def plain_words(text: str) -> str:
    """Return a text's words without case, accents or punctuation."""
    bare = (
        c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W_]+", "".join(bare)))


def word_pattern(words: Iterable[str]) -> re.Pattern[str]:
    """Match plain words where a word begins, so 'leak' finds 'leaking' and 'oil' no 'boiler'."""
    # Code 51 is not code 5110. Scripts with no spaces have no boundary to look for.
    ends = (re.escape(word) + r"(?!\d)" * word[-1].isdigit() for word in words)
    return re.compile(rf"(?<![a-zа-я\d])({'|'.join(ends)})")


def as_list(given: object) -> list[object]:
    """Return the items of an option that takes one or several."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _patterns(causes: Causes) -> dict[str, re.Pattern[str]]:
    form = "causes must map each group to its words, as {'fuel': ['gas', 'valve']}"
    if not isinstance(causes, Mapping):
        raise DataError(f"{form}, not {causes!r}.")
    patterns = {}
    for name, given in causes.items():
        words = [plain_words(str(word)) for word in as_list(given) if word is not None]
        if not (words and all(words)):
            raise DataError(f"{form}, but {name!r} has {given!r}.")
        patterns[str(name)] = word_pattern(words)
    return patterns


def _suggest_groups(table: Table, causes: Texts) -> None:
    names = [name for name in pd.Series(causes).value_counts().index[:_COMPARED] if name]
    groups: dict[str, list[str]] = {}
    for first, second in combinations(names, 2):
        if shared := _shared_words(plain_words(first), plain_words(second)):
            alike = groups.setdefault(shared, [])
            alike += [name for name in (first, second) if name not in alike]
    # Words that would take in a cause outside their group are no suggestion.
    groups = {
        words: alike
        for words, alike in groups.items()
        if all(name in alike for name in names if f" {words}" in f" {plain_words(name)}")
    }
    if chosen := dict(list(groups.items())[:5]):
        said = "; ".join(listing(map(repr, names), 3) for names in chosen.values())
        setting = {names[0]: [words] for words, names in chosen.items()}
        table.caution(
            "like causes",
            f"Some causes may be one, and are ranked apart: {said}. To join them, set "
            f"causes={setting}.",
            SLIGHT,
        )


def _shared_words(first: str, second: str) -> str:
    """Return the words that two near-identical causes share, or ''."""
    ours, theirs = first.split(), second.split()
    stems = [{word[:_STEM] for word in words} for words in (ours, theirs)]
    rest = [
        " ".join(w for w in words if w not in set(ours) & set(theirs)) for words in (ours, theirs)
    ]
    # HP and LP, 1 and 2, or a 'not' make another cause.
    if re.search(r"\d|\b(\w{1,2}|not|non|high|low)\b", " ".join(rest)):
        return ""
    spelt_alike = SequenceMatcher(None, rest[0], rest[1]).ratio() >= 0.6
    nested = (stems[0] <= stems[1] or stems[1] <= stems[0]) and min(map(len, stems)) > 1
    if not (nested or spelt_alike):
        return ""
    match = SequenceMatcher(None, first, second).find_longest_match()
    shared = first[match.a : match.a + match.size].strip()
    whole = (
        re.sub(r"(?<=\w) \w{1,3}$", "", shared) if not f"{first} ".count(f"{shared} ") else shared
    )
    return whole if len(whole) >= _STEM and f" {whole}" in f" {first}" else ""
