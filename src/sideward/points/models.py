"""From the rows of a resolved table to the model that a method is given."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, TypeVar

import numpy as np

from sideward import limits
from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError, located
from sideward.model.definition import (
    ALL_ALIKE,
    Activity,
    Course,
    Model,
    Sampling,
    Schedule,
    Setting,
    Tracing,
)
from sideward.model.gatherings import BySize, Gatherings, by_size, matched_probability
from sideward.model.part import Part
from sideward.model.sizes import FAMILIES, SizeDistribution
from sideward.points.cells import Function, SizeData
from sideward.points.table import Points, combined, is_number, is_value, repeated, rows_by_group
from sideward.schema.parameters import declared, key_of, name_of, setting_of
from sideward.schema.sources import ActivityClasses

PartT = TypeVar("PartT", bound=Part)
_KEPT_ROWS = 2**17
"""Several steps go through the models of one table. A larger one has no room to keep them."""
_CACHED_SIZES = 2_000_000
"""The cache of gatherings takes no more once it lists this many sizes in all."""


def models_of(points: Points) -> Iterator[tuple[IntArray, Model]]:
    """Each group of rows that share their gatherings, and the model at those rows."""
    if "models" in points.derived:
        yield from points.derived["models"]
        return
    groups, kept = rows_of_models(points), []
    for rows in groups:
        with points.located(rows[0]):
            model = _model(points, rows)
        if len(points) <= _KEPT_ROWS and "full" not in points.cache:
            kept.append((rows, model))
        yield rows, model
    if len(kept) == len(groups):
        points.derived["models"] = kept


def check_model_count(count: int) -> None:
    """Refuse more models than can be built in a reasonable time."""
    if count > limits.GATHERING_MODELS:
        raise InputError(
            f"sizes, formulas in c, size limits and the like make {count:,} combinations, and the "
            f"limit is {limits.GATHERING_MODELS:,}. Use fewer steps or draws."
        )


def is_structural(column: str) -> bool:
    """Whether each value in a column makes another model."""
    parameter = declared(column)
    return parameter.structural if parameter else name_of(column) == "resample"


def rows_of_models(points: Points) -> list[IntArray]:
    """The rows of each model, or a refusal if there are too many models."""
    codes = []
    for name in points.varying:
        if is_structural(name):
            codes.append(points.codes(name))
        elif name_of(name) == "p" and any(points.objects(name)):
            # Numbers go into one array, but each function of the size needs a model of its own.
            codes.append(np.where(np.isnan(points.numbers(name)), 1 + points.codes(name), 0))
    groups = codes[0] if len(codes) == 1 else combined(codes, len(points))
    check_model_count(int(np.count_nonzero(np.bincount(groups))))
    return rows_by_group(groups)


def _model(points: Points, rows: IntArray) -> Model:
    settings, beta = [], points.numbers("beta", rows)
    for name, share in _shares(points, rows).items():
        key = key_of(name, "p")
        cell = points.cell(key, rows[0])
        p = points.numbers(key, rows) if is_number(cell) else _by_size(key, cell)
        gatherings = _gatherings(points, rows[0], name)
        settings.append(Setting(name, gatherings, share, share * beta if name else beta, p))

    classes = points.cell("activity", rows[0])
    if isinstance(classes, ActivityClasses):
        activity = Activity.of(classes.levels, classes.shares)  # type: ignore[arg-type]
    else:
        activity = ALL_ALIKE
    return _filled(
        Model,
        points,
        rows,
        settings=tuple(settings),
        course=course_of(points, rows),
        activity=activity,
        tracing=_filled(Tracing, points, rows, delay_kind=points.column("delay_kind", rows)),
        schedule=_filled(Schedule, points, rows, baseline=None),
        sampling=_filled(Sampling, points, rows),
    )


def course_of(points: Points, rows: IntArray) -> Course:
    """The course of a case in some rows that share their `period_shape`."""
    return _filled(Course, points, rows, shape=int(points.cell("period_shape", rows[0])))


def _filled(part: type[PartT], points: Points, rows: IntArray, **given: Any) -> PartT:
    """A part of a model. Each field that is not `given` takes the column of its name."""
    names = part.__dataclass_fields__.keys() - given
    return part(**{name: points.numbers(name, rows) for name in names}, **given)


def _shares(points: Points, rows: IntArray) -> dict[str, FloatArray]:
    """Each setting's share of all gatherings. The one setting of a plain scenario has no name."""
    # In a fixed order, so that other variants' settings cannot change a simulation.
    keys = [key for key in sorted(points.keys_of("sizes")) if is_value(points.cell(key, rows[0]))]
    if keys == ["sizes"]:
        return {"": repeated(1.0, len(rows))}
    names = map(setting_of, keys)
    frequencies = {name: points.numbers(key_of(name, "frequency"), rows) for name in names}
    total = sum(frequencies.values(), np.zeros(len(rows)))
    if not total.all():
        raise InputError('"frequency" is 0 in every setting. Give one that is above 0.')
    return {name: frequency / total for name, frequency in frequencies.items()}


def _by_size(key: str, cell: Any) -> BySize:
    return by_size(key, cell.function if isinstance(cell, Function) else cell)


def _gatherings(points: Points, row: int, setting: str) -> Gatherings:
    def own(name: str) -> Any:
        return points.cell(key_of(setting, name), row)

    cache, sizes = points.cache, own("sizes")
    if isinstance(sizes, SizeData):
        is_copy = own("resample") > 0
        arguments = (int(points.cell("seed", row)), int(own("resample"))) if is_copy else ()
    else:
        arguments = tuple(map(own, FAMILIES[sizes][1]))
    infection, cuts = own("infection"), tuple(map(own, ("truncate_at", "size_limit", "over_limit")))
    key = (setting, sizes, arguments, infection, cuts)
    if key in cache:
        return cache[key]  # type: ignore[no-any-return]

    distribution = cache.get((sizes, arguments))
    if distribution is None:
        with located(f'setting "{setting}"') if setting else nullcontext():
            distribution = _distribution(sizes, arguments)
    if infection == "matched":
        infection = matched_probability(distribution)
    gatherings = Gatherings(distribution, _by_size(key_of(setting, "infection"), infection), *cuts)
    listed = cache.get("listed", 0) + len(distribution.sizes) + 100
    if listed <= _CACHED_SIZES:
        cache.update({key: gatherings, (sizes, arguments): distribution, "listed": listed})
    else:
        cache["full"] = True
    return gatherings


def _distribution(sizes: str | SizeData, arguments: tuple[Any, ...]) -> SizeDistribution:
    if isinstance(sizes, SizeData):
        return sizes.distribution(*arguments)
    with located(f"{sizes} sizes"):
        return FAMILIES[sizes][0](*arguments)
