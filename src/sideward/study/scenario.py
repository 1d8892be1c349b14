"""A scenario: the one vocabulary of study files, Python, flags and columns."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sideward import limits
from sideward.errors import InputError, UnusedKey, about, located, quoted, suggestion
from sideward.points.table import UNNAMED_BASELINE
from sideward.schema.distributions import Sampled, Uncertain
from sideward.schema.keys import ALSO_FOR_VARIABLES, ENDINGS, SCENARIO_KEYS, check_variable_name
from sideward.schema.outputs import OUTPUTS, TIME_CURVES
from sideward.schema.parameters import PARAMETERS, declared, key_of
from sideward.schema.targets import SuchThat
from sideward.schema.values import SWITCH, Values, is_list, whole_number
from sideward.sizefile.options import SizeFile
from sideward.study import unknowns, unused_inputs
from sideward.study.given import Given, entries, names_used, read_given
from sideward.study.samples import Samples, read_samples
from sideward.study.variants import (
    Variant,
    check_baseline_keys,
    in_variant,
    merged,
    named_baseline,
    with_its_rate,
)

DRAWS = 1000
_OF_THE_WHOLE = [name for name, key in SCENARIO_KEYS.items() if not key.in_variant]


@dataclass
class Scenario:
    """A checked scenario. Each of its `variants` is a product of values, times the draws."""

    base: Given
    variants: list[Variant] = field(default_factory=list)
    baseline: Variant | None = None
    """One of the `variants`, or else one more that gets no rows."""
    declines_baseline: bool = False
    """The user has written `baseline: false`."""
    samples: Samples | None = None
    outputs: list[str] = field(default_factory=list)
    draws: int = 0
    """0 if nothing is uncertain."""
    keep_draws: bool = False
    seed: int = 0

    @property
    def all_variants(self) -> list[Variant]:
        """The variants, and after them the baseline if it is not one of them."""
        if self.baseline and self.baseline not in self.variants:
            return [*self.variants, self.baseline]
        return self.variants

    def items(self) -> Iterator[Any]:
        """Every single value that is in use, apart from those of ranges."""
        for variant in self.all_variants:
            for values in variant.columns.values():
                yield from values.listed


def read_scenario(written: Any, folder: Path) -> Scenario:
    """Read and check a scenario's keys. A file of samples is relative to `folder`."""
    if not isinstance(written, Mapping):
        found = "nothing" if written in (None, "") else quoted(written)
        raise InputError(f'expected lines of the form "parameter: value", but found {found}.')
    written = {key: value for key, value in written.items() if value is not None}
    own = {key: value for key, value in written.items() if key not in _OF_THE_WHOLE}
    scenario = Scenario(read_given(own, list(SCENARIO_KEYS)))
    if "samples" in written:
        with about("samples"):
            _add_samples(scenario, written, folder)
    _add_variants(scenario, written)
    _settle_draws(scenario, written)
    _check_size(scenario)

    if "outputs" in written:
        with about("outputs"):
            scenario.outputs = _read_outputs(written["outputs"])
    unused_inputs.check_all_is_used(scenario.all_variants)
    if any(isinstance(item, SuchThat) for item in scenario.items()):
        for variant in scenario.all_variants:
            with in_variant(variant.name):
                unknowns.check_unknowns(variant)
        unknowns.drop_idle_unknowns(scenario.all_variants, scenario.baseline)
    unused_inputs.settle_methods(scenario.all_variants, drawn=scenario.draws > 0)
    scenario.outputs = scenario.outputs or _default_outputs(scenario.variants)
    _check_names_differ(scenario)
    return scenario


def _add_variants(scenario: Scenario, written: Mapping[str, Any]) -> None:
    named: dict[str, Given] = {}
    variants = entries('"variants"', written.get("variants"), "tracing: {p: 0.6}", limits.VARIANTS)
    for key, keys in variants.items():
        name = str(key).strip()
        if not name or name in named:
            raise InputError('each of the "variants" needs a name of its own.')
        with in_variant(name):
            named[name] = _read_changes(keys, scenario.base.variables)

    baseline = None
    if isinstance(written.get("baseline"), Mapping):
        with located('"baseline"'):
            baseline = _read_changes(written["baseline"], scenario.base.variables)
    elif "baseline" in written:
        its_name = named_baseline(written["baseline"], named)
        baseline = named[its_name] if its_name else None
        scenario.declines_baseline = baseline is None
    givens = [scenario.base, *named.values(), *filter(None, [baseline])]
    if any(given.has_unknowns for given in givens):
        unknowns.complete_ranges(givens)

    base = scenario.base
    if baseline:
        check_baseline_keys(baseline)
        base = with_its_rate(base, baseline)
    for name, changes in (named or {"": Given()}).items():
        with in_variant(name):
            scenario.variants.append(merged(name, base, changes))
        if changes is baseline:
            scenario.baseline = scenario.variants[-1]
    if baseline and not scenario.baseline:
        with located('"baseline"'):
            scenario.baseline = merged(UNNAMED_BASELINE, base, baseline)


def _read_changes(written: Any, variables: Collection[str]) -> Given:
    keys = dict(entries("it", written, "p: 0.6"))
    # A variable may be named directly, as a parameter is.
    direct = {key: keys.pop(key) for key in list(keys) if key in variables}
    if direct:
        keys["variables"] = {**entries('"variables"', keys.get("variables"), "b: 0.5"), **direct}
    for key in keys:
        if key in _OF_THE_WHOLE:
            raise InputError(f'"{key}" is for the whole scenario, and cannot differ by variant.')
    return read_given(keys, ["settings", "variables", *variables])


def _add_samples(scenario: Scenario, written: Mapping[str, Any], folder: Path) -> None:
    base = scenario.base
    in_formulas, settings = _names_for_samples(base, written)
    drawable = {name for name, parameter in PARAMETERS.items() if parameter.domain.bounds}
    keys = {key_of(setting, name) for setting in ["", *settings] for name in drawable}
    wanted = (set(filter(declared, keys)) - {"frequency", "count"}) | in_formulas
    scenario.samples = read_samples(written["samples"], folder, wanted)
    for name, draws in scenario.samples.columns.items():
        if base.parameters.get(name) or name in base.variables:
            raise InputError(
                f"column {quoted(name)} is in the scenario too. Remove one of the two, or say "
                'which columns to take with "columns".'
            )
        if declared(name) and not (name in in_formulas and name in ALSO_FOR_VARIABLES):
            base.parameters[name] = Values((Sampled(draws),))
        else:
            check_variable_name(name)
            base.variables[name] = Values((Sampled(draws),))


def _names_for_samples(base: Given, written: Mapping[str, Any]) -> tuple[set[str], set[str]]:
    """The names that any formula of the scenario uses, and those of all its settings.

    The variants are read only for that here. They may set variables that the samples are yet to
    define, and a fault in one is reported when it is read for good.
    """
    givens = [base]
    variants = written.get("variants")
    others = list(variants.values()) if isinstance(variants, Mapping) else []
    for keys in [*others, written.get("baseline")]:
        if isinstance(keys, Mapping):
            for key, value in keys.items():
                is_variable = not (key in SCENARIO_KEYS or declared(str(key)))
                with suppress(InputError):
                    givens.append(_read_changes({key: value}, [key] if is_variable else []))
    names: set[str] = set()
    settings: set[str] = set()
    for given in givens:
        settings.update(given.settings or ())
        for values in filter(None, [*given.parameters.values(), *given.variables.values()]):
            names.update(names_used(values))
    return names - {"c"}, settings


def _settle_draws(scenario: Scenario, written: Mapping[str, Any]) -> None:
    uncertain = any(
        isinstance(item, Uncertain) or (isinstance(item, SizeFile) and item.bootstrap)
        for item in scenario.items()
    )
    with about("keep_draws"):
        scenario.keep_draws = SWITCH.read(written.get("keep_draws", False))
    if not uncertain:
        if "draws" in written or scenario.keep_draws or scenario.samples:
            key = next(key for key in ("samples", "draws", "keep_draws") if key in written)
            raise UnusedKey(
                f'"{key}" has no effect, as nothing is uncertain. Remove it, or use a distribution '
                'or "bootstrap".',
                key,
            )
        return
    default = len(scenario.samples) if scenario.samples else DRAWS
    with about("draws"):
        scenario.draws = whole_number(1, limits.GRID_POINTS).read(written.get("draws", default))
    if scenario.samples and scenario.draws > default:
        raise InputError(f'"draws" is {scenario.draws:,}, but "samples" has only {default:,} rows.')
    seed = scenario.base.parameters.get("seed") or Values((PARAMETERS["seed"].default,))
    by_variant = any("seed" in variant.changes.parameters for variant in scenario.all_variants)
    if by_variant or len(seed) > 1 or not isinstance(seed.items()[0], int):
        raise InputError('"seed" must be one number here, as the same draws serve every point.')
    scenario.seed = seed.items()[0]


def _check_size(scenario: Scenario) -> None:
    points = sum(variant.size for variant in scenario.all_variants) * max(scenario.draws, 1)
    if points > limits.GRID_POINTS:
        with_draws = " with its draws" if scenario.draws else ""
        raise InputError(
            f"the grid has {points:,} points{with_draws}, and the limit is "
            f"{limits.GRID_POINTS:,}. Use fewer, or split the scenario."
        )


def _check_names_differ(scenario: Scenario) -> None:
    """A variable may have the name of a parameter or an output only while that is not in use."""
    keys = {key for variant in scenario.all_variants for key in variant.parameters}
    columns = {name + ending for name in scenario.outputs for ending in ENDINGS}
    for variant in scenario.all_variants:
        for name in variant.variables.keys() & ALSO_FOR_VARIABLES:
            if name in keys or name in columns:
                raise InputError(f"variable {quoted(name)}: that name is in use. Rename it.")
            if name == "baseline" and scenario.baseline:
                raise InputError('variable "baseline": that name is in use. Rename it.')


def _read_outputs(written: Any) -> list[str]:
    names = list(written) if is_list(written) else [written]
    if not names:
        raise InputError("name at least one output.")
    for name in names:
        if not isinstance(name, str) or name not in OUTPUTS:
            raise InputError(f"unknown output {quoted(name)}. {suggestion(name, OUTPUTS)}")
    return list(dict.fromkeys(map(str, names)))


def _default_outputs(variants: list[Variant]) -> list[str]:
    if any("time" in variant.parameters for variant in variants):
        return list(TIME_CURVES)
    if any("count" in variant.parameters for variant in variants):
        return ["offspring_share"]
    populations = set()
    for variant in variants:
        if "exact" in variant.takes("method"):
            populations.add(math.inf)
        if variant.takes("method") != {"exact"}:
            populations |= variant.takes("population")
    if math.inf not in populations:
        return ["final_size", "peak_prevalence", "outbreak_probability"]
    return ["outbreak_probability"] if len(populations) > 1 else ["R_e", "reduction"]
