"""DataFrames in parameters, as a problem's constructor takes them."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pytest

from genetic import InputError, Parameters


class Part(Parameters):
    name: str
    cost: float = 7
    spares: int | None = None
    working: bool = True


class Plant(Parameters):
    parts: tuple[Part, ...] | None = None
    weights: list[float] = []
    previous: dict[str, Any] = {}
    anything: Any = None


def parts(frame):
    return [tuple(dict(part).values()) for part in Plant.parse({"parts": frame}).parts]


@pytest.mark.parametrize("convert", [pd.DataFrame.copy, pd.DataFrame.convert_dtypes])
def test_an_empty_cell_takes_the_default_and_a_whole_float_is_whole(convert):
    frame = pd.DataFrame(
        {"name": [7.0, 8.5], "cost": [np.nan, 2], "spares": [3, None], "working": [None, False]}
    )
    assert parts(convert(frame)) == [("7", 7, 3, True), ("8.5", 2, None, False)]


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float64", object])
def test_a_short_float_keeps_its_digits(dtype):
    cost = pd.Series([Decimal("0.85") if dtype is object else 0.85, None], dtype=dtype)
    assert [row[1] for row in parts(pd.DataFrame({"name": ["a", "b"], "cost": cost}))] == [0.85, 7]


def test_a_named_index_is_a_column_and_a_note_is_none():
    frame = pd.DataFrame({"name": ["a"], "cost": [2], "# site": ["north"]})
    wanted = [("a", 2, None, True)]
    assert parts(frame.set_index("name")) == parts(frame.set_index("name", drop=False)) == wanted
    assert parts(frame.set_index(["name", "cost"])) == wanted
    assert Plant(parts=frame) == Plant.parse({"parts": frame})


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"parts": pd.DataFrame({"cost": [1]}, index=["a"])}, "parts: has labels such as 'a'"),
        ({"parts": pd.DataFrame([["a", "b"]], columns=["name"] * 2)}, "'name' appears twice"),
        ({"parts": pd.DataFrame({("a", "b"): [1]})}, "several levels of headers"),
        ({"parts": pd.DataFrame({"name": ["a", "b"], "cost": [1, "x"]})}, r"parts\[2\].cost"),
        ({"parts": pd.DataFrame({"name": ["a"], "cost": [pd.Timedelta("1h")]})}, "valid number"),
        ({"parts": pd.DataFrame({"name": ["a"], "cost": [np.True_]})}, "not true or false"),
        ({"weights": pd.DataFrame([[5.0, 6.0]])}, r"weights\[1\]"),
        ({"previous": pd.DataFrame({"a": [1]})}, "previous: is no table of rows"),
    ],
)
def test_what_is_no_such_table_is_refused(given, said):
    with pytest.raises(InputError, match=said):
        Plant.parse(given)


def test_a_plug_in_may_take_the_frame_itself():
    frame = pd.DataFrame({"a": [1]})
    assert Plant.parse({"anything": frame}).anything is frame
