"""Solving a period problem."""

import functools

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.result import Status
from cpsched.core.whole import solve_whole
from cpsched.periods.check import check, completed
from cpsched.periods.model import PeriodModel
from cpsched.periods.plan import DayPlan
from cpsched.periods.problem import PeriodProblem

adopted = completed


def solve(problem: PeriodProblem, attempt: Attempt[DayPlan]) -> None:
    def hand_over(budget: Budget) -> None:
        parameters = cpsat.with_lp(attempt.options.workers)  # A full presolve pays here: it probes the logic.
        answer = solve_whole(PeriodModel(problem), budget, functools.partial(check, problem), parameters=parameters)
        if answer.status is Status.INFEASIBLE:
            attempt.declare_infeasible()

    attempt.alone(attempt.remaining, hand_over)
