import attrs
from hypothesis import assume, given, settings

from cpsched import Cover, Leave, Logic, Request, RosterProblem, Rule, Run, Total, check, explain, works
from cpsched.testing import bare_problems, problems
from tests.support import brute_force


def week(*rules, employees=("Ada", "Ben")):
    return RosterProblem(days=7, shifts=["D"], employees=employees, rules=rules)


def test_a_problem_with_a_roster_has_no_conflict():
    problem = week(Cover(at_least=1), Run(at_most=2), Leave(weight=5))
    explanation = explain(problem)
    assert (explanation.status, explanation.conflict, explanation.relaxation) == ("feasible", (), ())
    assert check(problem, explanation.solution).feasible


def test_one_persons_conflict_in_the_planners_words():
    rules = Total(at_least=6, name="contract"), Leave(who="Ben", days=[1, 5]), Cover(at_least=1), Run(at_most=6)
    explanation = explain(week(*rules))
    assert [str(part) for part in explanation.conflict] == [
        "contract, Ben, day 0 (Mon) to day 6 (Sun): at least 6 shifts",
        "leave, Ben, day 1 (Tue)",
        "leave, Ben, day 5 (Sat)",
    ]
    assert explanation.minimal and explanation.smallest
    assert [(violation.who, violation.amount) for violation in explanation.relaxation] == [("Ben", 1)]


def test_the_relaxation_mends_every_conflict_and_by_the_least():
    rules = Cover(at_least=[4, 0, 0, 2, 0, 0, 0]), Leave(who="Ada", days=3), Logic(works("Ben", 6) & ~works("Ben", 6))
    explanation = explain(week(*rules))
    assert len(explanation.conflict) == 1 and explanation.smallest
    assert sorted((violation.day, violation.amount) for violation in explanation.relaxation) == [(0, 2), (3, 1), (6, 1)]
    assert "The smallest relaxation allows this:" in str(explanation)


def test_a_conflict_that_takes_counting():
    people = [f"P{number}" for number in range(12)]
    explanation = explain(week(Cover(at_least=7, days="weekend"), Total(at_most=1, days="weekend"), employees=people))
    assert len(explanation.conflict) == 2 + 11 and explanation.minimal
    assert [violation.amount for violation in explanation.relaxation] == [2]


def test_a_rule_that_writes_its_own_constraints_is_blamed_as_a_whole():
    @attrs.frozen
    class Idle(Rule):
        def violations(self, sheet):
            return [sheet.violation(self, "works")] if sheet.works("Ada", 0) else []

        def encode(self, model):
            model.cp.add(model.works("Ada", 0) == 0)

    explanation = explain(week(Idle(), Request(who="Ada", days=[0, 1])))
    assert [str(part) for part in explanation.conflict] == ["idle", "fixed: work, Ada, day 0 (Mon)"]
    assert [violation.rule for violation in explanation.relaxation] == ["fixed: work"]


@settings(max_examples=settings.default.max_examples // 3)
@given(problems(bare_problems(max_employees=2, max_days=3, max_shifts=2, roles=False), max_rules=6))
def test_explanations_match_brute_force(problem):
    problem = attrs.evolve(problem, rules=[attrs.evolve(rule, name=str(n)) for n, rule in enumerate(problem.rules)])
    explanation = explain(problem, workers=1)
    assert (explanation.status == "infeasible") == (brute_force(problem) is None)
    assume(explanation.status == "infeasible")
    blamed = {part.rule for part in explanation.conflict}
    assert brute_force(attrs.evolve(problem, rules=[rule for rule in problem.rules if rule.name in blamed])) is None
    assert explanation.minimal and explanation.smallest
    assert explanation.relaxation == check(problem, explanation.solution).broken
