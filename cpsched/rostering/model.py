"""The complete CP-SAT model of a roster problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs
import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from cpsched.core.cpsat import Values, span
from cpsched.core.model import Linear, Model
from cpsched.logic import Encoder, Proposition
from cpsched.rostering.cells import Cells, Choices, Literal, everything, negation
from cpsched.rostering.frame import Mask, Names
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.rules.logic import Works
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Heads, Limits, Load, Motif, Window


@attrs.define(unsafe_hash=True)
class Site:
    """One place where a rule asks for something."""

    rule: Rule = attrs.field(eq=id)
    who: str | None = None
    day: int | None = None
    last_day: int | None = None
    detail: str = ""


class RosterModel(Model[Roster]):
    """A roster problem in native CP-SAT, with the helpers that rules encode themselves by.

    `choices` limits what each cell may take. Only the free cells are then built, and the rules that concern one
    person alone are left out for anyone without a free cell, along with their constant cost, unless it is `whole`.
    """

    def __init__(
        self,
        problem: RosterProblem,
        choices: Choices | None = None,
        *,
        rules: Iterable[Rule] | None = None,
        whole: bool = False,
        pace: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__()
        self.frame = problem.frame
        self.cells = Cells(self.cp, self.frame, everything(self.frame) if choices is None else choices)
        self.logic = Encoder(self.cp, self._resolve)
        """Encodes propositions over `works(...)` and this model's variables."""
        self._pace = pace
        self._settled = set() if whole else self._idle()
        self._occurrences: dict[tuple[int, tuple[Mask, ...], int], Literal] = {}
        self._make_cells()
        for rule in problem.rules if rules is None else rules:
            pace()
            self._encode(rule)
        self._finish()

    def _idle(self) -> set[str]:
        """Those whose own rules are left out."""
        return {name for name, row in zip(self.frame.names, self.cells.free, strict=True) if not row.any()}

    def _make_cells(self) -> None:
        for position, row in enumerate(self.cells.free):
            self._pace()
            for day in np.flatnonzero(row).tolist():
                self.cells.options(position, day)

    def _encode(self, rule: Rule) -> None:
        rule.encode(self)

    # For users

    def works(self, employee: str, day: int, shifts: Names = WORK) -> Literal:
        """The literal that says someone works one of `shifts` on a day.

        Off the horizon it is a bool, or None if the day is unknown.
        """
        position, duties = self.frame.employee(employee), self.frame.duties(shifts)
        literal = self.cells.literal(position, day, duties)
        if day in self.frame.horizon and isinstance(literal, bool):
            return self.cp.new_constant(int(literal))
        if literal is False and self.cells.parts(position, day, self.frame.other(duties)) is False:
            return None
        return literal

    def hint(self, roster: Mapping[str, Iterable[str | None]]) -> None:
        """Hint the cells. With CP-SAT's `fix_variables_to_their_hinted_value`, this fixes the roster."""
        self.cells.hint(self.frame.codes(roster))

    def read(self, values: Values) -> Roster:
        return self.frame.roster(self.cells.codes(values))

    # For rules

    def forbid(
        self,
        rule: Rule,
        literals: Iterable[Literal],
        *,
        who: str | None = None,
        day: int | None = None,
        amount: int = 1,
    ) -> None:
        """The literals should not all hold; if they do, that is a violation of `amount`. None never holds."""
        facts = list(literals)
        if not any(fact is None or fact is False for fact in facts):
            self._forbid(Site(rule, who, day), [fact for fact in facts if fact is not True], rule.weight, amount)

    def require(self, rule: Rule, proposition: Proposition, *, who: str | None = None, day: int | None = None) -> None:
        """A proposition should hold; if it does not, that is one violation."""
        site = Site(rule, who, day)
        if self._heeds(site, rule.weight):
            self.logic.require(proposition, when=[~slack for slack in self._slack(site, rule.weight, 1)])

    def limit(
        self, rule: Rule, amount: Linear, limits: Limits, *, who: str | None = None, day: int | None = None
    ) -> None:
        """A linear expression should keep to limits; each unit outside them is one unit of violation."""
        self._limit(Site(rule, who, day), amount, limits)

    def largest(self, amounts: Sequence[Linear]) -> Linear:
        """A variable that is at least each of the amounts, and so their maximum wherever smaller is better."""
        lowest, highest = map(max, zip(*map(span, amounts), strict=True))
        variable = self.cp.new_int_var(lowest, highest, "")
        for amount in amounts:
            self.cp.add(variable >= amount)
        return variable

    def load(self, employee: str, load: Load, days: range) -> Linear:
        """What a load adds up to for someone over some days."""
        frame, position = self.frame, self.frame.position[employee]
        terms: list[tuple[Literal, int]] = []
        for day in (day % len(frame.horizon) for day in days) if frame.cyclic else days:
            if load.amounts is None:
                terms += [(self._occurs(position, motif, day), motif.amount) for motif in load.motifs]
            elif day < 0:
                terms.append((True, int(load.amounts[day, frame.given(employee, day)])))
            else:
                amounts, options = load.amounts[day].tolist(), self.cells.options(position, day)
                terms += [(literal, amounts[code]) for code, literal in options.items() if amounts[code]]
        known = sum(amount for literal, amount in terms if literal is True)
        free = [term for term in terms if not isinstance(term[0], bool)]
        return LinearExpr.weighted_sum(*zip(*free, strict=True)) + known if free else known

    # The vocabulary

    def confine(self, rule: Rule, employee: str, day: int, duties: Mask) -> None:
        site = Site(rule, employee, day)
        if employee in self._settled or not self._heeds(site, rule.weight):
            return
        others = self.cells.parts(self.frame.position[employee], day, self.frame.other(duties))
        for facts in [[]] * others if isinstance(others, bool) else [[literal] for literal in others]:
            self._forbid(site, facts, rule.weight)

    def avoid(self, rule: Rule, employees: Iterable[str], motifs: Sequence[Motif], weight: float | None = None) -> None:
        weight = rule.weight if weight is None else weight
        for employee in employees:
            self._pace()
            for motif in () if employee in self._settled else motifs:
                for start in sorted(motif.starts):
                    site = Site(rule, employee, start, start + len(motif.steps) - 1)
                    if self._heeds(site, weight):
                        self._avoid(site, self.frame.position[employee], motif, start, weight)

    def tally(self, rule: Rule, employee: str, load: Load, windows: Sequence[Window]) -> None:
        for days, limits in () if employee in self._settled else windows:
            if limits.at_most is not None and days.start < 0:
                past = self.load(employee, load, range(days.start, min(days.stop, 0)))
                limits = limits._replace(at_most=max(limits.at_most, past))
            site = Site(rule, employee, days.start, days.stop - 1) if days else Site(rule, employee)
            self._limit(site, self.load(employee, load, days), limits)

    def cover(self, rule: Rule, heads: Sequence[Heads], limits: Limits, day: int, detail: str = "") -> None:
        self._pace()
        site = Site(rule, None, day, None, detail)
        if self._heeds(site, limits.under) or self._heeds(site, limits.over):
            self._limit(site, self._headcount(heads), limits)

    def peak(self, rule: Rule, surpluses: Sequence[tuple[Sequence[Heads], int]], weight: float) -> None:
        if self._heeds(Site(rule), weight):
            self.penalize(self.largest([0, *(self._headcount(heads) - base for heads, base in surpluses)]), weight)

    # Constraints. The two hooks let a subclass drop hard rules or make them elastic.

    def _heeds(self, site: Site, weight: float | None) -> bool:
        return weight != 0

    def _slack(self, site: Site, weight: float | None, most: int, amount: int = 1) -> list[Linear]:
        """A variable for how far a site is violated, or none if it may not be."""
        if weight is None:
            return []
        slack = self.cp.new_int_var(0, most, "")
        self.penalize(amount * slack, weight)
        return [slack]

    def _forbid(self, site: Site, facts: list[Literal], weight: float | None, amount: int = 1) -> None:
        if not self._heeds(site, weight):
            return
        if weight is not None and len(facts) <= 1:
            self.penalize(amount * facts[0] if facts else amount, weight)
        else:
            self.cp.add_bool_or([*map(negation, facts), *self._slack(site, weight, 1, amount)])

    def _limit(self, site: Site, amount: Linear, limits: Limits) -> None:
        lowest, highest = span(amount)
        at_least, at_most, under, over = limits
        short = over_by = None
        if lowest < at_least and self._heeds(site, under):
            short = sum(self._slack(site, under, at_least - lowest))
        if at_most is not None and highest > at_most and self._heeds(site, over):
            over_by = sum(self._slack(site, over, highest - at_most))
        if short is not None and over_by is not None and at_least == at_most:
            self.cp.add(amount + short - over_by == at_least)
            return
        if short is not None:
            self.cp.add(amount + short >= at_least)
        if over_by is not None:
            self.cp.add(amount - over_by <= at_most)

    def _avoid(self, site: Site, position: int, motif: Motif, start: int, weight: float | None) -> None:
        undecided = []
        for day, duties in enumerate(motif.steps, start):
            if (parts := self.cells.parts(position, day, duties)) is False:
                return
            if parts is not True:
                undecided.append((day, duties, parts))
        if len(undecided) == 2 and weight is None:
            # A clique over the duties themselves needs no variable for either set.
            relief = self._slack(site, weight, 1, motif.amount)
            clique = self.cp.add_at_most_one(undecided[0][2] + undecided[1][2])
            clique.only_enforce_if([~slack for slack in relief])
        else:
            facts = [self.cells.literal(position, day, duties) for day, duties, _ in undecided]
            self._forbid(site, facts, weight, motif.amount)

    def _occurs(self, position: int, motif: Motif, last_day: int) -> Literal:
        """The literal that says a motif ends on a day."""
        start = last_day - len(motif.steps) + 1
        if (start % len(self.frame.horizon) if self.frame.cyclic else start) not in motif.starts:
            return False
        if (key := (position, motif.steps, start)) not in self._occurrences:
            facts = [self.cells.literal(position, day, duties) for day, duties in enumerate(motif.steps, start)]
            self._occurrences[key] = self._conjunction(facts)
        return self._occurrences[key]

    def _conjunction(self, facts: list[Literal]) -> Literal:
        if any(fact is False for fact in facts):
            return False
        facts = [fact for fact in facts if fact is not True]
        if len(facts) <= 1:
            return facts[0] if facts else True
        every = self.cp.new_bool_var("")
        self.cp.add_bool_and(facts).only_enforce_if(every)
        self.cp.add_bool_or([every, *map(negation, facts)])
        return every

    def _headcount(self, heads: Sequence[Heads]) -> Linear:
        total: Linear = 0
        for employees, day, duties, sign in heads:
            known, literals = self.cells.headcount(employees, day, duties)
            total += sign * (LinearExpr.sum(literals) + known if literals else known)
        return total

    def _resolve(self, subject: object) -> Literal:
        if isinstance(subject, Works):
            return self.works(subject.who, self.frame.calendar.number(subject.day), subject.shifts)
        return subject


def build_model(problem: RosterProblem, method: str = "auto") -> RosterModel:
    return RosterModel(problem, whole=True)
