"""The growth rate of the branching process, and its doubling time.

If a case infected at time t counts e^(−rt), each generation is some multiple R(r) of the one
before. The growth rate is the r with R(r) = 1. A pilot finds an r nearby, and the runs measure R
there with its slope and curvature, from which the last step is taken.
"""

import math

import numpy as np

from sideward.arrays import FloatArray
from sideward.simulation import chains
from sideward.simulation.sums import BatchSums, Estimate, Runs, Sums, blank_results
from sideward.simulation.tasks import Columns, Simulator, Task, Warnings
from sideward.simulation.workspace import Workspace

_NEAR = ("", "_below", "_above")
"""The endings of what is measured at the pilot's growth rate, and a little to either side."""
_MEASUREMENTS = (
    "pilot_rate",
    *(name + ending for name in ("cases", "offspring") for ending in _NEAR),
    "early_cases",
    "early_offspring",
)
_MOST_TRIALS = 10
_CLOSE_ENOUGH = 0.15
"""The |log R| from which one step finds the growth rate to far better than the noise."""
_TOO_FAR = 0.5
_HEAVY_TAIL = 0.4
"""At minus half the `_slowest_rate`, the weights e^(−rt) have no finite variance."""
_CLEAR_OF_ZERO = 3.5
"""The standard errors from 0 at which the error of 1/r is near enough symmetric."""


def _slowest_rate(task: Task) -> float:
    """The rate at which the chance that an untraced case still spreads falls in the end."""
    course = task.process.course
    last = course.shape / course.symptomatic
    undiagnosed = course.coverage < 1 or course.asymptomatic * course.asymptomatic_infectiousness
    if not (course.leak or undiagnosed):
        last += course.delta
    earlier = [course.shape / mean for mean in (course.latent, course.presymptomatic) if mean]
    return min([last, *earlier])


def _spacing(task: Task, rate: float) -> float:
    """The step in r for the differences. All three rates see the same cases, so it can be small."""
    return 1e-3 * (abs(rate) + _slowest_rate(task) / task.process.course.shape)


def _rates_near(task: Task, rate: float) -> list[float]:
    return [rate, rate - _spacing(task, rate), rate + _spacing(task, rate)]


def _step_to_root(log_ratios: FloatArray, spacing: float) -> tuple[float, float]:
    """From log R at the `_rates_near` some rate: the step to R = 1, and −d log R/dr there.

    R is taken to be the Laplace transform of a gamma distribution of generation times, with the
    mean and the variance that the differences give.
    """
    here, below, above = log_ratios.tolist()
    mean, variance = (below - above) / (2 * spacing), (below - 2 * here + above) / spacing**2
    if not mean > 0:
        return math.nan, math.nan
    spread = min(max(variance / mean**2, 1e-3), 1.5)
    return math.expm1(spread * here) / (spread * mean), mean * math.exp(-spread * here)


def _pilot(task: Task, workspace: Workspace) -> tuple[float, FloatArray]:
    """A rate near the growth rate, and the usual weights of the generations at that rate."""
    window, _ = chains.windows(task)
    infection_rate, lowest = chains.infection_rate(task), -0.9 * _slowest_rate(task)
    rate, weights = 0.0, np.full(len(window), task.untraced_time())
    for trial in range(1, _MOST_TRIALS + 1):
        rates = _rates_near(task, rate)
        pilot = chains.follow(task, range(1), workspace, rates, weights, trial=trial)
        times = chains.time_per_case(pilot)
        log_ratios = np.average(np.log(infection_rate * times), axis=0, weights=window)
        step, _ = _step_to_root(log_ratios, _spacing(task, rate))
        if math.isnan(step) or (rate == lowest and step < 0):
            return rate, times[:, 0]
        rate, weights = max(rate + step, lowest), times[:, 0] / math.exp(log_ratios[0])
        if abs(log_ratios[0]) < _CLOSE_ENOUGH:
            break
    return rate, weights


def _run(task: Task, batch: range, workspace: Workspace) -> BatchSums:
    if not task.groups_per_case:
        return BatchSums.of(blank_results(_MEASUREMENTS, len(batch)))
    rate, weights = task.pilot(lambda: _pilot(task, workspace))
    sums = chains.follow(task, batch, workspace, _rates_near(task, rate), weights)
    window, start = chains.windows(task)
    values = {"pilot_rate": np.full(len(batch), rate)}
    offspring = chains.infection_rate(task) * sums.time_spreading
    for name, by_rate in (("cases", sums.cases), ("offspring", offspring)):
        values[f"early_{name}"] = chains.windowed(by_rate[:, :, 0], start, weights)
        for which, ending in enumerate(_NEAR):
            values[name + ending] = chains.windowed(by_rate[:, :, which], window, weights)
    return BatchSums.of(chains.as_results(_MEASUREMENTS, len(batch), values))


def _growth_rate(task: Task, sums: Sums) -> Estimate:
    means = sums.means
    if not means["offspring"]:
        return math.nan, math.nan
    ratios = [means[f"offspring{ending}"] / means[f"cases{ending}"] for ending in _NEAR]
    step, slope = _step_to_root(np.log(ratios), _spacing(task, means["pilot_rate"]))
    error = sums.error({"offspring": 1 / means["offspring"], "cases": -1 / means["cases"]})
    error = chains.widened(error, 1, sums, "offspring")
    # The pilot stops short of this bound, and a long step from there would mean nothing.
    rate = max(means["pilot_rate"] + step, -_slowest_rate(task))
    # The spread of the runs understates the error once the weights have no finite variance. In
    # trials against the exact method, a third of the distance beyond that point made up for it.
    beyond = max(-rate - _slowest_rate(task) / 2, 0)
    return rate, math.hypot(error / slope, beyond / 3)


def _estimates(task: Task, runs: Runs) -> Columns:
    rate, error = _growth_rate(task, runs.all)
    doubling = (math.nan, math.nan)
    if rate > 0:
        doubling = (math.log(2) / rate, math.log(2) * error / rate**2)
    return {"growth_rate": (rate, error), "doubling_time": doubling}


def _warnings(task: Task, runs: Runs) -> Warnings:
    sums, means, outputs = runs.all, runs.all.means, task.outputs_but()
    rate, error = _growth_rate(task, sums)
    # The doubling time is rightly empty for any epidemic that declines.
    of_a_decline, derived = task.outputs_but("doubling_time"), task.outputs_but("growth_rate")
    if not task.groups_per_case:
        if of_a_decline:
            yield f"nobody is infected, so {of_a_decline} is empty.", task.rows
    elif rate < -_HEAVY_TAIL * _slowest_rate(task):
        if of_a_decline:
            text = (
                f"so far below the threshold, {of_a_decline} hangs on rare, very late infections. "
                "The epidemic declines, but the value and its error are rough, and more runs help "
                "little. Ask for R_e instead."
            )
            yield text, task.rows
    elif math.isnan(rate) or abs(math.log(means["offspring"] / means["cases"])) > _TOO_FAR:
        yield chains.few_runs_warning(outputs), task.rows
    elif doubt := chains.warning(outputs, sums, weight="offspring", time="offspring"):
        yield doubt, task.rows
    elif derived and abs(rate) < _CLEAR_OF_ZERO * error:
        text = (
            f"the growth rate is within noise of 0, so {derived} could be far longer than it "
            'seems, or not exist. Raise "runs", or ask for growth_rate instead.'
        )
        yield text, task.rows


GROWTH = Simulator(
    number=4,
    outputs=("growth_rate", "doubling_time"),
    measurements=_MEASUREMENTS,
    workload=chains.workload,
    run=_run,
    estimates=_estimates,
    warnings=_warnings,
)
