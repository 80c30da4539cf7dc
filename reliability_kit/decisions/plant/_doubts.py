"""Signs that an outage log may mislead, for its reader to weigh before acting on it."""

from ..._cautions import GRAVE, MODERATE, SLIGHT, Caution
from ..._units import DAY
from ..._words import listing, number, percent, plural
from ...records import OutageLog
from ...records.outages._log import UNSPECIFIED, has_kind, is_kind, lacks_downtime, window_lengths
from ...repairable._spells import SHORTEST_DAYS

#: The kinds of caution that could overturn each finding. The overview stands for the reading.
OF_TOTALS = (
    *("unit", "kind", "size", "status", "revision", "unread rows", "start and end", "duration"),
    *("assumed measure", "repeats", "long outage", "open outage", "whole days", "never ran"),
    *("short record", "bad rows"),
)
OF_HOURS = ("long outage", "open outage", "one outage")
OF_UNITS = (*OF_HOURS, "silence", "never ran")
OF_CAUSES = (*OF_HOURS, "unnamed causes")
OF_FORECASTS = ("open outage", "long outage", "thin edge")
OF_TRENDS = ("silence", "off record", "thin edge")

_YEAR = 360  # days: a record this long has seen every season
# With a fifth of the window this empty, among this many events, the record is likely incomplete.
_THIN_SHARE, _MANY_EVENTS = 0.02, 25
_FEW_FAILURES = 5  # with fewer, midnight starts or one dominant outage may be chance
_DOMINANT = 0.4  # of all downtime, in one outage
# Repeats within a day are pointed out from this number, share, and multiple of chance.
_REPEATS, _REPEAT_SHARE, _TIMES_CHANCE = 3, 0.1, 3
_MANY_REPEATS = 1 / 3  # of failures: twice the share that real fleets have
_LONG_HOURS = 720  # a shorter outage that dominates a dozen others is everyday luck
_UNNAMED_SHARE = 0.2  # of failures: enough to change the order of the others
_ALWAYS_OUT = 0.95


def log_doubts(log: OutageLog) -> list[str]:
    """Return a sentence for each feature of the log that could distort an analysis of it.

    They are the log's own `cautions` and some more; each has a `kind` and a `weight`. Those of
    weight 1 are routine, and a sound log may have them.
    """
    checks = [_length, _missing_kinds, _thin_start, _whole_days]
    if lacks_downtime(log):
        checks = [_length, _thin_start]
    checks += [_one_outage, _repeats, _unnamed, _never_ran]
    return [*log.cautions, *filter(None, (check(log) for check in checks))]


def _length(log: OutageLog) -> str:
    days = (window_lengths(log) / DAY).max()
    if days >= _YEAR:
        return ""
    covered = plural(max(round(days), 1), "day")
    text = f"No unit's record is longer than {covered}, so none has seen every season."
    return Caution(text, "short record", GRAVE if days < SHORTEST_DAYS else SLIGHT)


def _missing_kinds(log: OutageLog) -> str:
    missing = ["planned outage"] * (not has_kind(log, "planned", "maintenance"))
    missing += ["reserve shutdown"] * (not has_kind(log, "reserve"))
    if not missing:
        return ""
    text = (
        f"The log holds no {' and no '.join(missing)}. If there were any, their hours count as "
        "service, so the rates of failure read too low."
    )
    return Caution(text, "missing kinds", SLIGHT)


def _thin_start(log: OutageLog) -> str:
    """A window that opens before the records do makes every unit seem to worsen."""
    begun = log.events["start"]
    first, last = log.windows["start"].min(), log.windows["end"].max()
    begun, fifth = begun[begun > first], (last - first) / 5
    if len(begun) < _MANY_EVENTS or log.windows.nunique().max() > 1:
        return ""
    for side, share in (
        ("first", (begun < first + fifth).mean()),
        ("last", (begun > last - fifth).mean()),
    ):
        if share < _THIN_SHARE:
            held = f"only {percent(share)}" if share else "none"
            text = (
                f"The {side} fifth of the window holds {held} of the events. If the "
                "records there are incomplete, trends and rates are wrong: set start and end."
            )
            return Caution(text, "thin edge")
    return ""


def _whole_days(log: OutageLog) -> str:
    starts = log.forced_outages["start"]
    if len(starts) < _FEW_FAILURES or (starts != starts.dt.normalize()).any():
        return ""
    text = "Every failure starts at midnight, so the log seems to give days, not hours."
    rounded = (log.forced_outages["hours"] % 24 == 0).all()  # else the downtime is still exact
    return Caution(text, "whole days", MODERATE if rounded else SLIGHT)


def _one_outage(log: OutageLog) -> str:
    outages = log.forced_outages
    if len(outages) < _FEW_FAILURES or outages["hours"].max() <= _DOMINANT * outages["hours"].sum():
        return ""
    worst = outages.loc[outages["hours"].idxmax()]
    share = percent(worst["hours"] / outages["hours"].sum(), 0)
    whose = f"of {worst['unit']} " if len(log.units) > 1 else ""
    text = (
        f"One outage, {whose}from {worst['start']:%Y-%m-%d} for "
        f"{number(worst['hours'])} h, makes {share} of the failures' downtime. Check its end: the "
        "rankings rest on it."
    )
    return Caution(text, "one outage", MODERATE if worst["hours"] > _LONG_HOURS else SLIGHT)


def _repeats(log: OutageLog) -> str:
    outages = log.forced_outages
    soon = (outages["start"] - outages.groupby("unit")["end"].shift() < DAY).sum()
    days = (window_lengths(log) / DAY).sum()
    by_chance = len(outages) ** 2 / days
    if soon < max(_REPEATS, _REPEAT_SHARE * len(outages), _TIMES_CHANCE * by_chance):
        return ""
    text = (
        f"{soon:,} of {len(outages):,} failures came within a day of the same unit's return. They "
        "may be one fault logged twice, or repairs that did not hold; each counts as a failure."
    )
    many = soon >= _MANY_REPEATS * len(outages)
    return Caution(text, "repeats", MODERATE if many else SLIGHT)


def _unnamed(log: OutageLog) -> str:
    unnamed = log.forced_outages["subsystem"] == UNSPECIFIED
    if unnamed.sum() <= _UNNAMED_SHARE * len(unnamed):
        return ""
    text = f"{unnamed.sum():,} of {len(unnamed):,} failures name no subsystem, so ranks are unsure."
    return Caution(text, "unnamed causes")


def _never_ran(log: OutageLog) -> str:
    out = log.events[is_kind(log, "forced", "maintenance", "planned")]
    hours = out.groupby("unit")["hours"].sum().reindex(log.windows.index, fill_value=0)
    idle = hours.index[hours > _ALWAYS_OUT * 24 * (window_lengths(log) / DAY)]
    if idle.empty:
        return ""
    text = (
        f"Out for over {_ALWAYS_OUT:.0%} of the window, and perhaps retired: {listing(idle, 3)}. "
        "Such a unit lowers the availability; the parameter units chooses which to keep."
    )
    return Caution(text, "never ran", units=idle)
