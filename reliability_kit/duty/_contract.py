"""What a maintenance contract says: weights, limits, and where each unit stands."""

import math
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
_COUNTED = f"{STARTS} {TRIPS} *attempt failures hot warm cold"
_LEAST_HOURS = 100  # in a limit; less is a thousands mark read as a decimal one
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
        if any(v < _LEAST_HOURS for m, v in rows[str(kind)].items() if m != START_COUNT):
            raise DataError(f"The limits of {kind!r} are very low: {own}. Write no thousands mark.")
        if lacking := rows[str(kind)].keys() - set(measures):
            need = "set eoh_per_start" if EQUIVALENT in lacking else "the duty has no such counter"
            raise DataError(f"The limits of {kind!r} cannot be followed: {need}.")
    return pd.DataFrame(list(rows.values()), list(rows), list(measures), dtype=float).fillna(
        math.inf
    )


def what_if_factors(duty: pd.DataFrame, weights: pd.DataFrame, what_if: Any) -> pd.Series:
    """Return the factor on each counter's pace. 'hours' and 'starts' take their parts with them."""
    given = pd.Series(dtype=float) if what_if is None else by_counter(duty, what_if, "what_if")
    if idle := [c for c in given.index if c not in (*weights.index, "hours", "starts")]:
        raise DataError(f"what_if names {listing(map(repr, idle))}, which has no weight.")
    factors = {"hours": given.get("hours", 1.0)}
    for counter, own in weights.iterrows():
        timed = own.get(HOURS, 0) > 0 and (
            mentions(str(counter), "*hour") or not mentions(str(counter), _COUNTED)
        )
        factors[str(counter)] = given.get(counter, given.get("hours" if timed else "starts", 1.0))
    return pd.Series(factors)


def entry(given: Any, unit: str, kind: str, units: Collection[str], kinds: Collection[str]) -> Any:
    """Look up last_inspection, which may go by unit, by kind, or by both in either order."""
    for wanted, names in 2 * ((unit, units), (kind, kinds)):
        if not isinstance(given, Mapping):
            break
        known, spelt = set(map(spelling_key, names)), {spelling_key(str(n)): n for n in given}
        if known & spelt.keys():
            # Other units may have been left out by `units`; a kind can only be misplaced.
            odd = [repr(spelt[n]) for n in spelt if n not in known]
            if odd and (names is kinds or set(map(spelling_key, kinds)) & spelt.keys()):
                listed = listing(map(repr, names))
                raise DataError(f"last_inspection names {listing(odd)} where it needs {listed}.")
            given = given.get(spelt.get(spelling_key(wanted)))
    return given


def standing(
    duty: pd.DataFrame,
    unit: str,
    given: Any,
    weights: pd.DataFrame,
    limit: pd.Series,
    eoh_per_start: float | None,
) -> Standing:
    """Read one entry of last_inspection: a date, the use so far on a date, or readings."""
    none, limited = pd.Series(0.0, weights.columns), list(limit.index[limit < math.inf])
    if not isinstance(given, Mapping):
        return Standing(None if given is None else moment("last_inspection", given, None), none)
    rest = {str(name): value for name, value in given.items() if name != "date"}
    factored = {key(measure): measure for measure in none.index} | {"eoh": EQUIVALENT}
    if not set(map(key, rest)) <= factored.keys():
        if "date" in given:
            raise DataError(
                f"For {unit!r}, last_inspection has a date beside {listing(map(repr, rest))}. Give "
                "the date alone; or the counters' readings alone; or the date with the use so far, "
                "as 'factored_hours' and 'factored_starts'."
            )
        return _since_readings(duty, unit, rest, weights, limited)
    used = {factored[key(n)]: non_negative(f"{n} in last_inspection", rest[n]) for n in rest}
    if eoh_per_start is not None and {HOURS, START_COUNT} <= used.keys():
        used.setdefault(EQUIVALENT, used[HOURS] + float(eoh_per_start) * used[START_COUNT])
    if "date" not in given or (used and set(limited) - used.keys()):
        raise DataError(
            f"For {unit!r}, last_inspection needs {listing(map(repr, ['date', *limited]))}: a day, "
            "and what had been used by then since the inspection."
        )
    so_far = pd.Series(used, none.index, float).fillna(math.nan if used else 0)
    return Standing(moment("last_inspection", given["date"], None), so_far)


def _since_readings(
    duty: pd.DataFrame,
    unit: str,
    given: Mapping[str, Any],
    weights: pd.DataFrame,
    limited: list[str],
) -> Standing:
    """Set the counters at the last inspection against the last readings in the file."""
    if not any(key(name) in map(key, [*duty, *duty.attrs.get("headers", ())]) for name in given):
        raise DataError(
            f"last_inspection names {listing(map(repr, given))}. Give it by unit "
            f"({listing(map(repr, duty.index.unique('unit')))}), or by kind of inspection."
        )
    then = by_counter(duty, given, "last_inspection")
    now = duty.attrs.get("readings", {}).get(unit, {})
    needed = weights.index[weights[limited].any(axis=1)]
    if now.get("until") != str(duty.loc[unit, "until"].max()) or set(needed) - now.keys():
        raise DataError(
            f"The record of {unit!r} has no unbroken running counters to set last_inspection "
            "against. Give the inspection's date, or the use so far, as {'date': '2024-01-01', "
            "'factored_hours': 5200, 'factored_starts': 130}."
        )
    since = pd.Series(now)[needed].astype(float) - then.reindex(needed)
    if lacking := list(map(repr, needed[~(since >= 0)])):
        raise DataError(
            f"For {unit!r}, last_inspection needs a reading of {listing(lacking)} that is no "
            "higher than the last in the file."
        )
    used = (since @ weights.loc[needed]).where(~weights.drop(index=needed).any())
    return Standing(pd.Timestamp(now["until"]), used)
