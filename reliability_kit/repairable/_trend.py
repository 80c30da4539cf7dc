"""Is the failure rate changing with age?"""

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from .._discrete import false_discovery_control
from .._errors import DataError
from .._results import SIGNIFICANT
from .._words import listing, plural
from ..records import FailureHistory
from ._fleet_arrays import Array, Flat, flatten, require
from ._likelihood import bisect
from ._spells import Spells, find_bursts, find_spells

WITHHELD = "cannot tell"
_CLEAR = -special.ndtri(SIGNIFICANT / 2)
_FEWEST_SCREENED = 4
_RAISED_IN_FULL = 30  # failures
_SHAPES = (0.5, 3)  # a power law beyond these would be fitted to a burst
_UNEVEN = "the halves of the record do not bear the test out"
_CAUTION = (
    "When failures cluster, the Laplace and MIL-HDBK-189 tests raise false alarms far more often "
    "than their p-values say. The robust test keeps its level."
)


def trend_tests(history: FailureHistory) -> pd.DataFrame:
    """Test a unit, or a fleet as a whole, for a trend. Each unit keeps its own rate and window.

    Returns a row a test, with its `statistic`, two-sided `p_value` and `direction`:

    - `laplace`: U = Σ (t - (S + T)/2) / sqrt(Σ (T - S)²/12), summed over the failures of units
      watched from S to T. Standard normal for a Poisson process, and positive when worsening.
    - `mil_hdbk_189`: 2 Σ ln((T - S)/(t - S)), chi-square with 2N degrees of freedom, and small
      when worsening.
    - `lewis_robinson`: U over the gaps' coefficient of variation, for a renewal process. Each
      record is cut at its last failure, so the open gap after it is left out.
    - `robust_laplace`: U on a clock that evens out clusters (see `screen_trends`). Trust this
      one when the tests disagree.

    A failure that ends a record is not counted. A test that cannot be made is left out, with
    the reason in `.attrs["notes"]`. By the rules of `screen_trends`, `.attrs["withheld"]` tells
    whether no verdict should be drawn, and `.attrs["reason"]` why, or what qualifies it.
    See Kvaløy and Lindqvist (1998), Reliability Engineering and System Safety 60, 13-28.

    >>> history = FailureHistory([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478], end=1500)
    >>> round(float(trend_tests(history).loc["laplace", "statistic"]), 3)
    -1.327
    """
    flat = flatten(history)
    require(len(flat.interior().ages), 1, "A trend test")
    tests = {
        "laplace": lambda: _normal(_laplace(flat)),
        "mil_hdbk_189": lambda: _mil_hdbk(flat),
        "lewis_robinson": lambda: _normal(_lewis_robinson(flat)),
        "robust_laplace": lambda: _normal(_robust_laplace(flat)),
    }
    rows, notes = {}, [_CAUTION]
    for name, test in tests.items():
        try:
            statistic, p_value, rising = test()
        except DataError as reason:
            notes.append(str(reason))
        else:
            rows[name] = (statistic, p_value, "worsening" if rising else "improving")
    table = pd.DataFrame.from_dict(rows, "index", columns=["statistic", "p_value", "direction"])
    table.loc[table["p_value"] >= 1, "direction"] = "level"
    table.index.name = "test"
    table.attrs["notes"] = tuple(notes)
    z = rows["robust_laplace"][0] if "robust_laplace" in rows else 0.0
    table.attrs["withheld"], table.attrs["reason"] = _doubt_together(history, z)
    return table


def screen_trends(history: FailureHistory, *, false_discovery_rate: float = 0.05) -> pd.DataFrame:
    """Name the units that are worsening or improving, with few false alarms among many units.

    Clustered failures set off the plain Laplace test. Here each gap x becomes x^k, with k ≤ 1
    chosen so that the gaps scatter no more than a Poisson process's. It comes from the unit's
    neighbouring gaps, which a slow trend does not touch, and is lowered toward the fleet's k.
    Laplace's test is made on that clock; with k = 1 it is the plain test. Benjamini and
    Hochberg's rule then holds the false discovery rate.

    The verdict is withheld where a log covers under 90 days, where nearly all failures came in
    up to three bursts, where the trend goes once such bursts or a doubtful silence are cut out,
    and where the halves of the record do not bear it out.

    Returns a row a unit: `failures`, those in the `first_half` and `second_half` of its window,
    `statistic`, the two-sided `p_value`, `q_value` (the lowest false discovery rate at which the
    test names the unit, never below its p-value) and `trend`. That is "worsening", "improving",
    "no clear trend", "cannot tell" with a `reason` or, with statistic 0 and p-value 1, "too few
    failures". A `reason` beside a verdict is a lesser doubt, which qualifies it.
    """
    rate = _checks.fraction("false_discovery_rate", false_discovery_rate)
    flat = flatten(history)
    excess, used = _evened(flat)
    tested = used >= _FEWEST_SCREENED
    z = np.where(tested, excess / np.sqrt(np.maximum(used, 1) / 12), 0.0)
    p_value, q_value = 2 * special.ndtr(-np.abs(z)), np.ones(len(z))
    if tested.any():
        q_value[tested] = np.maximum(false_discovery_control(p_value[tested]), p_value[tested])
    named, late = tested & (q_value <= rate), flat.total(flat.positions > 0.5).astype(int)
    early, reasons, withheld = flat.total() - late, [""] * len(z), np.zeros(len(z), bool)
    for i in np.flatnonzero(tested):
        spells = find_spells(history, history.units[i])
        suspect = named[i] or lopsided(early[i], late[i])
        lean = z[i] if named[i] else late[i] - early[i]
        if spells and (not len(spells.rest) or (suspect and not _holds(lean, _of([spells.rest])))):
            withheld[i] = spells.likely
            reasons[i] = spells.reason if spells.likely or named[i] else ""
        if not withheld[i] and named[i] and z[i] * (late[i] - early[i]) <= 0:
            withheld[i], reasons[i] = True, _UNEVEN
    trend = np.select(
        [~tested, withheld, ~named, z > 0],
        ["too few failures", WITHHELD, "no clear trend", "worsening"],
        "improving",
    )
    columns = {"failures": flat.total(), "statistic": z, "p_value": p_value, "q_value": q_value}
    table = pd.DataFrame(
        {**columns, "trend": trend, "first_half": early, "second_half": late, "reason": reasons},
        index=pd.Index(history.units, name="unit"),
    )
    table.attrs["notes"] = (
        f"{plural(int(tested.sum()), 'unit')} of {len(z)} had the {_FEWEST_SCREENED} separate "
        "failures that the trend screen needs.",
    )
    return table


def clear_direction(tests: pd.DataFrame | None) -> str:
    """Return the direction of a trend that the robust test in `trend_tests` shows, or ''."""
    if tests is None or "robust_laplace" not in tests.index or tests.attrs["withheld"]:
        return ""
    robust = tests.loc["robust_laplace"]
    return str(robust["direction"]) if robust["p_value"] < SIGNIFICANT else ""


def lopsided(early: int, late: int, among: int = 1) -> bool:
    """Tell whether two counts differ by more than those of a steady Poisson process would.

    They may be the most uneven `among` so many pairs.
    """
    return bool(2 * among * special.bdtr(min(early, late), int(early + late), 0.5) < SIGNIFICANT)


def _doubt_together(history: FailureHistory, z: float) -> tuple[bool, str]:
    """Tell whether the robust statistic `z` of all units gives no verdict, and what is in doubt."""
    flat, fleet, clear = flatten(history), len(history.units) > 1, abs(z) > _CLEAR
    split = np.split(flat.positions, np.cumsum(flat.total())[:-1])
    places = {unit: own for unit, own in zip(history.units, split, strict=True) if len(own)}
    odd = {unit: found for unit in places if (found := find_spells(history, unit))}

    def turns_on(cut: dict[str, Spells]) -> bool:
        rest = _of([cut[unit].rest if unit in cut else own for unit, own in places.items()])
        return bool(cut) and (not len(rest.ages) or (clear and not _holds(z, rest)))

    if turns_on(likely := {unit: spells for unit, spells in odd.items() if spells.likely}):
        return True, _reasons(likely, fleet)
    if clear and fleet:
        bursts, together = find_bursts(np.sort(flat.positions))
        if bursts and not _holds(z, _of([together])):
            return True, "it turns on bursts that the units share"
    if clear and z * np.where(flat.positions > 0.5, 1, -1).sum() <= 0:
        return True, _UNEVEN
    return False, _reasons(odd, fleet) if turns_on(odd) else ""


def _reasons(odd: dict[str, Spells], fleet: bool) -> str:
    reasons = {spells.reason for spells in odd.values()}
    if not fleet:
        return reasons.pop()
    if len(reasons) == 1:
        return f"it turns on {listing(odd, 3)} ({reasons.pop()})"
    return f"it turns on the bursts, silences or short records of {listing(odd, 3)}"


def _of(places: list[Array]) -> Flat:
    """Make units of the places of their failures, each in a window from 0 to 1."""
    unit, ones = np.repeat(np.arange(len(places)), list(map(len, places))), np.ones(len(places))
    return Flat(np.concatenate(places), unit, 0 * ones, ones, ones < 0)


def _holds(lean: float, rest: Flat) -> bool:
    """Tell whether what is left of a record has a clear trend, with the sign of `lean`."""
    return len(rest.distinct().ages) > 1 and np.sign(lean) * _robust_laplace(rest) > _CLEAR


def _normal(z: float) -> tuple[float, float, bool]:
    return z, float(2 * special.ndtr(-abs(z))), z > 0


def _laplace(flat: Flat) -> float:
    inner = flat.interior()
    width = inner.watched[inner.unit]
    offset = inner.ages - (inner.start + inner.end)[inner.unit] / 2
    return float(offset.sum() / np.sqrt((width**2).sum() / 12))


def _mil_hdbk(flat: Flat) -> tuple[float, float, bool]:
    positions = flat.interior().positions
    if not positions.all():
        raise DataError("The MIL-HDBK-189 test cannot take a failure at the start of the window.")
    statistic, freedom = float(-2 * np.log(positions).sum()), 2 * len(positions)
    below, above = special.chdtr(freedom, statistic), special.chdtrc(freedom, statistic)
    return statistic, float(2 * min(below, above)), bool(below < above)


def _lewis_robinson(flat: Flat) -> float:
    cut = Flat(flat.ages, flat.unit, flat.start, flat.latest, np.ones(len(flat.end), bool))
    require(len(cut.interior().ages), 2, "The Lewis-Robinson test")
    gaps = flat.gaps
    if gaps.std() <= 1e-9 * gaps.mean() or not cut.interior().ages.any():
        raise DataError("The Lewis-Robinson test needs gaps that are not all equal.")
    return float(_laplace(cut) * gaps.mean() / gaps.std(ddof=1))


def _robust_laplace(flat: Flat) -> float:
    excess, used = _evened(flat)
    require(int(used.sum()), 2, "The robust Laplace test")
    return float(excess.sum() / np.sqrt(used.sum() / 12))


def _evened(flat: Flat) -> tuple[Array, Array]:
    """Return each unit's Σ (position - 1/2) on the evened clock, and the number of its terms."""
    flat = flat.distinct()
    width = flat.watched
    gaps, tail = flat.gaps / width[flat.unit], (flat.end - flat.latest) / width
    own, error = _own_powers(flat, gaps), 1 / np.sqrt(np.maximum(flat.total(), 1))
    # The fleet's k binds a unit only as far as its own, less two standard errors, leaves room.
    floor = np.maximum(_fleet_power(flat), own * (1 - 2 * error))
    # Cut off at 1 and at the fleet's k, its own would err low, and hide true wear. With few
    # failures that caution is needed, to keep the test's level.
    raised = error * np.minimum(flat.total() / _RAISED_IN_FULL, 1) ** 2
    power = np.minimum(own * (1 + raised), floor)
    # A gap that a window's edge cuts is likely a long one: its x^k averages 1/k times the others'.
    steps = gaps ** power[flat.unit] * np.where(flat.first, power[flat.unit], 1.0)
    totals = flat.total(steps)
    clock = np.cumsum(steps) - (np.cumsum(totals) - totals)[flat.unit]
    positions = clock / (totals + power * tail**power)[flat.unit]
    counted = ~(flat.last & flat.truncated[flat.unit])
    return flat.total((positions - 0.5) * counted), flat.total(counted)


def _fleet_power(flat: Flat) -> float:
    """Return the k at which Greenwood's statistic Σy²/(Σy)², y = x^k, has its Poisson mean.

    The gaps x are taken about each unit's own power law, or its wear would pass for clustering.
    """
    places, ones = flat.positions, np.ones(len(flat.end))
    shape = np.clip(flat.total() / np.maximum(flat.total(-np.log(places)), 1e-9), *_SHAPES)
    flat = Flat(places ** shape[flat.unit], flat.unit, 0 * ones, ones, flat.truncated)
    gaps, tail = flat.gaps, 1 - flat.latest
    pieces = flat.total() + (tail > 0)

    def even(power: Array) -> Array:
        inner, outer = gaps**power, tail**power
        greenwood = (flat.total(inner**2) + outer**2) / (flat.total(inner) + outer) ** 2
        return np.asarray(((greenwood * (pieces + 1) - 2) * (pieces - 1)).sum() <= 0)

    return float(bisect(even, np.array(0.0), np.array(1.0), 20))


def _own_powers(flat: Flat, gaps: Array) -> Array:
    """Return each unit's k at which (y - y')/(y + y') of neighbouring gaps has mean square 1/3."""
    jumps, paired = np.diff(np.log(gaps), prepend=0.0), ~flat.first

    def even(power: Array) -> Array:
        return flat.total((np.tanh(power[flat.unit] * jumps / 2) ** 2 - 1 / 3) * paired) <= 0

    return bisect(even, np.zeros(len(flat.end)), np.ones(len(flat.end)), 20)
