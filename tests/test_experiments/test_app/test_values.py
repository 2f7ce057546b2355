import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments.app.sweeping import values_in
from experiments.app.values import Unreadable, as_text, from_text, number_in
from experiments.reading.tables import Column
from genetic import InputError

NUMBER, SHARE = Column("x", "number"), Column("x", "number", share=True)


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        ("2,5", NUMBER, 2.5),
        ("0,125", NUMBER, 0.125),
        ("1.234,5", NUMBER, 1234.5),
        ("1 200", NUMBER, 1200),
        ("1,5e-3", NUMBER, 0.0015),
        ("85,5%", SHARE, 0.855),
        ("[1.5, 200]", Column("x"), [1.5, 200]),
        ('["P1,2", "P3"]', Column("x"), ["P1,2", "P3"]),
        ("1,200", Column("x", "text"), "1,200"),
    ],
)
def test_what_has_one_meaning_is_read(text, column, value):
    assert from_text(text, column) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,200", "write 1200, or 1,2"),
        ("1.200", "write 1200, or 1.2"),
        ("[1,5, 2,5]", "one number or two"),
        ("{ shape = 2,5 }", "one number or two"),
        ("90 days", "with no unit"),
        ("85%", "with no unit"),
    ],
)
def test_what_has_two_is_refused(text, cause):
    value = from_text(text, NUMBER)
    assert isinstance(value, Unreadable) and cause in value.cause and value.text == text


@given(st.floats(-1e15, 1e15) | st.integers(0, 10**6).map(lambda n: n / 1000))
def test_a_number_that_the_page_shows_reads_back(number):
    assert from_text(as_text(number, NUMBER), NUMBER) == number


@pytest.mark.parametrize("text", ["1,200", "2,5", "0", "many", "true", "nan"])
def test_a_bad_count_names_its_field(text):
    with pytest.raises(InputError, match=r"^Runs: "):
        number_in(text, "Runs", 1, 10_000)


def test_a_sweeps_values_take_decimal_commas():
    assert values_in("1,5; -2,5%; +10 %;true", "x") == [1.5, "-2.5%", "+10%", True]


@pytest.mark.parametrize("text", ["90%", "1, 2", "1,2,3", "-5%, +5%", "1,200", ""])
def test_a_sweeps_doubtful_values_are_refused(text):
    with pytest.raises(InputError, match=r"^Values of x: "):
        values_in(text, "x")
