"""Sequences of shifts that are forbidden, required or limited in number."""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from cpsched.core.errors import InputError
from cpsched.core.fields import SOME_NAMES, list_of, several
from cpsched.core.verdict import Violation, count
from cpsched.rostering.frame import Frame, Mask, Names
from cpsched.rostering.rules.base import spoken
from cpsched.rostering.rules.bounded import PER, Bounded, Per, spoken_limits, spoken_per, windows
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.vocabulary import Load, Motif, Vocabulary, Window

Steps = tuple[tuple[str, ...], ...]


def _as_steps(steps: Iterable[Names]) -> Steps:
    return tuple(map(several, several(steps) or ()))


@attrs.frozen
class Pattern(Bounded):
    """A sequence of days, each given by its shifts, that starts on one of `days`.

    By itself it is forbidden. With `then`, it must be followed by those days. With limits, it is counted where
    it lies wholly in the horizon, or in each window of `per`.
    """

    sequence: Steps = attrs.field(
        converter=_as_steps, validator=list_of(SOME_NAMES, "a list with the shifts of each day", fewest=1)
    )
    then: Steps = attrs.field(
        default=(),
        kw_only=True,
        converter=_as_steps,
        validator=list_of(SOME_NAMES, "a list with the shifts of each day"),
    )
    per: Per = attrs.field(default=None, kw_only=True, validator=PER)

    def __attrs_post_init__(self) -> None:
        if self.has_limits and self.then:
            raise InputError("a pattern has either then or limits, not both")
        if self.has_limits or self.per or self.over_weight is not None:
            super().__attrs_post_init__()

    def describe(self) -> str:
        sequence, then = (", ".join(map(spoken, steps)) for steps in (self.sequence, self.then))
        if self.has_limits:
            return f"{spoken_limits(self.lower, self.upper)} of the pattern {sequence}{spoken_per(self.per)}"
        return f"after {sequence} comes {then}" if then else f"never {sequence}"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        _masks(frame, self.sequence + self.then)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        judge = self._miscounts if self.has_limits else self._occurrences
        for employee in sheet.frame.employees(self.who):
            yield from judge(sheet, employee)

    def _matches(self, sheet: Sheet, employee: str, among: range) -> list[int]:
        """The days of `among` on which the sequence starts."""
        found = sheet.frame.chosen(self.days, among)
        for step, mask in enumerate(_masks(sheet.frame, self.sequence)):
            found = found & sheet.within(employee, range(among.start + step, among.stop + step), mask)
        return [among[index] for index in np.flatnonzero(found)]

    def _occurrences(self, sheet: Sheet, employee: str) -> Iterator[Violation]:
        frame = sheet.frame
        earliest = 0 if frame.cyclic else 1 - len(self.sequence) - len(self.then)
        for first in self._matches(sheet, employee, range(earliest, len(frame.horizon))):
            last = first + len(self.sequence) - 1
            broken: bool = not self.then
            for shifts in self.then:
                last += 1
                if not (follows := sheet.works(employee, last, shifts)):
                    broken = follows is False and last >= 0
                    break
            if broken:
                words = ", ".join(sheet.label(employee, day) for day in range(first, last + 1))
                yield sheet.violation(self, words, who=employee, day=first, last_day=last)

    def _miscounts(self, sheet: Sheet, employee: str) -> Iterator[Violation]:
        frame, extra = sheet.frame, len(self.sequence) - 1
        for days, limits in windows(self, self.per, self.limits(), frame, employee):
            wraps = frame.cyclic and self.per is None
            starts = self._matches(sheet, employee, days if wraps else days[: max(len(days) - extra, 0)])
            if limits.at_most is not None:
                limits = limits._replace(at_most=max(limits.at_most, sum(day + extra < 0 for day in starts)))
            yield from self.breaches(sheet, len(starts), limits, f"occurs {count(len(starts), 'time')}", employee, days)

    def express(self, target: Vocabulary) -> None:
        frame = target.frame
        sequence, then = _masks(frame, self.sequence), _masks(frame, self.then)
        if self.has_limits:
            self._express_count(target, sequence)
            return
        failures = [(*sequence, *then[:step], frame.other(mask)) for step, mask in enumerate(then)] or [sequence]
        motifs = [Motif(steps, frame.starts(len(steps), self.days)) for steps in failures]
        target.avoid(self, frame.employees(self.who), motifs)

    def _express_count(self, target: Vocabulary, sequence: tuple[Mask, ...]) -> None:
        frame = target.frame
        load = Load(motifs=(Motif(sequence, frame.days(self.days, range(-frame.lead, len(frame.horizon)))),))
        # A motif counts on its last day, so none that lies wholly in a window ends on the window's first days.
        extra = 0 if frame.cyclic and self.per is None else len(sequence) - 1
        for employee in frame.employees(self.who):
            counted = windows(self, self.per, self.limits(), frame, employee)
            target.tally(self, employee, load, [Window(days[extra:], limits) for days, limits in counted])


def _masks(frame: Frame, steps: Steps) -> tuple[Mask, ...]:
    return tuple(map(frame.duties, steps))
