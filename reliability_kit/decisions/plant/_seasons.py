"""Whether some months are worse than others, year after year.

Failures of each half-month are set against what each unit's own rate and hours would give. A
season is an excess that comes back in the same month of other years, so one storm or one burst is
none. The agreement between years must be rare when the half-months of each year are shuffled,
which keeps what the units share, and the pattern must be rare when each unit's year is turned
round, which keeps its long bad spells.
"""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from ... import _checks
from ..._errors import DataError
from ..._results import Result
from ..._words import listing, plural
from ...records import OutageLog
from ...records._arrays import Floats
from ...records.outages._log import first_and_last, require_log
from ._exposure import AWAY, DAY, hours_between, wall_seconds

_CELLS = 24  # half-months: longer than a storm, and two of them show a bad month twice
_SECOND_HALF = pd.Timedelta(days=15)
_FEWEST_CELLS = 44  # 22 months: with fewer, too little of the year has come round twice
_FEWEST_BURSTS = 12  # one a month
_BURST = 3 * DAY  # a failure this soon after the unit's last one belongs to it
_STORM = 3.0  # typical deviations, beyond which a half-month counts for no more
_MAD = 1.4826  # a normal's standard deviation over its median absolute deviation
_GROUPS = 12  # of units, pooled for speed; groups of independent units are independent
_DRAWS = 999
_LEVEL = 0.05  # at which months are named


@dataclass(frozen=True, repr=False, eq=False)
class Seasonality(Result):
    """Failures by month of the year, and whether the differences come back each year.

    `by_month` has the months 1 to 12: `failures`, `service_hours`, the failures `expected` with no
    season, their `ratio`, the `years` that saw the month, in how many it was `above` that year's
    level, and whether it is clearly `worse`. Where the record is too short or thin, `can_tell` is
    False, `p_value` is 1 and `notes` says why.
    """

    by_month: pd.DataFrame
    p_value: float
    can_tell: bool
    notes: tuple[str, ...]

    def _rows(self) -> Mapping[str, object]:
        worse = self.by_month.index[self.by_month["worse"]]
        names = listing((calendar.month_name[month] for month in worse), 12)
        return {"worse months": names or "none clearly", "p-value": self.p_value}


def seasonality(log: OutageLog, *, seed: int = 0) -> Seasonality:
    """Test whether the same months are worse each year, for the hours that the units had in them.

    It allows for bursts, for a storm that hits all units, for a trend and for good and bad years.
    Where the log records reserve, failures may follow service hours, available hours, or a mix of
    the two: the mix that fits best is used. One year cannot tell a season from a bad spell.
    """
    require_log(log)
    rng = np.random.default_rng(_checks.whole("seed", seed, minimum=0))
    if (failed := log.forced_outages).empty:
        raise DataError("The log has no failure, so no month is worse than another.")
    starts = _half_months(log)
    edges, time = wall_seconds(starts), wall_seconds(failed["start"])
    service = hours_between(log, edges, (*AWAY, "forced", "reserve"))
    available = hours_between(log, edges, (*AWAY, "forced"))
    unit = pd.Index(log.units).get_indexer(failed["unit"])
    cell = unit * service.shape[1] + np.searchsorted(edges, time, side="right") - 1
    first = np.r_[True, (np.diff(unit) != 0) | (np.diff(time) > _BURST)]
    failures, bursts = (
        np.bincount(cells, minlength=service.size).reshape(service.shape)
        for cells in (cell, cell[first])
    )
    shares = _shares(bursts, service, available)
    expected = shares * bursts.sum(axis=1, keepdims=True)
    due = failures.sum(axis=1) @ shares
    table = _by_month(failures.sum(axis=0), service.sum(axis=0), due, starts.month[:-1])
    if reason := _cannot_tell(available, int(first.sum())):
        return Seasonality(table.assign(worse=False), 1.0, False, (reason,))
    # A trend and a step between years each leave a false season where the other is taken out.
    tests = [_test(bursts, expected, drift, rng) for drift in _drifts(len(due))]
    p_value = max(p for p, _ in tests)
    high = np.roll(np.all([months for _, months in tests], axis=0), starts[0].month - 1)
    usually = (table["ratio"] > 1) & (table["above"] > table["years"] / 2) & (table["above"] > 1)
    return Seasonality(table.assign(worse=usually & high & (p_value < _LEVEL)), p_value, True, ())


def _half_months(log: OutageLog) -> pd.DatetimeIndex:
    """Return the edges of the half-months, over whole years from the log's first month."""
    first, last = first_and_last(log)
    years = (12 * (last.year - first.year) + last.month - first.month) // 12 + 1
    months = pd.date_range(pd.Timestamp(first.year, first.month, 1), None, 12 * years + 1, "MS")
    return months.union(months[:-1] + _SECOND_HALF)


def _shares(counts: np.ndarray, service: Floats, available: Floats) -> Floats:
    """Return the share of each unit's failures that its hours put in each half-month."""
    # A failure shows that the unit could fail then, however briefly it ran.
    hours = (np.maximum(own, counts > 0) for own in (service, available))
    running, ready = (own / np.maximum(own.sum(axis=1, keepdims=True), 1) for own in hours)
    seen = counts > 0
    n, a, b = counts[seen], running[seen], ready[seen]
    mix = optimize.minimize_scalar(
        lambda w: -special.xlogy(n, w * a + (1 - w) * b).sum(), bounds=(0, 1)
    ).x
    return mix * running + (1 - mix) * ready


def _by_month(failures: Floats, hours: Floats, expected: Floats, months: pd.Index) -> pd.DataFrame:
    cells = pd.DataFrame({"failures": failures, "service_hours": hours, "expected": expected})
    year = np.arange(len(cells)) // _CELLS
    each, whole = cells.groupby([year, months]).sum(), cells.groupby(year).sum()
    level = (whole["failures"] / whole["expected"]).reindex(each.index, level=0)
    each["years"] = each["expected"] > 0
    each["above"] = each["failures"] > level * each["expected"]
    table = each.groupby(level=1).sum().rename_axis("month")
    table.insert(3, "ratio", table["failures"] / table["expected"])
    return table


def _cannot_tell(available: Floats, bursts: int) -> str:
    live = np.flatnonzero(available.sum(axis=0))
    twice = np.bincount(live % _CELLS).max(initial=0) > 1
    if not twice or live[-1] - live[0] + 1 < _FEWEST_CELLS:
        return (
            "The record cannot tell a season from a bad spell or a trend: that takes about two "
            "years, so that each month comes round again."
        )
    if bursts < _FEWEST_BURSTS:
        return (
            f"With {plural(bursts, 'failure')}, counting a burst as one, the record cannot tell "
            "whether some months are worse."
        )
    return ""


def _drifts(cells: int) -> list[Floats]:
    """Return two accounts of slow change, as columns: a level for each year, and a curve."""
    years = cells // _CELLS
    # One more power for every two years keeps the curve too stiff to follow the seasons.
    curve = np.polynomial.legendre.legvander(np.linspace(-1, 1, cells), 1 + years // 2)
    return [np.repeat(np.eye(years), _CELLS, axis=0), curve.astype(float)]


def _test(
    counts: np.ndarray, expected: Floats, drift: Floats, rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """Return the p-value, and the months, from the log's first, that stand above chance."""
    groups = min(len(counts), _GROUPS)
    member = np.arange(len(counts)) % groups == np.arange(groups)[:, None]
    spread = np.sqrt(expected.sum(axis=0))
    live = spread > 0
    excess = member @ (counts - expected)[:, live] / spread[live]
    basis = (drift * spread[:, None])[live]
    slow = np.linalg.pinv(basis).T @ basis.T
    # A storm is cut down before the drift is fitted, or it would bend it.
    total = excess.sum(axis=0)
    rest = total - total @ slow
    limit = _STORM * max(_MAD * np.median(np.abs(rest - np.median(rest))), 1)
    excess -= (rest - rest.clip(-limit, limit)) / groups
    scores = np.zeros((groups, len(live)))
    scores[:, live] = excess - excess @ slow
    years = scores.sum(axis=0).reshape(-1, _CELLS)
    shuffled = np.tile(years, (_DRAWS, 1, 1))
    for year, own in enumerate(live.reshape(years.shape)):
        shuffled[:, year, own] = rng.permuted(shuffled[:, year, own], axis=1)
    seen, by_chance = _months(years), _months(shuffled)
    turned = _months(_turned(scores.reshape(-1, _CELLS), rng))
    p_value = max(
        _share_as_high(_agreement(by_chance), _agreement(seen)),
        _share_as_high((turned**2).sum(axis=1), (seen.sum(axis=0) ** 2).sum()),
    )
    high = seen.sum(axis=0) > np.quantile(by_chance.sum(axis=1), 1 - _LEVEL)
    return p_value, high


def _months(halves: Floats) -> Floats:
    return halves[..., ::2] + halves[..., 1::2]


def _agreement(months: Floats) -> Floats:
    """Sum the products of one month's scores in different years, to which no single year adds."""
    return (months.sum(axis=-2) ** 2 - (months**2).sum(axis=-2)).sum(axis=-1)


def _turned(rows: Floats, rng: np.random.Generator) -> Floats:
    """Return draws of the sum of the rows, each turned round by its own number of places."""
    turns = (np.arange(_CELLS)[:, None] + np.arange(_CELLS)) % _CELLS
    total = np.zeros((_DRAWS, _CELLS))
    for row in rows:
        total += row[turns][rng.integers(_CELLS, size=_DRAWS)]
    return total


def _share_as_high(draws: Floats, observed: Floats) -> float:
    as_high = (draws > observed) | np.isclose(draws, observed)
    return float((as_high.sum() + 1) / (len(draws) + 1))
