"""The course of a symptomatic case that nobody traces, as a Markov chain.

Each period is `shape` exponential stages in a row. At time t after infection, A(t) is the chance
of being infectious and not yet diagnosed, and F(t) the chance of having been diagnosed. A⁰(t) is
A(t) with no diagnosis, which asymptomatic cases and a leak in isolation need. Results for A have
a first axis with A, and then A⁰ if it is wanted. If testing covers only a share v of the cases, A
is v times that of a covered case and 1 − v times A⁰, and F is v times that of a covered case.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.model.definition import Course

_TERMS = 24  # of the series for one unit of time, in which at most two events are expected
_WORKSPACE = 2**18


@dataclass(frozen=True, eq=False)
class _Period:
    """The rates at which each of a period's stages ends: by moving on, and by diagnosis."""

    advance: FloatArray
    diagnosis: FloatArray
    infectious: bool

    @property
    def rate(self) -> FloatArray:
        return self.advance + self.diagnosis


@dataclass(frozen=True, eq=False)
class _Equations:
    """For each course, the quantities start @ exp(generator·t) @ observed."""

    start: FloatArray
    generator: FloatArray
    observed: FloatArray


class MarkovChain:
    """The chain for courses that have the same optional parts.

    For A⁰ the last period has a second copy, without diagnosis. Each copy receives all who leave
    the period before, so that one set of equations gives both A and A⁰.
    """

    def __init__(self, course: Course) -> None:
        parts = course.optional_parts
        self._shape = shape = course.shape
        self._coverage = course.testing_coverage
        never = np.zeros(len(course.gamma))

        self._early = []
        if parts.latent.any():
            self._early.append(_Period(shape / course.latent_period, never, infectious=False))
        if parts.presymptomatic.any():
            advance = shape / course.presymptomatic_period
            self._early.append(_Period(advance, never, infectious=True))
        self._last = [_Period(shape * course.gamma, course.delta, infectious=True)]
        if parts.need_undiagnosed:
            self._last.append(_Period(shape * course.gamma, never, infectious=True))

        rates = [period.rate for period in self._early + self._last]
        self.slowest: FloatArray = np.min(rates, axis=0)
        """The rate at which A(t), or A⁰(t) if it is wanted, decays in the end."""
        self.fastest: FloatArray = np.max(rates, axis=0)
        self.length = shape * (len(self._early) + 1)
        """The number of stages from infection to recovery."""
        self._states = shape * len(rates) + 1

    def log_transform(self, log_decay: FloatArray, which: IntArray) -> FloatArray:
        """log(ρ ∫ e^(−rt) A(t) dt), where ρ is `slowest` and `log_decay` is log(1 + r/ρ).

        In these terms nothing cancels or overflows, however near r is to −ρ.
        """
        slowest, decay = self.slowest[which], np.exp(log_decay)

        def logs_of(period: _Period) -> tuple[FloatArray, FloatArray]:
            """The discounted time spent in the period, and the discounted chance of passing it."""
            log_rate = np.log((period.rate[which] - slowest) / slowest + decay)
            log_ratio = np.log(period.advance[which] / slowest) - log_rate
            return _log_geometric_sum(log_ratio, self._shape) - log_rate, self._shape * log_ratio

        result = np.array([logs_of(period)[0] for period in self._last])
        for period in reversed(self._early):
            log_time, log_passed = logs_of(period)
            result += log_passed
            if period.infectious:
                result = np.logaddexp(result, log_time)
        coverage = self._coverage[which]
        with np.errstate(divide="ignore"):
            result[0] = np.logaddexp(np.log(coverage) + result[0], np.log1p(-coverage) + result[-1])
        return result

    def follow(self, unit: FloatArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """A and F, each with a row for each course and a column for each time.

        `times` has one row, or one for each course. It counts in each course's own `unit`, which
        is at most 1/`fastest`.
        """
        solved = self._solve(self._forward_equations, self._states, unit, times)
        return self._with_uncovered(solved[:-1]), self._coverage[:, None] * solved[-1]

    def time_infectious(self, unit: FloatArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """M and N: the mean time infectious so far, and the mean time left until recovery.

        Each counts only the cases that A counts, and is laid out as A is by `follow`.
        """
        solved = self._solve(self._timed_equations, 2 * self._states, unit, times) * unit[:, None]
        so_far, left = np.split(solved, 2)
        return self._with_uncovered(so_far), self._with_uncovered(left)

    def _with_uncovered(self, values: FloatArray) -> FloatArray:
        """From values for a covered case, and for one with no diagnosis, to those for A and A⁰."""
        coverage = self._coverage[:, None]
        values[0] = coverage * values[0] + (1 - coverage) * values[-1]
        return values

    def _solve(
        self,
        equations_of: Callable[[slice, FloatArray], _Equations],
        states: int,
        unit: FloatArray,
        times: FloatArray,
    ) -> FloatArray:
        """Each observed quantity, for a few courses at a time so that memory is bounded."""
        step = _WORKSPACE // (states * max(states, times.shape[1], _TERMS)) + 1
        solved = []
        for first in range(0, len(unit), step):
            part = slice(first, first + step)
            equations = equations_of(part, unit[part])
            own_times = times[part] if len(times) > 1 else times
            chances = occupancy(equations.start, equations.generator, own_times)
            solved.append(np.moveaxis(chances @ equations.observed, -1, 0))
        return np.ascontiguousarray(np.concatenate(solved, axis=1))

    def _forward_equations(self, part: slice, unit: FloatArray) -> _Equations:
        """A and F. The last state is having been diagnosed. Those who recover leave the chain."""
        start = np.zeros((len(unit), self._states))
        generator = np.zeros((len(unit), self._states, self._states))
        observed = np.zeros((self._states, len(self._last) + 1))
        for index, period in enumerate(self._early + self._last):
            stages = index * self._shape + np.arange(self._shape)
            generator[:, stages, stages] = -period.rate[part, None]
            generator[:, stages[:-1], stages[1:]] = period.advance[part, None]
            generator[:, stages, -1] = period.diagnosis[part, None]

            periods_before = min(index, len(self._early))
            if periods_before:
                arrival = self._early[periods_before - 1].advance[part]
                generator[:, periods_before * self._shape - 1, stages[0]] = arrival
            else:
                start[:, stages[0]] = 1

            if period in self._last:
                observed[stages, self._last.index(period)] = 1
            elif period.infectious:
                observed[stages, :-1] = 1
        observed[-1, -1] = 1
        return _Equations(start, generator * unit[:, None, None], observed)

    def _timed_equations(self, part: slice, unit: FloatArray) -> _Equations:
        """M and N. Copies of the infectious states gather the time spent (Van Loan, 1978)."""
        plain = self._forward_equations(part, unit)
        counted = plain.observed[:, :-1]
        infectious = np.flatnonzero(counted.any(axis=1))
        size, extra = self._states, len(infectious)

        generator = np.pad(plain.generator, [(0, 0), (0, extra), (0, extra)])
        generator[:, infectious, size + np.arange(extra)] = 1
        generator[:, size:, size:] = plain.generator[:, infectious[:, None], infectious]

        observed = np.zeros((len(unit), size + extra, 2 * len(self._last)))
        observed[:, size:, : len(self._last)] = counted[infectious]
        time_left = self._time_until_recovery(part) / unit[:, None]
        observed[:, : size - 1, len(self._last) :] = time_left[:, :, None] * counted[:-1]
        return _Equations(np.pad(plain.start, [(0, 0), (0, extra)]), generator, observed)

    def _time_until_recovery(self, part: slice) -> FloatArray:
        """The mean time from each stage until the case would recover."""
        stages_left = np.arange(self._shape, 0, -1)
        by_period = [stages_left / period.advance[part, None] for period in self._last]
        for period in reversed(self._early):
            afterwards = by_period[0][:, :1]
            by_period.insert(0, stages_left / period.advance[part, None] + afterwards)
        return np.hstack(by_period)


def occupancy(start: FloatArray, generator: FloatArray, times: FloatArray) -> FloatArray:
    """start @ exp(generator·t), for triangular generators with no rate above 1.

    The fraction of t takes a series, and each binary digit of the rest a squaring. No term is
    negative, so small chances keep their precision. Unlike `scipy.linalg.expm`, one set of
    squarings serves all times.
    """
    states = np.arange(start.shape[1])
    identity = np.eye(len(states))
    jump = generator + identity
    whole: FloatArray = np.floor(times)
    fraction = times - whole
    after_jumps, step = [start[:, None]], jump
    for count in range(1, _TERMS):
        after_jumps.append(after_jumps[-1] @ jump / count)
        step = (identity + step / (_TERMS + 1 - count)) @ jump
    step = (identity + step) / math.e
    series = np.exp(-fraction)[..., None] * fraction[..., None] ** np.arange(_TERMS)
    occupancy: FloatArray = series @ np.concatenate(after_jumps, axis=1)
    log_stay = generator[:, states, states]
    while whole.any():
        # Squaring would lose the precision of a chance near 1.
        step[:, states, states] = np.exp(log_stay)
        whole, odd = np.floor(whole / 2), whole % 2 == 1
        columns = np.flatnonzero(odd.any(axis=0))
        before = occupancy[:, columns]
        occupancy[:, columns] = np.where(odd[:, columns, None], before @ step, before)
        step, log_stay = step @ step, 2 * log_stay
    return occupancy


def _log_geometric_sum(log_ratio: FloatArray, count: int) -> FloatArray:
    """log Σ_{j<count} ratio^j."""
    falling = -np.maximum(np.abs(log_ratio), 1e-300)
    logarithm: FloatArray = np.log(np.expm1(count * falling) / np.expm1(falling))
    logarithm += (count - 1) * np.maximum(log_ratio, 0)
    return logarithm
