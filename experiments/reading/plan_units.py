"""The units of a plan that is handed in, which may not be those of its experiment."""

from collections.abc import Iterator, Mapping
from typing import Any

from experiments.reading.tables import Rows
from experiments.reading.units.conversion import Units, convert_rows
from experiments.reading.units.labels import unit_text
from genetic import InputError

UNIT_COLUMN = "# unit"
"""Programs find a CSV file's columns by their headers, so its units get a column of their own."""


def in_units(rows: Rows, units: Mapping[str, str], warnings: list[str]) -> None:
    """Convert the numbers that have a unit in their header or their cell."""
    measures = {
        each.column.name: each.column.simple_measure
        for each in rows.columns
        if each.column.measure and each.labels
    }
    if not measures:
        return
    try:
        converted = convert_rows(rows.values, measures, Units(**units))
    except InputError as error:
        raise error.inside(rows.source) from None
    rows.values = converted.document
    for dimension in converted.units.keys() - units.keys():
        warnings.append(
            f"{rows.source}: the experiment names no unit of {dimension}, so it is taken to be "
            f"the plan's, {converted.units[dimension]}"
        )


def units_noted(rows: Rows) -> dict[str, str]:
    """Those that a run wrote beside its plan: "interval: h; ...", or one for each row's variable."""
    noted: dict[str, str] = {}
    for row, cell in zip(rows.values, rows.remarks.get(UNIT_COLUMN, list)(), strict=False):
        for part in filter(None, str(cell).split("; ")):
            name, _, unit = part.rpartition(": ")
            noted[name or str(row.get("variable")).partition("[")[0]] = unit
    headed = {each.column.name for each in rows.columns if each.labels}
    return {name: unit for name, unit in noted.items() if name not in headed}


def check_same_units(
    solution: Any, noted: Any, measures: Mapping[str, str], units: Mapping[str, str]
) -> None:
    """Refuse a plan that a run wrote in other units."""
    for name in dict.fromkeys(_keys(solution)) if isinstance(noted, Mapping) and noted else ():
        wanted = unit_text(measures.get(name, ""), units)
        if wanted and noted.get(name, wanted) != wanted:
            raise InputError(
                f"gives {name} in {noted[name]}, but this experiment has it in {wanted}; "
                "use the same `units` for both"
            )


def _keys(node: Any) -> Iterator[str]:
    if isinstance(node, Mapping):
        for key, inner in node.items():
            yield key
            yield from _keys(inner)
