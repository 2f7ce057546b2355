"""A column of numbers: its percentages, its units, and numbers that could mean two things."""

import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.reading.tables.columns import Column
from experiments.reading.units.amounts import Amount, misfit
from experiments.reading.units.labels import NO_LABEL, Label
from experiments.reading.units.numbers import Written, rounded
from operators.core.errors import InputError

_SURELY_PERCENT = 3
"""A probability of 1.2 may be a slip. One above this is a percentage without its sign."""
_WHOLE = 100


class Quantities:
    """Reads the numbers of one column, given all that it holds and the label of its header."""

    def __init__(self, column: Column, label: Label, contents: list[Any]) -> None:
        self.column, self.label = column, label
        self.labels: dict[Label, None] = {}
        """Those that its numbers have had, from their cells or the header."""
        plain = [n for n in _plain_numbers(contents) if n] if column.share else []
        self._all_small = bool(plain) and max(plain) <= 1
        self._unsigned = (
            column.bounded
            and not label.percent
            and bool(plain)
            and min(plain) > 1
            and _SURELY_PERCENT < max(plain) <= _WHOLE
        )
        self._example = max(plain, default=0)

    def warnings(self) -> Iterator[str]:
        """What was taken for granted."""
        name, number = self.column.name, self._example
        if self._unsigned:
            yield f"{name} cannot be above 1, so {number:g} is read as {number:g}%"
        elif self.label.percent and self._all_small:
            yield f"{name} is in percent, so {number:g} is {number:g}%, not {_WHOLE * number:g}%"

    def value(self, content: Any, label: Label | None = None, measure: Any = None) -> Any:
        """A cell's value. `label` stands in for the header's. A list's numbers are read alike."""
        label = label or self.label
        measure = self.column.measure if measure is None else measure
        if isinstance(content, dict):
            named = measure if isinstance(measure, Mapping) else {}
            return {k: self.value(v, label, named.get(k, measure)) for k, v in content.items()}
        if isinstance(content, list):
            return [self.value(item, label, measure) for item in content]
        if type(content) in (int, float):
            content = Written(content if abs(content) < sys.float_info.max else math.inf)
        if type(content) is not Written:
            return content
        if isinstance(measure, Mapping):
            return content.number
        if self.column.share:
            return self._share(content, label)
        if content.label.percent or (label.percent and content.label == NO_LABEL):
            raise InputError("is a percentage, but this column is no probability or share")
        return self._amount(content, label, measure)

    def _share(self, written: Written, header: Label) -> float:
        number, usual = written.number, self.column.usual
        if written.label.percent:
            return rounded(number / _WHOLE)
        if written.label != NO_LABEL:
            raise InputError(f"is in {written.label.text!r}, but should be a probability or share")
        if header.percent or self._unsigned:
            share = rounded(number / _WHOLE)
            if (
                usual
                and 0 < number <= 1
                and (share < usual[0] or (self._all_small and share <= usual[0]))
            ):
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

    def _amount(self, written: Written, header: Label, measure: str) -> Any:
        label = _joined(written, header)
        if label == NO_LABEL:
            return written.number
        self.labels[label] = None
        if measure:
            if cause := misfit(label, measure):
                raise InputError(cause)
            return Amount(written.number, label)
        # Nothing says what the column measures, so only its header's unit can be the right one.
        first = header if header.is_known else next(iter(self.labels))
        if label.unit and first.unit and label.unit[1:] != first.unit[1:]:
            if not (header.is_known and label.unit.converts_to(first.unit)):
                raise InputError(
                    f"is in {label.text}, but the column is in {first.text}; use one unit"
                )
            return rounded(written.number * label.unit.size / first.unit.size)
        return written.number


def _joined(written: Written, header: Label) -> Label:
    """A cell's own unit holds. A bare currency sign only repeats a header such as "k€"."""
    own, above = written.label.unit, header.unit
    if not (own and above and header.is_known):
        if written.label == NO_LABEL:
            return header
        return written.label._replace(per=written.label.per or header.per)
    if written.on_clock and above.base == own.base and above.size < own.size:
        raise InputError(
            f"is written like a clock under a header in {header.text}, so it could be "
            f"{60 * written.number:g} min or {written.number:g} min; write it as a number"
        )
    if not own.converts_to(above):
        raise InputError(
            f"is in {written.label.text}, but its header says {header.text}; use one unit"
        )
    if own.family == "money" and own.size == 1:
        unit = (
            above if above.base else own._replace(text=f"{own.text} {above.text}", size=above.size)
        )
        return header._replace(unit=unit)
    return written.label._replace(per=written.label.per or header.per)


def _plain_numbers(contents: list[Any]) -> Iterator[float]:
    for content in contents:
        if isinstance(content, list):
            yield from (item for item in content if type(item) in (int, float))
        elif type(content) is Written and content.label == NO_LABEL:
            yield content.number
