"""What one thread does in a round of the search."""

from typing import NamedTuple

import numpy as np

from cpsched.core.attempt import Attempt, Budget
from cpsched.rostering.cells import Choices, only
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.search import schedule
from cpsched.rostering.search.diver import Bound, Diver
from cpsched.rostering.search.finds import Find, checked, elite
from cpsched.rostering.search.mixture import Mixture, copied
from cpsched.rostering.search.polishing import Polisher
from cpsched.rostering.search.proof import prove
from cpsched.rostering.search.reading import Reading, read
from cpsched.rostering.sheet import Sheet

_NARROW_GAP = 20
"""The widest gap, in scales, at which a bound rules out enough cells to be worth asking."""


class Knowledge(NamedTuple):
    """What the workers tell each other between rounds."""

    finds: list[Find]
    """The best first."""
    relaxed: Mixture
    """The relaxation, as far as it has been solved. Every dive starts from it."""
    stiffness: float
    """The stiffness that the relaxation has come down to."""
    bound: Bound | None
    viable: Choices
    """All that a roster better than the best can need."""


class Shares(NamedTuple):
    """The parts of a round that a worker spends on other things than dives."""

    relax: float = 0
    polish: float = 0
    prove: float = 0


class Worker:
    def __init__(self, problem: RosterProblem, reading: Reading, seed: tuple[int, int]) -> None:
        self.problem, self.reading = problem, reading
        self.diver = Diver(reading, seed)
        self.random = self.diver.random
        self.polisher = Polisher(problem, self.random)
        self.known: Knowledge
        self._guide: tuple[Find, Mixture]
        """The relaxation to polish by, with the roster that it led to: of steered ones, the best."""
        self.polished = False
        """Whether CP-SAT improved on the best roster in the last round."""

    def work(self, known: Knowledge, shares: Shares, budget: Budget) -> Knowledge:
        self.known, self.polished = known, False
        self._attempt, self._reported = budget.attempt, np.inf
        if known.stiffness == np.inf:
            self._guide = known.finds[0], known.relaxed
        if shares.relax:
            self._relax(budget.part(shares.relax * budget.effort))
        self._dive(budget.part((1 - sum(shares)) * budget.effort))
        if shares.relax:
            self._narrow(budget.part(budget.effort / 10))
        if shares.polish:
            self._polish(budget.part(budget.remaining - shares.prove * budget.effort))
        if shares.prove and budget.remaining > 0:
            prove(self.problem, self.known.viable, self._best, budget, self._keep)
        return self.known

    @property
    def _best(self) -> Find:
        return self.known.finds[0]

    def _keep(self, find: Find) -> None:
        self.known = self.known._replace(finds=elite([*self.known.finds[::-1], find]))
        offer(self._attempt, self.problem, find)

    def _harvest(self, diver: Diver) -> Find:
        exact = diver.reading is self.reading and self.reading.exact
        self._keep(find := diver.best() if exact else checked(self.problem, diver.best().codes))
        return find

    def _report(self) -> None:
        """Pass on a better roster in the middle of a run, in case the attempt is stopped."""
        missing, cost = self.diver.mixture.best
        if self.reading.exact and not missing and cost < self._reported:
            self._reported = cost
            offer(self._attempt, self.problem, self.diver.best())

    def _relax(self, budget: Budget) -> None:
        diver, known = self.diver, self.known
        diver.resume(known.relaxed)
        stages = schedule.relaxation(known.stiffness, self.reading.scale, budget.effort / diver.sweep)
        diver.run(stages, budget.part(max(budget.effort - 2 * diver.sweep, budget.effort / 2)), self._report)
        bound = better(known.bound, diver.bound(budget))
        self.known = known._replace(relaxed=diver.mixture, stiffness=stages[-1].last.stiffness, bound=bound)
        if bound:
            budget.attempt.raise_bound(bound.value)

    def _narrow(self, budget: Budget) -> None:
        """Rule out the cells that the bound shows no better roster to have."""
        best, bound = self._best, self.known.bound
        if (
            bound
            and not best.missing
            and best.cost - bound.value <= _NARROW_GAP * self.reading.unit * self.reading.scale
        ):
            ceiling = best.cost - self.reading.grain * self.reading.exact
            self.known = self.known._replace(viable=self.known.viable & self.diver.viable(bound, ceiling, budget))

    def _dive(self, budget: Budget) -> None:
        dives = max(1, round(budget.effort / self.diver.sweep / schedule.AMPLE_SWEEPS))
        for left in range(dives, 0, -1):
            if budget.remaining > 0:
                part = budget.part(budget.remaining / left)
                diver = self._steered(part) or self._plain()
                sweeps = part.remaining / self.diver.sweep + 1
                stages = schedule.dive(diver.reading, sweeps, self.random)
                relaxed = self.known.relaxed if diver is self.diver else copied(diver.mixture, 0)
                diver.run(stages, part.part(part.remaining), self._report)
                if (find := self._harvest(diver)).merit <= self._guide[0].merit or diver is self.diver:
                    self._guide = find, relaxed

    def _plain(self) -> Diver:
        self.diver.resume(self.known.relaxed)
        return self.diver

    def _steered(self, budget: Budget) -> Diver | None:
        """A diver, with its relaxation solved, that reads stand-ins for the rules that the search cannot read."""
        sheet = Sheet(self.problem.frame, self._best.codes)
        squeezes = (self.random.geometric(0.45, len(self.reading.unread)) - 1).tolist()
        extra = [
            new for rule, by in zip(self.reading.unread, squeezes, strict=True) for new in rule.stand_ins(sheet, by)
        ]
        if not extra:
            return None
        reading = read(sheet.frame, [*self.problem.rules, *extra], budget.attempt.raise_if_stopped)
        diver = Diver(reading, self.random.integers(2**31, size=2).tolist())
        for employee, row in enumerate(self._best.codes):
            if not (diver.seat(row[None], employee) or diver.open(employee, budget)):
                return None
        part = budget.part(budget.remaining / 4)
        diver.run(schedule.relaxation(np.inf, reading.scale, 1), part)
        return diver

    def _polish(self, budget: Budget) -> None:
        while budget.remaining > 0:
            best, source = self._best, str(self.random.choice(["rosters", "relaxation", "any"]))
            found = self.polisher.improve(best, source, self._choices(source), budget)
            self.polished |= found.merit < best.merit
            self._keep(found)

    def _choices(self, source: str) -> Choices:
        frame, known = self.problem.frame, self.known
        if source == "rosters" and len(known.finds) > 1 and not self._best.missing:
            others = self.random.permutation(len(known.finds) - 1)[:3] + 1
            return only(frame, *(known.finds[other].codes for other in others))
        if source == "relaxation" and not self._best.missing:
            relaxed = self._guide[1]
            return only(
                frame, *np.where(relaxed.share[..., None] > 0, relaxed.rows, self._best.codes[:, None]).swapaxes(0, 1)
            )
        return known.viable


def better(*bounds: Bound | None) -> Bound | None:
    return max(filter(None, bounds), key=lambda bound: bound.units, default=None)


def offer(attempt: Attempt[Roster], problem: RosterProblem, find: Find) -> None:
    if not find.missing and (attempt.objective is None or find.cost <= attempt.objective):
        attempt.offer(problem.frame.roster(find.codes), find.cost, find.codes.tobytes())
