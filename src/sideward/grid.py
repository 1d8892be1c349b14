"""A scenario's grid of points, and the model at each of them."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import IntArray
from sideward.errors import located
from sideward.model.gatherings import Gatherings
from sideward.model.infection import infection_probability
from sideward.model.rates import Rates, settle_rates
from sideward.model.sizes import FAMILIES, SizeDistribution

_OF_SIZES = ("sizes", "mean_size", "dispersion", "exponent", "largest")
STRUCTURAL = (*_OF_SIZES, "infection", "truncate_at", "size_limit", "over_limit", "method")
"""Parameters that are looped over. The model takes all others as arrays."""
_OF_RATES = ("beta", "R0", "gamma", "delta", "diagnosis_fraction", "p")


@dataclass(frozen=True, eq=False)
class Slice:
    """The rows of a grid that have the same gatherings and the same method."""

    rows: IntArray
    method: str
    gatherings: Gatherings
    rates: Rates
    name: str


@dataclass(frozen=True, eq=False)
class Grid:
    """The product of each parameter's values, with the last parameter changing fastest.

    Sizes and forms of π appear in `values` as they do in a table. What a name stands for, if it
    is not a family or a formula, is in `size_tables` (by name and `largest`) or in `functions`.
    """

    values: dict[str, list[Any]]
    swept: list[str]
    outputs: list[str]
    size_tables: dict[tuple[str, int | None], SizeDistribution] = field(default_factory=dict)
    functions: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.values.values()))

    @property
    def constants(self) -> dict[str, Any]:
        """The parameters that a table has no column for."""
        return {name: values[0] for name, values in self.values.items() if name not in self.swept}

    def column(self, name: str, rows: IntArray | None = None) -> NDArray[Any]:
        """One parameter's value in every row, or in the given rows."""
        axis, values = list(self.values).index(name), self._arrays[name]
        stride = math.prod(self.shape[axis + 1 :])
        if rows is None:
            return np.tile(np.repeat(values, stride), math.prod(self.shape[:axis]))
        if len(values) == 1:
            return np.repeat(values, len(rows))
        return values[rows // stride % len(values)]

    def point(self, row: int) -> dict[str, Any]:
        """Every parameter's value in one row."""
        index = np.unravel_index(row, self.shape)
        return {name: items[i] for (name, items), i in zip(self.values.items(), index, strict=True)}

    def slices(self) -> Iterator[Slice]:
        """Build the model for each combination of the structural parameters."""
        all_rows = np.arange(len(self)).reshape(self.shape)
        choices: list[Any] = [
            range(len(values)) if name in STRUCTURAL else [slice(None)]
            for name, values in self.values.items()
        ]
        built_for = None
        for index in itertools.product(*choices):
            rows = all_rows[index].ravel()
            point = self.point(rows[0])
            if (size_parameters := [point.get(name) for name in _OF_SIZES]) != built_for:
                built_for, distribution = size_parameters, self._distribution(point)
            infection = self.functions.get(point["infection"], point["infection"])
            gatherings = Gatherings(
                distribution,
                infection_probability(infection, distribution),
                point["truncate_at"],
                point["size_limit"],
                point["over_limit"],
            )
            given = {name: self.column(name, rows) for name in _OF_RATES if name in self.values}
            name = ", ".join(
                f"{key} {point[key]:g}" if isinstance(point[key], float) else f"{key} {point[key]}"
                for key in STRUCTURAL
                if key in self.swept or key == "sizes"
            )
            yield Slice(rows, point["method"], gatherings, settle_rates(gatherings, given), name)

    def _distribution(self, point: dict[str, Any]) -> SizeDistribution:
        if point["sizes"] not in FAMILIES:
            return self.size_tables[point["sizes"], point.get("largest")]
        family, names = FAMILIES[point["sizes"]]
        with located(f"{point['sizes']} sizes"):
            return family(*(point[name] for name in names))

    @cached_property
    def _arrays(self) -> dict[str, NDArray[Any]]:
        def array(values: list[Any]) -> NDArray[Any]:
            if any(isinstance(value, str) for value in values):
                return np.array([v if isinstance(v, str) else f"{v:.10g}" for v in values], object)
            return np.array(values)

        return {name: array(values) for name, values in self.values.items()}
