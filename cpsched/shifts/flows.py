"""People who work in a group with fewer skills than their own (Bhulai, Koole and Pot, section 2.2)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import attrs
from ortools.sat.python.cp_model import CpModel, IntVar

from cpsched.core.cpsat import Values
from cpsched.core.model import Linear
from cpsched.shifts.candidates import Candidate
from cpsched.shifts.formulations import Placed
from cpsched.shifts.plan import PlannedShift


def downgrades(skills: Mapping[str, frozenset[str]]) -> list[tuple[str, str]]:
    """From each group to those just below it. Any longer way down is a chain of these."""
    below = {group: {other for other in skills if skills[other] < skills[group]} for group in skills}
    return [(g, h) for g in skills for h in skills if h in below[g] and not any(h in below[m] for m in below[g])]


class Flows:
    def __init__(self, cp: CpModel, skills: Mapping[str, frozenset[str]], most: list[int]) -> None:
        """`most` limits a flow in each period."""
        self._down: dict[str, list[tuple[str, list[IntVar]]]] = {group: [] for group in skills}
        self._up: dict[str, list[list[IntVar]]] = {group: [] for group in skills}
        for source, target in downgrades(skills):
            flow = [cp.new_int_var(0, limit, "") for limit in most]
            self._down[source].append((target, flow))
            self._up[target].append(flow)

    def gain(self, group: str, period: int) -> Linear:
        """Those who come down to a group, less those who go further."""
        return sum(flow[period] for flow in self._up[group]) - sum(flow[period] for _, flow in self._down[group])

    def composed(self, placed: Iterable[Placed], values: Values) -> Iterator[PlannedShift]:
        """The shifts with each person's group in each period."""
        used: Counter[int] = Counter()
        for candidate, starts, people in placed:
            for groups, alike in Counter(self._day(candidate, starts, values, used) for _ in range(people)).items():
                yield attrs.evolve(candidate.planned(starts, alike), groups=groups)

    def _day(
        self, candidate: Candidate, starts: tuple[int, ...], values: Values, used: Counter[int]
    ) -> tuple[str, ...]:
        """One person follows the flows that are left, each time on from the group just reached."""
        shape, groups = candidate.shape, list[str]()
        away = {own for s, b in zip(starts, shape.breaks, strict=True) for own in range(s, s + b.length)}
        for own in (own for own in shape.on_duty if own not in away):
            group, period = str(candidate.template.group), candidate.periods.wrapped(candidate.first + own)
            while period is not None:
                ways = {
                    to: f[period].index
                    for to, f in self._down[group]
                    if used[f[period].index] < values[f[period].index]
                }
                if not ways:
                    break
                group = groups[-1] if groups and groups[-1] in ways else next(iter(ways))
                used[ways[group]] += 1
            groups.append(group)
        return tuple(groups)
