"""Staffing by the transient queue: what each period needs at the very least, and what is enough."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cpsched.core.errors import InputError
from cpsched.queueing.traffic import Counts, Floats, amounts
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
    states = [np.ones(1)] * queue.periods if start_empty else emptiest_states(queue)
    servers, bounds = np.full(queue.periods, UNLIMITED), np.zeros(queue.periods, dtype=np.int64)
    for period, state in enumerate(states):
        guess = bounds[period - 1]
        bounds[period] = fewest_servers(queue, state, servers, period, targets[period], at_starts, guess)
    return bounds


def sufficient_staffing(queue: Transient, service_level: ArrayLike, *, at_starts: bool = False) -> Counts:
    """Servers that meet the service level throughout: for each period in turn, the fewest after those before it."""
    targets = levels(queue, service_level)
    servers = strict_bounds(queue, targets, at_starts=at_starts)
    while True:
        state, before = queue.first_state(servers)[0], servers.copy()
        if state is None:
            servers += 1
            continue
        for period in range(queue.periods):
            fewest = fewest_servers(queue, state, servers, period, targets[period], at_starts, servers[period])
            servers[period] = max(servers[period], fewest)
            state = next(queue.course(state, servers, range(period, period + 1)))[1]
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
    """At the start of each period, a state that no staffing can undercut: every call leaves at the fastest rate."""
    rate, mean, means = max(queue.service, queue.impatience), 0.0, list[float]()
    for _ in range(1 + queue.cyclic):
        means = []
        for arrivals, opens in zip(queue.arrivals.tolist(), queue.opens, strict=True):
            means.append(mean := 0.0 if opens else mean)
            for calls in arrivals:
                mean = mean * np.exp(-rate) - calls * np.expm1(-rate) / rate
    sizes = (np.arange(int(mean + 8 * mean**0.5 + 12)) for mean in means)
    return [np.exp(special.xlogy(n, m) - m - special.gammaln(n + 1)) for n, m in zip(sizes, means, strict=True)]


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
