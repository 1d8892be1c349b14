"""A file of the user's own draws, as a table of text. `study.samples` chooses from it."""

import math
import re
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import pandas as pd

from sideward.arrays import FloatArray
from sideward.errors import InputError, quoted
from sideward.sizefile import delimited, workbook
from sideward.sizefile.cells import are_row_numbers, is_numeric, is_text, number
from sideward.sizefile.guess.decimals import proven_mark
from sideward.sizefile.guess.names import is_total
from sideward.sizefile.opening import is_workbook, read_bytes
from sideward.sizefile.options import SizeFile
from sideward.sizefile.report import REPEATED_HEADER, Report
from sideward.sizefile.table import TextTable, parsed, passing, trimmed

# A spreadsheet's errors, such as #DIV/0! and #N/A, are not comments.
_COMMENT = re.compile(r'[ \t"]*#(?![A-Z/0]+[!?]|N/[AV])')
_NAMES_OF_ROW_NUMBERS = ("", "Unnamed: 0", "...1")


@dataclass(frozen=True)
class SamplesFile:
    texts: pd.DataFrame
    """The cells under each name, indexed by line."""
    delimiter: str
    sha256: str

    def numbers(self, columns: dict[str, "pd.Series[str]"]) -> dict[str, FloatArray]:
        """The values of some of the cells. The others may hold anything."""
        mark = self._decimal_mark(pd.concat(columns.values()))
        return {
            name: parsed(texts, partial(_number, str(texts.name), mark))
            for name, texts in columns.items()
        }

    def _decimal_mark(self, used: "pd.Series[str]") -> str:
        """Draws have decimals, so "2.345" has a decimal point unless the file says otherwise."""
        mark = proven_mark(used.tolist())
        if not mark and self.delimiter != ",":
            mark = proven_mark(self.texts.to_numpy().ravel().tolist())
        if mark:
            return mark
        usual, unusual = (",", ".") if self.delimiter == ";" else (".", ",")
        for line, text in used.items():
            if unusual in text and number(text, ".") != number(text, ","):
                raise InputError(
                    f'line {line}: the "{unusual}" in {quoted(text)} may mark decimals or '
                    "thousands. Save the file with commas between columns, decimal points, and no "
                    "separator of thousands."
                )
        return usual


def open_samples(path: Path, report: Report) -> SamplesFile:
    """The draws in a file, without its comments, totals and warm-up."""
    data, sha256 = read_bytes(path)
    comments: dict[int, str] = {}
    if is_workbook(data):
        table = workbook.read(data, None, report)
    else:
        text, comments = _without_comments(delimited.decoded(data, None, report))
        table = delimited.table_of(text, SizeFile(file=path.name))
    for line, row in table.rows.items():
        if _COMMENT.match(row[0]):
            comments[int(str(line))] = row[0]
    texts = _named_cells(table, comments, report)
    texts = _without_stan_warm_up(texts, comments, report)
    return SamplesFile(texts, table.delimiter, sha256)


def _without_comments(text: str) -> tuple[str, dict[int, str]]:
    """The text with its comments blanked, and the comments by line."""
    written = re.split(r"\r\n?|\n", text.replace("−", "-"))
    comments = {i + 1: line for i, line in enumerate(written) if _COMMENT.match(line)}
    lines = ["" if i + 1 in comments else line for i, line in enumerate(written)]

    # NumPy writes the header as a comment, right above the first numbers.
    first = next((i for i, line in enumerate(lines) if line.strip()), 0)
    if first and not re.search(r"[^\W\d_eE]", lines[first]):
        lines[first - 1] = written[first - 1].lstrip("# ")
        comments.pop(first, None)

    # Under a single name, "2,5" can only be one number.
    header = next((line for line in lines if line.strip()), "")
    if re.fullmatch(r'\s*"?[\w.\[\]]+"?\s*', header):
        lines = [re.sub(r"^(-?\d+,\d+([eE]\S+)?)$", r'"\1"', line) for line in lines]
    return "\n".join(lines), comments


def _named_cells(table: TextTable, comments: dict[int, str], report: Report) -> pd.DataFrame:
    rows = table.rows[~table.rows.index.isin(list(comments))].map(trimmed)
    header_line = _header_line(rows)
    if header_line > rows.index[0]:
        report.notes.append(f"text above line {header_line} skipped")
    names, body = rows[header_line], rows.loc[header_line + 1 :]
    repeats_header = body.map(lambda row: row == names)
    report.record_left_out(repeats_header, REPEATED_HEADER)
    body = body[~repeats_header]

    # R's write.table, and pandas when it prints, give the row numbers no cell in the header.
    lacks_a_name = all(len(row) == len(names) + 1 for row in body)
    if lacks_a_name and are_row_numbers([row[0] for row in body], least=0):
        names = ("", *names)
    for line, row in body.items():
        if len(row) > len(names):
            raise InputError(f"line {line}: there are {len(row)} cells for {len(names)} names.")
    padded = [row + ("",) * (len(names) - len(row)) for row in body]
    texts = pd.DataFrame(padded, index=body.index, columns=range(len(names)), dtype=object)

    first = texts[0]
    total = passing(first, is_total)
    # Among other words, "mean" or "total" is the name of a parameter or a region.
    if total.any() and (names[0] in _NAMES_OF_ROW_NUMBERS or not first[~total].map(is_text).any()):
        texts = report.leave_out(texts, total, "total")

    if names[0] in _NAMES_OF_ROW_NUMBERS and not first.str.contains(r"\d[.,]\d").any():
        del texts[0]
    empty = [i for i in range(1, len(names)) if not names[i] and not texts[i].any()]
    texts = texts.drop(columns=empty)
    return texts.rename(columns=lambda i: names[i] or f"Unnamed: {i}")


def _header_line(rows: "pd.Series") -> int:
    """The line of the first row of names that has numbers right below it."""
    for (line, row), (_, below) in pairwise(zip(rows.index, rows, strict=True)):
        filled = [text for text in row if text]
        if all(map(is_numeric, filled)):
            raise InputError(f"line {line}: these numbers have no header. Add a row of names.")
        is_title = sum(map(is_text, below)) > len(row)
        numbers_follow = any(text and not is_text(text) for text in below)
        if all(map(is_text, filled)) and numbers_follow and not is_title:
            return int(line)
    raise InputError("there must be a row of names, and below it a row of numbers for each draw.")


def _without_stan_warm_up(
    texts: pd.DataFrame, comments: dict[int, str], report: Report
) -> pd.DataFrame:
    """Stan's comments say which of its rows are not draws from the posterior."""
    settings = dict(re.findall(r"#\s*(\w+)\s*=\s*(\w+)", "\n".join(comments.values())))
    lines = texts.index.to_series()
    if settings.get("method") == "variational":
        return report.leave_out(texts, lines == lines.min(), "with the mean of the approximation")
    if settings.get("method") == "optimize" and len(texts) > 1:
        raise InputError("these rows are the steps of Stan's optimizer, and not draws.")

    ends = [line for line, comment in comments.items() if "Adaptation terminated" in comment]
    saved = settings.get("save_warmup") in ("1", "true")
    warmed_up = settings.get("algorithm", "").lower() != "fixed_param"
    warmed_up &= settings.get("num_warmup", settings.get("warmup")) != "0"
    if saved and warmed_up and not ends:
        raise InputError(
            'Stan saved its warm-up, but no comment "Adaptation terminated" shows where that ends. '
            "The sampler may have been stopped early. Use a file that has only the draws."
        )
    warm_up = pd.Series(False, lines.index)
    for end in ends:
        # Where the files of several chains were joined, comments stand between them.
        start = max((line for line in comments if line < end), default=0)
        warm_up |= lines.between(start, end)
    return report.leave_out(texts, warm_up, "of warm-up")


def _number(column: str, mark: str, text: str) -> float:
    value = number(text, mark)
    if value is not None and math.isfinite(value):
        return value / 100 if text.endswith("%") else value
    if not text:
        problem = "a cell is empty"
    elif value is None and is_numeric(text) and re.search("[.,]", text):
        problem = f'{quoted(text)} is not a number with the decimal mark "{mark}"'
    else:
        problem = f"{quoted(text)} is not a finite number"
    raise InputError(f"{problem}, in column {quoted(column)}. Correct it, or remove its row.")
