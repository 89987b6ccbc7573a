"""The stages in turn. What the staff cannot work goes back to the choice of shifts, and CP-SAT mends the rest."""

import attrs

from cpsched import api
from cpsched.core import cpsat, parts
from cpsched.core.attempt import Attempt, Budget, StoppedError
from cpsched.core.exact import exact
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Result, Status
from cpsched.planning import stages
from cpsched.planning.check import check, roster_of
from cpsched.planning.drafts import Draft, Mender, draft
from cpsched.planning.models import StaffedShiftModel, Workload, possible_duties, workloads
from cpsched.planning.problem import PlanProblem, Schedule
from cpsched.planning.service import delivered, fewest_people, shortfall
from cpsched.rostering import solve as rostering
from cpsched.rostering.roster import Roster
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.service import solve as service

adopted = delivered
remark = shortfall

_FEEDBACKS = 3
_PATIENCE = 6
"""The neighbourhoods in a row, for each day, that may bring nothing."""


def load(attempt: Attempt[Schedule]) -> None:
    rostering.load(attempt)  # type: ignore[arg-type]
    service.load(attempt)  # type: ignore[arg-type]


def solve(problem: PlanProblem, attempt: Attempt[Schedule]) -> None:
    for note in problem.notes:
        attempt.note(note)
    attempt.reserve = min(1.0, attempt.seconds_left / 20)
    attempt.alone(attempt.remaining, lambda budget: _Planner(problem, budget).run())


class _Planner:
    def __init__(self, problem: PlanProblem, budget: Budget) -> None:
        self.problem, self.budget, self.attempt = problem, budget, budget.attempt
        self.possible = possible_duties(problem)
        self._shifts_proved = False
        self._offered: Draft | None = None
        self._offered_at = self._checking = 0.0
        """When the queue last judged a draft, and the seconds that it took."""

    def run(self) -> None:
        problem, start = self.problem, self.attempt.options.start
        if start is None:
            best, settled = self._from_the_calls()
        else:
            roster = self._roster(start, roster_of(problem, start))[0]
            best, settled = draft(problem, roster, start.shifts, start), False
        self._offer(best)
        if bound := self._stage(stages.shift_problem(problem, fewest_people(problem).tolist()), 0.1).bound:
            self.attempt.raise_bound(exact(bound))
        if not settled:
            self._mend(best)

    def _from_the_calls(self) -> tuple[Draft, bool]:
        """The best draft, and whether the staff work the very best shifts, at no further cost."""
        problem, drafts = self.problem, list[Draft]()
        most: dict[str, Workload] = {}
        least: dict[str, Workload] = {}
        while len(drafts) <= _FEEDBACKS and (shifts := self._shifts(most, least)) is not None:
            roster, cost = self._roster(shifts, None)
            drafts.append(draft(problem, roster, shifts.shifts, ShiftPlan()))
            if len(drafts) == 1 and not cost and self._shifts_proved:
                return drafts[0], True
            planned, worked = (workloads(problem, stages.headcounts(plan)) for plan in (shifts, drafts[-1].timetable))
            if planned == worked or self.budget.remaining < self.budget.effort / 3:
                break
            for name, done in worked.items():
                if done.periods > planned[name].periods:
                    least[name] = done
                elif done.periods < planned[name].periods:
                    most[name] = done
        if not drafts:
            raise StoppedError
        return min(drafts, key=lambda each: each.merit), False

    def _shifts(self, most: dict[str, Workload], least: dict[str, Workload]) -> ShiftPlan | None:
        model, options = StaffedShiftModel(self.problem, self.possible, most, least), self.attempt.options
        parameters = cpsat.with_lp(options.workers) | cpsat.LIGHT_PRESOLVE
        for share in (0.1, 0.5)[: 1 if most or least else 2]:
            part = self.budget.part(max(share * self.budget.remaining, min(1, self.budget.remaining / 3)))
            answer = parts.run(model.cp, part, workers=options.workers, seed=options.seed, parameters=parameters)
            if answer.values is not None:
                self._shifts_proved = answer.status is Status.OPTIMAL
                return model.read(answer.values)
        return None

    def _roster(self, shifts: ShiftPlan, start: Roster | None) -> tuple[Roster, float | None]:
        result = self._stage(stages.roster_problem(self.problem, shifts), 0.15, start)
        if result.status is Status.UNKNOWN:
            result = self._stage(stages.roster_problem(self.problem, shifts), 0.7, start)
        if result.status is Status.INFEASIBLE:
            self.attempt.declare_infeasible(result.notes[-2])  # The last note points to `explain`.
        if result.solution is None:
            raise StoppedError
        return result.solution, result.objective

    def _stage(self, problem: Problem[Solution], share: float, start: object = None) -> Result[Solution]:
        """Solve a problem on a share of what is left."""
        self.attempt.raise_if_stopped()
        effort = max(share * self.budget.remaining, 0.01)
        options = attrs.evolve(self.attempt.options, time_limit=None, start=start, on_progress=None)
        inner: Attempt[Solution] = Attempt(
            attrs.evolve(options, work_limit=effort) if options.repeatable else attrs.evolve(options, time_limit=effort)
        )
        with self.attempt.braking(inner.stop):
            result = api.carry_out(problem, inner)
        self.budget.charge(effort - max(inner.remaining, 0))
        return result

    def _mend(self, best: Draft) -> None:
        attempt, mender, idle = self.attempt, Mender(self.problem, self.possible, self.attempt.options.seed), 0
        while idle < _PATIENCE * len(self.problem.days) and not attempt.proved:
            if (spare := self.budget.remaining - 1.5 * self._checking) < self.budget.effort / 100:
                break
            found = mender.improve(best, self.budget.part(spare))
            best, idle = found, (idle + 1) * (found is best)
            if attempt.elapsed - self._offered_at > 8 * self._checking:
                self._offer(best)
        self._offer(best)

    def _offer(self, best: Draft) -> None:
        """The queue has the last word."""
        if best is not self._offered:
            started, self._offered = self.attempt.elapsed, best
            if (verdict := check(self.problem, best.timetable)).feasible:
                self.attempt.offer(delivered(self.problem, best.timetable), exact(verdict.objective))
            if not self.attempt.options.repeatable:
                self._offered_at, self._checking = self.attempt.elapsed, self.attempt.elapsed - started
