"""Proving the goals of a seniority problem one after the other.

The seniority rule fills people up in order, so the first goal settles how many shifts everyone has. What is left is
a flow problem, which "auto" solves as one. "cpsat" minimises each goal on the whole model.
"""

import functools
import struct
from collections import Counter

import attrs

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.result import Status
from cpsched.seniority.award import Award
from cpsched.seniority.check import completed, levels
from cpsched.seniority.model import SeniorityModel
from cpsched.seniority.network import Network
from cpsched.seniority.problem import SeniorityProblem

_HOPELESS = "Not everyone can have a shift."
_WORK_PER_ARC = 1e-6

adopted = completed


def solve(problem: SeniorityProblem, attempt: Attempt[Award]) -> None:
    if attempt.best:
        _keep(problem, attempt, attempt.best, 0)
    attempt.alone(
        attempt.remaining, functools.partial(_climb if attempt.options.method == "auto" else _hand_over, problem)
    )


def remark(problem: SeniorityProblem, award: Award) -> str | None:
    """How far the proof reached, unless that is all the way."""
    if award.levels_proved > len(problem.employees):
        return None
    if not award.levels_proved:
        return "Nothing is proved yet, not even that the fewest shifts are unassigned."
    done = f"{award.levels_proved - 1} most senior of {len(problem.employees)}"
    return f"Proved: the fewest unassigned shifts, and the best that the {done} employees can have."


def _keep(problem: SeniorityProblem, attempt: Attempt[Award], award: Award, proved: int) -> None:
    """Offer an award, ranked by the later goals and then by the proof. A better one shares all that is proved."""
    if attempt.best:
        award = min(award, attempt.best, key=functools.partial(levels, problem))
    first, *rest = levels(problem, award)
    rank = struct.pack(f">{len(rest) + 1}I", *rest, len(rest) + 1 - proved)
    attempt.offer(attrs.evolve(completed(problem, award), levels_proved=proved), first, rank)
    if proved:
        attempt.raise_bound(first)
    attempt.further_goals = proved <= len(rest)


def _hand_over(problem: SeniorityProblem, budget: Budget) -> None:
    model = SeniorityModel(problem)
    for level, answer in enumerate(cpsat.lexicographic(model.cp, model.goals, budget)):
        if answer.status is Status.INFEASIBLE:
            budget.attempt.declare_infeasible(_HOPELESS)
        elif answer.values is not None:
            _keep(problem, budget.attempt, model.read(answer.values), level + (answer.status is Status.OPTIMAL))


def _climb(problem: SeniorityProblem, budget: Budget) -> None:
    network, attempt = Network(problem), budget.attempt
    if not _fill(network, budget):
        attempt.declare_infeasible(_HOPELESS)
        return
    _keep(problem, attempt, network.award(), 1)
    for proved, name in enumerate(problem.options, 2):
        if budget.remaining > 0:
            budget.charge(_WORK_PER_ARC * network.size)
            network.favour(name)
            _keep(problem, attempt, network.award(), proved)


def _fill(network: Network, budget: Budget) -> bool:
    """Bisect on the number of second and later shifts. Taking the last one away never makes an award illegal."""
    problem = network.problem
    wanted = [person.name for person in problem.employees for _ in range(min(person.at_most - 1, len(problem.days)))]
    low, high = -1, len(wanted)
    while low < high:
        budget.attempt.raise_if_stopped()
        further = Counter(wanted[: (trial := (low + high + 1) // 2)])
        possible = network.fill({name: 1 + further[name] for name in problem.options})
        low, high = (trial, high) if possible else (low, trial - 1)
    return low >= 0
