"""Whether units fail together more often than chance allows.

The count is of pairs of failures, on two units of one site, that began close together. Two kinds
of shuffled record say what chance gives, and the count must be rare under both.

Other days: within each quarter, a unit's failures all slide by the same number of the days on
which it ran. That keeps its bursts, its time on record, the season and the time of day.
Same days: every failure keeps its day, and the site's times of day are dealt out again. That keeps
whatever makes a day risky for all, such as a call to run that the log does not record.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ... import _checks
from ..._discrete import false_discovery_control, nbinom_sf
from ..._errors import DataError
from ..._results import Result
from ..._words import listing
from ...records import OutageLog
from ...records.outages._log import once, require_log, unit_sites
from ._exposure import AWAY, DAY, hours_between, wall_seconds
from ._together import shared_outages

CLEAR = 0.01  # p-value: a report makes many tests, and a finding stands at its top
_SURE = 0.05  # false discovery rate at which a site is named
_QUARTER = 91  # days: long beside a burst, and short beside a season
_WEEK = 7
_LONGEST = 168  # hours: a wider reach leaves a quarter too few other places to slide to
_PART_OF_A_DAY = DAY // 4  # a wider reach asks about the day, and not about the hour
_ONE_TIME = 0.9  # where more of all pairs share a time of day, the log has none worth the name
_MOST_DRAWS, _FEWEST_DRAWS = 1999, 59
_WORK = 600_000  # shuffled failures of each kind, which bounds the time
_AT_ONCE = 50_000  # shuffled failures that stay in the processor's cache
_STEPS = 6  # neighbours that are looked at one by one

_Shuffle = Callable[[np.random.Generator, int], np.ndarray]


@dataclass(frozen=True, repr=False, eq=False)
class Coincidence(Result):
    """Pairs of failures that began together on two units of one site, and what chance gives.

    `expected` is for independent units. `expected_on_those_days` also takes it as given on which
    days each unit failed; it is NaN where the times of day cannot be used. `sites` has `units`,
    `observed`, `expected`, `p_value` and `false_discovery_rate` for each site of several units.
    `days` has a row for each `day` and `site` with such failures, the widest first: how many
    `units`, and their `names`. Some of those days are due to chance.
    """

    observed: int
    expected: float
    expected_on_those_days: float
    p_value: float
    within: float
    sites: pd.DataFrame
    days: pd.DataFrame
    notes: tuple[str, ...]
    _p_value_of_days: float  # of the first shuffle alone
    _dates_only: bool

    @property
    def _sure_sites(self) -> pd.Index:
        return self.sites.index[self.sites["false_discovery_rate"] < _SURE]

    def _rows(self) -> Mapping[str, object]:
        return {
            f"pairs within {self.within:g} h": self.observed,
            "expected by chance": self.expected,
            "p-value": self.p_value,
            "days": listing(dict.fromkeys(f"{day:%Y-%m-%d}" for day in self.days["day"])) or "none",
        }


class _Failures(NamedTuple):
    """Sorted by unit and time. `unit` is a place in `log.units`, and `site` among the sites."""

    unit: np.ndarray
    site: np.ndarray
    day: np.ndarray  # since the log's first
    second: np.ndarray  # of that day


class _Shuffled(NamedTuple):
    """The units and the pairs `observed` by site; the `draws` and overall p-value by shuffle."""

    sizes: pd.Series
    observed: np.ndarray
    draws: list[np.ndarray]
    p_values: list[float]
    dates_only: bool


def coincident_failures(log: OutageLog, within: float = 1, *, seed: int = 0) -> Coincidence:
    """Test whether units of one site fail within `within` hours of each other too often for chance.

    Chance allows for each unit's own bursts and time on record, for the season, and for the rhythm
    of the day and the week. A failure that follows the same unit's last within that time counts
    with it. In a log of dates with no times, failures of one date are together.

    Sites come from a column such as Plant, or from names such as 'ALDER 1' and 'BIRCH 2'. A log
    that names none is one site.
    """
    require_log(log)
    if (within := _checks.non_negative("within", within)) > _LONGEST:
        raise DataError(f"within is in hours, and must be {_LONGEST} or less, not {within:g}.")
    seed = _checks.whole("seed", seed, minimum=0)
    sizes, observed, draws, overall, dates_only = once(log, _shuffled, round(3600 * within), seed)
    timed = len(draws) > 1
    by_site = np.max([_p_values(observed, counts) for counts in draws], axis=0)
    sites = sizes.to_frame("units").assign(
        observed=observed,
        expected=draws[0].mean(axis=0),
        p_value=by_site,
        false_discovery_rate=false_discovery_control(by_site),
    )
    untimed = (
        "Without the hour to go by, units that are called to run on the same days look as if they "
        "failed together, unless the log records their reserve shutdowns."
    )
    return Coincidence(
        observed=int(observed.sum()),
        expected=float(sites["expected"].sum()),
        expected_on_those_days=float(draws[1].sum(axis=1).mean()) if timed else np.nan,
        p_value=float(max(overall)),
        within=within,
        sites=sites.sort_values(["p_value", "observed"], ascending=[True, False]),
        days=_days(log, within),
        notes=() if timed else (untimed,),
        _p_value_of_days=float(overall[0]),
        _dates_only=dates_only,
    )


def excess_of_days(log: OutageLog, within: float) -> tuple[float, float]:
    """Return the pairs beyond what independent units give, and the p-value of that count."""
    shuffled = once(log, _shuffled, round(3600 * within), 0)
    expected = shuffled.draws[0].mean(axis=0).sum()
    return float(shuffled.observed.sum() - expected), float(shuffled.p_values[0])


def _shuffled(log: OutageLog, reach: int, seed: int) -> _Shuffled:
    rng, edges = np.random.default_rng(seed), _midnights(log)
    failures, sizes = _comparable(log, edges[0], reach)
    dates_only = _share_one_time(failures.second)
    timed = reach <= _PART_OF_A_DAY and not dates_only
    ran = hours_between(log, edges, (*AWAY, "reserve")) > 0
    # Where the second shuffle is made, it allows for the days of the week too.
    shuffles = [_other_days(failures, ran, 1 if timed else _WEEK)]
    shuffles += [_same_days(failures)] * timed
    observed = _pairs(failures, (failures.day * DAY + failures.second)[None], reach)[0]
    draws = [_counts(failures, shuffle, reach, rng) for shuffle in shuffles]
    overall = [_p_values(observed.sum(keepdims=True), d.sum(1, keepdims=True))[0] for d in draws]
    return _Shuffled(sizes, observed, draws, overall, dates_only)


def _midnights(log: OutageLog) -> np.ndarray:
    first, last = wall_seconds(log.windows["start"]).min(), wall_seconds(log.windows["end"]).max()
    return DAY * np.arange(first // DAY, last // DAY + 2)


def _comparable(log: OutageLog, origin: int, reach: int) -> tuple[_Failures, pd.Series]:
    """Return the failures at sites where several units failed, and the units of those sites."""
    failed, sites = log.forced_outages, unit_sites(log)
    unit, time = sites.index.get_indexer(failed["unit"]), wall_seconds(failed["start"]) - origin
    failing = sites.iloc[np.unique(unit)].value_counts()
    sizes = sites.value_counts()[failing.index[failing > 1]].sort_index().rename_axis("site")
    if sizes.empty:
        advice = " If all units are of one plant, set columns={'site': None}."
        raise DataError("No two units of one site have failed." + advice * bool(sites.iloc[0]))
    site = sizes.index.get_indexer(pd.Index(sites))[unit]
    repeat = np.r_[False, (np.diff(unit) == 0) & (np.diff(time) <= reach)]
    kept = (site >= 0) & ~repeat
    return _Failures(unit[kept], site[kept], *np.divmod(time[kept], DAY)), sizes


def _share_one_time(seconds: np.ndarray) -> bool:
    counts = np.unique(seconds, return_counts=True)[1]
    return bool(counts @ (counts - 1) > _ONE_TIME * len(seconds) * (len(seconds) - 1))


def _other_days(failures: _Failures, ran: np.ndarray, step: int) -> _Shuffle:
    """Slide each unit's quarter round its running days; with a `step` of 7, by whole weeks."""
    length = ran.shape[1]
    quarters = max(round(length / _QUARTER), 1)
    ran[failures.unit, failures.day] = True
    unit, day = np.nonzero(ran)
    ring = (unit * quarters + day * quarters // length) * step + day % step
    order = np.argsort(ring, kind="stable")
    own = np.searchsorted(unit * length + day, failures.unit * length + failures.day)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    sizes = np.bincount(ring)
    size, first = sizes[ring[own]], (sizes.cumsum() - sizes)[ring[own]]
    offset, midnights = place[own] - first, day[order] * DAY
    slides, slide = np.unique(ring[own] // step, return_inverse=True)

    def shuffle(rng: np.random.Generator, draws: int) -> np.ndarray:
        moved = offset + (rng.random((draws, len(slides)))[:, slide] * size).astype(np.int64)
        return midnights[first + moved - size * (moved >= size)] + failures.second

    return shuffle


def _same_days(failures: _Failures) -> _Shuffle:
    """Deal out the times of day again, within each site."""
    of_sites = list(pd.Series(failures.second).groupby(failures.site).indices.values())

    def shuffle(rng: np.random.Generator, draws: int) -> np.ndarray:
        dealt = np.tile(failures.second, (draws, 1))
        for own in of_sites:
            dealt[:, own] = rng.permuted(dealt[:, own], axis=1)
        return failures.day * DAY + dealt

    return shuffle


def _counts(
    failures: _Failures, shuffle: _Shuffle, reach: int, rng: np.random.Generator
) -> np.ndarray:
    size = len(failures.unit)
    draws, batch = int(np.clip(_WORK // size, _FEWEST_DRAWS, _MOST_DRAWS)), _AT_ONCE // size + 1
    batches = (shuffle(rng, min(batch, draws - done)) for done in range(0, draws, batch))
    # NumPy lets a second core count one batch while the next is dealt.
    with ThreadPoolExecutor(2) as threads:
        return np.vstack(list(threads.map(partial(_pairs, failures, reach=reach), batches)))


def _pairs(failures: _Failures, times: np.ndarray, reach: int) -> np.ndarray:
    """Count, in each row of `times` and by site, the close pairs of different units."""
    leads = np.diff(failures.unit, prepend=-1) != 0
    pairs = _close(failures.site, times, reach)
    np.subtract.at(pairs.T, failures.site[leads], _close(leads.cumsum() - 1, times, reach).T)
    return pairs


def _close(group: np.ndarray, times: np.ndarray, reach: int) -> np.ndarray:
    """Count the close pairs by row and group, with all of these laid end to end on one line."""
    sizes, room = np.bincount(group), times.max() + reach + 1
    rows = np.arange(len(times))[:, None] * len(sizes)
    line = times + (rows + group) * room
    if len(times) * len(sizes) * room < 2**31:  # half the bytes sort twice as fast
        line = line.astype(np.int32)
    line = np.sort(line, axis=1).ravel()
    # Most times have few others close behind them, and stepping on is quicker than a search.
    later, limit = np.zeros(len(line), np.int32), line + reach
    for step in range(1, _STEPS):
        close = line[step:] <= limit[:-step]
        later[:-step] += close
        if _STEPS**2 * np.count_nonzero(close) < len(line):
            break
    near = np.flatnonzero(close)
    later[near] = np.searchsorted(line, limit[near], side="right") - near - 1
    return np.add.reduceat(later.reshape(times.shape), sizes.cumsum() - sizes, 1, np.int64)


def _p_values(observed: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Return the share of draws as high, by column; beyond them all, a negative binomial's tail."""
    as_high = (draws >= observed).sum(axis=0)
    counted = (as_high + 1) / (len(draws) + 1)
    mean = (draws.sum(axis=0) + 1) / len(draws)
    variance = np.maximum(draws.var(axis=0), 1.01 * mean)  # no narrower than Poisson's
    tail = nbinom_sf(observed - 1, mean**2 / (variance - mean), mean / variance)
    return np.where(as_high > 0, counted, np.minimum(counted, tail))


def _days(log: OutageLog, within: float) -> pd.DataFrame:
    failed, shared = log.forced_outages, shared_outages(log, within)
    began = pd.Series(wall_seconds(failed["start"])).groupby(shared).transform("min")
    rows = pd.DataFrame({"day": began // DAY, "site": failed["unit"].map(unit_sites(log))})
    names: dict[tuple[int, str], dict[str, None]] = {}
    rows = rows.assign(unit=failed["unit"])[shared >= 0]
    for day, site, unit in zip(*(column.tolist() for _, column in rows.items()), strict=True):
        names.setdefault((day, site), {})[unit] = None
    table = pd.DataFrame(
        [(day, site, len(own), ", ".join(own)) for (day, site), own in names.items()],
        columns=["day", "site", "units", "names"],
    )
    table["day"] = pd.to_datetime(table["day"].astype(np.int64), unit="D")
    return table.sort_values(["units", "day"], ascending=[False, True], ignore_index=True)
