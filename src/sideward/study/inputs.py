"""From a scenario to its table of inputs: a row for each variant, swept value and draw."""

import math
from typing import Any

import numpy as np

from sideward.arrays import IntArray
from sideward.points import Points
from sideward.points.table import column_of
from sideward.schema.distributions import Sampled
from sideward.schema.parameters import ALTERNATIVES, PARAMETERS, key_of
from sideward.schema.values import Values
from sideward.study.data import UserData
from sideward.study.scenario import Scenario
from sideward.study.variants import Variant, baseline_rows, gives_own_rate, in_variant


def table_of_inputs(scenario: Scenario, data: UserData) -> Points:
    """Formulas, distributions and unknowns stand in their cells as they were given."""
    rows, draws = rows_of_variants(scenario), max(scenario.draws, 1)
    parts = []
    for variant in scenario.all_variants:
        columns = _columns(variant, scenario, data)
        if scenario.baseline:
            with in_variant(variant.name):
                within = baseline_rows(variant, scenario.baseline, draws)
            columns["baseline"] = rows[scenario.baseline].start + within
            columns["own_rate"] = gives_own_rate(variant)
        parts.append(Points(len(rows[variant]), columns))
    return Points.stack(parts)


def rows_of_variants(scenario: Scenario) -> dict[Variant, range]:
    """Where each variant's rows are in the table."""
    rows, start = {}, 0
    for variant in scenario.all_variants:
        rows[variant] = range(start, start + variant.size * max(scenario.draws, 1))
        start = rows[variant].stop
    return rows


def defaults_for(parameters: dict[str, Any]) -> dict[str, Any]:
    """Each default that these keys do not displace. Only a setting has a `frequency`."""
    return {
        name: parameter.default
        for name, parameter in PARAMETERS.items()
        if parameter.default is not None
        and name != "frequency"
        and ALTERNATIVES.get(name) not in parameters
    }


def positions_along(axis: int, shape: list[int]) -> IntArray:
    """For each row of a product, its position along one axis."""
    slower, faster = math.prod(shape[:axis]), math.prod(shape[axis + 1 :])
    return np.tile(np.repeat(np.arange(shape[axis]), faster), slower)


def _columns(variant: Variant, scenario: Scenario, data: UserData) -> dict[str, Any]:
    axes = variant.axes
    shape = [*map(len, axes.values()), max(scenario.draws, 1)]
    columns: dict[str, Any] = {"variant": variant.name} if variant.name else {}
    for column, values in variant.columns.items():
        cells = _cells(values, scenario, data)
        if column in axes:
            columns[column] = column_of(cells, positions_along(list(axes).index(column), shape))
        else:
            columns[column] = cells[0]
    for name, default in defaults_for(variant.parameters).items():
        columns.setdefault(name, default)
    for setting in filter(None, variant.settings):
        columns.setdefault(key_of(setting, "frequency"), PARAMETERS["frequency"].default)
    if scenario.draws:
        columns["draw"] = positions_along(len(axes), shape) + 1
    return columns


def _cells(values: Values, scenario: Scenario, data: UserData) -> list[Any]:
    if not values.listed:
        return values.items()
    first = values.listed[0]
    if isinstance(first, Sampled):
        assert scenario.samples
        return [Sampled(first.draws[scenario.samples.rows(scenario.draws, scenario.seed)])]
    return [data.cell(item) for item in values.listed]
