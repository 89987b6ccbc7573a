"""Re-planning a schedule that people are already working to."""

import math

import attrs

from cpsched.core.days import Day, as_day
from cpsched.core.errors import InputError
from cpsched.planning.check import roster_of
from cpsched.planning.problem import PlanProblem
from cpsched.rostering import replan as rostering
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.review import Review


def replan(problem: PlanProblem, timetable: ShiftPlan, from_day: Day, change_weight: float | None) -> PlanProblem:
    """The calls of the frozen days are dropped. By default a change costs more than dropping any shift saves."""
    first = problem.days.single(as_day(from_day))
    for fault in Review(problem.service, timetable).violations():
        if fault.hard and fault.day is not None and fault.day < first:
            raise InputError(f"a frozen day has a shift that cannot be kept; correct it in the roster. {fault}")
    note = f"The days before {problem.days.label(first)} are frozen, and their calls are left out of every figure."
    weight = math.floor(max(problem.costs.values())) + 1 if change_weight is None else change_weight
    staff = attrs.evolve(problem.rostering, rules=problem.rules)
    return attrs.evolve(
        problem,
        notes=[*problem.notes, *[note] * bool(first)],
        rules=rostering.replan(staff, roster_of(problem, timetable), first, weight).rules,
        calls=[calls if day >= first else [0] * len(calls) for day, calls in enumerate(problem.calls)],
    )
