"""A command's JSON document, as a dict that also shows itself."""

from collections.abc import Mapping
from typing import Any, Self

from experiments.notebook.summary import cut
from experiments.notebook.view import View
from experiments.output.report import Report
from experiments.output.words import printable
from genetic.results.showing import Shown

_LONGEST_REPR = 300
"""Characters: a verdict of two sentences."""


class ShownDocument(Shown, dict[str, Any]):
    """It is equal to the plain dict, and `dict(...)` gives that."""

    _report: Report
    _main: str

    @classmethod
    def of(cls, document: Mapping[str, Any], report: Report, main: str) -> Self:
        """`main` names the table that `to_frame` gives by default."""
        made = cls(document)
        made._report, made._main = report, main
        return made

    def _view(self) -> View:
        return View(self._report, self._main)

    def _headline(self) -> str:
        return self._report.answer.partition("\n")[0]

    def __repr__(self) -> str:
        if not hasattr(self, "_report"):  # A copy that was made as one makes a dict's.
            return super().__repr__()
        return short_repr(f"{self._report.title}. {self._headline()}", len(self._report.warnings))


def short_repr(text: str, warnings: int) -> str:
    """One line, which says if there is more to read."""
    more = f" ({warnings:,} warning{'s' * (warnings > 1)})" * bool(warnings)
    return f"<{cut(printable(text), _LONGEST_REPR)}{more}>"
