"""Whole epidemics in a finite population (Section 2)."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.schema.outputs import TIME_CURVES
from sideward.simulation import inputs, timecourse
from sideward.simulation.compiled.inputs import PHASES, Room, active_classes, whole_people
from sideward.simulation.diagnostics import squared_skewness
from sideward.simulation.effort import per_case
from sideward.simulation.sums import BatchSums, Runs, Sums, blank_results, proportion
from sideward.simulation.tasks import Block, Columns, Simulator, Task, Warnings, Workload
from sideward.simulation.workspace import Workspace

if TYPE_CHECKING:
    from sideward.simulation.compiled.cases import Cases

_MEASUREMENTS = ("cases", "peak", "peak_time", "cases_squared")
_OF_ALL_RUNS = ("final_size", "peak_prevalence", "times_traced", *TIME_CURVES)
_OF_MAJOR_RUNS = ("major_final_size", "major_peak_prevalence", "major_peak_time")
_NOTABLE_CHANGE = 0.01
_FEWEST_DECISIVE = 10
"""A mean is near normal once there are about this many runs of the rarer outcome."""
_FEWEST_MAJOR = 20


def _check(block: Block) -> list[str]:
    for name in block.outputs:
        if name in TIME_CURVES:
            message = f'"outputs": "{name}" needs "time": the times at which to report it.'
            block.refuse(np.isnan(block.model.sampling.time), message)
    _check_people(block)
    return [*_about_lost_settings(block), *_effects_of_a_small_population(block)]


def _check_people(block: Block) -> None:
    """Refuse a population that is too small for the initial cases, or for every gathering."""
    people = f'the "population" of {block.population:,.0f}'
    if block.active < block.population:
        people = f'the {block.active:,} people in {people} whose "activity" is above 0'
    ancestors = block.model.initial_infectives
    block.refuse(ancestors > block.active, f'"initial_infectives" exceeds {people}.')
    block.refuse(
        ancestors > _not_immune(block.active, block.model.immune),
        f'"immune" leaves fewer of {people} than the "initial_infectives", who cannot be immune. '
        'Lower "immune", or raise "population".',
    )
    for world in block.worlds:
        sizes = [setting.gatherings.held.infectious().sizes for setting in world.model.settings]
        smallest = min((each[0] for each in sizes if each.size), default=2)
        block.refuse(bool(smallest > block.active), f"every gathering is larger than {people}.")


def _not_immune(people: float, immune: FloatArray) -> IntArray:
    """How many of some people can be infected, for each share that is immune."""
    return (people - np.rint(immune * people)).astype(np.int64)


def immune_people(task: Task) -> int:
    """How many of the whole population are immune."""
    population = task.population
    return int(population - _not_immune(population, task.model.immune)[0])


def _susceptible(task: Task) -> int:
    """How many can ever be infected, the initial cases included."""
    return int(_not_immune(task.block.active, task.model.immune)[0])


def _about_lost_settings(block: Block) -> Iterator[str]:
    """This also tries each formula for p at all sizes, some of which no other method meets."""
    for number in range(len(block.worlds)):
        chances = [p for _, p in inputs.sideward_chances(block.worlds[: number + 1])]
        if any(p is None for p in chances):
            yield (
                'the baseline and the measures have different "settings", which differ in "p". So '
                "after a switch nobody is traced sideward from the gatherings of a setting that is "
                'gone. To trace them, keep it with a "frequency" of 0.'
            )


def _effects_of_a_small_population(block: Block) -> Iterator[str]:
    def changes(held: ArrayLike, meant: ArrayLike) -> bool:
        return not np.allclose(held, meant, rtol=_NOTABLE_CHANGE, atol=0)

    effect = ", which changes the rate of infection by more than 1%."
    population = 'the "population" of {population}'
    for world in block.worlds:
        for setting, held in zip(world.model.settings, world.held, strict=True):
            if changes(held.infections, setting.gatherings.held.infections):
                yield f"gatherings larger than {population} are held at that size{effect}"
    activity, immune = block.model.activity, block.model.immune
    levels, members = active_classes(activity, int(block.population))
    spread = block.population * (levels**2 @ members) / (levels @ members) ** 2
    if changes(spread, activity.moment(2)):
        yield f'the shares of "activity" are rounded to whole people in {population}{effect}'
    if changes(_not_immune(block.active, immune), block.active * (1 - immune)):
        yield f'"immune" is rounded to whole people in {population}{effect}'


def _workload(block: Block) -> Workload:
    """As if everybody who can be infected were, and all in the world that makes the most work."""
    effort = np.zeros(len(block))
    for world in block.worlds:
        # Finding who is at a gathering takes a draw for each attendee, up to a point.
        draws = [(1 + np.minimum(held.sizes, 64) / 16) @ held.attendance for held in world.held]
        effort = np.maximum(effort, per_case(world.model, draws))
    effort *= len(block.model.activity.levels)
    cases = _not_immune(block.population, block.model.immune).astype(float)
    events = (inputs.events_per_course(block.worlds) + effort) * cases
    return Workload(events, cases)


def _usual_thresholds(task: Task) -> tuple[int, int, int]:
    """The cases that make an outbreak major unless the user says otherwise, between a lower and a
    higher number that would serve about as well.

    At the epidemic threshold one case leads to at most about n^(2/3) more, and m cases to about
    √(2mn), where n leaves out the immune.
    """
    population = task.population - immune_people(task)
    ancestors = task.ancestors
    new = math.ceil(math.cbrt(population**2) - 1e-9)
    higher = max(2 * new, math.isqrt(2 * ancestors * population))
    return ancestors + (new + 1) // 2, ancestors + new, ancestors + higher


def _major_sizes(task: Task) -> IntArray:
    """For each row, the cases that make an outbreak major."""
    if task.major_sizes is None:
        return np.full(len(task.rows), _usual_thresholds(task)[1])
    return task.major_sizes


def _thresholds(task: Task) -> list[int]:
    return [*_major_sizes(task).tolist(), *_usual_thresholds(task)]


def room_for(task: Task) -> Room:
    """What the runs of a task need."""
    first, last = task.phases[0], task.phases[-1]
    counts = "times_traced" in task.outputs
    return Room(
        task.population,
        links=any(phase.tracing.active for phase in task.phases),
        times=not last.course.memoryless,
        recoveries=len(task.phases) > 1 or first.course.leak > 0,
        history=counts or first.course.memoryless != last.course.memoryless,
        spare_roster=any(p.keeps_infectors and not p.tracing.needs_infectors for p in task.phases),
        meetings=counts,
    )


def simulate(
    task: Task, batch: range, cases: "Cases", *, for_line_list: bool = False
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The measurements and the curves of some epidemics. The last of them is left in `cases`."""
    from sideward.simulation.compiled.population import People, run_epidemics
    from sideward.simulation.compiled.seating import class_table

    population = task.population
    levels, members = active_classes(task.model.activity, population)
    immune = whole_people(members * task.model.immune[0], members.sum() - _susceptible(task))
    results = blank_results(_MEASUREMENTS, len(batch))
    times = np.append(task.times, math.inf)
    curves = np.empty((len(batch), len(times), 2), np.int32)
    tracings = np.empty((len(batch), len(times)))
    # A tuple of another length would have to be compiled again.
    phases = task.phases + task.phases[-1:] * (PHASES - len(task.phases))
    run_epidemics(
        cases,
        People.of(class_table(levels, members, immune, population)),
        tuple(phases),
        task.first_streams(batch),
        task.streams(batch),
        task.ancestors,
        for_line_list,
        times,
        results,
        curves,
        tracings,
    )
    results["cases_squared"] = results["cases"] ** 2
    return results, np.dstack([curves, tracings]) if len(cases.meetings) else curves


def _run(task: Task, batch: range, workspace: Workspace) -> BatchSums:
    results, curves = simulate(task, batch, workspace.cases(room_for(task)))
    workspace.check()
    return BatchSums.of(results, task.thresholds, curves)


def _estimates(task: Task, runs: Runs) -> Columns:
    population, sizes, total = task.population, _major_sizes(task), runs.all.runs
    estimates: dict[str, Sequence[ArrayLike]] = {
        "final_size": runs.all.mean("cases", population),
        "peak_prevalence": runs.all.mean("peak", population),
        "outbreak_probability": runs.for_each(sizes, lambda major: proportion(major.runs, total)),
        "major_final_size": runs.for_each(sizes, lambda major: major.mean("cases", population)),
        "major_peak_prevalence": runs.for_each(sizes, lambda major: major.mean("peak", population)),
        "major_peak_time": runs.for_each(sizes, lambda major: major.mean("peak_time")),
        "infected": timecourse.infected(task, runs),
    }
    for name in task.outputs:
        if name in TIME_CURVES:
            estimates[name] = timecourse.curve(task, runs, name)
        elif name == "times_traced":
            estimates[name] = timecourse.times_traced(task, runs)
    return estimates


def _warnings(task: Task, runs: Runs) -> Warnings:
    yield from _about_major_runs(task, runs)
    for text in (_about_all_runs(task, runs), _about_threshold(task, runs), _about_incidence(task)):
        if text:
            yield text, task.rows


def _about_major_runs(task: Task, runs: Runs) -> Warnings:
    outputs = task.outputs_but("outbreak_probability", *_OF_ALL_RUNS)
    if not outputs:
        return
    sizes = _major_sizes(task)
    for size in np.unique(sizes).tolist():
        major = runs.reaching(size)
        # A low threshold mixes minor outbreaks with the major ones.
        has_minor = size < _usual_thresholds(task)[1]
        if 0 < major.runs < min(_FEWEST_MAJOR, runs.all.runs):
            text = (
                f"fewer than {_FEWEST_MAJOR} major outbreaks were seen, too few to trust the "
                f'error of {outputs}. Raise "runs".'
            )
            yield text, task.rows[sizes == size]
        elif has_minor and major.runs > 1 and _hangs_on_few(task, major):
            yield _rare_runs(outputs), task.rows[sizes == size]


def _about_all_runs(task: Task, runs: Runs) -> str | None:
    """Means over all runs mislead if they hang on a kind of run that was seldom or never seen."""
    outputs, sums = task.outputs_but("outbreak_probability", *_OF_MAJOR_RUNS), runs.all
    if not outputs or sums.runs < 2:
        return None
    if _hangs_on_few(task, sums):
        return _rare_runs(outputs)
    no_minor_seen = runs.reaching(_usual_thresholds(task)[1]).runs == sums.runs
    if no_minor_seen and _can_take_off(task, phase=0):
        mean, error = sums.mean("cases")
        if _extinction(task) ** task.ancestors * mean > error / 2:
            return _rare_runs(outputs)
    return None


def _hangs_on_few(task: Task, sums: Sums) -> bool:
    """By the skewness of these runs' final sizes, or that of the model's sibling groups."""
    mean, ancestors = sums.means["cases"], task.ancestors
    variance = sums.covariance({"cases": 1}, {"cases": 1})
    third = sums.covariance({"cases": 1}, {"cases_squared": 1, "cases": -2 * mean})
    # Below this spread the third moment is lost in rounding.
    seen = third**2 / variance**3 if variance > 1e-9 * mean**2 else 0
    expected = squared_skewness(task) if ancestors < _susceptible(task) else 0
    # Where no major outbreak can happen, a few large ones make less of a difference.
    can_take_off = any(_can_take_off(task, phase) for phase in range(len(task.phases)))
    decisive = _FEWEST_DECISIVE if can_take_off else _FEWEST_DECISIVE / 3
    infections = sums.runs * (mean - ancestors)
    return bool(sums.runs < decisive * seen or infections < _FEWEST_DECISIVE * expected)


def _rare_runs(outputs: str) -> str:
    return (
        f"rare runs, much larger or smaller than the rest, weigh heavily in {outputs}. "
        'Too few of them were seen to trust the value or its error. Raise "runs".'
    )


def _can_take_off(task: Task, phase: int) -> bool:
    sizes, infection, rates = task.gatherings(phase)
    return bool(np.sum(rates * task.untraced_time(phase) * (sizes - 1) * infection) > 1)


def _extinction(task: Task) -> float:
    """Roughly the chance that an untraced case starts only a minor outbreak."""
    sizes, infection, rates = task.gatherings()
    attended = rates * task.untraced_time()
    chance = 0.0
    for _ in range(20):
        chance = 1 / (1 + np.sum(attended * (1 - (1 - infection * (1 - chance)) ** (sizes - 1))))
    return float(chance)


def _about_threshold(task: Task, runs: Runs) -> str | None:
    """The usual threshold means something only if few outbreaks end anywhere near it."""
    outputs = task.outputs_but(*_OF_ALL_RUNS)
    if not outputs or task.major_sizes is not None:
        return None
    lower, usual, higher = _usual_thresholds(task)
    among = ", where n leaves out the immune" if task.model.immune[0] else ""
    rule = f'An outbreak counts as major from n^(2/3) new cases{among}. Set "major_size" to choose.'
    if usual > _susceptible(task):
        return f"too few people are susceptible for any outbreak to be major. {rule}"
    large = runs.reaching(lower).runs
    unclear = large - runs.reaching(higher).runs
    error = proportion(runs.reaching(usual).runs, runs.all.runs)[1]
    if unclear > large / 4 and unclear / runs.all.runs > 2 * error:
        return (
            "outbreaks do not fall clearly into minor and major ones, as happens in a small "
            f"population, near R_e = 1 or with many initial cases. So {outputs} may mislead. {rule}"
        )
    return None


def _about_incidence(task: Task) -> str | None:
    if "incidence" not in task.outputs:
        return None
    first, *later = np.diff(task.times, prepend=0)
    if first > 1.5 * (later[0] if later else 0):
        return (
            "the first incidence is the mean since time 0, and not the rate at that time. For "
            'the rate, give the same model a slightly earlier "time" as well.'
        )
    return None


EPIDEMICS = Simulator(
    number=3,
    outputs=("outbreak_probability", *_OF_ALL_RUNS, *_OF_MAJOR_RUNS),
    measurements=_MEASUREMENTS,
    check=_check,
    workload=_workload,
    thresholds=_thresholds,
    run=_run,
    estimates=_estimates,
    warnings=_warnings,
)
