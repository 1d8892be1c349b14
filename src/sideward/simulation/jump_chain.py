"""The jump chain of one sibling group (Section 5.1), which gives `mean_jumps`."""

import numpy as np

from sideward.simulation.diagnostics import COCHRAN, squared_skewness, too_few_infections
from sideward.simulation.effort import per_case
from sideward.simulation.sums import BatchSums, Runs, blank_results
from sideward.simulation.tasks import Block, Columns, Simulator, Task, Warnings, Workload
from sideward.simulation.workspace import Workspace

_MEASUREMENTS = ("jumps",)


def _workload(block: Block) -> Workload:
    infections = per_case(block.model, [held.infections for held in block.held])
    gatherings = per_case(block.model, [held.attendance.sum() for held in block.held])
    return Workload(1 + infections / gatherings, np.zeros(len(block)))


def _run(task: Task, batch: range, workspace: Workspace) -> BatchSums:
    from sideward.simulation.compiled.branching import count_jumps

    results = blank_results(_MEASUREMENTS, len(batch))
    count_jumps(task.process, task.streams(batch), workspace.stop_flag, results)
    workspace.check()
    return BatchSums.of(results)


def _estimates(task: Task, runs: Runs) -> Columns:
    return {"mean_jumps": runs.all.mean("jumps")}


def _warnings(task: Task, runs: Runs) -> Warnings:
    sizes, infection, rates = task.gatherings()
    cases = runs.all.runs * np.average((sizes - 1) * infection, weights=rates)
    if cases < COCHRAN * squared_skewness(task):
        yield too_few_infections("mean_jumps"), task.rows


JUMP_CHAIN = Simulator(
    number=0,
    outputs=("mean_jumps",),
    measurements=_MEASUREMENTS,
    workload=_workload,
    run=_run,
    estimates=_estimates,
    warnings=_warnings,
    keeps_time=False,
)
