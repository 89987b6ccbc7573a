"""Totals of shifts, minutes or weekends."""

from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import as_names
from cpsched.rostering.rules.bounded import PER, Bounded, Per, spoken_limits, spoken_per, windows
from cpsched.rostering.rules.load import MEASURE, Measure, daily_load, load_of, spoken_load
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Vocabulary


@attrs.frozen
class Total(Bounded):
    """Limits each person's number `of` shifts, paid minutes or worked weekends, over the horizon or `per` window."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)
    of: Measure = attrs.field(default="shifts", kw_only=True, validator=MEASURE)
    per: Per = attrs.field(default=None, kw_only=True, validator=PER)

    def describe(self) -> str:
        load = spoken_load(self.shifts, self.of, one=(self.lower if self.upper is None else self.upper) == 1)
        return f"{spoken_limits(self.lower, self.upper)} {load}{spoken_per(self.per)}"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        if self.of == "minutes":
            frame.minutes()

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        frame, noun = sheet.frame, spoken_load(self.shifts, self.of)
        for employee in frame.employees(self.who):
            counted = windows(self, self.per, self.limits(), frame, employee)
            first = self._first_day(frame, employee)
            span = range(first, max([len(frame.horizon), *(days.stop for days, _ in counted)]))
            load = daily_load(sheet, employee, span, frame.duties(self.shifts), self.of, self.days)
            for days, limits in counted:
                found = int(load[days.start - first : days.stop - first].sum())
                if limits.at_most is not None and days.start < 0:
                    past = int(load[days.start - first : -first].sum())
                    limits = limits._replace(at_most=max(limits.at_most, past))
                yield from self.breaches(sheet, found, limits, f"{noun}: {found:,}", employee, days)

    def express(self, target: Vocabulary) -> None:
        frame = target.frame
        for employee in frame.employees(self.who):
            first = self._first_day(frame, employee)
            load = frame.shared(load_of, first, frame.duties(self.shifts), self.of, self.days)
            target.tally(self, employee, load, windows(self, self.per, self.limits(), frame, employee))

    def _first_day(self, frame: Frame, employee: str) -> int:
        return -len(frame.history[employee]) if self.per else 0
