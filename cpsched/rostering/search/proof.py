"""CP-SAT on all that could still beat the best roster. If nothing can, that roster is optimal."""

import math
from collections.abc import Callable

from cpsched.core import cpsat
from cpsched.core.attempt import Budget
from cpsched.core.result import Status
from cpsched.core.whole import confirmed_cost
from cpsched.rostering.cells import Choices
from cpsched.rostering.check import check_codes
from cpsched.rostering.model import RosterModel
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.search.finds import Find

_PARAMETERS = {"linearization_level": 2}


def prove(problem: RosterProblem, choices: Choices, best: Find, budget: Budget, keep: Callable[[Find], object]) -> None:
    """`choices` must allow every legal roster that is cheaper than `best`, or every one if `best` is illegal."""
    attempt = budget.attempt
    model = RosterModel(problem, choices, whole=True, pace=attempt.raise_if_stopped)
    if best.missing:
        model.cells.hint(best.codes)
    else:
        model.cp.add(model.objective <= math.ceil(best.cost / model.unit) - 1)

    def found(values: cpsat.Values, objective: int) -> None:
        codes = model.cells.codes(values)
        keep(Find(0, confirmed_cost(check_codes(problem, codes), model.cost(objective)), codes))

    answer = cpsat.run(model.cp, budget, seed=attempt.options.seed, parameters=_PARAMETERS, on_solution=found)
    if answer.status is not Status.INFEASIBLE:
        bound = model.cost(max(answer.bound, 0))
        attempt.raise_bound(bound if best.missing else min(bound, best.cost))
    elif best.missing:
        attempt.declare_infeasible()
    else:
        attempt.raise_bound(best.cost)
