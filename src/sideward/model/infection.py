"""The probability π_c that one infective infects a given attendee of a gathering of size c."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError
from sideward.model.formula import parse_formula
from sideward.model.sizes import SizeDistribution

Infection = float | str | Callable[[Any], Any]
InfectionProbability = Callable[[IntArray], FloatArray]


def matched_probability(distribution: SizeDistribution) -> float:
    """The constant π that gives as many infections per event as 2/c (Remark 6.1)."""
    return min(1.0, 2 * (distribution.mean - 1) / distribution.ordered_pairs)


def infection_probability(
    infection: Infection, distribution: SizeDistribution
) -> InfectionProbability:
    """π as a function of an array of sizes. It refuses to return anything outside [0, 1]."""
    if infection == "matched":
        infection = matched_probability(distribution)
    rule = parse_formula(infection) if isinstance(infection, str) else infection

    def probability(sizes: IntArray) -> FloatArray:
        with np.errstate(all="ignore"):
            values = _call(rule, sizes) if callable(rule) else np.full(sizes.shape, float(rule))
        wrong = np.flatnonzero(~((values >= 0) & (values <= 1)))
        if wrong.size:
            raise InputError(
                f'"infection" is {values[wrong[0]]:.10g} at size {sizes[wrong[0]]}, but a '
                "probability lies in [0, 1]. Bound it, as in min(1, 3/c)."
            )
        return values

    return probability


def _call(rule: Callable[[Any], Any], sizes: IntArray) -> FloatArray:
    try:
        values = np.asarray(rule(sizes.astype(float)), dtype=float)
        if values.shape == sizes.shape:
            return values
        # One number may be a constant, or a function for single sizes that summarised the array.
        if values.ndim == 0 and all(rule(int(c)) == values for c in (*sizes[:9], *sizes[-9:])):
            return np.full(sizes.shape, values)
    except Exception:  # A function written for one size at a time may fail in any way.
        pass
    return np.array([_call_once(rule, size) for size in sizes.tolist()], dtype=float)


def _call_once(rule: Callable[[Any], Any], size: int) -> float:
    try:
        return float(rule(size))
    except Exception as error:
        raise InputError(f'"infection" fails at size {size}: {error!r}') from error
