"""What the user is told about a file: a summary, warnings, and the place of an error."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sideward.errors import InputError

REPEATED_HEADER = "repeating the header"
_TWO_COLUMNS = """\
Data of any other shape can be saved as a table of two columns, such as
    size,count
    2,40
    3,25"""


@dataclass
class Report:
    """Each step adds to it."""

    noun: str = "size"
    """What messages call each of the values that are read."""
    source: str = ""
    """Where in the file the numbers came from."""
    notes: list[str] = field(default_factory=list)
    """Phrases for the summary."""
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, list[int]] = field(default_factory=dict)
    """The lines that were left out, for each reason."""

    def leave_out(self, rows: pd.DataFrame, which: "pd.Series[bool]", why: str) -> pd.DataFrame:
        """Record these rows as left out, and return the others."""
        if not which.any():
            return rows
        self.record_left_out(which, why)
        return rows[~which]

    def record_left_out(self, which: "pd.Series[bool]", why: str) -> None:
        if which.any():
            self.left_out.setdefault(why, []).extend(which.index[which].tolist())

    def warn_at(self, which: "pd.Series[bool]", text: str) -> None:
        """Warn, with their lines, if there are any such rows."""
        if which.any():
            self.warnings.append(f"{text} ({_lines(which.index[which].tolist())}).")

    def summary(self, result: str, heading: str = "Rows left out") -> str:
        text = f"{self.source}; {result}"
        if self.notes:
            text += f" ({'; '.join(self.notes)})"
        if self.left_out:
            reasons = [
                f"{len(lines):,} {why} ({_lines(lines)})"
                for why, lines in sorted(self.left_out.items())
            ]
            text += f".\n{heading}: {'; '.join(reasons)}"
        return f"{text}."


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file in front of any `InputError` raised inside, which may start with its line."""
    try:
        yield
    except InputError as error:
        separator = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{name}{separator}{error}") from None


def unknown_shape(message: str) -> InputError:
    """A refusal that also shows the table that is always accepted."""
    return InputError(f"{message}\n{_TWO_COLUMNS}")


def joined(items: Sequence[str], most: int) -> str:
    """A list for a message, which says how many it does not show."""
    if len(items) <= most:
        return ", ".join(items)
    return f"{', '.join(items[:most])} and {len(items) - most:,} more"


def _lines(numbers: list[int]) -> str:
    """Line numbers in short, such as "lines 2, 4-5"."""
    lines = np.unique(numbers)
    if lines.size == 1:
        return f"line {lines[0]}"
    # Only the first four runs of consecutive lines are shown.
    runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1)[:4] + 1)
    shown = [f"{run[0]}-{run[-1]}" if run.size > 1 else str(run[0]) for run in runs[:4]]
    if len(runs) > 4:
        shown.append("...")
    return f"lines {', '.join(shown)}"
