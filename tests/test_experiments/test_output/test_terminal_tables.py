"""Tables fit the terminal, and lose nothing by it."""

import io

import pytest
from rich.cells import cell_len
from rich.console import Console

from experiments.output.terminal_grid import show_grid
from experiments.output.terminal_tables import show_table
from experiments.output.words import cell
from genetic import Table
from tests.test_experiments.test_output import samples
from tests.test_experiments.test_output.samples import CHINESE, LONG, SHORT


def printed(show, thing, width=80):
    show(Console(file=(file := io.StringIO()), width=width), thing)
    assert max(map(cell_len, file.getvalue().splitlines())) <= width
    return file.getvalue()


@pytest.mark.parametrize("width", [60, 80, 120])
@pytest.mark.parametrize("pattern", [SHORT, LONG, CHINESE, "x" * 90 + "{}"], ids=len)
def test_a_wide_table_keeps_every_number_whole(pattern, width):
    rows = [
        [name, *(-(row + 1) * 1.234567e-7 * (n + 1) for n in range(7)), name]
        for row, name in enumerate(samples.names(pattern, 3))
    ]
    columns = ["variant", *samples.names("cost_rate {} (k€/year)", 7), "found by"]
    text = printed(show_table, Table(title=LONG * 2, columns=columns, rows=rows), width)
    assert {cell(value) for row in rows for value in row[1:-1]} <= set(text.split())
    assert "found by" in text and "This is part" not in text


def test_each_block_has_the_columns_that_tell_its_rows_apart():
    rows = [["Jan", name, *[123456.0] * 12] for name in ("Pump A", "Pump B")]
    columns = ["break", "component", *samples.names("n{}", 12)]
    text = printed(show_table, Table(columns=columns, rows=rows))
    assert text.count("Jan    Pump B") == 2 and text.count("123456") == 24


def test_a_table_that_is_cut_short_says_so():
    table = Table(columns=samples.names("n{}", 200), rows=[[123456.0] * 200])
    assert "This is part of 1 row by 200 columns" in printed(show_table, table)


@pytest.mark.parametrize("pattern", [SHORT, LONG, CHINESE], ids=len)
def test_a_grid_shows_all_52_periods(pattern):
    changes = {"columns": samples.names("{}周", 52), "categories": ["none", "ø", "大修"]}
    grid = samples.grid(pattern, 2).model_copy(update=changes | {"cells": [[0] * 52] * 2})
    words = printed(show_grid, grid, 100).split()
    assert set(grid.columns) <= set(words) and words.count(".") == 2 * 52 + 1


def test_rows_that_differ_only_in_the_middle_are_told_apart():
    rows = samples.names("High-pressure feedwater pump no{} of the northern boiler house", 2)
    text = printed(show_grid, samples.grid(SHORT, 2, 3).model_copy(update={"rows": rows}))
    assert "no0" in text and "no1" in text


def test_the_list_of_examples_fits(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert max(map(cell_len, cli("examples").out.splitlines())) <= 80
