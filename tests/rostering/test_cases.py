"""Small rosters with answers known by hand, of kinds that other scheduling tools get wrong."""

import pytest
from ortools.sat.python import cp_model

from cpsched import (
    OFF,
    WORK,
    Balance,
    Cover,
    Days,
    InputError,
    Leave,
    Pattern,
    Request,
    Rest,
    Rolling,
    RosterProblem,
    Run,
    SameShift,
    Shift,
    Total,
    build_model,
    check,
    explain,
    solve,
)
from cpsched.testing import model_cost
from tests.support import legal_rosters, row

DAY, NIGHT = Shift("D", "08:00", "16:00"), Shift("N", "22:00", "06:00")


def alone(*rules, days=7, shifts=(DAY,), **options):
    return RosterProblem(days=days, shifts=shifts, employees=["Ada"], rules=rules, **options)


def legal(problem, text):
    verdict = check(problem, {"Ada": row(text)})
    assert verdict.feasible == (model_cost(problem, {"Ada": row(text)}) is not None)
    return verdict.feasible


def number_of_rosters(problem):
    model, found = build_model(problem), set()

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(model.solution(self))

    model.cp.clear_objective()
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.solve(model.cp, Collector())
    assert len(found) == len(legal_rosters(problem))
    return len(found)


@pytest.mark.parametrize(("edges", "rows"), [("unknown", 12), ("off", 12), ("cyclic", 14)])
def test_five_days_of_one_shift_with_adjacent_days_off(edges, rows):
    rules = Total(exactly=5), Pattern([OFF, OFF], at_least=1), SameShift()
    assert number_of_rosters(alone(*rules, shifts=[DAY, NIGHT], edges=edges)) == rows


def test_a_rule_that_names_an_unknown_person_is_refused():
    rules = [Cover(at_least=1), Total("N", at_most=0, who="Bne", name="No nights")]
    with pytest.raises(InputError) as refusal:
        RosterProblem(days=7, shifts=[NIGHT], employees=["Ada", "Ben"], rules=rules)
    assert str(refusal.value) == 'rule 2 "No nights": unknown employee "Bne". Did you mean "Ben"?'


def test_at_most_five_days_in_a_row():
    assert number_of_rosters(alone(Run(WORK, at_most=5))) == 125


@pytest.mark.parametrize(
    ("edges", "both_ends", "first_day"), [("off", False, False), ("unknown", True, True), ("cyclic", True, False)]
)
def test_short_runs_at_the_edges(edges, both_ends, first_day):
    problem = alone(Run(WORK, at_least=2), edges=edges)
    assert (legal(problem, "D.....D"), legal(problem, "D......")) == (both_ends, first_day)


@pytest.mark.parametrize("method", ["auto", "cpsat"])
@pytest.mark.parametrize("by", ["spread", "largest"])
def test_balance_counts_past_nights(method, by):
    rules = [Cover("N", exactly=1), Balance("N", by=by, past={"Ada": 2}, weight=1)]
    result = solve(RosterProblem(days=4, shifts=[NIGHT], employees=["Ada", "Ben", "Cy"], rules=rules), method=method)
    assert result.status == "optimal"
    assert [cells.count("N") for cells in result.solution.values()] == [0, 2, 2]


def test_the_conflict_is_exactly_the_cover_and_the_leave():
    rules = [
        Run(WORK, at_most=5),
        Cover("D", at_least=2, days=1),
        Leave(who="Ben", days=4),
        Leave(who="Ada", days=[1, 2]),
        Total(at_least=2),
    ]
    explanation = explain(RosterProblem(days=7, shifts=[DAY], employees=["Ada", "Ben"], rules=rules))
    assert explanation.minimal
    assert [str(part) for part in explanation.conflict] == ["at least 2 on D, day 1 (Tue)", "leave, Ada, day 1 (Tue)"]


def test_rest_reaches_across_midnight():
    week = Days("2027-01-03", count=3)
    problem = alone(Rest(hours=24), Request("D", days="Tue"), days=week, shifts=[DAY, NIGHT])
    assert not legal(problem, ".ND")
    assert legal(problem, "N.D")


def test_calendar_and_rolling_weeks_differ():
    nights = "....NNNN......"
    assert legal(alone(Total("N", at_most=3, per="week"), days=14, shifts=[NIGHT]), nights)
    rolling = alone(Total("N", at_most=3, per=Rolling(days=7)), days=14, shifts=[NIGHT])
    assert not legal(rolling, nights)
    assert {violation.amount for violation in check(rolling, {"Ada": row(nights)}).broken} == {1}


@pytest.mark.parametrize(("date", "hours"), [("2026-03-28", 7), ("2026-10-24", 9), ("2026-06-01", 8)])
def test_a_night_across_a_change_of_the_clocks(date, hours):
    days = Days(date, count=1, timezone="Europe/Berlin")
    assert legal(alone(Total(of="minutes", exactly=60 * hours), days=days, shifts=[NIGHT]), "N")
