"""Writing a solution in the form that a file's name asks for."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from cpsched import api
from cpsched.core import clock
from cpsched.core.errors import InputError, at
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Result, Status
from cpsched.core.verdict import Verdict
from cpsched.io import inrc2, native, roster_table, roster_xml, table, xlsx
from cpsched.io.files import NATIVE, XML, suffix
from cpsched.io.output import write_all, write_folder
from cpsched.io.text import Source
from cpsched.planning import PlanProblem
from cpsched.planning.service import shortfall
from cpsched.report.solution_page import solution_page
from cpsched.report.view import Series, View, is_timetable, view
from cpsched.rostering.problem import RosterProblem
from cpsched.shifts import ShiftPlan

Rows = list[list[Any]]

_ENDINGS = (".html", ".htm", ".xlsx", ".csv", *NATIVE)


def write_solution(
    problem: Problem[Solution], solution: Solution | Result[Solution], path: Source, *, source: Source = ""
) -> None:
    """Write a report (`.html`), a workbook (`.xlsx`), a table (`.csv`) or a whole result (`.json`, `.toml`).

    A roster also goes into RosterViewer's XML (`.xml`, `.roster`), or as INRC-II weeks into a folder. `source` is
    where the problem was read from, which those two record and a report takes its title from.
    """
    require_form(problem, path, source)
    Outputs(problem, solution, source).write(path)


def require_form(problem: Problem[Any], path: Source, source: Source) -> None:
    """Refuse the name of an output that cannot hold this kind of solution. A roster takes any other name for CSV."""
    if not isinstance(problem, RosterProblem) and suffix(path) not in _ENDINGS:
        raise InputError("the name must end in .html, .xlsx, .csv, .json or .toml", str(path))
    if suffix(path) in (".ics", ".xls", ".pdf") and not is_folder(path, source):
        raise InputError(f"{suffix(path)} cannot be written here: use .html, .xlsx or --calendars FOLDER", str(path))


def is_folder(path: Source, source: Source) -> bool:
    """Whether a solution goes to a folder of weeks, as an INRC-II one does unless a file's ending is given."""
    return inrc2.instance_at(source) is not None and (Path(path).is_dir() or suffix(path) not in (*_ENDINGS, *XML))


class Outputs:
    """One solution, checked once, in each of the forms."""

    def __init__(self, problem: Problem[Any], solution: Any, source: Source) -> None:
        self.problem, self.source = problem, source
        self._result = solution if isinstance(solution, Result) else None
        self._solution = solution.solution if isinstance(solution, Result) else solution
        if self._solution is None:
            raise InputError("there is no solution to write")

    @cached_property
    def verdict(self) -> Verdict:
        return api.check(self.problem, self._solution)

    @cached_property
    def view(self) -> View:
        _ = self.verdict  # The checker refuses a solution that does not fit the problem.
        return view(self.problem, self._solution)

    def write(self, path: Source) -> None:
        if is_folder(path, self.source) and isinstance(self.problem, RosterProblem):
            scenario = inrc2.instance_at(self.source).scenario  # type: ignore[union-attr]
            with at(path):
                weeks = inrc2.solution_files(scenario, self.problem, self.view.solution)
            write_folder(path, weeks)
        else:
            write_all({path: self.content(path)})

    def content(self, path: Source) -> str | bytes:
        if (ending := suffix(path)) in NATIVE:
            return native.dumps(native.result_data(self._result or self._bare_result()), toml=ending == ".toml")
        if ending in XML and isinstance(self.problem, RosterProblem):
            return roster_xml.dumps(self.problem, self.view.solution, Path(self.source).name)
        if ending in (".html", ".htm"):
            days = self.view.days
            dates = " to ".join(str(date) for date in dict.fromkeys([days.start, days.date(len(days) - 1)]) if date)
            title = ", ".join(filter(None, [Path(self.source).stem, dates])) or "Report"
            return solution_page(title, self.view, self.problem.names, self.verdict, self.summary())
        if ending == ".xlsx":
            with at(path):
                return xlsx.dumps({title: rows for title, rows in self._sheets() if rows})
        return table.dumps(self._grid(dated=is_timetable(self.problem)) or _tabled(self.view.solution.records()))

    def summary(self) -> str:
        solution = self.view.solution
        lines = [solution.summary()] if isinstance(solution, ShiftPlan) else []
        if self._result:
            return "\n".join([*lines, self._result.headline(), *self._result.notes])
        remark = shortfall(self.problem, solution) if isinstance(self.problem, PlanProblem) else None
        return "\n".join(filter(None, [*lines, self.verdict.headline(), remark]))

    def _bare_result(self) -> Result[Any]:
        verdict = self.verdict
        status = Status.FEASIBLE if verdict.feasible else Status.UNKNOWN
        return Result(
            status=status,
            solution=self.view.solution,
            objective=verdict.objective,
            seconds=0,
            penalties=verdict.penalties,
        )

    def _grid(self, *, dated: bool) -> Rows:
        """The form that can be edited and read back, for the kinds that have one."""
        days, solution = self.view.days, self.view.solution
        if is_timetable(self.problem):
            return roster_table.rows(
                days, roster_table.timetable_cells(days, self.problem.names, solution), dated=dated
            )
        return roster_table.rows(days, solution, dated=dated) if isinstance(self.problem, RosterProblem) else []

    def _sheets(self) -> Iterator[tuple[str, Rows]]:
        shown = self.view
        yield "Roster", self._grid(dated=True)
        yield "Shifts", _tabled(shown.solution.records())
        counted = [(label, *entry) for label, own in shown.headcounts.items() for entry in own.items()]
        cover = [{"counted": label, **shown.days.record(day), **count._asdict()} for label, day, count in counted]
        yield (
            "Cover",
            _tabled([*cover, *(r for series in shown.staffing for r in _records(series, "at_work", "needed"))]),
        )
        yield "Service level", _tabled(list(_records(shown.service, "delivered", "target")) if shown.service else [])
        yield "Violations", _tabled(self.verdict.records())
        yield "Summary", [["Summary"], *([line] for line in self.summary().splitlines())]


def _tabled(records: Sequence[dict[str, Any]]) -> Rows:
    return [list(records[0]), *(list(record.values()) for record in records)] if records else []


def _records(series: Series, found: str, target: str) -> Iterator[dict[str, Any]]:
    periods, steps = series.periods, len(series.found) // len(series.periods.days)
    for index, value in enumerate(series.found):
        day, step = divmod(index, steps)
        minute = periods.span[0] + step * (periods.span[1] - periods.span[0]) // steps
        yield {
            **({"group": series.title} if series.title else {}),
            **periods.days.record(day),
            "time": clock.time_of(minute),
            found: value,
            **({target: series.target[index]} if len(series.target) else {}),
        }
