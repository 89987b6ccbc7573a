"""Cuts from finite differences of the exact service level. They are heuristic, and prove nothing.

A level is S-shaped in the staffing, but its probit is nearly linear and slightly concave: it is about the spare
servers over the spread of the calls present. So a tangent to the probit is both close and seldom cuts too deep.
"""

import math

import numpy as np
from ortools.sat.python.cp_model import LinearExpr
from scipy import special

from cpsched.core.attempt import Budget
from cpsched.queueing.traffic import Counts, Floats
from cpsched.queueing.transient import distance
from cpsched.shifts.service.model import SCALE, ServiceModel, mean_level

_FORGOTTEN = 1e-5
"""The distance between states at which one more server no longer matters."""
_PRECISION = 200
"""What the largest coefficient of a cut is rounded to."""
_WORK_PER_PERIOD = 1e-4


class Tangents:
    """The levels at one staffing, and what one more server in each period adds to each."""

    def __init__(self, model: ServiceModel, servers: Counts, budget: Budget) -> None:
        self.model, self.servers, queue = model, servers, model.queue
        first = queue.first_state(servers)[0]
        self.unstable = first is None
        course = list(queue.course(np.ones(1) if first is None else first, servers, range(queue.periods)))
        states = [np.ones(1) if first is None else first, *(state for _, state in course)]
        self.levels = [self._measure(period, figures) for period, (figures, _) in enumerate(course)]
        self.raised: list[dict[int, Floats]] = [{} for _ in course]
        for changed in np.flatnonzero(~queue.closed).tolist():
            budget.attempt.raise_if_stopped()
            more = servers + (np.arange(queue.periods) == changed)
            start = changed - queue.reach if queue.cyclic else max(changed - queue.reach, 0)
            later = range(start, start + queue.periods if queue.cyclic else queue.periods)
            for at, (figures, state) in zip(
                later, queue.course(states[start % queue.periods], more, later), strict=True
            ):
                period = at % queue.periods
                self.raised[period][changed] = self._measure(period, figures)
                budget.charge(_WORK_PER_PERIOD)
                if at >= changed and distance(state, states[period + 1]) < _FORGOTTEN:
                    break

    def _measure(self, period: int, figures: Floats) -> Floats:
        problem = self.model.problem
        if problem.average:
            return np.array([mean_level(figures, self.model.queue.arrivals[period])])
        return figures[:, 1 - problem.at_starts : 2].ravel()

    def add_cuts(self) -> None:
        if self.unstable:
            self.model.cp.add(LinearExpr.sum(self.model.servers) > int(self.servers.sum()))
        for period in np.flatnonzero(self.model.queue.arrivals.any(axis=1)).tolist():
            if self.model.problem.average:
                self._cap_level(period)
            elif self.model.problem.targets[period]:
                self._cut(period)

    def _cut(self, period: int) -> None:
        levels, target = self.levels[period], self.model.problem.targets[period]
        worst = int(levels.argmin())
        if levels[worst] > (1 + target) / 2:
            return
        slopes = {k: _probit(raised[worst]) - _probit(levels[worst]) for k, raised in self.raised[period].items()}
        steepest = max(slopes.values(), default=0)
        if steepest < 1e-4:
            self.model.cp.add(self.model.servers[period] >= int(self.servers[period]) + bool(levels[worst] < target))
            return
        missing = (_probit(target) - _probit(levels[worst])) * _PRECISION / steepest
        self.model.cp.add(self._change(slopes, _PRECISION / steepest) >= math.ceil(missing))

    def _cap_level(self, period: int) -> None:
        """An average adds levels, not probits. Below its turning point a level is convex, and is kept from there."""
        level = self.levels[period][0]
        if level < min(0.4, self.model.problem.service_level / 2):
            self.model.cp.add(self.model.servers[period] > int(self.servers[period]))
            return
        slopes = {changed: raised[0] - level for changed, raised in self.raised[period].items()}
        self.model.cp.add(self.model.levels[period] <= self._change(slopes, SCALE) + math.floor(level * SCALE) - 10)

    def _change(self, slopes: dict[int, float], scale: float) -> LinearExpr:
        weights = {period: weight for period, slope in slopes.items() if (weight := round(slope * scale))}
        now = sum(weight * int(self.servers[period]) for period, weight in weights.items())
        return LinearExpr.weighted_sum([self.model.servers[period] for period in weights], list(weights.values())) - now


def _probit(level: float) -> float:
    return float(special.ndtri(min(max(level, 1e-9), 1 - 1e-9)))
