"""From the text of sizes and weights to numbers, summed for each size or range."""

import numpy as np
import pandas as pd

from sideward import limits
from sideward.errors import InputError, quoted
from sideward.model.observed import ObservedSizes
from sideward.sizefile import cells
from sideward.sizefile.guess import names
from sideward.sizefile.guess.decimals import decimal_mark
from sideward.sizefile.layouts import SizeTexts
from sideward.sizefile.options import SizeFile
from sideward.sizefile.report import Report, unknown_shape
from sideward.sizefile.table import parsed


def as_numbers(
    texts: SizeTexts, delimiter: str, options: SizeFile, report: Report
) -> tuple[pd.DataFrame, bool]:
    """Each row's "low" and "high" size and its "weight", and whether the weights are counts."""
    rows = _without_missing(texts.rows, options, report)
    if rows.empty:
        raise InputError(f'no row has a value ({report.source}). Check "column" and "weight".')
    name = texts.weight_name or ""
    percent = any(text.endswith("%") for text in rows["weight"].unique())
    called_counts = not percent and (options.layout == "wide" or names.is_count(name))
    size_texts, weight_texts = rows["size"].unique().tolist(), rows["weight"].unique().tolist()
    whole = [] if options.round else size_texts
    other = size_texts if options.round else []
    if called_counts:
        whole = whole + weight_texts
    elif texts.weight_name is not None:
        other = other + weight_texts
    mark = options.decimal or decimal_mark(whole, other, delimiter, report)
    if options.round:
        report.notes.append(f"{report.noun}s rounded")

    sizes = rows["size"].set_axis(rows["size_line"])
    low, high = parsed(sizes, lambda text: cells.size_range(text, mark, options.round)).T
    weights = parsed(rows["weight"], lambda text: cells.weight(text, mark, percent))
    if not weights.any():
        raise InputError(f'every weight is zero ({report.source}). Check "weight".')
    rows = rows.assign(low=low, high=high, weight=weights)

    called_shares = percent or names.is_share(name)
    are_counts = not (called_shares or (weights % 1).any())
    if options.bootstrap and (not are_counts or weights.sum() > 2**53):
        raise InputError('"bootstrap" needs counts, and these weights are shares. Remove it.')
    if options.total is None and "total" not in report.left_out:
        _refuse_unlabelled_total(rows, options.layout, weighted=texts.weight_name is not None)
    if texts.weight_name is not None and (percent or not names.is_count(name)):
        _warn_of_added_shares(rows, called_shares, report)
        sums = rows["weight"].groupby(level=0).sum() if options.layout == "wide" else weights.sum()
        if options.bootstrap and np.allclose(sums, 100, atol=1):
            report.warnings.append(
                '"bootstrap" needs counts, but these add up to 100 as shares do.'
            )
    if not options.includes_self:
        rows[["low", "high"]] += 1
        report.notes.append("one added for the respondent")
    return rows, are_counts


def _without_missing(rows: pd.DataFrame, options: SizeFile, report: Report) -> pd.DataFrame:
    # A code such as 99 stands for a size. Among the weights it is a count like any other.
    marked = rows["weight"].isin([mark for mark in options.missing or () if not mark.isdecimal()])
    no_size, no_weight = rows["size"].isin(cells.MISSING), rows["weight"].isin(cells.MISSING)
    means_none = rows["weight"].isin(cells.DASHES)
    if options.layout == "wide":
        means_none |= rows["weight"] == ""
    report.warn_at(
        marked | (no_weight & ~no_size & ~means_none),
        f"a {report.noun} with no weight is left out, so it may count for too little",
    )
    report.record_left_out(marked, "marked as missing")
    report.record_left_out((no_size | no_weight) & ~marked, "blank")
    return rows[~(marked | no_size | no_weight)]


def _refuse_unlabelled_total(rows: pd.DataFrame, layout: str | None, weighted: bool) -> None:
    if layout in ("attendance", "register"):
        return
    for position, end in ((-1, "last"), (0, "first")):
        if layout == "wide":
            is_total = _line_sums_the_others(rows, rows.index[position])
        else:
            is_total = _row_sums_the_others(rows, position, weighted)
        if is_total:
            raise InputError(
                f'line {rows.index[position]}: this row is the sum of the others. Set "total" to '
                f'"{end}" if it is a total, or to "none" if it is not.'
            )


def _line_sums_the_others(rows: pd.DataFrame, line: int) -> bool:
    """For a wide table, in which a line has a weight for each size."""
    on_line = rows["weight"].where(rows.index == line, 0)
    sums = rows.assign(on_line=on_line.to_numpy()).groupby("low")[["on_line", "weight"]].sum()
    return rows.index.nunique() > 2 and np.allclose(2 * sums["on_line"], sums["weight"], rtol=0.01)


def _row_sums_the_others(rows: pd.DataFrame, position: int, weighted: bool) -> bool:
    sizes, weights = rows["low"].to_numpy(), rows["weight"].to_numpy()
    # With fewer than three other rows, as in 2, 3, 5, the sum is too often a coincidence.
    if np.count_nonzero(sizes) <= 3:
        return False
    size, weight = sizes[position], weights[position]
    sums_sizes = 2 * size == sizes.sum()
    if not weighted:
        return bool(sums_sizes)
    sums_people = np.isclose(size + size * weight, sizes @ weights)
    sums_weights = np.isclose(2 * weight / weights.sum(), 1, atol=0.01)
    return bool(sums_weights and (sums_sizes or sums_people))


def _warn_of_added_shares(rows: pd.DataFrame, called_shares: bool, report: Report) -> None:
    """Adding the percentages of several regions counts a village as much as a city."""
    repeats = rows.groupby(["low", "high"]).size()
    total = rows["weight"].sum()
    if repeats.max() == 1 or np.isclose(total, [1, 100], rtol=0.02).any():
        return
    # Tables that are stacked have every size equally often.
    tables = repeats.max() if repeats.nunique() == 1 else 1
    wholes = [1, 100] if (rows["weight"] % 1).any() else [100]
    if called_shares or np.isclose(total / tables, wholes, rtol=0.02).any():
        report.warnings.append(
            "the weights seem to be the shares of several tables. They are added, so each table "
            'counts the same however many gatherings it has. Set "where" to one, or use counts.'
        )


def close_open_ranges(rows: pd.DataFrame, largest: int | None, report: Report) -> bool:
    """End each range such as "100+" at `largest`, in place. Says whether there was one."""
    is_open = np.isinf(rows["high"]) & (rows["weight"] > 0)
    if not is_open.any():
        return False
    last = rows[is_open].nlargest(1, "low").iloc[0]
    if largest is None or largest < int(last["low"]):
        problem = "has no upper end" if largest is None else f"starts above {largest:,}"
        raise InputError(
            f"line {last['size_line']}: {quoted(last['size'])} {problem}. "
            'Set "largest" to the size of the largest gathering.'
        )
    rows.loc[is_open, "high"] = min(largest, limits.LARGEST_GATHERING + 1)
    report.notes.append(f"the open range ends at {largest:,}")
    return True


def summed(rows: pd.DataFrame, weighted: bool, options: SizeFile, report: Report) -> ObservedSizes:
    """The total weight of each size or range."""
    if rows.empty:
        raise unknown_shape(
            f'no gathering has 2 or more people ({report.source}). Check "layout", "column" and '
            '"includes_self".'
        )
    if rows["high"].max() > limits.LARGEST_GATHERING:
        raise InputError(f"a size is past the limit of {limits.LARGEST_GATHERING:,} people.")
    if rows["weight"].max() < 1e-290:
        raise InputError("the weights are too small to compute with. Scale them up.")
    table = rows.groupby(["low", "high"])["weight"].sum().reset_index()
    low, high = table[["low", "high"]].to_numpy(np.int64).T

    is_range = low < high
    shared_ends = np.intersect1d(low[is_range], high[is_range])
    if is_range.any():
        report.notes.append("ranges spread evenly")
    if shared_ends.size:
        report.notes.append(f"{shared_ends[0]:,} counted in both ranges that name it")
    if low[0] < 2:
        report.notes.append("the part of a range below 2 dropped")
    overlaps = (low[1:] < high[:-1]) | (low[1:] == low[:-1])
    if weighted and overlaps.any():
        size = low[1:][overlaps][0]
        report.warnings.append(f"several classes hold size {size:,}. Remove any subtotal.")

    by_attendee = options.sampled_by == "attendee"
    if by_attendee:
        report.notes.append("weights divided by size")
    return ObservedSizes(low, high, table["weight"].to_numpy(), by_attendee)
