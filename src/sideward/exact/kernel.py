"""The functions through which gatherings enter every exact result.

With b_i the rate of starting a sibling group of size i, and T_j = Σ_{i>j} b_i, the main two are

    h(x) = Σ_j T_j (1 − x)^j           g(x) = Σ_i i b_i (1 − x)^(i−1)

here per unit of β. The binomial sums over i have closed forms, which leaves one sum over sizes:
Σ_c c P(C = c) times a term. Each `…_terms` has a row for each x and a column for each size.
A `Kernel` is one such function for one setting, and a `Mixture` sums them over the settings.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.piecewise import BATCH, MESHES, Mesh, Piecewise, representatives
from sideward.exact.quadrature import expectation, node_weights, representative_p
from sideward.model.definition import Model, Setting
from sideward.model.gatherings import BySize, GatheringTable
from sideward.model.part import distinct

Terms = Callable[[IntArray, FloatArray, FloatArray], FloatArray]


def h_terms(sizes: IntArray, infection: FloatArray, x: FloatArray) -> FloatArray:
    """(1 − (1 − π_c x)^(c−1)) / x."""
    terms: FloatArray = (sizes - 1.0) * _log_escape(infection, x)
    np.expm1(terms, out=terms)
    terms /= -x[:, None]
    return terms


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
        self._mesh_of_u = MESHES[5 * math.ceil(mesh.pieces / 5)]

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
        sums, step = np.zeros((len(nodes), weights.shape[1])), BATCH // len(nodes)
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
        for which, values, weights in representative_p(p, self._held.steepness):
            sums = self._sums(which, weights * p[which, None] if biased else weights)
            for value, part in zip(values.tolist(), sums, strict=True):
                parts[value] = parts.get(value, 0) + part
        self._p, self._parts = np.array(list(parts)), np.array(list(parts.values()))

    def means(self, p: FloatArray, x: FloatArray | None) -> FloatArray:
        at_products = self._at_nodes if x is None else self._at_products(x)
        return np.tile(at_products.sum(axis=0), (len(p), 1))

    def tilted_mean(self, p: FloatArray, scale: FloatArray, log_tilt: FloatArray) -> FloatArray:
        parts, result = Piecewise(self._mesh, self._parts), np.empty(len(p))
        step = BATCH // len(self._p) + 1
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


class Kernels:
    """Each setting's kernels, made when first needed and shared by all the points of a model."""

    def __init__(self, settings: Sequence[Setting]) -> None:
        self._settings = settings
        self._made: dict[tuple[Terms, int, bool], Kernel] = {}
        self.mesh = Mesh.resolving(max(each.gatherings.held.steepness for each in settings))
        self.held = np.array([each.gatherings.held.infections for each in settings])
        """Each setting's E[C(C−1)π_C], after limits and truncation."""
        self.unrestricted = np.array([each.gatherings.unrestricted.infections for each in settings])
        self.reference = np.maximum(self.held, self.unrestricted)
        """The same with no limit, unless shrinking raises it, as it does if π_c falls steeply."""

    def of(self, terms: Terms, index: int, by_size: bool) -> Kernel:
        """One setting's kernel. With `by_size`, it follows that setting's function for p."""
        setting = self._settings[index]
        p_of = setting.p if by_size and callable(setting.p) else None
        key = (terms, index, p_of is None)
        if key not in self._made:
            held = setting.gatherings.held
            biased = terms in (uninfected_terms, spared_terms)
            if p_of is None:
                self._made[key] = Kernel(terms, held, self.mesh, biased=biased)
            else:
                self._made[key] = KernelBySize(terms, held, self.mesh, p_of, biased=biased)
        return self._made[key]


@dataclass(frozen=True, eq=False)
class Mixture:
    """Σ_s β_s E[f_s(xU_s)] at each point, relative to Σ_s β_s `Kernels.reference`.

    So h and g are at most 1, whatever the scale of β and π. `weights` and `p` have a row for each
    setting and a column for each point.
    """

    kernels: Kernels
    weights: FloatArray
    p: FloatArray
    by_size: tuple[bool, ...]
    """For each setting, whether its function of the size takes the place of `p`."""

    @classmethod
    def of(cls, model: Model, kernels: Kernels) -> "Mixture":
        shares = np.array([each.share for each in model.settings])
        total = kernels.reference.dot(shares)
        total[total <= 1e-307] = np.inf
        p = [np.zeros(len(model)) if callable(each.p) else each.p for each in model.settings]
        by_size = tuple(callable(each.p) for each in model.settings)
        return cls(kernels, shares / total, np.array(p, dtype=float), by_size)

    def __getitem__(self, which: IntArray) -> "Mixture":
        return replace(self, weights=self.weights[:, which], p=self.p[:, which])

    @property
    def held_share(self) -> FloatArray:
        """g(0) and h(0): what limits and truncation leave, before anybody is traced."""
        share: FloatArray = self.kernels.held @ self.weights
        return share

    def table(self, terms: Terms, x: FloatArray | None = None) -> tuple[FloatArray, IntArray]:
        """The distinct functions at x, by default the mesh's nodes, and the row of each point."""
        examples, row = distinct(*self.weights, *self.p)
        parts = []
        for index, weights in enumerate(self.weights[:, examples]):
            p, position = np.unique(self.p[index, examples], return_inverse=True)
            means = self.kernels.of(terms, index, self.by_size[index]).means(p, x)
            parts.append(weights[:, None] * means[position])
        return sum(parts[1:], parts[0]), row

    def mean(self, terms: Terms, x: FloatArray) -> FloatArray:
        """Each point's function at its own x, or at its own row of x."""
        mesh = self.kernels.mesh
        # The mean is as smooth in x as the function itself, so it can be interpolated.
        if x.ndim > 1:
            table, row = self.table(terms)
            return Piecewise(mesh, table)(x, row[:, None])
        examples, column = distinct(x)
        if len(x) < 4096 and len(examples) < len(mesh.nodes) / 2:
            # For a few points with the same x, as in a bootstrap, a table would be wasted.
            table, row = self.table(terms, x[examples])
            return table[row, column]
        table, row = self.table(terms)
        if max(len(table), 16) * len(examples) <= 2 * len(x):
            # On a grid it is faster to take each function at each x than point by point.
            on_the_grid: FloatArray = table @ mesh.at(x[examples]).T
            return on_the_grid.take(row * len(examples) + column)
        return Piecewise(mesh, table)(x, row)

    def integrals(
        self, terms: Terms, masses: FloatArray, mass_row: IntArray, scales: FloatArray
    ) -> FloatArray:
        """Σ mass·f(scale·node) over the mesh's nodes, for each point's own function f.

        `masses` has the axes kind, row and node, and each point takes its `mass_row`. `scales` has
        a column for each point. The result has the axes row of `scales`, kind and point.
        """
        mesh = self.kernels.mesh
        table, table_row = self.table(terms)
        result = np.zeros((len(scales), len(masses), len(mass_row)))
        for sums, scale in zip(result, scales, strict=True):
            # The sum is as smooth in the scale as f is, so a few scales can stand for many.
            for which, values, weights in representatives(scale, mesh.edges):
                mass_examples, mass_position = distinct(mass_row[which])
                table_examples, table_position = distinct(table_row[which])
                own_masses = masses[:, mass_row[which[mass_examples]]]
                own_table = table[table_row[which[table_examples]]]
                at_values = [
                    _products(
                        mesh.scaled(own_masses, value), mass_position, own_table, table_position
                    )
                    for value in values.tolist()
                ]
                sums[:, which] = np.einsum("vkp,pv->kp", at_values, weights)
        return result

    def tilted_mean(self, terms: Terms, scale: FloatArray, log_tilt: FloatArray) -> FloatArray:
        """The same with V_Bq in place of U."""
        total = np.zeros(len(scale))
        for index, (weights, p) in enumerate(zip(self.weights, self.p, strict=True)):
            kernel = self.kernels.of(terms, index, self.by_size[index])
            total += weights * kernel.tilted_mean(p, scale, log_tilt)
        return total


def _products(
    masses: FloatArray, mass_row: IntArray, table: FloatArray, table_row: IntArray
) -> FloatArray:
    """For each point, its row of each kind of masses times its row of the table."""
    products: FloatArray
    if masses.shape[1] * len(table) <= 16 * len(mass_row):
        # On a grid it is faster to multiply all pairs of rows than to gather each point's own.
        products = (masses @ table.T)[:, mass_row, table_row]
    else:
        products = np.vecdot(masses[:, mass_row], table[table_row])
    return products
