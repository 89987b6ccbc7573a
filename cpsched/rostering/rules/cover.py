"""How many people are at work."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import attrs

from cpsched.core import clock
from cpsched.core.errors import InputError, unknown
from cpsched.core.fields import NAME, SOME_NAMES, WEIGHT, WHOLE, Expect, freeze, list_of, whole
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import Rule, as_names, spoken
from cpsched.rostering.rules.bounded import Bounded, spoken_limits
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Heads, Limits, Vocabulary

Need = Any
"""A number of people, a list of them, or a list of such lists."""

_NEEDS = list_of(WHOLE, "", fewest=1)
_GRID = list_of(_NEEDS, "", fewest=1)
NEED = Expect(
    "a whole number, a list of them, or a list of such lists",
    lambda value: WHOLE.test(value) or _NEEDS.test(value) or _GRID.test(value),
    _GRID.schema,
)


class Slot(NamedTuple):
    """A part of the day that is counted by itself: who is there, by their duties on nearby days."""

    label: str
    present: tuple[tuple[int, Mask], ...]


@attrs.frozen
class Cover(Bounded):
    """Limits how many of `who` work `shifts` on each of `days`, per person too few or too many.

    With a `period`, it counts those who are at work, and not on a break, throughout each slot of that period.
    With a `role`, it counts only those who work in that role. A limit may be a list: one number per day of the
    horizon or, with a period, per slot; or a list of slots for each day. `peak_weight` is charged once, on the
    largest surplus over the minimum.
    """

    personal = False

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)
    at_least: Need = attrs.field(default=None, kw_only=True, converter=freeze, validator=NEED)
    at_most: Need = attrs.field(default=None, kw_only=True, converter=freeze, validator=NEED)
    exactly: Need = attrs.field(default=None, kw_only=True, converter=freeze, validator=NEED)
    role: str | None = attrs.field(default=None, kw_only=True, validator=NAME)
    period: str | None = attrs.field(default=None, kw_only=True, validator=clock.PERIOD)
    step: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=whole(1, clock.DAY))
    """Minutes per slot. By default a list of limits decides, or else a slot ends wherever someone comes or goes."""
    peak_weight: float | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=WEIGHT)

    def describe(self) -> str:
        listed = any(isinstance(need, tuple) for need in (self.lower, self.upper))
        words = ["cover" if listed else spoken_limits(self.lower, self.upper)]
        if self.who:
            words.append(f"from {', '.join(self.who)}")
        if self.role:
            words.append(f"as {self.role}")
        words.append("at work" if self.shifts == (WORK,) else f"on {spoken(self.shifts)}")
        return " ".join([*words, self.period] if self.period else words)

    def weights(self) -> Iterable[float | None]:
        return *super().weights(), self.peak_weight

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        if self.role is not None and self.role not in frame.roles:
            raise unknown("role", self.role, filter(None, frame.roles))
        if self.step and not self.period:
            raise InputError("step needs a period")
        list(self.demands(frame))

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        surpluses = []
        for day, label, found, limits in self.headcounts(sheet):
            words = f"{found} on {label or spoken(self.shifts)}" if not self.period else f"{found} at work {label}"
            surpluses.append((found - limits.at_least, day, words))
            yield from self.breaches(sheet, found, limits, words, None, range(day, day + 1))
        if self.peak_weight and surpluses:
            surplus, day, words = max(surpluses, key=lambda entry: entry[0])
            if surplus > 0:
                words += f", the largest surplus: {surplus}"
                yield sheet.violation(self, words, day=day, amount=surplus, weight=self.peak_weight)

    def headcounts(self, sheet: Sheet) -> Iterator[tuple[int, str, int, Limits]]:
        """For each day and slot: the people found there, and the limits."""
        for day, label, heads, limits in self.demands(sheet.frame):
            yield day, label, sum(sheet.headcount(part.employees, part.day, part.duties) for part in heads), limits

    def express(self, target: Vocabulary) -> None:
        demands = list(self.demands(target.frame))
        for day, label, heads, limits in demands:
            target.cover(self, heads, limits, day, label)
        if self.peak_weight:
            target.peak(self, [(heads, limits.at_least) for _, _, heads, limits in demands], self.peak_weight)

    def stand_ins(self, sheet: Sheet, squeeze: int) -> Iterator[Rule]:
        if self.peak_weight:
            peak = max((found - limits.at_least for *_, found, limits in self.headcounts(sheet)), default=0)
            ceiling = _raised(self.lower or 0, max(peak - squeeze, 0))
            unset: dict[str, Any] = dict.fromkeys(["at_least", "exactly", "over_weight", "peak_weight"])
            step = self._step() if self.period else None
            yield attrs.evolve(self, at_most=ceiling, weight=self.peak_weight, step=step, **unset)

    def demands(self, frame: Frame) -> Iterator[tuple[int, str, list[Heads], Limits]]:
        employees, slots = frame.employees(self.who), self._slots(frame)
        lower, upper = (self._grid(need, len(frame.horizon), len(slots)) for need in (self.lower, self.upper))
        for day in frame.days(self.days):
            for slot, low, high in zip(slots, lower[day], upper[day], strict=True):
                heads = [Heads(employees, day + offset, duties) for offset, duties in slot.present]
                yield day, slot.label, heads, self.limits_between(low, high)

    def _grid(self, need: Need, days: int, slots: int) -> list[Any]:
        """A limit for every day and slot."""
        if not isinstance(need, tuple):
            return [[need] * slots] * days
        nested = isinstance(need[0], tuple)
        grid = list(need) if nested else [need] * days if self.period else [(number,) for number in need]
        if len(grid) != days:
            raise InputError(f"the limits are listed for {len(grid)} days, but the horizon has {days}")
        if wrong := [len(row) for row in grid if len(row) != slots]:
            raise InputError(f"the limits are listed for {wrong[0]} slots of a day, but there are {slots}")
        return grid

    def _step(self) -> int | None:
        start, end = clock.span_of(str(self.period))
        listed = next((need for need in (self.lower, self.upper) if isinstance(need, tuple)), None)
        if self.step is None and listed:
            slots = len(listed[0] if isinstance(listed[0], tuple) else listed)
            if (end - start) % slots:
                raise InputError(f"the period {self.period} does not divide into {slots} slots of whole minutes")
            return (end - start) // slots
        if self.step and (end - start) % self.step:
            raise InputError(f"the period {self.period} does not divide into steps of {self.step} minutes")
        return self.step

    def _slots(self, frame: Frame) -> list[Slot]:
        duties = frame.duties(self.shifts) & (frame.in_roles([self.role]) if self.role else frame.every_duty)
        if self.period is None:
            return [Slot("", ((0, duties),))]
        start, end = clock.span_of(self.period)
        stretches = list(_stretches(frame, duties))
        changes = {edge for *_, first, last in stretches for edge in (first, last) if start < edge < end}
        cuts = range(start, end + 1, step) if (step := self._step()) else sorted({start, end, *changes})
        slots = []
        for begin, finish in itertools.pairwise(cuts):
            present: dict[int, Mask] = {}
            for offset, code, first, last in stretches:
                if first <= begin and finish <= last:
                    present[offset] = present.get(offset, 0) | 1 << code
            slots.append(Slot(clock.period_of(begin, finish), tuple(present.items())))
        return slots


def _stretches(frame: Frame, duties: Mask) -> Iterator[tuple[int, int, int, int]]:
    """When each duty is at work if taken the day before, on the day or the day after, on the day's clock."""
    for code in frame.members(duties & ~1):
        for offset, (first, last) in itertools.product((-1, 0, 1), frame.timed_shift(code).stretches()):
            yield offset, code, first + offset * clock.DAY, last + offset * clock.DAY


def _raised(need: Need, extra: int) -> Need:
    return [_raised(item, extra) for item in need] if isinstance(need, tuple) else need + extra
