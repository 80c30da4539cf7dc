"""The table of duty: a row for each unit and month."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import GRAVE, MODERATE, Caution
from .._units import DAY
from .._words import listing, number
from ._arrays import Floats
from .columns._word_columns import natural_order

#: The columns that say what time a row covers. All others are counters.
SPAN = ["from", "until", "months"]
GAPS = "duty gaps"
IDLE_OR_NOT = "Set gaps_are_idle to True if the unit stood then, or to False if it is not known."
_FEW_GAPS, _MANY_GAPS = 0.01, 0.1  # shares of a unit's record


def month_number(times: Any) -> Floats:
    """Return times on a scale of calendar months, on which every year is 12 long."""
    times = pd.DatetimeIndex(times)
    days = times.day - 1 + (times - times.normalize()) / DAY
    return np.asarray(12 * times.year + times.month - 1 + days / times.days_in_month, float)


def month_date(number: float) -> pd.Timestamp:
    """Return the day on which a `month_number` falls."""
    year, month = divmod(int(number), 12)
    first = pd.Timestamp(year, month + 1, 1)
    return first + pd.Timedelta(days=int(number % 1 * first.days_in_month + 1e-6))


def duty_table(rows: pd.DataFrame, notes: Iterable[str]) -> pd.DataFrame:
    """Add up rows of unit, from, until and counters, each in the month that holds its middle.

    Nothing is spread over months, which would hide how the duty varies.
    """
    if "months" not in rows:
        rows = rows.assign(months=month_number(rows["until"]) - month_number(rows["from"]))
    month = (rows["from"] + (rows["until"] - rows["from"]) / 2).dt.strftime("%Y-%m")
    counters = [name for name in rows if name not in ("unit", *SPAN)]
    how = dict.fromkeys(counters, "sum") | {"from": "min", "until": "max", "months": "sum"}
    duty = rows.groupby(["unit", month.rename("month")]).agg(how)
    duty = duty.loc[sorted(duty.index.unique("unit"), key=natural_order)]
    duty.attrs["notes"] = (*notes, *_gaps(duty))
    return duty


def _gaps(duty: pd.DataFrame) -> list[Caution]:
    own = duty.groupby("unit", sort=False)
    whole = month_number(own["until"].max()) - month_number(own["from"].min())
    share = 1 - own["months"].sum() / whole
    if not (gappy := share > _FEW_GAPS).any():
        return []
    lost = (share * whole)[gappy]
    text = (
        f"Months of duty that are not on record: "
        f"{listing(f'{number(months, 2)} of {unit!r}' for unit, months in lost.items())}. Totals "
        f"leave them out, and due dates fill them at the unit's usual pace. If it stood idle "
        "then, set gaps_are_idle."
    )
    weight = GRAVE if share.max() > _MANY_GAPS else MODERATE
    return [Caution(text, GAPS, weight, units=lost.index)]
