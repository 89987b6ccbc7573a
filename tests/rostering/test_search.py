"""The search's reading of the rules, against the checker, the model and enumeration."""

import attrs
import numpy as np
import pytest
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

from cpsched import Rule, check
from cpsched.rostering.search.diver import Diver
from cpsched.rostering.search.reading import read
from cpsched.testing import bare_problems, model_cost, problems, rosters, rules
from tests.support import brute_force, every_roster

FAMILIES = [kind for kind in Rule.families.values() if kind.__module__.startswith("cpsched.")]


def search_cost(reading, problem, roster):
    diver = Diver(reading, seed=0)
    if not diver.seat(problem.frame.codes(roster)):
        return None
    find = diver.best()
    return None if find.missing else float(find.cost)


def agree(problem, roster):
    verdict, reading = check(problem, roster), read(problem.frame, problem.rules)
    cost = verdict.objective if verdict.feasible else None
    event("legal" if verdict.feasible else "illegal")
    assert model_cost(problem, roster) == cost
    if not reading.unread:
        assert search_cost(reading, problem, roster) == cost
    elif verdict.feasible:
        assert search_cost(reading, problem, roster) <= cost


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.family)
@given(st.data())
def test_three_readings_of_one_rule_agree(family, data):
    problem = data.draw(bare_problems(max_days=16))
    agree(problem.with_rules(data.draw(rules(problem, family))), data.draw(rosters(problem)))


@settings(max_examples=4 * settings().max_examples)
@given(st.data())
def test_three_readings_of_many_rules_agree(data):
    problem = data.draw(problems(max_rules=6))
    roster = data.draw(rosters(problem))
    agree(problem, roster)
    broken = {violation.rule for violation in check(problem, roster).broken}
    lenient = attrs.evolve(
        problem, rules=[attrs.evolve(r, weight=7) if r.label in broken else r for r in problem.rules]
    )
    assert check(lenient, roster).feasible
    agree(lenient, roster)


@settings(max_examples=2 * settings().max_examples)
@given(problems(bare_problems(max_employees=1, max_days=6, max_shifts=2, roles=False), max_rules=4))
def test_the_cheapest_row_matches_enumeration(problem):
    reading = read(problem.frame, problem.rules)
    assume(not reading.unread and not len(reading.tables.cover) and reading.tables.tallies["exact"].all())
    diver = Diver(reading, seed=0)
    bound = diver.bound()
    if (cheapest := brute_force(problem)) is None:
        assert bound is None
    else:
        assert float(bound.value) == cheapest
        assert check(problem, problem.frame.roster(diver.bench.row[None])).objective == cheapest


@given(problems(bare_problems(max_employees=2, max_days=3, max_shifts=2, roles=False)), st.integers(0, 99))
def test_any_prices_give_a_valid_bound_and_rule_out_no_cheap_roster(problem, seed):
    reading, random = read(problem.frame, problem.rules), np.random.default_rng(seed)
    verdicts = [(check(problem, roster), roster) for roster in every_roster(problem)]
    legal = [(verdict.objective, problem.frame.codes(roster)) for verdict, roster in verdicts if verdict.feasible]
    assume(legal)
    diver, cover = Diver(reading, seed=0), reading.tables.cover
    assert diver.seat(legal[0][1])
    diver.mixture.cover_means[:] = np.clip(random.normal(0, 4, len(cover)), -cover["over"], cover["under"])
    diver.mixture.tally_means[:] = random.normal(0, 2, len(reading.tables.tallies))
    bound, (ceiling, codes) = diver.bound(), legal[seed % len(legal)]
    assert bound.value <= min(cost for cost, _ in legal)
    assert np.take_along_axis(diver.viable(bound, ceiling), codes[..., None], axis=2).all()
