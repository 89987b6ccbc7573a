"""The checker of service levels. It imports no solver."""

from collections.abc import Iterator

import numpy as np

from cpsched.core.verdict import Verdict, Violation
from cpsched.queueing import Curve
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review
from cpsched.shifts.service.problem import ServiceProblem


def check(problem: ServiceProblem, plan: ShiftPlan) -> Verdict:
    review = Review(problem, plan)
    curve = problem.queue.evaluate(review.staffing[EVERYONE])
    return Verdict((*review.violations(), *_misses(problem, review, curve)))


def _misses(problem: ServiceProblem, review: Review, curve: Curve) -> Iterator[Violation]:
    if problem.average:
        levels, calls = (curve.service_level + curve.service_level_at_start) / 2, problem.queue.arrivals
        for pool in problem.pools:
            if calls[pool].any() and (level := np.average(levels[pool], weights=calls[pool])) < problem.service_level:
                day = pool.start // problem.periods.per_day if problem.average == "day" else None
                when = None if day is None else problem.periods.days.label(day)
                words = f"{level:.2%} on average, below {problem.service_level:.2%}"
                yield Violation(rule="service level", message=words, when=when, day=day, last_day=day)
        return
    lowest = curve.service_level.min(axis=1)
    if problem.at_starts:
        lowest = np.minimum(lowest, curve.service_level_at_start.min(axis=1))
    for period, (level, target) in enumerate(zip(lowest, problem.targets, strict=True)):
        if level < target:
            yield review.at_period(period, "service level", f"falls to {level:.2%}, below {target:.2%}")
