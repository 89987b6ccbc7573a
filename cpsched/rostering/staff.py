"""Employees and shifts."""

import itertools

import attrs

from cpsched.core import clock
from cpsched.core.errors import InputError
from cpsched.core.fields import NAME, NAMES, list_of, several, whole

WORK = "@work"
"""Every shift."""
OFF = "@off"
"""A day off."""
ANY = "@any"
"""Every shift, or a day off."""


@attrs.frozen
class Shift:
    """A kind of shift: clock times with any unpaid breaks, or just its paid `minutes`.

    It belongs to the day on which it starts. An end that is not after the start lies on the next day.
    """

    name: str = attrs.field(validator=NAME)
    start: str | None = attrs.field(default=None, converter=clock.as_time, validator=clock.TIME)
    end: str | None = attrs.field(default=None, converter=clock.as_time, validator=clock.TIME)
    breaks: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(clock.PERIOD, clock.PERIOD.words)
    )
    minutes: int | None = attrs.field(default=None, kw_only=True, validator=whole(0, 7 * clock.DAY))
    """Paid minutes, where they are not the time between start and end less the breaks."""
    groups: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)

    def __attrs_post_init__(self) -> None:
        if (self.start is None) != (self.end is None):
            raise InputError(f'shift "{self.name}" needs both a start and an end, or neither')
        if self.breaks and self.start is None:
            raise InputError(f'shift "{self.name}" has breaks, so it needs a start and an end')
        edges = [edge for stretch in self.stretches() for edge in stretch]
        if any(later < earlier for earlier, later in itertools.pairwise(edges)):
            raise InputError(f'the breaks of shift "{self.name}" must lie inside it and not overlap')

    def stretches(self) -> list[tuple[int, int]]:
        """The times at work between breaks, in clock minutes from the midnight before the start."""
        if self.start is None:
            return []
        start, end = clock.span_of(f"{self.start}-{self.end}")
        breaks = sorted(
            (first, last) if first >= start else (first + clock.DAY, last + clock.DAY)
            for first, last in map(clock.span_of, self.breaks)
        )
        edges = [start, *itertools.chain.from_iterable(breaks), end]
        return list(zip(edges[::2], edges[1::2], strict=True))


@attrs.frozen
class Employee:
    """A person to roster.

    Rules can name any of their `groups`: teams, contracts, skills. Someone with `roles` works each shift in
    exactly one of them.
    """

    name: str = attrs.field(validator=NAME)
    groups: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)
    roles: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)
