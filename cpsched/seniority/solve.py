"""Proving the goals of a seniority problem one after the other.

The first goal settles how many shifts everyone has, since the seniority rule fills people up in order. The rest is
an assignment problem. Juniors seldom stand in a senior's way, so "auto" first finds what the next few employees could
have if there were no juniors, in tiny models, and then confirms in one large model that the juniors still fit.
"""

import struct
from collections.abc import Sequence

import attrs

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.result import Status
from cpsched.seniority.award import Award
from cpsched.seniority.check import completed, levels
from cpsched.seniority.model import SeniorityModel
from cpsched.seniority.problem import SeniorityProblem

_PARAMETERS = {"linearization_level": 2, "cp_model_presolve": False} | cpsat.LIGHT_PRESOLVE
_HOPELESS = "Not everyone can have a shift."

adopted = completed


def solve(problem: SeniorityProblem, attempt: Attempt[Award]) -> None:
    ladder = _Ladder(problem, attempt)
    if attempt.best:
        ladder.keep(attempt.best, 0)
    attempt.alone(attempt.remaining, ladder.climb if attempt.options.method == "auto" else ladder.hand_over)


def remark(problem: SeniorityProblem, award: Award) -> str | None:
    """How far the proof reached, unless that is all the way."""
    if award.levels_proved > len(problem.employees):
        return None
    if not award.levels_proved:
        return "Nothing is proved yet, not even that the fewest shifts are unassigned."
    done = f"{award.levels_proved - 1} most senior of {len(problem.employees)}"
    return f"Proved: the fewest unassigned shifts, and the best that the {done} employees can have."


class _Ladder:
    def __init__(self, problem: SeniorityProblem, attempt: Attempt[Award]) -> None:
        self.problem, self.attempt, self.names = problem, attempt, list(problem.options)
        self.choices = {name: list(options) for name, options in problem.options.items()}
        self.settled: dict[str, int] = {}
        """The least undesirability of those for whom it is proved."""
        self.counts: dict[str, int] = {}

    def keep(self, award: Award, proved: int) -> None:
        first, *rest = levels(self.problem, award)
        rank = struct.pack(f">{len(rest) + 1}I", *rest, len(rest) + 1 - proved)
        self.attempt.offer(attrs.evolve(award, levels_proved=proved), first, rank)
        self.attempt.further_goals = proved <= len(rest)

    def hand_over(self, budget: Budget) -> None:
        model = SeniorityModel(self.problem)
        for level, answer in enumerate(cpsat.lexicographic(model.cp, model.goals, budget)):
            if answer.status is Status.INFEASIBLE:
                self.attempt.declare_infeasible(_HOPELESS)
            elif level == 0:
                self.attempt.raise_bound(max(answer.bound, 0))
            if answer.values is not None:
                self.keep(model.read(answer.values), level + (answer.status is Status.OPTIMAL))

    def climb(self, budget: Budget) -> None:
        if not self._settle_counts(budget):
            return
        stride = 8
        while len(self.settled) < len(self.names) and budget.remaining > 0:
            waiting = self.names[len(self.settled) :]
            if stride == 1:
                stride += self._optimise(waiting[0], budget)
            else:
                hopes = self._hopes(waiting[:stride], budget)
                stride = 2 * stride if hopes and self._confirm(hopes, budget) else max(stride // 4, 1)

    def _settle_counts(self, budget: Budget) -> bool:
        """Bisect on the number of second and later shifts. Taking the last one away never makes an award illegal."""
        most = len(self.problem.days)
        wanted = [person.name for person in self.problem.employees for _ in range(min(person.at_most - 1, most))]
        low, high, trial = -1, min(len(wanted), len(self.problem.shifts) - len(self.names)), None
        while low < high:
            trial = high if trial is None else (low + high + 1) // 2
            counts = {name: 1 + wanted[:trial].count(name) for name in self.names}
            model = SeniorityModel(self.problem, counts)
            answer = self._run(model, budget)
            if answer.status is Status.UNKNOWN:
                return False
            if answer.values is None:
                high = trial - 1
                self.attempt.raise_bound(len(self.problem.shifts) - len(self.names) - max(high, 0))
            else:
                low, self.counts, award = trial, counts, model.read(answer.values)
                self.keep(award, 0)
        if low < 0:
            self.attempt.declare_infeasible(_HOPELESS)
            return False
        self.attempt.raise_bound(len(award.unassigned))
        self.keep(award, 1)
        return True

    def _run(self, model: SeniorityModel, budget: Budget) -> cpsat.Answer:
        return cpsat.run(model.cp, budget, seed=self.attempt.options.seed, parameters=_PARAMETERS)

    def _model(self, names: Sequence[str], totals: dict[str, int]) -> SeniorityModel:
        choices = self._narrowed(totals)
        model = SeniorityModel(self.problem, {name: self.counts[name] for name in names}, choices)
        for name, total in totals.items():
            model.cp.add(model.undesirability(name) <= total)
        return model

    def _narrowed(self, totals: dict[str, int]) -> dict[str, list[str]]:
        """The choices without the shifts that someone's total rules out, or that a senior is certain to take."""
        choices, taken = {}, set[str]()
        for name in self.names:
            own = [shift for shift in self.choices[name] if shift not in taken]
            if name in totals:
                own = [shift for shift in own if self._least_with(name, shift, own) <= totals[name]]
                taken.update(own if len(own) == self.counts[name] else ())
            choices[name] = own
        return choices

    def _least_with(self, name: str, shift: str, own: list[str]) -> int:
        day_of, costs = self.problem.day_of, self.problem.options[name]
        cheapest: dict[int, int] = {}
        for other in own:
            cheapest[day_of[other]] = min(cheapest.get(day_of[other], costs[other]), costs[other])
        del cheapest[day_of[shift]]
        return costs[shift] + sum(sorted(cheapest.values())[: self.counts[name] - 1])

    def _hopes(self, names: Sequence[str], budget: Budget) -> dict[str, int] | None:
        """The best totals of the next employees in turn, were there none after them."""
        hopes = dict(self.settled)
        for name in names:
            model = self._model([*hopes, name], hopes)
            model.cp.minimize(model.undesirability(name))
            if (answer := self._run(model, budget)).status is not Status.OPTIMAL:
                return None
            hopes[name] = answer.objective
        return hopes

    def _confirm(self, hopes: dict[str, int], budget: Budget) -> bool:
        answer = self._run(model := self._model(self.names, hopes), budget)
        if answer.values is not None:
            self._settle(hopes, model.read(answer.values))
        return answer.values is not None

    def _optimise(self, name: str, budget: Budget) -> bool:
        """Settle one employee in the large model. Returns whether they did as well as without juniors."""
        hopes = self._hopes([name], budget)
        model = self._model(self.names, self.settled)
        model.cp.minimize(model.undesirability(name))
        answer = self._run(model, budget)
        if answer.status is Status.INFEASIBLE:
            raise DisagreementError("the goals that were proved cannot be met")
        if answer.status is Status.OPTIMAL:
            self._settle(self.settled | {name: answer.objective}, model.read(answer.values or []))
        return hopes == self.settled

    def _settle(self, totals: dict[str, int], award: Award) -> None:
        self.settled, self.choices = totals, self._narrowed(totals)
        self.keep(award, 1 + len(totals))
