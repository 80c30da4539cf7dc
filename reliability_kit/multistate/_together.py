"""Several units together: the plant that their models make, and what their trends really gave."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import non_negative, whole
from .._errors import DataError
from .._results import SIGNIFICANT, Result
from .._units import YEAR
from .._words import listing
from ._adequacy import Adequacy, adequacy
from ._capacity import CapacityDistribution, capacity_in_parallel, capacity_in_series
from ._states import StateTrend
from ._unit import MarkovUnit

_ANY_POWER = 1e-12  # MW: a capacity below this is none
_LINKED = 1.25  # stopping together this many times as often as by chance matters to a plant
_TURNS = 199


@dataclass(frozen=True, repr=False, eq=False)
class MarkovPlant(Result):
    """Independent `units` in parallel, `copies` of each, behind one item `in_series` if given.

    That item is a pair: its capacity (MW) and its outage rate.

    >>> from reliability_kit import MarkovModel
    >>> model = MarkovModel.from_counts([[0, 10], [10, 0]], [100, 900], capacities=[0, 10])
    >>> round(MarkovPlant({"GT": MarkovUnit(model, 1)}, copies=2).adequacy(15).lolp, 6)
    0.19
    """

    units: Mapping[str, MarkovUnit]
    copies: int = 1
    in_series: Sequence[float] | None = None

    def __post_init__(self) -> None:
        whole("copies", self.copies)
        for name, unit in self.units.items():
            if not 0 < unit.model.capacity_distribution().shortfall_probability(_ANY_POWER) < 1:
                raise DataError(f"The record must show {name} both go out and come back.")

    def capacity(self, t: float | None = None) -> CapacityDistribution:
        """Return the distribution of capacity `t` hours from now, or in the long run."""
        each = [
            unit.model.capacity_distribution(t, None if t is None else unit.present)
            for unit in self.units.values()
        ]
        summed = capacity_in_parallel(each * self.copies)
        return summed if self.in_series is None else capacity_in_series([summed, self.in_series])

    def adequacy(self, load: Any) -> Adequacy:
        """Return long-run LOLP, LOLE and EENS for hourly loads, or for a year of a constant one."""
        models = [unit.model for unit in self.units.values()] * self.copies
        supply: list[Any] = models if self.in_series is None else [self.capacity()]
        return adequacy(supply, load, None if np.ndim(load) else YEAR)

    def _rows(self) -> Mapping[str, object]:
        return {
            "units": listing(self.units, 12),
            "copies": self.copies,
            "mean capacity (MW)": self.capacity().mean,
        }


@dataclass(frozen=True, repr=False, eq=False)
class JointOutput(Result):
    """What units gave at the moments when all of them have a reading.

    `total` is their summed power (MW). `all_stopped` is the share of those readings at which none
    ran, and `if_independent` the product of the units' own shares of no output. These are
    shares of time too if the readings are `evenly_spaced`. `p_value` is the chance that
    independent units would stand still together as often.
    """

    total: pd.Series
    units: int
    evenly_spaced: bool
    all_stopped: float
    if_independent: float
    p_value: float

    @property
    def in_excess(self) -> bool:
        """Whether the units stood still together over 1.25 times as often as if independent."""
        return self.all_stopped > _LINKED * self.if_independent

    @property
    def linked(self) -> bool:
        """Whether there is such an excess, and it is too large for chance at the 5% level."""
        return self.in_excess and self.p_value <= SIGNIFICANT

    def share_below(self, load: float) -> float:
        """Return the share of the readings at which the units together gave less than `load`."""
        return float((self.total < non_negative("load", load)).mean())

    def _rows(self) -> Mapping[str, object]:
        return {
            "all stopped": self.all_stopped,
            "if independent": self.if_independent,
            "p-value": self.p_value,
        }


def joint_output(*trends: StateTrend, seed: int = 0) -> JointOutput:
    """Set the trends of `find_states` side by side, to check a plant's model against them.

    Readings within one stop are far from independent, so the test of independence turns each
    unit's record by a random number of readings, its end wrapping round to its start. That keeps
    the length of stops and breaks any tie between units. The p-value is the share of 199 turns in
    which they stand still together as often as they really did.

    >>> from reliability_kit import find_states
    >>> twin = find_states(pd.Series([0.0, 5.0, 5.0, 5.0] * 3))
    >>> both = joint_output(twin, twin)
    >>> both.all_stopped, both.if_independent
    (0.25, 0.0625)
    """
    if not trends or not all(isinstance(trend, StateTrend) for trend in trends):
        raise DataError("Give one result of find_states for each unit.")
    power = pd.concat([trend.readings["power"].dropna() for trend in trends], axis=1, join="inner")
    if power.empty:
        raise DataError("There is no moment at which every unit has a reading.")
    off = [power.iloc[:, i].to_numpy() <= trend.edges[0] for i, trend in enumerate(trends)]
    together = np.count_nonzero(np.all(off, axis=0))
    rng = np.random.default_rng(whole("seed", seed, minimum=0))
    as_often = sum(_turned(off, rng) >= int(together) for _ in range(_TURNS))
    return JointOutput(
        power.sum(axis=1),
        len(trends),
        all(trend.step for trend in trends),
        float(together / len(power)),
        float(np.mean(off, axis=1).prod()),
        (1 + as_often) / (1 + _TURNS),
    )


def _turned(off: list[np.ndarray], rng: np.random.Generator) -> int:
    """Count the readings at which all are stopped, with every unit but the first turned."""
    together = off[0]
    for stopped in off[1:]:
        together = together & np.roll(stopped, rng.integers(len(stopped)))
    return int(np.count_nonzero(together))
