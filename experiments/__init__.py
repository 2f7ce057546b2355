"""Experiment files, studies, reports and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.checking import check
    from experiments.experiment import Experiment, load
    from experiments.rebuilding import report
    from experiments.studies.comparing import compare
    from experiments.studies.sweeping import sweep

__all__ = ["Experiment", "check", "compare", "load", "report", "sweep"]

_HOMES = {
    "Experiment": "experiment",
    "check": "checking",
    "compare": "studies.comparing",
    "load": "experiment",
    "report": "rebuilding",
    "sweep": "studies.sweeping",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
