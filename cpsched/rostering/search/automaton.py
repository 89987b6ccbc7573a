"""An employee's rules about sequences of days, as one layered automaton.

A state remembers which beginnings of motifs are under way (one bit per step, advanced by a shift and a mask) and
the running sums of the windows that are open. The states that can be reached are found day by day, then merged
from the last day backwards wherever their futures are alike. Days repeat, mostly weekly, so both passes are
memoised and a year has only a few distinct layers.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import attrs

from cpsched.rostering.frame import Frame
from cpsched.rostering.vocabulary import Load, Motif

MOST_STATES = 3_000
"""The limit on one day's states, before they are merged."""
MOST_STEPS = 400_000
"""The limit on the distinct transitions of one automaton, which bounds the time to build it."""


class TooLargeError(Exception):
    """The rules need more states than the search can afford."""


@attrs.frozen(cache_hash=True)
class Avoided:
    motifs: tuple[Motif, ...]
    cost: float

    @property
    def memory(self) -> int:
        """Roughly how many days a state must remember for this term."""
        return max(len(motif.steps) for motif in self.motifs)


class Counter(NamedTuple):
    days: range
    at_least: float
    at_most: float
    under: float
    over: float


@attrs.frozen(cache_hash=True)
class Windowed:
    load: Load
    counters: tuple[Counter, ...]

    @property
    def memory(self) -> int:
        return 2 * max(len(counter.days) for counter in self.counters)


class Arc(NamedTuple):
    source: int
    kind: int
    target: int
    cost: float
    marks: tuple[int, ...]
    """What the arc adds to each marked load."""


@attrs.frozen(eq=False)
class Layer:
    """One day's arcs, between that morning's states and the next's."""

    sources: int
    arcs: tuple[Arc, ...]


@attrs.frozen(eq=False)
class Automaton:
    kind_of: list[int]
    """By duty code: its kind. The automaton cannot tell duties of one kind apart."""
    layers: list[Layer]
    start: dict[tuple[int, ...], int]
    """By history: the first state, or -1 if no row can follow it."""


State = tuple[int, tuple[float, ...]]
_SETTLED = -1.0
"""The sum of a window that can no longer leave its limits."""


class _Opening(NamedTuple):
    """An open window on one day."""

    term: int
    slot: int
    """Where yesterday's state holds its sum; -1 if it opens today."""
    limits: tuple[float, float, float, float]
    to_come: int
    """The most that later days can add; -1 if it closes today."""


class _Day(NamedTuple):
    """Everything about a day that a transition depends on."""

    starts: int
    openings: tuple[_Opening, ...]
    amounts: tuple[tuple[int, ...], ...]


def build(
    frame: Frame, terms: Sequence[Avoided | Windowed], marked: Sequence[Load], histories: Sequence[tuple[int, ...]]
) -> Automaton:
    """The automaton of some terms, which also counts the motifs of the `marked` loads."""
    machine = _Machine(frame, terms, marked)
    first = {history: machine.after(history) for history in histories}
    layers, numbers = _merged(machine, _reachable(machine, tuple(dict.fromkeys(first.values()))))
    start = {history: numbers.get(state, -1) for history, state in first.items()}
    return Automaton(*_fewest_kinds(machine.kind_of, layers), start)


class _Machine:
    """The transition function."""

    def __init__(self, frame: Frame, terms: Sequence[Avoided | Windowed], marked: Sequence[Load]) -> None:
        self.frame = frame
        self.windowed = [term for term in terms if isinstance(term, Windowed)]
        self.marked = len(marked)
        loads = [*marked, *(term.load for term in self.windowed)]
        self.accepts = [0] * (frame.outside + 1)
        self.starts: dict[int, int] = {}
        self.ends: dict[int, tuple[float, int, int]] = {}
        """By a motif's last bit: its cost, or the load that it adds to and how much."""
        self.longest = self._bits = self._end_mask = 0
        for term in terms:
            for motif in term.motifs if isinstance(term, Avoided) else ():
                self._add(motif, (term.cost * motif.amount, -1, 0))  # type: ignore[union-attr]
        for index, load in enumerate(loads):
            for motif in load.motifs:
                self._add(motif, (0.0, index, motif.amount))
        self._loads = len(loads)
        self._openings = self._open_windows()
        traits: list[Hashable] = [
            (
                self.accepts[code],
                *(t.load.amounts[:, code].tobytes() for t in self.windowed if t.load.amounts is not None),
            )
            for code in range(frame.outside)
        ]
        self.kind_of = [list(dict.fromkeys(traits)).index(trait) for trait in traits]
        self.examples = [self.kind_of.index(kind) for kind in range(max(self.kind_of) + 1)]
        self.empty_cost = sum(
            counter.at_least * counter.under
            for term in self.windowed
            for counter in term.counters
            if counter.at_least and not counter.days
        )

    def _add(self, motif: Motif, effect: tuple[float, int, int]) -> None:
        if not all(motif.steps):
            return
        for day in motif.starts:
            self.starts[day] = self.starts.get(day, 0) | 1 << self._bits
        for duties in motif.steps:
            for code in range(self.frame.outside + 1):
                self.accepts[code] |= (duties >> code & 1) << self._bits
            self._bits += 1
        self.ends[1 << self._bits - 1] = effect
        self._end_mask |= 1 << self._bits - 1
        self.longest = max(self.longest, len(motif.steps))

    def _open_windows(self) -> dict[int, list[_Opening]]:
        openings: dict[int, list[_Opening]] = {}
        carried: dict[int, int] = {}
        for index, term in enumerate(self.windowed):
            amounts = term.load.amounts
            daily = sum(motif.amount for motif in term.load.motifs) if amounts is None else int(amounts.max())
            for counter in term.counters:
                slot = -1
                for day in counter.days:
                    to_come = (counter.days[-1] - day) * daily if day < counter.days[-1] else -1
                    openings.setdefault(day, []).append(_Opening(index, slot, counter[1:], to_come))
                    if to_come >= 0:
                        slot = carried.get(day, 0)
                        carried[day] = slot + 1
        return openings

    def day(self, day: int) -> _Day:
        openings = tuple(self._openings.get(day, ()))
        tables = [term.load.amounts for term in self.windowed] if openings else []
        amounts = tuple(() if table is None else tuple(table[day].tolist()) for table in tables)
        return _Day(self.starts.get(day, 0), openings, amounts)

    def step(self, state: State, today: _Day, code: int, past: bool = False) -> tuple[State, float, tuple[int, ...]]:
        """The next state, the cost, and the marks."""
        live = (state[0] << 1 | today.starts) & self.accepts[code]
        ended = live & self._end_mask
        live ^= ended
        cost, counts = 0.0, [0] * self._loads
        while ended:
            bit = ended & -ended
            ended ^= bit
            charge, load, amount = self.ends[bit]
            cost += charge
            if amount:
                counts[load] += amount
        sums = []
        for term, slot, (at_least, at_most, under, over), to_come in today.openings:
            total = state[1][slot] if slot >= 0 else 0
            if total != _SETTLED:
                total += today.amounts[term][code] if today.amounts[term] else counts[self.marked + term]
                if total > at_most:
                    cost, total = cost + (total - at_most) * over, at_most
                # A shortfall is charged as soon as it is certain, but never to the history, which is free.
                if not past and (short := at_least - total - max(to_come, 0)) > 0:
                    cost, total = cost + short * under, total + short
                if total >= at_least and total + to_come <= at_most:
                    total = _SETTLED
            if to_come >= 0:
                sums.append(total)
        return (live, tuple(sums)), cost, tuple(counts[: self.marked])

    def after(self, history: tuple[int, ...]) -> State:
        state: State = (0, ())
        for day in range(min([0, *self._openings]) - self.longest, 0):
            code = history[day] if day >= -len(history) else self.frame.outside
            state = self.step(state, self.day(day), code, past=True)[0]
        return state

    def closing_cost(self, state: State) -> float:
        """What the days after the horizon add."""
        total, size = self.empty_cost, len(self.frame.horizon)
        for day in range(size, size + self.longest):
            if not state[0]:
                break
            state, cost, _ = self.step(state, self.day(day), self.frame.outside)
            total += cost
        return total


@attrs.frozen(eq=False)
class _Fan:
    """One day's transitions before merging: for each state, a list of (kind, next state, cost, marks)."""

    moves: dict[State, list[tuple[int, State, float, tuple[int, ...]]]]
    targets: frozenset[State]


def _reachable(machine: _Machine, first: tuple[State, ...]) -> list[_Fan]:
    known: dict[tuple[frozenset[State], _Day], _Fan] = {}
    steps: dict[_Day, dict[State, list[tuple[int, State, float, tuple[int, ...]]]]] = {}
    fans, states, effort = [], frozenset(first), 0
    for today in map(machine.day, machine.frame.horizon):
        if (states, today) not in known:
            moves = steps.setdefault(today, {})
            for state in states.difference(moves):
                tried = ((kind, *machine.step(state, today, code)) for kind, code in enumerate(machine.examples))
                moves[state] = [move for move in tried if move[2] < math.inf]
                effort += len(machine.examples)
            targets = frozenset(move[1] for state in states for move in moves[state])
            if len(targets) > MOST_STATES or effort > MOST_STEPS:
                raise TooLargeError
            known[states, today] = _Fan({state: moves[state] for state in sorted(states)}, targets)
        fans.append(known[states, today])
        states = fans[-1].targets
    return fans


def _merged(machine: _Machine, fans: list[_Fan]) -> tuple[list[Layer], dict[State, int]]:
    """The layers without dead ends or twin states, and the numbers of the first day's states."""
    closing = {state: machine.closing_cost(state) for state in fans[-1].targets}
    numbers = {state: 0 for state, cost in closing.items() if cost < math.inf}
    layer, numbers = _merge_day(fans[-1], numbers, closing)
    layers = [layer]
    known: dict[tuple[_Fan, tuple[tuple[State, int], ...]], tuple[Layer, dict[State, int]]] = {}
    for fan in reversed(fans[:-1]):
        if (key := (fan, tuple(numbers.items()))) not in known:
            known[key] = _merge_day(fan, numbers, {})
        layer, numbers = known[key]
        layers.append(layer)
    return layers[::-1], numbers


def _merge_day(fan: _Fan, targets: dict[State, int], extra: dict[State, float]) -> tuple[Layer, dict[State, int]]:
    futures: dict[tuple[tuple[int, int, float, tuple[int, ...]], ...], int] = {}
    numbers = {}
    for state, moves in fan.moves.items():
        future = tuple(
            (kind, targets[to], cost + extra.get(to, 0), marks) for kind, to, cost, marks in moves if to in targets
        )
        if future:
            numbers[state] = futures.setdefault(future, len(futures))
    arcs = [Arc(source, *move) for future, source in futures.items() for move in future]
    return Layer(len(futures), tuple(sorted(arcs, key=lambda arc: arc.target))), numbers


def _fewest_kinds(kind_of: list[int], layers: list[Layer]) -> tuple[list[int], list[Layer]]:
    """Merge the kinds whose arcs are the same in every layer."""
    distinct = list(dict.fromkeys(layers))
    conduct: list[list[Hashable]] = [[] for _ in range(max(kind_of) + 1)]
    for index, layer in enumerate(distinct):
        for source, kind, *outcome in layer.arcs:
            conduct[kind].append((index, source, *outcome))
    kept = [kind for kind, arcs in enumerate(conduct) if conduct.index(arcs) == kind]
    number = {kind: index for index, kind in enumerate(kept)}
    thinned = {
        layer: Layer(
            layer.sources, tuple(arc._replace(kind=number[arc.kind]) for arc in layer.arcs if arc.kind in number)
        )
        for layer in distinct
    }
    return [number[conduct.index(conduct[kind])] for kind in kind_of], [thinned[layer] for layer in layers]
