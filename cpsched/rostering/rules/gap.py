"""A minimum of days between two shifts of a kind."""

from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES, freeze, whole
from cpsched.core.verdict import Violation, count
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule, as_names, require_work, spoken
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.vocabulary import Motif, Vocabulary


@attrs.frozen
class Gap(Rule):
    """After one of `shifts` on one of `days`, `at_least` so many days pass before the next. Charged per day short."""

    shifts: tuple[str, ...] = attrs.field(converter=as_names, validator=SOME_NAMES)
    at_least: int = attrs.field(kw_only=True, converter=freeze, validator=whole(1, 366))

    def describe(self) -> str:
        return f"at least {count(self.at_least, 'day')} between {spoken(self.shifts)} shifts"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        require_work(frame, self.shifts)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        frame = sheet.frame
        for employee in frame.employees(self.who):
            for day in frame.starts(self.at_least + 1, self.days):
                if not sheet.works(employee, day, self.shifts):
                    continue
                following = range(day + 1, day + 1 + self.at_least)
                again = next((later for later in following if sheet.works(employee, later, self.shifts)), -1)
                if again >= 0:
                    between = again - day - 1
                    words, short = f"{count(between, 'day')} between", self.at_least - between
                    yield sheet.violation(self, words, who=employee, day=day, last_day=again, amount=short)

    def express(self, target: Vocabulary) -> None:
        frame = target.frame
        duties = frame.duties(self.shifts)
        motifs = [
            Motif(
                (duties, *[frame.other(duties)] * between, duties),
                frame.starts(between + 2, self.days),
                self.at_least - between,
            )
            for between in range(self.at_least)
        ]
        target.avoid(self, frame.employees(self.who), motifs)
