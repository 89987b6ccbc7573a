"""The text format of schedulingbenchmarks.org (Curtois and Qu, 2014), translated into general rules."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cpsched.core.days import Days
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.fields import WHOLE
from cpsched.io.text import whole_number
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules import Cover, Leave, Pattern, Request, Rule, Run, Total
from cpsched.rostering.staff import ANY, OFF, WORK, Employee, Shift

_COLUMNS = {
    "HORIZON": ("days",),
    "SHIFTS": ("shift", "minutes", "shifts that cannot follow"),
    "STAFF": (
        "employee",
        "maximum per shift",
        "maximum minutes",
        "minimum minutes",
        "maximum consecutive shifts",
        "minimum consecutive shifts",
        "minimum consecutive days off",
        "maximum weekends",
    ),
    "DAYS_OFF": ("employee", "days"),
    "SHIFT_ON_REQUESTS": ("employee", "day", "shift", "weight"),
    "SHIFT_OFF_REQUESTS": ("employee", "day", "shift", "weight"),
    "COVER": ("day", "shift", "requirement", "weight for under", "weight for over"),
}
_REQUIRED = ("HORIZON", "SHIFTS", "STAFF", "COVER")
_HEADING = re.compile(r'^[^\S\n]*"?SECTION_(\w+)', re.IGNORECASE | re.MULTILINE)


class _Line(NamedTuple):
    place: str
    fields: list[str]


def recognises(text: str) -> bool:
    return _HEADING.search(text) is not None


def parse(text: str) -> RosterProblem:
    return _Reader(_sections(text)).problem()


def _sections(text: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    name = None
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip().strip('"').strip() for field in re.split("[,;\t]", line.strip())]
        while fields and not fields[-1]:
            fields.pop()
        if not fields or fields[0].startswith("#"):
            continue
        with at(place := f"line {number}"):
            if heading := _HEADING.match(line):
                if (name := heading[1].upper()) not in _COLUMNS:
                    raise unknown("section", f"SECTION_{heading[1]}", (f"SECTION_{known}" for known in _COLUMNS))
                sections.setdefault(name, [])
            elif name is None:
                raise InputError("this line comes before any section; a comment starts with #")
            else:
                sections[name].append(_Line(place, _fitted(name, fields)))
    for name in _REQUIRED:
        if name not in sections or not (sections[name] or name == "COVER"):
            raise InputError(f"SECTION_{name} is {'empty' if name in sections else 'missing'}")
    return sections


def _fitted(section: str, fields: list[str]) -> list[str]:
    columns = _COLUMNS[section]
    if section == "SHIFTS" and len(fields) == 2:
        return [*fields, ""]
    if section != "DAYS_OFF" and len(fields) != len(columns):
        raise InputError(f"SECTION_{section} has {len(columns)} fields ({', '.join(columns)}), not {len(fields)}")
    return fields


def _number(text: str, what: str) -> int:
    WHOLE.check(what, number := whole_number(text, what))
    return number


class _Reader:
    def __init__(self, sections: dict[str, list[_Line]]) -> None:
        self.sections = sections
        self.shifts: dict[str, Shift] = {}
        self.employees: dict[str, Employee] = {}
        self.demands: dict[tuple[str, int, int], dict[int, int]] = {}
        self.banned: dict[frozenset[str], list[str]] = {}
        self.covered: set[tuple[str, int]] = set()
        first, *others = sections["HORIZON"]
        if others:
            raise InputError("the horizon is given twice", others[0].place)
        with at(first.place):
            self.days = Days(count=_number(first.fields[0], "the horizon"))

    def problem(self) -> RosterProblem:
        self._each("SHIFTS", self._declare_shift)
        self._each("STAFF", self._declare_employee)
        self._each("SHIFTS", self._succession)
        self._each("COVER", self._demand)
        rules = [
            *self._cover(),
            *(Pattern([shifts, sorted(banned)], name="shift succession") for banned, shifts in self.banned.items()),
            *self._each("STAFF", self._contract),
            *self._each("DAYS_OFF", self._days_off),
            *self._each("SHIFT_ON_REQUESTS", lambda *fields: self._request("shift-on requests", True, *fields)),
            *self._each("SHIFT_OFF_REQUESTS", lambda *fields: self._request("shift-off requests", False, *fields)),
        ]
        return RosterProblem(
            days=self.days, shifts=self.shifts.values(), employees=self.employees.values(), rules=rules
        )

    def _each(self, section: str, read: Callable[..., Iterator[Rule] | None]) -> list[Rule]:
        rules: list[Rule] = []
        for place, fields in self.sections.get(section, ()):
            with at(place):
                rules += read(*fields) or ()
        return rules

    def _shift(self, name: str) -> str:
        if (name := name.strip()) not in self.shifts:
            raise unknown("shift", name, self.shifts)
        return name

    def _employee(self, name: str) -> str:
        if name not in self.employees:
            raise unknown("employee", name, self.employees)
        return name

    def _day(self, text: str) -> int:
        return self.days.number(_number(text, "the day"))

    def _declare_shift(self, name: str, minutes: str, _: str) -> None:
        if name in self.shifts:
            raise InputError(f'shift "{name}" is listed twice')
        self.shifts[name] = Shift(name, minutes=_number(minutes, "the length in minutes"))

    def _declare_employee(self, name: str, *_: str) -> None:
        if name in self.employees:
            raise InputError(f'employee "{name}" is listed twice')
        self.employees[name] = Employee(name)

    def _succession(self, name: str, _: str, banned: str) -> None:
        if successors := frozenset(self._shift(other) for other in banned.split("|") if other.strip()):
            self.banned.setdefault(successors, []).append(name)

    def _contract(self, who: str, caps: str, *fields: str) -> Iterator[Rule]:
        most, least, longest, shortest, rest, weekends = map(_number, fields, _COLUMNS["STAFF"][2:])
        capped = set()
        for entry in filter(str.strip, caps.split("|")):
            shift, equals, cap = entry.rpartition("=")
            if not equals:
                raise InputError(f'a maximum per shift is written like "E=14", not "{entry}"')
            if (shift := self._shift(shift)) in capped:
                raise InputError(f'the maximum for shift "{shift}" is given twice')
            capped.add(shift)
            if (at_most := _number(cap, f"the maximum for {shift}")) < len(self.days):
                yield Total(shift, at_most=at_most, who=who, name="maximum shifts of a type")
        yield Total(of="minutes", at_most=most, who=who, name="maximum minutes")
        yield Total(of="minutes", at_least=least, who=who, name="minimum minutes")
        yield Run(WORK, at_most=longest, who=who, name="maximum consecutive shifts")
        yield Run(WORK, at_least=shortest, who=who, name="minimum consecutive shifts")
        yield Run(OFF, at_least=rest, who=who, name="minimum consecutive days off")
        yield Total(of="weekends", at_most=weekends, who=who, name="maximum weekends")

    def _days_off(self, who: str, *days: str) -> Iterator[Rule]:
        yield Leave(who=self._employee(who), days=[self._day(day) for day in days if day], name="days off")

    def _request(self, name: str, wanted: bool, who: str, day: str, shift: str, weight: str) -> Iterator[Rule]:
        shifts = [self._shift(shift)] if wanted else [ANY, f"!{self._shift(shift)}"]
        yield Request(
            shifts, who=self._employee(who), days=self._day(day), weight=_number(weight, "the weight"), name=name
        )

    def _demand(self, day_text: str, shift: str, *fields: str) -> None:
        day, (need, under, over) = self._day(day_text), map(_number, fields, _COLUMNS["COVER"][2:])
        if (self._shift(shift), day) in self.covered:
            raise InputError(f'the cover of shift "{shift}" on day {day} is given twice')
        self.covered.add((shift, day))
        self.demands.setdefault((shift, under, over), {})[day] = need

    def _cover(self) -> Iterator[Rule]:
        for (shift, under, over), needs in self.demands.items():
            days = None if len(needs) == len(self.days) else sorted(needs)
            exactly = [needs.get(day, 0) for day in range(len(self.days))]
            yield Cover(shift, exactly=exactly, days=days, weight=under, over_weight=over, name="cover")
