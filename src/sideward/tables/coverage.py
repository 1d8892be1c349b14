"""Which columns of a table are results, how they were found, and what their intervals cover."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from sideward.errors import listed, quoted
from sideward.schema.labels import Wording
from sideward.schema.outputs import DEFINED, OUTPUTS
from sideward.schema.parameters import declared

SUFFIXES = ("_se", "_low", "_high")
"""The endings of the columns that may stand beside a result."""


class Interval(NamedTuple):
    """An output's central value, and what lies between its `_low` and its `_high`."""

    centre: str
    over: str
    """Either "runs" or "draws"."""

    def words(self, *, simulated: bool) -> str:
        noise = ", including simulation noise" if simulated and self.over == "draws" else ""
        return f"{self.centre} and central 95% of {self.over}{noise}"


def interval_of(table: pd.DataFrame, name: str) -> Interval | None:
    """None if the result has no such columns."""
    if f"{name}_low" not in table or f"{name}_high" not in table:
        return None
    # A summary of draws has no standard error.
    return Interval("mean", "runs") if f"{name}_se" in table else Interval("median", "draws")


def companions(names: Iterable[object]) -> set[str]:
    """The columns that would hold the standard errors and the intervals of these."""
    return {f"{name}{suffix}" for name in names for suffix in SUFFIXES}


def result_names(table: pd.DataFrame) -> list[str]:
    """The solved inputs and the outputs, but for those such as R0 that may have been given."""
    outputs = {name for name in OUTPUTS if not declared(name)}
    results = outputs.union(solved_inputs(table))
    return [name for name in table.columns if name in results]


def solved_inputs(table: pd.DataFrame) -> list[str]:
    """The inputs that were solved for.

    A table from a file has lost its `attrs`. There, an input with an error or an interval is one.
    """
    if "solved" in table.attrs:
        return [name for name in table.attrs["solved"] if name in table]
    inputs = [name for name in map(str, table.columns) if name not in OUTPUTS or name in DEFINED]
    return [name for name in inputs if f"{name}_se" in table or interval_of(table, name)]


def solution_notes(table: pd.DataFrame, name: str, wording: Wording) -> list[str]:
    """What a solved input was solved for, which its name does not say, and what a gap means."""
    targets = table.attrs.get("targets", {}).get(name)
    if not targets:
        return []
    conditions = [f"{wording.short(output)} = {wording.escape(value)}" for output, value in targets]
    note = f"{wording.short(name)} is solved for {' or '.join(conditions)}"
    given_in = table.attrs.get("given_in", {}).get(name, [])
    if name in table.attrs.get("solved_in_baseline", []):
        note += " in the baseline only, and the other rows take that value"
    elif given_in and "variant" in table:
        note += f", but is given in {wording.escape(listed(map(quoted, given_in)))}"
    notes = [f"{note}."]
    if table[name].isna().any():
        # Without this, "none is needed" would be read as "none suffices".
        outputs = " or ".join(dict.fromkeys(wording.short(output) for output, _ in targets))
        sides = table.attrs.get("missed", {}).get(name, [])
        if len(sides) == 1:
            notes.append(f"With no solution, {outputs} stays {sides[0]} the target throughout.")
        else:
            notes.append(f"With no solution, {outputs} may be too high throughout, or too low.")
    return notes


def simulated_rows(table: pd.DataFrame, name: str) -> "pd.Series[bool]":
    """Where a result comes from a simulation. Left to itself, the method may differ by row."""
    method = pd.Series(table.attrs.get("parameters", {}).get("method"), table.index, dtype=object)
    if "method" in table:
        method = table["method"].astype(object).fillna("")
    if f"{name}_se" in table:
        simulated = table[f"{name}_se"].notna()
    elif "simulated" in table.attrs:
        # A summary of draws has no standard error to tell by.
        return (method != "exact") & (name in table.attrs["simulated"])
    else:
        simulated = pd.Series(False, table.index)
    if name in OUTPUTS and name not in DEFINED:
        # A single run has no standard error either.
        simulated |= method == "simulation"
    return simulated
