"""An experiment as one workbook, which `reading/workbook` reads back."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import xlsxwriter

from experiments.reading.keys import key_at
from experiments.reading.overrides import dotted
from experiments.reading.problem.files import table_keys
from experiments.reading.problem.units import takes_units
from experiments.reading.schemas import Key, key_of
from experiments.reading.sheets import column_letters
from experiments.reading.tables.cells import reads_as_itself
from experiments.reading.text.values import as_toml
from experiments.reading.workbook import SETTINGS
from genetic import InputError, Problem

_OFFERED = ("time_limit", "max_evaluations", "seed", "algorithm")
"""Of `[solver]`: those that most users change. They are listed even where they are not set."""
_USUAL_UNITS = {
    "time": ["h", "days", "weeks", "months", "years", "km", "cycles"],
    "work": ["min", "h", "days"],
    "money": ["€", "k€", "$", "k$", "£", "R$"],
}
_MEANINGS = {
    "kind": "The kind of problem.",
    "objectives": 'What to optimise. For trade-offs, list several: ["first", "second"].',
}
_SPARE_ROWS = 500
"""Drop-down lists reach so far below a table, for the rows that the user adds."""
_LONGEST_CELL, _LONGEST_LIST, _LONGEST_SHEET_NAME = 32_767, 255, 31
"""In characters: Excel's limits."""
_NARROWEST, _WIDEST = 11, 60
"""Columns, in characters."""
HEADER = {"bold": True, "bg_color": "#EAF3F9", "bottom": 1}
_NOTE = {"x_scale": 2, "font_size": 10}

Setting = tuple[list[str], Any]


def to_workbook(document: Mapping[str, Any], problem: Problem[Any], title: str) -> bytes:
    """A sheet of the document's settings, and one for each of its problem's tables."""
    content = io.BytesIO()
    given = document["problem"]
    tables = {
        key: given[key]
        for key in table_keys(problem.schema)
        if given.get(key) and isinstance(given[key], list) and len(key) <= _LONGEST_SHEET_NAME
    }
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        writer = _Writer(book, problem)
        writer.settings(title, list(_settings(document, problem, tables)))
        for key, rows in tables.items():
            writer.table(key, rows, tables)
    return content.getvalue()


def _settings(
    document: Mapping[str, Any], problem: Problem[Any], tables: Mapping[str, Any]
) -> Iterator[Setting]:
    """Those that are set, among empty ones for the user to find."""
    schema = key_of(problem.schema)
    offered: dict[str, Any] = dict.fromkeys(["kind", "objectives"])
    dimensions = [name for name in _USUAL_UNITS if any(name in each for each in schema.measures)]
    if dimensions and takes_units(problem.schema):
        offered["units"] = dict.fromkeys(dimensions)
    whole = {"problem": offered | dict.fromkeys(schema.keys), "solver": dict.fromkeys(_OFFERED)}
    for name, table in document.items():
        if isinstance(table, dict):
            own = whole.setdefault(name, {})
            own |= {k: own[k] | v if isinstance(own.get(k), dict) else v for k, v in table.items()}
    for name, table in whole.items():
        for key, value in table.items():
            if name != "problem" or key not in tables:
                yield from _flat([name, key], value)


def _flat(steps: list[str], value: Any) -> Iterator[Setting]:
    if isinstance(value, dict) and value and all(key and '"' not in key for key in value):
        for key, inner in value.items():
            yield from _flat([*steps, key], inner)
    elif steps == ["problem", "objectives"] and isinstance(value, list) and len(value) == 1:
        yield steps, value[0]
    else:
        yield steps, value


class _Writer:
    def __init__(self, book: Any, problem: Problem[Any]) -> None:
        self.book, self.problem = book, problem
        self.header = book.add_format(HEADER)
        self.over_numbers = book.add_format(HEADER | {"align": "right"})
        self.value = book.add_format({"align": "left", "valign": "top", "text_wrap": True})
        self.note = book.add_format({"font_color": "#55606E", "valign": "top", "text_wrap": True})

    def settings(self, title: str, settings: list[Setting]) -> None:
        sheet = self.book.add_worksheet(SETTINGS)
        sheet.write_string(0, 0, f"# {title}", self.book.add_format({"bold": True}))
        sheet.write_string(
            1,
            0,
            "# An empty value takes its default.",
            self.book.add_format({"font_color": "#55606E"}),
        )
        top, keys = 3, [dotted(steps) for steps, _ in settings]
        for place, name in enumerate(["key", "value", "# meaning"]):
            sheet.write_string(top, place, name, self.header)
        for row, (steps, value) in enumerate(settings, top + 1):
            key, _ = key_at(steps, self.problem.schema)
            sheet.write_string(row, 0, dotted(steps), self.value)
            self._write(sheet, (row, 1), value, key, self.value)
            meaning = _MEANINGS.get(steps[-1], "") if len(steps) == 2 else ""
            sheet.write_string(row, 2, _description(key) or meaning, self.note)
            choices, is_closed = _choices(key)
            if steps == ["problem", "objectives"]:
                choices = [objective.name for objective in self.problem.objectives]
            elif steps[:2] == ["problem", "units"] and takes_units(self.problem.schema):
                choices = _USUAL_UNITS[steps[-1]]
            drop_down(sheet, (row, 1, row, 1), choices, is_closed)
        sheet.set_column(0, 0, _width(keys))
        sheet.set_column(1, 1, _width([as_toml(value) for _, value in settings if value]))
        sheet.set_column(2, 2, 2 * _WIDEST - _NARROWEST)
        sheet.freeze_panes(top + 1, 0)

    def table(self, name: str, rows: list[dict[str, Any]], tables: Mapping[str, Any]) -> None:
        """The columns in use come first. Their empty cells get the default, so that it is seen."""
        sheet, keys = (
            self.book.add_worksheet(name),
            key_of(self.problem.schema).keys[name].item.keys,
        )
        used = dict.fromkeys(column for row in rows for column in row)
        spare = [column for column, key in keys.items() if key.types - {"array", "object", "null"}]
        for place, column in enumerate(dict.fromkeys([*used, *spare])):
            key = keys.get(column) or Key([], {})
            look = self.over_numbers if key.types & {"number", "integer"} else self.header
            sheet.write_string(0, place, column.replace("_", " "), look)
            if description := _description(key):
                sheet.write_comment(0, place, description, _NOTE)
            cells = [row.get(column, key.says("default")) for row in rows] * (column in used)
            for index, cell in enumerate(cells, 1):
                self._write(sheet, (index, place), cell, key, None)
            sheet.set_column(place, place, _width([column, *map(str, cells)]))
            span, other = (1, place, len(rows) + _SPARE_ROWS, place), key.says("x-refers")
            if other in tables and "name" in (named := list(tables[other][0])):
                letters = column_letters(named.index("name"))
                source = f"='{other}'!${letters}$2:${letters}${len(tables[other]) + _SPARE_ROWS}"
                sheet.data_validation(*span, {"validate": "list", "source": source})
            else:
                drop_down(sheet, span, *_choices(key))
        sheet.freeze_panes(1, 1)

    def _write(self, sheet: Any, at: tuple[int, int], value: Any, key: Key, look: Any) -> None:
        """Text is written as text, so that none becomes a formula or a link."""
        if type(value) in (int, float) and float(f"{value:.15g}") == value:
            sheet.write_number(*at, value, look)
        elif value is None:
            sheet.write_blank(*at, None, look)
        else:
            text = cell_text(value, key)
            if len(text) > _LONGEST_CELL:
                raise InputError(
                    f"a value has more than the {_LONGEST_CELL:,} characters of a cell"
                )
            sheet.write_string(*at, text, look)


def cell_text(value: Any, key: Key) -> str:
    """Text that would be read as something else gets an apostrophe, as in a spreadsheet."""
    if isinstance(value, bool) and "boolean" in key.types:
        return "yes" if value else "no"
    if not isinstance(value, str):
        return as_toml(value)
    return (
        value
        if reads_as_itself(value, key.types <= {"string", "null"} and bool(key.types))
        else f"'{value}"
    )


def _description(key: Key) -> str:
    default = key.says("default")
    text = " ".join(key.says("description", "").replace("`", "").split())
    if text and isinstance(default, str | int | float) and default != "" and "default" not in text:
        return f"{text} By default, {cell_text(default, key)}."
    return text


def _choices(key: Key) -> tuple[list[str], bool]:
    """The words to pick from, and whether nothing else is allowed."""
    if "boolean" in key.types:
        return ["yes", "no"], key.types <= {"boolean", "null"}
    return key.choices, key.types <= {"string", "null"} and bool(key.choices)


def drop_down(sheet: Any, span: Sequence[int], choices: list[str], is_closed: bool) -> None:
    """Excel keeps the list as one formula, with commas between the choices."""
    plain = all(
        choice and not set(choice) & set(',"') and choice[0] not in "=+-@" for choice in choices
    )
    if choices and plain and len(",".join(choices)) <= _LONGEST_LIST:
        sheet.data_validation(
            *span, {"validate": "list", "source": choices, "show_error": is_closed}
        )


def _width(texts: list[str]) -> int:
    return min(_WIDEST, max(_NARROWEST, *(len(text) + 2 for text in texts)))
