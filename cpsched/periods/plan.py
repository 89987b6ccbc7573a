"""A day, person by person and period by period."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

import attrs

from cpsched.core.fields import WHOLE, Expect, freeze, instance_of, list_of, real, table_of
from cpsched.core.periods import Periods

WORKING, ON_BREAK, OFF_DUTY = "#", "b", "."

_ROW = Expect("", lambda row: isinstance(row, str) and not row.strip("#b."), {"type": "string", "pattern": "^[#b.]*$"})


@attrs.frozen
class DayPlan:
    """`rows` has a character for each period: "#" for work, "b" for a break and "." for off duty.

    The other fields follow from the rows, and the checker works them out afresh.
    """

    headline: ClassVar[tuple[str, ...]] = ("cost", "distance")

    rows: Mapping[str, str] = attrs.field(converter=freeze, validator=table_of(_ROW, 'a row of "#", "b" and "." each'))
    periods: Periods | None = attrs.field(default=None, kw_only=True, validator=instance_of(Periods))
    extra: Any = attrs.field(
        default=None, kw_only=True, converter=freeze, validator=table_of(list_of(WHOLE, ""), "a list for each type")
    )
    """By type of employee: the extra staff hired in each period."""
    cost: float | None = attrs.field(default=None, kw_only=True, validator=real(0, 1e18))
    distance: float | None = attrs.field(default=None, kw_only=True, validator=real(0, 1e18))
    """From everyone's ideal day, weighted by seniority."""

    def records(self) -> list[dict[str, Any]]:
        """One for each stretch of work and each break."""
        time = self.periods.time if self.periods else int
        runs = ((name, run) for name, row in self.rows.items() for run in re.finditer("#+|b+", row))
        return [
            {"who": name, "start": time(run.start()), "end": time(run.end()), "on_break": run[0][0] == ON_BREAK}
            for name, run in runs
        ]

    def __str__(self) -> str:
        lines = [(name, row, self._times(row)) for name, row in self.rows.items()]
        for kind, hired in (self.extra or {}).items():
            if any(hired):
                lines.append((f"Extra {kind}", "".join("." if not n else str(n) if n < 10 else "+" for n in hired), ""))
        margin = max((len(name) for name, *_ in lines), default=0)
        text = [f"{name:<{margin}}  {row}  {times}".rstrip() for name, row, times in [("", self._ruler(), ""), *lines]]
        totals = [] if self.cost is None else ["", f"Cost {self.cost:,}, distance from the ideal {self.distance:,}"]
        return "\n".join([*text, *totals])

    def _ruler(self) -> str:
        if not self.periods:
            return ""
        step = next(step for step in (8, 6) if step * self.periods.minutes % 60 == 0 or step == 6)
        return "".join(self.periods.time(period).ljust(step) for period in range(0, len(self.periods), step))

    def _times(self, row: str) -> str:
        if not self.periods:
            return ""
        duty, breaks = (
            [self.periods.times(range(*run.span())) for run in re.finditer(p, row)] for p in ("[#b]+", "b+")
        )
        return ", ".join(duty) + (f"; breaks {', '.join(breaks)}" if breaks else "")
