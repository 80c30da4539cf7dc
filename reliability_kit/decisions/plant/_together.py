"""Failures of several units of one site that began together."""

import numpy as np
import pandas as pd

from ... import _checks
from ...records import OutageLog
from ...records.outages._log import once, unit_sites


def shared_outages(log: OutageLog, within: float = 1.0) -> pd.Series:
    """Give one number to failures of different units of a site that began together; else -1.

    The result is aligned with `log.forced_outages`. A group holds what began up to `within` hours
    after its first failure, and one failure of a unit at most. Some groups are due to chance.
    """
    return once(log, _groups, round(3600 * _checks.non_negative("within", within)))


def _groups(log: OutageLog, reach: int) -> pd.Series:
    failed = log.forced_outages
    groups = [-1] * len(failed)
    seconds = ((failed["start"] - failed["start"].min()) // pd.Timedelta(seconds=1)).to_numpy()
    units, number = pd.factorize(failed["unit"])[0], 0
    for rows in failed.groupby(failed["unit"].map(unit_sites(log))).indices.values():
        rows = rows[np.argsort(seconds[rows], kind="stable")]
        ends = np.searchsorted(seconds[rows], seconds[rows] + reach, side="right")
        firsts = np.flatnonzero(ends > np.arange(len(rows)) + 1)
        failures, taken = list(zip(units[rows].tolist(), rows.tolist(), strict=True)), 0
        for first, end in zip(firsts.tolist(), ends[firsts].tolist(), strict=True):
            if first >= taken and len(earliest := dict(failures[first:end][::-1])) > 1:
                for row in earliest.values():
                    groups[row] = number
                number, taken = number + 1, end
    return pd.Series(groups, failed.index, np.int64, "shared")
