"""What the text of one cell says: a number, a range of sizes, a name, or nothing."""

import re

from sideward.errors import InputError, quoted
from sideward.limits import LARGEST_GATHERING


class Stored(str):
    """A number that a workbook stores as a number, so that its decimal mark is not in doubt."""


MISSING = frozenset({"", "NA", "na", "N/A", "n/a", "#N/A", "NULL", "null", "-", "–", "—", "."})

_NUMBER = {
    decimal: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:(?:[{group} '’]\d{{3}})+|(?:,\d\d)+[{group}]\d{{3}})|\d+)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_PLAIN = {decimal: str.maketrans(decimal, ".", f"{group} '’%") for decimal, group in (".,", ",.")}
_END = r"(\d(?:[\d.,'’]| \d{3})*)"
_RANGE = re.compile(rf"{_END} ?(?:--?|[‐-―−]|to) ?{_END}", re.I)
_OPEN = re.compile(
    rf"{_END} ?(?:\+|plus|(?:or|and) (?:more|over|above))|(?:>=|≥) ?{_END}"
    rf"|(?:>|over|more than) ?{_END}",
    re.I,
)
_UNUSABLE = re.compile(rf"[-+]?(?:nan|inf|infinity)|(?:<=?|≤|~|−|under|up to) ?{_END}", re.I)
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+)?"
    rf"|\d\d?[-./ ]+{_MONTH}[-./ \d]*|{_MONTH}[-./ ]+\d+",
    re.I,
)


def number(text: str, decimal: str) -> float | None:
    """The number written with this decimal mark, without any percent sign."""
    if isinstance(text, Stored):
        return float(text)
    if text.replace(decimal, "", 1).isdecimal():
        return float(text.replace(",", "."))
    if _NUMBER[decimal].fullmatch(text.removesuffix("%").rstrip()):
        plain = text.translate(_PLAIN[decimal])
        return float(plain) if plain.count(".") < 2 else None
    return None


def range_ends(text: str) -> list[str]:
    """The numbers that bound a range; empty for any other cell."""
    match = _RANGE.fullmatch(text) or _OPEN.fullmatch(text)
    return [end for end in match.groups() if end] if match else []


def is_numeric(text: str) -> bool:
    """Whether a cell was meant as a size or a weight, usable or not."""
    if number(text, ".") is not None or number(text, ",") is not None:
        return True
    return bool(range_ends(text) or _UNUSABLE.fullmatch(text))


def is_text(text: str) -> bool:
    return not (text in MISSING or is_numeric(text) or DATE.fullmatch(text))


def _unreadable(text: str, decimal: str, what: str) -> InputError:
    if DATE.fullmatch(text):
        problem = (
            'is a date. A spreadsheet turns a range such as "2-5" into one: '
            "format the column as text and type it again."
        )
    elif text.startswith("="):
        problem = "is a formula with no saved value. Open the file in a spreadsheet and save it."
    elif number(text, "," if decimal == "." else ".") is not None:
        problem = f'does not have the decimal mark "{decimal}". Correct it, or set "decimal".'
    else:
        problem = f"is not {what}. Correct it or empty the cell."
    return InputError(f"{quoted(text)} {problem}")


def size_range(text: str, decimal: str) -> tuple[float, float]:
    """The least and greatest size that a cell stands for; the greatest may be infinite."""
    if text.isdecimal() and (size := float(text)) <= LARGEST_GATHERING:
        return size, size
    ends = []
    for end in range_ends(text) or [text]:
        value = number(end, decimal)
        if value is None or end.endswith("%"):
            raise _unreadable(text, decimal, 'a size such as "12", "10-19" or "100+"')
        if value > LARGEST_GATHERING:
            raise InputError(f"{quoted(text)} is past the limit of {LARGEST_GATHERING:,} people.")
        # A spreadsheet's arithmetic can leave a whole number a rounding error away.
        if value < 0 or abs(value - round(value)) > 1e-9:
            remedy = ', or set "decimal"' if re.search(r"[.,]\d{3}$", end) else ""
            raise InputError(f"{quoted(text)} is not a whole number of people. Correct it{remedy}.")
        ends.append(round(value))
    if match := _OPEN.fullmatch(text):
        return ends[0] + bool(match[3]), float("inf")
    if ends[0] > ends[-1]:
        raise InputError(f"{quoted(text)} ends below its start. Put the smaller size first.")
    return ends[0], ends[-1]


def weight(text: str, decimal: str) -> float:
    value = number(text, decimal)
    if value is None:
        raise _unreadable(text, decimal, "a count, share or probability")
    if not 0 <= value < 1e200:
        raise InputError(f"{quoted(text)} is negative or too large to be a weight. Correct it.")
    return value
