"""Each layout of a size file, brought to the same two columns of text."""

from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from sideward.errors import InputError, quoted
from sideward.sizefile import cells, rows
from sideward.sizefile.guess import columns, members, names
from sideward.sizefile.guess.decimals import decimal_mark
from sideward.sizefile.guess.header import below_header, first_row_in_doubt
from sideward.sizefile.options import SizeFile
from sideward.sizefile.report import Report, unknown_shape
from sideward.sizefile.table import TextTable, parsed, passing


@dataclass(frozen=True)
class SizeTexts:
    rows: pd.DataFrame
    """By line: a "size", its "weight", and the "size_line" on which the size is written."""
    weight_name: str | None = None
    """The name of the column of weights. It is None if each row counts once."""


def sizes_and_weights(whole: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    if whole.rows.empty:
        raise unknown_shape("the file is empty. Add one row for each gathering or size.")
    whole = replace(whole, missing=cells.MISSING.union(options.missing or ()))
    layout = options.layout or _default_layout(whole, options)
    table = below_header(whole, layout, options)
    if table.rows.empty:
        raise unknown_shape("there are no rows of data. Add one row for each gathering or size.")
    if not table.header:
        report.notes.append("no header")
    start = table.header_line or table.first_line
    if start > whole.first_line:
        report.notes.append(f"text above line {start} skipped")

    texts = _LAYOUTS[layout](rows.matching(table, options, report), options, report)
    if table.delimiter and layout != "members":
        rows.check_widths(table)
    return texts


def _default_layout(whole: TextTable, options: SizeFile) -> str:
    """The other three layouts are never guessed."""
    as_members = below_header(whole, "members", options)
    return "members" if members.plainly_listed(as_members, options) else "sizes"


def _sizes(table: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    """A row has a size, and perhaps its weight."""
    parts, weight = columns.of_sizes(table, options, report)
    report.source = f"{report.noun}s from {table.describe(*parts)}"
    others = table.filled(*parts, weight)
    columns.name_other_weights(table, others, options, report)
    unused = [i for i in others if i in table.numeric]
    if unused:
        report.notes.append(f"numbers in {table.describe(*unused)} not used")
    years = [i for i in others if rows.holds_years(table, i)]
    used, labels = list(parts), []
    if weight is not None:
        used.append(weight)
        labels = [i for i in others if i not in unused]

    data = rows.data_rows(table, used, years + labels, options, report)
    data = report.leave_out(data, passing(data[parts[0]], names.is_total_or_all), "total")
    rows.refuse_label_all(data["label"][data["label"] != data[parts[0]]], options)
    marked = _marked_as_missing(data[parts], options)
    report.warn_at(
        marked,
        f"missing {report.noun}s are left out, so some {report.noun}s may count for too little",
    )
    data = report.leave_out(data, marked, "marked as missing")

    added = rows.varying(data, years, within=[]) + rows.varying(data, labels, within=parts)
    # Several tables in one, as of countries or units, have each size once for each of a few labels.
    doubtful = [i for i in added if data[i].nunique() <= max(2, len(data) / 2)]
    if data.duplicated(doubtful + parts).any():
        doubtful = rows.years_or_totals(table, data, added)
    rows.report_added(table, data, added, [] if weight is None else doubtful, report)
    sizes = _added_up(data[parts], table, options, report) if parts[1:] else data[parts[0]]
    return _weighted(sizes, table, data, weight, report)


def _added_up(
    parts: pd.DataFrame, table: TextTable, options: SizeFile, report: Report
) -> "pd.Series[str]":
    """The sum of each row's cells, which is blank if any of them is."""
    report.source += " added up"
    blank = parts.isin(cells.MISSING)
    in_part = blank.any(axis=1) & ~blank.all(axis=1)
    report.warn_at(in_part, "rows with a blank among the cells to add up are left out")
    texts = parts.mask(blank, "0").melt(ignore_index=False)["value"]
    mark = options.decimal or decimal_mark(texts.unique().tolist(), [], table.delimiter, report)
    people = parsed(texts, lambda text: cells.one_size(text, text, mark, options.round))
    sums = people.reshape(parts.shape[::-1]).sum(axis=0).astype(int)
    return pd.Series(sums, parts.index).astype(str).mask(blank.any(axis=1), "")


def _members(table: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    """A row lists the members of one group."""
    weight = columns.given_weight(table, options)
    place = members.find_place(table, weight, options, report)
    if place.separator:
        mark = place.separator.strip() or "space"
        report.source = f'members counted in {table.describe(*place.columns)}, split at "{mark}"'
    else:
        report.source = "members counted on each line"

    weights = [] if weight is None else [weight]
    unused = table.filled(*place.columns) if place.separator else list(place.skipped)
    columns.name_other_weights(table, unused, options, report)
    data = rows.data_rows(table, [0, *place.columns], weights, options, report)
    groups = table.rows[data.index].map(place.members_of)
    sizes = groups.map(len)
    has_repeats = groups.map(lambda group: len(set(group))) < sizes
    report.warn_at(has_repeats, "a name repeated in a group counts each time")
    return _weighted(sizes.astype(str).replace("0", ""), table, data, weight, report)


def _wide(table: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    """The headers are sizes, and the cells below them are weights."""
    used = columns.given(table, options) or columns.of_wide(table)
    if not (table.header and used):
        raise unknown_shape(
            f'no row has {report.noun}s as the names of columns. Check "layout" and "header".'
        )
    report.source = f"{report.noun}s from the headers {table.titles(*used)}"
    starts = [cells.least_size(table.names[i]) for i in used]
    if starts != sorted(set(starts)) and not options.columns:
        report.warnings.append(
            f"the {report.noun}s on line {table.header_line} repeat or are out of order. Check "
            '"header", and set "column" to a list of the columns to add up.'
        )
    labels = [
        i for i in table.filled(*used) if i not in table.numeric or rows.holds_years(table, i)
    ]
    _report_unused(table, used, labels, options, report)

    data = rows.data_rows(table, used, labels, options, report)
    rows.refuse_label_all(data["label"], options)
    added = rows.varying(data, labels, within=[])
    rows.report_added(table, data, added, rows.years_or_totals(table, data, added), report)

    known = [i for i in used if table.names[i] not in (options.missing or ())]
    counts = data[known].melt(ignore_index=False).sort_index(kind="stable")
    sizes = counts["variable"].map({i: cells.heading_as_size(table.names[i]) for i in used})
    return SizeTexts(_texts(sizes, counts["value"]).assign(size_line=table.header_line), "")


def _attendance(table: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    """A row is one person at one gathering."""
    table = replace(table, filtered=frozenset())  # "where" may pick the gatherings themselves.
    gathering = columns.given(table, options) or [columns.of_attendance(table)]
    weight = columns.given_weight(table, options)
    weights = [] if weight is None else [weight]
    others = table.filled(*gathering, weight)
    person = [i for i in others if names.is_person(table.names[i])]
    traits = [i for i in others if i not in person]
    apart = [i for i in traits if columns.may_keep_apart(table, i)]

    data = rows.data_rows(table, gathering, others + weights, options, report)
    data = report.leave_out(data, data[person].isin(["Total", "total"]).any(axis=1), "total")
    data = report.leave_out(data, _marked_as_missing(data[gathering], options), "marked as missing")
    unplaced = data[gathering].isin(cells.MISSING).any(axis=1)
    report.warn_at(unplaced, "rows that name no gathering are left out")
    data = report.leave_out(data, unplaced, "blank").copy()

    first_spelling = ~data.duplicated(gathering)
    compared = gathering + person + apart
    data[compared] = data[compared].map(cache(cells.comparable)).astype(object)
    respelled = first_spelling & data.duplicated(gathering)
    report.warn_at(respelled, "a gathering spelled in two ways is taken as one")

    differing = rows.varying(data, traits + weights, within=gathering)
    if weight in differing:
        raise InputError('"weight" must be the same in all the rows of one gathering.')
    columns.name_other_weights(table, [i for i in traits if i not in differing], options, report)
    if differing:
        report.notes.append(f"rows of one gathering differ in {table.describe(*differing)}")
    if mixed := [i for i in apart if i in differing]:
        report.warnings.append(
            f"rows that differ in {table.describe(*mixed)} are counted as one gathering. That is "
            "right only if all of those people were there together."
        )
    data = _without_repeated_people(data, gathering, person, others, report)

    sizes = data.groupby(gathering, sort=False)["label"].transform("size")
    report.source = f"people counted for each value of {table.describe(*gathering)}"
    if not data.empty:
        largest = " ".join(table.rows[data.index[int(sizes.argmax())]][i] for i in gathering)
        report.notes.append(f"the largest is {quoted(largest)}, in {sizes.max():,} rows")
        if sizes.iloc[0] == 1 and (doubt := first_row_in_doubt(table, options)):
            report.warnings.append(doubt)
    first = ~data.duplicated(gathering)
    return _weighted(sizes[first].astype(str), table, data[first], weight, report)


def _without_repeated_people(
    data: pd.DataFrame, gathering: list[int], person: list[int], others: list[int], report: Report
) -> pd.DataFrame:
    twice = rows.listed_twice(data, gathering, person or others)
    if person:
        report.warn_at(twice, "a person listed twice at one gathering counts once")
        return report.leave_out(data, twice, "listed twice")
    report.warn_at(
        twice,
        "a person listed twice at one gathering counts each time, as no header says who is who",
    )
    return data


def _register(table: TextTable, options: SizeFile, report: Report) -> SizeTexts:
    """A row is a person, with a mark under each gathering that they went to."""
    used = columns.given(table, options) or columns.of_register(table)
    report.source = f"marks counted in {table.describe(*used)}"
    person = [i for i in table.filled(*used) if i == 0 or names.is_person(table.names[i])]
    _report_unused(table, used, person, options, report)

    data = rows.data_rows(table, used, person, options, report)
    twice = rows.listed_twice(data, [], person)
    report.warn_at(twice, "a name that is listed twice counts as two people")
    report.record_left_out(_marked_as_missing(data[used], options), "marked as missing")
    marks = data[used].mask(data[used].isin(table.missing), "")
    sizes = [str(round(parsed(marks[i], cells.presence).sum())) for i in used]
    line = table.header_line or table.first_line
    return SizeTexts(_texts(pd.Series(sizes, index=[line] * len(used)), "1"))


_LAYOUTS = {
    "sizes": _sizes,
    "members": _members,
    "wide": _wide,
    "attendance": _attendance,
    "register": _register,
}


def _marked_as_missing(texts: pd.DataFrame, options: SizeFile) -> "pd.Series[bool]":
    """The rows with one of the user's marks, where the code 99 is also found as 99.0."""
    marks = [mark + ending for mark in options.missing or () for ending in ("", ".0")]
    return texts.isin(marks).any(axis=1)


def _texts(sizes: "pd.Series[str]", weights: "pd.Series[str] | str") -> pd.DataFrame:
    texts = pd.DataFrame({"size": sizes, "weight": weights}, dtype=object)
    return texts.assign(size_line=sizes.index)


def _weighted(
    sizes: "pd.Series[str]",
    table: TextTable,
    data: pd.DataFrame,
    weight: int | None,
    report: Report,
) -> SizeTexts:
    """Sizes with the weights in a column of `data`, or with none."""
    if weight is None:
        return SizeTexts(_texts(sizes, "1"))
    report.source += f", weights from {table.describe(weight)}"
    return SizeTexts(_texts(sizes, data[weight]), table.names[weight])


def _report_unused(
    table: TextTable, used: list[int], labels: list[int], options: SizeFile, report: Report
) -> None:
    unused = table.filled(*used, *labels)
    if unused:
        report.notes.append(f"{table.describe(*unused)} not used")
    # Text that describes a row comes first, so only numbers or later text may have been misread.
    doubtful = [i for i in unused if i > min(used) or (i in table.numeric and table.names[i])]
    doubtful = [i for i in doubtful if not names.is_total_or_all(table.names[i])]
    if doubtful and not options.columns:
        report.warnings.append(
            f"what is in {table.describe(*doubtful)} is left out. Correct it if it belongs with "
            f'{table.describe(*used, most=2)}, or else set "column" to a list of those that do.'
        )
