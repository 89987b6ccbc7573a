import itertools

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpsched import Cover, Days, InputError, Leave, Request, Rest, Total, build_model, check, explain, replan, solve
from cpsched.planning import (
    PlanProblem,
    Schedule,
    break_problem,
    delivered,
    required_people,
    roster_problem,
    shift_problem,
)
from cpsched.queueing import SkillGroup, Traffic, Transient, simulate
from cpsched.shifts import Break, PlannedShift, Template
from tests.support import DESK

QUICK = {"work_limit": 4, "workers": 1}


@pytest.fixture(scope="module")
def result():
    return solve(DESK, **QUICK)


def test_the_target_is_met_by_an_evaluator_and_a_simulation_fed_from_the_clock_times(result):
    assert result.bound <= result.objective <= 1.15 * result.bound and not any(result.solution.short)
    for day in range(2):
        own = [shift for shift in result.solution.shifts if shift.day == day]
        times = [f"{hour:02}:{minute}" for hour in range(9, 15) for minute in ("00", "30")]
        staffing = [
            sum(s.start <= t < s.end and not any(b[:5] <= t < b[6:] for b in s.breaks) for s in own) for t in times
        ]
        calls = np.repeat(DESK.calls[day][9:15], 2) / 2
        curve = Transient(Traffic(calls, interval_seconds=1800, aht_seconds=240)).evaluate(staffing)
        assert curve.service_level.min() >= 0.8
        runs = simulate({"c": calls}, [SkillGroup("g", {"c": 240})], {"g": staffing}, interval_seconds=1800)
        assert runs.service_level.mean == pytest.approx(curve.average, abs=0.02)


def test_each_stage_feeds_the_next():
    required = required_people(DESK)
    shifts = solve(shift_problem(DESK, required), **QUICK).solution
    roster = solve(roster_problem(DESK, shifts), **QUICK).solution
    schedule = delivered(DESK, solve(break_problem(DESK, roster, required), **QUICK).solution)
    assert min(schedule.service_levels) >= 0.8 and check(DESK, schedule).objective == shifts.paid_hours


def test_staff_who_cannot_work_the_cheapest_shifts_are_repaired():
    problem = DESK.with_rules(Total("short", at_most=0))
    found = solve(problem, **QUICK).solution
    assert not any(found.short) and {shift.template for shift in found.shifts} == {"long"}


def test_too_few_people_get_a_roster_and_the_times_and_numbers_short():
    problem = DESK.with_rules(Leave(who=list(DESK.names[3:]), days=1))
    result = solve(problem, **QUICK)
    short = np.reshape(result.solution.short, (2, -1))
    assert not short[0].any() and short[1].any() and "Tue 2027-03-30" in result.notes[-1]
    queue = problem.service.queue
    assert queue.evaluate(result.solution.staffing).service_level.min() < 0.8
    assert queue.evaluate(np.add(result.solution.staffing, result.solution.short)).service_level.min() >= 0.8


def test_shrinkage_asks_for_more_people_and_counts_fewer(result):
    problem = attrs.evolve(DESK, shrinkage=0.25)
    assert required_people(problem) == [-(-4 * people // 3) for people in required_people(DESK)]
    assert any(delivered(problem, result.solution).short)


def test_a_conflict_among_the_rules_is_named_and_explained():
    problem = DESK.with_rules(Leave(who="P1", days=0), Request(who="P1", days=0))
    result = solve(problem, **QUICK)
    assert result.status == "infeasible" and "P1" in result.notes[0]
    assert {part.rule for part in explain(problem, time_limit=20).conflict} == {"leave", "fixed: work"}
    with pytest.raises(InputError, match="in stages"):
        build_model(problem)


def test_the_checker_sees_each_kind_of_fault(result):
    first, *others = result.solution.shifts
    faults = {
        "one shift a day": [first, first],
        first.template: [attrs.evolve(first, start="08:30")],
        "people short of the service level": [],
    }
    for rule, shifts in faults.items():
        verdict = check(DESK, Schedule([*shifts, *others[: len(others) if shifts else 3]]))
        assert rule in {violation.rule for violation in verdict.violations} and verdict.feasible == (not shifts)
    assert not check(DESK.with_rules(Leave(who=first.who)), result.solution).feasible


def test_replanning_keeps_the_past_and_changes_little(result):
    old = result.solution
    ill = next(shift.who for shift in old.shifts if shift.day == 1)
    problem = replan(DESK.with_rules(Leave(who=ill, days=1)), old, from_day=1)
    new = solve(problem, start=old, **QUICK).solution
    assert [s for s in new.shifts if s.day == 0] == [s for s in old.shifts if s.day == 0] and not any(new.short)
    assert (
        1 <= len({(s.who, s.name) for s in new.shifts if s.day} ^ {(s.who, s.name) for s in old.shifts if s.day}) <= 4
    )


def test_round_the_clock_nobody_works_two_shifts_at_once():
    problem = attrs.evolve(
        DESK,
        opening_hours="00:00-24:00",
        calls=[[3] * 24] * 2,
        period_minutes=60,
        templates=[Template("any", 8, ["04:00", "12:00", "22:00", "00:00", "20:00"])],
        rules=[],
    )
    assert not any(solve(problem, **QUICK).solution.short)
    clash = [PlannedShift("any", 0, "22:00", "06:00", who="P1"), PlannedShift("any", 1, "04:00", "12:00", who="P1")]
    assert [violation.rule for violation in check(problem, Schedule(clash)).broken] == ["one shift at a time"]


def test_a_date_overrides_a_weekday_which_overrides_a_range():
    hours = {
        "2027-03-31": "closed",
        "Tue": ["09:00-11:00", "12:00-18:00"],
        "Mon-Fri": "09:00-15:00",
        "Sat": "20:00-02:00",
    }
    problem = attrs.evolve(DESK, days=Days("2027-03-29", weeks=1), calls=[[1]] * 7, opening_hours=hours)
    assert (problem.is_open.sum(axis=1) / 2).tolist() == [6, 8, 0, 6, 6, 4, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"opening_hours": "09:10-15:00"}, "do not fit periods of 30"),
        ({"opening_hours": {"Mnday": "09:00-15:00"}}, 'opening_hours: unknown day "Mnday"'),
        ({"opening_hours": "closed"}, "every day is closed"),
        ({"calls": [[1] * 24]}, "calls needs 2 lists"),
        ({"rules": [Cover("lng", at_least=1)]}, 'Did you mean "long"'),
    ],
)
def test_bad_plans(change, message):
    with pytest.raises(InputError, match=message):
        attrs.evolve(DESK, **change)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 12), min_size=4, max_size=4), st.integers(1, 3), st.sampled_from([0, 0.3]))
def test_the_bound_and_the_answer_against_every_schedule(calls, people, shrinkage):
    problem = PlanProblem(
        days=1,
        opening_hours="08:00-12:00",
        period_minutes=60,
        calls=[[0] * 8 + calls + [0] * 12],
        aht_seconds=120,
        service_level=0.7,
        shrinkage=shrinkage,
        templates=[Template("a", 2), Template("b", 4, breaks=[Break(60, "01:00-03:00")])],
        employees=list("xyz"[:people]),
        rules=[Rest(hours=1)],
    )
    own = [None, *(c.planned(starts) for c in problem.service.candidates for starts in c.shape.placements())]
    schedules = (
        Schedule([attrs.evolve(shift, who=who) for who, shift in zip("xyz", chosen, strict=False) if shift])
        for chosen in itertools.combinations_with_replacement(own, people)
    )
    verdicts = [check(problem, schedule) for schedule in schedules]
    result = solve(problem, work_limit=2, workers=1)
    assert result.bound <= min(verdict.objective for verdict in verdicts) <= result.objective
    if any(all("short" not in rule for rule in verdict.penalties) for verdict in verdicts):
        assert not any(result.solution.short)
