"""Notes that could change an answer, and the findings that they could change."""

from collections.abc import Iterable
from typing import Any, Self

#: Weights: routine; may overturn the findings that turn on its kind; may overturn any.
SLIGHT, MODERATE, GRAVE = 1, 2, 3


class Caution(str):
    """A note with a `kind` and a `weight`, so that no code need look for words in it.

    It is a string, and travels in `notes` with the others. `rows` is a table of the file's rows
    that it is about, or None. `units` are those that it is about; none stands for all.

    >>> [c.kind for c in cautions_in(["Read as UTF-8.", Caution("Row 3 is odd.", "odd row")])]
    ['odd row']
    """

    kind: str
    weight: int
    rows: Any
    units: frozenset[str]

    def __new__(
        cls,
        text: str,
        kind: str = "",
        weight: int = MODERATE,
        rows: Any = None,
        units: Iterable[str] = (),
    ) -> Self:
        caution = super().__new__(cls, text)
        caution.kind, caution.weight, caution.rows = kind, weight, rows
        caution.units = frozenset(units)
        return caution

    def __deepcopy__(self, memo: object) -> Self:
        return self  # pandas copies `attrs` at every step


class Finding(str):
    """A result in words, with the `kinds` of caution that could overturn it.

    If it is about some `units` alone, a caution about others does not. `brief` is what a first
    page says of it: the text itself unless given, and '' to leave it out.

    >>> doubts = [Caution("B is silent.", "silence", units="B"), Caution("Odd.", "odd row")]
    >>> [Finding("It wears.", ["silence"], unit).cautions(doubts) for unit in "AB"]
    [[], ['B is silent.']]
    """

    kinds: frozenset[str]
    units: frozenset[str]
    brief: str

    def __new__(
        cls,
        text: str,
        kinds: Iterable[str] = (),
        units: Iterable[str] = (),
        *,
        brief: str | None = None,
    ) -> Self:
        finding = super().__new__(cls, text)
        finding.brief = str(text) if brief is None else brief
        finding.kinds, finding.units = frozenset(kinds), frozenset(units)
        return finding

    def cautions(self, notes: Iterable[str]) -> list[str]:
        """Return those of `notes` that must stand beside it."""
        return [
            caution
            for caution in cautions_in(notes)
            if caution.weight > SLIGHT
            and caution.kind in self.kinds
            and (not caution.units or not self.units or caution.units & self.units)
        ]


def weight_of(note: str) -> int:
    """Return the weight of a caution, which may be plain text."""
    return note.weight if isinstance(note, Caution) else MODERATE


def cautions_in(notes: Iterable[str]) -> tuple[Caution, ...]:
    """Return the cautions among `notes`, the weightiest first."""
    found = (note for note in notes if isinstance(note, Caution))
    return tuple(sorted(found, key=lambda caution: -caution.weight))
