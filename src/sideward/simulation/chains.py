"""Measuring a typical case when generations differ, by following chains of infection.

With forward tracing a case's fate hangs on its infector's, and the size of its group does so if
asymptomatic cases infect less. The generations then reach their limit only gradually. They may
alternate on the way, since a traced case traces nobody, or swing more slowly with onward tracing.
So the first are left out, and the rest are added up under a smooth window in which swings cancel.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError
from sideward.simulation.effort import (
    descendants_per_case,
    group_size,
    proposals_per_case,
    siblings_traced,
    typical_group,
)
from sideward.simulation.inputs import events_per_course
from sideward.simulation.sums import Sums, blank_results
from sideward.simulation.tasks import Block, Task, Workload
from sideward.simulation.workspace import FAMILY_CAPACITY, Workspace

if TYPE_CHECKING:
    from sideward.simulation.compiled.chains import Generations

GROUPS_PER_RUN = 4
"""A run measures about as many cases of each generation as there are in this many groups."""
DAMPING = np.array([1, 4, 6, 4, 1]) / 16
"""Weights on five generations in a row. They cancel whatever alternates."""
FEWEST_RUNS = 50
"""A standard error can be trusted if about this many runs share the weight."""
UNSETTLED = 4
"""The standard errors by which the start of the window may differ from the whole of it."""
_FEWEST_LEFT_OUT = 2
_MOST_LEFT_OUT = 12
_MOST_CROWDED = 1000
"""A run has room for this many times the chains that it starts with."""


def generations_differ(block: Block) -> NDArray[np.bool_]:
    """Where generation 1 is not typical."""
    course = block.model.course
    two_types = (course.asymptomatic > 0) & (course.asymptomatic_infectiousness < 1)
    differ: NDArray[np.bool_] = (block.model.tracing.p_forward > 0) | two_types
    return differ


def _with_siblings(block: Block, chance: FloatArray) -> FloatArray:
    """About the chance that a thing befalls a case, or a sibling who passes tracing `onward`."""
    siblings = block.model.tracing.onward * block.once(siblings_traced)
    either: FloatArray = 1 - (1 - chance) / (1 + chance * siblings)
    return either


def _memory(block: Block) -> FloatArray:
    """About how many generations it takes a chain to meet a case that forward tracing misses."""
    course = block.model.course
    sets_off_tracing = _with_siblings(block, course.diagnosis_fraction * (1 - course.asymptomatic))
    reached = _with_siblings(block, block.model.tracing.p_forward)
    return 1 / np.maximum(1 - sets_off_tracing * reached, 1e-12)


def _generations_left_out(block: Block) -> IntArray:
    """More as tracing nears certainty, and as more runs would show up a smaller bias.

    The constants keep the bias among pairs, which is known exactly, well below the error.
    """
    needed = np.minimum(_FEWEST_LEFT_OUT + 1.3 * np.log(_memory(block)), _MOST_LEFT_OUT)
    # Onward tracing that takes about a generation for each step can chase a chain for long.
    chases = (block.model.tracing.onward > 0) & (block.model.tracing.delay > 0)
    chase = np.where(chases, _with_siblings(block, block.model.tracing.p_forward) ** 10, 0)
    precision = np.log10(np.maximum(block.model.sampling.runs / 1000, 1))
    needed += 7 * chase + (1 + 2 * chase) * precision
    # The small step keeps round numbers of runs away from a tie.
    return np.where(generations_differ(block), np.ceil(needed - 1e-6), 0).astype(np.int64)


def _chains_per_run(block: Block) -> IntArray:
    """More where few cases escape forward tracing, as those few then found all that follows."""
    chains = GROUPS_PER_RUN * group_size(block) / typical_group(block)
    memory = _memory(block)
    factor = np.where(block.model.tracing.onward > 0, memory**2 / 10, memory / 4)
    chains = np.maximum(np.nan_to_num(chains), 1) * np.clip(factor, 1, 10)
    whole: IntArray = np.ceil(chains - 1e-6).astype(np.int64)
    return whole


def workload(block: Block) -> Workload:
    """For runs that follow chains."""
    left_out, chains = _generations_left_out(block), _chains_per_run(block)
    generations = np.where(left_out > 0, 2 * left_out + len(DAMPING) - 1, 1)
    cases = typical_group(block) * descendants_per_case(block)
    per_case = (
        events_per_course(block.worlds) + proposals_per_case(block) * block.model.tracing.p_backward
    )
    # Measuring a case costs about two events more, and extending a chain three.
    events = chains * generations * ((per_case + 2) * cases + 3)
    return Workload(events, np.minimum(cases, FAMILY_CAPACITY))


def windows(task: Task) -> tuple[FloatArray, FloatArray]:
    """The weight of each generation in the estimate, and in one from the start of that window."""
    left_out = int(task.block.once(_generations_left_out)[task.position])
    if not left_out:
        return np.ones(1), np.ones(1)
    whole = np.convolve(np.ones(left_out), DAMPING)
    return np.pad(whole, (left_out, 0)), np.pad(DAMPING, (left_out, left_out - 1))


def infection_rate(task: Task) -> float:
    """The infections that one unit of time spent spreading leads to."""
    return float(np.sum(_infection_rates(task)))


def _infection_rates(task: Task) -> FloatArray:
    sizes, infection, rates = task.gatherings()
    return rates * (sizes - 1) * infection


def follow(
    task: Task,
    batch: range,
    workspace: Workspace,
    growth_rates: Sequence[float],
    usual_weights: FloatArray,
    *,
    trial: int = 0,
) -> "Generations":
    """The sums of some runs, by generation.

    A pilot has a `trial` number from 1 up. It has streams of its own, and many chains whose number
    stays the same, so it needs only a rough guess at the usual weights.
    """
    from sideward.simulation.compiled.chains import CHAIN, Generations, Sampling, follow_chains

    chains = int(task.block.once(_chains_per_run)[task.position])
    room, fewest = _MOST_CROWDED * chains, 0
    if trial:
        chains *= int(np.clip(task.runs // 16, 64, 256))
        room = fewest = chains
    rates = np.array(growth_rates, float)
    sampling = Sampling(np.cumsum(_infection_rates(task)), rates, usual_weights, chains, fewest)
    shape = (len(batch), len(usual_weights))
    model = (task.process, task.streams(batch, trial))
    for cases in workspace.families(history=True):
        sums = Generations(*np.zeros((2, *shape, len(rates))), *np.zeros((3, *shape)))
        if follow_chains(
            cases, *model, sampling, np.empty(room, CHAIN), np.empty(room, CHAIN), sums
        ):
            return sums
    raise too_many_cases(task)


def too_many_cases(task: Task) -> InputError:
    """The refusal for a family that does not fit in memory."""
    return InputError(
        f"estimating {', '.join(task.outputs)} took more than {FAMILY_CAPACITY:,} cases in one "
        "family. Lower R0 or the largest gathering, or ask only for outbreak_probability."
    )


def time_per_case(pilot: "Generations") -> FloatArray:
    """A pilot's mean time spreading, for each generation and growth rate.

    If all its chains died out, one chain is taken to have spread as in the generation before.
    """
    cases, time = pilot.cases[0], pilot.time_spreading[0]
    means: FloatArray = np.zeros_like(time)
    fallback = np.ones(time.shape[1])
    for generation in range(len(means)):
        if time[generation].all():
            means[generation] = time[generation] / cases[generation]
            fallback = means[generation] / pilot.cases_seen[0, generation]
        else:
            means[generation] = fallback
    return means


def usual_weights(task: Task, workspace: Workspace, generations: int) -> FloatArray:
    """A pilot's mean time spreading in each generation. It keeps the number of chains level."""
    guess = np.full(generations, task.untraced_time())
    return time_per_case(follow(task, range(1), workspace, [0], guess, trial=1))[:, 0]


def windowed(
    by_generation: FloatArray, window: FloatArray, usual_weights: FloatArray
) -> FloatArray:
    """Add up each run's generations, with their steady growth divided out.

    The usual weights swing with the generations, and those swings must be put back to cancel.
    """
    logarithms = np.log(usual_weights)
    steady = np.average(logarithms, weights=window)
    swings = np.cumsum(logarithms - steady) - (logarithms - steady)
    weights = window * np.exp(swings - np.average(swings, weights=window))
    # A matrix product might round a run's sum differently in batches of another length.
    total: FloatArray = np.sum(by_generation * weights, axis=1)
    return total


def as_results(measurements: Sequence[str], runs: int, values: dict[str, Any]) -> NDArray[Any]:
    """A record for each run."""
    results = blank_results(measurements, runs)
    for name in measurements:
        results[name] = values[name]
    return results


def _effective_runs(sums: Sums, weight: str) -> float:
    """Kish's effective sample size."""
    mean, variance = sums.means[weight], sums.covariance({weight: 1}, {weight: 1})
    return sums.runs * mean**2 / (variance + mean**2) if mean else 0.0


def widened(error: float, value: float, sums: Sums, weight: str) -> float:
    """The error of a ratio, which the delta method makes too small if few runs share the weight.

    The factor is what the spread between seeds called for. If one run has nearly all the weight
    there is no spread to see, and the error is then as large as the value.
    """
    runs = max(_effective_runs(sums, weight), 1)
    return math.hypot(error * (1 + 5 / runs), value / runs**2)


def _has_not_settled(sums: Sums, time: str) -> bool:
    """Whether the time per case differs between the whole window and its start."""
    early_time, means = f"early_{time}", sums.means
    if not means[time] or not means[early_time]:
        return False
    change = math.log(means[time] / means["cases"] * means["early_cases"] / means[early_time])
    gradient = {name: 1 / means[name] for name in (time, "early_cases")}
    gradient |= {name: -1 / means[name] for name in ("cases", early_time)}
    return abs(change) > UNSETTLED * sums.error(gradient) + 1e-9


def few_runs_warning(outputs: str) -> str:
    """For an estimate that too few runs share for a standard error to be trusted."""
    return (
        f"too few of the runs weigh in {outputs} to trust the value or its error, as few chains of "
        'infection last. Raise "runs". If "onward" tracing misses next to nobody, that may not '
        'suffice: lower "p_forward" to 0.9, or ask for outbreak_probability.'
    )


def warning(outputs: str, sums: Sums, *, weight: str, time: str) -> str | None:
    """Any doubt about the measured `time` per case, in runs that count by their `weight`."""
    if not _effective_runs(sums, weight) > FEWEST_RUNS:
        return few_runs_warning(outputs)
    if _has_not_settled(sums, time):
        return (
            f"the generations have not yet settled, so {outputs} may be off by more than its "
            'error. Raise "runs", which also follows more generations, and check on which side of '
            "the threshold this lies with outbreak_probability."
        )
    return None
