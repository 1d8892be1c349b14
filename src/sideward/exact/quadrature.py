"""Expectations over the variable V_Bq of the closed form, whose k-th moment is (Bq; q)_k.

With q = 1 − p, it takes the value q^j with probability proportional to (Bq)^j / (q; q)_j.
B is called the tilt. At B = 1 this is the variable U that R_e needs.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.piecewise import Mesh, Piecewise

_BATCH = 2**15  # points handled at once: enough to hide Python, few enough to stay in the cache
_UNTILTED = np.zeros(1)


def rule(p: float, log_tilt: FloatArray, steepness: float) -> tuple[FloatArray, FloatArray]:
    """Points and masses, a row for each tilt, that integrate exp(−steepness·x) to rounding error.

    They are the variable's own atoms, or its Gauss rule where that is cheaper (small p).
    """
    if p == 1:
        return np.ones((len(log_tilt), 1)), np.ones((len(log_tilt), 1))
    points, use_gauss = _size(p, steepness)
    return (gauss_rule if use_gauss else atoms)(p, log_tilt, points)


def _size(p: float, steepness: float) -> tuple[int, bool]:
    if p in (0, 1):
        return 1, True
    # A polynomial of twice the first degree resolves the integrand on all of [0, 1]. The second
    # is enough because the variable is confined to about [0, 40p].
    gauss = math.ceil(min(3.1 * math.sqrt(steepness) + 7, 10 * steepness * p + 10))
    # The last atom stands in for all later ones, with an error of (steepness·q^j/p)².
    atom_count = (19 + math.log(max(steepness, 1)) - math.log(p)) / -math.log1p(-p)
    if gauss**2 < atom_count:
        return gauss, True
    return math.ceil(atom_count) + 1, False


def atoms(p: float, log_tilt: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The first `count` atoms, the last carrying the mass of all that follow."""
    log_points = np.arange(count) * math.log1p(-p)
    # 1/(q; q)_j ∝ ∏_{i>j} (1 − q^i), whose logarithm is small where the mass is.
    log_products = np.zeros(count)
    log_products[-2::-1] = np.cumsum(np.log1p(-np.exp(log_points[:0:-1])))
    log_masses = log_tilt[:, None] * np.arange(count) + (log_points + log_products)
    masses = np.exp(log_masses - log_masses.max(axis=1, keepdims=True))
    masses[:, -1] /= -np.expm1(log_tilt + log_points[1])
    return np.exp(log_points)[None, :], masses / masses.sum(axis=1, keepdims=True)


def gauss_rule(p: float, log_tilt: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The Gauss rule from the Jacobi matrix of the little q-Laguerre polynomials."""
    log_q, n, log_tilt = math.log1p(-p), np.arange(count), log_tilt[:, None]
    up = np.exp(n * log_q) * -np.expm1(log_tilt + (n + 1) * log_q)
    down = np.exp(log_tilt + n * log_q) * -np.expm1(n * log_q)
    jacobi = np.zeros((len(log_tilt), count, count))
    jacobi[:, n, n] = up + down
    jacobi[:, n[1:], n[:-1]] = np.sqrt(up[:, :-1] * down[:, 1:])
    points, vectors = np.linalg.eigh(jacobi)
    return np.clip(points, 0, 1), vectors[:, 0, :] ** 2


def expectation(
    function: Piecewise, steepness: float, scale: FloatArray, log_tilt: FloatArray, p: FloatArray
) -> FloatArray:
    """E[function(scale·V_Bq)] for each entry of the three arrays."""
    result = np.empty(len(p))
    for value, which in _with_equal_p(p, steepness):
        points, masses = rule(value, log_tilt[which], steepness)
        result[which] = np.vecdot(function(scale[which, None] * points), masses)
    return result


@lru_cache(maxsize=4)
def untilted_weights(mesh: Mesh, p: tuple[float, ...]) -> FloatArray:
    """`node_weights` for U itself. A sweep over sizes or π asks for the same ones many times."""
    return node_weights(mesh, np.ones(len(p)), np.array(p))


def node_weights(mesh: Mesh, scale: FloatArray, p: FloatArray) -> FloatArray:
    """A row of weights for each entry, such that E[f(scale·U)] = weights @ f(mesh.nodes)."""
    weights, steepness = np.empty((len(p), len(mesh.nodes))), mesh.steepness
    pending: list[tuple[IntArray, FloatArray, FloatArray]] = []
    pending_points = 0

    def settle() -> None:
        rows = np.concatenate([which for which, _, _ in pending])
        lengths = [len(points) for which, points, _ in pending for _ in which]
        weights[rows] = mesh.weights(
            np.concatenate([(scale[which, None] * x).ravel() for which, x, _ in pending]),
            np.concatenate([mass for which, _, mass in pending for _ in which]),
            np.repeat(np.arange(len(rows)), lengths),
            len(rows),
        )
        pending.clear()

    for value, which in _with_equal_p(p, steepness):
        points, masses = rule(value, _UNTILTED, steepness)
        if pending_points > _BATCH:
            settle()
            pending_points = 0
        pending.append((which, points[0], masses[0]))
        pending_points += len(which) * points.size
    settle()
    return weights


def _with_equal_p(p: FloatArray, steepness: float) -> Iterator[tuple[float, IntArray]]:
    """The entries that share a value of p, in batches of bounded memory."""
    order = np.argsort(p, kind="stable")
    values, starts = np.unique(p[order], return_index=True)
    ends = np.append(starts[1:], len(p))
    for value, start, end in zip(values.tolist(), starts.tolist(), ends.tolist(), strict=True):
        points, use_gauss = _size(value, steepness)
        step = max(1, _BATCH // (points**2 if use_gauss else points))
        for first in range(start, end, step):
            yield value, order[first : min(first + step, end)]
