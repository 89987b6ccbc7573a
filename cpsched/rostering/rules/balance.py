"""Sharing a load fairly."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Literal

import attrs

from cpsched.core.errors import InputError
from cpsched.core.fields import SOME_NAMES, WHOLE, Table, freeze, one_of, table_of
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule, as_names
from cpsched.rostering.rules.load import MEASURE, Measure, daily_load, load_of, spoken_load
from cpsched.rostering.rules.total import Total
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Limits

if TYPE_CHECKING:
    from cpsched.rostering.model import RosterModel


@attrs.frozen
class Balance(Rule):
    """Keeps down the `spread` between people's loads, or the `largest` load, counting each one's `past` load.

    Every unit above `at_most` is charged. A hard balance needs `at_most`.
    """

    personal = False

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)
    of: Measure = attrs.field(default="shifts", kw_only=True, validator=MEASURE)
    by: Literal["spread", "largest"] = attrs.field(
        default="spread", kw_only=True, validator=one_of("spread", "largest")
    )
    at_most: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=WHOLE)
    past: Mapping[str, int] = attrs.field(
        default=Table({}), kw_only=True, converter=freeze, validator=table_of(WHOLE, "a whole number for each name")
    )

    def __attrs_post_init__(self) -> None:
        if self.weight is None and self.at_most is None:
            raise InputError("a balance needs a weight, or at_most")

    def describe(self) -> str:
        words = f"{'spread' if self.by == 'spread' else 'largest number'} of {spoken_load(self.shifts, self.of)}"
        return words if self.at_most is None else f"{words} at most {self.at_most:,}"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        for employee in self.past:
            frame.employee(employee)
        if self.of == "minutes":
            frame.minutes()

    def _loads(self, sheet: Sheet) -> dict[str, int]:
        frame = sheet.frame
        return {
            name: self.past.get(name, 0)
            + int(daily_load(sheet, name, frame.horizon, frame.duties(self.shifts), self.of, self.days).sum())
            for name in frame.employees(self.who)
        }

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        if loads := self._loads(sheet):
            most, least = (pick(loads, key=loads.__getitem__) for pick in (max, min))
            words, measured = f"{spoken_load(self.shifts, self.of)}: {loads[most]:,}", loads[most]
            if self.by == "spread":
                words, measured = f"{words}, while {least} has {loads[least]:,}", measured - loads[least]
            if (excess := measured - (self.at_most or 0)) > 0:
                yield sheet.violation(self, words, who=most, amount=excess)

    def encode(self, model: "RosterModel") -> None:
        frame = model.frame
        load = load_of(frame, 0, frame.duties(self.shifts), self.of, self.days)
        loads = [model.load(name, load, frame.horizon) + self.past.get(name, 0) for name in frame.employees(self.who)]
        if loads:
            measured = model.largest(loads)
            if self.by == "spread":
                measured += model.largest([-load for load in loads])
            model.limit(self, measured, Limits(0, self.at_most or 0, 0, self.weight))

    def stand_ins(self, sheet: Sheet, squeeze: int) -> Iterator[Rule]:
        loads = self._loads(sheet)
        if not loads:
            return
        step = int(sheet.frame.minutes().max()) if self.of == "minutes" else 1
        floor, ceiling = min(loads.values()) * (self.by == "spread"), max(loads.values())
        mean = sum(loads.values()) / len(loads)
        for _ in range(squeeze):
            if self.by == "spread" and mean - floor > ceiling - mean:
                floor += step
            else:
                ceiling -= step
        if self.weight is None and self.by == "spread":
            floor = round(mean - (self.at_most or 0) / 2)
        ceiling = floor + (self.at_most or 0) if self.weight is None else max(ceiling, floor + (self.at_most or 0))
        for name in loads:
            at_least, at_most = (max(level - self.past.get(name, 0), 0) for level in (floor, ceiling))
            yield Total(
                self.shifts,
                of=self.of,
                at_least=at_least,
                at_most=at_most,
                who=name,
                days=self.days,
                weight=self.weight,
            )
