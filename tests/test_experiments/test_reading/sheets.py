"""Tables as people save them."""

import io

import openpyxl


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def plain(rows):
    """A table's values, without their units."""
    return [{key: getattr(v, "number", v) for key, v in row.items()} for row in rows.values]
