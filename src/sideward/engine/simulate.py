"""Handing rows of the table to the simulators. This is imported only if any are simulated."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from sideward.arrays import IntArray
from sideward.engine.baseline import EVALUATION, as_simulated, switches
from sideward.engine.methods import Calculation
from sideward.engine.results import Results
from sideward.model.definition import Model
from sideward.points import Points, models_of
from sideward.points.cells import identity
from sideward.points.table import LINKS, combined, first_rows, is_variable
from sideward.schema.methods import BRANCHING, POPULATION_ONLY
from sideward.schema.outputs import read_at
from sideward.schema.parameters import PARAMETERS, declared
from sideward.simulation import method as simulation
from sideward.simulation.tasks import Names

_READ_OFF = ("time", "major_size")
"""Parameters that say what to read off the runs, and do not change them."""
_NOT_OF_THE_RUNS = (*_READ_OFF, "method", "variant", "baseline")


@dataclass(frozen=True)
class Runner:
    """How one scenario's simulations are run. What is in the `store` is not run again."""

    cores: int | None = 1
    store: simulation.Store = field(default_factory=simulation.Store)

    def fill(self, results: Results, calculation: Calculation) -> None:
        """Add a calculation's estimates, errors and warnings to `results`."""
        request, position = request_for(results.points, calculation)
        # A solved input can lead where no check has been.
        simulation.check(request)
        estimates = simulation.estimate(request, self.cores, self.store)
        for name, values in estimates.columns.items():
            results.fill(name, calculation.rows, values[position])
        # Other outputs are simulated without regard to `time`.
        has_counts = ~results.points.has("time") | ("ever_infected" in calculation.direct)
        for row, own in zip(calculation.rows.tolist(), position.tolist(), strict=True):
            if has_counts[row] and own in estimates.infected:
                results.infected[row] = estimates.infected[own]
        originals = calculation.rows[first_rows(position)]
        for text, sets in estimates.warnings.items():
            results.warnings[text] += [originals[rows] for rows in sets]


def request_for(points: Points, calculation: Calculation) -> tuple[simulation.Request, IntArray]:
    """A request with each distinct row of a calculation once, and where in it each row is."""
    rows, outputs = calculation.rows, calculation.direct
    models = as_simulated(points).drop([*LINKS, "count", *filter(is_variable, points.names)])
    if not set(outputs) & set(read_at("time")):
        models = models.drop(["time"])
    if calculation.method is BRANCHING:
        # The early phase is that of a large population, with the measures in force throughout.
        unset = [name for name in POPULATION_ONLY if name != "time"]
        models = models.assign({name: PARAMETERS[name].default for name in unset})
    kinds = models.group_numbers(models.varying)
    if not switches(models)[rows].any():
        position = combined([kinds[rows]], len(rows))
        return request_at(models.take(rows[first_rows(position)]), outputs), position
    baseline = points.column("baseline", rows)
    position = combined([kinds[rows], kinds[baseline]], len(rows))
    distinct = first_rows(position)
    baselines = models.take(np.asarray(baseline[distinct]))
    return request_at(models.take(rows[distinct]), outputs, baselines), position


def request_at(
    points: Points, outputs: list[str], baselines: Points | None = None
) -> simulation.Request:
    """Outputs at every row of a calibrated table, whatever its `method` says.

    `baselines` has, row for row, the world before `measures_start` and from `measures_end`.
    """
    tables = [points] if baselines is None else [points, baselines]

    def names(row: int) -> list[Names]:
        return [_names(table, row) for table in tables]

    models = partial(_models, points, baselines)
    return simulation.Request(outputs, models, _task_of_row(tables), names, points.located)


def _models(points: Points, baselines: Points | None) -> Iterator[tuple[IntArray, Model]]:
    """The rows that share their gatherings, with the measures and without."""
    for rows, model in models_of(points):
        if baselines is None:
            yield rows, model
            continue
        for within, baseline in models_of(baselines.take(rows)):
            part = model[within]
            yield rows[within], replace(part, schedule=replace(part.schedule, baseline=baseline))


def _task_of_row(tables: list[Points]) -> IntArray:
    """A number for each row, the same for the rows that one set of runs can serve."""
    labels = [
        table.group_numbers(name for name in table.varying if name not in _NOT_OF_THE_RUNS)
        for table in tables
    ]
    points = tables[0]
    if any(name in points.varying for name in _READ_OFF):
        # Incidence is a mean since the time before, which another variant's times must not change.
        labels += [points.codes("variant"), points.has("major_size").astype(np.int64)]
    return combined(labels, len(points))


def _names(points: Points, row: int) -> Names:
    names = {}
    for name, value in points.point(row).items():
        parameter = declared(name)
        default = parameter.default if parameter else 0
        if name not in _NOT_OF_THE_RUNS and value != default:
            names[name] = identity(value)
    if EVALUATION in points and points.cell(EVALUATION, row):
        names[EVALUATION] = points.cell(EVALUATION, row)
    return names
