"""The people that a plan's calls need, and the service that a timetable delivers. No solver is involved.

Every command loads this module, so the queues, which bring SciPy, are imported where they are used.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpsched.core.verdict import count
from cpsched.planning.problem import PlanProblem, Schedule
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review

Counts = NDArray[np.int64]

_MOST_LINES = 20


class Service(NamedTuple):
    levels: NDArray[np.float64]
    """By period and step: the lower of the step's two ends."""
    short: Counts
    """The fewest further people for each period in turn, after those added before it."""


def _strict_agents(problem: PlanProblem) -> Counts:
    from cpsched.queueing import strict_bounds

    if "strict" not in problem.memo:
        problem.memo["strict"] = strict_bounds(problem.service.queue, problem.service_level, at_starts=True)
    agents: Counts = problem.memo["strict"]
    return agents


def _topped_up(problem: PlanProblem, agents: Counts) -> Counts:
    from cpsched.queueing import sufficient_staffing, with_shrinkage

    least = np.maximum(agents, _strict_agents(problem))
    enough = sufficient_staffing(problem.service.queue, problem.service_level, at_starts=True, at_least=least)
    return with_shrinkage(enough, problem.shrinkage)


def fewest_people(problem: PlanProblem) -> Counts:
    """With fewer at work, a period misses the target whatever the others have."""
    from cpsched.queueing import with_shrinkage

    return with_shrinkage(_strict_agents(problem), problem.shrinkage)


def required_people(problem: PlanProblem) -> list[int]:
    """People at work, and not on a break, in each of `problem.periods` who are enough to meet the target."""
    if "required" not in problem.memo:
        problem.memo["required"] = _topped_up(problem, _strict_agents(problem)).tolist()
    return list(problem.memo["required"])


def service_of(problem: PlanProblem, staffing: Sequence[int]) -> Service:
    from cpsched.queueing.requirements import after_shrinkage

    if (key := tuple(staffing)) not in problem.memo:
        agents = after_shrinkage(staffing, problem.shrinkage)
        curve = problem.service.queue.evaluate(agents)
        levels = np.minimum(curve.service_level, curve.service_level_at_start).clip(0, 1)
        needed = _topped_up(problem, agents) if levels.min() < problem.service_level else np.array(staffing)
        problem.memo[key] = Service(levels, np.maximum(needed - staffing, 0))
    service: Service = problem.memo[key]
    return service


def delivered(problem: PlanProblem, timetable: ShiftPlan) -> Schedule:
    """The timetable with the service levels that it gives, and the people that it is short of."""
    review = Review(problem.service, Schedule(timetable.shifts))
    levels, short = service_of(problem, review.staffing[EVERYONE])
    schedule: Schedule = review.completed(
        service_levels=levels.ravel().tolist(), short=short.tolist(), required=required_people(problem)
    )
    return schedule


def shortfall(problem: PlanProblem, schedule: Schedule) -> str | None:
    """When a schedule misses the target, and how many people it is short of."""
    if not (lines := list(_stretches(problem, schedule))):
        return None
    hours = sum(schedule.short) * problem.period_minutes / 60
    more = [f"  and at {count(len(lines) - _MOST_LINES, 'other time')}"] * (len(lines) > _MOST_LINES)
    return "\n".join([f"The target is missed, for want of {hours:,g} hours of work:", *lines[:_MOST_LINES], *more])


def _stretches(problem: PlanProblem, schedule: Schedule) -> Iterator[str]:
    periods = problem.periods
    shorts = np.reshape(schedule.short, (len(periods.days), -1))
    levels = np.reshape(schedule.service_levels, (*shorts.shape, -1))
    for day, short in enumerate(shorts):
        for missed, run in itertools.groupby(range(periods.per_day), (short > 0).__getitem__):
            if missed:
                own = list(run)
                when = f"{periods.days.label(day)} {periods.times(range(own[0], own[-1] + 1))}"
                people = "up to " * (len(set(short[own])) > 1) + count(int(short[own].max()), "person")
                covered = problem.service.coverable[EVERYONE].issuperset(day * periods.per_day + each for each in own)
                cause = "" if covered else ", and no template has a shift for all of that time"
                yield f"  {when}: {people} short; the service level falls to {levels[day, own].min():.1%}{cause}"
