"""Why no roster exists: a minimal conflict, and the smallest relaxation.

One person's own rules are by far the likeliest culprit and the cheapest to test, so they come first.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

import attrs
from ortools.sat.python.cp_model import LinearExpr

from cpsched.core import cpsat
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.errors import DisagreementError
from cpsched.core.explanation import Explanation, Requirement, shrink
from cpsched.core.result import Status
from cpsched.core.verdict import Violation
from cpsched.rostering.check import check_codes
from cpsched.rostering.frame import Codes
from cpsched.rostering.hard import HardModel
from cpsched.rostering.model import Site
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules.bounded import spoken_limits
from cpsched.rostering.search import fast
from cpsched.rostering.vocabulary import Limits

_FEW_SITES = 500
_PORTFOLIO = {
    "subsolvers": ["max_lp", "no_lp", "quick_restart", "core"],
    "num_full_subsolvers": 2,
} | cpsat.LIGHT_PRESOLVE
_ALONE = {"linearization_level": 2, "cp_model_probing_level": 0, "symmetry_level": 0}


def explain(problem: RosterProblem, attempt: Attempt[Roster]) -> Explanation[Roster]:
    with attempt.loading():
        fast.load(attempt)
    inquiry = _Inquiry(problem, attempt)
    attempt.supervise(inquiry.run)
    return inquiry.findings


class _Inquiry:
    """`findings` is true at every moment, so the inquiry can be cut short."""

    def __init__(self, problem: RosterProblem, attempt: Attempt[Roster]) -> None:
        self.problem, self.attempt, self.pace = problem, attempt, attempt.raise_if_stopped
        self.budget = Budget(attempt, attempt.remaining)
        self.findings: Explanation[Roster] = Explanation(status=Status.UNKNOWN)
        self.conflict: list[Site] = []
        self.doubts = 0
        """How many questions CP-SAT has left open."""

    def run(self) -> None:
        codes = fast.nearly_legal(self.problem, self.budget.part(min(2.0, self.budget.remaining / 20)))
        suspects = {violation.who for violation in check_codes(self.problem, codes).broken}
        excused, doubts = set(), self.doubts
        for position, name in enumerate(self.problem.frame.names):
            if name in suspects:
                row, possible = self._settle(HardModel.of(self.problem, name, self.pace), codes)
                codes[position] = codes[position] if row is None else row[position]
                excused |= set() if possible else {name}
        broken = check_codes(self.problem, codes).broken
        if self._is_personal(broken, excused):
            self._report(codes, proved=self.doubts == doubts)
            return
        doubts = self.doubts
        whole, _ = self._settle(HardModel(self.problem, self.problem.rules, pace=self.pace), codes)
        if whole is not None or self.conflict:
            self._report(codes if whole is None else whole, proved=self.doubts == doubts)

    def _is_personal(self, broken: Sequence[Violation], excused: Collection[str]) -> bool:
        """Whether all that is broken are the own rules of people who cannot keep them."""
        shared = {rule.label for rule in self.problem.rules if not (rule.personal and rule.expressible)}
        return all(violation.who in excused and violation.rule not in shared for violation in broken)

    def _settle(self, model: HardModel, near: Codes) -> tuple[Codes | None, bool]:
        """A roster that breaks as little of a model as possible, and whether it may be that nothing has to be."""
        model.cells.hint(near)
        answer = self._solve(model, 1.0)
        if answer.status is not Status.INFEASIBLE:
            return None if answer.values is None else model.cells.codes(answer.values), True
        sites, doubts = list(model.sites), self.doubts
        conflict = [] if self.conflict else self._find_conflict(model.sites, near)
        self.doubts = doubts  # Those about the conflict have no bearing on the relaxation.
        return self._relax(sites, conflict, near), False

    def _solve(self, model: HardModel, share: float) -> cpsat.Answer:
        workers = self.attempt.options.workers if len(model.cp.proto.variables) > 2000 else 1
        budget = self.budget.part(share * self.budget.remaining)
        answer = cpsat.run(model.cp, budget, workers=workers, parameters=_PORTFOLIO if workers > 1 else _ALONE)
        self.doubts += answer.status in (Status.UNKNOWN, Status.FEASIBLE)
        return answer

    # The conflict

    def _find_conflict(self, limits: dict[Site, Limits | None], near: Codes) -> list[Site]:
        def report(sites: list[Site], minimal: bool) -> None:
            self.conflict = sites
            conflict = tuple(self._requirement(site, limits[site]) for site in sites)
            self.findings = Explanation(status=Status.INFEASIBLE, conflict=conflict, minimal=minimal)

        def conflicting(groups: list[list[Site]]) -> bool:
            sites = [site for group in groups for site in group]
            if self._solve(HardModel.at(self.problem, sites, pace=self.pace), 0.1).status is not Status.INFEASIBLE:
                return False
            if len(sites) < len(self.conflict):
                report(sites, minimal=False)
            return True

        report(list(limits), minimal=False)
        sites = next((some for some in self._suspects(list(limits), near) if conflicting([some])), list(limits))
        report(sites := self._core(sites), minimal=False)
        keys: list[Callable[[Site], object]] = [lambda site: site.rule.label, lambda site: site]
        for key in keys:
            groups: dict[object, list[Site]] = {}
            for site in sites:
                groups.setdefault(key(site), []).append(site)
            doubts = self.doubts
            sites = [site for group in shrink(list(groups.values()), conflicting) for site in group]
        report(sites, minimal=self.doubts == doubts)
        return sites

    def _suspects(self, sites: list[Site], near: Codes) -> Iterator[list[Site]]:
        """Small parts in which the conflict is likely to lie, given where a nearly legal roster fails."""
        for violation in check_codes(self.problem, near).broken[:1] if len(sites) > _FEW_SITES else ():
            for reach in (0, 3) if violation.day is not None else ():
                days = range((violation.day or 0) - reach, (violation.last_day or 0) + reach + 1)
                yield [site for site in sites if site.day in days and (site.last_day or site.day) in days]
            # What counts over the whole horizon, without the rules on sequences that make up most sites.
            yield [s for s in sites if s.last_day is None or s.last_day - (s.day or 0) + 1 == len(self.problem.days)]

    def _core(self, sites: list[Site]) -> list[Site]:
        """The sites that CP-SAT blames, if it is quick to. Its cores can be wrong, so this one is tested again."""
        model = HardModel.at(self.problem, sites, elastic=lambda site: True, pace=self.pace)
        model.cp.add_assumptions([~broken for broken in model.broken.values()])
        budget = self.budget.part(min(self.budget.remaining / 5, 0.5 + len(sites) / 10_000))
        blamed = set(cpsat.run(model.cp, budget, parameters=_ALONE | {"cp_model_presolve": False}).core)
        core = [site for site in sites if site not in model.broken or (~model.broken[site]).index in blamed]
        confirmed = blamed and self._solve(HardModel.at(self.problem, core, pace=self.pace), 0.2)
        return core if confirmed and confirmed.status is Status.INFEASIBLE else sites

    def _requirement(self, site: Site, limits: Limits | None) -> Requirement:
        rule, frame = site.rule, self.problem.frame
        message = rule.describe()
        if limits and not rule.personal and site.day is not None:
            asked = spoken_limits(limits.at_least, limits.at_most if limits.over is None else None)
            message = message.replace("cover", asked, 1)
        when = None if site.day is None else " ".join(filter(None, [frame.when(site.day, site.last_day), site.detail]))
        last_day = site.day if site.last_day is None else site.last_day
        return Requirement(rule=rule.label, message=message, who=site.who, when=when, day=site.day, last_day=last_day)

    # The relaxation

    def _relax(self, sites: list[Site], conflict: list[Site], near: Codes) -> Codes | None:
        """Break the fewest sites, and those by the least. If one is enough, it is one of the conflict's."""
        fewest = 1
        if conflict:
            model = HardModel.at(self.problem, sites, elastic=set(conflict).__contains__, pace=self.pace)
            model.cp.add_exactly_one(model.broken.values())
            answer = self._minimize(model, LinearExpr.sum(model.amounts), near)
            if answer.values is not None:
                return model.cells.codes(answer.values)
            fewest += answer.status is Status.INFEASIBLE
        model = HardModel.at(self.problem, sites, elastic=lambda site: True, pace=self.pace)
        broken = LinearExpr.sum(list(model.broken.values()))
        model.cp.add(broken >= fewest)
        if (first := self._minimize(model, broken, near)).values is None:
            return None
        codes = model.cells.codes(first.values)
        if sum(violation.amount for violation in check_codes(self.problem, codes).broken) <= first.objective:
            return codes
        model.cp.add(broken <= first.objective)
        second = self._minimize(model, LinearExpr.sum(model.amounts), codes)
        return model.cells.codes(second.values or first.values)

    def _minimize(self, model: HardModel, goal: LinearExpr, near: Codes) -> cpsat.Answer:
        model.cp.minimize(goal)
        model.cells.hint(near)
        if model.cp.proto.solution_hint.vars:
            cpsat.complete_hint(model.cp, self.budget.part(self.budget.remaining / 10))
        return self._solve(model, 0.5)

    def _report(self, codes: Codes, proved: bool) -> None:
        broken, roster = check_codes(self.problem, codes).broken, self.problem.frame.roster(codes)
        if bool(broken) != bool(self.conflict):
            raise DisagreementError(f"the model and the checker disagree on this roster:\n{roster}")
        if broken:
            self.findings = attrs.evolve(self.findings, relaxation=broken, smallest=proved, solution=roster)
        else:
            self.findings = Explanation(status=Status.FEASIBLE, solution=roster)
