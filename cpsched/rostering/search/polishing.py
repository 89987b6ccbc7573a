"""CP-SAT on a part of the best roster: it recombines good rosters, and improves or repairs by any rule."""

from collections.abc import Callable, Sequence

import numpy as np

from cpsched.core import cpsat
from cpsched.core.attempt import Budget
from cpsched.core.model import Linear
from cpsched.core.result import Status
from cpsched.rostering.cells import Choices, only
from cpsched.rostering.check import check_codes
from cpsched.rostering.model import RosterModel, Site
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.search.finds import Find, checked

_PARAMETERS = cpsat.with_lp(1) | cpsat.LIGHT_PRESOLVE
_STEP = 0.5
"""The effort that one neighbourhood may take, once it is built."""
_GROWTH = 1.3


class _ElasticModel(RosterModel):
    """Hard rules may be broken, at a weight far above all others."""

    def __init__(self, problem: RosterProblem, choices: Choices, pace: Callable[[], object]) -> None:
        self._heavy = 100 * max((w for rule in problem.rules for w in rule.weights() if w), default=1)
        super().__init__(problem, choices, pace=pace)

    def _slack(self, site: Site, weight: float | None, most: int, amount: int = 1) -> list[Linear]:
        return super()._slack(site, self._heavy if weight is None else weight, most, amount)


class Polisher:
    """Each source of choices has its own size of neighbourhood, which grows while CP-SAT solves them to the end."""

    def __init__(self, problem: RosterProblem, random: np.random.Generator) -> None:
        self.problem, self.random = problem, random
        self._sizes: dict[str, float] = {}

    def improve(self, best: Find, source: str, choices: Choices, budget: Budget) -> Find:
        """A roster at least as good as `best` that differs from it only by some of `choices`."""
        kept = only(self.problem.frame, best.codes)
        size = self._sizes.setdefault(source, 600.0)
        choices = kept | choices & self._region(best, (choices & ~kept).sum(axis=2), size)[..., None]
        pace = budget.attempt.raise_if_stopped
        model = (_ElasticModel if best.missing else RosterModel)(self.problem, choices, pace=pace)
        budget.charge(2e-6 * best.codes.size * len(self.problem.shifts) + 0.01)
        model.cells.hint(best.codes)
        cpsat.complete_hint(model.cp, budget)
        answer = cpsat.run(model.cp, budget.part(_STEP), seed=int(self.random.integers(2**31)), parameters=_PARAMETERS)
        solved = answer.status in (Status.OPTIMAL, Status.INFEASIBLE)
        self._sizes[source] = min(max(size * _GROWTH ** (1 if solved else -1), 20), choices.size)
        if answer.values is None:
            return best
        found = checked(self.problem, model.cells.codes(answer.values))
        return found if found.merit <= best.merit else best

    def _region(self, best: Find, extra: np.ndarray, size: float) -> Choices:
        """Some people on some consecutive days, with about `size` further choices. It holds a violation, if any."""
        people, days = extra.shape
        share = min(size / max(extra.sum(), 1), 1.0)
        length = min(max(round(days * share ** self.random.random()), 3), days)
        order, middle = self.random.permutation(people), int(self.random.integers(days))
        if best.missing:
            order, middle = self._near_violation(best, order.tolist(), middle)
        first = min(max(middle - length // 2, 0), days - length)
        taken = np.searchsorted(np.cumsum(extra[order, first : first + length].sum(axis=1)), size) + 1
        region = np.zeros(extra.shape, dtype=bool)
        region[order[:taken], first : first + length] = True
        return region

    def _near_violation(self, best: Find, order: Sequence[int], middle: int) -> tuple[np.ndarray, int]:
        broken = check_codes(self.problem, best.codes).broken
        violation = broken[self.random.integers(len(broken))]
        culprit = self.problem.frame.position.get(violation.who or "")
        if violation.day is not None:
            middle = int(self.random.integers(violation.day, max(violation.last_day or 0, violation.day) + 1))
        return np.array(sorted(order, key=lambda position: position != culprit)), middle
