"""The time W for which a case goes to gatherings while it is infectious.

A case starts sibling groups at a constant rate during W, so all that concerns its offspring follows
from H(θ) = (1 − E[e^(−θW)])/θ. With ε the leak, and r_j the rate of leaving the infectious stage j,

    H(θ) = Σ_j u_j(θ) [ε/r_j + (1 − ε) ∫ e^(−θw) A_j(w) s(w) dw]      u_j = Π_{i≥j} r_i/(r_i + εθ)

Here w is the time since becoming infectious, A_j the chance of being undiagnosed in stage j, and s
that of not having been traced. No term is negative, so small chances keep their precision.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sideward.arrays import FloatArray
from sideward.exact.markov_chain import occupancy
from sideward.exact.piecewise import Mesh


@dataclass(frozen=True, eq=False)
class TimeAtLarge:
    """W for one kind of case. `masses` is A_j(w) s(w) dw, by stage and by each of the `times`."""

    advance: FloatArray
    leak: float
    times: FloatArray
    masses: FloatArray

    def transform(self, theta: FloatArray) -> FloatArray:
        """H at each θ."""
        integrals = self.masses @ np.exp(np.outer(-self.times, theta))
        total = np.zeros(len(theta))
        for advance, integral in zip(self.advance, integrals, strict=True):
            total += self.leak / advance + (1 - self.leak) * integral
            total *= advance / (advance + self.leak * theta)
        return total

    def more_events_than(self, rate: float, largest: int) -> FloatArray:
        """P(N > k) up to k = `largest`, for the number N of events at this rate during W.

        These are the coefficients of y^k in rate·H(rate·(1 − y)).
        """
        k, expected = np.arange(largest + 1), rate * self.times[:, None]
        log_factorial = np.cumsum(np.log(np.maximum(k, 1)))
        integrals = self.masses @ np.exp(k * np.log(expected) - expected - log_factorial)
        if not self.leak:
            unleaked: FloatArray = rate * integrals.sum(axis=0)
            return unleaked
        total = np.zeros(len(k))
        for advance, integral in zip(self.advance, integrals, strict=True):
            total += (1 - self.leak) * integral
            total[0] += self.leak / advance
            either = advance + self.leak * rate
            total = np.convolve(total, advance / either * (self.leak * rate / either) ** k)[k]
        return rate * total


@dataclass(frozen=True)
class Stages:
    """One course as stages in a row, with the rates of moving on and of diagnosis in each.

    The first `latent` of them are not infectious. The integrals over time serve functions as sharp
    as a gamma density of shape `order`, and rates up to `fastest`.
    """

    advance: tuple[float, ...]
    diagnosis: tuple[float, ...]
    latent: int
    order: int
    fastest: float

    def nodes(self, order: int) -> tuple[FloatArray, FloatArray]:
        """Times and their weights: the trapezoidal rule in log t, which thins out towards 0."""
        step = 2 * math.pi / (24 + 7 * math.sqrt(order))
        end = (order + 30 + 9 * math.sqrt(order)) / min(self.advance)
        z = np.arange(-3.6, math.log(end * self.fastest) + step, step)
        times = np.exp(z - np.exp(-z)) / self.fastest
        return times, times * (1 + np.exp(-z)) * step

    def follow(self, start: int, times: FloatArray, *, backwards: bool = False) -> FloatArray:
        """The chance of each state at each time. The last state is having been diagnosed.

        Going `backwards`, it is the chance of reaching `start` from each state.
        """
        leaving = np.append(np.add(self.advance, self.diagnosis), 0)
        generator = np.diag(-leaving) + np.diag(self.advance, 1)
        generator[:-1, -1] = self.diagnosis
        generator = (generator.T if backwards else generator) / leaving.max()
        initial = np.eye(len(leaving))[[start]]
        chances: FloatArray = occupancy(initial, generator[None], times[None] * leaving.max())[0]
        return chances


# The draws of a fit, and the rows of a heatmap, mostly have a course that another has had.
@lru_cache(maxsize=256)
def untraced_masses(stages: Stages) -> tuple[FloatArray, FloatArray]:
    """The times w, and A_j(w) dw with a row for each infectious stage."""
    times, steps = stages.nodes(stages.order)
    return times, stages.follow(stages.latent, times)[:, stages.latent : -1].T * steps


@lru_cache(maxsize=128)
def sibling_diagnosed(stages: Stages, mesh: Mesh, order: int) -> FloatArray:
    """A row for each time w, such that E[f(F(L + w))] = row @ f(mesh.nodes).

    L is the case's own latent period, and F the chance that a sibling has been diagnosed.
    """
    times, _ = untraced_masses(stages)
    from_each_state = stages.follow(-1, times, backwards=True)
    if not stages.latent:
        return mesh.at(from_each_state[:, 0])
    latent_times, steps = stages.nodes(order)
    states = stages.follow(0, latent_times)
    density = states[:, stages.latent - 1] * stages.advance[0]
    return mesh.weights(from_each_state @ states.T, density * steps)
