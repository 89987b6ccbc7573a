"""Named people with shifts, days off and break times (Türker and Demiriz 2018)."""

from cpsched.breaks.problem import BreakProblem, Timetable
from cpsched.breaks.uplift import Uplift, compare_uplift

__all__ = ["BreakProblem", "Timetable", "Uplift", "compare_uplift"]
