"""A scenario's variants and its baseline: their keys laid over its own, and how they fit."""

import graphlib
import math
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from sideward.arrays import IntArray
from sideward.errors import InputError, listed, located, quoted, require, suggestion
from sideward.model.sizes import FAMILIES
from sideward.points.table import is_variable, user_name, variable_column
from sideward.schema.distributions import Sampled, Uncertain
from sideward.schema.parameters import (
    ALTERNATIVES,
    PARAMETERS,
    declared,
    key_of,
    name_of,
    setting_of,
)
from sideward.schema.targets import SuchThat
from sideward.schema.values import Values, number_text
from sideward.sizefile.options import SizeFile
from sideward.study.given import Given, holds, names_used

OF_FAMILIES = list(dict.fromkeys(name for _, names in FAMILIES.values() for name in names))
ALL_SETTINGS = 'A variant\'s "settings" replaces them all. To change one value, write NAME.p.'


@dataclass(eq=False)
class Variant:
    """One product of values. A scenario without variants has one, with no name."""

    name: str
    changes: Given
    """What it replaces of the scenario."""
    parameters: dict[str, Values]
    variables: dict[str, Values]
    settings: list[str]
    """Without named settings there is one, with no name."""
    idle: list[str] = field(default_factory=list)
    """Parameters of a family of sizes that this variant does not have."""

    def source(self, setting: str, name: str) -> str:
        """The key that a setting takes a parameter from: its own, or else the scenario's."""
        own = key_of(setting, name)
        return own if own in self.parameters else name

    @property
    def columns(self) -> dict[str, Values]:
        """The values for each column of the table of inputs, in the order of a result table."""
        variables = {variable_column(name): values for name, values in self.variables.items()}
        keys = in_column_order(self.parameters, self.settings)
        return variables | {key: self.parameters[key] for key in keys}

    @property
    def axes(self) -> dict[str, Values]:
        """The columns with several values. Their product makes the rows, the last fastest."""
        return {column: values for column, values in self.columns.items() if len(values) > 1}

    @property
    def size(self) -> int:
        return math.prod(map(len, [*self.variables.values(), *self.parameters.values()]))

    def takes(self, key: str) -> set[Any]:
        """The values of a parameter, which may be its default. It has none if it has no default."""
        if key in self.parameters:
            return set(self.parameters[key].items())
        return {PARAMETERS[name_of(key)].default} - {None}

    def values_in(self, column: str) -> Values | None:
        """What this variant has for a column of the table of inputs, if anything."""
        if is_variable(column):
            return self.variables.get(user_name(column))
        return self.parameters.get(column)

    @cached_property
    def _needs(self) -> dict[str, list[str]]:
        return {name: names_used(values) for name, values in self.variables.items()}

    def variables_behind(self, inputs: Iterable[Values]) -> set[str]:
        """The variables that some values are computed from, directly or through others."""
        found: set[str] = set()
        waiting = [name for values in inputs for name in names_used(values)]
        while waiting:
            name = waiting.pop()
            if name in self.variables and name not in found:
                found.add(name)
                waiting += self._needs[name]
        return found

    @property
    def variables_used(self) -> set[str]:
        return self.variables_behind(self.parameters.values())


def in_variant(name: str) -> AbstractContextManager[None]:
    """Name the variant, if it has a name, in any `InputError`."""
    return located(f"variant {quoted(name)}") if name else nullcontext()


def in_column_order(keys: Iterable[str], settings: Iterable[str]) -> list[str]:
    """Parameters in the order declared, with each one's settings after the scenario's own."""
    order = _column_order(tuple(settings))
    return sorted(order.keys() & keys, key=order.__getitem__)


@lru_cache
def _column_order(settings: tuple[str, ...]) -> dict[str, int]:
    places = dict.fromkeys(["", *settings])
    keys = [key_of(setting, name) for name in PARAMETERS for setting in places]
    return {key: position for position, key in enumerate(keys)}


def merged(name: str, base: Given, changes: Given) -> Variant:
    """The scenario as this variant has it, checked as far as it can be by itself."""
    settings = base.settings if changes.settings is None else changes.settings
    displaced = {ALTERNATIVES.get(key) for key, values in changes.parameters.items() if values}
    inherited = {
        key: values
        for key, values in base.parameters.items()
        if key not in displaced and not _goes_with_settings(key, values, changes)
    }
    parameters = {key: values for key, values in (inherited | changes.parameters).items() if values}
    for key in filter(setting_of, parameters):
        if not settings:
            raise InputError(f'"{key}" is for a setting, but there are no "settings".')
        require(setting_of(key), settings, "the settings")
    variables = base.variables | changes.variables
    variant = Variant(name, changes, parameters, variables, list(settings or [""]))
    try:
        _check_presence(variant)
    except InputError as error:
        if base.settings and changes.settings:
            raise InputError(f"{error} {ALL_SETTINGS}") from None
        raise
    _check_names(variant)
    _check_no_circle(variant)
    variant.idle = _idle_keys(variant)
    for key in variant.idle:
        del variant.parameters[key]
    return variant


def _goes_with_settings(key: str, values: Values | None, changes: Given) -> bool:
    """Whether a variant's own `settings` do away with this key. Samples stay with their setting."""
    if not setting_of(key) or changes.settings is None:
        return False
    return not (values and holds(values, Sampled) and setting_of(key) in changes.settings)


def _check_presence(variant: Variant) -> None:
    given = variant.parameters
    for name, parameter in PARAMETERS.items():
        for setting in variant.settings if parameter.in_setting else [""]:
            if parameter.required and variant.source(setting, name) not in given:
                raise InputError(f'"{key_of(setting, name)}" is missing. {parameter.description}')
    if ("beta" in given) == ("R0" in given):
        raise InputError('give exactly one of "beta" and "R0".')
    if "delta" in given and "diagnosis_fraction" in given:
        raise InputError('give "delta" or "diagnosis_fraction", not both.')


def _check_names(variant: Variant) -> None:
    """Refuse a formula with a name that is not a variable."""
    for column, values in variant.columns.items():
        key, parameter = user_name(column), declared(column)
        takes_size = (
            parameter and parameter.domain.by_size and not holds(values, SuchThat | Uncertain)
        )
        for name in names_used(values):
            if name in variant.variables or (name == "c" and takes_size):
                continue
            if name == "c":
                sized = (f'"{other}"' for other, one in PARAMETERS.items() if one.domain.by_size)
                raise InputError(f'"{key}": only {listed(sized)} can depend on the size c.')
            allowed = parameter.domain.allowed if parameter else "a number"
            raise InputError(
                f'"{key}" must be {allowed}, and the name {quoted(name)} is no variable. '
                + _remedy_for_name(name, variant)
            )


def _remedy_for_name(name: str, variant: Variant) -> str:
    if name == "matched":
        return "It cannot be part of a formula."
    if name in PARAMETERS:
        return "To link two parameters, give both in terms of one variable."
    if variant.variables:
        return suggestion(name, variant.variables)
    return 'Define it in "variables", or give a number.'


def _check_no_circle(variant: Variant) -> None:
    graph = {name: names_used(values) for name, values in variant.variables.items()}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        circle = " needs ".join(map(quoted, error.args[1][::-1]))
        raise InputError(f"the variables are circular: {circle}.") from None


def _idle_keys(variant: Variant) -> list[str]:
    """Require what the chosen families take, and return the keys that none of them takes."""
    taken = set()
    for setting in variant.settings:
        for source in variant.parameters[variant.source(setting, "sizes")].items():
            if isinstance(source, SizeFile):
                taken |= {"largest", key_of(setting, "largest")}
            elif isinstance(source, str):
                for name in FAMILIES[source][1]:
                    if variant.source(setting, name) not in variant.parameters:
                        raise InputError(f'{source} sizes need "{key_of(setting, name)}".')
                    taken |= {name, key_of(setting, name)}
    return [key for key in variant.parameters if name_of(key) in OF_FAMILIES and key not in taken]


RATES = ("R0", "beta")


def named_baseline(written: Any, variants: Mapping[str, Given]) -> str | None:
    """The variant that `baseline` names, or None if it is false."""
    name = str(written).strip()
    if name in variants:
        return name
    if name.lower() == "false":
        return None
    forms = "Give the name of a variant, or keys such as {p: 0}."
    raise InputError(
        f'"baseline": {quoted(written)} is not a variant. {suggestion(name, variants, forms)}'
    )


def check_baseline_keys(changes: Given) -> None:
    """Each row must have one baseline."""
    for key, values in [*changes.parameters.items(), *changes.variables.items()]:
        if values and len(values) > 1:
            raise InputError(
                f'the baseline has a list of its own for "{key}". Give it one value, or move the '
                "list to the scenario."
            )


def with_its_rate(base: Given, baseline: Given) -> Given:
    """The scenario's keys, with the baseline's R0 or beta if the scenario has neither."""
    if any(base.parameters.get(key) for key in RATES):
        return base
    rates = {key: values for key, values in baseline.parameters.items() if key in RATES}
    return Given(base.parameters | rates, base.variables, base.settings)


def gives_own_rate(variant: Variant) -> bool:
    """Whether a variant gives R0 or beta itself, and so does not take the baseline's β."""
    return any(variant.changes.parameters.get(key) for key in RATES)


def baseline_rows(variant: Variant, baseline: Variant, draws: int) -> IntArray:
    """For each row of a variant, the row of the baseline with the same sweeps and the same draw."""
    axes = variant.axes
    shape = [*map(len, axes.values()), draws]
    along = dict(zip([*axes, "draw"], np.indices(shape, sparse=True), strict=True))
    rows = np.zeros(shape, np.int64)
    for column, values in baseline.axes.items():
        if axes.get(column) is not values:
            raise InputError(
                f'the baseline has several values of "{user_name(column)}", which this variant '
                "does not share, so its rows have no one baseline. Give the baseline one value."
            )
        rows = rows * len(values) + along[column]
    return (rows * draws + along["draw"]).ravel()


def describe_keys(changes: Given) -> str:
    """A baseline that is given by its keys, in a few words for a label."""
    parts = []
    for key, values in [*changes.variables.items(), *changes.parameters.items()]:
        item = values.items()[0] if values else "none"
        text = number_text(item) if isinstance(item, float) else str(item)
        parts.append(f"{key}: {'none' if text == 'inf' else text}")
    return ", ".join(parts) or "the scenario"
