"""How many people a case infects.

While it is at large, a case starts sibling groups of size i at the rates b_i. So the number that it
infects has the generating function E[exp(−aWθ(z))], where θ(z) = Σ_i b_i (1 − z^i), a is its level
of activity, and W is from `time_at_large`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.kernel import Kernels, Mixture, g_terms, h_terms
from sideward.exact.roots import falling_root
from sideward.exact.solution import Solution
from sideward.exact.time_at_large import Stages, TimeAtLarge, sibling_diagnosed, untraced_masses
from sideward.model.gatherings import GatheringTable

_WORKSPACE = 2**16


def shares(solution: Solution, largest: int, reported: FloatArray) -> FloatArray:
    """The shares of cases with 0 to `largest` reported infections, with a row for each point."""
    model, cases = solution.model, _Cases(solution, largest)
    activity = model.activity
    betas = np.array([each.beta for each in model.settings])

    @cache
    def rates_by_setting(sigma: float) -> FloatArray:
        held = [each.gatherings.held for each in model.settings]
        return np.array([_group_rates(table, sigma, largest) for table in held])

    result = np.zeros((len(model), largest + 1))
    for point in range(len(model)):
        for share, factor, time in cases.kinds(point):
            sigma = factor * (1 - model.immune[point]) * reported[point]
            rates = betas[:, point] @ rates_by_setting(sigma)
            total = rates[0]
            if total < 1e-200:
                result[point, 0] += share
                continue
            more_than = np.zeros(largest + 1)
            for level, its_share in zip(activity.levels, activity.shares, strict=True):
                if level > 0:
                    more_than += level * its_share * time.more_events_than(level * total, largest)
            groups = np.maximum(np.append(1, more_than[:-1]) - more_than, 0)
            result[point] += share * _compound(groups, np.append(0, rates[1:] / total))
    return result


def fitted_dispersion(solution: Solution) -> FloatArray:
    """The k with ∫ z^(k−1) φ(z) dz = log(1 + R_e/k) on [0, 1], where φ = (1 − G)/(1 − z)."""
    # This is the tanh-sinh rule, as φ may be steep near 1, and z^k is not smooth at 0.
    t = np.linspace(-3.2, 3.2, 161)
    z, x = 1 / (1 + np.exp(-np.pi * np.sinh(t))), 1 / (1 + np.exp(np.pi * np.sinh(t)))
    steps = np.pi * np.cosh(t) * z * x * (t[1] - t[0])
    phi = _tail_function(solution, x)
    at_zero, mean = phi[:, 0], phi[:, -1]

    def excess(log_k: FloatArray, i: IntArray) -> FloatArray:
        k = np.exp(log_k)
        rest = ((phi[i] - at_zero[i, None]) * z ** (k[:, None] - 1)) @ steps
        relative: FloatArray = (at_zero[i] / k + rest) / np.log1p(mean[i] / k) - 1
        return relative

    dispersion = np.full(len(mean), np.nan)
    infects = np.flatnonzero(at_zero > 1e-200)
    lowest = np.log(at_zero[infects] / 1000)
    dispersion[infects] = np.exp(falling_root(excess, infects, lowest, math.log(1e4)))
    return dispersion


def _tail_function(solution: Solution, x: FloatArray) -> FloatArray:
    """(1 − G(1 − x))/x for the generating function G, with a row for each point."""
    model, cases = solution.model, _Cases(solution, 0)
    activity = model.activity
    rate = solution.rate / activity.moment(2)
    # With p = 1 the variable U is 1, which leaves h itself. And θ(1 − x) is σx h(σx).
    all_traced = model.with_p(np.ones(len(model)))
    plain = Mixture.of(all_traced, Kernels(all_traced.settings))
    factors = np.array([np.ones(len(model)), model.course.asymptomatic_infectiousness])
    h = [plain.mean(h_terms, np.outer(factor * (1 - model.immune), x)) for factor in factors]

    result = np.zeros((len(model), len(x)))
    for point in range(len(model)):
        for share, factor, time in cases.kinds(point):
            slope = rate[point] * factor * h[int(factor < 1)][point]
            for level, its_share in zip(activity.levels, activity.shares, strict=True):
                weight = share * level * its_share
                result[point] += weight * level * slope * time.transform(level * slope * x)
    return result


class _Cases:
    """The kinds of case at each point, for counts of up to `largest`."""

    def __init__(self, solution: Solution, largest: int) -> None:
        self._solution = solution
        self._course = solution.model.course
        self._parts = self._course.optional_parts
        self._largest = largest
        self._mesh = solution.kernels.mesh
        self._order = math.ceil(3 * self._course.shape * math.log(self._mesh.steepness))

    def kinds(self, point: int) -> Iterator[tuple[float, float, TimeAtLarge]]:
        """The share, the factor on π_c and W: if tested, if never tested, and with no symptoms."""
        course, stages = self._course, self._stages(point)
        undiagnosed = replace(stages, diagnosis=(0.0,) * len(stages.advance))
        asymptomatic, coverage = course.asymptomatic[point], course.testing_coverage[point]
        untraced = self._untraced(point, stages)
        for share, factor, its_stages in (
            ((1 - asymptomatic) * coverage, 1.0, stages),
            ((1 - asymptomatic) * (1 - coverage), 1.0, undiagnosed),
            (asymptomatic, course.asymptomatic_infectiousness[point], undiagnosed),
        ):
            if share > 0:
                times, masses = untraced_masses(its_stages)
                advance = np.array(stages.advance[stages.latent :])
                leak = course.isolation_leak[point]
                yield share, factor, TimeAtLarge(advance, leak, times, masses * untraced)

    def _stages(self, point: int) -> Stages:
        course, shape = self._course, self._course.shape
        periods = [(shape * course.gamma[point], course.delta[point])]
        if self._parts.presymptomatic[point]:
            periods.insert(0, (shape / course.presymptomatic_period[point], 0.0))
        if self._parts.latent[point]:
            periods.insert(0, (shape / course.latent_period[point], 0.0))
        advance, diagnosis = np.repeat(periods, shape, axis=0).T.tolist()
        infecting = self._solution.rate[point] * self._solution.model.activity.levels.max()
        fastest = max(advance) + course.delta[point] * self._mesh.steepness + infecting
        # It is rounded up, so that points which differ only in β share their stages.
        fastest = 4.0 ** math.ceil(math.log(fastest, 4))
        latent = shape * int(self._parts.latent[point])
        return Stages(
            tuple(advance), tuple(diagnosis), latent, self._order + self._largest, fastest
        )

    def _untraced(self, point: int, stages: Stages) -> FloatArray:
        """s(w): the chance of not having been traced, w after becoming infectious."""
        solution, course = self._solution, self._course
        traces = any(callable(each.p) or each.p[point] > 0 for each in solution.model.settings)
        if not traces:
            return np.ones(1)
        table, row = self._g
        weights = sibling_diagnosed(stages, self._mesh, self._order)
        diagnosable = (1 - course.asymptomatic[point]) * course.testing_coverage[point]
        by_type = [
            self._mesh.scaled(weights, sigma * diagnosable) @ table[row[point]]
            for sigma in solution.profile.sigma[:, point]
        ]
        # The types have no shares where nobody is infected, and then s does not matter.
        untraced: FloatArray = np.fmax(solution.type_shares[:, point] @ by_type, 0)
        return untraced

    @cached_property
    def _g(self) -> tuple[FloatArray, IntArray]:
        """The distinct functions g/g(0) at the mesh's nodes, and the row of each point."""
        mixture = self._solution.mixture
        table, row = mixture.table(g_terms)
        at_zero = np.ones(len(table))
        at_zero[row] = np.maximum(mixture.held_share, 1e-300)
        return table / at_zero[:, None], row


def _group_rates(held: GatheringTable, sigma: float, largest: int) -> FloatArray:
    """Σ_{i>0} b_i, and then b_1 to b_largest, for a β of 1 and with each π_c multiplied by σ."""
    others, chance, attendance = held.sizes - 1, sigma * held.infection, held.attendance
    # These logarithms stay finite, so that a power of 0 gives 1.
    with np.errstate(divide="ignore"):
        log_infected = np.maximum(np.log(chance), -1e200)
        log_spared = np.maximum(np.log1p(-chance), -1e200)
    rates = np.zeros(largest + 1)
    rates[0] = attendance @ -np.expm1(others * log_spared)
    i, step = np.arange(1, largest + 1)[:, None], _WORKSPACE // (largest + 1)
    for start in range(0, len(others), step):
        part = slice(start, start + step)
        spared = others[part] - i
        logs = np.cumsum(np.log(np.maximum(spared + 1, 1) / i), axis=0)
        logs += i * log_infected[part] + spared * log_spared[part]
        rates[1:] += np.exp(logs, where=spared >= 0, out=np.zeros(logs.shape)) @ attendance[part]
    return rates


def _compound(groups: FloatArray, sizes: FloatArray) -> FloatArray:
    """The distribution of a total, from those of the number of groups and of each one's size.

    It is Σ_k groups[k]·sizes^(*k), by Paterson and Stockmeyer's form of Horner's rule.
    """
    length, block = len(sizes), math.isqrt(len(sizes))
    powers = np.zeros((block + 1, length))
    powers[0, 0] = 1
    for power in range(block):
        powers[power + 1] = np.convolve(powers[power], sizes)[:length]
    total = np.zeros(length)
    for start in reversed(range(0, length, block)):
        weights = groups[start : start + block]
        total = np.convolve(total, powers[-1])[:length] + weights @ powers[: len(weights)]
    return total
