"""Finding the values that a user names, as in a figure's `where` and `labels`."""

import math
from collections.abc import Mapping
from typing import Any

from sideward.errors import InputError, located, quoted
from sideward.schema.labels import is_sizes
from sideward.schema.parameters import declared
from sideward.schema.values import as_number, number

_ANY_NUMBER = number("a number", -math.inf, math.inf)


def selected(name: str, wanted: Any, available: list[Any]) -> list[Any]:
    """Those of the `available` values that are `wanted`. Every wanted value must be there."""
    with located(f'"where": {quoted(name)}'):
        items = _as_items(name, wanted)
        if not items:
            raise InputError("name at least one value.")
        chosen = []
        for item in items:
            found = matching(name, item, available)
            if not found:
                shown = f"{item:g}" if isinstance(item, float) else item
                raise InputError(f"{quoted(shown)} is not one of its values.")
            chosen += found
    return chosen


def _as_items(name: str, wanted: Any) -> list[Any]:
    """The values in a range, a list or an array, or else the one value."""
    if isinstance(wanted, Mapping):
        parameter = declared(name)
        domain = parameter.domain if parameter and parameter.domain.whole else _ANY_NUMBER
        return domain.values(wanted).items()
    if hasattr(wanted, "tolist"):
        wanted = wanted.tolist()
    if isinstance(wanted, list | tuple | set | range):
        return list(wanted)
    return [wanted]


def matching(name: str, written: object, available: list[Any]) -> list[Any]:
    """The values of a column that `written` stands for, as "none" stands for no limit."""
    if name == "variant":
        return [value for value in available if str(value) == str(written)]
    found = [value for value in available if same(written, value)]
    parameter = declared(name)
    if found or parameter is None or is_sizes(name):
        return found
    try:
        read = parameter.domain.read(written)
    except InputError:
        return []
    return [value for value in available if same(read, value)]


def same(first: object, second: object) -> bool:
    """Numbers are compared to the ten digits that a stored table keeps."""
    one, other = as_number(first), as_number(second)
    if one is None or other is None:
        return str(first) == str(second)
    return math.isclose(one, other, rel_tol=1e-9)


def named_by(key: str, values: Mapping[str, list[Any]]) -> list[tuple[str, Any]]:
    """The columns and values that a key of `labels`, such as "matched" or "p=0", stands for."""
    column, equals, written = (part.strip() for part in key.partition("="))
    found = [(name, value) for name in values for value in matching(name, key, values[name])]
    if equals and column in values:
        found += [(column, value) for value in matching(column, written, values[column])]
    return found
