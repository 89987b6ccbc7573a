"""Awards with a given number of shifts for everyone, as flows: employee -> their day -> shift -> sink.

At a cheapest flow, node potentials prove that it is cheapest, and show which arcs every cheapest flow fills or
leaves empty. Fixing those leaves a flow problem again, so the goals can be settled in turn without any weights.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from cpsched.core.errors import DisagreementError
from cpsched.seniority.award import Award
from cpsched.seniority.problem import SeniorityProblem


class Network:
    """Every arc carries 0 or 1. The first are the `picks`: an employee takes a shift."""

    def __init__(self, problem: SeniorityProblem) -> None:
        self.problem = problem
        self.picks = [(name, shift) for name, options in problem.options.items() for shift in options]
        picks = [((name, problem.day_of[shift]), shift) for name, shift in self.picks]
        days = [((name,), (name, day)) for name, day in dict.fromkeys(tail for tail, _ in picks)]
        arcs = [*picks, *days, *((shift, ()) for shift in problem.day_of)]
        # Nodes: (employee,), (employee, day), a shift by its name, and () for the sink.
        self._node: dict[object, int] = {(name,): number for number, name in enumerate(problem.options)}
        ends = [self._node.setdefault(end, len(self._node)) for arc in arcs for end in arc]
        self._tails, self._heads = np.array(ends, dtype=np.int32).reshape(-1, 2).T
        self._supplies, self._flow = np.zeros(len(self._node), np.int64), np.zeros(len(arcs), np.int64)
        self._free = np.ones(len(arcs), dtype=bool)

    @property
    def size(self) -> int:
        return int(self._free.sum())

    def fill(self, counts: Mapping[str, int]) -> bool:
        """Give everyone so many shifts, if that can be done."""
        supplies = np.zeros_like(self._supplies)
        supplies[: len(counts)], supplies[self._node[()]] = list(counts.values()), -sum(counts.values())
        if possible := self._route(supplies, np.zeros_like(self._flow)):
            self._supplies = supplies
        return possible

    def favour(self, name: str) -> None:
        """Keep only the awards that are best for one employee."""
        costs, options = np.zeros_like(self._flow), self.problem.options[name]
        costs[: len(self.picks)] = [options[shift] if who == name else 0 for who, shift in self.picks]
        if not self._route(self._supplies, costs):
            raise DisagreementError("the goals that were proved cannot be met")
        potentials = self._potentials(costs)
        self._free &= costs + potentials[self._tails] == potentials[self._heads]

    def award(self) -> Award:
        shifts: dict[str, list[str]] = {name: [] for name in self.problem.options}
        for pick in np.flatnonzero(self._flow[: len(self.picks)]):
            shifts[self.picks[pick][0]].append(self.picks[pick][1])
        return Award(shifts)

    def _route(self, supplies: NDArray[np.int64], costs: NDArray[np.int64]) -> bool:
        free, filled, nodes = self._free, ~self._free & (self._flow > 0), len(supplies)
        left = (
            supplies
            - np.bincount(self._tails[filled], minlength=nodes)
            + np.bincount(self._heads[filled], minlength=nodes)
        )
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            self._tails[free], self._heads[free], np.ones(self.size, np.int64), costs[free]
        )
        solver.set_nodes_supplies(np.arange(nodes, dtype=np.int32), left)
        if solver.solve() != solver.OPTIMAL:
            return False
        self._flow[free] = solver.flows(arcs)
        return True

    def _potentials(self, costs: NDArray[np.int64]) -> NDArray[np.int64]:
        """Shortest distances over the changes that are possible (Bellman and Ford). They exist only at an optimum."""
        used, tails, heads = (array[self._free] for array in (self._flow > 0, self._tails, self._heads))
        sources, targets = np.where(used, heads, tails), np.where(used, tails, heads)
        lengths, distances = np.where(used, -1, 1) * costs[self._free], np.zeros_like(self._supplies)
        for _ in range(len(distances) + 1):
            reached = distances[sources] + lengths
            if (reached >= distances[targets]).all():
                return distances
            np.minimum.at(distances, targets, reached)
        raise DisagreementError("a flow that was called cheapest is not")
