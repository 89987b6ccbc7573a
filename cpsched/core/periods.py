"""The time grid of the models that look within the day."""

import re
from functools import cached_property

import attrs

from cpsched.core import clock
from cpsched.core.days import HORIZON, Days, as_horizon
from cpsched.core.errors import InputError, at
from cpsched.core.fields import FLAG, NAMES, Expect, freeze, several, whole

MOST_PERIODS = 200_000


@attrs.frozen(slots=False)
class Periods:
    """On each of some `days`, the time from `start` to `end` in periods of so many `minutes`.

    Without an `end`, each day lasts 24 hours and runs into the next. If it is `cyclic`, the last day runs into the
    first. `closed` holds times such as "12:00-13:00", days such as "Sun", or both: "Sat 14:00-24:00".
    """

    start: str = attrs.field(default="00:00", converter=clock.as_time, validator=clock.TIME)
    end: str | None = attrs.field(default=None, converter=clock.as_time, validator=clock.TIME)
    minutes: int = attrs.field(default=15, kw_only=True, converter=freeze, validator=whole(1, clock.DAY))
    days: Days = attrs.field(default=Days(count=1), kw_only=True, converter=as_horizon, validator=HORIZON)
    cyclic: bool = attrs.field(default=False, kw_only=True, validator=FLAG)
    closed: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)

    def __attrs_post_init__(self) -> None:
        first, last = self.span
        if (last - first) % self.minutes:
            raise InputError(f"the {last - first} minutes of a day do not divide into periods of {self.minutes}")
        if len(self) > MOST_PERIODS:
            raise InputError(f"{len(self):,} periods are more than the limit of {MOST_PERIODS:,}")
        with at("closed"):
            _ = self.shut

    @cached_property
    def span(self) -> tuple[int, int]:
        """A day's first minute and its end, on that day's clock."""
        return clock.span_of(f"{self.start}-{self.end or self.start}")

    @cached_property
    def per_day(self) -> int:
        return (self.span[1] - self.span[0]) // self.minutes

    @property
    def continuous(self) -> bool:
        return self.per_day * self.minutes == clock.DAY

    def __len__(self) -> int:
        return self.per_day * len(self.days)

    @cached_property
    def shut(self) -> frozenset[int]:
        """The numbers of the closed periods."""
        return frozenset(period for item in self.closed for period in self.select(item))

    def select(self, item: str) -> list[int]:
        """The periods that a time, some days, or both stand for."""
        days, times = re.fullmatch(r"(.*?)\s*(\d?\d:\d\d ?- ?\d?\d:\d\d)?", item).groups()  # type: ignore[union-attr]
        offsets = range(self.per_day)
        if times:
            clock.PERIOD.check("a time", times)
            offsets = self.within_day(times)
        chosen = self.days.select((days,) if days else None, range(len(self.days)))
        periods = (self.wrapped(day * self.per_day + offset) for day in chosen for offset in offsets)
        return [period for period in periods if period is not None]

    def within_day(self, times: str) -> range:
        """The periods of a stretch of clock time, counted from the day's first. It is cut to the opening hours."""
        first, last = (minute - self.span[0] for minute in clock.span_of(times))
        if last <= 0 or (first < 0 and self.continuous):
            first, last = first + clock.DAY, last + clock.DAY
        if not self.continuous:
            first, last = max(first, 0), min(last, self.per_day * self.minutes)
        return range(self.count(first, times), self.count(last, times))

    def offset(self, time: str) -> int:
        """The period of a day that begins at a time."""
        return self.count((clock.minute_of(time) - self.span[0]) % clock.DAY, time)

    def count(self, minutes: float, what: str) -> int:
        """A length in periods."""
        if abs(minutes / self.minutes - (periods := round(minutes / self.minutes))) > 1e-6:
            raise InputError(f"{what} does not fit periods of {self.minutes} minutes from {self.start}")
        return periods

    def wrapped(self, period: int) -> int | None:
        """A period's own number, or None if it lies beyond the end."""
        return period % len(self) if self.cyclic else period if period < len(self) else None

    def time(self, offset: int) -> str:
        """The time at which a period, counted from a day's first, begins."""
        return clock.time_of(self.span[0] + offset * self.minutes)

    def times(self, offsets: range) -> str:
        return clock.period_of(*(self.span[0] + offset * self.minutes for offset in (offsets.start, offsets.stop)))

    def when(self, period: int) -> str:
        """A period as a planner would name it."""
        day, offset = divmod(period, self.per_day)
        times = self.times(range(offset, offset + 1))
        return f"{self.days.label(day)} {times}" if len(self.days) > 1 or self.days.start else times

    def spread(self, name: str, values: object) -> list:  # type: ignore[type-arg]
        """A number for each period: from one for all, one day's, a list for each day, or all in one list."""
        if not isinstance(values, tuple):
            return [values] * len(self)
        if values and isinstance(values[0], tuple):
            if [len(day) for day in values] != [self.per_day] * len(self.days):
                raise InputError(f"{name} needs {len(self.days)} lists of {self.per_day} numbers, one for each day")
            return [value for day in values for value in day]
        if len(values) not in (self.per_day, len(self)):
            either = f", or {len(self)} in all" * (len(self.days) > 1)
            raise InputError(f"{name} has {len(values)} numbers, but there are {self.per_day} periods a day{either}")
        return list(values) * (len(self) // len(values))


def per_period(item: Expect) -> Expect:
    """What `Periods.spread` takes."""

    def fits(values: object, test: "Expect") -> bool:
        return isinstance(values, tuple) and all(map(test.test, values))

    day = Expect("", lambda values: fits(values, item), {"type": "array", "items": item.schema})
    return Expect(
        f"{item.words}, a list of those, or a list for each day",
        lambda values: item.test(values) or day.test(values) or fits(values, day),
        {"anyOf": [item.schema, day.schema, {"type": "array", "items": day.schema}]},
    )
