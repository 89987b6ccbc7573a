"""Testing a rule's checker against its CP-SAT encoding.

Mistakes live on the border between legal and illegal, where random rosters seldom land. So each random roster is
also walked to that border twice: by the checker, and by the model.
"""

import itertools
import random
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import attrs
import hypothesis
import numpy as np
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample, Unsatisfiable
from ortools.sat.python import cp_model

from cpsched.api import build_model
from cpsched.core.errors import InputError
from cpsched.core.exact import plain
from cpsched.core.model import Model
from cpsched.core.problem import Problem
from cpsched.rostering.check import check_codes
from cpsched.rostering.frame import Codes
from cpsched.rostering.model import RosterModel
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules import Rule
from cpsched.testing.strategies import bare_problems, rosters

Rules = Rule | st.SearchStrategy[Rule]
Problems = RosterProblem | st.SearchStrategy[RosterProblem]

_MOST_PROBES = 100
"""How many changes of one cell the checker may try on its way to the border."""


def verify_rule(
    rule: Rules | Callable[[RosterProblem], Rules],
    problem: Problems | None = None,
    *,
    examples: int = 100,
    seed: int = 0,
) -> None:
    """Raise `AssertionError`, showing a small roster, unless the rule's checker and encoding agree on every roster.

    `rule` is a rule, a strategy for rules, or a function from a problem to either. `problem` gives the people,
    shifts and days, by default from `bare_problems()`; its own rules are set aside. The test also fails if every
    roster kept the rule, or none did, since it then shows nothing.
    """
    __tracebackhide__ = True
    trial = _Trial()
    cases = trial.cases(rule, bare_problems() if problem is None else problem)
    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    try:
        case = hypothesis.find(cases, trial.fails, settings=settings, random=random.Random(seed))
    except (NoSuchExample, Unsatisfiable):
        case = None
    if case:
        raise AssertionError(trial.report(case))
    if not trial.seen:
        raise AssertionError(f"the rule fits none of the problems; pass one of your own as `problem`. {trial.refusal}")
    if len(trial.seen) == 1:
        words = "legal rosters, which keep" if True in trial.seen else "illegal rosters, which break"
        raise AssertionError(f"the test saw only {words} the rule ({trial.seen.total()} of them), and so shows nothing")


def model_cost(problem: Problem[Any], solution: Any) -> float | None:
    """What the CP-SAT model charges with a solution fixed, or None if it refuses the solution."""
    if isinstance(problem, RosterProblem):
        return _pinned_cost(RosterModel(problem), problem.frame.codes(solution))
    if not hasattr(model := build_model(problem), "fix"):
        raise InputError(f'the model of a "{problem.kind}" problem counts people, and cannot be fixed to a solution')
    model.fix(solution)
    return _least_cost(model, _solver())


def _solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    return solver


def _pinned_cost(model: RosterModel, codes: Codes) -> float | None:
    if not np.take_along_axis(model.cells.choices, codes[..., None], axis=2).all():
        return None
    model.cells.hint(codes)
    solver = _solver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    return _least_cost(model, solver)


def _least_cost(model: Model[Any], solver: cp_model.CpSolver) -> float | None:
    if (status := solver.solve(model.cp)) == cp_model.INFEASIBLE:
        return None
    assert status == cp_model.OPTIMAL, f"CP-SAT refuses the model: {model.cp.validate()}"
    return plain(model.cost(round(solver.objective_value / model.unit)))


class _Case(NamedTuple):
    problem: RosterProblem
    codes: Codes


class _Trial:
    def __init__(self) -> None:
        self.seen: Counter[bool] = Counter()
        """How many rosters kept the rule, and how many did not."""
        self.refusal = ""

    def cases(self, rule: Rules | Callable[[RosterProblem], Rules], problem: Problems) -> st.SearchStrategy[_Case]:
        @st.composite
        def case(draw: st.DrawFn) -> _Case:
            bare = problem if isinstance(problem, RosterProblem) else draw(problem)
            made = rule if isinstance(rule, Rule | st.SearchStrategy) else rule(bare)
            drawn = made if isinstance(made, Rule) else draw(made)
            try:
                whole = attrs.evolve(bare, rules=[drawn])
            except InputError as error:
                self.refusal = str(error)
                hypothesis.reject()
            return _Case(whole, whole.frame.codes(draw(rosters(whole))))

        return case()

    def fails(self, case: _Case) -> bool:
        return self._counterexample(case) is not None

    def _counterexample(self, case: _Case) -> Codes | None:
        model = RosterModel(case.problem)
        candidates = itertools.chain([case.codes], _across_the_border(case), _nearest_accepted(case))
        return next((codes for codes in candidates if self._disagreement(case.problem, model, codes)), None)

    def _disagreement(self, problem: RosterProblem, model: RosterModel, codes: Codes) -> str | None:
        verdict, cost = check_codes(problem, codes), _pinned_cost(model, codes)
        self.seen[not verdict.violations] += 1
        if verdict.feasible and cost is None:
            return "The encoding is too tight: the checker allows this roster, but the model refuses it."
        if not verdict.feasible and cost is not None:
            return "The encoding is too loose: the checker refuses this roster, but the model allows it."
        if verdict.feasible and cost != verdict.objective:
            return f"The cost is wrong: the checker charges {verdict.objective}, but the model charges {cost}."
        return None

    def report(self, case: _Case) -> str:
        problem, codes, model = case.problem, self._counterexample(case), RosterModel(case.problem)
        assert codes is not None
        for cell in zip(*np.nonzero(codes), strict=True):
            (plainer := codes.copy())[cell] = 0
            codes = plainer if self._disagreement(problem, model, plainer) else codes
        setting = [f"Rule: {problem.rules[0]!r}", f"Edges: {problem.edges}"]
        setting += [f"History: {dict(problem.history)}"] if problem.history else []
        found = [f"Checker: {violation}" for violation in check_codes(problem, codes).violations]
        lines = [self._disagreement(problem, model, codes), "", problem.frame.roster(codes), "", *setting, *found]
        return "\n".join(map(str, lines))


def _across_the_border(case: _Case) -> Iterator[Codes]:
    """Two rosters, one cell apart, of which the checker finds only one without fault; or as near as it gets."""
    problem, codes = case
    frame = problem.frame

    def fault(roster: Codes) -> float:
        return sum(violation.amount for violation in check_codes(problem, roster).violations)

    changes = [
        (position, day, code)
        for position, name in enumerate(frame.names)
        for day, code in itertools.product(frame.horizon, frame.members(frame.able[name]))
    ]
    random.Random(codes.tobytes()).shuffle(changes)
    level = fault(codes)
    for position, day, code in changes[:_MOST_PROBES]:
        (changed := codes.copy())[position, day] = code
        if bool(new_level := fault(changed)) != bool(level):
            yield changed
            break
        if new_level <= level:
            codes, level = changed, new_level
    yield codes


def _nearest_accepted(case: _Case) -> Iterator[Codes]:
    """The roster nearest to the case's among those that the model likes best."""
    model, cells = RosterModel(case.problem), np.ndenumerate(case.codes)
    changes = [1 - model.cells.options(*cell)[int(code)] for cell, code in cells]
    model.penalize(sum(changes), 0.001)
    solver = _solver()
    solver.parameters.max_deterministic_time = 0.02
    if solver.solve(model.cp) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        yield model.cells.codes(list(solver.response_proto.solution))
