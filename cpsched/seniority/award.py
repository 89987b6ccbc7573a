"""Who gets which shifts."""

from collections.abc import Mapping
from typing import Any, ClassVar

import attrs

from cpsched.core.fields import NAMES, WHOLE, freeze, list_of, several, table_of
from cpsched.core.words import columns


@attrs.frozen
class Award:
    """`shifts` lists each employee's. The other fields follow from it, and the checker does not read them."""

    headline: ClassVar[tuple[str, ...]] = ("unassigned", "levels_proved")

    shifts: Mapping[str, tuple[str, ...]] = attrs.field(
        converter=freeze, validator=table_of(NAMES, "a list of shifts for each employee")
    )
    ranks: Any = attrs.field(
        default=None, kw_only=True, converter=freeze, validator=table_of(list_of(WHOLE, ""), "a list for each employee")
    )
    """The place of each of those shifts among the employee's wishes, from 1; 0 if it is not among them."""
    unassigned: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=several, validator=NAMES)
    levels_proved: int = attrs.field(default=0, kw_only=True, validator=WHOLE)
    """Of the goals in order: the fewest unassigned shifts, then each employee's wishes by seniority."""

    def records(self) -> list[dict[str, Any]]:
        """One for each shift, with nobody for those that are unassigned."""
        awarded = [
            {"who": name, "shift": shift, "rank": self.ranks[name][place] or None if self.ranks else None}
            for name, shifts in self.shifts.items()
            for place, shift in enumerate(shifts)
        ]
        return [*awarded, *({"who": None, "shift": shift, "rank": None} for shift in self.unassigned)]

    def __str__(self) -> str:
        rows = [[place, name, self._describe(name)] for place, name in enumerate(self.shifts, 1)]
        left = ", ".join(self.unassigned) or "none"
        return f"{columns(['Seniority', 'Employee', 'Shifts'], rows)}\n\nUnassigned: {left}"

    def _describe(self, name: str) -> str:
        if not self.ranks:
            return ", ".join(self.shifts[name])
        pairs = zip(self.shifts[name], self.ranks[name], strict=True)
        return ", ".join(f"{shift} ({f'wish {rank}' if rank else 'no wish'})" for shift, rank in pairs)
