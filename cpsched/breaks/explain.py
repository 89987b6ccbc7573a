"""Why no timetable exists."""

import functools

from cpsched.breaks.check import check
from cpsched.breaks.headcounts import HeadcountModel
from cpsched.breaks.problem import BreakProblem
from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.core.switches import explain_by_switches
from cpsched.shifts.plan import ShiftPlan


def explain(problem: BreakProblem, attempt: Attempt[ShiftPlan]) -> Explanation[ShiftPlan]:
    build = functools.partial(HeadcountModel, problem, explaining=True)
    return explain_by_switches(build, functools.partial(check, problem), attempt)
