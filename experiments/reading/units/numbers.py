"""From text to a number and its label. What could mean two things is refused, never guessed."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from experiments.reading.units.labels import NO_LABEL, Label, label_of
from operators.core.errors import InputError

_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<separator>[ '\u2019.,])(?:\d\d\1)*\d{3}(?:\1\d{3})*"
    r"(?:(?!\1)(?P<mark>[.,])\d+)?",
    re.ASCII,
)
"""A number whose thousands are set apart, such as 1,234.5, 1 234,5 or the Indian 1,23,456."""
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.ASCII)
"""A number such as 1,234, whose mark may set apart either thousands or decimals."""
_LABELLED = re.compile(
    r"(?P<sign>[+-]?) ?(?P<before>[^\d.,+-]{1,4}?\.??)?? ?"
    r"(?P<digits>[+-]?[.,]?\d(?:[\d.,'\u2019 ]*\d)?(?:[eE][+-]?\d+)?|[-\u2013])"
    r"(?P<no_cents>[.,][-\u2013]+)? ?"
    r"(?P<after>[^\d.,:+²³-]\D*(?:/.*)?|/.*)?"
)
"""Such as "US$ 20", "20,- €" or "90 days". Accountants write nothing as "$ -"."""
_CLOCK = re.compile(
    r"(?:(\d{1,9}) ?(?:days?|d),? )?(\d{1,9})[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?"
)
"""Such as 2:30, 2h30, 36:00:00 or "1 day, 2:00:00"."""
_PART = re.compile(r"(\d{1,9}) ?([^\W\d]+),? ?")
"""One part of a duration such as "1 d 4 h"."""
_IN_HOURS = (24, 1, 1 / 60, 1 / 3600)
_SPELLING = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-"}
    | {chr(0xFF00 + n): chr(0x20 + n) for n in range(1, 0x20)}  # Full-width digits and signs.
)
_WITH_POINTS = ("$", "US$", "£")
"""Before an amount in a file with commas between cells, these show that a comma marks thousands."""
_LONGEST_NUMBER = 400
"""Characters of a cell that are read as a number. It bounds the time that the patterns take."""
_MOST_WHOLE_CHARACTERS = 17
"""Such a number surely fits in 64 bits. A longer one is read as a float."""

HOURS = label_of("h")


class Written(NamedTuple):
    """A number, with whatever unit stands beside it. 85% is 85 with the label of percentages."""

    number: float
    label: Label = NO_LABEL
    on_clock: bool = False
    """Whether it is written like 2:30, which is hours and minutes only if nothing says otherwise."""


class DecimalMark(NamedTuple):
    """A file's decimal mark, which is empty if nothing settles it."""

    mark: str = ""
    shown: bool = False
    """Whether other numbers show it. If not, it only follows from the delimiter."""


def _split(text: str) -> tuple[str, Label] | None:
    """A number's digits and its label."""
    if len(text) > _LONGEST_NUMBER:
        return None
    if _PLAIN.fullmatch(text):
        return text, NO_LABEL
    if not (match := _LABELLED.fullmatch(text.translate(_SPELLING))):
        return None
    before, after = (match[side] or "" for side in ("before", "after"))
    label = label_of(f"{before} {after}")
    is_money = bool(label.unit and label.unit.family == "money")
    if (before or after) and not (label.is_known and (is_money or label.percent or not before)):
        return None
    if not match["digits"][-1].isdigit():
        return ("0", label) if is_money else None
    return match["sign"] + match["digits"] + (
        f"{match['no_cents'][0]}0" if match["no_cents"] else ""
    ), label


def decimal_mark(texts: Iterable[str], delimiter: str) -> DecimalMark:
    """The mark that these cells' unambiguous numbers use."""
    marks: set[str] = set()
    for digits, _ in filter(None, (_split(text) for text in texts if "." in text or "," in text)):
        if _AMBIGUOUS.fullmatch(digits):
            continue
        if _PLAIN.fullmatch(digits):
            marks |= set(digits) & {".", ","}
        elif grouped := _GROUPED.fullmatch(digits):
            marks |= set(grouped["mark"] or {".": ",", ",": "."}.get(grouped["separator"], ""))
    if not marks and delimiter == ",":
        return DecimalMark(".")
    return DecimalMark(marks.pop(), True) if len(marks) == 1 else DecimalMark()


def written_in(text: str, decimals: DecimalMark) -> Written | None:
    """The number that a text holds, if it holds one."""
    if (split := _split(text)) and (number := _number(*split, decimals)) is not None:
        return Written(number, split[1])
    if len(text) > _LONGEST_NUMBER:
        return None
    if clock := _CLOCK.fullmatch(text):
        hours = sum(float(n or 0) * size for n, size in zip(clock.groups(), _IN_HOURS, strict=True))
        return Written(rounded(hours), HOURS, on_clock=":" in text)
    parts = [(int(number), label_of(word).unit) for number, word in _PART.findall(text)]
    sizes = [number * unit.size for number, unit in parts if unit and unit.base == "h"]
    if len(sizes) == len(parts) > 1 and not _PART.sub("", text):
        return Written(rounded(sum(sizes)), HOURS)
    return None


def _number(digits: str, label: Label, decimals: DecimalMark) -> float | None:
    if (unclear := _AMBIGUOUS.fullmatch(digits)) and unclear["mark"] != decimals.mark:
        whole, part = digits.split(unclear["mark"])
        if decimals.shown or (decimals.mark and label.unit and label.unit.text in _WITH_POINTS):
            return int(whole + part)
        fraction = part.rstrip("0").ljust(1, "0") if part.endswith("0") else f"{part}0"
        raise InputError(
            f"{digits!r} is ambiguous: write {whole}{part}, or {whole}{unclear['mark']}{fraction}"
        )
    if not _PLAIN.fullmatch(digits):
        if not (grouped := _GROUPED.fullmatch(digits)):
            return None
        digits = digits.replace(grouped["separator"], "")
    if digits.lstrip("+-").isdigit() and len(digits) <= _MOST_WHOLE_CHARACTERS:
        return int(digits)
    return float(digits.replace(",", "."))


def rounded(number: float) -> float:
    """Without the last digits that a conversion leaves, so that 7% is the same float as 0.07."""
    return float(f"{number:.15g}")
