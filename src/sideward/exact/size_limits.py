"""R_e under each size limit in turn. Shrinking can raise it, so bisection would not do."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.exact.infectivity import InfectivityProfile
from sideward.exact.kernel import Terms
from sideward.exact.next_generation import eigenvalue
from sideward.exact.piecewise import Mesh
from sideward.exact.quadrature import node_weights, representative_p
from sideward.exact.roots import AT_THRESHOLD
from sideward.model.definition import Model, Setting
from sideward.model.gatherings import Gatherings, GatheringTable

_BATCH = 256
_TRIED_WHEN_NEEDLESS = 4096
"""Where no limit is needed, only so many are searched for one that would do harm."""


@dataclass(frozen=True, eq=False)
class LimitScan:
    """What is known at each point about the limits that have been tried, from 2 upwards."""

    largest: FloatArray
    """The largest limit with R_e ≤ 1. It is infinite if none is needed, NaN if none suffices."""
    gap_start: FloatArray
    """The least limit that fails. It is infinite if none does."""
    gap_end: FloatArray
    """The limit before the next one that suffices. It is infinite if there is no such limit."""

    def record(
        self, points: IntArray, first: IntArray, last: IntArray, suffices: NDArray[np.bool_]
    ) -> None:
        """Take in whether each range of limits, from `first` to `last`, suffices at each point."""
        largest = last[::-1][np.argmax(suffices[:, ::-1], axis=1)]
        largest = np.where(suffices.any(axis=1), largest, np.nan)
        self.largest[points] = np.fmax(self.largest[points], largest)

        start = np.minimum(self.gap_start[points], _first_where(~suffices, first))
        recovery = _first_where(suffices & (first > start[:, None]), first)
        self.gap_start[points] = start
        self.gap_end[points] = np.minimum(self.gap_end[points], recovery - 1)


def scan_limits(model: Model, needed: NDArray[np.bool_]) -> LimitScan:
    """Try the limits in turn. `needed` says at which points R_e is above 1 with no limit."""
    scan = LimitScan(
        largest=np.where(needed, np.nan, np.inf),
        gap_start=np.full(len(model), np.inf),
        gap_end=np.full(len(model), np.inf),
    )
    shrinks = any(each.gatherings.over_limit == "shrink" for each in model.settings)
    points = np.flatnonzero(needed | shrinks)
    if not points.size:
        return scan

    # R_e is the same for all limits from each of `sizes` to the matching one of `last_alike`.
    sizes = np.unique(np.concatenate([_steps(each.gatherings) for each in model.settings]))
    last_alike = np.append(sizes[1:] - 1, sizes[-1])
    candidates = [_at_limits(each.gatherings, sizes) for each in model.settings]
    mesh = Mesh.resolving(max(held.steepness for held, _ in candidates))
    profile = InfectivityProfile(model[points], mesh, rate=np.zeros(len(points)))
    weights = _weights(model[points], profile, mesh)

    within = np.zeros((weights.shape[-1], 1))
    for start in range(0, len(sizes), _BATCH):
        part = slice(start, start + _BATCH)
        own, shrunk = [], []
        for setting, (held, above) in zip(model.settings, candidates, strict=True):
            terms = _terms(profile.terms, setting, held.sizes[part], held.infection[part], mesh)
            own.append(terms * held.probabilities[part])
            shrunk.append(terms * above[part])
        within = within[:, -1:] + np.cumsum(np.vstack(own), axis=1)
        R_e = eigenvalue(weights @ (within + np.vstack(shrunk)))
        scan.record(points, sizes[part], last_alike[part], R_e <= 1 + AT_THRESHOLD)

        # A point is done once the gatherings within the limit exceed the threshold on their own.
        still_open = eigenvalue(weights @ within[:, -1]) <= 1 + AT_THRESHOLD
        if start + _BATCH >= _TRIED_WHEN_NEEDLESS:
            in_gap = np.isfinite(scan.gap_start[points]) & np.isinf(scan.gap_end[points])
            still_open &= needed[points] | in_gap
        points, weights = points[still_open], weights[:, :, still_open]
        if not points.size:
            break
    return scan


def _first_where(holds: NDArray[np.bool_], limits: IntArray) -> FloatArray:
    """For each row, the first of the limits at which it holds, or else infinity."""
    return np.where(holds.any(axis=1), limits[np.argmax(holds, axis=1)], np.inf)


def _weights(model: Model, profile: InfectivityProfile, mesh: Mesh) -> FloatArray:
    """The next-generation matrix is these weights @ terms, with the settings side by side.

    The mean over U goes into the weights where p is the point's, and into the terms where it is
    the size's.
    """
    exposure = model.activity.moment(2) * (1 - model.immune) * model.course.effective_time
    common = profile.node_weights() * exposure[:, None]
    by_setting = []
    for setting in model.settings:
        weights = common if callable(setting.p) else _with_u(common, setting.p, mesh)
        by_setting.append(setting.beta[:, None] * weights)
    return np.concatenate(by_setting, axis=-1)


def _steps(gatherings: Gatherings) -> IntArray:
    """The limits at which R_e can differ from that at one less."""
    sizes = gatherings.unrestricted.sizes
    if gatherings.over_limit == "cancel":
        return np.append(2, sizes[sizes <= gatherings.truncate_at])
    return np.arange(2, int(min(sizes[-1], gatherings.truncate_at + 1)) + 1)


def _at_limits(gatherings: Gatherings, limits: IntArray) -> tuple[GatheringTable, FloatArray]:
    """The gatherings whose own size is each limit, and the share that is shrunk to it."""
    whole = gatherings.unrestricted
    counted = limits <= gatherings.truncate_at
    index = np.searchsorted(whole.sizes, limits, "left")
    beyond = np.searchsorted(whole.sizes, limits, "right")
    own = np.where(counted & (beyond > index), np.append(whole.probabilities, 0)[index], 0)

    above = np.zeros(len(limits))
    if gatherings.over_limit == "shrink":
        tails = np.append(np.cumsum(whole.probabilities[::-1])[::-1], 0)
        above[counted] = tails[beyond[counted]]

    infection = np.zeros(len(limits))
    occurs = own + above > 0
    if occurs.any():
        infection[occurs] = gatherings.infection(limits[occurs])
    return GatheringTable(limits, own, infection), above


def _terms(
    terms: Terms, setting: Setting, sizes: IntArray, infection: FloatArray, mesh: Mesh
) -> FloatArray:
    """What one gathering of each size adds at each node."""
    values = terms(sizes, infection, mesh.nodes) * sizes
    used = np.flatnonzero(infection)
    if callable(setting.p) and used.size:
        p = setting.p(sizes[used])
        values[:, used] = _with_u(values.T[used], p, mesh, transposed=True).T
    return values


def _with_u(rows: FloatArray, p: FloatArray, mesh: Mesh, *, transposed: bool = False) -> FloatArray:
    """Each row times the matrix of `_averaging` for its own p."""
    result = np.zeros(rows.shape)
    for which, values, weights in representative_p(p, mesh.steepness):
        for value, weight in zip(values.tolist(), weights.T, strict=True):
            matrix = _averaging(mesh, value)
            product = rows[..., which, :] @ (matrix.T if transposed else matrix)
            result[..., which, :] += weight[:, None] * product
    return result


@lru_cache(maxsize=64)
def _averaging(mesh: Mesh, p: float) -> FloatArray:
    """The matrix that takes f(x) at the nodes to E[f(xU)] at the nodes."""
    return mesh.weights(np.outer(mesh.nodes, mesh.nodes), node_weights(mesh, np.array([p])))
