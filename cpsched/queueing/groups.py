"""Staffing for each skill group, found by simulation: step 1 of Bhulai, Koole and Pot."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from cpsched.core.errors import InputError
from cpsched.core.fields import POSITIVE, freeze, whole
from cpsched.queueing.requirements import required_agents
from cpsched.queueing.simulation import Centre, Estimate, SkillGroup, share
from cpsched.queueing.traffic import Counts, Floats, Target, Traffic

_BATCHES = 20
_CONFIRMING = 8
"""How many times longer the run is that confirms a staffing."""


def staff_groups(
    calls: Mapping[str, ArrayLike],
    groups: Sequence[SkillGroup],
    target: Target,
    *,
    interval_seconds: float,
    patience_seconds: float | None = None,
    trial_calls: int = 100_000,
    seed: int = 0,
) -> dict[str, list[int]]:
    """By group, cheap staffing that meets a service level over all skills in each interval's steady state.

    A local search compares staffings on the same `trial_calls` calls. Its choice is then raised until fresh calls
    confirm it: the whole confidence interval must meet the target.
    """
    if target != Target(service_level=target.service_level or 0, threshold_seconds=target.threshold_seconds):
        raise InputError("groups are staffed for a service level, and for no other target")
    POSITIVE.check("interval_seconds", freeze(interval_seconds))
    whole(1000, 2_000_000).check("trial_calls", freeze(trial_calls))
    centre, random = Centre(calls, groups, patience_seconds), np.random.default_rng(seed)
    staffing = np.zeros((len(groups), centre.calls.shape[1]), dtype=np.int64)
    for period in np.flatnonzero(centre.calls.any(axis=0)):
        rates = centre.calls[:, period] / interval_seconds
        chosen = _Trial(centre, rates, target, trial_calls, random).cheapest()
        staffing[:, period] = _Trial(centre, rates, target, _CONFIRMING * trial_calls, random).confirmed(chosen)
    return {group.name: staffing[centre.groups.index(group)].tolist() for group in groups}


class _Trial:
    """One long run of calls at constant rates."""

    def __init__(self, centre: Centre, rates: Floats, target: Target, calls: int, random: np.random.Generator) -> None:
        self.centre, self.rates, self.target = centre, rates, target
        self.goal = target.service_level or 0.0
        self.length = calls / rates.sum()
        self.calls = centre.draw(self.length * rates[:, None], self.length, random)
        self.costs = np.array([group.cost for group in centre.groups])
        self.one = np.eye(len(self.costs), dtype=np.int64)
        self._known: dict[bytes, Estimate] = {}

    def estimate(self, agents: Counts) -> Estimate:
        """By batch means, after a first batch that warms the system up."""
        if agents.tobytes() not in self._known:
            in_time = self.centre.waits(self.calls, agents[:, None], self.length) <= self.target.threshold_seconds
            batches = in_time[len(in_time) % (_BATCHES + 1) :].reshape(_BATCHES + 1, -1)[1:]
            self._known[agents.tobytes()] = share(batches.astype(np.float64), np.ones(batches.shape))
        return self._known[agents.tobytes()]

    def level(self, agents: Counts) -> float:
        return self.estimate(agents).mean

    def cheapest(self) -> Counts:
        """Take one agent away at a time, and move others between groups to make up for it, until that fails."""
        best = agents = self._cheapened(self._raised(self._apart()))
        while agents.sum() > 1:
            agents = max((agents - self.one[group] for group in np.flatnonzero(agents)), key=self.level)
            while self.level(agents) < self.goal:
                moved = max(self._moves(agents), key=self.level, default=agents)
                if self.level(moved) <= self.level(agents):
                    return best
                agents = moved
            agents = self._cheapened(agents)
            best = agents if agents @ self.costs < best @ self.costs else best
        return best

    def confirmed(self, agents: Counts) -> Counts:
        while self.estimate(agents).low < self.goal:
            nearby = sorted([*self._moves(agents), *(agents + self.one)], key=lambda other: other @ self.costs)
            enough = next((other for other in nearby if self.estimate(other).low >= self.goal), None)
            agents = max(agents + self.one, key=self.level) if enough is None else enough
        return agents

    def _apart(self) -> Counts:
        """Erlang C for each skill by itself, in the group that handles it most cheaply."""
        agents = np.zeros(len(self.costs), dtype=np.int64)
        for rate, aht in zip(self.rates, self.centre.aht.T, strict=True):
            group = np.where(aht > 0, aht * self.costs, np.inf).argmin()
            agents[group] += required_agents(Traffic(rate, interval_seconds=1, aht_seconds=aht[group]), self.target)
        return agents

    def _moves(self, agents: Counts) -> Iterator[Counts]:
        """One agent in another group that shares a skill with their own."""
        able = self.centre.aht > 0
        for source, target in itertools.product(np.flatnonzero(agents), range(len(agents))):
            if source != target and (able[source] & able[target]).any():
                yield agents - self.one[source] + self.one[target]

    def _raised(self, agents: Counts) -> Counts:
        while self.level(agents) < self.goal:
            agents = max(agents + self.one, key=self.level)
        return agents

    def _cheapened(self, agents: Counts) -> Counts:
        while True:
            cheaper = (other for other in self._moves(agents) if other @ self.costs < agents @ self.costs - 1e-9)
            enough = [other for other in cheaper if self.level(other) >= self.goal]
            if not enough:
                return agents
            agents = max(enough, key=self.level)
