"""A column of probabilities or factors, in which 85, 0.85 and 85% may all mean the same."""

import re
from collections.abc import Iterator

from experiments.reading.tables.columns import Column
from experiments.reading.units.labels import NO_LABEL, Label
from experiments.reading.units.numbers import Written, rounded
from operators.core.errors import InputError

_SURELY_PERCENT = 3
"""A probability of 1.2 may be a slip. One above this is a percentage without its sign."""
_WHOLE = 100
_OTHER_PARTS = re.compile(r"‰|\b(?:ppm|bps?|p(?:er|ro) ?mille?)\b", re.IGNORECASE)


class Shares:
    """Reads one column, given all its numbers and the label of its header."""

    def __init__(self, column: Column, label: Label, numbers: list[Written]) -> None:
        self.column, self.label = column, label
        plain = [each.number for each in numbers if each.number and not each.label.percent]
        self._largest = max(plain, default=0)
        self._mixed = bool(plain) and any(each.label.percent for each in numbers)
        self._unsigned = (
            column.bounded
            and not label.percent
            and min(plain, default=0) > 1
            and _SURELY_PERCENT < self._largest <= _WHOLE
        )

    def warnings(self) -> Iterator[str]:
        """What was taken for granted."""
        name, number = self.column.name, self._largest
        if self._unsigned:
            yield f"{name} cannot be above 1, so {number:g} is read as {number:g}%"
        elif self.label.percent and 0 < number <= 1:
            yield f"{name} is in percent, so {number:g} is {number:g}%, not {_WHOLE * number:g}%"
        elif self._mixed and not self.label.percent:
            yield f"{name} has {number:g} among percentages, and reads it as {_WHOLE * number:g}%"

    def value(self, written: Written, header: Label) -> float:
        """A number as a share of 1."""
        number, usual = written.number, self.column.usual
        if written.label.percent:
            return rounded(number / _WHOLE)
        if written.label != NO_LABEL and written.label.is_known:
            raise InputError(f"is in {written.label.text!r}, but should be a probability or share")
        if _OTHER_PARTS.search(header.text):
            raise InputError(f"is in {header.text}; write it as a share of 1, or as a percentage")
        if header.percent or self._unsigned:
            share = rounded(number / _WHOLE)
            is_tiny = usual and (share <= usual[0] if self._largest <= 1 else share < usual[0])
            if is_tiny and 0 < number <= 1:
                raise InputError(
                    f"is {number:g} under a header in percent, so it could be {number:g}% or "
                    f"{_WHOLE * number:g}%; write the one that you mean, with its sign"
                )
            return share
        if usual and not self.column.bounded and usual[1] < number <= _WHOLE * usual[1]:
            raise InputError(
                f"is {number:g}, which could be {number:g}% or a factor of {number:g}; "
                f"write {number:g}% or {_WHOLE * number:g}%"
            )
        return number
