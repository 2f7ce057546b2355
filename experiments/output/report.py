"""A report: one page that opens offline, and the same content as CSV, LaTeX and figures."""

import base64
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from experiments.output.latex import to_latex
from experiments.output.spreadsheets import to_csv
from experiments.output.words import cell, label, printable
from genetic import Table
from genetic.contract.charts import Chart

_MOST_ROWS, _MOST_COLUMNS = 300, 60
"""A larger table is cut short on the page, which would otherwise be too long to read."""
_LONGEST_STEM = 80
"""A figure's file is named after its title, and file systems limit the length of a path."""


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


def report_files(
    report: Report, formats: Sequence[str] = ("png", "svg", "pdf")
) -> dict[str, bytes]:
    """Every file of a report, by name. `formats` are the figures', and must include SVG.

    A chart that cannot be drawn is left out with a warning, and the rest is still written.
    """
    from jinja2 import Environment, FileSystemLoader

    from experiments.output.charts.render import render

    files = {f"{stem}.csv": to_csv(table) for stem, table in report.data.items()}
    files["tables.tex"] = "\n".join(map(to_latex, report.tables)).encode()
    figures, undrawn = [], []
    for chart in report.charts:
        stem = re.sub(r"[^a-z0-9]+", "-", chart.title.lower()).strip("-")[:_LONGEST_STEM] or "chart"
        while f"{stem}.svg" in files:
            stem += "-"
        try:
            drawn = render(chart, formats)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            undrawn.append(f"the chart {chart.title!r} could not be drawn: {error}")
            warnings.warn(undrawn[-1], stacklevel=1)
            continue
        files |= {f"{stem}.{kind}": content for kind, content in drawn.items()}
        figures.append((chart.title, base64.b64encode(files[f"{stem}.svg"]).decode()))
    report = replace(report, warnings=[*report.warnings, *undrawn])

    pages = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
    )
    pages.filters |= {"cell": cell, "label": label, "printable": printable}
    page = pages.get_template("report.html.jinja")
    limits = {"most_rows": _MOST_ROWS, "most_columns": _MOST_COLUMNS}
    return files | {"report.html": page.render(report=report, figures=figures, **limits).encode()}
