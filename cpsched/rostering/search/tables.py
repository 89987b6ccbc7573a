"""Packing an outline into the kernels' arrays."""

import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpsched.rostering.rules.base import Rule
from cpsched.rostering.search import automaton
from cpsched.rostering.search.automaton import Automaton, TooLargeError
from cpsched.rostering.search.graphs import Graphs
from cpsched.rostering.search.layout import COVER, EMPLOYEE, FEED, TALLY, Ints, Records, Tables
from cpsched.rostering.search.outline import Outline, Priced
from cpsched.rostering.search.tracking import choose_tracking
from cpsched.rostering.vocabulary import Load


class UnreadableError(Exception):
    """A rule is too much for the search, and has to be left out of the outline."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule


def pack(outline: Outline, pace: Callable[[], object] = lambda: None) -> Tables:
    frame = outline.frame
    employees = np.zeros(len(frame.names), EMPLOYEE)
    automata, marked = _automata(outline, pace)
    tallies, graphs = _Tallies(outline), Graphs()
    for position, name in enumerate(frame.names):
        pace()
        employees["first_tally"][position] = len(tallies.records)
        traits = tallies.add(position, automata[name], marked[name])
        employees["end_tally"][position] = len(tallies.records)
        graphs.add(automata[name], automata[name].start[frame.history[name]], traits)
    graph, counted = graphs.arrays(), tallies.arrays()
    employees["options"] = graph["option_of"].max(axis=1) + 1
    hard = _hard_weight(outline, graph["tag_cost"], counted["tallies"])
    return Tables(
        employees=employees,
        cell_cost=outline.cell_cost,
        hard=np.array([hard]),
        **graph,
        **counted,
        **_pack_cover(outline, employees, hard),
    )


def _automata(outline: Outline, pace: Callable[[], object]) -> tuple[dict[str, Automaton], dict[str, list[Load]]]:
    """One automaton for all who have the same terms, and the loads that each employee's one marks."""
    frame = outline.frame
    marked = {
        name: list(dict.fromkeys(load for load, *_ in totals if load.amounts is None))
        for name, totals in outline.totals.items()
    }
    contracts: dict[Hashable, list[str]] = {}
    for name, terms in outline.sequences.items():
        contracts.setdefault((tuple(term for term, _ in terms), tuple(marked[name])), []).append(name)
    automata: dict[str, Automaton] = {}
    for names in contracts.values():
        pace()
        terms = outline.sequences[names[0]]
        histories = [frame.history[name] for name in names]
        try:
            machine = automaton.build(frame, [term for term, _ in terms], marked[names[0]], histories)
        except TooLargeError:
            suspects = [(term.memory, rule) for term, rule in terms]
            suspects += [(len(load.motifs[0].steps), rule) for load, _, rule in outline.totals[names[0]] if load.motifs]
            raise UnreadableError(max(suspects, key=lambda suspect: suspect[0])[1]) from None
        automata |= dict.fromkeys(names, machine)
    return automata, marked


class _Tallies:
    """Gathers the employees' tallies, and the tables of amounts that they share."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.shape = outline.cell_cost.shape[1:]
        self.records: list[dict[str, Any]] = []
        self._known: dict[Hashable, tuple[int, int]] = {}
        self._duties: dict[Load, Any] = {}
        self._amounts: list[Ints] = [np.zeros(self.shape, np.int32)]
        self._most: list[Ints] = [np.zeros(self.shape[0] + 1, np.int32)]

    def add(self, position: int, machine: Automaton, marked: list[Load]) -> list[Hashable | None]:
        """Add the next employee's. Returns, by duty, how the tracked ones count it, or None if it is never worked."""
        allowed = np.isfinite(self.outline.cell_cost[position]).any(axis=0)
        own: list[dict[str, Any]] = []
        for load, limits, rule in self.outline.totals[self.outline.frame.names[position]]:
            mark = marked.index(load) if load.amounts is None else -1
            table, step = self._marks(machine, mark) if mark >= 0 else self._cells(load, allowed)
            new = self._record(table, mark, step, limits) | {"rule": rule}
            if not any(_absorb(old, new) for old in own):
                own.append(new)
        own = [tally for tally in own if self._can_bind(tally)]
        size = sum(layer.sources for layer in machine.layers), sum(len(layer.arcs) for layer in machine.layers)
        if rule := choose_tracking(own, self._most, *size, len(self.outline.frame.names)):  # type: ignore[assignment]
            raise UnreadableError(rule)
        self.records += own
        tracked = [self._amounts[tally["table"]] for tally in own if tally["reach"] or tally["exact"]]
        return [tuple(t[:, duty].tobytes() for t in tracked) if works else None for duty, works in enumerate(allowed)]

    def _marks(self, machine: Automaton, mark: int) -> tuple[int, int]:
        if (machine, mark) not in self._known:
            peak = {layer: max((arc.marks[mark] for arc in layer.arcs), default=0) for layer in set(machine.layers)}
            self._known[machine, mark] = self._table(self._amounts[0], [peak[layer] for layer in machine.layers]), 1
        return self._known[machine, mark]

    def _cells(self, load: Load, allowed: NDArray[np.bool_]) -> tuple[int, int]:
        assert load.amounts is not None
        amounts = load.amounts[: self.shape[0], :-1]
        if load not in self._duties:
            self._duties[load] = amounts.any(axis=0)
        counted = self._duties[load] & allowed
        if (key := (load, counted.tobytes())) not in self._known:
            amounts = amounts * counted
            step = int(np.gcd.reduce(amounts, axis=None)) or 1
            self._known[key] = self._table(_ints(amounts // step), amounts.max(axis=1) // step), step
        return self._known[key]

    def _table(self, amounts: Ints, daily: Any) -> int:
        self._amounts.append(amounts)
        self._most.append(_ints(np.cumsum([0, *daily])))
        return len(self._amounts) - 1

    def _record(self, table: int, mark: int, step: int, limits: Priced) -> dict[str, Any]:
        top = int(self._most[table][-1])
        record = {"table": table, "mark": mark, "step": step, "lowest": 0, "highest": top}
        record |= {"at_least": 0, "at_most": 0, "under": 0, "over": 0, "stride": int(np.diff(self._most[table]).max())}
        changes: dict[str, float] = {}
        if limits.under == math.inf:
            changes["lowest"] = min(math.ceil(limits.at_least / step), top + 1)
        elif limits.at_least:
            changes |= {"at_least": limits.at_least, "under": limits.under}
        if limits.at_most < top * step and limits.over == math.inf:
            changes["highest"] = int(limits.at_most // step)
        elif limits.at_most < top * step:
            changes |= {"at_most": limits.at_most, "over": limits.over}
        return record | changes

    def _can_bind(self, tally: dict[str, Any]) -> bool:
        return any((tally["lowest"], tally["under"], tally["over"], tally["highest"] < self._most[tally["table"]][-1]))

    def arrays(self) -> dict[str, Any]:
        cells = [np.argwhere(amounts) for amounts in self._amounts]
        return {
            "tallies": np.array([tuple(record[name] for name in TALLY.names or ()) for record in self.records], TALLY),
            "amounts": _ints(self._amounts),
            "most": _ints(self._most),
            "first_cell": _ints(np.cumsum([0, *map(len, cells)])),
            "cells": _ints(np.concatenate(cells)),
        }


def _absorb(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Merge a tally into another of the same count, if their weighted limits fit in one."""
    sides = [(limit, weight) for limit, weight in (("at_least", "under"), ("at_most", "over")) if new[weight]]
    merged = old | {field: new[field] for side in sides for field in side}
    crossed = merged["under"] and merged["over"] and merged["at_least"] > merged["at_most"]
    if old["table"] != new["table"] or crossed or any(old[weight] for _, weight in sides):
        return False
    old.update(merged, lowest=max(old["lowest"], new["lowest"]), highest=min(old["highest"], new["highest"]))
    return True


def _hard_weight(outline: Outline, tag_cost: Any, tallies: Records) -> float:
    """A weight that outbids anything a cell can gain in practice. Being finite, it keeps bounds valid."""
    cover = [weight for row in outline.rows for weight in (row.under, row.over) if weight < math.inf]
    tally = np.maximum(tallies["under"], tallies["over"]) * tallies["step"] * tallies["stride"]
    cells = outline.cell_cost.max(initial=0, where=np.isfinite(outline.cell_cost))
    return 200.0 * float(max(1, cells, tag_cost.max(), tally.max(initial=0), *cover))


def _pack_cover(outline: Outline, employees: Records, hard: float) -> dict[str, Any]:
    frame = outline.frame
    size = len(frame.horizon) * frame.outside
    feeds_of: dict[tuple[str, ...], list[tuple[int, int, int]]] = {}
    for index, row in enumerate(outline.rows):
        for group, day, duties, sign in row.heads:
            feeds_of.setdefault(group, []).extend((day * frame.outside + c, index, sign) for c in frame.members(duties))
    groups = [(set(group), _ints(feeds).reshape(-1, 3)) for group, feeds in feeds_of.items()]
    teams: dict[tuple[int, ...], int] = {}
    for position, name in enumerate(frame.names):
        belongs = tuple(index for index, (group, _) in enumerate(groups) if name in group)
        employees["team"][position] = teams.setdefault(belongs, len(teams))
    fed = [np.concatenate([np.zeros((0, 3), np.int32), *(groups[index][1] for index in team)]) for team in teams]
    fed = [feeds[np.argsort(feeds[:, 0], kind="stable")] for feeds in fed]
    offsets = itertools.accumulate(map(len, fed), initial=0)
    first_feed = [offset + np.searchsorted(f[:, 0], range(size + 1)) for f, offset in zip(fed, offsets, strict=False)]
    return {
        "cover": np.array([(row.need, min(row.under, hard), min(row.over, hard)) for row in outline.rows], COVER),
        "first_feed": _ints(first_feed),
        "feeds": _ints(np.concatenate(fed)[:, 1:]).view(FEED).reshape(-1),
    }


def _ints(values: Sequence[Any] | NDArray[Any]) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int32)
