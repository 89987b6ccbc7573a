"""The transient queue, against an ODE solver, the steady state and the figures of Ingolfsson et al."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from cpsched.queueing import Target, Traffic, Transient, lag_max, performance, sipp, strict_bounds, sufficient_staffing
from scripts.make_instances import sinusoid

STATES = np.arange(70)


def integrate(slope, start, length):
    return solve_ivp(slope, (0, length), start, method="LSODA", rtol=1e-10, atol=1e-13).y[:, -1] if length else start


def oracle(calls, servers, hurry, threshold):
    """Levels at the end of each interval of length 1, from the forward equations of the queue and of one caller."""

    def leaving(staff):
        return np.minimum(STATES, staff) * 0.8 + np.maximum(STATES - staff, 0) * hurry

    state, levels = 1.0 * (STATES == 0), []
    for period, (rate, staff) in enumerate(zip(calls, servers, strict=True)):
        down = leaving(staff)
        state = integrate(
            lambda _, p, r=rate, d=down: r * (np.r_[0, p[:-1]] - p) + np.r_[(d * p)[1:], 0] - d * p, state, 1
        )
        waiting, gone = state * (staff <= STATES), 0.0
        for ahead in range(int(np.ceil(threshold))):
            later = servers[min(period + 1 + ahead, len(servers) - 1)]

            def slope(_, p, d=leaving(later), on=later <= STATES):  # noqa: B008
                return np.r_[on * (np.r_[(d * p[:-1])[1:], 0] - (d + hurry) * p[:-1]), hurry * p[:-1].sum()]

            *rest, gone = integrate(slope, np.r_[waiting * (later <= STATES), gone], min(threshold - ahead, 1))
            waiting = np.array(rest)
        levels.append(1 - waiting.sum() - gone)
    return levels


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.floats(0.1, 6), st.integers(0, 8)), min_size=1, max_size=4),
    st.sampled_from([0, 0.3, 2]),
    st.sampled_from([0, 0.25, 1, 1.6]),
)
def test_randomization_matches_an_ode_solver(periods, hurry, threshold):
    calls, servers = zip(*periods, strict=True)
    traffic = Traffic(calls, interval_seconds=1, aht_seconds=1.25, patience_seconds=1 / hurry if hurry else None)
    curve = Transient(traffic, threshold_seconds=threshold).evaluate(servers)
    assert curve.service_level.ravel() == pytest.approx(oracle(calls, servers, hurry, threshold), abs=1e-7)


@pytest.mark.parametrize("patience", [None, 100])
@pytest.mark.parametrize(("calls", "agents"), [(100, 14), (20_000, 2030)])
def test_the_periodic_steady_state_of_a_constant_queue_is_erlangs(calls, agents, patience):
    traffic = Traffic([calls] * 2, interval_seconds=1800, aht_seconds=180, patience_seconds=patience)
    curve = Transient(traffic, cyclic=True).evaluate(agents)
    assert curve.service_level == pytest.approx(performance(traffic, agents).service_level[0], abs=1e-6)
    assert curve.error < 1e-8 and curve.drift < 1e-8


def test_a_cyclic_queue_that_is_overloaded_serves_nobody_in_time():
    queue = Transient(Traffic([100, 100], interval_seconds=1800, aht_seconds=180), cyclic=True)
    assert queue.evaluate([15, 4]).average == 0 < queue.evaluate([15, 7]).average


def test_the_stated_error_covers_the_true_one():
    traffic = Traffic([300, 500, 200], interval_seconds=900, aht_seconds=200)
    rough, fine = (Transient(traffic, tolerance=limit).evaluate([70, 105, 60]) for limit in (1e-2, 1e-11))
    assert 1e-9 < (fine.service_level - rough.service_level).max() <= rough.error <= 1e-2


def test_a_queue_is_empty_after_closing():
    def levels(calls, servers, **more):
        return Transient(Traffic(calls, interval_seconds=600, aht_seconds=900), **more).evaluate(servers).service_level

    both = levels([30, 0, 8], [9, 0, 9], closed=[False, True, False])
    assert np.allclose(both, [*levels([30], [9]), [1, 1], *levels([8], [9])])
    assert levels([30, 0, 8], [9, 0, 9])[2].max() < 0.1 < both[2].min()


@pytest.fixture(scope="module")
def example():
    traffic = Traffic(sinusoid(2, 64, 144), interval_seconds=300, aht_seconds=1800)
    return Transient(traffic, periods=48, threshold_seconds=0)


@pytest.mark.parametrize(
    ("first_two", "period", "lowest"),
    [((27, 0), 0, 0.7747), ((28, 0), 0, 0.8295), ((28, 47), 1, 0.8112), ((8, 49), 1, 0.8158)],
)
def test_ingolfssons_levels(example, first_two, period, lowest):
    assert round(example.evaluate([*first_two, *[200] * 46]).service_level[period].min(), 4) == lowest


def test_ingolfssons_bounds(example):
    published, tighter = (strict_bounds(example, 0.8, start_empty=flag) for flag in (True, False))
    assert published[:2].tolist() == [28, 32] and (tighter >= published).all() and tighter[1] > 32
    assert sufficient_staffing(example, 0.8)[:2].tolist() == [28, 47]
    second = Transient(Traffic(example.traffic.calls[3:6], interval_seconds=300, aht_seconds=1800), threshold_seconds=0)
    assert [round(second.evaluate(servers).service_level.min(), 4) for servers in (31, 32)] == [0.7587, 0.8122]


@settings(max_examples=25)
@given(
    st.lists(st.floats(0, 2.5), min_size=3, max_size=3),
    st.sampled_from([None, 0.3, 4]),
    st.sampled_from([0, 0.4]),
    st.booleans(),
)
def test_no_staffing_below_a_strict_bound_meets_the_target(calls, patience, threshold, cyclic):
    traffic = Traffic(calls, interval_seconds=1, aht_seconds=1, patience_seconds=patience)
    queue = Transient(traffic, threshold_seconds=threshold, step_seconds=0.5, cyclic=cyclic)
    assert queue.evaluate(sufficient_staffing(queue, 0.7)).service_level.min() >= 0.7
    bounds = strict_bounds(queue, 0.7)
    for period, others in itertools.product(np.flatnonzero(bounds), itertools.product((0, 4, 30), repeat=2)):
        servers = np.insert(others, period, bounds[period] - 1)
        assert queue.evaluate(servers).service_level[period].min() < 0.7


def test_sipp_averages_and_lag_max_looks_back():
    traffic, target = Traffic([10, 30, 0, 0, 0, 0], interval_seconds=600, aht_seconds=600), Target(occupancy=0.5)
    assert sipp(traffic, target, periods=3).tolist() == [40, 0, 0]
    assert lag_max(traffic, target, periods=3).tolist() == [20, 60, 0]
