"""Putting fitted lifetimes into a DataFrame of components."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.reading.tables import columns_of
from experiments.reading.tables.frames import frame_name
from experiments.reading.tables.headers import Heading, Matcher
from experiments.reading.text.spelling import listed
from experiments.reading.units.labels import Unit, label_of
from genetic import InputError, unknown_name
from operators.core.errors import shown
from operators.core.frames import DataFrame, cells_of
from problems.common.components import Aging, Component
from problems.lifetimes import Distribution

_LIFETIME_KEYS = [key for key in Aging.model_fields if key != "age"]
"""A row's are all cleared, or the shape of its old family would stay beside the new one's numbers."""
_TIMES = ("scale", "mean", "mu")


def with_lifetimes(
    components: DataFrame,
    lives: Mapping[str, Distribution],
    fitted_in: str,
    by: str | None,
    unit: str,
) -> tuple[DataFrame, list[str]]:
    """The new table, and what to warn of. `fitted_in` is the unit of the `lives`, if it is known."""
    try:
        header, rows, _ = cells_of(components)
        found = Matcher(columns_of(Component), {}).headings(header)
        headings = {heading.column.name: heading for heading in found.values()}
        place = _naming(header, found, by)
        names = ["" if row[place] is None else str(row[place]).strip() for row in rows]
        warnings = list(_unmatched(lives, names, header[place]))
        stated = _table_unit(headings, unit, fitted_in, warnings)
        table = components.copy()
        for key in _LIFETIME_KEYS:
            heading = headings.get(key)
            own = heading.label.unit if heading and heading.label.is_known else None
            new = {
                name: _in_unit(key, life.model_dump().get(key), fitted_in, own or stated)
                for name, life in lives.items()
                if name in names
            }
            if heading or any(value is not None for value in new.values()):
                column = heading.text if heading else _header(key, headings, stated, unit)
                old = table[column].tolist() if heading else [None] * len(names)
                table[column] = [new.get(name, kept) for name, kept in zip(names, old, strict=True)]
    except InputError as error:
        raise error.inside(frame_name("components")) from None
    return table, warnings


def _naming(header: list[str], found: Mapping[int, Heading], by: str | None) -> int:
    if by is None:
        by = next((own.text for own in found.values() if own.column.name == "name"), "name")
    if by not in header:
        raise InputError(unknown_name("column", by, header), "by")
    return header.index(by)


def _unmatched(lives: Mapping[str, Distribution], names: list[str], by: str) -> Iterator[str]:
    if "" in lives and len(lives) == 1:
        raise InputError("the fit has no name for a row to match; give the records a `component`")
    if not (lives.keys() - {""}) & set(names):
        raise InputError(
            f"no cell under {by!r} is {listed(map(shown, lives))}; "
            "say with by= which column names each row's fit"
        )
    if "" in lives and "" in names:
        raise InputError(f"has empty cells under {by!r}, and so have the records; name them")
    if unused := [shown(name) for name in lives if name not in names]:
        yield f"no cell under {by!r} is {listed(unused)}, so that fit is not used"


def _table_unit(
    headings: Mapping[str, Heading], unit: str, fitted_in: str, warnings: list[str]
) -> Unit | None:
    """That of the lifetimes which have none in their own header."""
    times = [headings[key] for key in _TIMES if key in headings]
    headed = [own.label.unit for own in times if own.label.unit and own.label.is_known]
    stated = label_of(unit or fitted_in).unit
    if unit and not (stated and stated.family == "time"):
        raise InputError(f"{shown(unit)} is no unit of running time", "unit")
    if fitted_in and not unit and len(headed) < len(times):
        raise InputError(
            f"its lifetimes have no unit, and the fits are in {fitted_in}; "
            f'say which it has, as with unit="{fitted_in}"'
        )
    if not fitted_in and (known := [*headed, *filter(None, [stated])]):
        if len({(each.base, each.size) for each in known}) > 1:
            raise InputError("its lifetimes have several units, and the records none; give theirs")
        warnings.append(f"the records have no unit, so they are taken to be in {known[0].text}")
    return headed[0] if headed and not unit else stated


def _in_unit(key: str, value: Any, fitted_in: str, target: Unit | None) -> Any:
    source = label_of(fitted_in).unit
    if value is None or key not in _TIMES or not (source and target):
        return value
    if not source.converts_to(target):
        raise InputError(f"its {key} is in {target.text}, but the fits are in {source.text}")
    factor = source.size / target.size
    return value + math.log(factor) if key == "mu" else value * factor


def _header(key: str, headings: Mapping[str, Heading], stated: Unit | None, unit: str) -> str:
    """A new column has its unit in its header, unless the user keeps a table of plain numbers."""
    is_plain = unit and not any(headings[own].label.is_known for own in _TIMES if own in headings)
    return f"{key} ({stated.text})" if stated and key in _TIMES and not is_plain else key
