"""A whole experiment in one workbook: a sheet of settings, and a sheet for each table."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from experiments.reading.overrides import changed, dotted, steps_of
from experiments.reading.problem.files import section, table_keys
from experiments.reading.problem.inputs import Inputs
from experiments.reading.schemas import Key, key_of
from experiments.reading.sections import class_of
from experiments.reading.sheets import Cell, Sheet, column_letters
from experiments.reading.study_settings import SECTIONS
from experiments.reading.tables.cells import content_of, is_empty
from experiments.reading.tables.columns import Column, column_for
from experiments.reading.tables.finding import MOST_TITLE_ROWS, trimmed
from experiments.reading.tables.headers import is_note
from experiments.reading.tables.quantities import Quantities
from experiments.reading.text.spelling import folded, listed
from experiments.reading.units.conversion import Units
from experiments.reading.units.labels import NO_LABEL, Label, label_of
from experiments.reading.units.numbers import DecimalMark, decimal_mark
from genetic import InputError, Parameters
from operators.core.errors import Fault, shown, spell

SETTINGS = "settings"
_HEADERS = {"key": "key", "setting": "key", "parameter": "key", "value": "value", "unit": "unit"}
_UNIT = re.compile(r"\s*\(([^()]*)\)$")
"""After a key, as after a header."""


@dataclass
class _Setting:
    steps: list[str]
    cell: Cell
    label: Label
    where: str


class Workbook:
    """Reads the document that an experiment file would hold."""

    def __init__(self, name: str, source: str, inputs: Inputs) -> None:
        self.name, self.inputs = name, inputs
        try:
            self.sheets = inputs.sheets(name)
        except InputError as error:
            raise error.inside(source) from None
        self.file = source
        own = [sheet for sheet in self.sheets if folded(sheet.name) == SETTINGS]
        if not own:
            raise InputError(
                f"has no sheet {SETTINGS!r}. `evomaint examples NAME --xlsx` writes a workbook to "
                'start from; or name this one in a TOML file, as in components = "..."'
            ).inside(source)
        self.source = f"{source}, sheet {own[0].name!r}"
        try:
            self.settings = list(self._settings(own[0]))
        except InputError as error:
            raise error.inside(self.source) from None

    def _settings(self, sheet: Sheet) -> Iterator[_Setting]:
        grid = sheet.read(None)
        rows = [(number, list(map(trimmed, cells))) for number, cells in grid.rows]
        start, places = _header(rows)
        self._note_unused(rows[start:], places)
        seen: dict[tuple[str, ...], int] = {}
        for number, cells in rows[start + 1 :]:
            own = {
                role: cells[at] if at < len(cells) and (number, at) not in grid.continued else ""
                for role, at in places.items()
            }
            key, where = str(own["key"]), f"cell {column_letters(places['value'])}{number}"
            if is_note(key) or own["value"] == "":
                continue
            unit = _UNIT.search(key)
            if not (steps := _steps(_UNIT.sub("", key))):
                raise InputError("has a value, but no key", where)
            if (earlier := seen.setdefault(tuple(steps), number)) != number:
                raise InputError(f"{shown(key)} is set in row {earlier} too", where)
            if (number, places["value"]) in grid.struck:
                raise InputError(
                    "is struck through, so it may be deleted; clear it, or its format", where
                )
            label = label_of(str(own.get("unit", "")) or (unit[1] if unit else ""))
            yield _Setting(steps, own["value"], label if any(label[1:]) else NO_LABEL, where)

    def _note_unused(self, rows: list[tuple[int, list[Cell]]], places: Mapping[str, int]) -> None:
        (_, header), *body = rows
        used = {*places.values(), *(at for at, text in enumerate(header) if is_note(str(text)))}
        filled = {at for _, cells in body for at, cell in enumerate(cells) if cell != ""}
        if unused := listed(map(column_letters, sorted(filled - used))):
            self.inputs.warnings.append(
                f"{self.source}: column {unused} is not used; a # before a header marks it as a note"
            )

    def document(self) -> dict[str, Any]:
        """The settings by their keys, with each table pointing to its sheet."""
        kind = [each.cell for each in self.settings if each.steps == ["problem", "kind"]]
        with section("problem"):
            schema = class_of(str(kind[0]) if kind else None, self.inputs.folder).schema
        texts = (each.cell for each in self.settings if isinstance(each.cell, str))
        decimals, document = decimal_mark(texts, ""), dict[str, Any]()
        for setting in sorted(self.settings, key=lambda each: len(each.steps)):
            try:
                value = self._value(setting, _column(setting.steps, schema), decimals)
                if value is not None:
                    document = changed(document, {dotted(setting.steps): value})
            except InputError as error:
                located = [Fault(cause, (_place(setting),)) for cause, _ in error.faults]
                raise InputError.of(located).inside(self.source) from None
        self._point_to_sheets(document["problem"], schema)
        return document

    def _value(self, setting: _Setting, column: Column, decimals: DecimalMark) -> Any:
        if column.kind != "number":  # There, "none" may be a name or a choice.
            column = column._replace(required=True)
        if is_empty(setting.cell, column):
            return None
        content = content_of(setting.cell, column, setting.label, decimals)
        if column.kind == "any" and setting.cell in ("true", "false"):
            return setting.cell == "true"
        quantities = Quantities(column, setting.label, [content])
        self.inputs.warnings += [f"{self.source}: {text}" for text in quantities.warnings()]
        value = quantities.value(content)
        if quantities.labels and not column.measure:
            unit = next(iter(quantities.labels)).text
            self.inputs.warnings.append(
                f"{self.source}: {_place(setting)}: the unit {unit!r} is not converted"
            )
        return value

    def _point_to_sheets(self, problem: dict[str, Any], schema: type[Parameters]) -> None:
        names, required = {folded(s.name) for s in self.sheets}, key_of(schema).says("required", ())
        for key in table_keys(schema):
            given = problem.get(key)
            if isinstance(given, str) and folded(given) in names:
                given = {"sheet": given}
            if isinstance(given, dict) or (
                given is None and (key in required or folded(key) in names)
            ):
                problem[key] = {"file": self.name} | (given or {})

    def unused_sheets(self) -> Iterator[str]:
        """A warning, if there are any once the tables are read."""
        read = {rows.sheet for rows in self.inputs.tables.values()}
        unused = [
            repr(sheet.name)
            for sheet in self.sheets
            if not (sheet.hidden or is_note(sheet.name) or sheet.name in read)
            and folded(sheet.name) != SETTINGS
        ]
        if unused:
            yield (
                f"{self.file}: nothing is read from the sheet {listed(unused)}; "
                "a # before its name marks it as notes"
            )

    @contextmanager
    def faults_located(self, changed_since: Mapping[str, Any]) -> Iterator[None]:
        """Let a fault in a setting name its cell."""
        try:
            yield
        except InputError as error:
            if error.source not in ("", self.file):
                raise
            later = [steps_of(key) for key in changed_since]
            faults = [self._located(fault, later) for fault in error.faults]
            source = self.file if faults == error.faults else self.source
            raise InputError.of(faults).inside(source, error.document) from None

    def _located(self, fault: Fault, later: list[list[str]]) -> Fault:
        place = list(fault.place)
        if any(place[: len(steps)] == steps for steps in later):
            return fault
        # An unknown key such as "budjet" is the start of its setting, "budjet.total".
        own = [s for s in self.settings if place[: len(s.steps)] == s.steps]
        own = own or [s for s in self.settings if len(place) > 1 and s.steps[: len(place)] == place]
        if not own:
            return fault
        return Fault(
            fault.cause, (f"{max(own, key=lambda s: len(s.steps)).where}, {spell(fault.place)}",)
        )


def _place(setting: _Setting) -> str:
    return f"{setting.where}, {dotted(setting.steps)}"


def _header(rows: list[tuple[int, list[Cell]]]) -> tuple[int, dict[str, int]]:
    """The header's index, and the place of each of its columns."""
    for index, (_, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
        texts = ["" if is_note(str(cell)) else folded(cell) for cell in cells]
        roles = [_HEADERS.get(text.removesuffix("s"), "") for text in texts]
        if {"key", "value"} <= set(roles):
            if roles.count("value") > 1:
                raise InputError("the column 'value' appears twice", f"row {rows[index][0]}")
            return index, {role: roles.index(role) for role in roles if role}
    raise InputError("has no header row with the columns key and value")


def _steps(key: str) -> list[str]:
    """A key of `[problem]` needs no prefix."""
    steps = steps_of(key)
    if steps and steps[0].lower() in ("problem", *SECTIONS):
        return [steps[0].lower(), *steps[1:]]
    return steps and ["problem", *steps]


def key_at(steps: list[str], schema: type[Parameters]) -> tuple[Key, Any]:
    """What a setting declares, and what the tables around it measure."""
    top, *rest = steps
    key = key_of(SECTIONS.get(top, schema))
    outer: Any = ""
    if top == "problem" and rest[:1] == ["units"] and "units" not in key.keys:
        key, rest = key_of(Units), rest[1:]
    for step in rest:
        measure = outer or key.measure
        key, outer = (
            key.inside(step),
            measure.get(step, measure) if isinstance(measure, dict) else measure,
        )
    return key, outer


def _column(steps: list[str], schema: type[Parameters]) -> Column:
    """Also spells the steps as the schema does, so that "Mission duration" is `mission_duration`."""
    for depth in range(1, len(steps)):
        own = ["kind", "objectives", "units"] * (steps[:depth] == ["problem"])
        names = [*key_at(steps[:depth], schema)[0].keys, *own]
        if steps[depth] not in names:
            steps[depth] = next(
                (n for n in names if folded(n) == folded(steps[depth])), steps[depth]
            )
    key, outer = key_at(steps, schema)
    column = column_for(steps[-1], key, outer=outer)
    if not key.forms:
        return column._replace(share=not outer)
    return (
        column._replace(kind="any")
        if column.kind == "text" and key.types != {"string"} and key.types - {"null", "string"}
        else column
    )
