"""Re-planning a schedule that people are already working to."""

import math

import attrs

from cpsched.core.days import Day
from cpsched.planning.check import roster_of
from cpsched.planning.problem import PlanProblem
from cpsched.rostering import replan as rostering
from cpsched.shifts.plan import ShiftPlan


def replan(problem: PlanProblem, timetable: ShiftPlan, from_day: Day, change_weight: float | None) -> PlanProblem:
    """The calls of the frozen days are dropped. By default a change costs more than dropping any shift saves."""
    first = problem.days.number(from_day)
    weight = math.floor(max(problem.costs.values())) + 1 if change_weight is None else change_weight
    staff = attrs.evolve(problem.rostering, rules=problem.rules)
    return attrs.evolve(
        problem,
        rules=rostering.replan(staff, roster_of(problem, timetable), first, weight).rules,
        calls=[calls if day >= first else [0] * len(calls) for day, calls in enumerate(problem.calls)],
    )
