"""Notebook 08 on starting reliability."""

import pandas as pd
import scipy

from .._cautions import Caution, Finding
from .._errors import DataError
from .._quantiles import tails
from .._results import SIGNIFICANT
from .._words import as_set, listing, percent, plural, span
from ..duty import StartingReliability
from ._duty_voice import DutyVoice
from ._shared import caution_unused

_DOUBTS = ("attempts", "empty cells")
_LABELS = {"estimate": "Reliability", "lower": "From", "upper": "To"}


class StartingSections(DutyVoice):
    """Starting reliability, against the guarantee and the test."""

    def attempts(self, duty: pd.DataFrame) -> pd.DataFrame:
        """Return the starts and attempts of each unit that has any; or say why there are none."""
        if {"starts", "attempts"} <= set(duty) and duty["attempts"].any():
            counts = duty[["starts", "attempts"]].groupby("unit", sort=False).sum()
            return counts[counts["attempts"] > 0]
        caution_unused(self._study, ["start_guarantee", "start_test"], "no attempts are on record")
        self._study.finding(
            "Starting reliability is unknown: the file shows no attempts to start. It takes a "
            "column of attempted or failed starts, or a log with reserve shutdowns."
        )
        return pd.DataFrame(columns=["starts", "attempts"], dtype=int)

    def starting(
        self, by_unit: dict[str, StartingReliability], pooled: StartingReliability
    ) -> None:
        """State the starting reliability, and judge it against the guarantee and the test."""
        if not by_unit:
            return
        study, units, bounds = self._study, len(by_unit), pooled.interval(self._level)
        records = [*by_unit.values(), *[pooled] * (units > 1)]
        table = pd.DataFrame(
            [(r.starts, r.attempts, r.estimate, *r.interval(self._level)) for r in records],
            pd.Index([*by_unit, "All units"][: len(records)], name="unit"),
            ["starts", "attempts", *_LABELS],
        )
        study.record(starting_reliability=pooled.estimate, starting_reliability_interval=bounds)
        text = (
            f"Starting reliability is {percent(pooled.estimate)} ({self._range} "
            f"{span(bounds, percent)}): {pooled.starts:,} of {plural(pooled.attempts, 'attempt')}."
        )
        study.finding(Finding(text, [*_DOUBTS, "unlike starts"]))
        if weak := _weak(table.iloc[:units]):
            text = f"The pooled figure hides a clearly lower one for {listing(weak)}."
            study.warn(Caution(text, "unlike starts"))
        labels = (
            _LABELS | self._guarantee(table, records, units) | self._test(table, records, units)
        )
        formats = dict.fromkeys(_LABELS, percent) | {"chance_of_passing": lambda p: percent(p, 0)}
        caption = f"Starting reliability, with exact {self._range}s"
        self._table("starting", table, caption, labels=labels, formats=formats)
        if "guarantee" not in table:
            study.say("Set start_guarantee to judge a guarantee, and start_test to weigh a test.")

    def _guarantee(
        self, table: pd.DataFrame, records: list[StartingReliability], units: int
    ) -> dict[str, str]:
        """State the verdicts, add them to the table, and return its new labels."""
        if (guarantee := self._asked("start_guarantee")) is None:
            return {}
        table["guarantee"] = [record.verdict(guarantee, self._level) for record in records]
        needed = [r.clean_starts_needed(guarantee, tails(self._level)[1]) for r in records]
        table["clean_starts_needed"], verdict = needed, table["guarantee"].iloc[-1]
        assumed = "assumed " * self._assumes("start_guarantee")
        text = f"The {assumed}guarantee of {as_set(guarantee)} is {verdict}"
        text += " for the units together" * (units > 1)
        if verdict == "undecided":
            text += f": another {plural(needed[-1], 'start')} with no failure would show it"
        if units > 1:
            groups = table.iloc[:units].groupby("guarantee")
            text += ". It is " + "; ".join(
                f"{word} for {listing(own.index)}" for word, own in groups
            )
        self._study.record(guarantee_verdict=verdict)
        self._study.finding(Finding(f"{text}.", _DOUBTS))
        return {"guarantee": f"Guarantee of {as_set(guarantee)}"}

    def _test(
        self, table: pd.DataFrame, records: list[StartingReliability], units: int
    ) -> dict[str, str]:
        """State the chances of passing, add them to the table, and return its new labels."""
        if (test := self._asked("start_test")) is None:
            return {}
        if len(test) != 2:
            raise DataError(f"start_test must be starts and attempts, as [49, 50], not {test}.")
        table["chance_of_passing"] = chances = [r.chance_of_passing(*test) for r in records]
        least, most = (percent(end(chances[:units]), 0) for end in (min, max))
        chance = least if least == most else f"{least} to {most}, by unit"
        text = f"The chance of passing a test of {test[0]} starts in {test[1]} is {chance}."
        self._study.finding(Finding(text, _DOUBTS))
        return {"chance_of_passing": f"Chance of {test[0]} in {test[1]}"}


def _weak(counts: pd.DataFrame) -> list[str]:
    """Return the units that have clearly more than their share of the failed starts."""
    attempts, failed = counts["attempts"], counts["attempts"] - counts["starts"]
    chances = scipy.stats.binom.sf(failed - 1, failed.sum(), attempts / attempts.sum())
    return list(counts.index[chances * len(counts) < SIGNIFICANT])
