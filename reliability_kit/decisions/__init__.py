"""Decisions: failure cost and risk, replacement and spares, and what a plant should do first."""

from .._exports import export_imports
from ._replacement import Replacement as Replacement
from ._replacement import optimal_replacement as optimal_replacement
from ._replacement_costs import replacement_costs as replacement_costs
from ._replacement_families import decision_by_family as decision_by_family
from ._replacement_periodic import PeriodicReplacement as PeriodicReplacement
from ._replacement_periodic import periodic_replacement as periodic_replacement
from ._risk import FailureCosts as FailureCosts
from ._risk import YearlyCost as YearlyCost
from ._risk import yearly_cost as yearly_cost
from ._spares import Spares as Spares
from ._spares import spares_needed as spares_needed
from .plant._capacity_year import PlantYear as PlantYear
from .plant._capacity_year import forecast_plant as forecast_plant
from .plant._coincidence import Coincidence as Coincidence
from .plant._coincidence import coincident_failures as coincident_failures
from .plant._doubts import log_doubts as log_doubts
from .plant._findings import PlantFindings as PlantFindings
from .plant._period import PeriodReview as PeriodReview
from .plant._period import what_changed as what_changed
from .plant._ranking import rank_subsystems as rank_subsystems
from .plant._ranking import rank_units as rank_units
from .plant._repeat_failures import RepeatFailures as RepeatFailures
from .plant._repeat_failures import repeat_failures as repeat_failures
from .plant._replacement_screen import screen_replacement as screen_replacement
from .plant._seasons import Seasonality as Seasonality
from .plant._seasons import seasonality as seasonality
from .plant._year_ahead import YearAhead as YearAhead
from .plant._year_ahead import forecast_year as forecast_year

export_imports(globals())
