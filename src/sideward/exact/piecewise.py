"""Functions on [0, 1], tabulated to rounding error by Chebyshev interpolation.

The functions here are mixtures of (1 − πx)^n, which change on the scale of x itself. So the
pieces halve towards 0: [1/2, 1], [1/4, 1/2], …, with one last piece that reaches 0.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from sideward.arrays import FloatArray, IntArray

ORDER = 20
"""Nodes in a piece. On [a, 2a] the error for any exp(−λx) is about 5.8**-ORDER, or 5e-16."""

BATCH = 2**15
"""Entries handled at once: enough to hide Python, few enough to stay in the cache."""

_NODES = chebyshev.chebpts1(ORDER)
_BELOW_ONE = np.nextafter(1, 0)
_VALUES_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, ORDER - 1))


@dataclass(frozen=True)
class Mesh:
    """A division of [0, 1] into pieces."""

    pieces: int

    @staticmethod
    def resolving(steepness: float) -> "Mesh":
        """The mesh for functions no steeper than exp(−steepness·x)."""
        return MESHES[1 + math.ceil(math.log2(max(steepness / 4, 1)))]

    @property
    def steepness(self) -> float:
        """The steepest exponential that this mesh resolves."""
        return 2.0 ** (self.pieces + 1)

    @cached_property
    def edges(self) -> FloatArray:
        return np.append(0, 0.5 ** np.arange(self.pieces)[::-1])

    @cached_property
    def nodes(self) -> FloatArray:
        """Where a function is needed, from the highest piece down. 0 and 1 are not among them."""
        falling = self.edges[::-1, None]
        return _nodes_of(falling[1:], falling[:-1]).ravel()

    def locate(self, x: FloatArray) -> tuple[IntArray, FloatArray]:
        """The piece that holds each x, and the position within it, from −1 to 1."""
        last = 0.5 ** (self.pieces - 1)
        x = np.minimum(x, _BELOW_ONE)
        mantissa, exponent = np.frexp(np.maximum(x, last / 2))
        position = np.where(x < last, x * (2 / last) - 1, 4 * mantissa - 3)
        return np.negative(exponent, dtype=np.int64), position

    def at(self, x: FloatArray) -> FloatArray:
        """A row for each x, such that f(x) = row @ f(nodes)."""
        piece, position = self.locate(x)
        rows = np.zeros((len(x), self.pieces, ORDER))
        rows[np.arange(len(x)), piece] = _interpolation_weights(position, -1, 1)
        return rows.reshape(len(x), -1)

    def weights(self, x: FloatArray, mass: FloatArray) -> FloatArray:
        """Move each row's masses from x to the nodes, so that Σ mass·f(x) = weights @ f(nodes).

        It is fastest when the points of a row are in order.
        """
        rows, mass = len(x), np.broadcast_to(mass, x.shape).ravel()
        piece, position = self.locate(x.ravel())
        cell = np.repeat(np.arange(rows) * self.pieces, x.shape[1]) + piece
        starts = np.flatnonzero(np.diff(cell, prepend=-1))
        runs = np.empty((ORDER, len(starts)))
        previous, current, twice = mass * position, mass, 2 * position
        for degree in range(ORDER):
            runs[degree] = np.add.reduceat(current, starts)
            previous, current = current, twice * current - previous
        slots = cell[starts] * ORDER + np.arange(ORDER)[:, None]
        moments = np.bincount(slots.ravel(), runs.ravel(), rows * len(self.nodes))
        weights: FloatArray = moments.reshape(-1, ORDER) @ _VALUES_TO_COEFFICIENTS
        return weights.reshape(rows, -1)

    def scaled(self, weights: FloatArray, scale: float) -> FloatArray:
        """New weights, such that weights @ f(scale·nodes) = new weights @ f(nodes)."""
        if scale == 1:
            return weights
        return weights @ scaling_matrix(self, scale)


MESHES = [Mesh(pieces) for pieces in range(32)]
"""By their number of pieces. The largest gathering allowed needs 23."""


def representatives(
    x: FloatArray, edges: FloatArray
) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
    """A few values that stand for all of x, in any function that is smooth between the `edges`.

    Each item has some entries, the values that stand for them, and a row of weights for each entry.
    Where a piece holds few distinct values, they stand for themselves.
    """
    pieces = np.searchsorted(edges, x)
    for piece in np.unique(pieces).tolist():
        entries = np.flatnonzero(pieces == piece)
        values = np.unique(x[entries])
        if len(values) <= ORDER:
            for value in values:
                equal = entries[x[entries] == value]
                yield equal, np.array([value]), np.ones((len(equal), 1))
            continue
        low, high = edges[piece - 1 : piece + 1]
        for which in np.array_split(entries, len(entries) // BATCH + 1):
            yield which, _nodes_of(low, high), _interpolation_weights(x[which], low, high)


# A search for a root, and each block of a large table, ask for the same scales again.
@lru_cache(maxsize=8 * ORDER)
def scaling_matrix(mesh: Mesh, scale: float) -> FloatArray:
    """The matrix that takes f(x) at the nodes to f(scale·x) at the nodes."""
    return mesh.at(scale * mesh.nodes)


def _nodes_of(low: float | FloatArray, high: float | FloatArray) -> FloatArray:
    """The nodes of the piece [low, high]."""
    nodes: FloatArray = low + (high - low) * (_NODES + 1) / 2
    return nodes


def _interpolation_weights(x: FloatArray, low: float, high: float) -> FloatArray:
    """A row for each x, such that f(x) = row @ f(_nodes_of(low, high))."""
    polynomials = chebyshev.chebvander(2 * (x - low) / (high - low) - 1, ORDER - 1)
    weights: FloatArray = polynomials @ _VALUES_TO_COEFFICIENTS
    return weights


class Piecewise:
    """One function, or one in each row, given by its values at the nodes of a mesh."""

    def __init__(self, mesh: Mesh, values: FloatArray) -> None:
        self.mesh = mesh
        self._coefficients = _VALUES_TO_COEFFICIENTS @ values.reshape(-1, ORDER).T

    def __call__(self, x: FloatArray, row: IntArray | int = 0) -> FloatArray:
        """Clenshaw's recurrence, with each point's own coefficients."""
        piece, position = self.mesh.locate(x)
        cell = row * self.mesh.pieces + piece if self._coefficients.shape[1] > 1 else 0
        twice = 2 * position
        previous, current = np.zeros(x.shape), np.zeros(x.shape)
        for coefficients in self._coefficients[:0:-1]:
            following = twice * current
            following -= previous
            following += coefficients.take(cell, mode="wrap")
            previous, current = current, following
        values: FloatArray = position * current - previous + self._coefficients[0, cell]
        return values
