"""Giving named people shifts, days off and breaks."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import attrs

from cpsched.core.errors import InputError, at, require_distinct, unknown
from cpsched.core.fields import NAME, NAMES, Expect, freeze, list_of, real, several, table_of, whole
from cpsched.core.words import columns
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import Covering

MOST_EMPLOYEES = 100_000

_PAIR = Expect("", lambda pair: NAMES.test(pair) and len(pair) == 2, {"type": "array", "items": NAME.schema})
_CELL = Expect("", lambda cell: cell == "" or NAME.test(cell), {"type": "string"})


@attrs.frozen
class Timetable(ShiftPlan):
    """A plan in which each shift is one named person's."""

    def _table(self) -> str:
        heading = ["Who", "Day", "Shift", "Time", "Off", "Breaks", ""]
        return columns(heading, [[shift.who, *self._cells(shift)] for shift in self.shifts])


def _as_names(employees: Any) -> Any:
    if type(employees := freeze(employees)) is int and 0 < employees <= MOST_EMPLOYEES:
        return tuple(f"{number:0{len(str(employees))}}" for number in range(1, employees + 1))
    return several(employees)


def _as_rows(roster: Any) -> Any:
    if not isinstance(roster, Mapping):
        return roster
    return freeze({name: [cell or "" for cell in several(row) or ()] for name, row in roster.items()})


@attrs.frozen(kw_only=True, slots=False)
class BreakProblem(Covering):
    """Give each of `employees`, names or a number, at most one shift a day, with breaks that keep the demand covered.

    Everyone has `days_off` in each calendar week. On consecutive days, shifts leave `rest_hours` between them and
    are none of the `forbidden` pairs. A shift is named by its template, its times, its start, or template and times.

    With a `roster`, which names each person's shift on each day, only the breaks are placed.
    """

    kind: ClassVar[str] = "breaks"
    package: ClassVar[str] = "cpsched.breaks"
    solution_type: ClassVar[type] = Timetable
    methods: ClassVar[tuple[str, ...]] = ("auto", "cpsat", "intervals", "time-indexed")

    employees: tuple[str, ...] = attrs.field(
        default=(),
        converter=_as_names,
        validator=attrs.evolve(
            NAMES,
            words=f"a list of names, or a number up to {MOST_EMPLOYEES:,}",
            schema={"anyOf": [NAMES.schema, whole(1, MOST_EMPLOYEES).schema]},
        ),
    )
    days_off: int = attrs.field(default=1, converter=freeze, validator=whole(0, 7))
    rest_hours: float = attrs.field(default=0, converter=freeze, validator=real(0, 48))
    forbidden: tuple[tuple[str, str], ...] = attrs.field(
        default=(), converter=several, validator=list_of(_PAIR, "a list of pairs of shifts")
    )
    roster: Mapping[str, Any] | None = attrs.field(
        default=None, converter=_as_rows, validator=table_of(list_of(_CELL, ""), "a list of shifts for each name")
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if bool(self.employees) == bool(self.roster):
            raise InputError("give either employees or a roster")
        require_distinct("employee", self.names)
        if touring := [template.name for template in self.templates if template.days_on]:
            raise InputError(f'template "{touring[0]}" has days_on, but named people have days_off instead of tours')
        known = {name for candidate in self.candidates for name in labels(candidate.template.name, candidate.times)}
        for name in {name for pair in self.forbidden for name in pair}.difference(known):
            with at("forbidden"):
                raise unknown("shift", name, sorted(known))
        with at("roster"):
            _ = self.fixed

    @property
    def names(self) -> tuple[str, ...]:
        return self.employees or tuple(self.roster or ())

    @cached_property
    def by_day(self) -> list[list[Candidate]]:
        days: list[list[Candidate]] = [[] for _ in range(len(self.periods.days))]
        for candidate in self.candidates:
            days[candidate.day].append(candidate)
        return days

    @cached_property
    def fixed(self) -> dict[str, list[Candidate]] | None:
        """Each person's shifts in the roster."""
        if not self.roster:
            return None
        named: dict[tuple[int, str], list[Candidate]] = {}
        for candidate in self.candidates:
            for label in labels(candidate.template.name, candidate.times):
                named.setdefault((candidate.day, label), []).append(candidate)
        for name, row in self.roster.items():
            if len(row) != len(self.by_day):
                raise InputError(f'"{name}" has {len(row)} days, but the problem has {len(self.by_day)}')
            for day, cell in enumerate(row):
                with at(f'"{name}" on {self.periods.days.label(day)}'):
                    if cell and (day, cell) not in named:
                        raise unknown("shift", cell, sorted(label for on, label in named if on == day))
                    if cell and len(shifts := named[day, cell]) > 1:
                        raise InputError(f'"{cell}" is ambiguous: write "{shifts[0].template.name} {shifts[0].times}"')
        return {name: [named[day, c][0] for day, c in enumerate(row) if c] for name, row in self.roster.items()}


def labels(template: str, times: str) -> set[str]:
    """The names that a shift answers to."""
    return {template, times, times.partition("-")[0], f"{template} {times}"}
