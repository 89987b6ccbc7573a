"""A roster as a table: a line per employee, a column per day, and an empty cell for a day off.

In a timetable a cell also holds the breaks, so that they move with the shift: "day 08:00-16:00 (12:00-12:30)".
"""

import contextlib
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from cpsched.breaks.problem import ShiftNames, Timetable
from cpsched.core import clock
from cpsched.core.days import WEEKDAYS, Days
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.words import spelled
from cpsched.io import table, values
from cpsched.io.table import Line
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.staff import OFF
from cpsched.shifts.plan import PlannedShift, ShiftPlan
from cpsched.shifts.problem import Setting

log = logging.getLogger("cpsched")

Cell = TypeVar("Cell")

_DAY = re.compile(r"([^\W\d]{2,9}[.,]{0,2} )?\d")
_DAY_NUMBER = re.compile(r"(?:day )?(1?\d{1,4})(?:[.,]0+)?(?: \(\w+\))?", re.IGNORECASE)
_ABSENCES = (OFF, "off", "-", "\u2013", "leave", "sick", "holiday", "vacation")
"""What stands for a day off, unless a shift has that name."""
_WITH_BREAKS = re.compile(r"(.*?) ?\(([\d:.,; -]*)\)")


def rows(days: Days, cells: Mapping[str, Sequence[str | None]], *, dated: bool) -> list[list[Any]]:
    heading = [(dated and days.date(day)) or day for day in range(len(days))]
    return [["Employee", *heading], *([name, *row] for name, row in cells.items())]


def timetable_cells(days: Days, names: Sequence[str], timetable: ShiftPlan) -> dict[str, list[str | None]]:
    cells: dict[str, list[str | None]] = {name: [None] * len(days) for name in names}
    for shift in timetable.shifts:
        cells[str(shift.who)][shift.day] = shift.name + f" ({', '.join(shift.breaks)})" * bool(shift.breaks)
    return cells


def roster_from(lines: list[Line], problem: RosterProblem) -> Roster:
    frame = problem.frame
    known = {*filter(None, frame.labels), *(shift.name for shift in frame.shifts)}
    meant: dict[tuple[str, str], str | None] = {}

    def duty(name: str, _: int, cell: str) -> str | None:
        if (name, cell) not in meant:
            meant[name, cell] = frame.labels[frame.code(name, cell if cell in known else spelled(cell, known))]
        return meant[name, cell]

    return frame.roster(frame.codes(_grid(lines, frame.names, frame.calendar, duty)))


def timetable_from(lines: list[Line], names: Sequence[str], setting: Setting, lenient: bool = False) -> Timetable:
    """A shift that is written without its breaks gets the usual ones.

    If `lenient`, the staff and the hours may have changed since: what no longer fits is left out, with a warning.
    """
    shifts = ShiftNames(setting)

    def planned(name: str, day: int, cell: str) -> PlannedShift:
        cell = re.sub(r" ?[-\u2013] ?(?=\d\d?:)", "-", re.sub(r"(?<![\d:])(?=\d:\d\d)", "0", " ".join(cell.split())))
        label, breaks = parts.groups() if (parts := _WITH_BREAKS.fullmatch(cell)) else (cell, None)
        shift = shifts.find(day, label).as_usual()
        if breaks is None:
            return attrs.evolve(shift, who=name)
        shift = attrs.evolve(shift, who=name, breaks=re.findall(r"[^,; ]+", breaks))
        for times in shift.breaks:
            for minute in clock.span_of(times):
                setting.periods.count(minute - setting.periods.span[0], times)
        return shift

    grid = _grid(lines, names, setting.periods.days, planned, lenient)
    return Timetable([shift for name in names for shift in grid[name] if shift], days=setting.periods.days)


def _grid(
    lines: list[Line], names: Sequence[str], days: Days, read: Callable[[str, int, str], Cell], lenient: bool = False
) -> dict[str, list[Cell | None]]:
    start = _heading(lines, days)
    with at(lines[start].place):
        naming, columns = _columns(lines[start].cells, days)
    known, used = set(names), {naming, *columns, *(c for c, cell in enumerate(lines[start].cells) if _is_total(cell))}
    grid: dict[str, list[Cell | None]] = {}
    for line in lines[start + 1 :]:
        with at(line.place):
            if len(line.cells) <= max(naming, *columns) or any(
                cell and c not in used for c, cell in enumerate(line.cells)
            ):
                raise InputError(f"this line has {len(line.cells) - 1} days, but the problem has {len(days)}")
            if (name := line.cells[naming]) not in known and (name := spelled(name, names)) not in known:
                if not _is_total(name):
                    _object(unknown("employee", name, names), line.place, lenient)
                continue
            if name in grid:
                raise InputError(f'employee "{name}" is listed twice')
            grid[name] = [None] * len(days)
            for day, cell in enumerate(line.cells[column] for column in columns):
                try:
                    grid[name][day] = read(name, day, cell) if cell else None
                except InputError as error:
                    if cell.casefold() not in _ABSENCES:
                        _object(InputError(error.cause, str(days.date(day) or f"day {day}")), line.place, lenient)
    if (missing := [name for name in names if name not in grid]) and not (lenient and grid):
        raise InputError(f'the roster has no row for "{missing[0]}"')
    return {name: grid.get(name) or [None] * len(days) for name in names}


def _is_total(cell: str) -> bool:
    return table.is_total(Line("", [cell]))


def _object(error: InputError, place: str, lenient: bool) -> None:
    if not lenient:
        raise error
    log.warning("Left out of the roster to start from: %s", InputError(error.cause, place, *error.places))


def _is_day(cell: str) -> bool:
    return _DAY.match(cell) is not None or values.weekday(cell) is not None


def _heading(lines: list[Line], days: Days) -> int:
    """The first line that is mostly days. A title may look like one, but is shorter."""
    counts = [sum(map(_is_day, line.cells)) for line in lines[:100]]
    mostly = [
        at for at, n in enumerate(counts) if len(lines[at].cells) > 1 and 2 * n >= sum(map(bool, lines[at].cells))
    ]
    if not mostly:
        raise InputError('there is no heading such as "Employee,0,1,2"', "line 1")
    return next((at for at in mostly if 2 * counts[at] > len(days)), mostly[0])


def _columns(heading: list[str], days: Days) -> tuple[int, list[int]]:
    """The column of the names, and each day's."""
    naming = next((column for column, cell in enumerate(heading) if cell and not _is_day(cell)), 0)
    cells = {column: cell for column, cell in enumerate(heading) if cell and column != naming and not _is_total(cell)}
    columns: dict[int, int] = {}
    for (column, cell), day in zip(cells.items(), _numbers(list(cells.values()), days), strict=True):
        if columns.setdefault(day, column) != column:
            raise InputError(f"day {cell} has two columns")
    if missing := [day for day in range(len(days)) if day not in columns]:
        raise InputError(
            f"there is no column for day {days.date(missing[0]) or missing[0]}; the problem has {len(days)} days"
        )
    return naming, [columns[day] for day in range(len(days))]


def _numbers(cells: list[str], days: Days) -> list[int]:
    """Whether 03/04 begins with the day shows in which reading fits the horizon."""

    def read(day_first: bool) -> Iterator[int]:
        for cell in cells:
            if number := _DAY_NUMBER.fullmatch(cell):
                yield days.number(number[1])
            elif (weekday := values.weekday(cell)) is not None:
                yield days.single(WEEKDAYS[weekday])
            else:
                yield days.number(values.date(re.sub(r"^[^\W\d]{2}[.,]{0,2} ", "", cell), day_first))

    if (day_first := values.day_first(cells)) is None:
        with contextlib.suppress(InputError):
            return list(read(day_first=False))
    return list(read(day_first is not False))
