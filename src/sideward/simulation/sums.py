"""The sums that a batch of runs is reduced to, and the statistics that follow from them."""

import math

import numpy as np

from sideward.arrays import FloatArray
from sideward.simulation.schedule import Task

MEASURES = 5
"""Every simulator measures this many numbers in a run, or leaves the rest at 0."""

Estimate = tuple[float, float]


def summarise(task: Task, first_run: int, results: FloatArray) -> FloatArray:
    """Which batch this is, then the sums of all products of 1 and the measurements."""
    padded = np.column_stack([np.ones(len(results)), results])
    products = np.einsum("ri,rj->ij", padded, padded)
    return np.concatenate([[task.row, task.kind, first_run], products.ravel()])


class Sums:
    """The moments of the measurements over all runs of a task."""

    def __init__(self, summaries: FloatArray) -> None:
        # fsum is exact, so the order in which batches arrive cannot matter.
        totals = [math.fsum(column) for column in summaries[:, 3:].T]
        products = np.reshape(totals, (MEASURES + 1, MEASURES + 1))
        self.runs = float(products[0, 0])
        self.means = products[0, 1:] / self.runs
        spread = products[1:, 1:] / self.runs - np.outer(self.means, self.means)
        self._covariance = spread / (self.runs - 1 or np.nan)

    def _error(self, gradient: FloatArray) -> float:
        return float(np.sqrt(np.maximum(gradient @ self._covariance @ gradient, 0)))

    def mean(self, measure: int) -> Estimate:
        return float(self.means[measure]), self._error(np.eye(MEASURES)[measure])

    def proportion(self, measure: int) -> Estimate:
        """Runs that all agree are not certainty, so the error then counts half a run otherwise."""
        share = float(self.means[measure])
        spread = max(share * (1 - share), 0.5 / self.runs * (1 - 0.5 / self.runs))
        return share, math.sqrt(spread / (self.runs - 1 or np.nan))

    def ratio(self, top: int = 0, bottom: int = 1) -> Estimate:
        """One measurement over another, with its error by the delta method."""
        if not self.means[bottom]:
            return math.nan, math.nan
        ratio, unit = float(self.means[top] / self.means[bottom]), np.eye(MEASURES)
        return ratio, self._error((unit[top] - ratio * unit[bottom]) / self.means[bottom])
