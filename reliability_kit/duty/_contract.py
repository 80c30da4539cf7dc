"""What a maintenance contract says: weights, limits, and where each unit stands."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import pandas as pd

from .._cautions import GRAVE, Caution
from .._checks import non_negative, positive
from .._errors import DataError, suggest
from .._words import listing, number
from ..records._duty import SPAN
from ..records.columns._duty_columns import STARTS, TRIPS
from ..records.columns._word_columns import spelling_key
from ..records.table._header_text import key, mentions
from ..records.table._zones import moment

MEASURES = HOURS, START_COUNT, EQUIVALENT = "factored_hours", "factored_starts", "equivalent_hours"
_LIMITS = {"hours": HOURS, "starts": START_COUNT, "eoh": EQUIVALENT} | {key(m): m for m in MEASURES}
_LIMITS["equivalentoperatinghours"] = EQUIVALENT
_EXAMPLE = "{'hot gas path': {'hours': 24000, 'starts': 1200}}"


class Standing(NamedTuple):
    """What had been `used` of each measure on a `date`; with no date, at the record's end."""

    date: pd.Timestamp | None
    used: pd.Series


def counter_named(duty: pd.DataFrame, name: object, where: str) -> str:
    """Return the counter that the user means, by its name here or its header in the file."""
    known = {**duty.attrs.get("headers", {}), **{c: c for c in duty if c not in SPAN}}
    found = [own for header, own in known.items() if key(str(header)) == key(str(name))]
    if not found or found[-1] not in duty:
        counters = [c for c in duty if c not in SPAN]
        raise DataError(
            f"{where} names {name!r}, and the duty has the counters "
            f"{listing(map(repr, counters), 20)}.{suggest(str(name), counters)}"
        )
    return str(found[-1])


def by_counter(duty: pd.DataFrame, given: Any, name: str) -> pd.Series:
    """Return the numbers of a mapping by counter."""
    if not isinstance(given, Mapping) or not given:
        raise DataError(f"{name} must give a number by counter, as {{'starts': 2}}, not {given!r}.")
    own = {
        counter_named(duty, c, name): non_negative(f"{name} of {c!r}", v) for c, v in given.items()
    }
    if len(own) < len(given):
        raise DataError(f"{name} names one counter twice, by its header and by its name.")
    return pd.Series(own)


def weight_table(
    duty: pd.DataFrame,
    hours: tuple[Any, float],
    starts: tuple[Any, float],
    eoh_per_start: float | None,
) -> tuple[pd.DataFrame, list[str]]:
    """Return the weight of each counter in each measure, from weights and a factor; and notes."""
    columns, notes = {}, []
    for measure, plain, (given, factor) in (
        (HOURS, "hours", hours),
        (START_COUNT, "starts", starts),
    ):
        if given is None and plain not in duty:
            continue
        name = plain.removesuffix("s")
        own = by_counter(duty, {plain: 1} if given is None else given, f"{name}_weights")
        columns[measure] = own * positive(f"{name}_factor", factor)
        terms = " + ".join(f"{number(w, 5)} × {c}" if w != 1 else str(c) for c, w in own.items())
        terms = terms if factor == 1 else f"{number(factor, 5)} × ({terms})"
        notes.append(f"Factored {plain} = {terms}.")
        if plain in duty and duty[own.index].to_numpy().sum() < 0.98 * duty[plain].sum():
            text = f"{name}_weights leaves some {plain} out: its counters add up to less than all"
            remedy = f"If they are extras on top of the plain count, add {plain!r}: 1."
            notes.append(Caution(f"{text}. {remedy}", "weights", GRAVE))
    weights = pd.DataFrame(columns).fillna(0)
    if eoh_per_start is not None and len(columns) == 2:
        each = non_negative("eoh_per_start", eoh_per_start)
        weights[EQUIVALENT] = weights[HOURS] + each * weights[START_COUNT]
        notes.append(
            f"Equivalent operating hours = factored hours + {number(each, 5)} × factored starts."
        )
    return weights, notes


def limit_table(limits: Any, measures: Collection[str]) -> pd.DataFrame:
    """Return a row for each kind of inspection, with infinity where a measure has no limit."""
    if not isinstance(limits, Mapping):
        raise DataError(f"limits must be given by kind of inspection, as {_EXAMPLE}.")
    if limits and not any(isinstance(own, Mapping) for own in limits.values()):
        limits = {"inspection": limits}
    rows: dict[str, dict[str, float]] = {}
    for kind, own in limits.items():
        if (
            not isinstance(own, Mapping)
            or not own
            or not set(map(key, map(str, own))) <= _LIMITS.keys()
        ):
            raise DataError(
                f"The limits of {kind!r} must be 'hours', 'starts' or 'eoh', as in {_EXAMPLE}, "
                f"not {own!r}."
            )
        rows[str(kind)] = {
            _LIMITS[key(n)]: positive(f"The limit of {n}", v) for n, v in own.items()
        }
        if lacking := rows[str(kind)].keys() - set(measures):
            need = "set eoh_per_start" if EQUIVALENT in lacking else "the duty has no such counter"
            raise DataError(f"The limits of {kind!r} cannot be followed: {need}.")
    return pd.DataFrame(list(rows.values()), list(rows), list(measures), dtype=float).fillna(
        float("inf")
    )


def what_if_factors(duty: pd.DataFrame, weights: pd.DataFrame, what_if: Any) -> pd.Series:
    """Return the factor on each counter's pace. 'hours' and 'starts' take their parts with them."""
    given = pd.Series(dtype=float) if what_if is None else by_counter(duty, what_if, "what_if")
    if idle := [c for c in given.index if c not in (*weights.index, "hours", "starts")]:
        raise DataError(f"what_if names {listing(map(repr, idle))}, which has no weight.")
    factors = {"hours": given.get("hours", 1.0)}
    for counter, own in weights.iterrows():
        timed = own.get(HOURS, 0) > 0 and not mentions(str(counter), f"{STARTS} {TRIPS}")
        factors[str(counter)] = given.get(counter, given.get("hours" if timed else "starts", 1.0))
    return pd.Series(factors)


def entry(given: Any, unit: str, kind: str, units: Collection[str], kinds: Collection[str]) -> Any:
    """Look up last_inspection, which may go by unit, by kind, or by both in either order."""
    for _ in range(2):
        for wanted, names in ((unit, units), (kind, kinds)):
            known = set(map(spelling_key, names))
            own = (
                {spelling_key(str(n)): v for n, v in given.items()}
                if isinstance(given, Mapping)
                else {}
            )
            if known & own.keys():
                if names is kinds and (
                    odd := [n for n in given if spelling_key(str(n)) not in known]
                ):
                    raise DataError(
                        f"last_inspection names {odd[0]!r}, and limits has {listing(map(repr, kinds))}."
                    )
                given = own.get(spelling_key(wanted))
    return given


def standing(
    duty: pd.DataFrame, unit: str, given: Any, weights: pd.DataFrame, limits: pd.Series
) -> Standing:
    """Read one entry of last_inspection: a date, the use so far on a date, or counters' readings."""
    used = pd.Series(0.0, weights.columns)
    if not isinstance(given, Mapping):
        return Standing(None if given is None else moment("last_inspection", given, None), used)
    rest = {name: value for name, value in given.items() if name != "date"}
    factored = {key(m): m for m in used.index} | {"eoh": EQUIVALENT}
    if set(map(key, map(str, rest))) <= factored.keys():
        own = {
            factored[key(n)]: non_negative(f"{n} in last_inspection", v) for n, v in rest.items()
        }
        needed = list(limits.index[limits < float("inf")]) if own else []
        if "date" not in given or set(needed) - own.keys():
            raise DataError(
                f"For {unit!r}, last_inspection needs {listing(map(repr, ['date', *needed]))}: the "
                "day, and what had been used by then since the inspection."
            )
        return Standing(
            moment("last_inspection", given["date"], None),
            pd.Series(own).reindex(used.index, fill_value=0.0),
        )
    if all(isinstance(value, Mapping | str) for value in rest.values()):
        units = listing(map(repr, duty.index.unique("unit")))
        raise DataError(
            f"last_inspection names {listing(map(repr, rest))}. Give it by unit ({units}) or by kind of inspection."
        )
    then, now = (
        by_counter(duty, rest, "last_inspection"),
        duty.attrs.get("readings", {}).get(unit, {}),
    )
    weighed = weights.index[weights.loc[:, limits < float("inf")].any(axis=1)]
    if now.get("until") != str(duty.loc[unit, "until"].max()) or set(weighed) - now.keys():
        raise DataError(
            f"The record of {unit!r} has no unbroken running counters to set last_inspection "
            "against. Give the inspection's date, or the use so far, as {'date': '2024-01-01', "
            "'factored_hours': 5200, 'factored_starts': 130}."
        )
    since = pd.Series(now).reindex(weighed).astype(float) - then.reindex(weighed)
    if not (since >= 0).all():
        raise DataError(
            f"For {unit!r}, last_inspection needs a reading of {listing(map(repr, since.index[~(since >= 0)]))} "
            "that is no higher than the last in the file."
        )
    return Standing(pd.Timestamp(now["until"]), since @ weights.loc[weighed])
