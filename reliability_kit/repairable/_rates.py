"""The ratio of failure rates between groups of units, or after a change over before it."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import GRAVE, Caution
from .._checks import fraction, non_negative
from .._errors import DataError
from .._results import SIGNIFICANT, Interval, Result
from .._words import listing, number, plural
from ..life._regression import NOT_A_CAUSE
from ..records import FailureHistory, OutageLog
from ..records._conditions import group_name, other_group
from ..records.columns._word_columns import pick
from ..records.outages._ages_at import ages_at
from ._assumptions import clustering
from ._fleet_arrays import flatten, require
from ._rate_ratio import Contrast, Ratio, log_variances
from ._trend import trend_tests
from ._useless_fix import useless_fix

_FEWEST = 4  # failures in all
_ONE_SIDED = 1.645  # the normal deviate of a significant rise, or fall
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
NO_PROOF = "no proof"  # the kind of caution on a fall that a bad spell would explain
_UNLIKE_AGES = 2.0  # times as old


@dataclass(frozen=True, repr=False, eq=False)
class RateComparison(Result):
    """Failure rates side by side; `compare_rates` makes it.

    `ratio` is the second group's rate over the first's, or that after the change over that before;
    `ratios` has it for every group but the first. `p_value` tests that no two rates differ. `table`
    has a row for each unit and group: `failures`, `hours` and `rate`. For a change,
    `no_effect_ratio` is what a useless one would show, had it been made because of a bad record;
    `p_value` does not allow for that.
    """

    ratios: Mapping[str, float]
    p_value: float
    table: pd.DataFrame
    no_effect_ratio: float | None
    notes: tuple[str, ...]
    _contrasts: Mapping[str, Contrast]

    @property
    def ratio(self) -> float:
        return next(iter(self.ratios.values()))

    def interval(self, level: float = 0.9, group: str | None = None) -> Interval:
        """Return the range of a group's rate over the first's; by default the second's."""
        contrast = self._contrasts[other_group(group, self.ratios)]
        lower, upper = contrast.bounds(fraction("level", level)).tolist()
        method = "quasi-likelihood, " + (
            "units as the sample" if contrast.freedom else "by failure"
        )
        return Interval(lower, upper, level, method)

    def _rows(self) -> Mapping[str, object]:
        first = self.table["group"].iloc[0]
        rows: dict[str, object] = {}
        for name, ratio in self.ratios.items():
            rows |= {f"{name} over {first}": ratio, f"range, {name}": self.interval(0.9, name)}
        if self.no_effect_ratio is None:
            return rows | {"p-value": self.p_value}
        return rows | {
            "p-value, if the dates were set beforehand": self.p_value,
            "a useless change after a bad spell": self.no_effect_ratio,
        }


def compare_rates(
    history: FailureHistory | OutageLog,
    groups: Mapping[Any, Any] | None = None,
    *,
    modified: Any = None,
    clock: str | None = None,
    subsystem: str | None = None,
) -> RateComparison:
    """Compare failure rates between `groups` of units, or before and after they were `modified`.

    `groups` maps each unit to its group; the first named is the base. `modified` is one date or a
    mapping from unit to date, for an outage log; for a `FailureHistory`, ages. `clock` and
    `subsystem` are those of `OutageLog.failures`. Units that are not named are left out.

    >>> ages = {"A": [1, 5], "B": [3, 8], "C": [2, 4, 6, 9], "D": [1, 3, 5, 7]}
    >>> fuels = {"A": "gas", "B": "gas", "C": "oil", "D": "oil"}
    >>> found = compare_rates(FailureHistory(ages, end=10), fuels)
    >>> round(found.ratio, 6), 1 in found.interval(0.9)
    (2.0, True)
    """
    if (groups is None) == (modified is None):
        raise DataError("Give either groups, as {'GT1': 'gas', 'GT2': 'dual'}, or modified.")
    if modified is not None and not isinstance(modified, Mapping):
        modified = dict.fromkeys(getattr(history, "units", ()), modified)
    if isinstance(history, OutageLog):
        log, history = history, history.failures(clock or "service", subsystem=subsystem)
        modified = modified and ages_at(log, "modified", modified, clock or "service")
        known = log.units
    elif clock or subsystem:
        raise DataError("clock and subsystem apply to an outage log, not to ages at failure.")
    else:
        flatten(history)
        known = history.units
    given = modified if groups is None else groups
    if not isinstance(given, Mapping) or not given:
        raise DataError("groups and modified map units to values, as {'GT1': 'gas'}.")
    named = {pick("unit", unit, known): value for unit, value in given.items()}
    if groups and all(isinstance(v, dt.date) or _DATE.match(str(v)) for v in groups.values()):
        raise DataError("These groups are dates. To judge a change, give them as modified=.")
    blank = {unit for unit, value in named.items() if pd.isna(value) is True or value == ""}
    named = {unit: value for unit, value in named.items() if unit in history.ages.keys() - blank}
    notes: list[str] = []
    if others := [unit for unit in known if unit not in named]:
        notes.append(f"Left out, as not named or never running: {listing(others)}.")
    if any(history.failure_truncated[unit] for unit in named):
        text = "A record that stops at its last failure lacks the hours run since, so its rate is "
        notes.append(Caution(f"{text}too high. Give the end of each unit's record.", "no end"))
    return (_before_and_after if groups is None else _between_groups)(history, named, notes)


def _between_groups(
    history: FailureHistory, groups: Mapping[str, Any], notes: list[str]
) -> RateComparison:
    rows = [
        (unit, group_name(group), len(history.ages[unit]), history._watched(unit))
        for unit, group in groups.items()
    ]
    table = _table(rows, notes)
    groups = dict(zip(table["unit"], table["group"], strict=True))
    code, names = pd.factorize(table["group"])
    counts, hours = table["failures"].to_numpy(float), table["hours"].to_numpy()
    failures, watched = np.bincount(code, counts), np.bincount(code, hours)
    means = hours * (failures / watched)[code]
    variances, freedom = log_variances(counts - means, means, code)
    clusters = clustering(flatten(history.select(groups)))

    def contrast(first: int, second: int) -> Contrast:
        pair = [first, second]
        ratio = Ratio(
            failures[[second]],
            failures[pair].sum(keepdims=True),
            watched[[second]] / watched[first],
        )
        return Contrast(ratio, variances[pair].sum(), freedom, clusters)

    if not freedom:
        text = "With one unit a group, this compares those units and not their kinds: like units "
        notes.append(
            Caution(f"{text}differ too, by an amount that one cannot show.", "one unit", GRAVE)
        )
    middles = [(history.start[unit] + history.end[unit]) / 2 for unit in groups]
    ages = np.bincount(code, hours * middles) / watched
    if history.from_new and ages.max() > _UNLIKE_AGES * ages.min():
        text = f"The groups were watched at different ages, on average {number(ages.min())} to "
        notes.append(Caution(f"{text}{number(ages.max())} h. Age may make the difference.", "ages"))
    pairs = [contrast(*pair).p_value for pair in combinations(range(len(names)), 2)]
    contrasts = {name: contrast(0, place) for place, name in enumerate(names) if place}
    ratios = {name: math.exp(own.ratio.best) for name, own in contrasts.items()}
    p_value = min(len(pairs) * min(pairs), 1.0)  # Bonferroni's bound
    return RateComparison(ratios, p_value, table, None, (*notes, NOT_A_CAUSE), contrasts)


def _before_and_after(
    history: FailureHistory, ages: Mapping[str, Any], notes: list[str]
) -> RateComparison:
    """Set each unit against itself: given its total, its own level of failures drops out."""
    before, after, lacking = [], [], []
    pieces: dict[Any, tuple[Any, float, float]] = {}
    for unit, given in ages.items():
        age, own = non_negative("modified, an age here,", given), history.ages[unit]
        start, end = history.start[unit], history.end[unit]
        if not start < age < end:
            lacking.append(unit)
            continue
        before.append((unit, "before", int(np.sum(own <= age)), age - start))
        after.append((unit, "after", int(np.sum(own > age)), end - age))
        pieces |= {(unit, 0): (own[own <= age], start, age), (unit, 1): (own[own > age], age, end)}
    if lacking:
        text = f"There are no hours before the change, or none after it, for {listing(lacking)}"
        if not before:
            raise DataError(f"{text}. Check modified against the record.")
        notes.append(Caution(f"{text}: left out.", "one side"))
    table = _table(before + after, notes)
    counts, hours = (table[name].to_numpy(float).reshape(2, -1) for name in ("failures", "hours"))
    failed = counts.sum(axis=0) > 0
    ratio = Ratio(counts[1, failed], counts.sum(axis=0)[failed], (hours[1] / hours[0])[failed])
    residuals = ratio.second - ratio.failures * ratio.shares(ratio.best)
    (variance,), freedom = log_variances(residuals, ratio.weights, np.zeros(len(residuals), int))
    parts = [{name: piece[i] for name, piece in pieces.items()} for i in (0, 2, 1)]
    periods = FailureHistory(*parts)  # type: ignore[arg-type]
    contrast = Contrast(ratio, variance, freedom, clustering(flatten(periods)))
    if contrast.p_value < SIGNIFICANT:
        notes += _drift(periods, rose=ratio.best > 0)
    if not freedom:
        text = "One unit cannot show how far a rate wanders by itself, so the range is too narrow "
        notes.append(Caution(f"{text}if it does.", "one unit", GRAVE))
    useless, how = useless_fix(history, {unit: own for unit, _, _, own in before})
    text = (
        f"Units that are fixed after a bad spell improve by themselves. Had {how}, a change with "
        f"no effect would typically show a ratio of {number(useless, 2)}, not 1."
    )
    other = "Ageing, or anything else that changed at about the same time, shows in the ratio too."
    notes += [Caution(text, "regression to the mean"), other]
    if ratio.best < 0 and contrast.p_value < SIGNIFICANT and contrast.bounds(0.9)[1] >= useless:
        text = (
            "The small p-value does not show that the change worked, if a bad spell prompted it: "
            "the range reaches what a useless change would then give."
        )
        notes.insert(0, Caution(text, NO_PROOF, GRAVE))
    ratios = {"after": math.exp(ratio.best)}
    return RateComparison(
        ratios, contrast.p_value, table, useless, tuple(notes), {"after": contrast}
    )


def _drift(periods: FailureHistory, *, rose: bool) -> list[Caution]:
    """Caution if the rate moves the ratio's way within the periods too, where nothing changed."""
    try:
        z = trend_tests(periods)["statistic"].get("robust_laplace", 0.0)
    except DataError:  # too few failures to show a trend
        return []
    if (z if rose else -z) < _ONE_SIDED:
        return []
    text = (
        f"The rate also {'rises' if rose else 'falls'} within the periods before and after, so the "
        "ratio may show that trend and not the change."
    )
    return [Caution(text, "trend", GRAVE)]


def _table(rows: list[tuple[str, str, int, float]], notes: list[str]) -> pd.DataFrame:
    """Tabulate the counts of the groups that give a ratio, and note any other."""
    table = pd.DataFrame(rows, columns=["unit", "group", "failures", "hours"])
    totals = table.groupby("group", sort=False)[["failures", "hours"]].sum()
    if len(totals) < 2:
        raise DataError("A comparison needs units with hours in two or more groups.")
    require(totals["failures"].sum(), _FEWEST, "Comparing rates")
    if len(none := totals[totals["failures"] == 0]):
        others = totals.drop(none.index).sum()
        hours = none["hours"].sum()
        text = (
            f"There is no failure in the {number(hours)} h of {listing(map(repr, none.index))}, so "
            "its ratio of rates has no estimate. The rate of the rest would have brought about "
            f"{plural(float(f'{hours * others.failures / others.hours:.2g}'), 'failure')} there."
        )
        if len(totals) - len(none) < 2:
            spell = " A bad spell before a change overstates that." * (
                list(none.index) == ["after"]
            )
            raise DataError(text + spell)
        notes.append(Caution(f"{text} It is left out, and may be the best.", "no failures", GRAVE))
        table = table[~table["group"].isin(none.index)].reset_index(drop=True)
    return table.assign(rate=table["failures"] / table["hours"])
