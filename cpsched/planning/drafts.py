"""Timetables on their way to a schedule, judged by the required people, which is far quicker than by the queue."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import attrs
import numpy as np

from cpsched.core import cpsat
from cpsched.core.attempt import Budget
from cpsched.core.result import Status
from cpsched.core.verdict import Verdict
from cpsched.planning.models import TIERS, JointModel
from cpsched.planning.problem import PlanProblem
from cpsched.planning.service import required_people
from cpsched.queueing.traffic import Counts
from cpsched.rostering.cells import Choices, only
from cpsched.rostering.check import check
from cpsched.rostering.roster import Roster
from cpsched.shifts.plan import PlannedShift, ShiftPlan
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review

_STEP, _GROWTH = 1.0, 1.4


class Draft(NamedTuple):
    roster: Roster
    timetable: ShiftPlan
    merit: tuple[int, float]
    """Hard violations, then cost."""
    trouble: Counts
    """By day: the people missing in its periods, and its hard violations."""


def draft(problem: PlanProblem, roster: Roster, shifts: Iterable[PlannedShift], before: ShiftPlan) -> Draft:
    """A roster with the break times of some shifts. People keep the times that they had `before` where they can."""
    timetable = _dealt(problem, roster, shifts, before)
    review = Review(problem.service, timetable)
    verdict = Verdict((*review.violations(), *check(problem.rostering, roster).violations))
    floors = np.ceil(np.outer(TIERS, required_people(problem))).astype(np.int64)
    missing = np.maximum(floors - review.staffing[EVERYONE], 0).sum(axis=0)
    trouble = missing.reshape(len(problem.days), -1).sum(axis=1)
    for violation in verdict.broken:
        trouble[violation.day or 0] += 1
    cost = verdict.objective + problem.shortage_weight * int(missing.sum())
    return Draft(roster, timetable, (len(verdict.broken), cost), trouble)


def _dealt(problem: PlanProblem, roster: Roster, shifts: Iterable[PlannedShift], before: ShiftPlan) -> ShiftPlan:
    spare: dict[tuple[int, str], Counter[tuple[str, ...]]] = {}
    for shift in shifts:
        spare.setdefault((shift.day, shift.name), Counter())[shift.breaks] += shift.count
    worked = [(who, day, name) for who, row in roster.items() for day, name in enumerate(row) if name]
    old, dealt = {(shift.who, shift.day, shift.name): shift for shift in before.shifts}, {}
    for key in worked:
        if key in old and spare.get(key[1:], Counter())[old[key].breaks] > 0:
            dealt[key] = old[key]
            spare[key[1:]][old[key].breaks] -= 1
    for who, day, name in (key for key in worked if key not in dealt):
        usual, left = problem.shifts[name][day].as_usual(), spare.setdefault((day, name), Counter())
        left[breaks := next(iter(+left), usual.breaks)] -= 1
        dealt[who, day, name] = attrs.evolve(usual, who=who, breaks=breaks)
    return ShiftPlan([dealt[key] for key in worked])


class Mender:
    """CP-SAT on a few people and days at a time. The number of people grows while it solves them to the end."""

    def __init__(self, problem: PlanProblem, possible: Choices, seed: int) -> None:
        self.problem, self.possible, self.random = problem, possible, np.random.default_rng(seed)
        self._days = np.flatnonzero(possible[..., 1:].any(axis=(0, 2)) & np.any(problem.calls, axis=1))
        self._size = 1000.0

    def improve(self, best: Draft, budget: Budget) -> Draft:
        problem, frame, workers = self.problem, self.problem.rostering.frame, budget.attempt.options.workers
        codes, days = frame.codes(best.roster), self._choose_days(best)
        choices, order = only(frame, codes), self.random.permutation(len(codes))
        taken = np.searchsorted(np.cumsum(self.possible[order][:, days].sum(axis=(1, 2))), self._size) + 1
        free = np.ix_(order[:taken], np.array(days))
        choices[free] |= self.possible[free]
        others = [shift for shift in best.timetable.shifts if shift.day not in days]
        rest = Review(problem.service, ShiftPlan(others if problem.periods.continuous else ()))
        model = JointModel(problem, choices, days, rest, budget.attempt.raise_if_stopped)
        budget.charge(0.02 + 5e-5 * codes.size)
        model.cells.hint(codes)
        answer = cpsat.complete_hint(model.cp, budget.part(_STEP / 2))
        parameters, seed = cpsat.with_lp(workers) | cpsat.LIGHT_PRESOLVE, int(self.random.integers(2**31))
        freed = cpsat.run(model.cp, budget.part(_STEP), workers=workers, seed=seed, parameters=parameters)
        self._size = min(max(self._size * _GROWTH ** (1 if freed.status is Status.OPTIMAL else -1), 100), choices.size)
        if (values := freed.values or answer.values) is None:
            return best
        found = draft(problem, model.read(values), [*others, *model.shifts(values)], best.timetable)
        return found if found.merit < best.merit else best

    def _choose_days(self, best: Draft) -> list[int]:
        """One day that is in trouble, if any is, and up to two others, so that people can move between them."""
        weights = np.sqrt(best.trouble) + 1e-3 * np.isin(range(len(best.trouble)), self._days) + 1e-12
        first = self.random.choice(len(weights), p=weights / weights.sum())
        near = self._days[abs(self._days - first) < 7]
        return sorted({int(first), *self.random.permutation(near)[: self.random.integers(3)].tolist()})
