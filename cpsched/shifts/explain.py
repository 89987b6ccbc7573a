"""Why no plan of shifts exists."""

from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.core.switches import explain_by_switches
from cpsched.shifts.check import check
from cpsched.shifts.model import ShiftModel
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import ShiftProblem


def explain(problem: ShiftProblem, attempt: Attempt[ShiftPlan]) -> Explanation[ShiftPlan]:
    return explain_by_switches(lambda: ShiftModel(problem, explaining=True), lambda plan: check(problem, plan), attempt)
