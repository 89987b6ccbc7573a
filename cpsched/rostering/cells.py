"""The decision variables of a roster model: one Boolean for each duty that a cell may still take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from cpsched.core.cpsat import Values
from cpsched.rostering.frame import Codes, Frame, Mask

Literal = Any
"""A CP-SAT literal, or a Python bool where the value is known."""

Choices = NDArray[np.bool_]
"""By employee, day and code: whether the cell may take the duty."""


def negation(literal: Literal) -> Literal:
    return not literal if isinstance(literal, bool) else ~literal


def only(frame: Frame, *rosters: Codes) -> Choices:
    """The choices that allow each cell just what it holds in some rosters."""
    choices = np.zeros((*rosters[0].shape, frame.outside), dtype=bool)
    for codes in rosters:
        np.put_along_axis(choices, codes[..., None], True, axis=2)
    return choices


def everything(frame: Frame) -> Choices:
    able = np.array([frame.flags(frame.able[name])[:-1] for name in frame.names])
    return np.repeat(able[:, None, :], len(frame.horizon), axis=1)


class Cells:
    """Variables are made on first use, and a cell with one choice is a constant: only the free part is built."""

    def __init__(self, cp: cp_model.CpModel, frame: Frame, choices: Choices) -> None:
        self.cp, self.frame, self.choices = cp, frame, choices
        self.free = choices.sum(axis=2) != 1
        self._first = choices.argmax(axis=2).astype(np.int16)
        self._fixed: list[list[int]] = np.where(self.free, -1, self._first).tolist()
        self._options: dict[tuple[int, int], dict[int, Literal]] = {}
        self._sets: dict[tuple[int, int, Mask], Literal] = {}
        self._columns: dict[tuple[tuple[str, ...], int], tuple[list[int], list[int]]] = {}

    def options(self, position: int, day: int) -> dict[int, Literal]:
        """The literal of each duty that a cell may take."""
        if (code := self._fixed[position][day]) >= 0:
            return {code: True}
        if (position, day) not in self._options:
            codes = np.flatnonzero(self.choices[position, day]).tolist()
            if len(codes) == 2:
                literal = self.cp.new_bool_var("")
                literals = [~literal, literal]
            else:
                literals = [self.cp.new_bool_var("") for _ in codes]
                self.cp.add_exactly_one(literals)
            self._options[position, day] = dict(zip(codes, literals, strict=True))
        return self._options[position, day]

    def parts(self, position: int, day: int, duties: Mask) -> list[Literal] | bool:
        """Literals of which one holds if the duty on any day is in a set, or that fact itself if it is known."""
        frame = self.frame
        if day not in frame.horizon:
            if not frame.cyclic:
                return bool(duties >> frame.given(frame.names[position], day) & 1)
            day %= len(frame.horizon)
        if (code := self._fixed[position][day]) >= 0:
            return bool(duties >> code & 1)
        options = self.options(position, day)
        inside = [literal for code, literal in options.items() if duties >> code & 1]
        if len(inside) == len(options) - 1 > 1:
            return [~next(literal for code, literal in options.items() if not duties >> code & 1)]
        return inside if 0 < len(inside) < len(options) else bool(inside)

    def literal(self, position: int, day: int, duties: Mask) -> Literal:
        """One literal for the same fact."""
        if (key := (position, day, duties)) not in self._sets:
            parts = self.parts(position, day, duties)
            if isinstance(parts, bool):
                return parts
            self._sets[key] = parts[0] if len(parts) == 1 else self.cp.new_bool_var("")
            if len(parts) > 1:
                self.cp.add_exactly_one([*parts, ~self._sets[key]])
        return self._sets[key]

    def headcount(self, employees: tuple[str, ...], day: int, duties: Mask) -> tuple[int, list[Literal]]:
        """How many are known to have a duty in a set, and literals that count the rest."""
        frame = self.frame
        if day not in frame.horizon:
            if not frame.cyclic:
                return sum(duties >> frame.given(name, day) & 1 for name in employees), []
            day %= len(frame.horizon)
        if (employees, day) not in self._columns:
            team = frame.shared(_positions, employees)
            free = self.free[team, day]
            counts = np.bincount(self._first[team[~free], day], minlength=frame.outside)
            self._columns[employees, day] = counts.tolist(), team[free].tolist()
        fixed, undecided = self._columns[employees, day]
        codes = frame.members(duties)
        cells = (self.options(position, day) for position in undecided)
        return sum(fixed[code] for code in codes), [cell[code] for cell in cells for code in codes if code in cell]

    def codes(self, values: Values) -> Codes:
        codes: Codes = self._first.copy()
        for cell, options in self._options.items():
            for code, literal in options.items():
                if values[literal.index] if literal.index >= 0 else not values[~literal.index]:
                    codes[cell] = code
                    break
        return codes

    def hint(self, codes: Codes) -> None:
        self.cp.clear_hints()  # type: ignore[no-untyped-call]
        for cell, options in self._options.items():
            for code, literal in options.items():
                if literal.index >= 0:
                    self.cp.add_hint(literal, bool(code == codes[cell]))


def _positions(frame: Frame, employees: tuple[str, ...]) -> NDArray[np.intp]:
    return np.array([frame.position[name] for name in employees], dtype=np.intp)
