"""Reading long tables, beside pandas, which reads the cells and checks nothing."""

import csv
import io
import random
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd
import python_calamine  # noqa: F401  (Imported here, so that it is not timed.)
import xlsxwriter

from benchmarks.harness import alone, peak_megabytes, print_table
from experiments.reading.sheets.archive import MOST_UNPACKED_BYTES
from experiments.reading.tables import columns_of, read_table
from genetic import InputError
from problems.selective_maintenance.parameters import Action

_SIZES = (10_000, 100_000)
_HEADER = ["component", "name", "cost (€)", "duration (h)", "age factor", "# note"]
_REPEATS = 3
"""The quickest counts, since other work on the machine only ever adds time."""


def _rows(count: int) -> Iterator[list[Any]]:
    rng = random.Random(0)
    for n in range(count):
        cost, hours = round(rng.uniform(10, 5000), 2), round(rng.uniform(1, 40), 1)
        yield [f"Pump {n // 10}", f"action {n % 10}", cost, hours, rng.randrange(100), "as quoted"]


def _csv(path: Path, count: int) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ([*row[:4], f"{row[4]}%", row[5]] for row in _rows(count))
        csv.writer(file).writerows([_HEADER, *rows])


def _xlsx(path: Path, count: int) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.set_column(4, 4, None, book.add_format({"num_format": "0%"}))
        sheet.write_row(0, 0, _HEADER)
        for n, row in enumerate(_rows(count), 1):
            sheet.write_row(n, 0, [*row[:4], row[4] / 100, row[5]])


def _ods(path: Path, count: int) -> None:
    def cell(value: Any, kind: str = "float") -> str:
        own = "string" if isinstance(value, str) else f'{kind}" office:value="{value}'
        return f'<table:table-cell office:value-type="{own}"><text:p>{value}</text:p></table:table-cell>'

    rows = ["".join(map(cell, _HEADER))]
    rows += [
        "".join([*map(cell, row[:4]), cell(row[4] / 100, "percentage"), cell(row[5])])
        for row in _rows(count)
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="a">{body}</table:table></a>')


def _ours(path: Path) -> int:
    return len(read_table(path, columns_of(Action)).values)


def _pandas(path: Path) -> int:
    return len(
        pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="calamine")
    )


def _openpyxl(path: Path) -> int:
    return len(pd.read_excel(path, engine="openpyxl"))


def _measured(read: Callable[[Path], int], path: Path) -> tuple[int, float, float]:
    """Rows, seconds, and the megabytes by which the process's peak grew."""
    before, began = peak_megabytes(), perf_counter()
    return read(path), perf_counter() - began, peak_megabytes() - before


def _refusal(folder: Path) -> float:
    """Seconds to refuse a small workbook that unpacks to more than the limit."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(MOST_UNPACKED_BYTES + 1))
    (path := folder / "vast.xlsx").write_bytes(content.getvalue())
    began = perf_counter()
    try:
        _ours(path)
    except InputError:
        return perf_counter() - began
    raise AssertionError("it was read")


def run(seeds: int) -> None:
    """Time and memory at two sizes. They are linear if both grow tenfold or less."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for suffix, write in (("csv", _csv), ("xlsx", _xlsx), ("ods", _ods)):
            paths = {count: Path(scratch, f"{count}.{suffix}") for count in _SIZES}
            for count, path in paths.items():
                write(path, count)
            readers = {"EvoMaint": _ours, "pandas": _pandas}
            for name, read in (
                readers | {"pandas with openpyxl": _openpyxl} if suffix == "xlsx" else readers
            ).items():
                best = [
                    min(alone(_measured, read, path) for _ in range(_REPEATS))
                    for path in paths.values()
                ]
                counts, seconds, megabytes = zip(*best, strict=True)
                assert counts == _SIZES
                rows.append(
                    [
                        suffix,
                        name,
                        " → ".join(f"{s:.2g}" for s in seconds),
                        " → ".join(f"{m:.0f}" for m in megabytes),
                    ]
                )
        title = f"Reading {_SIZES[0]:,} → {_SIZES[1]:,} rows"
        print_table(title, ["File", "Reader", "Seconds", "MB"], rows)
        print(
            f"A workbook that unpacks past the limit is refused in {_refusal(Path(scratch)):.2g} s"
        )
