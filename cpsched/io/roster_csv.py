"""A roster as a table: a line per employee, a column per day, and an empty cell for a day off."""

from cpsched.core.errors import InputError, at
from cpsched.io import table
from cpsched.io.table import Line, spelled
from cpsched.rostering.frame import Frame
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.staff import OFF


def dumps(problem: RosterProblem, roster: Roster) -> str:
    return table.dumps([["Employee", *problem.frame.horizon], *([name, *row] for name, row in roster.items())])


def parse(text: str, problem: RosterProblem) -> Roster:
    frame, lines = problem.frame, table.parse(text)
    start = next((index for index, line in enumerate(lines) if _is_heading(line)), None)
    if start is None:
        raise InputError('there is no heading such as "Employee,0,1,2"', "line 1")
    with at(lines[start].place):
        names, days = _columns(lines[start].cells, frame)
    rows: dict[str, list[str | None]] = {}
    for line in lines[start + 1 :]:
        with at(line.place):
            if len(line.cells) <= max(names, *days) or _has_strays(line.cells, {names, *days}):
                raise InputError(f"this line has {len(line.cells) - 1} days, but the problem has {len(days)}")
            frame.employee(name := spelled(line.cells[names], frame.names))
            if name in rows:
                raise InputError(f'employee "{name}" is listed twice')
            rows[name] = _row(frame, name, [line.cells[column] for column in days])
    return frame.roster(frame.codes(rows))


def _is_heading(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell]
    return len(line.cells) > 1 and 2 * sum(cell[0].isdigit() for cell in filled) >= len(filled)


def _has_strays(cells: list[str], columns: set[int]) -> bool:
    return any(cell and column not in columns for column, cell in enumerate(cells))


def _columns(heading: list[str], frame: Frame) -> tuple[int, list[int]]:
    """The column of the names, and each day's."""
    names = next((column for column, cell in enumerate(heading) if cell and not cell[0].isdigit()), 0)
    columns: dict[int, int] = {}
    for column, cell in enumerate(heading):
        if cell and column != names:
            if (day := frame.calendar.number(cell.removesuffix(".0"))) in columns:
                raise InputError(f"day {cell} has two columns")
            columns[day] = column
    if missing := [day for day in frame.horizon if day not in columns]:
        raise InputError(f"there is no column for day {missing[0]}; the problem has {len(frame.horizon)} days")
    return names, [columns[day] for day in frame.horizon]


def _row(frame: Frame, employee: str, cells: list[str]) -> list[str | None]:
    known = {*filter(None, frame.labels), *(shift.name for shift in frame.shifts)}
    meant: dict[str, str | None] = {"": None, OFF: None}
    for day, cell in enumerate(cells):
        if cell not in meant:
            with at(f"day {day}"):
                meant[cell] = frame.labels[frame.code(employee, spelled(cell, known))]
    return [meant[cell] for cell in cells]
