"""A column of numbers, whose units may stand in its header, its cells, or both."""

import math
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.reading.tables.columns import Column
from experiments.reading.tables.shares import Shares
from experiments.reading.units.amounts import Amount, misfit, without_percent
from experiments.reading.units.labels import NO_LABEL, Label, label_of
from experiments.reading.units.numbers import Written, rounded
from operators.core.errors import InputError

_MINUTES_AN_HOUR, _HOURS_A_DAY = 60, 24
_WHOLE_MINUTE = 0.01
"""A time that is typed on a clock is this close to a whole number of minutes."""
_POINT_FOR_COLON = re.compile(r"h+[.,]mm", re.IGNORECASE)


class Quantities:
    """Reads the numbers of one column, given all that it holds and the label of its header."""

    def __init__(self, column: Column, label: Label, contents: list[Any]) -> None:
        self.column, self.label = column, label
        self.labels: dict[Label, None] = {}
        """Those that its numbers have had, from their cells or the header."""
        numbers = list(_numbers(contents))
        self._shares = Shares(column, label, numbers) if column.share else None
        self._has_clocks = any(each.on_clock for each in numbers)
        units = {each.label.unit for each in numbers if each.number}
        self._shows_ones = bool(label.unit and label.unit.size != 1) and any(
            unit and unit.family == "money" and unit.size == 1 for unit in units
        )
        self._sizes_differ = len({unit.size if unit else 1 for unit in units}) > 1

    def warnings(self) -> Iterator[str]:
        """What was taken for granted."""
        yield from self._shares.warnings() if self._shares else ()
        if self._shows_ones:
            yield f"{self.column.name} has cells with a plain currency, read in {self.label.text}"

    def value(self, content: Any, label: Label | None = None, measure: Any = None) -> Any:
        """A cell's value. `label` stands in for the header's. A list's numbers are read alike."""
        label = label or self.label
        measure = self.column.measure if measure is None else measure
        if type(content) is not Written:
            if isinstance(content, dict):
                named = measure if isinstance(measure, Mapping) else {}
                return {k: self.value(v, label, named.get(k, measure)) for k, v in content.items()}
            if isinstance(content, list):
                return [self.value(item, label, measure) for item in content]
            if type(content) not in (int, float):
                return content
            content = _written(content)
        if not isinstance(measure, str):
            return content.number
        if self._shares:
            return self._shares.value(content, label)
        if measure.startswith("1/") and (content.label.percent or label.percent):
            both = content.label if content.label.per else label
            number, own = without_percent(content.number, both._replace(percent=True), measure)
            return self._amount(number, own, own, measure)
        if content.label.percent or (label.percent and content.label == NO_LABEL):
            raise InputError("is a percentage, but this column is no probability or share")
        if self._has_clocks and content.label == NO_LABEL:
            _refuse_days_among_clocks(content.number)
        if self._sizes_differ and not (label.unit and label.unit.size != 1):
            content = _multiplied_out(content)
        return self._amount(content.number, _joined(content, label), label, measure)

    def _amount(self, number: float, label: Label, header: Label, measure: str) -> Any:
        if label == NO_LABEL:
            return number
        if label not in self.labels:
            self._check(label, measure, header)
            self.labels[label] = None
        if measure:
            return Amount(number, label)
        if label.unit and header.unit and label.unit.size != header.unit.size:
            return rounded(number * label.unit.size / header.unit.size)
        return number

    def _check(self, label: Label, measure: str, header: Label) -> None:
        if cause := measure and misfit(label, measure):
            raise InputError(cause)
        if _POINT_FOR_COLON.fullmatch(label.text):
            raise InputError(f"is in {label.text}, where 2.30 could be 2.3 h; write 2:30 or 2.5")
        first = next(iter(self.labels), label)
        if not (label.unit and first.unit):
            return
        # If nothing says what the column measures, only a header's unit can be converted to.
        is_stuck = not (measure or header.is_known) and label.unit.size != first.unit.size
        if is_stuck or not label.unit.converts_to(first.unit):
            raise InputError(
                f"is in {label.text}, but rows above are in {first.text}; use one unit"
            )


def _multiplied_out(written: Written) -> Written:
    """Among 800 and 950, the k of 1.2k is part of the number, and no unit of its own."""
    unit = written.label.unit
    if not unit or unit.size == 1 or unit.family == "time":
        return written
    plain = label_of(unit.base) if unit.base else NO_LABEL
    if written.label.per:
        plain = written.label._replace(unit=plain.unit)
    return Written(rounded(written.number * unit.size), plain)


def _refuse_days_among_clocks(number: float) -> None:
    """A time that has lost its format shows its days, as 1.7083 for 41:00."""
    hours = number * _HOURS_A_DAY

    def is_whole(minutes: float) -> bool:
        return math.isfinite(minutes) and abs(minutes - round(minutes)) < _WHOLE_MINUTE

    if is_whole(hours * _MINUTES_AN_HOUR) and not is_whole(number * _MINUTES_AN_HOUR):
        raise InputError(
            f"is a plain number among times, so it could be {number:g} h or, in days, {hours:g} h; "
            "write it like the others"
        )


def _joined(written: Written, header: Label) -> Label:
    """A cell's own unit holds. A bare currency sign only repeats a header such as "k€"."""
    if written.label == NO_LABEL or not (written.label.is_known or header == NO_LABEL):
        return header
    own, above = written.label.unit, header.unit
    if own and above:
        if written.on_clock and (above.family == "unknown" or above.size < own.size):
            raise InputError(
                f"is written like a clock under a header in {header.text}, so it could be hours "
                f"and minutes, {written.number:g} h, or other units; write it as a number"
            )
        if header.is_known and not own.converts_to(above):
            raise InputError(
                f"is in {written.label.text}, but its header says {header.text}; use one unit"
            )
        if header.is_known and own.family == "money" and own.size == 1:
            both = own._replace(text=f"{own.text} {above.text}", size=above.size)
            return header._replace(unit=above if above.base else both)
    return (
        written.label._replace(per=header.per)
        if header.per and not written.label.per
        else written.label
    )


def _written(number: float) -> Written:
    """TOML's whole numbers have no bound."""
    return Written(number if abs(number) < sys.float_info.max else math.inf)


def _numbers(contents: list[Any]) -> Iterator[Written]:
    for content in contents:
        if type(content) is Written:
            yield content
        elif isinstance(content, list):
            yield from (_written(item) for item in content if type(item) in (int, float))
