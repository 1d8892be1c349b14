"""The two functions through which the gatherings enter every exact result.

With b_i the rate of starting a sibling group of size i, and T_j = Σ_{i>j} b_i, they are

    h(x) = Σ_j T_j (1 − x)^j           g(x) = Σ_i i b_i (1 − x)^(i−1)

here per unit of β. The binomial sums over i have closed forms, which leaves one sum over sizes.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.piecewise import Mesh, Piecewise
from sideward.exact.quadrature import expectation, untilted_weights
from sideward.model.gatherings import Held

Term = Callable[[IntArray, FloatArray, FloatArray], FloatArray]


def h_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(1 − (1 − π_c x)^(c−1)) / x, a row for each x and a column for each size."""
    terms: FloatArray = -np.expm1((sizes - 1) * np.log1p(np.outer(-x, infection))) / x[:, None]
    return terms


def _g_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    terms: FloatArray = np.exp((sizes - 2) * np.log1p(np.outer(-x, infection)))
    return terms * ((sizes - 1) * infection)


def steepness_of(sizes: IntArray, infection: FloatArray) -> float:
    """The largest mean size of a sibling group, which bounds how fast h and g change."""
    return float(np.max((sizes - 1) * infection, initial=0))


class Kernel:
    """h and g for one set of gatherings, tabulated once for a whole grid."""

    def __init__(self, held: Held) -> None:
        self._held = held.infectious()
        self.steepness = steepness_of(self._held.sizes, self._held.infection)
        self.mesh = Mesh.resolving(self.steepness)
        # U has a mesh of its own, rounded up so that similar gatherings share its weights.
        self._mesh_of_u = Mesh(5 * math.ceil(self.mesh.pieces / 5))

    @cached_property
    def h(self) -> Piecewise:
        return self._tabulate(h_terms)

    def mean_h(self, scale: FloatArray, log_tilt: FloatArray, p: FloatArray) -> FloatArray:
        """E[h(scale·V_Bq)], entry by entry."""
        return expectation(self.h, self.steepness, scale, log_tilt, p)

    def averaged_h(self, p: FloatArray) -> Callable[[FloatArray], FloatArray]:
        """The function x → E[h(xU)], for an array x with a row for each entry of p."""
        return self._averaged(self._h_of_products, p)

    def averaged_g(self, p: FloatArray) -> Callable[[FloatArray], FloatArray]:
        """The function x → E[g(xU)], for an array x with a row for each entry of p."""
        return self._averaged(self._g_of_products, p)

    @cached_property
    def _h_of_products(self) -> FloatArray:
        return self.h(np.outer(self._mesh_of_u.nodes, self.mesh.nodes))

    @cached_property
    def _g_of_products(self) -> FloatArray:
        return self._tabulate(_g_terms)(np.outer(self._mesh_of_u.nodes, self.mesh.nodes))

    def _averaged(self, products: FloatArray, p: FloatArray) -> Callable[[FloatArray], FloatArray]:
        # The average is as smooth in x as the function itself, so each distinct p needs one table.
        values, row = np.unique(p, return_inverse=True)
        weights = untilted_weights(self._mesh_of_u, tuple(values.tolist()))
        table = Piecewise(self.mesh, weights @ products)
        return lambda x: table(x, row.reshape(-1, *[1] * (x.ndim - 1)))

    def _tabulate(self, terms: Term) -> Piecewise:
        held, nodes = self._held, self.mesh.nodes
        attendance, values = held.attendance, np.zeros(len(nodes))
        step = 2**16 // len(nodes)
        for start in range(0, len(held.sizes), step):
            part = slice(start, start + step)
            values += terms(held.sizes[part], held.infection[part], nodes) @ attendance[part]
        return Piecewise(self.mesh, values)
