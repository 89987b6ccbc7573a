"""The rosters that the search has found, legal or not."""

from collections.abc import Iterable

import attrs

from cpsched.core.exact import Exact, exact
from cpsched.rostering.check import check_codes
from cpsched.rostering.frame import Codes
from cpsched.rostering.problem import RosterProblem

_KEPT = 8


@attrs.frozen(order=True)
class Find:
    missing: float
    """How far the roster is from legal."""
    cost: Exact
    codes: Codes = attrs.field(eq=lambda codes: codes.tobytes(), order=lambda codes: codes.tobytes())

    @property
    def merit(self) -> tuple[float, Exact]:
        return self.missing, self.cost


def checked(problem: RosterProblem, codes: Codes) -> Find:
    verdict = check_codes(problem, codes)
    return Find(sum(violation.amount for violation in verdict.broken), exact(verdict.objective), codes)


def elite(finds: Iterable[Find]) -> list[Find]:
    """The best few, without repeats. Of equals, the later come first, which lets the search drift."""
    return sorted(dict.fromkeys(reversed(list(finds))), key=lambda find: find.merit)[:_KEPT]
