"""Showing the units of the user's input on a result's figures, tables and axes."""

from collections.abc import Iterable, Mapping

from experiments.output.words import titled, unit_of
from experiments.reading.keys import key_at
from experiments.reading.overrides import steps_of
from experiments.reading.plan_units import UNIT_COLUMN
from experiments.reading.units.labels import unit_text
from genetic import Parameters, Result, Table
from genetic.contract.measures import check_measure

_NAMING_ROWS = ("metric", "variable", "constraint", "objective", "parameter")
"""In a table with such a column, each row has the unit of the thing that it names."""


def units_by_name(measures: Mapping[str, str], units: Mapping[str, str]) -> dict[str, str]:
    """The unit of each thing, from what it measures and the unit of each dimension."""
    found = {name: unit_text(check_measure(measure), units) for name, measure in measures.items()}
    return {name: unit for name, unit in found.items() if unit}


def units_by_key(
    keys: Iterable[str], schema: type[Parameters], units: Mapping[str, str]
) -> dict[str, str]:
    """The units of the parameters that some dotted keys mean."""
    measures = {}
    for key in keys:
        if (steps := steps_of(key))[:1] == ["problem"]:
            declared, outer = key_at(steps, schema)
            if isinstance(measure := outer or declared.measure, str) and measure:
                measures[key] = measure
    return units_by_name(measures, units)


def with_units(result: Result, measures: Mapping[str, str], units: Mapping[str, str]) -> Result:
    """The result with its `units`, and with them on the axes of the problem's own charts."""
    if not (named := units_by_name(measures, units)):
        return result
    charts = [
        chart.model_copy(
            update={
                axis: titled(text, named, text)
                for axis in ("x_label", "y_label")
                if (text := getattr(chart, axis))
            }
        )
        for chart in result.charts
    ]
    of_figures = {
        name: unit for name, unit in named.items() if " " not in name or name in result.metrics
    }
    return result.model_copy(update={"units": of_figures, "charts": charts})


def _naming(table: Table) -> list[int]:
    return [place for place, name in enumerate(table.columns) if name in _NAMING_ROWS][:1]


def for_people(table: Table, units: Mapping[str, str] | None) -> Table:
    """A table with units after its headers, or after the names in its rows."""
    if not units:
        return table
    rows = [list(row) for row in table.rows]
    for place in _naming(table):
        for row in rows:
            row[place] = (
                titled(row[place], units, row[place]) if unit_of(row[place], units) else row[place]
            )
    columns = [name and titled(name, units, name) for name in table.columns]
    return table.model_copy(update={"columns": columns, "rows": rows})


def for_programs(table: Table, units: Mapping[str, str] | None) -> Table:
    """A table with a last column for its units, if any is known."""
    naming = _naming(table)
    shared = [f"{name}: {own}" for name in table.columns if (own := unit_of(name, units))]
    cells = [unit_of(row[naming[0]], units) if naming else "; ".join(shared) for row in table.rows]
    if not any(cells):
        return table
    rows = [[*row, own] for row, own in zip(table.rows, cells, strict=True)]
    return table.model_copy(update={"columns": [*table.columns, UNIT_COLUMN], "rows": rows})


def units_line(units: Mapping[str, str]) -> str:
    """The units of a problem's numbers, for a reader."""
    return "Units: " + ", ".join(f"{name} in {unit}" for name, unit in units.items())
