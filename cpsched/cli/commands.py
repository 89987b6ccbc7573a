"""What each command does. Each returns its exit code."""

import json
from argparse import Namespace
from typing import Any

import attrs

from cpsched import api
from cpsched.breaks import BreakProblem, compare_uplift
from cpsched.cli.progress import showing
from cpsched.core.attempt import Attempt
from cpsched.core.errors import InputError, at
from cpsched.core.options import Options
from cpsched.core.result import Result, Status
from cpsched.io import files, native
from cpsched.io.output import require_usable, require_writable, write_folder
from cpsched.io.schema import json_schema
from cpsched.planning import PlanProblem
from cpsched.planning.service import shortfall
from cpsched.report.calendars import calendars, require_calendars
from cpsched.report.outputs import Outputs, is_folder, require_form


def solve(given: Namespace) -> int:
    options, problem = options_of(given), _problem(given)
    if given.compare_uplift and not (isinstance(problem, BreakProblem) and problem.employees):
        raise InputError('--compare-uplift needs a problem of kind "breaks" that has employees', given.file)
    problem, result = solved(problem, options, given)
    if given.compare_uplift and result.feasible:
        uplift = compare_uplift(problem, time_limit=given.time_limit, workers=given.workers)
        result = attrs.evolve(result, notes=(*result.notes, str(uplift or "No uniform uplift was found to be legal.")))
    try:
        if result.feasible:
            _write(Outputs(problem, result, given.file), given)
    finally:
        print(json.dumps(native.result_data(result)) if given.json else result)
    return 0 if result.feasible else 1


def options_of(given: Namespace) -> Options:
    names = ("time_limit", "work_limit", "workers", "seed", "method")
    return Options(**{name: getattr(given, name) for name in names if name in given})


def solved(problem: Any, options: Options, given: Namespace) -> tuple[Any, Result[Any]]:
    """The problem as re-planning leaves it, and its result."""
    start = None if given.start is None else files.read_start(problem, given.start)
    if given.replan_from is not None or given.change_weight is not None:
        if start is None:
            raise InputError("--replan-from and --change-weight need --start ROSTER")
        with at("--replan-from"):
            problem = api.replan(problem, start, from_day=given.replan_from or 0, change_weight=given.change_weight)
    attempt: Attempt[Any] = Attempt(attrs.evolve(options, start=start), given.started)
    with showing(attempt), at(given.file):
        return problem, api.carry_out(problem, attempt)


def _problem(given: Namespace) -> Any:
    """The problem, once it is clear that every output can be written."""
    for path in given.out:
        require_usable(path, given.file, folder=is_folder(path, given.file))
    problem = files.read_problem(given.file)
    for path in given.out:
        require_form(problem, path, given.file)
    if given.calendars is not None:
        require_writable(given.calendars, folder=True)
        with at(given.file):
            require_calendars(problem)
    return problem


def _write(outputs: Outputs, given: Namespace) -> None:
    for path in given.out:
        outputs.write(path)
    if given.calendars is not None:
        write_folder(given.calendars, calendars(outputs.view, outputs.problem.names))


def check(given: Namespace) -> int:
    problem = _problem(given)
    for path in given.out:
        require_usable(path, given.solution, folder=is_folder(path, given.file))
    outputs = Outputs(problem, files.read_solution(problem, given.solution), given.file)
    with at(given.solution):
        verdict = outputs.verdict
    _write(outputs, given)
    if given.json:
        figures = {name: getattr(verdict, name) for name in ("feasible", "objective", "penalties")}
        print(json.dumps({**figures, "violations": verdict.records()}))
    else:
        print(verdict)
        if isinstance(problem, PlanProblem):
            schedule = outputs.view.solution
            print("", schedule.summary(), shortfall(problem, schedule) or "The target is met throughout.", sep="\n")
    return 0 if verdict.feasible else 1


def explain(given: Namespace) -> int:
    explanation = api.explain(files.read_problem(given.file), time_limit=given.time_limit, workers=given.workers)
    report = attrs.asdict(explanation, filter=attrs.filters.exclude("solution"))
    print(json.dumps(report) if given.json else explanation)
    return 0 if explanation.status is Status.FEASIBLE else 1


def convert(given: Namespace) -> int:
    require_usable(given.out, given.file)
    files.write_problem(files.read_problem(given.file), given.out)
    return 0


def schema(_: Namespace) -> int:
    print(json.dumps(json_schema(), indent=2))
    return 0
