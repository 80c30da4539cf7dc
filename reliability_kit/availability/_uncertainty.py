"""How much of the doubt about availability comes from fitting distributions to few failures.

Each fit gives many equally plausible parameter sets (its likelihood, weighted by 1 / sigma). Each
combination of sets is simulated for many runs. The means of the combinations differ because the
parameters are not known; the runs within one differ by luck.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _checks
from .._errors import DataError
from .._quantiles import central
from .._results import Interval, Result
from .._units import YEAR
from .._words import listing, percent
from ..life import LifeFit
from ..life._ageing import plausible_laws
from ._diagram import Block, Node
from ._durations import PARAMETERS, Drawn
from .simulation._run import checked_experiment

_LATTICE = 144
_SETS = 2 * _LATTICE
_MOST_NOISE = 0.25
_ENOUGH_FAILURES = 30


@dataclass(frozen=True, repr=False, eq=False)
class AvailabilityUncertainty(Result):
    """Ranges of availability that allow for the error of the fits.

    `expected` holds the true mean availability; more data narrow it. `single_run` holds the
    availability of one horizon, with both luck and the error of the fits. `means` has the mean
    under each plausible set of parameters.
    """

    expected: Interval
    single_run: Interval
    means: np.ndarray
    notes: tuple[str, ...]

    def _rows(self) -> Mapping[str, object]:
        return {"expected availability": self.expected, "single run": self.single_run}


def availability_uncertainty(
    system: Node,
    horizon: float = YEAR,
    runs: int = 50_000,
    seed: int = 0,
    *,
    level: float = 0.9,
    age_while_down: bool = True,
) -> AvailabilityUncertainty:
    """Carry the uncertainty of fitted lives and repairs through to availability.

    The `runs` are shared among 288 sets of parameters, rounded up to at least two each. Blocks
    that hold the same fit share its error. The families are taken as right, except where
    `fit_blocks` passed over a lognormal repair: as many sets and runs again then use that.
    """
    experiment = checked_experiment(system, horizon, runs, seed, age_while_down)
    level = _checks.fraction("level", level)
    fits = {
        id(given): given
        for block in system.blocks
        for given in (block.life, block.repair)
        if _is_fit(given)
    }
    if not fits:
        raise DataError(
            "No life or repair in this system is a Weibull, exponential, lognormal or log-logistic "
            "fit, so its uncertainty is unknown. Fit the blocks with fit_blocks or fit_life."
        )
    generator = np.random.default_rng(experiment.seed)
    choices = [fits]
    if any(fit._passed_over for fit in fits.values()):
        choices.append({key: fit._passed_over or fit for key, fit in fits.items()})
    each, columns = max(2, -(-experiment.runs // _SETS)), []
    for chosen in choices:
        laws = {key: _plausible(fit, generator) for key, fit in chosen.items()}
        doubted = replace(experiment, system=_with_laws(system, laws), runs=each * _SETS)
        columns.append(doubted.outcomes()[0].reshape(each, _SETS))
    samples = np.hstack(columns)
    means = samples.mean(axis=0)
    notes = _notes(system, samples)

    def middle(values: np.ndarray, method: str) -> Interval:
        return Interval(*central(values.ravel(), level, drawn=True), level, method, notes)

    return AvailabilityUncertainty(
        middle(means, "error of the fits"),
        middle(samples, "luck and error of the fits"),
        means,
        notes,
    )


def _is_fit(given: Any) -> bool:
    return isinstance(given, LifeFit) and given.family in PARAMETERS


def _plausible(fit: LifeFit, generator: np.random.Generator) -> Drawn:
    laws: Any = plausible_laws(fit, _LATTICE)
    order = generator.permutation(_SETS) % _LATTICE
    return Drawn(replace(laws, mu=np.ravel(laws.mu)[order], sigma=np.ravel(laws.sigma)[order]))


def _with_laws(node: Node, laws: Mapping[int, Drawn]) -> Node:
    if not isinstance(node, Block):
        return replace(node, members=tuple(_with_laws(member, laws) for member in node.members))
    life, repair = (laws.get(id(given), given) for given in (node.life, node.repair))
    return replace(node, life=life, repair=repair)


def _notes(system: Node, samples: np.ndarray) -> tuple[str, ...]:
    notes = []
    if known := [b.name for b in system.blocks if not (_is_fit(b.life) and _is_fit(b.repair))]:
        notes.append(f"Parameters of {listing(known)} that were not fitted are taken as exact.")
    fits = [given for b in system.blocks for given in (b.life, b.repair) if _is_fit(given)]
    if min(fit.lives.n_failures for fit in fits) < _ENOUGH_FAILURES:
        notes.append(
            f"A fit rests on under {_ENOUGH_FAILURES} failures, so the level is approximate. If "
            "failures come in bursts or a few repairs are very long, so short a record often "
            "misses that, and the range then holds less often than stated."
        )
    noise, total = samples.var(axis=0, ddof=1).mean() / len(samples), samples.mean(axis=0).var()
    if noise > _MOST_NOISE * total:
        notes.append(
            f"Simulation noise is about {percent(min(noise / total, 1.0), 0)} of the variance "
            "behind the range of expected availability, which is therefore too wide. Raise the "
            "number of runs."
        )
    return tuple(notes)
