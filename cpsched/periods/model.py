"""The CP-SAT model of a period problem."""

from typing import Any

from ortools.sat.python.cp_model import LinearExpr

from cpsched.core.cpsat import Values
from cpsched.core.exact import Exact, exact
from cpsched.core.explanation import Requirement
from cpsched.core.model import Linear
from cpsched.core.switches import SwitchedModel
from cpsched.core.verdict import count
from cpsched.logic import Encoder
from cpsched.periods.check import completed
from cpsched.periods.plan import OFF_DUTY, ON_BREAK, WORKING, DayPlan
from cpsched.periods.problem import STAFF, PeriodEmployee, PeriodProblem

Terms = list[tuple[Linear, Exact]]


class PeriodModel(SwitchedModel[DayPlan]):
    """`logic` encodes further propositions. `costs` and `distances` hold the terms of the objective's two parts."""

    def __init__(self, problem: PeriodProblem, explaining: bool = False) -> None:
        super().__init__(explaining)
        self.problem, self.logic = problem, Encoder(self.cp, lambda subject: self._states[problem.locate(subject)])
        self.costs: Terms = []
        self.distances: Terms = []
        self._states: dict[tuple[str, int, str], Any] = {}
        for employee in problem.employees:
            self._add(employee)
        for kind in problem.types:
            self._cover(kind)
        for rule, who, proposition in problem.statements:
            if rule.weight is None:
                self.logic.require(
                    proposition, when=self.when(Requirement(rule=rule.label, message=rule.describe(), who=who))
                )
            elif rule.weight:
                self.logic.require(proposition, when=[kept := self.cp.new_bool_var("")])
                self.penalize(1 - kept, rule.weight)
        for terms, weight in ((self.costs, problem.cost_weight), (self.distances, problem.distance_weight)):
            for amount, price in terms:
                self.penalize(amount, price * exact(weight))
        self._finish()

    def _add(self, employee: PeriodEmployee) -> None:
        name, profile = employee.name, self.problem.profiles[employee.name]
        for period, available in enumerate(profile.available):
            working = on_duty = self.cp.new_bool_var("")
            resting: Any = False
            if (name, period) in self.problem.break_periods:
                on_duty, resting = self.cp.new_bool_var(""), self.cp.new_bool_var("")
                self.cp.add_exactly_one(working, resting, ~on_duty)
            for state, literal in (("working", working), ("on break", resting), ("on duty", on_duty)):
                self._states[name, period, state] = literal
            if not available:
                when = self.problem.periods.when(period)
                self.hold(on_duty, 0, Requirement(rule="availability", message="cannot work", who=name, when=when))
            self.costs.append((working, exact(profile.cost[period])))
            if profile.ideal:
                self.distances.append((1 - working if profile.ideal[period] else working, exact(employee.seniority)))

    def _cover(self, kind: str) -> None:
        problem = self.problem
        for period, (need, price) in enumerate(zip(problem.needs[kind], problem.extra_costs[kind], strict=True)):
            have = LinearExpr.sum(
                [self._states[w.name, period, "working"] for w in problem.employees if w.type == kind]
            )
            if need and price is None:
                words, who = f"at least {count(need, 'person')} at work", None if kind == STAFF else kind
                self.hold(
                    -have, -need, Requirement(rule="demand", message=words, who=who, when=problem.periods.when(period))
                )
            elif need and price:
                self.costs.append((extra := self.cp.new_int_var(0, need, ""), exact(price)))
                self.cp.add(have + extra >= need)

    def read(self, values: Values) -> DayPlan:
        def cell(name: str, period: int) -> str:
            working, on_duty = (values[self._states[name, period, state].index] for state in ("working", "on duty"))
            return WORKING if working else ON_BREAK if on_duty else OFF_DUTY

        periods = range(len(self.problem.periods))
        rows = {name: "".join(cell(name, period) for period in periods) for name in self.problem.profiles}
        return completed(self.problem, DayPlan(rows))

    def fix(self, solution: DayPlan) -> None:
        """Allow nothing but a plan."""
        for name, row in solution.rows.items():
            for period, cell in enumerate(row):
                self.cp.add(self._states[name, period, "working"] == int(cell == WORKING))
                self.cp.add(self._states[name, period, "on duty"] == int(cell != OFF_DUTY))


def build_model(problem: PeriodProblem, method: str = "auto") -> PeriodModel:
    return PeriodModel(problem)
