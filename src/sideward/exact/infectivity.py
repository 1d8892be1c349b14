"""Integrals of the infectivity profile, which in the paper's model is E[λ(t)] = A(t) S(t).

A is from `markov_chain`. S(t) = G(F(t)) is the rate of infection times the chance of not having
been traced, where G is the function g of `kernel`. Three things extend this:

- Multiplying every π_c by σ turns G(x) into σ G(σx). Immunity does so with σ = 1 − `immune`.
- Asymptomatic cases have A⁰ in place of A, and never add to F. If they infect less, the sibling
  groups that they start are a second type, with a smaller σ.
- The share ε of a case's gatherings that leaks goes on whatever happens, with A⁰ and G(0).

So a case in a group of type x, with symptoms (y = 0) or without (y = 1), infects at the rate

    K_xy(t) = share_y σ_y [(1 − ε) A_y(t) G(σ_x share_0 F(t)) + ε A⁰(t) G(0)]

and its integral over time is the next-generation matrix. Arrays here have the axes x, y and point,
or the last of those. With one type, x has length 1 and y is summed over in the end.
"""

from functools import cached_property

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact import next_generation
from sideward.exact.kernel import Mixture, Terms, g_terms, h_terms
from sideward.exact.piecewise import Mesh
from sideward.exact.quadrature import LOG_OF_NOTHING
from sideward.exact.roots import AT_THRESHOLD, falling_root
from sideward.exact.time_quadrature import TimeQuadrature
from sideward.model.definition import Model
from sideward.model.part import distinct

_ALL = slice(None)


class InfectivityProfile:
    """The integrals for points whose courses have the same optional parts.

    G is relative to `rate`, which includes σ_0 and bounds the growth rate. K is relative to the
    R_e of that rate with no tracing.
    """

    def __init__(self, model: Model, mesh: Mesh, rate: FloatArray) -> None:
        self._course = model.course
        self._mesh = mesh
        self._rate = rate
        self._parts = model.course.optional_parts
        # Then dF = δ A dt, so the integral of g over time is h, and no time is needed for R_e.
        self._shortcut = self._parts.always_diagnosable
        self.terms: Terms = h_terms if self._shortcut else g_terms

        self.sigma: FloatArray = (1 - model.immune)[None]
        """σ_x: the factor on π_c at the gatherings that start each type of sibling group."""
        if self._parts.two_types.any():
            self.sigma = self.sigma * self._infectiousness
        self._scales = self.sigma * (1 - self._course.asymptomatic)

    def remaining(self, mixture: Mixture, which: IntArray | slice = _ALL) -> FloatArray:
        """The next-generation matrix's eigenvalue at some points. `mixture` has only those."""
        if not self._shortcut:
            return next_generation.eigenvalue(self._matrix(mixture, which))
        diagnosed = self._scales[0, which] * self._course.diagnosis_fraction[which]
        traced = mixture.mean(h_terms, diagnosed)
        if not self._parts.leak.any():
            return traced
        leaked: FloatArray = self._leaking[0, which] * mixture.held_share
        return leaked + self._stoppable[0, which] * traced

    def node_weights(self) -> FloatArray:
        """Weights such that the next-generation matrix is weights @ `terms` at the mesh's nodes."""
        if self._shortcut:
            diagnosed = self._scales[0] * self._course.diagnosis_fraction
            weights = self._mesh.at(diagnosed)[None, None]
        else:
            weights = np.array([self._scaled_node_weights(scale) for scale in self._scales])
        kinds = weights.shape[1]
        weights *= self._stoppable[:kinds, :, None]
        if self._parts.leak.any():
            weights += self._leaking[:kinds, :, None] * self._mesh.at(np.zeros(1))
        return self._by_type(weights)

    def type_shares(self, mixture: Mixture) -> FloatArray:
        """The chance that a typical case is in a sibling group of each type."""
        if len(self.sigma) == 1:
            return np.ones(self.sigma.shape)
        return next_generation.stable_shares(self._matrix(mixture))

    def generation_time(self, mixture: Mixture) -> FloatArray:
        """∫ t A S dt / ∫ A S dt. With two types, it is the mean along a long line of descent."""
        masses = self._quadrature.masses * self._quadrature.times
        moments = self._traced(self._on_mesh(masses), mixture) + self._leaked(masses, mixture)
        weights = next_generation.lineage_weights(self._matrix(mixture))
        mean: FloatArray = (weights * self._by_type(moments)).sum(axis=(0, 1))
        return mean

    def generation_time_density(self, mixture: Mixture, times: FloatArray) -> FloatArray:
        """The density of which `generation_time` is the mean, with a column for each time."""
        chain, unit, row = self._quadrature.chain, self._quadrature.unit, self._quadrature.row
        # By the time at which they are cut off, A has underflowed to 0.
        scaled_times = np.minimum(times, 2000 / chain.slowest[:, None]) / unit[:, None]
        infectious, diagnosed = chain.follow(unit, scaled_times)
        infectious = infectious[:, row] / self._mean_times[..., None]

        untraced = np.maximum(self._untraced(mixture, diagnosed[row]), 0)
        profile = self._stoppable[..., None] * infectious * untraced[:, None]
        profile += (self._leaking * mixture.held_share)[..., None] * infectious[-1]
        weights = next_generation.lineage_weights(self._matrix(mixture))
        density: FloatArray = (weights[..., None] * self._by_type(profile)).sum(axis=(0, 1))
        return density

    def second_moment_ratio(self, mixture: Mixture) -> FloatArray:
        """E[W²]/E[W]², where W is a typical case's infectiousness, summed over its course.

        For a case that is isolated after a time T of the T⁰ for which it is infectious, W is its
        factor on π_c times (1 − ε) T + ε T⁰.
        """
        quadrature = self._quadrature
        so_far, left = quadrature.chain.time_infectious(quadrature.unit, quadrature.scaled_times)
        so_far, left = so_far * quadrature.steps, left * quadrature.steps
        squares = self._traced(self._on_mesh(so_far), mixture)
        if self._parts.leak.any():
            leaked = self._traced(self._on_mesh(left), mixture) + self._leaked(so_far, mixture)
            squares += self._course.isolation_leak * leaked
        by_type = 2 * (squares * self._infectiousness).sum(axis=1)

        matrix = self._matrix(mixture)
        remaining = next_generation.eigenvalue(matrix)
        remaining = np.where(remaining > 0, remaining, np.nan)
        mean = remaining / mixture.held_share * self._course.effective_time
        typical: FloatArray = (next_generation.stable_shares(matrix) * by_type).sum(axis=0)
        return typical / remaining / mean

    def log_decay(self, mixture: Mixture, R_e: FloatArray) -> FloatArray:
        """log(1 + r/ρ), for the r > −ρ at which ∫ e^(−rt) K(t) dt has the eigenvalue 1."""
        quadrature, row, slowest = self._quadrature, self._quadrature.row, self.slowest
        # S falls to a limit, whose integral has a closed form. What is left decays at least as
        # fast as e^(−ρt), even when r is close to −ρ.
        limit = np.maximum(self._untraced(mixture, self._course.diagnosis_fraction), 1e-300)
        log_factors = self._log_factors(limit, mixture.held_share)
        above = np.maximum(self._untraced(mixture, quadrature.diagnosed[row]) - limit[..., None], 0)
        masses = quadrature.masses[:, row]
        masses *= (self._stoppable * self._course.effective_time * slowest)[..., None]
        above = above[:, None] * self._by_type(masses[None])
        ages = quadrature.times * quadrature.chain.slowest[:, None]

        def excess(log_decay: FloatArray, i: IntArray) -> FloatArray:
            rest = np.vecdot(above[:, :, i], np.exp(-np.expm1(log_decay)[:, None] * ages[row[i]]))
            of_limit = log_factors[..., i] + quadrature.chain.log_transform(log_decay, row[i])
            with np.errstate(divide="ignore"):
                logs = np.logaddexp(np.logaddexp.reduce(of_limit, axis=2), np.log(rest))
            log_rate: FloatArray = np.log(self._rate[i]) - np.log(slowest[i])
            return next_generation.log_eigenvalue(logs) + log_rate

        result = np.where(R_e > 0, 0, -np.inf)
        moves = np.flatnonzero((R_e > 0) & (np.abs(R_e - 1) > AT_THRESHOLD))
        grows = R_e[moves] > 1
        low = np.where(grows, 0, LOG_OF_NOTHING)
        high = np.where(grows, np.log1p(1.001 * self._rate[moves] / slowest[moves]), 0)
        result[moves] = falling_root(excess, moves, low, high)
        return np.where(result > LOG_OF_NOTHING, result, -np.inf)

    def apparent_R_e(self, log_decay: FloatArray) -> FloatArray:
        """∫ K dt / ∫ e^(−rt) K dt, for the profile K with no tracing."""
        log_transform = self._quadrature.chain.log_transform(
            np.maximum(log_decay, LOG_OF_NOTHING), self._quadrature.row
        )
        # With no tracing, the rows of the matrix are alike, and its eigenvalue is the sum of one.
        log_factors = self._log_factors(np.ones(self.sigma.shape), np.ones(len(log_decay)))[0]
        log_integral = np.logaddexp.reduce(log_factors + log_transform, axis=(0, 1))
        log_integral = np.where(log_decay > -np.inf, log_integral, np.inf)
        apparent: FloatArray = self._course.effective_time * self.slowest * np.exp(-log_integral)
        return apparent

    @property
    def slowest(self) -> FloatArray:
        """ρ: the rate at which the profile decays in the end."""
        return self._quadrature.chain.slowest[self._quadrature.row]

    def _by_symptoms(self, symptomatic: FloatArray, asymptomatic: FloatArray) -> FloatArray:
        """The axis y. It has asymptomatic cases just when the Markov chain has A⁰."""
        if self._parts.need_undiagnosed:
            return np.array([symptomatic, asymptomatic])
        return symptomatic[None]

    def _by_type(self, matrix: FloatArray) -> FloatArray:
        """Sum over y, unless the groups that asymptomatic cases start are a type of their own."""
        if matrix.shape[1] == len(self.sigma):
            return matrix
        summed: FloatArray = matrix.sum(axis=1, keepdims=True)
        return summed

    @cached_property
    def _infectiousness(self) -> FloatArray:
        factor = self._course.asymptomatic_infectiousness
        return self._by_symptoms(np.ones(len(factor)), factor)

    @cached_property
    def _infectious_shares(self) -> FloatArray:
        """share_y σ_y, relative to σ_0."""
        asymptomatic = self._course.asymptomatic
        return self._by_symptoms(1 - asymptomatic, asymptomatic) * self._infectiousness

    @cached_property
    def _mean_times(self) -> FloatArray:
        """∫ A_y dt."""
        course = self._course
        symptomatic = course.presymptomatic_period + course.symptomatic_time
        return self._by_symptoms(symptomatic, course.undiagnosed_time)

    @cached_property
    def _stoppable(self) -> FloatArray:
        """With no tracing, the share of R_e that comes from each y and that isolation can stop."""
        return self._share_of_R_e((1 - self._course.isolation_leak) * self._mean_times)

    @cached_property
    def _leaking(self) -> FloatArray:
        """With no tracing, the share of R_e that comes from each y and that nothing can stop."""
        return self._share_of_R_e(self._course.isolation_leak * self._course.undiagnosed_time)

    def _share_of_R_e(self, time: FloatArray) -> FloatArray:
        total = self._course.effective_time
        return self._infectious_shares * time / np.where(total > 0, total, np.inf)

    @cached_property
    def _quadrature(self) -> TimeQuadrature:
        return TimeQuadrature(self._course, self._mesh.steepness, self._rate)

    @cached_property
    def _mesh_masses(self) -> FloatArray:
        return self._on_mesh(self._quadrature.masses)

    def _on_mesh(self, masses: FloatArray) -> FloatArray:
        """S depends on time only through F, so masses at times are moved to the mesh for F."""
        return np.array([self._mesh.weights(self._quadrature.diagnosed, each) for each in masses])

    def _scaled_node_weights(self, scale: FloatArray) -> FloatArray:
        """Each point's masses, moved to the mesh for scale·F."""
        quadrature = self._quadrature
        examples, position = distinct(quadrature.row, scale)
        row = quadrature.row[examples]
        diagnosed = scale[examples, None] * quadrature.diagnosed[row]
        weights = [self._mesh.weights(diagnosed, masses[row]) for masses in quadrature.masses]
        return np.array(weights)[:, position]

    def _matrix(self, mixture: Mixture, which: IntArray | slice = _ALL) -> FloatArray:
        """The next-generation matrix."""
        matrix = self._traced(self._mesh_masses, mixture, which)
        if self._parts.leak.any():
            matrix += self._leaking[:, which] * mixture.held_share
        return self._by_type(matrix)

    def _traced(
        self, mesh_masses: FloatArray, mixture: Mixture, which: IntArray | slice = _ALL
    ) -> FloatArray:
        """The integral of K's first term, with these masses in place of A dt / ∫ A dt."""
        row, scales = self._quadrature.row[which], self._scales[:, which]
        return self._stoppable[:, which] * mixture.integrals(g_terms, mesh_masses, row, scales)

    def _leaked(self, masses: FloatArray, mixture: Mixture) -> FloatArray:
        """The integral of K's second term, with these masses in place of A dt / ∫ A dt."""
        total: FloatArray = masses[-1].sum(axis=1)[self._quadrature.row]
        return self._leaking * mixture.held_share * total

    def _untraced(self, mixture: Mixture, diagnosed: FloatArray) -> FloatArray:
        """G for each type, where F is `diagnosed`. That has a number or a row for each point."""
        return np.array([mixture.mean(g_terms, (scale * diagnosed.T).T) for scale in self._scales])

    def _log_factors(self, untraced: FloatArray, held_share: FloatArray) -> FloatArray:
        """The logarithms of the factors on A and on A⁰ in K_xy, if G stays at `untraced`.

        The axes are x, y, then A or A⁰, and the point.
        """
        shares, leak = self._infectious_shares, self._course.isolation_leak
        factors = np.zeros((len(untraced), len(shares), *shares.shape))
        for y, share in enumerate(shares):
            factors[:, y, y] += share * (1 - leak) * untraced
            factors[:, y, -1] += share * leak * held_share
        with np.errstate(divide="ignore"):
            logs: FloatArray = np.log(self._by_type(factors))
        return logs
