"""Each employee's own graph: their automaton cut down to what they can reach, as arrays.

Its *options* are the automaton's kinds without the duties that the employee never works, and split wherever a
tracked tally counts duties differently. So the duties of one option differ in nothing but their cost.
"""

import itertools
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from cpsched.rostering.search.automaton import Automaton, Layer
from cpsched.rostering.search.layout import ARC, Ints, Records

_States = bytes
"""The numbers of the states that can be reached on a morning, as the bytes of their array."""


class Graphs:
    def __init__(self) -> None:
        self._tags: dict[Automaton, dict[tuple[float, tuple[int, ...]], int]] = {}
        self._whole: dict[Layer, Ints] = {}
        self._cut: dict[tuple[Layer, tuple[int, ...], _States], tuple[int, _States]] = {}
        self._layers: list[Records] = []
        self._rows: list[tuple[Automaton, list[int], list[int]]] = []

    def add(self, machine: Automaton, start: int, traits: Sequence[Hashable | None]) -> None:
        """Add the next employee. Duties with equal traits count alike; None is a duty that they never work."""
        keys = [None if trait is None else (kind, trait) for kind, trait in zip(machine.kind_of, traits, strict=True)]
        options = [key for key in dict.fromkeys(keys) if key is not None]
        kinds = tuple(kind for kind, _ in options)
        states, layers = np.array([start], np.int32).tobytes(), []
        for layer in machine.layers:
            if (key := (layer, kinds, states)) not in self._cut:
                self._cut[key] = self._cut_layer(self._arcs(machine, layer), kinds, states)
            number, states = self._cut[key]
            layers.append(number)
        self._rows.append((machine, [-1 if key is None else options.index(key) for key in keys], layers))

    def _arcs(self, machine: Automaton, layer: Layer) -> Ints:
        if layer not in self._whole:
            tags = self._tags.setdefault(machine, {})
            arcs = [(*arc[:3], tags.setdefault((arc.cost, arc.marks), len(tags))) for arc in layer.arcs]
            self._whole[layer] = np.array(arcs, np.int32).reshape(-1, 4)
        return self._whole[layer]

    def _cut_layer(self, whole: Ints, kinds: tuple[int, ...], states: _States) -> tuple[int, _States]:
        sources = np.frombuffer(states, np.int32)
        reached = whole[(whole[:, :1] == sources).any(axis=1)]
        chosen, option = np.nonzero(reached[:, 1:2] == np.array(kinds, np.int32))
        source, _, target, tag = reached[chosen].T
        targets = np.unique(target)
        arcs = np.zeros(len(chosen), ARC)
        arcs["source"], arcs["target"] = np.searchsorted(sources, source), np.searchsorted(targets, target)
        arcs["option"], arcs["tag"], arcs["move"] = option, tag, tag * len(kinds) + option
        arcs["last"] = np.diff(target, append=-1) != 0
        self._layers.append(arcs)
        return len(self._layers) - 1, targets.tobytes()

    def arrays(self) -> dict[str, Any]:
        return {
            "option_of": np.array([options for _, options, _ in self._rows], np.int32),
            "layer_of": np.array([layers for *_, layers in self._rows], np.int32),
            **self._tag_arrays(),
            **self._arc_arrays(),
        }

    def _tag_arrays(self) -> dict[str, Any]:
        tags = [self._tags[machine] for machine, *_ in self._rows]
        cost = np.zeros((len(tags), max(1, *map(len, tags))))
        marks = np.zeros((*cost.shape, max([1, *(len(added) for own in tags for _, added in own)])), np.int32)
        for employee, own in enumerate(tags):
            for (charge, added), tag in own.items():
                cost[employee, tag], marks[employee, tag, : len(added)] = charge, added
        return {"tag_cost": cost, "tag_marks": marks}

    def _arc_arrays(self) -> dict[str, Any]:
        arcs = np.concatenate(self._layers)
        first_arc = np.array([0, *itertools.accumulate(map(len, self._layers))], np.int32)
        layer = np.repeat(np.arange(len(self._layers)), np.diff(first_arc))
        states = np.bincount(layer, arcs["last"], len(self._layers)).astype(np.int32)
        width = max(1, states.max())
        arc_of = np.full((len(states), width, arcs["option"].max(initial=0) + 1), -1, np.int32)
        arc_of[layer, arcs["source"], arcs["option"]] = np.arange(len(arcs))
        first_inward = np.searchsorted(layer * width + arcs["target"], np.arange(len(states) * width))
        return {
            "arcs": arcs,
            "first_arc": first_arc,
            "first_inward": first_inward.reshape(-1, width).astype(np.int32),
            "arc_of": arc_of,
            "states": states,
        }
