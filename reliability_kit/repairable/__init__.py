"""Units that are repaired and fail again: trends, models of repair, and forecasts."""

from .._exports import export_imports
from .._results import SignificanceTest as SignificanceTest
from ._assumptions import dependence_test as dependence_test
from ._assumptions import heterogeneity_test as heterogeneity_test
from ._change import RateChange as RateChange
from ._change import fit_rate_change as fit_rate_change
from ._compare import ModelComparison as ModelComparison
from ._compare import compare_repair_models as compare_repair_models
from ._fit_power_law import fit_power_law as fit_power_law
from ._fit_power_law import fit_power_law_grouped as fit_power_law_grouped
from ._kijima import KijimaFit as KijimaFit
from ._kijima import fit_kijima as fit_kijima
from ._mcf import mean_cumulative_function as mean_cumulative_function
from ._mission import PlantMission as PlantMission
from ._mission import plant_mission as plant_mission
from ._power_law import PowerLawFit as PowerLawFit
from ._rates import RateComparison as RateComparison
from ._rates import compare_rates as compare_rates
from ._repaired_ages import virtual_ages as virtual_ages
from ._trend import screen_trends as screen_trends
from ._trend import trend_tests as trend_tests
from .forecast._backtest import Backtest as Backtest
from .forecast._backtest import backtest_forecast as backtest_forecast
from .forecast._outlook import FailureOutlook as FailureOutlook
from .forecast._predict import failure_outlook as failure_outlook
from .forecast._predict import forecast_failures as forecast_failures
from .forecast._predict import yearly_hours as yearly_hours

export_imports(globals())
