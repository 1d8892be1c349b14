"""What the parts of a model share: each holds an array for every number that differs by point."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Part:
    """A field that has the name of a parameter holds that parameter, as the table has it."""

    def __getitem__(self, which: NDArray[Any] | slice) -> Self:
        """The same at some of the points."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return type(self)(**{name: _at(value, which) for name, value in values.items()})


def _at(value: Any, which: NDArray[Any] | slice) -> Any:
    if isinstance(value, tuple):
        return tuple(part[which] for part in value)
    is_one_number = isinstance(value, np.ndarray) and value.strides == (0,)
    if is_one_number and isinstance(which, np.ndarray) and which.dtype != bool:
        return np.broadcast_to(value[0], which.shape)
    return value[which] if isinstance(value, np.ndarray | Part) else value


def per_point(*parts: Part, without: Collection[str] = ()) -> list[FloatArray]:
    """Every array among the fields of some parts, but for those named.

    Points share work only if they agree in all of these. So a new field keeps them apart until
    somebody says that the work does not depend on it.
    """
    values = [
        getattr(part, field.name)
        for part in parts
        for field in fields(part)
        if field.name not in without
    ]
    return [value for value in values if isinstance(value, np.ndarray)]


def distinct(*columns: NDArray[Any]) -> tuple[IntArray, IntArray]:
    """One point for each distinct combination of values, and which of them each point equals."""
    varying = [column for column in columns if (column != column[0]).any()]
    if not varying:
        return np.zeros(1, np.int64), np.zeros(len(columns[0]), np.int64)
    group = _ranks(varying[0])
    for column in varying[1:]:
        group = _ranks(group * len(group) + _ranks(column))
    examples = np.empty(group.max() + 1, np.int64)
    examples[group] = np.arange(len(group))
    return examples, group


def _ranks(values: NDArray[Any]) -> IntArray:
    """The position of each value among the distinct ones, in order."""
    # A sweep holds each value for a while and then starts again, so one turn of it may tell all.
    hold = max(int(np.argmax(values != values[0])), 1)
    turn = values[::hold]
    again = np.flatnonzero(turn == turn[0])
    turn = turn[: again[1]] if len(again) > 1 else turn
    ordered, turns = np.sort(turn), len(values) // (len(turn) * hold)
    is_a_sweep = turns * len(turn) * hold == len(values) and (ordered[1:] > ordered[:-1]).all()
    if is_a_sweep and (values.reshape(turns, -1, hold) == turn[:, None]).all():
        return np.tile(ordered.searchsorted(turn).repeat(hold), turns)
    return np.unique(values).searchsorted(values)
