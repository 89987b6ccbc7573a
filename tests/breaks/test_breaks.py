import itertools
import math

import attrs
import pytest
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from cpsched import InputError, Roster, build_model, check, explain, read_problem, solve
from cpsched.breaks import BreakProblem, Timetable, compare_uplift
from cpsched.shifts import Break, Periods, Template
from cpsched.testing import break_problems, model_cost, timetables
from tests.support import INSTANCES, fixed_cost

DAY = Periods("08:00", "14:00", minutes=60)
SHIFT = Template("day", 6, breaks=Break(60, "02:00-04:00"))


def best(problem, **options):
    return solve(problem, workers=1, work_limit=30, **options)


@settings(max_examples=2 * settings().max_examples)
@given(st.data())
def test_both_models_agree_with_the_checker(data):
    problem = data.draw(break_problems())
    timetable = data.draw(timetables(problem))
    for each in (problem, attrs.evolve(problem, shortage_cost=7)):
        verdict = check(each, timetable)
        event("legal" if verdict.feasible else "illegal")
        cost = verdict.objective if verdict.feasible else None
        assert model_cost(each, timetable) == cost == fixed_cost(build_model(each, method="time-indexed"), timetable)


@given(break_problems())
def test_every_method_and_both_whole_models_reach_the_same_optimum(problem):
    ((status, objective),) = {(r.status, r.objective) for r in (best(problem, method=m) for m in problem.methods)}
    solver = cp_model.CpSolver()
    solved = solver.solve(build_model(problem, method="time-indexed").cp) == cp_model.OPTIMAL
    assert (status, objective) == (("optimal", round(solver.objective_value, 6)) if solved else ("infeasible", None))


@given(break_problems(max_employees=2, max_days=2, max_starts=1))
def test_the_optimum_and_the_explanation_match_brute_force(problem):
    ways = [
        [(), *((attrs.evolve(c.planned(starts), who=name),) for c in day for starts in c.shape.windows())]
        for name in problem.names
        for day in problem.by_day
    ]
    assume(math.prod(map(len, ways)) <= 300)
    verdicts = [check(problem, Timetable(sum(shifts, ()))) for shifts in itertools.product(*ways)]
    cheapest = min((verdict.objective for verdict in verdicts if verdict.feasible), default=None)
    assert best(problem).objective == cheapest
    assert bool(explain(problem, workers=1).conflict) == (cheapest is None)


def test_the_headcount_leaves_just_enough_room_for_breaks():
    problem = BreakProblem(periods=DAY, templates=SHIFT, demand=[4, 4, 4, 2, 4, 4], employees=9)
    assert best(problem).solution.people == 6
    assert best(attrs.evolve(problem, max_on_break=2)).status == "infeasible"


def test_the_saving_over_a_uniform_uplift():
    demand = [[10, 10, 10, 10, 10, 10], [10, 10, 5, 5, 10, 10]]
    problem = BreakProblem(periods=attrs.evolve(DAY, days=2), templates=SHIFT, demand=demand, employees=30)
    uplift = compare_uplift(problem, workers=1)
    assert (uplift.percent, uplift.cost, uplift.exact_cost, uplift.saving) == (91, 200, 150, 0.25)


def test_breaks_on_a_fixed_roster_and_the_least_shortage():
    roster = Roster({"Ada": ["day"], "Ben": ["08:00"], "Cy": ["08:00-14:00"], "Di": [None]})
    problem = BreakProblem(periods=DAY, templates=SHIFT, demand=[3, 3, 1, 2, 3, 3], roster=roster)
    breaks = sorted(shift.breaks for shift in best(problem).solution.shifts)
    assert breaks == [("10:00-11:00",), ("10:00-11:00",), ("11:00-12:00",)]
    tight = attrs.evolve(problem, demand=[3, 3, 3, 2, 3, 3])
    assert [part.when for part in explain(tight).conflict] == ["10:00-11:00", "11:00-12:00"]
    assert best(attrs.evolve(tight, shortage_cost=1)).penalties["shortage"] == 2
    assert "should have day" in str(check(problem, Timetable(best(problem).solution.shifts[1:])))


def test_work_between_breaks_across_midnight():
    breaks = [Break(60, "01:00-07:00"), Break(60, "01:00-07:00")]
    night = Template("night", 8, "22:00", breaks=breaks, min_stretch_minutes=120, max_stretch_minutes=180)
    periods = Periods(minutes=60, cyclic=True)
    result = best(BreakProblem(periods=periods, templates=night, demand=[0] * 23 + [1], employees=["Ada"]))
    assert result.solution.shifts[0].breaks == ("00:00-01:00", "03:00-04:00") and "Ada" in str(result)


def test_successions_and_days_off_are_explained():
    templates = [Template("early", 12, "00:00"), Template("late", 12, "12:00")]
    periods, demand = Periods(minutes=720, days=7), [0, 1, 1] + [0] * 11
    problem = BreakProblem(periods=periods, templates=templates, demand=demand, employees=1)
    assert best(problem).objective == 24
    for rule in ({"forbidden": [("late", "early")]}, {"rest_hours": 11}):
        assert {part.rule for part in explain(attrs.evolve(problem, **rule)).conflict} == {"demand", "successions"}
    explanation = explain(attrs.evolve(problem, demand=[1, 0]))
    assert len(explanation.conflict) == 8 and "each of 1 person has 1 day off" in str(explanation)


def test_tuerkers_scale():
    result = solve(read_problem(INSTANCES / "tuerker-76.toml"), time_limit=120)
    assert result.status == "optimal" and 350 < len(result.solution.shifts) <= 76 * 6


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "either employees or a roster"),
        ({"employees": 2, "forbidden": [("day", "dya")]}, 'forbidden: unknown shift "dya". Did you mean "day"'),
        ({"roster": {"Ada": ["night"]}}, 'roster, "Ada" on day 0 .Mon.: unknown shift "night"'),
    ],
)
def test_bad_problems_are_refused(fields, message):
    with pytest.raises(InputError, match=message):
        BreakProblem(periods=DAY, templates=SHIFT, demand=1, **fields)
