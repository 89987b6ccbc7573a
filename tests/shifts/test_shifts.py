import itertools
from collections import Counter

import attrs
import pytest
from hypothesis import assume, event, given
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from cpsched import InputError, build_model, check, explain, read_problem, solve
from cpsched.shifts import Break, Periods, PlannedShift, ShiftPlan, ShiftProblem, Template
from cpsched.shifts.formulations import broken_assumption
from cpsched.testing import shift_problems
from tests.support import INSTANCES


def hours(count, **more):
    return Periods("08:00", f"{8 + count}:00", minutes=60, **more)


def best(problem, **options):
    return solve(problem, workers=1, work_limit=30, **options)


def test_case_6_demand_that_no_shift_covers_is_reported():
    result = best(ShiftProblem(periods=hours(3), templates=Template("A", 2, "08:00"), demand=[1, 1, 2]))
    assert result.solution.people == 1 and "period 3 is short by 2: no shift covers it" in str(result)


def test_case_7_nobody_works_while_closed():
    templates = [Template("A", 3, "08:00", cost=1), Template("B", 3, "09:00", cost=2)]
    result = best(ShiftProblem(periods=hours(4, closed="08:00-09:00"), templates=templates, demand=[0, 2, 2, 1]))
    assert [(shift.template, shift.count) for shift in result.solution.shifts] == [("B", 2)]


@pytest.mark.parametrize("adjacent", [False, True])
def test_case_8_weekly_tours(adjacent):
    week = Periods("09:00", "17:00", minutes=480, days=7, cyclic=True)
    plan = best(
        ShiftProblem(periods=week, templates=Template("day", 8, days_on=5, adjacent_days_off=adjacent), demand=10)
    ).solution
    assert plan.people == sum(tour.count for tour in plan.tours) == 14
    off = [sorted(set(range(7)) - set(tour.days)) for tour in plan.tours]
    assert not adjacent or all(second - first in (1, 6) for first, second in off)


def test_case_9_lengths():
    plan = best(ShiftProblem(periods=hours(14), templates=Template("any", range(6, 14)), demand=1)).solution
    assert (plan.people, plan.paid_hours) == (2, 14)


def test_case_10_a_night_covers_the_next_morning():
    night = Template("night", 8, "22:00", breaks=Break(60, "03:00-06:00"))
    demand = [int(period in (3, 25, 26)) for period in range(48)]
    result = best(ShiftProblem(periods=Periods(minutes=60, days=2), templates=night, demand=demand))
    assert result.solution.shifts == (PlannedShift("night", 0, "22:00", "06:00", breaks="03:00-04:00"),)
    assert "period 4 is short by 1: no shift covers it" in str(result)


def test_case_11_a_person_counts_in_one_group_at_a_time():
    def problem(at_most):
        groups, template = (
            {"en": "en", "es": "es", "both": ["en", "es"]},
            Template("b", 1, group="both", at_most=at_most),
        )
        return ShiftProblem(periods=hours(1), templates=template, groups=groups, demand={"en": 5, "es": 5})

    assert best(problem(5)).status == "infeasible"
    assert {part.rule for part in explain(problem(5)).conflict} == {"demand", "people on b"}
    assert {shift.groups: shift.count for shift in best(problem(10)).solution.shifts} == {("en",): 5, ("es",): 5}


def test_a_split_shift_is_not_paid_in_between():
    templates = [Template("split", 8, splits=["02:00-06:00", "03:00-05:00"]), Template("long", 8)]
    result = best(ShiftProblem(periods=hours(8), templates=templates, demand=[1, 1, 0, 0, 0, 0, 1, 1]))
    assert (result.objective, result.solution.shifts[0].split) == (4, "10:00-14:00")


def test_tuerkers_model_1_weighs_opening_against_shortage():
    def costs(**more):
        template = Template("2h", 2, ["08:00", "10:00"], opening_cost=10, at_most=4)
        return best(ShiftProblem(periods=hours(4), templates=template, demand=[5, 5, 1, 1], **more)).penalties

    assert costs(shortage_cost=4) == {"shortage": 16, "opening shifts": 10, "2h shifts": 8}
    assert costs(shortage_cost=9) == {"opening shifts": 20, "shortage": 18, "2h shifts": 10}


def test_thirds_of_an_hour_add_up_exactly():
    result = best(ShiftProblem(periods=Periods("08:00", "09:00", minutes=20), templates=Template("s", 1 / 3), demand=7))
    assert (result.status, result.objective) == ("optimal", 7)


@given(shift_problems())
def test_the_formulations_reach_the_same_optimum(problem):
    methods = ["dantzig", "aykin", "auto", *["bechtold-jacobs"] * (broken_assumption(problem) is None)]
    ((status, _),) = {(result.status, result.objective) for result in (best(problem, method=m) for m in methods)}
    assert status in ("optimal", "infeasible")


@given(
    st.lists(st.integers(0, 6), min_size=10, max_size=10),
    st.integers(1, 2),
    st.integers(0, 2),
    st.none() | st.integers(1, 3),
)
def test_bechtold_jacobs_matches_dantzig_where_it_applies(demand, length, room, cap):
    pause = Break(60 * length, f"01:00-{1 + length + room}:00")
    templates = [Template("short", 5, breaks=pause), Template("long", [6, 7], breaks=pause, hourly_cost=0.9)]
    problem = ShiftProblem(periods=hours(10), templates=templates, demand=demand, max_on_break=cap)
    assert len({best(problem, method=method).objective for method in ("dantzig", "bechtold-jacobs", "aykin")}) == 1


@pytest.mark.parametrize(
    ("other", "more", "reason"),
    [
        (
            Template("b", 6, "09:00", breaks=Break(60, "01:00-03:00")),
            {},
            'extraordinary overlap: the break window of "b"',
        ),
        (Template("b", 6, "09:00"), {}, 'exactly one break, but "b" has 0'),
        (Template("b", 6, "09:00", breaks=Break(120, "01:00-05:00")), {}, "breaks of one length"),
        (Template("b", 6, "22:00", breaks=Break(60, "01:00-05:00")), {}, "from one day into the next"),
        (Template("b", 6, breaks=Break(60, "01:00-05:00"), starts="09:00"), {"shortage_cost": 9}, "no understaffing"),
    ],
)
def test_bechtold_jacobs_says_which_assumption_is_broken(other, more, reason):
    templates = [Template("a", 6, "08:00", breaks=Break(60, "01:00-05:00")), other]
    problem = ShiftProblem(
        periods=Periods(minutes=60), templates=templates, demand=[0] * 9 + [1] * 4 + [0] * 11, **more
    )
    with pytest.raises(InputError, match=reason):
        solve(problem, method="bechtold-jacobs")
    assert best(problem).status == "optimal"


@given(shift_problems(max_days=1, max_demand=1))
def test_the_optimum_matches_brute_force(problem):
    ways = [c.planned(starts) for c in problem.candidates for starts in c.shape.windows()]
    result = best(problem)
    assume(len(ways) <= 10 and (not result.feasible or result.solution.people <= 3))
    plans = (ShiftPlan(shifts) for size in range(4) for shifts in itertools.combinations_with_replacement(ways, size))
    verdicts = [check(problem, plan) for plan in plans]
    event(result.status)
    assert result.objective == min((verdict.objective for verdict in verdicts if verdict.feasible), default=None)


@given(st.data())
def test_flows_equal_explicit_assignment(data):
    skills = data.draw(st.lists(st.frozensets(st.sampled_from("abc"), min_size=1), min_size=2, unique=True))
    groups = {"".join(sorted(own)): own for own in skills}
    costs = {name: data.draw(st.integers(1, 9)) for name in groups}
    demand = {name: data.draw(st.lists(st.integers(0, 3), min_size=3, max_size=3)) for name in groups}
    cp = cp_model.CpModel()
    shifts = {(name, start): cp.new_int_var(0, 60, "") for name in groups for start in (0, 1)}
    for period in range(3):
        moves = {(g, h): cp.new_int_var(0, 3, "") for g in groups for h in groups if groups[h] <= groups[g]}
        for name in groups:
            on_duty = sum(shifts[name, start] for start in (0, 1) if start <= period <= start + 1)
            cp.add(sum(people for (g, _), people in moves.items() if g == name) <= on_duty)
            cp.add(sum(people for (_, h), people in moves.items() if h == name) == demand[name][period])
    cp.minimize(sum(costs[name] * people for (name, _), people in shifts.items()))
    (solver := cp_model.CpSolver()).solve(cp)
    templates = [Template(name, 2, group=name, cost=costs[name]) for name in groups]
    result = best(ShiftProblem(periods=hours(3), templates=templates, groups=groups, demand=demand))
    assert result.objective == solver.objective_value
    placed = Counter(
        (g, int(s.start[:2]) - 8 + i)
        for s in result.solution.shifts
        for i, g in enumerate(s.groups)
        for _ in range(s.count)
    )
    assert all(placed[name, period] >= need for name in groups for period, need in enumerate(demand[name]))


def test_bhulais_case_study():
    problem = read_problem(INSTANCES / "bhulai-two-skills.toml")
    result = best(problem)
    assert (result.status, result.objective) == ("optimal", 167)
    assert best(attrs.evolve(problem, groups={"first": "1", "second": "2", "both": "3"})).objective == 182.5


def test_a_large_model_is_rounded_from_its_relaxation_with_a_valid_bound():
    breaks = [Break(15, "01:00-03:00"), Break(30, "03:00-05:00")]
    demand = [40 + 3 * min(period, 48 - period) for period in range(48)]
    problem = ShiftProblem(
        periods=Periods("08:00", "20:00", days=3), templates=Template("s", [6, 8], breaks=breaks), demand=demand
    )
    assert len(build_model(problem).cp.proto.variables) > 1000
    result = solve(problem, work_limit=2, workers=1)
    assert 3 * sum(demand) / 4 <= result.bound <= result.objective <= 1.02 * result.bound


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"start": "07:00", "end": "13:00"}, "cannot start at this time"),
        ({"end": "15:00"}, "cannot have this length"),
        ({"breaks": "08:00-09:00"}, "outside its window"),
        ({"breaks": ()}, "does not have the template's breaks"),
        ({"breaks": "09:00-10:00"}, "stretch of work is too long"),
        ({"day": 1}, "not worked on this day"),
        ({"count": 3}, "1 too many"),
    ],
)
def test_the_checker_finds_each_fault(change, fault):
    template = Template("s", 6, "08:00", days="Mon", breaks=Break(60, "01:00-04:00"), max_stretch_minutes=180)
    problem = ShiftProblem(periods=Periods(minutes=60, days=2), templates=template, demand=0, max_on_break=2)
    shift = PlannedShift("s", 0, "08:00", "14:00", breaks="10:00-11:00")
    assert check(problem, ShiftPlan(shift)).feasible
    assert fault in str(check(problem, ShiftPlan(attrs.evolve(shift, **change))))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"demand": [1, 2]}, "demand has 2 numbers, but there are 8 periods a day"),
        ({"templates": Template("s", 1.5)}, 'template 1 "s": a shift of 1.5 hours does not fit periods of 60 minutes'),
        ({"templates": Template("s", 9)}, "none of its shifts fits"),
        ({"templates": Template("s", 4, breaks=Break(60, "04:00-06:00"))}, "no times for the breaks"),
        ({"templates": Template("s", 4, group="Spanish")}, 'unknown group "Spanish"'),
    ],
)
def test_bad_problems_are_refused(fields, message):
    with pytest.raises(InputError, match=message):
        ShiftProblem(**{"periods": hours(8), "templates": Template("s", 4), "demand": 1} | fields)
