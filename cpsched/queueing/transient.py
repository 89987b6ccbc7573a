"""The service level of a queue whose calls and staff change through the day: M(t)/M/s(t)."""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpsched.core.errors import InputError
from cpsched.core.fields import POSITIVE, freeze, real, whole
from cpsched.queueing.traffic import Counts, Floats, Traffic, counts

UNLIMITED = 10**9
"""A number of servers at which nobody waits."""

_MOST_STEPS = 2_000_000
_MOST_CYCLES = 300


@attrs.frozen(eq=False, kw_only=True)
class Curve:
    """Figures by period and step. Where no calls arrive, the service level is 1."""

    seconds: Floats
    """When each step ends."""
    service_level: Floats
    """At the end of each step."""
    service_level_at_start: Floats
    """At the start of each step, and so just after any staff have left."""
    mean_calls: Floats
    """In the system, at the end of each step."""
    average: float
    """The share of all calls that are answered in time, by the trapezoid rule."""
    error: float
    """The probability lost to the limit on states. The levels are too low by at most this."""
    drift: float = 0.0
    """How much the state still changed over the last cycle of a cyclic queue."""


class Transient:
    """A queue over `periods` of equal length, in each of which the staff are constant.

    Service is pre-emptive: a call whose agent leaves goes back to the head of the queue. The system starts empty,
    and is empty again in `closed` periods and when a period `opens`; the last staff stay for those still waiting.
    A `cyclic` queue is in its periodic steady state. Levels are found at least every `step_seconds`.
    """

    def __init__(
        self,
        traffic: Traffic,
        *,
        periods: int | None = None,
        threshold_seconds: float = 20,
        step_seconds: float = 300,
        closed: ArrayLike = False,
        opens: ArrayLike = False,
        cyclic: bool = False,
        tolerance: float = 1e-8,
    ) -> None:
        if traffic.calls.ndim != 1 or not traffic.calls.size or traffic.aht_seconds.ndim or traffic.lines:
            raise InputError("the transient queue needs a list of calls, one handling time, and no limit on lines")
        intervals = len(traffic.calls)
        self.traffic, self.periods = traffic, intervals if periods is None else freeze(periods)
        whole(1).check("periods", self.periods)
        real().check("threshold_seconds", freeze(threshold_seconds))
        POSITIVE.check("step_seconds", freeze(step_seconds))
        POSITIVE.check("tolerance", tolerance)
        seconds, steps = intervals * traffic.interval_seconds, math.lcm(intervals, self.periods)
        steps *= math.ceil(seconds / steps / step_seconds - 1e-9)
        if steps > _MOST_STEPS:
            raise InputError(f"{steps:,} steps are more than the limit of {_MOST_STEPS:,}")
        self.threshold_seconds, self.step_seconds, self.cyclic = threshold_seconds, seconds / steps, cyclic
        self.arrivals = np.repeat(traffic.calls * intervals / steps, steps // intervals).reshape(self.periods, -1)
        """The calls by period and step."""
        self.closed = self.by_period("closed", np.asarray(closed, dtype=bool))
        self.opens = self.by_period("opens", np.asarray(opens, dtype=bool)) | self.closed | np.roll(self.closed, 1)
        if len(busy := np.flatnonzero(self.closed & self.arrivals.any(axis=1))):
            raise InputError(f"period {busy[0] + 1} is closed, but has calls")
        self.service = self.step_seconds / float(traffic.aht_seconds)
        self.impatience = self.step_seconds / (traffic.patience_seconds or math.inf)
        self.reach = math.ceil(threshold_seconds * self.periods / seconds)
        """How many later periods can bear on a period's service level."""
        self._tolerance = tolerance
        self._cutoff = tolerance / (100 * steps + 30 * traffic.calls.sum())

    def by_period(self, name: str, values: NDArray[np.generic]) -> NDArray:  # type: ignore[type-arg]
        if values.ndim and values.shape != (self.periods,):
            raise InputError(f"{name} must have one entry for each of the {self.periods} periods, not {values.size}")
        return np.broadcast_to(values, self.periods).copy()

    def evaluate(self, staffing: ArrayLike) -> Curve:
        """The service that some servers per period give."""
        servers = self.by_period("staffing", counts("staffing", staffing))
        state, drift = self.first_state(servers)
        while True:
            figures = np.zeros((*self.arrivals.shape, 4))
            if state is None:
                figures[..., :3] = np.where(self.arrivals[..., None] > 0, [0, 0, np.inf], [1, 1, np.inf])
            else:
                figures[:] = [own for own, _ in self.course(state, servers, range(self.periods))]
            if (error := max(figures[..., 3].max(), 0.0)) <= self._tolerance or self._cutoff < 1e-18:
                break
            self._cutoff /= 100
        calls = self.arrivals.sum()
        return Curve(
            seconds=self.step_seconds
            * np.arange(1, self.arrivals.size + 1, dtype=np.float64).reshape(self.arrivals.shape),
            service_level=figures[..., 1],
            service_level_at_start=figures[..., 0],
            mean_calls=figures[..., 2],
            average=float((figures[..., :2].mean(axis=2) * self.arrivals).sum() / calls) if calls else 1.0,
            error=float(error),
            drift=drift,
        )

    def first_state(self, servers: Counts) -> tuple[Floats | None, float]:
        """The state at the start, or None if the queue grows without end; and its change over the last cycle."""
        state, drift = np.ones(1), 0.0
        if not self.cyclic or not self.arrivals.any():
            return state, drift
        if not (self.impatience or self.opens.any()) and servers.mean() * self.service <= self.arrivals.mean():
            return None, drift
        for _ in range(_MOST_CYCLES):
            *_, (_, later) = self.course(state, servers, range(self.periods))
            state, drift = later / later.sum(), distance(state, later / later.sum())
            if drift <= self._tolerance:
                break
        return state, drift

    def course(self, state: Floats, servers: Counts, periods: range) -> Iterator[tuple[Floats, Floats]]:
        """For each of some periods: its figures by step, as `evolve` gives them, and the state at its end."""
        from cpsched.queueing.randomization import evolve

        rates = (self.service, self.impatience, self.threshold_seconds / self.step_seconds, self._cutoff)
        steps = self.arrivals.shape[1]
        for period in periods:
            ahead = np.arange(period, period + self.reach + 1)
            ahead = ahead % self.periods if self.cyclic else ahead[ahead < self.periods]
            ahead = ahead[: 1 + np.argmax([*self.opens[ahead[1:]], True])]
            figures, arrivals = np.zeros((steps, 4)), self.arrivals[ahead[0]]
            state = evolve(
                np.ones(1) if self.opens[ahead[0]] else state, arrivals, servers[ahead].repeat(steps), rates, figures
            )
            figures[arrivals == 0, :2] = 1.0
            yield figures, state


def distance(first: Floats, second: Floats) -> float:
    """The most by which two states can differ on the probability of anything."""
    shared = min(len(first), len(second))
    return float(np.abs(first[:shared] - second[:shared]).sum() + first[shared:].sum() + second[shared:].sum()) / 2
