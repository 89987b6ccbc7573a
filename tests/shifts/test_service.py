import itertools
import json

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpsched import check, explain, read_problem, solve
from cpsched.cli import main
from cpsched.queueing import Target, Traffic, lag_max, sipp
from cpsched.shifts import Periods, ServiceProblem, ShiftPlan, Template
from scripts.make_instances import sinusoid
from tests.support import INSTANCES


def instance(rate, load, minutes=60):
    return read_problem(INSTANCES / "ingolfsson" / f"mu{rate}-r{load}-{minutes}min.toml")


def test_the_sets_of_shifts_have_the_papers_sizes():
    sizes = [sum(len(list(c.shape.placements())) for c in instance(1, 16, m).candidates) for m in (60, 15)]
    assert sizes == [45, 243]


@pytest.mark.parametrize(
    ("rate", "load", "costs"),
    [(1, 16, (258, 297)), (1, 32, (486, 550)), (1, 64, (916, 1047)), (2, 16, (258, 304)), (2, 32, (486, 559)),
     (2, 64, (916, 1066)), (4, 16, (258, 301)), (4, 32, (486, 559)), (4, 64, (916, 1064))],
)  # fmt: skip
def test_the_papers_costs_of_sipp_and_lag_max(rate, load, costs):
    traffic = Traffic(sinusoid(rate, load, 43_200), interval_seconds=1, aht_seconds=3600 / rate)
    demands = (way(traffic, Target(service_level=0.8, threshold_seconds=0), periods=12) for way in (sipp, lag_max))
    assert tuple(solve(instance(rate, load).with_demand(demand), workers=1).objective for demand in demands) == costs


def test_both_methods_meet_the_target_and_the_default_is_no_dearer():
    problem = instance(2, 16)
    ours, published = (solve(problem, method=method, work_limit=20, workers=1) for method in ("auto", "ingolfsson"))
    assert published.bound <= ours.bound <= ours.objective <= min(282, published.objective)
    for plan in (ours.solution, published.solution):
        assert sum(plan.staffing) == plan.paid_hours and len(plan.service_levels) == 144
        assert min(plan.service_levels) == problem.queue.evaluate(plan.staffing).service_level.min() >= 0.8


def test_the_command_reports_staffing_and_the_curve(capsys):
    assert main(["solve", str(INSTANCES / "ingolfsson" / "mu4-r16-60min.toml"), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert sum(report["staffing"]) == report["objective"] <= 289 and min(report["service_levels"]) >= 0.8


@settings(max_examples=20)
@given(
    st.lists(st.integers(0, 4), min_size=3, max_size=3),
    st.sampled_from([{}, {"average": "horizon"}, {"at_starts": True}, {"service_level": [0.5, 0.9, 0]}]),
    st.sampled_from([None, 600, 7200]),
    st.sampled_from([0, 900]),
)
def test_the_bound_never_exceeds_the_optimum_by_brute_force(calls, target, patience, threshold):
    problem = ServiceProblem(
        periods=Periods("08:00", "11:00", minutes=60),
        templates=Template("2h", 2),
        calls=calls,
        aht_seconds=2400,
        patience_seconds=patience,
        threshold_seconds=threshold,
        step_seconds=1800,
        **{"service_level": 0.8} | target,
    )
    plans = (
        ShiftPlan([c.planned((), n) for c, n in zip(problem.candidates, counts, strict=True) if n])
        for counts in sorted(itertools.product(range(9), repeat=2), key=sum)
    )
    cheapest = next(verdict.objective for plan in plans if (verdict := check(problem, plan)).feasible)
    result = solve(problem, work_limit=10, workers=1)
    assert result.bound <= cheapest <= result.objective <= cheapest + 2


def test_an_average_is_cheaper_and_every_instant_is_dearer():
    problem = instance(4, 16)
    variants = (attrs.evolve(problem, average="horizon"), problem, attrs.evolve(problem, at_starts=True))
    average, usual, strict = (solve(each, work_limit=20, workers=1) for each in variants)
    assert average.objective < usual.objective < strict.objective
    assert check(problem, average.solution).broken and check(variants[2], usual.solution).broken


def test_too_few_people_are_explained():
    periods, template = Periods("08:00", "10:00", minutes=60), Template("day", 2, at_most=5)
    problem = ServiceProblem(periods=periods, templates=template, calls=[10, 100], aht_seconds=300, service_level=0.8)
    assert solve(problem).status == "infeasible"
    assert [str(part) for part in explain(problem).conflict] == [
        "people on day, day 0 (Mon) 08:00-10:00: at most 5 people",
        "service level, 09:00-10:00: 80% takes at least 12 at work",
    ]
