"""From a scenario to its grid: list the ranges, read the size files, and check the whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sideward import limits
from sideward.errors import InputError, located
from sideward.grid import STRUCTURAL, Grid
from sideward.model.sizes import FAMILIES, SizeDistribution
from sideward.sizefile.options import SizeFile
from sideward.study.objects import from_object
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
    expansion.cautions.extend(_without_effect(expansion.grid))
    return expansion


def _without_effect(grid: Grid) -> Iterator[str]:
    """Cautions about parameters that seem to matter and do not."""
    values = grid.values
    for name in ("mean_size", "dispersion", "exponent"):
        ignoring = [s for s in values["sizes"] if s not in FAMILIES or name not in FAMILIES[s][1]]
        if ignoring and len(values.get(name, [])) > 1:
            yield (
                f'"{name}" does not apply to {" or ".join(ignoring)} sizes, whose results are '
                "repeated under each of its values."
            )
    traced = any(any(values.get(name, [])) for name in ("p", "p_forward", "p_backward"))
    diagnosed = any(any(values.get(name, [])) for name in ("delta", "diagnosis_fraction"))
    if traced and not (diagnosed or "critical_diagnosis_fraction" in grid.outputs):
        yield 'nobody is diagnosed, so nobody is traced. Set "delta" or "diagnosis_fraction".'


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
                    tables[name, largest], dropped = from_object(source)
                if dropped:
                    expansion.cautions.append(
                        f"{name}: sizes below 2 ({dropped:.3g} of the total) are left out."
                    )
    if "largest" in values and not largest_is_used:
        raise InputError('no size file has an open range that needs "largest". Remove it.')
    values["sizes"] = names


def _describe(source: Any, sources: list[Any]) -> str:
    if isinstance(source, SizeFile):
        return source.label or _tell_apart(source, [s for s in sources if isinstance(s, SizeFile)])
    if is_series(source):
        return "series" if source.name is None else str(source.name)
    arguments = [*map(str, source.args), *(f"{key}={value}" for key, value in source.kwds.items())]
    return f"{source.dist.name}({', '.join(arguments)})"


def _tell_apart(source: SizeFile, files: list[SizeFile]) -> str:
    """The file's name, with as much of its path and its options as others make necessary."""
    name = Path(source.file).name
    if any(Path(other.file).name == name and other.file != source.file for other in files):
        name = source.file
    same_file = [other for other in files if other.file == source.file and not other.label]
    details = ", ".join(
        str(value) if key in ("column", "sheet") else f"{key.replace('_', ' ')} {value}"
        for key, value in source
        if value is not None and any(getattr(other, key) != value for other in same_file)
    )
    return f"{name} ({details})" if details else name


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
