"""The methods by which an answer shows itself in a notebook.

Tables and charts are laid out in `experiments`, which this package may not import. So an answer names
the function that makes its view, and that is loaded on first use.
"""

from pkgutil import resolve_name
from typing import Any

from operators.core.frames import DataFrame


def from_notebook(name: str) -> Any:
    """A function of `experiments.notebook`, as ``module:function``."""
    return resolve_name(f"experiments.notebook.{name}")


class Shown:
    """Gives DataFrames and figures, and displays itself, through its `_view`."""

    def _view(self) -> Any:
        raise NotImplementedError

    def contents(self) -> dict[str, list[str]]:
        """The names of its `frames` and its `figures`."""
        return dict(self._view().contents())

    def to_frame(self, name: str | None = None) -> DataFrame:
        """One of its tables as a new pandas DataFrame. By default, the first of `contents`."""
        return self._view().frame(name)

    def to_figure(self, name: str | None = None) -> Any:
        """One of its charts as a new matplotlib Figure. By default, the first of `contents`."""
        return self._view().figure(name)

    def _repr_html_(self) -> str:
        return str(self._view().html())
