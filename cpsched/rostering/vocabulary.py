"""The few terms that both solvers understand.

A rule that can say what it wants in these terms has its CP-SAT encoding and the fast search's reading at once.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

from cpsched.rostering.frame import Frame, Mask

if TYPE_CHECKING:
    from cpsched.rostering.rules.base import Rule


def _as_set(days: Iterable[int]) -> frozenset[int]:
    return frozenset(days)


@attrs.frozen(cache_hash=True)
class Motif:
    """Consecutive days whose duties lie in given sets. Each occurrence counts `amount`."""

    steps: tuple[Mask, ...]
    starts: frozenset[int] = attrs.field(converter=_as_set)
    amount: int = 1


@attrs.frozen(eq=False)
class Load:
    """What a tally counts: an amount for each day and duty, or each occurrence of a motif on its last day."""

    amounts: NDArray[np.int64] | None = None
    """By day and code, laid out like `Frame.minutes`."""
    motifs: tuple[Motif, ...] = ()


class Limits(NamedTuple):
    """A range for a count, and the weight of each unit under and over it. A weight of None is hard."""

    at_least: int = 0
    at_most: int | None = None
    under: float | None = None
    over: float | None = None


class Window(NamedTuple):
    """A stretch of days whose load is limited. Any excess on its days of history is forgiven."""

    days: range
    limits: Limits


class Heads(NamedTuple):
    """How many of some employees have a duty in a set on a day, times a sign."""

    employees: tuple[str, ...]
    day: int
    duties: Mask
    sign: int = 1


class Vocabulary(Protocol):
    frame: Frame

    def confine(self, rule: "Rule", employee: str, day: int, duties: Mask) -> None:
        """The employee's duty on a day should lie in a set."""

    def avoid(
        self, rule: "Rule", employees: Iterable[str], motifs: Sequence[Motif], weight: float | None = None
    ) -> None:
        """The motifs should not occur in these employees' rows. The weight is the rule's own unless given."""

    def tally(self, rule: "Rule", employee: str, load: Load, windows: Sequence[Window]) -> None:
        """The employee's load should keep to the limits in each window."""

    def cover(self, rule: "Rule", heads: Sequence[Heads], limits: Limits, day: int, detail: str = "") -> None:
        """The sum of some headcounts should keep to the limits."""

    def peak(self, rule: "Rule", surpluses: Sequence[tuple[Sequence[Heads], int]], weight: float) -> None:
        """Charge the largest amount by which a sum of headcounts exceeds its own base."""
