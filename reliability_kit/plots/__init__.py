"""Figures. Each function takes a result and an optional `ax`, and returns the `ax`."""

from .._exports import export_imports
from ._availability import alert_trend as alert_trend
from ._availability import availability_over_time as availability_over_time
from ._availability import availability_ranges as availability_ranges
from ._availability import block_maintainability as block_maintainability
from ._availability import block_reliability as block_reliability
from ._availability import downtime_exceedance as downtime_exceedance
from ._availability import downtime_shares as downtime_shares
from ._availability import scenario_differences as scenario_differences
from ._availability_drawings import block_diagram as block_diagram
from ._availability_drawings import fmea_against_downtime as fmea_against_downtime
from ._availability_drawings import functional_tree as functional_tree
from ._life import life_density as life_density
from ._life import life_hazard as life_hazard
from ._life import life_reliability as life_reliability
from ._life import lives_in_order as lives_in_order
from ._life_paper import probability_plot as probability_plot
from ._life_paper import probability_plots as probability_plots
from ._multistate_model import capacity_distribution as capacity_distribution
from ._multistate_model import outage_curves as outage_curves
from ._multistate_model import shortfall_curves as shortfall_curves
from ._multistate_model import state_diagram as state_diagram
from ._multistate_model import state_probabilities as state_probabilities
from ._multistate_trend import daily_output as daily_output
from ._multistate_trend import state_hours as state_hours
from ._multistate_trend import state_plane as state_plane
from ._multistate_trend import state_trend as state_trend
from ._multistate_trend import stay_survival as stay_survival
from ._plant import failure_paths as failure_paths
from ._plant import outage_lengths as outage_lengths
from ._plant import unit_ranking as unit_ranking
from ._records import downtime_pareto as downtime_pareto
from ._records import outage_timeline as outage_timeline
from ._repairable import count_probabilities as count_probabilities
from ._repairable import duane_plot as duane_plot
from ._repairable import failure_counts as failure_counts
from ._repairable import failure_events as failure_events
from ._repairable import failure_intensity as failure_intensity
from ._repairable import mean_cumulative as mean_cumulative
from ._repairable import mission_reliability as mission_reliability
from ._repairable import rate_change as rate_change
from ._repairable_models import expected_failure_curves as expected_failure_curves
from ._repairable_models import failure_forecast as failure_forecast
from ._repairable_models import forecast_backtest as forecast_backtest
from ._repairable_models import kijima_profile as kijima_profile
from ._repairable_models import virtual_age_paths as virtual_age_paths
from ._replacement import periodic_cost as periodic_cost
from ._replacement import replacement_cost as replacement_cost
from ._replacement import spares_coverage as spares_coverage
from ._risk import cost_distribution as cost_distribution
from ._risk import cost_sensitivity as cost_sensitivity
from ._rolling import rolling_availability as rolling_availability
from ._scorecard import scorecard as scorecard
from ._style import panels as panels

export_imports(globals())
