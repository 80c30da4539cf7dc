"""Starts and hours: starting reliability, inspections, and which of the two failures follow."""

from .._exports import export_imports
from ._inspection import InspectionPlan as InspectionPlan
from ._inspection import next_inspection as next_inspection
from ._sources import read_duty as read_duty
from ._starting import StartingReliability as StartingReliability
from ._starting import starting_reliability as starting_reliability
from ._trend import duty_from_trend as duty_from_trend
from ._wear import HoursAndStartsFit as HoursAndStartsFit
from ._wear import fit_hours_and_starts as fit_hours_and_starts

export_imports(globals())
