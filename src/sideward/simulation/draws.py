"""Random draws that NumPy's generator lacks under numba, or is slow at for small counts."""

import math

from numpy.random import Generator

from sideward.simulation.compiling import step
from sideward.simulation.setting import Mixing


@step
def below(rng: Generator, count: int) -> int:
    """One of 0, …, count − 1."""
    return int(rng.random() * count)


@step
def gathering(rng: Generator, mixing: Mixing) -> int:
    """The position in `mixing` of the size of a gathering that a given person attends."""
    low, high = 0, len(mixing.cumulative) - 1
    target = rng.random() * mixing.cumulative[high] if high else 0.0
    while low < high:
        middle = (low + high) // 2
        if mixing.cumulative[middle] > target:
            high = middle
        else:
            low = middle + 1
    return low


@step
def binomial(rng: Generator, trials: int, chance: float) -> int:
    """The number of successes."""
    if chance >= 1:
        return trials
    if trials > 8:
        return rng.binomial(trials, chance)
    successes = 0
    for _ in range(trials):
        successes += rng.random() < chance
    return successes


@step
def hypergeometric(rng: Generator, total: int, marked: int, draws: int) -> int:
    """The number marked among `draws` people, chosen from `total` without replacement."""
    if draws > 64:
        return _hypergeometric_from_mode(rng, total, marked, draws)
    found = 0
    for drawn in range(draws):
        found += rng.random() * (total - drawn) < marked - found
    return found


@step
def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1.0) - math.lgamma(k + 1.0) - math.lgamma(n - k + 1.0)


@step
def _hypergeometric_from_mode(rng: Generator, total: int, marked: int, draws: int) -> int:
    """Inversion, visiting the values outward from the mode: a few standard deviations of work."""
    spare = total - marked - draws
    mode = (draws + 1) * (marked + 1) // (total + 2)
    at_mode = math.exp(
        _log_choose(marked, mode)
        + _log_choose(total - marked, draws - mode)
        - _log_choose(total, draws)
    )
    # Rounding can leave a sliver of probability unassigned. A draw that lands there is repeated.
    while True:
        left = rng.random() - at_mode
        low = high = mode
        at_low = at_high = at_mode
        while left >= 0 and at_low + at_high > 1e-18:
            at_low *= low * (spare + low) / ((marked - low + 1.0) * (draws - low + 1.0))
            low -= 1
            left -= at_low
            if left < 0:
                return low
            at_high *= (marked - high) * (draws - high) / ((high + 1.0) * (spare + high + 1.0))
            high += 1
            left -= at_high
        if left < 0:
            return high
