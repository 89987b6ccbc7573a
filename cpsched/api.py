"""What can be done with a problem of any kind."""

import importlib.util
from collections.abc import Callable
from typing import Any, TypeVar

import attrs

from cpsched.core.attempt import LAST, Attempt
from cpsched.core.days import Day
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.exact import exact
from cpsched.core.explanation import Explanation
from cpsched.core.options import Options
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Progress, Result
from cpsched.core.verdict import Verdict

Kind = TypeVar("Kind", bound=Problem[Any])

_LACKING = {"model": "is solved in stages, and each stage has a model of its own", "replan": "cannot be re-planned"}


def solve(
    problem: Problem[Solution],
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    method: str = "auto",
    start: Any = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result[Solution]:
    """The best solution found within the limit, confirmed by the checker.

    `time_limit` is in seconds, 60 by default, and covers building the models. `work_limit` is in units of about a
    second; with it, a run is repeatable for a given `seed` and number of `workers`. `start` is a solution to begin
    from, legal or not. `on_progress` is called from the solver's threads. Ctrl-C returns the best so far.
    """
    options = Options(
        time_limit=time_limit,
        work_limit=work_limit,
        workers=workers,
        seed=seed,
        method=method,
        start=start,
        on_progress=on_progress,
    )
    return carry_out(problem, Attempt(options))


def carry_out(problem: Problem[Solution], attempt: Attempt[Solution]) -> Result[Solution]:
    """`solve`, on a clock that may already be running."""
    options = attempt.options
    with attempt.loading():
        solver = _part(problem, "solve")
        _require_method(problem, options.method)
        if hasattr(solver, "load"):
            solver.load(attempt)
    attempt.further_goals = problem.lexicographic
    if options.start is not None:
        with at("start"):
            if (verdict := check(problem, options.start)).feasible:
                attempt.offer(solver.adopted(problem, options.start), exact(verdict.objective), LAST)
    attempt.supervise(lambda: solver.solve(problem, attempt))
    if attempt.best is None:
        doubt = "To see which" if attempt.infeasible else "Nothing was found in time: allow more. To see whether any"
        attempt.note(f"{doubt} rules conflict, use explain(problem) or `cpsched explain FILE`.")
    elif hasattr(solver, "remark") and (remark := solver.remark(problem, attempt.best)):
        attempt.note(remark)
    return attempt.conclude(lambda solution: check(problem, solution))


def compile_kernels(problem: Problem[Any]) -> None:
    """Fill the cache now with what solving a problem will need."""
    if hasattr(solver := _part(problem, "solve"), "load"):
        solver.load(Attempt(Options()))


def check(problem: Problem[Solution], solution: Any) -> Verdict:
    """Every violation of a solution, with its rule, who, when and cost. No solver is involved."""
    return _part(problem, "check").check(problem, solution)  # type: ignore[no-any-return]


def explain(
    problem: Problem[Solution], *, time_limit: float | None = None, workers: int | None = None
) -> Explanation[Solution]:
    """A minimal conflict among the hard rules, and the smallest relaxation that makes a solution possible."""
    attempt: Attempt[Solution] = Attempt(Options(time_limit=time_limit, workers=workers))
    explanation: Explanation[Solution] = _part(problem, "explain").explain(problem, attempt)
    return attrs.evolve(explanation, seconds=round(attempt.elapsed, 3))


def build_model(problem: Problem[Solution], *, method: str = "auto") -> Any:
    """The complete CP-SAT model: add to its `cp`, solve that, and read the answer with `solution(solver)`."""
    builder = _part(problem, "model")
    _require_method(problem, method)
    return builder.build_model(problem, method)


def replan(problem: Kind, solution: Any, *, from_day: Day = 0, change_weight: float | None = None) -> Kind:
    """A roster problem or a plan with a solution frozen before `from_day`, and each later change of shift charged.

    What is past cannot be mended, so a hard violation that lies wholly in the frozen days is overlooked.
    """
    solution = solution.solution if isinstance(solution, Result) else solution
    return _part(problem, "replan").replan(problem, solution, from_day, change_weight)  # type: ignore[no-any-return]


def _require_method(problem: Problem[Any], method: str) -> None:
    if method not in problem.methods:
        raise unknown("method", method, problem.methods)


def _part(problem: Problem[Any], module: str) -> Any:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a problem, not a {type(problem).__name__}; read_problem(path) reads a file")
    if importlib.util.find_spec(name := f"{problem.package}.{module}") is None:
        raise InputError(f'a problem of kind "{problem.kind}" {_LACKING[module]}')
    return importlib.import_module(name)
