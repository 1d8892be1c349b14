"""The start and the end of the measures, on curves over time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sideward.errors import InputError
from sideward.model.formula import parse_formula
from sideward.plotting import style
from sideward.plotting.legend import Entry
from sideward.tables.grouping import number_in

START, END = "measures start", "measures end"
_PARAMETERS = {START: "measures_start", END: "measures_end"}
_DASHES = {START: (0, (6, 2)), END: (0, (2, 2))}


def times_of_measures(table: pd.DataFrame) -> pd.DataFrame:
    """The columns START and END for each row. They are empty where a time is not known."""
    constants = table.attrs.get("parameters", {})
    times = pd.DataFrame(np.nan, table.index, [START, END])
    for event, name in _PARAMETERS.items():
        given = table[name] if name in table else pd.Series(str(constants.get(name)), table.index)
        for written, rows in table.groupby(given, observed=True):
            variables = {**constants.get("variables", {}), **dict(rows.items())}
            times.loc[rows.index, event] = _time(written, variables)
    return times


def _time(written: object, variables: dict[Any, Any]) -> Any:
    """The value of a number or a formula. A time that is drawn at random has none."""
    number = number_in(written)
    if number is not None:
        return number
    try:
        formula = parse_formula(str(written))
    except InputError:
        return np.nan
    if any(name not in variables for name in formula.names):
        return np.nan
    return formula({name: pd.to_numeric(variables[name], "coerce") for name in formula.names})


def mark_measures(
    axes: Axes, curves: Sequence[tuple[pd.DataFrame, Any]], last_time: float
) -> list[Entry]:
    """Draw a vertical line at each start and end, given each curve's times and colour.

    Where curves differ in a time, its line has the colour of those that it belongs to.
    """
    entries = []
    for event, dashes in _DASHES.items():
        colors_at: dict[float, set[Any]] = {}
        for times, color in curves:
            # A time that differs from draw to draw would fill the panel with lines.
            if times[event].nunique() == 1 and 0 < times[event].max() < np.inf:
                colors_at.setdefault(times[event].max(), set()).add(color)
        look: dict[str, Any] = {"linestyle": dashes, "linewidth": 0.9}
        shown = [time for time in colors_at if time <= last_time]
        for time in shown:
            color, *others = colors_at[time]
            if others or len(colors_at) == 1:
                color = style.guide()
            axes.axvline(time, color=color, zorder=1.8, **look)
        if shown:
            entries.append(Entry(Line2D([], [], color=style.guide(), **look), event))
    return entries
