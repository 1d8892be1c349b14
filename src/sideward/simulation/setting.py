"""One grid point, in the form that the compiled simulators take."""

import math
from typing import Any, NamedTuple

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.model.gatherings import Held


class Mixing(NamedTuple):
    """The gatherings that one person attends: their rate, and their size-biased distribution."""

    rate: float
    cumulative: FloatArray
    sizes: IntArray
    infection: FloatArray

    @classmethod
    def of(cls, held: Held, beta: float) -> "Mixing":
        cumulative = np.cumsum(held.attendance)
        rate = beta * float(cumulative[-1]) if cumulative.size else 0.0
        return cls(rate, cumulative, held.sizes, held.infection)


class Removal(NamedTuple):
    """How cases end: by recovery, by diagnosis, and by the tracing that diagnosis sets off."""

    kappa: float
    diagnosis_fraction: float
    p: float
    p_forward: float
    p_backward: float
    delay: float
    exponential_delay: bool
    onward: bool

    @classmethod
    def of(cls, gamma: float, delta: float, point: dict[str, Any]) -> "Removal":
        return cls(
            kappa=gamma + delta,
            diagnosis_fraction=delta / (gamma + delta),
            p=point["p"],
            p_forward=point["p_forward"],
            p_backward=point["p_backward"],
            delay=point["delay"],
            exponential_delay=point["delay_kind"] == "exponential" and point["delay"] > 1e-100,
            onward=bool(point["onward"]),
        )


def major_outbreak_size(population: int) -> int:
    """New infections that make an outbreak major: n^(2/3), the scale of one at the threshold."""
    return math.ceil(math.cbrt(population**2) - 1e-9)
