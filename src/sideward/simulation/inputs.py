"""Building what the compiled simulators take from a task's model.

An epidemic may pass through the world of its baseline, that of the measures, and the baseline's
again. The branching process knows only the world of the measures.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.model.definition import Model, Setting
from sideward.model.gatherings import GatheringTable
from sideward.simulation.compiled.inputs import Course, Mixing, Phase, Process, Tracing


class World(NamedTuple):
    """The model of a block or of a task, with or without the measures."""

    model: Model
    held: list[GatheringTable]
    """For each setting, the gatherings that can infect somebody."""


def worlds(
    model: Model, held: list[GatheringTable], held_in_baseline: list[GatheringTable]
) -> list[World]:
    """Those that any of a model's points pass through, in order."""
    schedule, found = model.schedule, [World(model, held)]
    if schedule.baseline is not None:
        without = World(schedule.baseline, held_in_baseline)
        if schedule.measures_start.max() > 0:
            found.insert(0, without)
        if schedule.measures_end.min() < math.inf:
            found.append(without)
    return found


def phases(model: Model, worlds: list[World], keeps_time: bool) -> list[Phase]:
    """One for each of the worlds that a model with a single point passes through."""
    start, end = float(model.schedule.measures_start[0]), float(model.schedule.measures_end[0])
    ends = [start, end] if start > 0 else [end]
    if end < math.inf:
        ends.append(math.inf)
    tracings = [_tracing(worlds[: number + 1]) for number in range(len(worlds))]

    found, first_gathering = [], 0
    for number, (world, until) in enumerate(zip(worlds, ends, strict=True)):
        mixing, course = _mixing(world, keeps_time), _course(worlds[: number + 1])
        keeps = any(tracing.needs_infectors for tracing in tracings[number:])
        found.append(Phase(until, mixing, first_gathering, course, tracings[number], keeps))
        first_gathering += len(mixing.sizes)
    return found


def _mixing(world: World, keeps_time: bool) -> Mixing:
    rates, meetings, harmless_meetings = [], 0.0, 0.0
    for setting, held in zip(world.model.settings, world.held, strict=True):
        beta = setting.beta[0] if keeps_time else 1.0
        rates.append(beta * held.attendance)
        meetings += float(np.sum(rates[-1] * (held.sizes - 1)))
        harmless_meetings += float(beta * _harmless_meetings(setting, world.model.population[0]))
    cumulative = np.cumsum(np.concatenate(rates))
    return Mixing(
        sizes=np.concatenate([held.sizes for held in world.held], dtype=np.int64),
        infection=np.concatenate([held.infection for held in world.held]),
        cumulative=cumulative,
        rate=float(cumulative[-1]) if cumulative.size else 0.0,
        meetings=meetings,
        harmless_meetings=harmless_meetings,
    )


def _harmless_meetings(setting: Setting, population: float) -> float:
    """How many people one meets, per unit of β, at gatherings that are held and have a π_c of 0."""
    gatherings, table = setting.gatherings, setting.gatherings.held
    is_held = table.sizes <= min(gatherings.size_limit, gatherings.truncate_at)
    harmless = is_held & (table.infection == 0)
    sizes = np.minimum(table.sizes[harmless], population)
    return float(np.sum(table.probabilities[harmless] * sizes * (sizes - 1)))


def early_mixing(model: Model, phase: Phase) -> Mixing:
    """While nearly nobody has been infected, immunity is only a factor on π_c."""
    return phase.mixing._replace(infection=phase.mixing.infection * (1 - model.immune[0]))


def branching_process(model: Model, phase: Phase) -> Process:
    """That of a model with a single point."""
    levels, mixing = model.activity.levels, early_mixing(model, phase)
    seats = np.cumsum(levels * model.activity.shares)
    return Process(mixing, phase.course, phase.tracing, levels, seats, float(levels.max()))


def _course(so_far: list[World]) -> Course:
    """That of the last of some worlds."""
    course = so_far[-1].model.course
    ever_diagnoses = any(world.model.delta[0] > 0 for world in so_far)
    gamma, delta = float(course.gamma[0]), float(course.delta[0])
    return Course(
        latent=float(course.latent_period[0]),
        presymptomatic=float(course.presymptomatic_period[0]),
        symptomatic=1 / gamma,
        shape=float(course.shape),
        asymptomatic=float(course.asymptomatic[0]),
        asymptomatic_infectiousness=float(course.asymptomatic_infectiousness[0]),
        symptoms_matter=bool(ever_diagnoses or course.asymptomatic_infectiousness[0] < 1),
        coverage=float(course.testing_coverage[0]),
        delta=delta,
        kappa=gamma + delta,
        leak=float(course.isolation_leak[0]),
        memoryless=bool(_stays_memoryless(so_far)[0]),
    )


def _stays_memoryless(worlds: list[World]) -> NDArray[np.bool_]:
    """Where the course is the paper's in all of these worlds."""
    memoryless = np.ones(len(worlds[0].model), bool)
    for course in (world.model.course for world in worlds):
        others = course.latent_period + course.presymptomatic_period + course.asymptomatic
        memoryless &= (others + course.isolation_leak == 0) & (course.testing_coverage == 1)
        memoryless &= course.shape == 1
    return memoryless


def sideward_chances(so_far: list[World]) -> Iterator[tuple[IntArray, FloatArray | None]]:
    """The sizes in each setting of some worlds, with the p that the last world gives to them."""
    for world in so_far:
        for setting, held in zip(world.model.settings, world.held, strict=True):
            yield held.sizes, _p_in_force(so_far[-1].model, setting.name, held.sizes)


def _p_in_force(model: Model, name: str, sizes: IntArray) -> FloatArray | None:
    """The p that a model gives to gatherings of some sizes, which were held in the named setting.

    It broadcasts to a row for each task and a column for each size. A model without that setting
    gives the p that all its own settings have, and None if they differ.
    """

    def p_of(setting: Setting) -> FloatArray:
        return setting.p(sizes)[None, :] if callable(setting.p) else setting.p[:, None]

    same_name = [setting for setting in model.settings if setting.name == name]
    first, *others = (p_of(setting) for setting in same_name or model.settings)
    return first if all((other == first).all() for other in others) else None


def _tracing(so_far: list[World]) -> Tracing:
    """That of the last of some worlds. It can reach the gatherings of them all."""
    model, tracing = so_far[-1].model, so_far[-1].model.tracing
    chances = sideward_chances(so_far)
    p = np.concatenate([np.full(len(sizes), 0.0 if p is None else p[0]) for sizes, p in chances])
    p_forward, p_backward = float(tracing.p_forward[0]), float(tracing.p_backward[0])
    delay = float(tracing.delay[0])
    exponential = tracing.delay_kind[0] == "exponential" and delay > 1e-100
    latent_detection = tracing.latent_detection[0] if model.course.latent_period[0] else 1
    return Tracing(
        p=p,
        sideward=bool(p.any()),
        p_forward=p_forward,
        p_backward=p_backward,
        needs_infectors=p_forward + p_backward > 0,
        active=bool(p.any()) or p_forward > 0 or p_backward > 0,
        delay=delay,
        isolation_rate=1 / delay if exponential else 0.0,
        latent_detection=float(latent_detection),
        onward=bool(tracing.onward[0]),
        capacity=float(tracing.tracing_capacity[0]),
    )


def chances_by_size(phases: list[Phase]) -> NDArray[np.float32]:
    """Every π_c and p in use. They stand for a Python function in the keys of a task."""
    *earlier, last = phases
    chances = [phase.mixing.infection for phase in phases]
    chances += [phase.tracing.p for phase in earlier if phase.tracing.sideward]
    return np.concatenate([*chances, last.tracing.p], dtype=np.float32)


def events_per_course(worlds: list[World]) -> IntArray:
    """What a case's changes of stage cost, in events."""
    return np.where(_stays_memoryless(worlds), 1, 6)


def groups_per_case(world: World) -> FloatArray:
    """At how many gatherings an untraced case infects somebody, early in an epidemic."""
    model, course = world.model, world.model.course
    factor = course.asymptomatic_infectiousness
    symptomatic = _rate_of_groups(world, 1 - model.immune)
    asymptomatic = _rate_of_groups(world, (1 - model.immune) * factor)
    # The effective time counts the asymptomatic by their factor, but groups are not in proportion.
    correction = (
        course.asymptomatic * course.undiagnosed_time * (asymptomatic - factor * symptomatic)
    )
    groups: FloatArray = course.effective_time * symptomatic + correction
    return groups * model.activity.moment(2)


def _rate_of_groups(world: World, factors: FloatArray) -> FloatArray:
    """How often an infective infects anybody at a gathering, with each task's factor on π_c."""
    distinct, positions = np.unique(factors, return_inverse=True)
    rate = np.zeros(len(factors))
    for setting, held in zip(world.model.settings, world.held, strict=True):
        with np.errstate(divide="ignore"):
            escapes = ((held.sizes - 1) * np.log1p(-each * held.infection) for each in distinct)
            per_beta = np.array([held.attendance @ -np.expm1(escape) for escape in escapes])
        rate += setting.beta * per_beta[positions]
    return rate
