"""Which columns to use, where the options do not say."""

import re
from itertools import pairwise

from sideward.errors import InputError
from sideward.sizefile import cells
from sideward.sizefile.guess import layout, names
from sideward.sizefile.guess.header import first_row_in_doubt
from sideward.sizefile.options import SizeFile
from sideward.sizefile.report import Report, unknown_shape
from sideward.sizefile.table import SAMPLE_ROWS, TextTable, cell


def given(table: TextTable, options: SizeFile) -> list[int]:
    return list(dict.fromkeys(table.find(column) for column in options.columns))


def given_weight(table: TextTable, options: SizeFile) -> int | None:
    if options.weight is None or (options.unweighted and options.weight not in table.names):
        return None
    return table.find(options.weight, "weight")


def of_sizes(table: TextTable, options: SizeFile, report: Report) -> tuple[list[int], int | None]:
    """The column of sizes, or those that add up to them, and the column of their weights."""
    if not options.layout and layout.likely_layout(table) == "wide":
        _question_wide_table(table, options, report)

    weight = given_weight(table, options)
    if not table.header and options.weight is None:
        weight = _weight_without_header(table, options)
        if weight is not None:
            report.warnings.append(
                f"with no header, column {weight + 1} is taken to say how common each "
                f'{report.noun} is. Set "column" and "weight" to confirm or change that.'
            )
    parts = given(table, options) or [_size(table, weight, report)]
    if weight is None and options.weight is None:
        weight = _weight(table, parts, report.noun)
    if weight in parts:
        raise InputError(f'"column" and "weight" are both {table.describe(weight)}. Change one.')

    doubt = first_row_in_doubt(table, options)
    if doubt and _starts_with_a_year(table, parts[0]):
        raise InputError(doubt)
    if "sampled_by" not in options.model_fields_set and _repeats_for_each_person(table, parts[0]):
        report.warnings.append(
            'this file seems to count people, not gatherings. Set "sampled_by" to "attendee" if '
            'it does, or to "event" if not.'
        )
    return parts, weight


def name_other_weights(
    table: TextTable, unused: list[int], options: SizeFile, report: Report
) -> None:
    """Warn of each column that could be the weight, by its values, until the user has chosen."""
    candidates = []
    for i in sorted(set(unused).intersection(table.numeric)):
        texts = list(filter(cells.is_numeric, table.columns[i]))
        is_constant = len(set(texts)) == 1 and len(table.rows) <= SAMPLE_ROWS
        is_label = cells.are_row_numbers(texts, least=2) or cells.are_years(texts)
        if not (is_constant or is_label or _has_ranges(texts)):
            candidates.append(i)
    if candidates and options.weight is None:
        report.warnings.append(_ask_for_weight(table, candidates, report.noun))


def of_attendance(table: TextTable) -> int:
    """The one column of an attendance list that can name the gathering."""
    found = table.filled(*table.named(names.is_person))
    if not any(names.is_occasion(table.names[i]) for i in found):
        found = [i for i in found if names.is_gathering(table.names[i])] or found
    if len(found) != 1:
        raise InputError(
            'it is not clear what names the gathering. Set "column" to one, or to a list that '
            f"does so together, of {table.describe(*table.filled(), most=100)}."
        )
    return found[0]


def may_keep_apart(table: TextTable, column: int) -> bool:
    """Whether a column of an attendance list could name the gathering too, or mark who came."""
    name, texts = table.names[column], table.columns[column]
    return names.keeps_apart(name) or cells.are_years(texts) or all(map(cells.is_mark, texts))


def of_wide(table: TextTable) -> list[int]:
    """The columns of counts. A name such as "5 or so" is kept, to be refused and not lost."""
    numbered = table.named(lambda name: re.search(r"\d", name) and not names.is_label(name))
    found = set(numbered).intersection(table.numeric)
    for i in table.named(lambda name: cells.is_numeric(cells.heading_as_size(name))):
        if not (cells.qualifier(table.names[i]) and names.is_label(table.names[i])):
            found.add(i)

    # "Ownersize_2" may be a part of "Totalsize_2", and "mean_size_20" is no count at all.
    qualifiers = {cells.qualifier(table.names[i]) for i in found}
    if len(qualifiers) > 1:
        raise InputError(
            'the headers are of several kinds. Set "column" to a list of those to add up, of '
            f"{table.describe(*sorted(found), most=100)}."
        )
    return sorted(found)


def of_register(table: TextTable) -> list[int]:
    """The columns of a register that are gatherings."""
    found = []
    for i in table.named(lambda name: not _is_person_or_total(name)):
        marks = [cells.is_mark(text) for text in table.columns[i]]
        # One mark is enough, so that anything else in the column is refused and not passed over,
        # but not in the first column, where ids start at 1. An empty one may have marks later.
        if all(marks) or (i > 0 and any(marks)):
            found.append(i)
    if not any(table.columns[i] for i in found):
        raise unknown_shape('no column holds marks such as 1, x or yes. Check "layout".')
    return found


def _is_person_or_total(name: str) -> bool:
    return names.is_total(name) or names.is_person(name) or name.lower() == "id"


def _question_wide_table(table: TextTable, options: SizeFile, report: Report) -> None:
    """Refuse, unless the sizes have a column of their own or the user has been specific."""
    doubt = (
        f'this looks like a wide table. Set "layout" to "wide" if the headers are {report.noun}s '
        'and the cells say how common each is, or else to "sizes".'
    )
    chosen = [table.names[i] for i in given(table, options) or table.named(names.may_be_size)]
    own_column = any(not re.search(r"(?i)\d|average|mean", name) for name in chosen)
    # "family_size_2" may as well be the sizes in the second wave of a survey.
    specific = options.weight is not None or any(map(cells.qualifier, chosen))
    if not own_column and not (options.columns and specific):
        raise unknown_shape(doubt)
    report.warnings.append(doubt)


def _starts_with_a_year(table: TextTable, column: int) -> bool:
    """Whether a number such as 2020 stands above others that are all far smaller."""
    rest = [float(text) for text in table.columns[column][1:] if text.isdecimal()]
    return cells.are_years([cell(table.rows.iloc[0], column)]) and bool(rest) and max(rest) < 1000


def _weight_without_header(table: TextTable, options: SizeFile) -> int | None:
    """The only percentages, or the second of two columns that cannot be row numbers and sizes."""
    percentages = [i for i in table.numeric if table.columns[i][0].endswith("%")]
    if len(percentages) == 1 and len(table.numeric) > 1:
        return percentages[0]
    if options.columns or len(table.numeric) != 2 or len(table.filled()) != 2:
        return None
    sizes, weights = (table.columns[i] for i in table.numeric)
    if _has_ranges(weights):
        return None
    shares = any(text.startswith(("0.", "0,")) for text in weights)
    rises_from_two = sizes[0] == "2" and len(sizes) > 2 and _share_rising(sizes) == 1
    return table.numeric[1] if shares or _has_ranges(sizes) or rises_from_two else None


def _size(table: TextTable, weight: int | None, report: Report) -> int:
    """A column that stands alone or whose name says so; or else a guess, with a warning."""
    filled = table.filled(weight)
    numbers = _with_any_number(table, filled)
    worded = [i for i in filled if _in_words(table.columns[i])]
    certain = [i for i, name in enumerate(table.names) if names.is_plainly_size(name)]
    certain = [i for i in certain if i != weight]
    possible = [i for i in table.numeric if i != weight and names.may_be_size(table.names[i])]
    named = certain or possible
    if len(filled) == 1 and filled[0] in table.numeric and named in ([], filled):
        return filled[0]

    neither_label_nor_weight = [
        i
        for i in named or numbers
        if not (names.is_label(table.names[i]) or names.is_weight(table.names[i]))
    ]
    found = [i for i in named if i in worded] or neither_label_nor_weight or named
    has_a_rival = not certain and any(i not in found for i in worded)
    if len(found) != 1 or has_a_rival:
        unclear = f"it is not clear where the {report.noun}s are"
        problem = unclear if numbers else "no column holds numbers"
        advice = layout.advice(table, worded + found + numbers, report.noun)
        raise unknown_shape(f"{problem}. {advice}")
    size = found[0]
    if not named and layout.identifies_rows(table, size):
        advice = layout.advice(table, numbers, report.noun)
        raise unknown_shape(f"{table.describe(size)} may not hold sizes. {advice}")
    if _is_a_guess(table, size):
        advice = layout.advice(table, found + numbers, report.noun)
        report.warnings.append(
            f"{table.describe(size)} is taken as the {report.noun}s, which is a guess. {advice}"
        )
    return size


def _is_a_guess(table: TextTable, size: int) -> bool:
    """Whether neither the name nor the cells of a column prove that it holds sizes."""
    name, texts = table.names[size], table.columns[size]
    if names.is_class(name) and not _has_ranges(texts):
        if "0" in texts:
            raise InputError(
                f"{table.describe(size)} numbers classes of size, and the file does not say which "
                'sizes each holds. Replace each number with its range, such as "10-19".'
            )
        return True
    # Beside a gathering that recurs, "members" may head their ids.
    if names.is_member_list(name) and layout.recurring_gatherings(table):
        return True
    says_so = names.says_sizes(name) and not names.is_weight(name)
    return not (says_so or _in_words(texts))


def _weight(table: TextTable, parts: list[int], noun: str) -> int | None:
    """The one column whose name says so. A tally with no such column is refused."""
    sizes, others = table.columns[parts[0]], table.filled(*parts)
    numbers = _with_any_number(table, others)
    named = [i for i in numbers if names.is_weight(table.names[i])]
    # Statistics offices put "Value" beside their classes of size. Elsewhere it may be anything.
    if not named and _has_ranges(sizes):
        named = [i for i in numbers if table.names[i].casefold() in ("value", "observation")]
    if len(named) == 1 and not cells.are_row_numbers(table.columns[named[0]], least=4):
        return named[0]

    unused = [i for i in table.numeric if i in others and not _is_label(table, i, parts[0])]
    # A list of events seldom has its sizes in order and each only once. A tally does.
    ordered = max(_share_rising(sizes), _share_rising(sizes[::-1])) > 0.7
    like_a_tally = ordered or _has_ranges(sizes) or len(others) == 1 or not table.header
    likely = named or [i for i in table.named(names.is_weight) if i not in parts]
    if likely or (unused and like_a_tally):
        raise InputError(_ask_for_weight(table, likely + unused, noun))
    return None


def _is_label(table: TextTable, column: int, size: int) -> bool:
    texts = table.columns[column]
    numbers_the_rows = column < size and cells.are_row_numbers(texts, least=2)
    return numbers_the_rows or names.is_label(table.names[column]) or _in_words(texts)


def _ask_for_weight(table: TextTable, candidates: list[int], noun: str) -> str:
    question = (
        f'{table.describe(*candidates, most=100)} may say how common each {noun} is. Set "weight" '
        'to the column that does, or to "none" if each row counts once.'
    )
    if noun != "size":
        return question  # Only a file of gatherings takes "sampled_by".
    return f'{question} If it counts the people at gatherings, also set "sampled_by" to "attendee".'


def _repeats_for_each_person(table: TextTable, size: int) -> bool:
    """Whether a gathering has a row with its size for each of its people."""
    for column in layout.recurring_gatherings(table):
        rows = [row for row in table.sample.values() if cell(row, column)]
        pairs = {(cell(row, column), cell(row, size)) for row in rows}
        if len(pairs) == len(set(table.columns[column])):
            return True
    return False


def _with_any_number(table: TextTable, columns: list[int]) -> list[int]:
    return [i for i in columns if any(map(cells.is_numeric, table.columns[i]))]


def _has_ranges(texts: list[str]) -> bool:
    return any(map(cells.size_ends, texts))


def _in_words(texts: list[str]) -> bool:
    return sum(map(cells.is_worded, texts)) > len(texts) / 2


def _share_rising(texts: list[str]) -> float:
    """The share of steps from one whole number to the next that go up."""
    values = [float(text) for text in texts if text.isdecimal()]
    return sum(a < b for a, b in pairwise(values)) / max(len(values) - 1, 1)
