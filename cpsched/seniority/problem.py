"""Awarding known shifts to employees in order of seniority."""

from functools import cached_property
from typing import Any, ClassVar

import attrs

from cpsched.core.days import DAY, DAYS, HORIZON, Days, DaySelector, as_day, as_days, as_horizon
from cpsched.core.errors import at, require_distinct, unknown
from cpsched.core.fields import NAME, NAMES, SOME_NAMES, either, freeze, instance_of, list_of, several, whole
from cpsched.core.problem import Problem
from cpsched.seniority.award import Award


@attrs.frozen
class OpenShift:
    """A shift for one person. Its `category` stands for what it takes, such as a skill or a location."""

    name: str = attrs.field(validator=NAME)
    day: int | str = attrs.field(converter=as_day, validator=DAY)
    category: str | None = attrs.field(default=None, validator=NAME)


@attrs.frozen
class SeniorityEmployee:
    """An employee who can work shifts of some `categories` on some `days`, by default all, and wants `at_most` so many.

    `wishes` names shifts, the most wanted first; a list within it holds equals. A shift's undesirability is its place
    there, and one more than the last place if it is not there.
    """

    name: str = attrs.field(validator=NAME)
    at_most: int = attrs.field(default=5, kw_only=True, converter=freeze, validator=whole(1))
    categories: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, converter=several, validator=NAMES)
    days: DaySelector = attrs.field(default=None, kw_only=True, converter=as_days, validator=DAYS)
    wishes: tuple[Any, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(either(NAME, SOME_NAMES), "a list of shifts")
    )


@attrs.frozen(kw_only=True, slots=False)
class SeniorityProblem(Problem[Award]):
    """Give each of `employees`, the most senior first, at least one shift and at most one a day.

    Nobody gets a second shift until everyone senior has their maximum. The goals come strictly in order: the fewest
    unassigned shifts, which is the objective, and then the least total undesirability for each employee in turn.
    """

    kind: ClassVar[str] = "seniority"
    package: ClassVar[str] = "cpsched.seniority"
    solution_type: ClassVar[type] = Award
    lexicographic: ClassVar[bool] = True

    days: Days = attrs.field(default=Days(count=7), converter=as_horizon, validator=HORIZON)
    shifts: tuple[OpenShift, ...] = attrs.field(
        converter=several, validator=list_of(instance_of(OpenShift), "a list of one or more shifts", fewest=1)
    )
    employees: tuple[SeniorityEmployee, ...] = attrs.field(
        converter=several,
        validator=list_of(instance_of(SeniorityEmployee), "a list of one or more employees", fewest=1),
    )

    def __attrs_post_init__(self) -> None:
        require_distinct("shift", (shift.name for shift in self.shifts))
        require_distinct("employee", (employee.name for employee in self.employees))
        _ = self.options

    @cached_property
    def day_of(self) -> dict[str, int]:
        days = {}
        for shift in self.shifts:
            with at(f'shift "{shift.name}"'):
                days[shift.name] = self.days.single(shift.day)
        return days

    @cached_property
    def ranks(self) -> dict[str, dict[str, int]]:
        """By employee and shift wished for."""
        ranks = {}
        for employee in self.employees:
            with at(f'employee "{employee.name}"'):
                wished = [(shift, rank) for rank, equals in enumerate(employee.wishes, 1) for shift in several(equals)]
                require_distinct("wish", (shift for shift, _ in wished))
                for shift in {shift for shift, _ in wished}.difference(self.day_of):
                    raise unknown("shift", shift, self.day_of)
                ranks[employee.name] = dict(wished)
        return ranks

    @cached_property
    def options(self) -> dict[str, dict[str, int]]:
        """By employee: the undesirability of each shift that they can work."""
        options, known = {}, {shift.category for shift in self.shifts}
        for employee, ranks in zip(self.employees, self.ranks.values(), strict=True):
            with at(f'employee "{employee.name}"'):
                days = set(self.days.select(employee.days, range(len(self.days))))
            able = known if employee.categories is None else {None, *employee.categories}
            workable = (s.name for s in self.shifts if s.category in able and self.day_of[s.name] in days)
            options[employee.name] = {shift: ranks.get(shift, len(employee.wishes) + 1) for shift in workable}
        return options
