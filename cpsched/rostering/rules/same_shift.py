"""The same shift all week."""

import itertools
from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule, as_names, require_work
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import ANY, WORK
from cpsched.rostering.vocabulary import Motif, Vocabulary


@attrs.frozen
class SameShift(Rule):
    """Within a calendar week, a person works only one of `shifts` on `days`. Charged per change of shift."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def describe(self) -> str:
        return "the same shift all week"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        require_work(frame, self.shifts)

    def _weeks(self, frame: Frame) -> Iterator[tuple[int, ...]]:
        for week in frame.calendar.weeks():
            first = max(week.start, 0) if frame.cyclic else week.start
            yield frame.days(self.days, range(first, min(week.stop, len(frame.horizon))))

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        frame = sheet.frame
        for employee, week in itertools.product(frame.employees(self.who), self._weeks(frame)):
            worked = [day for day in week if sheet.works(employee, day, self.shifts)]
            for earlier, later in itertools.pairwise(worked):
                before, after = (frame.duty_list[sheet.code(employee, day)].shift for day in (earlier, later))
                if before != after and later >= 0:
                    words = f"changes from {sheet.label(employee, earlier)} to {sheet.label(employee, later)}"
                    yield sheet.violation(self, words, who=employee, day=earlier, last_day=later)

    def express(self, target: Vocabulary) -> None:
        frame = target.frame
        duties = frame.duties(self.shifts)
        starts: dict[tuple[int, ...], list[int]] = {}
        for week in self._weeks(frame):
            for earlier, later in itertools.combinations(week, 2):
                between = [
                    frame.other(duties) if day in week else frame.duties(ANY) for day in range(earlier + 1, later)
                ]
                for shift in frame.shifts if later >= 0 else ():
                    one = frame.duties(shift.name) & duties
                    starts.setdefault((one, *between, duties & ~one), []).append(earlier)
        target.avoid(self, frame.employees(self.who), [Motif(steps, days) for steps, days in starts.items()])
