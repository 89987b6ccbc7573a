"""The horizon, and the ways to name days in it."""

import datetime
import re
import zoneinfo
from collections.abc import Iterable
from typing import Any

import attrs

from cpsched.core.errors import InputError, unknown
from cpsched.core.fields import NAME, Expect, instance_of, list_of, one_of, several, whole

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MOST_DAYS = 20_000

Day = int | str | datetime.date
DaySelector = tuple[int | str, ...] | None

DAY = Expect(
    "a day",
    lambda value: type(value) is int or NAME.test(value),
    {"type": ["integer", "string"]},
)
DAYS = list_of(DAY, 'days such as 0, "2027-01-04", "Mon", "weekend" or "0..6"')
_DATE = Expect(
    'a date such as "2027-01-04"',
    lambda value: type(value) is datetime.date and 1900 <= value.year <= 9000,
    {"type": "string", "format": "date"},
)


def as_days(value: Day | Iterable[Day] | None) -> DaySelector:
    """One day or many, with dates as ISO text."""
    if isinstance(value, range) and value.step == 1 and len(value) > 2:
        return (f"{value[0]}..{value[-1]}",)
    days = several(value)
    return days and tuple(day.isoformat() if isinstance(day, datetime.date) else day for day in days)


def as_day(day: Day) -> Any:
    days = as_days(day) or ()
    return days[0] if len(days) == 1 else day


def _as_date(value: Any) -> Any:
    try:
        return datetime.date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        return value


@attrs.frozen(init=False)
class Days:
    """The days to roster, numbered from 0. Without a `start` they have no dates, and day 0 is a Monday."""

    start: datetime.date | None = attrs.field(default=None, converter=_as_date, validator=_DATE)
    count: int = attrs.field(kw_only=True, validator=whole(1, MOST_DAYS))
    timezone: str | None = attrs.field(default=None, validator=NAME)
    weekend: tuple[str, ...] = attrs.field(
        default=("Sat", "Sun"),
        converter=several,
        validator=list_of(one_of(*WEEKDAYS), 'weekdays such as ["Sat", "Sun"]', fewest=1),
    )
    week_start: str = attrs.field(default="Mon", validator=one_of(*WEEKDAYS))

    def __init__(
        self,
        start: datetime.date | str | None = None,
        *,
        count: int | None = None,
        weeks: int | None = None,
        timezone: str | None = None,
        weekend: Iterable[str] = ("Sat", "Sun"),
        week_start: str = "Mon",
    ) -> None:
        if (count is None) == (weeks is None):
            raise InputError("give the length of the horizon as either count or weeks")
        if weeks is not None:
            whole(1, MOST_DAYS // 7).check("weeks", weeks)
            count = 7 * weeks
        self.__attrs_init__(start, timezone, weekend, week_start, count=count)  # type: ignore[arg-type]
        numbers = [WEEKDAYS.index(name) for name in self.weekend]
        if len(numbers) > 6 or numbers != [(numbers[0] + step) % 7 for step in range(len(numbers))]:
            raise InputError(f"the weekend must be days that follow each other, not {list(self.weekend)}")
        if timezone is not None:
            if start is None:
                raise InputError("a timezone needs a start date")
            try:
                zoneinfo.ZoneInfo(timezone)
            except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
                raise unknown("timezone", timezone, sorted(zoneinfo.available_timezones())) from None

    def __len__(self) -> int:
        return self.count

    def date(self, day: int) -> datetime.date | None:
        return self.start and self.start + datetime.timedelta(day)

    def weekday(self, day: int) -> str:
        return WEEKDAYS[(day + (self.start.weekday() if self.start else 0)) % 7]

    def label(self, day: int) -> str:
        """A day as a planner would name it."""
        return f"{self.weekday(day)} {self.date(day)}" if self.start else f"day {day} ({self.weekday(day)})"

    def record(self, day: int) -> dict[str, Any]:
        """A day as the columns of a table."""
        return {"day": day, "date": self.date(day)} if self.start else {"day": day}

    def number(self, day: Day) -> int:
        """The number of a day inside the horizon, given as a number or a date."""
        text = str(day).strip()
        if re.fullmatch(r"-?\d{1,9}", text):
            number = int(text)
        elif isinstance(date := _as_date(text), datetime.date):
            if self.start is None:
                raise InputError(f"{text} is a date, but the horizon has no start date")
            number = (date - self.start).days
        elif text[:1].isdigit():
            raise InputError(f'"{text}" is not a day number or a date such as "2027-01-04"')
        else:
            raise unknown("day", text, [*WEEKDAYS, "weekend", "weekdays"])
        if not 0 <= number < self.count:
            dates = f" ({self.start} to {self.date(self.count - 1)})" if self.start else ""
            raise InputError(f"day {text} is outside the horizon, days 0 to {self.count - 1}{dates}")
        return number

    def single(self, day: int | str) -> int:
        """The number of one day, which may be named by its weekday if the horizon has just one such."""
        if len(days := self.select((day,), range(self.count))) != 1:
            raise InputError(f'"{day}" stands for {len(days)} days, not one: give a date or a number')
        return days[0]

    def select(self, selector: DaySelector, among: range) -> tuple[int, ...]:
        """The days of `among` that a selector names. `among` may reach outside the horizon."""
        if selector is None:
            return tuple(among)
        dropped = [item[1:] for item in selector if isinstance(item, str) and item.startswith("!")]
        named = [item for item in selector if not str(item).startswith("!")]
        chosen = set(among) if dropped and not named else set()
        chosen.update(*(self._expand(item, among) for item in named))
        chosen.difference_update(*(self._expand(item, among) for item in dropped))
        return tuple(sorted(day for day in chosen if day in among))

    def _expand(self, item: int | str, among: range) -> Iterable[int]:
        word = str(item).capitalize()
        ends = [end.capitalize() for end in re.split(r"\s*(?:-|\u2013|\.\.)\s*", word, maxsplit=1)]
        if all(end in WEEKDAYS + _FULL_WEEKDAYS for end in ends):
            opening = WEEKDAYS.index(ends[0][:3])
            week = WEEKDAYS[opening:] + WEEKDAYS[:opening]
            return [day for day in among if self.weekday(day) in week[: week.index(ends[-1][:3]) + 1]]
        if word in ("Weekend", "Weekdays"):
            return [day for day in among if (self.weekday(day) in self.weekend) == (word == "Weekend")]
        first, dots, last = str(item).partition("..")
        days = range(self.number(first), self.number(last if dots else first) + 1)
        if not days:
            raise InputError(f'the days "{item}" end before they begin')
        return days

    def weeks(self) -> list[range]:
        """The calendar weeks that meet the horizon, whole."""
        return self._recurring(self.week_start, 7)

    def weekends(self, first_day: int = 0) -> list[range]:
        """The weekends that meet the days from `first_day` to the horizon's end, whole."""
        return self._recurring(self.weekend[0], len(self.weekend), first_day)

    def _recurring(self, weekday: str, length: int, first_day: int = 0) -> list[range]:
        starts = range(first_day + 1 - length, self.count)
        return [range(start, start + length) for start in starts if self.weekday(start) == weekday]

    def moment(self, day: int, minute: int) -> int:
        """Real minutes from the horizon's first midnight to a time on the clock, across clock changes."""
        clock = 24 * 60 * day + minute
        if self.start is None or self.timezone is None:
            return clock
        midnight = datetime.datetime.combine(self.start, datetime.time(), zoneinfo.ZoneInfo(self.timezone))
        return round((midnight + datetime.timedelta(minutes=clock)).timestamp() - midnight.timestamp()) // 60


HORIZON = instance_of(Days, {"anyOf": [whole(1, MOST_DAYS).schema, instance_of(Days).schema]})


def as_horizon(value: Days | int) -> Days:
    return value if isinstance(value, Days) else Days(count=value)
