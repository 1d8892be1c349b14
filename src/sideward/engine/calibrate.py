"""Calibrating: `R0` settles β, and `diagnosis_fraction` settles δ."""

import numpy as np

from sideward.arrays import BoolArray, FloatArray
from sideward.engine.resolve import complete_settings
from sideward.errors import InputError
from sideward.points import Points, models_of
from sideward.points.models import course_of
from sideward.points.table import remembered, rows_by_group

_NO_INFECTION = 1e-280
"""If a β of 1 gives an R0 below this, the β that reaches a given R0 could overflow."""


@remembered
def calibrate(values: Points) -> Points:
    """The table with whole settings, and `beta` and `delta` in every row. `R0` stays as given."""
    points, calibrated = complete_settings(values), {}
    if "diagnosis_fraction" in points:
        calibrated["delta"] = _delta(points)
    if "R0" in points:
        calibrated["beta"] = _beta(points)
    return points.assign(calibrated)


def _delta(points: Points) -> FloatArray:
    """The δ that diagnoses the given share of symptomatic cases, in the rows that give one."""
    fraction, delta = points.numbers("diagnosis_fraction"), np.empty(len(points))
    coverage = points.numbers("testing_coverage")
    too_high = (fraction > 0) & (fraction >= coverage)
    if too_high.any():
        row = int(np.argmax(too_high))
        with points.located(row):
            raise InputError(
                f'"diagnosis_fraction" is {fraction[row]:g} of all symptomatic cases, so it must '
                f'be below the "testing_coverage" of {coverage[row]:g}. For the speed at which '
                'those covered are diagnosed, give "delta" in its place.'
            )
    for rows in rows_by_group(points.group_numbers(["period_shape"])):
        delta[rows] = course_of(points, rows).with_diagnosis_fraction(fraction[rows]).delta
    return np.where(np.isnan(fraction), points.numbers("delta"), delta)


def _beta(points: Points) -> FloatArray:
    """R0 is proportional to β, so β is R0 divided by the R0 that a β of 1 gives."""
    R0_for_unit_beta = np.empty(len(points))
    for rows, model in models_of(points.assign({"beta": 1.0, "delta": 0.0})):
        with points.located(rows[0]):
            R0_for_unit_beta[rows] = model.R0

    R0, beta = points.numbers("R0"), points.numbers("beta").copy()
    follows = follows_baseline(points)
    own = ~np.isnan(R0) & ~follows
    _check_reachable(points, own & (R0 > 0) & (R0_for_unit_beta < _NO_INFECTION))
    beta[own] = R0[own] / np.maximum(R0_for_unit_beta[own], _NO_INFECTION)
    if follows.any():
        beta[follows] = beta[points.column("baseline")[follows]]
    return beta


def follows_baseline(points: Points) -> BoolArray:
    """The rows that take β from another row, their baseline.

    A variant with masks inherits `R0: 3` from the scenario, as its baseline does. That R0 is meant
    for the world without masks, so the variant takes the baseline's β. A variant that gives `R0` or
    `beta` itself keeps its own, and so does a row whose value differs from the baseline's.
    """
    if "own_rate" not in points:
        return np.zeros(len(points), bool)
    baseline = points.column("baseline")
    R0, beta = points.numbers("R0"), points.numbers("beta")
    same = np.where(np.isnan(R0), beta == beta[baseline], np.equal(R0, R0[baseline]))
    follows: BoolArray = same & ~is_baseline(points) & ~points.column("own_rate")
    return follows


def is_baseline(points: Points) -> BoolArray:
    """The rows that are their own baseline."""
    return np.equal(points.numbers("baseline"), np.arange(len(points)))


def _check_reachable(points: Points, unreachable: BoolArray) -> None:
    if not unreachable.any():
        return
    row = int(np.argmax(unreachable))
    cause = '"infection" is 0, or all but 0, at every size'
    all_asymptomatic = points.cell("asymptomatic", row) == 1
    if all_asymptomatic and points.cell("asymptomatic_infectiousness", row) == 0:
        cause = 'every case is asymptomatic, and "asymptomatic_infectiousness" is 0'
    with points.located(row):
        raise InputError(
            f'"R0" cannot be reached, as {cause}. Give "beta" in its place, or a "baseline" in '
            "which R0 can hold."
        )
