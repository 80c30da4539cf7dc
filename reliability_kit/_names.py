"""Long names of units, causes and plants, shortened so that no two look the same."""

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import takewhile

_LONG, _IN_SENTENCE = 80, 52
_BRACKETS = re.compile(r"( \([^()]{1,60}\)){0,2}$")


def short_name(name: object) -> str:
    """Write a name for a sentence: whole if under 80 letters, else its two ends and its `tag`.

    Brackets at its end stay whole, as they may hold a figure.

    >>> short_name("Gas turbine " + "of the northern site " * 4 + "number 3 (12 h)")
    'Gas turbine of the northern…northern site number 3 #e3b9 (12 h)'
    """
    text = str(name)
    if not (mark := tag(text)):
        return text
    stem = _stem(text)
    return f"{_ends(stem, _IN_SENTENCE)} {mark}{text[len(stem) :]}"


def tag(name: str) -> str:
    """Return the mark that tables show after a very long name, and that its short forms keep.

    A sentence does not know the other names, which may differ only in the part that it drops.
    """
    if len(name) < _LONG or len(stem := _stem(name)) < _LONG:
        return ""
    return "#" + hashlib.sha256(stem.encode(errors="replace")).hexdigest()[:4]


def short_names(names: Iterable[object], most: int) -> dict[str, str]:
    """Map each name to a label about `most` letters wide that shows where it differs."""
    alike: defaultdict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys(map(str, names)):
        alike[_ends(name, most)].append(name)
    labels = {}
    for label, group in alike.items():
        shared = len([*takewhile(lambda at: len(set(at)) == 1, zip(*group, strict=False))])
        for name in group:
            shown = _around(name, shared, most) if group[1:] else label
            labels[name] = " ".join(filter(None, [shown, tag(name)]))
    counts = Counter(labels.values())
    if twins := [name for name, label in labels.items() if counts[label] > 1 and label != name]:
        return labels | short_names(twins, most + 8)
    return labels


def width(text: str) -> int:
    """Count letters, and those of East Asian scripts twice."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def _stem(name: str) -> str:
    return _BRACKETS.sub("", name, count=1)


def _ends(name: str, most: int) -> str:
    """Drop the middle: a plant's name tends to open a unit's, and its number to end it."""
    if width(name) <= most:
        return name
    room = most * len(name) // width(name) - 1
    tail = _opening(name[::-1], room // 2)[::-1]
    return f"{_opening(name, room - len(tail))}…{tail}"


def _around(name: str, place: int, most: int) -> str:
    """Keep the opening, and the stretch from the word in which `place` lies."""
    if width(name) <= most:
        return name
    room = most * len(name) // width(name) - 2
    head = _opening(name, room // 3)
    room -= len(head)
    start = next((i for i in range(place, max(place - room // 2, 0), -1) if name[i - 1] in " _"), 0)
    start = start or place - len(_opening(name[:place][::-1], room // 2))
    end = start + room
    while name[end - 1 : end + 1].isdigit() and end < len(name):
        end += 1
    return f"{head}…{name[start:end].strip()}{'…' * (end < len(name))}"


def _opening(text: str, most: int) -> str:
    """Cut at a word's end if one is near, and never within a number: 12 must not read as 1."""
    if len(text) <= most:
        return text
    ends = [found.start() for found in re.finditer(r"[\s_]", text[: most + 1])]
    if ends and ends[-1] >= most / 2:
        return text[: ends[-1]].rstrip()
    kept = text[:most]
    return (re.sub(r"\d+$", "", kept) or kept) if text[most].isdigit() else kept
