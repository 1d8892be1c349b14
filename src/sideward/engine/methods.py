"""Which method gives which output in which row, or why none can."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import BoolArray, IntArray
from sideward.errors import InputError, listed
from sideward.points import Points
from sideward.points.table import combined, rows_by_group
from sideward.schema.methods import (
    BRANCHING,
    EXACT,
    GIVEN_BY,
    METHODS,
    P_BY_SIZE,
    POPULATION,
    SEVERAL_SETTINGS,
    Method,
)
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import PARAMETERS, TRACING_PROBABILITIES

_EXACT, _BRANCHING, _POPULATION = map(METHODS.index, (EXACT, BRANCHING, POPULATION))
_LEAVE_OUT = 'Leave "method" out, so that each output comes from a method that can give it.'


@dataclass(frozen=True)
class Calculation:
    """Some outputs that one method is to give in some rows."""

    method: Method
    rows: IntArray
    outputs: list[str]

    @property
    def searched(self) -> list[str]:
        """The critical values among them, which simulation can find only by a search."""
        return [name for name in self.outputs if OUTPUTS[name].least]

    @property
    def direct(self) -> list[str]:
        return [name for name in self.outputs if name not in self.searched]


def choose_methods(points: Points, wanted: Mapping[str, BoolArray]) -> list[Calculation]:
    """The work of giving each output in the rows where it is `wanted`."""
    chosen = {output: _choose(points, output, where) for output, where in wanted.items()}
    found = []
    for number, method in enumerate(METHODS):
        given = {name: (methods == number) & wanted[name] for name, methods in chosen.items()}
        given = {name: rows for name, rows in given.items() if rows.any()}
        differing = [rows.astype(np.int64) for rows in given.values() if not rows.all()]
        for rows in rows_by_group(combined(differing, len(points))) if given else []:
            outputs = [name for name in given if given[name][rows[0]]]
            if outputs:
                found.append(Calculation(method, rows, outputs))
    return found


def _choose(points: Points, output: str, wanted: BoolArray) -> NDArray[np.int8]:
    """The position in METHODS of each row's method."""
    automatic = np.full(len(points), _EXACT, np.int8)
    if OUTPUTS[output].defined:
        return automatic
    if OUTPUTS[output].read_at == "count" and not points.has("count")[wanted].all():
        raise InputError(f'"{output}" needs "count": the numbers infected for which to report it.')

    offered, in_population = GIVEN_BY[output], points.numbers("population") < math.inf
    is_free = "method" not in points and EXACT in offered and POPULATION not in offered
    if is_free and not _obstacles(points, EXACT, output):
        return automatic
    unable = np.ones((len(METHODS), len(points)), bool)
    for method in offered:
        unable[METHODS.index(method)] = _any(_obstacles(points, method, output).values())
    automatic[unable[_EXACT]] = _BRANCHING
    if POPULATION in offered:
        automatic[in_population] = _POPULATION

    chosen = automatic.copy()
    for word, rows in points.objects("method"):
        simulator = np.where(in_population[rows], _POPULATION, _BRANCHING)
        chosen[rows] = _EXACT if word == "exact" else simulator
    for number in range(len(METHODS)):
        impossible = unable[number] & (chosen == number) & wanted
        if impossible.any():
            row = int(np.argmax(impossible))
            with points.located(row):
                point = points.take(np.array([row]))
                raise _refusal(point, output, METHODS[number], METHODS[automatic[row]])
    return chosen


def _obstacles(points: Points, method: Method, output: str) -> dict[str, Any]:
    """All that keeps a method from giving one of its outputs, each with where it does so."""
    known = {*method.takes, *method.passes_over}
    causes = [*(name for name in PARAMETERS if name not in known), *method.gives[output]]
    found = {cause: in_effect(points, cause, OUTPUTS[output].least) for cause in causes}
    return {cause: rows for cause, rows in found.items() if rows is not False and np.any(rows)}


def in_effect(points: Points, cause: str, searched: str = "") -> Any:
    """Where a parameter is not at its default and can make a difference. That is one truth value
    or an array. `searched` is an input that takes all its values in turn."""
    if cause == "tracing":
        directions = (in_effect(points, name) for name in TRACING_PROBABILITIES)
        return searched == "p" or _any(directions)
    if cause == SEVERAL_SETTINGS:
        return sum(points.has(key).astype(int) for key in points.keys_of("sizes")) > 1
    if cause == P_BY_SIZE:
        return _any(points.has(key) & np.isnan(points.numbers(key)) for key in points.keys_of("p"))
    parameter = PARAMETERS[cause]
    rows = _any(points.differs(key, parameter.default) for key in points.keys_of(cause))
    for needed in parameter.needs:
        if rows is not False:
            rows = rows & in_effect(points, needed, searched)
    return rows


def _any(conditions: Iterable[Any]) -> Any:
    possible = [rows for rows in conditions if rows is not False]
    return reduce(operator.or_, possible) if possible else False


def _refusal(point: Points, output: str, chosen: Method, automatic: Method) -> InputError:
    """Why a row cannot have an output, with a remedy that is enough by itself."""
    offered = GIVEN_BY[output]
    if offered == (POPULATION,) and automatic is not POPULATION:
        also = ', and leave "method" out' if chosen is EXACT else ""
        return InputError(f'"{output}" describes whole epidemics. Give a "population"{also}.')

    def causes(method: Method) -> list[str]:
        found = _obstacles(point, method, output)
        return [f'"{cause}"' if cause in PARAMETERS else cause for cause in found]

    fatal = causes(automatic if automatic in offered else EXACT)
    if fatal:
        also = ', and leave "method" out' if point.has("method")[0] else ""
        return InputError(
            f'"{output}" cannot be computed or simulated with {listed(fatal)}. Ask for it in a '
            f"scenario without {'those' if fatal[1:] else 'that'}{also}."
        )
    if chosen is EXACT and chosen in offered:
        return InputError(f'"{output}" has no closed form with {causes(EXACT)[0]}. {_LEAVE_OUT}')
    return InputError(f'"{output}" is not given by the {chosen.name} method. {_LEAVE_OUT}')
