"""From a request to its tasks, and the work that they add up to. Nothing here compiles."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sideward import limits
from sideward.errors import InputError
from sideward.model.part import distinct
from sideward.simulation.epidemics import EPIDEMICS
from sideward.simulation.growth import GROWTH
from sideward.simulation.jump_chain import JUMP_CHAIN
from sideward.simulation.outbreaks import OUTBREAKS
from sideward.simulation.reproduction import REPRODUCTION
from sideward.simulation.tasks import Block, Request, Simulator, Task
from sideward.simulation.workspace import BYTES_PER_CASE

BRANCHING_SIMULATORS = (JUMP_CHAIN, REPRODUCTION, OUTBREAKS, GROWTH)
POPULATION_SIMULATORS = (EPIDEMICS,)


def tasks(request: Request) -> Iterator[Task]:
    """Everything that has to be simulated, in a fixed order."""
    for block in blocks(request):
        for position in range(len(block)):
            yield Task(block, position)


def blocks(request: Request) -> Iterator[Block]:
    """The same tasks, in blocks that share their gatherings."""
    for rows, model in request.models():
        order = np.lexsort((request.task_of_row[rows], model.population))
        sizes, firsts = np.unique(model.population[order], return_index=True)
        for population, within in zip(sizes.tolist(), np.split(order, firsts[1:]), strict=True):
            starts = np.flatnonzero(np.diff(request.task_of_row[rows[within]], prepend=-1))
            by_task, by_row = model[within[starts]], model.sampling[within]
            for simulator in _simulators_for(request.outputs, population):
                yield Block(request, simulator, population, by_task, rows[within], by_row, starts)


def _simulators_for(outputs: list[str], population: float) -> list[Simulator]:
    simulators = BRANCHING_SIMULATORS if population == math.inf else POPULATION_SIMULATORS
    for name in outputs:
        if not any(name in simulator.outputs for simulator in simulators):
            raise LookupError(
                f"no simulator gives {name} in a population of {population}. Add it to the outputs "
                "and the estimates of a Simulator in sideward.simulation, or take it out "
                "of sideward.schema.methods."
            )
    return [simulator for simulator in simulators if set(outputs) & set(simulator.outputs)]


@dataclass(frozen=True)
class Work:
    """Rough figures for what some requests need. `Work()` is no work at all."""

    tasks: int = 0
    """Of the simulator that has the most."""
    batches: int = 0
    runs: float = 0.0
    events: float = 0.0
    curve_values: float = 0.0
    """Runs × times."""
    longest_run: float = 0.0
    """In events."""
    memory: float = 0.0
    """The bytes that the largest run needs."""

    def __add__(self, other: "Work") -> "Work":
        return Work(
            self.tasks + other.tasks,
            self.batches + other.batches,
            self.runs + other.runs,
            self.events + other.events,
            self.curve_values + other.curve_values,
            max(self.longest_run, other.longest_run),
            max(self.memory, other.memory),
        )

    def __mul__(self, times: int) -> "Work":
        return sum([self] * times, Work())

    def check(self, evaluations: int = 0) -> None:
        """Refuse work that is over the limits. It may include searches of so many `evaluations`."""
        if self.tasks > limits.SIMULATED_POINTS:
            searches = (
                f"A simulated search counts {evaluations} times at each point, once for each of "
                "its evaluations. "
            )
            raise InputError(
                f"points × draws are more than {limits.SIMULATED_POINTS:,}, which is the limit for "
                f"simulation. {searches if evaluations else ''}Use fewer steps or draws."
            )
        if self.curve_values > limits.RUNS_BY_TIMES:
            raise InputError(
                f"runs × times, over all points and draws, are more than the limit of "
                f'{limits.RUNS_BY_TIMES:,}. Lower "runs", or give fewer values of "time".'
            )
        if self.longest_run > limits.EVENTS_PER_RUN or self.events > limits.EVENTS_PER_SCENARIO:
            raise InputError(
                f"this would take more than {limits.EVENTS_PER_RUN:.0e} events in one run or "
                f'{limits.EVENTS_PER_SCENARIO:.0e} in all. Lower "runs", "population", the rate '
                "of gatherings or the number of grid points."
            )


def work(request: Request) -> Work:
    """What it takes to run all of a request."""
    total = Work()
    tasks_by_simulator: Counter[int] = Counter()
    for block in blocks(request):
        tasks_by_simulator[block.simulator.number] += len(block)
        runs, workload = block.model.sampling.runs, block.workload
        total += Work(
            batches=int(np.ceil(runs / block.runs_per_batch).sum()),
            runs=float(runs.sum()),
            events=float(workload.events @ runs),
            curve_values=_curve_values(block),
            longest_run=float(workload.events.max()),
            memory=float(workload.cases.max()) * BYTES_PER_CASE,
        )
    return replace(total, tasks=max(tasks_by_simulator.values(), default=0))


def _curve_values(block: Block) -> float:
    """Runs × times, over the tasks of a block."""
    times = block.by_row.time
    one_of_each, _ = distinct(block.request.task_of_row[block.sorted_rows], times)
    return float(block.by_row.runs[one_of_each] @ ~np.isnan(times[one_of_each]))
