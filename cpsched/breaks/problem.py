"""Giving named people shifts, days off and breaks."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import attrs

from cpsched.core.errors import InputError, at, require_distinct, shorten, unknown
from cpsched.core.fields import MOST_EMPLOYEES, NAME, NAMES, Expect, freeze, list_of, real, several, table_of, whole
from cpsched.core.words import columns, spelled
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.plan import PlannedShift, ShiftPlan
from cpsched.shifts.problem import Covering, Setting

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
        known = {name for candidate in self.candidates for name in labels(candidate)}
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
        named = ShiftNames(self)
        fixed: dict[str, list[Candidate]] = {name: [] for name in self.roster}
        for name, row in self.roster.items():
            if len(row) != len(self.by_day):
                raise InputError(f'"{name}" has {len(row)} days, but the problem has {len(self.by_day)}')
            for day, cell in enumerate(row):
                if cell:
                    with at(f'"{name}" on {self.periods.days.label(day)}'):
                        fixed[name].append(named.find(day, cell))
        return fixed


class ShiftNames:
    """Finds a day's shift by any name that it answers to."""

    def __init__(self, setting: Setting) -> None:
        self._by_day: list[dict[str, list[Candidate]]] = [{} for _ in range(len(setting.periods.days))]
        for candidate in setting.candidates:
            for label in labels(candidate):
                self._by_day[candidate.day].setdefault(label, []).append(candidate)

    def find(self, day: int, label: str) -> Candidate:
        if not (known := self._by_day[day]):
            raise InputError(f'there are no shifts on this day, and so no "{shorten(label)}"')
        if not (shifts := known.get(label) or known.get(spelled(label, known))):
            raise unknown("shift", label, sorted(known))
        if len(shifts) > 1:
            raise InputError(f'"{label}" is ambiguous: write it as in "{shifts[0].name}"')
        return shifts[0]


def labels(shift: Candidate | PlannedShift) -> set[str]:
    """The names that a shift answers to."""
    template = shift.template if isinstance(shift, PlannedShift) else shift.template.name
    return {template, shift.times, shift.times.partition("-")[0], f"{template} {shift.times}", shift.name}
