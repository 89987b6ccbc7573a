"""What someone should do on given days: requests, fixed assignments, leave and availability."""

from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import Rule, as_names, spoken
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import OFF, WORK
from cpsched.rostering.vocabulary import Vocabulary


@attrs.frozen
class DayByDay(Rule):
    """A rule that judges each person's day by itself. A weight is charged per day."""

    abstract = True

    def wanted(self, frame: Frame, employee: str) -> Iterator[tuple[int, Mask]]:
        """Each day that the rule speaks of, with the duties that satisfy it."""
        raise NotImplementedError

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        for employee in sheet.frame.employees(self.who):
            for day, duties in self.wanted(sheet.frame, employee):
                if not duties >> (code := sheet.code(employee, day)) & 1:
                    words = f"works {sheet.label(employee, day)}" if code else "is off"
                    yield sheet.violation(self, words, who=employee, day=day)

    def express(self, target: Vocabulary) -> None:
        for employee in target.frame.employees(self.who):
            for day, duties in self.wanted(target.frame, employee):
                target.confine(self, employee, day, duties)


@attrs.frozen
class Request(DayByDay):
    """Asks for one of `shifts` on each of `days`. Without a weight it is a fixed assignment."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def describe(self) -> str:
        return f"{'fixed' if self.weight is None else 'request'}: {spoken(self.shifts)}"

    def wanted(self, frame: Frame, employee: str) -> Iterator[tuple[int, Mask]]:
        return ((day, frame.duties(self.shifts)) for day in frame.days(self.days))


@attrs.frozen
class Leave(DayByDay):
    """No shift starts on `days`."""

    def wanted(self, frame: Frame, employee: str) -> Iterator[tuple[int, Mask]]:
        return ((day, 1) for day in frame.days(self.days))


@attrs.frozen
class Available(DayByDay):
    """Nothing is worked but `shifts`, and those only on `days`."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def describe(self) -> str:
        return "availability" if self.days is not None else f"available only for {spoken(self.shifts)}"

    def wanted(self, frame: Frame, employee: str) -> Iterator[tuple[int, Mask]]:
        days = set(frame.days(self.days))
        return ((day, 1 | frame.duties(self.shifts) if day in days else 1) for day in frame.horizon)

    def excused(self, violation: Violation, frame: Frame, first_free_day: int) -> list[Rule]:
        free = frame.horizon[first_free_day:]
        available = frame.days(self.days, free)
        duties = [frame.labels[code] or OFF for code in frame.members(1 | frame.duties(self.shifts))]
        return [
            *self.without(str(violation.who), frame),
            Request(duties, who=violation.who, days=available, name=self.label),
            Leave(who=violation.who, days=sorted(set(free).difference(available)), name=self.label),
        ]
