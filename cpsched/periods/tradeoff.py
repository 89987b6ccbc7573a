"""The trade-off between the cost and the distance from the ideal."""

from collections.abc import Iterator
from typing import Any

import attrs

from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.exact import common_unit
from cpsched.core.options import Options
from cpsched.core.result import Result, Status
from cpsched.periods.check import check
from cpsched.periods.plan import DayPlan
from cpsched.periods.problem import PeriodProblem


def trade_off(
    problem: PeriodProblem, *, time_limit: float | None = None, workers: int | None = None
) -> list[Result[DayPlan]]:
    """Every plan that no other beats on both cost and distance, from the cheapest to the nearest.

    A point is `optimal` once both are proved. If the limit comes first, the list ends with a result that is not.
    Only hard rules shape the curve, though each result's objective is the problem's own.
    """
    attempt: Attempt[DayPlan] = Attempt(Options(time_limit=time_limit, workers=workers))
    points: list[Result[DayPlan]] = []
    attempt.supervise(lambda: points.extend(_points(problem, Budget(attempt, attempt.remaining))))
    if points and points[-1].status is Status.INFEASIBLE:
        return points[:-1] or points
    return [*points, Result(status=Status.UNKNOWN, seconds=round(attempt.elapsed, 3))]


def _points(problem: PeriodProblem, budget: Budget) -> Iterator[Result[DayPlan]]:
    """The cheapest plan that is nearer than the last, and then the nearest at that cost."""
    from cpsched.core import cpsat
    from cpsched.periods.model import PeriodModel

    model = PeriodModel(attrs.evolve(problem, rules=[rule for rule in problem.rules if rule.weight is None]))
    cost, distance = (_whole(terms) for terms in (model.costs, model.distances))
    while budget.remaining > 0:
        answers = list(cpsat.lexicographic(model.cp, [cost, distance], budget))
        values, seconds = (
            next((a.values for a in reversed(answers) if a.values), None),
            round(budget.attempt.elapsed, 3),
        )
        if values is None:
            if answers and answers[0].status is Status.INFEASIBLE:
                yield Result(status=Status.INFEASIBLE, seconds=seconds)
            return
        if (verdict := check(problem, plan := model.read(values))).broken:
            raise DisagreementError(f"the model allows what the checker does not: {verdict.broken[0]}")
        proved = [answer.status for answer in answers] == [Status.OPTIMAL] * 2
        status = Status.OPTIMAL if proved else Status.FEASIBLE
        yield Result(
            status=status, solution=plan, objective=verdict.objective, seconds=seconds, penalties=verdict.penalties
        )
        if not proved:
            return
        model.cp.add(distance < answers[1].objective)


def _whole(terms: list[tuple[Any, Any]]) -> Any:
    unit = common_unit(price for _, price in terms)
    return sum(amount * int(price / unit) for amount, price in terms)
