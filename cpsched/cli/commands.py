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
from cpsched.io.output import require_usable
from cpsched.io.schema import json_schema
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.replan import replan


def solve(given: Namespace) -> int:
    options = Options(
        time_limit=given.time_limit,
        work_limit=given.work_limit,
        workers=given.workers,
        seed=given.seed,
        method=given.method,
    )
    if given.out is not None:
        require_usable(given.out, given.file, folder=files.is_folder(given.out, given.file))
    problem = files.read_problem(given.file)
    if given.out is not None:
        files.require_form(problem, given.out)
    if given.compare_uplift and not (isinstance(problem, BreakProblem) and problem.employees):
        raise InputError('--compare-uplift needs a problem of kind "breaks" that has employees', given.file)
    start = None if given.start is None else files.read_solution(problem, given.start)
    problem = _replanned(problem, start, given)
    attempt: Attempt[Any] = Attempt(attrs.evolve(options, start=start), given.started)
    with showing(attempt), at(given.file):
        result = api.carry_out(problem, attempt)
    if given.compare_uplift and result.feasible:
        uplift = compare_uplift(problem, time_limit=given.time_limit, workers=given.workers)
        result = attrs.evolve(result, notes=(*result.notes, str(uplift or "No uniform uplift was found to be legal.")))
    try:
        if given.out is not None and result.feasible:
            _write(problem, result, given)
    finally:
        print(json.dumps(native.result_data(result)) if given.json else result)
    return 0 if result.feasible else 1


def _replanned(problem: Any, start: Any, given: Namespace) -> Any:
    if given.replan_from is None and given.change_weight is None:
        return problem
    if start is None or not isinstance(problem, RosterProblem):
        raise InputError("--replan-from and --change-weight need a roster problem and --start ROSTER")
    weight = 1 if given.change_weight is None else given.change_weight
    return replan(problem, start, from_day=given.replan_from or 0, change_weight=weight)


def _write(problem: Any, result: Result[Any], given: Namespace) -> None:
    if files.suffix(given.out) in files.NATIVE:
        files.write_result(result, given.out)
    else:
        files.write_solution(problem, result.solution, given.out, source=given.file)


def check(given: Namespace) -> int:
    problem = files.read_problem(given.file)
    solution = files.read_solution(problem, given.solution)
    with at(given.solution):
        verdict = api.check(problem, solution)
    report = {
        "feasible": verdict.feasible,
        "objective": verdict.objective,
        "penalties": verdict.penalties,
        "violations": [attrs.asdict(violation) for violation in verdict.violations],
    }
    print(json.dumps(report) if given.json else verdict)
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
