"""From the sums over batches to estimates with standard errors."""

import math
from collections.abc import Iterable

import numpy as np

from sideward.arrays import FloatArray
from sideward.grid import Grid
from sideward.outputs import DEFINED
from sideward.simulation import schedule
from sideward.simulation.schedule import Kind, Task

MEASURES = 3
"""Every simulator measures this many numbers in a run, or leaves the rest at 0."""

Estimate = tuple[float, float]
_FEW_INFECTIONS = 30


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

    def ratio(self) -> Estimate:
        """The first measurement over the second, with its error by the delta method."""
        if not self.means[1]:
            return math.nan, math.nan
        ratio = float(self.means[0] / self.means[1])
        return ratio, self._error(np.array([1, -ratio, 0]) / self.means[1])


def estimate(
    grid: Grid, summaries: Iterable[FloatArray]
) -> tuple[dict[str, FloatArray], list[str]]:
    """Columns of estimates and `_se`, NaN in rows that are not simulated, and any cautions."""
    names = [name for name in grid.outputs if name not in DEFINED]
    columns = {key: np.full(len(grid), np.nan) for name in names for key in (name, f"{name}_se")}
    batches: dict[tuple[int, int], list[FloatArray]] = {}
    for summary in summaries:
        batches.setdefault((int(summary[0]), int(summary[1])), []).append(summary)
    doubtful: dict[str, list[int]] = {}
    for task in schedule.tasks(grid):
        sums = Sums(np.array(batches[task.row, task.kind]))
        if sums.runs != task.point["runs"]:
            raise RuntimeError(f"row {task.row} has {sums.runs:g} runs, not {task.point['runs']}")
        for name, (value, error) in _estimates(task, sums).items():
            if name in names:
                columns[name][task.row], columns[f"{name}_se"][task.row] = value, error
        if doubt := _doubt(task, sums):
            doubtful.setdefault(doubt, []).append(task.row)
    return columns, [
        f"at {len(rows)} of {len(grid)} points (the first is row {min(rows) + 1}), {doubt}"
        for doubt, rows in doubtful.items()
    ]


def _estimates(task: Task, sums: Sums) -> dict[str, Estimate]:
    if task.kind == Kind.JUMPS:
        return {"mean_jumps": sums.mean(0)}
    if task.kind == Kind.OUTBREAK:
        return {"outbreak_probability": sums.proportion(0)}
    if task.kind == Kind.EPIDEMIC:
        return {
            "final_size": sums.mean(0),
            "peak_prevalence": sums.mean(1),
            "outbreak_probability": sums.proportion(2),
        }
    value, error = sums.ratio() if task.groups_per_ancestor else (0.0, 0.0)
    baseline = task.beta * task.gatherings.unrestricted.infections / task.removal.kappa or math.nan
    return {"R_e": (value, error), "reduction": (1 - value / baseline, error / baseline)}


def _doubt(task: Task, sums: Sums) -> str | None:
    if task.kind == Kind.OUTBREAK and sums.means[1]:
        return (
            f"runs that reached {schedule.FAMILY_CAPACITY:,} cases undecided were counted as "
            "major outbreaks, so outbreak_probability may be too high."
        )
    if task.kind != Kind.OFFSPRING or not task.groups_per_ancestor:
        return None
    if sums.means[2] < task.generation:
        return (
            f"chains of infection die out too soon to reach generation "
            f"{schedule.LATE_GENERATION}, so R_e is from an earlier one and may not have settled."
        )
    if sums.means[0] * sums.runs < _FEW_INFECTIONS:
        return 'too few infections were seen to trust R_e or its error. Raise "runs".'
    return None
