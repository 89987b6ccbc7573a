"""Danó's general model, (2.48)-(2.49)."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import attrs

from cpsched.core import clock
from cpsched.core.errors import InputError, at, require_distinct, unknown
from cpsched.core.fields import (
    NAME,
    NAMES,
    WEIGHT,
    WHOLE,
    Table,
    either,
    freeze,
    instance_of,
    list_of,
    several,
    table_of,
)
from cpsched.core.periods import Periods, per_period
from cpsched.core.problem import Problem
from cpsched.logic import Proposition
from cpsched.periods.plan import DayPlan
from cpsched.periods.rules import DayRule, Doing, Holds, WorkDay

STAFF = "staff"
"""The type of an employee who is given none."""

_TIMES = list_of(clock.PERIOD, 'times such as "09:00-12:00"')
_PEOPLE, _COSTS = per_period(WHOLE), per_period(WEIGHT)


@attrs.frozen
class PeriodEmployee:
    """A person of some `type`, who can work only when `available` and has a `cost` for each period of work.

    Each period in which their work differs from their `ideal` day adds their `seniority` to the distance.
    Rules can name them, their type, or any of their `groups`.
    """

    name: str = attrs.field(validator=NAME)
    type: str = attrs.field(default=STAFF, kw_only=True, validator=NAME)
    groups: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)
    cost: Any = attrs.field(default=1, kw_only=True, converter=freeze, validator=_COSTS)
    available: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, converter=several, validator=_TIMES)
    ideal: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, converter=several, validator=_TIMES)
    seniority: float = attrs.field(default=1, kw_only=True, converter=freeze, validator=WEIGHT)


class Statement(NamedTuple):
    rule: DayRule
    who: str | None
    proposition: Proposition


class Profile(NamedTuple):
    """An employee's data by period."""

    cost: list[float]
    available: list[bool]
    ideal: list[bool] | None


@attrs.frozen(kw_only=True, slots=False)
class PeriodProblem(Problem[DayPlan]):
    """Decide who works in each period of a day, to minimise `cost_weight` x cost + `distance_weight` x distance.

    `demand` is given for all or by type, and so is `extra_cost`: the cost of one extra person for one period.
    Without it, no extra staff can be hired.
    """

    kind: ClassVar[str] = "periods"
    package: ClassVar[str] = "cpsched.periods"
    solution_type: ClassVar[type] = DayPlan

    periods: Periods = attrs.field(validator=instance_of(Periods))
    employees: tuple[PeriodEmployee, ...] = attrs.field(
        converter=several, validator=list_of(instance_of(PeriodEmployee), "a list of one or more employees", fewest=1)
    )
    demand: Any = attrs.field(converter=freeze, validator=either(_PEOPLE, table_of(_PEOPLE, "those for each type")))
    rules: tuple[DayRule, ...] = attrs.field(
        default=(), converter=several, validator=list_of(instance_of(DayRule), "a list of rules")
    )
    extra_cost: Any = attrs.field(
        default=None, converter=freeze, validator=either(_COSTS, table_of(_COSTS, "those for each type"))
    )
    cost_weight: float = attrs.field(default=1, converter=freeze, validator=WEIGHT)
    distance_weight: float = attrs.field(default=1, converter=freeze, validator=WEIGHT)

    def __attrs_post_init__(self) -> None:
        if len(self.periods.days) > 1 or self.periods.cyclic or self.periods.closed:
            raise InputError("this model plans one day, which is not cyclic and has no closed periods")
        require_distinct("employee", (employee.name for employee in self.employees))
        if len(self.types) > 1 and not isinstance(self.demand, Table):
            raise InputError(f"give the demand for each type: {', '.join(self.types)}")
        _ = self.needs, self.extra_costs, self.statements

    @cached_property
    def types(self) -> list[str]:
        return list(dict.fromkeys(employee.type for employee in self.employees))

    def _by_type(self, name: str, values: Any, default: int | None) -> dict[str, list[Any]]:
        table = values if isinstance(values, Table) else dict.fromkeys(self.types, values)
        for kind in set(table).difference(self.types):
            with at(name):
                raise unknown("type", kind, self.types)
        return {kind: self.periods.spread(name, table.get(kind, default)) for kind in self.types}

    @cached_property
    def needs(self) -> dict[str, list[int]]:
        return self._by_type("demand", self.demand, 0)

    @cached_property
    def extra_costs(self) -> dict[str, list[float | None]]:
        return self._by_type("extra_cost", self.extra_cost, None)

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        def flags(times: tuple[str, ...]) -> list[bool]:
            chosen = {
                period % (clock.DAY // self.periods.minutes) for t in times for period in self.periods.within_day(t)
            }
            return [period in chosen for period in range(len(self.periods))]

        profiles = {}
        for employee in self.employees:
            with at(f'employee "{employee.name}"'):
                available = [True] * len(self.periods) if employee.available is None else flags(employee.available)
                ideal = None if employee.ideal is None else flags(employee.ideal)
                profiles[employee.name] = Profile(self.periods.spread("cost", employee.cost), available, ideal)
        return profiles

    @cached_property
    def statements(self) -> list[Statement]:
        """Every proposition of every rule."""
        days = {name: WorkDay(name, self.periods, profile.available) for name, profile in self.profiles.items()}
        statements = []
        for number, rule in enumerate(self.rules, 1):
            with at(f'rule {number} "{rule.label}"'):
                own = list(self._statements(rule, days))
                for subject in {subject for statement in own for subject in statement.proposition.atoms()}:
                    self.locate(subject)
            statements += own
        return statements

    def _statements(self, rule: DayRule, days: Mapping[str, WorkDay]) -> Iterator[Statement]:
        if isinstance(rule, Holds):
            yield Statement(rule, None, rule.proposition)
            return
        names = {employee.name: {employee.name, employee.type, *employee.groups} for employee in self.employees}
        for name in set(rule.who or ()).difference(known := set().union(*names.values())):
            raise unknown("employee", name, sorted(known))
        for name, aliases in names.items():
            if rule.who is None or aliases.intersection(rule.who):
                yield from (Statement(rule, name, proposition) for proposition in rule.propositions(days[name]))

    def locate(self, subject: object) -> tuple[str, int, str]:
        """An atom's person, period and state."""
        if not isinstance(subject, Doing):
            raise InputError(f"a proposition is made of working, on_break and on_duty, which {subject} is not")
        if subject.who not in self.profiles:
            raise unknown("employee", subject.who, self.profiles)
        if (period := self.periods.offset(subject.time)) >= len(self.periods):
            raise InputError(f"no period begins at {subject.time}")
        return subject.who, period, subject.state

    @cached_property
    def break_periods(self) -> set[tuple[str, int]]:
        """Who can be on a break when: wherever a rule speaks of it."""
        atoms = map(
            self.locate, {subject for statement in self.statements for subject in statement.proposition.atoms()}
        )
        return {(who, period) for who, period, state in atoms if state == "on break"}
