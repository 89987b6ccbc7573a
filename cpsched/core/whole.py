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
    run: Callable[..., cpsat.Answer] = cpsat.run,
    parameters: Mapping[str, Any] | None = None,
) -> cpsat.Answer:
    """Offer solutions and bounds to the attempt as they come. Declaring it infeasible is left to the caller.

    Reading and checking a large solution takes time, so some are skipped to keep that to a fifth of it.
    """
    attempt, rested = budget.attempt, 0.0

    def offer(values: cpsat.Values, objective: int, *, last: bool = False) -> None:
        nonlocal rested
        if (started := attempt.elapsed) >= rested or last or attempt.options.repeatable:
            solution = model.read(values)
            attempt.offer(solution, confirmed_cost(check(solution), model.cost(objective)), repr(solution).encode())
            attempt.reserve = max(attempt.reserve, min(2 * (attempt.elapsed - started), budget.effort / 10))
            rested = started + 5 * (attempt.elapsed - started)

    def raise_bound(bound: int) -> None:
        attempt.raise_bound(model.cost(max(bound, 0)))

    workers, seed = attempt.options.workers, attempt.options.seed
    parameters = cpsat.with_lp(workers) | cpsat.LIGHT_PRESOLVE if parameters is None else parameters
    answer = run(
        model.cp, budget, workers=workers, seed=seed, parameters=parameters, on_solution=offer, on_bound=raise_bound
    )
    if answer.values is not None:
        offer(answer.values, answer.objective, last=True)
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
