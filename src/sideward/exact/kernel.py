"""The functions through which one setting's gatherings enter every exact result.

With b_i the rate of starting a sibling group of size i, and T_j = Σ_{i>j} b_i, the main two are

    h(x) = Σ_j T_j (1 − x)^j           g(x) = Σ_i i b_i (1 − x)^(i−1)

here per unit of β. The binomial sums over i have closed forms, which leaves one sum over sizes:
Σ_c c P(C = c) times a term. Each `…_terms` has a row for each x and a column for each size.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.piecewise import Mesh, Piecewise
from sideward.exact.quadrature import expectation, node_weights, representatives
from sideward.model.gatherings import BySize, GatheringTable

Terms = Callable[[IntArray, FloatArray, FloatArray], FloatArray]

_BATCH = 2**15


def h_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(1 − (1 − π_c x)^(c−1)) / x."""
    return np.expm1((sizes - 1) * _log_escape(infection, x)) / -x[:, None]


def g_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(c − 1) π_c (1 − π_c x)^(c−2)."""
    terms: FloatArray = np.exp((sizes - 2) * _log_escape(infection, x))
    return terms * ((sizes - 1) * infection)


def uninfected_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(c − 1) (1 − π_c) (1 − (1 − π_c x)^(c−2)) / x."""
    return h_terms(sizes - 1, infection, x) * ((sizes - 1) * (1 - infection))


def spared_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(c − 1) π_c (1 − (1 − π_c x)^(c−2)) / x, for those who escape only as π_c is lowered."""
    return h_terms(sizes - 1, infection, x) * ((sizes - 1) * infection)


def _log_escape(infection: FloatArray, x: FloatArray) -> FloatArray:
    constant = (infection == infection[0]).all()
    logarithm: FloatArray = np.log1p(np.outer(-x, infection[:1] if constant else infection))
    return logarithm


class Kernel:
    """One such function f, tabulated once for all points.

    With `biased`, its means are of U f(xU). They are exactly 0 at p = 0, and precise near it.
    """

    def __init__(self, terms: Terms, held: GatheringTable, mesh: Mesh, *, biased: bool) -> None:
        self._terms = terms
        self._held = held.infectious()
        self._mesh = mesh
        self._biased = biased
        self._attendance = self._held.attendance
        # U has a mesh of its own, rounded up so that similar gatherings share its weights.
        self._mesh_of_u = Mesh(5 * math.ceil(mesh.pieces / 5))

    def means(self, p: FloatArray, x: FloatArray | None) -> FloatArray:
        """E[f(xU)], with a row for each p and a column for each x, by default the mesh's nodes."""
        at_products = self._at_nodes if x is None else self._at_products(x)
        means = node_weights(self._mesh_of_u, p, biased=self._biased) @ at_products
        return means * p[:, None] if self._biased else means

    def tilted_mean(self, p: FloatArray, scale: FloatArray, log_tilt: FloatArray) -> FloatArray:
        """E[f(scale·V_Bq)], entry by entry."""
        return expectation(self._function, self._held.steepness, scale, log_tilt, p)

    @cached_property
    def _function(self) -> Piecewise:
        every = np.arange(len(self._held.sizes))
        return Piecewise(self._mesh, self._sums(every, np.ones((len(every), 1))))

    @cached_property
    def _at_nodes(self) -> FloatArray:
        return self._at_products(self._mesh.nodes)

    def _at_products(self, x: FloatArray) -> FloatArray:
        return self._function(np.outer(self._mesh_of_u.nodes, x))

    def _sums(self, which: IntArray, weights: FloatArray) -> FloatArray:
        """The sum over some sizes at each node, with a row for each column of their weights."""
        held, nodes = self._held, self._mesh.nodes
        sums, step = np.zeros((len(nodes), weights.shape[1])), _BATCH // len(nodes)
        for start in range(0, len(which), step):
            part = which[start : start + step]
            terms = self._terms(held.sizes[part], held.infection[part], nodes)
            sums += terms @ (self._attendance[part, None] * weights[start : start + step])
        return sums.T


class KernelBySize(Kernel):
    """The same where each size has its own p, so that the p given to its methods is ignored.

    f is split into parts, one for each of the few values of p that stand for all.
    """

    def __init__(
        self, terms: Terms, held: GatheringTable, mesh: Mesh, p_of: BySize, *, biased: bool
    ) -> None:
        super().__init__(terms, held, mesh, biased=biased)
        p = p_of(self._held.sizes)
        parts = {0.0: np.zeros(len(mesh.nodes))}
        for which, values, weights in representatives(p, self._held.steepness):
            sums = self._sums(which, weights * p[which, None] if biased else weights)
            for value, part in zip(values.tolist(), sums, strict=True):
                parts[value] = parts.get(value, 0) + part
        self._p, self._parts = np.array(list(parts)), np.array(list(parts.values()))

    def means(self, p: FloatArray, x: FloatArray | None) -> FloatArray:
        at_products = self._at_nodes if x is None else self._at_products(x)
        return np.tile(at_products.sum(axis=0), (len(p), 1))

    def tilted_mean(self, p: FloatArray, scale: FloatArray, log_tilt: FloatArray) -> FloatArray:
        parts, result = Piecewise(self._mesh, self._parts), np.empty(len(p))
        step = _BATCH // len(self._p) + 1
        for start in range(0, len(p), step):
            which = np.arange(start, min(start + step, len(p)))
            point = np.repeat(which, len(self._p))
            part = np.tile(range(len(self._p)), len(which))
            means = expectation(
                parts, self._held.steepness, scale[point], log_tilt[point], self._p[part], part
            )
            result[which] = means.reshape(len(which), -1).sum(axis=1)
        return result

    @cached_property
    def _function(self) -> Piecewise:
        """A row for each node of U: the parts, each with its own weight for that node."""
        weights = node_weights(self._mesh_of_u, self._p, biased=self._biased)
        return Piecewise(self._mesh, weights.T @ self._parts)

    def _at_products(self, x: FloatArray) -> FloatArray:
        nodes = self._mesh_of_u.nodes
        return self._function(np.outer(nodes, x), np.arange(len(nodes))[:, None])
