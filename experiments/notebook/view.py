"""A report's tables and charts, by name."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from experiments.notebook.frames import frame_of
from experiments.notebook.summary import summary_html
from experiments.output.report import Report
from genetic import InputError, Table, unknown_name
from genetic.contract.charts import Chart
from operators.core.frames import DataFrame

T = TypeVar("T")
Drawing = Callable[[], Chart]
"""Gives a chart, which may take time."""


@dataclass
class View:
    """What `genetic.results.showing.Shown` asks for."""

    report: Report
    main: str = ""
    """The table that comes first, if the report has it."""
    displayed: Sequence[Table] | None = None
    """The tables under the answer. By default, the report's first."""
    drawings: Sequence[tuple[str, Drawing]] = ()
    """Charts besides the report's, with their titles."""

    def contents(self) -> dict[str, list[str]]:
        """The names that `frame` and `figure` take."""
        return {"frames": list(self._tables()), "figures": list(self._charts())}

    def frame(self, name: str | None) -> DataFrame:
        """A plan is indexed by its first column, so that its cells can be set by name."""
        name, table = _chosen("frame", name, self._tables())
        return frame_of(table, indexed=name == "plan" and len(table.columns) > 1)

    def figure(self, name: str | None) -> Any:
        """Only this one is drawn."""
        from experiments.notebook.figures import shown_figure

        _, drawing = _chosen("figure", name, self._charts())
        return shown_figure(drawing())

    def html(self) -> str:
        """The answer first."""
        tables = self._titled() if self.displayed is None else self.displayed
        names = {"to_frame": list(self._tables()), "to_figure": list(self._charts())}
        return summary_html(self.report, tables, names)

    def _titled(self) -> list[Table]:
        return [*self.report.leading, *self.report.tables]

    def _tables(self) -> dict[str, Table]:
        """The tidy tables, and then those of the page that have no tidy form under their name."""
        data = self.report.data
        others = _by_name((table.title, table) for table in self._titled())
        first = {self.main: data[self.main]} if self.main in data else {}
        return first | data | {name: table for name, table in others.items() if name not in data}

    def _charts(self) -> dict[str, Drawing]:
        made = [(chart.title, _ready(chart)) for chart in self.report.charts]
        return _by_name([*made, *self.drawings])


def _ready(chart: Chart) -> Drawing:
    return lambda: chart


def _name(title: str) -> str:
    """As a report names its files. A count in brackets, as in "Front (9 of 40 points)", is no part."""
    return "-".join(re.findall(r"[^\W_]+", re.sub(r" \(\d[^()]*\)$", "", title).lower()))


def _by_name(things: Iterable[tuple[str, T]]) -> dict[str, T]:
    named: dict[str, T] = {}
    for title, thing in things:
        name = stem = _name(title) or "untitled"
        number = 1
        while name in named:
            name = f"{stem}-{(number := number + 1)}"
        named[name] = thing
    return named


def _chosen(what: str, name: str | None, things: Mapping[str, T]) -> tuple[str, T]:
    """A title will do for its name."""
    if not things:
        raise InputError(f"there is no {what} to give")
    if name is None:
        return next(iter(things.items()))
    for known, thing in things.items():
        if name == known or (name not in things and _name(str(name)) == _name(known)):
            return known, thing
    raise InputError(unknown_name(what, name, things))
