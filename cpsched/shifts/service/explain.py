"""Why no shifts meet the service level, as far as the strict bounds show it."""

import functools

from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.core.options import Options
from cpsched.core.result import Status
from cpsched.core.switches import explain_by_switches
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.service import solve
from cpsched.shifts.service.check import check
from cpsched.shifts.service.model import ServiceModel
from cpsched.shifts.service.problem import ServiceProblem


def explain(problem: ServiceProblem, attempt: Attempt[ShiftPlan]) -> Explanation[ShiftPlan]:
    solve.load(attempt)
    trial: Attempt[ShiftPlan] = Attempt(Options(time_limit=attempt.remaining / 2, workers=attempt.options.workers))
    trial.supervise(functools.partial(solve.solve, problem, trial))
    if not trial.infeasible:
        return Explanation(status=Status.FEASIBLE if trial.best else Status.UNKNOWN, solution=trial.best)
    build = functools.partial(ServiceModel, problem, explaining=True)
    return explain_by_switches(build, functools.partial(check, problem), attempt)
