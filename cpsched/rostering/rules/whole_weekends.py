"""Whole weekends: all of one is worked, or none of it."""

from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule, as_names
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Motif, Vocabulary


@attrs.frozen
class WholeWeekends(Rule):
    """A person works `shifts` on every day of a weekend or on none. Charged per split weekend."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def _weekends(self, frame: Frame) -> list[range]:
        """The weekends that have one of the rule's days."""
        chosen = set(frame.days(self.days))
        weekends = [weekend for weekend in frame.calendar.weekends() if chosen.intersection(weekend)]
        return [weekend for weekend in weekends if weekend.start >= 0 or not frame.cyclic]

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        for weekend in self._weekends(sheet.frame):
            for employee in sheet.frame.employees(self.who):
                worked = {day: sheet.works(employee, day, self.shifts) for day in weekend}
                if {True, False} <= set(worked.values()):
                    words = ", ".join(sheet.label(employee, day) for day in weekend)
                    yield sheet.violation(self, words, who=employee, day=weekend[0], last_day=weekend[-1])

    def express(self, target: Vocabulary) -> None:
        frame = target.frame
        on = frame.duties(self.shifts)
        off = frame.other(on)
        unknown = 0 if frame.edges == "off" else 1 << frame.outside
        starts = [weekend.start for weekend in self._weekends(frame)]
        size = len(frame.calendar.weekend)
        # Each motif is some unknown days, some known days alike, and the first day that differs from them.
        motifs = [
            Motif((*[unknown] * skipped, *[first] * alike, then), starts)
            for first, then in ((on, off), (off, on))
            for skipped in range(size - 1 if unknown else 1)
            for alike in range(1, size - skipped)
        ]
        target.avoid(self, frame.employees(self.who), motifs)
