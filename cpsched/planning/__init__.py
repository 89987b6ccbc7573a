"""From a forecast of calls to a named roster with break times, in stages."""

from cpsched.planning.problem import PlanProblem, Schedule
from cpsched.planning.service import delivered, required_people
from cpsched.planning.stages import break_problem, roster_problem, shift_problem

__all__ = [
    "PlanProblem",
    "Schedule",
    "break_problem",
    "delivered",
    "required_people",
    "roster_problem",
    "shift_problem",
]
