"""The steady-state formulas, against known answers and against 60-digit arithmetic on the state probabilities."""

import csv
import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpsched import InputError
from cpsched.queueing import Target, Traffic, erlang_b, erlang_c, performance, required_agents, with_shrinkage
from tests.support import data

mpmath.mp.dps = 60
EIGHTY_TWENTY = Target(service_level=0.8)


def at_load(load, **more):
    return Traffic(load, interval_seconds=1, aht_seconds=1, **more)


def oracle(agents, load, threshold, patience=None, lines=None):
    """Sums over the states. A caller's chance of an answer in time is a sum over exponential stages."""
    load, hurry = mpmath.mpf(load), 1 / mpmath.mpf(patience) if patience else 0
    weights = [mpmath.mpf(1)]
    while len(weights) <= (lines or math.inf) and (
        lines or len(weights) <= agents or weights[-1] > max(weights) / 1e25
    ):
        weights.append(weights[-1] * load / (min(len(weights), agents) + max(len(weights) - agents, 0) * hurry))
    total = sum(weights)
    states = [weight / total for weight in weights]
    admitted = states[:-1] if lines else states

    def in_time(stages):
        if not hurry:
            return mpmath.gammainc(stages, 0, agents * threshold, regularized=True)
        # Stage i ends at the rate agents + i * hurry: the order statistics of independent exponentials.
        chance, size = -mpmath.expm1(-hurry * threshold), agents / hurry + stages
        return 1 - sum(mpmath.binomial(size, k) * chance**k * (1 - chance) ** (size - k) for k in range(stages))

    waiting = list(enumerate(admitted[agents:], 1))
    queue = sum(ahead * share for ahead, share in enumerate(states[agents:]))
    answered = sum(share * agents / (agents + k * hurry) * in_time(k) for k, share in waiting if share > 1e-14)
    return {
        "service_level": sum(admitted[:agents]) + answered,
        "delay": sum(admitted[agents:]),
        "blocking": states[-1] if lines else 0,
        "abandonment": queue * hurry / load,
        "mean_queue": queue,
        "mean_wait_seconds": queue / (load * sum(admitted)),
        "occupancy": sum(min(calls, agents) * share for calls, share in enumerate(states)) / agents,
    }


@given(
    st.integers(1, 40),
    st.floats(0.05, 1.6) | st.just(1.0),
    st.sampled_from([0, 0.1, 1]),
    st.sampled_from([None, 0.2, 1, 4]),
    st.none() | st.integers(0, 30),
)
def test_every_figure_matches_high_precision_sums(agents, use, threshold, patience, room):
    lines = None if room is None else agents + room
    load = agents * (use if patience or lines else use / 2)
    found = performance(at_load(load, patience_seconds=patience, lines=lines), agents, threshold_seconds=threshold)
    for name, value in oracle(agents, load, threshold, patience, lines).items():
        assert getattr(found, name) == pytest.approx(float(value), rel=1e-8, abs=1e-11), name


@pytest.mark.parametrize(("agents", "load"), [(100_300, 100_000), (100_001, 100_000), (60_000, 100_000), (3, 5000)])
def test_large_loads_match_the_recursion(agents, load):
    blocking = mpmath.mpf(1)
    for servers in range(1, agents + 1):
        blocking = load * blocking / (servers + load * blocking)
    assert erlang_b(agents, load) == pytest.approx(float(blocking), rel=1e-9)
    delay = agents * blocking / (agents - load * (1 - blocking)) if agents > load else 1
    assert erlang_c(agents, load) == pytest.approx(float(delay), rel=1e-9)


@pytest.mark.parametrize("patience", [0.3, 50])
@pytest.mark.parametrize("agents", [99_000, 100_000, 100_400])
def test_erlang_a_at_a_large_load_matches_the_sum_over_states(agents, patience):
    closed = performance(at_load(100_000, patience_seconds=patience), agents, threshold_seconds=0.005)
    summed = performance(at_load(100_000, patience_seconds=patience, lines=300_000), agents, threshold_seconds=0.005)
    for name in ("service_level", "delay", "abandonment", "mean_queue"):
        assert getattr(closed, name) == pytest.approx(getattr(summed, name), rel=1e-5, abs=1e-9)


def test_case_1_a_known_queue():
    found = performance(Traffic(100, interval_seconds=1800, aht_seconds=180), 14)
    assert (round(found.delay, 6), round(found.service_level, 6)) == (0.174132, 0.888350)
    assert round(found.mean_wait_seconds, 3) == 7.836


def test_case_2_shrinkage_rounds_exactly_and_once():
    assert with_shrinkage([21, 22, 0], 0.3).tolist() == [30, 32, 0]
    traffic = Traffic([40, 55, 100], interval_seconds=1800, aht_seconds=180)
    fractional, whole = (required_agents(traffic, EIGHTY_TWENTY, fractional=flag) for flag in (True, False))
    assert performance(traffic, fractional).service_level == pytest.approx(0.8, abs=1e-6)
    assert with_shrinkage(fractional.sum(), 0.3) < with_shrinkage(whole, 0.3).sum()


@given(st.integers(0, 10**6), st.integers(0, 999))
def test_shrinkage_matches_whole_number_arithmetic(agents, permille):
    assert with_shrinkage(agents, permille / 1000) == -(-1000 * agents // (1000 - permille))


def test_case_3_overload():
    found = performance(at_load(15.9), [14, 0])
    assert (found.delay.tolist(), found.service_level.tolist()) == ([1, 1], [0, 0])
    assert (found.mean_wait_seconds.tolist(), found.occupancy.tolist()) == ([math.inf] * 2, [1, 1])


def test_case_4_abandonment():
    assert performance(at_load(1, patience_seconds=1), 1).abandonment == pytest.approx(1 / math.e)
    assert performance(at_load(1, patience_seconds=1), 0).abandonment == pytest.approx(1)


@pytest.mark.parametrize("more", [{}, {"patience_seconds": 2}, {"lines": 9}])
def test_case_5_no_calls_need_no_agents(more):
    assert required_agents(at_load([0, 1], **more), EIGHTY_TWENTY).tolist()[0] == 0
    found = performance(at_load(0, **more), [0, 3])
    assert (found.service_level.tolist(), found.mean_wait_seconds.tolist()) == ([1, 1], [0, 0])


@given(
    st.floats(0.01, 300) | st.just(100_000.0),
    st.sampled_from([None, 0.5, 3]),
    st.sampled_from([{"service_level": 0.8}, {"service_level": 0.2}, {"mean_wait_seconds": 0.05}, {"occupancy": 0.85}]),
)
def test_requirements_are_the_true_minimum(load, patience, limits):
    traffic, target = at_load(load, patience_seconds=patience), Target(threshold_seconds=0.1, **limits)
    agents = required_agents(traffic, target)
    ((name, limit),) = limits.items()
    fewer, enough = getattr(performance(traffic, [agents - 1, agents], threshold_seconds=0.1), name)
    assert fewer < limit <= enough if name == "service_level" else fewer > limit >= enough - 1e-9
    assert math.ceil(required_agents(traffic, target, fractional=True)) == agents


def test_all_targets_hold_at_once():
    traffic = at_load(17, patience_seconds=2)
    alone = [required_agents(traffic, Target(**{name: 0.02})) for name in ("abandonment", "mean_wait_seconds")]
    assert alone[0] < alone[1] == required_agents(traffic, Target(abandonment=0.02, mean_wait_seconds=0.02))
    assert required_agents(at_load(17), Target(occupancy=0.85)) == 20


def test_danos_table():
    with data("dano_table_4_1.csv").open() as file:
        calls, required = np.array(
            [(row["arrivals_per_minute"], row["required"]) for row in csv.DictReader(file)], int
        ).T
    found = required_agents(Traffic(calls, interval_seconds=60, aht_seconds=25), EIGHTY_TWENTY)
    assert len(found) == 32 and found.tolist() == required.tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: at_load([1, math.nan]), "calls must be 0 or more, but is nan at position 1"),
        (lambda: Target(service_level=80), "service_level must be a share"),
        (lambda: required_agents(at_load(5), Target(abandonment=0.1)), "needs the callers' patience"),
        (lambda: required_agents(at_load(50, lines=10), EIGHTY_TWENTY), "10 lines block too many calls"),
        (lambda: performance(at_load([1, 2]), [1, 2, 3]), "do not fit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_queueing_never_imports_or_tools():
    program = "import sys, cpsched.queueing; sys.exit(any(name.startswith('ortools') for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
