"""Staffing by the transient queue: what each period needs at the very least, and what is enough."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cpsched.core.errors import InputError
from cpsched.queueing.traffic import Counts, Floats, amounts, counts
from cpsched.queueing.transient import UNLIMITED, Transient

DOUBT = 1e-7
"""More than the evaluator can be too low by. A bound must give a level the benefit of it."""


def strict_bounds(
    queue: Transient, service_level: ArrayLike, *, start_empty: bool = False, at_starts: bool = False
) -> Counts:
    """The servers below which a period misses its service level, whatever the other periods have.

    The other periods have unlimited staff. With `start_empty`, each period begins without calls, which is the
    weaker bound of Ingolfsson et al., section 5. With `at_starts`, the level must hold at the start of each step too.
    """
    targets = levels(queue, service_level) - DOUBT
    means = _fewest_calls(queue)
    servers, bounds = np.full(queue.periods, UNLIMITED), np.zeros(queue.periods, dtype=np.int64)
    peaks = means[:, 1 - at_starts :].max(axis=1)
    for period in range(queue.periods):
        state = _poisson(0 if start_empty else means[period, 0])
        guess = max(bounds[period - 1] + round(peaks[period] - peaks[period - 1]), 0) if period else round(peaks[0])
        bounds[period] = fewest_servers(queue, state, servers, period, targets[period], at_starts, guess)
    return bounds


def sufficient_staffing(
    queue: Transient, service_level: ArrayLike, *, at_starts: bool = False, at_least: ArrayLike | None = None
) -> Counts:
    """Servers that meet the service level throughout: for each period in turn, the fewest after those before it.

    With `at_least`, it adds to those servers.
    """
    targets = levels(queue, service_level)
    if at_least is None:
        at_least = strict_bounds(queue, targets, at_starts=at_starts)
    servers: Counts = queue.by_period("at_least", counts("at_least", at_least))
    while True:
        state, before = queue.first_state(servers)[0], servers.copy()
        if state is None:
            servers += 1
            continue
        for period, target in enumerate(targets):
            figures, later = next(queue.course(state, servers, range(period, period + 1)))
            if lowest(figures, at_starts) < target:
                servers[period] = fewest_servers(queue, state, servers, period, target, at_starts, servers[period] + 1)
                later = next(queue.course(state, servers, range(period, period + 1)))[1]
            state = later
        if (servers == before).all():
            return servers


def levels(queue: Transient, service_level: ArrayLike) -> Floats:
    targets: Floats = queue.by_period("service_level", amounts("service_level", service_level))
    if (targets > 1 - 1e-6).any():
        raise InputError("service_level must be a share below 1")
    return targets


def lowest(figures: Floats, at_starts: bool) -> float:
    """The lowest service level among a period's figures."""
    return float(figures[:, 1 - at_starts : 2].min())


def emptiest_states(queue: Transient) -> list[Floats]:
    """At the start of each period, a state that no staffing can undercut."""
    return [_poisson(mean) for mean in _fewest_calls(queue)[:, 0]]


def _fewest_calls(queue: Transient) -> Floats:
    """The mean calls present, at each period's start and after its steps, if every call leaves at the fastest rate."""
    rate, mean = max(queue.service, queue.impatience), 0.0
    means = np.zeros((queue.periods, queue.arrivals.shape[1] + 1))
    for _ in range(1 + queue.cyclic):
        for period, arrivals in enumerate(queue.arrivals.tolist()):
            means[period, 0] = mean = 0.0 if queue.opens[period] else mean
            for step, calls in enumerate(arrivals, 1):
                means[period, step] = mean = mean * np.exp(-rate) - calls * np.expm1(-rate) / rate
    return means


def _poisson(mean: float) -> Floats:
    calls = np.arange(int(mean + 8 * mean**0.5 + 12))
    return np.asarray(np.exp(special.xlogy(calls, mean) - mean - special.gammaln(calls + 1)))


def fewest_servers(
    queue: Transient, state: Floats, servers: Counts, period: int, target: float, at_starts: bool, guess: int
) -> int:
    """The fewest servers with which a period, begun in a state, meets a target. The others keep `servers`."""
    trial = servers.copy()

    def enough(number: int) -> bool:
        trial[period] = number
        return lowest(next(queue.course(state, trial, range(period, period + 1)))[0], at_starts) >= target

    return _least(enough, int(guess))


def _least(enough: Callable[[int], bool], guess: int) -> int:
    """Gallop from a guess, then bisect."""
    low, high, stride = guess - 1, guess, 1
    while not enough(high):
        low, high, stride = high, high + stride, 2 * stride
    while low >= 0 and high <= guess and enough(low):
        low, high, stride = max(low - stride, -1), low, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high
