"""Are the stays in each state exponential, as a Markov model assumes?"""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, xlog1py, xlogy

from .._errors import DataError
from .._results import SIGNIFICANT
from ._states import StateTrend, stays_in
from ._stays import GAP

_FEWEST = 10


def stay_times(states: StateTrend) -> pd.DataFrame:
    """Return each stay whose start was seen: its `state`, `hours`, and whether its end was too.

    A stay that a gap or the end of the record cuts short has `ended` False.
    """
    stays = stays_in(states)
    codes, lengths = stays.codes, stays.lengths
    known = np.r_[False, codes != GAP, False]
    seen = known[1:-1] & known[:-2] & (lengths > 0)
    state = pd.Categorical.from_codes(codes[seen], states.capacities.index.rename(None))
    return pd.DataFrame({"state": state, "hours": lengths[seen], "ended": known[2:][seen]})


def stay_time_tests(states: StateTrend) -> pd.DataFrame:
    """Test, for each state left 10 times or more, that the chance of leaving ignores the wait.

    The age of a stay is cut into two to four spans that are equally likely under the exponential,
    and a likelihood ratio compares one chance of leaving per step with one for each span. Stays
    count in whole sampling steps, so coarse sampling raises no false alarm, and a stay that is
    cut short adds its time but no exit. A state that seldom outlasts one reading is not tested.

    Columns: `stays`, `mean` (h), `variation` (standard deviation over mean; near 1 if exponential),
    `p_value`, and `verdict`, which holds the chance of any false alarm to 5% by Bonferroni's rule.
    """
    rows = {}
    for state, stays in stay_times(states).groupby("state", observed=True):
        hours, ended = stays["hours"].to_numpy(), stays["ended"].to_numpy()
        if ended.sum() >= _FEWEST and hours.sum() > 1.2 * (states.step or 0) * ended.sum():
            mean = hours.sum() / ended.sum()
            step = states.step or mean / 1e4
            p_value, regular = _constant_hazard(np.maximum(np.rint(hours / step), 1), ended)
            variation = hours[ended].std(ddof=1) / hours[ended].mean()
            rows[state] = (int(ended.sum()), mean, variation, p_value, regular)
    if not rows:
        raise DataError(
            f"No state has {_FEWEST} complete stays that are longer than a reading, which the test "
            "needs. Use a longer trend."
        )
    columns = ["stays", "mean", "variation", "p_value", "verdict"]
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="state"), columns)
    departure = np.where(table["verdict"], "more regular", "more varied")
    fails = table["p_value"] < SIGNIFICANT / len(table)
    return table.assign(verdict=np.where(fails, departure, "no sign against"))


def _constant_hazard(steps: np.ndarray, ended: np.ndarray) -> tuple[float, bool]:
    """Return the p-value, and whether the stays are more alike than exponential ones."""
    chance = ended.sum() / steps.sum()
    spans = int(np.clip(ended.sum() // 10, 2, 4))
    cuts = np.log1p(-np.arange(1, spans) / spans) / np.log1p(-chance)
    limits = np.r_[0, np.unique(np.maximum(np.rint(cuts), 1)), np.inf]
    at_risk = np.diff(np.minimum(steps[:, None], limits).sum(axis=0))
    exits = np.histogram(steps[ended] - 0.5, limits)[0][at_risk > 0]
    at_risk = at_risk[at_risk > 0]

    def log_likelihood(p: np.ndarray | float) -> float:
        return float((xlogy(exits, p) + xlog1py(at_risk - exits, -p)).sum())

    ratio = max(0.0, 2 * (log_likelihood(exits / at_risk) - log_likelihood(chance)))
    regular = steps[ended].std() < np.sqrt(1 - chance) * steps[ended].mean()
    return float(chdtrc(len(limits) - 2, ratio)), bool(regular)
