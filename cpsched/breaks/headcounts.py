"""The smallest headcounts that leave room for breaks and that the staff can work.

People who are alike need only be counted. Aykin's model counts their breaks, and a flow counts their ways through
the days, so this model is exact, and its size does not grow with the staff.
"""

import functools
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import attrs
from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpsched.breaks.problem import BreakProblem, Timetable, labels
from cpsched.core import cpsat, parts, rounding
from cpsched.core.attempt import Budget
from cpsched.core.cpsat import Values
from cpsched.core.explanation import Requirement
from cpsched.core.result import Status
from cpsched.core.verdict import count
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.model import ShiftModel
from cpsched.shifts.review import Review

Turn = tuple[str, Candidate, tuple[int, ...]]
"""A person, a shift of theirs, and the starts of its breaks."""


class _State(NamedTuple):
    """What matters of someone's past, on a morning."""

    banned: frozenset[Candidate]
    days_owed: int
    last_banned: frozenset[Candidate]
    """In a cyclic horizon, the last day's shifts that their first one may not follow."""


class _Arc(NamedTuple):
    source: _State
    shift: Candidate | None
    target: _State
    people: IntVar


class HeadcountModel(ShiftModel):
    def __init__(self, problem: BreakProblem, explaining: bool = False) -> None:
        self.problem = problem
        super().__init__(problem, "aykin", explaining)
        self._arcs: list[list[_Arc]] = []
        if problem.fixed is not None:
            rostered = Counter(shift for shifts in problem.fixed.values() for shift in shifts)
            for candidate, people in self.counts.items():
                self.cp.add(people == rostered[candidate])
        self._cover_alone = self.cp.clone()
        if problem.fixed is None:
            self._route_people()

    def minimise(self, budget: Budget) -> cpsat.Answer:
        """The cover by itself falls into parts that are quick to prove, and the staff can often work its answer."""
        workers = budget.attempt.options.workers
        options: dict[str, Any] = {"workers": workers, "seed": budget.attempt.options.seed}
        options["parameters"] = cpsat.with_lp(workers) | cpsat.LIGHT_PRESOLVE
        alone = parts.run(self._cover_alone, budget.part(0.6 * budget.remaining), **options)
        if alone.status is Status.INFEASIBLE:
            return alone
        whole = self.cp.clone()
        if alone.values is not None:
            cpsat.set_hint(whole, alone.values)
            if (worked := cpsat.complete_hint(whole, budget)).values is not None:
                return attrs.evolve(alone, values=worked.values)
        whole.add(self.objective >= alone.bound)
        return rounding.run(whole, budget, **options)

    def _most(self, candidate: Candidate) -> int:
        return len(self.problem.names)

    def _route_people(self) -> None:
        problem, staff = self.problem, len(self.problem.names)
        arriving: dict[_State, list[IntVar | int]] = {_State(frozenset(), 0, frozenset()): [staff]}
        for day, shifts in enumerate(problem.by_day):
            arcs = [arc for state in arriving for arc in self._arcs_from(state, day, [None, *shifts])]
            for state, flows in arriving.items():
                self.cp.add(LinearExpr.sum([arc.people for arc in arcs if arc.source == state]) == sum(flows))
            taking: dict[Candidate | None, list[IntVar]] = {shift: [] for shift in (None, *shifts)}
            arriving = {}
            for arc in arcs:
                taking[arc.shift].append(arc.people)
                arriving.setdefault(arc.target, []).append(arc.people)
            for shift in shifts:
                self.cp.add(self.counts[shift] == LinearExpr.sum(taking[shift]))
            self._arcs.append(arcs)

    def _arcs_from(self, state: _State, day: int, shifts: Iterable[Candidate | None]) -> Iterator[_Arc]:
        problem, days = self.problem, self.periods.days
        week = next(week for week in days.weeks() if day in week)
        inside = range(max(week.start, 0), min(week.stop, len(days)))
        owed = max(problem.days_off - (7 - len(inside)), 0) if day == inside[0] else state.days_owed
        for shift in shifts:
            left, last_banned = max(owed - (shift is None), 0), state.last_banned
            if shift and day == 0 and self.periods.cyclic:
                last_banned = frozenset(last for last in problem.by_day[-1] if shift in self._banned_after(last))
            broken = []
            if shift in state.banned:
                broken.append(succession(problem, day - 1))
            if shift in last_banned:
                broken.append(succession(problem, day))
            if left > inside[-1] - day:
                broken.append(days_off(problem, inside))
                left -= 1
            if self.explaining or not broken:
                people = self.cp.new_int_var(0, len(problem.names), "")
                for requirement in broken:
                    self.hold(people, 0, requirement)
                banned = self._banned_after(shift) if shift and day + 1 < len(days) else frozenset()
                yield _Arc(state, shift, _State(banned, left, last_banned), people)

    @functools.cached_property
    def _bans(self) -> dict[Candidate, frozenset[Candidate]]:
        return {shift: frozenset(banned_after(self.problem, shift)) for shift in self.counts}

    def _banned_after(self, shift: Candidate) -> frozenset[Candidate]:
        return self._bans[shift]

    def shifts_by_person(self, values: Values) -> dict[str, list[Candidate]]:
        """Follow the flow. Where people are alike, those who have worked least so far get the shifts."""
        if self.problem.fixed is not None:
            return self.problem.fixed
        worked: dict[str, list[Candidate]] = {name: [] for name in self.problem.names}
        standing = {self._arcs[0][0].source: list(worked)}
        for arcs in self._arcs:
            moved: dict[_State, list[str]] = {}
            for names in standing.values():
                names.sort(key=lambda name: (len(worked[name]), name))
            for arc in arcs:
                for _ in range(values[arc.people.index]):
                    moved.setdefault(arc.target, []).append(name := standing[arc.source].pop())
                    worked[name] += [arc.shift] if arc.shift else []
            standing = moved
        return worked

    def turns(self, values: Values) -> list[Turn]:
        breaks: dict[Candidate, list[tuple[int, ...]]] = {}
        for shift, starts, people in self.placed(values):
            breaks.setdefault(shift, []).extend([starts] * people)
        return [(name, s, breaks[s].pop()) for name, shifts in self.shifts_by_person(values).items() for s in shifts]

    def read(self, values: Values) -> Timetable:
        return timetable(self.problem, self.turns(values))


def timetable(problem: BreakProblem, turns: Iterable[Turn]) -> Timetable:
    planned = functools.cache(Candidate.planned)
    shifts = [attrs.evolve(planned(shift, starts), who=name) for name, shift, starts in turns]
    completed: Timetable = Review(problem, Timetable(shifts)).completed()
    return completed


def banned_after(problem: BreakProblem, shift: Candidate) -> Iterator[Candidate]:
    """The next day's shifts that cannot follow one."""
    periods, names = problem.periods, labels(shift)
    banned = {then for first, then in problem.forbidden if first in names}
    free_from = (shift.offset + shift.shape.length) * periods.minutes + round(60 * problem.rest_hours, 6) - 24 * 60
    if shift.day + 1 < len(problem.by_day) or periods.cyclic:
        for other in problem.by_day[(shift.day + 1) % len(problem.by_day)]:
            if other.offset * periods.minutes < free_from or (banned and banned & labels(other)):
                yield other


def succession(problem: BreakProblem, day: int) -> Requirement:
    words, when = "the next day's shift may follow this day's", problem.periods.days.label(day)
    return Requirement(rule="successions", message=words, when=when, day=day, last_day=day)


def days_off(problem: BreakProblem, week: range) -> Requirement:
    words = f"each of {count(len(problem.names), 'person')} has {count(problem.days_off, 'day')} off"
    when = f"the week of {problem.periods.days.label(week[0])}"
    return Requirement(rule="days off", message=words, when=when, day=week[0], last_day=week[-1])
