"""A report: one page that opens offline, and the same content as CSV, LaTeX and figures."""

import base64
import itertools
import re
import sys
import unicodedata
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from experiments.output.charts.types import StopChart
from experiments.output.latex import to_latex
from experiments.output.spreadsheets import to_csv
from experiments.output.words import cell, label, printable
from genetic import Table
from genetic.contract.charts import Chart

_OPEN_ROWS, _OPEN_FIGURES = 80, 12
"""Of a longer table, or of more stops, only the start is shown until the reader unfolds the rest."""
_MOST_ROWS, _MOST_COLUMNS = 1000, 60
"""A larger table is cut short on the page, unless it is a leading one."""
_MOST_STOPS, _MOST_JOBS = 12, 250
"""With more, the stops' charts are only SVG. For 500 components, PNG would take up to a minute."""
_LONGEST_STEM = 80
"""In bytes. A figure's file is named after its title, and file systems limit the length of a path."""
_LONGEST_UNWRAPPED = 24
"""Characters in a column that never wraps, so that one of prose does not squeeze the names."""
_WIDEST_IN_A_COLUMN = 600
"""In points. A wider figure takes the whole width of the page, so that its text is not shrunk."""
_TALLEST_UNSCROLLED = 1200
"""In points. A taller figure scrolls in a frame, so that what follows it is still found."""


class _Figure(NamedTuple):
    """A chart on the page."""

    title: str
    image: str
    wide: bool
    tall: bool


@dataclass
class Report:
    """What to say about a run or a study, the answer first."""

    title: str
    answer: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    leading: list[Table] = field(default_factory=list)
    """Tables that come before the charts, such as the work list."""
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    data: dict[str, Table] = field(default_factory=dict)
    """Tidy tables, by the stem of their CSV file."""
    adverse: bool = False
    """Whether the answer is a plan that misses its limits, which the page sets off in red."""


def report_files(
    report: Report, formats: Sequence[str] = ("png", "svg", "pdf")
) -> dict[str, bytes]:
    """Every file of a report, by name. `formats` are the figures', and must include SVG.

    A chart that cannot be drawn is left out with a warning, and the rest is still written.
    """
    from jinja2 import Environment, FileSystemLoader

    from experiments.output.charts.fonts import missing_letters_warning
    from experiments.output.charts.render import render

    files = {f"{stem}.csv": to_csv(table) for stem, table in report.data.items()}
    files["tables.tex"] = "\n".join(map(to_latex, [*report.leading, *report.tables])).encode()
    sections: dict[str, list[_Figure]] = {"stops": [], "charts": []}
    faults = list(filter(None, [missing_letters_warning(report.charts)]))
    jobs = [len(chart.tasks) for chart in report.charts if isinstance(chart, StopChart)]
    crowded = len(jobs) > _MOST_STOPS or sum(jobs) > _MOST_JOBS
    for chart in report.charts:
        is_stop = isinstance(chart, StopChart)
        try:
            drawn = render(chart, ["svg"] if is_stop and crowded else formats)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            faults.append(f"the chart {chart.title!r} could not be drawn: {error}")
            continue
        stem = _stem(chart.title, files)
        files |= {f"{stem}.{kind}": content for kind, content in drawn.items()}
        sections["stops" if is_stop else "charts"].append(_figure(chart.title, drawn["svg"]))
    for fault in faults:
        warnings.warn(fault, stacklevel=1)

    pages = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
    )
    pages.filters |= {"cell": cell, "label": label, "looks": _looks, "printable": printable}
    page = pages.get_template("report.html.jinja").render(
        sections,
        report=replace(report, warnings=[*report.warnings, *faults]),
        open_rows=_OPEN_ROWS,
        open_figures=_OPEN_FIGURES,
        most_rows=_MOST_ROWS,
        most_columns=_MOST_COLUMNS,
    )
    return files | {"report.html": page.encode()}


def _stem(title: str, taken: Collection[str]) -> str:
    """A new file's name: the title's words, in whatever script, and a number if need be."""
    letters = unicodedata.normalize("NFKC", title).casefold()
    words = "".join(x if unicodedata.category(x)[0] in "LMN" else " " for x in letters).split()
    whole = "-".join(words).encode()[:_LONGEST_STEM].decode(errors="ignore").strip("-")
    encoding = sys.getfilesystemencoding()
    stem = whole.encode(encoding, errors="ignore").decode(encoding).strip("-") or "chart"
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    return next(each for each in stems if f"{each}.svg" not in taken)


def _figure(title: str, svg: bytes) -> _Figure:
    size = re.search(rb'width="([\d.]+)pt" height="([\d.]+)pt"', svg)
    width, height = map(float, size.groups()) if size else (0, 0)
    image = base64.b64encode(svg).decode()
    return _Figure(title, image, width > _WIDEST_IN_A_COLUMN, height > _TALLEST_UNSCROLLED)


def _looks(table: Table) -> list[str]:
    """The class of each column's cells on the page."""
    return [_look([row[n] for row in table.rows]) for n in range(len(table.columns))]


def _look(values: list[object]) -> str:
    if any(len(str(value)) > _LONGEST_UNWRAPPED for value in values if isinstance(value, str)):
        return "long"
    return "number" if any(type(value) in (int, float) for value in values) else "short"
