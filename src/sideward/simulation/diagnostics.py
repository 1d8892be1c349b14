"""Whether a sample has met enough of the rare, large sibling groups to be trusted."""

import numpy as np

from sideward.simulation.tasks import Task

COCHRAN = 30
"""A mean is near normal once the sample is this many squared skewnesses."""


def squared_skewness(task: Task) -> float:
    """The largest `_squared_skewness` of the task's phases."""
    return max(_squared_skewness(task, phase) for phase in range(len(task.phases)))


def _squared_skewness(task: Task, phase: int) -> float:
    """Of the number infected at a gathering, for a sample that is counted in infections.

    It comes from the model, as a sample that missed the rare large groups looks tame.
    """
    sizes, infection, rates = task.gatherings(phase)
    factors = (sizes - np.arange(1, 4)[:, None]) * infection
    first, second, third = np.sum(np.cumprod(factors, axis=0) * rates, axis=1)
    squares, cubes = second + first, third + 3 * second + first  # from the factorial moments
    return float((first / squares) * (cubes / squares) ** 2) if first else 0.0


def too_few_infections(outputs: str) -> str:
    """The warning for a sample that is smaller than Cochran's rule asks."""
    return (
        f"too few infections were seen, or too few of the largest gatherings, to trust {outputs} "
        'or its error. Raise "runs".'
    )
