"""Regression to the mean: the ratio of rates, after over before, that a useless change shows.

It depends on how the change was prompted, which no log records. Two usual ways are simulated, with
the record's own hours and numbers of failures, and the one that flatters more is reported.
"""

from collections.abc import Mapping

import numpy as np

from ..records import FailureHistory

_RUNS = 2000
_SPELL = 3  # failures in a bad spell
_MOST_DRAWS = 2_000_000  # which a large fleet reaches in fewer runs


def useless_fix(history: FailureHistory, before: Mapping[str, float]) -> tuple[float, str]:
    """Return the typical ratio, and how the units were picked; `before` has their hours."""
    rng = np.random.default_rng(0)  # fixed, so that the same record gives the same figure
    runs = int(np.clip(_MOST_DRAWS / (history.n_failures + len(history.units)), 50, _RUNS))
    found = [
        (
            _after_a_spell(history, before, rng, runs),
            f"each change come straight after the unit's closest run of {_SPELL} failures",
        )
    ]
    if len(before) < len(history.units):
        how = f"the worst {len(before)} of {len(history.units)} like units been picked"
        found.append((_worst_units(history, before, rng, runs), how))
    return min(found)


def _after_a_spell(
    history: FailureHistory, before: Mapping[str, float], rng: np.random.Generator, runs: int
) -> float:
    above, below = np.zeros((2, runs))
    for unit, hours in before.items():
        n, span = len(history.ages[unit]), _SPELL - 1
        times = np.sort(rng.random((runs, n)))
        share = np.full(runs, hours / history._watched(unit))
        if n > span:  # a unit with too few failures for a spell keeps its own date
            last = span + (times[:, span:] - times[:, :-span]).argmin(axis=1)
            share = times[np.arange(runs), last]
        early = np.sum(times <= share[:, None], axis=1)
        # Mantel and Haenszel's ratio: each period's failures, weighted by the other's hours.
        above, below = above + (n - early) * share, below + early * (1 - share)
    return min(float(np.median(above / np.maximum(below, 1e-12))), 1.0)


def _worst_units(
    history: FailureHistory, before: Mapping[str, float], rng: np.random.Generator, runs: int
) -> float:
    expected = history.n_failures / history.exposure * np.mean(list(before.values()))
    counts = np.sort(rng.poisson(expected, (runs, len(history.units))))
    worst = counts[:, -len(before) :].mean()
    return float(expected / worst) if worst else 1.0
