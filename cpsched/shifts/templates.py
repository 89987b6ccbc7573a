"""What shifts may look like."""

import attrs

from cpsched.core import clock
from cpsched.core.days import DAYS, DaySelector, as_days
from cpsched.core.errors import InputError
from cpsched.core.exact import Exact, exact
from cpsched.core.fields import FLAG, NAME, WEIGHT, WHOLE, either, freeze, instance_of, list_of, real, several, whole
from cpsched.core.periods import Periods

_MINUTES = whole(1, clock.DAY)


@attrs.frozen
class Break:
    """So many `minutes` off, wholly inside a `window` of time into the shift: "03:00-05:00" is the fourth and fifth
    hour. With `every`, it can begin only at such steps of minutes from the window's start."""

    minutes: int = attrs.field(converter=freeze, validator=_MINUTES)
    window: str = attrs.field(validator=clock.PERIOD)
    every: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=_MINUTES)
    paid: bool = attrs.field(default=False, kw_only=True, converter=freeze, validator=FLAG)

    def starts(self, periods: Periods) -> range:
        """The periods into the shift at which it can begin."""
        stretch = elapsed(periods, self.window)
        step = periods.count(self.every or periods.minutes, f"a step of {self.every} minutes")
        return stretch[: max(len(stretch) - self.length(periods) + 1, 0) : step]

    def length(self, periods: Periods) -> int:
        return periods.count(self.minutes, f"a break of {self.minutes} minutes")


@attrs.frozen(cache_hash=True)
class Template:
    """A family of shifts: any of the lengths in `hours`, from any of the `starts`, on any of the `days`.

    A start is a time or a range of times; by default, any period. `breaks` are taken in their order. Each of
    `splits`, such as "04:00-07:00" into the shift, is one way to be off duty in between. A stretch of work between
    those lasts from `min_stretch_minutes` to `max_stretch_minutes`.

    A shift costs `cost`, or else its paid hours times `hourly_cost`. For each day, start and length, at most
    `at_most` people work it, and any at all cost `opening_cost`. With `days_on`, people work tours: the same
    shift on so many days.
    """

    name: str = attrs.field(validator=NAME)
    hours: tuple[float, ...] = attrs.field(
        converter=several, validator=list_of(real(0, 24), "a number of hours up to 24, or a list", fewest=1)
    )
    starts: tuple[str, ...] | None = attrs.field(
        default=None,
        converter=clock.as_times,
        validator=list_of(either(clock.TIME, clock.PERIOD), 'times such as "08:00" or "08:00-10:00"', fewest=1),
    )
    every: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=_MINUTES)
    """Minutes between the starts of a range."""
    days: DaySelector = attrs.field(default=None, kw_only=True, converter=as_days, validator=DAYS)
    breaks: tuple[Break, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(instance_of(Break), "a list of breaks")
    )
    splits: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=several, validator=list_of(clock.PERIOD, clock.PERIOD.words)
    )
    min_stretch_minutes: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=_MINUTES)
    max_stretch_minutes: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=_MINUTES)
    group: str | None = attrs.field(default=None, kw_only=True, validator=NAME)
    cost: float | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=WEIGHT)
    hourly_cost: float = attrs.field(default=1, kw_only=True, converter=freeze, validator=WEIGHT)
    opening_cost: float = attrs.field(default=0, kw_only=True, converter=freeze, validator=WEIGHT)
    at_most: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=WHOLE)
    days_on: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=whole(1, 14))
    adjacent_days_off: bool = attrs.field(default=False, kw_only=True, converter=freeze, validator=FLAG)

    def __attrs_post_init__(self) -> None:
        if self.adjacent_days_off and self.days_on is None:
            raise InputError("adjacent_days_off needs days_on")
        if self.cost is not None and self.hourly_cost != 1:
            raise InputError("give either cost or hourly_cost, not both")
        if min(self.hours) == 0:
            raise InputError("a shift cannot last 0 hours")

    def lengths(self, periods: Periods) -> list[int]:
        return sorted({periods.count(60 * hours, f"a shift of {hours:g} hours") for hours in self.hours})

    def offsets(self, periods: Periods) -> list[int]:
        """The periods of a day in which a shift can begin."""
        step = periods.count(self.every or periods.minutes, f"a step of {self.every} minutes")
        if self.starts is None:
            return list(range(0, periods.per_day, step))
        offsets: set[int] = set()
        for item in self.starts:
            first, last = (periods.offset(time.strip()) for time in (item.split("-") * 2)[:2])
            if max(first, last) >= periods.per_day + ("-" in item):
                raise InputError(f"the start {item} lies outside the hours from {periods.start} to {periods.end}")
            whole_day = clock.DAY // periods.minutes
            offsets.update(offset % whole_day for offset in range(first, last + 1 + whole_day * (last < first), step))
        return sorted(offset for offset in offsets if offset < periods.per_day)

    def paid_minutes(self, minutes_on_duty: int) -> int:
        return minutes_on_duty - sum(pause.minutes for pause in self.breaks if not pause.paid)

    def price(self, minutes_on_duty: int) -> Exact:
        """The cost of one shift."""
        if self.cost is not None:
            return exact(self.cost)
        return exact(self.hourly_cost) * exact(self.paid_minutes(minutes_on_duty) / 60)


def elapsed(periods: Periods, times: str) -> range:
    """A stretch of time into a shift, in periods."""
    first, last = clock.span_of(times)
    return range(periods.count(first, times), periods.count(last, times))
