"""A fit: one model with priors for some of its inputs, and the counts that it is fitted to."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sideward.arrays import FloatArray
from sideward.errors import InputError, about, likely_meant, listed, quoted, suggestion
from sideward.model.formula import Formula
from sideward.points.table import user_name
from sideward.schema.distributions import Distribution, Uncertain, read_distribution
from sideward.schema.keys import ScenarioKey
from sideward.schema.parameters import ESSENTIALS, PARAMETERS, SIMULATION_DEFAULTS, name_of
from sideward.schema.targets import SuchThat
from sideward.schema.values import PROBABILITY, whole_number
from sideward.sizefile.options import SizeFile
from sideward.streams import stream
from sideward.study.carried import gatherings_of
from sideward.study.counts import Counts, counts_from
from sideward.study.excerpt import without
from sideward.study.given import entries, holds
from sideward.study.grid import Grid, load_grid
from sideward.study.scenario import DRAWS, read_scenario
from sideward.study.variants import Variant

_COUNTS = {"type": ["object", "array", "string"]}
FIT_KEYS = {
    "offspring": ScenarioKey(
        ESSENTIALS,
        "How many people each case infected, those who infected nobody included: a tally such as "
        "{0: 199, 1: 57}, a list with a number for each case, or a file with the options of a size "
        "file.",
        _COUNTS,
    ),
    "chains": ScenarioKey(
        ESSENTIALS,
        "The sizes of finished chains that each began with one case, given in the same ways, with "
        "each chain counted once. The model must have no tracing.",
        _COUNTS,
    ),
    "reported": ScenarioKey(
        ESSENTIALS,
        "With offspring, the chance that an infection was found and linked to its infector. It may "
        "be a prior. Default: 1.",
        {"type": ["number", "string", "object"]},
    ),
}
NOT_IN_A_FIT = (
    *("variants", "baseline", "samples", "keep_draws", "outputs", "count", "time", "method"),
    *("runs", "major_size", "initial_infectives"),
)
_CHECKED_DRAWS = 100
_MOST_DRAWS = 100_000


@dataclass(frozen=True, eq=False)
class Fit:
    """A checked fit."""

    data: dict[str, Counts]
    """Under "offspring", "chains" or both."""
    inputs: dict[str, Any]
    """The one value of each parameter and variable that was given, and of "reported"."""
    keys: dict[str, Any]
    """Those of the model, as they were written."""
    folder: Path
    draws: int
    seed: int
    grid: Grid
    """The model at a few draws from the priors."""
    notes: list[str]
    warnings: list[str]
    checksums: dict[str, str]
    """Of each file of counts or sizes, by its path from the study's folder."""

    @property
    def columns(self) -> list[str]:
        """The inputs that have priors."""
        return [name for name, item in self.inputs.items() if isinstance(item, Uncertain)]

    def description(self) -> dict[str, Any]:
        """The part of the record that is known before any work. Its "parameters" are a fit."""
        record = self.grid.description()
        model = {key: v for key, v in record["parameters"].items() if key not in NOT_IN_A_FIT}
        own = {name: counts.written for name, counts in self.data.items()}
        parameters = own | model | {"draws": self.draws, "seed": self.seed}
        if "offspring" in self.data:
            reported = self.inputs["reported"]
            is_prior = isinstance(reported, Distribution)
            parameters["reported"] = reported.written() if is_prior else reported
        of_counts = {file: sha for one in self.data.values() for file, sha in one.checksums.items()}
        record |= {"parameters": parameters, "counts_sha256": of_counts}
        record["fit"] = gatherings_of(self.grid.scenario.variants[0])
        # What was given as a Python object is described in words.
        plain: dict[str, Any] = json.loads(json.dumps(record, default=str))
        return plain

    def at_quantiles(self, quantiles: FloatArray) -> pd.DataFrame:
        """The inputs at these quantiles of their priors, which have a column for each prior."""

        def value_of(name: str) -> Any:
            item = self.inputs[name]
            variables = {other: value_of(other) for other in getattr(item, "names", ())}
            if name in self.columns:
                return item.quantile(quantiles[:, self.columns.index(name)], variables)
            return item(variables) if isinstance(item, Formula) else item

        return pd.DataFrame({name: value_of(name) for name in self.columns})

    def prior_draws(self) -> pd.DataFrame:
        """Draws from the middle half of each prior, to stand in while a study is checked."""
        shape = (self.draws, len(self.columns))
        quantiles = stream(self.seed, b"priors").uniform(0.25, 0.75, shape)
        draws = self.at_quantiles(quantiles)
        draws.attrs.update(self.description().items())
        return draws

    def grid_at(self, draws: pd.DataFrame) -> Grid:
        """The model with each of these draws in place of the priors."""
        # A variable that serves only in a prior has done its work, and the model would refuse it.
        needed = list(self.grid.scenario.variants[0].parameters)
        for name in needed:
            if name not in self.columns:
                needed += [one for one in getattr(self.inputs[name], "names", ()) if one != "c"]
        columns = [name for name in self.columns if name in needed]
        if not columns:
            return self.grid
        keys = without(self.keys, columns + [name for name in self.inputs if name not in needed])
        return load_grid(keys | {"samples": {"file": draws, "columns": columns}}, self.folder)


def load_fit(written: Any, folder: Path) -> Fit:
    """Read and check a fit's keys. Its files are relative to `folder`."""
    given = entries("a fit", written, "offspring: cases.csv")
    keys = {key: value for key, value in given.items() if value is not None}
    for key in keys:
        if key in NOT_IN_A_FIT:
            raise InputError(f'a fit is one model and some data, and takes no "{key}".')
        if key not in FIT_KEYS and likely_meant(key, FIT_KEYS):
            raise InputError(f"unknown key {quoted(key)}. {suggestion(key, FIT_KEYS)}")
    data = _read_data(keys, folder)
    with about("reported"):
        reported = _read_reported(keys.get("reported", 1))
    with about("draws"):
        draws = whole_number(1, _MOST_DRAWS).read(keys.get("draws", DRAWS))
    with about("seed"):
        seed = PARAMETERS["seed"].domain.read(keys.get("seed", PARAMETERS["seed"].default))

    keys = {key: value for key, value in keys.items() if key not in (*FIT_KEYS, "draws", "seed")}
    inputs = _single_values(read_scenario(keys, folder).variants[0])
    priors = [name for name, item in inputs.items() if isinstance(item, Uncertain)]
    if not (priors or isinstance(reported, Uncertain)):
        raise InputError(
            "no input has a prior, so there is nothing to fit. Give one a distribution, as in "
            "R0: {distribution: uniform, from: 0.1, to: 5}."
        )
    if "reported" in inputs:
        raise InputError('variable "reported": that name is in use. Rename it.')
    if "chains" in data and any(name_of(key) == "p" and inputs[key] != 0 for key in inputs):
        raise InputError('"chains" has no exact likelihood with tracing. Remove "p".')
    grid = load_grid(keys | ({"draws": _CHECKED_DRAWS} if priors else {}), folder)
    if grid.simulated:
        causes = [f'"{key}"' for key in inputs if key in SIMULATION_DEFAULTS]
        raise InputError(
            f"a fit needs an exact likelihood, and there is none with {listed(causes)}. Leave that "
            "to the scenario that uses the draws."
        )
    inputs["reported"] = reported
    sources: list[Grid | Counts] = [grid, *data.values()]
    notes = [text for source in sources for text in source.notes]
    warnings = [text for source in sources for text in source.warnings]
    checksums = {file: sha for source in sources for file, sha in source.checksums.items()}
    if "offspring" in data and not data["offspring"].seen[0]:
        warnings.append(
            '"offspring" has no case who infected nobody. If they were left out, add them, or '
            "the fit will have far too much transmission and too little superspreading."
        )
    return Fit(data, inputs, keys, folder, draws, seed, grid, notes, warnings, checksums)


def _read_data(keys: dict[str, Any], folder: Path) -> dict[str, Counts]:
    data: dict[str, Counts] = {}
    for name in ("offspring", "chains"):
        if name in keys:
            with about(name):
                data[name] = counts_from(keys[name], folder)
    if not data:
        raise InputError('a fit needs data. Give "offspring", "chains" or both.')
    if "chains" in data and data["chains"].seen[0]:
        raise InputError('"chains" has a chain of size 0. A size includes the first case.')
    if "reported" in keys and "offspring" not in data:
        raise InputError('"reported" applies only to "offspring". Chains must be complete.')
    return data


def _read_reported(written: Any) -> Any:
    prior = read_distribution(written)
    if prior is None:
        return PROBABILITY.read(written)
    if prior.names:
        raise InputError("its prior needs numbers, not formulas.")
    for end in prior.quantile(np.array([0.001, 0.999]), {}):
        if not 0 <= end <= 1:
            raise InputError(f"must be from 0 to 1, but {prior} reaches {end:.3g}.")
    return prior


def _single_values(variant: Variant) -> dict[str, Any]:
    inputs = {}
    for column, values in variant.columns.items():
        name = user_name(column)
        if len(values) > 1 or holds(values, SuchThat):
            raise InputError(f'"{name}" needs one value or a prior, as a fit is one model.')
        (inputs[name],) = values.items()
        if isinstance(inputs[name], SizeFile) and inputs[name].bootstrap:
            raise InputError('a fit takes no "bootstrap". Leave that to the scenario.')
    return inputs
