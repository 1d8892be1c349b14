"""Rough sizes of an outbreak's parts, from which the simulators guess at their work."""

from collections.abc import Sequence

import numpy as np

from sideward.arrays import FloatArray
from sideward.model.definition import Model
from sideward.simulation.tasks import Block


def per_case(model: Model, by_setting: Sequence[float | FloatArray]) -> FloatArray:
    """Add up rates, one for each setting and per unit of β, over an untraced case's course.

    It leaves out what only lowers the chance of infecting.
    """
    rates = (s.beta * rate for s, rate in zip(model.settings, by_setting, strict=True))
    course = model.course
    # If isolation leaks, a case proposes gatherings until it recovers.
    time = np.where(course.isolation_leak > 0, course.undiagnosed_time, course.untraced_time)
    total: FloatArray = time * model.activity.moment(2) * sum(rates)
    return total


def infections_per_case(block: Block) -> FloatArray:
    """How many an untraced case infects."""
    model = block.model
    rate = sum(s.beta * held.infections for s, held in zip(model.settings, block.held, strict=True))
    time = model.course.effective_time * model.activity.moment(2)
    infections: FloatArray = (1 - model.immune) * time * rate
    return infections


def group_size(block: Block) -> FloatArray:
    """The mean size of a sibling group."""
    return infections_per_case(block) / np.maximum(block.groups_per_case, 1e-300)


def proposals_per_case(block: Block) -> FloatArray:
    """The gatherings that are drawn for an untraced case, some of which thinning rejects."""
    activity = block.model.activity
    gatherings = per_case(block.model, [held.attendance.sum() for held in block.held])
    proposals: FloatArray = gatherings * activity.levels.max() / activity.moment(2)
    return proposals


def typical_group(block: Block) -> FloatArray:
    """The mean size of the group that a case is in."""
    model = block.model
    siblings = [
        float(held.attendance @ ((held.sizes - 1) * (held.sizes - 2.0) * held.infection**2))
        for held in block.held
    ]
    infections = per_case(model, [held.infections for held in block.held])
    return 1 + (1 - model.immune) * per_case(model, siblings) / np.maximum(infections, 1e-300)


def descendants_per_case(block: Block) -> FloatArray:
    """A guess at how many cases backward tracing makes it necessary to simulate for each one."""
    untraced = infections_per_case(block)
    descendants: FloatArray = 1 + np.minimum(untraced, 10) ** 2 * block.model.tracing.p_backward
    return descendants


def siblings_traced(block: Block) -> FloatArray:
    """About how many siblings one case's diagnosis traces.

    It comes from a harmonic mean of the groups' sizes, so that rare huge ones do not sway it.
    """
    model = block.model
    infections, inverse_sizes, traced = [], [], []
    for setting, held in zip(model.settings, block.held, strict=True):
        infected = held.attendance * (held.sizes - 1) * held.infection
        infections.append(infected.sum())
        inverse_sizes.append(infected @ (1 / (1 + (held.sizes - 2) * held.infection)))
        if callable(setting.p):
            traced.append(infected @ setting.p(held.sizes))
        else:
            traced.append(infected.sum() * setting.p)
    total = np.maximum(per_case(model, infections), 1e-300)
    siblings = total / np.maximum(per_case(model, inverse_sizes), 1e-300) - 1
    reached: FloatArray = siblings * (1 - model.immune) * per_case(model, traced) / total
    return reached
