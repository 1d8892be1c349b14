"""The least effort that brings R_e down to 1, with one value of each control for all settings.

A value must suffice when it is given back as an input, even with only the digits of a stored table.
Where it is empty, or where more effort could fail, a note says so.
"""

import decimal
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.exact.kernel import Kernels, Mixture
from sideward.exact.roots import AT_THRESHOLD, falling_root, first_falling_root
from sideward.exact.size_limits import scan_limits
from sideward.exact.solution import Solution
from sideward.model.definition import Course
from sideward.model.part import distinct, per_point

_STORED_DIGITS = 10
_NEAR_ENOUGH = 1e-8
"""How far rounding a critical value to the stored digits may leave R_e above 1."""


@dataclass(frozen=True, eq=False)
class Note:
    """A sentence that holds at some points, and another with the figures of the first of them."""

    text: str
    applies: NDArray[np.bool_]
    example: str = ""


def critical_p(solution: Solution) -> tuple[FloatArray, list[Note]]:
    """The least p with R_e ≤ 1: 0 when none is needed, NaN when none suffices."""
    untraced = solution.reference_R_e
    points, position = _distinct_but_for("p", solution)

    def excess(p: FloatArray, i: IntArray) -> FloatArray:
        mixture = Mixture.of(solution.model[i].with_p(p), solution.kernels)
        return untraced[i] * solution.profile.remaining(mixture, i) - 1

    needed = excess(np.zeros(len(points)), points) > AT_THRESHOLD
    # No p does better than 1, at which the first diagnosis ends a sibling group.
    at_best = excess(np.ones(len(points)), points)
    least = np.where(needed, 1.0, 0.0)
    least[at_best > AT_THRESHOLD] = np.nan

    inside = needed & (at_best < 0)
    fails_again = np.full(len(points), np.nan)
    roots, fails_again[inside] = first_falling_root(excess, points[inside], _p_to_try(solution))
    least[inside] = _safe_to_store(roots, lambda p: excess(p, points[inside]))

    least, fails_again = least[position], fails_again[position]
    notes = [
        Note('"critical_p" is empty where even a "p" of 1 leaves R_e above 1.', np.isnan(least))
    ]
    rises = ~np.isnan(fails_again)
    if rises.any():
        first = np.argmax(rises)
        text = (
            'A "p" above "critical_p" can leave R_e above 1, because those who are traced are '
            "never diagnosed, and so set off no tracing of siblings who cannot be."
        )
        example = f"For example, {least[first]:.6g} suffices where {fails_again[first]:.6g} fails."
        notes.append(Note(text, rises, example))
    return least, notes


def critical_diagnosis_fraction(solution: Solution) -> tuple[FloatArray, list[Note]]:
    """The least `diagnosis_fraction` with R_e ≤ 1: 0 when none is needed, NaN when none suffices.

    Faster diagnosis lowers A and raises F at every time, so there is only one root. The search is
    in δ/(γ + δ), because for a large shape the fraction itself is 1 to all digits long before
    diagnosis is instant.
    """
    model = solution.model
    points, position = _distinct_but_for("delta", solution)

    def excess_with(course: Course, i: IntArray) -> FloatArray:
        tried = replace(model[i], course=course)
        return Solution(tried, solution.kernels).R_e - 1

    def course_at(speed: FloatArray, i: IntArray) -> Course:
        return replace(model.course[i], delta=model.course.gamma[i] * speed / (1 - speed))

    def excess(speed: FloatArray, i: IntArray) -> FloatArray:
        return excess_with(course_at(speed, i), i)

    instant, speed = float(np.nextafter(1, 0)), np.zeros(len(points))
    needed = excess(speed, points) > AT_THRESHOLD
    speed[needed] = falling_root(excess, points[needed], 0, instant)
    hopeless = speed == instant
    found = course_at(speed, points)

    least = found.diagnosis_fraction.copy()
    largest_stored = 1 - 10.0**-_STORED_DIGITS
    storable = found.diagnosed_if_covered <= largest_stored
    inside = np.flatnonzero(needed & storable)
    least[inside] = _safe_to_store(
        least[inside],
        lambda fraction: excess_with(
            found[inside].with_diagnosis_fraction(fraction), points[inside]
        ),
    )
    too_near_one = ~storable & ~hopeless
    least[too_near_one | hopeless] = np.nan

    text = '"critical_diagnosis_fraction" is empty where even instant diagnosis leaves R_e above 1.'
    notes = [Note(text, hopeless[position])]
    if too_near_one.any():
        delta = found.delta[position][np.argmax(too_near_one[position])]
        text = (
            '"critical_diagnosis_fraction" is empty where diagnosis suffices, but must be so fast '
            f'that all who are covered are diagnosed, to {_STORED_DIGITS} digits. Give "delta" '
            'instead, or solve for it with "such_that".'
        )
        example = f'At one such point, a "delta" of {_rounded_up(delta, 4):.4g} suffices.'
        notes.append(Note(text, too_near_one[position], example))
    return least[position], notes


def critical_size_limit(solution: Solution) -> tuple[FloatArray, list[Note]]:
    """The largest limit with R_e ≤ 1: infinite when none is needed, NaN when none suffices."""
    settings = tuple(
        replace(each, gatherings=replace(each.gatherings, size_limit=math.inf))
        for each in solution.model.settings
    )
    model = replace(solution.model, settings=settings)
    unlimited = Solution(model, Kernels(settings))
    scan = scan_limits(model, needed=unlimited.R_e > 1 + AT_THRESHOLD)

    text = '"critical_size_limit" is empty where even a limit of 2 leaves R_e above 1.'
    notes = [Note(text, np.isnan(scan.largest))]
    has_gap = scan.gap_end < math.inf
    if has_gap.any():
        first = np.argmax(has_gap)
        text = (
            'A limit below "critical_size_limit" can leave R_e above 1, because a gathering that '
            'is shrunk may infect more or be traced less. Sweep "size_limit" to see which suffice.'
        )
        example = _gap_in_words(scan.largest[first], scan.gap_start[first], scan.gap_end[first])
        notes.append(Note(text, has_gap, example))
    return scan.largest, notes


OUTPUTS = {
    "critical_p": critical_p,
    "critical_diagnosis_fraction": critical_diagnosis_fraction,
    "critical_size_limit": critical_size_limit,
}


def _distinct_but_for(control: str, solution: Solution) -> tuple[IntArray, IntArray]:
    """Points that differ only in the control have the same critical value."""
    model = solution.model
    return distinct(*per_point(model, model.course, *model.settings, without=[control]))


def _p_to_try(solution: Solution) -> FloatArray:
    """Values of p, from 0 to 1, so close that R_e turns at most once from each to the next.

    R_e falls with p unless some who infect can never be diagnosed. Their chance of escaping a group
    of λ siblings swings with the number of diagnoses that it takes to end it, log λ / −log q.
    The swings outweigh the trend only when −log q is from about 1.5 to log λ.
    """
    steepness, parts = solution.kernels.mesh.steepness, solution.model.course.optional_parts
    if steepness <= 4 or not (parts.asymptomatic | parts.uncovered).any():
        return np.array([0.0, 1.0])
    log_group = math.log(steepness)
    diagnoses = np.arange(0.8 * log_group, 0.6, -1 / 12)
    return np.concatenate([[0], -np.expm1(-log_group / diagnoses), [1]])


def _safe_to_store(roots: FloatArray, excess: Callable[[FloatArray], FloatArray]) -> FloatArray:
    """The roots, each rounded up if the nearest value that a table can store would not suffice."""
    if not roots.size:
        return roots
    stored = np.array([float(f"{root:.{_STORED_DIGITS}g}") for root in roots.tolist()])
    safe = roots.copy()
    for index in np.flatnonzero(excess(stored) > _NEAR_ENOUGH):
        safe[index] = _rounded_up(roots[index], _STORED_DIGITS)
    return safe


def _rounded_up(value: float, digits: int) -> float:
    return float(decimal.Context(digits, decimal.ROUND_CEILING).create_decimal(value))


def _gap_in_words(largest: float, start: float, end: float) -> str:
    enough = "no limit is needed" if largest == math.inf else f"{largest:.0f} suffices"
    if start == end:
        return f"For example, {enough} where a limit of {start:.0f} fails."
    return f"For example, {enough} where limits from {start:.0f} to {end:.0f} fail."
