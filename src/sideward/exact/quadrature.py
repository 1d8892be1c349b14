"""Expectations over the variable V_Bq of the closed form, whose k-th moment is (Bq; q)_k.

With q = 1 − p, it takes the value q^j with probability proportional to (Bq)^j / (q; q)_j.
B is called the tilt. At B = 1 this is the variable U that R_e needs.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact.piecewise import Mesh, Piecewise, representatives, scaling_matrix

LOG_OF_NOTHING = -690.0
"""1e-300 acts as 0, and has a logarithm."""

_BATCH = 2**13
"""Fewer than elsewhere, as all of a batch get as many points as its first entry needs."""


def log_complement(p: FloatArray) -> FloatArray:
    """log(1 − p), finite even at p = 1."""
    logarithm: FloatArray = np.log1p(-p, out=np.full(p.shape, LOG_OF_NOTHING), where=p < 1)
    return logarithm


def rules(
    p: FloatArray, log_tilt: FloatArray, steepness: float
) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
    """Points and masses that integrate exp(−steepness·x) to rounding error.

    They are the variable's own atoms, or its Gauss rule where that is cheaper (small p). They come
    in batches of bounded memory: the entries served, then points and masses with a row for each.
    """
    log_q = log_complement(p)
    # A polynomial of twice the first degree resolves the integrand on all of [0, 1]. The second
    # is enough because the variable is confined to about [0, 40p].
    gauss = np.minimum(3.1 * math.sqrt(steepness) + 7, 10 * steepness * p + 10)
    # The last atom stands in for all later ones, with an error of (steepness·q^j/p)².
    reach = 19 + math.log(max(steepness, 1)) - np.log(np.maximum(p, 1e-30))
    atom_count = reach / np.maximum(-log_q, 1e-30) + 1
    use_gauss = gauss**2 < atom_count
    counts = np.ceil(np.where(use_gauss, gauss, np.maximum(atom_count, 2))).astype(int)
    # At either end the variable is a constant, which a Gauss rule of one point finds.
    constant = (p == 0) | (p == 1)
    use_gauss |= constant
    counts[constant] = 1

    order = np.argsort(-counts, kind="stable")
    for rule, served, power in [(gauss_rule, use_gauss, 2), (atoms, ~use_gauss, 1)]:
        entries = order[served[order]]
        while entries.size:
            # A batch has as many points as its first entry needs, in a matrix or a row for each.
            count = int(counts[entries[0]])
            which, entries = np.split(entries, [_BATCH // count**power + 1])
            yield which, *rule(log_q[which], log_tilt[which], count)


def atoms(log_q: FloatArray, log_tilt: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The first `count` atoms, the last carrying the mass of all that follow."""
    values, row = np.unique(log_q, return_inverse=True)
    log_points = np.outer(values, np.arange(count))
    points = np.exp(log_points)
    # 1/(q; q)_j ∝ ∏_{i>j} (1 − q^i), whose logarithm is small where the mass is.
    log_products = np.zeros(points.shape)
    log_products[:, -2::-1] = np.cumsum(np.log1p(-points[:, :0:-1]), axis=1)
    log_masses = np.outer(log_tilt, np.arange(count)) + (log_points + log_products)[row]
    masses = np.exp(log_masses - log_masses.max(axis=1, keepdims=True))
    masses[:, -1] /= -np.expm1(log_tilt + log_q)
    return points[row], masses / masses.sum(axis=1, keepdims=True)


def gauss_rule(
    log_q: FloatArray, log_tilt: FloatArray, count: int
) -> tuple[FloatArray, FloatArray]:
    """The Gauss rule from the Jacobi matrix of the little q-Laguerre polynomials."""
    log_q, n, log_tilt = log_q[:, None], np.arange(count), log_tilt[:, None]
    up = np.exp(n * log_q) * -np.expm1(log_tilt + (n + 1) * log_q)
    down = np.exp(log_tilt + n * log_q) * -np.expm1(n * log_q)
    jacobi = np.zeros((len(log_tilt), count, count))
    jacobi[:, n, n] = up + down
    jacobi[:, n[1:], n[:-1]] = np.sqrt(up[:, :-1] * down[:, 1:])
    points, vectors = np.linalg.eigh(jacobi)
    return np.clip(points, 0, 1), vectors[:, 0, :] ** 2


def expectation(
    function: Piecewise,
    steepness: float,
    scale: FloatArray,
    log_tilt: FloatArray,
    p: FloatArray,
    row: IntArray | None = None,
) -> FloatArray:
    """E[function(scale·V_Bq)] for each entry of the arrays. `row` chooses among functions."""
    result = np.empty(len(p))
    for which, points, masses in rules(p, log_tilt, steepness):
        values = function(scale[which, None] * points, 0 if row is None else row[which, None])
        result[which] = np.vecdot(values, masses)
    return result


def node_weights(mesh: Mesh, p: FloatArray, *, biased: bool = False) -> FloatArray:
    """A row for each p, such that E[f(U)] = row @ f(mesh.nodes), or E[U f(U)]/p if `biased`."""
    return _node_weights(mesh, p.tobytes(), biased)


# A sweep over sizes or π, or a bootstrap, asks for the same weights many times.
@lru_cache(maxsize=4)
def _node_weights(mesh: Mesh, packed_p: bytes, biased: bool) -> FloatArray:
    p = np.frombuffer(packed_p)
    # U has mean p, and weighting it by its own value tilts it by q.
    log_tilt = log_complement(p) if biased else np.zeros(len(p))
    weights = np.empty((len(p), len(mesh.nodes)))
    for which, points, masses in rules(p, log_tilt, mesh.steepness):
        weights[which] = mesh.weights(points, masses)
    return weights


def forget_weights() -> None:
    """Empty the caches, so that a benchmark times all the work."""
    _node_weights.cache_clear()
    scaling_matrix.cache_clear()


def representative_p(
    p: FloatArray, steepness: float
) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
    """The `representatives` of p, in which E[f(V)] is smooth."""
    # In s = −log q the mean changes on the scale of s itself. From about s = 1/4 the atoms are far
    # enough apart to pass the integrand's edge one by one, which needs shorter pieces.
    growth = 1 + 2 / math.log(steepness + 8)
    small = 0.25 * 0.5 ** np.arange(math.ceil(math.log2(steepness + 1)) + 4, 0, -1)
    large = 0.25 * growth ** np.arange(math.ceil(math.log(160, growth)) + 1)
    edges = np.concatenate([[0], small, large])
    # The ends, p = 0 and p = 1, are each alone in a piece.
    for which, s, weights in representatives(-log_complement(p), edges):
        yield which, -np.expm1(-s), weights
