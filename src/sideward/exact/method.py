"""The exact method: its results at every point of a model."""

from collections.abc import Iterator, Sequence

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.exact import critical, formulas, offspring
from sideward.exact.kernel import Kernels
from sideward.exact.solution import Solution
from sideward.exact.time_quadrature import NOT_IN_THE_CHAIN
from sideward.model.definition import Model
from sideward.model.part import distinct, per_point

_BLOCK = 2**14
_TIMES_AT_ONCE = 2**12


def has_formula(name: str) -> bool:
    """Whether the exact method has a function for an output."""
    return name in critical.OUTPUTS or hasattr(formulas, name)


def exact_outputs(
    model: Model, names: Sequence[str]
) -> tuple[dict[str, FloatArray], dict[str, IntArray]]:
    """A column for each output, and for each note the positions of the points that it concerns."""
    for name in names:
        if not has_formula(name):
            raise LookupError(f"{name} is declared exact. Add its function to exact/formulas.py.")

    columns = {name: np.empty(len(model)) for name in names}
    found: list[tuple[IntArray, critical.Note]] = []
    for which, solution in _solutions(model):
        for name in names:
            if name in critical.OUTPUTS:
                columns[name][which], notes = critical.OUTPUTS[name](solution)
                found += [(which[note.applies], note) for note in notes if note.applies.any()]
            else:
                columns[name][which] = getattr(formulas, name)(solution)
    return columns, _merged(found)


def generation_time_density(model: Model, times: FloatArray) -> FloatArray:
    """E[λ(t)]/R_e, with a row for each point and a column for each time."""
    density = np.empty((len(model), len(times)))
    for which, solution in _solutions(model):
        for start in range(0, len(times), _TIMES_AT_ONCE):
            part = slice(start, start + _TIMES_AT_ONCE)
            values = solution.profile.generation_time_density(solution.mixture, times[part])
            density[which, part] = np.where(solution.transmissible[:, None], values, np.nan)
    return density


def offspring_shares(model: Model, largest: int, reported: FloatArray) -> FloatArray:
    """The shares of cases with 0 to `largest` reported infections, with a row for each point."""
    shares = np.empty((len(model), largest + 1))
    for which, solution in _solutions(model):
        shares[which] = offspring.shares(solution, largest, reported[which])
    return shares


def _solutions(model: Model) -> Iterator[tuple[IntArray, Solution]]:
    """Blocks of points of bounded memory, whose courses have the same optional parts."""
    kernels = Kernels(model.settings)
    size = _BLOCK // max(model.course.shape, len(model.settings))
    parts = model.course.optional_parts
    examples, group = distinct(*parts)
    if len(examples) == 1 and len(model) <= size:
        yield np.arange(len(model)), Solution(model, kernels)
        return
    for index, example in enumerate(examples):
        points = np.flatnonzero(group == index)
        if len(points) > size:
            extended = model.course.shape > 1 or any(part[example] for part in parts)
            keys = _costly_inputs(model, extended)
            points = points[np.lexsort([key[points] for key in keys])]
        for start in range(0, len(points), size):
            which = points[start : start + size]
            yield which, Solution(model[which], kernels)


def _costly_inputs(model: Model, extended_course: bool) -> list[FloatArray]:
    """Keys that sort together the points that share costly work. The last counts most."""
    keys = [each.p for each in model.settings if not callable(each.p)]
    if extended_course or not keys:
        keys += per_point(model.course, without=NOT_IN_THE_CHAIN)
    return keys


def _merged(found: list[tuple[IntArray, critical.Note]]) -> dict[str, IntArray]:
    """Each note once, with one example and all the points that it concerns."""
    by_text: dict[str, list[tuple[IntArray, str]]] = {}
    for points, note in found:
        by_text.setdefault(note.text, []).append((points, note.example))
    merged = {}
    for text, blocks in by_text.items():
        _, example = blocks[0]
        all_points = np.concatenate([points for points, _ in blocks])
        merged[f"{text} {example}".strip()] = np.sort(all_points)
    return merged
