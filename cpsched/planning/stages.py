"""The problem that each stage of a plan solves, made from the solution of the stage before."""

from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from cpsched.breaks.problem import BreakProblem
from cpsched.core.fields import LARGEST
from cpsched.planning.problem import PlanProblem
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import Cover, Request, Rule
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import ShiftProblem


def shift_problem(problem: PlanProblem, required: Sequence[int]) -> ShiftProblem:
    """Shifts that cover the required people and leave room for their breaks."""
    return attrs.evolve(problem.service.with_demand(required), shortage_cost=problem.shortage_weight)


def roster_problem(problem: PlanProblem, shifts: ShiftPlan) -> RosterProblem:
    """The staff, under their rules, on as many of the planned shifts as they can work, and on few others."""
    planned = headcounts(shifts)
    covers = (
        Cover(
            name,
            exactly=[planned[name, day] for day in range(len(problem.days))],
            weight=min(problem.shortage_weight * len(next(iter(own.values())).shape.on_duty), LARGEST),
            over_weight=problem.costs[name],
            name="the planned shifts",
        )
        for name, own in problem.shifts.items()
    )
    return problem.rostering.with_rules(*_workable(problem), *covers)


def headcounts(shifts: ShiftPlan) -> Counter[tuple[str, int]]:
    """By shift and day."""
    people: Counter[tuple[str, int]] = Counter()
    for shift in shifts.shifts:
        people[shift.name, shift.day] += shift.count
    return people


def _workable(problem: PlanProblem) -> Iterator[Rule]:
    """What the opening hours and the templates allow."""
    days: dict[tuple[str, ...], list[int]] = {}
    for day in range(len(problem.days)):
        days.setdefault(tuple(f"!{name}" for name, own in problem.shifts.items() if day not in own), []).append(day)
    yield from (Request(banned, days=own, name="the shifts of the day") for banned, own in days.items() if banned)
    for name, own in problem.shifts.items():
        if (template := next(iter(own.values())).template).at_most is not None:
            yield Cover(name, at_most=template.at_most, name=f"people on {template.name}")


def break_problem(problem: PlanProblem, roster: Roster, required: Sequence[int]) -> BreakProblem:
    """Break times for a roster that leave the required people at work, as far as that can be done."""
    return BreakProblem(**attrs.asdict(shift_problem(problem, required), recurse=False, filter=_shared), roster=roster)


def _shared(field: "attrs.Attribute[object]", _: object) -> bool:
    return field.name in attrs.fields_dict(BreakProblem)
