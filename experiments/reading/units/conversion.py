"""Bringing a problem's numbers to one unit of running time, one of work and one of money."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

from experiments.reading.schemas import Key
from experiments.reading.text.spelling import listed
from experiments.reading.units.amounts import Amount, dimensions, misfit, visited, without_percent
from experiments.reading.units.labels import Unit, label_of
from experiments.reading.units.numbers import DecimalMark, rounded, written_in
from genetic import InputError, Parameters
from genetic.contract.measures import DIMENSIONS
from operators.core.errors import Place

_WORDS = {"time": "running time", "work": "work", "money": "money"}
_CONVENTIONS = {"months": "a month is 730 h", "years": "a year is 8,760 h"}
_WORK_CONVENTIONS = _CONVENTIONS | {"days": "a day is 24 h", "weeks": "a week is 168 h"}
"""Conversions that are said aloud, since a plant may count otherwise."""


class Units(Parameters):
    """The units of numbers that have none beside them, and of the results."""

    time: str | None = None
    """Of running time, such as lifetimes, ages and missions: `h`, `days`, `km`, `cycles`."""
    work: str | None = None
    """Of the time that work takes, and the limits on it."""
    money: str | None = None
    """Of costs and budgets: `€`, `k$`, `BRL`."""


class Origin(NamedTuple):
    """Where a number was given: a column of a table, or a key."""

    name: str
    table: str = ""

    def __str__(self) -> str:
        return f"{self.name} in {self.table}" if self.table else self.name


class Converted(NamedTuple):
    """A document of plain numbers, their units by dimension, and what to warn of."""

    document: Any
    units: dict[str, str]
    warnings: list[str]


def convert(
    document: Any, key: Key, stated: Units | None, origin: Callable[[Place], Origin]
) -> Converted:
    """Convert to the units stated, or else to the smallest of those that the document uses.

    `stated` is None where the user has no way to state any.
    """
    survey, stated = _Survey(origin, settable=stated is not None), stated or Units()
    document = visited(document, key, survey.note)
    targets, warnings = dict[str, Unit](), list[str]()
    for dimension, text in _stated(stated, key).items():
        use = survey.uses[dimension]
        if target := use.target(_unit_of(text, dimension) if text else None):
            targets[dimension] = target
            warnings += use.warnings(target, bool(text))
    if survey.has_amounts:
        document = visited(document, key, lambda value, of, *_: _in_units(value, of, targets))
    units = {
        dimension: unit.text
        for dimension, unit in targets.items()
        if unit.family != "unknown" or getattr(stated, dimension)
    }
    return Converted(document, units, warnings)


def convert_rows(
    rows: list[dict[str, Any]], measures: Mapping[str, str], stated: Units | None, table: str = ""
) -> Converted:
    """The same for the rows of one table, given what some of their columns measure."""
    columns = {name: {"x-measure": measure} for name, measure in measures.items()}
    key = Key([{"additionalProperties": {"items": {"properties": columns}}}], {})
    converted = convert({"rows": rows}, key, stated, lambda at: Origin(str(at[2]), table))
    return converted._replace(document=converted.document["rows"])


def _stated(stated: Units, key: Key) -> dict[str, str | None]:
    """A model that adds work to running time declares both as `time`, and has one unit for them."""
    texts: dict[str, str | None] = stated.model_dump()
    declared = {dimension for measure in key.measures for dimension in dimensions(measure)}
    if stated.work and "time" in declared and "work" not in declared:
        time, work = (_unit_of(text, "time") for text in (stated.time or stated.work, stated.work))
        if (time.base, time.size) != (work.base, work.size):
            cause = (
                "this model counts work and running time on one clock, so they share a unit; "
                f'leave this out, and write a duration as "3 {work.text}" to have it converted'
            )
            raise InputError(cause, "units", "work")
        texts |= {"time": stated.time or stated.work, "work": None}
    return texts


def _unit_of(text: str, dimension: str) -> Unit:
    label = label_of(text)
    if label.per or label.percent or (label.unit and not label.unit.suits(dimension)):
        raise InputError(f"{text!r} is no unit of {_WORDS[dimension]}", "units", dimension)
    return label.unit or Unit(text, text, 1, "unknown")


class _Use:
    """The units in which one dimension is given, each with where."""

    def __init__(self, dimension: str, settable: bool) -> None:
        self.dimension, self.words, self.settable = dimension, _WORDS[dimension], settable
        self.labelled: dict[Unit, dict[Origin, None]] = {}
        self.bare: dict[Origin, None] = {}

    def _where(self, unit: Unit) -> str:
        return f"{listed(self.labelled[unit], 3)} ({unit.text})"

    def _bare_part(self, origin: Origin) -> str:
        is_mixed = any(origin in origins for origins in self.labelled.values())
        return "part of " * is_mixed + str(origin)

    def _remedy(self, unit: Unit) -> str:
        setting = f'say so with units = {{ {self.dimension} = "{unit.text}" }}, or '
        return setting * self.settable + "put the unit in the header"

    def target(self, stated: Unit | None) -> Unit | None:
        """The unit to convert to. What cannot be converted, or could be in either unit, is refused."""
        given = sorted(self.labelled, key=lambda unit: (not unit.base, unit.size, -len(unit.base)))
        if not given:
            return stated
        units = [stated, *given] if stated else given
        for one, other in combinations(units, 2):
            if not one.converts_to(other):
                first = (
                    f"units.{self.dimension} ({one.text})" if one is stated else self._where(one)
                )
                unknown = "unknown" in (one.family, other.family)
                raise InputError(
                    f"the units of {self.words} differ and cannot be converted: {first}, and "
                    f"{self._where(other)}; use one unit for both"
                    + ", or take a remark out of the header's brackets"
                    * unknown
                )
        target = units[0]
        if not target.base and (columns := [each for each in self.bare if each.table]):
            raise InputError(
                f"no unit is given for {listed(columns)}, which could be plain or like "
                f"{self._where(target)}; put its unit in its header"
            )
        for unit in (unit for unit in given if unit.size != target.size):
            self._refuse_unsure(unit, target, bool(stated))
        return target

    def _refuse_unsure(self, unit: Unit, target: Unit, stated: bool) -> None:
        tables = {origin.table for origin in self.labelled[unit]} - {""}
        if stated and (beside := [origin for origin in self.bare if origin.table in tables]):
            raise InputError(
                f"{listed(beside)} has no unit, and could be in {target.text}, as `units` says, or "
                f"like {self._where(unit)}; put its unit in its header"
            )
        if not stated and self.bare:
            raise InputError(
                f"the units of {self.words} differ: {self._where(target)}, and {self._where(unit)}. "
                f"{listed(self.bare)} could be in either. If in {target.text}, {self._remedy(target)}"
            )

    def warnings(self, target: Unit, stated: bool) -> Iterator[str]:
        """What was assumed."""
        converted = [unit for unit in self.labelled if unit.size != target.size]
        if target.family == "unknown" and not stated:
            yield f"{self._where(target)}: that is no known unit, so the numbers are read as they are"
        elif self.bare and not stated and (target.family, target.size) != ("money", 1):
            yield (
                f"no unit is given for {listed(map(self._bare_part, self.bare))}, "
                f"so it is taken to be that of {self._where(target)}; {self._remedy(target)}"
            )
        if converted and not stated:
            yield f"{listed(map(self._where, converted))} is converted to {target.text}"
        names = {unit.text for unit in (target, *converted)}
        conventions = _WORK_CONVENTIONS if self.dimension == "work" else _CONVENTIONS
        said = [text for name, text in conventions.items() if name in names]
        if converted and said and not names <= _CONVENTIONS.keys():
            yield f"in converting {self.words} to {target.text}, {listed(said)}"


class _Survey:
    """Notes the unit of every number, and reads those that are typed as text, such as "90 days"."""

    def __init__(self, origin: Callable[[Place], Origin], settable: bool) -> None:
        self.origin, self.has_amounts = origin, False
        self.uses = {dimension: _Use(dimension, settable) for dimension in DIMENSIONS}
        self._seen: set[Any] = set()

    def note(self, value: Any, measure: str, key: Key, place: Place) -> Any:
        if isinstance(value, str) and (
            measure or (key.is_bounded_share and "string" not in key.types)
        ):
            value = _typed(value, measure or "share")
        label = value.label if isinstance(value, Amount) else None
        number = value.number if isinstance(value, Amount) else value
        self.has_amounts |= label is not None
        if not measure or type(number) not in (int, float):
            return value
        needs_unit = number != 0 or measure == "log time"
        # The rows of a table differ only in their index, so each column is looked at once.
        if (column := (place[:1], place[2:], label, needs_unit)) in self._seen and len(place) > 2:
            return value
        self._seen.add(column)
        units = (label.unit, label.per) if label else (None, None)
        for dimension, unit in zip(dimensions(measure), units, strict=True):
            if dimension and unit:
                self.uses[dimension].labelled.setdefault(unit, {})[self.origin(place)] = None
            elif dimension and needs_unit:
                self.uses[dimension].bare[self.origin(place)] = None
        return value


def _typed(text: str, measure: str) -> Any:
    """A text's amount if it has a unit. Any other is left for validation to take or refuse."""
    if text.replace(".", "", 1).isdecimal() and measure != "share":
        return float(text)
    written = written_in(text.strip(), DecimalMark())
    if not written or not written.label.is_known:
        return text
    if measure == "share":
        return rounded(written.number / 100) if written.label.percent else text
    number, label = without_percent(written.number, written.label, measure)
    if cause := misfit(label, measure):
        raise InputError(cause)
    return Amount(number, label) if label.is_known else number


def _in_units(value: Any, measure: str, targets: dict[str, Unit]) -> Any:
    if not isinstance(value, Amount):
        return value
    (above, below), (_, unit, per, _) = dimensions(measure), value.label
    factor = unit.size / targets[above].size if unit and above else 1.0
    factor /= per.size / targets[below].size if per and below else 1.0
    if factor == 1:
        return value.number
    return (
        value.number + math.log(factor) if measure == "log time" else rounded(value.number * factor)
    )
