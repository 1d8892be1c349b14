"""Which rows of a table go together."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sideward.arrays import IntArray
from sideward.schema.values import as_number


def as_stored(labels: pd.DataFrame) -> pd.DataFrame:
    """The columns as categories that are equal just when they would be in a stored table.

    Numbers count to ten digits, and an empty text is missing. Categories are also quick to group.
    """
    columns = {name: _categories(column) for name, column in labels.items()}
    return pd.DataFrame(columns, index=labels.index)


def _categories(column: "pd.Series[Any]") -> "pd.Categorical[Any]":
    try:
        positions, values = pd.factorize(column, use_na_sentinel=False)
    except TypeError:
        # A user has added a column of lists or the like.
        positions, values = pd.factorize(column.astype(str), use_na_sentinel=False)
    stored = np.array([_stored(value) for value in values.tolist()], dtype=object)
    codes, categories = pd.factorize(stored)
    return pd.Categorical.from_codes(codes[positions], pd.Index(categories, dtype=object))


def _stored(value: Any) -> object:
    if isinstance(value, float):
        return float(f"{value:.10g}")
    if isinstance(value, int):
        return value
    if pd.isna(value) is True or value == "":
        return None
    return str(value)


def number_in(cell: object) -> float | None:
    """In a column that has any text, the numbers are text too, and no limit is "inf"."""
    return np.inf if cell == "inf" else as_number(cell)


def values_of(column: "pd.Series[Any]") -> list[Any]:
    """The distinct values in order of appearance, without the missing ones."""
    return list(column.dropna().unique().tolist())


def group_numbers(table: pd.DataFrame, names: Iterable[str]) -> IntArray:
    """A number for each row, shared by the rows that agree in these columns.

    Groups are numbered from 0 in order of appearance.
    """
    keys = list(dict.fromkeys(names))
    if not keys:
        return np.zeros(len(table), np.int64)
    groups = table.groupby(keys, sort=False, dropna=False, observed=True)
    return np.asarray(groups.ngroup(), np.int64)


def count_groups(table: pd.DataFrame, names: Iterable[str]) -> int:
    """The number of combinations of these columns' values."""
    return int(group_numbers(table, names).max()) + 1


def varying(table: pd.DataFrame, names: Iterable[str], within: list[str]) -> list[str]:
    """Those `names` that tell apart rows which agree in `within` and in the earlier names."""
    found: list[str] = []
    count = count_groups(table, within)
    for name in names:
        if count == len(table):
            break
        finer_count = count_groups(table, [*within, *found, name])
        if finer_count > count:
            found.append(name)
            count = finer_count
    return found
