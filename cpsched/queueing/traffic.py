"""What a queue is offered, and what is asked of it."""

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpsched.core.errors import InputError, shorten
from cpsched.core.fields import POSITIVE, SHARE, freeze, real, whole

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

MOST_ERLANGS = 10**7


def amounts(name: str, values: ArrayLike, *, positive: bool = False) -> Floats:
    """Finite numbers that are not negative, as an array."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, not {shorten(repr(values))}") from None
    if (wrong := ~np.isfinite(array) | (array <= 0 if positive else array < 0)).any():
        place = f" at position {np.flatnonzero(wrong)[0]}" if array.ndim else ""
        raise InputError(f"{name} must be {'above 0' if positive else '0 or more'}, but is {array[wrong][0]}{place}")
    array.flags.writeable = False
    return array


def counts(name: str, values: ArrayLike) -> Counts:
    if ((array := amounts(name, values)) % 1).any() or (array > 1e15).any():
        raise InputError(f"{name} must be whole numbers")
    return array.astype(np.int64)


def _as_calls(calls: ArrayLike) -> Floats:
    return amounts("calls", calls)


def _as_aht(seconds: ArrayLike) -> Floats:
    return amounts("aht_seconds", seconds, positive=True)


@attrs.frozen(eq=False)
class Traffic:
    """The `calls` offered in each interval, and their average handling time. Both may be arrays.

    With `patience_seconds`, callers hang up after an exponential time of that mean: Erlang A. With `lines`, a call
    that finds so many in the system is blocked: M/M/s/N.
    """

    calls: Floats = attrs.field(converter=_as_calls)
    interval_seconds: float = attrs.field(kw_only=True, converter=freeze, validator=POSITIVE)
    aht_seconds: Floats = attrs.field(kw_only=True, converter=_as_aht)
    patience_seconds: float | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=POSITIVE)
    lines: int | None = attrs.field(default=None, kw_only=True, converter=freeze, validator=whole(1, MOST_ERLANGS))

    def __attrs_post_init__(self) -> None:
        try:
            load = self.load
        except ValueError:
            raise InputError("aht_seconds must be one number, or one for each interval") from None
        if (load > MOST_ERLANGS).any():
            raise InputError(f"the load of {load.max():,.0f} Erlangs is above the limit of {MOST_ERLANGS:,}")

    @property
    def load(self) -> Floats:
        """The offered load, in Erlangs."""
        return self.calls * self.aht_seconds / self.interval_seconds


@attrs.frozen(kw_only=True)
class Target:
    """Every limit given must be met. `service_level` is the share of all calls answered in `threshold_seconds`."""

    service_level: float | None = attrs.field(default=None, converter=freeze, validator=SHARE)
    threshold_seconds: float = attrs.field(default=20, converter=freeze, validator=real())
    mean_wait_seconds: float | None = attrs.field(default=None, converter=freeze, validator=POSITIVE)
    abandonment: float | None = attrs.field(default=None, converter=freeze, validator=SHARE)
    occupancy: float | None = attrs.field(default=None, converter=freeze, validator=real(0, 1))

    def __attrs_post_init__(self) -> None:
        if (self.service_level, self.mean_wait_seconds, self.abandonment, self.occupancy) == (None,) * 4:
            raise InputError("a target needs service_level, mean_wait_seconds, abandonment or occupancy")
        if self.abandonment == 0 or self.occupancy == 0:
            raise InputError("no number of agents brings abandonment or occupancy down to 0")
