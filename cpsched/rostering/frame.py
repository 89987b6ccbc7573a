"""A problem's names resolved to numbers, for the checker, the model and the search alike.

What someone does on a day is a *duty*: code 0 is a day off, and the others are shifts, each once per role. One
more code, `outside`, stands for a day beyond the history and the horizon. A set of duties is an int used as a
bit mask. It holds the `outside` bit only if whatever lies out there is certain to be in the set.
"""

import functools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from cpsched.core.days import Day, DaySelector, as_days
from cpsched.core.errors import InputError, at, require_distinct, unknown
from cpsched.core.fields import several
from cpsched.rostering.roster import Roster
from cpsched.rostering.staff import ANY, OFF, WORK, Shift

if TYPE_CHECKING:
    from cpsched.rostering.problem import RosterProblem

Codes = NDArray[np.int16]
"""A roster as duty codes, by employee and day."""

Names = str | Iterable[str]
Mask = int

Member = TypeVar("Member")


class Duty(NamedTuple):
    shift: Shift | None
    role: str | None = None

    @property
    def label(self) -> str | None:
        if self.shift is None:
            return None
        return f"{self.shift.name}:{self.role}" if self.role else self.shift.name


class Frame:
    """Turns the selectors that rules hold (`who`, `shifts`, `days`) into employees, duties and day numbers."""

    def __init__(self, problem: "RosterProblem") -> None:
        self.calendar = problem.days
        self.horizon = range(len(problem.days))
        self.edges = problem.edges
        self.cyclic = problem.edges == "cyclic"
        self.shifts = problem.shifts
        self.names = tuple(employee.name for employee in problem.employees)
        self.position = {name: position for position, name in enumerate(self.names)}
        self.roles = tuple(dict.fromkeys(role for e in problem.employees for role in e.roles or [None]))
        self.duty_list = (Duty(None), *(Duty(shift, role) for shift in self.shifts for role in self.roles))
        self.labels = tuple(duty.label for duty in self.duty_list)
        self.outside = len(self.duty_list)
        self.every_duty = (1 << self.outside) - 1

        self._teams = self._name_teams(problem)
        self._kinds = self._name_kinds()
        self._code = {label: code for code, label in enumerate(self.labels)}
        for method in ("_employees", "_duties", "_days", "chosen", "flags", "members", "minutes", "moments", "shared"):
            setattr(self, method, functools.cache(getattr(self, method)))

        self.able = {employee.name: 1 | self.in_roles(employee.roles or [None]) for employee in problem.employees}
        """The duties that each employee's roles allow."""
        with at("history"):
            self.history = self._read_history(problem.history or {})
        self.lead = max(map(len, self.history.values()))
        """The length of the longest history."""

    def _name_teams(self, problem: "RosterProblem") -> dict[str, list[str]]:
        require_distinct("employee", self.names)
        teams = {name: [name] for name in self.names}
        for employee in problem.employees:
            for group in dict.fromkeys(employee.groups + employee.roles):
                if group in self.position:
                    raise InputError(f'"{group}" names both an employee and a group or role')
                teams.setdefault(group, []).append(employee.name)
        return teams

    def _name_kinds(self) -> dict[str, list[int]]:
        require_distinct("shift", (shift.name for shift in self.shifts))
        require_distinct("shift with role", (label for label in self.labels if label))
        reserved = {OFF: [0], WORK: list(range(1, self.outside)), ANY: list(range(self.outside))}
        taken = {shift.name for shift in self.shifts}
        kinds: dict[str, list[int]] = {}
        for code, duty in enumerate(self.duty_list):
            if duty.shift and duty.label:
                if clash := taken.intersection(duty.shift.groups):
                    raise InputError(f'"{min(clash)}" names both a shift and a group of shifts')
                for name in dict.fromkeys((duty.shift.name, duty.label, *duty.shift.groups)):
                    kinds.setdefault(name, []).append(code)
        if clash := set(reserved).intersection(kinds):
            raise InputError(f'"{min(clash)}" is reserved, and cannot name a shift or a group of shifts')
        return kinds | reserved

    def _read_history(self, history: Mapping[str, Sequence[str | None]]) -> dict[str, tuple[int, ...]]:
        if history and self.cyclic:
            raise InputError("a cyclic roster has no history: its own last days come before the first")
        codes: dict[str, tuple[int, ...]] = dict.fromkeys(self.names, ())
        for name, row in history.items():
            self.employee(name)
            codes[name] = tuple(self.code(name, cell, any_role=True) for cell in row)
        return codes

    # Selectors

    def employee(self, name: str) -> int:
        """The position of one employee."""
        if name not in self.position:
            raise unknown("employee", name, self.names)
        return self.position[name]

    def employees(self, who: Names | None = None) -> tuple[str, ...]:
        """The employees that names and groups stand for, in the problem's order. None is everyone."""
        return self.names if who is None else self._employees(who if type(who) is tuple else several(who))

    def _employees(self, who: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted(_select("employee", who, self._teams, self.names), key=self.position.__getitem__))

    def duties(self, shifts: Names) -> Mask:
        """The duties that names of shifts, their groups, `WORK`, `OFF` and `ANY` stand for."""
        return self._duties(shifts if type(shifts) is tuple else several(shifts))

    def _duties(self, shifts: tuple[str, ...]) -> Mask:
        return self._widen(sum(1 << code for code in _select("shift", shifts, self._kinds, range(self.outside))))

    def days(self, days: Day | Iterable[Day] | None = None, among: range | None = None) -> tuple[int, ...]:
        """The numbers of the days named: in the horizon, or in `among`, which may reach beyond it."""
        return self._days(as_days(days), self.horizon if among is None else among)

    def _days(self, days: DaySelector, among: range) -> tuple[int, ...]:
        if self.cyclic and among != self.horizon:
            chosen = set(self._days(days, self.horizon))
            return tuple(day for day in among if day % len(self.horizon) in chosen)
        return self.calendar.select(days, among)

    def starts(self, length: int, days: DaySelector = None) -> tuple[int, ...]:
        """Those of `days` on which a stretch of this length can start and meet the horizon."""
        return self._days(days, self.horizon if self.cyclic else range(1 - length, len(self.horizon)))

    def starts_within(self, length: int, days: DaySelector) -> tuple[int, ...]:
        """The starts of those stretches that meet the horizon and lie wholly on `days`."""
        starts = self.starts(length, days)
        if days is None:
            return starts
        chosen = set(self._days(days, range(-length, len(self.horizon) + length)))
        return tuple(start for start in starts if chosen.issuperset(range(start, start + length)))

    def chosen(self, days: DaySelector, among: range) -> NDArray[np.bool_]:
        """For each day of `among`, whether it is one of `days`."""
        return np.isin(among, self._days(days, among))

    def shared(self, build: Callable[..., Member], *arguments: Hashable) -> Member:
        """`build(frame, *arguments)`, worked out once however many rules ask."""
        return build(self, *arguments)

    # Sets of duties

    def other(self, mask: Mask) -> Mask:
        """The duties that are not in a set."""
        return self._widen(self.every_duty & ~mask)

    def _widen(self, mask: Mask) -> Mask:
        certain = mask == self.every_duty or (self.edges == "off" and mask & 1)
        return mask | 1 << self.outside if certain else mask

    def in_roles(self, roles: Sequence[str | None]) -> Mask:
        return sum(1 << code for code, duty in enumerate(self.duty_list) if code and duty.role in roles)

    def members(self, mask: Mask) -> tuple[int, ...]:
        """The codes in a set, without `outside`."""
        return tuple(code for code in range(self.outside) if mask >> code & 1)

    def flags(self, mask: Mask) -> NDArray[np.bool_]:
        """A set as an array to index with codes, `outside` included."""
        return np.array([mask >> code & 1 for code in range(self.outside + 1)], dtype=bool)

    # Days and duties

    def given(self, employee: str, day: int) -> int:
        """The duty on a day off the horizon of a roster that is not cyclic."""
        past = self.history[employee]
        return past[day] if -len(past) <= day < 0 else self.outside

    def minutes(self) -> NDArray[np.int64]:
        """Paid minutes by day and code. Days of history have negative numbers, and so come last."""
        days = [*self.horizon, *range(-self.lead, 0)]
        paid = np.zeros((len(days), self.outside + 1), dtype=np.int64)
        moment = self.calendar.moment
        for code, (shift, _) in enumerate(self.duty_list):
            if shift and shift.minutes is not None:
                paid[:, code] = shift.minutes
            elif shift and shift.start is None:
                raise InputError(f'shift "{shift.name}" needs minutes, or a start and an end')
            elif shift:
                stretches = shift.stretches()
                paid[:, code] = [sum(max(moment(d, b) - moment(d, a), 0) for a, b in stretches) for d in days]
        return paid

    def timed_shift(self, code: int) -> Shift:
        shift = self.duty_list[code].shift
        assert shift is not None
        if shift.start is None:
            raise InputError(f'shift "{shift.name}" needs a start and an end for this rule')
        return shift

    def moments(self, day: int) -> list[tuple[int, int]]:
        """By code, the real minutes at which each duty begins and ends if it is taken on a day."""
        spans = (self.timed_shift(code).stretches() for code in range(1, self.outside))
        moment = self.calendar.moment
        return [(0, 0), *((moment(day, parts[0][0]), moment(day, parts[-1][1])) for parts in spans)]

    def when(self, day: int, last_day: int | None = None) -> str:
        """A day or a stretch of days, in words."""
        days = dict.fromkeys([day, day if last_day is None else last_day])
        return " to ".join(self.calendar.label(d % len(self.horizon) if self.cyclic else d) for d in days)

    # Rosters

    def code(self, employee: str, cell: str | None, *, any_role: bool = False) -> int:
        """The code of a roster's cell. The role may be left out if the employee has only one."""
        if not any(shift.name == cell for shift in self.shifts):
            if cell not in self._code:
                raise unknown("shift", cell, filter(None, [*(s.name for s in self.shifts), *self.labels]))
            return self._code[cell]
        choices = self.members(self.duties(str(cell)) & self.able[employee])
        if len(choices) > 1 and not any_role:
            raise InputError(f'{employee} has several roles: write one, as in "{self.labels[choices[0]]}"')
        return choices[0]

    def codes(self, roster: Mapping[str, Iterable[str | None]]) -> Codes:
        """A roster as codes. It must have every employee and every day."""
        roster = roster if isinstance(roster, Roster) else Roster(roster)
        codes = np.zeros((len(self.names), len(self.horizon)), dtype=np.int16)
        for name, row in roster.items():
            position = self.employee(name)
            with at(f'the row of "{name}"'):
                if len(row) != len(self.horizon):
                    raise InputError(f"it has {len(row)} days, but the problem has {len(self.horizon)}")
                known = {cell: self.code(name, cell) for cell in dict.fromkeys(row)}
            codes[position] = [known[cell] for cell in row]
        if missing := [name for name in self.names if name not in roster]:
            raise InputError(f'the roster has no row for "{missing[0]}"')
        return codes

    def roster(self, codes: Codes) -> Roster:
        cells = np.array(self.labels, dtype=object)[codes].tolist()
        return Roster(dict(zip(self.names, cells, strict=True)), self.calendar)


def _select(
    what: str, items: tuple[str, ...], known: Mapping[str, Sequence[Member]], everything: Iterable[Member]
) -> set[Member]:
    """What the items name, less what those that start with "!" name. With only the latter, all the rest."""
    named: list[Sequence[Member]] = []
    dropped: list[Sequence[Member]] = []
    for item in items:
        if item in known:
            named.append(known[item])
        elif item.startswith("!") and item[1:] in known:
            dropped.append(known[item[1:]])
        else:
            raise unknown(what, item.removeprefix("!"), known)
    return set(everything if dropped and not named else ()).union(*named).difference(*dropped)
