import itertools

import pytest
from hypothesis import event, example, given, settings
from hypothesis import strategies as st

from cpsched import InputError, check, explain, read_problem, solve
from cpsched.seniority import Award, OpenShift, SeniorityEmployee, SeniorityProblem
from cpsched.testing import awards, model_cost, seniority_problems
from tests.support import INSTANCES

WEEK = [OpenShift(day, day) for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
BROKEN_CHAIN = SeniorityProblem(
    shifts=WEEK,
    employees=[
        SeniorityEmployee("Ada", at_most=3, days=["Mon"]),
        SeniorityEmployee("Ben", at_most=1),
        SeniorityEmployee("Cy", at_most=3),
    ],
)


def goals(problem, award):
    def undesirability(person, shift):
        return [*person.wishes, shift].index(shift) + 1

    totals = [sum(undesirability(person, shift) for shift in award.shifts[person.name]) for person in problem.employees]
    return [check(problem, award).objective, *totals]


@settings(max_examples=3 * settings().max_examples)
@given(st.data())
def test_the_model_agrees_with_the_checker(data):
    problem = data.draw(seniority_problems())
    verdict = check(problem, award := data.draw(awards(problem)))
    event("legal" if verdict.feasible else "illegal")
    assert model_cost(problem, award) == (verdict.objective if verdict.feasible else None)


@example(BROKEN_CHAIN)
@given(seniority_problems(max_shifts=5))
def test_both_methods_match_brute_force_on_every_level(problem):
    names = [person.name for person in problem.employees]
    every = (
        Award(
            {
                name: [s.name for s, holder in zip(problem.shifts, holders, strict=True) if holder == name]
                for name in names
            }
        )
        for holders in itertools.product([None, *names], repeat=len(problem.shifts))
    )
    best = min((goals(problem, award) for award in every if check(problem, award).feasible), default=None)
    for method in problem.methods:
        result = solve(problem, method=method, workers=1)
        found = result.solution and goals(problem, result.solution)
        assert (result.status, found) == ("optimal" if best else "infeasible", best)


@settings(max_examples=30)
@given(seniority_problems(max_employees=8, max_shifts=18))
def test_both_methods_agree_on_larger_problems(problem):
    first, second = (solve(problem, method=method, workers=1).solution for method in problem.methods)
    assert (first and goals(problem, first)) == (second and goals(problem, second))


def test_a_maximum_of_one_does_not_break_the_chain():
    assert solve(BROKEN_CHAIN).objective == 2
    assert "while Ada, who is senior" in str(
        check(BROKEN_CHAIN, Award({"Ada": ["Mon"], "Ben": ["Tue"], "Cy": ["Wed", "Thu"]}))
    )


def test_each_employee_sees_their_shifts_and_ranks():
    people = [
        SeniorityEmployee("Ada", at_most=2, wishes=["Fri", ["Mon", "Tue"]], days=["Mon", "Fri"]),
        SeniorityEmployee("Ben", at_most=2, wishes=["Fri", "Wed"], days="0..2"),
    ]
    text = str(solve(SeniorityProblem(shifts=WEEK, employees=people)))
    assert all(
        part in text for part in ("Mon (wish 2), Fri (wish 1)", "Tue (no wish), Wed (wish 2)", "Unassigned: Thu")
    )


def test_a_proof_that_is_cut_short_says_how_far_it_reached():
    result = solve(read_problem(INSTANCES / "thompson-100.toml"), work_limit=0.2, workers=1)
    assert result.status == "feasible" and 1 <= result.solution.levels_proved < 101
    assert f"the {result.solution.levels_proved - 1} most senior of 100" in result.notes[0]


def test_too_few_shifts_for_some_are_explained():
    people = [SeniorityEmployee("Ada", days="Mon"), SeniorityEmployee("Ben"), SeniorityEmployee("Cy", days="Mon")]
    assert [str(part) for part in explain(SeniorityProblem(shifts=WEEK, employees=people)).conflict] == [
        "at least one shift, Ada: can work only Mon",
        "at least one shift, Cy: can work only Mon",
    ]


def test_an_unknown_wish_is_refused():
    with pytest.raises(InputError, match=r'employee "Ada": unknown shift "Fir"\. Did you mean "Fri"'):
        SeniorityProblem(shifts=WEEK, employees=SeniorityEmployee("Ada", wishes="Fir"))
