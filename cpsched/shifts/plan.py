"""A plan of shifts: how many people work when, with their breaks."""

import itertools
from typing import Any, ClassVar

import attrs

from cpsched.core import clock
from cpsched.core.days import Days
from cpsched.core.fields import NAME, NAMES, WHOLE, freeze, instance_of, list_of, real, several, table_of, whole
from cpsched.core.verdict import count
from cpsched.core.words import columns

_COUNTS = list_of(WHOLE, "a list of whole numbers")


def shift_name(template: str, times: str, split: str | None) -> str:
    return f"{template} {times}" + (f" off {split}" if split else "")


@attrs.frozen
class PlannedShift:
    """`count` people who work alike. Times are on the clock, and an end not after the start lies on the next day."""

    template: str = attrs.field(validator=NAME)
    day: int = attrs.field(converter=freeze, validator=WHOLE)
    start: str = attrs.field(converter=clock.as_time, validator=clock.TIME)
    end: str = attrs.field(converter=clock.as_time, validator=clock.TIME)
    count: int = attrs.field(default=1, kw_only=True, converter=freeze, validator=whole(1))
    breaks: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(clock.PERIOD, clock.PERIOD.words)
    )
    split: str | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=clock.PERIOD)
    groups: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)
    """The skill group that they work in, for each period of work."""
    who: str | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=NAME)

    @property
    def times(self) -> str:
        return f"{self.start}-{self.end}"

    @property
    def name(self) -> str:
        """What a roster calls it."""
        return shift_name(self.template, self.times, self.split)

    def bare(self) -> "PlannedShift":
        """The shift itself, whoever works it and whenever they take their breaks."""
        return PlannedShift(self.template, self.day, self.start, self.end, split=self.split)


@attrs.frozen
class Tour:
    """`count` people who work the same shift on each of some days."""

    template: str = attrs.field(validator=NAME)
    days: tuple[int, ...] = attrs.field(converter=several, validator=_COUNTS)
    start: str = attrs.field(converter=clock.as_time, validator=clock.TIME)
    end: str = attrs.field(converter=clock.as_time, validator=clock.TIME)
    count: int = attrs.field(default=1, kw_only=True, converter=freeze, validator=whole(1))
    split: str | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=clock.PERIOD)


@attrs.frozen
class ShiftPlan:
    """The shifts and tours are the plan. The other fields follow from them, and the checker works them out afresh."""

    headline: ClassVar[tuple[str, ...]] = ("staffing", "service_levels")
    """The fields that a stored result repeats at its top."""

    shifts: tuple[PlannedShift, ...] = attrs.field(
        default=(), converter=several, validator=list_of(instance_of(PlannedShift), "a list of shifts")
    )
    tours: tuple[Tour, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(instance_of(Tour), "a list of tours")
    )
    days: Days | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=instance_of(Days))
    staffing: tuple[int, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=_COUNTS)
    """The people at work, and not on a break, in each period."""
    staffing_by_group: Any = attrs.field(
        default=None, kw_only=True, converter=freeze, validator=table_of(_COUNTS, "a list for each group")
    )
    paid_hours: float | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=real())
    service_levels: tuple[float, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(real(0, 1), "a list of shares")
    )
    """At the end of each step of a service problem."""

    @property
    def people(self) -> int:
        """One for each tour, and one for each shift outside the tours."""
        touring = sum(tour.count * (len(tour.days) - 1) for tour in self.tours)
        return sum(shift.count for shift in self.shifts) - touring

    def records(self) -> list[dict[str, Any]]:
        """One for each of `shifts`."""
        return [
            {
                **({"count": shift.count} if shift.who is None else {"who": shift.who}),
                **(self.days or Days(count=1)).record(shift.day),
                **{key: getattr(shift, key) for key in ("template", "start", "end", "split")},
                "breaks": ", ".join(shift.breaks),
                **({"groups": ", ".join(shift.groups)} if self.staffing_by_group else {}),
            }
            for shift in self.shifts
        ]

    def __str__(self) -> str:
        tours = [[t.count, t.template, f"{t.start}-{t.end}", " ".join(map(self._weekday, t.days))] for t in self.tours]
        parts = [columns(["People", "Tour", "Time", "Days"], tours), self._table(), self.summary()]
        return "\n\n".join(filter(None, parts))

    def _weekday(self, day: int) -> str:
        return (self.days or Days(count=1)).weekday(day)

    def _cells(self, shift: PlannedShift) -> list[str]:
        """When a shift is, and what happens in it."""
        day = self.days.label(shift.day) if self.days and (len(self.days) > 1 or self.days.start) else ""
        groups = ", ".join(f"{group} x{len(list(run))}" for group, run in itertools.groupby(shift.groups))
        return [day, shift.template, shift.times, shift.split or "", ", ".join(shift.breaks), groups]

    def _table(self) -> str:
        heading = ["People", "Day", "Shift", "Time", "Off", "Breaks", "Groups by period"]
        return columns(heading, [[shift.count, *self._cells(shift)] for shift in self.shifts])

    def summary(self) -> str:
        parts = [count(sum(shift.count for shift in self.shifts), "shift")]
        if self.paid_hours is not None:
            parts.append(f"{round(self.paid_hours, 2):,} paid hours")
        if self.service_levels:
            parts.append(f"lowest service level {min(self.service_levels):.1%}")
        return ", ".join(parts)
