"""One check of a finished table: along which inputs does β change?

Wherever β is settled anew, to keep R0 or to meet a target, it makes up for whatever differs. That
cancels a measure, and is only to be expected between two descriptions of the world. The same
goes for any other part of R0, such as π or the sizes, that is solved to match an observation.
"""

from collections.abc import Collection, Iterator

import numpy as np

from sideward.arrays import BoolArray, FloatArray, IntArray
from sideward.engine.question import Question
from sideward.errors import listed
from sideward.points import Points
from sideward.points.table import first_rows
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import PARAMETERS, SETTLED_BY, Parameter, declared, name_of
from sideward.schema.targets import SuchThat
from sideward.study.inputs import rows_of_variants
from sideward.study.scenario import Scenario
from sideward.study.variants import RATES, gives_own_rate

_Pairs = tuple[str, IntArray, Points, IntArray]
"""The axis that sets them apart, some rows, and the table and rows that those are paired with."""


def along_which_beta_changes(
    scenario: Scenario, question: Question, points: Points
) -> tuple[list[str], list[str]]:
    """A note and a warning, if there is cause. `points` has the question's unknowns solved."""
    if scenario.declines_baseline or not ("R0" in points or question.unknowns):
        return [], []
    rate, is_solved = _rate_to_compare(question, points)
    pairs = _pairs_to_compare(scenario, question, points, rate, is_solved)
    if question.unknowns and not scenario.baseline:
        # An input that is solved for at a given R0 is compared with its trial value.
        moved = _differ(rate, _beta_for_unit_R0(question.points)[: len(rate)]) & ~is_solved
        pairs.append(("", np.flatnonzero(moved), question.points, np.flatnonzero(moved)))
    measures, others = _causes(points, pairs, is_solved, RATES)
    aim = "to meet its target" if is_solved.any() else "to keep R0 as given"
    notes = [f"β changes with {listed(others)}, {aim}."] if others else []
    warnings = [_warning("β", measures, f"{aim}, which cancels", "R0")] if measures else []
    for column in question.unknowns:
        warnings += _about_a_match(scenario, question, points, column)
    return notes, warnings


def _about_a_match(
    scenario: Scenario, question: Question, points: Points, column: str
) -> list[str]:
    """A warning if a solved input other than β makes up for a measure."""
    is_matched, length = _is_matched(question.inputs, column), len(question.inputs)
    values, holders = np.full(length, np.nan), []
    # Settings may take it from the scenario, and then hold it under their own keys.
    for key in points.keys_of(name_of(column)):
        at_trial = question.points.numbers(key)[:length]
        rows = np.flatnonzero(is_matched & (at_trial == question.values.numbers(column)))
        if len(rows):
            values[rows] = points.numbers(key, rows)
            holders.append(key)
    pairs = _pairs_to_compare(scenario, question, points, values, is_matched)
    measures, _ = _causes(points, pairs, is_matched, [*RATES, *holders])
    name, reason = f'"{column}"', "to meet its target, which distorts"
    return [_warning(name, measures, reason, name)] if measures else []


def _warning(changed: str, measures: list[str], reason: str, given: str) -> str:
    return (
        f"{changed} changes with {listed(measures)}, {reason} any effect as a measure. Give the "
        f'"baseline" the value without the measure, and give {given} once, outside the baseline '
        'and the variants. If this is meant, set "baseline" to false.'
    )


def _pairs_to_compare(
    scenario: Scenario, question: Question, points: Points, rate: FloatArray, is_solved: BoolArray
) -> list[_Pairs]:
    pairs = []
    for along, rows, their_rows in _pairs(scenario, question.inputs, rate):
        alike = is_solved[rows] == is_solved[their_rows]
        if along == "variant":
            # A variant that gives another R0 has asked for another β.
            own = _has_own_rate(scenario, len(rate))
            same_R0 = points.numbers("R0", rows) == points.numbers("R0", their_rows)
            alike &= same_R0 | ~(own[rows] | own[their_rows])
        pairs.append((along, rows[alike], points, their_rows[alike]))
    return pairs


def _causes(
    points: Points, pairs: list[_Pairs], is_solved: BoolArray, ignored: Collection[str]
) -> tuple[list[str], list[str]]:
    """The keys, in quotes, that set the pairs apart: those that may be measures, and the others."""
    measures, others = {}, {}
    for along, rows, table, their_rows in pairs:
        for key, differs in _differences(points, rows, table, their_rows):
            parameter = PARAMETERS[name_of(key)]
            if key in ignored or not (differs & (_is_in_R0(parameter) | is_solved[rows])).any():
                continue
            may_be_measure = parameter.may_be_measure or parameter.role in ("tracing", "limit")
            # Draws are more often doubt about the world, so they get a note at most.
            if may_be_measure and along != "draw":
                measures[f'"{key}"'] = True
            elif may_be_measure or along != "draw":
                others[f'"{key}"'] = True
    return list(measures), list(others)


def _is_in_R0(parameter: Parameter) -> bool:
    """A given R0 ignores all that is done about cases, and immunity."""
    if parameter.role == "fixed":
        return not parameter.may_be_measure
    return parameter.role == "switchable" and parameter.in_setting


def _is_matched(inputs: Points, column: str) -> BoolArray:
    """The rows in which a part of R0 is solved to match an observation, in any baseline too."""
    is_matched, parameter = np.zeros(len(inputs), bool), declared(column)
    if parameter and _is_in_R0(parameter):
        for unknown, rows in inputs.objects(column, SuchThat):
            is_matched[rows] = not (unknown.is_threshold or OUTPUTS[unknown.output].compared)
    if "baseline" in inputs:
        is_matched &= is_matched[inputs.column("baseline")]
    return is_matched


def _rate_to_compare(question: Question, points: Points) -> tuple[FloatArray, BoolArray]:
    """β where it is solved for, and β/R0 where R0 is given. Then where it is solved for.

    It is NaN where a change of β is what was asked for.
    """
    length = len(question.inputs)
    is_solved = np.zeros(length, bool)
    for name in RATES:
        given = question.values.numbers(name)
        is_solved |= ~np.isnan(given) & (given != points.numbers(name)[:length])
    is_solved &= bool(question.unknowns)
    rate = np.where(is_solved, points.numbers("beta")[:length], _beta_for_unit_R0(points)[:length])
    for column in question.unknowns:
        for unknown, its_rows in question.inputs.objects(column, SuchThat):
            # The largest R0 that each of several measures can control is a fair question.
            if unknown.is_threshold and column in RATES:
                rate[its_rows] = np.nan
    return rate, is_solved


def _has_own_rate(scenario: Scenario, length: int) -> BoolArray:
    own = np.zeros(length, bool)
    for variant, rows in rows_of_variants(scenario).items():
        own[rows.start : rows.stop] = gives_own_rate(variant) and variant is not scenario.baseline
    return own


def _beta_for_unit_R0(points: Points) -> FloatArray:
    R0 = points.numbers("R0")
    return points.numbers("beta") / np.where(R0 > 0, R0, np.nan)


def _pairs(
    scenario: Scenario, inputs: Points, rate: FloatArray
) -> Iterator[tuple[str, IntArray, IntArray]]:
    """Pairs of rows that differ in the rate, each with the one axis that sets them apart."""
    known = np.flatnonzero(~np.isnan(rate))
    if not (len(known) and _differ(rate[known].min(), rate[known].max())):
        return
    axes = dict.fromkeys(column for variant in scenario.all_variants for column in variant.axes)
    if scenario.baseline:
        baseline = inputs.column("baseline")
        differs = _differ(rate, rate[baseline])
        yield "variant", np.flatnonzero(differs), baseline[differs]
    inputs = inputs.take(known)
    changing = ["draw"]
    for along in [*axes, "draw"] if scenario.baseline else [*axes, "draw", "variant"]:
        held = [name for name in ["variant", "draw", *axes] if name != along]
        # Variants need not share their sweeps, so they are matched only in those that matter.
        groups = inputs.group_numbers(changing if along == "variant" else held)
        firsts = known[first_rows(groups)[groups]]
        differs = _differ(rate[known], rate[firsts])
        if differs.any():
            changing.append(along)
            yield along, known[differs], firsts[differs]


def _differ(first: FloatArray, second: FloatArray) -> BoolArray:
    """By more than a search or rounding would leave."""
    return np.abs(first - second) > 1e-7 * np.abs(second)


def _differences(
    points: Points, rows: IntArray, others: Points, their_rows: IntArray
) -> Iterator[tuple[str, BoolArray]]:
    """Each parameter that both of a pair of rows have, with the pairs in which it differs."""
    for key in points.names:
        parameter = declared(key)
        if not parameter or parameter.role == "run":
            continue
        if key in points.varying or others is not points:
            differs = points.column(key, rows) != others.column(key, their_rows)
            differs &= points.has(key)[rows] & others.has(key)[their_rows]
            if key in SETTLED_BY:
                differs &= ~points.has(SETTLED_BY[key])[rows]
            yield key, differs
