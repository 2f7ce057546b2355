import datetime
import io
import itertools
import warnings
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments import load
from experiments.reading.tables import parse_table
from experiments.reading.text.documents import parse_toml
from genetic import InputError
from tests.test_experiments.test_reading.sheets import COMPONENTS, MISSIONS, plain, table, workbook

EXPECTED = [
    {"name": "Bomba São João", "shape": 1.5, "scale": 1237.5, "age": 10},
    {"name": "7", "shape": 2.125, "scale": 57},
]


def read(text, columns=COMPONENTS):
    return plain(table(text, columns))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "mark"), list(itertools.product(",;\t", ".,")))
def test_every_way_of_saving_gives_the_same_rows(encoding, delimiter, mark):
    rows = [
        ["Pumps, north; 2026"],
        [],
        [" Scale (h)", "Notes", "NAME ", "Shape", "age"],
        [f"1237{mark}5", "worn, see; log", " Bomba São João", f"1{mark}5", "10"],
        ["", "", "", "", ""],
        ["57", "", "7", f"2{mark}125", ""],
    ]
    lines = [delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in rows]
    assert read("\r\n".join(lines).encode(encoding)) == EXPECTED


def test_a_workbook_gives_the_same_rows_from_the_sheet_that_fits():
    rows = [
        ["Plant"],
        [],
        [None, "Name", "Shape", "Scale", "Age"],
        [None, "Bomba São João", 1.5, "1237,5", 10],
        [None, 7, 2.125, 57],
    ]
    assert read(workbook(cover=[["hello"]], parts=rows)) == EXPECTED
    both = workbook(old=rows[:4], new=rows)
    with pytest.raises(InputError, match="fit equally"):
        read(both)
    assert parse_table(both, "", COMPONENTS, sheet="New").values == EXPECTED


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("duration;min reliability\n1.234,5;85 %", [1234.5, 0.85]),
        ('duration,Min-Reliability (%)\n"1,234.5",85.5', [1234.5, 0.855]),
        ("duration\n10,5", [10.5]),
        ("sep=;\nduration;severity\n1 234;1e-1", [1234, 0.1]),
    ],
)
def test_numbers_as_people_write_them(text, values):
    assert list(read(text, MISSIONS)[0].values()) == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('duration,severity\n\n"1,234",1', "row 3, column duration: '1,234' is ambiguous"),
        ("duration;severity\n1,234;1", "ambiguous"),
        ("duration;severity\n1.234;1,5\n1;1.5", "ambiguous"),
        ("duration,severty\n1,2", "row 1: unknown column 'severty'; did you mean 'severity'"),
        ("duration,reliability\n1,0.9", "did you mean 'min_reliability'"),
        ("duration,severity\n10,5,1", "row 2: has more cells than the header"),
        ("duration,severity\n9,\n10,5,", "row 3: has more cells than the header"),
        ('duration,note\n1,"worn\n2,fine', "row 2: opens a quote"),
        ("duration,Duration\n1,2", "appears twice"),
        ("severity\n1", "'duration' is missing"),
        ("duration,severity\n,1", "row 2, column duration: is empty"),
        ("duration\n5%", "no probability"),
        ("note,duration\n,1\n,2\nTotal,4", "row 4: looks like a row of totals"),
        ("duration,note\n1,\u041d\u0430\u0441\u043e\u0441".encode("cp1251"), "save it as UTF-8"),
        (b"PK\x03\x04broken", "not a workbook"),
        (workbook(a=[["duration", "severity"], [1, "#DIV/0!"]]), "row 2, column severity"),
        (workbook(a=[["duration", "severity"], [1, "=A2*2"]]), "no saved value"),
        (workbook(a=[["duration"], [datetime.date(2026, 1, 5)]]), "date"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_what_is_unclear_is_refused_with_its_place(content, message):
    with pytest.raises(InputError, match=rf"t\.csv\b.*{message}"):
        read(content, MISSIONS)


PIECES = [*'\n\n,,;;\t"%.-[{ 015e\0é', "name", "shape", "scale", "duration", "inf", "9" * 400]


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.binary()
    | st.lists(st.sampled_from(PIECES), max_size=40).map(
        lambda p: ("name,shape\n" * (len(p) % 2) + "".join(p)).encode()
    )
)
def test_any_content_gives_rows_or_a_clear_error(content):
    for reader in (lambda: read(content), lambda: parse_toml(content, "t.csv", [])):
        try:
            with warnings.catch_warnings(action="ignore"):
                assert isinstance(reader(), list | dict)
        except InputError as error:
            assert str(error).startswith("t.csv")


@pytest.mark.slow
@given(st.integers(0, 4500), st.binary(min_size=1, max_size=9))
def test_a_damaged_workbook_gives_rows_or_a_clear_error(place, noise):
    content = workbook(a=[["duration"], [1]])
    with suppress(InputError):
        assert read(content[:place] + noise + content[place + len(noise) :], MISSIONS) == [
            {"duration": 1}
        ]


@pytest.mark.slow
def test_a_huge_file_or_sheet_is_refused(tmp_path):
    with (tmp_path / "big.toml").open("wb") as file:
        file.truncate(2**27)
    with pytest.raises(InputError, match="limit of 64 MB"):
        load(tmp_path / "big.toml")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "duration", 1
    book.save(content := io.BytesIO())
    with pytest.raises(InputError, match="spans more than"):
        read(content.getvalue(), MISSIONS)
