import itertools
import re

import attrs
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from cpsched import InputError, check, explain, read_problem, solve
from cpsched.logic import at_most, iff
from cpsched.periods import (
    BreakWindow,
    DayPlan,
    DayRule,
    Holds,
    Length,
    PeriodEmployee,
    PeriodProblem,
    Unbroken,
    trade_off,
    working,
)
from cpsched.shifts import Periods
from cpsched.testing import day_plans, model_cost, period_problems
from tests.support import INSTANCES

HOURS = Periods("09:00", "15:00", minutes=60)
TINY = period_problems(max_employees=2, max_periods=3)


def every_plan(problem):
    cells = [
        [".#b" if (name, p) in problem.break_periods else ".#" for p in range(len(problem.periods))]
        for name in problem.profiles
    ]
    for rows in itertools.product(*(map("".join, itertools.product(*own)) for own in cells)):
        yield DayPlan(dict(zip(problem.profiles, rows, strict=True)))


def legal_rows(*rules, **worker):
    problem = PeriodProblem(periods=HOURS, employees=PeriodEmployee("Ada", **worker), demand=0, rules=rules)
    return {plan.rows["Ada"] for plan in every_plan(problem) if check(problem, plan).feasible}


def test_the_rules_allow_just_the_rows_that_they_describe():
    every = legal_rows()
    assert legal_rows(Unbroken()) == {row for row in every if re.fullmatch(r"\.*#*\.*", row)}
    assert legal_rows(Length(at_least_hours=2, at_most_hours=3, optional=True)) == {
        r for r in every if r.count("#") in (0, 2, 3)
    }
    shift = Unbroken(), Length(at_least_hours=4, at_most_hours=4), BreakWindow(60, "11:00-13:00")
    assert legal_rows(*shift) == {"##b#..", "###b..", ".#b##.", ".##b#.", "..####"}
    gap = {"available": ["09:00-10:00", "11:00-12:00"]}
    assert legal_rows(Unbroken(over_unavailable=True), **gap) - legal_rows(Unbroken(), **gap) == {"#.#..."}


@settings(max_examples=3 * settings().max_examples)
@given(st.data())
def test_the_model_agrees_with_the_checker(data):
    problem = data.draw(period_problems())
    verdict = check(problem, plan := data.draw(day_plans(problem)))
    event("legal" if verdict.feasible else "illegal")
    assert model_cost(problem, plan) == (verdict.objective if verdict.feasible else None)


@given(TINY)
def test_the_optimum_and_the_explanation_match_brute_force(problem):
    verdicts = [check(problem, plan) for plan in every_plan(problem)]
    cheapest = min((verdict.objective for verdict in verdicts if verdict.feasible), default=None)
    assert solve(problem, workers=1).objective == cheapest
    assert bool(explain(problem, workers=1).conflict) == (cheapest is None)


@settings(max_examples=30)
@given(TINY)
def test_the_trade_off_is_the_pareto_front(problem):
    hard = attrs.evolve(problem, distance_weight=1, rules=[rule for rule in problem.rules if rule.weight is None])
    verdicts = [verdict for plan in every_plan(problem) if (verdict := check(hard, plan)).feasible]
    points = {(v.objective - (d := v.penalties.get("distance from the ideal", 0)), d) for v in verdicts}
    front = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
    curve = trade_off(problem, workers=1)
    assert [(point.solution.cost, point.solution.distance) for point in curve if point.feasible] == front
    assert {point.status for point in curve} == {"optimal" if front else "infeasible"}


@pytest.mark.parametrize(
    ("number", "passing", "strict"), [(1, 584, 769), (2, 656, 841), (3, 673, 858), (4, 944, 1129), (5, 1029, 1214)]
)
def test_danos_problems_in_both_readings(number, passing, strict):
    problem = read_problem(INSTANCES / f"dano-{number}.toml")
    results = [solve(each) for each in (problem, attrs.evolve(problem, rules=[Unbroken(), *problem.rules[1:]]))]
    assert [(result.status, result.objective) for result in results] == [("optimal", passing), ("optimal", strict)]
    plan = results[0].solution
    assert plan.cost + problem.distance_weight * plan.distance == passing and not any(plan.extra["staff"])


def test_rules_of_a_users_own_and_their_explanation():
    @attrs.frozen
    class OpenOrClose(DayRule):
        def propositions(self, day):
            yield at_most(1, [day.working[0], day.working[-1]])

    twins = Holds(iff(working("Ada", "09:00"), working("Ben", "09:00")), name="car share")
    staff = [PeriodEmployee("Ada"), PeriodEmployee("Ben")]
    problem = PeriodProblem(periods=HOURS, employees=staff, demand=[1, 0, 0, 0, 0, 1], rules=[OpenOrClose(), twins])
    assert [part.rule for part in explain(problem).conflict] == ["demand"] * 2 + ["open or close"] * 2 + ["car share"]
    assert solve(attrs.evolve(problem, extra_cost=10)).solution.cost == 11


def test_an_unknown_name_is_refused():
    with pytest.raises(InputError, match='rule 1 "one unbroken stretch": unknown employee "Aad"'):
        legal_rows(Unbroken(who="Aad"))
