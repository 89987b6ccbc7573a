"""Reading any file by its content, and writing it in the form that its name asks for."""

import os
from pathlib import Path
from typing import Any

from cpsched.core.errors import InputError, at
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Result
from cpsched.io import inrc2, native, nrp, ros_reader, ros_writer, roster_csv, roster_xml, xml
from cpsched.io.output import write_folder, write_text
from cpsched.io.text import Source, read_text
from cpsched.rostering.problem import RosterProblem

NATIVE = (".json", ".toml")
_XML = (".xml", ".ros", ".roster")


def read_problem(path: Source) -> Any:
    """A problem from cpsched's TOML or JSON, the benchmark's text format, a `.ros` file or an INRC-II instance."""
    if instance := inrc2.instance_at(path):
        return inrc2.read(instance)
    with at(path):
        text = read_text(path)
        if xml.recognises(text):
            return ros_reader.parse(text)
        if native.recognises(text):
            return native.problem_from(native.loads(text))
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
        elif suffix(path) in _XML and isinstance(problem, RosterProblem):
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
    """A solution from a stored result; a roster also from CSV, RosterViewer's XML or a folder of INRC-II weeks."""
    solution: Any
    if isinstance(problem, RosterProblem) and Path(path).is_dir():
        solution = inrc2.read_solution(path, problem)
        return solution  # type: ignore[no-any-return]
    with at(path):
        text = read_text(path)
        if isinstance(problem, RosterProblem) and not native.recognises(text):
            solution = (roster_xml if xml.recognises(text) else roster_csv).parse(text, problem)
        else:
            solution = native.result_from(native.loads(text)).solution
        if not isinstance(solution, problem.solution_type):
            raise InputError(f"this result holds no solution to a {problem.kind} problem")
    return solution  # type: ignore[return-value]


def write_solution(problem: Problem[Solution], solution: Solution, path: Source, *, source: Source = "") -> None:
    """Write a roster as CSV, as RosterViewer's XML (`.xml`, `.roster`), or as INRC-II weeks into a folder.

    `source` is where the problem was read from, which the last two forms record.
    """
    require_form(problem, path)
    if not isinstance(problem, RosterProblem) or suffix(path) in NATIVE:
        raise InputError("TOML and JSON hold whole results: use write_result", os.fspath(path))
    roster = problem.frame.roster(problem.frame.codes(solution))  # type: ignore[arg-type]
    if is_folder(path, source):
        scenario = inrc2.instance_at(source).scenario  # type: ignore[union-attr]
        with at(path):
            weeks = inrc2.solution_files(scenario, problem, roster)
        write_folder(path, weeks)
    elif suffix(path) in _XML:
        write_text(path, roster_xml.dumps(problem, roster, Path(source).name))
    else:
        write_text(path, roster_csv.dumps(problem, roster))


def require_form(problem: Problem[Any], path: Source) -> None:
    """Refuse the name of an output that cannot hold this kind of solution."""
    if not isinstance(problem, RosterProblem) and suffix(path) not in NATIVE:
        raise InputError(
            f'the result of a "{problem.kind}" problem needs a name ending in .json or .toml', os.fspath(path)
        )


def is_folder(path: Source, source: Source) -> bool:
    """Whether a solution goes to a folder of weeks, as an INRC-II one does unless a file's ending is given."""
    return inrc2.instance_at(source) is not None and (
        Path(path).is_dir() or suffix(path) not in (".csv", *NATIVE, *_XML)
    )


def suffix(path: Source) -> str:
    return Path(path).suffix.lower()
