"""Handing a whole model to CP-SAT."""

from collections.abc import Callable, Mapping
from typing import Any

from cpsched.core import cpsat
from cpsched.core.attempt import Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.exact import Exact, exact, plain
from cpsched.core.model import Model
from cpsched.core.problem import Solution
from cpsched.core.result import Status
from cpsched.core.verdict import Verdict


def solve_whole(
    model: Model[Solution],
    budget: Budget,
    check: Callable[[Solution], Verdict],
    *,
    workers: int,
    parameters: Mapping[str, Any] | None = None,
) -> cpsat.Answer:
    """Offer each solution and bound to the attempt as it comes. Declaring it infeasible is left to the caller."""
    attempt = budget.attempt

    def offer(values: cpsat.Values, objective: int) -> None:
        solution = model.read(values)
        attempt.offer(solution, confirmed_cost(check(solution), model.cost(objective)), repr(solution).encode())

    def raise_bound(bound: int) -> None:
        attempt.raise_bound(model.cost(max(bound, 0)))

    seed = attempt.options.seed
    answer = cpsat.run(
        model.cp, budget, workers=workers, seed=seed, parameters=parameters, on_solution=offer, on_bound=raise_bound
    )
    if answer.status is not Status.INFEASIBLE:
        raise_bound(answer.bound)
    return answer


def confirmed_cost(verdict: Verdict, claimed: Exact) -> Exact:
    """The checker's cost. A model's may be higher until it is optimal, since its slack need not be tight."""
    if verdict.broken:
        raise DisagreementError(f"the model allows what the checker does not: {verdict.broken[0]}")
    if verdict.objective > plain(claimed):
        raise DisagreementError(f"the model charges {plain(claimed)} where the checker charges {verdict.objective}")
    return exact(verdict.objective)
