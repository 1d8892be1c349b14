"""Which layout a table looks like, so that it is not taken for a list of sizes."""

from itertools import pairwise

from sideward.sizefile import cells
from sideward.sizefile.guess import names
from sideward.sizefile.table import Row, TextTable


def likely_layout(table: TextTable) -> str:
    """By marks in half the columns, sizes across the top, or a column that repeats itself."""
    filled = [table.columns[i] for i in table.filled()]
    if len(marked_columns(table)) >= max(2, len(filled) / 2):
        return "register"
    top = table.header if any(table.header[1:]) else table.rows.iloc[0]
    if sizes_run_across(top):
        return "wide"
    if len(filled) > 1 and any(map(_repeats, filled)):
        return "attendance"
    return ""


def sizes_run_across(row: Row) -> bool:
    """Whether a row has two ranges or sizes in words, or counts up as in "1, 2, 3"."""
    starts = [cells.least_size(text) for text in row]
    counts_up = any(starts[i : i + 3] in ([1, 2, 3], [2, 3, 4]) for i in range(len(row)))
    ranges = [text for text in row if cells.size_ends(text)]
    return counts_up or len(ranges) > 1


def advice(table: TextTable, candidates: list[int], noun: str) -> str:
    """The ways to go on, each with the case that it is right for. Only the user can tell."""
    layouts = (
        'Set "layout" to "attendance" if a row is one person at a gathering, to "register" if it '
        'is a person with a mark under each gathering, or to "members" if it lists one group.'
    )
    counts = [i for i in candidates if not all(map(cells.is_mark, table.columns[i]))]
    if not all(identifies_rows(table, i) for i in counts):
        return (
            f'If a row gives a {noun}, set "column" to the one that counts people, or to a list '
            f"of those to add up, of {table.describe(*candidates, most=100)}. {layouts}"
        )
    return layouts + (' Check "delimiter" too.' if len(table.names) == 1 else "")


def _repeats(texts: list[str]) -> bool:
    return 0 < len(set(texts)) <= 0.7 * len(texts)


def marked_columns(table: TextTable) -> list[int]:
    """The columns that mostly hold marks such as 1 and 0, below what may be their name."""
    found = []
    for i, column in enumerate(table.columns):
        texts = column if table.header else column[1:]
        if sum(map(cells.is_mark, texts)) > len(texts) / 2:
            found.append(i)
    return found


def recurring_gatherings(table: TextTable) -> list[int]:
    return [i for i in table.named(names.is_gathering) if _repeats(table.columns[i])]


def identifies_rows(table: TextTable, column: int) -> bool:
    """Whether a column's name or its numbers show that it holds ids, ages, years or the like."""
    name, texts = table.names[column], table.columns[column]
    if names.is_label(name) or names.is_code(name):
        return True
    if names.is_person(name) and recurring_gatherings(table):
        return True
    if cells.are_years(texts) and _repeats(texts):
        return True
    return _like_ids(texts) and not table.named(names.is_weight) and bool(likely_layout(table))


def _like_ids(texts: list[str]) -> bool:
    """Whether numbers never repeat, and are consecutive or too crowded for that to be chance."""
    written = [int(text) for text in texts if text.isdecimal() and len(text) < 20]
    values = sorted(set(written))
    if len(values) < 5 or len(values) < len(written) or values[0] == 2:
        return False
    consecutive = sum(b == a + 1 for a, b in pairwise(written)) >= 0.75 * (len(values) - 1)
    # As with birthdays, n sizes in a span of s have about n²/2s repeats, and e⁻⁷ is 1 in 1,000.
    quarter = len(values) // 4
    middle = values[quarter:-quarter]
    crowded = len(middle) ** 2 / (2 * (middle[-1] - middle[0])) > 7
    return consecutive or crowded
