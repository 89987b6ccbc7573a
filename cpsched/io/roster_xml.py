"""RosterViewer's solution XML."""

from cpsched.core.errors import InputError
from cpsched.io import xml
from cpsched.io.xml import element
from cpsched.rostering.check import check
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster

_REMARKS = "SchedulingPeriodFile Penalty Algorithm CpuTime DateFound FoundBy System"
"""Elements that describe a roster without being part of it."""


def dumps(problem: RosterProblem, roster: Roster, problem_file: str) -> str:
    rows = (
        element(
            "Employee",
            *(element("Assign", element("Day", day), element("Shift", cell)) for day, cell in enumerate(row) if cell),
            ID=name,
        )
        for name, row in roster.items()
    )
    heading = element("SchedulingPeriodFile", problem_file), element("Penalty", check(problem, roster).objective)
    return xml.dumps(element("Roster", *heading, *rows), "Roster.xsd")


def parse(text: str, problem: RosterProblem) -> Roster:
    """Anyone who is not listed has every day off."""
    frame, root = problem.frame, xml.parse(text, "Roster")
    rows: dict[str, list[str | None]] = {name: [None] * len(frame.horizon) for name in frame.names}
    root.holding(f"Employee {_REMARKS}")
    for person in root.all("Employee"):
        with person.holding("Assign", "ID"):
            frame.employee(name := person.attribute("ID"))
        for assignment in person.children:
            with assignment.holding("Day Date Shift"):
                day = frame.calendar.number((assignment.optional("Date") or assignment.one("Day")).text())
                if rows[name][day]:
                    raise InputError(f"{name} has two shifts on day {day}")
                rows[name][day] = frame.labels[frame.code(name, assignment.one("Shift").text())]
    return Roster(rows, problem.days)
