"""Rules about a person's day, each written as propositions. The checker evaluates them and CP-SAT encodes them."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, Literal

import attrs

from cpsched.core import clock
from cpsched.core.errors import InputError
from cpsched.core.families import Family
from cpsched.core.fields import FLAG, NAME, SOME_NAMES, WEIGHT, freeze, instance_of, one_of, real, several, whole
from cpsched.core.periods import Periods
from cpsched.logic import FALSE, Proposition, any_of, at_least, at_most, atom, implies, sum_of


@attrs.frozen(cache_hash=True)
class Doing:
    """The atom of these propositions: what someone does in the period that begins at a time."""

    who: str = attrs.field(validator=NAME)
    time: str = attrs.field(converter=clock.as_time, validator=clock.TIME)
    state: Literal["working", "on break", "on duty"] = attrs.field(
        default="working", validator=one_of("working", "on break", "on duty")
    )

    def __str__(self) -> str:
        return f"{self.who} is {self.state} at {self.time}"


def working(who: str, time: str) -> Proposition:
    return atom(Doing(who, time))


def on_break(who: str, time: str) -> Proposition:
    """Someone can be on a break only in periods for which a rule speaks of that."""
    return atom(Doing(who, time, "on break"))


def on_duty(who: str, time: str) -> Proposition:
    """Working, or on a break."""
    return atom(Doing(who, time, "on duty"))


class WorkDay:
    """One person's day, as a proposition for each period."""

    def __init__(self, who: str, periods: Periods, available: Sequence[bool]) -> None:
        self.who, self.periods, self.available = who, periods, available
        times = [periods.time(period) for period in range(len(periods))]
        self.working = [working(who, time) for time in times]
        self.on_break = [on_break(who, time) for time in times]
        self.on_duty = [on_duty(who, time) for time in times]


@attrs.frozen(kw_only=True)
class DayRule(Family):
    """A rule is hard unless it has a `weight`, which each false proposition then costs. `who` is everyone by default.

    A rule of your own is a frozen attrs subclass that defines `propositions`.
    """

    families: ClassVar[dict[str, type["DayRule"]]] = {}
    abstract = True

    name: str | None = attrs.field(default=None, validator=NAME)
    weight: float | None = attrs.field(default=None, converter=freeze, validator=WEIGHT)
    who: tuple[str, ...] | None = attrs.field(default=None, converter=several, validator=SOME_NAMES)

    @property
    def label(self) -> str:
        return self.name or self.describe()

    def describe(self) -> str:
        """What the rule asks, in a planner's words."""
        return self.family.replace("_", " ")

    def propositions(self, day: WorkDay) -> Iterable[Proposition]:
        raise NotImplementedError(f"{type(self).__name__} must define propositions()")


def _beginnings(states: Sequence[Proposition]) -> list[Proposition]:
    """For each period: that a stretch of some state begins in it."""
    return [*states[:1], *(now & ~before for before, now in itertools.pairwise(states))]


@attrs.frozen
class Unbroken(DayRule):
    """A person is on duty for one stretch, if at all. With `over_unavailable`, periods that they cannot work do not
    count as a gap."""

    over_unavailable: bool = attrs.field(default=False, kw_only=True, validator=FLAG)

    def describe(self) -> str:
        return "one unbroken stretch"

    def propositions(self, day: WorkDay) -> Iterator[Proposition]:
        states = [
            state for state, can in zip(day.on_duty, day.available, strict=True) if can or not self.over_unavailable
        ]
        yield at_most(1, _beginnings(states))


@attrs.frozen(kw_only=True)
class Length(DayRule):
    """The hours on duty, breaks included. If it is `optional`, a person may also stay at home."""

    at_least_hours: float = attrs.field(default=0, converter=freeze, validator=real(0, 24))
    at_most_hours: float = attrs.field(default=24, converter=freeze, validator=real(0, 24))
    optional: bool = attrs.field(default=False, validator=FLAG)

    def __attrs_post_init__(self) -> None:
        if self.at_least_hours > self.at_most_hours:
            raise InputError("at_least_hours is above at_most_hours")

    def describe(self) -> str:
        hours = " to ".join(dict.fromkeys(f"{limit:g}" for limit in (self.at_least_hours, self.at_most_hours)))
        return f"{hours} hours on duty"

    def propositions(self, day: WorkDay) -> Iterator[Proposition]:
        least, most = (
            round(60 * hours / day.periods.minutes, 6) for hours in (self.at_least_hours, self.at_most_hours)
        )
        enough = at_least(-int(-least // 1), day.on_duty)
        yield (implies(any_of(day.on_duty), enough) if self.optional else enough) & at_most(int(most), day.on_duty)


@attrs.frozen
class BreakWindow(DayRule):
    """One unpaid break of so many `minutes` inside a `window` on the clock, for whoever is on duty across its start."""

    minutes: int = attrs.field(converter=freeze, validator=whole(1, clock.DAY))
    window: str = attrs.field(validator=clock.PERIOD)

    def describe(self) -> str:
        return f"a break of {self.minutes} minutes in {self.window}"

    def propositions(self, day: WorkDay) -> Iterator[Proposition]:
        window = [period for period in day.periods.within_day(self.window) if period < len(day.on_duty)]
        length = day.periods.count(self.minutes, f"a break of {self.minutes} minutes")
        if length > len(window):
            raise InputError(f"a break of {self.minutes} minutes does not fit into the open part of {self.window}")
        resting = [day.on_break[period] for period in window]
        due = day.on_duty[window[0] - 1] & day.on_duty[window[0]] if window[0] else FALSE
        yield (sum_of(resting) == length * due) & at_most(1, _beginnings(resting))


@attrs.frozen
class Holds(DayRule):
    """Any proposition over `working`, `on_break` and `on_duty`. It names its own people."""

    atom: ClassVar[type] = Doing

    proposition: Proposition = attrs.field(validator=instance_of(Proposition), eq=lambda p: p.structure())

    def __attrs_post_init__(self) -> None:
        if self.who is not None:
            raise InputError("a proposition names its own people, so the rule takes no who")

    def describe(self) -> str:
        return str(self.proposition)
