"""All settings together: the sum of their functions, each with its own rate and p."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.kernel import (
    Kernel,
    KernelBySize,
    Terms,
    spared_terms,
    uninfected_terms,
)
from sideward.exact.piecewise import Mesh, Piecewise
from sideward.model.definition import Model, Setting
from sideward.model.part import distinct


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
        if x.ndim == 1 and len(x) < 4096:
            values = np.unique(x)
            if len(values) < len(mesh.nodes) / 2:
                # For a few points with the same x, as in a bootstrap, a table would be wasted.
                table, row = self.table(terms, values)
                return table[row, np.searchsorted(values, x)]
        # The mean is as smooth in x as the function itself, so it can be interpolated.
        table, row = self.table(terms)
        if x.ndim == 1:
            examples, column = distinct(x)
            if max(len(table), 16) * len(examples) <= len(x):
                # On a grid it is faster to take each function at each x than point by point.
                on_the_grid: FloatArray = table @ mesh.at(x[examples]).T
                return on_the_grid.take(row * len(examples) + column)
        return Piecewise(mesh, table)(x, row if x.ndim == 1 else row[:, None])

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
            for which, values, weights in mesh.representatives(scale):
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
