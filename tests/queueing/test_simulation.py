import pytest

from cpsched import InputError
from cpsched.queueing import (
    SkillGroup,
    Target,
    Traffic,
    Transient,
    performance,
    required_agents,
    simulate,
    staff_groups,
)

ONE = [SkillGroup("all", {"calls": 180})]
TWO = [
    SkillGroup("both", {"en": 180, "es": 180}, cost=1.2),
    SkillGroup("en", {"en": 180}),
    SkillGroup("es", {"es": 180}),
]


def holds(estimate, value):
    """Within twice the 95% margin, which must be narrow."""
    return abs(estimate.mean - value) <= estimate.high - estimate.low < 0.02


@pytest.mark.parametrize("patience", [None, 120])
def test_one_skill_matches_erlang(patience):
    day = simulate(
        {"calls": [10_000]}, ONE, {"all": 13}, interval_seconds=180_000, patience_seconds=patience, replications=40
    )
    steady = performance(Traffic(100, interval_seconds=1800, aht_seconds=180, patience_seconds=patience), 13)
    assert holds(day.service_level, steady.service_level) and holds(day.abandonment, steady.abandonment)


def test_changing_staff_match_the_transient_queue():
    calls, staffing = [30, 60, 40, 10], [10, 19, 11, 5]
    day = simulate(
        {"calls": calls}, ONE, {"all": staffing}, interval_seconds=600, threshold_seconds=60, replications=6000
    )
    queue = Transient(Traffic(calls, interval_seconds=600, aht_seconds=180), threshold_seconds=60, step_seconds=5)
    curve = queue.evaluate(staffing)
    assert holds(day.service_level, curve.average)
    assert [level.mean for level in day.by_period] == pytest.approx(curve.service_level.mean(axis=1), abs=0.02)


def test_routing_respects_skills_and_a_seed_repeats():
    def run(seed=0, **staffing):
        return simulate({"en": 5000, "es": 5000}, TWO, staffing, interval_seconds=180_000, replications=30, seed=seed)

    pooled = performance(Traffic(100, interval_seconds=1800, aht_seconds=180), 14).service_level
    assert holds(run(both=14).service_level, pooled)
    assert run(en=7, es=7).service_level.high < run(en=5, es=5, both=4).service_level.low < pooled
    assert (run(en=14).by_skill["es"].mean, run(en=14).by_skill["en"].low > 0.99) == (0, True)
    assert run(both=14) == run(both=14) != run(seed=1, both=14)


def test_group_staffing_meets_the_target_for_less_than_separate_queues():
    target, calls = Target(service_level=0.8), {"en": [0, 60], "es": [0, 30]}
    staffing = staff_groups(calls, TWO, target, interval_seconds=1800, trial_calls=30_000)
    assert [own[0] for own in staffing.values()] == [0, 0, 0]
    busy = {group: own[1] for group, own in staffing.items()}
    fresh = simulate({"en": 6000, "es": 3000}, TWO, busy, interval_seconds=180_000, replications=40, seed=9)
    apart = required_agents(Traffic([60, 30], interval_seconds=1800, aht_seconds=180), target).sum()
    assert fresh.service_level.mean >= 0.8 and sum(group.cost * busy[group.name] for group in TWO) < apart


def test_a_skill_that_nobody_has():
    with pytest.raises(InputError, match='no group has the skill "fr"'):
        simulate({"fr": 5}, TWO, {}, interval_seconds=60)
