"""The fast path: a first roster, then rounds of growing length in which the workers dive, bound, polish and prove."""

import functools

import numpy as np

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.jit import announcing
from cpsched.core.options import Options
from cpsched.core.result import Status
from cpsched.rostering.frame import Codes
from cpsched.rostering.hard import HardModel, unworkable
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.search import schedule
from cpsched.rostering.search.diver import Diver
from cpsched.rostering.search.finds import checked, elite
from cpsched.rostering.search.reading import read
from cpsched.rostering.search.worker import Knowledge, Shares, Worker, better, offer

_FIRST_SWEEPS = 400
"""The length of the first round."""
_MOST_SWEEPS = 2000
"""The longest dive for a nearly legal roster. If that finds no legal one, there is likely none."""
_MOST_PROVED, _MOST_UNREAD, _MOST_MODELLED = 1_500, 10_000, 300_000
"""The most choices that CP-SAT is given at once: for a proof of optimality; for one where the search's own bound
leaves rules out; and while no roster is known."""


def load(attempt: Attempt[Roster]) -> None:
    """Have every kernel ready, by running each on a problem of one cell."""
    with announcing(attempt.paused):
        problem = RosterProblem(days=1, shifts=["day"], employees=["one"])
        diver = Diver(read(problem.frame, ()), 0)
        diver.open(0)
        diver.run([schedule.descent(1.0, 1.0)], Budget(Attempt(Options(work_limit=1)), 1e-6))
        diver.best()
        if bound := diver.bound():
            diver.viable(bound, 0)


def nearly_legal(problem: RosterProblem, budget: Budget) -> Codes:
    """A quick roster that keeps most hard rules. Someone for whom no row is found has every day off."""
    hard = [rule for rule in problem.rules if rule.weight is None]
    diver = Diver(read(problem.frame, hard, budget.attempt.raise_if_stopped), 0)
    if not all([diver.open(employee, budget) for employee in range(len(problem.employees))]):  # noqa: C419
        return diver.mixture.rounded
    effort = 0.01
    while diver.best().missing and budget.remaining > 0 and effort <= max(_MOST_SWEEPS * diver.sweep, 0.01):
        diver.run(schedule.dive(diver.reading, 1000, diver.random), budget.part(effort := 2 * effort))
    return diver.best().codes


def seat_everyone(problem: RosterProblem, diver: Diver, budget: Budget, start: Codes | None = None) -> bool:
    """Give each employee a legal row: from `start`, by the search, or else by CP-SAT, which can prove there is none."""
    attempt = budget.attempt
    for position, name in enumerate(problem.frame.names):
        attempt.raise_if_stopped()
        if (start is not None and diver.seat(start[position][None], position)) or diver.open(position, budget):
            continue
        model = HardModel.of(problem, name, attempt.raise_if_stopped)
        answer = cpsat.run(model.cp, budget, workers=attempt.options.workers)
        if answer.status is Status.INFEASIBLE:
            attempt.declare_infeasible(unworkable(name))
        if answer.values is None:
            return False
        if not diver.seat(model.cells.codes(answer.values)[position][None], position):
            raise DisagreementError(f"the search refuses a row for {name} that the model allows")
    return True


class Search:
    def __init__(self, problem: RosterProblem, attempt: Attempt[Roster]) -> None:
        self.problem, self.attempt = problem, attempt
        self.reading = read(problem.frame, problem.rules, attempt.raise_if_stopped)
        seeds = [(attempt.options.seed, number) for number in range(attempt.options.workers)]
        self.workers = [Worker(problem, self.reading, seed) for seed in seeds]
        self._polish = 1.0 if self.reading.unread else 0.5
        """The share of one worker's time that goes to polishing: more while it pays, less while it does not."""

    def run(self) -> None:
        attempt = self.attempt
        if labels := list(dict.fromkeys(f'"{rule.label}"' for rule in self.reading.unread)):
            named = ", ".join(labels[:5]) + (f" and {len(labels) - 5} more" if len(labels) > 5 else "")
            attempt.note(f"Beyond the fast search, and so left to CP-SAT: {named}.")
        known = attempt.alone(attempt.remaining, self._open)
        if known is None:
            return
        effort = max(_FIRST_SWEEPS * self.workers[0].diver.sweep, 0.02)
        while not attempt.finished:
            effort = attempt.remaining if attempt.remaining < 2.5 * effort else effort
            known = self._round(known, effort)
            effort = min(2 * effort, max(effort, attempt.remaining / 4))

    def _open(self, budget: Budget) -> Knowledge | None:
        diver, start = self.workers[0].diver, self.attempt.options.start
        codes = None if start is None else self.problem.frame.codes(start)
        if not seat_everyone(self.problem, diver, budget, codes):
            return None
        first = diver.best() if self.reading.exact else checked(self.problem, diver.best().codes)
        offer(self.attempt, self.problem, first)
        diver.time_a_sweep(budget)
        for worker in self.workers:
            worker.diver.sweep = diver.sweep
        return Knowledge([first], diver.mixture, np.inf, None, np.isfinite(self.reading.tables.cell_cost))

    def _round(self, known: Knowledge, effort: float) -> Knowledge:
        plan = self._plan(known, effort)
        tasks = [functools.partial(w.work, known, shares) for w, shares in zip(self.workers, plan, strict=True)]
        learnt = self.attempt.round(effort, tasks)
        if any(shares.polish for shares in plan):
            paid = any(worker.polished for worker in self.workers)
            self._polish = min(max(self._polish * (2 if paid else 0.7), 0.3), len(self.workers) * 0.75)
        known = Knowledge(
            elite(find for each in learnt for find in each.finds[::-1]),
            learnt[0].relaxed,
            learnt[0].stiffness,
            better(*(each.bound for each in learnt)),
            np.logical_and.reduce([each.viable for each in learnt]),
        )
        return known

    def _plan(self, known: Knowledge, effort: float) -> list[Shares]:
        """Each worker's shares. The first goes on with the relaxation, and the last tries for a proof."""
        count, best = len(self.workers), known.finds[0]
        if known.stiffness == np.inf:
            sweeps = effort / self.workers[0].diver.sweep
            return [Shares(relax=0.25, polish=0.3 * bool(self.reading.unread and sweeps < 100))] * count
        choices = known.viable.sum() - best.codes.size
        provable = choices <= (
            _MOST_MODELLED if best.missing else _MOST_UNREAD if self.reading.unread else _MOST_PROVED
        )
        polish = max(self._polish, 0.5 * bool(best.missing))
        shares = np.zeros((count, 3))
        shares[0, 0], shares[-1, 2] = (
            0.1 if self.reading.unread else 0.3,
            0.7 * provable,
        )
        shares[:, 1] = np.clip(polish - 0.75 * np.arange(count), 0, 0.75)
        shares /= np.maximum(shares.sum(axis=1, keepdims=True) / 0.85, 1)
        return [Shares(*own) for own in shares.tolist()]
