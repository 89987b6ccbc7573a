"""The rules as the fast search reads them: costs of cells, terms of each row, and cover rows between people.

Costs are counted in the weights' common unit, so that scaling every weight changes nothing. Hard is infinite.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cpsched.core.exact import common_unit, exact
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.search.automaton import Avoided, Counter, Windowed
from cpsched.rostering.vocabulary import Heads, Limits, Load, Motif, Window


class Priced(NamedTuple):
    """Limits with their weights in units."""

    at_least: float
    at_most: float
    under: float
    over: float


class CoverRow(NamedTuple):
    """A headcount, its target, and the cost of each person under and over it."""

    heads: tuple[Heads, ...]
    need: int
    under: float
    over: float


class Outline:
    """Collects what rules `express`. Whatever it cannot take it leaves out, which only ever relaxes the problem."""

    def __init__(
        self,
        frame: Frame,
        rules: Sequence[Rule],
        unread: Iterable[Rule] = (),
        pace: Callable[[], object] = lambda: None,
    ) -> None:
        self.frame = frame
        self.unit = common_unit(weight for rule in rules for weight in rule.weights() if weight)
        self.cell_cost = np.zeros((len(frame.names), len(frame.horizon), frame.outside))
        self.sequences: dict[str, list[tuple[Avoided | Windowed, Rule]]] = {name: [] for name in frame.names}
        self.totals: dict[str, list[tuple[Load, Priced, Rule]]] = {name: [] for name in frame.names}
        self.rows: list[CoverRow] = []
        self.unread = list(unread)
        """The rules that were left out, wholly or in part."""
        self._units: dict[float | None, float] = {None: math.inf}
        for position, name in enumerate(frame.names):
            self.cell_cost[position, :, ~frame.flags(frame.able[name])[:-1]] = math.inf
        skipped = set(map(id, self.unread))
        for rule in rules:
            pace()
            if not rule.expressible:
                self.unread.append(rule)
            elif id(rule) not in skipped:
                rule.express(self)

    def units(self, weight: float | None) -> float:
        if weight is not None and weight not in self._units:
            self._units[weight] = float(exact(weight) / self.unit)
        return self._units[weight]

    def grain(self) -> Fraction:
        """What every cost is a multiple of."""
        return common_unit(weight for weight in self._units if weight)

    def confine(self, rule: Rule, employee: str, day: int, duties: Mask) -> None:
        outside = self.frame.flags(self.frame.other(duties))[:-1]
        self.cell_cost[self.frame.position[employee], day, outside] += self.units(rule.weight)

    def avoid(self, rule: Rule, employees: Iterable[str], motifs: Sequence[Motif], weight: float | None = None) -> None:
        cost = self.units(rule.weight if weight is None else weight)
        motifs = self._unwrapped(rule, motifs)
        if cost and motifs:
            term = Avoided(tuple(motifs), cost)
            for employee in employees:
                self.sequences[employee].append((term, rule))

    def tally(self, rule: Rule, employee: str, load: Load, windows: Sequence[Window]) -> None:
        size = len(self.frame.horizon)
        if self._unwrapped(rule, load.motifs) != list(load.motifs):
            return
        if any(days.stop > size for days, _ in windows):
            self.unread.append(rule)
        inside = [(days, self._priced(limits)) for days, limits in windows if days.stop <= size]
        if len(inside) == 1 and inside[0][0] == self.frame.horizon:
            self._add_total(employee, load, inside[0][1], rule)
        elif inside:
            counters = tuple(Counter(days, *limits) for days, limits in inside)
            self.sequences[employee].append((Windowed(load, counters), rule))

    def cover(self, rule: Rule, heads: Sequence[Heads], limits: Limits, day: int, detail: str = "") -> None:
        frame, known, inside = self.frame, 0, []
        for part in heads:
            if part.day in frame.horizon or frame.cyclic:
                inside.append(part._replace(day=part.day % len(frame.horizon)) if frame.cyclic else part)
            else:
                known += part.sign * sum(part.duties >> frame.given(name, part.day) & 1 for name in part.employees)
        _, _, under, over = self._priced(limits)
        if limits.at_least == limits.at_most:
            self.rows.append(CoverRow(tuple(inside), limits.at_least - known, under, over))
            return
        if under and (limits.at_least > known or any(part.sign < 0 for part in inside)):
            self.rows.append(CoverRow(tuple(inside), limits.at_least - known, under, 0))
        if over and limits.at_most is not None:
            self.rows.append(CoverRow(tuple(inside), limits.at_most - known, 0, over))

    def peak(self, rule: Rule, surpluses: Sequence[tuple[Sequence[Heads], int]], weight: float) -> None:
        self.unread.append(rule)

    def _priced(self, limits: Limits) -> Priced:
        at_most = math.inf if limits.at_most is None else limits.at_most
        return Priced(limits.at_least, at_most, self.units(limits.under), self.units(limits.over))

    def _unwrapped(self, rule: Rule, motifs: Sequence[Motif]) -> list[Motif]:
        """The motifs without the occurrences that would wrap around a cyclic roster."""
        if not self.frame.cyclic:
            return list(motifs)
        size = len(self.frame.horizon)
        kept = [Motif(m.steps, (day for day in m.starts if day + len(m.steps) <= size), m.amount) for m in motifs]
        if kept != list(motifs):
            self.unread.append(rule)
        return kept

    def _add_total(self, employee: str, load: Load, limits: Priced, rule: Rule) -> None:
        if load.amounts is not None and limits.at_most == 0:
            amounts = load.amounts[: len(self.frame.horizon), :-1]
            counted = amounts > 0
            self.cell_cost[self.frame.position[employee]][counted] += amounts[counted] * limits.over
        else:
            self.totals[employee].append((load, limits, rule))
