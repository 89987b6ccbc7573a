"""Hours of rest between shifts."""

import itertools
import math
from collections.abc import Iterator

import attrs

from cpsched.core.fields import SOME_NAMES, freeze, real
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import Rule, as_names, require_work
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Motif, Vocabulary


@attrs.frozen
class Rest(Rule):
    """After one of `shifts` on one of `days`, so many real `hours` pass before the next shift. Charged per breach."""

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)
    hours: float = attrs.field(kw_only=True, converter=freeze, validator=real(0, 24 * 31))

    def describe(self) -> str:
        return f"{self.hours:g} hours of rest"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        require_work(frame, self.shifts)
        frame.moments(0)

    @property
    def _reach(self) -> int:
        """The most days by which a shift can follow another and still come too soon."""
        return math.ceil((self.hours + 1) / 24) + 1

    def _too_short(self, minutes: int) -> bool:
        return minutes < round(60 * self.hours, 6)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        frame = sheet.frame
        scope = set(frame.starts(self._reach + 1, self.days))
        span = range(-self._reach, len(frame.horizon) + self._reach)
        for employee in frame.employees(self.who):
            line = zip(span, sheet.line(employee, span).tolist(), strict=True)
            worked = [(day, code) for day, code in line if 0 < code < frame.outside]
            for (day, code), (next_day, next_code) in itertools.pairwise(worked):
                rest = frame.moments(next_day)[next_code][0] - frame.moments(day)[code][1]
                if self._too_short(rest) and next_day >= 0 and day in scope and sheet.works(employee, day, self.shifts):
                    words = f"{rest / 60:g} hours between {frame.labels[code]} and {frame.labels[next_code]}"
                    yield sheet.violation(self, words, who=employee, day=day, last_day=next_day)

    def express(self, target: Vocabulary) -> None:
        target.avoid(self, target.frame.employees(self.who), list(self._motifs(target.frame)))

    def _motifs(self, frame: Frame) -> Iterator[Motif]:
        for apart in range(1, self._reach + 1):
            # Days differ only around a change of the clocks, so each kind of day is worked out once.
            kinds: dict[tuple[tuple[int, int], ...], list[int]] = {}
            for day in frame.starts(apart + 1, self.days):
                midnight = frame.calendar.moment(day, 0)
                times = zip(frame.moments(day), frame.moments(day + apart), strict=True)
                kind = tuple(
                    (now[1] - midnight, then[0] - midnight) if code else (0, 0)
                    for code, (now, then) in enumerate(times)
                )
                kinds.setdefault(kind, []).append(day)
            for kind, days in kinds.items():
                before: dict[Mask, Mask] = {}
                for code in frame.members(frame.duties(self.shifts)):
                    soon = sum(
                        1 << c for c, (_, start) in enumerate(kind) if c and self._too_short(start - kind[code][0])
                    )
                    before[soon] = before.get(soon, 0) | 1 << code
                yield from (Motif((first, *[1] * (apart - 1), soon), days) for soon, first in before.items() if soon)
