"""Excel's workbooks. calamine reads the values, and a walk through the XML what it cannot see."""

import io
import math
import re
from datetime import date, time, timedelta
from functools import cache, cached_property, lru_cache, partial
from typing import Any, NamedTuple
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from experiments.reading.sheets.archive import Attributes, is_set, local, walk
from experiments.reading.sheets.formats import PLAIN, NumberFormat, built_in_format, number_format
from experiments.reading.sheets.grid import (
    MOST_COLUMNS,
    Address,
    Broken,
    Cell,
    Formatted,
    Grid,
    Sheet,
    check_span,
    dated,
    formatted,
)

_ADDRESS = re.compile(r"([A-Za-z]{1,3})(\d{1,7})")
_BINARY = (
    "is an .xlsb file, whose percentages, errors and merged cells cannot be seen; save it as .xlsx"
)


class _Style(NamedTuple):
    format: NumberFormat = PLAIN
    struck: bool = False


def xlsx_sheets(content: bytes, archive: ZipFile) -> list[Sheet]:
    """The sheets that hold cells, and not only a chart."""
    book = _Workbook(content, archive)
    return [
        Sheet(
            each.name,
            partial(lambda name, _: book.grid(name), each.name),
            hidden=each.visible != SheetVisibleEnum.Visible,
            doubt="" if book.parts else _BINARY,
        )
        for each in book.values.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


class _Workbook:
    def __init__(self, content: bytes, archive: ZipFile) -> None:
        self.archive = archive
        self.values = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.grid = cache(self._grid)

    def _tags(self, ending: str) -> list[tuple[str, Attributes]]:
        """Every tag of the small part whose name ends so. None, if there is no such part."""
        tags: list[tuple[str, Attributes]] = []

        def note(tag: str, attributes: Attributes) -> None:
            tags.append((local(tag), {local(key): value for key, value in attributes.items()}))

        if part := self._part(ending):
            walk(self.archive, part, note)
        return tags

    def _part(self, ending: str) -> str | None:
        names = self.archive.namelist()
        found = [n for n in names if f"/{n}".replace("\\", "/").lower().endswith(ending.lower())]
        return min(found, key=len, default=None)

    @cached_property
    def parts(self) -> dict[str, str | None]:
        """Each sheet's part of the archive."""
        links = {
            own.get("Id"): own.get("Target", "") for _, own in self._tags("/workbook.xml.rels")
        }
        return {
            own["name"]: self._part("/" + links[own["id"]].lstrip("./"))
            for tag, own in self._tags("/workbook.xml")
            if tag == "sheet" and own.get("id") in links
        }

    @cached_property
    def styles(self) -> dict[str, _Style]:
        """Those that say something, by the number that cells refer to them with."""
        formats: dict[int, NumberFormat] = {}
        struck: list[bool] = []
        styles: list[_Style] = []
        within = ""
        for tag, own in self._tags("/styles.xml"):
            if tag in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
                within = tag
            elif (within, tag) == ("numFmts", "numFmt"):
                formats[int(own["numFmtId"])] = number_format(own.get("formatCode", ""))
            elif (within, tag) == ("fonts", "font"):
                struck.append(False)
            elif (within, tag) == ("fonts", "strike"):
                struck[-1] = is_set(own.get("val", "1"))
            elif (within, tag) == ("cellXfs", "xf"):
                number, font = int(own.get("numFmtId", 0)), int(own.get("fontId", 0))
                shown_as = formats.get(number) or built_in_format(number)
                styles.append(_Style(shown_as, any(struck[font : font + 1])))
        return {str(index): style for index, style in enumerate(styles) if style != _Style()}

    def _grid(self, name: str) -> Grid:
        from_1904 = any(is_set(own.get("date1904")) for _, own in self._tags("/workbook.xml"))
        survey = _Survey(self.styles, from_1904)
        if part := self.parts.get(name):
            # This comes first, since calamine allocates every cell that the sheet spans.
            walk(self.archive, part, survey.start, survey.end, survey.text)
        rows: list[Any] = self.values.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for (number, place), cell in survey.cells.items():
            rows += [[] for _ in range(number - len(rows))]
            rows[number - 1] += [""] * (place + 1 - len(rows[number - 1]))
            rows[number - 1][place] = cell
        for row in rows:
            for place, cell in enumerate(row):
                if isinstance(cell, date):
                    row[place] = dated(cell)
                elif isinstance(cell, time | timedelta):
                    row[place] = Formatted(math.nan, NumberFormat("date"))
        survey.grid.rows = list(enumerate(rows, 1))
        survey.grid.merge(survey.merged)
        return survey.grid


class _Survey:
    """Finds a sheet's extent, formats, errors, merged ranges and what is hidden."""

    def __init__(self, styles: dict[str, _Style], from_1904: bool) -> None:
        self.styles, self.from_1904, self.grid = styles, from_1904, Grid([])
        self.cells: dict[Address, Cell] = {}
        """Those that say more than their value."""
        self.merged: list[tuple[Address, Address]] = []
        self.row = self.height = self.width = 0
        self.place = -1
        self.attributes: Attributes = {}
        self.inside = self.value = ""
        self.formula = self.filled = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self.inside = tag = local(tag) if ":" in tag else tag
        if tag == "c":
            self.attributes, self.value, self.formula, self.filled = attributes, "", False, False
            given = attributes.get("r")
            self.row, self.place = _address(given) if given else (self.row, self.place + 1)
        elif tag in ("v", "is"):
            self.filled = True
        elif tag == "f":
            self.filled = self.formula = True
        elif tag == "row":
            self.row, self.place = int(attributes.get("r", self.row + 1)), -1
            if is_set(attributes.get("hidden")):
                self.grid.hidden_rows.add(self.row)
        elif tag == "col" and is_set(attributes.get("hidden")):
            first, last = (min(int(attributes[end]), MOST_COLUMNS) for end in ("min", "max"))
            self.grid.hidden_columns.update(range(max(first - 1, 0), last))
        elif tag == "mergeCell":
            corners = attributes["ref"].split(":")
            self.merged.append((_address(corners[0]), _address(corners[-1])))

    def text(self, text: str) -> None:
        if self.inside == "v":
            self.value += text
        elif self.inside == "f":
            self.grid.note_formula((self.row, self.place), text)

    def end(self, tag: str) -> None:
        self.inside = ""
        if not self.filled or (tag != "c" and not tag.endswith(":c")):
            return
        self.filled, here = False, (self.row, self.place)
        if self.row > self.height or self.place >= self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.place + 1)
            check_span(self.height, self.width)
        kind, value = self.attributes.get("t", "n"), self.value.strip()
        if kind == "e" or (self.formula and not value and kind not in ("str", "inlineStr")):
            self.cells[here] = Broken(value)
        elif style := self.styles.get(self.attributes.get("s", "0")):
            if kind == "n" and value and style.format != PLAIN:
                self.cells[here] = formatted(float(value), style.format, self.from_1904)
            if style.struck:
                self.grid.struck.add(here)


def _address(text: str) -> Address:
    if not (match := _ADDRESS.fullmatch(text)):
        raise ValueError(f"{text!r} is no cell's address")
    return int(match[2]), _place(match[1])


@lru_cache(maxsize=MOST_COLUMNS)
def _place(letters: str) -> int:
    """A is 0, Z is 25 and AA is 26."""
    digits = [ord(letter) - ord("A") + 1 for letter in letters.upper()[::-1]]
    return int(sum(digit * 26**power for power, digit in enumerate(digits))) - 1
