"""What all results share: an interval that knows its method, and display as a small table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape

from ._words import as_set, number, p_words, span

SIGNIFICANT = 0.05  # the p-value below which a test's verdict is stated


class Result:
    """Base of the frozen results. Declare subclasses with `@dataclass(frozen=True, repr=False)`."""

    def _rows(self) -> Mapping[str, object]:
        """Return the label and value of each line on display."""
        raise NotImplementedError

    def _lines(self) -> list[tuple[str, str]]:
        rows = [(label, _shown(value)) for label, value in self._rows().items()]
        return rows + [("note", note) for note in getattr(self, "notes", ())]

    def __repr__(self) -> str:
        lines = self._lines()
        width = max((len(label) for label, _ in lines), default=0)
        return "\n".join([type(self).__name__, *(f"  {k:<{width}}  {v}" for k, v in lines)])

    def _repr_html_(self) -> str:
        body = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(value)}</td></tr>"
            for label, value in self._lines()
        )
        # The classes stop Jupyter from reading dollar signs in users' text as formulas.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption>{type(self).__name__}</caption>{body}</table>"
        )


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """A two-sided interval, which unpacks to `(lower, upper)`.

    >>> lower, upper = Interval(0.5, 2.0, level=0.9, method="exact")
    >>> upper
    2.0
    """

    lower: float
    upper: float
    level: float
    method: str
    notes: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[float]:
        return iter((self.lower, self.upper))

    def __getitem__(self, index: int) -> float:
        return (self.lower, self.upper)[index]

    def __len__(self) -> int:
        return 2

    def __contains__(self, value: float) -> bool:
        return bool(self.lower <= value <= self.upper)

    def _rows(self) -> Mapping[str, object]:
        return {
            "lower": self.lower,
            "upper": self.upper,
            "level": self.level,
            "method": self.method,
        }


@dataclass(frozen=True, repr=False)
class SignificanceTest(Result):
    """A test's `statistic` and `p_value`, with a `summary` in plain words at the 5% level."""

    method: str
    statistic: float
    p_value: float
    summary: str
    notes: tuple[str, ...] = ()

    def _rows(self) -> Mapping[str, object]:
        return {
            "method": self.method,
            "statistic": self.statistic,
            "p-value": self.p_value,
            "summary": self.summary,
        }


def judged(
    method: str, statistic: float, p_value: float, found: str, not_found: str
) -> SignificanceTest:
    summary = f"{found if p_value < SIGNIFICANT else not_found} ({p_words(p_value)})."
    return SignificanceTest(method, float(statistic), float(p_value), summary)


def _shown(value: object) -> str:
    if isinstance(value, Interval):
        return f"{span(value)} ({as_set(value.level)}, {value.method})"
    return number(value, 5) if isinstance(value, float) else str(value)
