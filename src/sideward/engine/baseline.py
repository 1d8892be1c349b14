"""Baselines: what each row is compared with, and what its epidemic follows without the measures.

A baseline is another row of the same table, and the column `baseline` has its position. If the
user gives none, it is the same row with no tracing and no limit.
"""

import math

import numpy as np

from sideward.arrays import BoolArray, FloatArray, IntArray
from sideward.engine.calibrate import follows_baseline, is_baseline
from sideward.engine.methods import in_effect
from sideward.engine.results import Results
from sideward.errors import InputError
from sideward.points import Points
from sideward.points.table import LINKS, UNNAMED_BASELINE, first_rows, is_variable
from sideward.schema.methods import POPULATION
from sideward.schema.parameters import PARAMETERS, TRACING_PROBABILITIES, name_of, with_role

SWITCH_TIMES = ("measures_start", "measures_end")
EVALUATION = "evaluation"
"""A column in which a simulated search numbers its evaluations."""
_RATES = ("R0", "R0_diagnosis")


def has_given_baseline(points: Points) -> bool:
    """Whether the baselines are the user's own."""
    return "own_rate" in points


def switches(points: Points) -> BoolArray:
    """The rows whose measures are not in force all the time."""
    return (points.numbers("measures_start") > 0) | (points.numbers("measures_end") < math.inf)


def with_their_baselines(points: Points, rows: IntArray) -> Points:
    """A table of these rows, followed by those of their baselines that are not among them."""
    if "baseline" not in points:
        return points.take(rows)
    baseline = points.column("baseline")
    rows = np.concatenate([rows, np.setdiff1d(baseline[rows], rows)])
    position = np.empty(len(points), np.int64)
    position[rows] = np.arange(len(rows))
    return points.take(rows).assign({"baseline": position[baseline[rows]]})


def with_default_baselines(points: Points, outputs: list[str]) -> Points:
    """The table with a baseline for each row, if whole epidemics need one and it has none.

    `reduction` needs no such rows, as the R_e of the default baseline is known without computing.
    In a search, paired rows also get fresh pairs here.
    """
    of_epidemics = any(name in POPULATION.gives for name in outputs)
    if EVALUATION in points:
        plain = with_default_baselines(points.drop([EVALUATION]), outputs)
        return _with_fresh_pairs(plain, points.cell(EVALUATION, 0)) if of_epidemics else plain
    needed = "averted" in outputs or (of_epidemics and switches(points).any())
    if has_given_baseline(points) or not needed:
        return points
    measures = points.keys_of(*with_role("tracing", "limit"), *SWITCH_TIMES)
    without = _at_defaults(points, measures, np.ones(len(points), bool))
    without = without.drop(filter(is_variable, points.names)).assign({"variant": UNNAMED_BASELINE})
    kinds = without.group_numbers(without.varying)
    distinct = without.take(first_rows(kinds))
    baseline = len(points) + np.concatenate([kinds, np.arange(len(distinct))])
    return Points.stack([points, distinct]).assign({"baseline": baseline})


def _paired(points: Points) -> BoolArray:
    """The rows whose epidemics are those of another row, their baseline, for a while."""
    return (points.numbers("measures_start") > 0) & ~is_baseline(points)


def _with_fresh_pairs(points: Points, evaluation: float) -> Points:
    """The table with random numbers of their own for the paired rows and their baselines.

    A search takes its evaluations to be independent, but they would all share the same past.
    """
    if "baseline" not in points or not _paired(points).any():
        return points
    rows, baseline = np.flatnonzero(_paired(points)), points.column("baseline")
    originals, copy_of_row = np.unique(baseline[rows], return_inverse=True)
    copies = len(points) + np.arange(len(originals))
    baseline = np.concatenate([baseline, copies])
    baseline[rows] = copies[copy_of_row]
    numbers = np.where(baseline >= len(points), evaluation, 0.0)
    table = Points.stack([points, points.take(originals)])
    return table.assign({"baseline": baseline, EVALUATION: numbers})


def _at_defaults(points: Points, keys: list[str], where: BoolArray | np.bool_) -> Points:
    for key in keys:
        default = PARAMETERS[name_of(key)].default
        rows = np.flatnonzero(where & points.has(key))
        if len(rows) and points.distinct(key) != {default}:
            points = points.assign_rows(key, [(rows, default)])
    return points


def as_simulated(points: Points) -> Points:
    """The table without the differences between a row and a baseline that can have no effect.

    Rows that then agree share one set of runs, so a row that is no different from its baseline
    compares with it as exactly 0.
    """
    if "baseline" not in points:
        return points
    manner = [name for name in with_role("tracing") if name not in TRACING_PROBABILITIES]
    points = _at_defaults(
        points, points.keys_of(*manner), np.logical_not(in_effect(points, "tracing"))
    )
    ignored = ("variant", *LINKS, *SWITCH_TIMES)
    of_the_model = [n for n in points.varying if n not in ignored and not is_variable(n)]
    kinds = points.group_numbers(of_the_model)
    return _at_defaults(points, list(SWITCH_TIMES), kinds == kinds[points.column("baseline")])


def check_switches(points: Points) -> None:
    """Refuse measures that would have to change the disease or the people in mid-epidemic."""
    start, end = (points.numbers(name) for name in SWITCH_TIMES)
    if (end <= start).any():
        with points.located(int(np.argmax(end <= start))):
            raise InputError('"measures_end" must come after "measures_start".')
    if not has_given_baseline(points):
        return
    baseline = points.column("baseline")
    for name in with_role("fixed"):
        codes = points.codes(name)
        differs = switches(points) & (codes != codes[baseline])
        if differs.any():
            with points.located(int(np.argmax(differs))):
                raise InputError(
                    f'"{name}" differs from the baseline\'s, but it cannot change during an '
                    'epidemic. Give both the same, or remove "measures_start" and "measures_end".'
                )


def needs(points: Points, outputs: list[str], rows: BoolArray) -> dict[str, BoolArray]:
    """What must be computed, and where, to give these outputs in these rows."""
    wanted: dict[str, BoolArray] = {}

    def add(name: str, where: BoolArray, *, in_baseline: bool) -> None:
        where = where.copy()
        if in_baseline:
            where[points.column("baseline")[where]] = True
        if where.any():
            wanted[name] = wanted.get(name, where) | where

    for output in outputs:
        if _is_compared(points, output):
            for name, where in _compared_quantities(points, output, rows).items():
                add(name, where, in_baseline=True)
        else:
            add(output, rows, in_baseline=output in _RATES and has_given_baseline(points))
    return wanted


def _is_compared(points: Points, output: str) -> bool:
    return output == "averted" or (output == "reduction" and has_given_baseline(points))


def _compared_quantities(points: Points, output: str, rows: BoolArray) -> dict[str, BoolArray]:
    if output == "reduction":
        return {"R_e": rows}
    at_a_time = points.has("time")
    if not (points.numbers("population")[rows] < math.inf).all():
        raise InputError('"averted" describes whole epidemics. Give a "population".')
    times = points.numbers("time")
    if not np.array_equal(times[rows], times[points.column("baseline")[rows]], equal_nan=True):
        raise InputError('"averted" needs the same "time" in the baseline. Give it for all rows.')
    return {"final_size": rows & ~at_a_time, "ever_infected": rows & at_a_time}


def compare(points: Points, results: Results, outputs: list[str], rows: BoolArray) -> None:
    """Add to `results` the outputs that come from the baseline, or from a comparison with it.

    Outputs are then left only in the `rows` that asked for them.
    """
    for output in outputs:
        if _is_compared(points, output):
            for name, where in _compared_quantities(points, output, rows).items():
                paired = where & _paired(points) & (output == "averted")
                if (where & ~paired).any():
                    _share_lost(points, results, output, name, np.flatnonzero(where & ~paired))
                if paired.any():
                    _averted_in_pairs(points, results, np.flatnonzero(paired))
        elif output in _RATES and has_given_baseline(points) and rows.any():
            following = np.flatnonzero(rows & follows_baseline(points))
            baseline = points.column("baseline", following)
            results.fill(output, following, results.columns[output][baseline])
    for output in outputs:
        results.fill(output, np.flatnonzero(~rows), np.nan)


def _share_lost(points: Points, results: Results, output: str, name: str, rows: IntArray) -> None:
    """1 − value/(the baseline's value). The two are simulated independently unless they are one."""
    baseline = points.column("baseline", rows)
    value, reference = results.columns[name][rows], results.columns[name][baseline]
    reference = np.where(reference > 0, reference, np.nan)
    ratio: FloatArray = value / reference
    # Rounding error would otherwise be printed as the digits of a tiny change, or as −0.
    results.fill(output, rows, np.round(1 - ratio, 13) + 0.0)
    if f"{name}_se" not in results.columns:
        return

    error, its_error = results.error(name)[rows], results.error(name)[baseline]
    differs = (value != reference) | (error != its_error)
    from_baseline = differs * ratio * its_error / reference
    total = np.hypot(differs * error / reference, from_baseline)
    errors = results.columns[f"{name}_se"]
    is_exact = np.isnan(errors[rows]) & np.isnan(errors[baseline])
    results.fill(f"{output}_se", rows, np.where(is_exact, np.nan, total))
    # A solver must know which part of the error is the same at every value that it tries.
    results.fill(f"{output}_shared_se", rows, from_baseline)


def _averted_in_pairs(points: Points, results: Results, rows: IntArray) -> None:
    """The same from the runs that a row and its baseline both have, and its delta-method error."""
    averted, errors = np.empty((2, len(rows)))
    for number, (row, baseline) in enumerate(
        zip(rows, points.column("baseline", rows), strict=True)
    ):
        own, usual = results.infected[row], results.infected[baseline]
        pairs = min(len(own), len(usual))
        own, usual = own[:pairs], usual[:pairs]
        ratio = own.mean() / usual.mean()
        averted[number] = 1 - ratio
        errors[number] = (
            np.std(own - ratio * usual) / usual.mean() / math.sqrt(pairs - 1 or math.nan)
        )
    results.fill("averted", rows, averted)
    results.fill("averted_se", rows, errors)
