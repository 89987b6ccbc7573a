"""Runs of work, of days off, or of one shift."""

import itertools
from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES
from cpsched.core.verdict import Violation, count
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import as_names, spoken
from cpsched.rostering.rules.bounded import Bounded, spoken_limits
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Motif, Vocabulary


@attrs.frozen
class Run(Bounded):
    """Limits the length of each unbroken stretch of days on `shifts`, per day too few or too many.

    A run continues from the history, whose own excess is not charged again. It is too short only if both of its
    ends are known, and days outside `days` are unknown to the rule.
    """

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def describe(self) -> str:
        return f"{spoken_limits(self.lower, self.upper)} days {self._doing} in a row"

    @property
    def _doing(self) -> str:
        words = spoken(self.shifts)
        return words if words == "off" else f"of {words}"

    def _sets(self, frame: Frame) -> tuple[Mask, Mask]:
        """The duties that continue a run, and those that end it."""
        duties = frame.duties(self.shifts)
        return duties & frame.every_duty, frame.other(duties)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        frame, limits = sheet.frame, self.limits()
        size, longest = len(frame.horizon), limits.at_most
        for employee in frame.employees(self.who):
            for run, closed in self._runs(sheet, employee):
                words = f"{count(len(run), 'day')} {self._doing} in a row"
                if len(run) > size and frame.cyclic:
                    if longest is not None:
                        yield sheet.violation(self, "a run without end", who=employee, amount=size, weight=limits.over)
                    continue
                allowed = longest if longest is None else max(longest, -run.start)
                own = limits._replace(at_least=limits.at_least * closed, at_most=allowed)
                yield from self.breaches(sheet, len(run), own, words, employee, run)

    def _runs(self, sheet: Sheet, employee: str) -> Iterator[tuple[range, bool]]:
        """Each run that the roster has a part in, and whether it is known to end on both sides."""
        frame = sheet.frame
        size = len(frame.horizon)
        span = range(-1, 2 * size + 1) if frame.cyclic else range(-frame.lead - 1, size + 1)
        seen = frame.chosen(self.days, span)
        inside, ends = ((sheet.within(employee, span, mask) & seen).tolist() for mask in self._sets(frame))
        if all(inside):
            yield span, False
            return
        start = 0
        for running, days in itertools.groupby(inside):
            stop = start + len(list(days))
            run = span[start:stop]
            if running and (run.start in frame.horizon if frame.cyclic else run.stop >= 0):
                yield run, ends[start - 1] and ends[stop]
            start = stop

    def express(self, target: Vocabulary) -> None:
        frame, limits = target.frame, self.limits()
        inside, ends = self._sets(frame)
        reach = len(frame.horizon) + frame.lead
        employees = frame.employees(self.who)
        too_short = [
            self._motif(frame, (ends, *[inside] * length, ends), limits.at_least - length)
            for length in range(1, min(limits.at_least, reach + 1))
        ]
        target.avoid(self, employees, too_short)
        if limits.at_most is not None:
            too_long = self._motif(frame, (inside,) * (min(limits.at_most, reach) + 1))
            target.avoid(self, employees, [too_long], limits.over)

    def _motif(self, frame: Frame, steps: tuple[Mask, ...], amount: int = 1) -> Motif:
        return Motif(steps, frame.starts_within(len(steps), self.days), amount)
