"""What `experiments.fit` gives: the command's document, with its tables and plots."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from experiments.notebook.document import ShownDocument
from experiments.notebook.view import View
from experiments.output.folder import publish, to_json
from experiments.output.report import Report, report_files
from experiments.reading.problem.inputs import warn_of
from experiments.reading.text.spelling import listed
from experiments.tools.fitting.components import with_lifetimes
from experiments.tools.fitting.ranking import Ranking
from experiments.tools.fitting.report import add_charts, fit_document, fit_report
from experiments.tools.fitting.views import best_fits, drawings_of
from operators.core.frames import DataFrame


class Fitted(ShownDocument):
    """The lifetimes of some groups of records."""

    _rankings: Sequence[Ranking]
    _unit: str

    @classmethod
    def _from(cls, source: str, rankings: list[Ranking], unit: str, warnings: list[str]) -> Self:
        report = fit_report(source, rankings, unit, warnings)
        made = cls.of(fit_document(rankings, unit, warnings), report, "fits")
        made._rankings, made._unit = rankings, unit
        return made

    def into(self, components: DataFrame, by: str | None = None, unit: str = "") -> DataFrame:
        """A copy of a table of components, with the best fit in each row that has one.

        `by` is the column that names a row's fit, by default that of the components' names. `unit` is
        that of the table's lifetimes, where its headers give none.
        """
        lives = {own.group.name: own.estimates[0].fit.lifetime for own in self._rankings}
        table, warnings = with_lifetimes(components, lives, self._unit, by, unit)
        warn_of(warnings)
        return table

    def _headline(self) -> str:
        names = [
            f"{estimates[0].name}{f' for {group.name}' * bool(group.name)}"
            for group, estimates in self._rankings
        ]
        ranked = any(own.estimates[1:] for own in self._rankings)
        return f"{'The best by AIC' if ranked else 'Fitted'}: {listed(names)}"

    def _view(self) -> View:
        report = replace(self._report, answer=self._headline(), notes=[], tables=[])
        best = best_fits(self._rankings, self._unit)
        return View(report, self._main, [best], drawings_of(self._rankings, self._unit))


def report_of(fitted: Fitted) -> Report:
    """As the command prints it."""
    return fitted._report


def write_fitted(fitted: Fitted, folder: Path) -> None:
    """The document, the tables and the page, into a folder that is held."""
    report = replace(fitted._report, charts=[])
    add_charts(report, fitted._rankings, fitted._unit)
    publish(folder, {"fits.json": to_json(fitted)} | report_files(report))
