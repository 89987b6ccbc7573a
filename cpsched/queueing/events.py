"""The kernel of the multi-skill simulation.

Calls come as arrays in order of arrival, with their work and patience already drawn, so that different staffings
can face the very same calls. Each skill's queue is a chain of calls through `behind`. A heap holds the calls in
service, as (finishing time, group, call). Groups are numbered in the order in which arrivals try them.
"""

import heapq

import numpy as np

from cpsched.core.jit import kernel
from cpsched.queueing.traffic import Counts, Floats


@kernel
def _next_call(aht: Floats, arrival: Floats, hangs_up: Floats, heads: Counts, behind: Counts, now: float) -> int:
    """Take from its queue the call that has waited longest among those that a group can handle; -1 if none."""
    chosen = -1
    for skill in range(len(heads)):
        while heads[skill] < len(arrival) and hangs_up[heads[skill]] < now:
            heads[skill] = behind[heads[skill]]
        call = heads[skill]
        if aht[skill] and call < len(arrival) and arrival[call] <= now and (chosen < 0 or call < heads[chosen]):
            chosen = skill
    if chosen < 0:
        return -1
    call = heads[chosen]
    heads[chosen] = behind[call]
    return int(call)


@kernel
def waits(
    arrival: Floats, skill: Counts, work: Floats, patience: Floats, aht: Floats, staffing: Counts, length: float
) -> Floats:
    """Each call's wait until it is first answered; infinite if it never is. The last period's staff stay on."""
    calls, (groups, periods) = len(arrival), staffing.shape
    wait, work, hangs_up = np.full(calls, np.inf), work.copy(), arrival + patience
    heads, behind = np.full(aht.shape[1], calls), np.full(calls, calls)
    for call in range(calls - 1, -1, -1):
        behind[call], heads[skill[call]] = heads[skill[call]], call
    idle, serving = staffing[:, 0].copy(), [(np.inf, 0, 0)]
    period, arrived = 0, 0
    while True:
        change = (period + 1) * length if period + 1 < periods else np.inf
        now = min(arrival[arrived] if arrived < calls else np.inf, serving[0][0], change)
        if now == np.inf:
            return wait
        if now == serving[0][0]:
            idle[heapq.heappop(serving)[1]] += 1
        elif now == change:
            period += 1
            for group in range(groups):
                idle[group] += staffing[group, period] - staffing[group, period - 1]
            while idle.min() < 0:
                # The call that came last loses its agent, and returns to the head of its queue.
                at = -1
                for index, (finish, group, call) in enumerate(serving):
                    if finish < np.inf and idle[group] < 0 and (at < 0 or call > serving[at][2]):
                        at = index
                finish, group, call = serving.pop(at)
                work[call], hangs_up[call] = (finish - now) / aht[group, skill[call]], now + patience[call]
                behind[call], heads[skill[call]] = heads[skill[call]], call
                idle[group] += 1
            heapq.heapify(serving)
        else:
            arrived += 1
        for group in range(groups):
            while idle[group]:
                call = _next_call(aht[group], arrival, hangs_up, heads, behind, now)
                if call < 0:
                    break
                wait[call], idle[group] = min(wait[call], now - arrival[call]), idle[group] - 1
                heapq.heappush(serving, (now + work[call] * aht[group, skill[call]], group, call))
