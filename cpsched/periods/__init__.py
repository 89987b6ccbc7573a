"""Named people period by period, with shifts that only logical rules imply (Danó 2004, section 2.4)."""

from cpsched.periods.plan import DayPlan
from cpsched.periods.problem import PeriodEmployee, PeriodProblem
from cpsched.periods.rules import BreakWindow, DayRule, Holds, Length, Unbroken, WorkDay, on_break, on_duty, working
from cpsched.periods.tradeoff import trade_off

__all__ = [
    "BreakWindow",
    "DayPlan",
    "DayRule",
    "Holds",
    "Length",
    "PeriodEmployee",
    "PeriodProblem",
    "Unbroken",
    "WorkDay",
    "on_break",
    "on_duty",
    "trade_off",
    "working",
]
