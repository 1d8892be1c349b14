"""A result table as the page's script reads it: inputs to choose among, and outputs to show.

Every label is HTML. Names and values are never keys, so that none has a meaning to the script.
"""

import math
from dataclasses import replace
from typing import Any

import pandas as pd
from matplotlib.colors import to_hex

from sideward import limits
from sideward.errors import InputError, quoted
from sideward.explorer.markup import escape, typeset
from sideward.plotting import style
from sideward.plotting.data import interval_ends
from sideward.plotting.gaps import REASON, SIDE, gaps_in
from sideward.plotting.measures import END, START, times_of_measures
from sideward.plotting.scale import Scale
from sideward.schema.labels import Wording, is_sizes
from sideward.schema.outputs import DEFINED, OUTPUTS, Output
from sideward.schema.parameters import declared
from sideward.tables import csvfile
from sideward.tables.coverage import (
    SUFFIXES,
    companions,
    result_names,
    solution_notes,
    solved_inputs,
)
from sideward.tables.grouping import as_stored, count_groups, group_numbers, number_in, varying


def contents_of(table: pd.DataFrame, wording: Wording) -> dict[str, Any]:
    """The swept inputs, the inputs that follow from them, and the outputs."""
    table = table[~as_stored(table).duplicated()]
    swept, following, outputs = _roles(table)
    labels = as_stored(table[swept + following])
    if count_groups(labels, swept) < len(table):
        raise InputError(
            "some rows have the same inputs and different results, and a page never averages "
            "them. Add a column that tells them apart."
        )
    # Each variant may have sweeps of its own.
    variants = labels.groupby(group_numbers(labels, {"variant"} & set(swept)))
    sweeps = [varying(rows, swept, []) for _, rows in variants]
    return {
        "rows": len(table),
        "swept": [
            _input(labels[name], wording) | {"sweptBy": [name in own for own in sweeps]}
            for name in swept
        ],
        "following": [_input(labels[name], wording) for name in following],
        "outputs": [_output(table, name, wording) for name in outputs],
        "firstColor": style.COLORS[0],
        "baseline": wording.baseline,
        "measures": _measures(table, wording),
    }


def _measures(table: pd.DataFrame, wording: Wording) -> list[list[float] | None]:
    """Each row's start and end, if they are known and it has measures that start or end."""
    times = times_of_measures(table)
    switches = times.notna().all(axis=1) & ((times[START] > 0) | (times[END] < math.inf))
    if "variant" in table:
        switches &= table["variant"] != wording.constants.get("baseline")
    spans = zip(times.to_numpy().tolist(), switches, strict=True)
    return [span if has_one else None for span, has_one in spans] if switches.any() else []


def _roles(table: pd.DataFrame) -> tuple[list[str], list[str], list[str]]:
    """The inputs that tell the rows apart, the other inputs, and the results."""
    names = list(table.columns.difference(list(companions(table)), sort=False))
    solved, results = solved_inputs(table), result_names(table)
    inputs = [name for name in names if name not in results]
    # One variant may sweep what another solves for.
    candidates = [name for name in ("variant", "draw") if name in inputs] + inputs + solved
    swept = varying(as_stored(table[names]), candidates, [])

    # A user's own results stand after ours. R0 may have been given or asked for, so it is both.
    first_result = names.index(results[0]) if results else len(names) - 1
    following = []
    for name in [name for name in inputs if name not in swept]:
        is_number = table[name].dtype.kind in "iuf"
        is_own = is_number and not declared(name) and names.index(name) >= first_result
        if is_own or (is_number and name in OUTPUTS):
            results.append(name)
        if not is_own and companions([name]).isdisjoint(table):
            following.append(name)
    if not results:
        raise InputError("the table has no column of results to show.")
    # A page opens on the first, and outputs such as R0 take no account of the measures.
    results.sort(key=lambda name: name in DEFINED and name not in solved)
    return swept, following, results


def _input(column: "pd.Series[Any]", wording: Wording) -> dict[str, Any]:
    """A column's distinct values, numbers first and in order, and which of them each row has."""
    name = str(column.name)
    codes, distinct = pd.factorize(column.astype(object), use_na_sentinel=False)
    cells = [_number_or_name(name, cell) for cell in distinct]
    numbers = sorted({cell for cell in cells if isinstance(cell, float)})
    values = numbers + [cell for cell in cells if not isinstance(cell, float)]
    position = {value: index for index, value in enumerate(values)}
    digits = wording.digits(name, values)
    # Many numbers are better on a slider than in as many colours.
    most_colors = len(style.COLORS) if len(numbers) > 1 else limits.CURVES
    with style.house_style():
        colors = style.colors(len(values)) if len(values) <= most_colors else []
    baseline = wording.constants.get("baseline")
    if name == "variant" and baseline in values:
        wording = replace(wording, values={(name, baseline): f"{baseline} (baseline)"})
    return {
        "name": name,
        "label": typeset(wording.axis(name)),
        "numbers": numbers,
        "log": bool(numbers) and Scale(pd.Series(numbers, dtype=float), None).log,
        "values": [typeset(wording.value(name, value, digits)) for value in values],
        "settings": [typeset(wording.setting(name, value, digits)) for value in values],
        "cells": ["" if value is None else csvfile.cell(value) for value in values],
        "empty": position.get(None),
        "colors": [to_hex(color) for color in colors],
        "codes": [position[cells[code]] for code in codes],
    }


def _number_or_name(name: str, cell: Any) -> float | bool | str | None:
    """In a column that has any text, the numbers are text too."""
    if pd.isna(cell):
        return None
    if isinstance(cell, bool):
        return cell
    number = number_in(cell)
    return str(cell) if number is None or name == "variant" or is_sizes(name) else number


def _output(table: pd.DataFrame, name: str, wording: Wording) -> dict[str, Any]:
    """An output's values, with the intervals that a figure would show."""
    if table[name].dtype.kind not in "iuf":
        raise InputError(f"{quoted(name)} does not hold numbers.")
    traits = OUTPUTS.get(name, Output(description="", words=""))
    low, high, covers = interval_ends(table, name)
    gaps = gaps_in(table, name, wording)
    reasons = gaps.loc[gaps[REASON] != "", REASON].map(typeset)
    output = {
        "name": name,
        "label": typeset(wording.axis(name)),
        "short": typeset(wording.short(name)),
        "description": escape(traits.description.partition(". ")[0].rstrip(".").replace("`", "")),
        "solved": name in solved_inputs(table),
        "notes": [typeset(note) for note in solution_notes(table, name, wording)],
        "threshold": traits.threshold,
        "readAt": traits.read_at,
        "covers": sorted(set(covers) - {""}),
        "values": _stored(table[name]),
        "gaps": reasons.to_dict(),
        "sides": dict(zip(reasons, gaps[SIDE][reasons.index], strict=True)),
        "columns": [ending for ending in SUFFIXES if name + ending in table],
    }
    if output["covers"]:
        output |= {"low": _stored(low), "high": _stored(high)}
    if f"{name}_se" in table:
        output["se"] = _stored(table[f"{name}_se"])
    return output


def _stored(numbers: "pd.Series[float]") -> list[float]:
    """To the digits of a stored table, so that rounding error crosses no threshold."""
    return [float(f"{number:.10g}") for number in numbers.astype(float).tolist()]
