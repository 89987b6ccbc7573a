"""The checker of shift plans. It imports no solver."""

from collections.abc import Iterator

from cpsched.core.exact import exact, plain
from cpsched.core.verdict import Verdict, Violation
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import Covering, ShiftProblem
from cpsched.shifts.review import Review


def check(problem: ShiftProblem, plan: ShiftPlan) -> Verdict:
    review = Review(problem, plan)
    return Verdict((*review.violations(), *cover_violations(problem, review)))


def cover_violations(problem: Covering, review: Review) -> Iterator[Violation]:
    for group, needs in problem.needs.items():
        for period, (need, have) in enumerate(zip(needs, review.staffing[group], strict=True)):
            if have < need:
                coverable, short = period in problem.coverable[group], need - have
                words = f"period {period + 1} is short by {short:,}" + ("" if coverable else ": no shift covers it")
                cost, hard = exact(problem.shortage_cost or 0) * short, coverable and problem.shortage_cost is None
                yield review.at_period(
                    period, "shortage", words, who=group or None, amount=short, cost=plain(cost), hard=hard
                )
            elif have > need and problem.surplus_weight:
                words, cost = f"{have - need:,} more than needed", exact(problem.surplus_weight) * (have - need)
                yield review.at_period(
                    period, "surplus", words, who=group or None, amount=have - need, cost=plain(cost), hard=False
                )
