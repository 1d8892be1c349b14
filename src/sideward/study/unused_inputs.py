"""Inputs that cannot have the effect that their writer expects, which are refused or warned of."""

import math
from collections.abc import Iterator

from sideward.errors import InputError, UnusedKey, listed, quoted
from sideward.model.sizes import FAMILIES
from sideward.schema.methods import EXACT, POPULATION_ONLY
from sideward.schema.parameters import PARAMETERS, key_of, name_of, setting_of
from sideward.schema.targets import SuchThat
from sideward.schema.values import Values
from sideward.study.data import UserData
from sideward.study.given import Given, holds, names_used
from sideward.study.variants import ALL_SETTINGS, OF_FAMILIES, Variant, in_variant

_OF_ANY_COMPARISON = ("runs", "seed", "population")
"""These describe a simulation and not the model, so exact results may stand beside them."""


def check_all_is_used(variants: list[Variant]) -> None:
    """Refuse a family's parameter that no sizes take, and a variable that no parameter uses."""
    used = set().union(*(variant.variables_used for variant in variants))
    for variant in variants:
        for key in variant.idle:
            is_own = key in variant.changes.parameters
            if is_own or not any(key in other.parameters for other in variants):
                users = ", ".join(one for one, (_, its) in FAMILIES.items() if name_of(key) in its)
                text = f'none of the chosen sizes takes "{key}", which is for {users}. Remove it.'
                with in_variant(variant.name if is_own else ""):
                    raise UnusedKey(text, key)
        for name in variant.variables:
            if name not in used:
                raise UnusedKey(
                    f"variable {quoted(name)} is used by no parameter. Remove it.", name
                )


def check_largest(variants: list[Variant], data: UserData) -> None:
    """Whether a size file needs `largest` is known only once it has been read."""
    used = set()
    for variant in variants:
        for setting in variant.settings:
            for sizes in variant.parameters[variant.source(setting, "sizes")].items():
                if data.takes_largest(sizes) or (isinstance(sizes, str) and sizes == "power_law"):
                    used.add(variant.source(setting, "largest"))
    for variant in variants:
        for key in variant.parameters:
            if name_of(key) == "largest" and key not in used:
                message = f'no size file has an open range that needs "{key}". Remove it.'
                raise UnusedKey(message, key)


def beyond_exact(variant: Variant, *, beside_simulation: bool, drawn: bool) -> list[str]:
    """The keys of a variant that do not go with `method: exact`."""
    keys = []
    for key in variant.parameters:
        if name_of(key) in EXACT.takes or (key == "seed" and drawn):
            continue
        is_default = variant.takes(key) == {PARAMETERS[key].default}
        if not (beside_simulation and (key in _OF_ANY_COMPARISON or is_default)):
            keys.append(key)
    return keys


def names_simulation(variants: list[Variant]) -> bool:
    """Whether any of them asks for simulation by name."""
    return any("simulation" in variant.takes("method") for variant in variants)


def settle_methods(variants: list[Variant], *, drawn: bool) -> None:
    """Refuse parameters that a variant's method does not take."""
    compared = names_simulation(variants)
    for variant in variants:
        keys = beyond_exact(variant, beside_simulation=compared, drawn=drawn)
        has_population = variant.takes("population") != {math.inf}
        if compared and not keys and not variant.takes("method") and has_population:
            # The population is meant for the simulations that this variant is compared with.
            variant.parameters["method"] = Values(("exact",))
        with in_variant(variant.name):
            _check_population(variant)
            if keys and "exact" in variant.takes("method"):
                raise InputError(
                    f'"{keys[0]}" does not go with exact results. Leave "method" out, so that each '
                    "output comes from a method that can give it."
                )


def _check_population(variant: Variant) -> None:
    if math.inf not in variant.takes("population"):
        return
    for key in variant.parameters:
        needs_one = key in POPULATION_ONLY and key != "population"
        if needs_one and variant.takes(key) != {PARAMETERS[key].default}:
            also = ', and "method" to be left out' if "exact" in variant.takes("method") else ""
            raise InputError(f'"{key}" needs a "population"{also}.')


def refuse_idle_runs(variants: list[Variant], *, drawn: bool) -> None:
    """For a scenario in which nothing is simulated. Its user seems to expect otherwise."""
    keys = set()
    for variant in variants:
        keys.update(beyond_exact(variant, beside_simulation=False, drawn=drawn))
    if keys and keys <= {"runs", "seed"} and not names_simulation(variants):
        raise UnusedKey(
            f'"{min(keys)}" does not go with exact results, and all are exact here. Remove it, or '
            'set "method" to simulation.',
            min(keys),
        )


def warnings_about(base: Given, variants: list[Variant]) -> Iterator[str]:
    for key, values in base.parameters.items():
        in_use = any(variant.parameters.get(key) is values for variant in variants)
        if values and values.swept and not in_use:
            yield f'the values of "{key}" have no effect, as every variant has its own.'
    for variant in variants:
        yield from _hidden_by_settings(variant, base)
        yield from _ignored_by_a_family(variant)


def notes_about(variants: list[Variant]) -> Iterator[str]:
    """The default frequency must not pass for something that was read from a setting's file."""
    defaulted = dict.fromkeys(
        quoted(setting)
        for variant in variants
        for setting in variant.settings
        if len(variant.settings) > 1 and key_of(setting, "frequency") not in variant.parameters
    )
    if defaulted:
        yield (
            f'"frequency" is taken as 1 for {listed(defaulted)}. Settings with the same frequency '
            "have equally many gatherings, however many events their size files hold."
        )


def _hidden_by_settings(variant: Variant, base: Given) -> Iterator[str]:
    name = quoted(variant.name)
    for key, values in variant.parameters.items():
        owners = [one for one in variant.settings if one and key_of(one, key) in variant.parameters]
        is_meant_to_vary = len(values) > 1 or names_used(values) or holds(values, SuchThat)
        if owners and key in variant.changes.parameters:
            yield (
                f'variant {name} sets "{key}", but the setting "{owners[0]}" keeps its own. To '
                f'change that too, set "{owners[0]}.{key}".'
            )
        elif len(owners) == len(variant.settings) and is_meant_to_vary:
            yield f'"{key}" has no effect, as every setting has its own.'
    lost = [setting for setting in base.settings or () if setting not in variant.settings]
    lost += [key for key in base.parameters if setting_of(key) and key not in variant.parameters]
    if variant.changes.settings and lost:
        yield f'variant {name} has no "{lost[0]}". {ALL_SETTINGS}'


def _ignored_by_a_family(variant: Variant) -> Iterator[str]:
    for setting in variant.settings:
        sources = variant.parameters[variant.source(setting, "sizes")].items()
        for name in OF_FAMILIES:
            key, ignoring = variant.source(setting, name), []
            for source in sources:
                is_family = isinstance(source, str)
                if name not in (FAMILIES[source][1] if is_family else ["largest"]):
                    ignoring.append(source if is_family else "given")
            if 0 < len(ignoring) < len(sources) and key in variant.axes:
                yield (
                    f'"{key}" does not apply to {" or ".join(dict.fromkeys(ignoring))} sizes, '
                    "whose results are repeated under each of its values."
                )
