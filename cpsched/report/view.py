"""A solution of any kind in the few terms that pages, workbooks and calendars show."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from cpsched.breaks import BreakProblem
from cpsched.core import clock
from cpsched.core.days import Days
from cpsched.core.periods import Periods
from cpsched.core.problem import Problem
from cpsched.periods import DayPlan, PeriodProblem
from cpsched.periods import check as day_plans
from cpsched.planning import PlanProblem, delivered
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import Cover
from cpsched.rostering.rules.base import spoken
from cpsched.rostering.sheet import Sheet
from cpsched.seniority import Award, SeniorityProblem
from cpsched.shifts import ServiceProblem, ShiftPlan
from cpsched.shifts.problem import Covering, Setting
from cpsched.shifts.review import Review


class Spell(NamedTuple):
    """A shift that someone, or some number of people, work. Times are clock minutes from its day's midnight."""

    who: str | None
    day: int
    name: str
    kind: str
    """What it shares a colour with."""
    times: range | None = None
    breaks: tuple[range, ...] = ()
    people: int = 1

    @property
    def timed_name(self) -> str:
        times = clock.period_of(self.times.start, self.times.stop) if self.times else ""
        return self.name if times in self.name else f"{self.name} {times}"

    @property
    def break_times(self) -> str:
        return ", ".join(clock.period_of(pause.start, pause.stop) for pause in self.breaks)


class Series(NamedTuple):
    """Figures beside their target, in steps of equal length over all of some periods."""

    title: str
    periods: Periods
    found: Sequence[float]
    target: Sequence[float] = ()


class Headcount(NamedTuple):
    found: int
    at_least: int
    at_most: int | None


@attrs.frozen(kw_only=True)
class View:
    solution: Any
    """With the fields that follow from its decisions."""
    days: Days
    spells: list[Spell]
    headcounts: Mapping[str, Mapping[int, Headcount]] = attrs.field(factory=dict)
    """By what is counted, and by day."""
    staffing: Sequence[Series] = ()
    service: Series | None = None


def view(problem: Problem[Any], solution: Any) -> View:
    if isinstance(problem, RosterProblem):
        return _roster(problem, solution)
    if isinstance(problem, PeriodProblem):
        return _day_plan(problem, day_plans.completed(problem, solution))
    if isinstance(problem, SeniorityProblem):
        return _award(problem, solution)
    if isinstance(problem, PlanProblem):
        schedule, periods = delivered(problem, solution), problem.periods
        staffing = [Series("", periods, schedule.staffing, schedule.required)]
        return _shifts(periods, schedule, staffing, _levels(problem.service, schedule.service_levels))
    assert isinstance(problem, Setting)
    review = Review(problem, solution)
    plan, needs = review.completed(), problem.needs if isinstance(problem, Covering) else {}
    staffing = [Series(group, problem.periods, own, needs.get(group, ())) for group, own in review.staffing.items()]
    if not isinstance(problem, ServiceProblem):
        return _shifts(problem.periods, plan, staffing, None)
    levels = problem.queue.evaluate(plan.staffing).service_level.ravel().tolist()
    return _shifts(problem.periods, plan, staffing, _levels(problem, levels))


def calendar_of(problem: Problem[Any]) -> Days:
    return problem.days if hasattr(problem, "days") else problem.periods.days  # type: ignore[attr-defined,no-any-return]


def is_timetable(problem: Problem[Any]) -> bool:
    return isinstance(problem, BreakProblem | PlanProblem)


def _roster(problem: RosterProblem, roster: Roster) -> View:
    frame = problem.frame
    sheet = Sheet(frame, frame.codes(roster))
    spells = []
    for (employee, day), code in np.ndenumerate(sheet.codes):
        if shift := (duty := frame.duty_list[code]).shift:
            edges = [edge for stretch in shift.stretches() for edge in stretch]
            times, breaks = range(edges[0], edges[-1]) if edges else None, tuple(map(range, edges[1::2], edges[2::2]))
            spells.append(Spell(frame.names[employee], day, str(duty.label), shift.name, times, breaks))
    headcounts: dict[str, dict[int, Headcount]] = {}
    for rule in (rule for rule in problem.rules if isinstance(rule, Cover)):
        who = f"from {', '.join(rule.who)}" if rule.who else None
        for day, slot, found, limits in rule.headcounts(sheet):
            label = " ".join(filter(None, [spoken(rule.shifts), rule.role and f"as {rule.role}", who, slot]))
            old = headcounts.setdefault(label, {}).get(day, Headcount(found, 0, None))
            highest = min((limit for limit in (old.at_most, limits.at_most) if limit is not None), default=None)
            headcounts[label][day] = Headcount(found, max(old.at_least, limits.at_least), highest)
    return View(solution=frame.roster(sheet.codes), days=problem.days, spells=spells, headcounts=headcounts)


def _shifts(periods: Periods, plan: ShiftPlan, staffing: list[Series], service: Series | None) -> View:
    def stretch(times: str, earliest: int) -> range:
        first, last = clock.span_of(times)
        return range(first, last) if first >= earliest else range(first + clock.DAY, last + clock.DAY)

    spells = []
    for shift in plan.shifts:
        times = stretch(shift.times, periods.span[0])
        pauses = (stretch(each, times.start) for each in filter(None, [*shift.breaks, shift.split]))
        breaks = tuple(sorted(pauses, key=lambda pause: pause.start))
        spells.append(Spell(shift.who, shift.day, shift.name, shift.template, times, breaks, shift.count))
    return View(solution=plan, days=periods.days, spells=spells, staffing=staffing, service=service)


def _levels(problem: ServiceProblem, levels: Sequence[float]) -> Series:
    targets = np.where(problem.queue.closed, 0, problem.targets).repeat(len(levels) // len(problem.targets))
    return Series("", problem.periods, levels, targets.tolist())


def _day_plan(problem: PeriodProblem, plan: DayPlan) -> View:
    periods, rows = problem.periods, plan.rows

    def stretches(pattern: str, row: str, within: tuple[int, int]) -> Iterator[range]:
        for run in re.compile(pattern).finditer(row, *within):
            yield range(*(periods.span[0] + periods.minutes * edge for edge in run.span()))

    spells = [
        Spell(
            e.name,
            0,
            periods.times(range(*duty.span())),
            e.type,
            times,
            tuple(stretches("b+", rows[e.name], duty.span())),
        )
        for e in problem.employees
        for duty in re.finditer("[#b]+", rows[e.name])
        for times in stretches(".+", rows[e.name], duty.span())
    ]
    staffing = []
    for kind, needs in problem.needs.items():
        columns = zip(*(rows[employee.name] for employee in problem.employees if employee.type == kind), strict=True)
        staffing.append(
            Series(kind * (len(problem.needs) > 1), periods, [cells.count("#") for cells in columns], needs)
        )
    return View(solution=plan, days=periods.days, spells=spells, staffing=staffing)


def _award(problem: SeniorityProblem, award: Award) -> View:
    kinds = {shift.name: shift.category or "" for shift in problem.shifts}
    spells = [Spell(who, problem.day_of[s], s, kinds[s]) for who, shifts in award.shifts.items() for s in shifts]
    return View(solution=award, days=problem.days, spells=spells)
