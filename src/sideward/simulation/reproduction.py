"""R_e from the time that cases spend spreading, and the cost of the tracing that shortens it.

A case infects at a known mean rate, so its infections need not be counted. Its mean time spreading
without tracing is known too, so only the time lost to tracing is left to chance. Where all
generations after the ancestors are alike, the first is measured. Elsewhere it takes `chains`.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sideward.simulation import chains
from sideward.simulation.diagnostics import COCHRAN, squared_skewness, too_few_infections
from sideward.simulation.effort import descendants_per_case, group_size, proposals_per_case
from sideward.simulation.inputs import events_per_course
from sideward.simulation.sums import BatchSums, Estimate, Runs, Sums, blank_results
from sideward.simulation.tasks import Block, Columns, Simulator, Task, Warnings, Workload
from sideward.simulation.workspace import FAMILY_CAPACITY, Workspace

_MOST_ANCESTORS = 100_000
_MEASUREMENTS = (
    "cases",
    "time_spreading",
    "time_lost",
    "uninfected_traced",
    "cases_seen",
    "infections",
    "early_cases",
    "early_time_spreading",
)


def _follows_chains(task: Task) -> bool:
    return bool(task.block.once(chains.generations_differ)[task.position])


def _workload(block: Block) -> Workload:
    groups = block.groups_per_case
    ancestors = np.clip(chains.GROUPS_PER_RUN / groups, 1, _MOST_ANCESTORS)
    cases = np.maximum(chains.GROUPS_PER_RUN, groups) * group_size(block)
    cases *= descendants_per_case(block)
    events = (events_per_course(block.worlds) + proposals_per_case(block)) * (cases + ancestors)
    first_generation = Workload(events, np.minimum(cases, FAMILY_CAPACITY))
    return Workload(
        *np.where(chains.generations_differ(block), chains.workload(block), first_generation)
    )


def _run(task: Task, batch: range, workspace: Workspace) -> BatchSums:
    if not task.groups_per_case:
        return BatchSums.of(blank_results(_MEASUREMENTS, len(batch)))
    if _follows_chains(task):
        return BatchSums.of(_later_generations(task, batch, workspace))
    return BatchSums.of(first_generation(task, batch, workspace))


def first_generation(
    task: Task, batch: range, workspace: Workspace, *, counts_infections: bool = False
) -> NDArray[Any]:
    """The measurements of the cases whom the ancestors infect.

    The estimates need no count of the infections that those cause, but it is a check on them.
    """
    from sideward.simulation.compiled.branching import follow_first_generation

    model = (task.process, task.streams(batch))
    ancestors = math.ceil(min(chains.GROUPS_PER_RUN / task.groups_per_case, _MOST_ANCESTORS))
    for cases in workspace.families(history=True):
        results = blank_results(_MEASUREMENTS, len(batch))
        if follow_first_generation(cases, *model, ancestors, counts_infections, results):
            results["cases_seen"] = results["cases"]
            return results
    raise chains.too_many_cases(task)


def _later_generations(task: Task, batch: range, workspace: Workspace) -> NDArray[Any]:
    window, start = chains.windows(task)
    weights = task.pilot(lambda: chains.usual_weights(task, workspace, len(window)))
    sums = chains.follow(task, batch, workspace, [0], weights)
    cases, time = sums.cases[:, :, 0], sums.time_spreading[:, :, 0]
    values = {
        "cases": chains.windowed(cases, window, weights),
        "time_spreading": chains.windowed(time, window, weights),
        "time_lost": chains.windowed(sums.time_lost, window, weights),
        "uninfected_traced": chains.windowed(sums.uninfected_traced, window, weights),
        "cases_seen": np.sum(sums.cases_seen * window, axis=1) / window.max(),
        "infections": 0,
        "early_cases": chains.windowed(cases, start, weights),
        "early_time_spreading": chains.windowed(time, start, weights),
    }
    return chains.as_results(_MEASUREMENTS, len(batch), values)


def _estimates(task: Task, runs: Runs) -> Columns:
    sums = runs.all
    settings, untraced = task.model.settings, float(task.model.untraced_R_e[0])
    held = sum(float(s.beta[0]) * s.gatherings.held.infections for s in settings)
    whole = sum(float(s.beta[0]) * s.gatherings.unrestricted.infections for s in settings)
    if not task.groups_per_case:
        undefined = (math.nan, math.nan)
        reduction = (1.0, 0.0) if untraced else undefined
        return {"R_e": (0.0, 0.0), "reduction": reduction, "uninfected_traced": undefined}
    kept, error = (held / whole * value for value in _share_of_time_kept(task, sums))
    traced, traced_error = sums.ratio({"uninfected_traced": 1}, "cases")
    if task.process.tracing.p_forward > 0:
        traced_error = chains.widened(traced_error, traced, sums, "cases")
    return {
        "R_e": (untraced * kept, untraced * error),
        "reduction": (1 - kept, error),
        "uninfected_traced": (traced, _padded(traced_error, _reach(task)[1], sums)),
    }


def _share_of_time_kept(task: Task, sums: Sums) -> Estimate:
    """The time that cases spread, as a share of what it would be without tracing.

    One less the time lost, and the time spent, both estimate it without bias. The first is better
    unless tracing takes nearly all the time. They are mixed so that the variance is least.
    """
    isolated = _isolated_at_once(task)
    if not isolated:
        return 1.0, 0.0
    cases, spent, lost = (sums.means[name] for name in ("cases", "time_spreading", "time_lost"))
    if not cases:
        # If every chain died out, tracing took all the time of some generation.
        return (0.0, 1 / math.sqrt(sums.runs)) if _follows_chains(task) else (math.nan, math.nan)
    by_loss = {"time_lost": -1.0, "cases": lost / cases}
    gap = {"time_lost": 1.0, "time_spreading": 1.0, "cases": -(lost + spent) / cases}
    spread = sums.covariance(gap, gap)
    weight = min(max(-sums.covariance(by_loss, gap) / spread, 0), 1) if spread > 0 else 0
    untraced = task.untraced_time()
    mixture = {"time_lost": (weight - 1) / untraced, "time_spreading": weight / untraced}
    value, error = sums.ratio(mixture, "cases")
    share = max(1 - weight + value, 0)
    if _follows_chains(task):
        error = chains.widened(error, share, sums, "cases")
    return share, _padded(error, isolated, sums)


def _isolated_at_once(task: Task) -> float:
    """About how many one diagnosis isolates if it isolates any. It is 0 if that does nothing."""
    siblings = _reach(task)[0]
    others = _is_diagnosed(task) and task.process.tracing.needs_infectors
    return (1 + siblings) * (1 - task.process.course.leak) if siblings or others else 0.0


def _is_diagnosed(task: Task) -> bool:
    course = task.process.course
    return course.delta > 0 and course.coverage > 0 and course.asymptomatic < 1


def _reach(task: Task) -> tuple[float, float]:
    """The mean numbers of siblings and of uninfected attendees that a first diagnosis traces."""
    if not _is_diagnosed(task):
        return 0.0, 0.0
    sizes, infection, rates = task.gatherings()
    cases = rates * (sizes - 1) * infection
    traced = cases * (sizes - 2) * task.process.tracing.p / (cases.sum() or 1)
    return float(np.sum(traced * infection)), float(np.sum(traced * (1 - infection)))


def _padded(error: float, event: float, sums: Sums) -> float:
    """The error with two more events of this size. If tracing seldom succeeds, the runs may show
    no spread and yet be wrong."""
    cases = sums.runs * sums.means["cases_seen"]
    return math.hypot(error, math.sqrt(2) * event / (cases or math.nan))


def _warnings(task: Task, runs: Runs) -> Warnings:
    sums, beyond_R_e = runs.all, task.outputs_but("R_e", "reduction")
    # R_e has no error where tracing isolates nobody.
    outputs = task.outputs_but() if _isolated_at_once(task) else beyond_R_e
    if not (task.groups_per_case and outputs):
        return
    cases = sums.runs * sums.means["cases_seen"]
    if _follows_chains(task):
        text = chains.warning(outputs, sums, weight="cases", time="time_spreading")
    else:
        text = too_few_infections(outputs) if cases < COCHRAN * squared_skewness(task) else None
    if text:
        yield text, task.rows
    elif beyond_R_e and cases < COCHRAN * _squared_skewness_of_traced(task):
        yield too_few_infections(beyond_R_e), task.rows


def _squared_skewness_of_traced(task: Task) -> float:
    """As `squared_skewness`, for the uninfected attendees who can be traced from a gathering."""
    sizes, infection, rates = task.gatherings()
    traced = (sizes - 2) * (1 - infection) * task.process.tracing.p
    infected = (sizes - 1) * infection
    rates_of_groups = rates * np.minimum(1, infected)
    squares, cubes = np.sum(rates_of_groups * traced**2), np.sum(rates_of_groups * traced**3)
    return float((np.sum(rates * infected) / squares) * (cubes / squares) ** 2) if squares else 0.0


REPRODUCTION = Simulator(
    number=1,
    outputs=("R_e", "reduction", "uninfected_traced"),
    measurements=_MEASUREMENTS,
    workload=_workload,
    run=_run,
    estimates=_estimates,
    warnings=_warnings,
)
