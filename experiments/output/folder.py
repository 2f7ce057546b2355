"""A results folder: where it is, and what one run puts in it."""

import json
import platform
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import tomli_w

from experiments.experiment import Experiment
from experiments.output.run_charts import charts_of
from experiments.output.run_tables import front_table
from experiments.output.spreadsheets import to_csv
from genetic import InputError, Result, Table

_LIBRARIES = ("evomaint", "deap", "pymoo", "numpy", "scipy", "numba")


@contextmanager
def claim_folder(out: Path | None, name: str, overwrite: bool) -> Iterator[Path]:
    """Make the folder before the search, so that a bad choice costs no time."""
    folder = out or _unused_folder(name)
    made = out is None or not out.exists()
    folder.mkdir(parents=True, exist_ok=True)
    if (folder / "result.json").exists() and not overwrite:
        cause = "already holds results; choose another folder with --out, or pass --overwrite"
        raise InputError(cause).inside(folder)
    try:
        yield folder
    finally:
        if made and not any(folder.iterdir()):
            folder.rmdir()


def _unused_folder(name: str) -> Path:
    Path("results").mkdir(exist_ok=True)
    number = 1
    while True:
        folder = Path("results", name if number == 1 else f"{name}-{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
        number += 1


def to_json(document: Any) -> str:
    """Strict JSON."""
    return json.dumps(document, indent=2, allow_nan=False)


def save_run(folder: Path, experiment: Experiment, result: Result) -> None:
    """Write the result first, then what follows from it."""
    from experiments.output.plots import render

    (folder / "result.json").write_text(to_json(result.to_dict()))
    (folder / "inputs.toml").write_text(tomli_w.dumps(experiment.resolved()), encoding="utf-8")
    versions = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    (folder / "versions.json").write_text(to_json(versions))
    if result.table:
        (folder / "plan.csv").write_bytes(to_csv(result.table))
    if result.front:
        (folder / "front.csv").write_bytes(to_csv(front_table(result)))
    if result.history:
        rows = [list(dict(point).values()) for point in result.history]
        table = Table(columns=list(dict(result.history[0])), rows=rows)
        (folder / "history.csv").write_bytes(to_csv(table))
    for chart in charts_of(result):
        stem = re.sub(r"\W+", "-", chart.title.lower()).strip("-")
        for extension, content in render(chart, ("png", "svg")).items():
            (folder / f"{stem}.{extension}").write_bytes(content)
