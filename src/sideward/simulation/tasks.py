"""What is asked of the simulators, what a simulator is, and the tasks that it is given.

Rows that differ only in `time` or `major_size` are served by one set of runs, which is a task.
"""

import hashlib
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError
from sideward.model.definition import Model, Sampling
from sideward.model.gatherings import GatheringTable
from sideward.schema.parameters import SETTLED_BY
from sideward.simulation import inputs
from sideward.simulation.compiled.inputs import Phase, Process, active_classes
from sideward.simulation.sums import BatchSums, Runs
from sideward.simulation.workspace import Workspace

if TYPE_CHECKING:
    from sideward.simulation.compiled.seeding import Streams

_EVENTS_PER_BATCH = 1e6
_BATCHES_PER_TASK = 1000
_RUNS_PER_BATCH = 2**16

T = TypeVar("T")
Columns = Mapping[str, Sequence[ArrayLike]]
"""For each output, its value and standard error, and for a curve the two ends of its band. Each is
one number, or has an entry for each row of the task."""
Names = dict[str, float | str | None]
"""The parameters that are not at their defaults, so that a new one changes no earlier result. They
serve only to name random streams and stored runs. A Python function is None."""
Warnings = Iterator[tuple[str, IntArray]]
"""Texts, each with the rows that it concerns."""


@dataclass(frozen=True)
class Request:
    """Outputs to estimate at some rows. The simulators know those rows only by their models."""

    outputs: list[str]
    models: Callable[[], Iterable[tuple[IntArray, Model]]]
    """Goes through the rows that share their gatherings, with the model at them."""
    task_of_row: IntArray
    """Rows with the same number differ only in what is read off their runs."""
    names: Callable[[int], list[Names]]
    """What a row's model is called, and then its baseline's if its model has one."""
    located: Callable[[int], AbstractContextManager[None]]
    """A context that names a row in any refusal."""

    def __len__(self) -> int:
        return len(self.task_of_row)


class Workload(NamedTuple):
    """Guesses at what one run needs, with an entry for each task of a block."""

    events: FloatArray
    """Gatherings and changes of stage."""
    cases: FloatArray
    """The most that are likely to be in memory at once."""


@dataclass(frozen=True)
class Simulator:
    """All that is particular to one simulator."""

    number: int
    """It is part of every random stream's key, so it must never change."""
    outputs: tuple[str, ...]
    measurements: tuple[str, ...]
    """What is recorded of each run."""
    workload: Callable[["Block"], Workload]
    run: Callable[["Task", range, Workspace], BatchSums]
    estimates: Callable[["Task", Runs], Columns]
    warnings: Callable[["Task", Runs], Warnings]
    """Signs that an estimate is further from the truth than its standard error says."""
    check: Callable[["Block"], Iterable[str]] = lambda block: ()
    """It raises refusals and gives warnings, in which {population} is filled in, before any run."""
    thresholds: Callable[["Task"], Iterable[int]] = lambda task: ()
    """Numbers of cases. The runs that reach each of them are also summed apart."""
    keeps_time: bool = True
    """If not, its gatherings need no rate, and those that can infect nobody count too."""


@dataclass(frozen=True, eq=False)
class Block:
    """Tasks that share a simulator, a population and their gatherings. Arrays have an entry for
    each task, so that a long table of points is quick to check."""

    request: Request
    simulator: Simulator
    population: float
    model: Model
    sorted_rows: IntArray
    by_row: Sampling
    """With an entry for each of the `sorted_rows`."""
    starts: IntArray
    """Where the rows of each task begin in `sorted_rows`."""
    _kept: dict[Callable[..., Any], Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def outputs(self) -> list[str]:
        """Those that are asked of this simulator."""
        return [name for name in self.request.outputs if name in self.simulator.outputs]

    def span(self, task: int) -> slice:
        """Where the rows that one task serves are among the `sorted_rows`."""
        return slice(self.starts[task], self.starts[task + 1] if task + 1 < len(self) else None)

    def once(self, function: Callable[["Block"], T]) -> T:
        """A function of the whole block, worked out only for the first task that asks."""
        if function not in self._kept:
            self._kept[function] = function(self)
        result: T = self._kept[function]
        return result

    def refuse(self, where: bool | NDArray[np.bool_], message: str) -> None:
        """If any task is at fault, name its variant and the cause."""
        if np.any(where):
            with self.request.located(self.sorted_rows[self.starts[np.argmax(where)]]):
                raise InputError(message)

    @cached_property
    def active(self) -> float:
        """How many people ever go to gatherings."""
        if self.population == math.inf:
            return math.inf
        return int(active_classes(self.model.activity, int(self.population))[1].sum())

    @cached_property
    def held(self) -> list[GatheringTable]:
        """For each setting, the gatherings that can infect somebody under the measures."""
        return self._held_in(self.model)

    @cached_property
    def held_in_baseline(self) -> list[GatheringTable]:
        """The same before the measures start, and from when they end."""
        baseline = self.model.schedule.baseline
        return [] if baseline is None else self._held_in(baseline)

    def _held_in(self, model: Model) -> list[GatheringTable]:
        gatherings = [setting.gatherings for setting in model.settings]
        if not self.simulator.keeps_time:
            return [each.held for each in gatherings]
        return [each.shrunk(each.held.infectious(), self.active) for each in gatherings]

    @property
    def worlds(self) -> list[inputs.World]:
        return inputs.worlds(self.model, self.held, self.held_in_baseline)

    @cached_property
    def groups_per_case(self) -> FloatArray:
        """At how many gatherings an untraced case infects somebody, in the world where most."""
        by_world = [inputs.groups_per_case(world) for world in self.worlds]
        most: FloatArray = np.max(by_world, axis=0)
        return most

    @cached_property
    def workload(self) -> Workload:
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            events, cases = self.simulator.workload(self)
        infects = self.groups_per_case > 0
        events = np.where(infects, events, self.model.initial_infectives)
        events[np.isnan(events)] = math.inf
        return Workload(events, np.where(infects, cases, 0))

    @cached_property
    def runs_per_batch(self) -> IntArray:
        fewest = self.model.sampling.runs / _BATCHES_PER_TASK
        runs = np.maximum(_EVENTS_PER_BATCH / self.workload.events, fewest).clip(1, _RUNS_PER_BATCH)
        # A power of two, so that the last digit of the workload cannot matter.
        doublings: IntArray = np.rint(np.log2(runs)).astype(np.int64)
        return 2**doublings


class Task:
    """The runs of one simulator for one model."""

    def __init__(self, block: Block, position: int) -> None:
        self.block, self.position = block, position
        self.simulator, self.outputs = block.simulator, block.outputs
        self.rows = block.sorted_rows[block.span(position)]
        self.by_row = block.by_row[block.span(position)]
        self.model = block.model[position : position + 1]
        self.worlds = inputs.worlds(self.model, block.held, block.held_in_baseline)
        self.runs = int(self.model.sampling.runs[0])
        self.ancestors = int(self.model.initial_infectives[0])
        self._lock = threading.Lock()
        self._pilot: Any = None

    @property
    def population(self) -> int:
        """For an epidemic only."""
        return int(self.block.population)

    @property
    def groups_per_case(self) -> float:
        return float(self.block.groups_per_case[self.position])

    def outputs_but(self, *unaffected: str) -> str:
        """The outputs that a warning concerns, in words. It is empty if there are none.

        A warning names those that it spares, so that a new output is warned of by default.
        """
        return ", ".join(name for name in self.outputs if name not in unaffected)

    @cached_property
    def phases(self) -> list[Phase]:
        """The branching process has one. An epidemic has more if its measures start or end."""
        return inputs.phases(self.model, self.worlds, self.simulator.keeps_time)

    @cached_property
    def process(self) -> Process:
        """The branching process under the rules of the first phase."""
        return inputs.branching_process(self.model, self.phases[0])

    def gatherings(self, phase: int = 0) -> tuple[IntArray, FloatArray, FloatArray]:
        """The sizes that are held, with the early π_c, and how often one of activity 1 attends."""
        mixing = inputs.early_mixing(self.model, self.phases[phase])
        return mixing.sizes, mixing.infection, np.diff(mixing.cumulative, prepend=0)

    def untraced_time(self, phase: int = 0) -> float:
        """The mean time that a case spends spreading if nobody is traced."""
        model = self.worlds[phase].model
        return float(model.course.effective_time[0]) * model.activity.moment(2)

    @cached_property
    def times(self) -> FloatArray:
        """When the curves are reported, in order."""
        return np.unique(self.by_row.time[~np.isnan(self.by_row.time)])

    @property
    def major_sizes(self) -> IntArray | None:
        """The `major_size` of each row, if one is given."""
        sizes = self.by_row.major_size
        return None if np.isnan(sizes[0]) else sizes.astype(np.int64)

    @cached_property
    def thresholds(self) -> IntArray:
        """The simulator's thresholds, each once and in order."""
        return np.unique(np.fromiter(self.simulator.thresholds(self), np.int64))

    @cached_property
    def batches(self) -> list[range]:
        """The numbers of the runs in each batch."""
        runs, size = range(self.runs), int(self.block.runs_per_batch[self.position])
        return [runs[first : first + size] for first in runs[::size]]

    def pilot(self, run_pilot: Callable[[], T]) -> T:
        """The result of a trial that all batches need. The first thread to ask makes it."""
        with self._lock:
            if self._pilot is None:
                self._pilot = run_pilot()
        result: T = self._pilot
        return result

    def streams(self, runs: range, purpose: int = 0) -> "Streams":
        """The random numbers of some runs. They differ between models, so that the errors along a
        curve are independent."""
        return self._streams(self.model, runs, purpose)

    def first_streams(self, runs: range) -> "Streams":
        """Those of the first phase. Until `measures_start` they are the baseline's own."""
        return self._streams(self.worlds[0].model, runs, 0)

    def _streams(self, model: Model, runs: range, purpose: int) -> "Streams":
        from sideward.simulation.compiled.seeding import streams_for

        is_baseline = model is not self.model
        key = (_stream_key(self._names[1 if is_baseline else 0]), self.simulator.number, purpose)
        seeds = np.random.SeedSequence(int(model.sampling.seed[0]), spawn_key=key)
        return streams_for(seeds, runs, second=is_baseline)

    @cached_property
    def _names(self) -> list[Names]:
        """Data and functions count by their content, as their names depend on the scenario."""
        found = self.block.request.names(self.rows[0])
        for number, names in enumerate(found):
            for name in [name for name, value in names.items() if value is None]:
                # A baseline that comes first has the names that it would have alone.
                comes_first = number > 0 and self.worlds[0].model is not self.model
                chances = inputs.chances_by_size(self.phases[:1] if comes_first else self.phases)
                names[name] = hashlib.sha256(chances.tobytes()).hexdigest()
        return found

    def key_of(self, batch: range) -> str:
        """The name of one batch in a store."""
        return f"{self.key} {batch.start} {batch.stop}"

    @cached_property
    def key(self) -> str:
        """A digest of all that decides the measurements, and of nothing about the other rows."""
        models = [self.model, *(w.model for w in self.worlds if w.model is not self.model)]
        parts = [
            self.simulator.number,
            [_description(*pair) for pair in zip(self._names, models, strict=False)],
            [_rounded(time) for time in self.times.tolist()],
            self.thresholds.tolist(),
            "times_traced" in self.outputs,
        ]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _stream_key(names: Names) -> int:
    ignored = ["runs", "seed", *(rate for rate, given in SETTLED_BY.items() if given in names)]
    model = sorted((name, value) for name, value in names.items() if name not in ignored)
    return int.from_bytes(hashlib.sha256(repr(model).encode()).digest()[:16])


def _description(names: Names, model: Model) -> tuple[int, list[tuple[str, object]]]:
    """A model's streams and its parameters. Its rates are rounded, as they may be calibrated."""
    rates = {"beta": _rounded(model.beta[0]), "delta": _rounded(model.delta[0])}
    return _stream_key(names), sorted((names | rates).items())


def _rounded(number: float) -> str:
    """Without the last digits, in which two machines may differ."""
    return f"{number:.11g}"
