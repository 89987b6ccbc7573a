"""A staff list as a table: a line for each person, whose columns become their rules."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs

from cpsched.core.days import Days
from cpsched.core.errors import InputError, at, shorten, unknown
from cpsched.core.fields import MOST_EMPLOYEES, real
from cpsched.core.words import spelled
from cpsched.io import table, values
from cpsched.io.hints import Hints
from cpsched.io.table import Line
from cpsched.io.text import Source, whole_number
from cpsched.rostering.rules import Available, Leave, Rule, Total
from cpsched.rostering.staff import Employee

_HEADINGS = {
    "name": ("name", "employee", "employee name", "full name", "agent", "agent name", "person", "who"),
    "groups": ("groups", "group", "team", "teams", "contract", "skills", "skill"),
    "min hours": ("min hours", "minimum hours", "hours min"),
    "max hours": ("max hours", "maximum hours", "hours max"),
    "hours": ("hours", "weekly hours", "contract hours"),
    "max days": ("max days", "maximum days", "max shifts"),
    "shifts": ("shifts", "shift", "templates"),
    "days": ("days", "available", "availability", "available days"),
    "leave": ("leave", "holiday", "holidays", "vacation", "days off"),
}
_MEANINGS = {heading.replace(" ", ""): meaning for meaning, headings in _HEADINGS.items() for heading in headings}
_WORKING_DAYS = 5
"""The days over which a week's minimum is spread, where the list gives no `max days`."""


class Staff(NamedTuple):
    employees: list[Employee]
    rules: list[Rule]
    unused: list[str]
    """The headings of columns that mean nothing here."""


def read(path: Source, hints: Hints, days: Days, templates: Sequence[str], minute_weight: float) -> Staff:
    """`minute_weight` is charged for each minute by which a week falls short of someone's minimum."""
    with at(path):
        lines = table.read(path, "staff|employee|people|agent", code_page=hints.encoding)
        start = next((at for at, line in enumerate(lines) if "name" in map(_meaning, line.cells)), None)
        if start is None:
            raise InputError('there is no heading with a column "Name"', "line 1")
        heading, *lines = lines[start:]
        lines = lines[:-1] if lines and table.is_total(lines[-1]) else lines
        if not 0 < len(lines) <= MOST_EMPLOYEES:
            raise InputError(
                f"the list must have from 1 to {MOST_EMPLOYEES:,} people, not {len(lines):,}", heading.place
            )
        with at(heading.place):
            columns = _columns(heading.cells)
        leave = [cell for line in lines for cell in _cells(line, columns["leave"])]
        day_first = hints.date_order == "dmy" if hints.date_order else values.day_first(_ends(leave))
        reader = _Reader(days, templates, day_first, minute_weight)
        employees: dict[str, Employee] = {}
        alike: dict[Rule, list[str]] = {}
        for line in lines:
            with at(line.place):
                if any(line.cells[len(heading.cells) :]):
                    raise InputError("this line has more cells than the heading; a cell with commas needs quotes")
                own = {meaning: ", ".join(_cells(line, places)) for meaning, places in columns.items()}
                own["name"] = " ".join(own["name"].split())
                if not own["name"]:
                    raise InputError("the name is missing")
                if own["name"] in employees:
                    raise InputError(f'employee "{own["name"]}" is listed twice')
                employees[own["name"]] = Employee(own["name"], groups=_items(own["groups"]))
                for rule in reader.rules(own):
                    alike.setdefault(rule, []).append(own["name"])
    unused = [cell for cell in heading.cells if cell and not _meaning(cell)]
    return Staff(list(employees.values()), [attrs.evolve(rule, who=who) for rule, who in alike.items()], unused)


def _folded(heading: str) -> str:
    return re.sub(r"((per|a|/) ?week|[\W_])+", "", heading[:100].casefold())


def _meaning(heading: str) -> str | None:
    return _MEANINGS.get(_folded(heading))


def _columns(heading: list[str]) -> dict[str, list[int]]:
    columns: dict[str, list[int]] = {meaning: [] for meaning in _HEADINGS}
    for column, cell in enumerate(heading):
        if meaning := _meaning(cell):
            if columns[meaning] and meaning not in ("groups", "leave"):
                raise InputError(f'the columns "{heading[columns[meaning][0]]}" and "{cell}" mean the same')
            columns[meaning].append(column)
        elif close := difflib.get_close_matches(_folded(cell), _MEANINGS, n=1, cutoff=0.85):
            raise InputError(f'unknown column "{shorten(cell)}". Did you mean "{_MEANINGS[close[0]]}"?')
    return columns


def _cells(line: Line, columns: list[int]) -> list[str]:
    return [
        re.sub(r"[^\S\n]+", " ", cell) for c in columns if c < len(line.cells) and (cell := line.cells[c])
    ]


def _items(cell: str) -> list[str]:
    """A comma before a year, as in "Jan 5, 2027", parts nothing."""
    return [item.strip() for item in re.split(r"[;|\n]|,(?! ?\d{4}(?![\d/.-]))", cell) if item.strip()]


def _ends(cells: list[str]) -> list[str]:
    """The dates in cells that list dates and ranges of them."""
    return [end for cell in cells for item in _items(cell) for end in re.split(r" ?\.\. ?| - | ?\u2013 ?| to ", item)]


class _Reader(NamedTuple):
    days: Days
    templates: Sequence[str]
    day_first: bool | None
    minute_weight: float

    def rules(self, own: dict[str, str]) -> Iterator[Rule]:
        """One person's rules, without their name."""
        most_days = whole_number(own["max days"].replace(",", "."), "max days") if own["max days"] else None
        least, most = (self._minutes(key, own[key] or own["hours"]) for key in ("min hours", "max hours"))
        if least and most is not None and least > most:
            raise InputError("min hours is above max hours")
        with at("leave"):
            leave = sorted({day for item in _items(own["leave"]) for day in self._dates(item)})
        if leave:
            yield Leave(days=leave)
        if most is not None:
            yield Total(of="minutes", per="week", at_most=most, name="max hours")
        if most_days is not None:
            yield Total(per="week", at_most=most_days, name="max days")
        if least:
            yield from self._minimums(least, most_days or _WORKING_DAYS, leave)
        if shifts := [spelled(item, self.templates) for item in _items(own["shifts"])]:
            for name in set(shifts).difference(self.templates):
                raise unknown("template", name, self.templates)
            yield Available(shifts)
        if weekdays := _items(own["days"]):
            with at("days"):
                self.days.select(tuple(weekdays), range(len(self.days)))
            yield Available(days=weekdays)

    def _minutes(self, column: str, cell: str) -> int | None:
        if not cell:
            return None
        with at(column):
            real(0, 168).check("the hours of a week", hours := values.hours(cell))
        return round(60 * hours)

    def _minimums(self, minutes: int, working_days: int, leave: list[int]) -> Iterator[Rule]:
        """A day of leave counts as a day's share of the week's minimum."""
        weeks: dict[int, list[Any]] = {}
        for week in self.days.weeks():
            if week.start >= 0 and week.stop <= len(self.days):
                owed = minutes * max(working_days - len(set(week).intersection(leave)), 0) // working_days
                weeks.setdefault(owed, []).append(f"{week[0]}..{week[-1]}")
        for owed, own in weeks.items():
            if owed:
                yield Total(
                    of="minutes", per="week", at_least=owed, days=own, weight=self.minute_weight, name="min hours"
                )

    def _dates(self, item: str) -> range:
        """Those in the horizon: a list outlives a plan, and holds the leave of other weeks too."""
        if self.days.start is None:
            raise InputError("dates need a plan whose days have a start")
        if self.day_first is None and values.day_first(_ends([item])) is None:
            raise InputError(f'"{shorten(item)}" could begin with the day or the month: give --date-order')
        dates = [values.moment(end, self.day_first is not False).date() for end in _ends([item])]
        if len(dates) > 2 or values.UNDATED in dates or dates[0] > dates[-1]:
            raise InputError(f'"{shorten(item)}" is neither a date nor a range such as 2027-01-04..2027-01-08')
        first, last = ((date - self.days.start).days for date in (dates[0], dates[-1]))
        return range(max(first, 0), min(last + 1, len(self.days)))
