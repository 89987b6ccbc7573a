"""A seeded simulation of a call centre with several skills, routed as in Bhulai, Koole and Pot, section 3."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cpsched.core.errors import InputError, require_distinct, unknown
from cpsched.core.fields import NAME, POSITIVE, freeze, real, table_of, whole
from cpsched.queueing.traffic import Counts, Floats, amounts, counts

_MOST_CALLS = 20_000_000


@attrs.frozen
class SkillGroup:
    """Agents with the same skills. `aht_seconds` holds their handling time for each skill that they have."""

    name: str = attrs.field(validator=NAME)
    aht_seconds: Mapping[str, float] = attrs.field(
        converter=freeze, validator=table_of(POSITIVE, "a handling time for each skill")
    )
    cost: float = attrs.field(default=1, kw_only=True, converter=freeze, validator=POSITIVE)
    """Of one agent for one period."""


@attrs.frozen
class Estimate:
    """A share, with its 95% confidence interval."""

    mean: float
    low: float
    high: float


@attrs.frozen(kw_only=True)
class Simulation:
    """Shares of the calls offered. A call counts in the period in which it arrives."""

    service_level: Estimate
    abandonment: Estimate
    by_period: tuple[Estimate, ...]
    by_skill: dict[str, Estimate]


class Calls(NamedTuple):
    arrival: Floats
    skill: Counts
    work: Floats
    patience: Floats


class Centre:
    """Skills and groups as arrays. Groups are sorted by their number of skills, the order in which calls try them."""

    def __init__(self, calls: Mapping[str, ArrayLike], groups: Sequence[SkillGroup], patience: float | None) -> None:
        require_distinct("group", (group.name for group in groups))
        if patience is not None:
            POSITIVE.check("patience_seconds", freeze(patience))
        self.skills, self.groups = list(calls), sorted(groups, key=lambda group: len(group.aht_seconds))
        self.calls = _grid("calls", [amounts(f'the calls for "{skill}"', calls[skill]) for skill in calls])
        self.aht = np.array([[g.aht_seconds.get(skill, 0) for skill in calls] for g in self.groups], dtype=np.float64)
        self.patience = patience or np.inf
        for skill in calls:
            if not any(skill in group.aht_seconds for group in groups):
                raise InputError(f'no group has the skill "{skill}"')

    def draw(self, calls: Floats, length: float, random: np.random.Generator) -> Calls:
        """Poisson arrivals, given the mean calls by skill and period."""
        if calls.sum() > _MOST_CALLS:
            raise InputError(f"one run may have at most {_MOST_CALLS:,} calls")
        skill, period = np.divmod(np.repeat(np.arange(calls.size), random.poisson(calls).ravel()), calls.shape[1])
        arrival = (period + random.random(len(period))) * length
        order, (work, patience) = np.argsort(arrival), random.standard_exponential((2, len(period)))
        return Calls(arrival[order], skill[order], work, patience * self.patience)

    def waits(self, calls: Calls, staffing: Counts, length: float) -> Floats:
        from cpsched.queueing.events import waits

        return waits(*calls, self.aht, np.ascontiguousarray(staffing), float(length))


def simulate(
    calls: Mapping[str, ArrayLike],
    groups: Sequence[SkillGroup],
    staffing: Mapping[str, ArrayLike],
    *,
    interval_seconds: float,
    threshold_seconds: float = 20,
    patience_seconds: float | None = None,
    replications: int = 200,
    seed: int = 0,
) -> Simulation:
    """Run a day that starts empty many times. `calls` is by skill and `staffing` by group, each per interval.

    An arrival goes to an idle agent with the fewest skills, and an agent who comes free takes the call that has
    waited longest. Handling times are exponential, and service is pre-emptive as in `Transient`.
    """
    POSITIVE.check("interval_seconds", freeze(interval_seconds))
    real().check("threshold_seconds", freeze(threshold_seconds))
    whole(2, 10**6).check("replications", freeze(replications))
    centre, random = Centre(calls, groups, patience_seconds), np.random.default_rng(seed)
    for name in set(staffing).difference(known := [group.name for group in centre.groups]):
        raise unknown("group", name, known)
    agents = _grid("staffing", [*(counts("staffing", staffing.get(name, 0)) for name in known), centre.calls[0]])[:-1]
    offered, in_time, lost = np.zeros((3, replications, *centre.calls.shape))
    for run in range(replications):
        drawn = centre.draw(centre.calls, interval_seconds, random)
        wait = centre.waits(drawn, agents.astype(np.int64), interval_seconds)
        cell = drawn.skill * centre.calls.shape[1] + (drawn.arrival // interval_seconds).astype(int)
        for table, counted in ((offered, None), (in_time, wait <= threshold_seconds), (lost, wait == np.inf)):
            table[run].flat = np.bincount(cell, counted, centre.calls.size)
    return Simulation(
        service_level=share(in_time, offered),
        abandonment=share(lost, offered, 0.0),
        by_period=tuple(map(share, in_time.transpose(2, 0, 1), offered.transpose(2, 0, 1))),
        by_skill={skill: share(in_time[:, at], offered[:, at]) for at, skill in enumerate(centre.skills)},
    )


def share(part: Floats, total: Floats, of_nothing: float = 1.0) -> Estimate:
    """The ratio of two sums, from independent runs along the first axis."""
    part, total = (array.reshape(len(array), -1).sum(axis=1) for array in (part, total))
    if not total.any():
        return Estimate(of_nothing, of_nothing, of_nothing)
    mean = float(part.sum() / total.sum())
    error = (part - mean * total).std(ddof=1) / total.mean() / len(total) ** 0.5
    margin = float(special.stdtrit(len(total) - 1, 0.975) * error)
    return Estimate(mean, max(mean - margin, 0.0), min(mean + margin, 1.0))


def _grid(name: str, rows: Sequence[ArrayLike]) -> Floats:
    try:
        grid = np.array(np.broadcast_arrays(*map(np.atleast_1d, rows)), dtype=np.float64)
    except ValueError:
        grid = np.zeros(0)
    if grid.ndim != 2 or not grid.size:
        raise InputError(f"{name} must have one number for each interval, and as many intervals throughout")
    return grid
