"""A roster: who works what on each day."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cpsched.core.days import Days
from cpsched.core.errors import InputError
from cpsched.core.fields import instance_of
from cpsched.core.words import notebook_table
from cpsched.rostering.staff import OFF

Row = tuple[str | None, ...]

_LINE_WIDTH = 120


class Roster(Mapping[str, Row]):
    """An immutable mapping from each employee to their days: a shift's name, `"shift:role"`, or None for off."""

    def __init__(self, rows: Mapping[str, Iterable[str | None]], days: Days | None = None) -> None:
        if not isinstance(rows, Mapping):
            raise InputError(f"a roster maps each employee to their days; this is a {type(rows).__name__}")
        self._rows = {name: _row(name, row) for name, row in rows.items()}
        self.days = days
        """The calendar that the roster is shown in, if it has one."""

    def __getitem__(self, employee: str) -> Row:
        return self._rows[employee]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __hash__(self) -> int:
        return hash(frozenset(self._rows.items()))

    def records(self) -> list[dict[str, Any]]:
        """One for each shift that is worked."""
        days = self.days or Days(count=1)
        cells = ((name, day, cell) for name, row in self.items() for day, cell in enumerate(row))
        return [{"who": name, **days.record(day), "shift": cell} for name, day, cell in cells if cell]

    def _repr_html_(self) -> str:
        days = map((self.days or Days(count=1)).label, range(max(map(len, self.values()), default=0)))
        return notebook_table(["Employee", *days], [[name, *row] for name, row in self.items()])

    def __repr__(self) -> str:
        return f"Roster({ {name: list(row) for name, row in self._rows.items()}!r})"

    def __str__(self) -> str:
        """A grid, cut into blocks of whole weeks that fit a line."""
        length = max(map(len, self.values()), default=0)
        if not length:
            return "(an empty roster)"
        days = self.days or Days(count=length)
        margin = max(*map(len, self), 7)
        width = max(2, len(str(length - 1)), *(len(cell or "") for row in self.values() for cell in row))
        weeks = [[day for day in week if 0 <= day < length] for week in days.weeks()]
        step = max(1, (_LINE_WIDTH - margin) // (7 * (width + 1) + 1))
        blocks = (weeks[first : first + step] for first in range(0, len(weeks), step))
        return "\n\n".join(self._block(days, block, margin, width) for block in blocks)

    def _block(self, days: Days, weeks: list[list[int]], margin: int, width: int) -> str:
        shown = [day for week in weeks for day in week]
        dates = {day: days.date(day) for day in shown}
        month = dates[shown[0]]
        lines = [
            (f"{month:%Y-%m}" if month else "Day", {d: str(date.day if date else d) for d, date in dates.items()}),
            ("", {day: days.weekday(day)[:2] for day in shown}),
            *((name, {day: cell or "." for day, cell in enumerate(row)}) for name, row in self.items()),
        ]
        return "\n".join(
            "  ".join(
                [name.ljust(margin), *(" ".join(cells.get(d, "").ljust(width) for d in week) for week in weeks)]
            ).rstrip()
            for name, cells in lines
        )


def _row(name: str, cells: Iterable[str | None]) -> Row:
    if isinstance(cells, str | Mapping) or not isinstance(cells, Iterable):
        raise InputError(f'the row of "{name}" must be a list with one entry per day')
    row = tuple(cells)
    if not all(cell is None or isinstance(cell, str) for cell in row):
        raise InputError(f'the row of "{name}" must hold names of shifts, or nothing for a day off')
    return tuple(None if cell in ("", OFF) else cell for cell in row)


def as_roster(rows: Mapping[str, Iterable[str | None]] | None) -> Roster | None:
    return rows if rows is None or isinstance(rows, Roster) else Roster(rows)


ROSTER = instance_of(
    Roster, {"type": "object", "additionalProperties": {"type": "array", "items": {"type": ["string", "null"]}}}
)
