"""A cell is what it shows, in each kind of workbook."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from experiments.reading.sheets import archive
from experiments.reading.sheets.formats import number_format
from genetic import InputError
from tests.test_experiments.test_reading.sheets import (
    ACTIONS,
    MISSIONS,
    Page,
    Shown,
    column,
    old_workbook,
    open_workbook,
    plain,
    table,
    workbook,
    zipped,
)

PARTS = [["name", "subsystem", "shape", "scale"], ["A", "pumps", 2, 400], ["B", None, 3, 500]]
OLD_PARTS = [[*PARTS[0], "age"], ["A", "pumps", 2, 350, 20]]


@pytest.fixture(params=[workbook, old_workbook, open_workbook], ids=["xlsx", "xls", "ods"])
def book(request):
    return request.param


def mission(book, header, cell):
    return table(book(plan=[["duration", header], [1, cell]]), MISSIONS)


@pytest.mark.parametrize(
    ("header", "cell", "value", "unit"),
    [
        ("min reliability (%)", Shown(0.85, "0%"), 0.85, None),
        ("min reliability", Shown(0.85, "0%"), 0.85, None),
        ("min reliability (%)", 85, 0.85, None),
        ("min reliability (pp)", 85, 0.85, None),
        ("min reliability", Shown(85, '0"%"'), 0.85, None),
        ("break limit (h)", Shown(2.5 / 24, "h:mm"), 2.5, "h"),
        ("break limit", Shown(36.25 / 24, "[h]:mm"), 36.25, "h"),
        ("break limit (days)", Shown(2, "[h]:mm"), 48, "h"),
        ("break limit", Shown(26 / 24, "h:mm"), 26, "h"),
        ("break limit (min)", Shown(1.5 / 1440, "mm:ss"), 0.025, "h"),
        ("break limit", Shown(8, '0" h"'), 8, "h"),
        ("break limit (1000 h)", Shown(8000, "#,##0,"), 8, "1000 h"),
        ("break limit (h)", Shown(8000, "#,##0,"), 8000, "h"),
        ("break limit", Shown(8000, "#,##0,"), 8000, None),
        ("break limit", Shown(8.126, "0.00"), 8.126, None),
    ],
)
def test_a_number_is_read_with_its_format(book, header, cell, value, unit):
    _, found = mission(book, header, cell).values[0].values()
    assert (found.number, found.label.unit.text) == (value, unit) if unit else found == value


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("break limit", "#DIV/0!", "formula error #DIV/0!"),
        ("break limit", Shown(46027, "yyyy-mm-dd"), "holds a date"),
        ("break limit", Shown(0.5, "0%"), "no probability"),
        ("break limit", Shown(5, struck=True), "struck through"),
        ("break limit (h)", Shown(2, "h:mm"), "could be 48 h or 2 h"),
        ("break limit (h)", Shown(2.5 / 1440, "mm:ss"), "or 2.5 h"),
        ("break limit (min)", Shown(2.5 / 24, "h:mm"), "could be hours and minutes, 2.5 h, or"),
        ("min reliability (‰)", 85, "is in ‰"),
        ("min reliability (%)", 0.85, "could be 0.85% or 85%"),
    ],
)
def test_an_unclear_cell_is_refused_with_its_address(book, header, cell, message):
    with pytest.raises(InputError, match=rf"t\.csv, sheet 'plan': row 2, .*cell B2.*{message}"):
        mission(book, header, cell)


def test_a_code_keeps_the_zeros_that_it_shows(book):
    rows = [["name", "subsystem"], [Shown(7, "000"), 1.1], [Shown(8, "0.00"), Shown(1.1, "0.00")]]
    assert plain(table(book(a=rows))) == [
        {"name": "007", "subsystem": "1.1"},
        {"name": "8", "subsystem": "1.10"},
    ]


def test_a_code_keeps_the_letters_that_it_shows(book):
    rows = [["name", "subsystem"], ["P", Shown(1, '"A-"0')], ["Q", 1]]
    assert column(table(book(a=rows)), "subsystem") == ["A-1", "1"]


def test_a_merged_cell_holds_for_all_its_rows(book):
    assert column(table(book(a=Page(PARTS, [(1, 2, 1, 1)]))), "subsystem") == ["pumps", "pumps"]


def test_a_number_merged_into_an_optional_column_is_refused(book):
    with pytest.raises(InputError, match=r"cell C2\): is merged with the cell on its left"):
        table(book(a=Page([["name", "scale", "age"], ["A", 100, None]], [(1, 1, 1, 2)])))


def test_a_column_that_is_two_cells_wide_is_one_column(book):
    rows = [["name", None, "shape"], ["A", None, 2]]
    read = table(book(a=Page(rows, [(0, 0, 0, 1), (1, 1, 0, 1)])))
    assert (plain(read), read.notes) == ([{"name": "A", "shape": 2}], [])


def test_a_header_of_merged_rows_gives_names_and_units(book):
    rows = [
        ["component", "name", "cost", "duration", "age factor (%)", None, None],
        [None, None, None, None, "best", "most likely", "worst"],
        ["A", "oil", 5, 1, 20, 30, 40],
    ]
    merged = [(0, 1, n, n) for n in range(4)] + [(0, 0, 4, 6)]
    (action,) = plain(table(book(a=Page(rows, merged)), ACTIONS))
    assert list(action.values()) == ["A", "oil", 5, 1, 0.2, 0.3, 0.4]
    assert list(action)[4:] == ["age_factor_best", "age_factor", "age_factor_worst"]


def test_a_heading_across_the_table_is_passed_over_unless_it_may_be_a_subsystem(book):
    rows = [PARTS[0], ["North hall"], *PARTS[1:]]
    read = table(book(a=Page(rows, [(1, 1, 0, 3)])))
    assert column(read, "name") == ["A", "B"] and "'North hall'" in read.notes[0]
    rows = [[row[0], *row[2:]] for row in rows]
    with pytest.raises(InputError, match="row 2: 'North hall' could be a mere heading, or the sub"):
        table(book(a=Page(rows, [(1, 1, 0, 2)])))


def test_a_hidden_sheet_is_read_only_by_name_or_when_no_other_fits(book):
    content = book(now=PARTS, components=Page(OLD_PARTS, hidden=True))
    assert column(table(content, topic="components"), "scale") == [400, 500]
    assert column(table(content, sheet="components"), "scale") == [350]
    alone = table(book(cover=[["Plant"]], parts=Page(PARTS, hidden=True)))
    assert len(alone.values) == 2 and "hidden" in alone.notes[0]


def test_sheets_that_fit_nearly_as_well_must_be_told_apart(book):
    with pytest.raises(InputError, match="'now' and 'then' fit equally"):
        table(book(now=PARTS, then=OLD_PARTS), topic="components")
    read = table(book(Components=PARTS, then=OLD_PARTS), topic="components")
    assert read.sheet == "Components" and "'then' fits too" in read.notes[0]


def test_an_error_matters_only_in_a_cell_that_is_read(book):
    rows = [[*row, note] for row, note in zip(PARTS, ["# ratio", 1, "#DIV/0!"], strict=True)]
    scrap = [[1, 2], [3, 4], [5, "#DIV/0!"]]
    assert column(table(book(parts=rows, scrap=scrap)), "subsystem") == ["pumps", None]


def test_a_formula_that_sums_up_its_column_marks_a_row_of_totals():
    for function, value in (("SUM", 30), ("AVERAGE", 15)):
        with xlsxwriter.Workbook(content := io.BytesIO()) as book:
            book.add_worksheet().write_column(0, 0, ["duration", 10, 20])
            book.worksheets()[0].write_formula("A4", f"={function}(A2:A3)", None, value)
        assert column(table(content.getvalue(), MISSIONS), "duration") == [10, 20]


def test_a_hidden_row_is_read_and_mentioned(book):
    read = table(book(a=Page(PARTS, hidden_rows=[2])))
    assert len(read.values) == 2 and "row 3, though hidden" in read.notes[0]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("0.0%;[Red]-0.0%", {"kind": "percent"}),
        ('_-[$R$-416] * #,##0.00_-;-[$R$-416] * #,##0.00_-;"-"', {"label": "R$", "decimals": 2}),
        (r"#,##0\ [$€-407]", {"label": "€", "scale": 1}),
        ('0.0,,"M€"', {"label": "M€", "scale": 10**6}),
        ('0 "days"', {"kind": "number", "label": "days"}),
        ("0.00E+00", {"kind": "number"}),
        ("[$-409]h:mm AM/PM", {"kind": "hours", "wraps": True}),
        ('d "d" hh:mm', {"kind": "hours", "wraps": False}),
        ("dd/mm hh:mm", {"kind": "date"}),
        ("mmm", {"kind": "date"}),
    ],
)
def test_number_formats(code, expected):
    assert expected.items() <= number_format(code)._asdict().items()


def test_a_vast_sheet_that_is_not_in_use_does_not_matter():
    book = openpyxl.load_workbook(io.BytesIO(workbook(parts=PARTS)))
    book.active["XFD1000000"] = 1
    book.save(content := io.BytesIO())
    assert len(table(content.getvalue()).values) == 2


def test_a_very_long_formula_with_no_value_is_still_noticed():
    with pytest.raises(InputError, match="no saved value"):
        mission(workbook, "break limit", "=" + "+".join(["A2"] * 4000))


def test_what_unpacks_or_repeats_past_the_limits_is_refused(monkeypatch):
    cell = '<table:table-cell office:value-type="float" office:value="1" {}/>'
    row = '<table:table-row table:number-rows-repeated="900000">{}</table:table-row>'
    repeated = row.format(cell.format('table:number-columns-repeated="9000"'))
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        table(zipped({"content.xml": f"<a><table:table>{repeated}</table:table></a>"}))
    with pytest.raises(InputError, match="declares entities"):
        table(zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}))
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", 2**20)
    monkeypatch.setattr(zipfile.ZipFile, "testzip", lambda _: pytest.fail("it was unpacked"))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        table(zipped({"xl/sharedStrings.xml": " " * 2**21}))
