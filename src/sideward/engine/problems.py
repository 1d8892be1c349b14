"""What there is to solve in a table: which rows have which unknowns, and by which method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sideward.arrays import BoolArray, FloatArray, IntArray
from sideward.engine.calibrate import is_baseline
from sideward.engine.question import Question
from sideward.engine.resolve import one_if_alike, scale_of
from sideward.errors import InputError, about, listed
from sideward.model.formula import Formula
from sideward.points import Points
from sideward.points.table import LINKS, combined, rows_by_group, user_name, variable_column
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import declared
from sideward.schema.targets import SuchThat, check_target

ENDS = {
    0: 'at the "from" end of the range that is searched',
    1: 'at the "to" end of the range that is searched',
}
"""The positions of a range's ends, and how a message names them."""


@dataclass(frozen=True)
class Problem:
    """Rows that have the same unknowns, and take their targets from the same kind of method."""

    rows: IntArray
    unknowns: dict[str, SuchThat]
    targets: FloatArray
    """A row for each of `rows`, and a column for each unknown."""
    scales: FloatArray
    """The same for the share of each unknown's range that is searched."""
    kinds: IntArray
    """Rows with the same number are the same problem."""
    in_baselines: bool
    simulated: bool = False

    def among(self, chosen: BoolArray | IntArray) -> "Problem":
        """The same for some of the rows."""
        arrays = {name: getattr(self, name)[chosen] for name in ("rows", "targets", "scales")}
        return replace(self, kinds=combined([self.kinds[chosen]], len(arrays["rows"])), **arrays)

    def placed(self, table: Points, rows: IntArray, positions: FloatArray) -> Points:
        """A table whose `rows` have the unknowns at positions from 0 to 1 in their ranges.

        Those rows stand for the problem's own, and `positions` is laid out as `targets` is.
        """
        for number, (column, unknown) in enumerate(self.unknowns.items()):
            values = unknown.value_at(positions[:, number], self.scales[:, number])
            table = table.assign_rows(column, [(rows, one_if_alike(values))])
        return table


def problems_of(question: Question) -> list[Problem]:
    """A table's unknowns as problems, or a refusal."""
    inputs = question.inputs
    if question.unknowns and "problems" not in inputs.derived:
        inputs.derived["problems"] = list(_find(question))
    return inputs.derived.get("problems", [])  # type: ignore[no-any-return]


def simulated_unknowns(question: Question) -> list[str]:
    """What the user calls those that are solved for by simulation in any row."""
    problems = [one for one in problems_of(question) if one.simulated]
    return list(dict.fromkeys(user_name(column) for one in problems for column in one.unknowns))


def followers(inputs: Points, column: str) -> IntArray:
    """The rows that have their baseline's unknown in a column, and so take its solution."""
    if "baseline" not in inputs:
        return np.empty(0, np.int64)
    code, baseline = unknown_codes(inputs, column), inputs.column("baseline")
    return np.flatnonzero((code > 0) & (code == code[baseline]) & ~is_baseline(inputs))


def unknown_codes(inputs: Points, column: str) -> IntArray:
    """A number from 1 up for each unknown in a column, and 0 in the other rows."""
    code = np.zeros(len(inputs), np.int64)
    for number, (_, rows) in enumerate(inputs.objects(column, SuchThat), start=1):
        code[rows] = number
    return code


def _find(question: Question) -> Iterator[Problem]:
    inputs = question.inputs
    codes = {column: unknown_codes(inputs, column) for column in question.unknowns}
    for column, code in codes.items():
        code[followers(inputs, column)] = 0
    baselines = is_baseline(inputs)
    for rows in rows_by_group(combined([*codes.values(), baselines * 1], len(inputs))):
        unknowns = {name: inputs.cell(name, rows[0]) for name in codes if codes[name][rows[0]]}
        if unknowns:
            yield from _by_method(question.at_trial, rows, unknowns, bool(baselines[rows[0]]))


def trial_of(table: Points, rows: IntArray, unknowns: dict[str, SuchThat]) -> Question:
    """The question that gives the unknowns' targets in some rows of a table of numbers."""
    if not any(unknown.keeps_method for unknown in unknowns.values()):
        asking = [(its, math.nan) for word, its in table.objects("method") if word == "simulation"]
        table = table.assign_rows("method", asking)
    wanted = np.zeros(len(table), bool)
    wanted[rows] = True
    return Question(table, [one.output for one in unknowns.values()], wanted, is_trial=True)


def _by_method(
    at_trial: Points, rows: IntArray, unknowns: dict[str, SuchThat], in_baselines: bool
) -> list[Problem]:
    outputs = [unknown.output for unknown in unknowns.values()]
    names = listed(f'"{user_name(column)}"' for column in unknowns)
    with at_trial.located(rows[0]):
        if len(set(outputs)) < len(outputs):
            raise InputError(
                f"{names} cannot be told apart by one target. Give each its own output, or give "
                "them in terms of one variable and solve for that."
            )
    trial = trial_of(at_trial, rows, unknowns)
    simulated = np.any([trial.simulated_rows(output)[rows] for output in outputs], axis=0)
    if simulated.any():
        with at_trial.located(rows[np.argmax(simulated)]):
            _check_simulated(names, outputs)
    targets = np.column_stack([_targets(trial.values, rows, *one) for one in unknowns.items()])
    scales = np.column_stack([scale_of(at_trial, *one, rows) for one in unknowns.items()])
    kinds = kinds_of(at_trial, outputs)[rows]
    problem = Problem(rows, unknowns, targets, scales, kinds, in_baselines)
    within_reach = {column: _for_simulation(column, one) for column, one in unknowns.items()}
    noisy = replace(problem.among(simulated), unknowns=within_reach, simulated=True)
    return [part for part in (problem.among(~simulated), noisy) if len(part.rows)]


def _for_simulation(column: str, unknown: SuchThat) -> SuchThat:
    """The same, unless the range runs to the very end of what the exact method takes."""
    parameter = declared(column)
    if not (parameter and parameter.domain.bounds and unknown.start is not None):
        return unknown
    if unknown.stop == parameter.domain.bounds.high and unknown.start < parameter.most_searched:
        return replace(unknown, stop=min(unknown.stop, parameter.most_searched))
    return unknown


def _check_simulated(names: str, outputs: list[str]) -> None:
    if len(outputs) > 1:
        raise InputError(
            f"{names} can be solved together only if their targets are exact, and here one is "
            'simulated. Give all but one as numbers, or let a "baseline" solve those.'
        )
    if OUTPUTS[outputs[0]].least:
        raise InputError(
            f"{outputs[0]} is itself found by a simulated search here, so it cannot be a target. "
            f'Give "{OUTPUTS[outputs[0]].least}" that value, and solve for R_e = 1.'
        )


def _targets(values: Points, rows: IntArray, column: str, unknown: SuchThat) -> FloatArray:
    if not isinstance(unknown.target, Formula):
        return np.full(len(rows), unknown.target)
    variables = {name: values.numbers(variable_column(name), rows) for name in unknown.names}
    targets: FloatArray = unknown.target(variables)
    with values.located(rows[0]), about(user_name(column)):
        check_target(unknown.output, targets.min())
        check_target(unknown.output, targets.max())
    return targets


def kinds_of(at_trial: Points, outputs: list[str]) -> IntArray:
    """A number for each row, shared by rows in which these outputs are bound to be the same."""
    ignored = {*LINKS, "time", "count"} - {OUTPUTS[name].read_at for name in outputs}
    kinds = at_trial.group_numbers(name for name in at_trial.varying if name not in ignored)
    if "baseline" not in at_trial:
        return kinds
    return combined([kinds, kinds[at_trial.column("baseline")]], len(at_trial))
