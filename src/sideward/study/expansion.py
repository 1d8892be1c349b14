"""From a scenario to its grid: list the ranges, read the size files, and check the whole."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sideward import limits
from sideward.errors import InputError, located
from sideward.grid import STRUCTURAL, Grid
from sideward.model import sizes
from sideward.model.sizes import FAMILIES, SizeDistribution
from sideward.sizefile.options import SizeFile
from sideward.study.scenario import Scenario
from sideward.study.sources import is_series

_NOTABLE_LOSS = 0.01


@dataclass(frozen=True)
class Expansion:
    """A checked grid, with what its user should be told."""

    grid: Grid
    readings: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)


def expand(scenario: Scenario, folder: Path) -> Expansion:
    """Every `InputError` that a scenario's parameters can cause is raised here, before any work."""
    parameters = scenario.parameters
    models = math.prod(len(values) for name, values in parameters.items() if name in STRUCTURAL)
    if models > limits.GATHERING_MODELS:
        raise InputError(
            f"sizes, infection and size limits make {models:,} combinations, and the limit is "
            f"{limits.GATHERING_MODELS:,}. Use fewer steps, or split the scenario."
        )
    values = {name: values.items() for name, values in parameters.items()}
    swept = [name for name, values in parameters.items() if values.swept]
    expansion = Expansion(Grid(values, swept, scenario.chosen_outputs))
    with located('"sizes"'):
        _name_sizes(expansion, folder)
    _name_functions(expansion.grid)
    _check_models(expansion)
    return expansion


def _name_sizes(expansion: Expansion, folder: Path) -> None:
    values, tables = expansion.grid.values, expansion.grid.size_tables
    sources, names = values["sizes"], []
    largest_is_used = any(isinstance(source, str) and source == "power_law" for source in sources)
    for source in sources:
        if isinstance(source, str):
            names.append(source)
            continue
        name = _unused(_describe(source, sources), [*names, *FAMILIES])
        names.append(name)
        for largest in values.get("largest", [None]):
            if isinstance(source, SizeFile):
                tables[name, largest], used = _from_file(source, largest, folder, expansion)
                largest_is_used |= used
            else:
                with located(name):
                    tables[name, largest], dropped = _from_object(source)
                if dropped:
                    expansion.cautions.append(
                        f"{name}: sizes below 2 ({dropped:.3g} of the total) are left out."
                    )
    if "largest" in values and not largest_is_used:
        raise InputError('no size file has an open range that needs "largest". Remove it.')
    values["sizes"] = names


def _describe(source: Any, sources: list[Any]) -> str:
    if isinstance(source, SizeFile):
        same_file = [s for s in sources if isinstance(s, SizeFile) and s.file == source.file]
        column = f" ({source.column})" if len(same_file) > 1 and source.column else ""
        return source.label or Path(source.file).name + column
    if is_series(source):
        return "series" if source.name is None else str(source.name)
    arguments = [*map(str, source.args), *(f"{key}={value}" for key, value in source.kwds.items())]
    return f"{source.dist.name}({', '.join(arguments)})"


def _unused(name: str, taken: list[Any]) -> str:
    candidates = (name, *(f"{name} {number}" for number in range(2, len(taken) + 3)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _from_file(
    options: SizeFile, largest: int | None, folder: Path, expansion: Expansion
) -> tuple[SizeDistribution, bool]:
    from sideward.sizefile.reader import read_sizes

    reading = read_sizes(options.model_copy(update={"largest": options.largest or largest}), folder)
    if reading.summary not in expansion.readings:
        expansion.readings.append(reading.summary)
    expansion.checksums[options.file] = reading.sha256
    distribution = SizeDistribution(reading.sizes, reading.probabilities)
    return distribution, reading.open_ended and options.largest is None


def _from_object(source: Any) -> tuple[SizeDistribution, float]:
    """The distribution of a Series or a SciPy object, and the share that lay below size 2."""
    if not is_series(source):
        return sizes.from_scipy(source), float(source.cdf(1))
    try:
        index, weights = np.asarray(source.index, float), np.asarray(source, float)
    except (TypeError, ValueError):
        raise InputError("a Series needs sizes as its index and numbers as its values.") from None
    if not np.all((index >= 0) & (index <= limits.LARGEST_GATHERING) & (index == index.round())):
        raise InputError(f"the index must hold whole sizes up to {limits.LARGEST_GATHERING:,}.")
    if not np.all(np.isfinite(weights) & (weights >= 0)) or not weights[index >= 2].any():
        raise InputError("weights must be finite and not negative, with some on sizes from 2 up.")
    if len(index) > 2 and np.array_equal(index, np.arange(len(index))) and weights.min() >= 2:
        raise InputError(
            "this looks like one size for each event, not weights indexed by size. "
            "Pass its value_counts(), or else leave out sizes 0 and 1."
        )
    kept, position = np.unique(index[index >= 2].astype(np.int64), return_inverse=True)
    totals = np.bincount(position, weights[index >= 2]).astype(float)
    return sizes.from_weights(kept, totals), float(weights[index < 2].sum() / weights.sum())


def _name_functions(grid: Grid) -> None:
    forms = grid.values["infection"]
    for position, form in enumerate(forms):
        if callable(form):
            name = getattr(form, "__name__", "function").replace("<lambda>", "function")
            forms[position] = _unused(name, [*forms, "matched"])
            grid.functions[forms[position]] = form


def _check_models(expansion: Expansion) -> None:
    grid, costs = expansion.grid, []
    for part in grid.slices():
        gatherings = part.gatherings
        _ = gatherings.held
        if "critical_size_limit" in grid.outputs and gatherings.over_limit == "shrink":
            gatherings.infection(np.arange(2, gatherings.distribution.sizes[-1] + 1))
        if (cost := gatherings.truncation_cost) > _NOTABLE_LOSS:
            costs.append((cost, part.name))
    if costs:
        cost, name = max(costs)
        others = f", the worst of {len(costs)} cases" if len(costs) > 1 else ""
        expansion.cautions.append(
            f'"truncate_at" cuts off {cost:.1%} of R0 ({name}{others}), which lowers R_e and '
            "counts as reduction. Remove it to use the whole distribution."
        )
    if "simulation" in grid.values["method"]:
        from sideward.simulation.schedule import check_request

        expansion.cautions.extend(check_request(grid))
