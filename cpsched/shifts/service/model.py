"""What is certain of any plan that meets the service level. Cuts that are only likely belong elsewhere."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from cpsched.core.cpsat import Values
from cpsched.core.explanation import Requirement
from cpsched.queueing.strict import DOUBT, emptiest_states, fewest_servers, strict_bounds
from cpsched.queueing.traffic import Counts, Floats
from cpsched.queueing.transient import UNLIMITED
from cpsched.shifts.model import StaffingModel, at_period
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review
from cpsched.shifts.service.problem import ServiceProblem

SCALE = 10**5
"""A service level of 1, in the model's whole numbers."""
_LONGEST_FRONTIER = 24


class ServiceModel(StaffingModel):
    """A relaxation: every plan that meets the target satisfies it, but a plan that satisfies it must be checked.

    `servers` holds a variable for each period. The `published` model is (4) of Ingolfsson et al.
    """

    def __init__(
        self,
        problem: ServiceProblem,
        *,
        published: bool = False,
        explaining: bool = False,
        pace: Callable[[], object] = lambda: None,
    ) -> None:
        self.problem, self.queue, self._pace = problem, problem.queue, pace
        peak = self.queue.arrivals.max() / self.queue.service
        plenty = math.ceil(2 * peak + 10 * math.sqrt(peak) + 10)
        super().__init__(problem, [plenty] * len(problem.periods), "auto", explaining)
        most = sum(people.domain.max() for people in self.counts.values())
        self.servers = [self.cp.new_int_var(0, most, "") for _ in range(len(problem.periods))]
        for servers, staffing in zip(self.servers, self.staffing[EVERYONE], strict=True):
            self.cp.add(servers == staffing)
        if problem.average:
            self.bounds = np.zeros(len(self.servers), dtype=np.int64)
            self._limit_averages()
        else:
            self.bounds = strict_bounds(self.queue, problem.targets, start_empty=published, at_starts=problem.at_starts)
            self._hold_bounds()
            if not published and self.queue.impatience <= self.queue.service:
                self._link_neighbours()
        self._finish()

    def staffed(self, values: Values) -> Counts:
        return np.array([values[servers.index] for servers in self.servers])

    def read(self, values: Values) -> ShiftPlan:
        return with_curve(self.problem, super().read(values))

    def _hold_bounds(self) -> None:
        for period, bound in enumerate(self.bounds.tolist()):
            if bound:
                self.hold(-self.servers[period], -bound, self._asked(period))

    def _asked(self, period: int) -> Requirement:
        words = f"{self.problem.targets[period]:.0%} takes at least {self.bounds[period]:,} at work"
        return at_period(self.periods, period, "service level", words)

    def _link_neighbours(self) -> None:
        """The fewer servers a period has, the more the next one needs, even with unlimited staff before both.

        That rests on more servers never leaving more calls, which fails if callers hang up faster than they are served.
        """
        queue, problem, states = self.queue, self.problem, emptiest_states(self.queue)
        for period in np.flatnonzero(self.bounds[1:]).tolist():
            self._pace()
            trial, floor = np.full(queue.periods, UNLIMITED), int(self.bounds[period + 1])
            target, needed, frontier = problem.targets[period + 1] - DOUBT, floor, []
            for before in range(self.bounds[period], self.bounds[period] + _LONGEST_FRONTIER):
                trial[period] = before
                state = next(queue.course(states[period], trial, range(period, period + 1)))[1]
                needed = max(fewest_servers(queue, state, trial, period + 1, target, problem.at_starts, needed), floor)
                frontier.append((before, needed))
                if needed == floor:
                    break
            for (x, y), (next_x, next_y) in _lower_hull([*frontier, (before + 1, floor)]):
                if next_y < y:
                    rise, run = y - next_y, next_x - x
                    both = rise * (self.servers[period] - x) + run * (self.servers[period + 1] - y)
                    self.cp.add(both >= 0).only_enforce_if(
                        self.when(self._asked(period)) + self.when(self._asked(period + 1))
                    )

    def _limit_averages(self) -> None:
        """No period's level exceeds the concave envelope of what it would be with unlimited staff in the others."""
        self.levels = [self.cp.new_int_var(0, SCALE, "") for _ in self.servers]
        for period, state in enumerate(emptiest_states(self.queue)):
            self._pace()
            points = [(servers, -level) for servers, level in self._best_levels(period, state)]
            for (x, y), (next_x, next_y) in _lower_hull(points):
                if next_y < y:
                    self.cp.add((next_x - x) * (self.levels[period] + y) <= (y - next_y) * (self.servers[period] - x))
        calls = self.queue.arrivals.sum(axis=1)
        for pool in self.problem.pools:
            if calls[pool].any():
                weights = np.ceil(SCALE * calls[pool] / calls[pool].sum()).astype(int).tolist()
                answered = LinearExpr.weighted_sum([self.levels[period] for period in pool], weights)
                when = self.periods.days.label(pool.start // self.periods.per_day) if len(pool) < len(calls) else None
                asked = Requirement(
                    rule="service level", message=f"{self.problem.service_level:.0%} on average", when=when
                )
                self.cp.add(answered >= int(self.problem.service_level * SCALE**2)).only_enforce_if(self.when(asked))

    def _best_levels(self, period: int, state: Floats) -> Iterator[tuple[int, int]]:
        """By servers, a level that is not exceeded. Below the load, where it is low anyway, they go up in strides."""
        trial, calls = np.full(self.queue.periods, UNLIMITED), self.queue.arrivals[period]
        load, servers, level = calls.min() / self.queue.service, 0, 0.0
        while calls.any() and level < 1 - 1e-3:
            stride = max(1, int((load - 2 * math.sqrt(load) - servers) / 2))
            trial[period] = servers + stride - 1
            level = mean_level(next(self.queue.course(state, trial, range(period, period + 1)))[0], calls)
            yield servers, min(math.ceil((level + DOUBT) * SCALE), SCALE)
            servers += stride
        yield servers, SCALE


def mean_level(figures: Floats, calls: Floats) -> float:
    return float(np.average(figures[:, :2].mean(axis=1), weights=calls + 1e-30))


def with_curve(problem: ServiceProblem, plan: ShiftPlan) -> ShiftPlan:
    review = Review(problem, plan)
    levels = problem.queue.evaluate(review.staffing[EVERYONE]).service_level
    completed: ShiftPlan = review.completed(service_levels=levels.clip(0, 1).ravel().tolist())
    return completed


def _lower_hull(points: list[tuple[int, int]]) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """The edges of the convex hull from below, of points in order."""
    hull: list[tuple[int, int]] = []
    for x, y in points:
        while len(hull) > 1 and (
            (hull[-1][1] - hull[-2][1]) * (x - hull[-2][0]) >= (y - hull[-2][1]) * (hull[-1][0] - hull[-2][0])
        ):
            hull.pop()
        hull.append((x, y))
    return list(itertools.pairwise(hull))


def build_model(problem: ServiceProblem, method: str = "auto") -> ServiceModel:
    return ServiceModel(problem, published=method == "ingolfsson")
