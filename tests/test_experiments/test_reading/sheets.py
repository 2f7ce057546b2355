"""Tables as people save them, in each kind of workbook."""

import io
import zipfile
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from experiments.reading.tables import columns_of, parse_table
from problems.selective_maintenance.parameters import Action, Component, Mission

COMPONENTS, ACTIONS, MISSIONS = map(columns_of, (Component, Action, Mission))


class Shown(NamedTuple):
    """A value with a number format."""

    value: object
    format: str = "General"
    struck: bool = False


class Page(NamedTuple):
    """A sheet. A merged range is its first and last row and column, from 0."""

    rows: list
    merged: tuple = ()
    hidden: bool = False
    hidden_rows: tuple = ()


def _pages(sheets):
    for name, page in sheets.items():
        page = page if isinstance(page, Page) else Page(page)
        rows = [[c if isinstance(c, Shown) else Shown(c) for c in row] for row in page.rows]
        yield name, page._replace(rows=rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, page in _pages(sheets):
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for r, row in enumerate(page.rows, 1):
            for c, (value, shown_as, struck) in enumerate(row, 1):
                cell = sheet.cell(r, c, value)
                if shown_as != "General":
                    cell.number_format = shown_as
                if struck:
                    cell.font = openpyxl.styles.Font(strike=True)
        for top, bottom, left, right in page.merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for r in page.hidden_rows:
            sheet.row_dimensions[r + 1].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def old_workbook(**sheets):
    book = xlwt.Workbook()
    for name, page in _pages(sheets):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for span in page.merged:
            sheet.merge(*span)
        for r, row in enumerate(page.rows):
            for c, (value, shown_as, struck) in enumerate(row):
                style = xlwt.easyxf("font: struck_out on" * struck, shown_as)
                if value == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, value)
                elif value is not None:
                    sheet.write(r, c, value, style)
        for r in page.hidden_rows:
            sheet.row(r).hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


_TIME = "<number:hours/><number:text>:</number:text><number:minutes/>"
_NUMBER = '<number:number number:decimal-places="{}" number:min-integer-digits="{}"{}/>'
_ODS_FORMATS = {
    "0.00": ("number", "", _NUMBER.format(2, 1, "")),
    "000": ("number", "", _NUMBER.format(0, 3, "")),
    '0" h"': ("number", "", _NUMBER.format(0, 1, "") + "<number:text> h</number:text>"),
    '0"%"': ("number", "", _NUMBER.format(0, 1, "") + "<number:text>%</number:text>"),
    "#,##0,": ("number", "", _NUMBER.format(0, 1, ' number:display-factor="1000"')),
    '"A-"0': ("number", "", "<number:text>A-</number:text>" + _NUMBER.format(0, 1, "")),
    "h:mm": ("time", "", _TIME),
    "[h]:mm": ("time", 'number:truncate-on-overflow="false"', _TIME),
    "mm:ss": ("time", "", "<number:minutes/><number:text>:</number:text><number:seconds/>"),
}


def _ods_cell(value, shown_as, struck, span):
    style = "struck" if struck else f"c{[*_ODS_FORMATS, shown_as].index(shown_as)}"
    if value is None:
        return "<table:table-cell/>"
    if value == "#DIV/0!":
        kind = 'string" table:formula="of:=1/0" calcext:value-type="error'
    elif isinstance(value, str):
        kind = "string"
    elif ":" in shown_as:
        kind = f'time" office:time-value="PT{round(value * 86400)}S'
    elif "y" in shown_as:
        kind = f'date" office:date-value="{value if isinstance(value, date) else "2026-01-05"}'
    else:
        kind = f'{"percentage" if shown_as == "0%" else "float"}" office:value="{value}'
    note = "<office:annotation><text:p>Ask the foreman</text:p></office:annotation>"
    return (
        f'<table:table-cell table:style-name="{style}" office:value-type="{kind}" {span}>'
        f"{note}<text:p>{escape(str(value))}</text:p></table:table-cell>"
    )


def open_workbook(**sheets):
    xml = [
        f'<number:{kind}-style style:name="n{n}" {more}>{inner}</number:{kind}-style>'
        f'<style:style style:name="c{n}" style:data-style-name="n{n}"/>'
        for n, (kind, more, inner) in enumerate(_ODS_FORMATS.values())
    ]
    xml.append(
        '<style:style style:name="True"><style:table-properties table:display="false"/>'
        '</style:style><style:style style:name="struck">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    for name, page in _pages(sheets):
        spans = {
            (top, left): f'table:number-rows-spanned="{bottom - top + 1}" '
            f'table:number-columns-spanned="{right - left + 1}"'
            for top, bottom, left, right in page.merged
        }
        xml.append(f'<table:table table:name="{name}" table:style-name="{page.hidden}">')
        for r, row in enumerate(page.rows):
            hidden = 'table:visibility="filter"' * (r in page.hidden_rows)
            cells = [_ods_cell(*cell, spans.get((r, c), "")) for c, cell in enumerate(row)]
            xml.append(f"<table:table-row {hidden}>{''.join(cells)}</table:table-row>")
        xml.append('<table:table-row table:number-rows-repeated="1048000">')
        xml.append('<table:table-cell table:number-columns-repeated="16384"/>')
        xml.append("</table:table-row></table:table>")
    return zipped({"content.xml": f"<office:document>{''.join(xml)}</office:document>"})


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def table(content, columns=COMPONENTS, **options):
    return parse_table(
        content if isinstance(content, bytes) else content.encode(), "t.csv", columns, **options
    )


def plain(rows):
    """A table's values, without their units."""
    return [{key: getattr(v, "number", v) for key, v in row.items()} for row in rows.values]


def column(rows, name):
    return [row.get(name) for row in plain(rows)]
