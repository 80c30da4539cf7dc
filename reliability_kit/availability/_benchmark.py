"""A plant's figures beside a class average, and whether luck explains the difference."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._errors import DataError
from .._quantiles import central
from .._units import YEAR
from .._words import listing, plural
from ..records import OutageLog
from ..records._arrays import Floats
from ..records.columns._word_columns import spelling_key
from ..records.outages._log import has_kind, lacks_downtime
from ._class_averages import Figure, class_named, figures_of
from ._indices import index_table, index_terms

_FACTORS = ("AF", "EAF")
_RATES = ("FOR", "EFOR", "EFORd", "UOR")
_YEARLY = ("failures_a_year", "forced_hours_a_year")
_COLUMNS = ["against", "measure", "units", "plant", "benchmark", "lower", "upper", "verdict"]
_OWN = "your figure"

# How an ordinary fleet scatters; docs/methods/indices.md gives the grounds.
_UNIT_YEAR, _FLEET_YEAR = 0.3, 0.01  # variances of the rate, over its mean squared
_SIGMA = 1.7  # of the logarithm of an outage's length
_USUAL_COUNT, _USUAL_LENGTH = 4.17, 72  # a unit-year, and in hours
_RUNS, _MOST_OUTAGES = 2000, 1000


def compare_with_class(
    log: OutageLog,
    unit_class: str | Mapping[str, str] | None = None,
    benchmark: Mapping[str, float] | None = None,
    *,
    level: float = 0.9,
    seed: int = 0,
) -> pd.DataFrame:
    """Hold the plant's pooled figures against NERC's class averages, or against your own.

    `unit_class` is 'gas turbine', 'jet engine', 'combined cycle', 'gas-fired steam' or 'diesel',
    for all units or as a dict by unit. `benchmark` gives figures of your own for any of AF, EAF,
    FOR, EFOR, EFORd and UOR (as fractions), failures_a_year and forced_hours_a_year (for a unit).

    A row for each figure: what it is held `against`, the `measure`, the number of `units`, the
    values of `plant` and `benchmark`, and the `source`. A plant that truly matched the benchmark
    would, by luck, show between `lower` and `upper` in a record this long; the `verdict` is
    'better' or 'worse' beyond them, and otherwise 'within luck'. EFORd is compared only for units
    whose reserve hours are in the log; `attrs["notes"]` says what is left out.

    >>> from reliability_kit import read_outages
    >>> rows = {"start": ["2024-01-05", "2024-06-20", "2024-12-15"], "hours": [5, 30, 12]}
    >>> compare_with_class(read_outages(pd.DataFrame(rows)), "gas turbine")["verdict"].tolist()
    ['within luck', 'within luck']
    """
    terms, level = index_terms(log, None, "compare_with_class"), _checks.fraction("level", level)
    classes = _classes(log, unit_class)
    groups = [(name, units, figures_of(name)) for name, units in classes.items()]
    if benchmark is not None:
        groups.append((_OWN, list(log.units), _own_figures(benchmark)))
    rng, rows, notes = np.random.default_rng(_checks.whole("seed", seed, minimum=0)), [], []
    for name, units, figures in groups:
        if name != _OWN and len(figures) == 1:
            notes.append(f"For {name} ({plural(len(units), 'unit')}), the kit has only EFORd.")
        if name.startswith(("gas turbine", "jet engine")):
            notes.append("NERC's gas turbines and jet engines mostly serve peaks, and run little.")
        for measure, (value, source) in figures.items():
            own, note = _comparable(log, terms.loc[units], measure)
            notes.append(note)
            if len(own):
                plant, (lower, upper) = _with_luck(log, own, measure, value, level, rng)
                words = ("worse", "better") if measure in _FACTORS else ("better", "worse")
                verdict = (
                    words[0] if plant < lower else words[1] if plant > upper else "within luck"
                )
                rows.append((name, measure, len(own), plant, value, lower, upper, verdict, source))
    if rows:
        notes.append("Luck is that of an ordinary fleet; with more very long outages, it is wider.")
    classed = {unit for units in classes.values() for unit in units}
    if unit_class is not None and (rest := [unit for unit in log.units if unit not in classed]):
        notes.append(f"unit_class gives no class for {listing(rest)}.")
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "source"])
    table.attrs["notes"] = tuple(dict.fromkeys(filter(None, notes)))
    return table


def _classes(log: OutageLog, unit_class: Any) -> dict[str, list[str]]:
    given = {} if unit_class is None else dict.fromkeys(log.units, unit_class)
    if isinstance(unit_class, Mapping):
        # One mapping may serve several runs, each on some of its units.
        by_key = {spelling_key(str(unit)): words for unit, words in unit_class.items()}
        given = {u: by_key[spelling_key(u)] for u in log.units if spelling_key(u) in by_key}
    classes: dict[str, list[str]] = {}
    for unit, words in given.items():
        classes.setdefault(class_named(words, (log.capacity or {}).get(unit)), []).append(unit)
    return classes


def _own_figures(benchmark: Any) -> dict[str, Figure]:
    if not (isinstance(benchmark, Mapping) and benchmark):
        raise DataError(f"benchmark must give figures, as {{'EFOR': 0.03}}, not {benchmark!r}.")
    figures, known = {}, {name.lower(): name for name in (*_FACTORS, *_RATES, *_YEARLY)}
    for name, value in benchmark.items():
        measure = known.get(str(name).lower().replace(" ", "_"), str(name))
        _checks.one_of("A figure in benchmark", measure, tuple(known.values()))
        check = _checks.positive if measure in _YEARLY else _checks.fraction
        figures[measure] = Figure(check(f"The benchmark for {measure}", value), _OWN)
    return figures


def _comparable(log: OutageLog, terms: pd.DataFrame, measure: str) -> tuple[pd.DataFrame, str]:
    """Return the units whose figure means what the benchmark's does, and a word on the others."""
    if lacks_downtime(log) and measure != "failures_a_year":
        return terms[:0], "The log gives no downtime, so only its failures are compared."
    if measure not in _RATES:
        return terms, ""
    if not terms["SH"].sum():
        return terms[:0], "With no service hours, outage rates are not compared."
    if not len(none := terms.index[terms["RSH"] == 0]):
        return terms, ""
    whose = f" for {listing(none)}" * has_kind(log, "reserve")
    said = f"The log has no reserve hours{whose}, so any standby counts as service"
    if measure != "EFORd":
        return terms, f"{said}, and outage rates may read low."
    kept = terms.drop(none)
    return kept if kept["SH"].sum() else kept[:0], f"{said}: EFORd is not compared."


def _with_luck(
    log: OutageLog, own: pd.DataFrame, measure: str, value: float, level: float, rng: Any
) -> tuple[float, tuple[float, float]]:
    """Return the plant's figure, and the range that it would have if `value` were the truth."""
    total = own.sum()
    years = total["PH"] / YEAR
    variance = _UNIT_YEAR / max(years, len(own)) + _FLEET_YEAR / max(years / len(own), 1)
    rates = rng.gamma(1 / variance, variance, _RUNS)
    if measure == "failures_a_year":
        counts = rng.poisson(value * years * rates)
        return total["failures"] / years, central(counts / years, level, drawn=True)
    lengths = log.forced_outages.query("hours > 0 and unit in @own.index")["hours"]

    def luck(hours: float) -> Floats:
        count = max(total["failures"], min(hours / _USUAL_LENGTH, _USUAL_COUNT * years), 0.01)
        sigma = np.fmax(np.log(lengths).std(), _SIGMA)
        return hours * _totals(min(count, _MOST_OUTAGES), rates, sigma, rng)

    if measure in _YEARLY:
        return total["FOH"] / years, central(np.minimum(luck(value * years) / years, YEAR), level)
    pooled = total.to_frame().T
    plant = float(index_table(pooled, pooled)[measure].iloc[0])
    if measure in _RATES:  # whose odds are the hours lost over those in service
        lost = luck(value / (1 - value) * total["SH"])
        return plant, central(lost / (lost + total["SH"]), level)
    # Planned work is no luck: it takes its hours first, and the rest of the allowance scatters.
    planned = total["POH"] + total["EPDH"] * (measure == "EAF")
    rest = max((1 - value) * total["PH"] - planned, 0)
    return plant, central(np.maximum(value - (luck(rest) - rest) / total["PH"], 0), level)


def _totals(count: float, rates: Floats, sigma: float, rng: Any) -> Floats:
    """Draw the downtime of `count` outages on average, as a multiple of its mean."""
    counts = rng.poisson(count * rates)
    lengths = rng.lognormal(-(sigma**2) / 2, sigma, counts.sum())
    return np.bincount(np.repeat(np.arange(_RUNS), counts), lengths, _RUNS) / count
