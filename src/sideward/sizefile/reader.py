"""From a file of gathering sizes to their distribution, and from one of counts to a tally."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sideward.arrays import IntArray
from sideward.errors import InputError, quoted
from sideward.model.observed import ObservedSizes
from sideward.sizefile import counts
from sideward.sizefile.layouts import sizes_and_weights
from sideward.sizefile.opening import open_table
from sideward.sizefile.options import SizeFile
from sideward.sizefile.report import Report, in_file


@dataclass(frozen=True)
class SizesRead:
    """The distribution of sizes per event, and what the user should know about it."""

    observed: ObservedSizes
    summary: str
    warnings: list[str]
    open_ended: bool
    """Whether a range such as "100+" needed "largest"."""
    sha256: str


@dataclass(frozen=True)
class CountsRead:
    """How often each whole number was seen, and what the user should know about it."""

    values: IntArray
    frequencies: IntArray
    summary: str
    warnings: list[str]
    sha256: str


def read_sizes(options: SizeFile, folder: Path) -> SizesRead:
    """Read `options.file`, which is relative to `folder`."""
    report = Report()
    with in_file(options.file):
        table, sha256 = open_table(folder / options.file, options, report)
        texts = sizes_and_weights(table, options, report)
        rows, are_counts = counts.as_numbers(texts, table.delimiter, options, report)
        weight_sum = rows["weight"].sum()
        open_ended = counts.close_open_ranges(rows, options.largest, report)
        rows = report.leave_out(rows, rows["high"] < 2, "of size below 2")
        rows = rows[rows["weight"] > 0]
        observed = counts.summed(rows, texts.weight_name is not None, options, report)

    if are_counts:
        amount = _number_of_events(observed)
    else:
        amount = f"{len(rows):,} rows, weights rescaled from a sum of {weight_sum:,.6g}"
    # In these two layouts, what is left out is a cell or a column.
    heading = "Left out" if options.layout in ("wide", "register") else "Rows left out"
    summary = report.summary(f"{amount}, mean size {observed.distribution().mean:,.6g}", heading)
    return SizesRead(
        observed=observed,
        summary=f"{options.file}: {summary}",
        warnings=[f"{options.file}: {warning}" for warning in report.warnings],
        open_ended=open_ended,
        sha256=sha256,
    )


def read_counts(options: SizeFile, folder: Path) -> CountsRead:
    """Read offspring counts or the sizes of chains, among which 0 and 1 are kept."""
    report = Report(noun="number")
    with in_file(options.file):
        if options.bootstrap or options.largest or options.sampled_by == "attendee":
            raise InputError('"bootstrap", "largest" and "sampled_by" are only for gatherings.')
        table, sha256 = open_table(folder / options.file, options, report)
        try:
            texts = sizes_and_weights(table, options, report)
        except InputError:
            if options.layout or (options.column and options.weight):
                raise
            # The advice for a file of gatherings would lead a fit astray.
            raise InputError(
                'it is not clear which columns to read. Set "column" to that of the numbers, and '
                '"weight" to that of how often each was seen, or to none if a row is one case or '
                "chain."
            ) from None
        rows, are_counts = counts.as_numbers(texts, table.delimiter, options, report)
        rows = rows[rows["weight"] > 0]
        ranges = rows[rows["low"] < rows["high"]]
        if len(ranges):
            line, text = ranges[["size_line", "size"]].iloc[0]
            raise InputError(f"line {line}: {quoted(text)} is a range. A fit needs each number.")
        if not are_counts or rows["weight"].sum() > 2**53:
            raise InputError("a fit needs how often each number was seen, and these are shares.")
    tally = rows.groupby("low")["weight"].sum()
    values, frequencies = tally.index.to_numpy(np.int64), tally.to_numpy(np.int64)
    mean = np.average(values, weights=frequencies)
    summary = report.summary(f"{frequencies.sum():,} seen, mean {mean:,.6g}")
    warnings = [f"{options.file}: {warning}" for warning in report.warnings]
    return CountsRead(values, frequencies, f"{options.file}: {summary}", warnings, sha256)


def _number_of_events(observed: ObservedSizes) -> str:
    low, high = observed.low, observed.high
    share_from_two = (high - np.maximum(low, 2) + 1) / (high - low + 1)
    number = float(observed.weights @ share_from_two)
    unit = "respondent" if observed.by_attendee else "event"
    return f"1 {unit}" if number == 1 else f"{round(number, 1):,.12g} {unit}s"
