"""A rule for integrals over the time since infection."""

import math
from dataclasses import replace

import numpy as np

from sideward.arrays import FloatArray
from sideward.exact.markov_chain import MarkovChain
from sideward.model.definition import Course
from sideward.model.part import distinct, per_point

_STEP = 0.2
NOT_IN_THE_CHAIN = ("asymptomatic", "asymptomatic_infectiousness", "isolation_leak")


class TimeQuadrature:
    """Nodes in time, with A, A⁰ and F at them. Points with the same Markov chain share a row.

    It is the trapezoidal rule in log t, so it serves fast and slow stages alike. Below the shortest
    time on which anything changes, the nodes thin out double exponentially. It serves functions of
    F up to the given `steepness`, and discounting at rates up to `growth`.
    """

    def __init__(self, course: Course, steepness: float, growth: FloatArray) -> None:
        # Where nobody has symptoms, δ must not count among the rates.
        course = replace(course, delta=np.where(course.asymptomatic < 1, course.delta, 0))
        examples, self.row = distinct(*per_point(course, without=NOT_IN_THE_CHAIN))
        self.chain = chain = MarkovChain(course[examples])

        faster = max(1, np.max(growth / chain.fastest[self.row]))
        self.unit = 1 / (chain.fastest * faster)
        shortest = min(1, faster / steepness)
        # The slowest integrand is the product of two gamma densities, each of this many stages.
        tail = 30 + 2 * chain.length + 9 * math.sqrt(2 * chain.length)
        ends = (tail / (chain.slowest * self.unit))[:, None]

        narrowing = 1 / _sharpness(chain.length, steepness)
        first, last = -math.log(37 / narrowing), math.log(ends.max() / shortest) / narrowing
        z = np.arange(first, last + _STEP, _STEP)
        self.scaled_times = shortest * np.exp(narrowing * (z - np.exp(-z)))[None, :]
        """The nodes, in each row's own `unit`."""
        self.times = np.minimum(self.scaled_times, ends) * self.unit[:, None]

        infectious, self.diagnosed = chain.follow(self.unit, self.scaled_times)
        steps = np.where(self.scaled_times <= ends, self.times * (1 + np.exp(-z)), 0)
        self.steps = steps / np.vecdot(steps, infectious)[..., None]
        """dt / ∫ A dt, and the same for A⁰."""
        self.masses = self.steps * infectious
        """A dt / ∫ A dt, and the same for A⁰."""


def _sharpness(stages: int, steepness: float) -> float:
    """How many times faster than for one stage the integrand can change with log t."""
    return min(stages, math.sqrt(stages * (1 + math.log(steepness)) / 2))
