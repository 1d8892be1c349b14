"""From a file of gathering sizes to their distribution, with an account of what was read."""

import hashlib
import stat
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np

from sideward import limits
from sideward.arrays import FloatArray, IntArray
from sideward.errors import InputError, quoted
from sideward.sizefile import cells, names
from sideward.sizefile.decimals import decimal_mark
from sideward.sizefile.delimited import read_delimited
from sideward.sizefile.options import SizeFile
from sideward.sizefile.records import TOTAL, Records, read_records
from sideward.sizefile.table import LineError, Table
from sideward.sizefile.workbook import read_workbook


@dataclass(frozen=True)
class SizeReading:
    """The distribution of sizes per event, and what the user should know about its reading."""

    sizes: IntArray
    probabilities: FloatArray
    summary: str
    rows_left_out: int
    open_ended: bool
    sha256: str


def read_sizes(options: SizeFile, folder: Path) -> SizeReading:
    """Read `options.file`, which is relative to `folder`."""
    try:
        data = _read_bytes(folder / options.file)
        return _reading(_table(data, options), options, hashlib.sha256(data).hexdigest())
    except InputError as error:
        line = f", line {error.line}" if isinstance(error, LineError) else ""
        raise InputError(f"{options.file}{line}: {error}") from None


def _read_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        data = None
        if stat.S_ISREG(status.st_mode) and status.st_size <= limits.SIZE_FILE_BYTES:
            data = path.read_bytes()
    except (FileNotFoundError, ValueError):
        raise InputError('there is no such file. Check the path in "file".') from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError('this is not a file. Set "file" to a CSV, TSV or xlsx file.')
    if data is None:
        raise InputError(
            f"the file is larger than the limit of {limits.SIZE_FILE_BYTES:,} bytes. "
            "Give each size once, with its count."
        )
    return data


def _table(data: bytes, options: SizeFile) -> Table:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls file, or has a password. Save it as xlsx or CSV.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_workbook(data, options.sheet)
    if options.sheet is not None:
        raise InputError('only an xlsx file has sheets. Remove "sheet".')
    return read_delimited(data, options)


def _reading(table: Table, options: SizeFile, sha256: str) -> SizeReading:
    records = read_records(table, options)
    total, blank = _rows_without_data(records, options)
    rows = np.flatnonzero(~total & ~blank)
    if not rows.size:
        raise InputError(f'no row has a value ({records.source}). Check "column" and "weight".')
    low, high, weights, note = _values(records, rows, table.delimiter, options)
    lines = records.lines[rows]
    if options.total is None and not total.any():
        _refuse_unlabelled_total(lines, low, weights, records.weight_name is not None)
    if not weights.any():
        raise InputError(f'every weight is zero ({records.source}). Check "weight".')

    if not options.includes_self:
        low, high = low + 1, high + 1
    open_ended = np.isinf(high) & (weights > 0)
    if open_ended.any():
        row = np.argmax(np.where(open_ended, low, -1))
        text = records.sizes.texts[records.sizes.codes[rows[row]]]
        high[open_ended] = _largest(options.largest, int(low[row]), text, int(lines[row]))
    small = high < 2
    kept = ~small & (weights > 0)
    if not kept.any() and records.source.startswith("members"):
        raise InputError(
            "every line has one member. Give one line to each gathering, with its size or with "
            "all of its members."
        )
    if not kept.any():
        raise InputError(
            'no gathering has 2 or more people. Check "column", or set "includes_self" to false '
            "if the sizes leave out the respondent."
        )
    if high[kept].max() > limits.LARGEST_GATHERING:
        raise InputError(f"a size is past the limit of {limits.LARGEST_GATHERING:,} people.")

    starts, ends = low[kept].astype(np.int64), high[kept].astype(np.int64)
    sizes, mass = _spread(starts, ends, weights[kept])
    amount = _amount(records, weights, mass.sum(), int(kept.sum()), options)
    if options.sampled_by == "attendee":
        mass = mass / sizes
    probabilities = mass / mass.sum()
    sizes, probabilities = sizes[probabilities > 0], probabilities[probabilities > 0]

    left_out = {
        "blank": records.lines[blank],
        "of size below 2": lines[small],
        "total": records.lines[total],
    }
    notes = [table.note, *records.notes, note, *_range_notes(starts, ends)]
    if open_ended.any():
        notes.append(f"the open range ends at {options.largest:,}")
    if not options.includes_self:
        notes.append("one added for the respondent")
    if options.sampled_by == "attendee":
        notes.append("weights divided by size")
    summary = f"{options.file}: {records.source}; {amount}, mean size {sizes @ probabilities:,.6g}"
    if any(notes):
        summary += f" ({'; '.join(filter(None, notes))})"
    reasons = [f"{at.size:,} {why} ({_abbreviated(at)})" for why, at in left_out.items() if at.size]
    summary += f".\nRows left out: {'; '.join(reasons)}." if reasons else "."
    count = sum(at.size for at in left_out.values())
    return SizeReading(sizes, probabilities, summary, count, bool(open_ended.any()), sha256)


def _rows_without_data(records: Records, options: SizeFile) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are totals, and which of the others lack a size or a weight."""
    total = records.sizes.where(
        lambda text: text == TOTAL or names.is_total(text) or text.lower() == "all"
    )
    no_size = records.sizes.where(cells.MISSING.__contains__)
    no_weight = records.weights.where(cells.MISSING.__contains__)
    if options.total in ("first", "last"):
        filled = np.flatnonzero(~no_size if records.weight_name is None else ~no_size | ~no_weight)
        total[filled[:1] if options.total == "first" else filled[-1:]] = True
    return total, (no_size | no_weight) & ~total


def _values(
    records: Records, rows: IntArray, delimiter: str, options: SizeFile
) -> tuple[FloatArray, FloatArray, FloatArray, str]:
    """The least size, greatest size and weight on each of `rows`, and a note on their notation."""
    whole = records.sizes.used(rows)
    other = [] if records.weight_name is None else records.weights.used(rows)
    percent = any(text.endswith("%") for text in other)
    if names.is_count(records.weight_name or "") and not percent:
        whole, other = whole + other, []
    mark, note = (options.decimal, "") if options.decimal else decimal_mark(whole, other, delimiter)

    def weight(text: str) -> float:
        value = cells.weight(text, mark)
        if percent and value and not text.endswith("%"):
            raise InputError(f'{quoted(text)} has no "%", but other weights do. Write all alike.')
        return value

    low, high = records.parse(records.sizes, rows, lambda text: cells.size_range(text, mark)).T
    return low, high, records.parse(records.weights, rows, weight), note


def _refuse_unlabelled_total(
    lines: IntArray, sizes: FloatArray, weights: FloatArray, weighted: bool
) -> None:
    # With fewer than three other rows, as in 2, 3, 5, the sum is too often a coincidence.
    if np.count_nonzero(sizes) < 4:
        return
    for row, end in ((-1, "last"), (0, "first")):
        sums_sizes = 2 * sizes[row] == sizes.sum()
        if weighted:
            sums_people = np.isclose(sizes[row] * (1 + weights[row]), sizes @ weights)
            sums_weights = np.isclose(2 * weights[row] / (weights.sum() or 1), 1, atol=0.01)
            sums_sizes = sums_weights and (sums_sizes or sums_people)
        if sums_sizes:
            raise LineError(
                int(lines[row]),
                f'this row is the sum of the others. Set "total" to "{end}" if it is a total, '
                'or to "none" if it is a gathering.',
            )


def _largest(largest: int | None, least: int, text: str, line: int) -> int:
    if largest is None or largest < least:
        problem = "has no upper end" if largest is None else f"starts above {largest:,}"
        raise LineError(
            line, f'{quoted(text)} {problem}. Set "largest" to the size of the largest gathering.'
        )
    if largest > limits.LARGEST_GATHERING:
        raise InputError(f'"largest" is past the limit of {limits.LARGEST_GATHERING:,} people.')
    return largest


def _spread(low: IntArray, high: IntArray, weights: FloatArray) -> tuple[IntArray, FloatArray]:
    """The weight on each size from 2 up, with each range's weight shared evenly over it."""
    single, length = low == high, int(high.max()) + 1
    mass = np.zeros(length)
    np.add.at(mass, low[single], weights[single])
    ranges, index = np.unique(low[~single] * length + high[~single], return_inverse=True)
    # The running sum is exact, since rounding would leave weight in the gaps between ranges.
    steps: defaultdict[int, Fraction] = defaultdict(Fraction)
    for key, weight in zip(ranges.tolist(), np.bincount(index, weights[~single]), strict=True):
        start, end = divmod(key, length)
        density = Fraction(weight / (end - start + 1))
        steps[start] += density
        steps[end + 1] -= density
    level = Fraction()
    for start, end in pairwise(sorted(steps)):
        level += steps[start]
        mass[start:end] += float(level)
    sizes = np.flatnonzero(mass[2:]) + 2
    if not sizes.size:
        raise InputError("the weights are too small to compute with. Scale them up.")
    return sizes, mass[sizes]


def _range_notes(low: IntArray, high: IntArray) -> list[str]:
    ranged = low < high
    notes = ["ranges spread evenly"] if ranged.any() else []
    if (shared := np.intersect1d(low[ranged], high[ranged])).size:
        notes.append(f"{shared[0]:,} counted in both ranges that name it")
    if (low < 2).any():
        notes.append("the part of a range below 2 dropped")
    return notes


def _amount(
    records: Records, weights: FloatArray, kept: float, rows: int, options: SizeFile
) -> str:
    """How many events were read or, where the weights are not counts, how many rows."""
    percent = any(text.endswith("%") for text in records.weights.texts)
    if percent or names.is_share(records.weight_name or "") or (weights % 1).any():
        return f"{rows:,} rows, weights rescaled from a sum of {weights.sum():,.6g}"
    unit = "event" if options.sampled_by == "event" else "respondent"
    return f"{round(kept, 1):,.12g} {unit}{'' if kept == 1 else 's'}"


def _abbreviated(lines: IntArray) -> str:
    breaks = np.flatnonzero(np.diff(lines) > 1)
    runs = zip(lines[np.r_[0, breaks + 1]][:4], lines[np.r_[breaks, -1]][:4], strict=True)
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"line{'s' * (lines.size > 1)} {listed}{', ...' * (breaks.size > 3)}"
