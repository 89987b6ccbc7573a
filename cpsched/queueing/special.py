"""The sums behind the Erlang formulas, as logarithms, so that no load overflows them. Arrays have one dimension."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cpsched.queueing.traffic import Floats


def log_poisson(count: Floats, mean: Floats) -> Floats:
    """The Poisson probability of a count, whole or not. For large counts, Stirling's series avoids cancellation."""
    large = np.maximum(count, 30)
    excess = mean / large - 1
    logarithm = np.where(excess > -0.5, np.log1p(excess), np.log(mean / large))
    correction = (1 / 12 - (1 / 360 - 1 / (1260 * large**2)) / large**2) / large
    stirling = large * (logarithm - excess) - np.log(2 * np.pi * large) / 2 - correction
    direct: Floats = special.xlogy(count, mean) - mean - special.gammaln(count + 1)
    direct[count >= 30] = stirling[count >= 30]
    return direct


def log_head(agents: Floats, load: Floats) -> Floats:
    """The weight of the states up to `agents` against that of the last: one over Erlang B."""
    lower = special.gammaincc(agents + 1, load)
    head: Floats = np.log(lower) - log_poisson(agents, load)
    far = np.flatnonzero(lower < 1e-200)
    head[far] = np.log(_series(far, lambda at, k: np.maximum(agents[at, None] + 1 - k, 0) / load[at, None]))
    return np.maximum(head, 0)


def log_tail(service: Floats, arrivals: Floats) -> Floats:
    """The same for the states from `agents` up, in Erlang A. Both rates are counted per mean patience."""
    tail: Floats = np.log(special.gammainc(service, arrivals)) - log_poisson(service, arrivals)
    far = np.flatnonzero((arrivals < service - 4 * np.sqrt(service)) | (arrivals < 1e-3))
    tail[far] = np.log(_series(far, lambda at, k: arrivals[at, None] / (service[at, None] + k)))
    return tail


def _series(places: NDArray[np.intp], ratio: Callable[[NDArray[np.intp], Floats], Floats]) -> Floats:
    """1 + r(1) + r(1) r(2) + ... at each place, for ratios below 1 that fall."""
    total, term, going = np.ones(len(places)), np.ones(len(places)), np.arange(len(places))
    first = 1
    while len(going):
        length = min(first + 15, 1 + 2**20 // len(going))
        steps = np.arange(first, first + length, dtype=np.float64)
        terms = term[going, None] * np.cumprod(ratio(places[going], steps), axis=1)
        total[going] += terms.sum(axis=1)
        term[going] = terms[:, -1]
        going, first = going[term[going] > 1e-19], first + length
    return total
