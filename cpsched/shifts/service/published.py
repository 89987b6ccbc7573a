"""The interval cuts of Ingolfsson, Cabral, Campello and Wu, sections 5 and 6. They are heuristic."""

import itertools
import math

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpsched.queueing.strict import lowest
from cpsched.queueing.traffic import Counts
from cpsched.queueing.transient import UNLIMITED
from cpsched.shifts.service.model import ServiceModel


class IntervalCuts:
    def __init__(self, model: ServiceModel) -> None:
        self.model, self.problem, self.queue = model, model.problem, model.queue
        work = 0 if self.queue.impatience else self.queue.arrivals.mean(axis=1).sum() / self.queue.service
        self.cuts = {range(self.queue.periods): math.ceil(work - 1e-9)}
        """The least server-periods in each interval. The first is enough for all the work."""
        self._decays = [self._decay(period) for period in range(self.queue.periods)]

    def _decay(self, period: int) -> float:
        """How fast a period's shortfall in service shrinks with each server above its strict bound."""
        trial, misses = np.full(self.queue.periods, UNLIMITED), []
        for extra in (0, 1):
            trial[period] = self.model.bounds[period] + extra
            figures = next(self.queue.course(np.ones(1), trial, range(period, period + 1)))[0]
            misses.append(max(1 - lowest(figures, self.problem.at_starts), 1e-12))
        return max(math.log(misses[0] / misses[1]), 1e-3)

    def add(self, servers: Counts) -> None:
        """Cut (5) for each run of periods that miss the target, dropping the cuts that it dominates."""
        curve, targets = self.queue.evaluate(servers), self.problem.targets
        levels = np.minimum(curve.service_level, curve.service_level_at_start if self.problem.at_starts else 1).min(
            axis=1
        )
        for missed, periods in itertools.groupby(range(len(levels)), lambda period: levels[period] < targets[period]):
            if missed:
                run = list(periods)
                extra = sum(math.ceil(math.log((1 - levels[j]) / (1 - targets[j])) / self._decays[j]) for j in run)
                least = int(servers[run].sum()) + max(1, math.ceil(self.problem.beta * extra))
                self.cuts = {
                    old: n for old, n in self.cuts.items() if not (run[0] in old and run[-1] in old and n <= least)
                }
                self.cuts[range(run[0], run[-1] + 1)] = least

    def program(self) -> CpModel:
        """Their (6)."""
        cp = self.model.cp.clone()
        for interval, least in self.cuts.items():
            cp.add(LinearExpr.sum([self.model.servers[period] for period in interval]) >= least)
        return cp
