"""From result tables to the rows that a chart draws, and the words that go with them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sideward.plotting.charts import Chart, Curves
from sideward.plotting.check import label_names, rows_to_draw
from sideward.plotting.footnotes import differences_note, matched_note
from sideward.plotting.gaps import gaps_in
from sideward.plotting.measures import times_of_measures
from sideward.plotting.selection import named_by
from sideward.plotting.text import plain
from sideward.schema.labels import Wording, is_sizes
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import declared
from sideward.tables.coverage import (
    Interval,
    interval_of,
    simulated_rows,
    solution_notes,
    solved_inputs,
)
from sideward.tables.grouping import as_stored, group_numbers, number_in, values_of

_Z_95 = 1.96
STANDARD_ERRORS = "simulated, 95% interval"

# Our own columns have a space in their names, so that none can be a user's variable.
SIMULATED = "is simulated"
INTERVAL = "interval covers"
METHOD = "method asked for"
ROW, COLUMN, COLOR, STYLE = "row number", "column number", "colour number", "style number"


@dataclass(frozen=True)
class PlotData:
    """What a chart draws.

    `table` has a row for each point. Beside the chart's own columns it has:

    - `_low` and `_high` after the name of each result that is shown;
    - INTERVAL, which says what they cover, and is empty where there is no interval;
    - SIMULATED, for each row;
    - REASON and SIDE, which say why the first result has no value;
    - METHOD, which keeps simulated points apart from the exact curve under them;
    - ROW, COLUMN, COLOR and STYLE, which number its panel and its look in order of appearance;
    - `draw`, if there is a row for each, and the times of the measures, if time is on the x axis.
    """

    table: pd.DataFrame
    wording: Wording
    footnotes: list[str]
    interval: Interval | None
    """What the first result's `_low` and `_high` were in the user's table, if it had them."""
    unswept: dict[str, str]
    """The variants that do not sweep the parameter on the x axis, each with its one setting."""

    def labels(self, names: list[str]) -> list[str]:
        """The combinations in order of appearance, with enough digits to tell them apart."""
        if not names:
            return [""]
        settings = self.table[names].drop_duplicates().to_dict("records")
        for digits in range(4, 12):
            labels = [self._label(setting, digits) for setting in settings]
            if len(set(labels)) == len(labels):
                break
        return labels

    def _label(self, setting: dict[Any, Any], digits: int) -> str:
        given = {name: value for name, value in setting.items() if not pd.isna(value)} or setting
        label = ", ".join(self.wording.setting(name, given[name], digits) for name in given)
        if setting.get("variant") in self.unswept:
            label += f" ({self.unswept[setting['variant']]} throughout)"
        return label


def plot_data(chart: Chart, table: pd.DataFrame, points: pd.DataFrame | None = None) -> PlotData:
    """Check that the tables suit the chart, and take from them what is to be drawn."""
    tables = rows_to_draw(chart, table, points)
    parts = [_columns_to_draw(chart, rows) for rows in tables]
    if points is not None:
        parts[0][METHOD], parts[1][METHOD] = "exact", "simulation"
    drawn = pd.concat(parts, ignore_index=True)

    unswept = {}
    if isinstance(chart, Curves) and not chart.along and "variant" in chart.placed[1:]:
        is_unswept = _is_unswept(drawn[chart.x], drawn["variant"])
        for variant, x in drawn.loc[is_unswept, ["variant", chart.x]].itertuples(index=False):
            unswept[str(variant)] = Wording(plain, chart.labels).setting(chart.x, x)
        drawn[chart.x] = drawn[chart.x].mask(is_unswept)
    for name in chart.placed:
        drawn[name] = _names_or_numbers(drawn[name])
    for column, role in {ROW: "rows", COLUMN: "columns", COLOR: "color", STYLE: "style"}.items():
        drawn[column] = group_numbers(drawn, getattr(chart, role, []))

    inputs = [rows[label_names(chart, rows)] for rows in tables]
    shared = [_shared_settings(rows) for rows in inputs]
    wording = Wording(plain, chart.labels, _renamed_values(chart, drawn), shared[0])
    footnotes = [note for name in chart.shown for note in solution_notes(tables[0], name, wording)]
    footnotes += matched_note(chart, inputs[0], wording)
    if points is not None:
        footnotes += differences_note(chart, shared[0], shared[1], wording, table)
    interval = interval_of(table, chart.shown[0])
    return PlotData(drawn, wording, footnotes, interval, unswept)


def _columns_to_draw(chart: Chart, table: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in table.columns if name in chart.placed or name == "draw"]
    drawn = as_stored(table[names]).astype(object)
    drawn[METHOD] = table["method"].astype(object).fillna("") if "method" in table else ""
    drawn[SIMULATED] = False
    drawn[INTERVAL] = ""
    # The result on the y axis comes last, so that the legend describes its interval.
    for name in reversed(chart.shown):
        drawn[name] = pd.to_numeric(table[name], errors="coerce").astype(float)
        drawn[f"{name}_low"], drawn[f"{name}_high"], covers = interval_ends(table, name)
        drawn[SIMULATED] |= simulated_rows(table, name)
        drawn[INTERVAL] = covers.where(covers != "", drawn[INTERVAL])
    if isinstance(chart, Curves) and chart.x == "time":
        drawn = drawn.join(times_of_measures(table))
    return drawn.join(gaps_in(table, chart.shown[0], Wording(plain, chart.labels)))


def interval_ends(
    table: pd.DataFrame, name: str
) -> tuple["pd.Series[float]", "pd.Series[float]", "pd.Series[str]"]:
    """The lower and the upper end of each value's interval, and what it covers."""
    if interval := interval_of(table, name):
        low, high = table[f"{name}_low"].astype(float), table[f"{name}_high"].astype(float)
        covers = simulated_rows(table, name).map(lambda noisy: interval.words(simulated=noisy))
        # An end that falls among draws with no value, as when no p suffices, is beyond all values.
        one_end = low.isna() != high.isna()
        ranks_empty = name in solved_inputs(table) or (name in OUTPUTS and OUTPUTS[name].empty_is)
        if ranks_empty and one_end.any():
            low = low.mask(one_end, low.fillna(-np.inf))
            high = high.mask(one_end, high.fillna(np.inf))
            covers += "\n(open where draws have no value)"
        return low, high, covers

    value = pd.to_numeric(table[name], errors="coerce").astype(float)
    error = pd.Series(table.get(f"{name}_se", np.nan), table.index, float)
    covers = error.notna().map({True: STANDARD_ERRORS, False: ""})
    possible = _possible_range(name)
    return (value - _Z_95 * error).clip(*possible), (value + _Z_95 * error).clip(*possible), covers


def _possible_range(name: str) -> tuple[float, float]:
    parameter = declared(name)
    if parameter and parameter.domain.bounds:
        return parameter.domain.bounds.low, parameter.domain.bounds.high
    return OUTPUTS[name].range if name in OUTPUTS else (-np.inf, np.inf)


def _is_unswept(x: "pd.Series[Any]", variant: "pd.Series[Any]") -> "pd.Series[bool]":
    """The rows of variants with one x, where others sweep numbers. Nothing is level over time."""
    has_one_x = x.groupby(variant).transform("nunique") == 1
    swept = values_of(x[~has_one_x])
    if not swept or x.name == "time" or None in map(number_in, swept):
        return pd.Series(False, x.index)
    return has_one_x


def _names_or_numbers(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """A column of numbers if all its values are, as the text of a mixed column may be."""
    if column.name == "variant":
        return column.astype(str)
    values = values_of(column)
    numbers = [number_in(value) for value in values]
    if None in numbers or is_sizes(str(column.name)):
        return column
    if all(isinstance(value, int) for value in values) and column.notna().all():
        return column.astype(int)
    return column.map(dict(zip(values, numbers, strict=True))).astype(float)


def _renamed_values(chart: Chart, drawn: pd.DataFrame) -> dict[tuple[str, Any], str]:
    values = {name: values_of(drawn[name]) for name in chart.placed}
    # A longer key, such as p=0, comes last and so overrides a plain 0.
    keys = sorted(chart.labels, key=len)
    return {found: chart.labels[key] for key in keys for found in named_by(key, values)}


def _shared_settings(inputs: pd.DataFrame) -> dict[str, Any]:
    """The parameters that have one value throughout. A table from a file knows only its columns."""
    shared = dict(inputs.attrs.get("parameters", {}))
    for name in inputs.columns:
        if declared(name) and name not in OUTPUTS and inputs[name].nunique(dropna=False) == 1:
            shared[name] = inputs[name].tolist()[0]
    return shared
