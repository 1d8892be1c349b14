"""What the text of one cell says: a number, a range of sizes, a name, or nothing."""

import math
import re
import unicodedata

from sideward.errors import InputError, quoted
from sideward.limits import LARGEST_GATHERING


class WorkbookNumber(str):
    """A number that a workbook stores as a number, so that its decimal mark is not in doubt."""


DASHES = frozenset({"-", "–", "—"})
"""In a table of counts they stand for none."""
MISSING = DASHES | {"", "NA", "na", "N/A", "n/a", "#N/A", "NULL", "null", "."}
_MARKS = {
    **dict.fromkeys(("x", "×", "✓", "✔", "yes", "y", "true", "present", "ja"), 1),
    **dict.fromkeys(("no", "n", "false", "absent", "nein"), 0),
}

# For each decimal mark, a number that may have the other mark between its thousands.
_NUMBER = {
    decimal: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:(?:[{group} '’]\d{{3}})+|(?:,\d\d)+[{group}]\d{{3}})|\d+)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:(?<!,)[eE][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_PLAIN = {decimal: str.maketrans(decimal, ".", f"{group} '’%") for decimal, group in (".,", ",.")}
_DIGITS_OF_AN_END = r"\d(?:[\d.,'’]| \d{3})*"
_END = f"({_DIGITS_OF_AN_END})"
_RANGE = re.compile(rf"(?:from |von |de )?{_END} ?(?:--?|[‐-―−]|-?to-?|bis|à| a ) ?{_END}")
_AND_MORE = (
    r"(?:or|and|&|und|oder|ou|et|o|y|e|of|en|eller)[ -]"
    r"(?:more|over|above|up|mehr|plus|m[aá]s|più|mais|meer|flere?)"
)
_OPEN = re.compile(
    rf"{_END}[ -]?(?:\+|plus|up|{_AND_MORE})|(?:>=|≥|ge|at least|mindestens) ?{_END}"
    rf"|(?:>|gt|over|more than|über|mehr als|plus de|más de) ?(?P<exclusive>{_DIGITS_OF_AN_END})"
)
_UNUSABLE = re.compile(rf"[-+]?(?:nan|inf|infinity)|(?:<=?|[≤~−]|under|up to|\w+ than) ?{_END}")
# Only these words are dropped from a size, because any other might change the number.
_PEOPLE = (
    r"(?:persons?(?: employed)?|people|pers\.?|(?:member|resident|occupant|employee|guest|attendee"
    r"|participant|pupil|student|personne|persona|pessoa|miembro)s?|persone[nr]?|persoon"
    r"|component[ei]|beschäftigte)"
)
_HOUSEHOLD = r"(?:households?|family|families|haushalte?|ménages?|hogar(?:es)?)"
_UNIT = re.compile(rf"(?<=[\w+])[ -]?{_PEOPLE}(?:(?: in | in the |[ -]?){_HOUSEHOLD})?(?!\w| \d)")
_OF = re.compile(rf"^(?:{_HOUSEHOLD} )?(?:with|mit)\b ?|^{_HOUSEHOLD} (?:of|de|con) ")
_WORDS = "zero one two three four five six seven eight nine ten eleven twelve"
_DIGITS = {word: str(value) for value, word in enumerate(_WORDS.split())}
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_HEADING = re.compile(
    r"(?:(?:household|hh|group)?[ _]?|(?P<qualifier>\D+?))size[ _:=]*(?=\S)", re.I
)
_YEAR = re.compile(r"(?:19|20)\d\d")
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+)?"
    rf"|\d\d?[-./ ]+{_MONTH}[-./ \d]*|{_MONTH}[-./ ]+\d+",
    re.I,
)


def number(text: str, decimal: str) -> float | None:
    """The number written with this decimal mark, without any percent sign."""
    if isinstance(text, WorkbookNumber):
        return float(text)
    if text.replace(decimal, "", 1).isdecimal():
        return float(text.replace(",", "."))
    if _NUMBER[decimal].fullmatch(text.removesuffix("%").rstrip()):
        plain = text.translate(_PLAIN[decimal])
        return float(plain) if plain.count(".") < 2 else None
    return None


def _without_unit(text: str) -> tuple[str, bool]:
    """The size without its word for people, and whether it had one.

    "Four persons or more" becomes "4 or more".
    """
    if text.isdecimal():
        return text, False
    text, units = _UNIT.subn("", text.lower().replace("_", " "))
    if units:
        text = re.sub("[a-z]+", lambda word: _DIGITS.get(word[0], word[0]), _OF.sub("", text))
    return text, bool(units)


def size_ends(text: str) -> list[str]:
    """The numbers in a range, or in a size written with words; empty for any other cell."""
    text, worded = _without_unit(text)
    match = _RANGE.fullmatch(text) or _OPEN.fullmatch(text)
    if not match and worded:
        match = re.fullmatch(_END, text)
    return [end for end in match.groups() if end] if match else []


def is_worded(text: str) -> bool:
    """Whether a cell is a size that says so, such as "3 persons"."""
    _, worded = _without_unit(text)
    return worded and is_numeric(text)


def are_years(texts: list[str]) -> bool:
    return bool(texts) and all(map(_YEAR.fullmatch, texts))


def are_row_numbers(texts: list[str], least: int) -> bool:
    """Whether at least this many cells count up from 0 or 1."""
    if len(texts) < least:
        return False
    return any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))


def heading_as_size(name: str) -> str:
    """A column's name without a start such as "size_", "Household size: " or "Totalsize_"."""
    start = _HEADING.match(name)
    if not start:
        return name
    rest = name[start.end() :]
    # "family size 2020" is a column of sizes in that year.
    if start["qualifier"] and (are_years([rest]) or not is_numeric(rest)):
        return name
    return rest


def qualifier(name: str) -> str:
    """The "Owner" of a heading such as "Ownersize_2". It is empty for a plain heading."""
    start = _HEADING.match(name)
    if not start or heading_as_size(name) == name:
        return ""
    return start["qualifier"] or ""


def least_size(name: str) -> float:
    """The size at which a column's name starts, or NaN."""
    text = heading_as_size(name)
    ends = size_ends(text) or [text]
    value = number(ends[0], ".")
    return math.nan if value is None else value


def is_numeric(text: str) -> bool:
    """Whether a cell was meant as a size or a weight, usable or not."""
    if number(text, ".") is not None or number(text, ",") is not None:
        return True
    return bool(size_ends(text) or _UNUSABLE.fullmatch(_without_unit(text)[0]))


def is_text(text: str) -> bool:
    return not (text in MISSING or is_numeric(text) or _DATE.fullmatch(text))


def _unreadable(text: str, decimal: str, what: str) -> InputError:
    if _DATE.fullmatch(text):
        problem = 'is a date, as a spreadsheet makes of "2-5". Retype it in a text cell.'
    elif text.startswith("="):
        problem = "is a formula with no saved value. Open the file in a spreadsheet and save it."
    elif number(text, "," if decimal == "." else ".") is not None:
        problem = f'does not have the decimal mark "{decimal}". Correct it, or set "decimal".'
    elif text.startswith("<") or not re.search(r"\d", text):
        problem = f'is not {what}. Correct it, or list it in "missing" if the value is unknown.'
    else:
        problem = f"is not {what}. Correct it."
    return InputError(f"{quoted(text)} {problem}")


def size_range(text: str, decimal: str, rounded: bool | None = False) -> tuple[float, float]:
    """The least and greatest size that a cell stands for; the greatest may be infinite."""
    ends = [one_size(end, text, decimal, rounded) for end in size_ends(text) or [text]]
    open_range = _OPEN.fullmatch(_without_unit(text)[0])
    if open_range:
        least = ends[0] + 1 if open_range["exclusive"] else ends[0]
        return least, math.inf
    if ends[0] > ends[-1]:
        raise InputError(f"{quoted(text)} ends below its start. Put the smaller number first.")
    return ends[0], ends[-1]


def one_size(end: str, text: str, decimal: str, rounded: bool | None) -> int:
    """The value of `end`, which is a number within the cell `text`."""
    value = number(end, decimal)
    if value is None or end.endswith("%"):
        raise _unreadable(text, decimal, 'a number of people such as "12", "1-4" or "100+"')
    if value > LARGEST_GATHERING:
        raise InputError(f"{quoted(text)} is past the limit of {LARGEST_GATHERING:,} people.")
    # A spreadsheet's arithmetic can leave a whole number a rounding error away.
    if value >= 0 and (rounded or abs(value - round(value)) <= 1e-9):
        return math.floor(value + 0.5)
    remedies = ["Correct it"]
    if re.search(r"[.,]\d{3}$", end):
        remedies.append('set "decimal"')
    if value > 0:
        remedies.append('set "round" if the numbers were read off a chart')
    else:
        remedies.append('list it in "missing" if it is a code for no answer')
    raise InputError(f"{quoted(text)} is not a whole number of people. {', or '.join(remedies)}.")


def weight(text: str, decimal: str, percent: bool) -> float:
    value = number(text, decimal)
    if value is None:
        raise _unreadable(text, decimal, "a count, share or probability")
    if not 0 <= value < 1e200:
        raise InputError(f"{quoted(text)} is negative or too large to be a weight. Correct it.")
    if percent and value and not text.endswith("%"):
        raise InputError(f'{quoted(text)} has no "%", but other weights do. Write all alike.')
    return value


def comparable(text: str) -> str:
    """The same for two ways of writing one label, such as "DE" and "de", or 2019 and 2019.0."""
    text = " ".join(unicodedata.normalize("NFKC", text).split()).casefold().removesuffix(".")
    return text.removesuffix(".0") if text[:-2].isdecimal() else text


def is_mark(text: str) -> bool:
    """Whether a cell can say, in a register, that a person was there or was not."""
    return text.lower() in _MARKS or number(text, ".") in (0, 1) or text in ("0,0", "1,0")


def presence(text: str) -> float:
    """1 for a mark that says that a person was there, and otherwise 0."""
    if text in MISSING:
        return 0
    if not is_mark(text):
        raise InputError(
            f"{quoted(text)} is not a mark such as 1, x, yes, 0 or no. Correct it, or list the "
            'gatherings in "column".'
        )
    return number(text.replace(",", "."), ".") or _MARKS.get(text.lower(), 0)
