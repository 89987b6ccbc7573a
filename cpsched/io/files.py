"""Reading any file by its content, and writing it in the form that its name asks for."""

from pathlib import Path
from typing import Any

from cpsched.breaks import BreakProblem
from cpsched.core.errors import InputError, at
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Result
from cpsched.io import inrc2, native, nrp, plan_file, ros_reader, ros_writer, roster_table, roster_xml, table, xlsx, xml
from cpsched.io.output import write_text
from cpsched.io.text import Source, decode, read_bytes, read_text
from cpsched.planning import PlanProblem, Schedule
from cpsched.rostering.problem import RosterProblem

NATIVE = (".json", ".toml")
XML = (".xml", ".ros", ".roster")


def read_problem(path: Source) -> Any:
    """A problem from cpsched's TOML or JSON, the benchmark's text format, a `.ros` file or an INRC-II instance."""
    if instance := inrc2.instance_at(path):
        return inrc2.read(instance)
    with at(path):
        text = "" if xlsx.recognises(data := read_bytes(path)) else decode(data)
        if xml.recognises(text):
            return ros_reader.parse(text)
        if native.recognises(text):
            return native.problem_from(plan_file.resolved(native.loads(text), Path(path).parent))
        if nrp.recognises(text):
            return nrp.parse(text)
        raise InputError(
            "this is not a problem file: expected TOML or JSON with a version and a kind, "
            "text with SECTION_HORIZON, or <SchedulingPeriod> XML",
            "line 1",
        )


def write_problem(problem: Problem[Any], path: Source) -> None:
    """Write a problem as `.toml`, `.json` or `.ros`."""
    with at(path):
        if suffix(path) in NATIVE:
            text = native.dumps(native.problem_data(problem), toml=suffix(path) == ".toml")
        elif suffix(path) in XML and isinstance(problem, RosterProblem):
            text = ros_writer.dumps(problem)
        else:
            raise InputError("the name must end in .toml or .json, or for a roster problem in .ros")
    write_text(path, text)


def read_result(path: Source) -> Result[Any]:
    """A result that `write_result` or `cpsched solve --json` stored."""
    with at(path):
        return native.result_from(native.loads(read_text(path)))


def write_result(result: Result[Any], path: Source) -> None:
    """Write a result with its solution: as TOML if the name ends in `.toml`, else as JSON."""
    write_text(path, native.dumps(native.result_data(result), toml=suffix(path) == ".toml"))


def read_solution(problem: Problem[Solution], path: Source) -> Solution:
    """A solution from a stored result; a roster also from CSV, XLSX, RosterViewer's XML or INRC-II's weeks."""
    return _read_solution(problem, path, lenient=False)


def read_start(problem: Problem[Solution], path: Source) -> Solution:
    """A solution to begin from. A plan's table may be from before its staff or its hours changed."""
    return _read_solution(problem, path, lenient=True)


def _read_solution(problem: Problem[Solution], path: Source, *, lenient: bool) -> Solution:
    solution: Any
    if isinstance(problem, RosterProblem) and Path(path).is_dir():
        solution = inrc2.read_solution(path, problem)
    else:
        with at(path):
            solution = _solution_from(problem, read_bytes(path), lenient)
            if not isinstance(solution, problem.solution_type):
                raise InputError(f"this result holds no solution to a {problem.kind} problem")
    return solution  # type: ignore[no-any-return]


def _solution_from(problem: Problem[Any], data: bytes, lenient: bool) -> Any:
    if xlsx.recognises(data):
        return _tabled(problem, table.from_workbook(data, ["roster"]), lenient)
    shifts = [shift.name for shift in problem.shifts] if isinstance(problem, RosterProblem) else []
    text = decode(data, names=[*problem.names, *shifts])
    if native.recognises(text):
        return native.result_from(native.loads(text)).solution
    if xml.recognises(text) and isinstance(problem, RosterProblem):
        return roster_xml.parse(text, problem)
    return _tabled(problem, table.parse(text), lenient)


def _tabled(problem: Problem[Any], lines: list[table.Line], lenient: bool) -> Any:
    if isinstance(problem, RosterProblem):
        return roster_table.roster_from(lines, problem)
    if isinstance(problem, BreakProblem):
        return roster_table.timetable_from(lines, problem.names, problem)
    if isinstance(problem, PlanProblem):
        return Schedule(
            roster_table.timetable_from(lines, problem.names, problem.service, lenient).shifts, days=problem.days
        )
    raise InputError(f'the solution of a problem of kind "{problem.kind}" is read from a result in JSON or TOML')


def suffix(path: Source) -> str:
    return Path(path).suffix.lower()
