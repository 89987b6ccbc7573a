"""The shifts that templates allow on a grid of periods. Periods are counted from a shift's own first."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from cpsched.core.errors import InputError
from cpsched.core.exact import Exact
from cpsched.core.periods import Periods
from cpsched.shifts.plan import PlannedShift, shift_name
from cpsched.shifts.templates import Template, elapsed


class Pause(NamedTuple):
    """A break or a split, and the starts that leave room for the shift's other pauses."""

    starts: tuple[int, ...]
    length: int
    is_split: bool = False


@attrs.frozen(eq=False, slots=False)
class Shape:
    """A template at one length and with one split."""

    template: Template
    length: int
    split: range
    pauses: tuple[Pause, ...]
    stretch: range
    """How long work between pauses may last."""
    cost: Exact

    @cached_property
    def breaks(self) -> tuple[Pause, ...]:
        return tuple(pause for pause in self.pauses if not pause.is_split)

    @cached_property
    def on_duty(self) -> tuple[int, ...]:
        return tuple(period for period in range(self.length) if period not in self.split)

    @cached_property
    def can_work(self) -> tuple[int, ...]:
        """The periods that some placement of the breaks leaves as work."""
        certain = [range(pause.starts[-1], pause.starts[0] + pause.length) for pause in self.breaks]
        return tuple(period for period in self.on_duty if not any(period in each for each in certain))

    def linked(self) -> Iterator[tuple[int, int, int, int]]:
        """Breaks, by number, that their windows alone do not keep in step, and how far their starts may lie apart."""
        numbers = itertools.accumulate((not pause.is_split for pause in self.pauses), initial=0)
        for number, (first, second) in zip(numbers, itertools.pairwise(self.pauses), strict=False):
            nearest, furthest = first.length + self.stretch[0], first.length + self.stretch[-1]
            if second.starts[0] - first.starts[-1] < nearest or second.starts[-1] - first.starts[0] > furthest:
                yield number, number + 1, nearest, furthest

    def windows(self) -> Iterator[tuple[int, ...]]:
        """Every way to start the breaks in their windows, in step or not."""
        return itertools.product(*(pause.starts for pause in self.breaks))

    def placements(self) -> Iterator[tuple[int, ...]]:
        """Every way to start the breaks."""
        links = list(self.linked())
        for starts in self.windows():
            if all(nearest <= starts[b] - starts[a] <= furthest for a, b, nearest, furthest in links):
                yield starts


@attrs.frozen(eq=False)
class Candidate:
    """A shape at a time."""

    shape: Shape
    day: int
    offset: int
    periods: Periods

    @property
    def template(self) -> Template:
        return self.shape.template

    @property
    def first(self) -> int:
        return self.day * self.periods.per_day + self.offset

    @property
    def times(self) -> str:
        return self._times(0, self.shape.length)

    def covered(self, own: Sequence[int]) -> list[int]:
        """Some of the shift's periods as periods of the grid, without those beyond its end."""
        first, size = self.first, len(self.periods)
        if self.periods.cyclic:
            return [(first + period) % size for period in own]
        return [first + period for period in own if first + period < size]

    @property
    def split(self) -> str | None:
        return self._times(self.shape.split.start, len(self.shape.split)) if self.shape.split else None

    @property
    def name(self) -> str:
        return shift_name(self.template.name, self.times, self.split)

    def _times(self, first: int, length: int) -> str:
        return self.periods.times(range(self.offset + first, self.offset + first + length))

    def planned(self, starts: Sequence[int], count: int = 1) -> PlannedShift:
        """This shift with its breaks placed."""
        start, end = self.times.split("-")
        breaks = [self._times(first, pause.length) for first, pause in zip(starts, self.shape.breaks, strict=False)]
        return PlannedShift(self.template.name, self.day, start, end, count=count, breaks=breaks, split=self.split)

    def as_usual(self) -> PlannedShift:
        """This shift with each break in the middle of the times that those before it leave."""
        starts, end = [], 0
        for pause in self.shape.pauses:
            fitting = [start for start in pause.starts if start - end in self.shape.stretch]
            end = fitting[len(fitting) // 2] + pause.length
            starts += [] if pause.is_split else [end - pause.length]
        return self.planned(starts)


def candidates(template: Template, periods: Periods) -> Iterator[Candidate]:
    """Those that fit the opening hours. On a grid of whole days, a shift may run past the last."""
    days, offsets = periods.days.select(template.days, range(len(periods.days))), template.offsets(periods)
    for shape in _shapes(template, periods):
        for day, offset in itertools.product(days, offsets):
            candidate = Candidate(shape, day, offset, periods)
            fits = periods.continuous or offset + shape.length <= periods.per_day
            if fits and (not periods.shut or periods.shut.isdisjoint(candidate.covered(shape.on_duty))):
                yield candidate


def _shapes(template: Template, periods: Periods) -> Iterator[Shape]:
    shortest = -(-(template.min_stretch_minutes or 0) // periods.minutes)
    for length in template.lengths(periods):
        longest = length if template.max_stretch_minutes is None else template.max_stretch_minutes // periods.minutes
        stretch, words = range(shortest, longest + 1), f"a shift of {length * periods.minutes / 60:g} hours"
        for split in dict.fromkeys(elapsed(periods, times) for times in template.splits) or [range(0)]:
            if split and not 0 < split.start < split.stop < length:
                raise InputError(f"a split must lie inside {words}")
            pauses = [Pause(tuple(pause.starts(periods)), pause.length(periods)) for pause in template.breaks]
            if split:
                before = sum(elapsed(periods, pause.window).start < split.start for pause in template.breaks)
                pauses.insert(before, Pause((split.start,), len(split), is_split=True))
            if (fitted := _fitted(pauses, length, stretch)) is None:
                cause = f"in {words}, no times for the breaks keep their windows, order and stretches of work"
                raise InputError(f"{cause}. A window is time into the shift, not on the clock")
            cost = template.price((length - len(split)) * periods.minutes)
            yield Shape(template, length, split, fitted, stretch, cost)


def _fitted(pauses: list[Pause], length: int, stretch: range) -> tuple[Pause, ...] | None:
    """The pauses without the starts that no placement has. On a chain, a pass in each direction finds them all."""
    chain = [Pause((0,), 0), *pauses, Pause((length,), 0)]
    for at in range(1, len(chain)):
        ends = [start + chain[at - 1].length for start in chain[at - 1].starts]
        chain[at] = chain[at]._replace(starts=tuple(s for s in chain[at].starts if any(s - e in stretch for e in ends)))
    for at in range(len(chain) - 2, -1, -1):
        limits = [start - chain[at].length for start in chain[at + 1].starts]
        chain[at] = chain[at]._replace(
            starts=tuple(s for s in chain[at].starts if any(e - s in stretch for e in limits))
        )
    return tuple(chain[1:-1]) if chain[0].starts else None


def tour_days(template: Template, periods: Periods) -> Iterator[tuple[int, ...]]:
    """The sets of days that a tour may work."""
    days = len(periods.days)
    for worked in itertools.combinations(range(days), template.days_on or 0):
        off = [day not in worked for day in range(days)]
        blocks = sum(off[day] and not (off[day - 1] and (day or periods.cyclic)) for day in range(days))
        if blocks <= 1 or not template.adjacent_days_off:
            yield worked
