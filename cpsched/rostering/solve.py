"""The methods for a roster problem."""

import functools
from collections.abc import Iterable, Mapping

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.result import Status
from cpsched.core.whole import solve_whole
from cpsched.rostering.check import check
from cpsched.rostering.hard import HardModel, unworkable
from cpsched.rostering.model import RosterModel
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster

_CHECK_SECONDS_PER_CELL = 1e-5


def load(attempt: Attempt[Roster]) -> None:
    if attempt.options.method == "auto":
        from cpsched.rostering.search import fast

        fast.load(attempt)


def adopted(problem: RosterProblem, start: Mapping[str, Iterable[str | None]]) -> Roster:
    return problem.frame.roster(problem.frame.codes(start))


def solve(problem: RosterProblem, attempt: Attempt[Roster]) -> None:
    attempt.reserve = min(
        _CHECK_SECONDS_PER_CELL * len(problem.employees) * len(problem.days), attempt.seconds_left / 4
    )
    if attempt.options.method == "auto":
        from cpsched.rostering.search import fast

        fast.Search(problem, attempt).run()
    else:
        attempt.alone(attempt.remaining, functools.partial(_hand_over, problem))


def _hand_over(problem: RosterProblem, budget: Budget) -> None:
    attempt = budget.attempt
    model = RosterModel(problem, whole=True, pace=attempt.raise_if_stopped)
    if attempt.options.start is not None:
        model.hint(attempt.options.start)
        cpsat.complete_hint(model.cp, budget)
    answer = solve_whole(model, budget, functools.partial(check, problem))
    if answer.status is Status.INFEASIBLE:
        _name_the_employee(problem, budget)
        attempt.declare_infeasible()


def _name_the_employee(problem: RosterProblem, budget: Budget) -> None:
    budget = budget.part(2.0)
    for name in problem.frame.names:
        if budget.remaining <= 0:
            return
        if cpsat.run(HardModel.of(problem, name, lambda: None).cp, budget).status is Status.INFEASIBLE:
            budget.attempt.declare_infeasible(unworkable(name))
            return
