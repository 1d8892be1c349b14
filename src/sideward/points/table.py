"""The table of points: an array for each column that varies, and one cell for each that does not.

A row is one point: one variant, one value from each list or range, and one draw. The columns are

- the parameters, with a setting's own named like `work.p`;
- the user's variables, named by `variable_column`, which keeps them apart from all else;
- `variant` and `draw`, and for bootstrapped sizes `resample`, the number of the copy;
- with a baseline, `baseline`, which is the position of the row's baseline in this table, and
  `own_rate`, which says that the row's variant gives R0 or beta itself.

A column of numbers is a NumPy array. Any other is `Coded`. NaN means that a row has no value.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, wraps
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sideward.arrays import BoolArray, FloatArray, IntArray
from sideward.errors import located, quoted
from sideward.schema.distributions import Uncertain
from sideward.schema.parameters import SETTLED_BY, declared, name_of

_VARIABLE = "variable "
_NUMBER = (bool, int, float)
UNNAMED_BASELINE = "baseline"
"""What stands in the column `variant` for a baseline that is given by its keys, or by default."""
LINKS = ("baseline", "own_rate")


def variable_column(name: str) -> str:
    """The column of one of the user's variables."""
    return _VARIABLE + name


def is_variable(column: str) -> bool:
    """Whether a column holds one of the user's variables. A setting's name may start alike."""
    return column.startswith(_VARIABLE) and "." not in column


def user_name(column: str) -> str:
    """What the user calls a column."""
    return column.removeprefix(_VARIABLE) if is_variable(column) else column


@dataclass(frozen=True, eq=False)
class Coded:
    """A column with words or objects. A pandas Categorical would take longer than the maths."""

    cells: list[Any]
    """Each is there once."""
    codes: IntArray
    """The position of each row's cell."""

    def __getitem__(self, rows: IntArray) -> "Coded":
        return Coded(self.cells, self.codes[rows])

    def map(self, function: Callable[[Any], Any], dtype: type) -> NDArray[Any]:
        """An array with a function of each row's cell."""
        return np.fromiter(map(function, self.cells), dtype, len(self.cells))[self.codes]


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number, or NaN, as opposed to a word or an object."""
    return isinstance(cell, _NUMBER)


def is_value(cell: Any) -> bool:
    """Whether a cell holds anything but NaN, which stands for no value."""
    return not (isinstance(cell, float) and math.isnan(cell))


def _is_array(column: Any) -> bool:
    """Whether a column has an entry for each row, as opposed to one cell for them all."""
    return isinstance(column, (np.ndarray, Coded))


def column_of(items: Sequence[Any], positions: IntArray) -> Any:
    """The column that has `items[position]` for each of the positions."""
    if all(map(is_number, items)):
        return np.array(items)[positions]
    code_of: dict[Any, int] = {}
    codes = [code_of.setdefault(x if is_value(x) else math.nan, len(code_of)) for x in items]
    has_repeats = len(code_of) < len(items)
    return Coded(list(code_of), np.array(codes)[positions] if has_repeats else positions)


@dataclass(frozen=True, eq=False)
class Points:
    """No step changes a table. Each returns a new one, which shares the columns that it keeps."""

    length: int
    columns: Mapping[str, Any]
    """Each is an array with an entry for each row, or else one cell for all."""
    cache: dict[Any, Any] = field(default_factory=dict)
    """The gatherings that have been built, for this table and for all that is made from it."""
    derived: dict[Any, Any] = field(default_factory=dict)
    """What has been worked out from this very table."""

    def __len__(self) -> int:
        return self.length

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    @cached_property
    def _arrays(self) -> dict[str, Any]:
        return {name: column for name, column in self.columns.items() if _is_array(column)}

    @cached_property
    def _keys_by_name(self) -> dict[str, list[str]]:
        keys: dict[str, list[str]] = {}
        for key in self.columns:
            keys.setdefault(name_of(key), []).append(key)
        return keys

    @property
    def names(self) -> list[str]:
        """All columns, the constant ones too."""
        return list(self.columns)

    @property
    def varying(self) -> list[str]:
        return list(self._arrays)

    def keys_of(self, *names: str) -> list[str]:
        """The columns of some parameters: the scenario's own, and each setting's."""
        return [key for name in names for key in self._keys_by_name.get(name, [])]

    # New tables from this one

    def assign(self, columns: Mapping[str, Any]) -> "Points":
        """With some columns added or replaced."""
        if not columns:
            return self
        return Points(self.length, {**self.columns, **columns}, self.cache)

    def assign_rows(self, name: str, parts: Iterable[tuple[IntArray, Any]]) -> "Points":
        """With new cells in some rows of a column. Each part has rows, and their cell or cells."""
        parts = list(parts)
        if not parts:
            return self
        if len(parts) == 1 and len(parts[0][0]) == len(self):
            return self.assign({name: parts[0][1]})
        kept = np.ones(len(self), bool)
        for rows, _ in parts:
            kept[rows] = False
        parts.append((np.flatnonzero(kept), self._taken(name, np.flatnonzero(kept))))
        parts = [(rows, column) for rows, column in parts if len(rows)]
        column = _joined([column for _, column in parts], [len(rows) for rows, _ in parts])
        if _is_array(column):
            order = np.empty(len(self), np.int64)
            order[np.concatenate([rows for rows, _ in parts])] = np.arange(len(self))
            column = column[order]
        return self.assign({name: column})

    def copy_cells(self, name: str, rows: IntArray, source: str) -> "Points":
        """With the cells that some rows have in the column `source` copied to the column `name`."""
        return self.assign_rows(name, [(rows, self._taken(source, rows))] if len(rows) else [])

    def drop(self, names: Iterable[str]) -> "Points":
        """Without those of these columns that it has."""
        unwanted = set(names) & set(self.columns)
        if not unwanted:
            return self
        kept = {name: column for name, column in self.columns.items() if name not in unwanted}
        return Points(self.length, kept, self.cache)

    def take(self, rows: IntArray) -> "Points":
        """Only these rows, numbered from 0."""
        taken = {name: column[rows] for name, column in self._arrays.items()}
        return Points(len(rows), {**self.columns, **taken}, self.cache)

    def _taken(self, name: str, rows: IntArray) -> Any:
        column = self.columns.get(name, math.nan)
        return column[rows] if name in self._arrays else column

    @classmethod
    def stack(cls, parts: Sequence["Points"]) -> "Points":
        """Tables one below another. A row has no value in a column that its own table lacked."""
        if len(parts) == 1:
            return parts[0]
        lengths = [len(part) for part in parts]
        columns = {}
        for name in dict.fromkeys(name for part in parts for name in part.names):
            columns[name] = _joined([part.columns.get(name, math.nan) for part in parts], lengths)
        return cls(sum(lengths), columns, parts[0].cache)

    # Reading it

    def column(self, name: str, rows: IntArray | None = None) -> NDArray[Any]:
        """The cells of a column, in every row or in the given ones."""
        column = self.columns.get(name, math.nan)
        if name in self._arrays:
            column = column if rows is None else column[rows]
            return column.map(lambda cell: cell, object) if isinstance(column, Coded) else column
        length = len(self) if rows is None else len(rows)
        return np.broadcast_to(np.array(column, None if is_number(column) else object), length)

    def numbers(self, name: str, rows: IntArray | None = None) -> FloatArray:
        """The same as read-only floats, with NaN in place of each cell that is not a number."""
        column = self.columns.get(name, math.nan)
        if isinstance(column, np.ndarray):
            numbers = np.asarray(column if rows is None else column[rows], float).view()
            numbers.flags.writeable = False
            return numbers
        if isinstance(column, Coded):
            column = column if rows is None else column[rows]
            return column.map(lambda cell: cell if is_number(cell) else math.nan, float)
        length = len(self) if rows is None else len(rows)
        return repeated(column if is_number(column) else math.nan, length)

    def has(self, name: str) -> BoolArray:
        """Which rows have a value in a column."""
        column = self.columns.get(name, math.nan)
        if isinstance(column, Coded):
            return column.map(is_value, bool)
        if name in self._arrays:
            return np.logical_not(np.isnan(column))  # type: ignore[no-any-return]
        return np.full(len(self), is_value(column))

    def differs(self, name: str, value: Any) -> BoolArray | bool:
        """Where a column has another value than this. One cell gives one answer."""
        column = self.columns[name]
        if isinstance(column, Coded):
            return column.map(lambda cell: is_value(cell) and cell != value, bool)
        if name in self._arrays:
            return np.logical_and(self.has(name), column != value)  # type: ignore[no-any-return]
        return bool(is_value(column) and column != value)

    def holding(self, kind: Any) -> list[str]:
        """The columns in which some row has an object of this kind, those that vary first."""
        return [name for name in self._with_objects if any(self.objects(name, kind))]

    @cached_property
    def _with_objects(self) -> list[str]:
        columns = {**self._arrays, **self.columns}
        return [name for name in columns if not isinstance(columns[name], (*_NUMBER, np.ndarray))]

    def cell(self, name: str, row: int) -> Any:
        """One cell, as a Python value."""
        column = self.columns.get(name, math.nan)
        if isinstance(column, Coded):
            return column.cells[column.codes[row]]
        return column[row].item() if isinstance(column, np.ndarray) else column

    def objects(self, name: str, kind: Any = object) -> Iterator[tuple[Any, IntArray]]:
        """Each word or object of some kind that a column holds, with the rows that hold it."""
        column = self.columns.get(name, math.nan)
        if isinstance(column, Coded):
            for code, cell in enumerate(column.cells):
                if isinstance(cell, kind) and not is_number(cell):
                    rows = np.flatnonzero(column.codes == code)
                    if len(rows):
                        yield cell, rows
        elif name not in self._arrays and isinstance(column, kind) and not is_number(column):
            yield column, np.arange(len(self))

    def distinct(self, name: str) -> set[Any]:
        """The values that a column takes."""
        column = self.columns.get(name, math.nan)
        if isinstance(column, Coded):
            values = [column.cells[code] for code in pd.unique(column.codes)]
        else:
            values = pd.unique(column).tolist() if name in self._arrays else [column]
        return {value for value in values if is_value(value)}

    def point(self, row: int) -> dict[str, Any]:
        """All that defines one row's model, and nothing that depends on the other rows."""
        point = {}
        for name in self.columns:
            cell, parameter = self.cell(name, row), declared(name)
            if is_value(cell) and (parameter or name_of(name) in ("draw", "resample")):
                is_whole = parameter is None or parameter.domain.whole
                point[name] = int(cell) if is_whole and cell < math.inf else cell
        return point

    def codes(self, name: str) -> IntArray:
        """A number from 0 up for each row, shared by the rows that agree in one column."""
        column = self._arrays.get(name)
        if column is None:
            return np.zeros(len(self), np.int64)
        if isinstance(column, Coded):
            return column.codes
        return np.asarray(pd.factorize(column)[0] + 1, np.int64)

    def cells_by_code(self, name: str) -> list[Any]:
        """For a column of words or objects, the cell that each of its `codes` stands for."""
        column = self.columns[name]
        return column.cells if isinstance(column, Coded) else [column]

    def group_numbers(self, names: Iterable[str]) -> IntArray:
        """Codes for several columns together, numbered in the order of their first rows."""
        return combined([self.codes(name) for name in names if name in self._arrays], len(self))

    # Naming a row in a message

    def describe(self, row: int, names: Iterable[str] | None = None) -> str:
        """A row in words, by default through the columns that vary."""
        names = self.varying if names is None else list(names)
        variant = self.cell("variant", row)
        parts = []
        if "variant" in names and is_value(variant):
            parts.append(_variant_in_words(variant))
            # The variant's name stands for all that is the same throughout it.
            variants = self.codes("variant")
            its_rows = variants == variants[row]
            names = [name for name in names if np.ptp(self.codes(name)[its_rows]) > 0]
        for name in names:
            cell = self.cell(name, row)
            is_derived = name in SETTLED_BY and is_value(self.cell(SETTLED_BY[name], row))
            is_internal = name in LINKS or name_of(name) == "resample"
            if is_derived or is_internal or isinstance(cell, Uncertain) or not is_value(cell):
                continue
            if cell == math.inf:
                parts.append(f"{user_name(name)} none")
            elif is_number(cell):
                parts.append(f"{user_name(name)} {cell:g}")
            else:
                parts.append(f"{user_name(name)} {cell}")
        return ", ".join(parts)

    def located(self, row: int) -> AbstractContextManager[None]:
        """A context that names the row's variant, if it has one, in any `InputError`."""
        variant = self.cell("variant", row)
        return located(_variant_in_words(variant)) if is_value(variant) else nullcontext()


def remembered(step: Callable[[Points], Points]) -> Callable[[Points], Points]:
    """A step that is taken once for each table, though checks and labels look ahead to it."""

    @wraps(step)
    def once(points: Points) -> Points:
        if step not in points.derived:
            found = step(points)
            # A table that held itself would wait for the garbage collector.
            points.derived[step] = None if found is points else found
        return points if points.derived[step] is None else points.derived[step]

    return once


def _variant_in_words(name: str) -> str:
    return "the baseline" if name == UNNAMED_BASELINE else f"variant {quoted(name)}"


@lru_cache(maxsize=128)
def repeated(value: float, length: int) -> FloatArray:
    """Most parameters are the same in every row, and so share a few read-only arrays.

    A long one takes no memory. A short one is written out, as arithmetic on that is faster.
    """
    return np.broadcast_to(np.full(length if length <= 2**15 else 1, float(value)), length)


def combined(codes: Sequence[IntArray], length: int) -> IntArray:
    """One number from 0 up for each combination of several codes."""
    groups = np.zeros(length, np.int64)
    for code in codes:
        pairs = groups * (code.max() + 1) + code if groups.any() else code
        groups = pd.factorize(pairs)[0]
    return groups


def rows_by_group(groups: IntArray) -> list[IntArray]:
    """The rows of each group, in order."""
    if not groups.any():
        return [np.arange(len(groups))] if len(groups) else []
    order = np.argsort(groups.astype(np.min_scalar_type(groups.max())), kind="stable")
    return [rows for rows in np.split(order, np.bincount(groups).cumsum()[:-1]) if len(rows)]


def first_rows(groups: IntArray) -> IntArray:
    """The first row of each group, where the groups are numbered from 0 without gaps."""
    first = np.full(groups.max(initial=-1) + 1, len(groups))
    np.minimum.at(first, groups, np.arange(len(groups)))
    return first


def _joined(columns: Sequence[Any], lengths: Sequence[int]) -> Any:
    """Columns end to end. The result is one cell if they all are the same one."""
    if not any(map(_is_array, columns)) and all(column == columns[0] for column in columns[1:]):
        return columns[0]
    if all(is_number(column) or isinstance(column, np.ndarray) for column in columns):
        pairs = zip(columns, lengths, strict=True)
        return np.concatenate([np.broadcast_to(column, length) for column, length in pairs])
    items: list[Any] = []
    positions = []
    for column, length in zip(columns, lengths, strict=True):
        if isinstance(column, Coded):
            codes, used = pd.factorize(column.codes)
            cells = [column.cells[code] for code in used]
        elif isinstance(column, np.ndarray):
            codes, values = pd.factorize(column, use_na_sentinel=False)
            cells = values.tolist()
        else:
            codes, cells = np.zeros(length, np.int64), [column]
        positions.append(len(items) + codes)
        items += cells
    return column_of(items, np.concatenate(positions))
