"""The whole planning problem: calls, opening hours, shift templates, and named people under their rules."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from cpsched.breaks.problem import Timetable
from cpsched.core import clock
from cpsched.core.days import HORIZON, Days, as_horizon
from cpsched.core.errors import InputError
from cpsched.core.exact import plain
from cpsched.core.fields import NAMES, POSITIVE, SHARE, WEIGHT, WHOLE, field_of, freeze, list_of, real, several, whole
from cpsched.core.periods import MOST_PERIODS, Periods
from cpsched.core.problem import Problem
from cpsched.planning import opening
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import Rest, Rule
from cpsched.rostering.staff import Employee, Shift
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.problem import Setting
from cpsched.shifts.service.problem import ServiceProblem
from cpsched.shifts.templates import Template

_CALLS = list_of(list_of(real(), "", fewest=1), "a list of numbers that are not negative for each day", fewest=1)
_COUNTS = list_of(WHOLE, "a list of whole numbers")


@attrs.frozen
class Schedule(Timetable):
    """A timetable with the service that it delivers. `service_levels` holds the lower end of each step."""

    headline: ClassVar[tuple[str, ...]] = ("paid_hours", "required", "staffing", "short", "service_levels")

    required: tuple[int, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=_COUNTS)
    """People at work in each period who would be enough."""
    short: tuple[int, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=_COUNTS)
    """The further people with whom each period would meet the target."""


@attrs.frozen(kw_only=True, slots=False)
class PlanProblem(Problem[Schedule]):
    """Give `employees` shifts and breaks, under their `rules`, so that the calls are answered in time at least cost.

    `calls` has a list for each day, from midnight to midnight in intervals of equal length. `opening_hours` is one
    period for every day, or a table by weekday and date. Each person who is missing in a period costs
    `shortage_cost`: by default ten times the dearest shift and the largest weight together.

    To the rules, a shift is named like "day 08:00-16:00", and each template is a group of shifts.
    """

    kind: ClassVar[str] = "plan"
    package: ClassVar[str] = "cpsched.planning"
    solution_type: ClassVar[type] = Schedule
    methods: ClassVar[tuple[str, ...]] = ("auto",)

    days: Days = attrs.field(converter=as_horizon, validator=HORIZON)
    opening_hours: Any = attrs.field(converter=freeze, validator=opening.OPENING_HOURS)
    period_minutes: int = attrs.field(default=15, converter=freeze, validator=whole(1, clock.DAY))
    calls: Any = attrs.field(converter=freeze, validator=_CALLS)
    aht_seconds: float = attrs.field(converter=freeze, validator=POSITIVE)
    patience_seconds: float | None = field_of(ServiceProblem, "patience_seconds")
    service_level: float = attrs.field(converter=freeze, validator=SHARE)
    threshold_seconds: float = field_of(ServiceProblem, "threshold_seconds")
    shrinkage: float = attrs.field(default=0, converter=freeze, validator=SHARE)
    shortage_cost: float | None = attrs.field(default=None, converter=freeze, validator=WEIGHT)
    templates: tuple[Template, ...] = field_of(Setting, "templates")
    max_on_break: Any = field_of(Setting, "max_on_break")
    employees: tuple[Employee, ...] = field_of(RosterProblem, "employees")
    rules: tuple[Rule, ...] = field_of(RosterProblem, "rules")
    history: Roster | None = field_of(RosterProblem, "history")
    edges: Literal["unknown", "off", "cyclic"] = field_of(RosterProblem, "edges")
    notes: tuple[str, ...] = attrs.field(default=(), converter=several, validator=NAMES)
    """What every result should repeat, such as where the forecast came from."""

    def __attrs_post_init__(self) -> None:
        if (size := len(self.days) * clock.DAY // self.period_minutes) > MOST_PERIODS:
            raise InputError(f"{size:,} periods are more than the limit of {MOST_PERIODS:,}")
        if [len(day) for day in self.calls] != [len(self.calls[0])] * len(self.days):
            raise InputError(f"calls needs {len(self.days)} lists of equal length, one for each day")
        if clock.DAY % len(self.calls[0]):
            raise InputError(f"a day does not divide into {len(self.calls[0])} intervals of whole minutes")
        if touring := [template.name for template in self.templates if template.days_on]:
            raise InputError(f'template "{touring[0]}" has days_on, but named people have rules instead of tours')
        if acting := [employee.name for employee in self.employees if employee.roles]:
            raise InputError(f'employee "{acting[0]}" has roles, but a plan has one kind of call: use groups')
        if not self.service.candidates:
            raise InputError("no shift of any template fits into the opening hours")
        _ = self.rostering

    def with_rules(self, *rules: Rule) -> "PlanProblem":
        """The same problem with more rules."""
        return attrs.evolve(self, rules=self.rules + rules)

    @cached_property
    def is_open(self) -> NDArray[np.bool_]:
        """By day and period, from midnight to midnight."""
        return opening.open_periods(self.days, self.opening_hours, self.period_minutes, cyclic=self.edges == "cyclic")

    @cached_property
    def periods(self) -> Periods:
        """What requirements, staffing and shortages are listed by."""
        return opening.grid(self.days, self.is_open, cyclic=self.edges == "cyclic")

    @cached_property
    def service(self) -> ServiceProblem:
        """The calls and the shifts, without the people. Calls that come while closed are left out."""
        slots = math.lcm(len(self.calls[0]), self.is_open.shape[1])
        parts = slots // len(self.calls[0])
        calls = np.repeat(self.calls, parts, axis=1) / parts * self.is_open.repeat(slots // self.is_open.shape[1], 1)
        first, last = (minute * slots // clock.DAY for minute in self.periods.span)
        return ServiceProblem(
            periods=self.periods,
            templates=self.templates,
            max_on_break=self.max_on_break,
            calls=calls[:, first:last].tolist(),
            aht_seconds=self.aht_seconds,
            patience_seconds=self.patience_seconds,
            service_level=self.service_level,
            threshold_seconds=self.threshold_seconds,
            at_starts=True,
        )

    @cached_property
    def shifts(self) -> dict[str, dict[int, Candidate]]:
        """By name and day."""
        shifts: dict[str, dict[int, Candidate]] = {}
        for candidate in self.service.candidates:
            shifts.setdefault(candidate.name, {})[candidate.day] = candidate
        return shifts

    @cached_property
    def rostering(self) -> RosterProblem:
        """The people and their rules, without the calls."""
        no_overlap = [Rest(hours=0, name="one shift at a time")] * self.periods.continuous
        return RosterProblem(
            days=self.days,
            shifts=list(self._roster_shifts()),
            employees=self.employees,
            rules=[*self.rules, *no_overlap],
            history=self.history,
            edges=self.edges,
        )

    def _roster_shifts(self) -> Iterator[Shift]:
        for name, by_day in self.shifts.items():
            candidate = next(iter(by_day.values()))
            shift, template = candidate.planned(()), candidate.template
            paid = max(template.paid_minutes(len(candidate.shape.on_duty) * self.period_minutes), 0)
            yield Shift(name, shift.start, shift.end, breaks=shift.split or (), minutes=paid, groups=template.name)

    @cached_property
    def costs(self) -> dict[str, float]:
        """Of each shift, as a weight."""
        return {name: round(plain(next(iter(own.values())).shape.cost), 6) for name, own in self.shifts.items()}

    @cached_property
    def shortage_weight(self) -> float:
        if self.shortage_cost is not None:
            return self.shortage_cost
        weights = [weight or 0 for rule in self.rules for weight in rule.weights()]
        return 10 * math.ceil(max(*self.costs.values(), 1) + max(weights, default=0))

    @cached_property
    def memo(self) -> dict[object, Any]:
        """Answers of the transient queue, which take seconds."""
        return {}
