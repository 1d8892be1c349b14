"""How a result table shows its inputs: a column for each that varies, and the rest as constants."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sideward.arrays import IntArray
from sideward.engine.question import Question
from sideward.errors import InputError
from sideward.model.formula import Formula
from sideward.points import Points
from sideward.points.cells import SizeData
from sideward.points.table import (
    Coded,
    column_of,
    is_number,
    is_value,
    is_variable,
    user_name,
    variable_column,
)
from sideward.schema.distributions import Uncertain
from sideward.schema.methods import EXACT
from sideward.schema.parameters import PARAMETERS, declared, key_of, name_of, setting_of
from sideward.schema.targets import SuchThat
from sideward.schema.values import Values, number_text
from sideward.study.given import holds
from sideward.study.inputs import rows_of_variants
from sideward.study.scenario import Scenario
from sideward.study.unused_inputs import beyond_exact
from sideward.study.variants import Variant, describe_keys, in_column_order


class InputColumns:
    """Chooses and fills the columns that tell a result table's rows apart."""

    def __init__(self, scenario: Scenario, question: Question, simulates: bool) -> None:
        self._scenario, self._question, self._simulates = scenario, question, simulates
        self._inputs, self._values = question.inputs, question.values
        step = 1 if scenario.keep_draws else max(scenario.draws, 1)
        self._rows = {
            variant: rows[::step]
            for variant, rows in rows_of_variants(scenario).items()
            if variant in scenario.variants
        }
        self._asked_for = self._keys_that_vary()
        self._shown = self._stacked()

    def labels(self) -> dict[str, Any]:
        """The columns, each with an entry for each row of the result table."""
        return {user_name(name): _finished(self._shown, name) for name in self._names}

    def constants(self) -> dict[str, Any]:
        """The inputs that are the same in every row, and have no column."""
        scenario, first = self._scenario, self._scenario.variants[0]
        omitted = {*self._names, *self._asked_for, *self._question.unknowns}
        constants: dict[str, Any] = {}
        for column in [*filter(is_variable, first.columns), *self._parameters()]:
            if column in omitted or not all(self._has(one, column) for one in scenario.variants):
                continue
            label = self._label(first, column)
            if isinstance(label, np.ndarray | Coded):
                continue
            if is_variable(column):
                constants.setdefault("variables", {})[user_name(column)] = label
            else:
                constants[column] = label
        if scenario.draws:
            constants["draws"] = scenario.draws
        if scenario.baseline and scenario.baseline in scenario.variants:
            constants["baseline"] = scenario.baseline.name
        elif scenario.baseline:
            constants["baseline"] = describe_keys(scenario.baseline.changes)
        return constants

    def _keys_that_vary(self) -> set[str]:
        """Those that a variant sets, that are swept, or that are drawn with the draws kept."""
        columns: set[str] = set()
        for variant in self._scenario.variants:
            columns.update(
                variant.changes.parameters, map(variable_column, variant.changes.variables)
            )
            for column, values in variant.columns.items():
                if values.swept or (self._scenario.keep_draws and holds(values, Uncertain)):
                    columns.add(column)
        return columns

    def _stacked(self) -> Points:
        """Every variable, and each parameter that varies, as the table would show it."""
        parts = []
        for variant, rows in self._rows.items():
            labels: dict[str, Any] = {"variant": variant.name} if variant.name else {}
            for column in filter(is_variable, variant.columns):
                labels[column] = self._label(variant, column)
            for key in self._asked_for:
                if declared(key) and setting_of(key) in ("", *variant.settings):
                    own = self._has(variant, key)
                    labels[key] = self._label(variant, key if own else name_of(key))
            if self._scenario.keep_draws:
                labels |= self._resampled_means(variant)
                labels["draw"] = self._inputs.column("draw", _array(rows))
            parts.append(Points(len(rows), labels))
        return Points.stack(parts)

    @cached_property
    def _names(self) -> list[str]:
        shown = self._shown
        variables = [
            name
            for variant in self._rows
            for name in filter(is_variable, variant.columns)
            if name in self._asked_for or name in shown.varying
        ]
        settings = [setting for variant in self._rows for setting in variant.settings]
        names = [
            "variant",
            *dict.fromkeys(variables),
            *in_column_order(shown.names, settings),
            "draw",
        ]
        return [
            name
            for name in names
            if name in shown
            and shown.has(name).any()
            and name not in self._question.unknowns
            and not self._gives_way_to_output(name)
        ]

    def _gives_way_to_output(self, name: str) -> bool:
        """R0, beta and delta are outputs too, whose numbers then take the place of any words."""
        if name not in self._scenario.outputs or not any(self._shown.objects(name)):
            return False
        for variant in self._rows:
            values = variant.parameters.get(name)
            if values is None or not values.swept:
                continue
            if any(self._in_words(variant, values, item) for item in values.listed):
                raise InputError(
                    f'"outputs": {name} is a list of formulas or distributions, which its column '
                    'shows. Make them "variants" to get its values.'
                )
        return True

    def _parameters(self) -> list[str]:
        """The parameters that bear on the scenario: those of simulation only if it has any."""
        first = self._scenario.variants[0]
        keys = in_column_order([*self._inputs.names, "method"], first.settings)
        if self._simulates:
            return keys
        return [
            key
            for key in keys
            if name_of(key) in EXACT.takes or (key == "seed" and self._scenario.draws)
        ]

    def _has(self, variant: Variant, column: str) -> bool:
        """Whether a variant has a value in a column, given or by default."""
        if setting_of(column) and not is_variable(column):
            return column in variant.parameters
        return column == "method" or is_value(self._inputs.cell(column, self._rows[variant][0]))

    def _label(self, variant: Variant, column: str) -> Any:
        """A variant's part of a column: one cell, or an array."""
        rows, values = self._rows[variant], variant.values_in(column)
        if column == "method" and values is None:
            return self._chosen_method(rows)
        if values is None:
            default = PARAMETERS["frequency"].default if column == "frequency" else None
            return self._inputs.cell(column, rows[0]) if default is None else default
        if len(values) == 1:
            cell = self._inputs.cell(column, rows[0])
            if is_number(cell):
                return values.items()[0]
            if self._in_words(variant, values, cell):
                return str(cell)
        given, resolved = self._inputs, self._values
        if len(rows) < len(given):
            given, resolved = given.take(_array(rows)), resolved.take(_array(rows))
        words = [
            (where, str(cell))
            for cell, where in given.objects(column)
            if self._in_words(variant, values, cell)
        ]
        if sum(len(where) for where, _ in words) == len(rows):
            return column_of(list(map(str, given.cells_by_code(column))), given.codes(column))
        numbers = resolved.numbers(column)
        if values.listed and isinstance(values.listed[0], bool):
            return numbers.astype(bool)
        if len(values) == 1 and (numbers == numbers[0]).all() and not self._varies(variant, values):
            return float(numbers[0])
        if not words:
            return numbers
        labels = Points(len(rows), {column: numbers}).assign_rows(column, words)
        return labels.columns[column]

    def _varies(self, variant: Variant, values: Values) -> bool:
        """Whether one value differs between rows, as it is drawn or rests on a swept variable."""
        behind = [variant.variables[name] for name in variant.variables_behind([values])]
        return any(len(one) > 1 or holds(one, Uncertain) for one in [values, *behind])

    def _in_words(self, variant: Variant, values: Values, cell: Any) -> bool:
        """Numbers are shown, unless a row has many or they would not say which entry it is for."""
        if is_number(cell):
            return False
        if not isinstance(cell, Formula | Uncertain) or "c" in cell.names:
            return True
        if isinstance(cell, Formula) and not cell.names:
            return True
        alone = Values((cell,))
        behind = [variant.variables[name] for name in variant.variables_behind([alone])]
        if any(holds(one, SuchThat) for one in behind):
            return True
        if any(holds(one, Uncertain) for one in [alone, *behind]):
            return not self._scenario.keep_draws
        return values.swept and self._varies(variant, alone)

    def _chosen_method(self, rows: range) -> Any:
        question = self._question
        simulated = [question.simulated_rows(name)[_array(rows)] for name in question.outputs]
        if not np.any(simulated):
            return "exact"
        return "simulation" if np.all(simulated) else "exact or simulation"

    def _resampled_means(self, variant: Variant) -> dict[str, Any]:
        """What stands for the bootstrap among the drawn inputs: the mean size in each copy."""
        points, means = self._question.points.take(_array(self._rows[variant])), {}
        for setting in variant.settings:
            copies = points.numbers(key_of(setting, "resample"))
            if not (copies > 0).any():
                continue
            mean = points.numbers(key_of(setting, "mean_size")).copy()
            for data, rows in points.objects(key_of(setting, "sizes"), SizeData):
                if data.bootstrap:
                    numbers, position = np.unique(copies[rows].astype(int), return_inverse=True)
                    of_copies = [
                        data.distribution(self._scenario.seed, n).mean for n in numbers.tolist()
                    ]
                    mean[rows] = np.array(of_copies)[position]
            means[key_of(setting, "mean_size")] = mean
        return means


def uses_simulation(scenario: Scenario, simulated: list[str]) -> bool:
    """Whether anything is simulated, or any parameter of simulation is given."""
    drawn = scenario.draws > 0
    return bool(simulated) or any(
        beyond_exact(variant, beside_simulation=False, drawn=drawn)
        for variant in scenario.all_variants
    )


def _array(rows: range) -> IntArray:
    return np.arange(rows.start, rows.stop, rows.step)


def _finished(shown: Points, name: str) -> Any:
    """A column as text throughout if it has any, and with whole numbers as such."""
    if any(shown.objects(name)):
        texts = [_text(cell) for cell in shown.cells_by_code(name)]
        return pd.Series(texts).array.take(shown.codes(name))
    column, parameter = shown.column(name), declared(name)
    if column.dtype == object:
        column = shown.numbers(name)
    if parameter and parameter.domain.whole and np.isfinite(column).all():
        return column.astype(np.int64)
    # The engine's arrays are shared, and the user may write to the table.
    return column.copy()


def _text(cell: Any) -> str:
    if not is_value(cell):
        return ""
    return number_text(cell) if is_number(cell) else str(cell)
