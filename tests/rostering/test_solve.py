import subprocess
import sys

import attrs
import pytest
from hypothesis import given, settings
from ortools.sat.python import cp_model

from cpsched import (
    WORK,
    Balance,
    Cover,
    DisagreementError,
    InputError,
    Leave,
    Logic,
    Request,
    RosterProblem,
    Rule,
    Run,
    Total,
    build_model,
    check,
    read_problem,
    solve,
    works,
)
from cpsched.io import nrp
from cpsched.logic import iff
from cpsched.testing import bare_problems, problems
from tests.support import INSTANCES, NRP, brute_force, data

METHODS = pytest.mark.parametrize("method", ["auto", "cpsat"])
TINY = (
    bare_problems(max_employees=2, max_days=3, max_shifts=2, roles=False)
    | bare_problems(max_employees=1, max_days=8, max_shifts=1, roles=False)
    | bare_problems(max_employees=2, max_days=2, max_shifts=2)
)


@pytest.fixture(scope="module")
def ward():
    return read_problem(INSTANCES / "ward.toml")


@pytest.fixture(scope="module")
def call_centre():
    return read_problem(INSTANCES / "call-centre-month.toml")


@settings(max_examples=2 * settings().max_examples)
@given(problems(TINY))
def test_both_methods_match_brute_force(problem):
    cheapest = brute_force(problem)
    for method in ("auto", "cpsat"):
        result = solve(problem, method=method, workers=2, work_limit=30)
        assert (result.status, result.objective) == ("infeasible" if cheapest is None else "optimal", cheapest)


@METHODS
def test_a_result_holds_the_checkers_figures_and_its_progress(method):
    problem, seen = nrp.parse(NRP), []
    result = solve(problem, method=method, on_progress=seen.append)
    verdict = check(problem, result.solution)
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.objective == result.bound == verdict.objective == sum(result.penalties.values()) > 0
    assert list(result.trace) == seen and seen[-1].objective == result.objective


@METHODS
def test_an_employee_whose_rules_cannot_be_met_is_named(method):
    rules = [Total(at_least=5), Leave(who="Ben", days="0..2")]
    result = solve(RosterProblem(days=7, shifts=["D"], employees=["Ada", "Ben"], rules=rules), method=method)
    assert (result.status, result.solution, result.objective, result.bound) == ("infeasible", None, None, None)
    assert "Ben" in str(result) and "Ada" not in str(result) and "explain" in str(result)


@METHODS
def test_a_work_limit_makes_a_seeded_run_repeatable(ward, method):
    first, second = (solve(ward, work_limit=1, workers=2, seed=3, method=method) for _ in range(2))
    assert (first.solution, first.objective, first.bound) == (second.solution, second.objective, second.bound)


def test_seeds_and_repeats_on_a_problem_that_is_not_proved(call_centre):
    first, again, other = (solve(call_centre, work_limit=2, workers=2, seed=seed).solution for seed in (1, 1, 2))
    assert first == again != other


def test_scaling_every_weight_changes_nothing_but_the_scale():
    problem = read_problem(data("nrp", "Instance8.txt"))

    def scaled(rule):
        weights = {key: 1000 * value for key in ("weight", "over_weight") if (value := getattr(rule, key, None))}
        return attrs.evolve(rule, **weights)

    heavy = attrs.evolve(problem, rules=map(scaled, problem.rules))
    light_result, heavy_result = (solve(each, work_limit=1, workers=2) for each in (problem, heavy))
    assert (heavy_result.solution, heavy_result.objective) == (light_result.solution, 1000 * light_result.objective)


@METHODS
def test_ctrl_c_returns_the_best_so_far(method):
    program = f"""
import signal, cpsched

def interrupt(progress):
    if progress.objective is not None and not sent:
        sent.append(signal.raise_signal(signal.SIGINT))

sent, problem = [], cpsched.read_problem({str(INSTANCES / "call-centre-month.toml")!r})
signal.signal(signal.SIGINT, signal.default_int_handler)
print(cpsched.solve(problem, time_limit=500, workers=2, method={method!r}, on_progress=interrupt).summary())
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert output.startswith("Feasible") and "Stopped by Ctrl-C." in output


def test_a_start_is_never_lost(ward):
    good = solve(ward, work_limit=2, workers=1)
    assert solve(ward, work_limit=0.001, start=good.solution).objective <= good.objective
    assert solve(ward, work_limit=2, start={name: [None] * 14 for name in good.solution}).feasible


def test_rules_without_a_fast_reading_are_kept_and_named(ward):
    twins = Logic(iff(works("Di", 5, "N"), works("Flo", 12)) & works("Flo", 12), name="twins")
    result = solve(
        attrs.evolve(ward.with_rules(twins, Balance("N", at_most=3)), history=None, edges="cyclic"), work_limit=8
    )
    assert result.solution["Di"][5] == "N"
    assert any("twins" in note for note in result.notes)


def test_the_model_can_be_extended_and_solved_by_its_user():
    problem = nrp.parse(NRP)
    model = build_model(problem)
    model.cp.add(model.works("Ben", 0) + model.works("Cy", 0) == 0)
    model.penalize(model.works("Ada", 1), 0.5)
    solver = cp_model.CpSolver()
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    same = problem.with_rules(Leave(who=["Ben", "Cy"], days=0), Leave(who="Ada", days=1, weight=0.5))
    assert solver.objective_value == check(same, model.solution(solver)).objective == solve(same).objective


@METHODS
def test_an_answer_that_the_checker_refuses_is_an_error(method):
    @attrs.frozen
    class Forgetful(Rule):
        def violations(self, sheet):
            return Leave().violations(sheet)

        def express(self, target):
            pass

    problem = RosterProblem(days=2, shifts=["D"], employees=["Ada"], rules=[Request(WORK), Forgetful()])
    with pytest.raises(DisagreementError, match="leave, Ada"):
        solve(problem, method=method)


@pytest.mark.parametrize("option", [{"time_limit": 0}, {"workers": 0}, {"seed": -1}, {"method": "cp-sat"}])
def test_bad_options_are_refused(option):
    problem = RosterProblem(days=2, shifts=["D"], employees=["Ada"], rules=[Cover(at_least=1), Run(at_most=1)])
    with pytest.raises(InputError, match=next(iter(option))):
        solve(problem, **option)
