"""The gatherings that take place under any limit, and the chances that depend on their size."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError
from sideward.model.formula import Formula
from sideward.model.sizes import SizeDistribution

Rule = float | Formula | Callable[[Any], Any]
BySize = Callable[[IntArray], FloatArray]


def matched_probability(distribution: SizeDistribution) -> float:
    """The constant π that gives as many infections per event as 2/c (Remark 6.1)."""
    return min(1.0, 2 * (distribution.mean - 1) / distribution.ordered_pairs)


def by_size(name: str, rule: Rule) -> BySize:
    """The parameter `name` as a function of an array of sizes, which stays within [0, 1]."""

    def probability(sizes: IntArray) -> FloatArray:
        if isinstance(rule, Formula):
            values = np.full(sizes.shape, rule({"c": sizes.astype(float)}), float)
        elif callable(rule):
            with np.errstate(all="ignore"):
                values = _call(name, rule, sizes)
        else:
            values = np.full(sizes.shape, rule, float)
        wrong = np.flatnonzero(~((values >= 0) & (values <= 1)))
        if wrong.size:
            raise _not_a_probability(name, rule, values[wrong[0]], sizes[wrong[0]])
        return values

    return probability


def _not_a_probability(name: str, rule: Rule, value: float, size: int) -> InputError:
    place, example = f"at size {size}", "3/c"
    if isinstance(rule, Formula):
        if rule.known:
            place += " when " + " and ".join(f"{key} = {known:.10g}" for key, known in rule.known)
        if value > 1:
            example = rule.text
    return InputError(
        f'"{name}" is {value:.10g} {place}, but a probability lies in [0, 1]. Bound it, as in '
        f"min(1, {example})."
    )


def _call(name: str, rule: Callable[[Any], Any], sizes: IntArray) -> FloatArray:
    try:
        values = np.asarray(rule(sizes.astype(float)), dtype=float)
        if values.shape == sizes.shape:
            return values
        # One number may be a constant, or a function for single sizes that summarised the array.
        if values.ndim == 0 and all(rule(int(c)) == values for c in (*sizes[:9], *sizes[-9:])):
            return np.full(sizes.shape, values)
    except Exception:  # A function written for one size at a time may fail in any way.
        pass
    return np.array([_call_once(name, rule, size) for size in sizes.tolist()], dtype=float)


def _call_once(name: str, rule: Callable[[Any], Any], size: int) -> float:
    try:
        return float(rule(size))
    except Exception as error:
        raise InputError(f'"{name}" fails at size {size}: {error!r}') from error


@dataclass(frozen=True, eq=False)
class GatheringTable:
    """A row for each size c of gathering, with P(C = c) and π_c."""

    sizes: IntArray
    probabilities: FloatArray
    infection: FloatArray

    @property
    def attendance(self) -> FloatArray:
        """c P(C = c): how often one person attends each size, per unit of β."""
        return self.sizes * self.probabilities

    @cached_property
    def infections(self) -> float:
        """E[C(C−1)π_C]: how fast one infective infects, per unit of β."""
        return float(np.sum(self.attendance * (self.sizes - 1) * self.infection))

    @cached_property
    def steepness(self) -> float:
        """The largest mean size of a sibling group, which bounds how fast exact results change."""
        return float(((self.sizes - 1) * self.infection).max(initial=0))

    def cancelled_above(self, largest: float) -> "GatheringTable":
        """The same with π = 0 at the larger sizes."""
        if self.sizes[-1] <= largest:
            return self
        return replace(self, infection=np.where(self.sizes <= largest, self.infection, 0.0))

    def infectious(self) -> "GatheringTable":
        """Only the sizes at which somebody can be infected."""
        keep = self.infection > 0
        return GatheringTable(self.sizes[keep], self.probabilities[keep], self.infection[keep])


@dataclass(frozen=True, eq=False)
class Gatherings:
    """Everything about the model except its rates and its tracing."""

    distribution: SizeDistribution
    infection: BySize
    truncate_at: float = math.inf
    size_limit: float = math.inf
    over_limit: str = "cancel"

    @cached_property
    def unrestricted(self) -> GatheringTable:
        """The whole distribution, from which β and both R0 are calibrated."""
        sizes = self.distribution.sizes
        return GatheringTable(sizes, self.distribution.probabilities, self.infection(sizes))

    @cached_property
    def limited(self) -> GatheringTable:
        """After the size limit."""
        if self.over_limit == "shrink":
            return self.shrunk(self.unrestricted, self.size_limit)
        return self.unrestricted.cancelled_above(self.size_limit)

    @cached_property
    def held(self) -> GatheringTable:
        """After the size limit, and then the truncation."""
        return self.limited.cancelled_above(self.truncate_at)

    def shrunk(self, held: GatheringTable, limit: float) -> GatheringTable:
        """`held` with every gathering above `limit` held at `limit`, with π_limit."""
        if not held.sizes.size or held.sizes[-1] <= limit:
            return held
        below = held.sizes < limit
        at_limit = np.array([int(limit)])
        return GatheringTable(
            np.append(held.sizes[below], at_limit),
            np.append(held.probabilities[below], held.probabilities[~below].sum()),
            np.append(held.infection[below], self.infection(at_limit)),
        )

    @property
    def attendance(self) -> float:
        """How many gatherings a person goes to under the limit, per unit of β."""
        sizes = self.distribution.sizes
        over_the_limit = self.size_limit if self.over_limit == "shrink" else 0
        seats = np.where(sizes <= self.size_limit, sizes, over_the_limit)
        return float(seats @ self.distribution.probabilities)

    @property
    def truncation_cost(self) -> float:
        """The share of R0 that `truncate_at` removes."""
        if self.truncate_at >= self.distribution.sizes[-1] or not self.unrestricted.infections:
            return 0.0
        lost = self.limited.infections - self.held.infections
        return lost / self.unrestricted.infections
