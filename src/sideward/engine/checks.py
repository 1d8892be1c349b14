"""What can be found wrong, or easy to misread, in a table before any output is computed."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sideward.engine.baseline import (
    as_simulated,
    check_switches,
    has_given_baseline,
    switches,
)
from sideward.engine.calibrate import calibrate, follows_baseline
from sideward.engine.methods import in_effect
from sideward.engine.problems import ENDS, followers, problems_of, simulated_unknowns
from sideward.engine.question import Question
from sideward.engine.resolve import at_position, complete_settings, resolve
from sideward.errors import listed, located
from sideward.model.definition import Model
from sideward.points import Points, models_of
from sideward.points.models import is_structural, rows_of_models
from sideward.points.table import LINKS, is_variable, user_name
from sideward.schema.methods import GIVEN_BY, POPULATION
from sideward.schema.outputs import OUTPUTS, read_at
from sideward.schema.parameters import PARAMETERS, SETTLED_BY, name_of, with_role
from sideward.schema.sources import ActivityClasses
from sideward.schema.targets import SuchThat

_NOTABLE_LOSS = 0.01
_EARLY_PHASE = (
    "each row stands for the early phase in a large population, with its measures in force from "
    "the start."
)


def check(question: Question) -> tuple[list[str], list[str]]:
    """Raise every `InputError` that a question can cause, and return notes and warnings on it."""
    simulated = bool(question.unknowns and simulated_unknowns(question))
    _check_rows(question)
    simulated |= bool(question.simulations)
    notes, warnings = list(_notes(question)), list(_warnings(question))
    if question.unknowns:
        _check_ranges(question)
        _about_unknowns(question, notes, warnings)
    if has_given_baseline(question.points) or switches(question.points).any():
        _about_differences(question, notes, warnings)
    if simulated:
        from sideward.engine import shares

        warnings += shares.check(question)
    return list(dict.fromkeys(notes)), list(dict.fromkeys(warnings))


def _check_rows(question: Question) -> None:
    """Refuse a schedule that cannot be kept, and try π and p at each size that will be needed."""
    check_switches(calibrate(question.values))
    for rows, model in models_of(question.points):
        with question.points.located(rows[0]):
            _try_sizes(model, question.outputs)


def _check_ranges(question: Question) -> None:
    for position, end in ENDS.items():
        with located(end):
            ended = replace(question, inputs=at_position(question.inputs, position))
            _check_rows(ended)
            ended.calculations  # noqa: B018 (It refuses a row that no method takes.)
    # Each problem may have a solution of its own, and each of those may be another model.
    apart = question.at_trial
    for problem in problems_of(question):
        for column in problem.unknowns:
            values = apart.numbers(column, problem.rows) * (1 + 1e-13 * problem.kinds)
            apart = apart.assign_rows(column, [(problem.rows, values)])
    rows_of_models(complete_settings(resolve(apart)))


def _try_sizes(model: Model, outputs: list[str]) -> None:
    for setting in model.settings:
        gatherings = setting.gatherings
        sizes = gatherings.held.infectious().sizes if callable(setting.p) else gatherings.held.sizes
        if "critical_size_limit" in outputs and gatherings.over_limit == "shrink":
            sizes = np.arange(2, gatherings.distribution.sizes[-1] + 1)
            gatherings.infection(sizes)
        if callable(setting.p):
            setting.p(sizes)


def _warnings(question: Question) -> Iterator[str]:
    points, outputs = question.points, list(question.outputs)
    for column in question.unknowns:
        outputs += [unknown.output for unknown, _ in question.inputs.objects(column, SuchThat)]
    yield from _truncation(points)
    traced = np.any(in_effect(points, "tracing"))
    searched = {OUTPUTS[name].least for name in outputs}
    undiagnosed = not (points.numbers("delta").any() and points.numbers("testing_coverage").any())
    if traced and undiagnosed and "diagnosis_fraction" not in searched:
        yield 'nobody is diagnosed, so nobody is traced. Set "delta" or "diagnosis_fraction".'
    for name in question.values.varying:
        for needed in PARAMETERS[name].needs if name in PARAMETERS else ():
            if not np.any(in_effect(points, needed, "p" if "p" in searched else "")):
                if len(question.values.distinct(name)) > 1:
                    yield f'"{name}" has no effect, as no row has any {needed.replace("_", " ")}.'
                break
    for name in ("time", "count"):
        if name in points and not set(outputs) & set(read_at(name)):
            yield f'"{name}" has no effect, as "outputs" has none of {", ".join(read_at(name))}.'
    for classes, _ in points.objects("activity", ActivityClasses):
        if any(
            share and not level for level, share in zip(classes.levels, classes.shares, strict=True)
        ):
            yield (
                'an "activity" level of 0 is not immunity: those people take no seats, and the '
                "others' levels are scaled up. For people who attend but cannot be infected, use "
                '"immune".'
            )
    if _moves_gatherings(points):
        yield (
            'a "frequency" differs from the baseline\'s. The rate of all gatherings together stays '
            "the same, so a lower frequency only moves gatherings to the other settings. To close "
            'a share of a setting, lower its "infection" or give "beta" too.'
        )


def _truncation(points: Points) -> Iterator[str]:
    if not any(min(points.distinct(key)) < math.inf for key in points.keys_of("truncate_at")):
        return
    costs = []
    for rows, model in models_of(points):
        cost = max(setting.gatherings.truncation_cost for setting in model.settings)
        if cost > _NOTABLE_LOSS:
            costs.append((cost, rows[0]))
    if costs:
        cost, row = max(costs)
        names = [name for name in points.varying if is_structural(name)]
        place = points.describe(row, dict.fromkeys(points.keys_of("sizes") + names))
        if len(costs) > 1:
            place += f", the worst of {len(costs)} cases"
        yield (
            f'"truncate_at" cuts off {cost:.1%} of R0 ({place}), which lowers R_e and counts as '
            "reduction. Remove it to use the whole distribution."
        )


def _moves_gatherings(points: Points) -> bool:
    frequencies = [key for key in points.varying if name_of(key) == "frequency"]
    rows = np.flatnonzero(follows_baseline(points))
    if not (frequencies and rows.size):
        return False
    total = np.nansum([points.numbers(key) for key in frequencies], axis=0)
    return not np.allclose(total[rows], total[points.column("baseline", rows)], rtol=1e-9, atol=0)


def _notes(question: Question) -> Iterator[str]:
    """On results that are right, but may not be what a reader takes them for."""
    points, outputs = question.points, question.outputs
    by_choice = [
        name for name in outputs if (question.simulated_rows(name) & ~points.has("method")).any()
    ]
    early = [name for name in by_choice if GIVEN_BY[name] != (POPULATION,)]
    if question.unknowns:
        early = list(dict.fromkeys(simulated_unknowns(question) + early))
    if early:
        yield f"Simulated wherever the exact method cannot give them: {', '.join(early)}."
    both_ways = in_effect(points, "p_forward") & in_effect(points, "p_backward")
    if np.any(both_ways & np.logical_not(in_effect(points, "onward"))):
        yield (
            "Backward tracing can raise R_e beside forward tracing. An infector who is traced is "
            'never diagnosed, so those whom they infected are not traced unless "onward" is set.'
        )
    in_population = in_effect(points, "population") & ~points.has("method")
    if in_population.any() or (switches(points) & question.rows).any():
        of_the_start = list(filter(_is_of_the_start, outputs))
        if of_the_start:
            yield f"For {listed(of_the_start)}, {_EARLY_PHASE}"


def _is_of_the_start(output: str) -> bool:
    return not (OUTPUTS[output].defined or output in POPULATION.gives)


def _about_unknowns(question: Question, notes: list[str], warnings: list[str]) -> None:
    """Where, and for which phase of an epidemic, inputs are solved."""
    for column in question.unknowns:
        for row in followers(question.inputs, column)[:1]:
            name, unknown = user_name(column), question.inputs.cell(column, row)
            if unknown.is_threshold:
                # What controls an outbreak is asked of each row, and seldom of the baseline alone.
                warnings.append(
                    f'"{name}" gives {unknown} in the baseline only, and the other rows take that '
                    f'value. To solve it in each row, give "{name}" a value in the "baseline".'
                )
            else:
                notes.append(
                    f"{name} gives {unknown} in the baseline, and the other rows take that value."
                )
    for problem in problems_of(question):
        if problem.in_baselines or not switches(question.points)[problem.rows].any():
            continue
        for unknown in problem.unknowns.values():
            if _is_of_the_start(unknown.output) and unknown.is_threshold:
                notes.append(f"For the target {unknown.output}, {_EARLY_PHASE}")
            elif _is_of_the_start(unknown.output):
                warnings.append(
                    f"{unknown} is met with the measures in force. If it was observed before they "
                    'start, name the world without them as "baseline".'
                )


def _about_differences(question: Question, notes: list[str], warnings: list[str]) -> None:
    """Only that in which a row differs from its baseline is compared, or starts and ends."""
    points = question.points
    if "baseline" not in points:
        return
    ignored = [*with_role("run"), *LINKS, "variant", "draw", "resample"]
    baseline, switching = points.column("baseline"), switches(points)
    if switching.any():
        switching = switches(as_simulated(points))
    differing, switched = [], []
    for key in points.varying:
        if name_of(key) not in ignored and not is_variable(key):
            codes = points.codes(key)
            differs = codes != codes[baseline]
            if differs.any():
                differing.append(key)
            if (differs & switching).any():
                switched.append(key)
    switched = [key for key in sorted(switched) if SETTLED_BY.get(key) not in switched]
    if switched:
        notes.append(
            f"What starts and ends with the measures is {listed(switched)}. All else holds from "
            'time 0, unless the "baseline" has another value.'
        )
    elif switches(points)[question.rows].any():
        warnings.append(
            "no measure starts or ends, as no row differs from its baseline, which by default "
            'lacks only tracing and limits. Make the world without the measures the "baseline".'
        )
    elif not differing and has_given_baseline(points):
        warnings.append('no row differs from its "baseline", so each comparison with it is 0.')
