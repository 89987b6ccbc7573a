"""Each family's meaning on rows worked out by hand, and its readings against each other."""

import pytest
from hypothesis import settings

from cpsched import (
    ANY,
    OFF,
    WORK,
    Apart,
    Available,
    Balance,
    Cover,
    Days,
    Employee,
    Gap,
    InputError,
    Keep,
    Leave,
    Logic,
    Pattern,
    Request,
    Rest,
    Rolling,
    RosterProblem,
    Rule,
    Run,
    SameShift,
    Shift,
    Together,
    Total,
    WholeWeekends,
    check,
    works,
)
from cpsched.logic import implies
from cpsched.testing import model_cost, rules, verify_rule
from tests.support import row

SHIFTS = [
    Shift("E", "06:00", "14:00", groups="day"),
    Shift("L", "14:00", "22:00", breaks="18:00-19:00", groups="day"),
    Shift("N", "22:00", "06:00"),
]
BUILT_IN = [family for family in Rule.families.values() if family.__module__.startswith("cpsched.")]


@pytest.mark.parametrize("family", BUILT_IN, ids=lambda family: family.family)
def test_checker_and_encoding_agree(family):
    verify_rule(lambda problem: rules(problem, family), examples=2 * settings().max_examples)


@pytest.mark.parametrize(
    ("rule", "rows", "options", "cost"),
    [
        (Cover("E", at_least=2, weight=1), "E. EE", {}, 1),
        (Cover("day", exactly=[2, 0], weight=10, over_weight=1), "EL .E", {}, 12),
        (Cover("E", at_most=0, who="senior", weight=1), "EE E.", {}, 2),
        (Cover(period="17:00-20:00", step=60, at_least=1, weight=1), "L", {}, 1),
        (Cover(period="00:00-06:00", at_least=1, weight=1), "N.N", {}, 2),
        (Cover(period="00:00-06:00", at_least=1, weight=1), "N.N", {"edges": "cyclic"}, 1),
        (Cover(period="00:00-06:00", at_least=1, weight=1), "N.N", {"history": {"Ada": ["N"]}}, 1),
        (Cover(period="06:00-22:00", at_least=[2, 0], weight=1), "E L", {}, 1),
        (Cover(at_least=1, weight=0, peak_weight=5), "EEE EE. E..", {}, 10),
        (Total("N", at_most=1, weight=1), "NNEN", {}, 2),
        (Total(of="minutes", at_least=1000, weight=1), "EL.", {}, 100),
        (Total(of="weekends", at_most=0, weight=1), ".....EE......E", {}, 2),
        (Total(at_most=1, per="week", weight=1), "EE.....EEE", {}, 3),
        (Total(at_least=2, per="week", weight=1), "E.........", {}, 1),
        (Total(at_most=2, per=Rolling(days=3), weight=1), "EE..", {"history": {"Ada": ["E", "E"]}}, 2),
        (Run(WORK, at_most=2, weight=1), "EELN.E", {}, 2),
        (Run("E", at_least=3, weight=1), ".ELEE", {}, 2),
        (Run(OFF, at_least=2, weight=1), ".E.E.", {}, 1),
        (Run(WORK, at_most=2, weight=1), "E.", {"history": {"Ada": ["E"] * 4}}, 1),
        (Run(WORK, at_most=2, weight=1), "EE.E", {"edges": "cyclic"}, 1),
        (Pattern(["N", "day"], weight=1), "NENLN", {}, 2),
        (Pattern(["N", ANY, "E"], days="Mon", weight=1), "NNEE", {}, 1),
        (Pattern(["N"], then=[OFF, OFF], weight=1), "N..N.EN", {}, 1),
        (Pattern([OFF, OFF], at_least=1, per="week", weight=1), "EEEEE..E.E.E.E", {}, 1),
        (Gap("N", at_least=3, weight=1), "N.N...N", {}, 2),
        (SameShift(weight=1), "E.EL..LN", {}, 1),
        (WholeWeekends(weight=1), ".....E......EL", {}, 1),
        (Rest(hours=11, weight=1), "LENLEL", {}, 3),
        (Request("E", days=[0, 1], weight=1), "ELL", {}, 1),
        (Leave(days="1..2", weight=1), "EE.E", {}, 1),
        (Available("day", days="weekdays", weight=1), "EN...E.", {}, 2),
        (Keep({"Ada": row("E.L")}, weight=1), "EE.N", {}, 2),
        (Apart(weight=1), "EEL ELL E..", {}, 3),
        (Together(who=["Ada", "Ben"], weight=1), "EE. EL.", {}, 2),
        (Together(who="Ben", alongside="senior", weight=1), "EEE EL. ...", {}, 1),
        (Balance("N", weight=1), "NNN N..", {}, 2),
        (Balance("N", by="largest", past={"Ben": 4}, weight=1), "NNN N..", {}, 5),
        (Logic(implies(works("Ada", 0, "N"), works("Ben", 1)), weight=7), "N. E.", {}, 7),
    ],
    ids=lambda value: value.label if isinstance(value, Rule) else None,
)
def test_cost_of_a_known_roster(rule, rows, options, cost):
    roster = dict(zip(["Ada", "Ben", "Cy"], map(row, rows.split()), strict=False))
    people = [Employee(name, groups="senior" if name != "Ben" else ()) for name in roster]
    problem = RosterProblem(days=len(roster["Ada"]), shifts=SHIFTS, employees=people, rules=[rule], **options)
    assert check(problem, roster).objective == cost
    assert model_cost(problem, roster) == cost


def test_a_violation_says_which_rule_who_when_and_what_it_costs():
    rule = Run(WORK, at_most=2, weight=1.5, name="short stretches")
    problem = RosterProblem(days=Days("2027-01-04", count=5), shifts=SHIFTS, employees=["Ada"], rules=[rule])
    (violation,) = check(problem, {"Ada": row(".EEEE")}).violations
    assert (violation.day, violation.last_day, violation.hard) == (1, 4, False)
    assert str(violation) == (
        "short stretches, Ada, Tue 2027-01-05 to Fri 2027-01-08: 4 days of work in a row, 2 too many (cost 3)"
    )


def test_one_person_fills_one_role_at_a_time():
    people = [Employee("Ada", roles=["lead", "nurse"]), Employee("Ben", roles="nurse")]
    cover = [Cover("E", role=role, at_least=1) for role in ("lead", "nurse")]
    problem = RosterProblem(days=1, shifts=SHIFTS, employees=people, rules=cover)
    assert check(problem, {"Ada": ["E:lead"], "Ben": ["E"]}).feasible
    assert not check(problem, {"Ada": ["E:lead"], "Ben": [None]}).feasible
    assert [v.rule for v in check(problem, {"Ada": ["E:nurse"], "Ben": ["E:lead"]}).broken] == ["roles"]


def test_decimal_weights_add_up_exactly():
    wishes = [Request("E", weight=0.1), Request("L", weight=0.2)]
    problem = RosterProblem(days=1, shifts=SHIFTS, employees=["Ada"], rules=wishes)
    assert check(problem, {"Ada": [None]}).objective == model_cost(problem, {"Ada": [None]}) == 0.3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cover("Q", at_least=1), 'unknown shift "Q"'),
        (lambda: Cover("E"), "needs at_least, at_most or exactly"),
        (lambda: Cover("E", at_least=[1, 2]), "listed for 2 days, but the horizon has 7"),
        (lambda: Total(at_least=3, at_most=2), r"at_least \(3\) is above at_most \(2\)"),
        (lambda: Total(at_most=-1), "at_most must be a whole number"),
        (lambda: Leave(days=7), "day 7 is outside the horizon"),
        (lambda: Leave(days="Mnday"), "Choose from Mon, Tue"),
        (lambda: Leave(weight=float("nan")), "weight must be a number"),
        (lambda: Balance("N"), "needs a weight, or at_most"),
        (lambda: Gap(OFF, at_least=1), "includes days off"),
        (lambda: Logic(works("Bob", 0)), 'unknown employee "Bob"'),
    ],
)
def test_a_bad_rule_is_refused_when_the_problem_is_built(make, message):
    with pytest.raises(InputError, match=message):
        RosterProblem(days=7, shifts=SHIFTS, employees=["Ada"], rules=[make()])
