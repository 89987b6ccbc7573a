"""Models of the hard rules alone, at chosen sites, for proofs and explanations."""

from collections.abc import Callable, Collection, Iterable

from cpsched.core.exact import Exact
from cpsched.core.model import Linear
from cpsched.rostering.cells import Literal
from cpsched.rostering.model import RosterModel, Site
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.vocabulary import Limits


class HardModel(RosterModel):
    """The hard sites that are `kept`. Those that are also `elastic` may be broken. There is no objective.

    With `people`, only sites that concern one of them, or nobody in particular, are looked at.
    """

    def __init__(
        self,
        problem: RosterProblem,
        rules: Iterable[Rule],
        *,
        kept: Callable[[Site], bool] = lambda site: True,
        elastic: Callable[[Site], bool] = lambda site: False,
        people: Collection[str | None] | None = None,
        pace: Callable[[], object],
    ) -> None:
        self.sites: dict[Site, Limits | None] = {}
        """The sites that led to a constraint, with the limits of those that have any."""
        self.broken: dict[Site, Literal] = {}
        self.amounts: list[Linear] = []
        self._kept, self._elastic, self._people = kept, elastic, people
        super().__init__(problem, rules=[rule for rule in rules if rule.weight is None], pace=pace)

    @classmethod
    def at(cls, problem: RosterProblem, sites: Collection[Site], **options: Callable[..., bool | None]) -> "HardModel":
        rules = {id(site.rule): site.rule for site in sites}.values()
        people = {site.who for site in sites}
        return cls(problem, rules, kept=set(sites).__contains__, people=people, **options)  # type: ignore[arg-type]

    @classmethod
    def of(cls, problem: RosterProblem, employee: str, pace: Callable[[], object]) -> "HardModel":
        """What is asked of one employee alone."""
        hard = (rule for rule in problem.rules if rule.weight is None and rule.expressible)
        rules = (rule for rule in hard if employee in problem.frame.employees(rule.who))
        return cls(problem, rules, kept=lambda site: site.who == employee, people=[employee], pace=pace)

    def penalize(self, amount: Linear, weight: float | Exact = 1) -> None:
        """Costs play no part."""

    def _finish(self) -> None:
        pass

    def _idle(self) -> set[str]:
        return set() if self._people is None else set(self.frame.names).difference(self._people)

    def _make_cells(self) -> None:
        pass

    def _encode(self, rule: Rule) -> None:
        """A rule that writes constraints of its own, without the helpers, is one site as a whole."""
        before = len(self.sites)
        rule.encode(self)
        if not rule.expressible and len(self.sites) == before:
            self.sites[Site(rule)] = None

    def _heeds(self, site: Site, weight: float | None) -> bool:
        return weight is None and self._kept(site)

    def _limit(self, site: Site, amount: Linear, limits: Limits) -> None:
        super()._limit(site, amount, limits)
        if site in self.sites:
            self.sites[site] = limits

    def _slack(self, site: Site, weight: float | None, most: int, amount: int = 1) -> list[Linear]:
        self.sites.setdefault(site)
        if not self._elastic(site):
            return []
        if site not in self.broken:
            self.broken[site] = self.cp.new_bool_var("")
        if most == 1:
            self.amounts.append(amount * self.broken[site])
            return [self.broken[site]]
        slack = self.cp.new_int_var(0, most, "")
        self.cp.add(slack == 0).only_enforce_if(~self.broken[site])
        self.amounts.append(slack)
        return [slack]


def unworkable(employee: str) -> str:
    return f"The hard rules for {employee} cannot all be met, whatever the others do."
