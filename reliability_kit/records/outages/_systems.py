"""What a log's failures are put down to: subsystems, and the systems and parts of GADS codes."""

import pandas as pd

from ... import _checks
from ..._errors import DataError
from ._log import OutageLog, has_kind
from ._overlaps import EXCUSED


def has_systems(log: OutageLog) -> bool:
    """Tell whether GADS cause codes give the system of some failure."""
    return "system" in log.events and bool((log.forced_outages["system"] != "").any())


def causes_of(log: OutageLog, by: str) -> pd.Series:
    """Return what each failure is put down to: its 'subsystem', its 'system' or its 'part'."""
    _checks.one_of("by", by, ("subsystem", "system", "part"))
    if log.forced_outages.empty and has_kind(log, EXCUSED):
        raise DataError("No failure in the log is within management control.")
    if not (log.subsystems if by == "subsystem" else has_systems(log)):
        raise DataError(
            "No failure in the log names a subsystem or cause. If a column does, name it with "
            "columns={'subsystem': 'header'}."
            if by == "subsystem"
            else f"Only the cause codes of a GADS log give a {by}, and no failure here has one."
        )
    outages = log.forced_outages
    if by != "part":
        return outages[by]
    system, part = outages["system"], outages["part"]
    return system.where(system == part, system + ": " + part).rename("part")


def with_meaning(log: OutageLog, subsystem: str) -> str:
    """Put its system and part beside a bare GADS code."""
    if not (subsystem.isdecimal() and has_systems(log)):
        return subsystem
    parts = causes_of(log, "part")[log.forced_outages["subsystem"] == subsystem]
    return f"{subsystem} ({parts.iloc[0]})" if len(parts) else subsystem
