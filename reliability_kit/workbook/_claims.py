"""Claims: each number that a paper prints, set beside the value computed from its inputs."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from . import _display, _tables
from ._parameters import code_cells

VERDICTS = ("reproduced", "differs", "unverifiable")
UNEXPLAINED = "No cause is on record: the inputs or the code may have changed."
METADATA_KEY = "reliability_kit_claims"


@dataclass(frozen=True)
class Claim:
    """A row of claims.csv and, once checked, what was computed for it.

    `source` names where the value comes from if that is not the study's paper. Such a reference
    value is checked like any other, but is not counted among the paper's printed numbers.
    """

    id: str
    where: str
    quantity: str
    printed: str
    unit: str = ""
    cause: str = ""
    missing: str = ""
    source: str = ""
    computed: float | None = None
    slack: float = 0.0
    slack_for: str = ""

    def checked(self, computed: float, slack: float, slack_for: str, cause: str | None) -> "Claim":
        """Return this claim with its computed value."""
        if slack < 0 or (slack and not slack_for):
            raise ValueError(f"Claim {self.id}: a wider tolerance needs its reason in slack_for.")
        if not math.isfinite(computed):
            raise ValueError(f"Claim {self.id}: the computed value is {computed}.")
        return replace(
            self, computed=computed, slack=slack, slack_for=slack_for, cause=cause or self.cause
        )

    @property
    def last_place(self) -> int:
        """The power of ten of the last printed digit."""
        return int(Decimal(self.printed).as_tuple().exponent)

    @property
    def tolerance(self) -> float:
        """One unit of the last printed digit, plus the stated slack."""
        return float(f"1e{self.last_place}") + self.slack

    @property
    def verdict(self) -> str:
        """One of VERDICTS."""
        if self.computed is None:
            if not self.missing:
                raise ValueError(f"Claim {self.id} was not computed, though nothing is missing.")
            return "unverifiable"
        # In decimal, so that a difference of exactly one unit is inside the tolerance.
        difference = abs(Decimal(repr(self.computed)) - Decimal(self.printed))
        return "reproduced" if float(difference) <= self.tolerance else "differs"

    @property
    def explanation(self) -> str:
        """The cause of a difference, or what is missing."""
        reasons = {"differs": self.cause or UNEXPLAINED, "unverifiable": self.missing}
        return reasons.get(self.verdict, "")

    def record(self) -> dict[str, Any]:
        """Return the claim as the result file holds it."""
        return {
            "id": self.id,
            "where": self.where,
            "quantity": self.quantity,
            "unit": self.unit,
            "printed": float(self.printed),
            "computed": self.computed,
            "tolerance": self.tolerance,
            "widened_for": self.slack_for,
            "verdict": self.verdict,
            **self.remarks(),
        }

    def remarks(self) -> dict[str, str]:
        """Return the `cause` and, for a reference value, its `source`."""
        return {"cause": self.explanation} | ({"source": self.source} if self.source else {})

    def computed_text(self) -> str:
        """Write the computed value to one digit more than the paper prints."""
        if self.computed is None:
            return ""
        if "e" in self.printed.lower():
            return f"{self.computed:.{len(Decimal(self.printed).as_tuple().digits)}e}"
        return f"{self.computed:.{max(0, 1 - self.last_place)}f}"


def read_claims(path: Path) -> dict[str, Claim]:
    """Read a study's claims.csv, keeping each number as it is printed."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False).to_dict("records")
    claims = {row["id"]: Claim(**row) for row in rows}
    if len(claims) < len(rows):
        raise ValueError(f"{path.name} gives an id twice.")
    return claims


def claims_table(claims: list[Claim]) -> tuple[pd.DataFrame, list[str]]:
    """Return the table for display, and its numbered notes: many rows share one cause."""
    notes: list[str] = []

    def note(text: str) -> str:
        if text and text not in notes:
            notes.append(text)
        return f"[{notes.index(text) + 1}]" if text else ""

    rows = []
    for claim in claims:
        verifiable = claim.computed is not None
        widened = f"Tolerance widened for: {claim.slack_for.rstrip('.')}." if claim.slack else ""
        rows.append(
            {
                "Quantity": claim.quantity + (f" ({claim.unit})" if claim.unit else ""),
                "Where": claim.where,
                "Printed": claim.printed,
                "Computed": claim.computed_text(),
                "Tolerance": f"{float(f'{claim.tolerance:.2g}'):g}" if verifiable else "",
                "Verdict": claim.verdict,
                "Cause or note": f"{note(claim.explanation)} {note(widened)}".strip(),
            }
        )
    return pd.DataFrame(rows), notes


def show_claims(claims: list[Claim]) -> None:
    """Display the table, and store it in the output for `stored_claims`."""
    frame, notes = claims_table(claims)
    verdicts = [claim.verdict for claim in claims]
    tally = ", ".join(f"{v}: {verdicts.count(v)}" for v in VERDICTS if v in verdicts)
    html = _tables.table_html(frame, f"Printed against computed ({tally})", {}, {}, None)
    html += f'<div class="footnotes">{_display.list_html(notes, "ol")}</div>' if notes else ""
    stored = [
        {key.lower(): row[key] for key in ("Quantity", "Where", "Printed", "Computed", "Verdict")}
        | claim.remarks()
        for claim, row in zip(claims, frame.to_dict("records"), strict=True)
    ]
    _display.show(html, "\n".join([_tables.table_text(frame), *notes]), {METADATA_KEY: stored})


def stored_claims(notebook: Path) -> list[dict[str, str]]:
    """Return the claims table held in a notebook's stored outputs, which nbval keeps current."""
    return [
        claim
        for cell in code_cells(notebook)
        for output in cell.get("outputs", ())
        for claim in output.get("metadata", {}).get(METADATA_KEY, ())
    ]
