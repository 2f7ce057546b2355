"""Experiment files, studies, reports and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.experiment import Experiment, load
    from experiments.studies.study import compare, sweep, tune
    from experiments.tools.advancing import advance
    from experiments.tools.checking import check
    from experiments.tools.fitting import fit
    from experiments.tools.rebuilding import report

__all__ = ["Experiment", "advance", "check", "compare", "fit", "load", "report", "sweep", "tune"]

_HOMES = {
    "Experiment": "experiment",
    "advance": "tools.advancing",
    "check": "tools.checking",
    "compare": "studies.study",
    "fit": "tools.fitting",
    "load": "experiment",
    "report": "tools.rebuilding",
    "sweep": "studies.study",
    "tune": "studies.study",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """For completion in a notebook."""
    return sorted({*globals(), *__all__})
