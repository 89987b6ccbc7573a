"""Kernels for the M(t)/M/s(t) queue, by randomization (Ingolfsson et al., section 4).

A *state* holds the probability of each number of calls in the system. Time passes in *steps*, within which nothing
changes, and rates are counted per step. States of negligible probability are dropped at either end and never
normalised away, so what a state lacks of 1 bounds the error.
"""

import math

import numpy as np

from cpsched.core.jit import kernel
from cpsched.queueing.traffic import Counts, Floats

_NEGLIGIBLE = 1e-18


@kernel
def _most_events(mean: float) -> int:
    return int(mean + 9 * math.sqrt(mean) + 15)


@kernel
def _poisson(mean: float) -> Floats:
    """The probabilities of 0, 1, 2, ... events, as far as they matter."""
    weights, mode = np.zeros(_most_events(mean)), int(mean)
    weights[mode] = total = 1.0
    for count in range(mode + 1, len(weights)):
        weights[count] = weights[count - 1] * mean / count
        total += weights[count]
    for count in range(mode, 0, -1):
        weights[count - 1] = weights[count] * count / mean
        total += weights[count - 1]
    for count in range(len(weights)):
        weights[count] = weights[count] / total if weights[count] > _NEGLIGIBLE * total else 0.0
    return weights


@kernel
def _advance(state: Floats, arrivals: float, servers: int, service: float, impatience: float, cutoff: float) -> Floats:
    """The state one step later. The working arrays have a blank entry at each end, so that index n + 1 is n calls."""
    size = len(state) + int(arrivals + 8 * math.sqrt(arrivals) + 12) * (arrivals > 0)
    now, then, down, later = np.zeros(size + 2), np.zeros(size + 2), np.zeros(size + 2), np.zeros(size + 2)
    rate = arrivals + min(servers, size) * service + max(size - servers, 0) * impatience + 1e-9
    for calls in range(size):
        now[calls + 1] = state[calls] if calls < len(state) else 0.0
        down[calls + 1] = (min(calls, servers) * service + max(calls - servers, 0) * impatience) / rate
    up, low, high = arrivals / rate, 1, len(state)
    for weight in _poisson(rate):
        while low < high and now[low] < cutoff:
            now[low], then[low], low = 0.0, 0.0, low + 1
        while high > low and now[high] < cutoff:
            now[high], then[high], high = 0.0, 0.0, high - 1
        low, high = max(low - 1, 1), min(high + 1, size)
        # Slices that start at 0 let the loop be vectorised.
        source, leaving, target, total = now[low - 1 :], down[low:], then[low:], later[low:]
        for at in range(high - low + 1):
            total[at] += weight * source[at + 1]
            target[at] = source[at] * up + source[at + 1] * (1 - up - leaving[at]) + source[at + 2] * leaving[at + 1]
        now, then = then, now
    while size > 1 and later[size] < cutoff:
        size -= 1
    return later[1 : size + 1]


@kernel
def _wait(chances: Floats, servers: int, service: float, impatience: float) -> Floats:
    """By calls ahead, the chance of an answer in time, from the same chances a stretch later. Rates are per stretch.

    A caller is answered once fewer calls are ahead than there are servers, unless they have hung up.
    """
    size = len(chances)
    earlier, now = np.zeros(size), chances.copy()
    for ahead in range(min(servers, size)):
        now[ahead] = earlier[ahead] = 1.0
    rate = servers * service + (size - servers) * impatience + 1e-9
    for weight in _poisson(rate if servers < size else 0.0):
        for ahead in range(size - 1, servers - 1, -1):
            earlier[ahead] += weight * now[ahead]
            moving = (servers * service + (ahead - servers) * impatience) / rate
            now[ahead] = now[ahead] * (1 - moving - impatience / rate) + moving * now[max(ahead - 1, 0)]
    return earlier


@kernel
def _level(state: Floats, present: int, coming: Counts, threshold: float, service: float, impatience: float) -> float:
    """The service level at an instant with `present` servers. The last of the `coming` steps' servers stay on."""
    # With patient callers, nobody is answered in time who is further back than the calls that can end meanwhile.
    furthest = max(present, coming.max()) + _most_events(coming.max() * service * threshold)
    chances = np.zeros(len(state) if impatience else min(len(state), furthest))
    for step in range(len(coming) - 1 if threshold else -1, -1, -1):
        length = threshold - step if step == len(coming) - 1 else 1.0
        chances = _wait(chances, coming[step], service * length, impatience * length)
    level = 0.0
    for calls in range(len(chances)):
        level += state[calls] * (1.0 if calls < present else chances[calls])
    return level


@kernel
def evolve(
    state: Floats,
    arrivals: Floats,
    servers: Counts,
    rates: tuple[float, float, float, float],
    figures: Floats,
) -> Floats:
    """The state after some steps. `servers` may reach further, for waits that outlast them.

    `figures` gets, by step: the service level at its start and at its end, the mean calls, and the probability lost.
    """
    service, impatience, threshold, cutoff = rates
    for step in range(len(arrivals)):
        for end in range(2):
            if end:
                state = _advance(state, arrivals[step], servers[step], service, impatience, cutoff)
            stop = max(min(math.ceil(step + end + threshold - 1e-9), len(servers)), step + 1)
            coming = servers[min(step + end, stop - 1) : stop]
            figures[step, end] = _level(state, servers[step], coming, threshold, service, impatience)
        figures[step, 2], figures[step, 3] = 0.0, 1.0
        for calls in range(len(state)):
            figures[step, 2] += calls * state[calls]
            figures[step, 3] -= state[calls]
    return state
