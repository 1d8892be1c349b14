"""A result table as cells of text, whatever it is then written in."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sideward.arrays import IntArray
from sideward.schema.labels import Escape, Wording
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import declared
from sideward.schema.values import as_number
from sideward.tables.coverage import (
    companions,
    interval_of,
    simulated_rows,
    solution_notes,
    solved_inputs,
)
from sideward.tables.declaration import Digits
from sideward.tables.grouping import as_stored, count_groups, group_numbers, values_of, varying

_MOST_EXPLAINING = 3
"""A few of the parameters that the variants set explain their names. More would bury them."""


@dataclass(frozen=True)
class TextColumn:
    """`setting` and `value` say where a column stands among those that `across` spreads out."""

    heading: str
    cells: list[str]
    is_text: bool = False
    setting: str = ""
    value: str = ""


@dataclass
class Sheet:
    """The columns that name the rows, those of each output, and notes on what the cells hold."""

    keys: list[TextColumn]
    outputs: list[list[TextColumn]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def lay_out(
    table: pd.DataFrame, labels: list[str], across: str | None, digits: Digits, escape: Escape
) -> Sheet:
    """A row for each combination of `labels`, except that the values of `across` become columns.

    A combination that the table lacks, as when variants have different sweeps, is left blank.
    """
    table = table.reset_index(drop=True)
    wording = Wording(escape, constants=table.attrs.get("parameters", {}))
    stored = as_stored(table[labels])
    keys = _keys(stored, across)
    line_of_row = group_numbers(stored, keys) if across else np.arange(len(table))
    first_rows = table[~pd.Series(line_of_row).duplicated()]

    sheet = Sheet([_key_column(first_rows, name, wording) for name in keys])
    # One variant may sweep what another solves for.
    given = set(labels) - set(solved_inputs(table))
    for name in table.columns.difference([*given, *companions(table)], sort=False):
        decimals = digits.get(name) if isinstance(digits, dict) else digits
        column = TextColumn(wording.short(name), _texts(table, name, decimals, escape))
        if across:
            sheet.outputs.append(_spread(column, stored, across, line_of_row, wording))
        else:
            sheet.outputs.append([column])
        sheet.notes += [note for note in _notes(table, name, wording) if note not in sheet.notes]
    return sheet


def _keys(labels: pd.DataFrame, across: str | None) -> list[str]:
    """The labels that name a row: all but `across` and those that follow from it."""
    keys = [name for name in labels.columns if name != across]
    if across:
        for name in reversed(keys):
            others = [key for key in keys if key != name]
            can_follow = across == "variant" or not (declared(name) or name == "variant")
            needless = count_groups(labels, [*others, across]) == len(labels)
            if can_follow and needless and varying(labels, [name], others):
                keys = others
    if "variant" in keys:
        swept = [name for name in keys if name == "variant" or varying(labels, [name], ["variant"])]
        if len(keys) - len(swept) > _MOST_EXPLAINING:
            return swept
    return keys


def _key_column(rows: pd.DataFrame, name: str, wording: Wording) -> TextColumn:
    digits = wording.digits(name, values_of(rows[name]), 6)
    cells = [wording.value(name, value, digits) for value in rows[name].tolist()]
    is_text = name == "variant" or rows[name].dtype.kind not in "iuf"
    return TextColumn(wording.short(name), cells, is_text)


def _spread(
    column: TextColumn, labels: pd.DataFrame, across: str, line_of_row: IntArray, wording: Wording
) -> list[TextColumn]:
    """A column for each value of `across`, or just one if they would all be the same."""
    digits = wording.digits(across, values_of(labels[across]), 6)
    columns = []
    for _, rows in labels.groupby(group_numbers(labels, [across])):
        cells = [""] * (line_of_row.max() + 1)
        for row in rows.index:
            cells[line_of_row[row]] = column.cells[row]
        value = rows[across].iloc[0]
        setting = wording.setting(across, value, digits)
        alone = wording.value(across, value, digits)
        columns.append(TextColumn(column.heading, cells, setting=setting, value=alone))
    if len(columns) > 1 and all(other.cells == columns[0].cells for other in columns):
        return [TextColumn(column.heading, columns[0].cells)]
    return columns


def _texts(table: pd.DataFrame, name: str, decimals: int | None, escape: Escape) -> list[str]:
    """Each value of a result, with its interval or else its standard error in brackets."""
    if name in OUTPUTS and OUTPUTS[name].whole:
        decimals = 0
    sizes = pd.to_numeric(table[name], errors="coerce").abs()
    if name not in OUTPUTS:
        # A solved input is 0 in the variants that do without it, which says nothing of its size.
        sizes = sizes[sizes > 0]
    mostly_small = sizes.quantile(0.75, "nearest") < 0.1

    def text(cell: object) -> str:
        value = as_number(cell)
        if value is None and cell and isinstance(cell, str):
            # A variant may give a formula for what the others solve for.
            return escape(cell)
        if value is None or math.isnan(value):
            return "–"
        if math.isinf(value):
            return "unlimited"
        if decimals is not None:
            return f"{value:z.{decimals}f}"
        if mostly_small or abs(value) >= 1e6:
            return f"{value:#.3g}"
        return f"{value:z.3f}"

    texts = [text(cell) for cell in table[name]]
    if interval_of(table, name):
        ends = table[[f"{name}_low", f"{name}_high"]].dropna(how="all")
        for row, low, high in ends.itertuples():
            texts[row] += f" [{text(low)}, {text(high)}]"
    elif f"{name}_se" in table:
        for row, error in table[[f"{name}_se"]].dropna().itertuples():
            texts[row] += f" ({error:.2g})"
    return texts


def _notes(table: pd.DataFrame, name: str, wording: Wording) -> list[str]:
    """What a result's cells hold."""
    notes = []
    simulated, has_value = simulated_rows(table, name), table[name].notna()
    if interval := interval_of(table, name):
        words = interval.words(simulated=bool(simulated.any()))
        notes.append(wording.escape(f"{words.capitalize()}."))
        if (table[f"{name}_low"].isna() != table[f"{name}_high"].isna()).any():
            notes.append("An end of – falls among draws with no value.")
    elif f"{name}_se" in table and simulated.any():
        notes.append("Simulated (standard error).")
        if (has_value & ~simulated).any():
            notes.append("Values with no standard error are exact.")
    if name in solved_inputs(table):
        if not has_value.all():
            notes.append("– is no solution.")
        notes += solution_notes(table, name, wording)
    if name in OUTPUTS and OUTPUTS[name].compared and wording.baseline:
        notes.append(f"{wording.short(name)} is against the baseline ({wording.baseline}).")
    return notes
