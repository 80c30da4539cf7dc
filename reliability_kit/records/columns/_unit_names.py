"""Each row's unit, in one spelling."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..._cautions import SLIGHT, Caution
from ..._errors import DataError, suggest
from ..._words import listing
from ..table._cells import Texts, each
from ..table._table import Table
from ._word_columns import Units, chosen_units, coded, labels, spelling_key

Rename = Mapping[str, str] | None


def fill_down(table: Table, header: str) -> None:
    """Repeat names that are written once, at the top of each unit's rows."""
    texts = table.text(header)
    names = pd.Series(texts[texts != ""])
    if texts[0] and len(texts) >= max(3 * len(names), 4) and names.is_unique:
        table.put(header, pd.Series(texts).replace("", None).ffill().to_numpy(object))
        table.caution("unit", f"An empty cell in {header!r} is taken to repeat the name above it.")


def unit_names(table: Table, headers: Sequence[str | None], rename: Rename = None) -> Texts:
    """Return the unit of each record; 'unit' throughout when the file names none."""
    columns = [labels(table, header) for header in headers if header]
    for header, column in zip(filter(None, headers), columns, strict=True):
        table.flag(
            column == "", header, "names no unit. Fill it in, or choose another unit_column."
        )
    names = columns[0] if columns else np.full(len(table), "unit", dtype=object)
    for column in columns[1:]:
        names = names + " " + column
    counts = pd.Series(names, dtype=object).value_counts().sort_index()
    counts = counts.sort_values(ascending=False, kind="stable")
    new = _new_names(table, rename, counts.index)
    usual: dict[str, str] = {}
    spelt = {name: new.get(spelling_key(name), name) for name in counts.index}
    for name in (*new.values(), *spelt.values()):
        usual.setdefault(spelling_key(name), name)
    final = {old: usual[spelling_key(name)] for old, name in spelt.items()}
    if changed := [f"{old!r} is {name}" for old, name in final.items() if old != name]:
        said = f"Of the units' names, {listing(changed)}."
        # Only zeros can tell two machines apart: 01 and 1 may be units of different plants.
        padded = any(old.count("0") != name.count("0") for old, name in final.items()) and not new
        table.note(Caution(said, "unit", SLIGHT) if padded else said)
    return each(names, final.get) if changed else names


def keep_units(table: Table, header: str | None, units: Units, rename: Rename) -> Texts:
    """Skip the rows of units that the option `units` leaves out; return the others' units."""
    names = unit_names(table, [header], rename)
    names = names[table.set_aside()]
    codes, known = coded(names)
    kept = np.isin(known, chosen_units(units, known))[codes]
    table.skip(~kept, "of another unit")
    return names[kept]


def _new_names(table: Table, rename: Rename, names: Sequence[str]) -> dict[str, str]:
    if not isinstance(rename, Mapping | None):
        raise DataError(f"rename must map names to new ones, as {{'1A': 'GT1'}}, not {rename!r}.")
    known = set(map(spelling_key, names))
    absent = [str(old) for old in rename or () if spelling_key(str(old)) not in known]
    if absent:
        text = f"rename names {listing(map(repr, absent))}, and the file has {listing(names, 12)}."
        if len(absent) == len(rename or ()):
            raise DataError(text + suggest(absent[0], names))
        table.caution("idle option", text)
    return {spelling_key(str(old)): str(new).strip() for old, new in (rename or {}).items()}
