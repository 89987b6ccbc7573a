import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpsched import Available, Cover, Days, Leave, RosterProblem, Run, Total, check, replan, solve
from cpsched.testing import problems, rosters
from tests.support import row

OLD = {"Ada": row("DDD...D"), "Ben": row("...DDD."), "Cy": row(".......")}


def week(*rules):
    return RosterProblem(
        days=Days("2027-01-04", weeks=1), shifts=["D"], employees=list(OLD), rules=[Cover(exactly=1), *rules]
    )


def test_sick_leave_changes_as_little_as_possible():
    problem = replan(week(Leave(who="Ben", days="Fri")), OLD, from_day="2027-01-07", change_weight=5)
    result = solve(problem)
    assert result.penalties == {"changes to the roster": 10}
    assert all(list(cells[:4]) == OLD[name][:4] for name, cells in result.solution.items())


@pytest.mark.parametrize(
    "rule",
    [Leave(who="Ada", days=1), Cover(at_least=2, days=0), Run(at_most=2, who="Ada"), Available(days="2..6", who="Ada")],
    ids=lambda rule: rule.family,
)
def test_what_went_wrong_in_the_frozen_past_is_overlooked(rule):
    assert not check(week(rule), OLD).feasible
    assert solve(replan(week(rule), OLD, from_day=4)).objective == 0


def test_the_past_still_counts_and_the_rules_still_hold():
    result = solve(replan(week(Total(at_most=3), Run(at_most=2)), OLD, from_day=3))
    assert result.solution["Ada"] == tuple(row("DDD...."))
    assert result.solution["Ben"][3:6] != tuple("DDD")


@given(st.data())
def test_replanning_never_makes_the_old_roster_worse(data):
    problem = data.draw(problems())
    roster, day = data.draw(rosters(problem)), data.draw(st.sampled_from(problem.frame.horizon))
    before, after = check(problem, roster), check(replan(problem, roster, from_day=day), roster)
    assert after.feasible or not before.feasible
    if before.feasible:
        assert after.objective == before.objective
    assert not [v for v in after.broken if v.last_day is not None and v.day >= 0 and v.last_day < day]
