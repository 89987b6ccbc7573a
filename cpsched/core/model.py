"""What the CP-SAT models of all kinds of problem have in common."""

from fractions import Fraction
from typing import Any, Generic

from ortools.sat.python import cp_model

from cpsched.core.cpsat import Values
from cpsched.core.errors import InputError
from cpsched.core.exact import Exact, common_unit, exact
from cpsched.core.problem import Solution

Linear = Any
"""A whole number, or a literal, variable or linear expression of a `CpModel`."""


class Model(Generic[Solution]):
    """A problem in native CP-SAT. Add what you like to `cp`, solve that, and read the answer with `solution`."""

    def __init__(self) -> None:
        self.cp = cp_model.CpModel()
        self.unit = Fraction(1)
        """What one unit of the whole-number objective is worth. CP-SAT reports objectives multiplied by it."""
        self.objective: Linear = 0
        self._penalties: dict[float | Exact, list[Linear]] = {}
        self._built = False

    def penalize(self, amount: Linear, weight: float | Exact = 1) -> None:
        """Add `weight * amount` to the objective."""
        if weight:
            self._penalties.setdefault(weight, []).append(amount)
            if self._built:
                self._finish()

    def solution(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Solution:
        """The solution that a solver has found for `cp`."""
        if not (values := list(solver.response_proto.solution)):
            raise ValueError("the solver has found no solution")
        return self.read(values)

    def read(self, values: Values) -> Solution:
        """The solution that values of all the variables stand for."""
        raise NotImplementedError

    def cost(self, units: int) -> Exact:
        return units * self.unit

    def _finish(self) -> None:
        """Set the objective. Decimal weights become whole numbers exactly: a float would make CP-SAT inexact."""
        self._built = True
        self.unit = common_unit(self._penalties)
        factors = [int(exact(weight) / self.unit) for weight in self._penalties]
        if max(factors, default=0) > 10**13:
            raise InputError("the largest weight is more than 10^13 times the weights' common unit")
        sums = [cp_model.LinearExpr.sum(amounts) for amounts in self._penalties.values()]
        self.objective = cp_model.LinearExpr.weighted_sum(sums, factors)
        self.cp.minimize(self.objective)
        self.cp.proto.objective.scaling_factor = float(self.unit)
