"""The kit must catch each usual way of getting a rule wrong."""

import attrs
import pytest
from hypothesis import strategies as st

from cpsched import Cover, Leave, Request, RosterProblem, Rule, Total
from cpsched.testing import verify_rule


@attrs.frozen
class FewNights(Rule):
    """At most two nights in any three days, with a dial for each mistake."""

    length: int = 3
    skip_last_days: int = 0
    amount: int = 1

    def violations(self, sheet):
        for employee in sheet.frame.employees(self.who):
            for day in sheet.frame.horizon[:-2]:
                if all(sheet.works(employee, day + step, "night") for step in range(3)):
                    yield sheet.violation(self, "three nights running", who=employee, day=day)

    def encode(self, model):
        for employee in model.frame.employees(self.who):
            for day in model.frame.horizon[: -self.length + 1 - self.skip_last_days]:
                nights = [model.works(employee, day + step, "night") for step in range(self.length)]
                model.forbid(self, nights, who=employee, day=day, amount=self.amount)


def test_a_correct_rule_passes():
    verify_rule(st.builds(FewNights, weight=st.none() | st.integers(1, 5)), examples=50)


@pytest.mark.parametrize(
    ("rule", "diagnosis", "nights"),
    [
        (FewNights(length=2), "too tight", 2),
        (FewNights(length=4), "too loose", 3),
        (FewNights(skip_last_days=1), "too loose", 3),
        (FewNights(amount=2, weight=5), "the checker charges 5, but the model charges 10", 3),
    ],
    ids=["too tight", "too loose", "off by one at an edge", "wrong cost"],
)
def test_a_broken_rule_fails_with_a_small_roster(rule, diagnosis, nights):
    with pytest.raises(AssertionError, match=diagnosis) as failure:
        verify_rule(rule)
    roster = str(failure.value).split("\n\n")[1]
    assert roster.count("night") == nights
    assert "Ada" in roster and "Ben" not in roster


@pytest.mark.parametrize(("rule", "seen"), [(Total(at_most=99), "only legal"), (Cover(at_least=99), "only illegal")])
def test_a_test_that_shows_nothing_fails(rule, seen):
    with pytest.raises(AssertionError, match=seen):
        verify_rule(rule, examples=10)


def test_a_rule_with_names_of_its_own_needs_its_problem():
    with pytest.raises(AssertionError, match=r'fits none of the problems.*unknown employee "Zoe"'):
        verify_rule(Leave(who="Zoe"), examples=10)
    verify_rule(Request("D", who="Zoe", days=1), RosterProblem(days=3, shifts=["D"], employees=["Zoe"]), examples=10)
