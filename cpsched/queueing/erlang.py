"""Queues in their steady state: Erlang B, C and A, and M/M/s/N (Danó 2004, section 3.5)."""

from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cpsched.core.errors import InputError
from cpsched.core.fields import freeze, real
from cpsched.queueing.special import log_head, log_tail
from cpsched.queueing.traffic import Floats, Traffic, amounts


@attrs.frozen(eq=False, kw_only=True)
class Performance:
    """Shares are of all calls offered. The wait is that of calls not blocked, until they are answered or hang up."""

    service_level: Floats
    delay: Floats
    blocking: Floats
    abandonment: Floats
    mean_wait_seconds: Floats
    mean_queue: Floats
    occupancy: Floats


class _Shares(NamedTuple):
    service_level: Floats
    delay: Floats
    blocking: Floats
    abandonment: Floats
    mean_queue: Floats


def erlang_b(agents: ArrayLike, load: ArrayLike) -> Floats:
    """The share of calls that are blocked, where none can wait."""
    shape, (servers, erlangs) = _flat(amounts("agents", agents), amounts("load", load))
    with np.errstate(all="ignore"):
        return np.where(erlangs > 0, np.exp(-log_head(servers, erlangs)), 0.0).reshape(shape)[()]


def erlang_c(agents: ArrayLike, load: ArrayLike) -> Floats:
    """The share of calls that wait, where all can."""
    return performance(Traffic(amounts("load", load), interval_seconds=1, aht_seconds=1), agents).delay


def performance(traffic: Traffic, agents: ArrayLike, *, threshold_seconds: float = 20) -> Performance:
    """How a number of agents serve the traffic. Without `lines`, the number need not be whole."""
    real().check("threshold_seconds", freeze(threshold_seconds))
    shape, (servers, load, aht) = _flat(amounts("agents", agents), traffic.load, traffic.aht_seconds)
    threshold = threshold_seconds / aht
    impatience = aht / (traffic.patience_seconds or np.inf)
    with np.errstate(all="ignore"):
        if traffic.lines is not None:
            shares = _limited(servers, load, threshold, impatience, traffic.lines)
        elif traffic.patience_seconds is not None:
            shares = _impatient(servers, load, threshold, impatience)
        else:
            shares = _patient(servers, load, threshold)
        admitted = load * (1 - shares.blocking)
        figures = shares._asdict() | {
            "mean_wait_seconds": np.where(admitted > 0, aht * shares.mean_queue / admitted, 0),
            "occupancy": np.where(servers > 0, (admitted - load * shares.abandonment) / servers, 1),
        }
    for name, values in figures.items():
        values = np.clip(values, 0, np.inf if name.startswith("mean") else 1)
        figures[name] = np.where(load > 0, values, float(name == "service_level")).reshape(shape)[()]
    return Performance(**figures)


def _flat(*arrays: Floats) -> tuple[tuple[int, ...], list[Floats]]:
    try:
        alike = np.broadcast_arrays(*arrays)
    except ValueError:
        raise InputError(f"the agents, of shape {arrays[0].shape}, do not fit traffic of {arrays[1].shape}") from None
    return alike[0].shape, [array.ravel() for array in alike]


# Below, times are counted in handling times.


def _patient(agents: Floats, load: Floats, threshold: Floats) -> _Shares:
    stable, spare, nothing = agents > load, np.maximum(agents - load, 0), np.zeros(len(load))
    blocking = np.exp(-log_head(agents, load))
    delay = np.where(stable, agents * blocking / (spare + load * blocking), 1)
    queue = np.where(stable, delay * load / spare, np.inf)
    return _Shares(1 - delay * np.exp(-spare * threshold), delay, nothing, nothing, queue)


def _impatient(agents: Floats, load: Floats, threshold: Floats, impatience: Floats) -> _Shares:
    service, arrivals, elapsed = agents / impatience, load / impatience, threshold * impatience
    head, tail = log_head(agents, load), log_tail(service, arrivals)
    total = np.logaddexp(head + np.log(-np.expm1(-head)), tail)
    delay = np.exp(tail - total)

    def answered_after(wait: Floats) -> Floats:
        decay = -arrivals * np.expm1(-wait) - (service + 1) * wait
        return service / (service + 1) * np.exp(decay + log_tail(service + 1, arrivals * np.exp(-wait)) - total)

    abandonment = delay - answered_after(0 * elapsed)
    return _Shares(1 - abandonment - answered_after(elapsed), delay, 0 * load, abandonment, abandonment * arrivals)


def _limited(agents: Floats, load: Floats, threshold: Floats, impatience: Floats, lines: int) -> _Shares:
    """From the state probabilities, since Danó's (3.17)-(3.25) confuse blocking with delay."""
    if (agents % 1).any():
        raise InputError("with lines, the number of agents must be whole")
    agents = np.minimum(agents, lines)
    cases = zip(agents.astype(int), load, threshold, impatience, log_head(agents, load), strict=True)
    return _Shares(*np.array([_one_limited(*case, lines) for case in cases]).reshape(-1, 5).T)


def _one_limited(
    agents: int, load: float, threshold: float, impatience: float, head: float, lines: int
) -> tuple[float, ...]:
    if not (agents or impatience):
        return 0, 0, 1, 0, lines
    places = np.arange(1, lines - agents + 1)
    leaving = agents + places * impatience
    weights = np.concatenate([[0], np.cumsum(np.log(load / leaving))])
    total = special.logsumexp([head, *weights[1:]])
    states, at_once = np.exp(weights - total), -np.expm1(-head) * np.exp(head - total)
    if impatience:
        in_time = special.betainc(places, agents / impatience + 1, -np.expm1(-threshold * impatience))
    else:
        in_time = special.gammainc(places, agents * threshold)
    waiting, answered = states[:-1], agents / leaving
    level = at_once + waiting @ (answered * in_time)
    return level, waiting.sum(), states[-1], waiting @ (1 - answered), states[1:] @ places
