"""Which column or tag is a power, and in which unit it is written."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._words import listing, number
from .._arrays import Floats
from ..columns import _usual
from ..columns._unused import used_as
from ..table._cells import Mask, each
from ..table._conversion import floats, stated_unit
from ..table._header_text import Measure, brackets, key, measure, mentions, parse
from ..table._table import Table
from ._beside import about, bare, numeric_headers
from ._missing import without_missing
from ._vocabulary import NOT_OUTPUT, OTHER_QUANTITY, watts_in

_MEGAWATT = Measure("MW", 1)
_NAMES = frozenset(map(key, _usual.POWER))
# As shares of a setpoint: output that follows it, output under a fixed limit, and no output.
_CLOSE, _NEAR, _DOWN = 0.1, 0.5, 0.02


def is_power(name: str) -> bool:
    """Tell whether a header or a tag says that it is a power, by its name or its unit."""
    return bool(_unit_of(name)) or (_is_named(name) and parse(name)[1] is None)


def likeliest_powers(names: Sequence[str]) -> list[str]:
    """Return the names that say most plainly that they are a machine's output."""
    found = [name for name in names if is_power(name) and not mentions(name, NOT_OUTPUT)]
    with_unit = [name for name in found if _unit_of(name)]
    return [name for name in with_unit if _is_named(name)] or with_unit or found


def choose_power(table: Table, names: Sequence[str], values: Callable[[str], Floats]) -> str | None:
    """Return the one of `names` that must be the power, if there is one. `values` reads each."""
    found = likeliest_powers(names)
    if not found and len(names) == 1 and not brackets(bare(names[0])):
        doubt_quantity(table, names[0], "power")
        return names[0]
    if len(found) != 1:
        return None
    if _is_named(found[0]):
        return found[0]
    unmarked = [n for n in names if n != found[0] and not (parse(n)[1] or brackets(bare(n)))]
    rivals = [n for n in unmarked if not mentions(n, f"{NOT_OUTPUT} {OTHER_QUANTITY}")]
    if any(_falls_away(values(name), values(found[0])) for name in rivals):
        return None
    if named := [repr(name) for name in rivals if _is_named(name)]:
        text = f"The power is taken from {found[0]!r}, not {listing(named)}; see power_column."
        table.caution("power column", text)
    return found[0]


def doubt_quantity(table: Table, name: str, role: str) -> None:
    """Point to a lone column whose header speaks of something other than the `role`."""
    if mentions(name, f"{OTHER_QUANTITY} {NOT_OUTPUT}"):
        text = f"{name!r} is taken as the {role}, although its name says otherwise. Check it."
        table.caution("power column", text)


def unit_given(power_unit: object) -> Measure | None:
    """Return the unit that the option `power_unit` names."""
    unit = _unit_word(power_unit) if isinstance(power_unit, str) else None
    if power_unit and unit is None:
        raise DataError(f"power_unit must be 'W', 'kW', 'MW' or 'GW', not {power_unit!r}.")
    return unit


def megawatts(
    table: Table, name: str, header: str, rows: Mask, given: Measure | None, refuse: bool
) -> tuple[Floats, bool]:
    """Return the power `name` from the column `header`, and whether anything gave its unit."""
    if table.unit(header) not in (None, "MW"):
        stated_unit(table, header, "MW")  # which refuses it
    stated = _unit_of(header) or _unit_of(name)
    beside = None if _unit_of(header) else _factors_beside(table, header, rows)
    unit = given or stated or _MEGAWATT
    values = without_missing(table, header, floats(table, header, unit), rows, refuse)
    factors = beside[rows] if beside is not None else [stated.factor] if stated else []
    if given and np.any(np.not_equal(factors, given.factor)):
        text = f"power_unit overrules the file's own unit for {name!r}. Check which is right."
        table.caution("assumed measure", text)
    if beside is not None and not given:
        return values * beside, True
    if unit.factor != 1:
        table.note(f"{name!r} is converted: 1 is {number(unit.factor)} MW.")
    if not (given or stated) and any(text.isalpha() for text in brackets(bare(header))):
        text = f"Column {header!r} names no known unit, and is taken to be in MW."
        table.caution("assumed measure", text)
    return values * unit.factor, bool(given or stated)


def _is_named(name: str) -> bool:
    return not _NAMES.isdisjoint(parse(name)[0])


def _unit_of(name: str) -> Measure | None:
    unit = parse(name)[1]
    return (unit if unit.base == "MW" else None) if unit else watts_in(name)


def _unit_word(text: str) -> Measure | None:
    unit = measure(text) or (watts_in(text) if text.isalpha() else None)
    return unit if unit and unit.base == "MW" else None


def _falls_away(output: Floats, setpoint: Floats) -> bool:
    """Tell whether one series keeps close to another, except where it alone drops to nothing."""
    if len(output) != len(setpoint):
        return False
    wanted = setpoint > 0
    share = output[wanted] / setpoint[wanted]
    down, running = share < _DOWN, share[share >= _DOWN]
    steady = len(np.unique(setpoint[wanted])) == 1
    close = running.size and abs(np.median(running) - 1) < (_NEAR if steady else _CLOSE)
    return bool(close and down.any())


def _factors_beside(table: Table, header: str, rows: Mask) -> Floats | None:
    """Return each row's unit in MW, where a column under any header gives it."""
    wordy = [h for h in table.headers if table.profile(h).holds in ("words", "names")]
    wordy = [h for h in wordy if h not in used_as(table, "tag", "mode")]
    units = [h for h in wordy if any(map(_unit_word, table.profile(h).distinct))]
    for other in about(table, header, units, numeric_headers(table, ())):
        said = {word: _unit_word(word) for word in pd.unique(table.text(other)[rows]) if word}
        factors = {word: unit.factor for word, unit in said.items() if unit}
        if factors:
            table.use("unit of measure", other, "it holds units of power")
            table.note(f"The unit of {header!r} is taken from {other!r}: {listing(factors)}.")
            found = each(table.text(other), factors.get, float)
            return np.asarray(pd.Series(np.where(rows, found, np.nan)).ffill().bfill())
    return None
