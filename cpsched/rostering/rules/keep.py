"""Keeping to an earlier roster."""

from collections.abc import Iterator

import attrs

from cpsched.core.errors import InputError
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.roster import ROSTER, Roster, as_roster
from cpsched.rostering.rules.request import DayByDay


@attrs.frozen
class Keep(DayByDay):
    """Each person does on `days` what they do in `roster`. People and days that it lacks are free."""

    roster: Roster = attrs.field(converter=as_roster, validator=ROSTER)

    def describe(self) -> str:
        return "frozen days" if self.weight is None else "changes to the roster"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        for employee, row in self.roster.items():
            frame.employee(employee)
            if len(row) > len(frame.horizon):
                raise InputError(f'"{employee}" has {len(row)} days, but the problem has {len(frame.horizon)}')
            for cell in set(row):
                frame.code(employee, cell)

    def wanted(self, frame: Frame, employee: str) -> Iterator[tuple[int, Mask]]:
        row = self.roster.get(employee, ())
        return ((day, 1 << frame.code(employee, row[day])) for day in frame.days(self.days) if day < len(row))
