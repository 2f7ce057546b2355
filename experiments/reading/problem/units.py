"""The units of a `[problem]` table: those that it states, and those that its files' headers give."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any

from experiments.reading.problem.files import section
from experiments.reading.problem.inputs import Inputs
from experiments.reading.schemas import key_of
from experiments.reading.units.conversion import Origin, Units, convert
from genetic import Parameters
from genetic.system.tracebacks import is_own
from operators.core.errors import Place, spell


def takes_units(schema: type[Parameters]) -> bool:
    """A plug-in may have a parameter `units` of its own, such as a power station's."""
    return not any("units" in (name, field.alias) for name, field in schema.model_fields.items())


def in_one_unit(table: dict[str, Any], schema: type[Parameters], inputs: Inputs) -> dict[str, Any]:
    """The table in plain numbers. Their units go into `inputs`."""
    stated, given = None, table.get("units", {})
    is_ours = isinstance(given, dict) and given.keys() <= Units.model_fields.keys()
    if is_own(schema) or (is_ours and takes_units(schema)):
        with section("units"):
            stated = Units.parse(given)
        if schema.model_config.get("extra") == "forbid":
            table = {key: value for key, value in table.items() if key != "units"}
    document, inputs.units, warnings = convert(
        table, key_of(schema), stated, partial(_origin, inputs)
    )
    inputs.warnings += [*warnings, *_unconverted(inputs)]
    return dict(document)


def _origin(inputs: Inputs, place: Place) -> Origin:
    rows = inputs.tables.get(str(place[0]))
    dotted = ".".join(str(step + 1 if isinstance(step, int) else step) for step in place[:3])
    if rows and len(place) > 2 and dotted not in inputs.edited:
        return Origin(str(place[2]), rows.source)
    return Origin(spell(tuple(step for step in place if isinstance(step, str))))


def _unconverted(inputs: Inputs) -> Iterator[str]:
    """A plug-in's columns that do not say what they measure, where their units differ."""
    columns = [
        (Origin(each.column.name, rows.source), label.unit, bool(each.column.measure))
        for rows in inputs.tables.values()
        for each in rows.columns
        for label in each.labels[:1]
        if label.unit and label.is_known
    ]
    for (one, unit, declared), (other, second, too) in combinations(columns, 2):
        differ = unit.size != second.size or not unit.converts_to(second)
        if differ and unit.family == second.family and not (declared and too):
            yield (
                f"{one} is in {unit.text} and {other} in {second.text}, but the problem does not "
                "declare what both measure, so they are not converted to one unit"
            )
            return
