"""The service-level scheduling problem (Ingolfsson, Cabral, Campello and Wu, section 3)."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import attrs
import numpy as np

from cpsched.core.errors import InputError
from cpsched.core.fields import FLAG, POSITIVE, SHARE, either, freeze, list_of, one_of, real
from cpsched.core.periods import per_period
from cpsched.shifts.problem import Setting, ShiftProblem

if TYPE_CHECKING:
    from cpsched.queueing import Transient

_CALLS = list_of(real(), "a list of numbers that are not negative", fewest=1)


@attrs.frozen(kw_only=True, slots=False)
class ServiceProblem(Setting):
    """Choose the cheapest shifts with which `service_level` of the calls are answered in `threshold_seconds`.

    `calls` covers the periods in intervals of equal length. The level must hold at the end of every step of at most
    `step_seconds`; with `at_starts`, also just after staff have left. It may differ by period. With `average`, it
    need hold only for the calls of each "day", or of the whole "horizon", together.
    """

    kind: ClassVar[str] = "service"
    package: ClassVar[str] = "cpsched.shifts.service"
    methods: ClassVar[tuple[str, ...]] = ("auto", "ingolfsson")

    calls: Any = attrs.field(converter=freeze, validator=either(_CALLS, list_of(_CALLS, "one for each day", fewest=1)))
    aht_seconds: float = attrs.field(converter=freeze, validator=POSITIVE)
    patience_seconds: float | None = attrs.field(default=None, converter=freeze, validator=POSITIVE)
    service_level: Any = attrs.field(converter=freeze, validator=per_period(SHARE))
    threshold_seconds: float = attrs.field(default=20, converter=freeze, validator=real(0, 86_400))
    average: Literal["day", "horizon"] | None = attrs.field(default=None, validator=one_of("day", "horizon"))
    step_seconds: float = attrs.field(default=300, converter=freeze, validator=real(1))
    at_starts: bool = attrs.field(default=False, validator=FLAG)
    beta: float = attrs.field(default=0.7, converter=freeze, validator=real(0, 1))
    """How boldly the method "ingolfsson" cuts."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.average and isinstance(self.service_level, tuple):
            raise InputError("an average needs one service_level, not one for each period")
        if isinstance(self.calls[0], tuple) and [len(day) for day in self.calls] != [len(self.calls[0])] * self._days:
            raise InputError(f"calls needs {self._days} lists of equal length, one for each day")
        if max(self.targets) > 0.9999:
            raise InputError("service_level must not be above 0.9999")
        _ = self.queue

    @property
    def _days(self) -> int:
        return len(self.periods.days)

    @cached_property
    def targets(self) -> list[float]:
        return self.periods.spread("service_level", self.service_level)

    @cached_property
    def queue(self) -> "Transient":
        """The evaluator. Unless the days run into each other, each starts empty."""
        from cpsched.queueing import Traffic, Transient

        periods, calls = self.periods, np.ravel(self.calls)
        if len(calls) % len(periods) and len(periods) % len(calls):
            raise InputError(f"the {len(calls):,} intervals of calls do not fit the {len(periods):,} periods")
        traffic = Traffic(
            calls,
            interval_seconds=60 * periods.minutes * len(periods) / len(calls),
            aht_seconds=self.aht_seconds,
            patience_seconds=self.patience_seconds,
        )
        numbers = np.arange(len(periods))
        return Transient(
            traffic,
            periods=len(periods),
            threshold_seconds=self.threshold_seconds,
            step_seconds=self.step_seconds,
            closed=np.isin(numbers, list(periods.shut)),
            opens=(numbers % periods.per_day == 0) & (not periods.continuous),
            cyclic=periods.cyclic,
        )

    @cached_property
    def pools(self) -> list[range]:
        """The periods whose calls are averaged together."""
        size = self.periods.per_day if self.average == "day" else len(self.periods)
        return [range(first, first + size) for first in range(0, len(self.periods), size)]

    def with_demand(self, demand: Any) -> ShiftProblem:
        """The usual approximation: the same shifts, covering requirements such as `sipp` or `lag_max` give."""
        return ShiftProblem(
            periods=self.periods, templates=self.templates, max_on_break=self.max_on_break, demand=demand
        )
