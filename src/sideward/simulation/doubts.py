"""Signs that an estimate is further from the truth than its standard error says."""

import math

import numpy as np

from sideward.model.gatherings import Held
from sideward.simulation.schedule import (
    ESTABLISHED_GROUPS,
    FAMILY_CAPACITY,
    LATE_GENERATION,
    Kind,
    Task,
)
from sideward.simulation.sums import Sums


def doubt_about(task: Task, sums: Sums) -> str | None:
    """The most serious caution about a task's estimates, if there is one."""
    if task.kind == Kind.EPIDEMIC or not task.groups_per_ancestor:
        return None
    if task.kind == Kind.OUTBREAK:
        return _about_outbreaks(task, sums)
    if task.kind == Kind.JUMPS:
        group_size = task.held.infections / float(task.held.attendance.sum())
        return _about_sample(task.held, sums.runs * group_size, "mean_jumps")
    if sums.means[2] < task.generation:
        return (
            f"chains of infection die out too soon to reach generation {LATE_GENERATION}, so R_e "
            "is from an earlier one and may not have settled."
        )
    if doubt := _about_sample(task.held, sums.runs * min(sums.means[:2]), "R_e"):
        return doubt
    (late, late_error), (earlier, earlier_error) = sums.ratio(), sums.ratio(3, 4)
    # Even when slow to settle, R_e has only about a seventh of this change still to come. So the
    # bias reaches one standard error when the change reaches five of its own.
    if abs(late - earlier) > 5 * math.hypot(late_error, earlier_error):
        return f"R_e is measured in generation {LATE_GENERATION}, and has not yet settled there."
    return None


def _about_sample(held: Held, cases: float, output: str) -> str | None:
    """Cochran's rule: a mean is near normal once the sample is some 30 squared skewnesses.

    The skewness comes from the model, as a sample that missed the rare large groups looks tame.
    """
    factors = (held.sizes - np.arange(1, 4)[:, None]) * held.infection
    first, second, third = np.cumprod(factors, axis=0) @ held.attendance  # factorial moments
    squares, cubes = second + first, third + 3 * second + first
    if cases >= 30 * (first / squares) * (cubes / squares) ** 2:
        return None
    return (
        f"too few infections were seen, or too few of the largest gatherings, to trust {output} "
        'or its error. Raise "runs".'
    )


def _about_outbreaks(task: Task, sums: Sums) -> str | None:
    if sums.means[1]:
        return (
            f"runs that reached {FAMILY_CAPACITY:,} cases undecided were counted as major "
            "outbreaks, so outbreak_probability may be too high."
        )
    (found, error), (each, _) = sums.proportion(0), sums.ratio(0, 2)
    if each == 1:
        return None
    # One group's chance of becoming established, which is up to 1/ESTABLISHED_GROUPS too high.
    per_group = each / (1 - each) / task.groups_per_ancestor
    relapse = min(1, math.exp(1 - ESTABLISHED_GROUPS * per_group))
    ancestors = task.point["initial_infectives"]
    bias = (1 - each * (1 - relapse)) ** ancestors - (1 - each) ** ancestors
    if min(bias, found) <= 2 * error:
        return None
    return (
        f"families that reach {ESTABLISHED_GROUPS} living groups count as major outbreaks but may "
        "well die out here, so outbreak_probability may be too high, or in truth 0."
    )
