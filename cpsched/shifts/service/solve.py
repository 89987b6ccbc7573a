"""The methods for a service problem. Only a model without heuristic cuts may raise the bound."""

import functools
from collections.abc import Callable

import attrs
import numpy as np
from ortools.sat.python.cp_model import CpModel

from cpsched.core import cpsat, rounding
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import InputError
from cpsched.core.exact import exact
from cpsched.core.jit import announcing
from cpsched.core.result import Status
from cpsched.queueing import Target, Traffic, Transient, lag_max, sipp, sufficient_staffing
from cpsched.queueing.traffic import Counts
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.service.check import check
from cpsched.shifts.service.model import ServiceModel, with_curve
from cpsched.shifts.service.problem import ServiceProblem
from cpsched.shifts.service.published import IntervalCuts
from cpsched.shifts.service.tangents import Tangents

_PUBLISHED_GAP = 0.005

adopted = with_curve


def load(attempt: Attempt[ShiftPlan]) -> None:
    with announcing(attempt.paused):
        Transient(Traffic([1], interval_seconds=1, aht_seconds=1)).evaluate(1)


def solve(problem: ServiceProblem, attempt: Attempt[ShiftPlan]) -> None:
    loop = _Published if attempt.options.method == "ingolfsson" else _Default
    attempt.alone(attempt.remaining, lambda budget: loop(problem, budget).run())


class _Loop:
    def __init__(self, problem: ServiceProblem, budget: Budget) -> None:
        self.problem, self.budget, self.attempt = problem, budget, budget.attempt
        self.model = ServiceModel(problem, published=isinstance(self, _Published), pace=self.attempt.raise_if_stopped)
        self.step = max(budget.effort / 60, len(self.model.cp.proto.variables) / 2000, 0.3)
        """The effort that one integer program gets."""

    def solve(self, cp: CpModel, effort: float, gap: float = 0.0) -> cpsat.Answer:
        workers, seed = self.attempt.options.workers, self.attempt.options.seed
        run = functools.partial(rounding.run, cp, workers=workers, seed=seed, gap=gap)
        while True:
            answer = run(self.budget.part(effort), parameters=cpsat.with_lp(workers) | cpsat.LIGHT_PRESOLVE)
            if answer.status is not Status.UNKNOWN or self.budget.remaining <= 0 or self.attempt.best:
                return answer
            effort *= 3

    def offer(self, answer: cpsat.Answer) -> bool:
        """Returns whether the answer meets the target."""
        if answer.values is None:
            return False
        plan = self.model.read(answer.values)
        if (verdict := check(self.problem, plan)).feasible:
            self.attempt.offer(plan, exact(verdict.objective))
        return verdict.feasible

    def bound(self) -> bool:
        """Solve the relaxation. Returns whether there is more to do."""
        answer = self.solve(self.model.cp, self.step)
        if answer.status is Status.INFEASIBLE:
            self.attempt.declare_infeasible("The shifts cannot give the service level the staff that it must have.")
            return False
        self.attempt.raise_bound(self.model.cost(max(answer.bound, 0)))
        self.offer(answer)
        return not self.attempt.proved

    def cover(self, requirements: Counts, gap: float) -> cpsat.Answer:
        cp = self.model.cp.clone()
        for servers, least in zip(self.model.servers, requirements.tolist(), strict=True):
            cp.add(servers >= least)
        self.offer(answer := self.solve(cp, self.step, gap))
        return answer


class _Default(_Loop):
    """Start from staffing that is enough, and add tangents until no cheaper plan satisfies them."""

    def run(self) -> None:
        model, attempt = self.model, self.attempt
        enough = sufficient_staffing(
            model.queue, self.problem.targets, at_starts=bool(self.problem.average or self.problem.at_starts)
        )
        self.cover(enough, 0.01)
        if not self.bound():
            return
        Tangents(model, enough, self.budget).add_cuts()
        gap = 0.004
        while self.budget.remaining > 0 and not attempt.proved:
            if attempt.objective is not None:
                model.cp.add(model.objective < round(attempt.objective / model.unit))
            answer = self.solve(model.cp, self.step * (1 if gap else 2), gap)
            if answer.values is None:
                return
            gap = 0.0 if self.offer(answer) else gap
            Tangents(model, model.staffed(answer.values), self.budget).add_cuts()


class _Published(_Loop):
    def run(self) -> None:
        problem, model, attempt = self.problem, self.model, self.attempt
        if problem.average:
            raise InputError('the method "ingolfsson" needs a target for each moment, not an average')
        if not self.bound():
            return
        queue = model.queue
        for approximation in (sipp, functools.partial(lag_max, closed=queue.closed, cyclic=queue.cyclic)):
            self.cover(self._requirements(approximation), _PUBLISHED_GAP)
        cuts = IntervalCuts(model)
        while (answer := self.solve(cuts.program(), self.step, _PUBLISHED_GAP)).values is not None:
            if self.offer(answer) or (
                attempt.objective is not None and model.cost(answer.objective) > attempt.objective
            ):
                return
            cuts.add(model.staffed(answer.values))

    def _requirements(self, approximation: Callable[..., Counts]) -> Counts:
        queue, levels = self.model.queue, np.array(self.problem.targets)
        traffic = attrs.evolve(queue.traffic, calls=queue.arrivals.ravel(), interval_seconds=queue.step_seconds)
        requirements = np.zeros(queue.periods, dtype=np.int64)
        for level in set(self.problem.targets):
            target = Target(service_level=level, threshold_seconds=queue.threshold_seconds)
            requirements[levels == level] = approximation(traffic, target, periods=queue.periods)[levels == level]
        return requirements
