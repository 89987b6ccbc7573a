"""Why not everyone can have a shift."""

import functools

from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.core.switches import explain_by_switches
from cpsched.seniority.award import Award
from cpsched.seniority.check import check
from cpsched.seniority.model import SeniorityModel
from cpsched.seniority.problem import SeniorityProblem


def explain(problem: SeniorityProblem, attempt: Attempt[Award]) -> Explanation[Award]:
    build = functools.partial(SeniorityModel, problem, explaining=True)
    return explain_by_switches(build, functools.partial(check, problem), attempt)
