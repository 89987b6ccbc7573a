"""The options of a solve."""

import os
from collections.abc import Callable
from typing import Any

import attrs

from cpsched.core.fields import NAME, POSITIVE, freeze, whole
from cpsched.core.result import Progress

DEFAULT_TIME_LIMIT = 60.0


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 16)


def _as_workers(workers: int | None) -> int:
    return available_cores() if workers is None else freeze(workers)


@attrs.frozen(kw_only=True)
class Options:
    time_limit: float | None = attrs.field(default=None, converter=freeze, validator=POSITIVE)
    work_limit: float | None = attrs.field(default=None, converter=freeze, validator=POSITIVE)
    workers: int = attrs.field(default=None, converter=_as_workers, validator=whole(1, 256))
    seed: int = attrs.field(default=0, converter=freeze, validator=whole(0, 2**31 - 1))
    method: str = attrs.field(default="auto", validator=NAME)
    start: Any = None
    on_progress: Callable[[Progress], object] | None = None

    @property
    def repeatable(self) -> bool:
        """Whether effort is counted in work, not in seconds."""
        return self.work_limit is not None

    @property
    def seconds(self) -> float:
        """The wall-clock limit in force."""
        return self.time_limit or (float("inf") if self.repeatable else DEFAULT_TIME_LIMIT)
