"""Running CP-SAT within a budget."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs
from ortools.sat.python import cp_model

from cpsched.core.attempt import Budget
from cpsched.core.errors import InputError
from cpsched.core.result import Status

Values = list[int]
"""A solution: the value of each of a model's variables, by its index."""

_STATUS = {
    cp_model.OPTIMAL: Status.OPTIMAL,
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}

LIGHT_PRESOLVE = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}

_WORK_PER_DETERMINISTIC_SECOND = 1.5
_WORK_PER_VARIABLE = 2e-5


@attrs.frozen
class Answer:
    """What one call of CP-SAT found. Objectives are in the model's whole units, before any scaling."""

    status: Status
    values: Values | None = None
    objective: int = 0
    bound: int = 0
    core: tuple[int, ...] = ()


def run(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    workers: int = 1,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    on_solution: Callable[[Values, int], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
) -> Answer:
    """Solve a model until it is proved, the budget is spent, or the attempt stops."""
    attempt = budget.attempt
    if budget.remaining <= 0:
        return Answer(Status.UNKNOWN)
    solver = cp_model.CpSolver()
    _configure(solver, budget, workers, seed, parameters or {})
    scale = model.proto.objective.scaling_factor or 1.0 if model.has_objective() else 1.0
    if on_bound:
        solver.best_bound_callback = lambda bound: _ignore(on_bound(round(bound / scale)))
    listener = _Listener(on_solution, scale) if on_solution else None
    with attempt.braking(solver.stop_search):
        code = solver.solve(model, listener)
    if listener and listener.error:
        raise listener.error
    if code == cp_model.MODEL_INVALID:
        reason = (model.validate() or solver.solution_info()).partition("\n")[0][:200]
        raise InputError(f"CP-SAT refuses the model; weights or counts may be too large ({reason})")
    budget.charge(
        _WORK_PER_DETERMINISTIC_SECOND * solver.deterministic_time
        + _WORK_PER_VARIABLE * (len(model.proto.variables) + 200)
    )
    status = _STATUS[code]
    if status is Status.INFEASIBLE:
        return Answer(status, core=tuple(solver.sufficient_assumptions_for_infeasibility()))
    bound = round(solver.best_objective_bound / scale)
    if status is Status.UNKNOWN:
        return Answer(status, bound=bound)
    return Answer(status, list(solver.response_proto.solution), round(solver.objective_value / scale), bound)


def lexicographic(model: cp_model.CpModel, goals: Sequence[Any], budget: Budget) -> Iterator[Answer]:
    """Minimise goals in turn on a copy, each among the optima of those before, until one is not proved."""
    model, options = model.clone(), budget.attempt.options
    parameters = with_lp(options.workers) | LIGHT_PRESOLVE
    for goal in goals:
        model.minimize(goal)
        yield (answer := run(model, budget, workers=options.workers, seed=options.seed, parameters=parameters))
        if answer.status is not Status.OPTIMAL:
            return
        model.add(goal <= answer.objective)
        set_hint(model, answer.values or [])


def with_lp(workers: int) -> dict[str, Any]:
    """Parameters under which even a few workers have an LP that holds the Boolean constraints."""
    return {"linearization_level": 2} if workers == 1 else {"subsolvers": ["max_lp"]} if workers < 8 else {}


def complete_hint(model: cp_model.CpModel, budget: Budget) -> Answer:
    """Extend a hint on the decision variables to all variables: CP-SAT often loses a partial one."""
    answer = run(model, budget, parameters={"fix_variables_to_their_hinted_value": True})
    if answer.values is not None:
        set_hint(model, answer.values)
    return answer


def span(expression: Any) -> tuple[int, int]:
    """The lowest and highest values that the domains allow a linear expression."""
    if isinstance(expression, int):
        return expression, expression
    flat = cp_model.FlatIntExpr(expression)
    ends = [(c * v.domain.min(), c * v.domain.max()) for v, c in zip(flat.vars, flat.coeffs, strict=True)]
    return flat.offset + sum(map(min, ends)), flat.offset + sum(map(max, ends))


def set_hint(model: cp_model.CpModel, values: Values) -> None:
    model.proto.clear_solution_hint()
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend(values)


def _configure(
    solver: cp_model.CpSolver, budget: Budget, workers: int, seed: int, parameters: Mapping[str, Any]
) -> None:
    settings, attempt = solver.parameters, budget.attempt
    settings.num_workers = workers
    settings.random_seed = seed % 2**31
    settings.absolute_gap_limit = 0  # The default of 1e-4 would call a small decimal objective optimal.
    settings.catch_sigint_signal = False  # Or Ctrl-C would end this call only, and a loop of calls go on.
    if attempt.options.repeatable:
        # Interleaved threads are meant to be deterministic, but race to report equally good solutions.
        settings.num_workers, settings.interleave_search = 1, workers > 1
        settings.max_deterministic_time = budget.remaining / _WORK_PER_DETERMINISTIC_SECOND
    else:
        settings.max_time_in_seconds = budget.remaining
    for name, value in parameters.items():
        if isinstance(value, list):
            getattr(settings, name).extend(value)
        else:
            setattr(settings, name, value)


def _ignore(_: object) -> None:
    return None


class _Listener(cp_model.CpSolverSolutionCallback):
    """Passes solutions on, and keeps an exception from unwinding through CP-SAT's threads."""

    def __init__(self, on_solution: Callable[[Values, int], object], scale: float) -> None:
        super().__init__()
        self._on_solution, self._scale = on_solution, scale
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(list(self.response_proto.solution), round(self.objective_value / self._scale))
        except Exception as error:
            self.error = error
            self.stop_search()
