"""A result table on standard output, and all that is said about it on standard error."""

import sys
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from sideward.tables.csvfile import cell, write_csv


def print_result(notes: list[str], work: Callable[[], pd.DataFrame], aligned: bool = False) -> None:
    """Print the `notes` on the input before the work. Further notes and the warnings come last."""
    _tell(notes)
    table = work()
    if aligned:
        _print_aligned(table)
    else:
        write_csv(table, sys.stdout)
    sys.stdout.flush()
    warnings = table.attrs["warnings"]
    _tell(text for text in table.attrs["notes"] if text not in notes + warnings)
    _tell(f"Warning: {text}" for text in warnings)


def _tell(messages: Iterable[str]) -> None:
    for text in dict.fromkeys(messages):
        print(text, file=sys.stderr)


def _print_aligned(table: pd.DataFrame) -> None:
    def shown(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.6g}".replace("nan", "-")
        return value if isinstance(value, str) else cell(value)

    columns = [[str(name), *map(shown, column.tolist())] for name, column in table.items()]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        print("  ".join(map(str.rjust, row, widths)))
