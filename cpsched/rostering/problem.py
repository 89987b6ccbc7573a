"""The rostering problem: named people, days, shifts and rules."""

from collections.abc import Iterable
from functools import cached_property
from typing import ClassVar, Literal

import attrs

from cpsched.core.days import HORIZON, Days, as_horizon
from cpsched.core.errors import InputError, at
from cpsched.core.fields import MOST_EMPLOYEES, NAME, Expect, instance_of, list_of, one_of, several
from cpsched.core.problem import Problem
from cpsched.rostering.frame import Frame
from cpsched.rostering.roster import ROSTER, Roster, as_roster
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.staff import Employee, Shift

MOST_CELLS = 100_000_000
"""The limit on employees x days x duties."""


def _as_shifts(shifts: Iterable[Shift | str]) -> tuple[Shift, ...]:
    return tuple(Shift(shift) if isinstance(shift, str) else shift for shift in several(shifts) or ())


def _as_employees(people: Iterable[Employee | str]) -> tuple[Employee, ...]:
    return tuple(Employee(person) if isinstance(person, str) else person for person in several(people) or ())


def _as_rules(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    return tuple(rules) if isinstance(rules, Iterable) else (rules,)


def _or_name(kind: type) -> Expect:
    return instance_of(kind, {"anyOf": [NAME.schema, instance_of(kind).schema]})


@attrs.frozen(kw_only=True, slots=False)
class RosterProblem(Problem[Roster]):
    """Give each employee one shift or a day off on each day, keeping the hard rules at the least cost.

    `history` holds each employee's last days before day 0, oldest first. `edges` says what lies beyond the
    history and the horizon: `"unknown"` days, days `"off"`, or the roster itself again (`"cyclic"`).
    """

    kind: ClassVar[str] = "roster"
    package: ClassVar[str] = "cpsched.rostering"
    solution_type: ClassVar[type] = Roster

    days: Days = attrs.field(converter=as_horizon, validator=HORIZON)
    shifts: tuple[Shift, ...] = attrs.field(
        converter=_as_shifts, validator=list_of(_or_name(Shift), "a list of one or more shifts", fewest=1)
    )
    employees: tuple[Employee, ...] = attrs.field(
        converter=_as_employees,
        validator=list_of(_or_name(Employee), "a list of one or more employees", fewest=1),
    )
    rules: tuple[Rule, ...] = attrs.field(
        default=(), converter=_as_rules, validator=list_of(instance_of(Rule), "a list of rules")
    )
    history: Roster | None = attrs.field(default=None, converter=as_roster, validator=ROSTER)
    edges: Literal["unknown", "off", "cyclic"] = attrs.field(
        default="unknown", validator=one_of("unknown", "off", "cyclic")
    )

    def __attrs_post_init__(self) -> None:
        if len(self.employees) > MOST_EMPLOYEES:
            raise InputError(f"{len(self.employees):,} employees are more than the limit of {MOST_EMPLOYEES:,}")
        roles = {role for employee in self.employees for role in employee.roles or [""]}
        duties = len(self.shifts) * len(roles) + 1
        if len(self.employees) * len(self.days) * duties > MOST_CELLS or duties > 2000:
            raise InputError(
                f"{len(self.employees):,} employees, {len(self.days):,} days and {duties - 1:,} shifts (once per "
                f"role) are too many: the limits are 2,000 shifts, and {MOST_CELLS:,} for the product"
            )
        frame = self.frame
        for number, rule in enumerate(self.rules, 1):
            try:
                rule.validate(frame)
            except InputError:
                with at(f'rule {number} "{rule.label}"'):
                    raise

    @cached_property
    def frame(self) -> Frame:
        return Frame(self)

    def with_rules(self, *rules: Rule) -> "RosterProblem":
        """The same problem with more rules."""
        return attrs.evolve(self, rules=self.rules + rules)
