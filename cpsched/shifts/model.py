"""The CP-SAT models that count people on shifts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpsched.core.cpsat import Values, span
from cpsched.core.explanation import Requirement
from cpsched.core.model import Linear
from cpsched.core.periods import Periods
from cpsched.core.switches import SwitchedModel
from cpsched.core.verdict import count
from cpsched.shifts import formulations
from cpsched.shifts.candidates import Candidate, tour_days
from cpsched.shifts.flows import Flows
from cpsched.shifts.formulations import by_period
from cpsched.shifts.plan import PlannedShift, ShiftPlan, Tour
from cpsched.shifts.problem import EVERYONE, Covering, Setting, ShiftProblem
from cpsched.shifts.review import Review


class StaffingModel(SwitchedModel[ShiftPlan]):
    """Shifts, breaks and tours with their costs. `staffing[group][period]` counts the people at work."""

    def __init__(self, setting: Setting, useful: Sequence[int], method: str, explaining: bool = False) -> None:
        """`useful` holds the most people that each period has any use for."""
        super().__init__(explaining)
        self.setting, self.periods, self._useful = setting, setting.periods, useful
        self.counts = {c: self.cp.new_int_var(0, self._most(c), "") for c in setting.candidates}
        """The people on each shift."""
        self._tours: list[tuple[Candidate, tuple[int, ...], IntVar]] = []
        self.formulation = formulations.chosen(setting, method)(self.cp, self.counts)
        self.staffing = {
            group: by_period(len(self.periods), self.formulation.present, self.formulation.absent, group)
            for group in setting.skills
        }
        charge_shifts(self, self.counts)
        self._cap_breaks()
        self._form_tours()

    def _most(self, candidate: Candidate) -> int:
        """Nobody is needed who is not needed in some period of their shift or tour."""
        if candidate.template.days_on:
            return sum(self._useful)
        return sum(self._useful[period] for period in candidate.covered(candidate.shape.on_duty))

    def _cap_breaks(self) -> None:
        """Aykin's (1.17)."""
        if self.setting.max_on_break is not None:
            resting = by_period(len(self.periods), self.formulation.resting)
            for period, cap in enumerate(self.setting.break_caps):
                asked = at_period(self.periods, period, "people on a break", f"at most {cap}")
                self.hold(resting[period], cap or 0, asked)

    def _form_tours(self) -> None:
        alike: dict[object, dict[int, Candidate]] = {}
        for candidate in self.counts:
            if candidate.template.days_on:
                alike.setdefault((candidate.shape, candidate.offset), {})[candidate.day] = candidate
        for by_day in alike.values():
            some = next(iter(by_day.values()))
            patterns = [days for days in tour_days(some.template, self.periods) if by_day.keys() >= set(days)]
            tours = {days: self.cp.new_int_var(0, self._most(some), "") for days in patterns}
            for day, candidate in by_day.items():
                self.cp.add(self.counts[candidate] == LinearExpr.sum([n for days, n in tours.items() if day in days]))
            self._tours += [(some, days, people) for days, people in tours.items()]

    def placed(self, values: Values) -> Iterator[formulations.Placed]:
        return (placed for placed in self.formulation.placed(values) if placed[2])

    def planned(self, values: Values) -> Iterable[PlannedShift]:
        return (candidate.planned(starts, people) for candidate, starts, people in self.placed(values))

    def read(self, values: Values) -> ShiftPlan:
        shifts = sorted(self.planned(values), key=lambda s: (s.day, self.periods.offset(s.start), s.end, s.breaks))
        used = [(some.planned(()), days, values[people.index]) for some, days, people in self._tours]
        tours = [Tour(s.template, days, s.start, s.end, count=n, split=s.split) for s, days, n in used if n]
        plan: ShiftPlan = Review(self.setting, ShiftPlan(shifts, tours=tours)).completed()
        return plan


class ShiftModel(StaffingModel):
    """A demand covered by shifts. With costs for opening and shortage, this is Türker and Demiriz's Model 1."""

    def __init__(self, problem: Covering, method: str = "auto", explaining: bool = False) -> None:
        total = list(map(sum, zip(*problem.needs.values(), strict=True)))
        super().__init__(problem, total, method, explaining)
        self._flows = None if EVERYONE in problem.skills else Flows(self.cp, problem.skills, total)
        for group, staffing in self.staffing.items():
            for period in range(len(staffing)) if self._flows else ():
                staffing[period] += self._flows.gain(group, period)  # type: ignore[union-attr]
                self.cp.add(staffing[period] >= 0)
            for period, have in enumerate(staffing):
                cover(self, problem, group, period, have)
        self._finish()

    def planned(self, values: Values) -> Iterable[PlannedShift]:
        return self._flows.composed(self.placed(values), values) if self._flows else super().planned(values)


def charge_shifts(model: SwitchedModel[Any], counts: Mapping[Candidate, Linear]) -> None:
    """The costs of working and of opening each shift, and its cap."""
    for candidate, people in counts.items():
        template = candidate.template
        model.penalize(people, candidate.shape.cost)
        if template.at_most is not None:
            words = f"at most {count(template.at_most, 'person')}"
            model.hold(people, template.at_most, at_shift(candidate, f"people on {template.name}", words))
        if template.opening_cost:
            opened = model.cp.new_bool_var("")
            model.cp.add(people == 0).only_enforce_if(~opened)
            model.penalize(opened, template.opening_cost)


def cover(model: SwitchedModel[Any], problem: Covering, group: str, period: int, have: Linear) -> None:
    """Hold or charge the demand of one period."""
    need, short = problem.needs[group][period], 0
    if period not in problem.coverable[group]:
        short = need
    elif need and problem.shortage_cost is None:
        asked = at_period(problem.periods, period, "demand", f"at least {count(need, 'person')} at work", group)
        model.hold(-have, -need, asked)
    elif need:
        short = model.cp.new_int_var(0, need, "")  # type: ignore[assignment]
        model.cp.add(have + short >= need)
    model.penalize(short, problem.shortage_cost or 0)
    if problem.surplus_weight and span(have)[1]:
        model.penalize(have + short - need, problem.surplus_weight)


def at_period(periods: Periods, period: int, rule: str, message: str, who: str = "") -> Requirement:
    day = period // periods.per_day
    return Requirement(rule=rule, message=message, who=who or None, when=periods.when(period), day=day, last_day=day)


def at_shift(candidate: Candidate, rule: str, message: str) -> Requirement:
    when = f"{candidate.periods.days.label(candidate.day)} {candidate.times}"
    return Requirement(rule=rule, message=message, when=when, day=candidate.day, last_day=candidate.day)


def build_model(problem: ShiftProblem, method: str = "auto") -> ShiftModel:
    return ShiftModel(problem, method)
