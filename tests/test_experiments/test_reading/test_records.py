"""Failure records are read as a careful person would, or refused."""

from datetime import date, datetime

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from experiments.reading.records import Layout, read_records
from genetic import InputError
from tests.test_experiments.test_reading.sheets import Shown, old_workbook, open_workbook, workbook

DATES = {"installed": "in", "ended": "out", "as_of": "2024-06-30"}


@pytest.fixture
def read(tmp_path):
    def log(content, **layout):
        text = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
        (tmp_path / "log.csv").write_bytes(text)
        return read_records(tmp_path / "log.csv", Layout(**layout))

    return log


def lives(log, group=0):
    """Each age, negative for a survivor."""
    records = log.groups[group].records
    return np.where(records.failed, records.time, -records.time).tolist()


@pytest.mark.parametrize(
    ("role", "failure", "survivor"),
    [
        ("event", "T", "F"),
        ("event", "V", "F"),
        ("event", "F", "S"),
        ("event", "F", "C"),
        ("event", "S", "N"),
        ("event", "Failure", "Preventive"),
        ("event", "Ja", "Nein"),
        ("event", "1.0", "0.0"),
        ("event", "Failed", "In-service"),
        ("censored", "F", "T"),
        ("censored", "F", "S"),
        ("censored", "N", "S"),
        ("censored", "0", "1"),
        ("censored", "failed", "suspended"),
    ],
)
def test_a_word_is_read_in_the_light_of_its_column(read, role, failure, survivor):
    assert lives(read(f"time,x|5,{failure}|7,{survivor}", **{role: "x"})) == [5, -7]


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("time,x|5,F|7,S|8,N", {"event": "x"}, "row 3, column x: should be 1 or 0"),
        ("time,n|5,2|7,", {"count": "n"}, "row 3, column n: is empty"),
        ("time,from|5,2|7,", {"entry": "from"}, "row 3, column from: is empty"),
        ("time,x|5,2|7,1", {"event": "x"}, "row 2, column x"),
        ("time,x|5,-1|7,1", {"event": "x"}, "row 2, column x"),
        ("time,is running|5,1|7,0", {"event": "is running"}, "give --censored"),
        ("time,failed|5,1|7,0", {"censored": "failed"}, "give --event"),
        ("time,event,censored|5,1,0|7,0,0", {}, "row 3, column censored: disagrees"),
        ("time,status|5,1|7,0", {}, "'status' seems to say which items failed"),
        ("time,status|5,failed|7,censored", {}, "'status' seems to say"),
        ("lo,time,event|1,5,1|,,0", {"last_good": "lo"}, "row 3, column time: is empty"),
        ("time,x|5,Failed|7,Running", {}, "'x' seems to say"),
        ("time,event,component|5,1,seal|6,1,shaft|7,0,", {}, "give --mode"),
        ("time,event,good|5,1,6", {"last_good": "good"}, "row 2, column good"),
        ("u,time,event|A,5,1|A,4,0", {"system": "u"}, "row 2, column time: comes after"),
        ("u,time,event|A,5,1|,6,1", {"system": "u"}, "row 3, column u"),
        ("u,time,event,count|A,5,1,1|A,6,0,2", {"system": "u"}, "row 3, column count"),
        ("in,out|2020-01-01,2019-01-01", DATES, "row 2, column out: 2019-01-01 is before"),
        ("in,out|2020-01-01,2025-01-01", DATES, "row 2, column out: 2025-01-01 is after --as-of"),
        ("in,out|2020-01-01,2020-01-01", DATES, "row 2, column out: is when it was installed"),
        ("in,out|2020-01-01,", DATES | {"as_of": None}, "row 2, column out: .*--as-of"),
        ("in,out,event|2020-01-01,,1", DATES, "row 2, column out: is empty"),
        ("in,out|2020-02-30,", DATES, "no day of the calendar"),
        ("in,out|43831,44000", DATES, "should be a date"),
        ("in,out|13/01/2020,|01/13/2020,|01/02/2020,", DATES, "row 4, column in: .*has both"),
        ("u,in,out|A,2020-01-01,2021-01-01|A,2021-01-01,", DATES | {"system": "u"}, "row 3"),
    ],
)
def test_what_could_be_fitted_wrongly_is_refused(read, text, layout, message):
    with pytest.raises(InputError, match=f"log.csv: .*{message}"):
        read(text, **layout)


@pytest.mark.parametrize(
    ("text", "layout", "warning"),
    [
        ("time,cens|5,1|7,0", {"event": "cens"}, "give --censored"),
        ("press,time,event|P,5,1|P,9,1|P,12,0|Q,4,1|Q,6,1", {}, "'press' repeats 'P' and 'Q'"),
        ("serial no,time|1,9|2,4|1,5|3,8|4,2", {}, "give --system"),
        ("u,time|A,50|A,20|A,90", {"system": "u"}, "running sums"),
        ("time,event,m|5,1,a|6,1,|7,0,", {"mode": "m"}, "row 3 has no mode"),
        ("time,cause|5,a|6,b", {"component": "cause"}, "give --mode"),
        ("time,component|5,a|6,", {}, "component is empty in row 3"),
        ("time,m|5,wear|6,wear.", {"mode": "m"}, "spell them alike"),
        ("u,time|K-1,5|K1,6", {"system": "u"}, "'K-1' and 'K1'"),
        ("time,event,qty|5,1,1|6,1,1|7,0,200", {}, "give --count"),
        ("time,failure mode|5,a|6,b", {}, "give --mode"),
        ("time|1|2|3|6", {}, "row 5 as data"),
        ("in,out|13/01/20,", DATES, "year last"),
    ],
)
def test_what_is_likely_a_slip_is_warned_of(read, text, layout, warning):
    assert warning in " ".join(read(text, **layout).warnings)


@pytest.mark.parametrize(
    "other", ["site,a,b,a,b", "country,1,2,3,4", "coun,x,y,z,w", "component type,a,a,b,a"]
)
def test_another_column_is_only_unused(read, other):
    rows = zip(["time,event", "9,1", "8,0", "5,1", "6,1"], other.split(","), strict=True)
    (warning,) = read("|".join(map(",".join, rows))).warnings
    assert "is not used" in warning


@pytest.mark.parametrize("text", ["150,1|250,1|300,1|500,1|1200,0", "500,1|1000,1|1500,1|2000,0"])
def test_ages_that_add_up_by_chance_are_no_totals(read, text):
    assert len(lives(read(f"time,event|{text}"))) == text.count(",")


def test_a_row_that_is_called_a_total_is_no_record(read):
    assert lives(read("tag,time|a,5|b,7|c,9|Total,21")) == [5, 7, 9]


def test_an_interval_with_no_upper_end_is_a_survivor(read):
    log = read("lo,hi|0,6|6,12|18,", time="hi", last_good="lo")
    assert lives(log) == [6, 12, -18] and not log.warnings


def test_a_planned_removal_is_no_mode(read):
    log = read("time,m|5,seal|9,PM|10,Planned replacement", mode="m")
    assert len(log.groups) == 1 and lives(log) == [5, -9, -10] and "'PM'" in log.warnings[0]


def test_a_tag_that_was_installed_anew_is_not_a_repaired_unit(read):
    log = read("tag,in,out|A,2020-01-01,2021-01-01|A,2021-01-01,", **DATES)
    assert "--system" not in str(log.warnings)


def test_modes_are_fitted_within_each_component_and_need_no_events(read):
    log = read("component,time,m|B,5,Wear|A,6,leak|B,7,none|B,8,leak|B,9,wear", mode="m")
    assert [group.name for group in log.groups] == ["B: Wear", "B: leak", "A: leak"]
    assert lives(log) == [5, -7, -8, 9] and lives(log, 1) == [-5, -7, 8, -9]


def test_a_repaired_unit_is_watched_through_its_failures_of_other_modes(read):
    log = read("u,time,m,count|A,5,x,2|A,7,y,1|A,9,x,1|B,3,,4", system="u", mode="m")
    assert lives(log) == [5, 5, -7, 9, -3, -3, -3, -3]
    assert log.groups[0].records.systems == 5


@pytest.mark.parametrize(
    "end",
    [
        "2020-03-04",
        "2020/3/4",
        "20200304",
        "2020-03-04T02:00:00+02:00",
        "2020年3月4日",
        "4 March 2020",
        "04-Mar-20",
        '"Mar 4, 2020"',
        "4 de março de 2020",
        "04.03.2020",
        "4/3/2020 12:00 AM",
    ],
)
def test_a_date_is_read_in_each_of_its_spellings(read, end):
    assert lives(read(f"in,out|23/02/2020,{end}|2024-06-28 12:00,n/a", **DATES)) == [-1.5, 10]


def test_the_month_comes_first_where_the_cells_show_it(read):
    log = read("in,out|02/23/2020,03/04/2020", **DATES)
    assert (lives(log), log.unit) == ([10], "days")


@pytest.mark.parametrize("book", [workbook, old_workbook, open_workbook])
def test_a_workbooks_dates_need_no_order(read, book):
    def dated(*numbers):
        return Shown(date(*numbers), "dd/mm/yyyy")

    rows = [["in", "out"], [dated(2020, 1, 2), dated(2020, 2, 1)], [dated(2024, 6, 1)]]
    assert lives(read(book(log=rows), **DATES)) == [-29, 30]
    with pytest.raises(InputError, match="swapped"):
        read(book(log=[*rows, ["24/05/2020"]]), **DATES)


def test_a_workbook_that_counts_from_1904_has_the_same_dates(read, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in (["in", "out"], [datetime(2024, 6, 1)]):
        book.active.append(row)
    book.save(tmp_path / "mac.xlsx")
    assert lives(read((tmp_path / "mac.xlsx").read_bytes(), **DATES)) == [-29]
