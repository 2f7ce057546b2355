"""Headers, rows of units, totals and notes."""

import random

import pytest

from experiments.reading.tables import Column, columns_of
from genetic import InputError
from problems.job_inspection.parameters import Job
from problems.selective_break import parameters as at_a_break
from tests.test_experiments.test_reading.sheets import (
    ACTIONS,
    COMPONENTS,
    MISSIONS,
    column,
    plain,
    table,
)

JOBS = columns_of(Job)


def units(rows):
    return {c.column.name: c.labels[0].usual_text for c in rows.columns if c.labels}


@pytest.mark.parametrize(
    "header",
    [
        "name,beta,eta (h)",
        "Asset,Weibull β,Characteristic life [hours]",
        "component,shape (beta),scale η in h",
        "TAG,Shape parameter,scale_h",
        'name,β (shape),"scale, operating hours"',
        "name,shape (-),scale (est.) (Std)",
        ",,hours\nname,shape,scale",
        ",Weibull (h),\nname,shape,scale",
        "name,shape,scale\n,-,[h]",
        "name,shape,scale (h since overhaul)",
        "name,shape,scale\nunit,,horas",
    ],
)
def test_the_fields_words_name_a_column_and_its_unit(header):
    read = table(f"{header}\nA,2,400")
    assert plain(read) == [{"name": "A", "shape": 2, "scale": 400}]
    assert (units(read), read.notes) == ({"scale": "h"}, [])


def test_a_columns_own_name_comes_before_a_synonym():
    read = table("tag,name,shape,beta,scale,MTBF\nP-1,A,2,9,400,354")
    assert plain(read) == [{"name": "A", "shape": 2, "scale": 400}]
    assert read.unused == ["tag", "beta", "MTBF"]
    assert column(table("name,distribution,MTBF\nA,exponential,354"), "mean") == [354]
    assert table("name,mu,MTBF,beta\nA,5,354,1").unused == ["MTBF", "beta"]
    with pytest.raises(InputError, match="'name' appears twice, as 'tag' and 'asset'"):
        table("tag,asset,shape\nP-1,A,2")


def test_two_rows_name_a_column_together():
    text = "name,Preventive,,Corrective,\n,cost (€),duration,cost (€),duration\nA,1,2,3,4"
    assert plain(table(text, columns_of(at_a_break.Component))) == [
        {
            "name": "A",
            "preventive_cost": 1,
            "preventive_duration": 2,
            "corrective_cost": 3,
            "corrective_duration": 4,
        }
    ]


def test_a_column_may_give_each_rows_unit():
    read = table("name,scale,age,unit\nA,9600,24,h\nB,400,1,days")
    assert [row["age"].label.text for row in read.values] == ["h", "days"] and not read.notes
    assert table("name,scale,unit\nA,9600,North\nB,400,South").unused == ["unit"]
    with pytest.raises(InputError, match="could hold the units of duration or break_limit"):
        table("unit,duration,break limit\nh,90,10", MISSIONS)


@pytest.mark.parametrize(
    "text",
    [
        "Year 2025\nname,scale\nA,100",
        "Plant,Unit 100\nname,scale\nA,100",
        "Stops in week 12\nname,scale\nA,100",
        "name,scale (year 2025)\nA,100",
        "name,scale,unit price\nA,100,1000",
        "name,scale,unit\nA,100,D",
    ],
)
def test_what_only_resembles_a_unit_is_none(text):
    assert table(text).values == [{"name": "A", "scale": 100}]


@pytest.mark.parametrize("row", ["#REF!,#REF!", "TBD,TBD", "#DIV/0!,", ">100 h,"])
def test_a_broken_row_is_no_note_and_no_row_of_units(row):
    with pytest.raises(InputError, match="row 2, column duration"):
        table(f"duration,break limit\n{row}\n10,2", MISSIONS)


def test_a_remark_gives_a_unit_only_to_what_it_is_surely_about():
    assert units(table("name,scale,age\nA,400,3\n\n* Ages are in years")) == {"age": "years"}
    assert units(table("All times in days,\n\nduration,break limit\n90,8", MISSIONS)) == {}


@pytest.mark.parametrize(
    "header",
    [
        "All costs in k€\nname,repair cost",
        "Alle Kosten in T€\nname,repair cost",
        "Parc 2026, montants en k€\nname,repair cost",
        "name,repair cost (T€)",
        "name,repair cost (miles de euros)",
        "name,repair cost k€",
    ],
)
def test_a_multiplier_is_never_lost(header):
    assert units(table(f"{header}\nA,2")) == {"repair_cost": "k€"}


@pytest.mark.parametrize("unit", ["mil. Kč", "mil €", "tuhat €"])
def test_a_word_beside_a_currency_that_is_not_known_may_be_a_multiplier(unit):
    assert table(f"name,repair cost ({unit})\nA,2").columns[1].labels[0].unit.family == "unknown"


def test_a_component_is_named_once_for_all_its_actions():
    text = "component,name,cost,duration,age factor\nA,oil,5,1,.5\n,renew,9,2,0\nB,oil,4,3,.5"
    read = table(text, ACTIONS)
    assert column(read, "component") == ["A", "A", "B"] and "taken from above" in read.notes[0]


def test_a_blank_among_ticks_is_not_the_default():
    with pytest.raises(InputError, match="row 3, column working: has no tick"):
        table(
            "name,working\nA,x\nB,",
            [c for c in columns_of(at_a_break.Component) if c.name in ("name", "working")],
        )


def test_a_bad_cell_is_reported_rather_than_the_total_that_it_spoils():
    with pytest.raises(InputError, match="row 3, column duration: should be a number"):
        table("job,duration\nA,10\nB,ten\nC,10\nTotal,30", JOBS)


def test_a_row_of_units_must_agree_with_the_header():
    with pytest.raises(InputError, match="row 2, column scale: gives the unit 'days', but"):
        table("name,scale (h)\n,days\nA,400")


@pytest.mark.parametrize(
    ("text", "columns", "kept"),
    [
        ("#,duration|a,90|b,120|Summe,210", MISSIONS, 2),
        ("#,duration|a,90|b,120|合计,210", MISSIONS, 2),
        ("#,duration|a,90|Subtotal,90|b,1|c,2|Subtotal,3|Grand total,93", MISSIONS, 3),
        ("#,duration,severity|a,90,1|b,120,2|Total,210,1.5", MISSIONS, 2),
        ("duration,min reliability,break limit|9,.9,1|8,.9,|17,,1|5,.9,|6,.9,|11,,", MISSIONS, 4),
        ("name,shape,scale|A,2,100|B,3,200|Average,2.5,150", COMPONENTS, 2),
        ("#,duration|a,90|Q1 total,90|b,5|c,6|Q2 total,11", MISSIONS, 3),
        ("#,duration|a,90|b,120|Average,105", MISSIONS, 2),
        ("duration,break limit|90,4|120,5|TOTAL,9", MISSIONS, 2),
        (
            "duration,min reliability,break limit|9,.9,1|8,.9,2|17,,3|5,.9,1|6,.9,1|11,,2",
            MISSIONS,
            4,
        ),
        ("job,duration|A,10.33|B,10.33|C,10.33|Total,31", JOBS, 3),
        ("job,duration|A,10|B,20|,30", JOBS, 2),
        ("name,shape,scale,repair cost|A,2,9,30|B,2,9,40|Pumps total,,,70|C,2,9,5", COMPONENTS, 3),
    ],
)
def test_totals_that_add_up_are_passed_over_aloud(text, columns, kept):
    read = table(text.replace("|", "\n"), columns)
    assert len(read.values) == kept and "as totals" in read.notes[0]


@pytest.mark.parametrize(
    ("text", "columns", "row"),
    [
        ("#,duration|a,90|b,120|Total,300", MISSIONS, 4),
        ("#,duration|a,90|Subtotal,100|b,120", MISSIONS, 3),
        ("#,duration|Total,210|a,90|b,120", MISSIONS, 2),
        ("duration|90|90|120|300", MISSIONS, 5),
        ("duration,min reliability|90,.9|120,.9|210,", MISSIONS, 4),
        ("duration,#|90,|90,|120,|300,Whole year", MISSIONS, 5),
        ("duration,break limit|90,4|120,5|210,9", MISSIONS, 4),
        ("#,duration,min reliability,break limit|a,9,.9,1|b,8,.9,2|Kopā,17,,3", MISSIONS, 4),
    ],
)
def test_what_could_be_totals_or_data_is_refused(text, columns, row):
    with pytest.raises(InputError, match=f"row {row}: looks like a row of totals, but could be"):
        table(text.replace("|", "\n"), columns)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("duration|90|90|180", MISSIONS),
        ("duration,break limit|90,10|90,10|180,", MISSIONS),
        (
            "name,component,cost,duration,age factor|a,A,1,1,.8|b,A,2,3,.5|total,A,9,4,0|a,B,5,1,0",
            ACTIONS,
        ),
        ("duration,min reliability,break limit|90,.9,8|90,.9,8|90,.9,8|270,.9,", MISSIONS),
        ("job,duration|A,10|B,20|C,30|D,60", JOBS),
        ("job,duration|A,10|B,20|Media,12", JOBS),
        ("name,shape,scale,subsystem|A,2,100,S|B,2,100,S|Total flow meter,4,70,", COMPONENTS),
        ("name,shape,scale,subsystem|A,2,100,S|B,2,100,S|C,4,200,", COMPONENTS),
        ("duration,break limit,# note|10,2,|10,,total shutdown after", MISSIONS),
        ("duration,severity,break limit|10,1,2|10,1,2|20,2,|10,1,2", MISSIONS),
        ("component,name,cost,duration,age factor|A,a,5,1,.5|A,b,5,1,.5|A,total,10,2,0", ACTIONS),
        ("name,shape|A,2|Source pump,|#1,|Main cooling water pump,", COMPONENTS),
        ("component,name,cost,duration,age factor|A,partial,5,1,.5|A,total,9,2,0", ACTIONS),
        ("component,name,cost,duration,age factor|A,oil,5,1,0|B,Total overhaul,5,1,0", ACTIONS),
        ("name,shape,scale,# wear|Sump pump,2,9,low|Totaliser,2,9,low|C,3,7,average", COMPONENTS),
    ],
)
def test_rows_that_only_resemble_totals_are_data(text, columns):
    assert len(table(text.replace("|", "\n"), columns).values) == text.count("|")


def test_a_named_row_of_random_data_is_never_dropped_and_a_true_total_is_never_kept():
    rng = random.Random(0)
    for _ in range(200):
        rows = [(f"C{n}", rng.randint(1, 3), rng.randint(1, 3)) for n in range(rng.randint(2, 6))]
        text = "name,scale,repair cost\n" + "".join("{},{},{}\n".format(*row) for row in rows)
        total = f"{rng.choice(['', 'Total'])},{sum(r[1] for r in rows)},{sum(r[2] for r in rows)}"
        for content in (text, text + total):
            assert column(table(content), "name") == [row[0] for row in rows]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("name,shape,skid\nA,2,pumps", "the column 'skid' is not used"),
        ("name,shape,spare,notes\nA,2,,\nB,2,yes,worn", "'spare' and 'notes' are not used"),
        ("name,,shape\nA,7,2", "B (no header)"),
        ("name,shape,age\nA,2,5\nB,2,", "age is empty in row 3, and taken as 0"),
        ("name,subsystem\nA,NA\nB,NA", "'NA' is read as no subsystem"),
        ("name,shape\nA,2\n\n* from the vendor", "passed over row 4"),
        ("name,shape,# note\nA,2,\n,,check this", "passed over row 3"),
        ("All times in hours\n\nname,scale\nA,2", "is taken for the unit of scale"),
    ],
)
def test_nothing_is_left_out_or_assumed_silently(text, said):
    (note,) = table(text).notes
    assert said in note


@pytest.mark.parametrize("header", ["scale,unit,age,unit", "scale,scale unit,age,unit of age"])
def test_each_column_may_have_its_own_column_of_units(header):
    assert units(table(f"name,{header}\nA,9600,h,2,years")) == {"scale": "h", "age": "years"}


def test_a_row_called_average_amid_the_table_is_data():
    assert len(table("#,duration\na,10\nb,20\nAverage,15\nc,7", MISSIONS).values) == 4


def test_a_column_that_measures_nothing_is_kept_in_its_headers_unit():
    lead = [Column("lead", "number")]
    assert column(table("lead (h)\n2\n30 min", lead), "lead") == [2, 0.5]
    with pytest.raises(InputError, match="row 3, column lead: is in min, but rows above are in h"):
        table("lead\n2 h\n30 min", lead)


def test_a_code_is_matched_without_the_zeros_that_it_has_lost():
    named = [Column("component", "text", True, names=["007", "1.10", "A"])]
    assert column(table("component\n7\n1.1\n70", named), "component") == ["007", "1.10", "70"]
