"""Life distributions: fit, identify, bounds."""

from .._exports import export_imports
from ..records._read_repair_times import read_repair_times as read_repair_times
from ._choice import choose_family as choose_family
from ._choice import plausible_fits as plausible_fits
from ._families import LIFE_FAMILIES as LIFE_FAMILIES
from ._fit import LifeFit as LifeFit
from ._fit import fit_life as fit_life
from ._future import FutureFailures as FutureFailures
from ._future import future_failures as future_failures
from ._groups import LifeComparison as LifeComparison
from ._groups import compare_lives as compare_lives
from ._identify import identify_distribution as identify_distribution
from ._modes import ModesFit as ModesFit
from ._modes import fit_modes as fit_modes
from ._nonparametric import kaplan_meier as kaplan_meier
from ._regression import LifeRegression as LifeRegression
from ._regression import fit_life_regression as fit_life_regression
from ._remaining import RemainingLife as RemainingLife
from ._remaining import remaining_life as remaining_life
from ._trend import LifeTrend as LifeTrend
from ._trend import life_trend as life_trend

export_imports(globals())
