"""The methods for a shift problem."""

import functools
from typing import Any

from cpsched.core import cpsat, parts
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.result import Status
from cpsched.core.whole import solve_whole
from cpsched.shifts.check import check, cover_violations
from cpsched.shifts.model import ShiftModel
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import Covering, Setting, ShiftProblem
from cpsched.shifts.review import Review

_MOST_NOTES = 10


def adopted(problem: Setting, start: ShiftPlan) -> ShiftPlan:
    plan: ShiftPlan = Review(problem, start).completed()
    return plan


def solve(problem: ShiftProblem, attempt: Attempt[ShiftPlan]) -> None:
    note_uncovered(problem, attempt)
    attempt.alone(attempt.remaining, functools.partial(_solve, problem))


def _solve(problem: ShiftProblem, budget: Budget) -> None:
    options = budget.attempt.options
    model, run = ShiftModel(problem, options.method), cpsat.run if options.method == "cpsat" else parts.run
    answer = solve_whole(model, budget, functools.partial(check, problem), run=run)
    if answer.status is Status.INFEASIBLE:
        budget.attempt.declare_infeasible()


def note_uncovered(problem: Covering, attempt: Attempt[Any]) -> None:
    """Say which demand no shift can meet."""
    shortages = cover_violations(problem, Review(problem, ShiftPlan()))
    uncovered = [shortage for shortage in shortages if shortage.message.endswith("no shift covers it")]
    for shortage in uncovered[:_MOST_NOTES]:
        attempt.note(f"{', '.join(filter(None, [shortage.who, shortage.when]))}: {shortage.message}.")
    if len(uncovered) > _MOST_NOTES:
        attempt.note(f"No shift covers {len(uncovered) - _MOST_NOTES:,} more periods with demand.")
