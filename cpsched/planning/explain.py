"""Why a plan has no schedule. A shortage is only a cost, so the conflict lies among the rules of the staff."""

import attrs

from cpsched.core.attempt import Attempt
from cpsched.core.explanation import Explanation
from cpsched.planning.problem import PlanProblem
from cpsched.planning.stages import roster_problem
from cpsched.rostering import explain as rostering
from cpsched.rostering.roster import Roster
from cpsched.shifts.plan import ShiftPlan


def explain(problem: PlanProblem, attempt: Attempt[Roster]) -> Explanation[Roster]:
    return attrs.evolve(rostering.explain(roster_problem(problem, ShiftPlan()), attempt), solution=None)
