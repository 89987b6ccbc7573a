"""What exact headcounts save over the paper's way: to plan without breaks, and then add a uniform percentage."""

from typing import Any

import attrs

from cpsched.breaks.problem import BreakProblem
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.exact import Exact, plain
from cpsched.core.options import Options

_LARGEST = 200


@attrs.frozen(kw_only=True)
class Uplift:
    """The smallest whole `percent` that gives a legal timetable, and the `cost` then, beside the `exact_cost`."""

    percent: int
    cost: float
    exact_cost: float

    @property
    def saving(self) -> float:
        return 1 - self.exact_cost / self.cost if self.cost else 0.0

    def __str__(self) -> str:
        return (
            f"The best uniform uplift, {self.percent}%, costs {self.cost:,}: exact headcounts save {self.saving:.1%}."
        )


def compare_uplift(
    problem: BreakProblem, *, time_limit: float | None = None, workers: int | None = None
) -> Uplift | None:
    """None if no uplift up to 200% is legal, or none is found within the limit. Headcounts are rounded up."""
    attempt: Attempt[Any] = Attempt(Options(time_limit=time_limit, workers=workers))
    found: list[Uplift | None] = []
    attempt.supervise(lambda: found.append(_compare(problem, Budget(attempt, attempt.remaining))))
    return found[0] if found else None


def _compare(problem: BreakProblem, budget: Budget) -> Uplift | None:
    from cpsched.breaks.headcounts import HeadcountModel
    from cpsched.core import cpsat

    unbroken = [
        attrs.evolve(t, breaks=(), min_stretch_minutes=None, max_stretch_minutes=None) for t in problem.templates
    ]
    plain_model, model = HeadcountModel(attrs.evolve(problem, templates=unbroken)), HeadcountModel(problem)
    base, best = (each.minimise(budget.part(budget.remaining / 3)) for each in (plain_model, model))
    if base.values is None or best.values is None:
        return None
    tried: list[int] = []
    for percent in range(_LARGEST + 1):
        raised = [-(-base.values[people.index] * (100 + percent) // 100) for people in plain_model.counts.values()]
        if raised != tried:
            cp, tried = model.cp.clone(), raised
            for people, number in zip(model.counts.values(), raised, strict=True):
                cp.add(people == number)
            if (answer := cpsat.run(cp, budget.part(budget.remaining / 2))).values is not None:
                costs: list[Exact] = [model.cost(each.objective) for each in (answer, best)]
                return Uplift(percent=percent, cost=plain(costs[0]), exact_cost=plain(min(costs)))
    return None
