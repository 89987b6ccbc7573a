"""Why no plan for the day exists."""

import functools

from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.core.switches import explain_by_switches
from cpsched.periods.check import check
from cpsched.periods.model import PeriodModel
from cpsched.periods.plan import DayPlan
from cpsched.periods.problem import PeriodProblem


def explain(problem: PeriodProblem, attempt: Attempt[DayPlan]) -> Explanation[DayPlan]:
    build = functools.partial(PeriodModel, problem, explaining=True)
    return explain_by_switches(build, functools.partial(check, problem), attempt)
