"""The methods for a break problem. All but "cpsat" take their headcounts from the shift model."""

import functools

from cpsched.breaks.check import check
from cpsched.breaks.headcounts import HeadcountModel
from cpsched.breaks.model import IntervalModel, NamedModel, build_model
from cpsched.breaks.problem import BreakProblem, Timetable
from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.exact import Exact
from cpsched.core.result import Status
from cpsched.core.whole import confirmed_cost, solve_whole
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.review import Review
from cpsched.shifts.solve import note_uncovered


def adopted(problem: BreakProblem, start: ShiftPlan) -> Timetable:
    timetable: Timetable = Review(problem, Timetable(start.shifts)).completed()
    return timetable


def solve(problem: BreakProblem, attempt: Attempt[Timetable]) -> None:
    note_uncovered(problem, attempt)
    attempt.reserve = min(1e-4 * len(problem.names) * len(problem.by_day), attempt.seconds_left / 4)
    method = _hand_over if attempt.options.method == "cpsat" else _decompose
    attempt.alone(attempt.remaining, functools.partial(method, problem))


def _hand_over(problem: BreakProblem, budget: Budget) -> None:
    if solve_whole(IntervalModel(problem), budget, functools.partial(check, problem)).status is Status.INFEASIBLE:
        budget.attempt.declare_infeasible()


def _decompose(problem: BreakProblem, budget: Budget) -> None:
    attempt, headcounts = budget.attempt, HeadcountModel(problem)
    counted = headcounts.minimise(budget.part(0.85 * budget.remaining))
    if counted.status is Status.INFEASIBLE:
        attempt.declare_infeasible()
        return
    attempt.raise_bound(headcounts.cost(max(counted.bound, 0)))
    if counted.values is None:
        return
    if found := (_place_breaks if attempt.options.method == "auto" else _assign_people)(headcounts, counted, budget):
        attempt.offer(found, confirmed_cost(check(problem, found), headcounts.cost(counted.objective)))


def _place_breaks(headcounts: HeadcountModel, counted: cpsat.Answer, budget: Budget) -> Timetable:
    """Model 2b on the flow's shifts, from the break times that the counts suggest. Out of time, those stand."""
    values = counted.values or []
    if budget.remaining > 0:
        model = IntervalModel(headcounts.problem, headcounts.shifts_by_person(values))
        model.hint_breaks(headcounts.turns(values))
        part = budget.part(budget.remaining / 2)
        cpsat.complete_hint(model.cp, part)
        if found := _match(model, headcounts.cost(counted.objective), part, 1):
            return found
    return headcounts.read(values)


def _assign_people(headcounts: HeadcountModel, counted: cpsat.Answer, budget: Budget) -> Timetable | None:
    """As in the paper: given the headcounts, one model finds everyone's shifts, days off and breaks, unaided."""
    model = build_model(headcounts.problem, budget.attempt.options.method)
    for shift, people in headcounts.counts.items():
        model.cp.add(model.counts[shift] == (counted.values or [])[people.index])
    return _match(model, headcounts.cost(counted.objective), budget, budget.attempt.options.workers)


def _match(model: NamedModel, cost: Exact, budget: Budget, workers: int) -> Timetable | None:
    """Any timetable that costs no more than the headcounts promise."""
    model.cp.add(model.objective <= int(cost / model.unit))
    model.cp.clear_objective()  # type: ignore[no-untyped-call]
    answer = cpsat.run(
        model.cp, budget, workers=workers, seed=budget.attempt.options.seed, parameters=cpsat.LIGHT_PRESOLVE
    )
    if answer.status is Status.INFEASIBLE:
        raise DisagreementError("named people cannot work the headcounts that the shift model allows")
    return None if answer.values is None else model.read(answer.values)
