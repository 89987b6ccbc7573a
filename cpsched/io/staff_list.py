"""A staff list as a table: a line for each person."""

import difflib
import re
from typing import NamedTuple

import attrs

from cpsched.core.errors import InputError, at, shorten
from cpsched.core.fields import MOST_EMPLOYEES
from cpsched.io import table, values
from cpsched.io.hints import Hints
from cpsched.io.staff_terms import Terms, ends, items
from cpsched.io.table import Line
from cpsched.io.text import Source
from cpsched.planning import PlanProblem
from cpsched.rostering.rules import Rule, Total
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


class Staff(NamedTuple):
    employees: list[Employee]
    rules: list[Rule]
    notes: list[str]


def read(path: Source, hints: Hints, plan: PlanProblem) -> Staff:
    """`plan` gives the days, the opening hours and the templates."""
    with at(path):
        lines = table.read(path, ("staff", "employees", "people", "agents"), code_page=hints.encoding)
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
        day_first = hints.date_order == "dmy" if hints.date_order else values.day_first(ends(leave))
        reader = Terms(plan, day_first)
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
                employees[own["name"]] = Employee(own["name"], groups=items(own["groups"]))
                for rule in reader.rules(own):
                    alike.setdefault(rule, []).append(own["name"])
    unused = ", ".join(" ".join(cell.split()) for cell in heading.cells if cell and not _meaning(cell))
    notes = [f"These columns of the staff list are not used: {unused}."] * bool(unused)
    if any(isinstance(rule, Total) for rule in alike) and (first := plan.days.weekday(0)) != plan.days.week_start:
        notes.append(
            f"Hours and days are counted in weeks from {plan.days.week_start}, and the plan begins within one. "
            f'To count from its first day, give days a week_start = "{first}".'
        )
    return Staff(list(employees.values()), [attrs.evolve(rule, who=who) for rule, who in alike.items()], notes)


def _folded(heading: str) -> str:
    return re.sub(r"((per|a|/) ?week|[\W_])+", "", heading[:100].casefold())


def _meaning(heading: str) -> str | None:
    meaning = _MEANINGS.get(_folded(heading))
    return "max days" if meaning in ("days", "shifts") and "week" in heading.casefold() else meaning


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
    cells = (line.cells[column] for column in columns if column < len(line.cells))
    return [re.sub(r"[^\S\n]+", " ", cell) for cell in cells if cell not in ("", "-")]
