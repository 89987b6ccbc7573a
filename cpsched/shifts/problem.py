"""Covering a demand for people with shifts."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import attrs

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
from cpsched.shifts.candidates import Candidate, candidates
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.templates import Template

EVERYONE = ""
"""The one group of a problem that has no skills."""
MOST_CANDIDATES = 200_000
PEOPLE = per_period(WHOLE)

_LONGEST_TOUR = 14


@attrs.frozen(kw_only=True, slots=False)
class Setting(Problem[ShiftPlan]):
    """The periods, and the shifts that can be worked in them. At most `max_on_break` people are on a break at once."""

    solution_type: ClassVar[type] = ShiftPlan

    periods: Periods = attrs.field(validator=instance_of(Periods))
    templates: tuple[Template, ...] = attrs.field(
        converter=several, validator=list_of(instance_of(Template), "a list of one or more templates", fewest=1)
    )
    max_on_break: Any = attrs.field(default=None, converter=freeze, validator=PEOPLE)

    def __attrs_post_init__(self) -> None:
        require_distinct("template", (template.name for template in self.templates))
        _ = self.candidates, self.break_caps

    @cached_property
    def candidates(self) -> list[Candidate]:
        found: list[Candidate] = []
        for number, template in enumerate(self.templates, 1):
            with at(f'template {number} "{template.name}"'):
                self._validate(template)
                before = len(found)
                for candidate in candidates(template, self.periods):
                    found.append(candidate)
                    if len(found) > MOST_CANDIDATES:
                        raise InputError(f"the templates allow more shifts than the limit of {MOST_CANDIDATES:,}")
                if len(found) == before and not self.periods.shut:
                    raise InputError("none of its shifts fits into the hours of a day")
        return found

    def _validate(self, template: Template) -> None:
        if (template.group or EVERYONE) not in self.skills:
            if template.group is None:
                raise InputError(f"it needs a group: one of {', '.join(self.skills)}")
            raise unknown("group", template.group, filter(None, self.skills))
        if template.days_on and not template.days_on <= len(self.periods.days) <= _LONGEST_TOUR:
            raise InputError(f"tours of {template.days_on} days need a horizon of that to {_LONGEST_TOUR} days")

    @cached_property
    def break_caps(self) -> list[int | None]:
        return self.periods.spread("max_on_break", self.max_on_break)

    @cached_property
    def skills(self) -> Mapping[str, frozenset[str]]:
        """By group."""
        return {EVERYONE: frozenset()}

    @cached_property
    def coverable(self) -> dict[str, set[int]]:
        """By group: the periods in which some shift could work in it."""
        own: dict[str, set[int]] = {group: set() for group in self.skills}
        for candidate in self.candidates:
            own[candidate.template.group or EVERYONE].update(candidate.covered(candidate.shape.can_work))
        return {g: set().union(*(own[h] for h in own if self.skills[h] >= self.skills[g])) for g in own}


@attrs.frozen(kw_only=True, slots=False)
class Covering(Setting):
    """A setting with a `demand` for people. It must be met unless each one short in a period has a `shortage_cost`.

    Demand in a period that no shift covers is reported, and does not make the problem infeasible.
    """

    demand: Any = attrs.field(converter=freeze, validator=PEOPLE)
    shortage_cost: float | None = attrs.field(default=None, converter=freeze, validator=WEIGHT)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        _ = self.needs

    @property
    def surplus_weight(self) -> float:
        return 0

    @cached_property
    def needs(self) -> dict[str, list[int]]:
        """By group and period."""
        return {EVERYONE: self.periods.spread("demand", self.demand)}


@attrs.frozen(kw_only=True, slots=False)
class ShiftProblem(Covering):
    """Choose how many people work each shift, to meet the demand in each period at the least cost.

    Each person more than needed in a period costs `surplus_cost`.

    With skill `groups`, the demand is given by group, and in each period a person works in any one group whose
    skills they all have.
    """

    kind: ClassVar[str] = "shifts"
    package: ClassVar[str] = "cpsched.shifts"
    methods: ClassVar[tuple[str, ...]] = ("auto", "cpsat", "dantzig", "bechtold-jacobs", "aykin")

    demand: Any = attrs.field(converter=freeze, validator=either(PEOPLE, table_of(PEOPLE, "those for each group")))
    groups: Mapping[str, Any] = attrs.field(
        default=Table({}),
        converter=freeze,
        validator=table_of(either(NAMES, NAME), "a list of skills for each group"),
    )
    surplus_cost: float = attrs.field(default=0, converter=freeze, validator=WEIGHT)

    @property
    def surplus_weight(self) -> float:
        return self.surplus_cost

    @cached_property
    def skills(self) -> Mapping[str, frozenset[str]]:
        skills = {group: frozenset(several(own)) for group, own in self.groups.items()}
        for group, own in skills.items():
            if (twin := next(other for other in skills if skills[other] == own)) != group:
                raise InputError(f'the groups "{twin}" and "{group}" have the same skills')
        return skills or {EVERYONE: frozenset()}

    @cached_property
    def needs(self) -> dict[str, list[int]]:
        if isinstance(self.demand, Table) != bool(self.groups):
            raise InputError("give groups with a demand for each, or neither")
        if not self.groups:
            return {EVERYONE: self.periods.spread("demand", self.demand)}
        for group in set(self.demand).difference(self.groups):
            raise unknown("group", group, self.groups)
        return {g: self.periods.spread(f'the demand for "{g}"', self.demand.get(g, 0)) for g in self.groups}
