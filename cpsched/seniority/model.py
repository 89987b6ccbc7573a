"""The CP-SAT model of a seniority problem. Its objective is the first goal; `goals` holds them all."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpsched.core.cpsat import Values
from cpsched.core.errors import shorten
from cpsched.core.explanation import Requirement
from cpsched.core.switches import SwitchedModel
from cpsched.seniority.award import Award
from cpsched.seniority.check import completed
from cpsched.seniority.problem import SeniorityProblem


class SeniorityModel(SwitchedModel[Award]):
    """`gets[employee][shift]` is a literal."""

    def __init__(self, problem: SeniorityProblem, explaining: bool = False) -> None:
        super().__init__(explaining)
        self.problem = problem
        self.gets = {name: {shift: self.cp.new_bool_var("") for shift in own} for name, own in problem.options.items()}
        self._totals = {name: LinearExpr.sum(list(own.values())) for name, own in self.gets.items()}
        self._keep_apart()
        self._respect_seniority()
        self.penalize(len(problem.shifts) - LinearExpr.sum(list(self._totals.values())))
        self._finish()

    @property
    def goals(self) -> list[LinearExpr]:
        return [self.objective, *map(self.undesirability, self.gets)]

    def undesirability(self, name: str) -> LinearExpr:
        own = self.gets[name]
        return LinearExpr.weighted_sum(list(own.values()), [self.problem.options[name][shift] for shift in own])

    def _keep_apart(self) -> None:
        """One person a shift, and one shift a day."""
        rivals: dict[object, list[IntVar]] = {}
        for name, own in self.gets.items():
            for shift, literal in own.items():
                rivals.setdefault(shift, []).append(literal)
                rivals.setdefault((name, self.problem.day_of[shift]), []).append(literal)
        for literals in rivals.values():
            self.cp.add_at_most_one(literals)

    def _respect_seniority(self) -> None:
        """`served` says that everyone so far has their maximum. Thompson's (1.29)-(1.30) ask it of the last alone."""
        served = self.cp.new_constant(1)
        for employee in self.problem.employees:
            total, options = self._totals[employee.name], self.problem.options[employee.name]
            words = f"can work only {shorten(', '.join(options), 100)}" if options else "can work none of the shifts"
            self.hold(-total, -1, Requirement(rule="at least one shift", message=words, who=employee.name))
            self.cp.add(total <= employee.at_most)
            self.cp.add(total <= 1).only_enforce_if(~served)
            before, served = served, self.cp.new_bool_var("")
            self.cp.add_implication(served, before)
            self.cp.add(total == employee.at_most).only_enforce_if(served)

    def read(self, values: Values) -> Award:
        shifts = {name: [shift for shift, gets in own.items() if values[gets.index]] for name, own in self.gets.items()}
        return completed(self.problem, Award(shifts))

    def fix(self, solution: Award) -> None:
        """Allow nothing but an award."""
        for name, own in self.gets.items():
            self.cp.add(own.keys() >= set(shifts := solution.shifts.get(name, ())))
            for shift, literal in own.items():
                self.cp.add(literal == shifts.count(shift))


def build_model(problem: SeniorityProblem, method: str = "auto") -> SeniorityModel:
    return SeniorityModel(problem)
