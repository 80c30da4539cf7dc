"""One unit's use of its limits: so far, and to come."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import GRAVE, MODERATE, Caution
from .._errors import DataError
from .._units import YEAR
from .._words import listing
from ..records._duty import month_date, month_number
from ._contract import Standing
from ._pace import HORIZON, LEAST_ROWS, Pace

_ENDS = ("", "_lower", "_upper")
COLUMNS = ["share_used", "binds", *(of + end for of in ("years", "due") for end in _ENDS)]
PACE = "pace"
_CHANGED = 0.3  # the share by which the last year may differ from the pace without a caution
_MUCH_UNSEEN = 0.25  # of the time since the last inspection
_DOUBTS = {
    "no range": f"With fewer than {LEAST_ROWS} months or longer periods on record, a due date has "
    "no range, and the pace may be far from the usual one",
    "short": "Under two years of duty show neither the seasons nor how much years differ, so the "
    "range of a due date may be far too narrow",
    "changed": f"The last 12 months differ from the pace by over {_CHANGED:.0%}. If they are the "
    "new normal, set pace_months to 12",
    "unseen": "The last inspection lies before the record, and the time between is filled at the "
    "record's pace",
    "much unseen": "Much of the time since the last inspection lies before the record, and is "
    "filled at the record's pace. Give the use so far in last_inspection",
    "ends early": "The record ends before the others do, and its years count from its own end",
    "impossible": "The what-if asks for more hours than a year has",
}


class UnitUse:
    """A unit's rows of duty in factored measures. `factors` multiply the counters from now on."""

    def __init__(
        self, name: str, rows: pd.DataFrame, weights: pd.DataFrame, factors: pd.Series, window: int
    ) -> None:
        counters = rows[weights.index].to_numpy(float)
        if not np.isfinite(counters).all():
            raise DataError(f"The duty of {name!r} has an empty cell in a counter with a weight.")
        self.name, self._use = name, counters @ weights.to_numpy()
        self._begins, self._ends = month_number(rows["from"]), month_number(rows["until"])
        self._months, self._now = rows["months"].to_numpy(), float(self._ends.max())
        recent = self._ends > self._now - window + 1e-6
        ahead = counters[recent] * factors[weights.index].to_numpy() @ weights.to_numpy()
        month = ((self._begins + self._ends) // 2 % 12).astype(int)
        self.pace = Pace(ahead, self._months[recent], month[recent], self._now)
        self.doubts = self._doubts(self._ends[recent] > self._now - 12 + 1e-6)
        hours = rows["hours"][recent].sum() * factors["hours"] if "hours" in rows else 0
        if 12 * hours / self.pace.months.sum() > 1.02 * YEAR:
            self.doubts.add("impossible")

    def _doubts(self, last_year: np.ndarray) -> set[str]:
        pace = self.pace
        if len(pace.use) < LEAST_ROWS:
            return {"no range"}
        lately = 12 * pace.use[last_year].sum(axis=0) / pace.months[last_year].sum()
        # A few starts a year differ by much, by chance alone.
        room = np.maximum(_CHANGED * pace.per_year, 2 * np.sqrt(pace.per_year))
        changed = (np.abs(lately - pace.per_year) > room).any()
        return {"short"} if pace.months.sum() < 23 else {"changed"} if changed else set()

    def due(self, standing: Standing, limit: pd.Series, level: float) -> list[Any]:
        """Return what is used of each measure, and then the values of COLUMNS."""
        date, now = standing.date, self._now
        since = now if date is None else float(month_number([date])[0])
        if since > now + 1e-6:
            raise DataError(
                f"The date in last_inspection of {self.name!r}, {date:%Y-%m-%d}, is after its "
                f"record ends on {month_date(now):%Y-%m-%d}. Add the months since, or correct it."
            )
        inside = np.clip((self._ends - since) / (self._ends - self._begins), 0, 1)
        gap = max(now - since - inside @ self._months, 0)
        unseen = gap * self._use.sum(axis=0) / self._months.sum()
        if (before := self._begins.min() - since) > 1:
            self.doubts.add("much unseen" if before > _MUCH_UNSEEN * (now - since) else "unseen")
        used = standing.used + inside @ self._use + unseen
        # What is used of a measure with no limit may be unknown.
        left, shares = (limit - used.fillna(0)).to_numpy(), (used.fillna(0) / limit).to_numpy()
        times = self.pace.months_to(left)
        first, (lower, upper) = times.min(), self.pace.interval(left, unseen, gap, level)
        months = np.array([first, np.minimum(lower, first), np.maximum(upper, first)])
        binds = used.index[np.argmin(times) if first > 0 else np.argmax(shares)]
        dates = [month_date(now + t) if date and np.isfinite(t) else pd.NaT for t in months]
        if first == 0:
            dates = [month_date(self._passed(left)), pd.NaT, pd.NaT]
        so_far = np.r_[used, shares.max()] * (1 if date else np.nan)
        return [*so_far, binds if np.isfinite(first) else None, *months / 12, *dates]

    def _passed(self, left: np.ndarray) -> float:
        """Return when the first limit was passed; before the record, by its mean pace."""
        times, found = np.r_[self._begins[0], self._ends], []
        for use, rest in zip(self._use.T, left, strict=True):
            totals, pace = np.r_[0, use.cumsum()], use.sum() / self._months.sum()
            if rest <= 0:
                earlier = min(totals[-1] + rest, 0) / pace if pace else 0
                found.append(np.interp(totals[-1] + rest, totals, times) + max(earlier, -HORIZON))
        return float(min(found))


def cautions(units: Collection[UnitUse]) -> list[Caution]:
    """Return each doubt once, with the units that it is about."""
    found, latest = [], max(unit.pace.now for unit in units)
    for unit in (unit for unit in units if unit.pace.now < latest - 1.5):
        unit.doubts.add("ends early")
    for doubt, text in _DOUBTS.items():
        if names := [unit.name for unit in units if doubt in unit.doubts]:
            about = f"For {listing(names)}: {text[0].lower()}{text[1:]}" if len(units) > 1 else text
            weight = GRAVE if doubt == "much unseen" else MODERATE
            found.append(Caution(f"{about}.", PACE, weight, units=names))
    return found
