"""The scenario behind a typeset table: another scenario, at chosen values."""

import copy
from collections.abc import Collection, Mapping
from typing import Any

from sideward.errors import InputError, require
from sideward.schema.parameters import key_of
from sideward.study.variants import RATES

Keys = dict[str, Any]
Place = tuple[Keys, str]
"""A mapping, and a name in it."""


def excerpt(written: Mapping[str, Any], at: Mapping[str, Any]) -> dict[str, Any]:
    """`written` with some values replaced. Each is named as its column is.

    A variant's own list or range is replaced too. Its own single value is what defines it, as in
    `no tracing: {p: 0}`, and stays. So does a default that only other variants depart from.
    """
    scenario = copy.deepcopy(dict(written))
    changes = dict(at)
    variables = changes.pop("variables", None)
    if isinstance(variables, Mapping):
        changes |= variables
    # Copied one by one, as YAML's aliases can make several variants one object.
    variants = {
        name: copy.deepcopy(keys or {}) for name, keys in (scenario.get("variants") or {}).items()
    }
    chosen = changes.pop("variant", list(variants))
    for key, value in changes.items():
        for mapping, name in _places_to_change(scenario, variants, key):
            mapping[name] = value
    if "variants" not in changes and (chosen or variants):
        _keep_variants(scenario, variants, chosen if isinstance(chosen, list) else [chosen])
    return scenario


def without(written: Mapping[str, Any], names: Collection[str]) -> Keys:
    """A scenario with some parameters and variables taken out, in its variants too."""

    def kept(entries: Mapping[str, Any] | None, setting: str = "") -> Keys:
        return {key: v for key, v in (entries or {}).items() if key_of(setting, key) not in names}

    rest = kept(written)
    if rest.get("variables"):
        rest["variables"] = kept(rest["variables"])
    if rest.get("settings"):
        rest["settings"] = {name: kept(own, name) for name, own in rest["settings"].items()}
    if rest.get("variants"):
        variants = rest["variants"].items()
        rest["variants"] = {name: without(own or {}, names) for name, own in variants}
    return rest


def _places_to_change(scenario: Keys, variants: dict[str, Keys], key: str) -> list[Place]:
    in_variants = list(filter(None, [_holder(keys, key) for keys in variants.values()]))
    places = [(mapping, name) for mapping, name in in_variants if _is_swept(mapping[name])]
    own, baseline = _holder(scenario, key), scenario.get("baseline")
    if own:
        places.append(own)
    elif key in RATES and isinstance(baseline, dict) and key in baseline:
        # The scenario has its rate from the baseline.
        places.append((baseline, key))
    elif not in_variants:
        places.append((scenario, key))
    if not places:
        raise InputError(f'"at": "{key}" is fixed by the variants. Pick some with "variant".')
    return places


def _keep_variants(scenario: Keys, variants: dict[str, Keys], names: list[str]) -> None:
    for name in names:
        require(name, variants, "the variants")
    scenario["variants"] = {name: variants[name] for name in names}
    baseline = scenario.get("baseline")
    if isinstance(baseline, str) and baseline in variants and baseline not in names:
        # It gets no rows, but the others are still compared with it.
        scenario["baseline"] = variants[baseline]


def _holder(keys: Keys, key: str) -> Place | None:
    """The mapping in which `keys` gives a parameter or variable, and its name there."""
    if key in keys:
        return keys, key
    setting, _, name = key.rpartition(".")
    if setting:
        parent, entry = keys.get("settings") or {}, setting
    else:
        parent, entry = keys, "variables"
    if name not in (parent.get(entry) or {}):
        return None
    parent[entry] = dict(parent[entry])
    return parent[entry], name


def _is_swept(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, Mapping) and "steps" in value)
