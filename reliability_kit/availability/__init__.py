"""Availability: IEEE 762 indices, one unit, block diagrams and FMEA."""

from .._exports import export_imports
from ..records._read_fmea import read_fmea as read_fmea
from ..records._read_signal import read_signal as read_signal
from ._alert import LimitForecast as LimitForecast
from ._alert import time_to_limit as time_to_limit
from ._benchmark import compare_with_class as compare_with_class
from ._block_set import BlockSet as BlockSet
from ._block_set import read_blocks as read_blocks
from ._changes import compare_changes as compare_changes
from ._diagram import Block as Block
from ._diagram import Diagram as Diagram
from ._diagram import Maintenance as Maintenance
from ._diagram import k_out_of_n as k_out_of_n
from ._diagram import parallel as parallel
from ._diagram import series as series
from ._diagram import standby as standby
from ._fitting import fit_blocks as fit_blocks
from ._fmea import FmeaAssessment as FmeaAssessment
from ._fmea import assess_fmea as assess_fmea
from ._indices import fleet_indices as fleet_indices
from ._indices import performance_indices as performance_indices
from ._plant_file import Plant as Plant
from ._plant_file import read_diagram as read_diagram
from ._renewal import mission_availability as mission_availability
from ._renewal import point_availability as point_availability
from ._renewal import solve_availability as solve_availability
from ._rolling import rolling_indices as rolling_indices
from ._scenarios import compare_scenarios as compare_scenarios
from ._uncertainty import AvailabilityUncertainty as AvailabilityUncertainty
from ._uncertainty import availability_uncertainty as availability_uncertainty
from .simulation._run import AvailabilitySimulation as AvailabilitySimulation
from .simulation._run import simulate_availability as simulate_availability

export_imports(globals())
