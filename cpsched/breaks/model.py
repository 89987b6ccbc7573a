"""Türker and Demiriz's two models of named people: 2b with breaks as interval tasks, and 2a, indexed by time."""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ortools.sat.python.cp_model import Domain, IntervalVar, IntVar, LinearExpr

from cpsched.breaks.headcounts import Turn, banned_after, timetable
from cpsched.breaks.problem import BreakProblem, Timetable
from cpsched.core.cpsat import Values
from cpsched.core.model import Linear
from cpsched.core.switches import SwitchedModel
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.model import charge_shifts, cover
from cpsched.shifts.plan import ShiftPlan


class NamedModel(SwitchedModel[Timetable]):
    """`works[name][shift]` is a literal, or True where the shifts are given. `counts[shift]` adds them up."""

    def __init__(self, problem: BreakProblem, given: Mapping[str, Sequence[Candidate]] | None = None) -> None:
        super().__init__()
        self.problem, self.periods, given = problem, problem.periods, given or problem.fixed
        self.works: dict[str, dict[Candidate, Any]] = {
            name: dict.fromkeys(given[name], True)
            if given
            else {c: self.cp.new_bool_var("") for c in problem.candidates}
            for name in problem.names
        }
        self.counts = {
            shift: LinearExpr.sum([own[shift] for own in self.works.values() if shift in own])
            for shift in problem.candidates
        }
        present: list[list[Linear]] = [[] for _ in range(len(self.periods))]
        for shift, people in self.counts.items():
            for period in shift.covered(shift.shape.on_duty):
                present[period].append(people)
        self.on_duty = list(map(LinearExpr.sum, present))
        charge_shifts(self, self.counts)
        if not given:
            self._limit_work()
        self._place_breaks()
        self._finish()

    def _limit_work(self) -> None:
        problem = self.problem
        bans = {shift: list(banned_after(problem, shift)) for shift in problem.candidates}
        for own in self.works.values():
            for shifts in problem.by_day:
                self.cp.add_at_most_one(own[shift] for shift in shifts)
            for week in self.periods.days.weeks():
                self.cp.add(LinearExpr.sum([own[s] for s in own if s.day in week]) <= 7 - problem.days_off)
            for shift, banned in bans.items():
                if banned:
                    self.cp.add_bool_and([~own[other] for other in banned]).only_enforce_if(own[shift])

    def _place_breaks(self) -> None:
        raise NotImplementedError

    def break_starts(self, name: str, shift: Candidate) -> Sequence[Linear]:
        """How many periods into a shift each of someone's breaks starts, if they work it."""
        raise NotImplementedError

    def _keep_in_step(self, name: str, shift: Candidate) -> None:
        for first, second, nearest, furthest in shift.shape.linked():
            starts = self.break_starts(name, shift)
            apart = self.cp.add_linear_constraint(starts[second] - starts[first], nearest, furthest)
            apart.only_enforce_if(self.works[name][shift])

    def read(self, values: Values) -> Timetable:
        worked = ((name, s) for name, own in self.works.items() for s, w in own.items() if w is True or values[w.index])
        return timetable(self.problem, [(name, s, self._read_starts(name, s, values)) for name, s in worked])

    def _read_starts(self, name: str, shift: Candidate, values: Values) -> tuple[int, ...]:
        raise NotImplementedError

    def fix(self, solution: ShiftPlan) -> None:
        """Allow nothing but a timetable."""
        known = {shift.planned(()): shift for shift in self.problem.candidates}
        chosen: Counter[tuple[str | None, Candidate | None]] = Counter()
        for planned in solution.shifts:
            chosen[planned.who, shift := known.get(planned.bare())] += 1
            if shift is None or shift not in self.works[name := str(planned.who)]:
                self.cp.add(False)
                continue
            placements = [starts for starts in shift.shape.windows() if shift.planned(starts).breaks == planned.breaks]
            self.cp.add(bool(placements))
            for start, value in (
                zip(self.break_starts(name, shift), *placements[:1], strict=False) if placements else ()
            ):
                self.cp.add(start == value)
        for name, own in self.works.items():
            for shift, works in own.items():
                self.cp.add(works == chosen[name, shift])


class IntervalModel(NamedModel):
    """Model 2b. A person has one task for each break of a day, whose window follows from the shift that they work."""

    def _place_breaks(self) -> None:
        self._starts: dict[tuple[str, int, int, int], IntVar] = {}
        tasks: list[IntervalVar] = []
        for name, own in self.works.items():
            alike: dict[tuple[str, int, int, int], list[Candidate]] = {}
            for shift in own:
                for number, pause in enumerate(shift.shape.breaks):
                    alike.setdefault((name, shift.day, number, pause.length), []).append(shift)
            breaks = [task for key, shifts in alike.items() for task in self._tasks(key, shifts)]
            if not self.problem.roster:
                self.cp.add_no_overlap(breaks)
            for shift in own:
                self._keep_in_step(name, shift)
            tasks += breaks
        self._hold_cover(tasks)

    def _tasks(self, key: tuple[str, int, int, int], shifts: list[Candidate]) -> Iterable[IntervalVar]:
        """A break's task, and a copy one horizon earlier if it can wrap around."""
        name, _, number, length = key
        own, size = self.works[name], len(self.periods)
        windows = {shift: [shift.first + start for start in shift.shape.breaks[number].starts] for shift in shifts}
        times = sorted(set(itertools.chain(*windows.values())))
        self._starts[key] = start = self.cp.new_int_var_from_domain(Domain.from_values(times), "")
        present = own[shifts[0]]
        if len(shifts) > 1:
            self.cp.add_exactly_one([~(present := self.cp.new_bool_var("")), *(own[shift] for shift in shifts)])
            for shift, window in windows.items():
                self.cp.add_linear_expression_in_domain(start, Domain.from_values(window)).only_enforce_if(own[shift])
        for back in (0, size) if self.periods.cyclic and times[-1] + length > size else (0,):
            yield self.cp.new_optional_fixed_size_interval_var(start - back, length, present, "")

    def _hold_cover(self, tasks: list[IntervalVar]) -> None:
        """In each period, a fixed task takes up all of the capacity but the room that there is for breaks."""
        problem, capacity = self.problem, 2 * len(self.problem.names)
        fillers = [self.cp.new_fixed_size_interval_var(period, 1, "") for period in range(len(self.periods))]
        self.rooms = [
            self.cp.new_int_var(0, min(capacity, capacity if cap is None else cap), "") for cap in problem.break_caps
        ]
        for period, room in enumerate(self.rooms):
            self.cp.add(room <= self.on_duty[period])
            cover(self, problem, "", period, self.on_duty[period] - room)
        self.cp.add_cumulative(tasks + fillers, [1] * len(tasks) + [capacity - room for room in self.rooms], capacity)

    def _variables(self, name: str, shift: Candidate) -> list[IntVar]:
        return [self._starts[name, shift.day, number, pause.length] for number, pause in enumerate(shift.shape.breaks)]

    def break_starts(self, name: str, shift: Candidate) -> Sequence[Linear]:
        return [start - shift.first for start in self._variables(name, shift)]

    def _read_starts(self, name: str, shift: Candidate, values: Values) -> tuple[int, ...]:
        return tuple(values[start.index] - shift.first for start in self._variables(name, shift))

    def hint_breaks(self, turns: Iterable[Turn]) -> None:
        for name, shift, starts in turns:
            for variable, start in zip(self._variables(name, shift), starts, strict=True):
                self.cp.add_hint(variable, shift.first + start)


class TimeIndexedModel(NamedModel):
    """Model 2a. A literal says that someone starts a break of a shift in a period."""

    def _place_breaks(self) -> None:
        self._takes: dict[tuple[str, Candidate], list[dict[int, IntVar]]] = {}
        resting: list[list[IntVar]] = [[] for _ in range(len(self.periods))]
        for name, own in self.works.items():
            for shift, works in own.items():
                self._takes[name, shift] = [{s: self.cp.new_bool_var("") for s in b.starts} for b in shift.shape.breaks]
                for pause, takes in zip(shift.shape.breaks, self._takes[name, shift], strict=True):
                    self.cp.add_exactly_one([*takes.values(), False if works is True else ~works])
                    for start, literal in takes.items():
                        for period in shift.covered(range(start, start + pause.length)):
                            resting[period].append(literal)
                self._keep_in_step(name, shift)
        for period, cap in enumerate(self.problem.break_caps):
            cover(self, self.problem, "", period, self.on_duty[period] - LinearExpr.sum(resting[period]))
            if cap is not None:
                self.cp.add(LinearExpr.sum(resting[period]) <= cap)

    def break_starts(self, name: str, shift: Candidate) -> Sequence[Linear]:
        return [LinearExpr.weighted_sum(list(takes.values()), list(takes)) for takes in self._takes[name, shift]]

    def _read_starts(self, name: str, shift: Candidate, values: Values) -> tuple[int, ...]:
        return tuple(
            next(s for s, literal in takes.items() if values[literal.index]) for takes in self._takes[name, shift]
        )


def build_model(problem: BreakProblem, method: str = "auto") -> NamedModel:
    return TimeIndexedModel(problem) if method == "time-indexed" else IntervalModel(problem)
