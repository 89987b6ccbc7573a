"""Models whose hard requirements can be switched off, and the explanations that this gives."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
from ortools.sat.python.cp_model import LinearExpr

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.explanation import Explanation, Requirement, shrink
from cpsched.core.model import Linear, Model
from cpsched.core.problem import Solution
from cpsched.core.result import Status
from cpsched.core.verdict import Verdict


class SwitchedModel(Model[Solution]):
    """States its hard requirements through `hold` and `when`, which cost nothing unless it is `explaining`."""

    def __init__(self, explaining: bool = False) -> None:
        super().__init__()
        self.explaining = explaining
        self.switches: dict[Requirement, Any] = {}
        self.excesses: list[Linear] = []

    def hold(self, amount: Linear, at_most: int, requirement: Requirement) -> None:
        """Keep an amount within a limit."""
        if not self.explaining:
            self.cp.add(amount <= at_most)
        elif (most := cpsat.span(amount)[1] - at_most) > 0:
            self.excesses.append(excess := self.cp.new_int_var(0, most, ""))
            self.cp.add(amount - excess <= at_most)
            self.cp.add(excess == 0).only_enforce_if(self._switch(requirement))

    def when(self, requirement: Requirement) -> list[Any]:
        """The literals under which to enforce a requirement."""
        if not self.explaining:
            return []
        if requirement not in self.switches:
            self.excesses.append(1 - self._switch(requirement))
        return [self._switch(requirement)]

    def _switch(self, requirement: Requirement) -> Any:
        if requirement not in self.switches:
            self.switches[requirement] = self.cp.new_bool_var("")
        return self.switches[requirement]


def explain_by_switches(
    build: Callable[[], SwitchedModel[Solution]], check: Callable[[Solution], Verdict], attempt: Attempt[Solution]
) -> Explanation[Solution]:
    inquiry = _Inquiry(build, check, attempt)
    attempt.supervise(inquiry.run)
    return inquiry.findings


class _Inquiry:
    """`findings` is true at every moment, so the inquiry can be cut short."""

    def __init__(
        self, build: Callable[[], SwitchedModel[Any]], check: Callable[[Any], Verdict], attempt: Attempt[Any]
    ) -> None:
        self.build, self.check, self.budget = build, check, Budget(attempt, attempt.remaining)
        self.findings: Explanation[Any] = Explanation(status=Status.UNKNOWN)
        self.doubts = 0

    def run(self) -> None:
        self.model = model = self.build()
        model.cp.clear_objective()  # type: ignore[no-untyped-call]
        conflict = list(model.switches)
        answer = self._solve(conflict, 1.0)
        if answer.values is not None:
            self.findings = Explanation(status=Status.FEASIBLE, solution=self._solution(answer.values, legal=True))
        elif answer.status is Status.INFEASIBLE:
            self.findings = Explanation(status=Status.INFEASIBLE, conflict=tuple(conflict))
            self._relax()
            keys: list[Callable[[Requirement], object]] = [lambda part: part.rule, lambda part: part]
            for key in keys:
                self._shrink(key)
            self.findings = attrs.evolve(self.findings, minimal=not self.doubts)

    def _solve(self, kept: Sequence[Requirement], share: float, goal: Linear = None) -> cpsat.Answer:
        cp = self.model.cp.clone()
        cp.add_bool_and([cp.get_bool_var_from_proto_index(self.model.switches[part].index) for part in kept])
        if goal is not None:
            cp.minimize(goal)
        workers = self.budget.attempt.options.workers if goal is not None else 1
        budget = self.budget.part(share * self.budget.remaining)
        return cpsat.run(cp, budget, workers=workers, parameters=cpsat.with_lp(workers) | cpsat.LIGHT_PRESOLVE)

    def _solution(self, values: cpsat.Values, legal: bool) -> Any:
        solution = self.model.read(values)
        if self.check(solution).feasible != legal:
            raise DisagreementError(f"the model and the checker disagree on this solution:\n{solution}")
        return solution

    def _relax(self) -> None:
        answer = self._solve([], 0.3, LinearExpr.sum(self.model.excesses))
        if answer.values is not None:
            solution = self._solution(answer.values, legal=False)
            broken, smallest = self.check(solution).broken, answer.status is Status.OPTIMAL
            self.findings = attrs.evolve(self.findings, relaxation=broken, smallest=smallest, solution=solution)

    def _shrink(self, key: Callable[[Requirement], object]) -> None:
        groups: dict[object, list[Requirement]] = {}
        for part in self.findings.conflict:
            groups.setdefault(key(part), []).append(part)
        self.doubts = 0

        def conflicting(chosen: list[list[Requirement]]) -> bool:
            status = self._solve([part for group in chosen for part in group], 0.2).status
            self.doubts += status is Status.UNKNOWN
            return status is Status.INFEASIBLE

        needed = {part for group in shrink(list(groups.values()), conflicting) for part in group}
        self.findings = attrs.evolve(self.findings, conflict=tuple(p for p in self.findings.conflict if p in needed))
