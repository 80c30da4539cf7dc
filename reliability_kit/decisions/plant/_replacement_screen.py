"""For which subsystems of an outage log could preventive replacement pay?"""

import math

import numpy as np
import pandas as pd

from ... import _checks
from ..._errors import FIT_FAILURES, DataError
from ...life import fit_life
from ...records import Lives, OutageLog
from ...records.outages._log import UNSPECIFIED, stretches, whole_lives
from .._replacement import optimal_replacement
from ._ranking import rank_subsystems

_FEWEST_LIVES = 6
_MOST_SUBSYSTEMS = 30
WORTH_HAVING = 0.01  # a smaller saving is no reason to change a policy


def screen_replacement(log: OutageLog, cost_ratio: float, *, level: float = 0.9) -> pd.DataFrame:
    """Fit a Weibull life to each subsystem, and find its best replacement age if it wears out.

    A life runs, in service hours, from one failure of the subsystem to its next on the same unit;
    the stretch before its first failure is left out, because its age there is unknown. `cost_ratio`
    is the cost of a failure over that of a planned replacement.

    A row for each of the (at most 30) subsystems with the most downtime and six or more complete
    lives: `lives`, `shape` with `lower` and `upper` bounds that hold for all rows together
    (Bonferroni), and a `verdict`: "could pay", "run to failure" or "cannot tell". Where it could
    pay there are also `age`, and `saving` with `saving_lower` and `saving_upper`. A subsystem
    whose fit fails is "cannot tell", with the reason in `.attrs["notes"]`.
    """
    ratio, level = _checks.positive("cost_ratio", cost_ratio), _checks.fraction("level", level)
    ranked = rank_subsystems(log).drop(UNSPECIFIED, errors="ignore")
    named = ranked.index[ranked["failures"] > _FEWEST_LIVES][:_MOST_SUBSYSTEMS]
    found = {name: _lives(log, name) for name in named}
    enough = {name: lives for name, lives in found.items() if lives is not None}
    if not enough:
        raise DataError(
            f"No subsystem has the {_FEWEST_LIVES} complete lives that this needs; a life runs "
            "from one failure to the next of the same subsystem on the same unit."
        )
    together = 1 - (1 - level) / len(enough)
    rows, notes = {}, []
    for name, lives in enough.items():
        try:
            rows[name] = _row(lives, ratio, level, together)
        except FIT_FAILURES as reason:  # such as lives that are all equal
            rows[name] = {"lives": lives.n_failures, "verdict": "cannot tell"}
            notes.append(f"{name}: {reason}")
    columns = [
        "lives",
        "shape",
        "lower",
        "upper",
        "verdict",
        "age",
        "saving",
        "saving_lower",
        "saving_upper",
    ]
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="subsystem"), columns)
    table.attrs["notes"] = tuple(notes)
    return table


def _lives(log: OutageLog, subsystem: str) -> Lives | None:
    own = stretches(log, None, subsystem, None)
    complete = sum(np.count_nonzero(hours[1:-1] > 0) for hours, _ in own)
    return whole_lives(own) if complete >= _FEWEST_LIVES else None


def _row(lives: Lives, ratio: float, level: float, together: float) -> dict[str, object]:
    row: dict[str, object] = {"lives": lives.n_failures, "verdict": "cannot tell"}
    fit = fit_life(lives, "weibull")
    lower, upper = fit.interval("shape", together)
    row |= {"shape": fit.params["shape"], "lower": lower, "upper": upper}
    if upper <= 1 or ratio <= 1:
        return row | {"verdict": "run to failure"}
    if lower <= 1:
        return row
    best = optimal_replacement(fit, 1, ratio)
    if math.isinf(best.age) or best.saving < WORTH_HAVING:
        return row | {"verdict": "run to failure"}
    least, most = best.saving_interval(level)
    saving = {"saving": best.saving, "saving_lower": least, "saving_upper": most}
    return row | {"verdict": "could pay", "age": best.age, **saving}
