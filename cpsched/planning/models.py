"""The CP-SAT models that know both the calls and the staff."""

import itertools
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpsched.core.cpsat import Values
from cpsched.core.model import Linear, Model
from cpsched.core.switches import SwitchedModel
from cpsched.planning.problem import PlanProblem
from cpsched.planning.service import required_people
from cpsched.rostering.cells import Choices, everything
from cpsched.rostering.model import RosterModel
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules.request import DayByDay
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.formulations import Aykin, by_period
from cpsched.shifts.model import StaffingModel, charge_shifts
from cpsched.shifts.plan import PlannedShift
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review

TIERS = (1, 0.9, 0.7)
"""Each person missing below one of these shares of the need is charged again, which spreads a shortage out."""


class Workload(NamedTuple):
    """Of one template, over the horizon."""

    shifts: int = 0
    periods: int = 0


def workloads(problem: PlanProblem, worked: Mapping[tuple[str, int], int]) -> dict[str, Workload]:
    """By template, from the people on each shift and day."""
    totals = {template.name: Workload() for template in problem.templates}
    for (name, day), people in worked.items():
        shift = problem.shifts[name][day]
        shifts, periods = totals[shift.template.name]
        totals[shift.template.name] = Workload(shifts + people, periods + people * shift.shape.length)
    return totals


def possible_duties(problem: PlanProblem) -> Choices:
    """What the templates, and the hard rules about single days, leave each person."""
    frame = problem.rostering.frame
    choices = everything(frame)
    for code, own in enumerate(problem.shifts.values(), 1):
        choices[:, [day for day in frame.horizon if day not in own], code] = False
    for rule in problem.rules:
        for who in frame.employees(rule.who) if isinstance(rule, DayByDay) and rule.weight is None else ():
            for day, duties in rule.wanted(frame, who):  # type: ignore[attr-defined]
                choices[frame.position[who], day] &= frame.flags(duties)[:-1]
    return choices


def _charge_shortage(model: Model[Any], problem: PlanProblem, staffing: Mapping[int, Linear]) -> None:
    required = required_people(problem)
    for period, have in staffing.items():
        floors = [*(int(np.ceil(share * required[period])) for share in TIERS), 0]
        steps = [model.cp.new_int_var(0, high - low, "") for high, low in itertools.pairwise(floors)]
        model.cp.add(have + LinearExpr.sum(steps) >= required[period])
        for times, step in enumerate(steps, 1):
            model.penalize(times * step, problem.shortage_weight)


class StaffedShiftModel(StaffingModel):
    """Shifts for no more people than can work each day, and within what the staff were seen to do of each template."""

    def __init__(
        self, problem: PlanProblem, possible: Choices, most: Mapping[str, Workload], least: Mapping[str, Workload]
    ) -> None:
        self._staff = len(problem.employees)
        super().__init__(problem.service, (), "aykin")
        _charge_shortage(self, problem, dict(enumerate(self.staffing[EVERYONE])))
        codes = {name: code for code, name in enumerate(problem.shifts, 1)}
        teams: dict[tuple[int, object], list[Candidate]] = {}
        for shift in self.counts:
            for key in (None, shift.template, shift):
                teams.setdefault((shift.day, key), []).append(shift)
        for (day, _), shifts in teams.items():
            able = possible[:, day, [codes[shift.name] for shift in shifts]].any(axis=1)
            self.cp.add(LinearExpr.sum([self.counts[shift] for shift in shifts]) <= int(able.sum()))
        for name, limit in most.items():
            shifts_worked, periods_worked = self._workload(name)
            self.cp.add(shifts_worked <= limit.shifts)
            self.cp.add(periods_worked <= limit.periods)
        for name, limit in least.items():
            self.cp.add(self._workload(name)[1] >= limit.periods)
        self._finish()

    def _most(self, candidate: Candidate) -> int:
        return self._staff

    def _workload(self, template: str) -> tuple[Linear, Linear]:
        own = {shift: people for shift, people in self.counts.items() if shift.template.name == template}
        people = list(own.values())
        return LinearExpr.sum(people), LinearExpr.weighted_sum(people, [shift.shape.length for shift in own])


class JointModel(RosterModel, SwitchedModel[Roster]):
    """Some people's shifts on some days, together with everyone's breaks on those days. `rest` holds the other days."""

    def __init__(
        self, problem: PlanProblem, choices: Choices, days: Collection[int], rest: Review, pace: Callable[[], object]
    ) -> None:
        super().__init__(problem.rostering, choices, pace=pace)
        self._built = False
        counts: dict[Candidate, IntVar] = {}
        for code, own in enumerate(problem.shifts.values(), 1):
            for day in own.keys() & days:
                known, literals = self.cells.headcount(self.frame.names, day, 1 << code)
                if known or literals:
                    counts[own[day]] = self.cp.new_int_var(known, known + len(literals), "")
                    self.cp.add(counts[own[day]] == known + LinearExpr.sum(literals))
        self._breaks, size = Aykin(self.cp, counts), len(problem.periods)
        charge_shifts(self, counts)
        touched = sorted({p for shift in counts for p in shift.covered(shift.shape.on_duty)})
        staffing = by_period(size, self._breaks.present, self._breaks.absent)
        _charge_shortage(self, problem, {p: staffing[p] + rest.staffing[EVERYONE][p] for p in touched})
        if problem.max_on_break is not None:
            resting = by_period(size, self._breaks.resting)
            for period in touched:
                self.cp.add(resting[period] + rest.on_break[period] <= problem.service.break_caps[period])
        self._finish()

    def shifts(self, values: Values) -> list[PlannedShift]:
        return [shift.planned(starts, people) for shift, starts, people in self._breaks.placed(values)]
