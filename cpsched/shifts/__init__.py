"""How many people work which shifts, and when they take their breaks."""

from cpsched.core.periods import Periods
from cpsched.shifts.plan import PlannedShift, ShiftPlan, Tour
from cpsched.shifts.problem import ShiftProblem
from cpsched.shifts.service.problem import ServiceProblem
from cpsched.shifts.templates import Break, Template

__all__ = ["Break", "Periods", "PlannedShift", "ServiceProblem", "ShiftPlan", "ShiftProblem", "Template", "Tour"]
