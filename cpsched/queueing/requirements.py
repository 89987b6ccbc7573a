"""The fewest agents that meet a target, taking each period to be in its steady state."""

from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpsched.core.errors import InputError
from cpsched.core.fields import SHARE, freeze, whole
from cpsched.queueing.erlang import performance
from cpsched.queueing.traffic import Counts, Floats, Target, Traffic, amounts, counts

_SLACK = 1e-12
"""What rounding may not cost: a load of 17 at an occupancy of 0.85 needs 20 agents, not 21."""


def required_agents(traffic: Traffic, target: Target, *, fractional: bool = False) -> NDArray[Any]:
    """The true minimum for each interval. A `fractional` one rounds up to the whole one."""
    load, aht = (array.ravel() for array in np.broadcast_arrays(traffic.load, traffic.aht_seconds))
    if target.abandonment is not None and traffic.patience_seconds is None:
        raise InputError("a target on abandonment needs the callers' patience")
    if fractional and traffic.lines is not None:
        raise InputError("with lines, agents cannot be fractional")

    def meets(at: NDArray[np.intp], agents: Floats) -> NDArray[np.bool_]:
        calls = load[at] * traffic.interval_seconds / aht[at]
        return _meets(attrs.evolve(traffic, calls=calls, aht_seconds=aht[at]), agents, target)

    low, high = np.zeros(len(load)), np.ceil(load + np.sqrt(load))
    short = np.flatnonzero(load)
    while len(short := short[~meets(short, high[short])]):
        if traffic.lines is not None and high[short].max() > max(traffic.lines, 1e4 * load.max()):
            raise InputError(
                f"{traffic.lines:,} lines block too many calls for any number of agents to meet the target"
            )
        low[short], high[short] = high[short], 2 * high[short]
    for precision, middle_of in ((1, np.floor), (1e-7, np.asarray))[: 1 + fractional]:
        while len(apart := np.flatnonzero(high - low > precision)):
            middle = middle_of((low[apart] + high[apart]) / 2)
            enough = meets(apart, middle)
            high[apart[enough]], low[apart[~enough]] = middle[enough], middle[~enough]
    agents: NDArray[Any] = (high if fractional else high.astype(np.int64)).reshape(traffic.load.shape)
    return agents[()]


def _meets(traffic: Traffic, agents: Floats, target: Target) -> NDArray[np.bool_]:
    found = performance(traffic, agents, threshold_seconds=target.threshold_seconds)
    met = np.isfinite(found.mean_queue) & (found.service_level >= (target.service_level or 0))
    for name in ("mean_wait_seconds", "abandonment", "occupancy"):
        if (limit := getattr(target, name)) is not None:
            met &= getattr(found, name) <= limit * (1 + _SLACK)
    return met


def with_shrinkage(agents: ArrayLike, shrinkage: float) -> Counts:
    """The whole people to schedule when a share of their time is lost. 21 agents at 0.3 are exactly 30."""
    kept = _kept(shrinkage)
    people = amounts("agents", agents) * kept.denominator / kept.numerator
    return np.ceil(people * (1 - 1e-15)).astype(np.int64)[()]


def after_shrinkage(people: ArrayLike, shrinkage: float) -> Counts:
    """The whole agents that some scheduled people amount to."""
    kept = _kept(shrinkage)
    return counts("people", people) * kept.numerator // kept.denominator


def _kept(shrinkage: float) -> Fraction:
    SHARE.check("shrinkage", freeze(shrinkage))
    return 1 - Fraction(float(shrinkage)).limit_denominator(10**7)


def sipp(traffic: Traffic, target: Target, *, periods: int | None = None) -> Counts:
    """Requirements at each period's mean rate: stationary, independent, period by period (Green et al. 2001)."""
    calls, aht = _by_period(traffic, periods)
    return required_agents(attrs.evolve(traffic, calls=calls.mean(axis=1), aht_seconds=aht), target)


def lag_max(
    traffic: Traffic, target: Target, *, periods: int | None = None, closed: ArrayLike = False, cyclic: bool = False
) -> Counts:
    """Requirements at the highest rate in each period moved back by one handling time (Green et al. 2001).

    The rate before opening is 0, and a window that ends at the opening has its rate.
    `closed` marks periods that get no agents.
    """
    calls, aht = _by_period(traffic, periods)
    rates, length = calls.ravel(), calls.shape[1]
    begins = length * np.arange(len(calls)) - aht / traffic.interval_seconds
    peaks = np.zeros(len(calls))
    for period, begin in enumerate(begins):
        stop = np.ceil(begin + length - 1e-9)
        lagged = np.arange(np.floor(begin + 1e-9), stop + (stop == 0 and not cyclic), dtype=int)
        peaks[period] = rates[lagged % len(rates) if cyclic else lagged[lagged >= 0]].max(initial=0)
    return required_agents(attrs.evolve(traffic, calls=np.where(closed, 0, peaks), aht_seconds=aht), target)


def _by_period(traffic: Traffic, periods: int | None) -> tuple[Floats, Floats]:
    """The calls by period and interval, and each period's handling time."""
    calls, aht = (array.ravel() for array in np.broadcast_arrays(traffic.calls, traffic.aht_seconds))
    periods = len(calls) if periods is None else freeze(periods)
    whole(1).check("periods", periods)
    if len(calls) % periods or not len(calls):
        raise InputError(f"{len(calls)} intervals do not divide into {periods} periods")
    grid = calls.reshape(periods, -1)
    return grid, np.average(aht.reshape(grid.shape), axis=1, weights=grid + 1e-30)
