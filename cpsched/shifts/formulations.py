"""Three ways to model the breaks of people who are only counted (Danó 2004, sections 1.2-1.4)."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpsched.core.cpsat import Values
from cpsched.core.errors import InputError
from cpsched.core.model import Linear
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.problem import EVERYONE, Setting

_MOST_PLACEMENTS = 500_000

Placed = tuple[Candidate, tuple[int, ...], int]
"""A shift, the starts of its breaks, and how many people take them so."""


class Count(NamedTuple):
    """So many people of a shift's group do something in some of its periods."""

    people: IntVar
    candidate: Candidate
    periods: Sequence[int]


def by_period(size: int, more: Iterable[Count], fewer: Iterable[Count] = (), group: str | None = None) -> list[Linear]:
    """The people of a group, or of all, in each period of the grid."""
    terms: list[list[tuple[IntVar, int]]] = [[] for _ in range(size)]
    for sign, counts in ((1, more), (-1, fewer)):
        for people, candidate, own in counts:
            for period in candidate.covered(own) if group in (None, candidate.template.group or EVERYONE) else ():
                terms[period].append((people, sign))
    return [LinearExpr.weighted_sum(*zip(*own, strict=True)) if own else 0 for own in terms]


class Formulation:
    """Those at work in a period are the `present` less the `absent`. `resting` are those on a break."""

    def __init__(self, cp: CpModel, counts: Mapping[Candidate, IntVar]) -> None:
        self.cp, self.counts = cp, counts
        self.present = [Count(people, candidate, candidate.shape.on_duty) for candidate, people in counts.items()]
        self.absent: list[Count] = []
        self.resting = self.absent

    def placed(self, values: Values) -> Iterator[Placed]:
        raise NotImplementedError

    def _shares(self, people: IntVar, number: int) -> list[IntVar]:
        """Variables that add up to another."""
        if number == 1:
            return [people]
        parts = [self.cp.new_int_var(0, people.domain.max(), "") for _ in range(number)]
        self.cp.add(LinearExpr.sum(parts) == people)
        return parts


class Dantzig(Formulation):
    """Set cover, (1.1)-(1.3): every placement of the breaks is a shift of its own."""

    def __init__(self, cp: CpModel, counts: Mapping[Candidate, IntVar]) -> None:
        super().__init__(cp, counts)
        if (size := sum(math.prod(len(b.starts) for b in c.shape.breaks) for c in counts)) > _MOST_PLACEMENTS:
            raise InputError(f"Dantzig's model would have {size:,} shifts, past the limit of {_MOST_PLACEMENTS:,}")
        self.present, self.resting = [], []
        self._columns: list[tuple[Candidate, tuple[int, ...], IntVar]] = []
        for candidate, people in counts.items():
            shape, placements = candidate.shape, list(candidate.shape.placements())
            for starts, part in zip(placements, self._shares(people, len(placements)), strict=True):
                away = [own for s, b in zip(starts, shape.breaks, strict=True) for own in range(s, s + b.length)]
                self.present.append(Count(part, candidate, [own for own in shape.on_duty if own not in away]))
                self.resting.append(Count(part, candidate, away))
                self._columns.append((candidate, starts, part))

    def placed(self, values: Values) -> Iterator[Placed]:
        return ((candidate, starts, values[part.index]) for candidate, starts, part in self._columns)


class Aykin(Formulation):
    """(1.11)-(1.16): for each shift and break, how many start it in each period of its window.

    People take each break in the same order. That keeps two breaks a distance apart for all of them whenever any
    matching does, so limits on the distance need only compare running totals.
    """

    def __init__(self, cp: CpModel, counts: Mapping[Candidate, IntVar]) -> None:
        super().__init__(cp, counts)
        self._starts: dict[Candidate, list[dict[int, IntVar]]] = {}
        for candidate, people in counts.items():
            breaks = candidate.shape.breaks
            taking = [dict(zip(b.starts, self._shares(people, len(b.starts)), strict=True)) for b in breaks]
            for pause, parts in zip(breaks, taking, strict=True):
                self.absent += [Count(part, candidate, range(s, s + pause.length)) for s, part in parts.items()]
            for first, second, nearest, furthest in candidate.shape.linked():
                self._keep_behind(taking[first], taking[second], nearest)
                self._keep_behind(taking[second], taking[first], -furthest)
            self._starts[candidate] = taking

    def _keep_behind(self, leading: dict[int, IntVar], following: dict[int, IntVar], distance: int) -> None:
        for start in following:
            if start - distance < max(leading):
                ahead = LinearExpr.sum([part for s, part in leading.items() if s <= start - distance])
                self.cp.add(LinearExpr.sum([part for s, part in following.items() if s <= start]) <= ahead)

    def placed(self, values: Values) -> Iterator[Placed]:
        for candidate, taking in self._starts.items():
            if not (people := values[self.counts[candidate].index]):
                continue
            totals = [list(itertools.accumulate(values[part.index] for part in parts.values())) for parts in taking]
            for before, upto in itertools.pairwise(sorted({0, people}.union(*totals))):
                turns = zip(taking, totals, strict=True)
                starts = (next(s for s, total in zip(p, own, strict=True) if total >= upto) for p, own in turns)
                yield candidate, tuple(starts), upto - before


class BechtoldJacobs(Formulation):
    """(1.4)-(1.10): how many start a break in each period, whatever their shift, pooled by day and group."""

    def __init__(self, cp: CpModel, counts: Mapping[Candidate, IntVar]) -> None:
        super().__init__(cp, counts)
        self._pools: list[tuple[dict[Candidate, range], dict[int, IntVar]]] = []
        for windows in _pools(list(counts)):
            some, most = next(iter(windows)), sum(counts[candidate].domain.max() for candidate in windows)
            taking = {s: cp.new_int_var(0, most, "") for s in sorted(set().union(*windows.values()))}
            length = some.shape.breaks[0].length
            self.absent += [Count(n, some, range(s - some.offset, s - some.offset + length)) for s, n in taking.items()]
            for last in {window[-1] for window in windows.values()} - {max(taking)}:
                self._supply(windows, taking, range(last + 1))
            for first in {window[0] for window in windows.values()} - {min(taking)}:
                self._supply(windows, taking, range(first, max(taking) + 1))
            cp.add(LinearExpr.sum(list(taking.values())) == LinearExpr.sum([counts[c] for c in windows]))
            self._pools.append((windows, taking))

    def _supply(self, windows: dict[Candidate, range], taking: dict[int, IntVar], stretch: range) -> None:
        """A stretch has a break for each shift whose window lies in it: (1.6) and (1.7)."""
        inside = [self.counts[c] for c, window in windows.items() if window[0] in stretch and window[-1] in stretch]
        self.cp.add(LinearExpr.sum([n for s, n in taking.items() if s in stretch]) >= LinearExpr.sum(inside))

    def placed(self, values: Values) -> Iterator[Placed]:
        """The earliest breaks go to the earliest windows."""
        for windows, taking in self._pools:
            left = Counter({start: values[people.index] for start, people in taking.items()})
            for candidate in sorted(windows, key=lambda c: (windows[c][-1], windows[c][0])):
                waiting = values[self.counts[candidate].index]
                for start in windows[candidate]:
                    served = min(waiting, left[start])
                    left[start], waiting = left[start] - served, waiting - served
                    yield candidate, (start - candidate.offset,), served


def _pools(candidates: Sequence[Candidate]) -> list[dict[Candidate, range]]:
    """For each day and group, the periods of the day in which each shift's break can start."""
    pools: dict[tuple[int, str | None], dict[Candidate, range]] = {}
    for candidate in candidates:
        starts = candidate.shape.breaks[0].starts
        window = range(candidate.offset + starts[0], candidate.offset + starts[-1] + 1)
        pools.setdefault((candidate.day, candidate.template.group), {})[candidate] = window
    return list(pools.values())


def broken_assumption(setting: Setting) -> str | None:
    """Why the model of Bechtold and Jacobs does not apply, in the order of their assumptions."""
    candidates = setting.candidates
    if any(c.offset + c.shape.length > setting.periods.per_day for c in candidates):
        return "it assumes that work stops each day, but shifts run from one day into the next"
    for template in setting.templates:
        if len(template.breaks) != 1:
            return f'it assumes exactly one break, but "{template.name}" has {len(template.breaks)}'
    if len(lengths := sorted({template.breaks[0].minutes for template in setting.templates})) > 1:
        return f"it assumes breaks of one length, but some last {lengths[0]} minutes and some {lengths[-1]}"
    for candidate in candidates:
        if (starts := candidate.shape.breaks[0].starts)[-1] - starts[0] >= len(starts):
            return f'it assumes windows without gaps, but that of "{candidate.template.name}" has some'
    for windows in _pools(candidates):
        for outer, inner in itertools.pairwise(sorted(windows, key=lambda c: (windows[c][0], windows[c][-1]))):
            if windows[inner][-1] < windows[outer][-1]:
                names = [f'"{candidate.template.name}" {candidate.times}' for candidate in (inner, outer)]
                return f"there is extraordinary overlap: the break window of {names[0]} lies inside that of {names[1]}"
    if getattr(setting, "shortage_cost", None) is not None:
        return "it assumes no understaffing, but there is a shortage_cost"
    return None


def chosen(setting: Setting, method: str) -> type[Formulation]:
    """The formulation that a method names, or else the smallest that applies."""
    if method in ("dantzig", "aykin"):
        return Dantzig if method == "dantzig" else Aykin
    reason = broken_assumption(setting)
    if reason and method == "bechtold-jacobs":
        raise InputError(f"the model of Bechtold and Jacobs does not apply: {reason}")
    return Aykin if reason else BechtoldJacobs
